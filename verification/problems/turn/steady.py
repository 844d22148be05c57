"""The resistance of a thin ship that has circled for ever, at each radius."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
from flint import arb

from wakeproof.derivations.errors import InputError, NoReference
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Numbers, Values, as_text
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball, bits_for, digits_for
from wakeproof.verification.problems.turn.ship import PARTS, TurningShip, require_radius
from wakeproof.verification.references.michell.straight import precise_formula as michell_formula
from wakeproof.verification.references.turn import circle as precise
from wakeproof.verification.references.turn.inertia import inertia_integral, precise_formula

MAX_RADII = 1000
LARGEST_RADIUS = 10_000  # lengths
MOST_WAVES = 2_000_000  # g R/c²
_TIGHTEST = 3e-13  # of the reference, whose shortest waves are in double precision


@dataclass(frozen=True)
class SteadyTurn:
    ship: TurningShip
    radii: Values

    main: ClassVar[str] = "thickness"
    keys: ClassVar[tuple[str, ...]] = ("radius",)
    tolerance: ClassVar[float] = 1e-6
    table_tolerance: ClassVar[float] = 1e-4  # the many joints of a table make its shortest waves costly
    check_digits: ClassVar[int] = 9

    @classmethod
    def of(cls, ship: TurningShip, radius: Numbers) -> "SteadyTurn":
        radii, length = Values(radius, "the radius"), float(ship.hull.length)
        if len(radii) > MAX_RADII:
            raise InputError(f"there are {len(radii)} radii; the limit is {MAX_RADII}")
        sizes = np.abs(radii.array)
        require_radius(sizes.min(), length)
        if sizes.max() > (most := min(LARGEST_RADIUS * length, MOST_WAVES / ship.turning.nu)):
            raise InputError(
                f"the radius {sizes.max():g} is over the limit of {most:g} at this speed; "
                "`michell` gives the resistance on a straight course"
            )
        return cls(ship, radii)

    @property
    def rho(self) -> Fraction:
        return self.ship.steady.rho

    def __len__(self) -> int:
        return len(self.radii)

    def inputs(self) -> dict[str, Any]:
        return self.ship.inputs()

    def scale(self, columns: Mapping[str, Array]) -> Array:
        return np.full(len(self), self.ship.straight[0])

    def _forces(self, radius: float, tolerance: float) -> Array:
        """Rows: the three parts, and their errors."""
        ship = self.ship
        return ship.unit * np.array(ship.turning.forces(radius, tolerance, ship.straight[0] / ship.unit))

    def fast(self, tolerance: float) -> dict[str, Array]:
        sizes, places = np.unique(np.abs(self.radii.array), return_inverse=True)
        values, errors = np.array([self._forces(size, tolerance) for size in sizes.tolist()])[
            places
        ].transpose(1, 2, 0)
        # The other way round is the mirror image, with the source Ωμ reversed.
        values[1:] = values[1:] * np.sign(self.radii.array) + 0.0
        return {"radius": self.radii.array} | self.ship.columns(values, errors, 1 / self.radii.array)

    def fast_main(self, tolerance: float) -> dict[str, Array]:
        ship = self.ship
        sizes, places = np.unique(np.abs(self.radii.array), return_inverse=True)
        found = [
            ship.turning.thickness(size, tolerance, ship.straight[0] / ship.unit) for size in sizes.tolist()
        ]
        return dict(zip(("thickness", "error"), ship.unit * np.array(found)[places].T, strict=True))

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        if self.ship.hull.offsets:
            raise NoReference(
                "the high-precision reference for a turn needs a formula, not a table of offsets"
            )
        tolerance = max(_TIGHTEST, 10.0 ** -(digits_for(bits) + 2))
        for row in rows:
            radius = self.radii[row]
            with precision(bits_for(20)):
                parts = self._precise_parts(radius, tolerance, only)
                misfit = self.ship.misfit(
                    np.array(parts, dtype=float)[:, None], np.array([1 / float(radius)])
                )
                found = [
                    part + arb(0, error)
                    for part, error in zip(parts, np.nan_to_num(misfit[:, 0]), strict=True)
                ]
            yield {"radius": as_text(radius), **dict(zip(PARTS, found, strict=True))}

    def _precise_parts(self, radius: Fraction, tolerance: float, only: str | None) -> list[arb]:
        ship, hull, turning = self.ship, self.ship.hull, self.ship.turning
        circle, nu = turning.circle(float(radius), 0), ball(ship.steady.wavenumber(0))
        if circle.waves > precise.MOST_WAVES:
            most = precise.MOST_WAVES / turning.nu
            raise NoReference(f"at this speed the high-precision reference takes radii up to {most:.4g}")
        symmetric = precise.is_symmetric(turning.surface, hull.draught is None)
        weight, size = ball(self.rho * ship.steady.g), ship.steady.scales(nu, ball)[2]
        yaw = inertia = arb(0)
        strength = precise_formula("strength")(ball(hull.length), ball(hull.beam), ball(radius))
        factor = michell_formula("factor")(nu, weight, size)
        limit = tolerance * ship.straight[0] / float(factor)
        limits = np.array([limit, limit if symmetric and only != "thickness" else math.inf])
        scales = (*ship.steady.scales(ship.steady.wavenumber(0), Fraction)[:2], 2 * abs(radius) / hull.length)
        own, cross = precise.circle_sums(circle, scales, limits)
        if symmetric:
            return [factor * own, factor * strength * cross, inertia]
        if only in (None, "yaw"):
            # Its principal value has no reference, so it has only the fast solver's digits.
            yaw = arb(*self._forces(float(radius), max(tolerance, 1e-7))[:, 1])
        if only in (None, "inertia") and hull.draught:
            inertia = precise_formula("inertia")(nu, ball(hull.beam), ball(radius)) * weight * size**2
            inertia *= inertia_integral(turning.surface, ball(2 * hull.draught / hull.length), tolerance)
        return [factor * own, yaw, inertia]
