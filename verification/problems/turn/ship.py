"""What the steady turn and its history share: a hull at a speed, checked for what a turn can take."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.hulls import u
from wakeproof.derivations.theory.turn import formula
from wakeproof.numeric.hull.hull import Hull, Shape
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, as_text, positive
from wakeproof.numeric.turn.circle import Turning
from wakeproof.verification.evaluation.digits import ball, digits_for, earned
from wakeproof.verification.problems.michell.steady import Steady
from wakeproof.verification.references.michell.straight import precise_formula as michell_formula
from wakeproof.verification.references.turn.centre_plane import centre_plane
from wakeproof.verification.references.turn.circle import is_symmetric
from wakeproof.verification.references.turn.harmonics import Orbit
from wakeproof.verification.references.turn.inertia import inertia_integral, precise_formula

PARTS = ("thickness", "yaw", "inertia")
FROUDE_RANGE = (0.05, 5)
_MISFIT = 10  # how much more a fitted hull's error may matter in a turn than on a straight course


def require_radius(size: float, length: float, what: str = "the radius") -> None:
    if size < length / 2:
        raise InputError(
            f"{what}, {size:g}, is under half the length ({length / 2:g}): the ship would be turning on the spot"
        )


def to_digits(compute: Callable[[Array], Array], scales: Array, bits: int, tightest: float) -> Array:
    """`compute` takes the errors allowed, and gives a row of values and one of errors in its last two axes.

    The work rises steeply with the accuracy, so it is repeated more finely only where a last digit is in doubt.
    """
    digits = digits_for(bits)
    allowed = scales * max(tightest, 10.0 ** -(digits + 1))
    found = compute(allowed)
    values, errors = np.moveaxis(found, -2, 0).reshape(2, -1, len(scales))
    sure = np.vectorize(lambda value, error: earned(arb(value, error), digits)[1] == digits)
    # An error well above what was allowed is at the limit of the work or of the rounding.
    doubtful = (~sure(np.nan_to_num(values), np.nan_to_num(errors)) & (errors < 5 * allowed)) & np.isfinite(
        allowed
    )
    finer = np.maximum(np.where(doubtful, errors, np.inf).min(axis=0) / 30, scales * tightest)
    return compute(np.minimum(allowed, finer)) if (finer < allowed).any() else found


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

    def orbit(self, radius: float) -> Orbit:
        """For the references, which work in half-lengths."""
        kappa, beta = map(float, self.steady.scales(self.steady.wavenumber(0), Fraction)[:2])
        plane = centre_plane(self.turning.surface, self.hull.draught is None)
        return Orbit(plane, kappa, beta, 2 * abs(radius) / float(self.hull.length))

    @cached_property
    def is_symmetric(self) -> bool:
        """Fore and aft, as the references judge it."""
        shape = self.hull.shape
        # A fit is not quite symmetric where its formula is.
        if isinstance(shape, Shape) and shape.formula.expr.subs(u, -u) == shape.formula.expr:
            return True
        return is_symmetric(self.turning.surface, self.hull.draught is None)

    def precise_factors(self, radius: Fraction) -> list[arb]:
        """What turns the references' integrals into each part, at this radius."""
        nu, beam = ball(self.steady.wavenumber(0)), ball(self.hull.beam)
        weight, size = ball(self.steady.rho * self.steady.g), self.steady.scales(nu, ball)[2]
        factor = michell_formula("factor")(nu, weight, size)
        return [
            factor,
            factor * precise_formula("strength")(ball(self.hull.length), beam, ball(radius)),
            precise_formula("inertia")(nu, beam, ball(radius)) * weight * size**2,
        ]

    def precise_inertia(self, bits: int) -> arb:
        """The integral behind `inertia`."""
        if self.is_symmetric or not self.hull.draught:
            return arb(0)
        aspect = ball(2 * self.hull.draught / self.hull.length)
        return inertia_integral(self.turning.surface, aspect, 10.0 ** -min(digits_for(bits) + 2, 14))

    def precise_columns(self, parts: list[arb], curvature: float) -> dict[str, arb]:
        misfit = np.nan_to_num(self.misfit(np.array(parts, float)[:, None], np.array([curvature])))
        return {
            name: part + arb(0, error) for name, part, error in zip(PARTS, parts, misfit[:, 0], strict=True)
        }

    def columns(self, values: Array, errors: Array, curvature: Array) -> dict[str, Array]:
        errors = errors + self.misfit(values, curvature)
        return {
            **dict(zip(PARTS, values, strict=True)),
            "error": errors.max(axis=0),
            **{f"{name}_error": own for name, own in zip(PARTS, errors, strict=True)},
        }
