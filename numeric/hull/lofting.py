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

import math
from collections.abc import Callable
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import as_strided

from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.quadrature import EPSILON, Array

FLAT_BOW = 0.5  # of the beam: a bow that is wider is a flat face, and a narrower one is a stem
_NO_STEM = 1e-12  # of the beam
_SHORTEST, _LONGEST = 4, 8  # offsets to a polynomial
_LONGER = 3  # how many of the largest sizes are blended with the shortest, and judge a crest
_CERTAIN = 4
_PLAIN = 1e-14  # rounding that has not been magnified
_MAGNIFIED = 20  # by how much one trial may understate it
_TILE = 1000  # intervals, and lines: a bound on memory
_AT_ONCE = 2500  # intervals times lines: about what fits in the cache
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
    """Each column of y is a line. A large table is taken in tiles, each with the offsets that its polynomials reach."""
    x = x * 2.0 ** -math.frexp(float(x[-1] - x[0]))[1]  # exactly, so that no high power of a gap overflows
    controls = np.empty((3 * len(x) - 2, y.shape[1]), y.dtype)
    controls[::3] = y
    for start, line in product(range(0, len(x) - 1, _TILE), range(0, y.shape[1], _TILE)):
        first, lines = max(0, start - _LONGEST), slice(line, line + _TILE)
        near = slice(first, start + _TILE + _LONGEST)
        inner = _inner_controls(x[near], y[near, lines])[:, start - first :][:, :_TILE]
        for k in (1, 2):
            controls[k::3][start : start + _TILE, lines] = inner[k - 1]
    return controls


def _inner_controls(x: Array, y: Array) -> Array:
    """The two between the offsets of each interval."""
    third = np.diff(y, axis=0) / 3
    free = np.array([y[:-1] + third, y[1:] - third])
    if len(x) == 2:
        return free
    polynomials = _Polynomials(x, y)
    sags = polynomials.blend()
    free -= sags
    low, high = np.minimum(y[:-1], y[1:]), np.maximum(y[:-1], y[1:])
    outside = (free < low) | (free > high)
    interval, line = np.divmod(np.flatnonzero(outside[0] | outside[1]), y.shape[1])
    if interval.size:
        own, low, high = free[:, interval, line], low[interval, line], high[interval, line]
        excess = np.abs(own - np.minimum(np.maximum(own, low), high))
        is_judged = len(polynomials.longer) == _LONGER
        doubts = polynomials.spread(interval, line) if is_judged else np.abs(sags[:, interval, line])
        # All of an excess that is large beside the doubt, and none of one that is under half as large.
        room = np.maximum(2 * excess - _CERTAIN * doubts, 0 * low)
        free[:, interval, line] = np.minimum(np.maximum(own, low - room), high + room)
    return free


