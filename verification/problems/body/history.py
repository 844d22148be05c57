"""The force on a submerged body in time, from a start at t = 0 in calm water."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from wakeproof.derivations.errors import InputError, NoReference, TheoryWarning
from wakeproof.derivations.theory.body import COMPONENTS
from wakeproof.numeric.body.history import Run, Uniform, history
from wakeproof.numeric.body.kochin import fast_body
from wakeproof.numeric.body.marching import Marching
from wakeproof.numeric.body.motion import Motion, inertia, samples, uniform_motion
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Values, as_text
from wakeproof.verification.problems.body.shape import touching, warn_if_lacking, warn_if_shallow
from wakeproof.verification.problems.body.submerged import INERTIA, Submerged

MAX_TIMES = 100_000
INDUCED = tuple(f"induced_{name}" for name in COMPONENTS)


@dataclass(frozen=True)
class MovingBody(Submerged):
    times: Values
    motion: Motion
    given: dict[str, Any]  # the motion, as the user put it
    uniform: tuple[Fraction, Fraction | None] | None = None  # its speed and radius, if they are constant

    keys: ClassVar[tuple[str, ...]] = ("t",)
    parts: ClassVar[tuple[str, ...]] = (*COMPONENTS, *INDUCED, *INERTIA)

    @classmethod
    def started(
        cls, base: Submerged, times: Values, speed: Fraction, radius: Fraction | None
    ) -> "MovingBody":
        base.require_level(np.array([float(speed)]))
        motion = uniform_motion(float(speed), float(radius or np.inf), float(base.depth), times.array.max())
        given = {"speed": as_text(speed), "radius": radius and as_text(radius)}
        return cls(base.shape, base.depth, base.g, base.rho, times, motion, given, (speed, radius)).checked()

    def checked(self) -> "MovingBody":
        if len(self) > MAX_TIMES:
            raise InputError(f"a history has at most {MAX_TIMES} instants, not {len(self)}")
        edges = self._edges(1e-4)
        if not self.uniform:
            instant, height = self.motion.highest(fast_body(self.shape), edges, 0)
            if height >= 0:
                raise touching(self.shape, instant)
            warn_if_shallow(self.shape, -height, instant)
        pose = self.motion(samples(edges, 8))
        rates = np.abs(pose.rates[1:]).max(1)
        used = {1 + int(mode) for mode in np.flatnonzero(rates > 1e-9 * rates.max())}
        warn_if_lacking(self.shape, used | {1, 2, 3}, inertia=bool(pose.acceleration.any()))
        return self

    def _edges(self, tolerance: float) -> Array:
        body = fast_body(self.shape)
        length = abs(self.motion(np.zeros(1)).place[2, 0] + body.top) or 1.0
        return self.motion.smooth_edges(body.radius or length, length, tolerance)

    def __len__(self) -> int:
        return len(self.times)

    def inputs(self) -> dict[str, Any]:
        return super().inputs() | self.given

    def _run(self, tolerance: float) -> Run:
        body, g, times = fast_body(self.shape), float(self.g), self.times.array
        if self.uniform:
            speed, radius = self.uniform
            return Uniform(self.level(float(speed), radius), float(radius) if radius else None, g, times)
        edges = self._edges(max(min(tolerance, 1e-3) / 30, 1e-12))
        instant, height = self.motion.highest(body, edges, 1)
        if height >= 0:
            raise touching(self.shape, instant)
        return Marching(body, self.motion, edges, -height, g, times)

    def fast(self, tolerance: float) -> dict[str, Array]:
        values, errors = history(self._run(tolerance), float(self.g), tolerance)
        if not self.uniform:
            # Two grids may share what the panels in time leave unresolved.
            errors += max(min(tolerance, 1e-3) / 10, 1e-9) * np.abs(values).max()
        forces = self.named(COMPONENTS, values[:, :3]) | {"error": float(self.rho) * errors}
        unbounded = inertia(fast_body(self.shape), self.motion(self.times.array)).T
        return (
            {"t": self.times.array}
            | forces
            | self.named(INDUCED, values[:, 3:])
            | self.named(INERTIA, unbounded)
        )

    def scale(self, columns: Mapping[str, Array]) -> Array:
        return np.full(len(self), np.abs([columns[name] for name in (*COMPONENTS, *INDUCED)]).max())

    def second_opinion(self, tolerance: float) -> dict[str, Array]:
        """What stands for the reference in a check: the other method, where there is one, at a tighter tolerance."""
        how = "the method for any motion" if self.uniform else "the same method"
        message = f"a history has no high-precision reference; it is checked by {how}, 100 times tighter"
        warnings.warn(message, TheoryWarning, stacklevel=4)
        return replace(self, uniform=None).fast(tolerance / 100)

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        raise NoReference("a body's history has no high-precision reference")
