"""A submerged body from a table of sources and doublets."""

from fractions import Fraction
from pathlib import Path

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.body import STILL, Singularity
from wakeproof.derivations.theory.constants import GRAVITY
from wakeproof.numeric.quantities import Number, exact
from wakeproof.reading.tables import read_columns
from wakeproof.reading.units import factor
from wakeproof.verification.problems.body.shape import warn_if_open

MAX_SINGULARITIES = 100_000
_TITLES = {
    "x": (),
    "y": (),
    "z": (),
    "source": ("sigma", "σ", "strength", "source strength"),
    **{f"doublet_{axis}": (f"mu {axis}", f"μ{axis}", f"m{axis}", f"dipole {axis}") for axis in "xyz"},
    "mode": (),
}
_STRENGTHS = ("source", "doublet_x", "doublet_y", "doublet_z")


def read_singularities(path: Path, sources_only: bool, g: Number = GRAVITY) -> tuple[Singularity, ...]:
    table = read_columns(path, _TITLES, [("x",), ("y",), ("z",), _STRENGTHS])
    for column in (table[axis] for axis in "xyz"):
        if factor(column.unit, "length", g, f"{path}: '{column.title}'") != 1:
            raise InputError(
                f"{path}: '{column.title}' is in {column.unit}; give places and strengths in the unit of g"
            )
    lines, points = table["x"].lines, []
    if len(lines) > MAX_SINGULARITIES:
        raise InputError(f"{path} has {len(lines)} singularities; the limit is {MAX_SINGULARITIES}")
    for row, line in enumerate(lines):
        x, y, z, source, *doublet, mode = (
            _cell(table[name].values[row], f"{path}, line {line}: {name}")
            if name in table
            else Fraction(name == "mode")
            for name in _TITLES
        )
        if mode not in range(7):
            raise InputError(
                f"{path}, line {line}: the mode must be a whole number from 0 to 6, not {float(mode):g}"
            )
        doublet = [*map(Fraction, STILL)] if sources_only else doublet
        if source or any(doublet):
            points.append(Singularity(int(mode), (x, y, z), source, tuple(doublet)))
    if not points:
        raise InputError(f"{path} has no {'source' if sources_only else 'source or doublet'} of any strength")
    warn_if_open(points)
    return tuple(points)


def _cell(text: str, what: str) -> Fraction:
    """A program may write a tiny number for zero, which `exact` would refuse as out of range."""
    return Fraction(0) if abs(float(text)) < 1e-30 else exact(text, what)
