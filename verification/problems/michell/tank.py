"""The steady wave resistance over a floor, between walls, and of several hulls."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations_with_replacement
from typing import Any, ClassVar

import numpy as np
from flint import acb, arb

from wakeproof.derivations.errors import InputError, NoReference
from wakeproof.derivations.theory import michell, tank
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.numeric.hull.fitting import Fit
from wakeproof.numeric.hull.formation import Formation, Hulls, Places
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.hull.table_kochin import TableKochin
from wakeproof.numeric.hull.water import Water
from wakeproof.numeric.michell.steady_waves import SteadyWaves
from wakeproof.numeric.michell.straight import michell_integral
from wakeproof.numeric.michell.tank import Pair, Source
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, Numbers, Values, as_text
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball, bits_for
from wakeproof.verification.problems.michell.steady import Steady
from wakeproof.verification.references.michell.straight import with_enough_bits
from wakeproof.verification.references.michell.tank import PreciseHull, PreciseTank

_MISFIT_TOLERANCE = 1e-9  # of the runs that show what a fit does
MAX_DIGITS = 40
MAX_ROWS = 1_000_000
_NEAR_CRITICAL = (
    0.1  # of the depth Froude number: within it a real ship sheds solitary waves, or squats deeply
)
_MARGIN = 2000  # the rules aim this far below the tolerance, so that the first try usually passes
_EFFORTS = (1, 1.4, 2)
CANCELLED_BITS = 192  # by the closed forms, for the longest waves
_PER_DEEP_MISFIT = (
    10  # a misfit's effect here, over its bound in deep water, each as a share of the resistance
)

Sources = Mapping[Hull, Source]


def is_plain(hull: object, water: Water, places: Places | None) -> bool:
    """One hull in deep, open water."""
    return water.is_unbounded and places is None and not isinstance(hull, list | tuple)


def steady_problem(
    hull: Hulls,
    froude: Numbers | None = None,
    speed: Numbers | None = None,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    water_depth: Number | None = None,
    tank_width: Number | None = None,
    places: Places | None = None,
    spacing: Numbers | None = None,
) -> "Steady | Tank":
    """Michell's own problem where that serves."""
    water = Water.of(water_depth, tank_width)
    if is_plain(hull, water, places) and spacing is None:
        return Steady.of(hull, froude, speed, g, rho)  # type: ignore[arg-type]
    if spacing is None:
        formations, spacings = [Formation.of(hull, places, water)], None
    elif places is not None:
        raise InputError("give either places or spacings")
    else:
        spacings = Values(spacing, "a spacing", least=0)
        # Room for the closest and the widest is room for all.
        for index in (spacings.array.argmin(), spacings.array.argmax()):
            half = spacings[int(index)] / 2
            hulls = Formation.of(hull, [(0, half), (0, -half)], water).hulls
        zero = Fraction(0)
        formations = [Formation(hulls, ((zero, s / 2), (zero, -s / 2))) for s in spacings.fractions()]
    problem = Tank(
        Steady.of(formations[0].hulls[0], froude, speed, g, rho), water, tuple(formations), spacings
    )
    if len(problem) > MAX_ROWS:
        raise InputError(f"the result would have {len(problem)} rows; the limit is {MAX_ROWS}")
    if water.width is None and problem.has_transom and not problem.waves.excess.all():
        raise InputError(
            "linear theory is singular at the critical speed for a hull with an open transom: the waves are infinite"
        )
    return problem


def refined(compute: Callable[[float], Array], scale: Callable[[Array], Any], tolerance: float) -> Array:
    """`compute` takes e-folds, and its first rows are a value, the error of the rules and that of rounding."""
    for effort in _EFFORTS:
        value, error, rounding = (found := compute(effort * math.log(_MARGIN / tolerance)))[:3]
        if ((error + rounding <= tolerance * scale(value)) | (error <= rounding)).all():
            break
    return found


