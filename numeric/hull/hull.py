"""A thin hull: its shape and its dimensions."""

import math
import warnings
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations.display import Displayed
from wakeproof.derivations.errors import InputError, TheoryWarning, brief, sympy_on
from wakeproof.derivations.theory.hulls import NAMED_HULLS, HullFormula, u, w
from wakeproof.numeric.hull.fitting import Fit, Misfit, fit_surface
from wakeproof.numeric.hull.geometry import Geometry, on_grid
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.hull.lofting import loft, loft_in_doubles
from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.hull.table_kochin import TableKochin
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, as_text, is_infinite, positive

ROUGH_FIT = 1e-12
THIN_BEAM, THIN_SLOPE = 0.2, 0.5
_BLUNT = "a hull is too blunt for thin-ship theory"
_FINE_STEM = 0.01  # of the beam
DRAUGHT_RANGE = (1e-6, 1e6)  # over the length


@dataclass(frozen=True, eq=False)
class Shape:
    """All that depends on the formula alone, worked out once for any dimensions."""

    formula: HullFormula
    geometry: Geometry
    bottomless: bool
    lost_depth: bool  # it varied with w, which an infinite draught has no use for

    @cached_property
    def fit(self) -> Fit:
        with sympy_on("the hull's formula"):
            surface = self.formula.surface
        return fit_surface(self.formula) if surface is None else Fit(surface, Misfit())

    @cached_property
    def kochin(self) -> Kochin:
        return Kochin(self.fit.surface, self.bottomless)

    @cached_property
    def coarser(self) -> list[Kochin]:
        """Behind a rough fit, two that are clearly worse: how the result moves with them shows its error."""
        if self.fit.misfit.rms < ROUGH_FIT:
            return []
        fits = [fit_surface(self.formula, coarseness) for coarseness in (1, 2)]
        is_converging = fits[1].misfit.rms > 3 * self.fit.misfit.rms
        return [Kochin(fit.surface, self.bottomless) for fit in fits if is_converging]


class TableShape:
    """The same for a table of offsets, whose surface is by definition the hull."""

    bottomless = lost_depth = False

    def __init__(self, offsets: Offsets, roughly: bool) -> None:
        self.offsets = offsets
        self.geometry = TableSurface(*loft(offsets)) if roughly else TableSurface(*loft_in_doubles(offsets))
        self.fit = Fit(self.geometry, Misfit())
        self.coarser: list[Kochin] = []

    @cached_property
    def kochin(self) -> Kochin:
        return TableKochin(self.geometry)

    @property
    def stem(self) -> float:
        """The share of the beam that the table leaves at the bow, and the surface closes."""
        breadths = self.offsets.half_breadth
        return 0.0 if self.geometry.openings[1] else float(breadths[-1].max() / breadths.max())


def read_shape(shape: str | sp.Expr, bottomless: bool) -> Shape:
    if not isinstance(shape, Hashable):
        raise InputError(f"the hull must be wigley, strut, or a formula in u and w, not {brief(shape)}")
    return _read_shape(shape, bottomless)


@lru_cache(maxsize=32)
@sympy_on("the hull's formula")
def _read_shape(shape: str | sp.Expr, bottomless: bool) -> Shape:
    if isinstance(shape, str) and shape.strip().lower() in NAMED_HULLS:
        expr = NAMED_HULLS[shape.strip().lower()]
    else:
        from wakeproof.derivations.formulas.arguments import read_formula, symbols_in

        ours = {"u": u, "w": w}
        expr = read_formula(shape, "the hull (wigley, strut, or a formula in u and w)", ours, new_symbol=None)
        expr = expr.xreplace(
            {symbol: ours[name] for name, symbol in symbols_in(expr).items() if name in ours}
        )
    formula = HullFormula(expr)
    if bottomless and expr.has(w):
        Geometry(formula)
        formula = HullFormula(expr.subs(w, 0))
    return Shape(formula, Geometry(formula), bottomless, bottomless and expr.has(w))


@lru_cache(maxsize=256)
def _wetted_area(
    shape: Shape | TableShape, length: float, beam: float, draught: float
) -> tuple[float, float, float]:
    return shape.geometry.wetted_area(length, beam, draught)


def _require_draught(draught: Fraction | None, length: Fraction, or_else: str) -> None:
    if draught and not DRAUGHT_RANGE[0] <= float(draught / length) <= DRAUGHT_RANGE[1]:
        raise InputError(
            f"the draught must be from {DRAUGHT_RANGE[0]:g} to {DRAUGHT_RANGE[1]:g} lengths{or_else}"
        )


