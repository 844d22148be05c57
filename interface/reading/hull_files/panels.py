"""The panels of seakeeping programs: WAMIT's geometric data file, and Nemoh's two meshes.

All have z upward from the still water, and may leave out what lies across a plane of symmetry.
"""

import numpy as np
from scipy.interpolate import BSpline

from wakeproof.derivations.theory.constants import GRAVITY
from wakeproof.files import as_text, read_bytes
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.free_format import Records, leading_numbers, words_of
from wakeproof.reading.hull_files.layouts import UNTITLED, Mesh, Titles, in_unit
from wakeproof.reading.hull_files.meshes import MAX_MESH_BYTES, MAX_TRIANGLES, as_mesh
from wakeproof.reading.hull_files.options import AS_THEY_ARE, METRES, Reading

MAX_PANELS = MAX_TRIANGLES // 4  # with their mirror images
MAX_PATCHES = 2000
_PATCH_PANELS = 6400, 100_000  # on one patch of B-splines, and on all
_NEAR = 0.01  # of the hull's size, from a plane of symmetry or from the still water


def read_wamit(reading: Reading) -> Mesh:
    text = _text(reading)
    lines = text[:10_000].split("\n")[:-1]
    # The title is one line, which may hold anything; but it gets lost, or gains others.
    counts = [min(len(leading_numbers(words_of(line))[0]), 2) for line in lines]
    start = next((i for i in range(1, len(lines) - 1) if counts[i] == 2), 1)
    start -= start == 1 and counts[:3] == [2, 2, 1]
    records = Records(text.split("\n", start)[-1], reading, start + 1)
    # ULEN only makes WAMIT's results dimensionless: the coordinates are lengths as they stand.
    gravity = records.row(2, "ULEN and GRAV")[1]
    flags = records.row(2, "ISX and ISY")[:2]
    if not set(flags) <= {-1, 0, 1}:
        records.stop(f"WAMIT's ISX and ISY should each be 0 or 1, not {flags[0]:g} and {flags[1]:g}")
    stated, *definition = records.row(1, "the number of panels")
    count = records.whole(stated, "the number of panels", 1, MAX_PANELS)
    if definition[:1] == [1]:
        count = records.whole(stated, "the number of patches", 1, MAX_PATCHES)
        each = min(_PATCH_PANELS[0], _PATCH_PANELS[1] // count)
        panels = np.concatenate([_patch(records, i + 1, each) for i in range(count)])
        layout = f"WAMIT's geometry, of {count} B-spline patches"
    elif definition[:1] in ([], [0], [stated]):
        panels = records.take(12 * count, f"the {count} panels").reshape(-1, 4, 3)
        layout = f"WAMIT's geometry, of {count} panels"
    else:
        source = "a MultiSurf model" if definition[0] == 2 else "one of WAMIT's own subroutines"
        records.stop(
            f"with IGDEF = {definition[0]:g} the shape is in {source}, not in this file; give the _low.gdf"
            " that WAMIT writes with ILOWGDF, or export the hull as IGES or STL"
        )
    _pass_dipoles(records, count)
    x, z = panels[..., 0], panels[..., 2]
    is_level = np.ptp(x[z >= z.max() - 1e-4 * np.ptp(z)]) > 0.8 * np.ptp(x)
    if reading.waterline is None and is_level and min(z.max(), -z.min()) > _NEAR * np.ptp(z):
        reading.stop(
            f"its panels end level at z = {z.max():g}, so the water may be there or at z = 0; give --waterline"
        )
    mirrors = [axis for axis, flag in enumerate(flags) if flag == 1]
    return _mesh(panels, mirrors, layout, _unit_of(gravity, reading), reading)


def _patch(records: Records, number: int, most_panels: int) -> Array:
    what = f"patch {number}"
    spans = [records.whole(n, f"a count of spans in {what}", 1, 1000) for n in records.row(2, what)[:2]]
    orders = [records.whole(n, f"an order in {what}", 2, 20) for n in records.row(2, what)[:2]]
    sizes = [span + order - 1 for span, order in zip(spans, orders, strict=True)]
    knots = records.take(sum(sizes) + sum(orders), f"the knots of {what}")
    # The index along u runs fastest.
    points = records.take(3 * sizes[0] * sizes[1], f"the vertices of {what}").reshape(sizes[1], sizes[0], 3)
    for axis, order, own in zip((1, 0), orders, np.split(knots, [sizes[0] + orders[0]]), strict=True):
        if (np.diff(own) < 0).any() or own[order - 1] == own[-order]:
            records.stop(f"the knots of {what} do not rise")
        # A knot may be a knuckle, so each is among the samples.
        breaks = np.unique(own[order - 1 : len(own) - order + 1])
        steps = max(int(np.sqrt(most_panels)) // (len(breaks) - 1), 1)
        at = np.interp(np.arange((len(breaks) - 1) * steps + 1) / steps, range(len(breaks)), breaks)
        points = BSpline(own, points, order - 1, axis=axis)(at)
    corners = points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]
    return np.stack(corners, axis=2).reshape(-1, 4, 3)


def _pass_dipoles(records: Records, count: int) -> None:
    """The panels of thin plates may come after the others, under a count of their own."""
    rest = (values for words in records if (values := leading_numbers(words)[0]))
    first, line = next(rest, []), records.line
    others = sum(map(len, rest))
    if len(first) == 1 and others == 12 * first[0] > 0:
        records.reading.assume(f"the {first[0]:g} dipole panels have no thickness, and are left out")
    elif len(first) + others >= 12:
        records.line = line
        records.stop(
            f"{len(first) + others} more numbers follow the {count} panels or patches that it states"
        )


def _unit_of(gravity: float, reading: Reading) -> Titles:
    """GRAV is in the file's unit. Exporters write 9.80665 whatever the unit, so that value says nothing."""
    for unit, metres in METRES.items():
        is_said = not reading.units or reading.units[0] == AS_THEY_ARE
        if is_said and metres != 1 and abs(gravity * metres / float(GRAVITY) - 1) < 0.02:
            reading.assume(f"GRAV is {gravity:g}, so the file is in {unit} (--units)")
            return in_unit(unit)
    return UNTITLED


def read_nemoh(reading: Reading) -> Mesh:
    records = Records(_text(reading), reading)
    head = records.row(1, "the heading")
    if len(head) == 1:
        # What Nemoh's meshing tool takes: two counts, and nodes without numbers.
        count = records.whole(head[0], "the number of nodes", 3, 4 * MAX_PANELS)
        size = records.whole(records.row(1, "the heading")[0], "the number of panels", 1, MAX_PANELS)
        nodes = np.column_stack([range(1, count + 1), records.take(3 * count, "the nodes").reshape(-1, 3)])
        corners, mirrors = records.take(4 * size, "the panels").reshape(-1, 4), []
    elif head[1] in (0, 1):
        nodes, corners = (
            _until_zero(records, "node", 4 * MAX_PANELS),
            _until_zero(records, "panel", MAX_PANELS),
        )
        mirrors = [1] if head[1] else []
        if any(any(leading_numbers(words)[0]) for words in records):
            records.stop("more numbers follow the zeros that end the panels")
    else:
        records.stop("a Nemoh mesh begins with 2, and then 1 if it is one side or else 0")
    order = np.argsort(nodes[:, 0])
    numbers = nodes[order, 0]
    for twice in numbers[1:][np.diff(numbers) == 0][:1]:
        reading.stop(f"two nodes have the number {twice:g}")
    for missing in corners[~np.isin(corners, numbers)][:1]:
        reading.stop(f"a panel names the node {missing:g}, which is not there")
    panels = nodes[order[np.searchsorted(numbers, corners)], 1:]
    return _mesh(panels, mirrors, f"a Nemoh mesh of {len(panels)} panels", UNTITLED, reading)


def _until_zero(records: Records, what: str, most: int) -> Array:
    rows: list[list[float]] = []
    while (row := records.row(1, f"the {what}s, which end with a line of zeros"))[0]:
        if len(row) != 4:
            records.stop(f"a {what} of a Nemoh mesh should be four numbers")
        rows.append(row)
        if len(rows) > most:
            records.stop(f"it has more than the limit of {most} {what}s")
    return np.array(rows) if rows else records.stop(f"it has no {what}s")


def _text(reading: Reading) -> str:
    reading.refuse("a mesh", "rows", "stations", "heights", "breadths", "sheet")
    return as_text(read_bytes(reading.path, MAX_MESH_BYTES), reading.path)


def _mesh(panels: Array, mirrors: list[int], layout: str, titles: Titles, reading: Reading) -> Mesh:
    for axis in mirrors:
        values, name = panels[..., axis], "xy"[axis]
        if min(values.max(), -values.min()) > _NEAR * np.ptp(values):
            reading.assume(
                f"it is flagged as symmetric about {name} = 0, but has both halves, which are used"
            )
        else:
            # Else one hull of a catamaran would pass for the whole ship.
            panels = np.concatenate([panels, panels[:, ::-1] * np.where(np.arange(3) == axis, -1, 1)])
    if len(panels) > MAX_PANELS:
        reading.stop(f"it has {len(panels)} panels with their mirror images; the limit is {MAX_PANELS}")
    z = panels[..., 2]
    if reading.order[2] == 2 and reading.z_axis != "down":
        reading.z_axis, near = "up", _NEAR * np.ptp(z)
        if reading.waterline is None and z.min() < -near < z.max():
            reading.waterline = min(float(z.max()), 0.0)
            reading.assume(
                f"the waterline is at z = {reading.waterline:g}, as the format has it (--waterline)"
            )
        # A lid against irregular frequencies lies in the waterplane, or just under it.
        is_lid = (np.ptp(z, axis=1) <= 1e-3 * near) & (z.min(axis=1) > -2 * near)
        if z.min() < -2 * near and z.max() < near and is_lid.any():
            reading.assume("the panels in the waterplane are a lid, and are left out")
            panels = panels[~is_lid]
    # Four triangles about its middle hold the volume of a twisted panel, where two would not.
    middles = np.broadcast_to(panels.mean(axis=1, keepdims=True), panels.shape)
    triangles = np.stack([panels, np.roll(panels, -1, axis=1), middles], axis=2).reshape(-1, 3, 3)
    return as_mesh(triangles[(triangles[:, 0] != triangles[:, 1]).any(axis=1)], layout, reading, titles)
