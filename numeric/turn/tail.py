"""What the short waves bring to a ship that has kept its speed and curvature for the last length or so.

By Graf's theorem and Debye's form of the Bessel functions it is Michell's integral, with each wave's phase along
the hull bent by about ± ky μ²/2R: one sign for the waves that go outward, and one for those that go inward.

The bend hides a hump far out in the spectrum. The point μ sweeps sideways at v = Ω μ, and keeps pace with waves of
k = g/v². Well past the hump each station makes those waves alone, as in two dimensions, and that ends the integral.
"""

import math
from functools import cache

import numpy as np

from wakeproof.derivations.theory.michell import formula
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import Array, gauss_panels, polar
from wakeproof.numeric.turn.hull_quadrature import Sources
from wakeproof.numeric.window import Edge, SteepEdge

LONGEST = 2.0  # the least k, in units of g/c²
_PANEL_PHASE = 70
_MOST_WORK = 3e7  # waves times sources
_LEVEL = 1.3  # between the wave numbers for which rows of sources are made


class Tails:
    """Results have an entry for each part, over ρg (BT/2)²."""

    def __init__(self, ship: Ship, lever: float, accuracy: float) -> None:
        self.ship, self.lever = ship, lever
        self._sources = cache(lambda level: Sources(ship, _LEVEL**level / ship.length, accuracy))

    def sources(self, highest: float) -> Sources:
        return self._sources(math.ceil(math.log(highest * self.ship.length, _LEVEL)))

    def swept(self, speed: float, curvature: float, edge: Edge) -> Array:
        """What the stations make, each alone, of the waves beyond an edge."""
        ship = self.ship
        sweep = abs(speed * curvature) * ship.length / 2
        if not sweep > 1e-12 * math.sqrt(ship.g / edge.cut):
            return np.zeros(2)
        # Only the stations near midships are slow enough, and there must be enough of them.
        sources = self.sources(100 * min(max(1, sweep * math.sqrt(edge.cut / ship.g)), 200) / ship.length)
        v = np.abs(speed * curvature * sources.places)
        k = ship.g / v[v > 0] ** 2
        thickness, yaw = sources.parts(k, sources.strengths[:, v > 0])
        weights = 4 * abs(speed) / sources.spacing * thickness * (1 - edge(k)) / v[v > 0]
        return np.array([weights @ thickness, -self.lever * curvature * weights @ yaw])

    def panel(self, speed: float, curvature: float, start: float) -> tuple[float, Array, Array, int]:
        """Of Michell's λ from `start` on: where it ends, its k and their terms, and the work it took."""
        ship, nu = self.ship, self.ship.g / speed**2
        bend = max(abs(curvature), 1e-12 / ship.length)
        stop = min(
            1.3 * start, start + _PANEL_PHASE / (nu * ship.length * (1 + start * bend * ship.length / 3))
        )
        nodes, weights = gauss_panels(32)
        secant = start + (stop - start) * nodes
        k, kx = nu * secant[:, None] ** 2, nu * secant[:, None]
        ky = np.sqrt(k * k - kx * kx)
        sources = self.sources(nu * stop * (1 + 0.6 * stop * bend * ship.length) + 20 / ship.length)
        offset = bend * sources.places
        q = np.hypot(ky, k * offset)
        gain = (k * offset) ** 2 / (q + ky)
        bent = polar(np.sqrt(ky / q), (gain - kx * np.arctan(gain * kx / (kx * kx + q * ky))) / bend)
        along = polar(1.0, kx * np.arctan(offset) / bend)
        terms = np.zeros((2, len(secant)))
        for waves in (along * bent, along * bent.conj()):
            thickness, yaw = sources.parts(k[:, 0], sources.strengths @ waves.T)
            terms += (thickness.conj() * [thickness, -self.lever * curvature * yaw]).real / 2
        terms *= formula("factor")(nu, 1, 1) * formula("kernel")(secant) * (stop - start) * weights
        return stop, k[:, 0], terms * np.sign(speed), q.size


class Tail:
    """At one speed and curvature. `error` is that of ending the integral, and aims at `allowed`."""

    def __init__(self, tails: Tails, speed: float, curvature: float, allowed: float) -> None:
        self.tails, self.motion, self.allowed = tails, (speed, curvature), allowed
        self.secant, self.work = math.sqrt(LONGEST), 0
        self.k, self.terms = np.zeros(0), np.zeros((2, 0))
        self.cut, self.rest, self.error = (
            8 * LONGEST * tails.ship.g / speed**2,
            np.zeros(2),
            np.full(2, np.inf),
        )

    def beyond(self, edge: Edge) -> Array:
        """What the waves beyond an edge bring."""
        while self.cut < 3 * edge.cut or (self.error.max() > self.allowed and self.work < _MOST_WORK):
            self._extend()
        return self.terms @ (self._edge(self.cut)(self.k) - edge(self.k)) + self.rest

    @staticmethod
    def _edge(cut: float) -> Edge:
        return SteepEdge(cut, 3, 0.5)

    def _extend(self) -> None:
        (speed, curvature), ship = self.motion, self.tails.ship
        lower, upper = self._edge(self.cut), self._edge(2 * self.cut)
        self.cut *= 2
        while ship.g * (self.secant / speed) ** 2 < 1.5 * self.cut:
            self.secant, k, terms, work = self.tails.panel(speed, curvature, self.secant)
            self.k, self.terms, self.work = (
                np.append(self.k, k),
                np.hstack([self.terms, terms]),
                self.work + work,
            )
        before, self.rest = (self.tails.swept(speed, curvature, edge) for edge in (lower, upper))
        # What the stations do not explain falls at least by half in an octave, once the waves are shallow.
        self.error = np.abs(self.terms @ (upper(self.k) - lower(self.k)) - (before - self.rest))
        if self.cut * (speed * curvature * ship.length / 2) ** 2 < 3 * ship.g:
            self.error += np.abs(self.rest) / 4
        if self.cut * ship.depth < 20 or self.cut * speed**2 < 64 * ship.g:
            self.error += np.inf
