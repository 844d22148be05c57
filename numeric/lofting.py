"""From a table of offsets to the Bézier control net of a bicubic surface that does not overshoot.

Each interval of a line gets a cubic through its two offsets. Its end slopes are a blend of those of every
polynomial through four to six neighbouring offsets, each weighted by the inverse square of its last Newton term.
So a smooth line is followed to high order, and one that spans a chine or a step has next to no say.

A cubic lies between its control values, and those are kept between the two offsets. The one exception is a
smooth crest, where the curvature is much the same at the four nearest offsets. The waterlines are lofted first,
and then each row of their control values downward, so the surface is continuous and the bound holds in every cell.

It is all plain arithmetic, so it serves doubles and arrays of high-precision numbers alike.
"""

from collections.abc import Callable

import numpy as np

from wakeproof.numeric.offsets import Offsets
from wakeproof.numeric.rules import Array

FLAT_BOW = 0.5  # of the beam: a bow that is wider is a flat face, and a narrower one is a stem
_NO_STEM = 1e-12  # of the beam
_SIZES = (4, 5, 6)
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
    differences = [y]
    for order in range(1, min(len(x), _SIZES[-1])):
        differences.append(np.diff(differences[-1], axis=0) / (x[order:] - x[:-order])[:, None])
    widths = np.diff(x)[:, None]
    crest, trough = (_steady(sign * differences[2]) * widths**2 / 3 if len(x) > 4 else 0 for sign in (-1, 1))
    low, high = np.minimum(y[:-1], y[1:]), np.maximum(y[:-1], y[1:])
    controls = np.empty((3 * len(x) - 2, y.shape[1]), y.dtype)
    controls[::3] = y
    for k, bend in enumerate(_bends(x, differences), 1):
        chord = y[:-1] + k * (y[1:] - y[:-1]) / 3
        least, most = np.minimum(low, chord - trough), np.maximum(high, chord + crest)
        controls[k::3] = np.maximum(
            np.minimum(np.maximum(chord - bend * widths**2 / 3, least), most), 0 * low
        )
    return controls


def _steady(curvature: Array) -> Array:
    """For each interval, the curvature that it may have past its offsets: none if that varies fourfold near it."""
    count = min(4, len(curvature))
    starts = (np.arange(len(curvature) + 1) - 2).clip(0, len(curvature) - count)
    near = curvature[starts + np.arange(count)[:, None]]
    least = np.maximum(near.min(axis=0), 0)
    return np.maximum(2 * least - np.abs(near).max(axis=0) / 2, 0)


def _bends(x: Array, differences: list[Array]) -> Array:
    """Write the line on an interval as its chord plus (x - x₀)(x - x₁) q(x). These are q(x₀) and q(x₁)."""
    intervals, lines = differences[1].shape
    total = np.zeros((2, intervals, lines), differences[1].dtype)
    if len(x) < _SIZES[0]:
        return total + (differences[2] if len(x) > 2 else 0)
    weights, ends = np.zeros_like(total[0]), np.array([x[:-1], x[1:]])
    middles = ends.sum(axis=0) / 2
    for size in (size for size in _SIZES if size <= len(x)):
        count = len(x) - size + 1
        for behind in range(size - 1):
            own = slice(behind, behind + count)
            # Newton's form, from the interval outward: first the offsets behind it, then those ahead.
            added = [*range(behind - 1, -1, -1), *range(behind + 2, size)]
            factor, bend, first = np.ones((2, count), x.dtype), 0, behind
            for order, node in enumerate(added, 2):
                first = min(first, node)
                bend = bend + factor[..., None] * differences[order][first : first + count]
                factor = factor * (ends[:, own] - x[node : node + count])
            distances = np.abs(np.array([middles[own] - x[k : k + count] for k in range(size)]))
            last = differences[size - 1] * (distances.prod(axis=0) / distances.max(axis=0))[:, None]
            weight = 1 / (last * last + _SMOOTH**2)
            total[:, own] += weight * bend
            weights[own] += weight
    return total / weights
