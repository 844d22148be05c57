"""One function that draws any result."""

from importlib import import_module
from pathlib import Path
from typing import Any, overload

from wakeproof.api.exporting import Code
from wakeproof.derivations.errors import InputError
from wakeproof.numeric.hull.hull import Hull
from wakeproof.showing.plots.digits import draw_digits
from wakeproof.showing.plots.fit import draw as draw_fit
from wakeproof.showing.plots.hull import draw_lines
from wakeproof.showing.plots.remainder import draw_remainder
from wakeproof.showing.plots.style import Axes, Picture, encoded, save
from wakeproof.solvers import SOLVERS
from wakeproof.verification.checker.remainders import RemainderCheck
from wakeproof.verification.problems.fitted import FittedResult
from wakeproof.verification.problems.result import Result


@overload
def plot(result: Any, path: Path | str) -> Path: ...
@overload
def plot(result: Any, path: None = None) -> Picture: ...
def plot(result: Any, path: Path | str | None = None) -> Path | Picture:
    """Draw a result, or a hull's lines.

    Args:
        result: A `Result` of a solver or of `fit`, a `Hull`, a `RemainderCheck`, or `Code` for its digits.
        path: A file whose name ends in .png, .svg or .pdf.

    Returns:
        The path that was written; or without one, a picture that a notebook shows.

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> wakeproof.plot(wakeproof.michell(wigley, "0.2:0.5:0.05"), "curve.svg").name
        'curve.svg'
    """
    drawn = _draw(result)
    return Picture(encoded(drawn, "png")) if path is None else save(drawn, path)


def _draw(result: Any) -> Axes:
    if isinstance(result, Hull):
        return draw_lines(result)
    if isinstance(result, Code):
        return draw_digits(next(iter(result.accounts), None))
    if isinstance(result, RemainderCheck):
        return draw_remainder(result)
    if isinstance(result, FittedResult):
        return draw_fit(result)
    # A comparison has a solver's problem, but not its columns.
    if isinstance(result, Result) and "quantity" not in result.columns:
        for solver in SOLVERS.keys() & type(result.problem).__module__.split("."):
            return import_module(f"wakeproof.showing.plots.{solver}").draw(result)
    raise InputError(f"a {type(result).__name__} has no plot")
