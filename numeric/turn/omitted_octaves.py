"""What the octaves that a history leaves out would bring at each instant, and how far that is in doubt."""

import math
from functools import cache

import numpy as np

from wakeproof.derivations.theory.michell import formula
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.michell.straight import michell_integral
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.turn.motion import Track
from wakeproof.numeric.turn.old_wake import meetings
from wakeproof.numeric.turn.tail import LONGEST, Tail, Tails
from wakeproof.numeric.turn.time_interpolation import thinned
from wakeproof.numeric.window import Edge, SteepEdge, Window


class Remainder:
    """Results have a row for each instant asked for, and a column for each part."""

    def __init__(
        self, ship: Ship, lever: float, track: Track, times: Array, allowed: float, accuracy: float
    ) -> None:
        self.ship, self.lever, self.track, self.times = ship, lever, track, times
        self.tails, self.allowed = Tails(ship, lever, accuracy), allowed
        self.speeds, self.curvatures = track.speed(times), track.curvature(times)
        self._tail = cache(lambda speed, curvature: Tail(self.tails, speed, curvature, allowed / 5))
        self._misses = np.full((len(times), 2), np.inf)
        self._meetings = meetings(ship, track, times)
        self._grid = grid = track.grid(times[-1])
        self._speed, self._curvature = track.speed(grid), track.curvature(grid)
        self._run = np.concatenate([[0], np.cumsum(np.abs(self._speed[1:]) * np.diff(grid))])

    def beyond(self, rows: Array, window: Window, last: Array) -> tuple[Array, Array]:
        """The octaves beyond a window and their doubt, given what the recent past brought within it."""
        cut, g = window.upper.cut, self.ship.g
        values, doubts, expected = np.zeros((3, len(rows), 2))
        # The steady turn says nothing of a window that reaches down to the longest waves.
        known = self.speeds[rows] ** 2 * cut >= 4 * LONGEST * g

        if known.any() and window.lower:
            expected[known], doubts[known], values[known] = self._steady(
                rows[known], window.lower, window.upper
            )
            doubts[known] += [self._unsteady(row, window.upper) for row in rows[known]]
        # The misses fall fourfold at least, but one may vanish by chance.
        misses = np.abs(last - expected)
        doubts += np.maximum(misses, self._misses[rows] / 6)
        self._misses[rows] = misses
        # Until the waves have had time to turn, they are far from steady.
        doubts += np.abs(values) * np.minimum(2, 10 / (g * cut * self.times[rows, None] ** 2))
        return values, doubts + self._unreached(rows, cut, ~known)

    def _steady(self, rows: Array, lower: Edge, upper: Edge) -> Array:
        """In a steady turn: what comes between two edges, the error of what comes beyond, and that itself."""
        speeds, curvatures = self.speeds[rows], self.curvatures[rows]

        def compute(index: int) -> Array:
            tail = self._tail(speeds[index], curvatures[index])
            value = tail.beyond(upper)
            return np.array([tail.beyond(lower) - value, tail.error, value])

        if self.track.uniform:
            return compute(0)[:, None]
        features = np.stack(
            [np.log(np.abs(speeds)), curvatures / (np.abs(curvatures).max() + 1e-100)], axis=1
        )
        found, errors = thinned(compute, self.times[rows], features, self.allowed / 8)
        found[:, 1] = np.abs(found[:, 1]) + errors
        return found.swapaxes(0, 1)

    def _unsteady(self, row: int, edge: Edge) -> Array:
        """The hump in the spectrum may lie beyond all the octaves so far. It takes a short run to build."""
        ship, time, speed, curvature = self.ship, self.times[row], abs(self.speeds[row]), self.curvatures[row]
        bend = abs(curvature) + 1e-9 / ship.length
        hump = ship.g / (speed * bend * ship.length / 2) ** 2
        building = math.sqrt(2 * np.pi / (bend * max(hump, edge.cut))) / speed
        change = min(0.3, (building / time) ** 2 / 20)
        if not self.track.uniform:
            spans = np.array([0, building / 2, building, 0.1 * ship.length / speed])
            turns = np.abs(self.track.rate_of_turn((time - spans).clip(0)))
            bend = max(bend, turns.max() / speed)
            change += np.ptp(turns) / (bend * speed) * min(1, math.sqrt(hump / edge.cut)) / 2
        return min(1, change) * np.abs(self.tails.swept(speed, bend, edge)) if change > 1e-6 else np.zeros(2)

    def _unreached(self, rows: Array, cut: float, slow: Array) -> Array:
        """A slow ship's waves are short, and the octaves so far say nothing of them."""
        grid, times = self._grid, self.times[rows]
        crawling = np.concatenate([[0], np.cumsum(self._speed**2 * cut < 2 * self.ship.g)])
        since = np.searchsorted(self._run, np.interp(times, grid, self._run) - self.ship.length)
        lately = slow | (crawling[np.searchsorted(grid, times, side="right")] > crawling[since])
        return np.outer(lately, 2 * self._straight(cut / 2)) if lately.any() else np.zeros((len(rows), 2))

    def _straight(self, nu: float) -> Array:
        """The size of each part at the speed for which g/c² is this, clear of any hollow in Michell's integral."""
        ship, nus = self.ship, nu + np.array([0, np.pi]) / self.ship.length
        integrals = michell_integral(ship.kochin, nus * ship.length / 2, nus * ship.depth, 1e-3)[0]
        size = (formula("factor")(nus, 1, 1) * integrals).max()
        return size * np.array([1, self.lever * np.abs(self._curvature).max()])

    def unmet(self, rows: Array, edge: Edge) -> Array:
        """The size of the old waves beyond an edge that the ship meets."""
        speed, nu = self.track.fastest, self.ship.g / self.track.fastest**2
        bend = float(np.abs(self._curvature).max())

        @cache
        def spectrum(level: int) -> Array:
            """Beyond k = 2^(level/2) g/c². Far out it is enough to know that it falls."""
            if level > 16:
                swept = np.abs(self.tails.swept(speed, bend, SteepEdge(nu * 2 ** (level / 2), 3, 0.5)))
                return np.maximum(swept, spectrum(level - 1) / 2)
            return np.abs(self._tail(speed, bend).beyond(SteepEdge(nu * 2 ** (max(level, 4) / 2), 3, 0.5)))

        sizes = np.zeros((len(rows), 2))
        for size, row in zip(sizes, rows, strict=True):
            k, strengths = self._meetings[row]
            for wave, strength in zip(k, strengths * (1 - edge(1.2 * k)), strict=True):
                if strength > 0:
                    size += strength * spectrum(min(60, round(2 * math.log2(wave / nu))))
        return sizes
