"""What is the closed form for my hull?"""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TypeGuard

import sympy as sp

from wakeproof.api.exporting import export_formulas
from wakeproof.derivations.errors import InputError, Refusal, TheoryWarning
from wakeproof.derivations.export.latex import as_typed, name_latex, to_latex
from wakeproof.derivations.formulas.arguments import require_terms
from wakeproof.derivations.formulas.short_form import ShortForm, shortened
from wakeproof.derivations.formulas.size_limits import digits, require_digits
from wakeproof.derivations.theory import kochin, start
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.oscillation import MAX_TERMS, oscillation_formulas, oscillation_of_hull
from wakeproof.derivations.theory.short_forms import short_kochin, short_numbers, short_oscillation
from wakeproof.numeric.hull.hull import Hull, Shape, cautions, read_shape
from wakeproof.numeric.quantities import Number, Numbers, is_infinite, positive
from wakeproof.showing.notebook.html import column
from wakeproof.verification.problems import table_coefficients
from wakeproof.verification.problems.body.coefficients import body_kochin
from wakeproof.verification.problems.start.motion import read_law

MAX_SERIES_TERMS = 30


def _require_printable(formulas: Iterable[sp.Expr]) -> None:
    # Python would refuse to print it.
    for number in (number for expr in formulas for number in expr.atoms(sp.Rational)):
        require_digits(digits(number), "closed form has a number that")


