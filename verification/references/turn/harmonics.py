"""The circular harmonics ∬ (∂h/∂u) H⁽¹⁾ₙ(kr) exp(i n α - kz) of short waves, for any real order n, with k = κ (n/N)².

The Hankel function is Sommerfeld's integral, taken through its saddle. Along the hull Levin's collocation turns
each panel's oscillatory integral into a small linear system, so the cost does not grow with n. The fast solver has
Debye's series and rays in the complex plane instead, and no code is shared with it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import chebyshev, hermite, legendre

from wakeproof.derivations.theory.turn import yaw_surface
from wakeproof.numeric.quadrature import EPSILON, Array, gauss
from wakeproof.verification.references.turn.centre_plane import CentrePlane, centre_plane, on_panels

NEIGHBOURS = 1.04  # the ratio of orders that may share their panels
_SADDLE = hermite.hermgauss(20)
_SKEW, _LEAST_ROOT = 0.05, 60  # n/σ^(3/2) and σ = √(z² - n²), within which that rule is good to rounding
_LEVIN_FROM = 20.0  # radians in half a panel, from which Gauss's rule gives way
_LEVIN_NODES = (16, 9)  # to a panel, and to a short one
_CLEARANCE = 4.0  # half-widths, from the middle of a Levin panel to the stationary point
_STRETCH_POINTS = 20
_ROUNDING = 3e-13  # of an envelope, as tested against Arb
_AT_ONCE = 4e5  # values of a wave


@cache
def _collocation(count: int) -> tuple[Array, Array]:
    """At Gauss's nodes: the derivative, and the values at -1 and 1."""
    nodes = gauss(count)[0]
    analysis = np.linalg.inv(legendre.legvander(nodes, count - 1))
    derivative = legendre.legvander(nodes, count - 2) @ legendre.legder(analysis)
    return derivative, legendre.legvander(np.array([-1.0, 1.0]), count - 1) @ analysis


def sommerfeld(n: Array, root: Array) -> Array:
    """H⁽¹⁾ₙ(z) over √(2/πσ) exp(i (σ - n arctan(σ/n) - π/4)), where `root` is σ."""
    nodes, weights = _SADDLE
    s = np.sqrt(2j / root)[..., None] * nodes
    square, even, odd = s * s, 0 * s, 0 * s
    # cosh s - 1 - s²/2 and sinh s - s by their series, since the differences would cancel.
    for power in range(18 if root.min() < 1e3 else 10, 2, -2):
        even, odd = even * square + 1 / math.factorial(power), odd * square + 1 / math.factorial(power - 1)
    return np.exp(square * s * (1j * root[..., None] * s * even + n[..., None] * odd)) @ weights / np.pi**0.5


