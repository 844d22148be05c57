"""A hull from a file: a table of offsets, a list of points, sections or a mesh."""

import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, cast

from wakeproof.api.hulls import Hull
from wakeproof.api.quantities import Number, Numbers, Values, exact, is_infinite, positive
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.hulls import NAMED_HULLS
from wakeproof.hullfiles.loading import Source, load
from wakeproof.hullfiles.reading import AS_THEY_ARE, EVEN, METRES, Reading
from wakeproof.numeric.rules import Array

_ORDERS = ("xyz", "xzy", "yxz", "yzx", "zxy", "zyx")


class FileHull(Hull):
    """`source` says how it was read, and has the `assumptions` made."""

    source: Source
    options: dict[str, Any]

    def __repr__(self) -> str:
        return f"read_hull({self.name!r}{''.join(f', {name}={value!r}' for name, value in self.options.items())})"

    def inputs(self) -> dict[str, Any]:
        reading = {
            "layout": self.source.layout,
            "options": self.options,
            "assumptions": self.source.assumptions,
        }
        return super().inputs() | {"waterline": self.source.waterline, "reading": reading}


def read_hull(
    path: Path | str,
    length: Number | None = None,
    beam: Number | None = None,
    draught: Number | None = None,
    *,
    waterline: Number | None = None,
    units: str | None = None,
    scale: Number | None = None,
    stretch: bool = False,
    breadths: str | None = None,
    x_axis: str | None = None,
    z_axis: str | None = None,
    axes: str | None = None,
    centreline: Number | None = None,
    rows: str | None = None,
    stations: Numbers | None = None,
    heights: Numbers | None = None,
    sheet: str | None = None,
) -> FileHull:
    """Give only what the file leaves unsaid; each argument means what the flag of its name does.

    Where the file could be read in two ways, an `InputError` names the flag that settles it.
    """
    given = {name: value for name, value in locals().items() if value is not None and value is not False}
    if not isinstance(path, str | PathLike):
        raise InputError(f"a hull file is given by its path, not by {type(path).__name__}")
    if is_infinite(draught):
        raise InputError("a hull from a file cannot have an infinite draught")
    reading = Reading(Path(given.pop("path")))
    for name in given.keys() & {"length", "beam", "draught", "scale"}:
        setattr(reading, name, float(positive(given[name], f"the {name}")))
    reading.waterline = None if waterline is None else float(exact(waterline, "the waterline"))
    reading.centreline = None if centreline is None else float(exact(centreline, "the centreline"))
    reading.breadths = _choice(breadths, "--breadths", ("half", "full"))
    reading.x_axis = _choice(x_axis, "--x-axis", ("forward", "aft"))
    reading.z_axis = _choice(z_axis, "--z-axis", ("up", "down"))
    reading.axes = _choice(axes, "--axes", _ORDERS)
    reading.rows = _choice(rows, "--rows", ("stations", "waterlines"))
    reading.stations, reading.heights = _positions(stations, "a station"), _positions(heights, "a height")
    reading.units, reading.stretch, reading.sheet = _units(units), stretch, sheet
    offsets, source = load(reading)
    try:
        hull = cast(FileHull, FileHull.from_offsets(offsets, str(path)))
    except InputError as error:
        reading.stop(str(error))
    hull.source = source
    hull.options = {
        name: value.tolist() if hasattr(value, "tolist") else value for name, value in given.items()
    }
    return hull


def names_a_file(hull: str | Path) -> bool:
    """A name that ends in an extension is a file even if it is missing, since no formula ends so."""
    text = str(hull)
    if isinstance(hull, Path) or re.search(r"\.(?![eE][+-]?\d+$)[A-Za-z]\w{0,4}$|^(\.{0,2}|~)/", text):
        return True
    try:
        return text.strip().lower() not in NAMED_HULLS and text != "" and Path(text).exists()
    except (OSError, ValueError):
        return False


def any_hull(hull: str | Path, **options: Any) -> Hull:
    """What --hull means: a file with the arguments of `read_hull`, or a formula with its three dimensions."""
    if names_a_file(hull):
        return read_hull(hull, **options)
    dimensions = {name: options.pop(name, None) for name in ("length", "beam", "draught")}
    refuse_file_options(str(hull), options)
    if missing := [f"--{name}" for name, value in dimensions.items() if value is None]:
        needs = f"needs {', '.join(missing)}"
        if str(hull).strip().lower() in NAMED_HULLS:
            raise InputError(f"the hull '{hull}' {needs}")
        raise InputError(f"a hull from a formula {needs}; there is no file named '{hull}'")
    return Hull(str(hull), **dimensions)


def refuse_file_options(hull: str | None, options: dict[str, Any]) -> None:
    for name, value in options.items():
        if value is not None and value is not False:
            which = f"and '{hull}' is not one" if hull else "named by --hull"
            raise InputError(f"--{name.replace('_', '-')} is for a hull file, {which}")


def _choice(given: str | None, flag: str, choices: Sequence[str]) -> str | None:
    if given is not None and (given := str(given).strip().lower()) not in choices:
        raise InputError(f"{flag} must be one of {', '.join(choices)}, not '{given}'")
    return given


def _units(given: str | None) -> tuple[str, ...] | None:
    if given is None:
        return None
    units = tuple(part.strip() for part in str(given).lower().split(","))
    if units != (AS_THEY_ARE,) and not (len(units) in (1, 3) and set(units) <= METRES.keys()):
        raise InputError(
            f"--units must be one or three of {', '.join(METRES)}, or {AS_THEY_ARE}; not '{given}'"
        )
    return units * (3 // len(units))


def _positions(given: Numbers | None, what: str) -> Array | str | None:
    if given is None:
        return None
    return EVEN if isinstance(given, str) and given.strip().lower() == EVEN else Values(given, what).array


def refuse_other_units(hull: Hull, g: Number) -> Hull:
    """A file in feet, given with g in feet, must not quietly become a hull in metres."""
    if (
        isinstance(hull, FileHull)
        and hull.source.converted
        and "units" not in hull.options
        and not 9 < positive(g, "g") <= 10
    ):
        raise InputError(
            f"{hull.name} was converted to metres, but g is {g}; give --units {AS_THEY_ARE} to keep the file's unit"
        )
    return hull
