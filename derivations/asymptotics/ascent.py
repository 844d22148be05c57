"""Which points of the complex plane a deformed path passes.

A path along the real axis is equivalent to a sum of paths of steepest descent. That through a saddle enters the sum as
often as the saddle's paths of steepest *ascent* cross the original one (Pham, 1983), and a pole is circled as often as
the ascent from it does. So only ascents are traced, and their crossings counted.
"""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from wakeproof.derivations.errors import Refusal

TILT = 2e-3  # radians: the exponent is turned either way by this, so that no ascent runs into another saddle
_STEP = 0.05  # of the distance over which the direction may change
_MOST_STEPS = 20_000


@dataclass(frozen=True)
class Landscape:
    """Of exp(t h(z)), over the range from `lower` to `upper` of the real axis."""

    slope: Callable[[complex], complex]
    bend: Callable[[complex], complex]
    lower: float
    upper: float
    landmarks: Sequence[complex]  # saddles, ends and singular points: steps are short near them
    climb: float  # an ascent that has gained this much is above the whole range
    is_on_cut: Callable[[float], bool]

    def room(self, point: complex) -> float:
        return min([abs(point - other) for other in self.landmarks if abs(point - other) > 1e-12] or [1.0])

    def crossings(self, start: complex, angle: float | None, tilt: float) -> int:
        """Of the range, upward less downward, by the ascent that leaves at this angle. The axis counts as below."""
        turn = cmath.exp(1j * tilt)

        def heading(z: complex) -> complex:
            return cmath.exp(-1j * cmath.phase(turn * self.slope(z)))

        before, gained, count, has_left_sheet = start, 0.0, 0, False
        z = start + 1e-5 * self.room(start) * (heading(start) if angle is None else cmath.exp(1j * angle))
        for _ in range(_MOST_STEPS):
            if (z.imag > 0) != (before.imag > 0):
                place = before.real + (z.real - before.real) * before.imag / (before.imag - z.imag)
                if self.lower < place < self.upper:
                    if has_left_sheet:
                        raise Refusal("the path of steepest descent crosses a branch cut")
                    count += 1 if z.imag > 0 else -1
                else:
                    has_left_sheet |= self.is_on_cut(place)
            if gained > self.climb or abs(z) > 1e9 or self.room(z) < 1e-10:
                return count
            steepness = abs(self.slope(z))
            step = _STEP * min(self.room(z), steepness / (abs(self.bend(z)) or 1e-300), 1 + abs(z))
            first = heading(z)
            second = heading(z + step * first / 2)
            third = heading(z + step * second / 2)
            before, z = z, z + step * (first + 2 * second + 2 * third + heading(z + step * third)) / 6
            gained += steepness * step
        raise Refusal(f"the path of steepest ascent from {start:.4g} could not be followed")