@dataclass(frozen=True, eq=False)
class Orbit:
    """A hull on a circle. Lengths are in half-lengths."""

    hull: CentrePlane
    kappa: float  # νL/2
    beta: float  # νT
    radius: float

    @property
    def waves(self) -> float:
        """N, the number of transverse waves round the circle."""
        return self.kappa * self.radius

    @property
    def strut(self) -> CentrePlane:
        """It stands for the source Ωμ."""
        return centre_plane(yaw_surface(), self.hull.bottomless)

    @cached_property
    def first_short(self) -> int:
        """The first order that `envelopes` takes."""
        n = math.floor(self.waves) + 1
        while (root := n * math.sqrt((n / self.waves) ** 2 - 1)) < max(_LEAST_ROOT, (n / _SKEW) ** (2 / 3)):
            n += 1 + (root > 1e4) * 9
        return n

    def radians(self, n: float) -> float:
        """About the most by which a harmonic's phase changes from midships to an end."""
        return n / self.radius * (1 + n / (2 * self.waves * self.radius))

    def frequency(self, n: float) -> float:
        """A bound on that of `envelopes`, as functions of n."""
        secant = n / self.waves
        return (1 + secant**2 / (self.radius * math.sqrt(secant**2 - 1))) / self.radius

    def sources(self, m: Array, u: Array) -> Array:
        """The even and odd slopes and the strut's, integrated down at the k of order m: by m, panel, node and which."""
        b = self.beta * (m / self.waves) ** 2
        own, strut = self.hull.depth(b), self.strut.depth(b)
        planes = (self.hull.even, slice(-1)), (self.hull.odd, slice(-1)), (self.strut, slice(-1, None))
        # In one product of matrices, since there may be thousands of nodes.
        blocks = np.zeros((len(own) + len(strut), *u.shape, 3))
        for part, (plane, rows) in enumerate(planes):
            blocks[rows, ..., part] = np.moveaxis(plane.along(u), -1, 0)
        return np.tensordot(np.vstack([own, strut]), blocks, (0, 0))

    def carrier(self, n: Array) -> Array:
        """The factor of modulus 1 that `envelopes` leave out: the phase at midships."""
        tangent = np.sqrt((n - self.waves) * (n + self.waves)) / self.waves
        return np.exp(1j * (n * (tangent - np.arctan(tangent)) - np.pi / 4))

    def envelopes(self, n: Array) -> Array:
        """C, S and Y, as columns, are the real parts of these times the carrier. The orders rise."""
        found, start = [], 0
        while start < len(n):
            # Neighbouring orders share their panels.
            stop = int(np.searchsorted(n, NEIGHBOURS * n[start], side="right"))
            plain, levin = self._panels(n[start], n[stop - 1])
            stop = min(stop, start + 1 + int(_AT_ONCE / (30 * len(plain) + 300 * len(levin))))
            found.append(self._integrals(n[start:stop], plain, levin)[0])
            start = stop
        return np.concatenate(found)

    def stretch(self, first: float, last: float) -> Callable[[Array], Array] | None:
        """`envelopes` between two near orders, from a few of them; or None where that would lose digits.

        Each joint of the hull makes a wave, and so does the stationary point. Less its phase, each is slow in n.
        """
        points, joints = chebyshev.chebpts1(_STRETCH_POINTS), self.hull.even.along.joints

        def phases(n: Array) -> Array:
            crest = (-self.waves * self.radius / n[:, None]).clip(-1)
            places = np.hstack([crest, np.tile(joints, (len(n), 1))])
            return np.exp(1j * self._phase(n[:, None], places))

        nodes = first + (last - first) * (1 + points) / 2
        (total, jumps), turned = self._integrals(nodes, *self._panels(first, last)), phases(nodes)
        crest = (total - (jumps * turned[:, 1:, None]).sum(axis=1)) / turned[:, :1]
        series = np.linalg.solve(
            chebyshev.chebvander(points, len(points) - 1), np.hstack([crest, jumps.reshape(len(nodes), -1)])
        )
        missed = np.abs(series[-2:]).reshape(-1, 3).sum(axis=0)
        own, strut = np.abs(total[:, :2]).max(), np.abs(total[:, 2]).max()
        if (missed > self.rounding(last) * np.array([own, own, strut])).any():
            return None

        def envelopes(n: Array) -> Array:
            basis = chebyshev.chebvander(2 * (n - first) / (last - first) - 1, len(points) - 1)
            parts = (basis @ series.view(float)).view(complex).reshape(len(n), -1, 3)
            return np.einsum("nj,njc->nc", phases(n), parts)

        return envelopes

    def rounding(self, n: float) -> float:
        """Of an envelope, as a share of its size."""
        return _ROUNDING + 8 * EPSILON * self.radians(n)

    def _root(self, n: Array) -> Array:
        """σ at midships."""
        return n * np.sqrt((n - self.waves) * (n + self.waves)) / self.waves

    def _phase(self, n: Array, u: Array) -> Array:
        """Less that at midships, without cancellation."""
        base, rise = self._root(n), (self.kappa * (n / self.waves) ** 2 * u) ** 2
        root = np.sqrt(base * base + rise)
        gain = rise / (root + base)
        return gain - n * np.arctan(n * gain / (n * n + root * base)) + n * np.arctan(u / self.radius)

    def _rate(self, n: Array | float, u: Array) -> Array:
        """Of the phase along the hull."""
        square = self.radius**2 + u * u
        root = n * np.sqrt((n / self.waves) ** 2 * square / self.radius**2 - 1)
        return (root * u + n * self.radius) / square

    def _panels(self, first: float, last: float) -> tuple[Array, Array]:
        """The middles and half-widths of those for Gauss's rule, and of those for Levin's."""
        crests = -self.waves * self.radius / np.array([first, last])
        along, done = self.hull.even.along, []
        # The branch points of the wave are at least this far from the hull.
        widest = min(0.5, self.radius * math.sqrt(1 - (self.waves / first) ** 2) / 4)
        edges = along.cut(np.linspace(-1, 1, 1 + math.ceil(1 / widest)))
        middle, half = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
        while middle.size:
            plain = (
                half * np.abs(self._rate(last, middle + np.outer([-1, 1], half))).max(axis=0) <= _LEVIN_FROM
            )
            plain &= half * np.abs(self._rate(first, middle - half)) <= _LEVIN_FROM
            levin = ~plain & (np.maximum(crests[0] - middle, middle - crests[1]) >= _CLEARANCE * half)
            done.append([np.array([middle[own], half[own]]).T for own in (plain, levin)])
            middle, half = middle[~plain & ~levin], half[~plain & ~levin] / 2
            middle, half = np.append(middle - half, middle + half), np.tile(half, 2)
        plain, levin = map(np.concatenate, zip(*done, strict=True))
        return plain, levin

    def _integrals(self, orders: Array, plain: Array, levin: Array) -> tuple[Array, Array]:
        """The envelopes; and the waves in them from each joint that Levin's panels reach, less their phases."""
        n, extra = orders[:, None, None], self.hull.along.degree // 2
        k, base, joints = self.kappa * (n / self.waves) ** 2, self._root(n), self.hull.even.along.joints
        # The amplitude is a slow function of u², with its branch point at -(base/k)².
        count = 2 + int(28 / math.acosh(1 + 2 * float((base / k).min()) ** 2))
        points = chebyshev.chebpts1(count)
        slow = sommerfeld(n[:, 0], np.hypot(base[:, 0], k[:, 0] * np.sqrt((1 + points) / 2)))
        slow = slow @ np.linalg.inv(chebyshev.chebvander(points, count - 1)).T

        def amplitudes(u: Array) -> Array:
            size = np.tensordot(slow, chebyshev.chebvander(2 * u * u - 1, count - 1), (1, 2))
            return size * np.sqrt(2 / np.pi / np.sqrt(base * base + (k * u) ** 2))

        total, jumps = np.zeros((len(n), 3), complex), np.zeros((len(n), len(joints), 3), complex)
        if len(plain):
            middle, half = plain.T[..., None]
            turned = float((half * np.abs(self._rate(orders[-1], middle + half * [-1, 1]))).max())
            nodes, weights = gauss(min(26, int(0.7 * turned + 40 * half.max() ** 0.5) + 8) + extra)
            u = middle + half * nodes
            waves = np.exp(1j * self._phase(n, u)) * (half * weights) * amplitudes(u)
            sums = self.sources(orders, u).reshape(len(n), -1, 3).swapaxes(1, 2) @ waves.view(float).reshape(
                len(n), -1, 2
            )
            total += sums.view(complex)[..., 0]
        clear = np.abs(levin[:, :1] + self.waves * self.radius / orders[[0, -1]]).min(axis=1)
        short = levin[:, 1] < np.minimum(clear, 0.6) / (3 * _CLEARANCE)
        for own, size in zip((levin[~short], levin[short]), _LEVIN_NODES, strict=True):
            if not len(own):
                continue
            middle, half = own.T[..., None]
            derivative, ends = _collocation(size := size + extra)
            u = middle + half * gauss(size)[0]
            system = np.tile(derivative.astype(complex), (len(n), len(u), 1, 1))
            system[..., np.arange(size), np.arange(size)] += 1j * half * self._rate(n, u)
            primitives = ends @ np.linalg.solve(
                system, (half * amplitudes(u))[..., None] * self.sources(orders, u)
            )
            primitives = (primitives * [[-1], [1]]).reshape(len(n), -1, 3)
            places = (middle + half * [-1, 1]).ravel()
            total += np.einsum("np,npc->nc", np.exp(1j * self._phase(n[:, 0], places)), primitives)
            jumps += (np.abs(joints[:, None] - places) < 1e-14) @ primitives
        return total * [1, -1j, -1j], jumps * [1, -1j, -1j]

    def rule(self, n: float, lower: float = -1) -> tuple[Array, Array]:
        """Gauss panels from `lower` to the bow, for harmonics up to the order n."""
        rate = 2 * self.radians(n) + 8 / self.radius
        edges = self.hull.even.along.cut(np.append(np.linspace(-1, 1, 2 + int(rate / 40)), lower))
        edges = edges[edges >= lower]
        half = rate * np.diff(edges).max() / 2
        return on_panels(edges, int(half / 2 + 5 * half ** (1 / 3)) + 4 + self.hull.along.degree // 2)
