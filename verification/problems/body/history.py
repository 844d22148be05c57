"""The force on a submerged body in time, from a start at t = 0 in calm water."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
import sympy as sp
from flint import arb

from wakeproof.derivations.errors import InputError, NoReference, Refusal, TheoryWarning
from wakeproof.derivations.theory.body import COMPONENTS, Spheroid
from wakeproof.numeric.body.history import Run, Uniform, history
from wakeproof.numeric.body.kochin import SLIDING, fast_body
from wakeproof.numeric.body.marching import Marching
from wakeproof.numeric.body.motion import Motion, Pose, inertia, samples, uniform_motion
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.numeric.quantities import Values, as_text
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball, digits_for
from wakeproof.verification.problems.body.motion import in_arb, misfit
from wakeproof.verification.problems.body.shape import touching, warn_if_lacking, warn_if_shallow
from wakeproof.verification.problems.body.submerged import INERTIA, SIGNS, Submerged
from wakeproof.verification.references.body.history import History

MAX_TIMES = 100_000
INDUCED = tuple(f"induced_{name}" for name in COMPONENTS)
_LEAST_ROUGHNESS = 1e-12  # of the velocities on a panel in time; less would be taken for their rounding


@dataclass(frozen=True)
class MovingBody(Submerged):
    times: Values
    motion: Motion
    given: dict[str, Any]  # the motion, as the user put it
    uniform: tuple[Fraction, Fraction | None] | None = None  # its speed and radius, if they are constant
    formulas: dict[str, sp.Expr] | None = None
    spline_is_exact: bool = False  # a check of a track is about the spline through its samples

    check_digits: ClassVar[int] = 9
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
        edges, cover = self._course(max(min(tolerance, 1e-3) / 30, _LEAST_ROUGHNESS))
        return Marching(body, self.motion, edges, cover, g, times)

    def _course(self, tolerance: float) -> tuple[Array, float]:
        """Panels in time on which the motion is smooth, and the least depth of a singularity."""
        edges = np.unique([0, self.motion.duration]) if self.uniform else self._edges(tolerance)
        instant, height = self.motion.highest(fast_body(self.shape), edges, 1)
        if height >= 0:
            raise touching(self.shape, instant)
        return edges, -height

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

    def second_opinion(self, tolerance: float, reason: str) -> dict[str, Array]:
        """What stands for the reference in a check that is too large for it."""
        how = "the method for any motion" if self.uniform else "the same method"
        warnings.warn(f"{reason}. It is checked by {how}, 100 times tighter", TheoryWarning, stacklevel=4)
        return replace(self, uniform=None).fast(tolerance / 100)

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        if not (self.uniform or self.formulas or self.spline_is_exact):
            raise NoReference(
                "a sampled track is not exact, so it has no true digits; give the motion as formulas"
            )
        # Three digits to spare all but always settle the last one.
        digits, instants = digits_for(bits) + (0 if only else 3), [self.times[row] for row in rows]
        allowed = max(10.0 ** -(digits + 1), _LEAST_ROUGHNESS)
        try:
            edges, cover = self._course(allowed)
        except Refusal as reason:
            raise NoReference(f"for the reference, {reason}") from None
        method = History(self.shape, self.motion, edges, cover, float(self.g), bool(self.uniform))
        method.require(self.times.array[rows], digits)
        exact, doubt = self.motion, 0.0
        if self.formulas:
            exact = in_arb(self.motion, self.formulas, instants)
            doubt = 4 * misfit(self.motion, exact, cover)
        if not self.uniform and (not self.formulas or np.diff(edges).min(initial=np.inf) < edges[-1] / 1e4):
            doubt += 10 * allowed  # two rules may both miss a kink that lies inside a panel
        signs = [sign * (axis not in self._mirrors()) for axis, sign in enumerate(SIGNS)]
        for instant in instants:
            now = exact(np.array([float(instant)]))
            values, errors = method.at(now, float(instant), digits, each=not only)
            errors += doubt * np.abs(values).max() * (errors > 0) * bool(instant)
            with precision(bits + 96):
                forces = [*map(arb, values.tolist(), errors.tolist()), *self._inertia(now)]
                parts = zip(self.parts, forces, signs * 3, strict=True)
                found = {name: force * sign * ball(self.rho) for name, force, sign in parts}
            yield {"t": as_text(instant)} | found

    def _mirrors(self) -> set[int]:
        """The level axes along which the body and its motion are symmetric, so that there is no force."""
        if self.formulas is None:
            return {1} if self.uniform and not self.uniform[1] and self.shape.mirrored else set()
        used = {
            name
            for name, expr in self.formulas.items()
            if expr.free_symbols or (expr != 0 and name not in "xyz")
        }
        fore_and_aft = isinstance(self.shape, Spheroid) and not self.motion.follows
        broken = (used & {"x", "pitch", "yaw"}, used & {"y", "roll", "yaw"})
        return {
            axis
            for axis, alike in enumerate((fore_and_aft, self.shape.mirrored))
            if alike and not broken[axis]
        }

    def _inertia(self, now: Pose) -> list[arb]:
        """Over ρ. It needs no integral, so the reference has only to bound its rounding."""
        if self.uniform:
            return [arb(0) + part for part in self.precise_inertia(*self.uniform)]
        if getattr(self.shape, "sources_only", False):
            return [arb(0)] * 3
        body, rates = fast_body(self.shape), np.abs(now.rates[:, 0])
        dipoles, speed, spin = np.abs(body.dipoles).sum(0), rates[1:4].sum(), rates[4:].sum()
        changes = np.abs(now.changes[:, 0]) + spin * speed * np.array(SLIDING)
        size = dipoles @ (changes + spin * rates) + np.abs(body.outflows) @ rates * speed
        size += body.volume * np.abs(now.acceleration).sum()
        error = 32 * EPSILON * (1 + abs(now.yaw[0])) * size
        return [arb(value, error if value else 0) for value in inertia(body, now)[:, 0].tolist()]
