"""What the steady force, the history and the mean under waves share: a body at a depth."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
from flint import arb

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.body import COMPONENTS, Shape, Spheroid, advancing, inertia_force
from wakeproof.numeric.body.kochin import Level, fast_body
from wakeproof.numeric.body.straight import straight_forces
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Values, as_text
from wakeproof.verification.evaluation.digits import ball
from wakeproof.verification.problems.body.shape import body_inputs, top_of, touching, warn_if_shallow
from wakeproof.verification.references.body.kochin import PreciseLevel, precise_body
from wakeproof.verification.references.body.straight import straight_force

FROUDE_RANGE = (1e-3, 1e3)  # on the depth
SIGNS = (-1, 1, 1)  # resistance is along -x
ERRORS = ("error", "side_error", "lift_error")
INERTIA = tuple(f"inertia_{name}" for name in COMPONENTS)


@dataclass(frozen=True)
class Submerged:
    """What every problem of a submerged body has."""

    shape: Shape
    depth: Fraction
    g: Fraction
    rho: Fraction

    main: ClassVar[str] = "resistance"
    check_digits: ClassVar[int] = 14

    def inputs(self) -> dict[str, Any]:
        return body_inputs(self.shape) | {
            name: as_text(getattr(self, name)) for name in ("depth", "g", "rho")
        }

    def require_level(self, speeds: Array) -> None:
        """For a body that stays level at its depth."""
        if (clearance := self.depth - top_of(self.shape)) <= 0:
            raise touching(self.shape, None)
        if clearance < abs(self.depth) / 10**6:
            raise InputError("the body is within a millionth of its depth from the surface")
        froude = speeds / (float(self.g) * self.level(0).cover) ** 0.5
        for number in froude[(froude < FROUDE_RANGE[0]) | (froude > FROUDE_RANGE[1])][:1]:
            limits = f"{FROUDE_RANGE[0]:g} to {FROUDE_RANGE[1]:g}"
            raise InputError(f"the Froude number on the depth, {number:.3g}, is outside {limits}")
        warn_if_shallow(self.shape, float(clearance))

    def level(self, speed: float, radius: Fraction | None = None) -> Level:
        return Level(
            fast_body(self.shape), float(self.depth), advancing(speed, speed / radius if radius else 0)
        )

    def named(self, names: tuple[str, ...], forces: Any) -> dict[str, Array]:
        """From forces over ρ along x, y and z, by row."""
        return dict(zip(names, (np.array(forces) * SIGNS * float(self.rho) + 0).T, strict=True))

    def columns(self, values: Array, errors: Array) -> dict[str, Array]:
        bounds = float(self.rho) * (errors + 4 * np.finfo(float).eps * np.abs(values))
        return self.named(COMPONENTS, values) | dict(zip(ERRORS, bounds.T, strict=True))

    def scale(self, columns: Mapping[str, Array]) -> Array:
        return np.abs([columns[name] for name in COMPONENTS]).max(0)

    def calm(self, speeds: Values, tolerance: float) -> Array:
        """Values and errors on a straight course, over ρ."""
        cases = [(speed, 0.0) for speed in speeds.array.tolist()]
        if isinstance(self.shape, Spheroid) or all(point.mode for point in self.shape.points):
            # H is proportional to the speed, so one table of it serves them all.
            return straight_forces(self.level(1), self.g, cases, tolerance) * speeds.array[:, None] ** 2
        return np.hstack([straight_forces(self.level(case[0]), self.g, [case], tolerance) for case in cases])

    def precise_level(self, speed: Fraction, radius: Fraction | None = None) -> PreciseLevel:
        rates = advancing(ball(speed), ball(speed / radius) if radius else 0)
        return PreciseLevel(precise_body(self.shape), ball(self.depth), rates)

    def precise_inertia(self, speed: Fraction, radius: Fraction | None) -> list[arb]:
        kochin = self.precise_level(speed, radius)
        (dipole, outflow), rates = kochin.body.moments(kochin.rates), kochin.rates
        if getattr(self.shape, "sources_only", False):
            return [arb(0)] * 3  # Maruo's (29), where the balls of two equal terms would leave a doubt
        return inertia_force(
            dipole, (0, 0, 0), outflow, rates, (0, rates[1] * rates[6], 0), kochin.body.volume
        )

    def precise_calm(self, speed: Fraction, bits: int, axis: int) -> arb:
        sizes = self.level(float(speed))
        return straight_force(self.precise_level(speed), sizes, ball(self.g), ball(speed), arb(0), bits, axis)


def axes_for(only: str | None) -> list[int]:
    return [COMPONENTS.index(only)] if only else [0, 1, 2]
