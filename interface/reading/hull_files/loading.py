"""A hull file, from its bytes to its offsets."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.files import read_bytes
from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.reading.hull_files.coordinates import (
    AGREEMENT,
    DIMENSIONS,
    Placing,
    place,
    require_usable_size,
)
from wakeproof.reading.hull_files.formats import reader_of, refuse_feet_and_inches
from wakeproof.reading.hull_files.layouts import Deck, Layout, Sections, Table
from wakeproof.reading.hull_files.matrix import read_matrix
from wakeproof.reading.hull_files.mesh_slicing import cut_mesh
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.hull_files.plausibility import require_plausible
from wakeproof.reading.hull_files.points import read_points
from wakeproof.reading.hull_files.slicing import Cut, cut_sections, cut_table
from wakeproof.reading.tables import MAX_CELLS, read_sheet
from wakeproof.reading.workbooks import is_workbook, read_sheets


@dataclass(frozen=True)
class Run:
    """What an input deck says besides its first hull, in the solver's units."""

    other_hulls: tuple[Offsets, ...]
    places: tuple[tuple[float, float], ...]  # of every hull: forward of the first, and to port of the middle
    water_depth: float | None
    speeds: tuple[float, ...]


@dataclass(frozen=True)
class Source:
    """How a hull was read from its file."""

    layout: str
    waterline: float  # in the file's coordinates
    assumptions: tuple[str, ...]
    converted: bool  # to metres, from another unit
    volume: float | None  # these two are integrated from a mesh or from sections
    wetted_area: float | None
    run: Run | None = None


def load(reading: Reading) -> tuple[Offsets, Source]:
    content = (reader_of(reading) or _read_table)(reading)
    layout = content.hulls[0] if isinstance(content, Deck) else content
    placing = place(layout, reading)
    cut = _cut(layout, placing, reading)
    if (resized := _resized(layout, cut.offsets, placing, reading)) is not None:
        cut = _cut(layout, resized, replace(reading, assumptions=[]))
    require_plausible(layout, cut, placing, reading)
    run, volume = None, cut.volume
    if isinstance(content, Deck):
        final = resized or placing
        run = _run(content, cut.offsets, final, reading)
        volume = None if final.waterline else content.volume * abs(final.along * final.across * final.upward)
    assumptions = tuple(dict.fromkeys(reading.assumptions))
    source = Source(
        layout.layout, float(placing.waterline), assumptions, placing.converted, volume, cut.wetted_area, run
    )
    return cut.offsets, source


def _read_table(reading: Reading) -> Layout:
    path = reading.path
    try:
        sheet = read_sheet(path, reading.sheet)
        return read_points(sheet, reading) or read_matrix(sheet, reading)
    except InputError:
        # The head of a workbook is packed, and showed nothing of its layout.
        if path.suffix.lower() == ".xlsx" and is_workbook(data := read_bytes(path), path):
            for name, text in read_sheets(data, path, MAX_CELLS, reading.sheet).items():
                if reading.sheet in (None, name):
                    refuse_feet_and_inches(text, reading)
        raise


def _run(deck: Deck, first: Offsets, placing: Placing, reading: Reading) -> Run:
    """The other hulls and the water are resized as the first hull is, and the speeds keep their Froude numbers."""
    others = tuple(_cut(hull, placing, replace(reading, assumptions=[])).offsets for hull in deck.hulls[1:])
    # A solver places the middle of what is left without the empty stations.
    x = deck.places[:, 0] * placing.along + [hull.trimmed().x[[0, -1]].mean() for hull in (first, *others)]
    y = -deck.places[:, 1] * placing.across
    places = tuple(zip(_short(x - x[0]), _short(y - (y.max() + y.min()) / 2), strict=True))
    depth = deck.water_depth and _short([deck.water_depth * abs(placing.upward)])[0]
    return Run(others, places, depth, _short(deck.speeds * abs(placing.along) ** 0.5))


def _short(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(float(f"{value:.13g}") + 0.0 for value in values)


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
