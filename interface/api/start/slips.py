"""The usual ways in which a code for the resistance after a start goes wrong, for `compare` to recognise."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from wakeproof.api.michell import slips as steady_slips
from wakeproof.api.start.problem import Start
from wakeproof.numeric.rules import Array

_TOLERANCE = 1e-5


def alternatives(start: Start, column: str, truth: Array) -> Iterator[tuple[str, Array]]:
    """What this column would be under the usual other conventions."""
    if column == "inertia":
        return
    for words, g in steady_slips.other_gravities(start.steady):
        yield words, replace(start, steady=replace(start.steady, g=g)).fast(_TOLERANCE)[column]
    if start.motion.varying and (inertia := start.fast(1e-3)["inertia"]).any():
        if column == "wave":
            yield "the sum of the wave and inertia terms", truth + inertia
        else:
            yield "the wave term alone, without the inertia", truth - inertia
            yield "an inertia term of the wrong sign", truth - 2 * inertia


def as_if(start: Start, column: str, ratio: float) -> str:
    """What would explain a constant ratio to the true values."""
    return steady_slips.as_if(start.steady, "resistance", ratio)


def pattern(column: str, fast: Mapping[str, Array], ratio: Array) -> str | None:
    """A history oscillates, so the trend of its ratio to the true one points to no cause."""
    return None
