"""A submerged body's motion as formulas in t."""

from collections.abc import Mapping

import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError, brief
from wakeproof.derivations.formulas.arguments import InOneVariable, read_in
from wakeproof.derivations.formulas.size_limits import working_on
from wakeproof.numeric.body.motion import COORDINATES, Coordinates
from wakeproof.numeric.formulas import in_doubles
from wakeproof.numeric.quadrature import Array

t = sp.Symbol("t", real=True)


def by_formulas(given: Mapping[str, InOneVariable]) -> tuple[Coordinates, bool, dict[str, str]]:
    """The coordinates, whether the yaw follows the track, and the formulas as they were read."""
    for name in (name for name in given if name not in COORDINATES):
        raise InputError(f"a motion has no coordinate {brief(name)}; choose from {', '.join(COORDINATES)}")
    read = {name: read_in(t, formula, name) for name, formula in given.items()}
    orders = {name: _derivatives(read.get(name, sp.S.Zero), name) for name in COORDINATES}
    functions = [
        [in_doubles([t], expr, f"the motion in {name}") for expr in own] for name, own in orders.items()
    ]

    def coordinates(times: Array, order: int) -> Array:
        values = np.array(np.broadcast_arrays(times, *[own[order](times) for own in functions])[1:], complex)
        return np.where(values.imag == 0, values.real, np.nan)

    return (
        coordinates,
        "yaw" not in read and orders["y"][0].has(t),
        {name: str(expr) for name, expr in read.items()},
    )


def _derivatives(expr: sp.Expr, name: str) -> list[sp.Expr]:
    """Of the orders 0 to 3."""
    with working_on(f"the motion in {name}"):
        expr = expr.rewrite(sp.Heaviside, sp.Piecewise)
        orders = [expr.rewrite((sp.Abs, sp.Min, sp.Max, sp.sign), sp.Piecewise)]
        for _ in range(3):
            orders.append(orders[-1].diff(t))
    if orders[-1].has(sp.Derivative, sp.DiracDelta):
        raise InputError(f"{name} cannot be differentiated; write it with smooth functions and Piecewise")
    return orders
