"""The waves that keep pace with a ship after its start, over a floor and between walls, and their oscillation."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.tank_oscillation import decay_power, spreading_formula
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.hull.water import Water, kochin_over_floor
from wakeproof.numeric.panels import divided
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, positive
from wakeproof.numeric.start.dispersion import Tank
from wakeproof.numeric.start.motion import Motion

MOST_MODES = 20_000
_CRITICAL = 1e-12  # a speed this close to the critical one is that speed


class Oscillation(NamedTuple):
    period: float
    decay: float  # the amplitude falls as the time to minus this power


def expected_oscillation(
    speed: Number, g: Number, water_depth: Number | None = None, tank_width: Number | None = None
) -> Oscillation | None:
    """Of the transverse waves. None at or above the critical speed, where no wave keeps pace with the ship."""
    tank = Tank.of(Water.of(water_depth, tank_width), float(positive(g, "g")))
    return oscillation_in(tank, float(positive(speed, "the speed")))


def oscillation_in(tank: Tank, speed: float) -> Oscillation | None:
    if (k := _transverse(tank, speed)) is None:
        return None
    return Oscillation(2 * math.pi / float(tank.frequency(k) - k * speed), float(decay_power(tank.has_walls)))


def _transverse(tank: Tank, speed: float) -> float | None:
    """The wave number whose group velocity is this speed."""
    if speed >= tank.critical * (1 - _CRITICAL):
        return None
    deep = tank.g / (4 * speed**2)
    if tank.is_deep:
        return deep
    least = 1e-7 * min(deep, 1 / tank.depth)
    return brentq(lambda k: tank.group_velocity(k) - speed, least, 2 * deep, xtol=1e-12 * least)


def require_few_modes(tank: Tank, speed: float) -> None:
    if tank.has_walls and (_transverse(tank, speed) or 0) > MOST_MODES * tank.spacing:
        raise InputError(
            f"the tank is over {MOST_MODES} of the oscillation's wavelengths wide: leave its width out"
        )


def pacing_waves(tank: Tank, speed: float) -> tuple[Array, Array]:
    """kx and ky of every wave whose energy keeps pace: the transverse one first, and two of each long enough mode."""
    if (k := _transverse(tank, speed)) is None:
        return np.zeros(0), np.zeros(0)
    ky = np.arange(tank.spacing, k, tank.spacing) if tank.has_walls else np.zeros(0)
    # A mode's drift rises from 0 to one peak, which lies below k if it passes the speed.
    tried = np.linspace(0, k, 401)[1:-1, None]
    drifts = tank.drift(tried, ky)
    passes = drifts.max(axis=0) > speed
    ky, peaks = np.tile(ky[passes], 2), np.tile(tried[drifts.argmax(axis=0)[passes], 0], 2)
    ends = np.repeat([0, k], passes.sum())
    brackets = np.minimum(ends, peaks), np.maximum(ends, peaks)
    kx = find_root(lambda x, y: tank.drift(x, y) - speed, brackets, args=(ky,)).x if ky.size else ky
    return np.append(k, kx), np.append(0, ky)


def leading_terms(ship: Ship, tank: Tank, motion: Motion) -> tuple[Array, Array]:
    """Frequencies Ω and strengths A in R - R∞ ~ Re Σ A exp(i Ω T)/T^decay, over (2ρg/π²)(BT/2)²."""
    speed = motion.final
    kx, ky = pacing_waves(tank, speed)
    k = np.hypot(kx, ky)
    omega = tank.frequency(k)
    kochin = kochin_over_floor(ship.kochin, kx * ship.length / 2, k * ship.depth, tank.depth / ship.depth)
    start = speed / (1j * (omega - kx * speed))
    if motion.varying is not None and k.size:
        edges = motion.varying.x
        counts = np.ceil(np.diff(edges) * (omega.max() + kx.max() * motion.fastest) / 8)
        times, weights = divided(edges[:-1], edges[1:], counts, 16)
        past = np.array([motion.settles - times, motion.distance(times) - motion.distance(edges[-1:])])
        weights = weights * motion.speed(times)
        start += [np.exp(1j * (wave @ past)) @ weights for wave in np.array([omega, kx]).T]
    share = tank.spacing * np.where(ky, 1, 0.5) if tank.has_walls else 1
    spreading = spreading_formula(tank.has_walls)(*tank.curvatures(kx, ky))
    return omega - kx * speed, share * np.abs(kochin) ** 2 * start * spreading
