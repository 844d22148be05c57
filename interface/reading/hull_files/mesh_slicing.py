"""A mesh, cut at the waterline and reduced to offsets."""

import numpy as np

from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files import transom
from wakeproof.reading.hull_files.coordinates import Placing
from wakeproof.reading.hull_files.layouts import Mesh
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.hull_files.raster import Raster, inset
from wakeproof.reading.hull_files.slicing import DRY, FINE, MARGIN, Cut, thinned

_CRACKS = (3, 12)  # samples: the widest that is bridged along the hull, and in depth
_UNLIKE = 0.05  # a mesh whose own volume differs so much from that of its outside is no single hull


def cut_mesh(mesh: Mesh, placing: Placing, reading: Reading) -> Cut:
    triangles = mesh.triangles * (placing.along, placing.across, -placing.upward)
    triangles[:, :, 2] += placing.upward * placing.waterline
    low, high = _bounds(triangles)
    whole = Raster(inset(low[0], high[0], 65, 0.003), inset(low[2], high[2], 33, 0.003)).add_triangles(
        triangles
    )
    centre = _centre(whole, low[1], high[1], placing, reading)
    waterplanes = whole.half_breadths(centre).sum(axis=0)
    triangles[:, :, 1] -= centre
    triangles = _wet(triangles, 1e-7 * (high[2] - low[2]))
    # What lies on the centre plane closes a half model, or has no thickness.
    triangles = triangles[np.abs(triangles[:, :, 1]).max(axis=1) > 1e-6 * (high[1] - low[1])]
    if not len(triangles):
        reading.stop(DRY)
    low, high = _bounds(triangles)
    sides = 2 if min(high[1], -low[1]) > 0.2 * max(high[1], -low[1]) else 1
    if sides == 1:
        reading.assume("the mesh is one side of the hull, and the other is its mirror image")
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2

    depth = inset(0, high[2], FINE, MARGIN)
    raster = Raster(inset(low[0], high[0], FINE, MARGIN), depth).add_triangles(triangles)
    x, (y, cracks) = np.linspace(low[0], high[0], FINE), _mended(raster, placing, reading)
    if not y.any():
        reading.stop(DRY)
    outside, in_cracks = (2 * np.trapezoid(np.trapezoid(own, depth), x) for own in (y, y * cracks))
    volume = _volume(triangles, normals, sides, outside - in_cracks, reading) + float(in_cracks)
    if sides == 2:
        met = np.isfinite(raster.most)
        if np.abs(raster.most[met] + raster.least[met]).mean() > 0.02 * y[met].mean():
            reading.stop("its two sides differ; a thin ship is upright and symmetric (--axes, --centreline)")
    elif not reading.axes and min(y[5].sum(), y[-6].sum()) > 0.7 * y.sum(axis=1).max():
        reading.stop(
            "it narrows at neither end, as if y were its height; give --axes xzy if so, else --axes xyz"
        )
    if reading.stern != "closed":
        _open_transom(triangles, x, depth, y, placing, reading)
    area = 2 / sides * float(np.linalg.norm(normals, axis=1).sum())
    offsets = thinned(x, y, high[2])
    if reading.stern == "closed":
        x, y = transom.closed(offsets.x, offsets.half_breadth)
        offsets = Offsets(x, offsets.depth, y)
    return Cut(offsets, waterplanes, volume, area)


def _bounds(triangles: Array) -> tuple[Array, Array]:
    parts = [triangles[:, :, i] for i in range(3)]
    return np.array([part.min() for part in parts]), np.array([part.max() for part in parts])


def _centre(whole: Raster, low: float, high: float, placing: Placing, reading: Reading) -> float:
    """The y of the centre plane: midway if the mesh is symmetric, or 0 if that is its edge."""
    if reading.centreline is not None:
        return reading.centreline * placing.across
    met, middle, width = np.isfinite(whole.most), (low + high) / 2, high - low
    if not met.any():
        reading.stop("the mesh has no sides (--axes)")
    is_symmetric = np.median(np.abs(whole.most[met] + whole.least[met] - 2 * middle)) < 0.01 * width
    is_at_edge = min(abs(low), abs(high)) < 0.01 * width
    has_wall = all(
        np.median(np.abs(side[met] - edge)) < 1e-4 * width
        for side, edge in ((whole.most, high), (whole.least, low))
    )
    if is_symmetric and not (is_at_edge and has_wall):
        if abs(middle) > 1e-3 * width:
            reading.assume(f"the centre plane is at y = {middle / placing.across:.6g} (--centreline)")
        return middle if abs(middle) > 1e-3 * width else 0.0
    if is_at_edge and not is_symmetric:
        return 0.0
    if is_symmetric:
        reading.stop("it could be one side or both; give the centre plane's y with --centreline")
    reading.stop(
        "it is not symmetric in y, nor one side beginning at y = 0; give --axes xzy if y is its height,"
        " or the centre plane's y with --centreline"
    )


