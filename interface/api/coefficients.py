"""What is the closed form for my hull?"""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from typing import TypeGuard

import sympy as sp

from wakeproof.api import table_coefficients
from wakeproof.api.body.coefficients import body_kochin
from wakeproof.api.formulas import require_terms
from wakeproof.api.hulls import Hull, cautions, read_shape
from wakeproof.api.quantities import Number, Numbers, is_infinite, positive
from wakeproof.api.start.motion import read_law
from wakeproof.api.start.problem import MAX_TERMS as MAX_OSCILLATION_TERMS
from wakeproof.defaults import DENSITY, GRAVITY
from wakeproof.derivations import kochin
from wakeproof.derivations import start as transient
from wakeproof.derivations.errors import InputError, Refusal, TheoryWarning
from wakeproof.derivations.export import export_formulas, to_latex
from wakeproof.derivations.hulls import Surface

MAX_TERMS = 30


@dataclass(frozen=True)
class Formulas(Mapping[str, sp.Expr]):
    """Closed forms by name."""

    formulas: dict[str, sp.Expr]

    def __getitem__(self, name: str) -> sp.Expr:
        return self.formulas[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.formulas)

    def __len__(self) -> int:
        return len(self.formulas)

    def export(self, format: str) -> str:
        if format == "latex":
            return "\n".join(f"{to_latex(sp.Symbol(name))} = {to_latex(expr)}" for name, expr in self.items())
        if format != "c":
            return str(self) if format == "sympy" else export_formulas(self.formulas, format)
        # C prints a whole double, so it gets the one that reads as the same decimal, and gains no digits.
        floats = {x: sp.Float(str(x), 17) for expr in self.values() for x in expr.atoms(sp.Float)}
        return export_formulas({name: expr.xreplace(floats) for name, expr in self.items()}, format)

    def __str__(self) -> str:
        return "\n".join(f"{name} = {expr}" for name, expr in self.items())

    def _repr_latex_(self) -> str:
        return "\n".join(f"$${line}$$" for line in self.export("latex").splitlines())


def closed_form_hull(
    shape: str | sp.Expr, length: Number | None, beam: Number | None, draught: Number | None
) -> tuple[Surface, list[sp.Expr]]:
    """The hull's exact surface, and its length, beam and draught: symbols, unless they are given."""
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
    read = read_shape(shape, bottomless)
    for caution in cautions(read):
        warnings.warn(caution, TheoryWarning, stacklevel=3)
    if read.formula.surface is None:
        raise Refusal(
            "this hull has no closed form here, which needs polynomials, sines, cosines and exponentials of u and w, "
            "in pieces that meet on stations and waterlines; the solvers still take it, by a polynomial fit"
        )
    return read.formula.surface, dimensions


def _is_table(
    shape: object, dimensions: Sequence[Number | None], *for_tables: Numbers | None
) -> TypeGuard[Hull]:
    if isinstance(shape, Hull) and shape.offsets is None:
        raise InputError("for a closed form give the hull's formula, and any dimensions, in place of a Hull")
    if isinstance(shape, Hull) and any(given is not None for given in dimensions):
        raise InputError("a table of offsets has its own length, beam and draught")
    if not isinstance(shape, Hull) and any(given is not None for given in for_tables):
        raise InputError(
            "only a table of offsets takes a speed or a ramp; in a closed form they stay symbols"
        )
    return isinstance(shape, Hull)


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
    """P, Q and H = P + iQ in kx and k, and the first `terms` orders of H for small arguments.

    For a `sphere` or a `spheroid` it is Maruo's H, at the depth f and the speed c, and the series is in kx.
    For a `Hull` from a table they are numbers, and P, Q and H are at kx = k = g/c² for each `froude` or `speed`.
    """
    if _is_table(shape, (length, beam, draught), froude, speed) and not (sphere or spheroid or sources_only):
        require_terms(terms, MAX_TERMS)
        speeds = table_coefficients.cases(shape, froude, speed, g, DENSITY)
        return Formulas(table_coefficients.kochin_numbers(shape, terms, speeds))
    require_terms(terms, MAX_TERMS)
    if sphere is not None or spheroid is not None:
        if any(given is not None for given in (shape, length, beam, draught)):
            raise InputError("a sphere or a spheroid takes no hull, length, beam or draught")
        return Formulas(body_kochin(sphere, spheroid, sources_only, terms))
    if shape is None or sources_only:
        raise InputError("give a hull, a sphere or a spheroid; only the last two can be sources only")
    surface, dimensions = closed_form_hull(shape, length, beam, draught)
    real, imag = kochin.kochin_parts(surface, *dimensions)
    return Formulas(
        {
            "P": real,
            "Q": imag,
            "H": real + sp.I * imag,
            "H_series": kochin.kochin_series(surface, terms, *dimensions),
        }
    )


