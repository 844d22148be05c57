"""How waves travel in a tank: their frequency and group velocity, and the wave number of a complex frequency."""

import math
from dataclasses import dataclass

import numpy as np

from wakeproof.derivations.theory.tank_oscillation import formula
from wakeproof.numeric.hull.water import Water
from wakeproof.numeric.quadrature import Array

_DEEP = 20  # the k h beyond which tanh k h is 1


@dataclass(frozen=True)
class Tank:
    g: float
    depth: float = math.inf
    width: float = math.inf

    @classmethod
    def of(cls, water: Water, g: float) -> "Tank":
        return cls(g, float(water.depth or math.inf), float(water.width or math.inf))

    @property
    def is_deep(self) -> bool:
        return self.depth == math.inf

    @property
    def has_walls(self) -> bool:
        return self.width < math.inf

    @property
    def critical(self) -> float:
        """The speed of the longest waves."""
        return math.sqrt(self.g * self.depth)

    @property
    def spacing(self) -> float:
        """In ky, of the modes that a hull on the centre line makes."""
        return 2 * math.pi / self.width

    def _at(self, name: str, *wave: Array | float) -> Array:
        return formula(name, self.is_deep)(*wave, self.depth, self.g)

    def frequency(self, k: Array | float) -> Array:
        return self._at("frequency", k)

    def group_velocity(self, k: Array | float) -> Array:
        return self._at("group_velocity", k)

    def drift(self, along: Array | float, across: Array | float) -> Array:
        """The group velocity's part in the direction of the first wave number."""
        return self._at("drift", along, across)

    def curvatures(self, kx: Array, ky: Array) -> Array:
        """∂²ω/∂kx² and ∂²ω/∂ky²."""
        return self._at("curvatures", kx, ky)

    def fastest_drift(self, along: float, across: float) -> float:
        """Of all waves whose wave numbers are at least these."""
        if not across:
            return float(self.group_velocity(along)) if along else self.critical
        return float(self.drift(np.maximum(along, across * np.linspace(0.5, 8, 151)), across).max())

    def rise(self, k: Array, offsets: Array) -> Array:
        """By how much k grows when its frequency grows by these complex offsets."""
        start = self.frequency(k)
        if self.is_deep:
            return offsets * (2 * start + offsets) / self.g
        roots = (start + offsets) ** 2 * (self.depth / self.g)
        target = roots[shallow := roots.real < _DEEP]
        x = target / np.sqrt(np.tanh(target))
        for _ in range(12):
            tanh = np.tanh(x)
            step = (x * tanh - target) / (tanh + x * (1 - tanh * tanh))
            x -= step
            if (np.abs(step) < 1e-8 * np.abs(x)).all():
                break
        roots[shallow] = x
        rise = roots / self.depth - k
        # The difference cancels for the least offsets, where the midpoint rule is exact enough.
        close = np.abs(offsets) < 1e-5 * start
        offsets, k = (np.broadcast_to(own, rise.shape)[close] for own in (offsets, k))
        rise[close] = offsets / self.group_velocity(k + rise[close] / 2)
        return rise
