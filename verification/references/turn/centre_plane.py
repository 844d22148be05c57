"""A hull's sources as Legendre series on pieces, in double precision: Σ along(u) down(w) stands for ∂h/∂u.

The series are taken from the surface's values alone, so a formula and a table of offsets look alike from here on.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from flint import arb
from numpy.polynomial import legendre

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.numeric.hull.pieces import Pieces
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.numeric.quadrature import Array, gauss
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.references.hull.profiles import Profiles

_NOISE = 2e-14  # of the largest coefficient: what rounding leaves in a series
_SAME = 1e-13  # joints nearer than this are one


def on_panels(edges: Array, count: int) -> tuple[Array, Array]:
    """Gauss nodes and weights, a row to a panel."""
    (nodes, weights), halves = gauss(count), np.diff(edges)[:, None] / 2
    return edges[:-1, None] + halves * (1 + nodes), halves * weights


def _powers(x: Array, count: int) -> Array:
    return np.polynomial.polynomial.polyvander(x.ravel(), count - 1)


@dataclass(frozen=True, eq=False)
class Series:
    joints: Array
    coefficients: Array  # by piece, degree and product

    @classmethod
    def through(cls, joints: Array, count: int, values: Callable[[Array], Array]) -> "Series":
        """`values` takes a row of nodes for each piece, and adds an axis for the products."""
        vander = legendre.legvander(gauss(count)[0], count - 1)
        found = np.linalg.solve(vander, values(on_panels(joints, count)[0]))
        sizes = np.abs(found).max(axis=(0, 2))
        return cls(joints, found[:, : 1 + np.flatnonzero(sizes >= _NOISE * sizes.max())[-1]])

    @property
    def degree(self) -> int:
        return int(self.coefficients.shape[1]) - 1

    @cached_property
    def bulk(self) -> int:
        """The degree past which the coefficients are too small to matter to a Gauss rule's size."""
        sizes = np.abs(self.coefficients).max(axis=(0, 2))
        return int(np.flatnonzero(sizes >= 1e-5 * sizes.max())[-1])

    def on_piece(self, piece: int, x: Array) -> Array:
        lower, upper = self.joints[piece : piece + 2]
        basis = legendre.legvander((2 * x.ravel() - lower - upper) / (upper - lower), self.degree)
        return (basis @ self.coefficients[piece]).reshape(*x.shape, self.coefficients.shape[2])

    def __call__(self, x: Array) -> Array:
        """Each row of x lies within one piece. The products are a last axis."""
        piece = np.searchsorted(self.joints[1:-1], x.mean(axis=1))
        lower, upper = self.joints[piece, None], self.joints[piece + 1, None]
        basis = legendre.legvander((2 * x - lower - upper) / (upper - lower), self.degree)
        return basis @ self.coefficients[piece]

    def cut(self, edges: Array) -> Array:
        """The joints, and those of the edges that lie between them."""
        return np.union1d(self.joints, edges[(self.joints[0] < edges) & (edges < self.joints[-1])])

    @cached_property
    def _expansions(self) -> tuple[float, Array, Array]:
        """For ∫ Pₗ(s) exp(-z s) ds: the |z| that parts two forms, the Taylor series, and the end terms."""
        reach, unit = 1 + self.degree / 2, np.eye(self.degree + 1)
        powers = np.arange(int(3 * reach) + 16)
        nodes, weights = gauss(len(powers) + self.degree)
        moments = ((-nodes) ** powers[:, None] * weights) @ legendre.legvander(nodes, self.degree)
        taylor = moments / np.array([float(math.factorial(n)) for n in powers])[:, None]
        ends = [legendre.legval(np.array([-1, 1]), legendre.legder(unit, n)).T for n in range(len(unit))]
        return reach, taylor, np.array(ends)

    def laplace(self, b: Array) -> Array:
        """∫ profile(x) exp(-b x) dx for Re b > 0. The products are the first axis."""
        reach, taylor, ends = self._expansions
        flat, (pieces, count, products) = b.ravel(), self.coefficients.shape
        basis = np.zeros((pieces, len(flat), count), b.dtype)
        for (lower, upper), own in zip(pairwise(self.joints), basis, strict=True):
            half, seen = (upper - lower) / 2, flat.real * lower < 45
            near = np.abs(flat) * half < reach
            z, far = flat[near & seen, None] * half, flat[~near & seen, None] * half
            own[near & seen] = half * np.exp(-z * (1 + lower / half)) * (_powers(z, len(taylor)) @ taylor)
            top, bottom = _powers(1 / far, count) @ ends.swapaxes(0, 1)
            own[~near & seen] = half / far * np.exp(-far * lower / half) * (top - bottom * np.exp(-2 * far))
        return np.tensordot(self.coefficients, basis, ((0, 1), (0, 2))).reshape(products, *b.shape)


