"""A submerged body's motion as the user gives it: formulas in t, or a file of samples."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import sympy as sp
from scipy.interpolate import make_interp_spline

from wakeproof.api.one_variable import InOneVariable, read_in
from wakeproof.api.quantities import brief
from wakeproof.api.records import sampled
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.sizes import working_on
from wakeproof.numeric.body.motion import COORDINATES, Coordinates
from wakeproof.numeric.formulas import in_doubles
from wakeproof.numeric.rules import Array
from wakeproof.tables import read_columns

t = sp.Symbol("t", real=True)
_DEGREE = 5
_TITLES = {"t": ("time", "seconds"), **dict.fromkeys(COORDINATES, ()), "yaw": ("heading",)}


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


def by_samples(path: Path, last: float) -> tuple[Coordinates, bool]:
    """A quintic spline through the samples, so that the acceleration is smooth."""
    table = read_columns(path, _TITLES, [("t",), COORDINATES])
    columns = sampled(path, table, list(_TITLES), _DEGREE + 1, "a track")
    times, values = columns[0], columns[1:]
    if times[0] != 0:
        raise InputError(f"{path}, line {table['t'].lines[0]}: a track starts at t = 0, not at {times[0]:g}")
    if last > times[-1]:
        raise InputError(f"the time {last:g} is after the track's end, at {times[-1]:g}")
    for index, name in enumerate(COORDINATES[3:], 3):
        in_degrees = name in table and table[name].unit.lower().startswith(("deg", "°"))
        values[index] = np.unwrap(np.radians(values[index]) if in_degrees else values[index])
    # Less its first value, a constant coordinate has derivatives that are exactly zero.
    start = values[:, :1]
    spline = make_interp_spline(times, values - start, _DEGREE, axis=1)
    follows = "yaw" not in table and bool(np.ptp(values[1]))
    return lambda at, order: spline(at, order) + start * (not order), follows
