"""The steady wave resistance of a thin ship: Michell's integral."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import sympy as sp
from flint import arb, ctx

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.numeric.hull.fitting import Fit
from wakeproof.numeric.hull.hull import ROUGH_FIT, Hull, TableShape, require_hull
from wakeproof.numeric.michell.formulas import formula
from wakeproof.numeric.michell.straight import michell_integral
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, Numbers, Values, as_text, positive
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball

# The reference is loaded only by the methods that use it, so that the command starts quickly.
if TYPE_CHECKING:
    from wakeproof.verification.references.hull.kochin import PreciseKochin

FROUDE_RANGE = (0.005, 100)


def read_conditions(
    froude: Numbers | None, speed: Numbers | None, g: Number, rho: Number
) -> tuple[str, Values, Fraction, Fraction]:
    """The fields of `Steady` that can be judged without a hull."""
    if froude is not None and speed is None:
        by, given = "froude", Values(froude, "a Froude number", least=0)
        _require_froude(given.array)
    elif speed is not None and froude is None:
        by, given = "speed", Values(speed, "a speed", least=0)
    else:
        raise InputError("give either Froude numbers or speeds")
    return by, given, _constant(g, "g"), _constant(rho, "the density")


_remembered = lru_cache(maxsize=16, typed=True)(positive)


def _constant(value: Number, what: str) -> Fraction:
    """A loop gives the same g and density at every call, and to read them exactly is a tenth of a curve's work."""
    return (_remembered if isinstance(value, float | int | str) else positive)(value, what)


def _product(one: Fraction, other: Fraction) -> float:
    """Rounded once, without the cost of a Fraction."""
    return one.numerator * other.numerator / (one.denominator * other.denominator)


def _require_froude(numbers: Array) -> None:
    for extreme in (numbers.min(), numbers.max()):
        if not FROUDE_RANGE[0] <= extreme <= FROUDE_RANGE[1]:
            raise InputError(
                f"the Froude number {extreme:g} is outside {FROUDE_RANGE[0]} to {FROUDE_RANGE[1]}"
            )


