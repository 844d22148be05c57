"""What an expansion consists of."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.asymptotics.names import LONGEST_UNNAMED, NamedRoot, needed, written_out
from wakeproof.derivations.display import Displayed
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export.latex import as_text, to_latex
from wakeproof.derivations.formulas.short_form import shortened

_DIGITS = (30, 60, 150, 400)
_LONGEST_SUM = 400  # characters: a longer one is not printed a second time


@dataclass(frozen=True)
class CriticalPoint(Displayed):
    location: sp.Basic
    kind: str
    terms: tuple[sp.Expr, ...] = ()  # largest first
    order: sp.Expr = sp.oo  # what is left out is O(scale * t^-order)
    neglected: sp.Expr = sp.S.Zero  # the first term left out, where one was found
    scale: sp.Expr = sp.S.One  # the exponential factor of Laplace's method
    condition: sp.Basic = sp.true  # under which the point contributes

    def when_present(self, expr: sp.Expr) -> sp.Expr:
        return (
            expr
            if self.condition is sp.true or expr == 0
            else sp.Piecewise((expr, self.condition), (0, True))
        )

    def logarithms(self, large: sp.Symbol) -> int:
        """The power of log t in what is left out."""
        model = self.neglected or sp.Add(*self.terms)
        powers = [power.exp for power in model.atoms(sp.Pow) if power.base == sp.log(large)]
        return int(max(powers, default=int(model.has(sp.log(large)))))

    def mapped(self, change: Callable[[Any], Any]) -> "CriticalPoint":
        fields = {
            name: change(getattr(self, name))
            for name in ("location", "order", "neglected", "scale", "condition")
        }
        return replace(self, terms=tuple(map(change, self.terms)), **fields)


@dataclass(frozen=True)
class Expansion(Displayed):
    integral: sp.Expr
    large: sp.Symbol
    points: tuple[CriticalPoint, ...]
    where: tuple[sp.Basic, ...] = ()  # the conditions that were given
    assumes: tuple[sp.Basic, ...] = ()  # further conditions that the result needs
    notes: tuple[str, ...] = ()
    roots: tuple[NamedRoot, ...] = ()  # the points in it that have no closed form
    parts: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()  # the names in it, where it is a short form
    in_names: "Expansion | None" = None  # the same, before its named parts were written out
    declared: sp.Expr | None = None  # the stationary point of an arbitrary phase

    @property
    def expression(self) -> sp.Expr:
        """The sum of all the terms."""
        return sp.Add(*[point.when_present(sp.Add(*point.terms)) for point in self.points])

    @property
    def order(self) -> sp.Expr:
        """The remainder is O(t^-order), times the exponential factor in Laplace's method."""
        return _least([point.order for point in self.points])

    @property
    def remainder(self) -> sp.Expr:
        """The size of the remainder, without its constant. Zero if it is below every power of 1/t."""
        by_scale = sp.sift(
            [point for point in self.points if point.order is not sp.oo], lambda point: point.scale
        )
        sizes = []
        for scale, own in by_scale.items():
            order = _least([point.order for point in own])
            logarithms = max(p.logarithms(self.large) for p in own if not (p.order - order).is_positive)
            sizes.append(scale * self.large**-order * sp.log(self.large) ** logarithms)
        return sp.Add(*sizes)

    def __call__(self, **values: Any) -> complex:
        """The value of the sum, as in `expansion(t=50, a=0.3)`. Points with no closed form are solved for."""
        named = self.in_names or self
        formulas = [named.expression, *[value for _, value in needed([named.expression], named.parts)]]
        used = set().union(*[formula.free_symbols for formula in formulas])
        roots = [root for root in self.roots if root.symbol in used]
        used = (
            used.union(*[root.gap.free_symbols for root in roots])
            - {r.symbol for r in roots}
            - dict(named.parts).keys()
        )
        if missing := {symbol.name for symbol in used} - values.keys():
            raise InputError(f"the expansion needs a value for {', '.join(sorted(missing))}")
        point = {symbol: sp.nsimplify(values[symbol.name], rational=True) for symbol in used}
        value = (
            named._settled_value(point, roots)
            if named.parts or roots
            else self.expression.subs(point).evalf(20)
        )
        if not value.is_number or not value.is_finite:
            raise InputError(f"the expansion has no value there: it is {value}")
        return complex(value)

    def _settled_value(self, point: dict[sp.Symbol, sp.Expr], roots: list[NamedRoot]) -> sp.Expr:
        """With more digits until two values agree, since the terms cancel where two points are about to meet."""
        conditions = self.expression.atoms(sp.core.relational.Relational)
        chosen = self.expression.xreplace(
            {c: c.subs(point) for c in conditions if c.free_symbols <= point.keys()}
        )
        before = value = sp.nan
        for digits in _DIGITS:
            known = {symbol: sp.N(number, digits) for symbol, number in point.items()}
            known |= {root.symbol: root.solved(point, digits) for root in roots}
            for symbol, part in needed([chosen], self.parts):
                known[symbol] = part.xreplace(known).evalf(digits)
            before, value = value, chosen.xreplace(known).evalf(digits)
            if (
                value.is_number
                and value.is_finite
                and before.is_finite
                and abs(value - before) <= 1e-17 * abs(value)
            ):
                return value
        return value if not (value.is_number and value.is_finite) else sp.nan

    def mapped(self, change: Callable[[Any], Any]) -> "Expansion":
        return Expansion(
            change(self.integral),
            change(self.large),
            tuple(point.mapped(change) for point in self.points),
            tuple(map(change, self.where)),
            tuple(map(change, self.assumes)),
            self.notes,
            tuple(root.mapped(change) for root in self.roots),
            tuple((symbol, change(value)) for symbol, value in self.parts),
            self.in_names and self.in_names.mapped(change),
            None if self.declared is None else change(self.declared),
        )

    def written_out(self, parts: tuple[tuple[sp.Symbol, sp.Expr], ...]) -> "Expansion":
        """In the integral's own symbols. The form with these names in it is kept, for showing and for evaluating."""
        if not parts:
            return self
        full = self.mapped(lambda expr: written_out(expr, parts))
        brief = {s: v for s, v in parts if sp.count_ops(v) <= LONGEST_UNNAMED and not v.has(AppliedUndef)}
        kept = tuple(
            (symbol, written_out(value, brief.items())) for symbol, value in parts if symbol not in brief
        )
        return replace(
            full, in_names=replace(self.mapped(lambda e: written_out(e, brief.items())), parts=kept)
        )

    def short_form(self) -> "Expansion":
        """As a person would print it, with its named `parts`."""
        named = self.in_names or self
        terms = [term for point in named.points for term in point.terms]
        places = [sp.Tuple(point.location, point.scale) for point in named.points]
        parts = needed([*terms, *places], named.parts)
        taken = [symbol.name for symbol in {*self.integral.atoms(sp.Symbol), *dict(named.parts)}]
        short = shortened(terms, keep=[self.large], taken=taken)
        rest = iter(short.expressions)
        points = tuple(replace(point, terms=tuple(islice(rest, len(point.terms)))) for point in named.points)
        return replace(self, points=points, parts=(*parts, *short.names.items()), in_names=None)

    def __str__(self) -> str:
        return "\n".join(" " * indent + text for text, indent in summary_lines(self))

    def statement_latex(self) -> str:
        short = self if self.parts else self.short_form()
        rest = "" if short.remainder == 0 else rf" + O\left({to_latex(short.remainder)}\right)"
        return rf"{to_latex(self.integral)} \sim {to_latex(short.expression)}{rest}"

    def definitions_latex(self) -> list[str]:
        short = self if self.parts else self.short_form()
        equations = [
            r",\ ".join(map(to_latex, [sp.Eq(r.gap, 0, evaluate=False), *r.bounds])) for r in self.roots
        ]
        return [*equations, *[f"{to_latex(symbol)} = {to_latex(value)}" for symbol, value in short.parts]]

    def conditions_latex(self) -> dict[str, list[str]]:
        named = {"where": self.where, "provided that": self.assumes}
        shown = {"with": self.definitions_latex()} | {
            name: list(map(to_latex, own)) for name, own in named.items()
        }
        return {name: own for name, own in shown.items() if own}

    def _repr_latex_(self) -> str:
        conditions = [as_text(f"{name} ") + r",\ ".join(own) for name, own in self.conditions_latex().items()]
        lines = [self.statement_latex(), *conditions, *map(as_text, self.notes)]
        return "\n\n".join(rf"$\displaystyle {line}$" for line in lines)


