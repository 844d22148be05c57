"""The moments Mₖ(ζ) = ∫ sᵏ exp(ζ (s + 1)) ds over -1 < s < 1, and the algebra of polynomial pieces in s.

A table's surface is made of cubics, so all its transforms are sums of these few functions.
"""

from functools import cache

import sympy as sp

from wakeproof.derivations.theory.profiles import end_coefficients, monomial_series

_s, _lag = sp.symbols("s lag")
Table = list[list[sp.Rational]]


def _powers(expr: sp.Expr, variable: sp.Symbol, count: int) -> list[sp.Rational]:
    polynomial = sp.Poly(expr, variable)
    return [polynomial.nth(k) for k in range(count)]


@cache
def moment_series(count: int, terms: int) -> Table:
    """Mₖ = exp(ζ) Σ table[k][n] ζⁿ."""
    return [list(monomial_series(k, terms)) for k in range(count)]


@cache
def moment_ends(count: int, end: int) -> Table:
    """Mₖ is the sum over both ends, ±1, of exp(ζ (end + 1)) Σ table[k][n]/ζⁿ⁺¹."""
    return [[end * c for c in end_coefficients([0] * k + [sp.S.One], end, count)] for k in range(count)]


@cache
def bernstein(degree: int) -> Table:
    """The coefficient of each power of s (rows) that each control value (columns) brings."""
    t = (1 + _s) / 2
    basis = [sp.binomial(degree, k) * t**k * (1 - t) ** (degree - k) for k in range(degree + 1)]
    return [list(row) for row in zip(*[_powers(b, _s, degree + 1) for b in basis], strict=True)]


@cache
def overlaps(count: int) -> list[Table]:
    """∬ sʲ σᵏ exp(ζ |s - σ|) ds dσ over the square is Σ table[j][k][n] Mₙ(ζ)."""

    def ordered(j: int, k: int) -> sp.Expr:
        """At s - σ = lag + 1."""
        whole = sp.Poly(_s**j * (_s - _lag - 1) ** k, _s, _lag).integrate(_s).as_expr()
        return whole.xreplace({_s: 1}) - whole.xreplace({_s: _lag})

    halves = [[ordered(j, k) for k in range(count)] for j in range(count)]
    return [
        [_powers(halves[j][k] + halves[k][j], _lag, 2 * count) for k in range(count)] for j in range(count)
    ]
