"""Piecewise polynomials held in arrays, and their integrals against exp(z x), for Re z ≤ 0.

Each piece is integrated whole, by the moments of `theory.moments`: their series for a small argument and
their end terms for a large one. So nothing cancels, however short a piece is.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from wakeproof.derivations.theory.moments import bernstein, moment_ends, moment_series, overlaps
from wakeproof.numeric.quadrature import (
    BELOW_ROUNDING,
    EPSILON,
    Array,
    decay,
    either,
    gauss_panels,
    polar,
    powers,
    product,
)

AT_ONCE = 20_000  # pieces times arguments: about what fits in the cache
_LEAST_RUN = 8  # of equal pieces; fewer are as quickly taken one by one


@cache
def _tables(count: int) -> tuple[float, Array, Array]:
    radius = 0.4 * count
    terms = next(n for n in range(8, 60) if radius**n / math.factorial(n) < 1e-17)
    ends = moment_ends(count, -1) + moment_ends(count, 1)
    return radius, np.array(moment_series(count, terms), float), np.array(ends, float)


@cache
def powers_of_controls(degree: int) -> Array:
    return np.array(bernstein(degree), float)


@cache
def _overlaps(count: int) -> Array:
    return np.array(overlaps(count), float)


def _seen(exponent: Array) -> Array:
    """exp, with zero for what is far below rounding, so that no product of a few is a slow denormal number."""
    alive = exponent.real > 3 * BELOW_ROUNDING
    return decay(exponent * alive) * alive


def moments(zeta: Array, count: int) -> Array:
    """Mₖ(ζ) for k below `count`, with k first."""
    radius, series, ends = _tables(count)

    def by_series(own: Array) -> Array:
        return product(series, powers(decay(own), own, series.shape[1]))

    def by_ends(own: Array) -> Array:
        inverse = np.reciprocal(own)
        terms = product(ends, powers(inverse, inverse, count))
        return terms[:count] + terms[count:] * decay(2 * own, 2 * BELOW_ROUNDING)

    return either(np.abs(zeta) < radius, by_series, by_ends, zeta)


@dataclass(frozen=True, eq=False)
class Pieces:
    """Several profiles with the same joints."""

    joints: Array
    coefficients: Array  # by power of s, which runs from -1 to 1 over a piece; by piece; and by profile

    @classmethod
    def of_controls(cls, joints: Array, controls: Array) -> "Pieces":
        """Cubics, from a column of Bézier control values for each profile."""
        blocks = np.array([controls[k : len(controls) - 3 + k : 3] for k in range(4)])
        return cls(joints, np.tensordot(powers_of_controls(3), blocks, 1))

    @classmethod
    def of_rises(cls, joints: Array, rises: Array) -> "Pieces":
        """The slopes of such cubics, from the differences of their control values."""
        blocks = np.array([rises[k::3] for k in range(3)]) * (3 / np.diff(joints))[:, None]
        return cls(joints, np.tensordot(powers_of_controls(2), blocks, 1))

    @cached_property
    def halves(self) -> Array:
        return np.diff(self.joints) / 2

    @cached_property
    def _sizes(self) -> tuple[Array, Array]:
        """The distinct half-widths, and which each piece has: even spacing needs few moments."""
        return np.unique(self.halves, return_inverse=True)

    @cached_property
    def _scaled(self) -> Array:
        """By piece, power and profile; times the half-width."""
        return np.ascontiguousarray((self.coefficients * self.halves[:, None]).swapaxes(0, 1))

    def at(self, x: Array) -> Array:
        """A row for each profile."""
        piece = np.searchsorted(self.joints[1:-1], x)
        s = (x - self.joints[piece]) / self.halves[piece] - 1
        return np.polynomial.polynomial.polyval(
            s, self.coefficients[:, piece].transpose(0, 2, 1), tensor=False
        )

    def rule(self, count: int, widest: float, end: float) -> tuple[Array, Array]:
        """Gauss nodes and weights, in panels that cross no joint, and that stop early at `end`."""
        start, stop = self.joints[0], min(self.joints[-1], end)
        edges = np.union1d(
            self.joints[self.joints < stop], np.linspace(start, stop, int((stop - start) / widest) + 2)
        )
        shares, weights = gauss_panels(count)
        return (edges[:-1, None] + np.outer(np.diff(edges), shares)).ravel(), np.outer(
            np.diff(edges), weights
        ).ravel()

    @cached_property
    def _runs(self) -> "list[Pieces]":
        """The longest run of pieces that are equal but for rounding, and then the rest on either side of it."""
        changes = np.flatnonzero(np.abs(np.diff(self.halves)) > 1e-9 * self.halves[1:]) + 1
        edges = [0, *changes.tolist(), len(self.halves)]
        start, stop = max(pairwise(edges), key=lambda run: run[1] - run[0])
        own = self.joints[start : stop + 1]
        slack = 2 * EPSILON * np.maximum(np.abs(own), own - self.joints[0])
        if stop - start < _LEAST_RUN or (np.abs(np.linspace(own[0], own[-1], len(own)) - own) > slack).any():
            return []
        parts = ((start, stop), (0, start), (stop, len(self.halves)))
        return [Pieces(self.joints[a : b + 1], self.coefficients[:, a:b]) for a, b in parts if a < b]

    def transform(self, z: Array) -> Array:
        """∫ profile(x) exp(z x) dx: a row for each profile, shaped like z."""
        flat, profiles = z.ravel(), self.coefficients.shape[2]
        order = np.argsort(-flat.real, kind="stable")
        flat, total = flat[order], np.zeros((profiles, len(flat)), flat.dtype)
        for run in self._runs or [self]:
            is_even, start = bool(self._runs) and run is self._runs[0], 0
            while start < len(flat):
                # In order of decay, so that the pieces which the first argument cannot see are left out for all.
                fading = flat[start].real * (run.joints[:-1] - self.joints[0])
                if not (seen := int(np.count_nonzero(fading > 1.5 * BELOW_ROUNDING))):
                    break
                stop = start + 1 + AT_ONCE // (seen // 4 + profiles + 1 if is_even else seen + 8)
                total[:, start:stop] += (run._evenly if is_even else run._one_by_one)(flat[start:stop], seen)
                start = stop
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        return total.take(places, axis=1).reshape(profiles, *z.shape)

    def _evenly(self, z: Array, seen: int) -> Array:
        """Equal pieces have the same moments, and their exponentials are a geometric series, which doubling fills."""
        pieces, count, profiles = self._scaled.shape
        width = (self.joints[-1] - self.joints[0]) / pieces
        doublings, waves = 2 ** np.arange((seen - 1).bit_length()), np.empty((seen, len(z)), z.dtype)
        waves[0] = decay(z * self.joints[0]) if self.joints[0] else 1
        for n, factor in zip(doublings, _seen(np.multiply.outer(width * doublings, z)), strict=True):
            np.multiply(waves[: min(n, seen - n)], factor, out=waves[n : 2 * n])
        sums = product(self._scaled[:seen].reshape(seen, -1).T, waves).reshape(count, profiles, -1)
        return np.einsum("kpz,kz->pz", sums, moments(z * (width / 2), count))

    def _one_by_one(self, z: Array, seen: int) -> Array:
        (count, _, profiles), (sizes, which) = self.coefficients.shape, self._sizes
        needed, places = np.unique(which[:seen], return_inverse=True)
        basis = moments(np.multiply.outer(sizes[needed], z), count).swapaxes(0, 1)[places]
        if z.dtype.kind == "c" and not z.real.any():
            basis *= polar(1.0, np.multiply.outer(self.joints[:seen], z.imag))[:, None]
        else:
            basis *= decay(np.multiply.outer(self.joints[:seen], z))[:, None]
        return product(self._scaled[:seen].reshape(-1, profiles).T, basis.reshape(seen * count, -1))

    def _interactions(self, z: Array) -> tuple[Array, Array, Array]:
        """By piece: each power's moment, each pair of powers' overlap, and the decay across the piece."""
        count, (sizes, which) = len(self.coefficients), self._sizes
        zeta = np.multiply.outer(sizes, z)
        found = moments(zeta, 2 * count)
        pairs = product(_overlaps(count).reshape(count**2, -1), found.reshape(2 * count, -1))
        pairs = pairs.reshape(count, count, *zeta.shape)
        return found[:count, which], pairs[:, :, which], decay(2 * zeta, 2 * BELOW_ROUNDING)[which]

    def against_itself(self, z: Array, shares: Array) -> tuple[Array, Array, Array]:
        """For the sum f of the profiles in these shares, a column for each z: ∬ f(x) f(ξ) exp(z |x - ξ|) dx dξ,
        the sum of its terms' sizes, and ∫ f(x) exp(z (end - x)) dx.
        """
        count, pieces, profiles = self.coefficients.shape
        own = product(self._scaled.reshape(-1, profiles), shares).reshape(pieces, count, -1).swapaxes(0, 1)
        single, pairs, across = self._interactions(z)
        terms = own * single
        even, odd = terms[::2].sum(axis=0), terms[1::2].sum(axis=0)
        astern = _carried(even - odd, across)
        cross, within = 2 * (even + odd) * astern[:-1], ((pairs * own).sum(axis=1) * own).sum(axis=0)
        return (cross + within).sum(axis=0), (np.abs(cross) + np.abs(within)).sum(axis=0), astern[-1]

    def against_each_other(self, z: Array) -> Array:
        """∬ fᵣ(x) fₛ(ξ) exp(z |x - ξ|) dx dξ by z, r and s."""
        pieces, count, profiles = self._scaled.shape
        single, pairs, across = self._interactions(z)
        single = single.transpose(1, 2, 0)
        astern = _carried((single * (-1) ** np.arange(count)) @ self._scaled, across[..., None])[:-1]
        # Half of the whole: the rest is its transpose.
        felt = pairs.transpose(2, 0, 3, 1) @ self._scaled[:, None] / 2
        felt += single.swapaxes(1, 2)[..., None] * astern[:, None]
        half = product(self._scaled.reshape(-1, profiles).T, felt.reshape(pieces * count, -1))
        half = half.reshape(profiles, len(z), profiles).swapaxes(0, 1)
        return half + half.swapaxes(1, 2)


def _carried(leaving: Array, across: Array) -> Array:
    """At each joint, the sum of what has left the pieces behind it, decayed on its way."""
    totals = np.zeros((len(leaving) + 1, *leaving.shape[1:]), leaving.dtype)
    totals[1:] = leaving
    for piece in range(1, len(leaving)):
        totals[piece + 1] += totals[piece] * across[piece]
    return totals
