"""Functions of one variable made of pieces p(s) exp(r s), and their integrals against exp(z x).

Everything rests on one antiderivative: ∫ p(s) exp(ζ s) ds = exp(ζ s) Σ (-1)^k p⁽ᵏ⁾(s) / ζ^(k+1).
The helpers do plain arithmetic on coefficients, so they serve SymPy, mpmath and Arb numbers alike.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import sympy as sp


@dataclass(frozen=True)
class Piece:
    """Σ polynomial(s) exp(rate s), where s runs from -1 to 1 as x runs from `lower` to `upper`."""

    lower: sp.Expr
    upper: sp.Expr
    parts: Mapping[sp.Expr, tuple[sp.Expr, ...]]  # the coefficients of 1, s, s², ... for each rate

    @property
    def half(self) -> sp.Expr:
        return (self.upper - self.lower) / 2

    @property
    def centre(self) -> sp.Expr:
        return (self.upper + self.lower) / 2

    def in_numbers(self, convert: Callable[[sp.Expr], Any]) -> list[tuple[Any, list[Any]]]:
        return [(convert(rate), list(map(convert, polynomial))) for rate, polynomial in self.parts.items()]


Profile = tuple[Piece, ...]


def horner(polynomial: Sequence[Any], s: Any) -> Any:
    value = 0 * s
    for coefficient in reversed(polynomial):
        value = value * s + coefficient
    return value


def end_coefficients(polynomial: Sequence[Any], end: int, count: int, rate: Any = 0) -> list[Any]:
    """cₖ such that the antiderivative of p(s) exp((rate + ζ) s) at s = end is exp((rate + ζ) end) Σ cₖ/ζ^(k+1).

    With rate 0 the sum stops at the degree of p. Otherwise it converges for |ζ| > |rate|.
    """
    found = []
    for _ in range(count):
        found.append(horner(polynomial, end))
        slope = [n * coefficient for n, coefficient in enumerate(polynomial)][1:]
        polynomial = [-(rate * a + b) for a, b in zip(polynomial, [*slope, 0], strict=False)]
    return found


@cache
def monomial_series(degree: int, count: int) -> tuple[sp.Rational, ...]:
    """The coefficients of ζ^k in ∫ s^degree exp(ζ s) ds from -1 to 1: the closed form cancels for small ζ."""
    return tuple(_power_integral(degree + k) / sp.factorial(k) for k in range(count))


@cache
def _power_integral(power: int) -> sp.Rational:
    primitive = sp.Poly([1] + [0] * power, sp.Symbol("s")).integrate()
    return primitive(1) - primitive(-1)


def end_terms(profile: Profile, z: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """∫ profile(x) exp(z x) dx as Σ amplitude * exp(z place), over the ends of the pieces."""
    terms: dict[sp.Expr, sp.Expr] = {}
    for piece in profile:
        for rate, polynomial in piece.parts.items():
            for end, place in ((1, piece.upper), (-1, piece.lower)):
                coefficients = end_coefficients(polynomial, end, len(polynomial))
                series = sum(c / (z * piece.half + rate) ** (k + 1) for k, c in enumerate(coefficients))
                terms[place] = terms.get(place, 0) + end * piece.half * sp.exp(rate * end) * series
    return terms


def moment(profile: Profile, power: int) -> sp.Expr:
    """∫ profile(x) x^power dx."""
    s, total = sp.Dummy("s"), sp.S.Zero
    for piece in profile:
        for rate, polynomial in piece.parts.items():
            weighted = sp.Poly(horner(polynomial, s) * (piece.centre + piece.half * s) ** power, s)
            if rate == 0:
                total += piece.half * (weighted.integrate()(1) - weighted.integrate()(-1))
            else:
                own = (Piece(-sp.S.One, sp.S.One, {rate: tuple(reversed(weighted.all_coeffs()))}),)
                total += piece.half * sum(end_terms(own, sp.S.Zero).values())
    return total


def value_at_start(profile: Profile) -> sp.Expr:
    return sp.Add(*[horner(polynomial, -1) * sp.exp(-rate) for rate, polynomial in profile[0].parts.items()])
