"""The coefficients of a series: sums of monomials with rational weights, kept expanded.

A monomial is any SymPy product, such as I*sqrt(2)*f(0)/a. SymPy multiplies two of them once and the result is
remembered, so that the inner loops of series arithmetic touch only rationals and dictionaries.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy import QQ

from wakeproof.derivations.formulas.signs import vanishes

_ONE = sp.S.One


def _monomials(expr: sp.Expr) -> tuple[tuple[sp.Expr, Any], ...]:
    pairs = (term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(expr))
    return tuple((monomial, QQ(weight.p, weight.q)) for weight, monomial in pairs if weight != 0)


@lru_cache(maxsize=1 << 16)
def _times(first: sp.Expr, second: sp.Expr) -> tuple[tuple[sp.Expr, Any], ...]:
    return _monomials(first * second)


class Coefficient:
    __slots__ = ("weights",)

    def __init__(self, weights: dict[sp.Expr, Any]) -> None:
        self.weights = weights

    @classmethod
    def of(cls, value: sp.Expr | int) -> "Coefficient":
        return cls(dict(_monomials(sp.sympify(value))))

    @staticmethod
    def dot(pairs: Iterable[tuple["Coefficient", "Coefficient"]]) -> "Coefficient":
        total: dict[sp.Expr, Any] = {}
        for left, right in pairs:
            for first, a in left.weights.items():
                for second, b in right.weights.items():
                    if first is _ONE or second is _ONE:
                        monomial = second if first is _ONE else first
                        total[monomial] = total.get(monomial, 0) + a * b
                        continue
                    for monomial, c in _times(first, second):
                        total[monomial] = total.get(monomial, 0) + a * b * c
        return Coefficient({monomial: weight for monomial, weight in total.items() if weight})

    def __add__(self, other: "Coefficient") -> "Coefficient":
        total = dict(self.weights)
        for monomial, weight in other.weights.items():
            total[monomial] = total.get(monomial, 0) + weight
        return Coefficient({monomial: weight for monomial, weight in total.items() if weight})

    def __mul__(self, other: "Coefficient") -> "Coefficient":
        return Coefficient.dot([(self, other)])

    def scaled(self, numerator: int, denominator: int = 1) -> "Coefficient":
        ratio = QQ(numerator, denominator)
        return Coefficient({monomial: weight * ratio for monomial, weight in self.weights.items() if ratio})

    def expr(self) -> sp.Expr:
        return sp.Add(*[QQ.to_sympy(weight) * monomial for monomial, weight in self.weights.items()])

    def tidy(self) -> sp.Expr:
        """As a formula fit to show, or to raise to a power."""
        expr = self.expr()
        if not expr.is_Add:
            return expr
        # Factoring over nested roots is slow, and seldom finds anything.
        if (
            sp.count_ops(expr) > 400
            or sum(p.base.is_Add and not p.exp.is_Integer for p in expr.atoms(sp.Pow)) > 3
        ):
            return expr
        if expr.has(sp.CRootOf):
            return expr
        if expr.is_number:
            return sp.factor_terms(sp.expand(sp.radsimp(expr)) if len(self.weights) < 20 else expr)
        return sp.factor(expr) if len(self.weights) <= 30 else sp.factor_terms(expr)

    def is_zero(self) -> bool:
        if not self.weights:
            return True
        if all(_is_independent(monomial) for monomial in self.weights):
            return False
        return vanishes(self.expr())


@lru_cache(maxsize=1 << 14)
def _is_independent(monomial: sp.Expr) -> bool:
    """Whether it is a product of powers of symbols, between which no hidden relation can hold."""
    bases = (factor.as_base_exp() for factor in sp.Mul.make_args(monomial) if factor not in (_ONE, sp.I))
    free = (sp.Symbol, sp.Subs, sp.Derivative, sp.core.function.AppliedUndef, type(sp.pi))
    return all(isinstance(base, free) and power.is_Rational for base, power in bases)


ZERO, ONE = Coefficient({}), Coefficient.of(1)
