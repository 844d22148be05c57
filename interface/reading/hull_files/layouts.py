"""The three things that a hull file can hold, in the file's own coordinates."""

from dataclasses import dataclass

from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.titles import Title

Titles = tuple[Title, Title, Title]  # of x, y and z
UNTITLED = (Title(), Title(), Title())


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
