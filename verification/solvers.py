"""The solver behind each function of `derivations.solved`. Each takes its arguments as numbers, and a tolerance."""

import math
from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations import solved
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.flow_integrals import FlowIntegral
from wakeproof.derivations.hulls import HullFormula, u, w
from wakeproof.derivations.michell import formula
from wakeproof.derivations.pressure.elevation import k, t
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.michell.straight import michell_integral
from wakeproof.numeric.pressure.history import elevation
from wakeproof.numeric.pressure.load import load_of
from wakeproof.numeric.pressure.passage import passage_of
from wakeproof.numeric.rules import Array
from wakeproof.numeric.start.band import Ship
from wakeproof.numeric.start.history import memory_integral
from wakeproof.numeric.start.motion import Motion, by_law
from wakeproof.numeric.turn.circle import Turning
from wakeproof.numeric.turn.history import history
from wakeproof.numeric.turn.motion import circle, parabola
from wakeproof.verification.body.solved import BODY_SOLVERS
from wakeproof.verification.evaluation import Unresolved
from wakeproof.verification.flows import flow_integral

Answer = tuple[Array, Array]


@cache
def _kochin(hull: sp.Lambda) -> Kochin:
    surface = HullFormula(hull(u, w)).surface
    if surface is None:
        raise Unresolved(f"the hull {hull.expr} has no Kochin function in closed form")
    return Kochin(surface, False)


def _steady(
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
    integral, error = michell_integral(_kochin(hull), nu * length / 2, nu * draught, min(tol, 1e-12))
    factor = formula("factor")(nu, rho * g, beam * draught / 2)
    return factor * integral, factor * error


def _start(*arguments: Any) -> Answer:
    *ship, speed, law, ramp, times, tol = arguments
    hull, length, beam, draught, g, rho = ship
    factor = 2 * rho * g / math.pi**2 * (beam * draught / 2) ** 2
    share = sp.lambdify(law.variables, law.expr)
    motion = by_law(lambda s: share(s) + 0 * s, speed, ramp) if ramp else Motion(None, speed)

    def steady(at: float) -> float:
        return float(_steady(hull, length, beam, draught, g, rho, np.array([at]), tol)[0][0]) / factor

    vessel = Ship(_kochin(hull), length, draught, g)
    values, errors = memory_integral(vessel, motion, times, tol, tol * steady(speed), steady)
    return factor * values, factor * errors


@cache
def _on_circle(*arguments: Any) -> Answer:
    hull, length, beam, draught, g, rho, speed, radius, tol = arguments
    unit, surface = rho * g * (beam * draught / 2) ** 2, HullFormula(hull(u, w)).surface
    straight = _steady(hull, length, beam, draught, g, rho, np.array([speed]), tol)[0][0]
    assert surface is not None
    turning = Turning(Ship(_kochin(hull), length, draught, g), surface, beam, speed)
    values, errors = turning.forces(radius, tol, straight / unit)
    return unit * values, unit * errors


def _steady_turn(part: float, *arguments: Any) -> Answer:
    *fixed, radii, tol = arguments
    values, errors = np.array([_on_circle(*fixed, radius, tol) for radius in radii.tolist()])[
        ..., int(part)
    ].T
    return values, errors


def _turn_history(part: float, *arguments: Any) -> Answer:
    *given, times, tol = arguments
    beam, draught, g, rho = given[2:6]
    found, name = (
        _both_parts(*given, tuple(times), tol),
        {solved.THICKNESS: "thickness", solved.YAW: "yaw"}[int(part)],
    )
    unit = rho * g * (beam * draught / 2) ** 2
    return unit * found[name], unit * found[f"{name}_error"]


@lru_cache(16)
def _both_parts(*arguments: Any) -> dict[str, Array]:
    hull, length, beam, draught, g, rho, speed, path, size, times, tol = arguments
    track = (circle if path == solved.CIRCLE else parabola)(speed, size)
    straight = _steady(hull, length, beam, draught, g, rho, np.array([speed]), tol)[0][0]
    scale = straight / (rho * g * (beam * draught / 2) ** 2)
    try:
        return history(Ship(_kochin(hull), length, draught, g), track, np.array(times), tol, scale, beam)
    except InputError as reason:
        raise Unresolved(str(reason)) from None


def _surface(
    spectrum: sp.Lambda, position: sp.Lambda, g: float, rho: float, times: Array, places: Array, *options: Any
) -> Answer:
    try:
        load, passage = load_of(spectrum(k)), passage_of(position(t), times.max())
        values, errors = elevation(load, passage, g, times, places, *options)
    except InputError as reason:
        raise Unresolved(str(reason)) from None
    return values.ravel() / rho, errors.ravel() / rho


def _elevation(*arguments: Any) -> Answer:
    spectrum, position, g, rho, time, places, tol = arguments
    return _surface(spectrum, position, g, rho, np.array([time]), places, tol)


def _elevation_history(*arguments: Any) -> Answer:
    spectrum, position, g, rho, following, place, times, tol = arguments
    return _surface(spectrum, position, g, rho, times, np.array([place]), tol, bool(following))


SOLVERS: dict[type, Callable[..., Answer]] = {
    solved.SteadyResistance: _steady,
    solved.StartResistance: _start,
    solved.SteadyTurn: _steady_turn,
    solved.Elevation: _elevation,
    solved.ElevationHistory: _elevation_history,
    **BODY_SOLVERS,
    solved.TurnHistory: _turn_history,
}
SOLVERS |= {kind: partial(flow_integral, kind) for kind in FlowIntegral.__subclasses__()}
