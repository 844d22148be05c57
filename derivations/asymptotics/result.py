"""What an expansion consists of."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from wakeproof.derivations.display import Displayed
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export.latex import as_text, to_latex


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
        return sp.Add(
            *[scale * self.large ** -_least([p.order for p in own]) for scale, own in by_scale.items()]
        )

    def __call__(self, **values: Any) -> complex:
        """The value of the sum, as in `expansion(t=50, a=0.3)`."""
        symbols = {symbol.name: symbol for symbol in self.expression.free_symbols}
        if missing := symbols.keys() - values.keys():
            raise InputError(f"the expansion needs a value for {', '.join(sorted(missing))}")
        value = self.expression.subs(
            {s: sp.nsimplify(values[name], rational=True) for name, s in symbols.items()}
        )
        if not (value := value.evalf(20)).is_number or not value.is_finite:
            raise InputError(f"the expansion has no value there: it is {value}")
        return complex(value)

    def mapped(self, change: Callable[[Any], Any]) -> "Expansion":
        points = tuple(point.mapped(change) for point in self.points)
        where, assumes = tuple(map(change, self.where)), tuple(map(change, self.assumes))
        return Expansion(change(self.integral), change(self.large), points, where, assumes, self.notes)

    def __str__(self) -> str:
        return "\n".join(" " * indent + text for text, indent in summary_lines(self))

    def statement_latex(self) -> str:
        rest = "" if self.remainder == 0 else rf" + O\left({to_latex(self.remainder)}\right)"
        return rf"{to_latex(self.integral)} \sim {to_latex(self.expression)}{rest}"

    def conditions_latex(self) -> dict[str, list[str]]:
        named = {"where": self.where, "provided that": self.assumes}
        return {name: list(map(to_latex, conditions)) for name, conditions in named.items() if conditions}

    def _repr_latex_(self) -> str:
        conditions = [as_text(f"{name} ") + r",\ ".join(own) for name, own in self.conditions_latex().items()]
        lines = [self.statement_latex(), *conditions, *map(as_text, self.notes)]
        return "\n\n".join(rf"$\displaystyle {line}$" for line in lines)


def _least(orders: list[sp.Expr]) -> sp.Expr:
    return sp.Min(*[sp.re(order) for order in orders if order is not sp.oo]) if orders else sp.oo


def summary_lines(expansion: Expansion) -> Iterator[tuple[str, int]]:
    """Each line with its indent, so that a terminal can wrap it."""
    variables = tuple(getattr(expansion.integral, "variables", ["x"]))
    place = variables[0] if len(variables) == 1 else variables
    for point in expansion.points:
        condition = "" if str(point.condition) == "True" else f", present if {point.condition}"
        yield f"{place} = {point.location}: {point.kind}{condition}", 0
        yield from ((str(term), 4) for term in point.terms)
    if not expansion.points:
        yield "There is no critical point.", 0
    rest = "smaller than any power" if expansion.remainder == 0 else f"O({expansion.remainder})"
    for line in ("", f"Sum: {expansion.expression}", f"Remainder: {rest}", *caveats(expansion)):
        yield line, 0


def caveats(expansion: Expansion) -> list[str]:
    conditions = ", ".join(map(str, expansion.assumes))
    return [f"Provided that: {conditions}"] * bool(conditions) + list(expansion.notes)