def _least(orders: list[sp.Expr]) -> sp.Expr:
    return sp.Min(*[sp.re(order) for order in orders if order is not sp.oo]) if orders else sp.oo


def summary_lines(expansion: Expansion) -> Iterator[tuple[str, int]]:
    """Each line with its indent, so that a terminal can wrap it."""
    expansion = expansion.short_form()
    variables = tuple(getattr(expansion.integral, "variables", ["x"]))
    place = variables[0] if len(variables) == 1 else variables
    for point in expansion.points:
        condition = "" if str(point.condition) == "True" else f", present if {point.condition}"
        yield f"{place} = {point.location}: {point.kind}{condition}", 0
        yield from _term_lines(point.terms)
    if not expansion.points:
        yield "There is no critical point.", 0
    rest = "smaller than any power" if expansion.remainder == 0 else f"O({expansion.remainder})"
    if expansion.parts:
        yield "where", 0
        yield from ((f"{symbol} = {value}", 4) for symbol, value in expansion.parts)
    total = str(expansion.expression)
    total = total if len(total) <= _LONGEST_SUM else "the terms above"
    for line in ("", f"Sum: {total}", f"Remainder: {rest}", *caveats(expansion)):
        yield line, 0


def _term_lines(terms: tuple[sp.Expr, ...]) -> Iterator[tuple[str, int]]:
    """What a uniform form becomes where its points meet is listed apart."""
    meetings = {term.args[0].cond if term.is_Piecewise and len(term.args) == 2 else None for term in terms}
    if len(meetings) != 1 or None in meetings:
        yield from ((str(term), 4) for term in terms)
        return
    yield from ((str(term.args[1].expr), 4) for term in terms if term.args[1].expr != 0)
    yield f"or, if {meetings.pop()}:", 2
    yield from ((str(term.args[0].expr), 4) for term in terms if term.args[0].expr != 0)


def caveats(expansion: Expansion) -> list[str]:
    conditions = ", ".join(map(str, expansion.assumes))
    equations = [f"{root}." for root in expansion.roots]
    return equations + [f"Provided that: {conditions}"] * bool(conditions) + list(expansion.notes)