@dataclass(eq=False)
class OnDemand(Mapping[str, sp.Expr]):
    """Long forms, which may take minutes, and which printing does not need."""

    names: list[str]
    derive: Callable[[], dict[str, sp.Expr]]

    @cached_property
    def _found(self) -> dict[str, sp.Expr]:
        found = self.derive()
        _require_printable(found.values())
        return found

    def __getitem__(self, name: str) -> sp.Expr:
        return self._found[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return repr(self._found)


@dataclass(frozen=True)
class Formulas(Mapping[str, sp.Expr]):
    """Closed forms by name, each in the problem's own symbols. They print in groups and named parts."""

    formulas: Mapping[str, sp.Expr]
    _short: ShortForm | None = field(default=None, repr=False, compare=False)  # where the theory has its own

    def __post_init__(self) -> None:
        if self._short is not None:
            _require_printable([*self._short.expressions, *self._short.names.values()])
        if not isinstance(self.formulas, OnDemand):
            _require_printable(self.values())

    @cached_property
    def short(self) -> ShortForm:
        """What is printed: `expressions` in the same order, and the `names` that they use."""
        return self._short or shortened(self.values(), taken=self)

    def __getitem__(self, name: str) -> sp.Expr:
        return self.formulas[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.formulas)

    def __len__(self) -> int:
        return len(self.formulas)

    def export(self, format: str) -> str:
        if format == "latex":
            return "\n".join(self._equations(lambda name: to_latex(sp.Symbol(name))))
        if format == "sympy":
            return "\n".join(f"{name} = {expr}" for name, expr in self.items())
        if format != "c":
            return export_formulas(dict(self), format)
        # C prints a whole double, so it gets the one that reads as the same decimal, and gains no digits.
        floats = {x: sp.Float(str(x), 17) for expr in self.values() for x in expr.atoms(sp.Float)}
        return export_formulas({name: expr.xreplace(floats) for name, expr in self.items()}, format)

    def __str__(self) -> str:
        results = [f"{name} = {expr}" for name, expr in zip(self, self.short.expressions, strict=True)]
        names = [f"  {line}" for line in self.short.lines()]
        return "\n".join([*results, "where", *names] if names else results)

    def _equations(self, spell: Callable[[str], str] = name_latex, typed: bool = True) -> list[str]:
        # SymPy would run two subscripts together.
        double = {n: re.fullmatch(r"([A-Z])(\d+)_(\d+)", n.name) for n in self.short.names}
        spelt = {name: match.expand(r"\1_{\2,\3}") for name, match in double.items() if match}

        def latex(expr: sp.Expr) -> str:
            text = to_latex(expr, {kochin.kx: "k_{x}", **spelt})
            return as_typed(text) if typed and self.short.names else text

        results = [f"{spell(n)} = {latex(x)}" for n, x in zip(self, self.short.expressions, strict=True)]
        names = [f"{latex(name)} = {latex(expr)}" for name, expr in self.short.names.items()]
        return results + [r"\text{where } " * (n == 0) + line for n, line in enumerate(names)]

    def _repr_latex_(self) -> str:
        return "\n".join(f"$${line}$$" for line in self._equations())

    def _repr_html_(self) -> str:
        from wakeproof.showing.mathml import typeset

        return column(map(typeset, self._equations(typed=False)))


def closed_form_hull(
    shape: Hull | str | sp.Expr, length: Number | None, beam: Number | None, draught: Number | None
) -> tuple[Surface, list[sp.Expr]]:
    """The hull's exact surface, and its length, beam and draught: symbols, unless they are given."""
    if isinstance(shape, Hull):
        length, beam, draught = shape.length, shape.beam, shape.draught or "inf"
    given = {
        "the length": (length, kochin.L),
        "the beam": (beam, kochin.B),
        "the draught": (draught, kochin.T),
    }
    bottomless = is_infinite(draught)
    dimensions = [
        symbol
        if value is None
        else sp.oo
        if bottomless and symbol is kochin.T
        else sp.Rational(positive(value, what))
        for what, (value, symbol) in given.items()
    ]
    if isinstance(shape, Hull):
        read = shape.shape
        assert isinstance(read, Shape)
    else:
        read = read_shape(shape, bottomless)
        for caution in cautions(read):
            warnings.warn(caution, TheoryWarning, stacklevel=3)
    if read.formula.surface is None:
        raise Refusal(
            "this hull has no closed form here, which needs polynomials, sines, cosines and exponentials of u and w, "
            "in pieces that meet on stations and waterlines; the solvers still take it, by a polynomial fit"
        )
    return read.formula.surface, dimensions


def is_table(
    shape: object, dimensions: Sequence[Number | None], *for_tables: Numbers | None
) -> TypeGuard[Hull]:
    table = isinstance(shape, Hull) and shape.offsets is not None
    if isinstance(shape, Hull) and any(given is not None for given in dimensions):
        raise InputError(
            f"{'a table of offsets' if table else 'a Hull'} has its own length, beam and draught"
        )
    if not table and any(given is not None for given in for_tables):
        raise InputError(
            "only a table of offsets takes a speed or a ramp; in a closed form they stay symbols"
        )
    return table


def kochin_coefficients(
    shape: Hull | str | sp.Expr | None = None,
    length: Number | None = None,
    beam: Number | None = None,
    draught: Number | None = None,
    terms: int = 3,
    *,
    sphere: Number | None = None,
    spheroid: str | Sequence[Number] | None = None,
    sources_only: bool = False,
    froude: Numbers | None = None,
    speed: Numbers | None = None,
    g: Number = GRAVITY,
) -> Formulas:
    """Give the Kochin function of a hull or a submerged body in closed form.

    For a `Hull` from a table the results are numbers, and P, Q and H are at kx = k = g/c². For a sphere or a
    spheroid it is Maruo's H, at the depth f and the speed c; a semi-axis may be the name of a symbol.

    Args:
        shape: A `Hull`, which brings its dimensions; or "wigley", "strut" or a formula in u and w.
        length: In m. Without it, the symbol L stays.
        beam: In m. Without it, the symbol B stays.
        draught: In m, or "inf". Without it, the symbol T stays.
        terms: How many orders the series has.
        sphere: A sphere's radius, in m.
        spheroid: The semi-axes of a prolate spheroid, along and across, in m.
        sources_only: Leave out the doublets, as Maruo's approximation does.
        froude: Only for a table: the Froude numbers, as a list.
        speed: Only for a table: the speeds in m/s, in place of `froude`.
        g: The acceleration of gravity, in m/s².

    Returns:
        `Formulas` for P, Q and H = P + iQ in the wave numbers kx and k, and `H_series` for small ones. A
        hull's are in m².

    Example:
        >>> import wakeproof
        >>> wakeproof.kochin_coefficients("wigley")["P"]
        0
    """
    require_terms(terms, MAX_SERIES_TERMS)
    if is_table(shape, (length, beam, draught), froude, speed) and not (sphere or spheroid or sources_only):
        speeds = table_coefficients.cases(shape, froude, speed, g, DENSITY)
        numbers = table_coefficients.kochin_numbers(shape, terms, speeds)
        return Formulas(numbers, ShortForm(tuple(numbers.values())))  # a series is read term by term
    if sphere is not None or spheroid is not None:
        if any(given is not None for given in (shape, length, beam, draught)):
            raise InputError("a sphere or a spheroid takes no hull, length, beam or draught")
        return Formulas(body_kochin(sphere, spheroid, sources_only, terms))
    if shape is None or sources_only:
        raise InputError("give a hull, a sphere or a spheroid; only the last two can be sources only")
    surface, dimensions = closed_form_hull(shape, length, beam, draught)
    real, imag = kochin.kochin_parts(surface, *dimensions)
    series = kochin.kochin_series(surface, terms, *dimensions)
    formulas = {"P": real, "Q": imag, "H": real + sp.I * imag, "H_series": series}
    _require_printable(formulas.values())
    return Formulas(formulas, short_kochin((real, imag), series, dimensions))


def oscillation_coefficients(
    shape: Hull | str | sp.Expr | None = None,
    length: Number | None = None,
    beam: Number | None = None,
    draught: Number | None = None,
    law: str | sp.Expr | None = None,
    terms: int = 2,
    *,
    froude: Numbers | None = None,
    speed: Numbers | None = None,
    ramp: Number | None = None,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
) -> Formulas:
    """Give the oscillation that a start leaves in the wave resistance, in closed form.

    Without a shape it is in the symbols P_i_j and Q_i_j: derivatives, i times in kx and j times in k, at kx =
    k = g/4c². For a `Hull` from a table the results are numbers.

    Args:
        shape: A `Hull`, which brings its dimensions; or "wigley", "strut" or a formula in u and w.
        length: In m. Without it, the symbol L stays.
        beam: In m. Without it, the symbol B stays.
        draught: In m, or "inf". Without it, the symbol T stays.
        law: The speed over the final speed, as a formula in s = t/t_0. Without it the start is impulsive.
        terms: How many powers of 1/(t - t_0) to give.
        froude: Only for a table: the Froude numbers, as a list.
        speed: Only for a table: the speeds in m/s, in place of `froude`.
        ramp: Only for a table: t_0, in s. Without it the symbol stays.
        g: The acceleration of gravity, in m/s².
        rho: The water's density, in kg/m³.

    Returns:
        `Formulas` for sin_n and cos_n, in N sⁿ, in R ~ R∞ + Σ (sin_n sin θ + cos_n cos θ)/(t - t_0)^n, where
        θ = g (t - t_0)/4c.

    Example:
        >>> import wakeproof
        >>> list(wakeproof.oscillation_coefficients(terms=1))
        ['sin_1', 'cos_1']
    """
    require_terms(terms, MAX_TERMS)
    law = None if law is None else read_law(law)
    # The hull's derivatives go in last, when what multiplies each has been tidied.
    stand_ins = {sp.Dummy(real=True): orders for orders in start.derivative_orders(terms)}
    if is_table(shape, (length, beam, draught), froude, speed, ramp):
        speeds = table_coefficients.cases(shape, froude, speed, g, rho)
        general = oscillation_formulas(
            read_law("s") if law is None and ramp is not None else law, terms, stand_ins, {}
        )
        numbers = dict(table_coefficients.oscillation_numbers(general, stand_ins, speeds, ramp))
        rates = {key: sp.sqrt(sp.Rational(case.g * case.wavenumber(0))) for key, case in speeds.items()}
        return Formulas(numbers, short_numbers(numbers, rates))
    hull = None if shape is None else closed_form_hull(shape, length, beam, draught)
    names = [f"{wave}_{n}" for n in range(1, terms + 1) for wave in ("sin", "cos")]
    long = OnDemand(names, partial(oscillation_of_hull, hull, law, terms, stand_ins))
    return Formulas(long, short_oscillation(hull, law, terms))