class _Polynomials:
    """Each way that some offsets can lie about an interval: by their number, and by how many are behind it.

    In Newton's form each is a shorter one and one more term. The offset that it adds is ahead, unless all the
    others are behind. A polynomial's sags are how far below the chord it puts the interval's two control values.
    """

    def __init__(self, x: Array, y: Array) -> None:
        self.shape, self.zero = (len(x) - 1, y.shape[1]), 0 * y[0, 0]
        self.sizes = range(3, min(len(x), _LONGEST) + 1)
        self.longer = self.sizes[1:][-_LONGER:]
        # By size: divided differences, with zeros for the polynomials that would run off the table.
        self.differences: dict[int, Array] = {}
        lower = np.diff(y, axis=0) / np.diff(x)[:, None]
        # One block holds them and their squares, since fresh memory costs as much as the arithmetic.
        block = np.empty((2, len(self.sizes), len(x) + _LONGEST, y.shape[1]), y.dtype)
        self._squares = dict(zip(self.sizes, block[1], strict=True))
        for size, room in zip(self.sizes, block[0], strict=True):
            padded = room[: len(x) + size - 3]
            padded[: size - 2] = padded[len(x) - 1 :] = self.zero
            own = padded[size - 2 : len(x) - 1]
            np.subtract(lower[1:], lower[:-1], out=own)
            own /= (x[size - 1 :] - x[: 1 - size])[:, None]
            self.differences[size], lower = padded, own
        self._measure(x)

    def _measure(self, x: Array) -> None:
        """By size, offsets behind and interval: whether it fits, and its last term for a unit difference."""
        middles, halves = (x[:-1] + x[1:]) / 2, np.diff(x) / 2
        reach = (halves[0] / halves[0] * 5) ** 0.5  # √5, in the numbers' own precision
        # Lobatto's two points and the middle, less each offset in reach.
        around = np.arange(2 - _LONGEST, _LONGEST)[:, None] + np.arange(len(halves))
        gaps = np.array([middles - halves / reach, middles + halves / reach, middles])[:, None] - x.take(
            around, mode="clip"
        )
        is_inside, here = (around >= 0) & (around < len(x)), _LONGEST - 2
        products, factors = 1 + 0 * gaps[:, :1], []
        self.fits, self.heights = {}, {}
        for size in self.sizes:
            behind = np.arange(size - 1)
            first, last = here - behind, here - behind + size - 1
            shorter = products[:, np.minimum(behind, size - 3)]
            products = shorter * gaps[:, np.where(behind < size - 2, last, first)]
            factors.append(shorter[:2])
            self.fits[size] = is_inside[first] & is_inside[last]
            self.heights[size] = products[2] * halves**2 / np.maximum(gaps[2, first], -gaps[2, last])
        one, other = np.concatenate(factors, axis=1) * (2 * halves**2 / 3)
        mean, tilt = one + other, reach * (one - other)
        # By interval, control value and polynomial: the sag that the last term adds.
        self.sags = np.ascontiguousarray(np.array([mean + tilt, mean - tilt]).transpose(2, 0, 1))

    @staticmethod
    def _rows(size: int) -> slice:
        """Of the polynomials of one size, among them all."""
        return slice((size - 1) * (size - 2) // 2 - 1, size * (size - 1) // 2 - 1)

    @staticmethod
    def _each(padded: Array, size: int) -> Array:
        """A view by offsets behind, interval and line."""
        shape, strides = (size - 1, len(padded) - size + 2, padded.shape[1]), padded.strides
        return as_strided(padded, shape, (strides[0], *strides))[::-1]

    def blend(self) -> Array:
        """The weighted mean of the sags. A term counts with the weights of all the polynomials that have it."""
        (intervals, lines), kind = self.shape, self.sags.dtype
        sags = np.empty((2, intervals, lines), kind)
        if not self.longer:
            return self.sags[:, :, :1].swapaxes(0, 1) * self.differences[3][1]  # the one parabola
        differences = {size: self._each(own, size) for size, own in self.differences.items()}
        weighted = {}
        for size in {_SHORTEST, *self.longer}:
            scale = 1 / self.heights[size][..., None] ** 2
            own = self.differences[size]
            squares = self._each(np.multiply(own, own, out=self._squares[size][: len(own)]), size)
            weighted[size] = squares, scale * _SMOOTH**2, scale * self.fits[size][..., None]
        count = min(intervals, 1 + _AT_ONCE // lines)
        room = np.empty((self.sags.shape[2], count, lines), kind)
        for start in range(0, intervals, count):
            part, terms = slice(start, start + count), room[:, : intervals - start]
            for size in reversed(self.sizes):
                own, longer = terms[self._rows(size)], terms[self._rows(size + 1)]
                if size in weighted:
                    squares, floor, scale = weighted[size]
                    np.add(squares[:, part], floor[:, part], out=own)
                    np.divide(scale[:, part], own, out=own)
                    if len(longer):
                        own += longer[:-1]
                else:
                    own[...] = longer[:-1]
                if len(longer):
                    own[-1] += longer[-1]
                    longer *= differences[size + 1][:, part]
            total = own[0] + own[1]
            own *= differences[3][:, part]
            np.divide((self.sags[part] @ terms.swapaxes(0, 1)).swapaxes(0, 1), total, out=sags[:, part])
        return sags

    def spread(self, interval: Array, line: Array) -> Array:
        """How far the sags of the longer polynomials differ, at these places."""
        sags = np.full((2, 1, len(line)), self.zero, self.sags.dtype)
        least, most = sags[:, 0] + np.inf, sags[:, 0] - np.inf
        for size in self.sizes:
            behind = np.arange(size - 1)
            difference = self.differences[size][interval + behind[::-1, None], line]
            added = self.sags[interval, :, self._rows(size)].transpose(1, 2, 0) * difference
            sags = sags[:, np.minimum(behind, size - 3)] + added
            if size in self.longer:
                fits = self.fits[size][:, interval]
                least = np.minimum(least, np.where(fits, sags, np.inf).min(axis=1))
                most = np.maximum(most, np.where(fits, sags, -np.inf).max(axis=1))
        return most - least
