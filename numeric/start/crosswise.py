"""The integral over ky at each kx, as a sum of exponentials in time whose offsets all kx share.

In open water it is taken along a ray in ω. Between walls it is a sum over modes, which never decay. But a short
wave cannot reach a wall and return before the ship has left, so for short waves the sum equals the integral. An
`Edge` in ky hands the one over to the other, and beyond it the ray takes over again.
"""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from scipy.fft import dct

from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.hull.water import in_depth
from wakeproof.numeric.panels import divided
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.start.dispersion import Tank
from wakeproof.numeric.start.ray import STEEPEST, Ray
from wakeproof.numeric.window import Edge

# The ω √(h/g) nearest the axis at which dω/dk = 0, so that k(ω) branches. The ray must pass below it.
_BRANCH = cmath.sqrt(1.6506 + 2.0600j)
_PANEL_NODES, _PANEL_PHASE = 24, 40
_FEW = chebpts1(20)  # places in a narrow range of kx, from which its smooth factors are interpolated
_ANALYSIS = np.linalg.inv(chebvander(_FEW, len(_FEW) - 1))


class Scales(NamedTuple):
    """Of a band."""

    lowest: float  # kx
    highest: float
    oldest: float  # the age of the oldest wave that it feels
    speed: float
    accuracy: float


@dataclass(frozen=True)
class Continuum:
    """Every ky from `least` on."""

    least: float = 0.0


@dataclass(frozen=True)
class Modes:
    """Some modes of a tank. With an edge they fade out along it, and the continuum fades in.

    With two edges it is what moving the handover from the first to the second adds: the echoes of shorter waves.
    """

    numbers: range
    spacing: float
    edges: tuple[Edge, ...] = ()

    @property
    def least(self) -> float:
        return min([self.numbers.start * self.spacing, *[ends(edge)[0] for edge in self.edges]])


def handover(tank: Tank, start: float, accuracy: float) -> Edge:
    """From this ky on, and so gradual that it spreads a wave over no more than half the tank's width."""
    half = 4 * accuracy / tank.width
    return Edge(start + half, math.sqrt(accuracy), half / (start + half))


def ends(edge: Edge) -> tuple[float, float]:
    return edge.cut * (1 - edge.width), edge.cut * (1 + edge.width)


def _in_depth(ship: Ship, tank: Tank, k: Array) -> Array:
    return in_depth(ship.kochin, k * ship.depth, tank.depth / ship.depth)


def _squared(ship: Ship, kx: Array, depth: Array) -> Array:
    """|K|², continued to complex k, with a row for each kx."""
    ahead, astern = (
        np.einsum("rk,rko->ko", ship.kochin.in_length(s * kx * ship.length / 2), depth) for s in (1, -1)
    )
    return ahead * astern


class RayRule:
    def __init__(self, ship: Ship, tank: Tank, part: Continuum, scales: Scales) -> None:
        self.ship, self.tank, self.least = ship, tank, part.least
        lowest, highest, oldest, speed, accuracy = scales
        self.negligible = math.exp(-accuracy - 3)
        slowest = float(tank.frequency(math.hypot(lowest, part.least) or 5e-6 * highest))
        quickest = float(tank.frequency(math.hypot(highest, part.least)))
        # To the branch point at ky = 0, if the ray does not start there.
        gap = quickest - float(tank.frequency(highest)) if part.least else slowest
        skin = 0 if ship.kochin.bottomless else math.sqrt(40 * ship.g / (ship.depth * ship.kochin.thinnest))
        angle = STEEPEST
        if not tank.is_deep:
            angle = min(angle, cmath.phase(_BRANCH - slowest * math.sqrt(tank.depth / tank.g)) / 2)
        coarsest = 8 * max(skin, quickest, highest * speed)
        self.ray = Ray(0.3 * min(1 / oldest, gap), coarsest, oldest, accuracy, angle)
        self.offsets = self.ray.offsets
        self.signs = (-1.0) ** np.arange(len(self.offsets))  # the sum with these measures the rule's error
        self.work = 0  # for each kx, besides carrying the exponentials

    def weights(self, kx: Array) -> Array:
        """A row for each offset."""
        factors = self._interpolated(kx) if not self.tank.is_deep and len(kx) > 2 * len(_FEW) else None
        factors = self._factors(kx) if factors is None else factors
        return self.ray.merged((_squared(self.ship, kx, factors[1:]) * factors[0]).T)

    def _interpolated(self, kx: Array) -> Array | None:
        """`_factors` are costly over a floor, and smooth in kx. None if they are not smooth enough here."""
        middle, half = (kx[-1] + kx[0]) / 2, (kx[-1] - kx[0]) / 2
        series = _ANALYSIS @ self._factors(middle + half * _FEW)
        sizes = np.abs(series)
        if (sizes[:, -2:].max(axis=1) > self.negligible * sizes.max(axis=1)).any():
            return None
        return chebvander((kx - middle) / half, len(_FEW) - 1) @ series

    def _factors(self, kx: Array) -> Array:
        """By kx and node: dky, then each of the Kochin function's factors in depth."""
        start = np.hypot(kx, self.least)[:, None]
        rise = self.tank.rise(start, self.ray.nodes)
        k, ky = start + rise, np.sqrt(self.least**2 + rise * (2 * start + rise))
        measure = k / (ky * self.tank.group_velocity(k)) * self.ray.weights
        return np.concatenate([measure[None], _in_depth(self.ship, self.tank, k)])


