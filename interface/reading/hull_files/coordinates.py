"""From a file's coordinates to the solver's: units, missing dimensions, directions and the waterline."""

from dataclasses import dataclass

import numpy as np

from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.layouts import Layout, Mesh, Sections, Table
from wakeproof.reading.hull_files.options import AS_THEY_ARE, METRES, Reading
from wakeproof.reading.hull_files.titles import Title

DIMENSIONS = ("length", "beam", "draught")
AGREEMENT = 0.01  # between a dimension that is given and the file's own


@dataclass(frozen=True)
class Placing:
    """Forward is along·x, the half-breadth is across·y, and the depth is upward·(waterline − z)."""

    along: float
    across: float
    upward: float
    waterline: float
    sized: tuple[bool, ...]  # for each axis, whether the file holds real lengths
    converted: bool  # to metres, from another unit
    keel: float | None = None  # the z at which a table closes, below its lowest waterline

    def depth(self, z: Array) -> Array:
        return self.upward * (self.waterline - z)


def place(layout: Layout, reading: Reading) -> Placing:
    x, widest, z = _coordinates(layout)
    if not (np.ptp(x) > 0 and np.ptp(z) > 0 and widest > 0):
        reading.stop("the hull has no length, no breadth or no height")
    titles = layout.titles
    if titles[1].may_be_full and not reading.breadths:
        reading.stop("its breadths could be of one side or of both; give --breadths half or --breadths full")
    # A depth that is negative under water is a height.
    is_depth = titles[2].down and z.max() > -z.min()
    up = -1 if (reading.z_axis or ("down" if is_depth else "up")) == "down" else 1
    forward = -1 if (reading.x_axis or ("aft" if getattr(layout, "runs_aft", False) else "")) == "aft" else 1
    if not reading.x_axis:
        reading.assume(f"the bow is at the {'highest' if forward > 0 else 'lowest'} x or station (--x-axis)")
    if not reading.z_axis and not is_depth:
        reading.assume("z, or the waterlines' order, runs upward (--z-axis)")

    shares: list[_Share | None] = (
        [None] * 3 if isinstance(layout, Mesh) else _shares(x, widest, z, titles, reading)
    )
    keel = _keel(layout, up, shares[2], reading)
    waterline = _waterline(layout, z, up, shares[2], reading)
    missing = [
        name
        for name in DIMENSIONS
        if getattr(reading, name) is None and any(s and s.of == name for s in shares)
    ]
    if missing:
        reasons = "; ".join(share.words for share in shares if share and share.of in missing)
        reading.stop(f"give {' and '.join(f'--{name}' for name in missing)}, since {reasons}")
    units = _units(titles, shares, reading)
    scales = []
    for share, unit in zip(shares, units, strict=True):
        if share:
            reading.assume(share.words)
        scales.append((getattr(reading, share.of) * share.factor if share else unit) * (reading.scale or 1))
    if reading.breadths == "full" and not (shares[1] and shares[1].of == "beam"):
        scales[1] /= 2
    sized = tuple(share is None for share in shares)
    return Placing(
        forward * scales[0],
        scales[1],
        up * scales[2],
        waterline,
        sized,
        any(unit != 1 for unit in units),
        keel,
    )


def _keel(layout: Layout, up: int, share: "_Share | None", reading: Reading) -> float | None:
    """Where the hull closes, if that is below the table."""
    if not isinstance(layout, Table):
        reading.refuse("a file that is not a table", "keel")
        return None
    z = layout.z
    lowest, is_counted = z[(up * z).argmin()], bool(share and share.counted)
    is_open = layout.y[:, (up * z).argmin()].any()
    if reading.keel is not None and abs(reading.keel - lowest) > 1e-6 * np.ptp(z):
        if up * (reading.keel - lowest) > 0 or not is_open:
            reading.stop(
                f"--keel {reading.keel:g} does not fit a table whose hull reaches down to z = {lowest:g}"
            )
        if is_counted:
            reading.stop(
                "its waterlines are only numbered; give their heights with --heights, and --keel as a height"
            )
        return reading.keel
    if not is_open or reading.keel is not None:
        return None
    if up > 0 and lowest > 0 and is_counted:
        reading.stop(
            f"its lowest waterline is number {lowest:g}, which may or may not be the keel; give the heights"
            " with --heights, or --heights even if it is"
        )
    own = (z.max() if reading.waterline is None else reading.waterline) - lowest
    is_settled = reading.heights is not None or (
        reading.draught is not None
        and not share
        and abs(own - reading.draught) <= AGREEMENT * reading.draught
    )
    if up > 0 and AGREEMENT * np.ptp(z) < lowest <= np.ptp(z) and not is_settled:
        reading.stop(
            f"its lowest waterline is at z = {lowest:g}, and the hull is still broad there; give --keel 0 if the hull"
            f" goes on down to z = 0, or --keel {lowest:g} if its bottom is flat there"
        )
    reading.assume(f"the bottom is flat, at the lowest waterline, z = {lowest:g}")
    return None