class Hull(Displayed):
    """A thin hull from a formula. `from_offsets` and `wakeproof.read_hull` make one from a table or a file.

    Args:
        shape: "wigley", "strut", or the half-breadth over B/2 as a formula in u = 2x/L and w = depth/T. The bow
            is at u = +1.
        length: L, in m.
        beam: B, in m.
        draught: T, in m, or "inf".
    """

    def __init__(self, shape: str | sp.Expr, length: Number, beam: Number, draught: Number) -> None:
        self.length, self.beam = positive(length, "the length"), positive(beam, "the beam")
        self.draught: Fraction | None = None if is_infinite(draught) else positive(draught, "the draught")
        _require_draught(self.draught, self.length, ", or inf")
        self.shape: Shape | TableShape = read_shape(shape, self.draught is None)
        self.name = str(shape)
        for caution in cautions(self.shape, float(self.beam / self.length)):
            warnings.warn(caution, TheoryWarning, stacklevel=2)

    @classmethod
    def from_offsets(cls, offsets: Offsets, name: str = "offsets") -> "Hull":
        """The hull through a table's points. Its length, beam and draught are the table's, less any empty margin."""
        if not isinstance(offsets, Offsets):
            raise InputError("the offsets must be an Offsets(x, depth, half_breadth)")
        hull = cls._of_table(offsets.trimmed(), name)
        _require_draught(hull.draught, hull.length, "")
        for caution in cautions(hull.shape, float(hull.beam / hull.length)):
            warnings.warn(caution, TheoryWarning, stacklevel=2)
        return hull

    @classmethod
    def _of_table(cls, table: Offsets, name: str, roughly: bool = False) -> "Hull":
        hull = cls.__new__(cls)
        hull.name, hull.shape = name, TableShape(table, roughly)
        hull.length = positive(Fraction(str(table.x[-1])) - Fraction(str(table.x[0])), "the length")
        hull.beam = 2 * positive(table.half_breadth.max(), "the beam")
        hull.draught = positive(table.depth[-1], "the draught")
        return hull

    @property
    def offsets(self) -> Offsets | None:
        """The table, if it came from one."""
        return self.shape.offsets if isinstance(self.shape, TableShape) else None

    @cached_property
    def halved(self) -> "list[Hull | None]":
        """For a table, the hulls through its odd offsets and through its even ones; None where there are too few."""
        tables = [self.offsets.halved(parity) for parity in (0, 1)] if self.offsets else []
        return [Hull._of_table(table, self.name, roughly=True) if table else None for table in tables]

    def half_breadths(self, x: Array, depth: Array) -> Array:
        """A row for each x and a column for each depth; zero outside the hull.

        For a table x is as in its `offsets`. For a formula it runs from -L/2 to L/2.
        """
        x, depth = np.atleast_1d(x).astype(float), np.atleast_1d(depth).astype(float)
        midships = (self.offsets.x[0] + self.offsets.x[-1]) / 2 if self.offsets else 0
        along, down = 2 * (x - midships) / float(self.length), depth / float(self.draught or math.inf)
        inside = np.outer(np.abs(along) <= 1 + 1e-12, (depth >= 0) & (down <= 1 + 1e-12))
        shape = self.shape
        breadth = shape.geometry.breadth if isinstance(shape, TableShape) else on_grid(shape.formula.expr)
        values = breadth(along.clip(-1 + 1e-15, 1 - 1e-15), down.clip(1e-15, 1 - 1e-15))
        return float(self.beam) / 2 * np.where(inside, values, 0).clip(0)

    @property
    def volume(self) -> float:
        if self.draught is None:
            return math.inf
        return self.shape.geometry.fullness[0] * float(self.length * self.beam * self.draught)

    def __repr__(self) -> str:
        return "Hull({!r}, length={!r}, beam={!r}, draught={!r})".format(*self.inputs().values())

    def inputs(self) -> dict[str, Any]:
        return {"hull": self.name, **self._dimensions}

    @cached_property
    def _dimensions(self) -> dict[str, str]:
        draught = "inf" if self.draught is None else as_text(self.draught)
        return {"length": as_text(self.length), "beam": as_text(self.beam), "draught": draught}

    @property
    def wetted_area(self) -> float:
        """Of the true surface, with a flat bottom and without a transom."""
        return math.inf if self.draught is None else self.reference_area()[0]

    def reference_area(self) -> tuple[float, float, float]:
        """What a coefficient is based on, its error, and its level share. At infinite draught it is L²."""
        return self._reference_area

    @cached_property
    def _reference_area(self) -> tuple[float, float, float]:
        if self.draught is None:
            return float(self.length**2), 0.0, 0.0
        return _wetted_area(self.shape, float(self.length), float(self.beam), float(self.draught))


def require_hull(hull: object) -> None:
    if not isinstance(hull, Hull):
        raise InputError("the hull must be a wakeproof.Hull, such as Hull('wigley', 1, 0.1, 0.0625)")


def cautions(shape: Shape | TableShape, slenderness: float = 0) -> list[str]:
    geometry = shape.geometry
    transom, face = geometry.openings
    found = []
    if shape.lost_depth:
        found.append(
            "at infinite draught w is 0 at every depth, so the hull is its waterline all the way down"
        )
    if transom:
        found.append(
            f"the stern does not close ({transom:.0%} of the beam), so it is an open transom: the flow leaves it "
            "cleanly, and its hydrostatic drag is not included"
        )
    if isinstance(shape, TableShape) and shape.stem > _FINE_STEM:
        found.append(
            f"the bow does not close ({shape.stem:.0%} of the beam), so it is taken as a stem that tapers to nothing "
            "just behind the last station"
        )
    if face:
        found.append(
            f"the hull has a flat bow or a step ({face:.0%} of the beam), which is too blunt for thin-ship theory"
        )
    if slenderness * geometry.widest > THIN_BEAM * (1 + 1e-9):
        found.append(
            f"the beam is {slenderness * geometry.widest:.3g} of the length: above {THIN_BEAM}, {_BLUNT}"
        )
    elif slenderness * geometry.steepest > THIN_SLOPE:
        angle, most = (
            math.degrees(math.atan(slope)) for slope in (slenderness * geometry.steepest, THIN_SLOPE)
        )
        found.append(f"a waterline slopes at {angle:.0f}° to the course: above {most:.0f}°, {_BLUNT}")
    return found
