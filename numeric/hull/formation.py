"""Several hulls, each at its place: x forward, and y to port of the tank's centre line."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from wakeproof.derivations.errors import InputError, brief
from wakeproof.numeric.hull.hull import Hull, require_hull
from wakeproof.numeric.hull.water import MOST_LENGTHS, Water
from wakeproof.numeric.quantities import Number, as_text, exact

MAX_HULLS = 20
Place = tuple[Fraction, Fraction]
Hulls = Hull | Sequence[Hull]
Places = Sequence[Sequence[Number] | str]


@dataclass(frozen=True)
class Formation:
    hulls: tuple[Hull, ...]
    places: tuple[Place, ...]  # of each one's midships

    @classmethod
    def of(cls, hulls: Hulls, places: Places | None, water: Water) -> "Formation":
        """One hull is copied to every place."""
        spots = read_places(places)
        every: tuple[Any, ...] = tuple(hulls) if isinstance(hulls, list | tuple) else (hulls,) * len(spots)
        for hull in every:
            require_hull(hull)
        if len(every) != len(spots):
            raise InputError(f"give one place for each hull, not {len(spots)} for {len(every)}")
        formation = cls(every, spots)
        formation.require_room(water)
        return formation

    def require_room(self, water: Water) -> None:
        for hull, (x, y) in zip(self.hulls, self.places, strict=True):
            water.require_room(hull, y)
            if max(abs(x), abs(y)) > MOST_LENGTHS * hull.length:
                raise InputError(f"a place must be within {MOST_LENGTHS:g} lengths of the origin")
        for (one, here), (other, there) in combinations(zip(self.hulls, self.places, strict=True), 2):
            if _overlap(one, other, there[0] - here[0], abs(there[1] - here[1])):
                named = (f"({float(x):g}, {float(y):g})" for x, y in (here, there))
                raise InputError(f"the hulls at {' and '.join(named)} overlap or touch")

    def with_hull(self, old: Hull, new: Hull) -> "Formation":
        return replace(self, hulls=tuple(new if hull is old else hull for hull in self.hulls))

    @property
    def kinds(self) -> list[Hull]:
        return list(dict.fromkeys(self.hulls))

    @property
    def is_symmetric(self) -> bool:
        """About the centre line."""
        placed = set(zip(self.hulls, self.places, strict=True))
        return placed == {(hull, (x, -y)) for hull, (x, y) in placed}

    def inputs(self) -> dict[str, Any]:
        found: dict[str, Any] = {"places": [list(map(as_text, place)) for place in self.places]}
        return found | ({"hulls": [hull.inputs() for hull in self.hulls]} if len(self.kinds) > 1 else {})


def read_places(places: Any) -> tuple[Place, ...]:
    if places is None:
        return ((Fraction(0), Fraction(0)),)
    if not _is_list(places) or not 0 < len(places) <= MAX_HULLS:
        raise InputError(f"the places must be a list of 1 to {MAX_HULLS} pairs (x, y), not {brief(places)}")
    found = []
    for place in places:
        parts = place.split(",") if isinstance(place, str) else place
        if not _is_list(parts) or len(parts) != 2:
            raise InputError(f"a place is two numbers, X,Y, not {brief(place)}")
        found.append((exact(parts[0], "a place's x"), exact(parts[1], "a place's y")))
    return tuple(found)


def _is_list(given: Any) -> bool:
    return isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim > 0)


def _overlap(one: Hull, other: Hull, ahead: Fraction, apart: Fraction) -> bool:
    """Staggered hulls may come closer than their beams, so the breadths themselves are compared."""
    lower, upper = (
        max(-one.length / 2, ahead - other.length / 2),
        min(one.length / 2, ahead + other.length / 2),
    )
    if (
        lower > upper
        or apart > sum(float(h.beam) * h.shape.geometry.widest for h in (one, other)) / 2 * 1.001
    ):
        return False
    x = np.linspace(float(lower), float(upper), 401)
    depth = np.linspace(0, min(float(hull.draught or 1e6 * hull.length) for hull in (one, other)), 65)
    breadths = sum(
        hull.half_breadths(x - shift + (hull.offsets.x[[0, -1]].mean() if hull.offsets else 0), depth)
        for hull, shift in ((one, 0.0), (other, float(ahead)))
    )
    return bool(np.max(breadths) >= float(apart) * (1 - 1e-9))
