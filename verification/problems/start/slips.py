"""For `compare start`: the columns of a file, and the usual ways in which such a code goes wrong."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from wakeproof.numeric.hull.water import Water
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.problems.causes import TIME, Slips, other_gravities
from wakeproof.verification.problems.michell import slips as michell
from wakeproof.verification.problems.start.history import Start

_TOLERANCE = 1e-5
_VALUES = {
    "resistance": ("R", "total", "total resistance", "drag", "force"),
    "wave": ("Rw", "wave resistance", "wave drag", "memory"),
    "inertia": ("Ri", "inertia force", "added mass force"),
}


def for_inputs(inputs: Mapping[str, Any]) -> Slips:
    return Slips({"t": TIME}, _VALUES, 1e-7, alternatives, as_if)


def alternatives(start: Start, column: str, truth: Array) -> Iterator[tuple[str, Array]]:
    depth, width = start.water.depth, start.water.width
    others = {
        Water(depth): "water with no walls",
        Water(None, width): "deep water",
        Water(): "deep, open water",
    }
    for water, words in others.items():
        if water != start.water:
            yield words, replace(start, water=water).fast(_TOLERANCE)[column]
    if column == "inertia":
        return
    for words, g in other_gravities(start.steady.g):
        yield words, replace(start, steady=replace(start.steady, g=g)).fast(_TOLERANCE)[column]
    if start.motion.varying and (inertia := start.fast(1e-3)["inertia"]).any():
        if column == "wave":
            yield "the sum of the wave and inertia terms", truth + inertia
        else:
            yield "the wave term alone, without the inertia", truth - inertia
            yield "an inertia term of the wrong sign", truth - 2 * inertia


def as_if(start: Start, column: str, ratio: float) -> str:
    return michell.as_if(start.steady, "resistance", ratio)
