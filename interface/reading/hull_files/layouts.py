"""What a hull file can hold, in the file's own coordinates."""

from dataclasses import dataclass

from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.titles import Title

Titles = tuple[Title, Title, Title]  # of x, y and z
UNTITLED = (Title(), Title(), Title())


def in_unit(unit: str | None) -> Titles:
    """For a format whose coordinates are lengths by definition."""
    return Title("x", unit), Title("y", unit), Title("z", unit)


@dataclass(frozen=True)
class Table:
    x: Array
    z: Array
    y: Array  # a row for each x
    titles: Titles
    layout: str
    runs_aft: bool = False  # by the custom of its format


@dataclass(frozen=True)
class Sections:
    x: Array
    outlines: list[Array]  # for each x, rows of y and z along the girth
    titles: Titles
    layout: str


@dataclass(frozen=True)
class Mesh:
    triangles: Array  # by triangle, corner and coordinate
    layout: str
    titles: Titles = UNTITLED


Layout = Table | Sections | Mesh


@dataclass(frozen=True)
class Deck:
    """Hulls, with the water and the speeds at which they are to be run."""

    hulls: list[Table]
    volume: float  # of the first
    places: Array  # of each hull's middle from the first's: astern, and to starboard
    water_depth: float | None
    speeds: Array