def require_usable_size(layout: Layout, placing: Placing, reading: Reading) -> None:
    x, widest, z = _coordinates(layout)
    sizes = np.abs([placing.along * np.ptp(x), placing.across * widest, placing.upward * np.ptp(z)])
    for name, size in zip(("length", "breadth", "height"), sizes, strict=True):
        if not 1e-30 <= size <= 1e30:
            reading.stop(
                f"as read its {name} is {size:.3g}, which is outside 1e-30 to 1e30 (--units, --scale)"
            )


def _coordinates(layout: Layout) -> tuple[Array, float, Array]:
    """Every x, the greatest half-breadth, and every z."""
    if isinstance(layout, Table):
        return layout.x, layout.y.max(), layout.z
    if isinstance(layout, Sections):
        y, z = np.concatenate(layout.outlines).T
        return layout.x, y.max(), z
    x, y, z = layout.triangles.reshape(-1, 3).T
    return x, np.ptp(y), z


@dataclass(frozen=True)
class _Share:
    """One unit of a coordinate is this factor times the length, the beam or the draught."""

    of: str
    factor: float
    words: str
    counted: bool = False


def _shares(
    x: Array, widest: float, z: Array, titles: tuple[Title, ...], reading: Reading
) -> list[_Share | None]:
    """For each axis that does not hold real lengths, what it holds."""
    along, across, vertical = (
        title.over
        and _Share(*title.over, f"{name} is a fraction of {'half ' * (title.over[1] < 1)}the {title.over[0]}")
        for name, title in zip("xyz", titles, strict=True)
    )
    span, height = np.ptp(x), np.ptp(z)
    is_open = [not (title.over or title.unit) for title in titles]
    # No ship is so broad or so deep for its length.
    is_normalised = (
        0.9 <= span <= 2.2 and np.abs(x).max() <= 1.15 and (widest > 0.3 * span or height > 0.45 * span)
    )
    if is_open[0] and is_normalised and not titles[0].counted:
        factor = 1.0 if span < 1.5 else 0.5
        along = _Share("length", factor, f"x is a fraction of {'half ' * (factor < 1)}the length")
    elif is_open[0] and _counts_stations(x, titles[0], reading):
        first, last = x.min(), x.max()
        # Stations beyond the perpendiculars are numbered on from them.
        if (first < 0 or last % 1) and first >= -2 and (ends := [n for n in (10, 20) if 0 <= last - n <= 2]):
            first, last = 0, ends[0]
        words = f"the stations are numbered, not measured, and {first:g} to {last:g} span the length"
        along = _Share("length", 1 / (last - first), words, counted=True)

    def differs(given: float | None, own: float) -> bool:
        return given is not None and abs(given / own - 1) > AGREEMENT if own else False

    full = 1.0 if widest > 0.75 or not is_normalised else 0.5
    if is_open[1] and abs(widest / full - 1) < 0.03:
        is_likely = reading.beam is None and (is_normalised or (widest == 1 and (along or span > 50)))
        if is_likely or differs(reading.beam, widest if reading.breadths == "full" else 2 * widest):
            across = _Share("beam", 0.5 / full, f"y is a fraction of {'half ' * (full == 1)}the beam")

    levels = np.unique(z)
    gaps = np.diff(levels)
    if (
        is_open[2]
        and (titles[2].counted or _counts_waterlines(levels, titles[2]))
        and not (levels % 0.25).any()
        and (gaps.min() <= 1 or not (gaps % 1).any())
    ):
        words = (
            f"the waterlines are numbered, not measured, and {levels[0]:g} to {levels[-1]:g} span the draught"
        )
        vertical = _Share("draught", 1 / height, words, counted=True)
    elif is_open[2] and np.abs(z).max() <= 2.5 and np.isclose(np.abs(z), 1).any():
        own = height if reading.waterline is None else abs(reading.waterline - z.min())
        is_other = differs(reading.draught, own or height)
        if (across and (is_other or (is_normalised and reading.draught is None))) or (
            is_other and along and height == 1
        ):
            vertical = _Share("draught", 1.0, "z is a fraction of the draught")
    return [along, across, vertical]


