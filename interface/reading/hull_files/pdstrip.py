"""PDSTRIP's sections, with x forward and z upward.

The heading is their number, whether they are symmetric, and a draught that only scales frequencies. Each has its x,
its counts of points and of gaps, and the points that the gaps follow; then every y, and every z. A symmetric section
runs from the centre plane to the waterline, and any other from one waterline to the other.
"""

import re

import numpy as np

from wakeproof.files import read_text
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.free_format import Records, leading_numbers
from wakeproof.reading.hull_files.layouts import Sections, in_unit
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.hull_files.points import MAX_SECTIONS
from wakeproof.reading.tables import MAX_CELLS

_ON_A_PLANE = 2e-3  # of the breadth or the height, since the files have about four decimals
_ALIKE = 0.02
_SINGLE = "a single hull is needed; give one hull's sections, about its own centre plane"


def read_pdstrip(reading: Reading) -> Sections:
    reading.refuse("PDSTRIP's sections", "rows", "stations", "heights", "breadths", "sheet", "axes")
    records = Records(read_text(reading.path), reading)
    head = records.words("the heading")
    stated = leading_numbers(head)[0]
    if len(stated) != 1 or len(head) < 2 or not re.match(r"\.?[tf]", head[1], re.I):
        records.stop("PDSTRIP's sections begin with their number, T or F, and a draught")
    count, is_half = (
        records.whole(stated[0], "the number of sections", 3, MAX_SECTIONS),
        "t" in head[1].lower(),
    )
    x, outlines, gaps, room = np.zeros(count), [], [], MAX_CELLS // 2
    for i in range(count):
        what = f"section {i + 1} of {count}"
        x[i], size, gap_count, *after = records.row(3, f"the heading of {what}")
        size = records.whole(size, f"the number of points in {what}", 1, room)
        if not 0 <= gap_count <= len(after):
            records.stop(f"{what} should name the points that its {gap_count:g} gaps follow")
        after = after[: records.whole(gap_count, "the number of gaps", 0, size)]
        gaps.append([records.whole(n, "the point before a gap", 1, size - 1) for n in after])
        outlines.append(records.take(2 * size, what).reshape(2, -1).T - (reading.centreline or 0, 0))
        room -= size
    if any(leading_numbers(words)[0] for words in records):
        records.stop(f"more numbers follow the {count} sections that it states")
    if len(np.unique(x)) < count:
        reading.stop("two sections have the same x")
    y, z = np.concatenate(outlines).T
    slack, top = _ON_A_PLANE * np.abs(y).max(), z.max()
    for place, outline, after_gaps in zip(x, outlines, gaps, strict=True):
        # A gap in the centre plane only parts a bulb from the hull above it.
        if any(np.abs(outline[n - 1 : n + 1, 0]).max() > slack for n in after_gaps):
            reading.stop(
                f"the section at x = {place:g} has a gap off the centre plane, as twin hulls do; {_SINGLE}"
            )
    if not is_half:
        outlines = _one_side(x, outlines, slack, reading)
    outlines = [np.column_stack([np.abs(outline[:, 0]), outline[:, 1]]) for outline in outlines]
    widest = max(outlines, key=_area)
    if min(widest[0, 1], widest[-1, 1]) > top - _ON_A_PLANE * np.ptp(z) and _area(widest):
        reading.stop(f"its largest section meets the water twice on one side, as twin hulls do; {_SINGLE}")
    for outline in outlines:
        outline[outline[:, 1] > top - _ON_A_PLANE * np.ptp(z), 1] = top
    # A section that is wholly under water ends on the centre plane.
    if reading.waterline is None and all(end[1] == top or end[0] <= slack for *_, end in outlines):
        reading.waterline = float(top)
        reading.assume(f"the waterline is where the sections end, at z = {top:g} (--waterline)")
    reading.x_axis, reading.z_axis = reading.x_axis or "forward", reading.z_axis or "up"
    reading.assume(
        "a section is straight between its points, and the hull ends at its first and last sections"
    )
    return Sections(x, outlines, in_unit(None), f"{count} sections for PDSTRIP, of {len(y)} points in all")


def _area(outline: Array) -> float:
    return abs(float(np.trapezoid(outline[:, 0], outline[:, 1])))


def _one_side(x: Array, outlines: list[Array], slack: float, reading: Reading) -> list[Array]:
    sides = []
    for place, outline in zip(x, outlines, strict=True):
        y, z = outline.T
        at = np.flatnonzero(np.sign(y[:-1]) * np.sign(y[1:]) < 0)
        heights = z[at] + (z[at + 1] - z[at]) * y[at] / (y[at] - y[at + 1])
        outline = np.insert(outline, at + 1, np.column_stack([0 * heights, heights]), axis=0)
        middle = np.flatnonzero(np.abs(outline[:, 0]) <= slack)
        if not middle.size:
            reading.stop(f"the section at x = {place:g} does not meet the centre plane (--centreline)")
        if (outline[0] == outline[-1]).all() and len(outline) > 1:
            # A closed section may begin anywhere.
            start = middle[outline[middle, 1].argmax()]
            outline = np.concatenate([outline[start:-1], outline[: start + 1]])
            middle = np.flatnonzero(np.abs(outline[:, 0]) <= slack)
        keel = middle[outline[middle, 1].argmin()]
        sides.append((outline[keel::-1], outline[keel:]))
    sizes = np.array([[(_area(side), np.abs(side[:, 0]).max()) for side in pair] for pair in sides])
    for place in x[(np.ptp(sizes, axis=1) > _ALIKE * sizes.max(axis=(0, 1))).any(axis=1)][:1]:
        reading.stop(
            f"the two sides of the section at x = {place:g} differ; a thin ship is upright and symmetric (--centreline)"
        )
    reading.assume("both sides are given, and they are alike: one is used")
    return [port for _, port in sides]
