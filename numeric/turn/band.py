"""One band of wave numbers in the history on a curved track; `history` explains the method."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebint, chebpts1, chebval

from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import Array, gauss_panels
from wakeproof.numeric.turn.cauchy_poisson import Ring, Ripples, wavenumbers
from wakeproof.numeric.turn.hull_quadrature import Pairs, Sources, chebyshev_count, in_depth
from wakeproof.numeric.turn.motion import Track
from wakeproof.numeric.turn.time_interpolation import thinned
from wakeproof.numeric.window import Window

SAFETY = 4.0
_NODES = 32  # in a panel of ages
_CHUNK = 512  # pairs at a time, so that they stay in the cache
_MOST_PANELS = 1e7  # over all instants
_MOST_HALVINGS = 5
_SINGLE_PRECISION = 14.5  # the accuracy, as a natural logarithm, that it is good for


@dataclass(frozen=True)
class Sighting:
    """The hull at some ages, seen from the hull now, in axes halfway between their headings."""

    x: Array
    y: Array
    cos: Array  # of half the angle turned since
    sin: Array
    speed: Array  # then
    turn: Array

    @classmethod
    def of(cls, track: Track, times: Array, ages: Array) -> "Sighting":
        """A row for each time."""
        here, heading, *_ = track.state(times[:, None])
        there, former, speed, turn = track.state(np.maximum(times[:, None] - ages, 0))
        half = np.sqrt(heading / former)
        apart = (here - there) * half / heading
        return cls(apart.real, apart.imag, half.real, half.imag, speed, turn)

    def __getitem__(self, row: int) -> "Sighting":
        return Sighting(*[column[row] for column in vars(self).values()])

    def distances(self, length: float) -> tuple[Array, Array]:
        """Bounds on the distance between a point of one hull and a point of the other."""
        x, y, along, across = np.abs(self.x), np.abs(self.y), length * self.cos, length * np.abs(self.sin)
        return np.hypot((x - along).clip(0), (y - across).clip(0)), np.hypot(x, y) + length


@dataclass
class Share:
    """What some of the past brings: a row for each instant, and a column for each part."""

    value: Array
    peak: Array  # the most that the running integral reached
    error: Array


class TurningBand:
    def __init__(
        self, ship: Ship, lever: float, track: Track, times: Array, window: Window, accuracy: float
    ) -> None:
        """The source of yaw is `lever` times the rate of turn times u."""
        self.ship, self.lever, self.track, self.times = ship, lever, track, times
        self.window, self.accuracy = window, accuracy
        self.highest = window.support(accuracy)[1]
        self.ring = Ring.of(window, ship.g, accuracy)
        _, _, speed, turn = track.state(track.grid(times[-1]))
        self.swiftest = float(np.hypot(speed, turn * ship.length / 2).max())
        self.strongest = float(np.abs(speed).max()), float(np.abs(turn).max() * lever)
        self._plan_panels()

    def _plan_panels(self) -> None:
        """Panels of ages, and for each instant those whose waves touch the hull, before and after a first lull."""
        phases = np.arange(1.0, 2 * _NODES)
        half_phase = phases[chebyshev_count(phases, self.accuracy) <= 2 * _NODES].max()
        self.width = 2 * half_phase / (self.highest * self.swiftest + math.sqrt(self.ship.g * self.highest))
        self.width = min(self.width, self.times[-1] * (1 + 1e-9))
        for halvings in range(_MOST_HALVINGS + 1):
            self.roughness = self._roughness()
            if self.roughness < math.exp(-self.accuracy) or halvings == _MOST_HALVINGS:
                break
            self.width /= 2
        whole = np.floor(self.times / self.width)
        self.too_long = (whole[-1] + 1) * len(self.times) > _MOST_PANELS
        if self.too_long:
            return
        self.whole = whole.astype(int)
        starts = self.width * np.arange(self.whole[-1] + 1)
        seen = Sighting.of(self.track, self.times[-1 if self.track.uniform else 0 :], starts + self.width / 2)
        least, most = seen.distances(self.ship.length)
        slack = (self.swiftest + self.strongest[1] / self.lever * self.ship.length) * self.width / 2
        touching = (least - slack < self.ring.outer(starts + self.width)) & (
            most + slack > self.ring.inner(starts)
        )
        touching = touching & (starts < self.times[:, None])
        self.recent = np.logical_and.accumulate(touching, axis=1)
        self.old = touching & ~self.recent
        self.farthest = float(
            np.minimum(most + slack, self.ring.outer(starts + self.width))[touching[-len(most) :]].max()
        )

    def _roughness(self) -> float:
        """What panels of this width miss of the speed and the rate of turn, as a share of the strongest source."""
        if self.track.uniform:
            return 0
        span = self.times[-1] - self.width
        starts = np.linspace(0, max(span, 0), min(500, 2 + int(2 * span / self.width)))[:, None]
        sums = []
        for panels in (1, 3):
            nodes, weights = gauss_panels(_NODES, panels)
            _, _, speed, turn = self.track.state(starts + self.width * nodes)
            waves = np.exp(1j * np.outer(nodes, [0, _NODES, 1.5 * _NODES])) * weights[:, None]
            sums.append(np.array([speed, self.lever * turn]) @ waves)
        return float(np.abs(sums[0] - sums[1]).max() / max(*self.strongest, 1e-300))

    def work(self, wanted: Array) -> float:
        """Roughly, in values of a kernel, for the panels marked at each instant."""
        panels = np.flatnonzero(wanted.any(axis=0))
        count = self.highest * self.ship.length / 2.5 + 30
        ages = self.width * (panels + 0.5)
        turned = ages * self.strongest[1] / self.lever / 2
        rows = 2 * count * np.minimum(1, self.ring.outer(ages) / self.ship.length)
        nodes = rows * np.minimum(count / 2, 4 + count * turned) * _NODES
        uses = 1 if self.track.uniform else np.minimum(wanted[:, panels].sum(axis=0), 20)
        # A kernel's table costs as much, where the band's ring is wide.
        table = (self.highest * self.farthest) * (self.highest * self.farthest + 3 * panels * _NODES) / 200
        return float((nodes * uses + table).sum())

    def share(self, wanted: Array, accuracy: float, allowed: float) -> Share:
        """Of the panels marked at each instant. `allowed` is the error that interpolation in time may add."""
        value, peak, error = np.zeros((3, len(self.times), 2))
        panels = np.flatnonzero(wanted.any(axis=0))
        if not panels.size:
            return Share(value, peak, error)
        integrand = self._integrand(min(self.times[-1], self.width * (panels[-1] + 1)), accuracy)
        nodes, weights = gauss_panels(_NODES)

        def add(rows: Array, start: float, stop: float) -> None:
            ages = start + (stop - start) * nodes
            times = self.times[rows[-1:] if self.track.uniform else rows]
            seen = Sighting.of(self.track, times, ages)
            terms = integrand(seen, ages)
            running, missed = thinned(
                lambda row: np.cumsum(terms(row) * ((stop - start) * weights[:, None]), axis=0),
                times,
                self._features(seen),
                allowed / wanted[rows].sum(axis=1).max(),
            )
            peak[rows] = np.maximum(peak[rows], np.abs(value[rows, None] + running).max(axis=1))
            value[rows] += running[:, -1]
            error[rows] += missed

        def add_running(rows: Array, start: float) -> None:
            """Twice the nodes fix the integrand itself, and so its integral up to any age."""
            times, points = self.times[rows], chebpts1(2 * _NODES)
            half = (times[-1] - start) / 2
            terms = [
                integrand(Sighting.of(self.track, times[-1:], ages), ages)(0)
                for ages in np.split(start + half * (1 + points), 2)
            ]
            series = half * chebint(chebfit(points, np.concatenate(terms), len(points) - 1), lbnd=-1)
            peak[rows] = np.maximum(
                peak[rows], np.abs(value[rows, None] + chebval(points, series).T).max(axis=1)
            )
            value[rows] += chebval((times - start) / half - 1, series).T

        for panel in panels.tolist():
            start = self.width * panel
            if (rows := np.flatnonzero(wanted[:, panel] & (self.whole > panel))).size:
                add(rows, start, start + self.width)
            ending = np.flatnonzero(wanted[:, panel] & (self.whole == panel))
            if self.track.uniform and len(ending) > 2:
                add_running(ending, start)
            else:
                for row in ending:
                    add(np.array([row]), start, self.times[row])
        rules = math.exp(-min(accuracy, self.accuracy)) + self.roughness + 1e-12
        return Share(value, peak, error + SAFETY * rules * peak)

    def _features(self, seen: Sighting) -> Array:
        """All that an instant's integrand depends on, scaled so that a change of 1 may change it wholly."""
        k, strongest = self.highest, max(*self.strongest, 1e-300)
        sizes = k, k, k * self.ship.length, k * self.ship.length, 1 / strongest, self.lever / strongest
        return np.hstack(
            [size * column[:, ::4] for size, column in zip(sizes, vars(seen).values(), strict=True)]
        )

    def _integrand(
        self, oldest: float, accuracy: float
    ) -> Callable[[Sighting, Array], Callable[[int], Array]]:
        ship, ring = self.ship, Ring.of(self.window, self.ship.g, accuracy)
        sources = Sources(ship, self.highest, accuracy)
        # The row of sources is a little longer than the hull, and the filter of the table reaches further still.
        farthest = min(self.farthest + 2 * sources.half, float(ring.outer(np.array(oldest))))
        k, weights = wavenumbers(self.window, ship.g, accuracy, farthest, oldest)
        functions, shares = in_depth(sources, k, accuracy)
        # In units that suit single precision, which is enough for a small correction.
        kind, functions = np.float32 if accuracy < _SINGLE_PRECISION else np.float64, functions * weights
        unit = np.abs(functions).max() + 1e-300
        ripples = Ripples(k, functions / unit, ship.g, self.highest, accuracy, kind)
        size = np.abs(shares).max() + 1e-300
        pairs = Pairs(sources, shares / size, accuracy, kind)
        exact = kind if 1e-7 * self.highest * farthest < 3 * math.exp(-accuracy) else np.float64

        def at_ages(seen: Sighting, ages: Array) -> Callable[[int], Array]:
            outer = ring.outer(ages)
            least, most = seen.distances(2 * sources.half)
            inmost = float(max(least.min(), ring.inner(ages)[0]))
            look_up = ripples.table(ages, inmost, max(inmost, min(most.max(), outer[-1])))

            def terms(row: int) -> Array:
                own = seen[row]
                sin, cos = np.abs(own.sin), own.cos + 1e-100
                # Far away, only the part of a shift that is along the line of sight changes the distance.
                slant = np.minimum(1, (np.abs(own.y) + 2 * sources.half * sin) / (least[row] + 1e-100))
                gaps, sums, strengths = pairs.between(
                    ((-outer - own.x) / cos).min(),
                    ((outer - own.x) / cos).max(),
                    self.highest * (sin * slant).max(),
                )
                total = np.zeros((len(ages), 2))
                ones = np.ones(len(gaps))
                along, across = np.array([[ones, gaps], [ones, sums]], exact)
                ahead, abeam = np.array([[own.x, own.cos], [own.y, own.sin]], exact).swapaxes(1, 2)
                for first in range(0, len(gaps), _CHUNK):
                    some = slice(first, first + _CHUNK)
                    x, y = ahead @ along[:, some], abeam @ across[:, some]
                    x *= x
                    y *= y
                    x += y
                    for kernel, weight in zip(look_up(np.sqrt(x, out=x)), strengths, strict=True):
                        total += kernel @ weight[some]
                return total * np.array([own.speed, -self.lever * own.turn]).T * (2 / np.pi * unit * size)

            return terms

        return at_ages
