"""Pictures of the steady resistance: against speed, for one hull or many, and by angle."""

import numpy as np

from wakeproof.showing.plots.style import Axes, axes
from wakeproof.verification.problems.michell.spectrum import Spectrum
from wakeproof.verification.problems.michell.steady import Fleet
from wakeproof.verification.problems.result import Result, as_floats


def draw(result: Result) -> Axes:
    if isinstance(result.problem, Spectrum):
        return _draw_spectrum(result)
    if isinstance(result.problem, Fleet):
        return _draw_fleet(result)
    froude, coefficient, resistance = (
        as_floats(result, name) for name in ("froude", "coefficient", "resistance")
    )
    order, marker = np.argsort(froude), "o" if len(result) < 30 else ""
    with axes("Froude number", "wave resistance") as drawn:
        drawn.plot(froude[order], resistance[order], marker=marker, markersize=3, label="resistance")
        right = drawn.twinx()
        (line,) = right.plot(froude[order], 1e3 * coefficient[order], "--", color="C1")
        drawn.plot([], [], "--", color=line.get_color(), label="coefficient")
        right.set(ylabel="1000 × coefficient", ylim=(0, None))
        right.spines.right.set_visible(True)
        drawn.set_ylim(0, None)
        return drawn


def _draw_fleet(result: Result) -> Axes:
    froude, coefficient, names = (
        as_floats(result, "froude"),
        as_floats(result, "coefficient"),
        np.array(result["hull"]),
    )
    with axes("Froude number", "1000 × wave resistance coefficient") as drawn:
        for name in (hulls := dict.fromkeys(result["hull"])):
            rows = np.flatnonzero(names == name)[np.argsort(froude[names == name])]
            # The space keeps a name that begins with an underscore in the legend.
            label = f" {name}" if len(hulls) <= 8 else None
            drawn.plot(
                froude[rows], 1e3 * coefficient[rows], marker="." if len(rows) < 30 else "", label=label
            )
        drawn.set_ylim(0, None)
        return drawn


def _draw_spectrum(result: Result) -> Axes:
    speeds = len(result.problem.steady)
    columns = (as_floats(result, name).reshape(speeds, -1) for name in ("froude", "angle", "spectrum"))
    with axes("angle to the course, in degrees", "resistance per radian") as drawn:
        for froude, angles, heights in zip(*columns, strict=True):
            drawn.plot(angles, heights, label=f"Froude number {froude[0]:.3g}" if speeds <= 8 else None)
        return drawn
