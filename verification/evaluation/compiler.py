"""A SymPy expression compiled to nested closures over Arb's balls.

Each integration or summation variable opens a `Scope`. A part of the expression that does not contain the
innermost variable is computed once, in the enclosing scope, and repeated parts are computed once per point.
"""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq

from wakeproof.verification.evaluation.balls import (
    GUARD_BITS,
    MAX_PRECISION,
    UNDEFINED,
    ZERO,
    Budget,
    Diverges,
    Unresolved,
    log2,
    precision,
    size,
)
from wakeproof.verification.evaluation.functions import CONSTANTS, FUNCTIONS, by_mpmath

# Operators whose value carries an error of method, which more working precision does not reduce.
APPROXIMATED = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative)
_ONE = acb(1)
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}

Bound = tuple[sp.Symbol, ...]
Run = Callable[["Scope"], Any]


@dataclass
class Effort:
    """How accurately to compute, and how much work may go into it."""

    bits: int
    budget: Budget

    @contextmanager
    def raised(self, extra_bits: float) -> Iterator[None]:
        before = self.bits
        self.bits += int(extra_bits)
        try:
            with precision(ctx.prec + max(0, extra_bits)):
                yield
        finally:
            self.bits = before


class Scope:
    __slots__ = ("cache", "effort", "parent", "precision", "value")

    def __init__(self, value: Any, parent: Any, effort: Effort) -> None:
        self.value = value  # of the innermost variable; for the outermost scope, of every parameter
        self.parent = parent
        self.effort = effort
        self.precision = ctx.prec
        self.cache: dict[Any, Any] = {}

    def child(self, value: acb) -> "Scope":
        return Scope(value, self, self.effort)


@dataclass(eq=False)
class Formula:
    expr: sp.Expr
    run: Run
    work: float
    growth: float  # the work goes as this power of the precision
    approximated: bool

    def at(self, scope: Scope, allowance: arb = ZERO) -> acb:
        """The value, at whatever precision makes it good to the bits asked for, or to the allowance."""
        before, effort = ctx.prec, scope.effort
        working = scope.precision if scope.precision > before else before
        ceiling, previous = 0.0, None
        try:
            while True:
                if working != before:
                    ctx.prec = working
                effort.budget.charge(
                    self.work * (working / 192) ** self.growth if working > 192 else self.work
                )
                value = self.run(scope)
                if value.rel_accuracy_bits() >= effort.bits + 8:
                    return value
                if value.is_finite():
                    spread = value.rad()
                    stalled = (
                        previous is not None and not spread < previous / 2 and self.expr.has(*APPROXIMATED)
                    )
                    if self.approximated or stalled or spread <= allowance:
                        return value
                    previous = spread
                ceiling = ceiling or self._ceiling(scope, working)
                if working >= ceiling:
                    return value
                working = min(2 * working, 64 * math.ceil(ceiling / 64))
        finally:
            if working != before:
                ctx.prec = before

    def _ceiling(self, scope: Scope, working: int) -> float:
        if scope.parent is None:
            return min((2 if self.approximated else 32) * working, MAX_PRECISION)
        # Cancellation deepens with the powers of a very large or very small variable.
        octaves = 0 if scope.value.is_zero() else abs(log2(scope.value))
        reach = 12 * octaves if octaves < MAX_PRECISION else 0
        return min(4 * working + reach, MAX_PRECISION)

    def constant(self, scope: Scope) -> acb:
        """The value to the full current precision, as the ends of a range need it."""
        key = (self, ctx.prec)
        if key not in scope.cache:
            with scope.effort.raised(max(0, ctx.prec - 16 - scope.effort.bits)), precision(key[1]):
                scope.cache[key] = self.at(scope)
        return scope.cache[key]