def _wet(triangles: Array, slack: float) -> Array:
    """The parts below the waterline, wound as they were."""
    below = triangles[:, :, 2] > slack
    count = below.sum(axis=1)
    parts = [triangles[count == 3]]
    for wet in (1, 2):
        lone = (below[count == wet] == (wet == 1)).argmax(axis=1)
        rows = np.flatnonzero(count == wet)
        a, b, c = (triangles[rows, (lone + k) % 3] for k in range(3))
        p, q = (a + (end - a) * (a[:, 2] / (a - end)[:, 2]).clip(0, 1)[:, None] for end in (b, c))
        parts += [np.stack(part, axis=1) for part in ([(a, p, q)] if wet == 1 else [(p, b, c), (p, c, q)])]
    return np.concatenate(parts)


def _mended(raster: Raster, placing: Placing, reading: Reading) -> tuple[Array, Array]:
    """The half-breadths, and where a crack between two patches was bridged. A hole is another matter."""
    y = raster.half_breadths()
    cracks = _bridged(y)
    if cracks.any():
        reading.assume("the mesh has a crack between its patches, which is bridged")
    rows, columns = np.indices(y.shape)
    aft = y[np.maximum.accumulate(np.where(y > 0, rows, 0)), columns]
    fore = y[np.minimum.accumulate(np.where(y > 0, rows, len(y) - 1)[::-1])[::-1], columns]
    is_above_hull = np.maximum.accumulate(y[:, ::-1], axis=1)[:, ::-1] > 0
    for i, j in np.argwhere((y == 0) & is_above_hull & (np.minimum(aft, fore) > 0.25 * y.max()))[:1]:
        x, z = raster.x[i] / placing.along, placing.waterline - raster.depth[j] / placing.upward
        reading.stop(
            f"the mesh has a hole, or its deck is under water, near x = {x:.4g}, z = {z:.4g} (--waterline)"
        )
    return y, cracks


def _bridged(y: Array) -> Array:
    """Fill each short gap that has like breadths on both sides, and mark those that are wider than one sample."""
    return _bridged_along(y, _CRACKS[0]) | _bridged_along(y.T, _CRACKS[1]).T


def _bridged_along(y: Array, widest: int) -> Array:
    rows, columns = np.indices(y.shape)
    before = np.maximum.accumulate(np.where(y > 0, rows, 0))
    after = np.minimum.accumulate(np.where(y > 0, rows, len(y) - 1)[::-1])[::-1]
    first, last, width = y[before, columns], y[after, columns], after - before - 1
    least = np.minimum(first, last)
    # Between a bulb and the stem above it there is a gap too, but the breadths fall to nothing at its edges.
    is_sheer = least > np.maximum(0.7 * np.maximum(first, last), 0.05 * y.max())
    is_crack = (y == 0) & (least > 0) & ((width == 1) | ((width <= widest) & is_sheer))
    y[is_crack] = (first + (last - first) * (rows - before) / np.maximum(width + 1, 1))[is_crack]
    return is_crack & (width > 1)


def _volume(triangles: Array, normals: Array, sides: int, outside: float, reading: Reading) -> float:
    """The flux of (0, y, 0), which is zero through an open deck, transom, flat bottom or centre plane."""
    y = triangles[:, :, 1].mean(axis=1)
    flux = y * normals[:, 1]
    # A mirrored side is often wound the other way; and where patches disagree, each counts as facing outward.
    signed = abs(flux[y > 0].sum()) + abs(flux[y < 0].sum())
    volume = 2 / sides * min(signed, np.abs(flux).sum(), key=lambda own: abs(2 / sides * own - outside))
    if abs(volume / outside - 1) > _UNLIKE:
        reading.stop(
            f"it holds a volume of {volume:.4g}, but its outside encloses {outside:.4g}: a single hull is needed,"
            " with no tunnel, inner skin, hole or repeated triangles (--axes, --centreline)"
        )
    if abs(volume / outside - 1) > _UNLIKE / 10:
        reading.assume(
            f"the outermost surface is the hull, which changes the volume by {outside / volume - 1:+.1%}"
        )
    return float(volume)


def _open_transom(
    triangles: Array, x: Array, depth: Array, y: Array, placing: Placing, reading: Reading
) -> None:
    """The stern is sampled again, more closely, since a transom may be no deeper than a few stations are apart."""
    reach = x[0] + transom.REACH * np.ptp(x)
    close = inset(x[0], reach, FINE, MARGIN / transom.REACH)
    stern = (
        Raster(close, depth).add_triangles(triangles[triangles[:, :, 0].min(axis=1) < reach]).half_breadths()
    )
    _bridged(stern)
    edges = transom.face_edges(close, depth, stern, y.max(), reading.stern == "open")
    if any(edges):
        transom.tell(reading, close[edges[0]] / placing.along)
        for level, edge in enumerate(edges):
            y[x <= close[edge], level] = stern[edge, level]
