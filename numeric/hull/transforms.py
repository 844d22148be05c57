"""∫ profile(x) exp(z x) dx for several profiles at once, to full precision at any z.

Far from zero, each piece is its two end terms, in powers of 1/z. Those cancel near zero, so there it is
SymPy's series in z; or, for a piece of high degree or fast oscillation, a Gauss rule. The tables behind all
three are worked out to 50 digits, so that what vanishes for the true hull vanishes here.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from wakeproof.derivations.theory.profiles import Piece, Profile, end_coefficients, horner, monomial_series
from wakeproof.numeric.quadrature import BELOW_ROUNDING, Array, decay, either, gauss, powers, product

TABLE_DIGITS = 50
_RATE_MARGIN = 3  # with exp(rate s) in a piece, the end terms are used beyond this multiple of the rate
_RATE_TERMS = 40  # and then this many more of them reach double precision
_SERIES_RADIUS = 3
_CANCELLATION = 16  # how much larger than the piece its end terms may be


def _precise(number: sp.Expr) -> Any:
    return (
        mpmath.mpf(number.p) / number.q
        if number.is_Rational
        else mpmath.mpmathify(number.evalf(TABLE_DIGITS))
    )


def as_doubles(table: Any) -> Array:
    values = np.array(table, dtype=complex)
    return (
        values.real.copy() if np.all(np.abs(values.imag) <= 1e-30 * np.abs(values).max(initial=0)) else values
    )


def evaluate(table: Array, x: Array) -> Array:
    """Σ table[k] x^k, with the table's other axes first and those of x last."""
    rows = table.reshape(len(table), -1).T
    terms = powers(1.0, np.asarray(x, np.result_type(table, x)).ravel(), len(table))
    totals = rows @ terms if rows.dtype.kind == "c" else product(rows, terms)
    return totals.reshape(table.shape[1:] + x.shape)


def safe_radius(table: Array, size: float, least: float) -> float:
    """From what |z| on the terms of Σ table[k]/z^k are no longer much larger than `size`."""
    heights = np.abs(table).reshape(len(table), -1).sum(axis=1)
    radius = least
    while np.polynomial.polynomial.polyval(1 / radius, heights) > _CANCELLATION * size + heights[0]:
        radius *= 1.15
    return radius


class PieceTransform:
    """The same piece of every profile."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.lower, self.upper, self.half = (
            float(x) for x in (pieces[0].lower, pieces[0].upper, pieces[0].half)
        )
        with mpmath.workdps(TABLE_DIGITS):
            self._parts = [piece.in_numbers(_precise) for piece in pieces]
            self.precise_half = _precise(pieces[0].half)
            self.rate = max((float(abs(rate)) for parts in self._parts for rate, _ in parts), default=0.0)
            self.degree = max(
                (len(polynomial) - 1 for parts in self._parts for _, polynomial in parts), default=0
            )
            count = self.degree + 1 + _RATE_TERMS * (self.rate > 0)
            # Indexed by end (lower, upper), power and profile.
            self.precise_ends = np.array([self._end_table(end, count) for end in (-1, 1)], dtype=object)
        self.size = float(np.abs(self._values(gauss(self.degree // 2 + 8)[0])).sum(axis=0).max())
        self.ends = as_doubles(self.precise_ends).swapaxes(0, 1)
        self.radius = safe_radius(self.ends, self.size, max(0.25, _RATE_MARGIN * self.rate))

    def _end_table(self, end: int, count: int) -> list[list[Any]]:
        columns = []
        for parts in self._parts:
            rows = [
                [c * mpmath.exp(rate * end) for c in end_coefficients(p, end, count, rate)]
                for rate, p in parts
            ]
            columns.append([end * sum(row[k] for row in rows) for k in range(count)])
        return [list(row) for row in zip(*columns, strict=True)]

    def _values(self, nodes: Array) -> Array:
        with mpmath.workdps(TABLE_DIGITS):
            points = list(map(mpmath.mpf, nodes))
            return as_doubles(
                [
                    [sum(horner(p, s) * (mpmath.exp(r * s) if r else 1) for r, p in parts) for s in points]
                    for parts in self._parts
                ]
            )

    @cached_property
    def _series(self) -> Array:
        count = next(n for n in range(8, 60) if self.radius**n / float(sp.factorial(n)) < 1e-17)
        with mpmath.workdps(TABLE_DIGITS):
            moments = [
                list(map(_precise, monomial_series(degree, count))) for degree in range(self.degree + 1)
            ]
            rows = [
                [
                    sum(c * m[k] for _, p in parts for c, m in zip(p, moments, strict=False))
                    for parts in self._parts
                ]
                for k in range(count)
            ]
            return as_doubles(rows)

    @cached_property
    def _rule(self) -> tuple[Array, Array]:
        nodes, weights = gauss(int(0.62 * (self.radius + self.rate) + self.degree / 2) + 16)
        return nodes, self._values(nodes) * weights

    def _near(self, z: Array) -> Array:
        zeta = z * self.half
        if self.radius <= _SERIES_RADIUS and not self.rate:
            return evaluate(self._series, zeta) * (self.half * decay(z * (self.lower + self.half)))
        nodes, weighted = self._rule
        return self.half * (weighted @ decay(np.multiply.outer(self.lower + self.half * (1 + nodes), z)))

    def _far(self, z: Array) -> Array:
        inverse = np.reciprocal(z)
        below, above = evaluate(self.ends, inverse * (1 / self.half))
        total = (below + above * decay(z * (2 * self.half), BELOW_ROUNDING * 2)) * inverse
        return total * decay(z * self.lower) if self.lower else total

    def __call__(self, z: Array) -> Array:
        return either(np.abs(z) < self.radius / self.half, self._near, self._far, z)


class Transform:
    def __init__(self, profiles: Sequence[Profile]) -> None:
        self.pieces = [PieceTransform(column) for column in zip(*profiles, strict=True)]
        self.size = max(piece.size for piece in self.pieces)
        self.at_start = -self.pieces[0].ends[0, 0]

    def __call__(self, z: Array) -> Array:
        """One row for each profile, shaped like z."""
        first, *rest = (piece for piece in self.pieces if piece.size or piece is self.pieces[0])
        total = first(z)
        for piece in rest:
            total = total + piece(z)
        return total

    def joints(self) -> tuple[Array, Array, float]:
        """Places xⱼ and a table with ∫ = Σ table[k, j] exp(z xⱼ)/z^(k+1), and the |z| beyond which it holds."""
        count = max(piece.precise_ends.shape[1] for piece in self.pieces)
        table = np.zeros((count, len(self.pieces) + 1, len(self.at_start)), dtype=object)
        with mpmath.workdps(TABLE_DIGITS):
            for j, piece in enumerate(self.pieces):
                for k, row in enumerate(piece.precise_ends.swapaxes(0, 1)):
                    table[k, j : j + 2] += row / piece.precise_half**k
        places = np.array([self.pieces[0].lower, *[piece.upper for piece in self.pieces]])
        return places, as_doubles(table), max(_RATE_MARGIN * piece.rate / piece.half for piece in self.pieces)
