"""A picture of a force trace, its fit and the residual."""

import numpy as np

from wakeproof.numeric.fit.samples import Averages, averaged
from wakeproof.showing.plots.style import Axes, axes
from wakeproof.verification.problems.fitted import FittedResult

_MOST_POINTS = 4000
_FIT, _STEADY, _TRACE = "#14557b", "#b3401f", "0.72"


def draw(result: FittedResult) -> Axes:
    t, force, unit, fit = result.problem
    t, force, _ = averaged(Averages(t, force, np.ones_like(t)), _MOST_POINTS)
    (times, curve), end = fit.curve, result.summary["to"]
    used, binned = (t >= fit.begins) & (t <= end), fit.averages.t >= fit.begins
    steady, uncertainty = result.cells()[0][:2]
    with axes("", f"force ({unit})" if unit else "force") as drawn:
        figure = drawn.figure
        figure.set_size_inches(6.8, 5.2)
        grid = figure.add_gridspec(2, 1, height_ratios=(5, 2))
        drawn.set_subplotspec(grid[0])
        drawn.tick_params(labelbottom=False)
        below = figure.add_subplot(grid[1], sharex=drawn, xlabel="time (s)", ylabel="residual")
        low, high = fit.steady - fit.uncertainty, fit.steady + fit.uncertainty
        keys = {
            "trace": drawn.plot(t, force, "-", color=_TRACE, linewidth=0.8)[0],
            "fit": drawn.plot(times, curve, "-", color=_FIT)[0],
            f"steady, {steady} ± {uncertainty}": drawn.axhline(fit.steady, color=_STEADY, linewidth=0.9),
            "plain mean": drawn.plot([fit.begins, end], [fit.mean] * 2, ":", color="k", linewidth=1)[0],
        }
        drawn.axhspan(low, high, color=_STEADY, alpha=0.15, linewidth=0, zorder=2)
        figure.legend(keys.values(), keys, loc="outside upper center", ncols=4, columnspacing=1.2)
        # The ramp is far larger than the oscillation, and must not set the scale.
        shown = np.concatenate(
            [curve, [low, high], np.quantile(force[used], [0.002, 0.998]) if used.any() else []]
        )
        margin = 0.35 * np.ptp(shown)
        drawn.set_ylim(shown.min() - margin, shown.max() + margin)
        below.plot(t[used], force[used] - np.interp(t[used], times, curve), "-", color=_TRACE, linewidth=0.8)
        residual = fit.averages.force - np.interp(fit.averages.t, times, curve)
        below.plot(fit.averages.t[binned], residual[binned], ".", color=_FIT, markersize=3)
        below.axhline(0, color="0.3", linewidth=0.6)
        for part in (drawn, below):
            part.set_xlim(t[0], t[-1])
            for left_out in ((t[0], fit.begins), (end, t[-1])):
                part.axvspan(*left_out, color="0.95", linewidth=0, zorder=0)
        return drawn
