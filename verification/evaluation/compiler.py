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

from wakeproof.derivations.formulas.dependence import Solution
from wakeproof.derivations.formulas.held import held_product, held_sum, kind_of, symbols_as_written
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
    two_to,
    whole_number,
)
from wakeproof.verification.evaluation.functions import CONSTANTS, FUNCTIONS, TERMS
from wakeproof.verification.evaluation.hypergeometric import by_mpmath
from wakeproof.verification.evaluation.ties import may_be_tied, settled

# Operators whose value carries an error of method, which more working precision does not reduce.
APPROXIMATED = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, Solution)
_ONE = acb(1)
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.Abs, sp.re, sp.im, sp.conjugate)
_MOST_WORK = 4e6  # for one call of a function, which cannot be interrupted; past this it has no value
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
                    # No precision shows that a value is zero, so a tiny one is not chased far.
                    is_zero = (
                        working >= 3 * before and spread < two_to(-2 * effort.bits) and scope.parent is None
                    )
                    if self.approximated or stalled or spread <= allowance or (is_zero and value.contains(0)):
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
            costs = [FUNCTIONS[kind_of(n)][1] if kind_of(n) in FUNCTIONS else 1 + len(n.args) for n in own]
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
        if bound and bound[-1] not in symbols_as_written(expr):
            return _from_outside(self._run(expr, bound[:-1]))
        if expr.is_Symbol:
            if bound:
                return lambda scope: scope.value
            return _cached(lambda scope: self._parameter(scope.value[expr], scope))
        for kind, build in self._operators.items():
            if isinstance(expr, kind):
                return _once(build(self, expr, bound))
        if isinstance(expr, sp.Piecewise):
            return self._piecewise(expr, bound)
        if (
            expr.is_Pow
            and expr.exp.is_Integer
            and expr.exp < 0
            and isinstance(expr.base, sp.gamma | sp.factorial)
        ):
            return _cached(self._reciprocal_gamma(expr, bound))
        parts = [self._run(argument, bound) for argument in _operands(expr, bound)]
        if expr.is_Add or expr.is_Mul:
            combined = _combine(operator.add if expr.is_Add else operator.mul, parts)
            return self._signed(expr, combined, bound) if expr.has(*APPROXIMATED) else combined
        run = _power(expr, parts, bound) if expr.is_Pow else _call(expr, parts, bound)
        if not (expr.is_Pow and expr.base.is_Symbol and expr.exp.is_Integer):  # quicker than looking it up
            run = _cached(run)
        return _without_divergence(run) if expr.has(*APPROXIMATED) else run

    def _parameter(self, value: Any, scope: Scope) -> acb:
        return acb(value) if isinstance(value, fmpq | acb) else self._run(value, ())(scope)

    def _reciprocal_gamma(self, expr: sp.Pow, bound: Bound) -> Run:
        """It is zero at the poles, as in a series whose first terms have 1/(-1)!."""
        argument, power = self._run(expr.base.args[0], bound), -int(expr.exp)
        shift = int(isinstance(expr.base, sp.factorial))

        def run(scope: Scope) -> acb:
            return (argument(scope) + shift).rgamma() ** power

        return _without_divergence(run) if expr.has(*APPROXIMATED) else run

    def _signed(self, expr: sp.Expr, run: Run, bound: Bound) -> Run:
        """Carry the sign of an infinity through a sum or a product, where only one part can be infinite."""
        rest, plain = sp.sift(expr.args, lambda part: part.has(*APPROXIMATED), binary=True)
        factor = self._run(expr.func(*plain, evaluate=False), bound)

        def signed(scope: Scope) -> acb:
            try:
                return run(scope)
            except Diverges as error:
                if len(rest) > 1:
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
        difference = held_sum(relation.lhs, held_product(sp.S.NegativeOne, relation.rhs))
        gap = self._run(difference, bound)

        def compare(scope: Scope) -> bool | None:
            value = gap(scope)
            if may_be_tied(value) and (value.real.contains(0) or value.imag.contains(0)):
                value = settled(difference, value, _exact_values(scope, bound))
            if value.contains(0) and not value.is_zero():
                return None
            if relation.rel_op not in _TESTS:
                return value.is_zero() == (relation.rel_op == "==")
            return _TESTS[relation.rel_op](value.real, 0) if value.imag.is_zero() else None

        return compare


def _exact_values(scope: Scope, bound: Bound) -> Mapping[sp.Symbol, sp.Expr]:
    """Of the parameters, and of those inner variables that are at whole numbers, as an index is."""
    inner: dict[sp.Symbol, int | None] = {}
    for variable in reversed(bound):
        inner.setdefault(variable, whole_number(scope.value))
        scope = scope.parent
    known = {s: value for s, value in {**scope.value, **inner}.items() if not isinstance(value, acb | None)}
    return {s: sp.Rational(int(x.p), int(x.q)) if isinstance(x, fmpq) else sp.S(x) for s, x in known.items()}


def _own_nodes(expr: sp.Basic, bound: Bound) -> Iterator[sp.Basic]:
    """The distinct parts that are computed anew at each value of the innermost variable."""
    seen, waiting = set(), [expr]
    while waiting:
        node = waiting.pop()
        if node in seen or node.is_Atom or (bound and bound[-1] not in symbols_as_written(node)):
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


def _power(expr: sp.Pow, parts: list[Run], bound: Bound) -> Run:
    base = parts[0]
    if expr.exp == -1:
        return lambda scope: _ONE / base(scope)
    if not (expr.exp.is_Rational and expr.exp.q <= 2 and abs(expr.exp) < 2**30):
        return _on_ties(expr, operator.pow, parts, bound)
    whole = acb(expr.exp.p)
    if expr.exp.q == 1:
        return lambda scope: base(scope) ** whole
    return _on_ties(expr, acb.sqrt if expr.exp.p == 1 else lambda z: z.sqrt() ** whole, [base], bound)


def _call(expr: sp.Basic, parts: list[Run], bound: Bound) -> Run:
    if (kind := kind_of(expr)) not in FUNCTIONS:
        raise Unresolved(f"there is no way to compute {kind.__name__}")
    function = FUNCTIONS[kind][0]
    if kind in _ENTIRE:
        (argument,) = parts
        return lambda scope: function(argument(scope))
    return _on_ties(expr, function, parts, bound, TERMS.get(kind))


def _on_ties(
    expr: sp.Basic, function: Callable[..., acb], parts: list[Run], bound: Bound, terms: Any = None
) -> Run:
    """A call. If its value is in doubt, an argument may lie exactly on a jump, a cut or a pole."""

    def call(scope: Scope) -> acb:
        arguments = [part(scope) for part in parts]
        if terms:
            work = float(terms(*arguments)) * ctx.prec / 20
            if not work < _MOST_WORK:
                return UNDEFINED
            scope.effort.budget.charge(work)
        value = function(*arguments)
        if value.rel_accuracy_bits() > 24 or value.rad() < two_to(-ctx.prec // 4):
            return value
        if bound and whole_number(scope.value) is None:
            return value
        exact = _settled_all(expr.args, arguments, _exact_values(scope, bound))
        return value if exact is None else function(*exact)

    return call


def _settled_all(exprs: Any, values: list[Any], known: Mapping[sp.Symbol, sp.Expr]) -> list[Any] | None:
    """The arguments, or lists of them, with their ties settled. None if there is none."""
    found = [
        (_settled_all(expr, value, known) or value)
        if isinstance(value, list)
        else settled(expr, value, known)
        for expr, value in zip(exprs, values, strict=False)
    ]
    return None if all(new is old for new, old in zip(found, values, strict=True)) else found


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
