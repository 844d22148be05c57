"""The ways in which other equations may have been put into a step."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.formulas.fields import with_fields
from wakeproof.derivations.formulas.held import held, released, substituted, transformed
from wakeproof.derivations.formulas.latex.calculus import ANTIDERIVATIVE
from wakeproof.derivations.manuscripts.passage import Passage

OPERATORS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, sp.Subs)
Pair = tuple[sp.Expr, sp.Expr]
_REMEMBERED = 4096  # routes share most of their formulas
_ROUNDS = 4  # of definitions inside definitions
_DIFFERENTIATED = 3  # so many nearby equations may have been differentiated
_MOST_OPERATIONS = 80  # in an equation that is rearranged


@lru_cache(_REMEMBERED)
def names_of(expr: sp.Expr) -> set[str]:
    return {part.name for part in expr.free_symbols | expr.atoms(AppliedUndef)}


def is_name(side: sp.Expr) -> bool:
    """As x or f(x, y) is."""
    is_call = (
        isinstance(side, AppliedUndef)
        and len(set(side.args)) == len(side.args)
        and side.name != ANTIDERIVATIVE
    )
    return side.is_Symbol or (is_call and all(argument.is_Symbol for argument in side.args))


@lru_cache(_REMEMBERED)
def bound_in(expr: sp.Expr) -> set[sp.Symbol]:
    found = {limit[0] for part in expr.atoms(sp.Integral, sp.Sum, sp.Product) for limit in part.limits}
    found |= {x for part in expr.atoms(sp.Derivative) for x, _ in part.variable_count}
    found |= {x for part in expr.atoms(sp.Subs) for x in part.args[1]}
    found |= {call.args[1] for call in expr.atoms(AppliedUndef) if call.name == ANTIDERIVATIVE}
    return found | {part.args[1] for part in expr.atoms(sp.Limit)}


@dataclass(eq=False)
class Equation:
    left: sp.Expr
    right: sp.Expr
    passage: Passage
    line: int
    chain: int
    is_unique: bool = False  # no other chain in the document defines its name
    is_differentiated: bool = False  # the document has the equation of which this is a derivative

    @cached_property
    def defined(self) -> Pair | None:
        for name, value in ((self.left, self.right), (self.right, self.left)):
            if is_name(name) and name.name not in names_of(value):
                return name, value
            if (
                name is self.left
                and name.is_Pow
                and name.base.is_Symbol
                and name.exp == 2
                and not value.has(name.base)
            ):
                return name.base, held(sp.Pow(value, sp.S.Half, evaluate=False))
        return None

    @property
    def name(self) -> str:
        return self.defined[0].name if self.defined else ""

    @property
    def value(self) -> sp.Expr:
        return self.defined[1] if self.defined else self.right

    @cached_property
    def names(self) -> set[str]:
        return names_of(self.left) | names_of(self.right)


class Rule(NamedTuple):
    old: sp.Expr
    new: sp.Expr
    source: Equation
    is_rearranged: bool = False

    def applied(self, side: sp.Expr) -> sp.Expr:
        if not self.is_rearranged and self.old.name not in names_of(side):
            return side
        if self.is_rearranged or self.old.is_Symbol:
            return side if self.old in bound_in(side) else substituted(side, {self.old: self.new})
        # Its own dummy variables must not capture those of a call.
        own = {x: sp.Symbol(f"{x}_in") for x in bound_in(self.new) - self.new.free_symbols}
        new = substituted(self.new, own)

        def called(part: sp.Basic) -> sp.Basic:
            if part.is_Symbol and part.name == self.old.name and part not in bound_in(side):
                return new
            if part.func != self.old.func or len(part.args) != len(self.old.args):
                return part
            given = {x: value for x, value in zip(self.old.args, part.args, strict=True) if x != value}
            return (
                sp.Subs(new, list(given), list(given.values()))
                if given.keys() & bound_in(new)
                else substituted(new, given)
            )

        return transformed(side, called)


Route = tuple[Rule, ...]
_applied = lru_cache(_REMEMBERED)(Rule.applied)


def followed(pair: Sequence[sp.Expr], route: Route, fields: frozenset[str] = frozenset()) -> Pair:
    """The two sides as they are compared."""
    left, right = with_fields(_put_in(pair, route), fields)
    if ANTIDERIVATIVE not in names_of(left) | names_of(right):
        return left, right
    variables = {call.args[1] for side in (left, right) for call in side.atoms(sp.Function(ANTIDERIVATIVE))}
    if len(variables) == 1:
        return _differentiated(left, *variables), _differentiated(right, *variables)
    return left, right


def _put_in(pair: Sequence[sp.Expr], route: Route) -> list[sp.Expr]:
    for rule in route:
        pair = [_applied(rule, side) for side in pair]
    return list(pair)


def _differentiated(side: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """An integral with no limits is known only up to a constant, so the sides' derivatives are compared."""
    terms = []
    for term in sp.Add.make_args(side):
        calls, rest = sp.sift(
            sp.Mul.make_args(term), lambda f: getattr(f, "name", "") == ANTIDERIVATIVE, binary=True
        )
        is_linear = len(calls) == 1 and not any(factor.has(x) for factor in rest)
        terms.append(
            substituted(term, {calls[0]: calls[0].args[0]})
            if is_linear
            else sp.Derivative(term, x, evaluate=False)
        )
    return held(sp.Add(*terms, evaluate=False))