class Compiler:
    """Compiles expressions, sharing the parts that they have in common."""

    def __init__(self, operators: Mapping[type, Callable[["Compiler", sp.Expr, Bound], Run]]) -> None:
        self._operators = operators
        self._runs: dict[tuple[sp.Basic, Bound], Run] = {}
        self._formulas: dict[tuple[sp.Basic, Bound], Formula] = {}

    def formula(self, expr: sp.Expr, bound: Bound) -> Formula:
        if (expr, bound) not in self._formulas:
            own = list(_own_nodes(expr, bound))
            costs = [FUNCTIONS[type(n)][1] if type(n) in FUNCTIONS else 1 + len(n.args) for n in own]
            growth = 1.9 if max(costs, default=0) >= 25 else 1.3
            approximated = any(isinstance(node, APPROXIMATED) for node in own)
            run = self._run(expr, bound)
            self._formulas[expr, bound] = Formula(expr, run, 10 + sum(costs), growth, approximated)
        return self._formulas[expr, bound]

    def _run(self, expr: sp.Basic, bound: Bound) -> Run:
        if (expr, bound) not in self._runs:
            self._runs[expr, bound] = self._compile(expr, bound)
        return self._runs[expr, bound]

    def _compile(self, expr: sp.Basic, bound: Bound) -> Run:
        if isinstance(expr, sp.Tuple):
            items = [self._run(item, bound) for item in expr.args]
            return lambda scope: [item(scope) for item in items]
        if isinstance(expr, sp.CRootOf):
            return _cached(lambda _: by_mpmath(lambda: expr.eval_approx(ctx.dps, return_mpmath=True)))
        if expr.is_Atom and not expr.is_Symbol:
            return _number(expr)
        if bound and bound[-1] not in expr.free_symbols:
            return _from_outside(self._run(expr, bound[:-1]))
        if expr.is_Symbol:
            if bound:
                return lambda scope: scope.value
            return _cached(lambda scope: self._run(scope.value[expr], ())(scope))
        for kind, build in self._operators.items():
            if isinstance(expr, kind):
                return _once(build(self, expr, bound))
        if isinstance(expr, sp.Piecewise):
            return self._piecewise(expr, bound)
        parts = [self._run(argument, bound) for argument in _operands(expr, bound)]
        if expr.is_Add or expr.is_Mul:
            combined = _combine(operator.add if expr.is_Add else operator.mul, parts)
            return self._signed(expr, combined, bound) if expr.has(*APPROXIMATED) else combined
        run = _power(expr, *parts) if expr.is_Pow else _call(expr, parts)
        if not (expr.is_Pow and expr.base.is_Symbol and expr.exp.is_Integer):  # quicker than looking it up
            run = _cached(run)
        return _without_divergence(run) if expr.has(*APPROXIMATED) else run

    def _signed(self, expr: sp.Expr, run: Run, bound: Bound) -> Run:
        """Carry the sign of an infinity through a sum or a product, where only one part can be infinite."""
        plain, rest = expr.as_independent(*APPROXIMATED, as_Add=expr.is_Add)
        factor = self._run(plain, bound)

        def signed(scope: Scope) -> acb:
            try:
                return run(scope)
            except Diverges as error:
                if rest.func is expr.func:
                    error.sign = 0
                elif expr.is_Mul:
                    scale = factor(scope)
                    if scale.contains(0):
                        raise Unresolved("zero times a divergent quantity") from None
                    error.sign *= (1 if scale.real > 0 else -1) if scale.imag.is_zero() else 0
                raise

        return signed

    def _piecewise(self, expr: sp.Piecewise, bound: Bound) -> Run:
        pieces = [(self._run(value, bound), self.condition(when, bound)) for value, when in expr.args]

        def choose(scope: Scope) -> acb:
            for value, when in pieces:
                holds = when(scope)
                if holds is not False:
                    return value(scope) if holds else UNDEFINED
            return UNDEFINED

        return choose

    def condition(self, relation: sp.Basic, bound: Bound) -> Callable[[Scope], bool | None]:
        """A test that answers True, False, or None where the balls cannot tell."""
        if relation in (sp.true, sp.false):
            return lambda _: bool(relation)
        if isinstance(relation, sp.And | sp.Or):
            tests = [self.condition(part, bound) for part in relation.args]
            decisive = isinstance(relation, sp.Or)

            def join(scope: Scope) -> bool | None:
                answers = [test(scope) for test in tests]
                return decisive if decisive in answers else None if None in answers else not decisive

            return join
        if not relation.is_Relational:
            if relation.to_nnf() == relation:
                raise Unresolved(f"the condition {relation} cannot be evaluated")
            return self.condition(relation.to_nnf(), bound)
        gap = self._run(relation.lhs - relation.rhs, bound)

        def compare(scope: Scope) -> bool | None:
            value = gap(scope)
            if value.contains(0) and not value.is_zero() and not bound:
                value = _exactly(relation.lhs - relation.rhs, scope.value, value)
            if value.contains(0) and not value.is_zero():
                return None
            if relation.rel_op not in _TESTS:
                return value.is_zero() == (relation.rel_op == "==")
            return _TESTS[relation.rel_op](value.real, 0) if value.imag.is_zero() else None

        return compare


def _exactly(expr: sp.Expr, point: Mapping[sp.Symbol, sp.Expr], otherwise: acb) -> acb:
    """Decimals are not exact in binary, so a tie between them is settled in rationals."""
    exact = expr.xreplace(point)
    return acb(fmpq(exact.p, exact.q)) if exact.is_Rational else otherwise


