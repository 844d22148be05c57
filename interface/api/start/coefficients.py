"""The closed form of the oscillation that a start leaves behind."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import product

import sympy as sp

from wakeproof.api import table_coefficients
from wakeproof.api.coefficients import Formulas, closed_form_hull, is_table
from wakeproof.api.formulas import require_terms
from wakeproof.api.hulls import Hull
from wakeproof.api.quantities import Number, Numbers
from wakeproof.api.start.motion import read_law
from wakeproof.api.start.problem import MAX_TERMS
from wakeproof.defaults import DENSITY, GRAVITY
from wakeproof.derivations import kochin, start
from wakeproof.derivations.hulls import Surface
from wakeproof.derivations.sizes import working_on


def _of_any_hull(nu: sp.Expr) -> Callable[[start.Orders], sp.Expr]:
    """The derivatives of P² + Q² in kx/ν and k/ν, by Leibniz's rule."""

    def squared(orders: start.Orders) -> sp.Expr:
        i, j = orders
        products = (
            sp.binomial(i, m)
            * sp.binomial(j, n)
            * sp.Mul(*sp.symbols(f"{name}_{m}_{n} {name}_{i - m}_{j - n}", real=True))
            for name, m, n in product("PQ", range(i + 1), range(j + 1))
        )
        return nu ** (i + j) * sp.Add(*products)

    return squared


def _of_hull(surface: Surface, dimensions: list[sp.Expr], nu: sp.Expr) -> Callable[[start.Orders], sp.Expr]:
    """|H|² is a sum of functions of kx times functions of k, and each is differentiated alone."""
    products: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for part in kochin.kochin_parts(surface, *dimensions):
        for first, second in product(sp.Add.make_args(part), repeat=2):
            along, down = (first * second).as_independent(kochin.k, as_Add=False)
            products[down] += along

    @cache
    def derivative(expr: sp.Expr, variable: sp.Symbol, order: int) -> sp.Expr:
        return (
            start.by_waves(derivative(expr, variable, order - 1).diff(variable), variable) if order else expr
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
    kx = k = g/4c². Without a law the start is impulsive. A `Hull` brings its dimensions.
    For a `Hull` from a table they are numbers, at each `froude` or `speed`; t_0 is `ramp`, or stays a symbol.
    """
    require_terms(terms, MAX_TERMS)
    # The hull's derivatives go in last, when what multiplies each has been tidied.
    stand_ins = {sp.Dummy(real=True): orders for orders in start.derivative_orders(terms)}
    if is_table(shape, (length, beam, draught), froude, speed, ramp):
        speeds = table_coefficients.cases(shape, froude, speed, g, rho)
        general = _oscillation("s" if law is None and ramp is not None else law, terms, stand_ins, {})
        return Formulas(dict(table_coefficients.oscillation_numbers(general, stand_ins, speeds, ramp)))
    nu = start.g / start.c**2
    squared = (
        _of_any_hull(nu) if shape is None else _of_hull(*closed_form_hull(shape, length, beam, draught), nu)
    )
    values = {stand_in: squared(orders) for stand_in, orders in stand_ins.items()}
    return Formulas(_oscillation(law, terms, stand_ins, values))


def _oscillation(
    law: str | sp.Expr | None,
    terms: int,
    stand_ins: Mapping[sp.Symbol, start.Orders],
    values: Mapping[sp.Symbol, sp.Expr],
) -> dict[str, sp.Expr]:
    g, c, nu = start.g, start.c, start.g / start.c**2
    derivative = working_on("the law")(start.start_derivative)
    ramp = None if law is None else cache(partial(derivative, read_law(law), g * start.t0 / c))

    def filled(part: sp.Expr) -> sp.Expr:
        split = (term.as_independent(*stand_ins, as_Add=False) for term in sp.Add.make_args(part))
        return sp.Add(*[start.by_waves(factor, start.t0) * hull.xreplace(values) for factor, hull in split])

    by_orders = {orders: stand_in for stand_in, orders in stand_ins.items()}
    pairs = enumerate(start.oscillation_terms(terms, by_orders.__getitem__, ramp), 1)
    scale = start.rho * g * nu / sp.pi
    return {
        f"{name}_{n}": scale * (c / g) ** n * filled(part)
        for n, pair in pairs
        for name, part in zip(("sin", "cos"), pair, strict=True)
    }
