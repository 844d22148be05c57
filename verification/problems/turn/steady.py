"""The resistance of a thin ship that has circled for ever, at each radius."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, ClassVar

import numpy as np
from flint import arb

from wakeproof.derivations.errors import InputError, NoReference, TheoryWarning
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Numbers, Values, as_text
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import bits_for
from wakeproof.verification.problems.turn.ship import TurningShip, require_radius, to_digits
from wakeproof.verification.references.turn import circle as precise
from wakeproof.verification.references.turn.principal_value import obstacle

MAX_RADII = 1000
LARGEST_RADIUS = 10_000  # lengths
MOST_WAVES = 2_000_000  # g R/c²
_TIGHTEST = 3e-13  # of the reference, most of which is in double precision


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
        values, errors = np.array(
            [self._forces(size, tolerance) for size in tracked(sizes.tolist(), "radii")]
        )[places].transpose(1, 2, 0)
        # The other way round is the mirror image, with the source Ωμ reversed.
        values[1:] = values[1:] * np.sign(self.radii.array) + 0.0
        return {"radius": self.radii.array} | self.ship.columns(values, errors, 1 / self.radii.array)

    def fast_main(self, tolerance: float) -> dict[str, Array]:
        ship = self.ship
        sizes, places = np.unique(np.abs(self.radii.array), return_inverse=True)
        found = [
            ship.turning.thickness(size, tolerance, ship.straight[0] / ship.unit)
            for size in tracked(sizes.tolist(), "radii")
        ]
        return dict(zip(("thickness", "error"), ship.unit * np.array(found)[places].T, strict=True))

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        ship = self.ship
        with precision(bits_for(20)):
            inertia = ship.precise_inertia(bits) if only in (None, "inertia") else arb.nan()
        for row in tracked(rows, "radii"):
            radius = self.radii[row]
            with precision(bits_for(20)):
                *factors, last = ship.precise_factors(radius)
                scales = ship.straight[0] / np.abs(np.array(factors, float))
                waves = [arb.nan()] * 2 if only == "inertia" else self._sums(radius, scales, bits, only)
                parts = [factor * own for factor, own in zip(factors, waves, strict=True)]
                found = ship.precise_columns([*parts, last * inertia], 1 / float(radius))
            yield {"radius": as_text(radius), **found}

    def _sums(self, radius: Fraction, scales: Array, bits: int, only: str | None) -> list[arb]:
        ship, orbit = self.ship, self.ship.orbit(float(radius))
        if orbit.waves > precise.MOST_WAVES:
            most = precise.MOST_WAVES / ship.turning.nu
            raise NoReference(f"at this speed the high-precision reference takes radii up to {most:.4g}")
        lopsided = only != "thickness" and not ship.is_symmetric
        beyond = lopsided and obstacle(orbit)
        if beyond:
            reason = f"the reference for yaw on a hull that is not symmetric fore and aft takes {beyond}"
            if only:
                raise NoReference(reason)
            warnings.warn(f"{reason}, so yaw has the fast solver's digits", TheoryWarning, stacklevel=2)
        wanted = np.array([only != "yaw", only != "thickness" and not beyond])
        waves = ship.steady.wavenumber(0) * abs(radius)
        compute = partial(precise.circle_sums, orbit, waves, lopsided=lopsided and not beyond)
        sums = to_digits(compute, np.where(wanted, scales, np.inf), bits, _TIGHTEST)
        if beyond:
            factor = float(ship.precise_factors(abs(radius))[1])
            sums[:, 1] = self._forces(abs(float(radius)), 1e-7)[:, 1] / factor
        return [arb(*own) for own in sums.T.tolist()]