def _counts_waterlines(levels: Array, title: Title) -> bool:
    """Heights begin at 0. With no title, 1, 2, 3 are numbers."""
    return title.role is None and len(levels) > 2 and np.array_equal(levels, np.arange(len(levels)) + 1)


def _counts_stations(x: Array, title: Title, reading: Reading) -> bool:
    if (x % 0.25).any():
        return False
    gaps = np.diff(np.sort(x))
    is_counting = gaps.max() == 1 and np.ptp(x) <= 41 and abs(x.min()) <= 2
    return title.counted or (is_counting and (title.role is None or reading.stations is not None))


def _waterline(layout: Layout, z: Array, up: int, share: _Share | None, reading: Reading) -> float:
    bottom, top = (z.min(), z.max())[::up]
    slack = 1e-6 * np.ptp(z)
    extent = f"z runs from {bottom:g} at the bottom to {top:g}"
    if reading.waterline is not None:
        if share and share.counted and abs(reading.waterline - top) > slack:
            reading.stop(
                "its waterlines are only numbered, so --draught could be to the highest or to --waterline;"
                " give their heights with --heights, and --waterline as a height"
            )
        if not slack < up * (reading.waterline - bottom) <= np.ptp(z) + slack:
            flags = "--z-axis" if isinstance(layout, Table) else "--z-axis, --axes"
            reading.stop(f"--waterline {reading.waterline:g} does not cut the hull: {extent} ({flags})")
        return up * min(up * reading.waterline, up * top)
    if share and share.of == "draught" and not share.counted and np.ptp(z) > 1 + slack:
        # z/T is 1 at the waterline if it is measured from the keel, and else 0.
        if not layout.titles[2].over or not np.isclose(abs(bottom), (0, 1)).any():
            reading.stop(f"give the waterline's z with --waterline: {extent}, in draughts")
        reading.assume(f"the waterline is one draught above the keel, at z = {bottom + up:g} (--waterline)")
        return bottom + up
    if isinstance(layout, Sections):
        is_level = all(abs((up * outline[:, 1]).max() - up * top) <= slack for outline in layout.outlines)
    else:
        is_level = isinstance(layout, Table) or abs(top) <= slack
    if not is_level:
        reading.stop(f"give the waterline's z with --waterline: {extent}")
    reading.assume(f"the waterline is the top of the file, at z = {top:g} (--waterline)")
    return top


def _units(titles: tuple[Title, ...], shares: list[_Share | None], reading: Reading) -> list[float]:
    """Metres in a unit of each axis; or 1, where the numbers are left as they are."""
    real = [i for i in range(3) if not shares[i]]
    stated = {titles[i].unit for i in real} - {None}
    if reading.units and reading.units[0] != AS_THEY_ARE:
        units: list[str | None] = list(reading.units)
        for i in real:
            if titles[i].unit not in (None, units[i]):
                reading.stop(f"it says that {'xyz'[i]} is in {titles[i].unit}, but --units says {units[i]}")
    elif len(stated) > 1 and (reading.units or not all(titles[i].unit for i in real)):
        reading.stop("it mixes units; give those of x, y and z, as in --units m,mm,mm")
    elif reading.units or not stated:
        if real and not reading.units:
            reading.assume("no unit is stated, so lengths are in the unit of g: metres by default (--units)")
        return [1.0] * 3
    else:
        units = [title.unit or next(iter(stated)) for title in titles]
        for i in real:
            if not titles[i].unit:
                reading.assume(f"{'xyz'[i]} is in {units[i]} too (--units)")
        if stated != {"m"}:
            reading.assume(
                f"lengths are converted to metres (--units {AS_THEY_ARE} keeps the file's numbers)"
            )
    return [METRES[units[i] or "m"] if i in real else 1.0 for i in range(3)]
