"""A misread hull gives a plausible resistance, so one that does not look like a ship needs the user's word."""

import numpy as np

from wakeproof.reading.hull_files.coordinates import Placing
from wakeproof.reading.hull_files.layouts import Layout, Mesh, Table
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.hull_files.slicing import Cut

LONGEST_SHIP = 1000  # metres or feet


def require_plausible(layout: Layout, cut: Cut, placing: Placing, reading: Reading) -> None:
    table = cut.offsets.trimmed()
    x, depth, y = table.x, table.depth, table.half_breadth
    length, beam, draught = np.ptp(x), 2 * y.max(), depth[-1]
    sections, waterplanes = np.trapezoid(y, depth), np.trapezoid(y, x, axis=0)
    may_be_turned = not isinstance(layout, Table) and not reading.axes

    if any(placing.sized) and not (reading.units or reading.stretch):
        size = f"it is {length:.4g} long, {beam:.4g} broad and {draught:.4g} deep"
        if max(beam, draught) > length or min(beam, draught) < 1e-3 * length:
            reading.stop(
                f"{size}; give the units of x, y and z, as in --units m,mm,mm, or --units same if that is so"
            )
        if length > LONGEST_SHIP and placing.sized[0] and not (reading.length or layout.titles[0].unit):
            reading.stop(f"{size}; give --units, such as mm, or --units same to keep these numbers")

    is_upright_prism = waterplanes[-1] > 0.98 * waterplanes[0]
    narrows_above = cut.waterplanes[: len(cut.waterplanes) // 4 + 1].mean() < 0.9 * cut.waterplanes.max()
    if not reading.z_axis and (
        waterplanes[0] < 0.98 * waterplanes.max() or (is_upright_prism and narrows_above)
    ):
        reading.stop(
            "as read it is wider below than above, so it may be upside down; say which way z, or the waterlines'"
            " order, runs with --z-axis up or --z-axis down"
            + " (or --axes, if z is not vertical)"
            * may_be_turned
        )
    if may_be_turned and not isinstance(layout, Mesh) and min(sections[[0, -1]]) > 0.7 * sections.max():
        reading.stop(
            "it narrows at neither end, as if y were its height; give --axes xzy if so, else --axes xyz"
        )

    # An open stern is a transom and an open bow is a wall, so these differ even in the steady resistance.
    ends = np.maximum(sections[[0, -1]] / sections.max(), y[[0, -1], 0] / y.max())
    near = np.interp([x[0] + 0.01 * length, x[-1] - 0.01 * length], x, y[:, 0]) / y.max()
    if not reading.x_axis and (ends[1] > ends[0] + 0.03 or near[1] > near[0] + 0.2):
        reading.stop(
            "as read its bow is blunter than its stern, so it may be back to front; say which way x, or the"
            " stations' order, runs with --x-axis forward or --x-axis aft"
        )
