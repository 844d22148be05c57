"""The free waves that keep pace with a ship in water of any depth, without cancellation near the critical speed.

A wave is named by its `rise` k - k₀ above the longest one, which is the transverse wave below the critical speed and
has k₀ = 0 above it. With q(x) = 1 - tanh(x)/x and the excess νh - 1 known exactly, ky² is a sum of like signs.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import sympy as sp

from wakeproof.numeric.quadrature import EPSILON, Array

_NEAR = 1.0  # of νh - 1: beyond it the plain forms lose nothing
_SERIES_BELOW = 0.25
_SERIES = [
    float(-(4**n) * (4**n - 1) * sp.bernoulli(2 * n) / sp.factorial(2 * n)) for n in range(13, 1, -1)
]  # of q/x², in x²
_MOST_STEPS = 200  # Newton's method gains only a quarter at a step while ky² is still a fourth power


def _shortfall(x: Array, tanh: Array) -> Array:
    """q(x)."""
    small = np.abs(x) < _SERIES_BELOW
    values = 1 - tanh / np.where(small, 1, x)
    if small.any():
        square = x[small] ** 2
        values[small] = square * np.polyval(_SERIES, square)
    return values


def _tangent(excess: Array, tanh: Array) -> Array:
    """The derivative of k - ν tanh kh."""
    return np.where(excess < _NEAR, (1 + excess) * tanh * tanh - excess, 1 - (1 + excess) * (1 - tanh * tanh))


class Waves(NamedTuple):
    k: Array
    kx: Array
    ky: Array
    slope: Array  # d(ky²)/dk


@dataclass(frozen=True)
class SteadyWaves:
    """For several speeds: each array has an entry for each."""

    nu: Array
    depth: float
    excess: Array  # νh - 1, which is positive below the critical speed
    longest: Array  # k₀

    @classmethod
    def of(cls, nu: Array, depth: float, excess: Array) -> "SteadyWaves":
        if depth == math.inf:
            return cls(nu, depth, excess, nu)
        slow = excess > 0
        over = excess[slow]
        # Newton's method on the convex x - νh tanh x, from above its root.
        x = np.minimum(1 + over, np.sqrt(3 * over * (1 + over)))
        for _ in range(7):
            tanh = np.tanh(x)
            misfit = np.where(
                over < _NEAR, x * ((1 + over) * _shortfall(x, tanh) - over), x - (1 + over) * tanh
            )
            x = x - misfit / _tangent(over, tanh)
        longest = np.zeros(nu.shape)
        longest[slow] = x / depth
        return cls(nu, depth, excess, longest)

    def __getitem__(self, rows: object) -> "SteadyWaves":
        nu, excess, longest = (own[rows] for own in (self.nu, self.excess, self.longest))  # type: ignore[call-overload]
        return SteadyWaves(nu, self.depth, excess, longest)

    def at(self, rise: Array) -> Waves:
        """The rise may be complex, in the first quadrant."""
        k = self.longest + rise
        if self.depth == math.inf:
            return Waves(k, np.sqrt(self.nu * k), np.sqrt(k * rise), k + rise)
        x, ratio = rise * self.depth, 1 + self.excess
        first, step = np.tanh(self.longest * self.depth), np.tanh(x)
        tanh, short = (first + step) / (1 + first * step), _shortfall(x, step)
        near = self.excess < _NEAR
        # (k - ν tanh kh)/rise by the addition formula.
        chord = np.where(
            near,
            ratio * (short + tanh * first * (1 - short)) - self.excess,
            1 - ratio * (1 - short) * (1 - tanh * first),
        )
        return Waves(
            k,
            np.sqrt(self.nu * k * tanh),
            k * np.sqrt(rise * chord / k),
            rise * chord + k * _tangent(self.excess, tanh),
        )

    def rise_for(self, ky: Array) -> Array:
        """Of the waves with these ky > 0, by Newton's method from deep water's: ky² is convex."""
        rise = ky**2 / (np.hypot(self.nu / 2, ky) + self.nu / 2) + (self.nu - self.longest).clip(0)
        for _ in range(_MOST_STEPS * (self.depth < math.inf)):
            waves = self.at(rise)
            step = (waves.ky**2 - ky**2) / waves.slope
            rise = rise - step
            if (np.abs(step) <= math.sqrt(EPSILON) / 10 * rise).all():
                break
        return rise

    def modes(self, ky: Array) -> tuple[Waves, Array]:
        """The waves with these ky ≥ 0, and whether each exists: above the critical speed ky = 0 does not."""
        is_transverse = (ky == 0) & (self.longest > 0)
        rise = self.rise_for(np.where(ky == 0, self.nu, ky))
        return self.at(rise * ~is_transverse)._replace(ky=ky), is_transverse | (ky > 0)
