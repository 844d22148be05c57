"""One function that draws any result."""

from pathlib import Path
from typing import Any, overload

import numpy as np

from wakeproof.api.body import plots as body
from wakeproof.api.body.problem import BodyProblem
from wakeproof.api.hull_plots import draw_lines
from wakeproof.api.hulls import Hull
from wakeproof.api.michell import plots as michell
from wakeproof.api.michell.fleet import Fleet
from wakeproof.api.michell.problem import Steady
from wakeproof.api.michell.spectrum import Spectrum
from wakeproof.api.pressure import plots as pressure
from wakeproof.api.pressure.problem import Pressure
from wakeproof.api.result import Result
from wakeproof.api.start import plots as start
from wakeproof.api.start.problem import Start
from wakeproof.api.turn import plots as turn
from wakeproof.api.turn.problem import TurnProblem
from wakeproof.derivations.errors import InputError
from wakeproof.report.plots import Axes, Picture, axes, encoded, save
from wakeproof.verification.remainders import RemainderCheck

_BY_PROBLEM = (
    (Steady, michell.draw),
    (Fleet, michell.draw_fleet),
    (Spectrum, michell.draw_spectrum),
    (Start, start.draw),
    (TurnProblem, turn.draw),
    (Pressure, pressure.draw),
    (BodyProblem, body.draw),
)


@overload
def plot(result: Any, path: Path | str) -> Path: ...
@overload
def plot(result: Any, path: None = None) -> Picture: ...
def plot(result: Any, path: Path | str | None = None) -> Path | Picture:
    """Draw a result, or a hull's lines, to a .png, .svg or .pdf file; or with no path, for a notebook to show."""
    drawn = _draw(result)
    return Picture(encoded(drawn, "png")) if path is None else save(drawn, path)


def _draw(result: Any) -> Axes:
    if isinstance(result, Hull):
        return draw_lines(result)
    if isinstance(result, RemainderCheck):
        return _draw_remainder(result)
    # A comparison has a solver's problem, but not its columns.
    if isinstance(result, Result) and "quantity" not in result.columns:
        for kind, draw in _BY_PROBLEM:
            if isinstance(result.problem, kind):
                return draw(result)
    raise InputError(f"a {type(result).__name__} has no plot")


def _draw_remainder(check: RemainderCheck) -> Axes:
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
