"""The outermost y of a surface on a grid of stations and depths, and the rows and columns worth keeping.

A triangle is cut by the stations that cross it, and each cut by the depths that cross it. So the work is linear
in the triangles and in the grid, and neither their winding nor how they are joined plays any part.
"""

import heapq
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from wakeproof.numeric.quadrature import Array

_AT_ONCE = 250_000


class Raster:
    """The greatest and least y at each point of the grid; infinite where the surface is not met."""

    def __init__(self, x: Array, depth: Array) -> None:
        self.x, self.depth = x, depth
        self.most = np.full((len(x), len(depth)), -np.inf)
        self.least = -self.most

    def add_triangles(self, triangles: Array) -> "Raster":
        """Each corner is x, y and depth."""
        along = triangles[:, :, 0]
        for owner, station in _crossings(self.x, along.min(axis=1), along.max(axis=1)):
            order = np.argsort(along[owner], axis=1)
            a, b, c = (triangles[owner, order[:, k]] for k in range(3))
            x = self.x[station]
            is_early = (x < b[:, 0])[:, None]
            ends = _at(a, c, x), _at(np.where(is_early, a, b), np.where(is_early, b, c), x)
            self.add_segments(station, ends[0][:, 1:], ends[1][:, 1:])
        return self

    def add_segments(self, station: Array, start: Array, end: Array) -> "Raster":
        """Each end is y and depth."""
        top, bottom = np.minimum(start[:, 1], end[:, 1]), np.maximum(start[:, 1], end[:, 1])
        for owner, level in _crossings(self.depth, top, bottom):
            y = _at(start[owner, ::-1], end[owner, ::-1], self.depth[level])[:, 1]
            cell = station[owner] * len(self.depth) + level
            np.maximum.at(self.most.ravel(), cell, y)
            np.minimum.at(self.least.ravel(), cell, y)
        return self

    def half_breadths(self, centre: float = 0) -> Array:
        return np.maximum(self.most - centre, centre - self.least).clip(0)


def inset(start: float, end: float, count: int, margin: float) -> Array:
    """Evenly spaced, with the ends just inside, so that they meet a transom's section and a flat bottom."""
    shares = np.linspace(0, 1, count).clip(margin, 1 - margin)
    return start + (end - start) * shares


def _crossings(grid: Array, low: Array, high: Array) -> Iterator[tuple[Array, Array]]:
    """Each interval with each line of the grid in it, a bounded number at a time."""
    first = np.searchsorted(grid, low)
    counts = np.searchsorted(grid, high) - first
    ends = np.cumsum(counts)
    for start in range(0, int(ends[-1]) if len(ends) else 0, _AT_ONCE):
        serial = np.arange(start, min(start + _AT_ONCE, ends[-1]))
        owner = np.searchsorted(ends, serial, side="right")
        yield owner, first[owner] + serial - (ends[owner] - counts[owner])


def _at(start: Array, end: Array, value: Array) -> Array:
    """The point of each line at which its first coordinate has the value."""
    return start + (end - start) * ((value - start[:, 0]) / (end[:, 0] - start[:, 0]))[:, None]


def telling_rows(places: Array, values: Array, even: int, most: int) -> Array:
    """Some evenly spread, and then more wherever a straight line between two misses the most volume."""
    if len(places) <= most:
        return np.arange(len(places))
    widths = np.gradient(places)

    def entry(i: int, j: int) -> tuple[float, int, int]:
        shares = (places[i : j + 1, None] - places[i]) / (places[j] - places[i])
        missed = np.abs(values[i : j + 1] - values[i] - shares * (values[j] - values[i])).sum(axis=1)
        return -float(missed @ widths[i : j + 1]), i, j

    kept = set(
        np.searchsorted(places, np.linspace(places[0], places[-1], even) - 1e-9 * np.ptp(places)).tolist()
    )
    gaps = [entry(i, j) for i, j in pairwise(sorted(kept)) if j > i + 1]
    heapq.heapify(gaps)
    negligible = 1e-12 * values.sum(axis=1) @ widths
    while gaps and len(kept) < most and -gaps[0][0] > negligible:
        _, i, j = heapq.heappop(gaps)
        kept.add(middle := (i + j) // 2)
        for low, high in ((i, middle), (middle, j)):
            if high > low + 1:
                heapq.heappush(gaps, entry(low, high))
    return np.array(sorted(kept))
