"""The Kochin function of a table's surface, K(a, b) = ∬ (∂h/∂u) exp(i a u - b w) du dw, piece by piece.

The functions exp(-b w) are so nearly dependent that a few dozen products hold K to rounding, however many
waterlines there are. K is never split into the waves of its joints, which cancel where two stations are close.
Instead |K|² is the real part of a double integral with the kernel exp(i a |u - u'|), which is bounded for Im a > 0
and takes one sweep from stern to bow.
"""

import math
from functools import cache, cached_property

import numpy as np

from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.hull.pieces import AT_ONCE, Pieces
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.numeric.quadrature import EPSILON, Array, decay, product

_MIXTURES = (12, 48)  # enough for a hull from a smooth formula, and for most others


class TableKochin(Kochin):
    def __init__(self, surface: TableSurface) -> None:
        self.surface, self.places, self.bottomless = surface, surface.stations, False
        self.shortest, self.thinnest = (float(np.diff(x).min()) for x in (surface.stations, surface.layers))
        # The bow's face is the last rise, down to nothing.
        rises = np.vstack([surface.rises, -surface.net[-1]])
        self.size, self.is_silent = float(np.abs(rises).sum(axis=0).max()), not rises.any()
        basis, dropped = _few_products(rises, surface.layers, self.thinnest)
        self.lost = dropped + 2 * surface.rounding  # a bound on the error of (1 + b) K
        self.slopes, self.face = Pieces.of_rises(surface.stations, basis[:-1]), basis[-1] * rises[-1].any()
        self.depths = Pieces.of_controls(surface.layers, rises.T @ basis)
        self.depth_rate = 0.0
        self.split_beyond = 0.0  # no stretch of the real axis is needed
        self.sampled: dict[float, Array] = {}  # `in_length` on the panels that all speeds share

    def in_depth(self, b: Array) -> Array:
        return self.depths.transform(-np.asarray(b, np.result_type(b, float)))

    def in_length(self, a: Array) -> Array:
        values = self.slopes.transform(1j * np.asarray(a, float))
        return values + np.multiply.outer(self.face, np.exp(1j * a)) if self.face.any() else values

    def from_ends(self, a: Array) -> Array:
        z, joints, slopes = 1j * a, self.slopes.joints, self.slopes.coefficients
        mirrored = slopes[:, ::-1] * (-1) ** np.arange(len(slopes))[:, None, None]
        forward = Pieces(1 + joints, slopes).transform(z) + np.multiply.outer(self.face, decay(2 * z))
        backward = Pieces(1 - joints[::-1], mirrored).transform(z)
        return np.array([forward, backward + np.multiply.outer(self.face, np.ones(a.shape))])

    def squared_above(self, a: Array, b: Array, depth: Array | None = None) -> tuple[Array, Array]:
        """A function that is bounded for Im a > 0 and has the real part |K|² on the axis; and its terms' size."""
        z, depth = 1j * a.ravel(), (self.in_depth(b) if depth is None else depth).reshape(-1, a.size)
        count = AT_ONCE // len(self.places) + 64
        parts = [slice(start, start + count) for start in range(0, len(z), count)]
        whole, size, astern = map(
            np.concatenate, zip(*[self.slopes.against_itself(z[k], depth[:, k]) for k in parts], strict=True)
        )
        face = self.face @ depth
        with_face = face * (face + 2 * astern)
        return (whole + with_face).reshape(a.shape), (size + np.abs(with_face)).reshape(a.shape)

    @cached_property
    def variation(self) -> float:
        """A bound on the total variation of ∂h/∂u along any waterline, so that |K| ≤ variation/(a b)."""
        if self.surface.net[-1].any():
            return math.inf
        slopes = self.surface.rises * np.repeat(3 / np.diff(self.places), 3)[:, None]
        return float(np.abs(np.diff(slopes, axis=0, prepend=0, append=0)).sum(axis=0).max())


def _few_products(rises: Array, layers: Array, thinnest: float) -> tuple[Array, float]:
    """Orthonormal columns that span the rises as any wave sees them; and a bound on (1 + |b|) times what K loses."""
    sizes = np.exp(np.arange(-1.5, math.log(300 / thinnest), 0.3))
    b = np.concatenate([[0, 1e9 / thinnest], sizes * np.exp(0.3j * np.pi), sizes[::2]])
    waves = Pieces.of_controls(layers, np.eye(rises.shape[1])).transform(-b) * (1 + np.abs(b))
    seen = product(rises, waves).view(float)
    # What is dropped is no more than the rounding of the offsets themselves.
    noise = EPSILON * math.sqrt(seen.size) / 2 + 4 * EPSILON * float(np.linalg.norm(seen))
    span = _span(seen, noise)
    left, strengths, _ = np.linalg.svd(span.T @ seen, full_matrices=False)
    basis = span @ left[:, : max(1, np.count_nonzero(strengths > noise))]
    dropped = _beyond(basis, _beyond(basis, seen))
    return basis, 2 * float(np.abs(dropped).sum(axis=0).max()) + 30 * EPSILON


def _beyond(basis: Array, columns: Array) -> Array:
    return columns - basis @ (basis.T @ columns)


def _span(columns: Array, noise: float) -> Array:
    """Orthonormal columns that leave out no more than the noise. Mixtures find them in a fraction of an SVD's time."""
    for count in _MIXTURES:
        if 2 * count < min(columns.shape):
            span = np.linalg.qr(columns @ _mixing(columns.shape[1], count))[0]
            if np.linalg.norm(_beyond(span, columns)) < 2 * noise:
                return span
    return np.linalg.qr(columns)[0]


@cache
def _mixing(rows: int, count: int) -> Array:
    return np.random.default_rng(0).standard_normal((rows, count))
