"""The added mass of `inertia` for a table of offsets, in double precision.

The kernel is a product of Gaussians, as there. Each is integrated over every pair of pieces by Gauss's rule in the
offset between two points, where the fast solver takes a Fourier transform.
"""

import math

import numpy as np
from flint import arb
from numpy.polynomial.legendre import legvander

from wakeproof.numeric.hull.pieces import Pieces
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array, gauss_panels

_ROUNDING = 3e-13


def legendre_series(profiles: Pieces, terms: int) -> Array:
    """By piece, by degree and by profile."""
    shares, weights = gauss_panels(terms)
    x = profiles.joints[:-1, None] + np.diff(profiles.joints)[:, None] * shares
    analysis = legvander(2 * shares - 1, terms - 1).T * weights * (2 * np.arange(terms)[:, None] + 1)
    return analysis @ profiles.at(x.ravel()).T.reshape(*x.shape, -1)


def added_mass_integral(surface: TableSurface, draught: float) -> arb:
    """The integral over (BT/2)². The unit of length is L/2."""
    rough, fine = _summed(surface, draught, 0.18, 11, 2e5), _summed(surface, draught, 0.15, 14, 1e6)
    return arb(fine, 2 * abs(fine - rough) + _ROUNDING * abs(fine))


def _summed(surface: TableSurface, draught: float, step: float, order: int, margin: float) -> float:
    along, down = surface.separated
    finest = min(np.diff(along.joints).min(), np.diff(down.joints).min() * draught)
    # The integrand rises as q³, and falls as 1/q.
    q = np.exp(np.arange(-math.log(margin * max(2, draught)), math.log(margin / finest), step))
    slopes, heights = legendre_series(along, 3), legendre_series(down, 4)
    # The image is the hull's mirror, above the surface and of the other sign.
    mirrored = -heights[::-1] * (-1) ** np.arange(4)[:, None]
    both = np.concatenate([-down.joints[:0:-1], down.joints]), np.concatenate([mirrored, heights])
    terms = (
        q
        * (_blurred(along.joints, slopes, q, order) * _blurred(*both, q * draught, order)).sum(axis=(1, 2))
        / 2
    )
    return 2 * step / math.sqrt(math.pi) * float(terms.sum() + terms[-1] / math.expm1(step))


def _blurred(joints: Array, series: Array, rates: Array, order: int) -> Array:
    """∬ fₘ(x) fₙ(y) exp(-q² (y - x)²) dx dy, by q, m and n."""
    terms, total = series.shape[1], np.zeros((len(rates), series.shape[2], series.shape[2]))
    shares, weights = gauss_panels(terms)
    for i in tracked(range(len(series)), "pieces of the hull"):
        later, offsets, widths = _offsets(joints, i, 1 / rates[-1], order)
        # The part of this piece that the offset carries into the later one. All is measured from this one's start.
        own, lower, upper = (joints[j] - joints[i] for j in (i + 1, later, later + 1))
        start = np.maximum(lower - offsets, 0)
        overlap = np.minimum(
            np.minimum(own, upper - lower), np.minimum(upper - offsets, own - lower + offsets)
        )
        x = start[:, None] + overlap[:, None] * shares
        here = legvander(2 * x / own - 1, terms - 1) * (np.outer(overlap * widths, weights))[..., None]
        there = legvander(2 * (x + (offsets - lower)[:, None]) / (upper - lower)[:, None] - 1, terms - 1)
        products = (here.transpose(0, 2, 1) @ there).reshape(len(x), -1)
        gaussians = np.exp(-np.minimum(np.outer(rates, offsets) ** 2, 200))
        cuts = np.flatnonzero(np.diff(later)) + 1
        blocks = np.array(
            [g @ p for g, p in zip(np.split(gaussians, cuts, 1), np.split(products, cuts), strict=True)]
        )
        blocks = blocks.reshape(-1, len(rates), terms, terms).transpose(1, 2, 0, 3)
        felt = blocks.reshape(len(rates) * terms, -1) @ series[i:].reshape(-1, series.shape[2])
        total += series[i].T @ felt.reshape(len(rates), terms, -1)
    return total + total.transpose(0, 2, 1)


def _offsets(joints: Array, piece: int, least: float, order: int) -> tuple[Array, Array, Array]:
    """A rule in y - x ≥ 0, for x in this piece: the piece that holds y, the nodes and the weights.

    The panels end where two joints pass each other, and halve towards no offset.
    """
    later = np.arange(piece, len(joints) - 1)
    corners = [joints[later + j] - joints[piece + i] for i in (0, 1) for j in (0, 1)]
    edges = np.sort(corners, axis=0).T.clip(0)
    lower, upper, later = edges[:, :-1].ravel(), edges[:, 1:].ravel(), later.repeat(3)
    counts = np.ceil(np.log2(upper.clip(least) / lower.clip(least / 2)) - 1e-9).clip(1).astype(int)
    counts *= upper - lower > 1e-15 * upper
    steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    tops = upper.repeat(counts) / 2.0**steps
    bottoms = np.where(steps + 1 < counts.repeat(counts), tops / 2, lower.repeat(counts))
    shares, weights = gauss_panels(order)
    spans = (tops - bottoms)[:, None]
    return (
        later.repeat(counts * order),
        (bottoms[:, None] + spans * shares).ravel(),
        (spans * weights).ravel(),
    )
