"""The hull as a sheet of sources that can be cut at any station, since only the part ahead of a point sends it waves.

The strength ∂h/∂u is a sum of products. Their factors along the hull are held as polynomials in pieces, with the
jumps of h, its flat faces, at the joints. Their factors in depth are those of the Kochin function.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, reduce

import mpmath
import numpy as np
from numpy.polynomial import chebyshev, polynomial

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.profiles import Piece, horner
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.hull.pieces import moments
from wakeproof.numeric.hull.table_kochin import TableKochin
from wakeproof.numeric.hull.transforms import TABLE_DIGITS, as_doubles
from wakeproof.numeric.quadrature import Array, decay

_MOST_POWERS = 12  # in a piece; beyond that, powers of s lose digits
MISFIT = 1e-13  # of a slope that has to be cut into such pieces


@cache
def _interpolation(count: int) -> tuple[Array, Array]:
    """Chebyshev's points, and the powers at them."""
    points = chebyshev.chebpts1(count)
    return points, polynomial.polyvander(points, count - 1)


def _refitted(values: Array) -> Array:
    """Coefficients, from values at Chebyshev's points; both by the first axis."""
    return np.linalg.solve(_interpolation(len(values))[1], values.reshape(len(values), -1)).reshape(
        values.shape
    )


@dataclass(frozen=True, eq=False)
class Sources:
    joints: Array  # in u
    slopes: Array  # by power of s, which runs from -1 to 1 over a piece; by piece; and by product
    faces: Array  # by joint and product
    in_depth: Callable[[Array], Array]

    @cached_property
    def mirrored(self) -> "Sources":
        signs = (-1) ** np.arange(len(self.slopes))[:, None, None]
        return Sources(-self.joints[::-1], signs * self.slopes[:, ::-1], self.faces[::-1], self.in_depth)

    @cached_property
    def piercing(self) -> Array:
        """The u of each flat face that reaches the surface."""
        deep = 1e15
        at_surface = np.abs(self.faces @ self.in_depth(np.array([deep]))[:, 0]) * deep
        return self.joints[at_surface > 1e-9 * np.abs(self.faces).max()]

    def part(self, piece: Array, lower: Array, upper: Array) -> Array:
        """The coefficients of the slopes over a part of each of these pieces."""
        places = lower + np.multiply.outer(1 + _interpolation(len(self.slopes))[0], (upper - lower) / 2)
        s = 2 * (places - self.joints[piece]) / np.diff(self.joints)[piece] - 1
        return _refitted(polynomial.polyval(s[..., None], self.slopes[:, piece], tensor=False))

    def astern(self, u: Array, z: Array, depth: Array, closed: bool = False) -> Array:
        """∫ strength(ξ) exp(z (u - ξ)) dξ over ξ < u, for Re z ≤ 0: a row for each u, and a column for each z.

        `depth` weighs the products, with a column for each z. A face at u itself counts only if `closed`.
        """
        last = np.searchsorted(self.joints, u, "right" if closed else "left") - 1
        values = np.zeros((len(u), len(z)), complex)
        if not (rows := np.flatnonzero(last >= 0)).size:
            return values
        count = last.max()
        halves = np.diff(self.joints)[:count] / 2
        totals = (self.faces[: count + 1] @ depth).astype(complex)
        totals[1:] += _whole(self.slopes[:, :count], halves, z, depth)
        for piece, across in enumerate(decay(np.multiply.outer(2 * halves, z))):
            totals[piece + 1] += totals[piece] * across
        values[rows] = totals[last[rows]] * decay(np.multiply.outer(u[rows] - self.joints[last[rows]], z))
        if (rows := rows[last[rows] < len(self.joints) - 1]).size:
            lower = self.joints[last[rows]]
            values[rows] += _whole(self.part(last[rows], lower, u[rows]), (u[rows] - lower) / 2, z, depth)
        return values

    def ahead(self, u: Array, z: Array, depth: Array) -> Array:
        """The same with exp(z (ξ - u)) over ξ ≥ u."""
        return self.mirrored.astern(-u, z, depth, closed=True)


