"""Pictures of the resistance in a turn: against time, or against the radius."""

import numpy as np

from wakeproof.showing.plots.style import Axes, axes
from wakeproof.verification.problems.result import Result, as_floats

_LABELS = {"thickness": "thickness", "yaw": "yaw (not physical)", "inertia": "inertia"}


def draw(result: Result) -> Axes:
    columns = {name: as_floats(result, name) for name in (*result.problem.keys, *_LABELS)}
    steady = "radius" in columns
    x = columns["radius" if steady else "t"]
    order = np.argsort(x)
    # No line joins a turn to port with one to starboard.
    gaps = np.flatnonzero(np.diff(np.sign(x[order])) * steady) + 1
    with axes("radius (positive to port)" if steady else "time", "resistance") as drawn:
        for name, label in _LABELS.items():
            if name == "thickness" or np.nan_to_num(columns[name]).any():
                points = (np.insert(own[order], gaps, np.nan) for own in (x, columns[name]))
                drawn.plot(*points, marker="o" if len(x) < 30 else "", markersize=3, label=label)
        drawn.axhline(
            result.summary["straight"], color="0.5", linewidth=0.7, linestyle="-", label="straight course"
        )
        if steady and np.abs(x).max() > 20 * (least := np.abs(x).min()):
            drawn.set_xscale("symlog", linthresh=least, linscale=0.3)
            decades = 10.0 ** np.arange(np.ceil(np.log10(least)), np.log10(np.abs(x).max()) + 1e-9)
            ticks = [tick for tick in (*-decades, *decades) if x.min() <= tick <= x.max()]
            drawn.set_xticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
            drawn.autoscale(axis="x")
        return drawn
