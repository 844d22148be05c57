"""The resistance of a thin ship that starts from rest: Sretenskii's formula, and what it means in a tank."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import sympy as sp
from flint import arb

from wakeproof.derivations.errors import InputError, NoReference
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.derivations.theory.start import memory_factor
from wakeproof.derivations.theory.tank import formula
from wakeproof.derivations.theory.tank_oscillation import critical_share, surge_resistance
from wakeproof.numeric.hull.hull import Hull, TableShape
from wakeproof.numeric.hull.inertia import added_mass_integral
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.hull.water import Water
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, Numbers, Values, as_text
from wakeproof.numeric.start.dispersion import Tank
from wakeproof.numeric.start.history import memory_integral
from wakeproof.numeric.start.motion import Motion
from wakeproof.numeric.start.tank_inertia import added_by_tank
from wakeproof.numeric.start.tank_oscillation import require_few_modes
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import digits_for
from wakeproof.verification.problems.michell.steady import FROUDE_RANGE, Steady
from wakeproof.verification.problems.michell.tank import steady_problem
from wakeproof.verification.problems.start.motion import planned_motion, planned_rates
from wakeproof.verification.references.start.motion import Plan
from wakeproof.verification.references.start.resistance import PreciseStart
from wakeproof.verification.references.start.response import OutOfReach
from wakeproof.verification.references.start.tank import PreciseStartInTank

MAX_INSTANTS = 100_000
MAX_RAMP = 1_000_000  # in units of c/g
MAX_REFERENCE_TABLE = 500, 100  # stations and waterlines
WHOLE_MOTION = "a speed record gives the whole motion, so it takes no ramp, law or expansion"


@dataclass(frozen=True)
class Start:
    steady: Steady  # in deep, open water, at the speed that the tolerance refers to
    motion: Motion
    plan: Plan | None  # the same motion exactly; None for a record
    instants: Values
    origin: float  # when the motion begins
    given: dict[str, Any]  # the motion, as it was asked for
    water: Water

    main: ClassVar[str] = "resistance"
    keys: ClassVar[tuple[str, ...]] = ("t", "speed")
    parts: ClassVar[tuple[str, ...]] = ("wave", "inertia", "asymptotic")

    @classmethod
    def of(
        cls,
        hull: Hull,
        t: Numbers,
        speed: Number | None = None,
        ramp: Number | None = None,
        law: str | sp.Expr | None = None,
        speed_record: Path | str | None = None,
        g: Number = GRAVITY,
        rho: Number = DENSITY,
        water_depth: Number | None = None,
        tank_width: Number | None = None,
        *,
        read_record: Callable[[Path, Array, Number], tuple[Motion, float]],
    ) -> "Start":
        instants = Values(t, "a time", least=0, strictly=False)
        if len(instants) > MAX_INSTANTS:
            raise InputError(f"there are {len(instants)} times; the limit is {MAX_INSTANTS}")
        if speed_record is None:
            (motion, plan), origin = planned_motion(speed, ramp, law), 0.0
        elif ramp is not None or law is not None:
            raise InputError(WHOLE_MOTION)
        else:
            (motion, origin), plan = read_record(Path(speed_record), instants.array, g), None
        steady = Steady.of(hull, None, motion.fastest if speed is None else [speed], g, rho)
        water = Water.of(water_depth, tank_width)
        water.require_room(hull)
        if plan is not None and plan.ramp > (longest := MAX_RAMP * plan.final / steady.g):
            raise InputError(
                f"the ramp, {ramp}, is too long: the limit at this speed is {float(longest):.3g}"
            )
        if hull.shape.geometry.openings[1] or (
            hull.draught is None and (motion.varying or hull.shape.geometry.openings[0])
        ):
            raise InputError(
                "the added mass is infinite for a flat bow or a step, and for a ramp or a transom at infinite draught"
            )
        given = {
            "speed": speed and as_text(steady.given[0]),
            "ramp": ramp and str(ramp),
            "law": law and str(law),
            "speed_record": speed_record and str(speed_record),
        }
        start = cls(steady, motion, plan, instants, origin, given, water)
        require_few_modes(start.tank, float(steady.given[0]))
        if start.is_critical and hull.shape.geometry.openings[0]:
            raise InputError(
                "at the critical speed √(gh) the resistance of a hull with a transom grows without end"
            )
        return start

    @property
    def check_digits(self) -> int:
        return 10 if self.water.is_unbounded and self.steady.hull.offsets is None else 8

    @property
    def tank(self) -> Tank:
        return Tank.of(self.water, float(self.steady.g))

    @property
    def is_critical(self) -> bool:
        return self.steady.wavenumber(0) * (self.water.depth or 0) == 1

    @property
    def ship(self) -> Ship:
        hull = self.steady.hull
        return Ship(hull.shape.kochin, float(hull.length), float(hull.draught or hull.length), self.tank.g)

    @property
    def memory_factor(self) -> float:
        return memory_factor(float(self.rho), self.tank.g, float(self.steady.hull.beam), self.ship.depth)

    @property
    def times(self) -> Array:
        return self.instants.array

    @property
    def rho(self) -> Fraction:
        return self.steady.rho

    def __len__(self) -> int:
        return len(self.times)

    def inputs(self) -> dict[str, Any]:
        return self.steady.inputs() | self.water.inputs() | self.given

    @cached_property
    def limit(self) -> tuple[float, float]:
        """The resistance that the run tends to, and its error."""
        steady, water = self.steady, self.water
        problem = steady_problem(
            steady.hull, None, [steady.given[0]], steady.g, self.rho, water.depth, water.width
        )
        columns = problem.fast(1e-10 if water.is_unbounded else 1e-9)
        return float(columns["resistance"][0]) + self.surge, float(columns["error"][0])

    @cached_property
    def surge(self) -> float:
        """The lasting force of a channel's longest waves, which the steady theory does not have."""
        tank, hull, weight = self.tank, self.steady.hull, float(self.rho * self.steady.g)
        if tank.is_deep or not tank.has_walls:
            return 0.0
        if self.is_critical:
            return float(critical_share() * formula("jump")(hull.volume, tank.depth, tank.width, weight))
        if not hull.shape.geometry.openings[0]:
            return 0.0
        flux = abs(hull.shape.kochin(np.zeros(1), np.zeros(1))[0]) * float(hull.beam) * self.ship.depth / 2
        return float(surge_resistance(flux, float(self.steady.given[0]), tank.critical, tank.width, weight))

    def scale(self, columns: Mapping[str, Array]) -> Array:
        return np.full(len(self), self.limit[0])

    def fast(self, tolerance: float) -> dict[str, Array]:
        hull, motion, g, rho = self.steady.hull, self.motion, float(self.steady.g), float(self.steady.rho)
        ship, factor = self.ship, self.memory_factor
        size = (float(hull.beam) * ship.depth / 2) ** 2

        def steady(speed: float) -> float:
            froude = min(max(speed / math.sqrt(g * ship.length), FROUDE_RANGE[0]), FROUDE_RANGE[1])
            return (
                float(
                    Steady.of(hull, froude, None, self.steady.g, self.steady.rho).fast(1e-4)["resistance"][0]
                )
                / factor
            )

        since = self.times - self.origin
        if self.plan is None:
            speed = motion.speed(since) * (since >= 0)
            # At the very end of a record its acceleration still holds.
            acceleration = motion.acceleration(since * (1 - 1e-14)) * (since >= 0)
        else:
            speed, acceleration = planned_rates(motion, self.plan, self.instants)
        rising, places = np.unique(since.clip(0), return_inverse=True)
        wave, error = memory_integral(
            ship, motion, rising, tolerance, tolerance * self.limit[0] / factor, steady, self.tank
        )
        if not np.isfinite(error).all():
            raise InputError("the run is too long for so low a speed: ask for earlier times")
        wave, error = factor * wave[places], factor * error[places] + 3 * self.limit[1] * (since > 0)
        inertia = np.zeros(len(self))
        if acceleration.any():
            mass, mass_error = added_mass_integral(
                hull.shape.fit.surface, ship.length, ship.depth, 1e-3 * tolerance
            )
            added, added_error = added_by_tank(ship, self.tank)
            mass, mass_error = mass + added, mass_error + added_error
            inertia = rho / math.pi * size * mass * acceleration
            error += np.abs(inertia) * mass_error / mass
        speed[np.abs(speed) < 1e-13 * motion.fastest] = 0
        return {
            "t": self.times,
            "speed": speed,
            "wave": wave,
            "inertia": inertia,
            "resistance": wave + inertia,
            "error": error,
        }

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        hull, plan, digits = self.steady.hull, self.plan, digits_for(bits)
        if plan is None:
            raise NoReference("a speed record is not exact, so it has no high-precision reference")
        surface = hull.shape.geometry if isinstance(hull.shape, TableShape) else hull.shape.formula.surface
        if surface is None:
            raise NoReference("the reference for a start needs a table, or a hull that has a closed form")
        if hull.offsets and np.greater(hull.offsets.half_breadth.shape, MAX_REFERENCE_TABLE).any():
            raise NoReference(
                "the reference for a start takes at most {} stations and {} waterlines".format(
                    *MAX_REFERENCE_TABLE
                )
            )
        transom = bool(hull.shape.geometry.openings[0])
        ship = PreciseStart(surface, transom, hull.length, hull.beam, hull.draught, self.steady.g, self.rho)
        if not self.water.is_unbounded:
            ship = PreciseStartInTank(**vars(ship), water=self.water)
        for time in (self.instants[row] for row in rows):
            with precision(bits + 64):
                speed, inertia = plan.derivative(time, 0), plan.derivative(time, 1)
                if not inertia.is_zero() and only != "wave":
                    inertia *= ship.added_mass(digits + 2)
                beside = arb(0) if only == "wave" else inertia
                try:
                    wave = arb.nan() if only == "inertia" else ship.wave(plan, time, digits, beside)
                except OutOfReach:
                    raise NoReference(
                        f"by t = {as_text(time)} the run is too long, for its speed, for the high-precision reference"
                    ) from None
                keys = {"t": as_text(time), "speed": as_text(plan.final) if time >= plan.ramp else speed}
                found = keys | {"wave": wave, "inertia": inertia, "resistance": wave + inertia}
            yield found