def _whole(slopes: Array, halves: Array, z: Array, depth: Array) -> Array:
    """For each piece, the integral with exp(z × the distance to its upper end)."""
    sizes, which = np.unique(halves, return_inverse=True)
    basis = moments(np.multiply.outer(sizes, z), len(slopes))
    terms = (
        (-1) ** n * (slope * halves[:, None]) @ depth * basis[n, which] for n, slope in enumerate(slopes)
    )
    return reduce(np.add, terms)


def of_table(kochin: TableKochin) -> Sources:
    faces = np.zeros((len(kochin.places), len(kochin.face)))
    faces[-1] = kochin.face
    return Sources(kochin.places, kochin.slopes.coefficients, faces, kochin.in_depth)


@lru_cache(maxsize=16)
def of_formula(surface: Surface, bottomless: bool) -> Sources:
    columns = list(zip(*[along for along, _ in surface.products], strict=True))
    series, ends = zip(*map(_slope_series, columns), strict=True)
    count = min(_MOST_POWERS, max(map(len, series)))
    # The stern's own step is left out: a transom is open.
    steps = [after[0] - before[1] for before, after in zip(ends, [*ends[1:], 0 * ends[0]], strict=True)]
    size = max(np.abs(end).max() for end in ends) + 1
    joints, slopes, faces = [-1.0], [], [0 * steps[0]]
    for (piece, *_), own, step in zip(columns, series, steps, strict=True):
        for _, upper, values in _low_pieces(own, -1, 1, count):
            joints.append(float(piece.upper) - (1 - upper) * float(piece.half))
            slopes.append(_refitted(values))
            faces.append(step * (upper == 1) * (np.abs(step) > 1e-14 * size))
    in_depth = Kochin(surface, bottomless).in_depth
    return Sources(np.array(joints), np.stack(slopes, axis=1), np.array(faces), in_depth)


def _slope_series(pieces: tuple[Piece, ...]) -> tuple[Array, Array]:
    """For the same piece of every product: its slope as a Chebyshev series, and its values at the two ends."""
    with mpmath.workdps(TABLE_DIGITS):
        every = [piece.in_numbers(lambda n: mpmath.mpmathify(n.evalf(TABLE_DIGITS))) for piece in pieces]
        rate = max((float(abs(r)) for parts in every for r, _ in parts), default=0)
        count = max([2, *[len(p) for parts in every for _, p in parts]]) + (
            int(1.5 * rate) + 25 if rate else -1
        )
        points = chebyshev.chebpts1(count)
        slopes = [
            [
                (r, [r * c + n * d for n, (c, d) in enumerate(zip(p, [*p[1:], 0], strict=True), 1)])
                for r, p in parts
            ]
            for parts in every
        ]
        values, ends = (
            as_doubles(
                [
                    [sum(horner(p, s) * mpmath.exp(r * s) for r, p in parts) for parts in functions]
                    for s in map(mpmath.mpf, places)
                ]
            )
            for functions, places in ((slopes, points), (every, (-1, 1)))
        )
    return np.linalg.solve(chebyshev.chebvander(points, count - 1), values) / float(pieces[0].half), ends


def _low_pieces(series: Array, lower: float, upper: float, count: int) -> list[tuple[float, float, Array]]:
    """Intervals on which `count` powers are enough, each with the values at Chebyshev's points."""

    def sampled(number: int) -> Array:
        return chebyshev.chebval(lower + (upper - lower) * (1 + chebyshev.chebpts1(number)) / 2, series).T

    if len(series) > count:
        finer = chebyshev.chebfit(chebyshev.chebpts1(count + 4), sampled(count + 4), count + 3)
        if np.abs(finer[count:]).max() > MISFIT * np.abs(series).sum(axis=0).max():
            middle = (lower + upper) / 2
            return _low_pieces(series, lower, middle, count) + _low_pieces(series, middle, upper, count)
    return [(lower, upper, sampled(count))]
