"""From a table of offsets to the Bézier control net of a bicubic surface that does not overshoot.

Each interval of a line gets a cubic through its two offsets. It follows a blend of the polynomials through four to
eight neighbouring offsets, each weighted by the inverse square of its last Newton term. So a smooth line is
followed to high order, and a polynomial that spans a chine or a step has next to no say. The cubic meets the blend
at Lobatto's points, which gives it the same area and centre, and those are what a wave feels.

A cubic lies between its control values, and those are kept between the two offsets. The one exception is a smooth
crest, on which all the longer polynomials agree. The waterlines are lofted first, and then each row of their
control values downward, so the surface is continuous and the bound holds in every cell.

It is all plain arithmetic, so it serves doubles and arrays of high-precision numbers alike.
"""

from collections.abc import Callable, Iterator

import numpy as np

from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.quadrature import EPSILON, Array

FLAT_BOW = 0.5  # of the beam: a bow that is wider is a flat face, and a narrower one is a stem
_NO_STEM = 1e-12  # of the beam
_SHORTEST, _LONGEST = 4, 8  # offsets to a polynomial
_CERTAIN = 4
_PLAIN = 1e-14  # rounding that has not been magnified
_MAGNIFIED = 20  # by how much one trial may understate it
_AT_ONCE = 8_000
_SMOOTH = 1e-9  # of the half-beam: a smaller Newton term earns no more weight


def loft(offsets: Offsets, numbers: Callable[[Array], Array] = np.asarray) -> tuple[Array, Array, Array]:
    """The joints in u and in w, and the control values over B/2, three to an interval and one more."""
    x, depth, breadth = map(numbers, (offsets.x, offsets.depth, offsets.half_breadth))
    length, widest = x[-1] - x[0], breadth.max()
    stations, layers = 2 * (x - x[0]) / length - 1, depth / depth[-1]
    net = _controls(depth, np.ascontiguousarray(_controls(x, breadth / widest).T)).T
    if (stem := offsets.half_breadth[-1].max() / offsets.half_breadth.max()) <= _NO_STEM:
        net[-1] *= 0
    elif stem <= FLAT_BOW:
        stations, net = _closed(stations, net, 2 * breadth[-1].max() / length)
    return stations, layers, net


def loft_in_doubles(offsets: Offsets) -> tuple[Array, Array, Array, float]:
    """The same, and how far rounding may have moved the control values of a waterline, in sum.

    Here and there the blend magnifies rounding. Another unit of length rounds otherwise, and so shows where.
    Then the table is lofted again in the machine's longest numbers.
    """
    stations, layers, net = loft(offsets)
    moved = np.abs(loft(offsets, lambda values: 1.3 * values)[2] - net)
    if not (doubt := _MAGNIFIED * float((moved * (moved > _PLAIN)).sum(axis=0).max())):
        return stations, layers, net, 0.0
    longer = loft(offsets, lambda values: values.astype(str).astype(np.longdouble))
    stations, layers, net = (part.astype(float) for part in longer)
    return stations, layers, net, doubt * float(np.finfo(np.longdouble).eps) / EPSILON


def _closed(stations: Array, net: Array, radius: float) -> tuple[Array, Array]:
    """A stem tapers to nothing within about its own half-breadth, since a flat face has infinite added mass."""
    last = stations[-1] - stations[-2]
    taper = min(max(radius, last / 50), last / 4)
    share, rows, kept = 1 - taper / last, net[-4:], []
    while len(rows) > 1:  # de Casteljau's algorithm
        rows = rows[:-1] + share * (rows[1:] - rows[:-1])
        kept.append(rows[0])
    wedge = [kept[-1] * k / 3 for k in (2, 1, 0)]
    return np.insert(stations, -1, stations[-1] - taper), np.vstack([net[:-3], kept, wedge])


def _controls(x: Array, y: Array) -> Array:
    """Each column of y is a line."""
    controls = np.empty((3 * len(x) - 2, y.shape[1]), y.dtype)
    controls[::3] = y
    low, high = np.minimum(y[:-1], y[1:]), np.maximum(y[:-1], y[1:])
    parts = [_bends(x, part) for part in np.array_split(y, 1 + y.size // _AT_ONCE, axis=1) if part.size]
    sags, doubts = np.concatenate(parts, axis=-1) * (np.diff(x)[:, None] ** 2 / 3)
    for k in (1, 2):
        free = y[:-1] + k * (y[1:] - y[:-1]) / 3 - sags[k - 1]
        held = np.minimum(np.maximum(free, low), high)
        # All of an excess that is large beside the doubt, and none of one that is under half as large.
        room = np.maximum(2 * np.abs(free - held) - _CERTAIN * doubts[k - 1], 0 * low)
        controls[k::3] = np.minimum(np.maximum(free, low - room), high + room)
    return controls


def _bends(x: Array, y: Array) -> Array:
    """An interval's cubic is its chord plus (x - x₀)(x - x₁) q(x). These are q(x₀) and q(x₁), and their doubts."""
    differences = [y]
    for order in range(1, min(len(x), _LONGEST)):
        differences.append(np.diff(differences[-1], axis=0) / (x[order:] - x[:-order])[:, None])
    total = 0 * np.array([y[1:], y[1:]])
    if len(x) < _SHORTEST:
        total += differences[2] if len(x) > 2 else 0
        return np.array([total, np.abs(total)])
    longer = range(max(_SHORTEST, len(differences) - 2), len(differences) + 1)
    weights, least, most = 0 * y[1:], total + np.inf, total - np.inf
    floor = x[-1] * 0 + _SMOOTH**2  # converted once
    for size, own, bend, last in _polynomials(x, differences):
        if size == _SHORTEST or size in longer:
            weight = 1 / (last * last + floor)
            total[:, own] += weight * bend
            weights[own] += weight
        if size in longer:
            np.minimum(least[:, own], bend, out=least[:, own])
            np.maximum(most[:, own], bend, out=most[:, own])
    blend = total / weights
    return np.array([blend, most - least if len(longer) == 3 else np.abs(blend)])


def _polynomials(x: Array, differences: list[Array]) -> Iterator[tuple[int, slice, Array, Array]]:
    """Each way that some offsets can lie about an interval: their number, the intervals, the two q, the last term."""
    middles, halves = (x[:-1] + x[1:]) / 2, np.diff(x) / 2
    reach = (halves[0] / halves[0] * 5) ** 0.5  # √5, in the numbers' own precision
    lobatto = np.array([middles - halves / reach, middles + halves / reach])
    # By the number of offsets behind the interval: q so far, and what multiplies the next divided difference.
    forms = [(0 * differences[1][None], 1 + 0 * lobatto)]
    for size in range(3, len(differences) + 1):
        count, grown = len(x) - size + 1, []
        for behind in range(size - 1):
            # Newton's form adds one offset: ahead, unless all the others are behind.
            bend, factor = forms[min(behind, size - 3)]
            kept, added = (slice(-1), size - 1) if behind < size - 2 else (slice(1, None), 0)
            own, factor = slice(behind, behind + count), factor[:, kept]
            at_ends = (factor + factor[::-1] + reach * (factor - factor[::-1])) / 2
            bend = bend[:, kept] + at_ends[..., None] * differences[size - 1]
            grown.append((bend, factor * (lobatto[:, own] - x[added : added + count])))
            distances = np.abs(middles[own] - x[np.arange(size)[:, None] + np.arange(count)])
            yield (
                size,
                own,
                bend,
                differences[size - 1] * (distances.prod(axis=0) / distances.max(axis=0))[:, None],
            )
        forms = grown
