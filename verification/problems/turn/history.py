"""The resistance of a thin ship at each time after it starts along a circle, a parabola or any track."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from flint import arb

from wakeproof.derivations.errors import InputError, NoReference
from wakeproof.derivations.theory.turn import formula
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.hull.inertia import added_mass_integral
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, Numbers, Values, as_text, exact
from wakeproof.numeric.turn import motion as tracks
from wakeproof.numeric.turn.history import history
from wakeproof.numeric.turn.inertia import inertia_integral
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import bits_for
from wakeproof.verification.problems.turn.ship import TurningShip, require_radius, to_digits
from wakeproof.verification.problems.turn.steady import SteadyTurn
from wakeproof.verification.references.turn import history as precise
from wakeproof.verification.references.turn.memory import MOST_CELLS, has_few_cells

LONGEST_RUN = 400  # g t/c, in the reference
_TIGHTEST = 1e-11  # of the reference, which is in double precision


@dataclass(frozen=True)
class TurnHistory:
    ship: TurningShip
    track: tracks.Track
    times: Array
    origin: float  # when the motion begins
    given: dict[str, Any]  # the path, as it was asked for
    exact_times: Values

    main: ClassVar[str] = "thickness"
    keys: ClassVar[tuple[str, ...]] = ("t",)
    tolerance: ClassVar[float] = 1e-4
    table_tolerance: ClassVar[float] = 1e-3
    check_digits: ClassVar[int] = 6

    @classmethod
    def of(
        cls,
        hull: Hull,
        speed: Number | None,
        radius: Numbers | None,
        parabola: Number | None,
        path: Path | str | None,
        t: Numbers,
        g: Number,
        rho: Number,
        read_track: Callable[[Path, float, Array], tuple[tracks.Track, float]],
    ) -> "TurnHistory":
        length = float(hull.length)
        asked = Values(t, "a time", least=0 if path is None else None, strictly=False)
        times = asked.array
        if path is not None or speed is None:
            track, origin = read_track(Path(path or ""), length, times)
            ship = TurningShip.of(hull, track.fastest if speed is None else speed, g, rho)
            return cls(ship, track, times, origin, {"track": str(path)}, asked)
        ship = TurningShip.of(hull, speed, g, rho)
        if parabola is not None:
            focus = exact(parabola, "the parabola's A")
            require_radius(2 * abs(float(focus)), length, "the radius at the parabola's vertex, 2A")
            return cls(
                ship,
                tracks.parabola(ship.speed, float(focus)),
                times,
                0.0,
                {"parabola": as_text(focus)},
                asked,
            )
        radii = Values([] if radius is None else radius, "the radius")
        if len(radii) > 1:
            raise InputError(f"a history takes one radius, not {len(radii)}")
        require_radius(abs(radii.array[0]), length)
        return cls(
            ship, tracks.circle(ship.speed, radii.array[0]), times, 0.0, {"radius": as_text(radii[0])}, asked
        )

    @property
    def rho(self) -> Fraction:
        return self.ship.steady.rho

    def __len__(self) -> int:
        return len(self.times)

    def inputs(self) -> dict[str, Any]:
        return self.ship.inputs() | self.given

    def scale(self, columns: Mapping[str, Array]) -> Array:
        return np.full(len(self), self.ship.straight[0])

    def fast(self, tolerance: float) -> dict[str, Array]:
        ship, turning, since = self.ship, self.ship.turning, (self.times - self.origin).clip(0)
        scale = ship.straight[0] / ship.unit
        inertia = self._inertia(since, tolerance * scale) * (self.times >= self.origin)
        waves = history(turning.ship, self.track, since, tolerance, scale, turning.beam)
        values = np.array([waves["thickness"], waves["yaw"], inertia[0]]) + 0.0
        errors = np.array([waves["thickness_error"], waves["yaw_error"], inertia[1]])
        sharpest = np.abs(self.track.curvature(self.track.grid(since.max()))).max()
        return {"t": self.times} | ship.columns(
            ship.unit * values, ship.unit * errors, np.full(len(self), sharpest)
        )

    def _inertia(self, since: Array, allowed: float) -> Array:
        """Rows: the local flow's force over ρg (BT/2)², and its error."""
        turning, track, found = self.ship.turning, self.track, np.zeros((2, len(self)))
        ship = turning.ship
        if not turning.hull.is_symmetric:
            # The steady term is proportional to c²/h, which is the speed times the rate of turn.
            factor = (
                formula("inertia")(ship.g, turning.beam, 1.0) * track.speed(since) * track.rate_of_turn(since)
            )
            within = allowed / (100 * np.abs(factor).max() + 1e-300)
            integral, error = inertia_integral(turning.hull, 2 * ship.depth / ship.length, within)
            found += [factor * integral, np.abs(factor) * error]
        if track.knots:
            if self.ship.hull.draught is None:
                raise InputError(
                    "the added mass is infinite at infinite draught, so a track needs a finite one"
                )
            factor = track.acceleration(since) / (math.pi * ship.g)
            mass, error = added_mass_integral(turning.surface, ship.length, ship.depth, 1e-8)
            found += [factor * mass, np.abs(factor) * error]
        return found

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        if "track" in self.given:
            raise NoReference(
                "a track from a file is faired through rounded points, so it is not exact and has no "
                "high-precision reference; a circle and a parabola have one"
            )
        ship, half = self.ship, self.ship.hull.length / 2
        if self.times[rows].max() > (most := LONGEST_RUN / (ship.turning.nu * ship.speed)):
            raise NoReference(f"at this speed the high-precision reference takes times up to {most:.4g}")
        size = Fraction(self.given.get("radius") or self.given["parabola"])
        orbit = ship.orbit(float(size))
        if only != "inertia" and not has_few_cells(orbit.hull, orbit.hull):
            raise NoReference(
                f"the high-precision reference for a history takes a hull of at most {math.isqrt(MOST_CELLS)} "
                "pieces, or intervals between stations; the steady limit takes any"
            )
        runs = {row: float(self.exact_times[row] * ship.steady.given[0] / half) for row in rows}
        with precision(bits_for(20)):
            # The references take the curvature in half-lengths.
            factors = ship.precise_factors(half if size > 0 else -half)
            inertia = ship.precise_inertia(bits) if only in (None, "inertia") else arb.nan()
        scales = ship.straight[0] / np.abs(np.array(factors[:2], float))
        path = (precise.Circle if "radius" in self.given else precise.Parabola)(orbit)
        # Where only `inertia` is wanted, no waves are.
        wanted = {"thickness": (0,), "yaw": (1,), "inertia": ()}.get(only or "", (0, 1))
        rising = sorted(set(runs.values()))
        found = to_digits(partial(path.history, rising, wanted), scales, bits, _TIGHTEST)
        for row in rows:
            waves, curvature = found[rising.index(runs[row])], path.seen(runs[row], 0)[2]
            with precision(bits_for(20)):
                parts = [
                    *(arb(*own) for own in waves.T.tolist()),
                    inertia * arb(curvature, 1e-14 * curvature),
                ]
                parts = [factor * part for factor, part in zip(factors, parts, strict=True)]
                columns = ship.precise_columns(parts, 1 / float(size))
            yield {"t": as_text(self.exact_times[row]), **columns}


TurnProblem = SteadyTurn | TurnHistory
