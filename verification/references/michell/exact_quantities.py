"""The values that `michell` gives to the functions of `theory.exact_quantities`, with their errors."""

from collections.abc import Callable
from functools import cache

import sympy as sp

from wakeproof.derivations.theory import exact_quantities as exact
from wakeproof.derivations.theory.hulls import HullFormula, u, w
from wakeproof.derivations.theory.michell import formula
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.michell.straight import michell_integral
from wakeproof.numeric.quadrature import Answer, Array
from wakeproof.verification.evaluation import Unresolved


@cache
def kochin_of(hull: sp.Lambda) -> Kochin:
    surface = HullFormula(hull(u, w)).surface
    if surface is None:
        raise Unresolved(f"the hull {hull.expr} has no Kochin function in closed form")
    return Kochin(surface, False)


def steady_resistance(
    hull: sp.Lambda,
    length: float,
    beam: float,
    draught: float,
    g: float,
    rho: float,
    speeds: Array,
    tol: float,
) -> Answer:
    nu = g / speeds**2
    integral, error = michell_integral(kochin_of(hull), nu * length / 2, nu * draught, min(tol, 1e-12))
    factor = formula("factor")(nu, rho * g, beam * draught / 2)
    return factor * integral, factor * error


SOLVERS: dict[type, Callable[..., Answer]] = {exact.SteadyResistance: steady_resistance}
