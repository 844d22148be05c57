"""The surface of deep water under a moving pressure, in two dimensions, and the drag on the pressure."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, ClassVar

import numpy as np
import sympy as sp
from flint import arb

from wakeproof.derivations.errors import InputError, TheoryWarning
from wakeproof.derivations.formulas.arguments import InOneVariable
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.derivations.theory.pressure.elevation import drag_spectrum, t
from wakeproof.numeric.pressure.history import elevation
from wakeproof.numeric.pressure.load import Load, load_of
from wakeproof.numeric.pressure.passage import passage_of
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.numeric.quantities import Number, Numbers, Values, as_text, exact, positive
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball
from wakeproof.verification.problems.pressure.far_waves import CORRECTED, PARTS, FarWaves
from wakeproof.verification.problems.pressure.load import read_position, read_spectrum
from wakeproof.verification.references.pressure import history as precise

MAX_POINTS = 2_000_000


@dataclass(frozen=True)
class Pressure:
    x: Values
    times: Values
    spectrum: sp.Expr  # for a load of one
    position: sp.Expr
    load: Fraction
    g: Fraction
    rho: Fraction
    given: dict[str, str]  # the pressure and its motion, as the user put them
    paired: bool = False  # each x has its own time, and there is no grid
    approximations: tuple[str, ...] = ()
    drag: bool = False

    main: ClassVar[str] = "elevation"
    keys: ClassVar[tuple[str, ...]] = ("t", "x")
    parts: ClassVar[tuple[str, ...]] = PARTS + CORRECTED
    check_digits: ClassVar[int] = 15

    @classmethod
    def of(
        cls,
        x: Numbers,
        t: Numbers,
        speed: Number | None = None,
        acceleration: Number | None = None,
        position: InOneVariable | None = None,
        load: Number = 1,
        width: Number | None = None,
        spectrum: InOneVariable | None = None,
        shape: InOneVariable | None = None,
        g: Number = GRAVITY,
        rho: Number = DENSITY,
        paired: bool = False,
    ) -> "Pressure":
        places, times = Values(x, "x"), Values(t, "a time", least=0, strictly=False)
        if not paired and len(places) * len(times) > MAX_POINTS:
            raise InputError(f"the grid has {len(places) * len(times)} points; the limit is {MAX_POINTS}")
        numbers = exact(load, "the load"), positive(g, "g"), positive(rho, "the density")
        motion, psi = read_position(speed, acceleration, position), read_spectrum(width, spectrum, shape)
        load_of(psi)
        given = {"speed": speed, "acceleration": acceleration, "width": width}
        texts = {name: as_text(exact(value, name)) for name, value in given.items() if value is not None}
        return cls(places, times, psi, motion, *numbers, texts, paired)

    def __len__(self) -> int:
        return len(self.x) * (1 if self.paired else len(self.times))

    def inputs(self) -> dict[str, Any]:
        numbers = {name: as_text(getattr(self, name)) for name in ("load", "g", "rho")}
        return self.given | {"position": str(self.position), "spectrum": str(self.spectrum)} | numbers

    def points(self) -> tuple[Array, Array]:
        """The time and the place of each row."""
        times, x = self.times.array, self.x.array
        return (times, x) if self.paired else (np.repeat(times, len(x)), np.tile(x, len(times)))

    def _solved(
        self, load: Load, factor: Fraction, times: Array, x: Array, tolerance: float, following: bool = False
    ) -> Array:
        """Values and errors, each by time and place."""
        passage = passage_of(self.position, float(self.times.array.max()))
        values, errors = elevation(load, passage, float(self.g), times, x, tolerance, following)
        return np.array(
            [float(factor) * values + 0, abs(float(factor)) * (errors + 4 * EPSILON * np.abs(values))]
        )

    def _elevation(self, tolerance: float) -> Array:
        load, factor = load_of(self.spectrum), self.load / self.rho
        if not self.paired:
            return self._solved(load, factor, self.times.array, self.x.array, tolerance).reshape(2, -1)
        (times, rows), (x, columns) = (np.unique(keys, return_inverse=True) for keys in self.points())
        if len(times) * len(x) <= min(10 * len(self), MAX_POINTS):
            return self._solved(load, factor, times, x, tolerance)[:, rows, columns]
        found = np.zeros((2, len(self)))
        for row in range(len(times)):
            own = rows == row
            found[:, own] = self._solved(load, factor, times[[row]], self.x.array[own], tolerance)[:, 0]
        return found

    def _drag(self, tolerance: float) -> dict[str, Array]:
        found = np.zeros((2, len(self.times)))
        # A pressure that stands still has no drag, whatever its shape.
        if self.position.has(t):
            load = load_of(drag_spectrum(self.spectrum), "k times the square of the spectrum, in the drag,")
            found = self._solved(
                load, self.load**2 / self.rho, self.times.array, np.zeros(1), tolerance, True
            )[..., 0]
        if found[1].max() > tolerance * np.abs(found[0]).max():
            message = f"the drag misses the tolerance {tolerance:g}; see drag_error"
            warnings.warn(message, TheoryWarning, stacklevel=6)
        return dict(zip(("drag", "drag_error"), np.repeat(found, len(self.x), axis=1), strict=True))

    def fast(self, tolerance: float) -> dict[str, Array]:
        columns = dict(
            zip(("t", "x", "elevation", "error"), (*self.points(), *self._elevation(tolerance)), strict=True)
        )
        return columns | (self._drag(tolerance) if self.drag else {})

    def scale(self, columns: Mapping[str, Array]) -> Array:
        return np.full(len(self), np.abs(columns["elevation"]).max())

    def far_waves(self) -> FarWaves:
        return FarWaves.of(self.spectrum, self.position, sp.Rational(self.g))

    def approximation(self, name: str, elevations: Array) -> Array:
        """NaN where it is undefined."""
        (times, x), factor = self.points(), float(self.load / self.rho)
        return factor * self.far_waves().fast(name, x, times, np.abs(elevations).max() / abs(factor or 1)) + 0

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        g, far = sp.Rational(self.g), self.far_waves() if self.approximations else None

        @cache
        def drag(time: sp.Expr) -> arb:
            if not self.position.has(t):
                return arb(0)
            place = self.position.subs(t, time)
            return precise.elevation(drag_spectrum(self.spectrum), self.position, g, time, place, bits)

        for row in rows:
            when, where = (row, row) if self.paired else divmod(row, len(self.x))
            time, x = sp.Rational(self.times[when]), sp.Rational(self.x[where])
            found = {"elevation": precise.elevation(self.spectrum, self.position, g, time, x, bits)}
            if self.drag and not only:
                found["drag"] = drag(time)
            if far and not only:
                found |= {name: far.precise(name, x, time, bits) for name in self.approximations}
            with precision(bits + 64):
                found = {
                    name: None
                    if value is None
                    else value * ball(self.load ** (1 + (name == "drag")) / self.rho)
                    for name, value in found.items()
                }
            yield {"t": as_text(self.times[when]), "x": as_text(self.x[where])} | found
