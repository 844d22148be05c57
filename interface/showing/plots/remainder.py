"""The remainder of an expansion against its predicted order."""

import numpy as np

from wakeproof.showing.plots.style import Axes, axes
from wakeproof.verification.checker.remainders import RemainderCheck


def draw_remainder(check: RemainderCheck) -> Axes:
    t, errors = np.log10([s.t for s in check.samples]), np.array([s.log_error for s in check.samples])
    resolved = np.array([sample.resolved for sample in check.samples])
    with axes("log10 t", "log10 |integral − expansion|") as drawn:
        if resolved.any():
            drawn.plot(
                t[resolved],
                errors[resolved],
                "o",
                linestyle="",
                label=f"measured: order {check.measured:.2f}",
            )
        if not resolved.all():
            drawn.plot(
                t[~resolved], errors[~resolved], "v", linestyle="", label="too small to measure: below this"
            )
        if np.isfinite(check.predicted):
            drawn.plot(
                t, errors[-1] - check.predicted * (t - t[-1]), label=f"predicted: order {check.predicted:g}"
            )
        return drawn
