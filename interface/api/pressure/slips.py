"""The usual ways in which a code for the waves of a moving pressure goes wrong, for `compare` to recognise."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from wakeproof.api.michell.slips import other_gravities
from wakeproof.api.pressure.problem import Pressure
from wakeproof.api.quantities import Values
from wakeproof.derivations.errors import InputError
from wakeproof.numeric.pressure.passage import passage_of
from wakeproof.numeric.rules import Array

_TOLERANCE = 1e-9


def alternatives(problem: Pressure, column: str, truth: Array) -> Iterator[tuple[str, Array]]:
    """What this column would be under the usual other conventions."""
    if problem.rho != 1:
        yield "the density times the elevation", truth * float(problem.rho)
    for words, g in other_gravities(problem):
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
    """What would explain a constant ratio to the true values."""
    density = f" or a density of {float(problem.rho) / ratio:.6g}" if ratio > 0 else ""
    return f"a load of {float(problem.load) * ratio:.6g}{density}"


def pattern(column: str, fast: Mapping[str, Array], ratio: Array) -> str | None:
    """The surface oscillates, so the trend of its ratio to the true one points to no cause."""
    return None
