"""The steady force on a submerged body, on a straight course or a circle."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from wakeproof.derivations.theory.body import COMPONENTS
from wakeproof.numeric.body.circle import circle_forces
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Values, as_text
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball
from wakeproof.verification.problems.body.shape import warn_if_lacking
from wakeproof.verification.problems.body.submerged import INERTIA, SIGNS, Submerged, axes_for
from wakeproof.verification.references.body.circle import circle_force


@dataclass(frozen=True)
class SteadyBody(Submerged):
    speeds: Values
    radius: Fraction | None

    parts: ClassVar[tuple[str, ...]] = INERTIA
    keys: ClassVar[tuple[str, ...]] = ("speed",)

    def checked(self) -> "SteadyBody":
        self.require_level(self.speeds.array)
        if self.radius:
            warn_if_lacking(self.shape, (2, 6))
        return self

    def __len__(self) -> int:
        return len(self.speeds)

    def inputs(self) -> dict[str, Any]:
        return super().inputs() | {"radius": self.radius and as_text(self.radius)}

    def fast(self, tolerance: float) -> dict[str, Array]:
        if self.radius is None:
            return {"speed": self.speeds.array} | self.columns(*self.calm(self.speeds, tolerance))
        levels = (self.level(speed, self.radius) for speed in self.speeds.array.tolist())
        found = np.stack(
            [circle_forces(level, float(self.radius), float(self.g), tolerance) for level in levels], 1
        )
        with precision(128):
            inertia = [
                [*map(float, self.precise_inertia(self.speeds[row], self.radius))] for row in range(len(self))
            ]
        return {"speed": self.speeds.array} | self.columns(*found) | self.named(INERTIA, inertia)

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        axes = axes_for(only)
        for speed in (self.speeds[row] for row in rows):
            with precision(bits + 96):
                units = [sign * ball(self.rho) for sign in SIGNS]
                if self.radius is None:
                    forces, inertia = [self.precise_calm(speed, bits, axis) for axis in axes], []
                else:
                    levels = self.precise_level(speed, self.radius), self.level(float(speed), self.radius)
                    forces = circle_force(*levels, ball(self.g), ball(self.radius), bits, axes)
                    inertia = self.precise_inertia(speed, self.radius)
                found = {
                    COMPONENTS[axis]: force * units[axis] for axis, force in zip(axes, forces, strict=True)
                }
                found |= {INERTIA[axis]: force * units[axis] for axis, force in enumerate(inertia)}
            yield {"speed": as_text(speed)} | found
