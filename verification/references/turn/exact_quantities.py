"""The values that `turn` gives to the functions of `theory.exact_quantities`, with their errors."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory import exact_quantities as exact
from wakeproof.derivations.theory.hulls import HullFormula, u, w
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import Answer, Array
from wakeproof.numeric.turn.circle import Turning
from wakeproof.numeric.turn.history import history
from wakeproof.numeric.turn.motion import circle, parabola
from wakeproof.verification.evaluation import Unresolved
from wakeproof.verification.references.michell.exact_quantities import kochin_of, steady_resistance


@cache
def _on_circle(*arguments: Any) -> Answer:
    hull, length, beam, draught, g, rho, speed, radius, tol = arguments
    unit, surface = rho * g * (beam * draught / 2) ** 2, HullFormula(hull(u, w)).surface
    straight = steady_resistance(hull, length, beam, draught, g, rho, np.array([speed]), tol)[0][0]
    assert surface is not None
    turning = Turning(Ship(kochin_of(hull), length, draught, g), surface, beam, speed)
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
        {exact.THICKNESS: "thickness", exact.YAW: "yaw"}[int(part)],
    )
    unit = rho * g * (beam * draught / 2) ** 2
    return unit * found[name], unit * found[f"{name}_error"]


@lru_cache(16)
def _both_parts(*arguments: Any) -> dict[str, Array]:
    hull, length, beam, draught, g, rho, speed, path, size, times, tol = arguments
    track = (circle if path == exact.CIRCLE else parabola)(speed, size)
    straight = steady_resistance(hull, length, beam, draught, g, rho, np.array([speed]), tol)[0][0]
    scale = straight / (rho * g * (beam * draught / 2) ** 2)
    try:
        return history(Ship(kochin_of(hull), length, draught, g), track, np.array(times), tol, scale, beam)
    except InputError as reason:
        raise Unresolved(str(reason)) from None


SOLVERS: dict[type, Callable[..., Answer]] = {
    exact.SteadyTurn: _steady_turn,
    exact.TurnHistory: _turn_history,
}