@dataclass(frozen=True)
class Steady:
    hull: Hull
    by: str  # "froude" or "speed": which of the two was given
    given: Values
    g: Fraction
    rho: Fraction

    main: ClassVar[str] = "resistance"
    keys: ClassVar[tuple[str, ...]] = ("froude", "speed")

    @classmethod
    def of(
        cls,
        hull: Hull,
        froude: Numbers | None = None,
        speed: Numbers | None = None,
        g: Number = GRAVITY,
        rho: Number = DENSITY,
    ) -> "Steady":
        require_hull(hull)
        problem = cls(hull, *read_conditions(froude, speed, g, rho))
        if problem.by == "speed":
            _require_froude(problem.speeds()[0])
        return problem

    def for_hull(self, hull: Hull) -> "Steady":
        return replace(self, hull=hull)

    def __len__(self) -> int:
        return len(self.given)

    def inputs(self) -> dict[str, Any]:
        return self.hull.inputs() | {
            "g": as_text(self.g),
            "rho": as_text(self.rho),
            "reference_area": self.hull.reference_area()[0],
        }

    def speeds(self) -> tuple[Array, Array]:
        """Froude numbers and speeds."""
        unit = _product(self.g, self.hull.length) ** 0.5
        return (
            (self.given.array, self.given.array * unit)
            if self.by == "froude"
            else (self.given.array / unit, self.given.array)
        )

    def wavenumber(self, row: int) -> Fraction:
        """ν = g/c², exactly."""
        return (1 / self.hull.length if self.by == "froude" else self.g) / self.given[row] ** 2

    def scales(self, nu: Any, number: Any = float) -> tuple[Any, Any, Any]:
        """κ = νL/2, β = νT, and H over K. At infinite draught 1/ν stands for T."""
        depth = 1 / nu if self.hull.draught is None else number(self.hull.draught)
        return nu * number(self.hull.length) / 2, nu * depth, number(self.hull.beam) * depth / 2

    def fast_main(self, tolerance: float) -> dict[str, Array]:
        nu = 1 / (float(self.hull.length) * self.speeds()[0] ** 2)
        kappa, beta, size = self.scales(nu)
        integral, error = michell_integral(self.hull.shape.kochin, kappa, beta, tolerance)
        error += self.fit_error(self.hull.shape.fit, kappa, beta, integral)
        factor = formula("factor")(nu, _product(self.rho, self.g), size)
        return {"resistance": factor * integral, "error": factor * error}

    def fast(self, tolerance: float) -> dict[str, Array]:
        froude, speed = self.speeds()
        resistance, error = self.fast_main(tolerance).values()
        area, area_error, _ = self.hull.reference_area()
        per_force = 2 / (float(self.rho) * area * speed**2)
        forces = {"resistance": resistance, "coefficient": resistance * per_force, "error": error}
        return {
            "froude": froude,
            "speed": speed,
            **forces,
            "coefficient_error": (error + resistance * area_error / area) * per_force,
        }

    def fit_error(self, fit: Fit, kappa: Array, beta: Array, integral: Array) -> Array | float:
        """The integral is the square of a norm of the hull, so the triangle inequality bounds a misfit's effect."""
        if not any(fit.misfit):
            return 0.0
        norm = formula("misfit")(kappa, beta, *fit.misfit)
        bound = norm * (norm + 2 * np.sqrt(np.abs(integral)))
        if fit is not self.hull.shape.fit or not self.hull.shape.coarser:
            return bound
        # At a singular edge that bound is far too cautious, since the misfit there is all in short waves.
        others = [michell_integral(kochin, kappa, beta, 1e-10) for kochin in self.hull.shape.coarser]
        return np.minimum(bound, 3 * sum(np.abs(value - integral) + error for value, error in others))

    def scale(self, columns: Mapping[str, Array]) -> Array:
        return columns["resistance"]

    def precise_fit(self, bits: int) -> Fit:
        from wakeproof.verification.references.hull import geometry as precise_geometry

        if isinstance(shape := self.hull.shape, TableShape):
            return shape.fit
        return (
            shape.formula.surface is None and precise_geometry.fit_precisely(shape.formula, bits + 8)
        ) or shape.fit

    def precise_kochin(self, fit: Fit) -> "PreciseKochin":
        """At the current precision."""
        from wakeproof.verification.references.hull.kochin import PreciseKochin
        from wakeproof.verification.references.hull.table_kochin import precise_table

        if offsets := self.hull.offsets:
            return precise_table(offsets, ctx.prec)
        return PreciseKochin(fit.surface, self.hull.draught is None)

    def precise_keys(self, row: int) -> dict[str, Any]:
        speed = ball(self.g / self.wavenumber(row)).sqrt()
        return {"froude": speed / ball(self.g * self.hull.length).sqrt(), "speed": speed} | {
            self.by: as_text(self.given[row])
        }

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        from wakeproof.verification.references.michell import straight as precise

        fit = self.precise_fit(bits)
        area = arb.nan() if only == "resistance" else self.precise_area(fit, bits)
        # Digits beyond those of the fit would be of the wrong hull.
        useful = min(bits, 24 - int(math.log2(fit.misfit.rms))) if fit.misfit.rms else bits
        for row in rows:
            nu = self.wavenumber(row)
            speeds = partial(self._precise_scales, nu)
            if offsets := self.hull.offsets:
                integral = precise.table_integral(offsets, speeds, bits)
            else:
                integral = precise.michell_integral(fit.surface, self.hull.draught is None, speeds, useful)
            with precision(bits + 64):
                kappa, beta, size = self.scales(ball(nu), ball)
                known = (np.array([float(value)]) for value in (kappa, beta, integral))
                integral += arb(0, float(np.max(self.fit_error(fit, *known))))
                resistance = (
                    precise.precise_formula("factor")(ball(nu), ball(self.rho * self.g), size) * integral
                )
                coefficient = 2 * resistance / (ball(self.rho * self.g / nu) * area)
                found = self.precise_keys(row) | {"resistance": resistance, "coefficient": coefficient}
            yield found

    def _precise_scales(self, nu: Fraction) -> tuple[arb, arb]:
        return self.scales(ball(nu), ball)[:2]

    def precise_area(self, fit: Fit, bits: int) -> arb:
        from wakeproof.verification.references.hull import geometry as precise_geometry

        hull = self.hull
        with precision(bits + 64):
            if hull.draught is None:
                return ball(hull.length**2)
            length, beam, draught = map(sp.Rational, (hull.length, hull.beam, hull.draught))
            # Behind a rough fit, double precision is more than the resistance has.
            is_rough = fit.misfit.rms > ROUGH_FIT
            area = (
                None
                if is_rough or isinstance(hull.shape, TableShape)
                else precise_geometry.wetted_area(hull.shape.formula, length, beam, draught, bits)
            )
            return arb(*hull.reference_area()[:2]) if area is None else area


@dataclass(frozen=True)
class Fleet:
    main: ClassVar[str] = Steady.main
    keys: ClassVar[tuple[str, ...]] = ("hull", *Steady.keys)