def _own_nodes(expr: sp.Basic, bound: Bound) -> Iterator[sp.Basic]:
    """The distinct parts that are computed anew at each value of the innermost variable."""
    seen, waiting = set(), [expr]
    while waiting:
        node = waiting.pop()
        if node in seen or node.is_Atom or (bound and bound[-1] not in node.free_symbols):
            continue
        seen.add(node)
        yield node
        waiting += [] if isinstance(node, APPROXIMATED) else node.args


def _operands(expr: sp.Basic, bound: Bound) -> list[sp.Basic]:
    """The terms or factors that do not move with the innermost variable are joined, to be computed once."""
    if not (bound and (expr.is_Add or expr.is_Mul)):
        return list(expr.args)
    moving, fixed = sp.sift(
        expr.args, lambda part: bound[-1] in part.free_symbols or part.has(*APPROXIMATED), True
    )
    return [expr.func(*fixed, evaluate=False), *moving] if fixed else moving


def _number(expr: sp.Basic) -> Run:
    if expr in CONSTANTS:
        constant = CONSTANTS[expr]
        return lambda _: constant()
    if not (expr.is_Rational or expr.is_Float):
        return lambda _: UNDEFINED
    ratio = sp.Rational(str(expr)) if expr.is_Float else expr
    exact = fmpq(ratio.p, ratio.q)
    if ratio.q == 1:
        whole = acb(ratio.p)
        return lambda _: whole
    return lambda _: acb(exact)


def _combine(join: Callable[[acb, acb], acb], parts: list[Run]) -> Run:
    first, second, *rest = parts
    if not rest:
        return lambda scope: join(first(scope), second(scope))

    def combine(scope: Scope) -> acb:
        value = join(first(scope), second(scope))
        for part in rest:
            value = join(value, part(scope))
        return value

    return combine


def _power(expr: sp.Pow, base: Run, exponent: Run) -> Run:
    if expr.exp == -1:
        return lambda scope: _ONE / base(scope)
    if expr.exp == sp.S.Half:
        return lambda scope: base(scope).sqrt()
    if expr.exp.is_Rational and expr.exp.q <= 2 and abs(expr.exp) < 2**30:
        whole = acb(expr.exp.p)
        if expr.exp.q == 1:
            return lambda scope: base(scope) ** whole
        return lambda scope: base(scope).sqrt() ** whole
    return lambda scope: base(scope) ** exponent(scope)


def _call(expr: sp.Basic, parts: list[Run]) -> Run:
    if type(expr) not in FUNCTIONS:
        raise Unresolved(f"there is no way to compute {type(expr).__name__}")
    function = FUNCTIONS[type(expr)][0]
    if isinstance(expr, sp.hyper):

        def hypergeometric(scope: Scope) -> acb:
            upper, lower, z = (part(scope) for part in parts)
            # Its series has about as many terms as its largest parameter.
            terms = max((float(size(parameter)) for parameter in upper + lower), default=0.0)
            scope.effort.budget.charge(min(terms, 1e6) * ctx.prec / 20)
            return function(upper, lower, z)

        return hypergeometric
    if len(parts) == 1:
        (argument,) = parts
        return lambda scope: function(argument(scope))
    return lambda scope: function(*[part(scope) for part in parts])


def _cached(run: Run) -> Run:
    def cached(scope: Scope) -> Any:
        key = (run, ctx.prec)
        value = scope.cache.get(key)
        if value is None:
            value = scope.cache[key] = run(scope)
        return value

    return cached


def _from_outside(run: Run) -> Run:
    """As `_cached`, but in the enclosing scope."""

    def outer(scope: Scope) -> Any:
        key, parent = (run, ctx.prec), scope.parent
        value = parent.cache.get(key)
        if value is None:
            value = parent.cache[key] = run(parent)
        return value

    return outer


def _once(run: Run) -> Run:
    """An operator is computed once for each accuracy, whatever precision its caller works at."""

    def once(scope: Scope) -> acb:
        key = (run, -scope.effort.bits)
        if key not in scope.cache:
            with precision(scope.effort.bits + GUARD_BITS):
                scope.cache[key] = run(scope)
        return scope.cache[key]

    return once


def _without_divergence(run: Run) -> Run:
    def guarded(scope: Scope) -> acb:
        try:
            return run(scope)
        except Diverges as error:
            # exp(-oo) and 1/oo have values, so this is no proof that the whole has none.
            raise Unresolved(f"{error}, inside a function") from None

    return guarded


def inner_value(formula: Formula, scope: Scope, allowance: arb = ZERO) -> acb:
    """The value at one node of an outer operator, where one bad node must not settle the whole."""
    try:
        value = formula.at(scope, allowance)
    except (Diverges, Unresolved):
        return UNDEFINED
    return value if value.is_finite() else UNDEFINED
