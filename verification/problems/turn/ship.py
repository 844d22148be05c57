"""What the steady turn and its history share: a hull at a speed, checked for what a turn can take."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.turn import formula
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, as_text, positive
from wakeproof.numeric.turn.circle import Turning
from wakeproof.verification.problems.michell.steady import Steady

PARTS = ("thickness", "yaw", "inertia")
FROUDE_RANGE = (0.05, 5)
_MISFIT = 10  # how much more a fitted hull's error may matter in a turn than on a straight course


def require_radius(size: float, length: float, what: str = "the radius") -> None:
    if size < length / 2:
        raise InputError(
            f"{what}, {size:g}, is under half the length ({length / 2:g}): the ship would be turning on the spot"
        )


@dataclass(frozen=True)
class TurningShip:
    steady: Steady  # on a straight course, at the speed that the tolerance refers to

    @classmethod
    def of(cls, hull: Hull, speed: Number, g: Number, rho: Number) -> "TurningShip":
        exact = positive(speed, "the speed")
        froude = float(exact) / float(positive(g, "g") * hull.length) ** 0.5
        if not FROUDE_RANGE[0] <= round(froude, 6) <= FROUDE_RANGE[1]:
            raise InputError(
                f"the Froude number {froude:g} is outside {FROUDE_RANGE[0]} to {FROUDE_RANGE[1]}, the range for a turn"
            )
        ship = cls(Steady.of(hull, None, [exact], g, rho))
        if hull.shape.geometry.openings[1]:
            raise InputError(
                "a turn needs a hull with no flat bow and no step, which make the inertia infinite"
            )
        if hull.draught is None and not ship.turning.hull.is_symmetric:
            raise InputError(
                "at infinite draught the inertia is infinite unless the hull is symmetric fore and aft"
            )
        return ship

    @property
    def hull(self) -> Hull:
        return self.steady.hull

    @property
    def speed(self) -> float:
        return float(self.steady.given[0])

    @cached_property
    def turning(self) -> Turning:
        hull, g = self.hull, float(self.steady.g)
        ship = Ship(hull.shape.kochin, float(hull.length), float(hull.draught or self.speed**2 / g), g)
        return Turning(ship, hull.shape.fit.surface, float(hull.beam), self.speed)

    @property
    def unit(self) -> float:
        """ρg (BT/2)², in which the solvers give forces."""
        return float(self.steady.rho * self.steady.g) * (self.turning.beam * self.turning.ship.depth / 2) ** 2

    @cached_property
    def straight(self) -> tuple[float, float]:
        """Michell's resistance and its error."""
        columns = self.steady.fast(1e-12)
        return float(columns["resistance"][0]), float(columns["error"][0])

    def inputs(self) -> dict[str, Any]:
        own = {"speed": self.steady.given[0], "g": self.steady.g, "rho": self.steady.rho}
        return self.hull.inputs() | {name: as_text(value) for name, value in own.items()}

    def misfit(self, values: Array, curvature: Array) -> Array:
        """What the fit of a hull with no closed form may add to the error of each part."""
        if not any(self.hull.shape.fit.misfit):
            return np.zeros(values.shape)
        straight, error = self.straight
        strength = formula("strength")(self.turning.ship.length, self.turning.beam, 1.0) * np.abs(curvature)
        return _MISFIT * error * (np.abs(values) / straight + np.array([strength**0, strength, strength]))

    def columns(self, values: Array, errors: Array, curvature: Array) -> dict[str, Array]:
        errors = errors + self.misfit(values, curvature)
        return {
            **dict(zip(PARTS, values, strict=True)),
            "error": errors.max(axis=0),
            **{f"{name}_error": own for name, own in zip(PARTS, errors, strict=True)},
        }