@dataclass(frozen=True)
class Tank:
    steady: Steady  # the speeds, and the first hull, on whose length the Froude number is based
    water: Water
    formations: tuple[Formation, ...]  # of the same hulls: a row for each, at every speed
    spacings: Values | None = None
    fits: dict[tuple[Hull, int], Fit] = field(default_factory=dict, compare=False)  # costly, so kept

    main: ClassVar[str] = "resistance"
    keys: ClassVar[tuple[str, ...]] = ("froude", "speed", "depth_froude", "spacing")
    check_digits: ClassVar[int] = 16

    def with_hull(self, old: Hull, new: Hull) -> "Tank":
        steady = self.steady.for_hull(new) if old is self.steady.hull else self.steady
        return replace(
            self, steady=steady, formations=tuple(own.with_hull(old, new) for own in self.formations)
        )

    def __len__(self) -> int:
        return len(self.steady) * len(self.formations)

    @property
    def formation(self) -> Formation:
        return self.formations[0]

    @property
    def width(self) -> float:
        return float(self.water.width or math.inf)

    @property
    def rho(self) -> Fraction:
        return self.steady.rho

    @property
    def weight(self) -> float:
        return float(self.steady.rho * self.steady.g)

    @property
    def has_transom(self) -> bool:
        return any(hull.shape.geometry.openings[0] for hull in self.formation.kinds)

    @property
    def is_fitted(self) -> bool:
        return any(any(hull.shape.fit.misfit) for hull in self.formation.kinds)

    def area(self) -> Array:
        """Of all the hulls, and its error."""
        return np.sum([hull.reference_area()[:2] for hull in self.formation.hulls], axis=0)

    def inputs(self) -> dict[str, Any]:
        places = {} if self.spacings else self.formation.inputs()
        return self.steady.inputs() | {"reference_area": float(self.area()[0])} | self.water.inputs() | places

    @cached_property
    def waves(self) -> SteadyWaves:
        nu = 1 / (float(self.steady.hull.length) * self.steady.speeds()[0] ** 2)
        depth = float(self.water.depth or math.inf)
        excess = nu * depth - 1
        for row in np.flatnonzero(np.abs(excess) < 0.01).tolist():
            excess[row] = self.steady.wavenumber(row) * (self.water.depth or 0) - 1
        return SteadyWaves.of(nu, depth, excess)

    def cautions(self) -> list[str]:
        if self.water.depth is None:
            return []
        numbers, excess, found = self.speeds()["depth_froude"], self.waves.excess, []
        critical = f"the critical speed √(gh) = {math.sqrt(self.steady.g * self.water.depth):.6g}"
        if near := np.count_nonzero(np.abs(numbers - 1) < _NEAR_CRITICAL):
            found.append(
                f"{near} of {len(numbers)} speeds are within {_NEAR_CRITICAL:.0%} of {critical}, where linear "
                "theory is singular and the real flow is neither linear nor steady"
            )
        if self.water.width is not None and (near or excess.min() <= 0 < excess.max()):
            volume = sum(hull.volume for hull in self.formation.hulls)
            jump = tank.formula("jump")(volume, self.waves.depth, self.width, self.weight)
            size = "from infinity, since a transom is open" if self.has_transom else f"by {jump:.4g}"
            exactly = "" if excess.all() else "; at that very speed the value is the limit from above"
            found.append(f"between walls the resistance jumps down at {critical}, {size}{exactly}")
        return found

    def speeds(self) -> dict[str, Array]:
        froude, speed = self.steady.speeds()
        floor = {"depth_froude": tank.formula("depth_froude")(speed, self.waves.depth, float(self.steady.g))}
        return {"froude": froude, "speed": speed} | (floor if self.water.depth else {})

    def sources(self) -> dict[Hull, Source]:
        return {
            hull: Source(
                hull.shape.kochin, float(hull.length), float(hull.beam), float(hull.draught or hull.length)
            )
            for hull in self.formation.kinds
        }

    def _sums(self, sources: Sources, e_folds: float) -> Array:
        """By speed and formation: the resistance, its two errors, and the same three for the hulls one by one."""
        hulls, alike = self.formation.hulls, defaultdict(list)
        y = np.array([[float(place[1]) for place in own.places] for own in self.formations])
        for i, j in combinations_with_replacement(range(len(hulls)), 2):
            alike[hulls[i], hulls[j], self.formation.places[i][0] - self.formation.places[j][0]].append(
                (i, j)
            )
        total = np.zeros((6, len(self.steady), len(y)))
        for (one, other, shift), pairs in alike.items():
            pair = Pair(sources[one], sources[other], np.array([float(shift)]), self.width)
            first, second = (y[:, list(own)].T.ravel() for own in zip(*pairs, strict=True))
            found = pair.at_places(self.waves, first, second, e_folds).reshape(3, -1, len(pairs), len(y))
            for index, (i, j) in enumerate(pairs):
                total[:3] += found[:, :, index] * (1 + (i != j))
                total[3:] += found[:, :, index] * (i == j)
        return self.weight * total.reshape(6, -1)

    def misfit(self, values: Array, size: Array, again: Callable[[Sources], Array]) -> Array:
        """What the hulls' fits, or the rounding of their tables, may do to values of this size."""
        total, nu = np.zeros(values.shape), self.waves.nu
        for hull, source in (sources := self.sources()).items():
            kochin, fit = hull.shape.kochin, hull.shape.fit
            if hull.shape.coarser:
                for worse in hull.shape.coarser:
                    value, *errors = again(sources | {hull: replace(source, kochin=worse)})[:3]
                    total += 3 * (np.abs(value - values) + sum(errors))
            elif not kochin.is_silent and (any(fit.misfit) or isinstance(kochin, TableKochin)):
                kappa, beta, _ = self.steady.for_hull(hull).scales(nu)
                norm = michell.formula("misfit")(kappa, beta, *fit.misfit)
                norm += getattr(kochin, "lost", 0) * michell.formula("rounding")(beta)
                share = norm / np.sqrt(michell_integral(kochin, kappa, beta, 1e-2)[0] + 1e-300)
                total += _PER_DEEP_MISFIT * np.repeat(share * (2 + share), len(values) // len(nu)) * size
        return total

    def _resistance(self, tolerance: float) -> Array:
        """Rows: the resistance, its error, that of the hulls one by one, its error, and the fits' part of either."""
        found = refined(partial(self._sums, self.sources()), np.abs, tolerance)
        again = partial(self._sums, e_folds=math.log(_MARGIN / _MISFIT_TOLERANCE))
        misfit = self.misfit(found[0], np.maximum(found[0], found[3]), again)
        return np.array(
            [found[0], found[1] + found[2] + misfit, found[3], found[4] + found[5] + misfit, misfit]
        )

    def fast(self, tolerance: float) -> dict[str, Array]:
        resistance, error, alone, alone_error, _ = self._resistance(tolerance)
        columns = {name: np.repeat(own, len(self.formations)) for name, own in self.speeds().items()}
        if self.spacings:
            columns["spacing"] = np.tile(self.spacings.array, len(self.steady))
        area, area_error = self.area()
        per_force = 2 / (float(self.steady.rho) * area * columns["speed"] ** 2)
        columns |= {"resistance": resistance, "coefficient": resistance * per_force, "error": error}
        columns["coefficient_error"] = (error + resistance * area_error / area) * per_force
        if len(self.formation.hulls) > 1:
            alone = np.maximum(alone, 1e-300)
            columns["interference"] = ratio = resistance / alone
            columns["interference_error"] = (error + ratio * alone_error) / alone
        return columns

    def scale(self, columns: Mapping[str, Array]) -> Array:
        return columns["resistance"]

    def _precise_fit(self, hull: Hull, bits: int) -> Fit:
        if (hull, bits) not in self.fits:
            self.fits[hull, bits] = self.steady.for_hull(hull).precise_fit(bits)
        return self.fits[hull, bits]

    def refit(self, bits: int) -> float:
        """The share of the fast solver's misfit that the reference's finer fits leave."""
        shares = [
            fine / coarse
            for hull in self.formation.kinds
            for fine, coarse in zip(self._precise_fit(hull, bits).misfit, hull.shape.fit.misfit, strict=True)
            if coarse
        ]
        return max(shares, default=0.0)

    def precise(self, formation: Formation, nu: Fraction | arb, bits: int) -> PreciseTank:
        """At the current precision."""
        hulls = {}
        for hull in formation.kinds:
            own = self.steady.for_hull(hull)
            kochin = own.precise_kochin(self._precise_fit(hull, bits))
            hulls[hull] = PreciseHull(kochin, hull.length, hull.beam, hull.draught or hull.length)
        placed = [
            (hulls[hull], *place) for hull, place in zip(formation.hulls, formation.places, strict=True)
        ]
        return PreciseTank(placed, self.water, nu)

    def precise_integral(self, formation: Formation, index: int, bits: int, point: Any = None) -> acb:
        if bits > bits_for(MAX_DIGITS):
            raise NoReference(
                f"with a floor, walls or several hulls the reference gives at most {MAX_DIGITS} digits"
            )
        # Digits beyond those of a fit would be of the wrong hull.
        rough = max(self._precise_fit(hull, bits).misfit.rms for hull in formation.kinds)
        useful = min(bits, 24 - int(math.log2(rough))) if rough else bits
        nu = self.steady.wavenumber(index)
        return with_enough_bits(
            lambda: self.precise(formation, nu, bits).integral(useful, point), useful, CANCELLED_BITS
        )

    def precise_keys(self, index: int) -> dict[str, Any]:
        found = self.steady.precise_keys(index)
        if self.water.depth is not None:
            found["depth_froude"] = 1 / ball(self.steady.wavenumber(index) * self.water.depth).sqrt()
        return found

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        steady, kinds = self.steady, [self.steady.for_hull(hull) for hull in self.formation.kinds]
        areas = {
            own.hull: arb.nan()
            if only == "resistance"
            else own.precise_area(self._precise_fit(own.hull, bits), bits)
            for own in kinds
        }
        misfit = (
            self._resistance(_MISFIT_TOLERANCE)[4] * self.refit(bits)
            if self.is_fitted
            else np.zeros(len(self))
        )
        for row in rows:
            index, which = divmod(row, len(self.formations))
            both = self.precise_integral(self.formations[which], index, bits)
            with precision(bits + 64):
                resistance, alone = (
                    ball(steady.rho * steady.g) * part + arb(0, misfit[row])
                    for part in (both.real, both.imag)
                )
                pressure = ball(steady.rho * steady.g / steady.wavenumber(index) / 2)
                found = self.precise_keys(index)
                if self.spacings:
                    found["spacing"] = as_text(self.spacings[which])
                found["resistance"] = resistance
                found["coefficient"] = resistance / (
                    pressure * sum(areas[hull] for hull in self.formation.hulls)
                )
                if len(self.formation.hulls) > 1:
                    found["interference"] = resistance / alone
            yield found
