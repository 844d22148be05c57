"""What a paper asserts. A claim is data: it holds no verdict, and `verification` judges it on every run."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import sympy as sp

from wakeproof.derivations.claims.arguments import Derivation, Sign
from wakeproof.derivations.claims.figure import Figure
from wakeproof.derivations.claims.limits import Limits, NotCarried, signs_in
from wakeproof.derivations.display import Displayed
from wakeproof.derivations.formulas.domain import Domain

Text = Literal["legible", "reconstructed", "lost"]
Source = Literal["printed", "scan", "prose", "ours"]
_PROVENANCE = {
    "scan": "As the scan has it, which may be damaged",
    "prose": "Our statement of the author's words",
    "ours": "Our own formula, not the author's",
}


@dataclass(frozen=True)
class Quantity:
    """A symbol or an arbitrary function, as the paper uses it."""

    symbol: sp.Basic
    meaning: str
    dimension: sp.Expr
    domain: Domain = field(default_factory=Domain)
    trials: tuple[sp.Lambda, ...] = ()  # for a function: the cases on which a claim about it is sampled
    latex: str = ""


@dataclass(frozen=True, kw_only=True)
class Claim(Displayed):
    label: str
    about: str
    printed: sp.Expr
    name: sp.Expr | None = None  # the left-hand side, as the paper writes it
    uses: tuple[str, ...] = ()
    text: Text = "legible"
    source: Source = "printed"
    note: str = ""
    domain: Domain = field(default_factory=Domain)
    given: Mapping[sp.Expr, sp.Expr] = field(default_factory=dict)
    under: tuple[Sign, ...] = ()
    limits: Limits | None = field(default=None, repr=False)  # those of the derived side
    namesakes: tuple["Claim", ...] = field(default=(), repr=False)  # what it rests on that has the same name
    correction: sp.Expr | None = None
    quantities: Mapping[sp.Basic, Quantity] = field(default_factory=dict, repr=False)
    plot: "Plot | None" = None
    effort: float = 1

    def unfold(self, expr: sp.Expr) -> sp.Expr:
        """Write out the abbreviations in `given`, which may use one another."""
        for _ in self.given:
            expr = expr.xreplace(self.given)
        return expr

    def enclose(self, expr: sp.Expr) -> sp.Expr:
        """Put back the integrals and limits that both sides stand under, innermost first."""
        return enclosed(expr, self.under, self.unfold)

    @property
    def whole(self) -> sp.Expr:
        return self.enclose(self.printed)

    @property
    def signs(self) -> list[Sign]:
        """Every integral and limit that it has, shared or on one side."""
        sides = [self.printed, getattr(self, "derived", None)]
        inner = (sign for side in sides if isinstance(side, sp.Basic) for sign in signs_in(side))
        return list(dict.fromkeys([*self.under, *inner]))

    def carried_signs(self) -> tuple[Sign, ...]:
        """The signs of `under`, with the limits that the derived side has."""
        if self.limits is None:
            return self.under
        ranges = self.limits.ranges()
        for variable in (sign[0] for sign in self.under if sign[0] not in ranges):
            raise NotCarried(f"the earlier steps give none for {variable}")
        return tuple((sign[0], *ranges[sign[0]]) for sign in self.under)

    @property
    def corrected(self) -> "Claim":
        """With its correction in place of the printed side, under the limits of the derived side."""
        if self.correction is None:
            return self
        try:
            return replace(self, printed=self.correction, under=self.carried_signs())
        except NotCarried:
            return replace(self, printed=self.correction)

    @property
    def provenance(self) -> str:
        """Whose formula the printed side is, in words for a heading."""
        if self.source != "printed":
            return _PROVENANCE[self.source]
        if self.text != "legible":
            return "Our reconstruction of a damaged scan"
        meanings = (self.quantities[s].meaning for s in self.printed.free_symbols if s in self.quantities)
        return "Restated in our notation" if any(m.startswith("ours") for m in meanings) else "As transcribed"


def enclosed(
    expr: sp.Expr, signs: Iterable[Sign], unfold: Callable[[sp.Expr], sp.Expr] = sp.sympify
) -> sp.Expr:
    for variable, *ends in signs:
        factors = sp.sift(sp.Mul.make_args(expr), lambda f, x=variable: x in unfold(f).free_symbols)
        inside = sp.Mul(*factors[True])
        sign = sp.Integral(inside, (variable, *ends)) if len(ends) == 2 else sp.Limit(inside, variable, *ends)
        expr = sp.Mul(*factors[False], sign)
    return expr


@dataclass(frozen=True, kw_only=True)
class Definition(Claim):
    """Names something, or takes it from elsewhere. Only its dimensions can be wrong."""


@dataclass(frozen=True, kw_only=True)
class Step(Claim):
    """A claim with a second side, computed from the equations before it."""

    derived: Derivation

    def derive(self) -> sp.Expr:
        is_formula = isinstance(self.derived, sp.Basic)
        return sp.sympify(self.derived if is_formula else self.derived(), strict=True)


@dataclass(frozen=True, kw_only=True)
class Identity(Step):
    """The two sides are equal over the whole domain."""


@dataclass(frozen=True, kw_only=True)
class Inequality(Step):
    relation: Literal["<", "<=", ">", ">="]


@dataclass(frozen=True, kw_only=True)
class Approximation(Step):
    """The error is of at least this order in the variable as it tends to 0, or in its inverse as it grows."""

    variable: sp.Symbol
    large: bool
    order: sp.Rational


@dataclass(frozen=True, kw_only=True)
class Convergence(Approximation):
    """An approximation whose order is measured at stated points, on a ladder of values of the variable."""

    at: tuple[Mapping[sp.Symbol, sp.Expr], ...]
    ladder: tuple[sp.Expr, ...]
    period: sp.Expr | None  # of the error, where it oscillates
    tolerance: float  # to which the sides are computed
    later: sp.Expr | None = None  # the first terms of the error, which could hide a small slip


@dataclass(frozen=True, kw_only=True)
class Agreement(Step):
    """The two sides are equal at stated points, to at least so many digits."""

    at: tuple[Mapping[sp.Symbol, sp.Expr], ...]
    digits: int


@dataclass(frozen=True, kw_only=True)
class Number(Step):
    """A quoted figure or a table's entry, good to its last printed place or to a stated share."""

    at: Mapping[sp.Symbol, sp.Expr]
    within: float | None = None
    rounded: Mapping[sp.Symbol, Figure] = field(default_factory=dict)  # inputs that are figures themselves


@dataclass(frozen=True)
class Plot:
    """Curves for the report, each a formula in one variable with the other symbols fixed by `at`."""

    variable: sp.Symbol
    start: float
    stop: float
    curves: Mapping[str, Derivation]
    at: Mapping[sp.Symbol, float | sp.Expr] = field(default_factory=dict)
    x_label: str = ""
    y_label: str = ""
    caption: str = ""
    points: int = 60
