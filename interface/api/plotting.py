"""One function that draws any result."""

from fractions import Fraction
from functools import singledispatch
from pathlib import Path
from typing import Any

import numpy as np

from wakeproof.api.body.plots import draw_body
from wakeproof.api.body.problem import BodyProblem
from wakeproof.api.hull_plots import draw_lines
from wakeproof.api.hulls import Hull
from wakeproof.api.michell.fleet import Fleet
from wakeproof.api.michell.problem import Steady
from wakeproof.api.michell.spectrum import Spectrum
from wakeproof.api.pressure.plots import draw_surface
from wakeproof.api.pressure.problem import Pressure
from wakeproof.api.solving import Result
from wakeproof.api.start.problem import Start
from wakeproof.api.turn.history import TurnHistory
from wakeproof.api.turn.plots import draw_turn
from wakeproof.api.turn.problem import SteadyTurn
from wakeproof.derivations.errors import InputError
from wakeproof.report.plots import axes, save
from wakeproof.verification.remainders import RemainderCheck


def plot(result: Any, path: Path | str) -> Path:
    """Draw a result, or a hull's lines, to a .png, .svg or .pdf file."""
    if isinstance(result, Result) and "quantity" not in result.columns:
        return _draw_table(result.problem, result, path)
    return _draw(result, path)


@singledispatch
def _draw(result: Any, path: Path | str) -> Path:
    raise InputError(f"a {type(result).__name__} has no plot")


_draw.register(Hull, draw_lines)


@_draw.register
def _remainder(check: RemainderCheck, path: Path | str) -> Path:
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
        return save(drawn, path)


def _numbers(result: Result, name: str) -> Any:
    """A column as floats, whether it holds them or decimal strings."""
    return np.array([np.nan if cell is None else float(Fraction(cell)) for cell in result[name]])


@singledispatch
def _draw_table(problem: Any, result: Result, path: Path | str) -> Path:
    raise InputError("this result has no plot")


@_draw_table.register
def _curve(problem: Steady, result: Result, path: Path | str) -> Path:
    froude, coefficient, resistance = (
        _numbers(result, name) for name in ("froude", "coefficient", "resistance")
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
        return save(drawn, path)


@_draw_table.register
def _curves(problem: Fleet, result: Result, path: Path | str) -> Path:
    froude, coefficient, names = (
        _numbers(result, "froude"),
        _numbers(result, "coefficient"),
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
        return save(drawn, path)


@_draw_table.register
def _spectrum(problem: Spectrum, result: Result, path: Path | str) -> Path:
    columns = (
        _numbers(result, name).reshape(len(problem.steady), -1) for name in ("froude", "angle", "spectrum")
    )
    with axes("angle to the course, in degrees", "resistance per radian") as drawn:
        for froude, angles, heights in zip(*columns, strict=True):
            drawn.plot(
                angles, heights, label=f"Froude number {froude[0]:.3g}" if len(problem.steady) <= 8 else None
            )
        return save(drawn, path)


@_draw_table.register
def _history(problem: Start, result: Result, path: Path | str) -> Path:
    t, resistance, wave = (_numbers(result, name) for name in ("t", "resistance", "wave"))
    order = np.argsort(t)
    with axes("time", "resistance") as drawn:
        drawn.plot(t[order], resistance[order], label="resistance")
        limits = drawn.get_ylim()
        if "asymptotic" in result.columns:
            drawn.plot(t[order], _numbers(result, "asymptotic")[order], label="expansion")
        if _numbers(result, "inertia").any():
            drawn.plot(t[order], wave[order], linewidth=0.9, label="memory term")
        steady = result.summary["steady"]
        drawn.axhline(steady, color="0.5", linewidth=0.7, label="steady")
        # The expansion is unbounded just after the start, and must not set the scale.
        drawn.set_ylim(min(limits[0], 0), max(limits[1], 1.05 * steady))
        return save(drawn, path)


@_draw_table.register
def _surface(problem: Pressure, result: Result, path: Path | str) -> Path:
    names = {"elevation", "drag", "paper", "corrected"} & result.columns.keys()
    return draw_surface(problem, {name: _numbers(result, name) for name in names}, path)


@_draw_table.register
def _turn(problem: SteadyTurn | TurnHistory, result: Result, path: Path | str) -> Path:
    columns = {name: _numbers(result, name) for name in (*problem.keys, "thickness", "yaw", "inertia")}
    return draw_turn(columns, result.summary["straight"], path)


@_draw_table.register
def _body(problem: BodyProblem, result: Result, path: Path | str) -> Path:
    return draw_body(problem, {name: _numbers(result, name) for name in result.columns}, path)
