"""What an expansion consists of."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from markupsafe import Markup

from wakeproof.derivations.asymptotics.summary import summary_lines
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export.latex import as_text, to_latex
from wakeproof.derivations.notebook import paragraphs, record


@dataclass(frozen=True)
class CriticalPoint:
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

    def _repr_html_(self) -> str:
        from wakeproof.derivations.export.markup import formula

        terms = self.when_present(sp.Add(*self.terms))
        formulas = {"location": self.location, "terms": terms, "order of the rest": self.order}
        return record({"kind": self.kind} | {name: formula(expr) for name, expr in formulas.items()})


@dataclass(frozen=True)
class Expansion:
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

    def _statement(self) -> str:
        rest = "" if self.remainder == 0 else rf" + O\left({to_latex(self.remainder)}\right)"
        return rf"{to_latex(self.integral)} \sim {to_latex(self.expression)}{rest}"

    def _conditions(self) -> dict[str, list[str]]:
        named = {"where": self.where, "provided that": self.assumes}
        return {name: list(map(to_latex, conditions)) for name, conditions in named.items() if conditions}

    def _repr_latex_(self) -> str:
        conditions = [as_text(f"{name} ") + r",\ ".join(own) for name, own in self._conditions().items()]
        lines = [self._statement(), *conditions, *map(as_text, self.notes)]
        return "\n\n".join(rf"$\displaystyle {line}$" for line in lines)

    def _repr_html_(self) -> str:
        from wakeproof.derivations.export.mathml import typeset

        conditions = {name: Markup(", ").join(map(typeset, own)) for name, own in self._conditions().items()}
        return record({"expansion": typeset(self._statement())} | conditions) + paragraphs(self.notes)


def _least(orders: list[sp.Expr]) -> sp.Expr:
    return sp.Min(*[sp.re(order) for order in orders if order is not sp.oo]) if orders else sp.oo