def routes(pair: Pair, definitions: Sequence[Equation], nearby: Sequence[Equation]) -> Iterator[Route]:
    """The simplest first."""
    rules = [Rule(*equation.defined, equation) for equation in definitions if equation.defined]
    latest = {rule.old.name: rule for rule in reversed(rules)}

    def extended(route: Route, everything: bool) -> Iterator[Route]:
        yield route
        for _ in range(_ROUNDS):
            sides = _put_in(pair, route)
            left, right = map(names_of, sides)
            calls = {part.name for side in sides for part in side.atoms(AppliedUndef)}
            calls |= {
                name for side in sides for part in side.atoms(sp.Derivative) for name in names_of(part.expr)
            }
            wanted = (left | right if everything else left ^ right | calls) - {
                rule.source.name for rule in route
            }
            more = tuple(latest[name] for name in sorted(wanted & latest.keys()))
            if not more:
                return
            route += more
            yield route

    yield from extended((), everything=False)
    present = names_of(pair[0]) | names_of(pair[1])
    for rule in (rule for rule in rules if rule.old.name in present):
        yield from extended((rule,), everything=False)
    yield from extended((), everything=True)
    for equation in [*nearby, *[own for each in nearby[:_DIFFERENTIATED] for own in _slopes(each, pair)]]:
        for rule in _rearranged(equation, pair):
            yield from extended((rule,), everything=False)
            for own in (
                own
                for own in latest.values()
                if own.source is not equation and own.old.name in equation.names
            ):
                yield (rule, own)


def _slopes(equation: Equation, pair: Pair) -> Iterator[Equation]:
    """The equation differentiated, where that makes one of the step's own derivatives."""
    own = {part for side in pair for part in side.atoms(sp.Derivative) if is_name(part.expr)}
    sides = equation.left, equation.right
    if not own or any(side.has(sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Subs) for side in sides):
        return
    earlier = {part for side in sides for part in side.atoms(sp.Derivative)}
    variables = sorted({x for part in own | earlier for x, _ in part.variable_count}, key=str)
    symbols = {part.expr for part in own | earlier if part.expr.is_Symbol} - set(variables)
    fields = {symbol: sp.Function(symbol.name)(*variables) for symbol in symbols}
    written = {released(substituted(part, fields)).doit(): part for part in earlier | own}
    written |= {field: symbol for symbol, field in fields.items()}
    for x in variables:
        left, right = (released(substituted(side, fields)).doit().diff(x) for side in sides)
        made = (left - right).atoms(sp.Derivative)
        if made <= written.keys() and {written[part] for part in made} - earlier:
            left, right = (substituted(held(side), written) for side in (left, right))
            yield replace(equation, left=left, right=right, is_differentiated=True)


def _rearranged(equation: Equation, pair: Pair) -> Iterator[Rule]:
    """The equation solved for something that the step has and in which it is linear."""
    if sp.count_ops(equation.left) + sp.count_ops(equation.right) > _MOST_OPERATIONS:
        return
    kinds = (*OPERATORS, AppliedUndef, sp.Symbol)
    own = [
        part
        for kind in kinds
        for side in (equation.left, equation.right)
        for part in sorted(side.atoms(kind), key=str)
    ]
    unknown, count = sp.Dummy(), 0
    for part in dict.fromkeys(own):
        is_inside = any(outer.has(part) and outer != part for outer in own if not outer.is_Symbol)
        is_dummy = (
            any(part in bound_in(side) for side in (equation.left, equation.right)) or str(part) in "+-"
        )
        if is_inside or is_dummy or not any(side.has(part) for side in pair):
            continue
        inert = {outer: sp.Dummy() for outer in own if not outer.is_Symbol} | {part: unknown}
        gap = released(substituted(equation.left, inert)) - released(substituted(equation.right, inert))
        top = sp.numer(sp.together(gap))
        slope = top.diff(unknown)
        if slope != 0 and not slope.has(unknown):
            value = held(-top.subs(unknown, 0) / slope)
            yield Rule(
                part, substituted(value, {dummy: outer for outer, dummy in inert.items()}), equation, True
            )
            if (count := count + 1) == 2:
                return
