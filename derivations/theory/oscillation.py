"""The closed form of the oscillation that a start leaves behind."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import product

import sympy as sp

from wakeproof.derivations.formulas.size_limits import working_on
from wakeproof.derivations.theory import kochin, start
from wakeproof.derivations.theory.hulls import Surface

MAX_TERMS = 8


def squared_of_any_hull(nu: sp.Expr) -> Callable[[start.Orders], sp.Expr]:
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


def squared_of_hull(
    surface: Surface, dimensions: list[sp.Expr], nu: sp.Expr
) -> Callable[[start.Orders], sp.Expr]:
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


def oscillation_formulas(
    law: sp.Expr | None,
    terms: int,
    stand_ins: Mapping[sp.Symbol, start.Orders],
    values: Mapping[sp.Symbol, sp.Expr],
) -> dict[str, sp.Expr]:
    g, c, nu = start.g, start.c, start.g / start.c**2
    derivative = working_on("the law")(start.start_derivative)
    ramp = None if law is None else cache(partial(derivative, law, g * start.t0 / c))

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


def oscillation_of_hull(
    hull: tuple[Surface, list[sp.Expr]] | None,
    law: sp.Expr | None,
    terms: int,
    stand_ins: Mapping[sp.Symbol, start.Orders],
) -> dict[str, sp.Expr]:
    """For a surface with its dimensions, or for any P + iQ."""
    nu = start.g / start.c**2
    squared = squared_of_any_hull(nu) if hull is None else squared_of_hull(*hull, nu)
    return oscillation_formulas(law, terms, stand_ins, {own: squared(of) for own, of in stand_ins.items()})