@dataclass(frozen=True, eq=False)
class CentrePlane:
    along: Series
    down: Series
    bottomless: bool

    def depth(self, b: Array) -> Array:
        """Each product's ∫ down(w) exp(-b w) dw, as the first axis."""
        if self.bottomless:
            return np.multiply.outer(self.down.coefficients[0, 0], 1 / b)
        return self.down.laplace(b)

    def part(self, sign: int) -> "CentrePlane":
        """Its even part for +1, and its odd part for -1."""
        joints = np.union1d(self.along.joints, -self.along.joints)
        joints = np.append(joints[:-1][np.diff(joints) > _SAME], 1)
        along = Series.through(
            joints, self.along.degree + 1, lambda u: (self.along(u) + sign * self.along(-u)) / 2
        )
        return replace(self, along=along)

    @cached_property
    def even(self) -> "CentrePlane":
        return self.part(1)

    @cached_property
    def odd(self) -> "CentrePlane":
        return self.part(-1)

    @cached_property
    def merged(self) -> Series:
        """`along` as one piece, if it is one polynomial, as the offsets of a mathematical hull may be."""
        along = self.along
        u = on_panels(along.joints, along.degree + 2)[0]
        values = along(u).reshape(u.size, -1)
        whole = legendre.legfit(u.ravel(), values, along.degree)
        gaps = np.abs(legendre.legval(u.ravel(), whole).T - values).max(axis=0)
        sizes = np.abs(self.down.coefficients).max(axis=(0, 1))
        if gaps @ sizes > _SAME * 10 * (np.abs(values).max(axis=0) @ sizes):
            return along
        return Series(along.joints[[0, -1]], whole[None])


def _of_profiles(profiles: Profiles) -> Series:
    def values(nodes: Array) -> Array:
        return np.array(
            [
                [[float(v.real) for v in profiles(piece, arb(x))] for x in row]
                for piece, row in enumerate(nodes)
            ]
        )

    count = profiles.degree + 1 + (int(1.5 * profiles.rate) + 20 if profiles.rate else 0)
    return Series.through(np.array(profiles.joints, float), count, values)


def of_pieces(pieces: Pieces) -> Series:
    count = len(pieces.coefficients)
    return Series.through(pieces.joints, count, lambda x: pieces.at(x.ravel()).T.reshape(*x.shape, -1))


def _of_table(surface: TableSurface) -> CentrePlane:
    """Waves cannot tell many profiles in depth apart, so a few mixtures of the products serve."""
    along, down = map(of_pieces, surface.separated)
    b = np.geomspace(0.1, 1e4 / np.diff(down.joints).min(), 200)
    sizes = np.abs(along.coefficients).max(axis=(0, 1))
    seen = down.laplace(b * np.exp(1j * (np.arange(len(b)) % 2))) * (1 + b)
    mixtures, strengths, _ = np.linalg.svd(
        sizes[:, None] * np.hstack([seen.real, seen.imag]), full_matrices=False
    )
    mixtures = mixtures[:, strengths > 1e-15 * strengths[0]]
    along = replace(along, coefficients=along.coefficients / sizes @ mixtures)
    return CentrePlane(along, replace(down, coefficients=down.coefficients * sizes @ mixtures), False)


@lru_cache(maxsize=8)
def centre_plane(surface: Surface, bottomless: bool) -> CentrePlane:
    if isinstance(surface, TableSurface):
        return _of_table(surface)
    slopes, depths = zip(*surface.products, strict=True)
    with precision(320):
        return CentrePlane(
            _of_profiles(Profiles(slopes, slope=True)), _of_profiles(Profiles(depths)), bottomless
        )
