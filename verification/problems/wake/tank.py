"""The free waves astern of hulls over a floor, between walls, or in company. There is no local part here."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np
from flint import arb

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.numeric.hull.formation import Hulls, Places
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.michell.tank import Pair
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, Numbers, as_text
from wakeproof.numeric.wake.course import blocks
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.problems.michell.tank import Sources, Tank, refined, steady_problem
from wakeproof.verification.problems.wake.steady import Wake

_AT_ONCE = 500  # values of x, or of y


def wake_problem(
    hull: Hulls,
    x: Numbers,
    y: Numbers,
    speed: Number | None = None,
    froude: Number | None = None,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    is_grid: bool = False,
    water_depth: Number | None = None,
    tank_width: Number | None = None,
    places: Places | None = None,
) -> Wake:
    if (speed is None) == (froude is None):
        raise InputError("give either a speed or a Froude number")
    tank = steady_problem(hull, froude, speed, g, rho, water_depth, tank_width, places)
    if not isinstance(tank, Tank):
        return Wake.of(tank.hull, x, y, speed, froude, g, rho, is_grid)
    plain = Wake.of(tank.steady.hull, x, y, speed, froude, g, rho, is_grid)
    problem = TankWake(plain.steady, plain.x, plain.y, is_grid, tank=tank)
    if (widest := np.abs(plain.y.array).max()) > tank.width / 2:
        raise InputError(f"y = {widest:g} is beyond the walls, which are at ±{tank.width / 2:g}")
    if not is_grid and problem.singular.any():
        raise InputError(problem.singularity())
    return problem


@dataclass(frozen=True)
class TankWake(Wake):
    tank: Tank = field(kw_only=True)

    main: ClassVar[str] = "free"

    def with_hull(self, old: Hull, new: Hull) -> "TankWake":
        tank = self.tank.with_hull(old, new)
        return replace(self, tank=tank, steady=tank.steady)

    def inputs(self) -> dict[str, Any]:
        depth_froude = {
            name: float(own[0]) for name, own in self.tank.speeds().items() if name == "depth_froude"
        }
        longest = float(self.tank.waves.longest[0])
        found = super().inputs() | self.tank.water.inputs() | self.tank.formation.inputs() | depth_froude
        return found | {"wavelength": 2 * math.pi / longest if longest else None}

    @property
    def stern(self) -> float:
        """Of the last hull."""
        formation = self.tank.formation
        return float(
            min(x - hull.length / 2 for hull, (x, _) in zip(formation.hulls, formation.places, strict=True))
        )

    @property
    def astern(self) -> Array:
        return self.points()[0] <= self.stern

    @cached_property
    def singular(self) -> Array:
        return ~self.astern

    def singularity(self) -> str:
        return (
            "with a floor, walls or placed hulls, only the free waves astern are given: there is no value ahead of "
            f"x = {self.stern:g}"
        )

    def far_field(self, terms: int) -> dict[str, Array]:
        raise InputError("the far field is for one hull in deep, open water")

    def _grid(self, sources: Sources, x: Array, y: Array, e_folds: float) -> Array:
        tank, total = self.tank, np.zeros((3, len(x), len(y)))
        for hull, (ahead, aside) in zip(tank.formation.hulls, tank.formation.places, strict=True):
            for rows in blocks(len(x), _AT_ONCE):
                pair = Pair(sources[hull], None, float(ahead) - x[rows], tank.width)
                for some in blocks(len(y), _AT_ONCE):
                    total[:, rows, some] += pair.at_places(
                        tank.waves, y[some], np.array(float(aside)), e_folds
                    )[:, 0]
        total[0] *= -1
        return total

    def _sums(self, sources: Sources, e_folds: float) -> Array:
        """At each point: the free waves, the error of the rules, and that of rounding."""
        (x, y), found, rows = self.points(), np.zeros((3, len(self))), np.flatnonzero(self.astern)
        # Points that are on no grid are solved as the diagonal of one.
        for some in blocks(len(rows), len(rows) if self.is_grid else _AT_ONCE):
            (along, i), (across, j) = (np.unique(own[rows[some]], return_inverse=True) for own in (x, y))
            found[:, rows[some]] = self._grid(sources, along, across, e_folds)[:, i, j]
        return found

    def _free(self, tolerance: float) -> Array:
        """Rows: the free waves, their error, and the fits' part of it."""
        free, error, rounding = refined(
            partial(self._sums, self.tank.sources()), lambda values: np.abs(values).max(), tolerance
        )
        size = np.full(len(free), np.abs(free).max() + self.unit)
        misfit = self.tank.misfit(free, size, partial(self._sums, e_folds=25))
        return np.array([free, error + rounding + misfit, misfit])

    def fast(self, tolerance: float, local: bool = True) -> dict[str, Array]:
        (x, y), (free, error, _) = self.points(), self._free(tolerance)
        return {"x": x, "y": y, "free": free, "error": error}

    def scale(self, columns: Mapping[str, Array]) -> Array:
        return np.full(len(self), np.abs(columns["free"]).max())

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        misfit = self._free(1e-6)[2] * self.tank.refit(bits) if self.tank.is_fitted else np.zeros(len(self))
        for row in rows:
            x, y = (self.x[row % len(self.x)], self.y[row // len(self.x) if self.is_grid else row])
            free = arb(0)
            if self.astern[row]:
                value = self.tank.precise_integral(self.tank.formation, 0, bits, (x, y)).real
                with precision(bits + 64):
                    free = arb(0, misfit[row]) - value
            yield {"x": as_text(x), "y": as_text(y), "free": free}
