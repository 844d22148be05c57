"""For `compare pressure`: the columns of a file, and the usual ways in which such a code goes wrong."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.pressure.passage import passage_of
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Values
from wakeproof.verification.problems.causes import TIME, Slips, other_gravities
from wakeproof.verification.problems.pressure.history import Pressure

_TOLERANCE = 1e-9
_KEYS = {"t": TIME, "x": ("position", "distance")}
_VALUES = {"elevation": ("y", "eta", "zeta", "η", "ζ", "height", "wave elevation", "surface elevation")}


def for_inputs(inputs: Mapping[str, Any]) -> Slips:
    return Slips(_KEYS, _VALUES, 1e-12, alternatives, as_if, every_key=True)


def alternatives(problem: Pressure, column: str, truth: Array) -> Iterator[tuple[str, Array]]:
    if problem.rho != 1:
        yield "the density times the elevation", truth * float(problem.rho)
    for words, g in other_gravities(problem.g):
        yield words, replace(problem, g=g).fast(_TOLERANCE)[column]
    times, x = problem.points()
    passage = passage_of(problem.position, float(times.max()))
    with suppress(InputError):
        moved = Values(x + [passage.place(time) for time in times.tolist()], "x")
        words = "an x measured from the pressure, in place of its starting point"
        yield words, replace(problem, x=moved).fast(_TOLERANCE)[column]
    with suppress(InputError):
        words = "Bhattacharyya's y1 + y2 + y3, which is wrong at leading order"
        yield words, problem.approximation("paper", truth)
        yield "the approximation by stationary phase", problem.approximation("corrected", truth)


def as_if(problem: Pressure, column: str, ratio: float) -> str:
    density = f" or a density of {float(problem.rho) / ratio:.6g}" if ratio > 0 else ""
    return f"a load of {float(problem.load) * ratio:.6g}{density}"
