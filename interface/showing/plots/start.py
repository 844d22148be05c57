"""A picture of the resistance after a start, with its expansion and its steady value."""

import numpy as np

from wakeproof.showing.plots.style import Axes, axes
from wakeproof.verification.problems.result import Result, as_floats


def draw(result: Result) -> Axes:
    t, resistance, wave = (as_floats(result, name) for name in ("t", "resistance", "wave"))
    order = np.argsort(t)
    with axes("time", "resistance") as drawn:
        drawn.plot(t[order], resistance[order], label="resistance")
        limits = drawn.get_ylim()
        if "asymptotic" in result.columns:
            drawn.plot(t[order], as_floats(result, "asymptotic")[order], label="expansion")
        if as_floats(result, "inertia").any():
            drawn.plot(t[order], wave[order], linewidth=0.9, label="memory term")
        steady = result.summary["steady"]
        drawn.axhline(steady, color="0.5", linewidth=0.7, label="steady")
        if "open_water" in result.summary:
            drawn.axhline(
                result.summary["open_water"], color="0.5", linewidth=0.7, linestyle=":", label="open water"
            )
        # The expansion is unbounded just after the start, and must not set the scale.
        drawn.set_ylim(min(limits[0], 0), max(limits[1], 1.05 * steady))
        return drawn