class ModeRule:
    """A mode's frequency changes with kx, so its exponential is interpolated between Chebyshev's offsets."""

    def __init__(self, ship: Ship, tank: Tank, part: Modes, scales: Scales) -> None:
        self.ship, self.tank, self.least = ship, tank, part.least
        numbers = np.arange(part.numbers.start, part.numbers.stop)
        self.ky, self.shares = numbers * part.spacing, np.where(numbers, 1, 0.5) * part.spacing
        if part.edges:
            self._hand_over(part.edges, scales.oldest)
        self.span = float(np.ptp(tank.frequency(np.hypot(scales.lowest, [self.least, self.ky.max()]))))
        turn = self.span * scales.oldest / 2
        # Past this degree Jₙ(turn) is negligible.
        count = math.ceil(turn + 0.6 * scales.accuracy ** (2 / 3) * turn ** (1 / 3) + scales.accuracy / 4)
        count = count if turn else 1
        self.offsets = self.span * (1 + np.cos(np.pi * (np.arange(count) + 0.5) / count)) / 2 + 0j
        self.signs = np.zeros(count)
        self.work = len(self.ky) * (30 + count / 3)

    def _hand_over(self, edges: tuple[Edge, ...], oldest: float) -> None:
        lower, upper = ends(edges[0])[0], ends(edges[-1])[1]
        cuts = np.linspace(lower, upper, 1 + math.ceil(1.2 * (upper - lower) / np.ptp(ends(edges[0]))))
        turns = np.diff(cuts) * self.tank.group_velocity(cuts[:-1] + np.diff(cuts) / 4) * oldest
        ky, shares = divided(cuts[:-1], cuts[1:], np.ceil(turns / _PANEL_PHASE), _PANEL_NODES)
        echo = len(edges) > 1
        self.shares = np.concatenate(
            [
                self.shares * (edges[-1](self.ky) - (edges[0](self.ky) if echo else 0)),
                shares * ((edges[0](ky) if echo else 1) - edges[-1](ky)),
            ]
        )
        self.ky = np.concatenate([self.ky, ky])

    def weights(self, kx: Array) -> Array:
        """A row for each offset."""
        k, count = np.hypot(kx[:, None], self.ky), len(self.offsets)
        terms = _squared(self.ship, kx, _in_depth(self.ship, self.tank, k)).real * self.shares
        if count == 1:
            return terms.sum(axis=1)[None]
        offsets = self.tank.frequency(k) - self.tank.frequency(np.hypot(kx, self.least))[:, None]
        twice = 4 * offsets / self.span - 2
        before, moments = terms * twice / 2, np.empty((count, len(kx)))
        for row in moments:
            terms.sum(axis=1, out=row)
            terms, before = np.subtract(twice * terms, before, out=before), terms
        return dct(moments, 3, axis=0) / count
