"""A hull from a file: a table of offsets, a list of points, sections or a mesh."""

import re
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.hulls import NAMED_HULLS
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.quantities import Number, Numbers, exact, is_infinite, positive
from wakeproof.reading.hull_files.options import (
    AS_THEY_ARE,
    Reading,
    read_choice,
    read_positions,
    read_units,
)

if TYPE_CHECKING:
    from wakeproof.reading.hull_files.loading import Source

_ORDERS = ("xyz", "xzy", "yxz", "yzx", "zxy", "zyx")


class FileHull(Hull):
    """`source` says how it was read, and has the `assumptions` made."""

    source: "Source"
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
    stern: str | None = None,
    keel: Number | None = None,
) -> FileHull:
    """Read a hull from a table of offsets, a list of points, sections or a mesh.

    Give only what the file leaves unsaid. Where it could be read in two ways, an `InputError` names the flag
    that settles it, which is the argument of that name.

    Args:
        path: The file.
        length: In m.
        beam: In m.
        draught: In m.
        waterline: In the file's own z. For a table the default is the highest.
        units: "m", "cm", "mm", "ft" or "in", or one each for x, y and z. "same" keeps the file's numbers.
        scale: A factor on every length, such as "1/25" for a model.
        stretch: Distort the hull to the dimensions given.
        breadths: "half" or "full": whether they are of one side or of both.
        x_axis: "forward" or "aft": the way that x, or the order of the stations, runs.
        z_axis: "up" or "down": the way that z, or the order of the waterlines, runs.
        axes: The file's axes that run along, across and vertically, such as "xzy".
        centreline: The y of the centre plane, in the file's own coordinates.
        rows: "stations" or "waterlines": what each row of a matrix is.
        stations: The x of each station, in the file's order and unit, as a list; or "even".
        heights: The z of each waterline, likewise.
        sheet: The name of a sheet in a workbook.
        stern: "open" or "closed": whether it ends in a transom that the flow leaves.
        keel: The z of the keel, for a table whose lowest waterline is above z = 0.

    Returns:
        A `Hull`. Its `source` says how it was read, with the `assumptions` made.

    Example:
        >>> import wakeproof
        >>> launch = wakeproof.read_hull("examples/launch.csv", 12, heights="0:0.9:0.15", waterline=0.75)
        >>> float(launch.draught)
        0.75
    """
    given = {name: value for name, value in locals().items() if value is not None and value is not False}
    # The readers load much of SciPy, which a formula does not need.
    from wakeproof.reading.hull_files.loading import load

    if not isinstance(path, str | PathLike):
        raise InputError(f"a hull file is given by its path, not by {type(path).__name__}")
    if is_infinite(draught):
        raise InputError("a hull from a file cannot have an infinite draught")
    reading = Reading(Path(given.pop("path")))
    for name in given.keys() & {"length", "beam", "draught", "scale"}:
        setattr(reading, name, float(positive(given[name], f"the {name}")))
    reading.waterline = None if waterline is None else float(exact(waterline, "the waterline"))
    reading.centreline = None if centreline is None else float(exact(centreline, "the centreline"))
    reading.keel = None if keel is None else float(exact(keel, "the keel"))
    reading.stern = read_choice(stern, "--stern", ("open", "closed"))
    reading.breadths = read_choice(breadths, "--breadths", ("half", "full"))
    reading.x_axis = read_choice(x_axis, "--x-axis", ("forward", "aft"))
    reading.z_axis = read_choice(z_axis, "--z-axis", ("up", "down"))
    reading.axes = read_choice(axes, "--axes", _ORDERS)
    reading.rows = read_choice(rows, "--rows", ("stations", "waterlines"))
    reading.stations, reading.heights = (
        read_positions(stations, "a station"),
        read_positions(heights, "a height"),
    )
    reading.units, reading.stretch, reading.sheet = read_units(units), stretch, sheet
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
