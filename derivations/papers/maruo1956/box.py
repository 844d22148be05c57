"""Exact integrals of a wave over a box, on which (45)–(48) are tested."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sympy import Expr, Matrix, exp, eye, zeros


@dataclass(frozen=True)
class Box:
    """It reaches back, to starboard and down from `corner`, whose coordinates also stand for any point of it."""

    corner: Matrix
    sides: Sequence[Expr]

    def over_volume(self, linear: Expr, rate: Matrix) -> Expr:
        """∫ linear · exp(rate · r) dτ."""
        return self._across(linear, rate, range(3)) * exp(rate.dot(self.corner))

    def over_faces(self, weight: Callable[[Matrix], Matrix], rate: Matrix) -> Matrix:
        """∫ weight(n) exp(rate · r) dS, with n into the box, for a weight that is linear in r."""
        total = zeros(3, 1)
        for axis, (place, side) in enumerate(zip(self.corner, self.sides, strict=True)):
            others = [other for other in range(3) if other != axis]
            for inward, depth in ((-1, 0), (1, side)):
                on_face = weight(inward * eye(3)[:, axis]).subs(place, place - depth)
                parts = [self._across(part, rate, others) for part in on_face]
                total += Matrix(parts) * exp(-rate[axis] * depth)
        return total * exp(rate.dot(self.corner))

    def _across(self, linear: Expr, rate: Matrix, axes: Sequence[int]) -> Expr:
        """By parts along each axis, without the factor that the wave has at the corner."""
        for axis in axes:
            place, side = self.corner[axis], self.sides[axis]
            primitive = linear / rate[axis] - linear.diff(place) / rate[axis] ** 2
            linear = primitive - primitive.xreplace({place: place - side}) * exp(-rate[axis] * side)
        return linear
