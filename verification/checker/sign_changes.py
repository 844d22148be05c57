"""Where a polynomial condition changes sign along one symbol: in rationals, since every point asks."""

import math
from collections.abc import Callable
from functools import cache

import sympy as sp
from flint import arb, fmpq, fmpq_poly

from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.evaluator import Point

_HIGHEST_DEGREE = 8
Exact = Callable[[Point], fmpq]


def polynomial_roots(gap: sp.Expr, symbol: sp.Symbol, point: Point) -> list[sp.Expr] | None:
    """The real roots, the other symbols being at the point. None if they must be searched for."""
    coefficients = _coefficients(gap, symbol)
    if coefficients is None:
        return None
    try:
        polynomial = fmpq_poly([_in_rationals(coefficient)(point) for coefficient in coefficients])
    except ArithmeticError:
        if len(coefficients) > 2:
            return None
        root = _linear_root(gap, symbol).xreplace(point)
        return [root] if root.is_Rational or root.is_real else []
    if polynomial.degree() < 2:
        return (
            [sp.Rational(int(r.p), int(r.q)) for r in [-polynomial[0] / polynomial[1]]]
            if polynomial[1]
            else []
        )
    with precision(128):
        return [near_rational(root.real) for root, _ in polynomial.complex_roots() if root.imag.is_zero()]


def is_linear(gap: sp.Expr, symbol: sp.Symbol) -> bool:
    coefficients = _coefficients(gap, symbol)
    return coefficients is not None and len(coefficients) <= 2


def near_rational(zero: arb) -> sp.Rational:
    root = sp.Rational(zero.mid().str(30, radius=False))
    return root.limit_denominator(10**12) if abs(zero) > 1e-3 else root


@cache
def _linear_root(gap: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    return -gap.xreplace({symbol: sp.S.Zero}) / gap.diff(symbol)


@cache
def _coefficients(gap: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr] | None:
    """From the constant term up. By differentiation, since expanding a power may never end."""
    if not gap.is_polynomial(symbol):
        return None
    found = []
    for order in range(_HIGHEST_DEGREE + 1):
        found.append(gap.xreplace({symbol: sp.S.Zero}))
        if not gap.has(symbol):
            return found
        gap = gap.diff(symbol) / (order + 1)
    return None


@cache
def _in_rationals(expr: sp.Expr) -> Exact:
    """It raises ArithmeticError where the value is not plainly rational."""
    if expr.is_Add or expr.is_Mul:
        parts, join = list(map(_in_rationals, expr.args)), sum if expr.is_Add else math.prod
        return lambda point: join([part(point) for part in parts])
    if expr.is_Pow and expr.exp.is_Integer and abs(expr.exp) <= _HIGHEST_DEGREE:
        base, power = _in_rationals(expr.base), int(expr.exp)
        return lambda point: base(point) ** power

    def leaf(point: Point) -> fmpq:
        value = point.get(expr, expr)
        if not value.is_Rational:
            raise ArithmeticError
        return fmpq(value.p, value.q)

    return leaf
