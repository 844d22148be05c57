"""What a paper asserts. A claim is data: it holds no verdict, and `verification` judges it on every run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, TypeAlias

import sympy as sp

from wakeproof.derivations.display import Displayed
from wakeproof.derivations.formulas.domain import Domain

Text = Literal["legible", "reconstructed", "lost"]
# A derivation that takes time is given as a function, and is run when the claim is judged.
Derivation: TypeAlias = sp.Expr | Callable[[], sp.Expr]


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
    note: str = ""
    domain: Domain = field(default_factory=Domain)
    given: Mapping[sp.Expr, sp.Expr] = field(default_factory=dict)
    under: tuple[tuple[sp.Expr, ...], ...] = ()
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
        for variable, *ends in self.under:
            factors = sp.sift(sp.Mul.make_args(expr), lambda f, x=variable: x in self.unfold(f).free_symbols)
            inside = sp.Mul(*factors[True])
            sign = (
                sp.Integral(inside, (variable, *ends))
                if len(ends) == 2
                else sp.Limit(inside, variable, *ends)
            )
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


class Figure(sp.Symbol):
    """A decimal as it is printed: 3.50 says more than 3.5, so the text is kept."""

    @property
    def value(self) -> sp.Rational:
        return sp.Rational(*Decimal(self.name).as_integer_ratio())

    @property
    def last_place(self) -> sp.Rational:
        return sp.Integer(10) ** Decimal(self.name).as_tuple().exponent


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
