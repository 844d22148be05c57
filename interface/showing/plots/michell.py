"""Pictures of the steady resistance: against speed, for one hull or many, and by angle."""

import numpy as np

from wakeproof.showing.plots.style import Axes, axes
from wakeproof.verification.problems.michell.spectrum import Spectrum
from wakeproof.verification.problems.michell.steady import Fleet
from wakeproof.verification.problems.michell.tank_spectrum import TankSpectrum
from wakeproof.verification.problems.result import Result, as_floats


def draw(result: Result) -> Axes:
    if isinstance(result.problem, Spectrum | TankSpectrum):
        unit = "in each mode" if "mode" in result.columns else "per radian"
        return _by_speed(result, "angle", "spectrum", "angle to the course, in degrees", f"resistance {unit}")
    if isinstance(result.problem, Fleet):
        return _draw_fleet(result)
    if "spacing" in result.columns and len(result.problem.formations) > 1:
        return _by_speed(result, "spacing", "interference", "spacing", "interference factor")
    froude, coefficient, resistance = (
        as_floats(result, name) for name in ("froude", "coefficient", "resistance")
    )
    order, marker = np.argsort(froude), "o" if len(result) < 30 else ""
    with axes("Froude number", "wave resistance") as drawn:
        drawn.plot(froude[order], resistance[order], marker=marker, markersize=3, label="resistance")
        if "total" in result.columns:
            drawn.plot(
                froude[order], as_floats(result, "total")[order], color="C2", label="total, with friction"
            )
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


def _by_speed(result: Result, along: str, name: str, *labels: str) -> Axes:
    froude, places, heights = (as_floats(result, own) for own in ("froude", along, name))
    speeds, style = dict.fromkeys(froude), "o" if "mode" in result.columns else "-"
    with axes(*labels) as drawn:
        for number in speeds:
            label = f"Froude number {number:.3g}" if len(speeds) <= 8 else None
            drawn.plot(places[froude == number], heights[froude == number], style, markersize=3, label=label)
        return drawn
