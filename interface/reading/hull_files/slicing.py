"""A table or a set of sections, cut at the waterline and reduced to offsets."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.integrate import simpson
from scipy.interpolate import PchipInterpolator

from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.coordinates import Placing
from wakeproof.reading.hull_files.layouts import Sections, Table
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.hull_files.raster import Raster, inset, telling_rows
from wakeproof.reading.hull_files.transom import with_transom

FINE = 513  # samples each way, from which the grid is chosen
STATIONS, WATERLINES = (33, 97), (17, 41)  # how many are evenly spread, and how many in all
_ON_A_TRANSOM = 13  # more waterlines, where it is shallow
MARGIN = 1e-5  # well above the rounding of a binary STL
_TWINS = 1e-4  # of the length: sections so close are one station, or a step
_GIRTH_POINTS = 200
DRY = "no part of the hull is below the waterline (--waterline, --z-axis)"


@dataclass(frozen=True)
class Cut:
    offsets: Offsets
    waterplanes: Array  # relative areas, from the top of the whole file to its bottom
    volume: float | None = None  # these two are integrated from the file itself
    wetted_area: float | None = None


def cut_table(table: Table, placing: Placing, reading: Reading) -> Cut:
    if placing.keel is not None:
        table = replace(table, z=np.append(table.z, placing.keel), y=np.pad(table.y, ((0, 0), (0, 1))))
    x, depth = placing.along * table.x, placing.depth(table.z)
    rows, columns = np.argsort(x), np.argsort(depth)
    x, depth, y = x[rows], depth[columns], placing.across * table.y[rows][:, columns]
    slack = 1e-6 * np.ptp(depth)
    nearest = np.abs(depth).argmin()
    top = y[:, nearest] if abs(depth[nearest]) <= slack else PchipInterpolator(depth, y, axis=1)(0.0).clip(0)
    wet = np.column_stack([top, y[:, depth > slack]])
    if not wet.any():
        reading.stop(DRY)
    if len(x) < 3:
        reading.stop("a table of offsets needs at least 3 stations")
    levels = np.append(0, depth[depth > slack])
    stations, wet = with_transom(x, levels, wet, reading, placing.along)
    offsets = Offsets(*map(_tidied, (stations, levels, wet)))
    return Cut(offsets, np.asarray(np.trapezoid(y, x, axis=0)))


def _tidied(values: Array) -> Array:
    """Without the rounding that scaling and shifting add to a short decimal."""
    size = np.abs(values).max()
    short = values.round(11 - int(np.log10(size)))
    return np.where(np.abs(short - values) < 1e-15 * size, short, values)


def thinned(x: Array, y: Array, draught: float, stations: tuple[int, int] = STATIONS) -> Offsets:
    """From samples at FINE even depths."""
    depth = np.linspace(0, draught, y.shape[1])
    # The samples at the edges lie just inside the hull, where it has not quite closed.
    for edge in (y[0], y[-1], y[:, -1]):
        edge[edge < (0.01 if edge.max() < 0.02 * y.max() else 1e-4) * y.max()] = 0
    rows, columns = telling_rows(x, y, *stations), telling_rows(depth, y.T, *WATERLINES)
    # A shallow transom holds little volume, but much of the resistance at low speed hangs on its depth.
    if 0 < (foot := np.count_nonzero(y[0])) < len(depth) / 4 and y[0, 0] > 0:
        columns = np.union1d(columns, np.linspace(0, 1.5 * foot, _ON_A_TRANSOM).round().astype(int))
    return Offsets(x[rows], depth[columns], y[rows][:, columns])


def cut_sections(sections: Sections, placing: Placing, reading: Reading) -> Cut:
    order = np.argsort(placing.along * sections.x)
    x = placing.along * sections.x[order]
    outlines = [
        np.column_stack([placing.across * y, placing.depth(z)])
        for y, z in (sections.outlines[i].T for i in order)
    ]
    for place, outline in zip(sections.x[order], outlines, strict=True):
        y, depth = outline.T
        # A closed section, as of a bulb, comes back to the centre plane at its top.
        is_open = np.ptp(depth) and y[depth == depth.min()].min() > 0.1 * y.max()
        if is_open and depth.min() > MARGIN * depth.max() > 0:
            reading.stop(f"the section at x = {place:g} ends below the waterline (--waterline, --z-axis)")
    wet = list(map(_wet_segments, outlines))
    if not any(map(len, wet)):
        reading.stop(DRY)
    draught = max(segments[:, :, 1].max() for segments in wet if len(segments))
    y = _sampled(x, wet, inset(0, draught, FINE, MARGIN))
    everything = np.concatenate(outlines)[:, 1]
    whole = [np.stack([outline[:-1], outline[1:]], axis=1) for outline in outlines]
    waterplanes = np.trapezoid(
        _sampled(x, whole, inset(everything.min(), everything.max(), 33, MARGIN)), x, axis=0
    )

    kept = _without_twins(x, y, reading)
    x, y, wet = x[kept], y[kept], [wet[i] for i in kept]
    areas = [
        abs(np.sum(segments[:, :, 0].sum(axis=1) * np.diff(segments[:, :, 1]).ravel())) for segments in wet
    ]
    suits_simpson = len(x) % 2 and np.ptp(np.diff(x)) < 1e-6 * np.ptp(x)
    volume = float(
        simpson(areas, x=x) if suits_simpson else PchipInterpolator(x, areas).integrate(x[0], x[-1])
    )
    area = 2 * sum(_strip(*pair) for pair in pairwise(zip(x, wet, strict=True)))
    x, y = with_transom(x, np.linspace(0, draught, FINE), y, reading, placing.along)
    return Cut(thinned(x, y, draught, (33, 129)), waterplanes, volume, area)


def _wet_segments(outline: Array) -> Array:
    """By segment, end and coordinate, from the waterline down; without what is dry or on the centre plane."""
    outline = outline[::-1] if outline[0, 1] > outline[-1, 1] else outline
    if outline[-1, 0] > 0 and outline[-1, 1] == outline[:, 1].max():
        outline = np.vstack([outline, [0, outline[-1, 1]]])
    segments = np.stack([outline[:-1], outline[1:]], axis=1)
    segments = segments[segments[:, :, 1].max(axis=1) > 0]
    for dry, other in ((segments[:, 0], segments[:, 1]), (segments[:, 1], segments[:, 0])):
        above = dry[:, 1] < 0
        dry[above] += (other - dry)[above] * (dry[above, 1] / (dry - other)[above, 1])[:, None]
    return segments[segments[:, :, 0].any(axis=1)]


def _sampled(x: Array, segments: list[Array], depth: Array) -> Array:
    every = np.concatenate(segments)
    station = np.repeat(np.arange(len(x)), list(map(len, segments)))
    return Raster(x, depth).add_segments(station, every[:, 0], every[:, 1]).half_breadths()


def _without_twins(x: Array, y: Array, reading: Reading) -> list[int]:
    """Two sections at almost one x would make a steep slope out of their rounding."""
    kept, wet = [0], np.flatnonzero(y.any(axis=1))
    if not wet.size:
        reading.stop(DRY)
    for i in range(1, len(x)):
        if x[i] - x[kept[-1]] >= _TWINS * np.ptp(x):
            kept.append(i)
        elif i == wet[0]:
            kept = [i]  # an empty section just behind a transom only draws its face
        elif np.abs(y[i] - y[kept[-1]]).mean() > 0.01 * y.max():
            kept.append(i)
    if len(kept) < 3:
        reading.stop("it needs at least 3 sections that are apart")
    if merged := len(x) - kept[0] - len(kept):
        reading.assume(
            f"{merged} sections that repeat a neighbour, within {_TWINS:g} of the length, are left out"
        )
    return kept


def _strip(aft: tuple[float, Array], fore: tuple[float, Array]) -> float:
    """The area of one side between two sections, joining points at the same share of the girth."""
    curves = [_by_girth(segments) if len(segments) else None for _, segments in (aft, fore)]
    present = next((curve for curve in curves if curve is not None), None)
    if present is None:
        return 0.0
    a, b = (
        np.column_stack([np.full(_GIRTH_POINTS, x), present * (0, 1) if curve is None else curve])
        for (x, _), curve in zip((aft, fore), curves, strict=True)
    )
    return float(np.linalg.norm(np.cross(b[1:] - a[:-1], a[1:] - b[:-1]), axis=1).sum() / 2)


def _by_girth(segments: Array) -> Array:
    points = segments.reshape(-1, 2)
    girth = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    return np.column_stack(
        [np.interp(np.linspace(0, girth[-1], _GIRTH_POINTS), girth, part) for part in points.T]
    )
