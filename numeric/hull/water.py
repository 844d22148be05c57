"""The water round a hull: its floor and its walls, and the Kochin function over a floor."""

import math
from dataclasses import dataclass
from fractions import Fraction

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.numeric.quantities import Number, as_text, is_infinite, positive

MOST_LENGTHS = 10**6  # of the depth or the width
_UNSEEN_IMAGE = 340  # of k h: the image is then below exp(-340), and exp(k T) is still far from overflow
_BELOW_HULL = 25  # of k (h - T): the image is then below exp(-50) of any part of the hull


@dataclass(frozen=True)
class Water:
    """None stands for no floor, or no walls. The walls are at y = ±width/2."""

    depth: Fraction | None = None
    width: Fraction | None = None

    @classmethod
    def of(cls, depth: Number | None = None, width: Number | None = None) -> "Water":
        return cls(_size(depth, "the water depth"), _size(width, "the tank width"))

    @property
    def is_unbounded(self) -> bool:
        return self.depth is None and self.width is None

    def inputs(self) -> dict[str, str]:
        sizes = {"water_depth": self.depth, "tank_width": self.width}
        return {name: as_text(size) for name, size in sizes.items() if size is not None}

    def require_room(self, hull: Hull, y: Fraction = Fraction(0)) -> None:
        """For the hull with its centre plane at y."""
        if self.depth is not None and (hull.draught is None or self.depth <= hull.draught):
            raise InputError(
                f"the water depth, {float(self.depth):g}, must be more than the draught, "
                f"{float(hull.draught or math.inf):g}"
            )
        reach = abs(y) + hull.beam / 2 * Fraction(f"{hull.shape.geometry.widest:.9g}")
        if self.width is not None and reach >= self.width / 2:
            raise InputError(
                f"the hull touches a wall: it reaches {float(reach):g} from the centre line, and the walls "
                f"are at {float(self.width / 2):g}"
            )
        for name, size in (("water depth", self.depth), ("tank width", self.width)):
            if size is not None and size > MOST_LENGTHS * hull.length:
                raise InputError(f"the {name} must be at most {MOST_LENGTHS:g} lengths, or inf")


def _size(value: Number | None, what: str) -> Fraction | None:
    return None if value is None or is_infinite(value) else positive(value, what)


def in_depth(kochin: Kochin, b: Array, floor: float) -> Array:
    """`Kochin.in_depth` over a floor `floor` = h/T draughts down, which may be infinite. Re b = Re k T ≥ 0."""
    from wakeproof.derivations.theory.tank import formula  # slow to derive, and deep water needs none of it

    values = kochin.in_depth(b)
    if (felt := b.real < min(_UNSEEN_IMAGE / floor, _BELOW_HULL / (floor - 1 + EPSILON))).any():
        near = b[felt]
        values[:, felt] = formula("with_image")(values[:, felt], kochin.in_depth(-near), near, floor)
    return values


def kochin_over_floor(kochin: Kochin, a: Array, b: Array, floor: float) -> Array:
    """K(a, b) = 2H/(BT), for a = kx L/2, b = k T and floor = h/T."""
    return (kochin.in_length(a) * in_depth(kochin, b, floor)).sum(axis=0)
