"""A hull file, from its bytes to its offsets."""

from dataclasses import dataclass, replace

import numpy as np

from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.reading.hull_files.coordinates import (
    AGREEMENT,
    DIMENSIONS,
    Placing,
    place,
    require_usable_size,
)
from wakeproof.reading.hull_files.layouts import Layout, Sections, Table
from wakeproof.reading.hull_files.matrix import read_matrix
from wakeproof.reading.hull_files.mesh_slicing import cut_mesh
from wakeproof.reading.hull_files.meshes import mesh_kind, read_mesh
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.hull_files.plausibility import require_plausible
from wakeproof.reading.hull_files.points import read_points
from wakeproof.reading.hull_files.slicing import Cut, cut_sections, cut_table
from wakeproof.reading.tables import read_sheet

_OTHER_FORMATS = (".igs", ".iges", ".stp", ".step", ".3dm", ".dxf", ".dwg", ".ply", ".msd", ".fbm", ".gdf")


@dataclass(frozen=True)
class Source:
    """How a hull was read from its file."""

    layout: str
    waterline: float  # in the file's coordinates
    assumptions: tuple[str, ...]
    converted: bool  # to metres, from another unit
    volume: float | None  # these two are integrated from a mesh or from sections
    wetted_area: float | None


def load(reading: Reading) -> tuple[Offsets, Source]:
    layout = _read_layout(reading)
    placing = place(layout, reading)
    cut = _cut(layout, placing, reading)
    if (resized := _resized(layout, cut.offsets, placing, reading)) is not None:
        cut = _cut(layout, resized, replace(reading, assumptions=[]))
    require_plausible(layout, cut, placing, reading)
    assumptions = tuple(dict.fromkeys(reading.assumptions))
    source = Source(
        layout.layout, float(placing.waterline), assumptions, placing.converted, cut.volume, cut.wetted_area
    )
    return cut.offsets, source


def _read_layout(reading: Reading) -> Layout:
    if mesh_kind(reading.path):
        return read_mesh(reading)
    if reading.path.suffix.lower() in _OTHER_FORMATS:
        reading.stop("this format is not read; export the hull as STL, OBJ or a table of offsets")
    sheet = read_sheet(reading.path, reading.sheet)
    return read_points(sheet, reading) or read_matrix(sheet, reading)


def _cut(layout: Layout, placing: Placing, reading: Reading) -> Cut:
    require_usable_size(layout, placing, reading)
    if isinstance(layout, Table):
        return cut_table(layout, placing, reading)
    if isinstance(layout, Sections):
        return cut_sections(layout, placing, reading)
    return cut_mesh(layout, placing, reading)


def _resized(layout: Layout, offsets: Offsets, placing: Placing, reading: Reading) -> Placing | None:
    """A dimension that the file has too must agree with it, unless the hull is meant to change."""
    table = offsets.trimmed()
    own = dict(zip(DIMENSIONS, (np.ptp(table.x), 2 * table.half_breadth.max(), table.depth[-1]), strict=True))
    used = {title.over[0] for title in layout.titles if title.over}
    ratios = {
        name: getattr(reading, name) * (reading.scale or 1) / own[name]
        for name, sized in zip(DIMENSIONS, placing.sized, strict=True)
        if getattr(reading, name)
        and (sized or (layout.titles[DIMENSIONS.index(name)].over and name not in used))
    }
    unlike = [name for name, ratio in ratios.items() if abs(ratio - 1) > AGREEMENT]
    is_similar = len(ratios) == 3 and max(ratios.values()) < (1 + AGREEMENT) * min(ratios.values())
    if not reading.stretch and not (unlike and is_similar):
        for name in unlike:
            other = (
                "it is to the lowest point, and --waterline moves it"
                if name == "draught"
                else "--scale resizes all of it"
            )
            reading.stop(
                f"its own {name} is {own[name] / (reading.scale or 1):.6g}, not {getattr(reading, name):g};"
                f" leave out --{name}, or add --stretch to distort the hull to it ({other})"
            )
        for name in (name for name, ratio in ratios.items() if abs(ratio - 1) > 1e-9):
            reading.assume(f"the file's own {name}, {own[name]:.6g}, stands in place of --{name} (--stretch)")
        return None
    if not ratios:
        return None
    reading.assume(
        f"the hull is resized: {', '.join(f'{name} × {ratio:.6g}' for name, ratio in ratios.items())}"
    )
    along, across, upward = (ratios.get(name, 1) for name in DIMENSIONS)
    return replace(
        placing, along=placing.along * along, across=placing.across * across, upward=placing.upward * upward
    )