def _of_any_hull(nu: sp.Expr) -> Callable[[transient.Orders], sp.Expr]:
    """The derivatives of P² + Q² in kx/ν and k/ν, by Leibniz's rule."""

    def squared(orders: transient.Orders) -> sp.Expr:
        i, j = orders
        products = (
            sp.binomial(i, m)
            * sp.binomial(j, n)
            * sp.Mul(*sp.symbols(f"{name}_{m}_{n} {name}_{i - m}_{j - n}", real=True))
            for name, m, n in product("PQ", range(i + 1), range(j + 1))
        )
        return nu ** (i + j) * sp.Add(*products)

    return squared


def _of_hull(
    surface: Surface, dimensions: list[sp.Expr], nu: sp.Expr
) -> Callable[[transient.Orders], sp.Expr]:
    """|H|² is a sum of functions of kx times functions of k, and each is differentiated alone."""
    products: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for part in kochin.kochin_parts(surface, *dimensions):
        for first, second in product(sp.Add.make_args(part), repeat=2):
            along, down = (first * second).as_independent(kochin.k, as_Add=False)
            products[down] += along

    @cache
    def derivative(expr: sp.Expr, variable: sp.Symbol, order: int) -> sp.Expr:
        return (
            transient.by_waves(derivative(expr, variable, order - 1).diff(variable), variable)
            if order
            else expr
        )

    @cache
    def at_point(expr: sp.Expr, variable: sp.Symbol, order: int) -> sp.Expr:
        return sp.factor_terms(nu**order * derivative(expr, variable, order).xreplace({variable: nu / 4}))

    return lambda orders: sp.Add(
        *[
            at_point(along, kochin.kx, orders[0]) * at_point(down, kochin.k, orders[1])
            for down, along in products.items()
        ]
    )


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
    """sin_n and cos_n in R ~ R∞ + Σ (sin_n sin θ + cos_n cos θ)/(t - t_0)^n, where θ = g (t - t_0)/4c.

    Without a shape they are in the symbols P_i_j and Q_i_j: derivatives, i times in kx and j times in k, at
    kx = k = g/4c². Without a law the start is impulsive.
    For a `Hull` from a table they are numbers, at each `froude` or `speed`; t_0 is `ramp`, or stays a symbol.
    """
    require_terms(terms, MAX_OSCILLATION_TERMS)
    # The hull's derivatives go in last, when what multiplies each has been tidied.
    stand_ins = {sp.Dummy(real=True): orders for orders in transient.derivative_orders(terms)}
    if _is_table(shape, (length, beam, draught), froude, speed, ramp):
        speeds = table_coefficients.cases(shape, froude, speed, g, rho)
        general = _oscillation("s" if law is None and ramp is not None else law, terms, stand_ins, {})
        return Formulas(dict(table_coefficients.oscillation_numbers(general, stand_ins, speeds, ramp)))
    nu = transient.g / transient.c**2
    squared = (
        _of_any_hull(nu) if shape is None else _of_hull(*closed_form_hull(shape, length, beam, draught), nu)
    )
    values = {stand_in: squared(orders) for stand_in, orders in stand_ins.items()}
    return Formulas(_oscillation(law, terms, stand_ins, values))


def _oscillation(
    law: str | sp.Expr | None,
    terms: int,
    stand_ins: Mapping[sp.Symbol, transient.Orders],
    values: Mapping[sp.Symbol, sp.Expr],
) -> dict[str, sp.Expr]:
    g, c, nu = transient.g, transient.c, transient.g / transient.c**2
    start = (
        None
        if law is None
        else cache(partial(transient.start_derivative, read_law(law), g * transient.t0 / c))
    )

    def filled(part: sp.Expr) -> sp.Expr:
        split = (term.as_independent(*stand_ins, as_Add=False) for term in sp.Add.make_args(part))
        return sp.Add(
            *[transient.by_waves(factor, transient.t0) * hull.xreplace(values) for factor, hull in split]
        )

    by_orders = {orders: stand_in for stand_in, orders in stand_ins.items()}
    pairs = enumerate(transient.oscillation_terms(terms, by_orders.__getitem__, start), 1)
    scale = transient.rho * g * nu / sp.pi
    return {
        f"{name}_{n}": scale * (c / g) ** n * filled(part)
        for n, pair in pairs
        for name, part in zip(("sin", "cos"), pair, strict=True)
    }
