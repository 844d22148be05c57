"""A history on a circle or a parabola: where the ship was at each age, for `memory` to integrate over.

Lengths are in half-lengths and the speed is 1. The turn is to port. The strut that stands for the source Ωμ is
that of a radius of 1, and is weighted by the curvature at the time.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.references.turn.harmonics import Orbit
from wakeproof.verification.references.turn.memory import Memory, on_circle


@dataclass(frozen=True)
class Circle:
    orbit: Orbit

    def seen(self, run: float, age: float) -> tuple[complex, float, float]:
        """Midships now less midships then, in the ship's axes; the angle turned since; and the curvature then."""
        return *on_circle(self.orbit.radius, age), 1 / self.orbit.radius

    def since(self, first: float, run: float, parts: Sequence[int], allowed: Array) -> Array:
        """Rows: the two integrals over ages from `first`, and their errors. NaN where not in `parts`."""
        orbit, chosen, found = self.orbit, list(parts), np.full((2, 2), np.nan)

        def past(age: float) -> tuple[complex, float, Sequence[float]]:
            apart, angle, curvature = self.seen(run, age)
            return apart, angle, (np.array([1, curvature]) / allowed)[chosen].tolist()

        found[:, chosen] = 0
        if chosen and run > first:
            sources = [(orbit.hull, orbit.strut)[part] for part in parts]
            found[:, chosen] = Memory(orbit.kappa, orbit.beta, orbit.hull, sources).between(
                past, first, run, 1
            )
        return found * allowed

    def history(self, runs: Sequence[float], parts: Sequence[int], allowed: Array) -> Array:
        """`since` the start, for rising distances run. The integrand depends on age alone, so each adds to the last."""
        spans = tracked(list(pairwise([0.0, *runs])), "instants")
        return np.cumsum([self.since(*span, parts, allowed / len(runs)) for span in spans], axis=0)


class Parabola(Circle):
    """x² = 4Ay from its vertex, where the orbit's radius stands for A."""

    def _slope(self, run: float) -> float:
        """By Newton's method, from above."""
        along = run / self.orbit.radius
        slope = min(along / 2, math.sqrt(along))
        for _ in range(8):
            secant = math.hypot(1, slope)
            slope -= (slope * secant + math.asinh(slope) - along) / (2 * secant)
        return slope

    def seen(self, run: float, age: float) -> tuple[complex, float, float]:
        focus, p, q = self.orbit.radius, self._slope(run), self._slope(max(run - age, 0))
        # The difference of the slopes would cancel where the age is small. There Simpson's rule gives it.
        secants = math.hypot(1, p) + 4 * math.hypot(1, (p + q) / 2) + math.hypot(1, q)
        gap = p - q if p - q > 1e-3 else 3 * age / (focus * secants)
        apart = focus * gap * complex(2 + p * (p + q), -gap) / math.hypot(1, p)
        return apart, math.atan2(gap, 1 + p * q), 0.5 / (focus * math.hypot(1, q) ** 3)

    def history(self, runs: Sequence[float], parts: Sequence[int], allowed: Array) -> Array:
        return np.array([self.since(0, run, parts, allowed) for run in tracked(runs, "instants")])
