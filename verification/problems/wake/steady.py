"""The elevation of the water round a thin ship in steady motion."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from flint import arb

from wakeproof.derivations.errors import InputError, NoReference
from wakeproof.derivations.formulas.arguments import require_terms
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.numeric.hull.fitting import fit_surface
from wakeproof.numeric.hull.hull import ROUGH_FIT, Hull, TableShape
from wakeproof.numeric.hull.table_kochin import TableKochin
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, Numbers, Values, as_text
from wakeproof.numeric.wake import sources
from wakeproof.numeric.wake.course import Course, blocks
from wakeproof.numeric.wake.elevation import elevation, singular
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball, bits_for
from wakeproof.verification.problems.michell.steady import Steady
from wakeproof.verification.references.wake import joints
from wakeproof.verification.references.wake.straight import PreciseWake

MAX_POINTS = 2_000_000
MAX_WAVELENGTHS = 2000  # from the bow: near the edge of the wedge the work grows with the distance
MAX_DIGITS = 20
_SCATTERED_AT_ONCE = 300  # points that are on no grid are solved as the diagonal of one
_SPARE_BITS = 8  # of those that `bits_for` adds to the digits: here they would cost too much
_PER_MISFIT = (
    1e3  # a smooth fit's error in the elevation, over that in the breadth: its slope has that much more
)


@dataclass(frozen=True)
class Wake:
    steady: Steady  # the hull, and its one speed
    x: Values
    y: Values
    is_grid: bool = True  # every x for each y; or else they are pairs

    main: ClassVar[str] = "elevation"
    keys: ClassVar[tuple[str, ...]] = ("x", "y")
    parts: ClassVar[tuple[str, ...]] = ("free",)
    check_digits: ClassVar[int] = 14

    @classmethod
    def of(
        cls,
        hull: Hull,
        x: Numbers,
        y: Numbers,
        speed: Number | None = None,
        froude: Number | None = None,
        g: Number = GRAVITY,
        rho: Number = DENSITY,
        is_grid: bool = False,
    ) -> "Wake":
        if (speed is None) == (froude is None):
            raise InputError("give either a speed or a Froude number")
        problem = cls(Steady.of(hull, froude, speed, g, rho), Values(x, "x"), Values(y, "y"), is_grid)
        if len(problem.steady) > 1:
            raise InputError("a wake is for one speed at a time")
        if len(problem) > MAX_POINTS:
            raise InputError(f"the grid has {len(problem):,} points; the limit is {MAX_POINTS:,}")
        farthest = max(np.abs(problem.x.array).max() + problem.length / 2, np.abs(problem.y.array).max())
        if farthest > MAX_WAVELENGTHS * problem.wavelength:
            raise InputError(
                f"the hull and the points span {farthest / problem.wavelength:.4g} wavelengths of "
                f"{problem.wavelength:.4g}; the limit is {MAX_WAVELENGTHS}"
            )
        if not is_grid and problem.singular.any():
            raise InputError(problem.singularity())
        return problem

    def for_hull(self, hull: Hull) -> "Wake":
        return replace(self, steady=self.steady.for_hull(hull))

    def __len__(self) -> int:
        return len(self.x) * (len(self.y) if self.is_grid else 1)

    def inputs(self) -> dict[str, Any]:
        steady = self.steady
        froude, speed = (float(own[0]) for own in steady.speeds())
        speeds = {"froude": froude, "speed": speed, steady.by: as_text(steady.given[0])}
        return steady.hull.inputs() | speeds | {"g": as_text(steady.g), "wavelength": self.wavelength}

    @property
    def rho(self) -> None:
        """The elevation does not depend on the density."""

    @property
    def length(self) -> float:
        return float(self.steady.hull.length)

    @property
    def nu(self) -> float:
        return float(self.steady.wavenumber(0))

    @property
    def wavelength(self) -> float:
        """Of the transverse waves."""
        return 2 * math.pi / self.nu

    @property
    def unit(self) -> float:
        """νBT/2, in which the solvers give an elevation."""
        return self.nu * self.steady.scales(self.nu)[2]

    def points(self) -> tuple[Array, Array]:
        x, y = self.x.array, self.y.array
        return (np.tile(x, len(y)), np.repeat(y, len(x))) if self.is_grid else (x, y)

    @cached_property
    def course(self) -> Course:
        shape = self.steady.hull.shape
        if isinstance(shape, TableShape):
            assert isinstance(shape.kochin, TableKochin)
            return Course(sources.of_table(shape.kochin), *self.steady.scales(self.nu)[:2])
        return Course(
            sources.of_formula(shape.fit.surface, shape.bottomless), *self.steady.scales(self.nu)[:2]
        )

    @cached_property
    def singular(self) -> Array:
        x, y = self.points()
        return singular(self.course, 2 * x / self.length, np.zeros(1))[:, 0] & (y == 0)

    def singularity(self) -> str:
        places = ", ".join(f"{x:g}" for x in np.unique(self.points()[0][self.singular]))
        return (
            f"linear theory has no elevation at x = {places}, y = 0: it is infinite where a flat face of the hull "
            "meets the surface"
        )

    @property
    def astern(self) -> Array:
        return self.points()[0] <= -self.length / 2

    def _field(self, course: Course, tolerance: float, local: bool = True) -> Array:
        """Rows: the elevation, the free waves, and the error."""
        u, y = 2 * self.x.array / self.length, self.nu * self.y.array
        if self.is_grid:
            return self.unit * np.array(
                [part.T.ravel() for part in elevation(course, u, y, tolerance, local)]
            )
        found, order = np.empty((3, len(u))), np.argsort(np.abs(y))
        is_small = len(np.unique(u)) * len(np.unique(y)) <= MAX_POINTS
        for some in blocks(len(u), len(u) if is_small else _SCATTERED_AT_ONCE):
            (along, i), (across, j) = (np.unique(own[order[some]], return_inverse=True) for own in (u, y))
            found[:, order[some]] = [
                part[i, j] for part in elevation(course, along, across, tolerance, local)
            ]
        return self.unit * found

    def fast(self, tolerance: float, local: bool = True) -> dict[str, Array]:
        """Without `local`, the elevation is only the free waves from the part of the hull that is ahead."""
        whole, free, error = self._field(self.course, tolerance, local)
        x, y = self.points()
        return {
            "x": x,
            "y": y,
            "elevation": whole,
            "free": free,
            "error": error + self._fit_error(whole, local),
        }

    def _fit_error(self, values: Array, local: bool = True) -> Array:
        """For a formula with no closed form. Behind a rough fit, how the result moves with two worse ones shows it."""
        shape = self.steady.hull.shape
        if isinstance(shape, TableShape) or shape.fit.misfit.rms < ROUGH_FIT:
            return np.full(len(values), _PER_MISFIT * shape.fit.misfit.rms * self.unit)
        total = np.zeros(len(values))
        for coarseness in (1, 2):
            worse = sources.of_formula(fit_surface(shape.formula, coarseness).surface, shape.bottomless)
            whole, _, error = self._field(replace(self.course, sources=worse), 1e-6, local)
            total += 3 * np.abs(whole - values) + error
        return total

    def far_field(self, terms: int) -> dict[str, Array]:
        """NaN where there is none, as alongside the hull."""
        # The expander is slow to import.
        from wakeproof.derivations.theory.far_wake import MAX_TERMS
        from wakeproof.numeric.wake.far import far_field

        require_terms(terms, MAX_TERMS)
        x, y = (self.nu * own[self.astern] for own in self.points())
        with np.errstate(over="ignore", invalid="ignore"):
            found = far_field(self.course, x, y, terms)
        columns = {name: np.full(len(self), np.nan) for name in found}
        for name, values in found.items():
            columns[name][self.astern] = self.unit * values
        return columns

    def scale(self, columns: Mapping[str, Array]) -> Array:
        return np.full(len(self), np.abs(columns["elevation"]).max())

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        if bits > bits_for(MAX_DIGITS):
            raise NoReference(f"the reference for a wake gives at most {MAX_DIGITS} digits")
        hull, nu, fit = self.steady.hull, self.steady.wavenumber(0), self.steady.precise_fit(bits)
        kappa, beta, _ = self.steady.scales(self.nu)
        farthest = 1 + kappa + beta + self.nu * max(np.abs(own.array).max() for own in (self.x, self.y))
        # Long waves add as the square of their wave number, or at infinite draught as its first power.
        longest = bits * math.log(2) / (1 if hull.draught is None else 2) + 3 + math.log(farthest)
        rough = self._fit_error(self.fast(1e-6)["elevation"]) if fit.misfit.rms >= ROUGH_FIT else None

        def hull_joints() -> tuple[joints.Joints, joints.Joints]:
            if hull.offsets:
                return joints.of_table(hull.offsets)
            return joints.of_formula(fit.surface, hull.draught is None)

        with precision(64):
            working = (
                bits + 192 + max(map(_cancelled_bits, hull_joints(), (kappa, beta), (longest, 2 * longest)))
            )
        with precision(working):
            *speeds, size = self.steady.scales(ball(nu), ball)
            solver = PreciseWake(*hull_joints(), speeds[0], speeds[1], bits - _SPARE_BITS, longest)
        for row in rows:
            x, y = (self.x[row % len(self.x)], self.y[row // len(self.x) if self.is_grid else row])
            found: dict[str, Any] = {"x": as_text(x), "y": as_text(y), "elevation": arb(0), "free": None}
            with precision(working):
                if not self.singular[row]:
                    point = ball(2 * x / hull.length), ball(Fraction(abs(y) * nu))
                    misfit = arb(0, _PER_MISFIT * fit.misfit.rms * self.unit if rough is None else rough[row])
                    free = ball(nu) * size * solver.free(*point) + misfit
                    found["elevation"] = free + ball(nu) * size * solver.local(*point)
                    found["free"] = free if x <= -hull.length / 2 else None
            yield found


def _cancelled_bits(waves: joints.Joints, scale: float, longest: float) -> int:
    """The end terms of a piece of degree n cancel as (n/z)ⁿ for small z."""
    degree = max(n for _, n in waves.terms) + 1
    narrowest = np.diff([float(place) for place in waves.places]).min(initial=1)
    return int(degree * (longest / math.log(2) + max(0, math.log2(degree / (scale * narrowest)))))
