"""Rules for the double integral over a hull, now and in the past, of a kernel that holds no short waves.

Such a kernel cannot tell the hull from its low-pass image, so a row of equally spaced sources stands for it
exactly, whatever its joints. Their strengths come from the Kochin function. If the ship has turned through 2α,
the source at μ and the point at μ' are (X + (μ' - μ) cos α, Y + (μ' + μ) sin α) apart. So for small α the kernel
hardly depends on μ' + μ, and the pairs with one μ' - μ are gathered onto a few Chebyshev nodes.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1
from scipy.special import spherical_jn

from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.window import SteepEdge

_ROWS = 8  # values of μ' - μ in a block
_LEVEL = 1.5  # between the wave numbers across the hull for which rules are made
_KEPT = 2e7  # numbers in all blocks


def chebyshev_count(half_phase: Array | float, accuracy: float) -> Array:
    """From what order on the Chebyshev coefficients of a wave are negligible."""
    return np.ceil(half_phase + 1.04 * np.cbrt(accuracy**2 * half_phase) + 1).astype(int)


class Sources:
    """The row of sources. Each row of `strengths` is a product of the surface; the last is the source μ."""

    def __init__(self, ship: Ship, highest: float, accuracy: float) -> None:
        a = highest * ship.length / 2
        # The gap between the band and its alias that takes the fewest sources.
        gap = math.sqrt(2 * a * accuracy)
        edge = SteepEdge(a + gap / 2, math.sqrt(accuracy), gap / (2 * a + gap))
        step = np.pi / edge.cut
        last = math.ceil((1 + edge.spread(accuracy)[1]) / step)
        period = 4 * last
        waves = 2 * np.pi / (period * step) * np.arange(period)
        spectra = np.vstack([ship.kochin.in_length(waves), 2j * spherical_jn(1, waves)]) * edge(waves)
        spectra[:, 0] /= 2
        self.strengths = 2 / period * np.fft.fft(spectra).real[:, np.arange(-last, last + 1)]
        self.spacing, self.count = step * ship.length / 2, 2 * last + 1
        self.ship, self.half, self.places = (
            ship,
            last * self.spacing,
            self.spacing * np.arange(-last, last + 1),
        )

    def depths(self, k: Array) -> Array:
        """The integral over the depth that goes with each row of strengths."""
        kochin, b = self.ship.kochin, k * self.ship.depth
        return np.vstack([kochin.in_depth(b).real, (1 if kochin.bottomless else -np.expm1(-b)) / b])

    def parts(self, k: Array, along: Array) -> tuple[Array, Array]:
        """The source of thickness and that of yaw, from a value along the hull for each row and each k."""
        whole = along * self.depths(k)
        return whole[:-1].sum(axis=0), whole[-1]


def in_depth(sources: Sources, k: Array, accuracy: float) -> tuple[Array, Array]:
    """A few functions of k, and how much of each goes with a product now (rows) and a source then (columns)."""
    depths = sources.depths(k)
    # Both parts, and every k, get the same relative accuracy.
    sizes = np.linalg.norm(sources.strengths, axis=1) + 1e-100
    for part in (slice(-1), slice(-1, None)):
        sizes[part] /= np.abs(depths[part] * sizes[part, None]).max() + 1e-100
    depths *= sizes[:, None]
    few = depths[:, np.unique(np.geomspace(1, len(k), 200).astype(int)) - 1]
    few /= np.abs(few).max(axis=0)
    left, strengths, _ = np.linalg.svd((few[:-1, None] * few).reshape(-1, few.shape[1]), full_matrices=False)
    shares = left.T[strengths > strengths[0] * math.exp(-accuracy - 1)].reshape(-1, len(few) - 1, len(few))
    functions = np.array([((share @ depths) * depths[:-1]).sum(axis=0) for share in shares])
    return functions, shares / np.outer(sizes[:-1], sizes)


class Pairs:
    def __init__(self, sources: Sources, shares: Array, accuracy: float, kind: type) -> None:
        self.sources, self.accuracy = sources, accuracy
        self.kind = kind
        self._now = np.einsum("qrs,ri->qsi", shares, sources.strengths[:-1])
        self._blocks: dict[tuple[int, int], tuple[Array, Array, Array]] = {}
        self._size = 0

    def between(self, least: float, most: float, across: float) -> tuple[Array, Array, Array]:
        """μ' - μ over this range, μ' + μ, and weights indexed by kernel, node and part.

        `across` is the kernel's greatest wave number in μ' + μ.
        """
        sources = self.sources
        level = math.ceil(math.log(max(across * sources.half, 1e-3), _LEVEL))
        first, last = (
            min(max(round(x / sources.spacing), 1 - sources.count), sources.count - 1) // _ROWS
            for x in (least, most)
        )
        if self._size > _KEPT:
            self._blocks, self._size = {}, 0
        for block in range(first, last + 1):
            if (level, block) not in self._blocks:
                self._blocks[level, block] = made = self._block(level, block)
                self._size += sum(part.size for part in made)
        return _joined([self._blocks[level, block] for block in range(first, last + 1)])

    def _block(self, level: int, block: int) -> tuple[Array, Array, Array]:
        sources, kernels = self.sources, len(self._now)
        rows = np.arange(max(block * _ROWS, 1 - sources.count), min((block + 1) * _ROWS, sources.count))
        counts = sources.count - np.abs(rows)
        # Rows are padded to one of a few lengths, so that they can share their interpolation.
        grain = 1 << max(0, int(counts.max()).bit_length() - 5)
        padded = grain * math.ceil(counts.max() / grain)
        weights = np.zeros((kernels, len(rows), 2, padded))
        for index, (row, count) in enumerate(zip(rows.tolist(), counts.tolist(), strict=True)):
            now = self._now[..., max(row, 0) :][..., :count]
            then = sources.strengths[:, max(-row, 0) :][:, :count]
            weights[:, index, 0, :count] = np.einsum("qsi,si->qi", now[:, :-1], then[:-1])
            weights[:, index, 1, :count] = now[:, -1] * then[-1]
        needed = int(chebyshev_count(_LEVEL**level / sources.half * padded * sources.spacing, self.accuracy))
        places = np.arange(float(padded))
        if needed < padded:
            places, lagrange = _interpolation(padded, needed)
            weights = (weights.reshape(-1, padded) @ lagrange).reshape(kernels, len(rows), 2, needed)
        sums = (2 * places + 1 - counts[:, None]) * sources.spacing
        gaps = np.repeat(rows * sources.spacing, len(places))
        return gaps, sums.ravel(), weights.swapaxes(2, 3).reshape(kernels, -1, 2).astype(self.kind)


@lru_cache(4)
def _interpolation(points: int, count: int) -> tuple[Array, Array]:
    """Chebyshev nodes among the points 0, 1, ..., and a column for each one's Lagrange polynomial."""
    nodes = chebpts1(count)
    lagrange = np.linspace(-1, 1, points)[:, None] - nodes + 1e-100
    np.divide((-1) ** np.arange(count) * np.sqrt(1 - nodes**2), lagrange, out=lagrange)
    lagrange /= lagrange.sum(axis=1, keepdims=True)
    return (nodes + 1) * (points - 1) / 2, lagrange


def _joined(rules: list[tuple[Array, Array, Array]]) -> tuple[Array, Array, Array]:
    gaps, sums, weights = zip(*rules, strict=True)
    return np.concatenate(gaps), np.concatenate(sums), np.concatenate(weights, axis=1)
