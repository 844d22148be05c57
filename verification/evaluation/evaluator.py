"""The way in: formulas and conditions, evaluated at exact points."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from operator import eq, ge, gt, le, lt, ne
from typing import Any

import sympy as sp
from flint import acb, arb, fmpq

from wakeproof.derivations.formulas.dependence import Solution, variables_of
from wakeproof.derivations.formulas.held import held_power, held_product, substituted
from wakeproof.verification.evaluation.balls import (
    GUARD_BITS,
    UNDEFINED,
    Budget,
    Diverges,
    Unresolved,
    precision,
)
from wakeproof.verification.evaluation.break_points import BreakPoints
from wakeproof.verification.evaluation.compiler import Compiler, Effort, Scope
from wakeproof.verification.evaluation.derivatives import compile_derivative
from wakeproof.verification.evaluation.integrals import compile_integral
from wakeproof.verification.evaluation.limits import compile_limit, compile_substitution
from wakeproof.verification.evaluation.series import compile_product, compile_sum
from wakeproof.verification.evaluation.solutions import compile_solution
from wakeproof.verification.evaluation.waves import Integrand

Point = Mapping[sp.Symbol, sp.Expr]
Exact = Mapping[sp.Symbol, Any]  # as a Point, or with the far quicker fmpq and exact acb
TwoVariables = Callable[[arb], Callable[[arb], acb]]

_MOST_FACTORS = 12
_RELATIONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}
_OPERATORS = {
    sp.Integral: compile_integral,
    sp.Sum: compile_sum,
    sp.Product: compile_product,
    sp.Limit: compile_limit,
    sp.Derivative: compile_derivative,
    sp.Subs: compile_substitution,
    Solution: compile_solution,
}


class Evaluator:
    """Keeps what it has compiled, so use one for all the points of a claim."""

    def __init__(self) -> None:
        self._compiler = Compiler(_OPERATORS)
        self._break_points: dict[tuple[sp.Expr, sp.Symbol], BreakPoints] = {}

    def values(self, exprs: list[sp.Expr], point: Point, bits: int, budget: Budget) -> list[acb | Diverges]:
        """Balls that aim at `bits` correct bits. May raise Unresolved or OverBudget."""
        found: list[acb | Diverges] = []
        with precision(bits + GUARD_BITS):
            scope = _scope(point, bits, budget)
            for expr in exprs:
                try:
                    found.append(self._compiler.formula(_specialised(expr, point), ()).at(scope))
                except Diverges as divergence:
                    found.append(divergence)
        return found

    def value(self, expr: sp.Expr, point: Point, bits: int, budget: Budget) -> acb:
        (value,) = self.values([expr], point, bits, budget)
        if isinstance(value, Diverges):
            raise value
        return value

    def closed_form(self, expr: sp.Expr, point: Exact, bits: int, budget: Budget) -> acb:
        """As `value`, with less to do at each point, for a formula with no integral or sum."""
        with precision(bits + GUARD_BITS):
            return self._compiler.formula(expr, ()).at(_scope(point, bits, budget))

    def in_one_pass(self, expr: sp.Expr, points: Iterable[Exact], bits: int) -> Iterator[acb]:
        """A closed form at many points, at one precision. A ball may come out wide, or undefined."""
        run, effort = self._compiler.formula(expr, ()).run, Effort(bits, Budget(math.inf))
        with precision(bits + GUARD_BITS // 8):
            for point in points:
                try:
                    yield run(Scope(point, None, effort))
                except Unresolved:
                    yield UNDEFINED

    def in_two_variables(
        self, expr: sp.Expr, outer: sp.Symbol, inner: sp.Symbol, bits: int, budget: Budget
    ) -> TwoVariables:
        """A formula in two variables as f(x)(y), so that what depends on x alone is computed once."""
        formula, root = self._compiler.formula(expr, (outer, inner)), _scope({}, bits, budget)

        def line(x: arb) -> Callable[[arb], acb]:
            scope = root.child(acb(x))
            return lambda y: formula.at(scope.child(acb(y)))

        return line

    def holds(self, condition: sp.Basic, point: Point) -> bool:
        """Whether a condition is surely true at the point."""
        exact = _in_rationals(condition)
        if exact is not None and (answer := exact(point)) is not None:
            return answer
        with precision(256):
            test = self._compiler.condition(_specialised(condition, point), ())
            return bool(test(_scope(point, 128, Budget(1e6))))

    def zeros(self, expr: sp.Expr, variable: sp.Symbol, point: Point) -> list[arb]:
        """The real values of one variable at which a formula changes sign, the others being fixed."""
        key = _specialised(expr, point), variable
        if key not in self._break_points:
            integrand = Integrand(self._compiler, key[0], (variable,))
            turning = sp.diff(key[0], variable) if key[0].is_polynomial(variable) else sp.S.One
            self._break_points[key] = BreakPoints(
                integrand, [q for q in (turning, key[0]) if q.has(variable)]
            )
        with precision(256):
            scope = _scope(point, 128, Budget(1e7))
            places = [place() for place in self._break_points[key].between(scope, None, None)]
            formula = self._compiler.formula(key[0], (variable,))
            near = [(x, formula.at(scope.child(acb(x)))) for x in places]
            return [x for x, value in near if abs(value) < 1e-40 * (1 + abs(x)) ** 8]


@cache
def _in_rationals(condition: sp.Basic) -> Callable[[Point], bool | None] | None:
    """A quick test for most conditions, which compare polynomials. It answers None at a point that is not rational."""
    if not condition.is_Relational or not condition.free_symbols:
        return None
    gap, symbols = condition.lhs - condition.rhs, list(condition.free_symbols)
    if not gap.is_polynomial(*symbols) or any(
        power.exp.is_Integer and power.exp > 4 for power in gap.atoms(sp.Pow)
    ):
        return None
    terms = sp.Poly(gap, *symbols).terms()
    if not all(weight.is_Rational for _, weight in terms):
        return None
    exact = [(powers, fmpq(weight.p, weight.q)) for powers, weight in terms]
    relation = _RELATIONS[condition.rel_op]

    def test(point: Point) -> bool | None:
        if not all(point[symbol].is_Rational for symbol in symbols):
            return None
        values = [fmpq(point[symbol].p, point[symbol].q) for symbol in symbols]
        return relation(sum(math.prod(map(pow, values, powers), start=weight) for powers, weight in exact), 0)

    return test


def _scope(point: Point, bits: int, budget: Budget) -> Scope:
    return Scope(point, None, Effort(bits, budget))


def _specialised(expr: sp.Basic, point: Point) -> sp.Basic:
    """Put in the whole powers, and write out the products, that decide how a wave splits."""
    written = {}
    for part in _products_of_waves(expr):
        if part.is_Pow and (power := substituted(part.exp, point)).is_Integer:
            written[part] = held_power(part.base, power)
        elif not part.is_Pow:
            index = part.limits[0][0]
            first, last = (substituted(end, point) for end in part.limits[0][1:])
            if first.is_Integer and last.is_Integer and -1 <= last - first < _MOST_FACTORS:
                factors = (substituted(part.function, {index: n}) for n in range(first, last + 1))
                written[part] = held_product(*factors)
    return substituted(expr, written) if written else expr


@cache
def _products_of_waves(expr: sp.Basic) -> list[sp.Expr]:
    ranged = expr.atoms(sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Subs, sp.Derivative)
    if not any(isinstance(part, sp.Integral | sp.Sum) for part in ranged):
        return []
    # A name that is also an inner variable does not stand there for the point's value.
    inner = {s for part in ranged for s in variables_of(part)}
    powers = [(p, p.exp) for p in expr.atoms(sp.Pow) if p.exp.free_symbols]
    products = [(p, sp.Tuple(*p.limits[0][1:])) for p in expr.atoms(sp.Product) if len(p.limits) == 1]
    return [
        part
        for part, count in powers + products
        if part.args[0].has(sp.sin, sp.cos, sp.sinc, sp.besselj) and not count.free_symbols & inner
    ]
