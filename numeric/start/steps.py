"""Steps in time, and a rule for ∫ f(τ) exp(i offset · age) dτ over each.

Only f is replaced by a polynomial, through Gauss nodes. The exponential may be far too quick for those nodes, so
it is integrated exactly, against each Legendre polynomial.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import jv

from wakeproof.numeric.quadrature import BELOW_ROUNDING, Array, decay, gauss
from wakeproof.numeric.start.motion import Motion

_BATCH = 128  # steps at a time
_LEAST_SCALE = 1e-10


@dataclass(frozen=True)
class Step:
    """The state of each exponential is kept over a scale, so that its fading seldom needs a pass over the state."""

    path: (
        Array  # a row (time, distance, 1) for each node and for the end, counted from the middle of the step
    )
    rule: Array  # a row for each offset: the nodes' weights times their speeds, over the scale
    fading: Array  # a column for the last few offsets, whose scale would get too small and is put back to 1
    scales: Array


def turning(motion: Motion, g: float, kx: float, edges: Array) -> Array:
    """The most that a wave up to this kx turns, seen from the ship, between each edge and the next."""
    spans = np.diff(edges)
    speeds = np.abs(motion.speed(edges[:-1, None] + spans[:, None] * np.linspace(0, 1, 9))).max(axis=1)
    return spans * (math.sqrt(g * kx) + kx * speeds)


def node_counts(motion: Motion, starts: Array, stops: Array, phases: Array, accuracy: float) -> Array:
    """Enough for a wave that turns by this phase, times the speed."""
    share, shares = math.exp(-accuracy), (gauss(12)[0] + 1) / 2
    speeds = motion.speed(starts[:, None] + (stops - starts)[:, None] * shares)
    matters = np.abs(speeds @ _lagrange(12).T) > share * motion.fastest
    degrees = (matters * np.arange(12)).max(axis=1)
    return 2 * ((np.searchsorted(_phase_limits(math.ceil(accuracy)), phases) + degrees + 2) // 2)


@cache
def _phase_limits(accuracy: int) -> Array:
    """Up to what phase each Chebyshev coefficient of a wave, 2 Jₙ(phase/2), is negligible."""
    orders = np.arange(1, 120)
    low, high = np.zeros(len(orders)), orders.astype(float)
    for _ in range(16):
        middle = (low + high) / 2
        small = 2 * jv(orders, middle) < math.exp(-accuracy)
        low, high = np.where(small, middle, low), np.where(small, high, middle)
    return 2 * low


def sampled_steps(
    motion: Motion, starts: Array, stops: Array, counts: Array, offsets: Array, unit: float, kind: type
) -> list[Step]:
    """Steps with these counts of nodes. The rules are in this unit of distance, to suit single precision."""
    real = np.float32 if kind is np.complex64 else np.float64
    steps: dict[int, Step] = {}
    latest = np.ones(len(offsets), complex)
    for first in range(0, len(starts), _BATCH):
        own = slice(first, first + _BATCH)
        middles, halves = (starts[own] + stops[own]) / 2, (stops[own] - starts[own]) / 2
        # Steps that differ only by rounding share their moments.
        _, distinct, which = np.unique(np.log(halves).round(12), return_index=True, return_inverse=True)
        exponents = -1j * np.outer(halves[distinct], offsets)
        moments = legendre_moments(exponents.ravel(), int(counts[own].max())).T.reshape(*exponents.shape, -1)
        scales, fadings = _rescaled(latest, decay(-2 * exponents, BELOW_ROUNDING)[which], kind)
        latest = scales[-1]
        for count in np.unique(counts[own]).tolist():
            alike = np.flatnonzero(counts[own] == count)
            times = halves[alike, None] * np.append(gauss(count)[0], [1, 0])
            distances = motion.distance(middles[alike, None] + times)
            paths = np.stack([times, distances - distances[:, -1:], np.ones_like(times)], axis=-1).astype(
                real
            )
            speeds = motion.speed(middles[alike, None] + times[:, :count]) * (halves[alike, None] / unit)
            shared, copies = np.unique(which[alike], return_inverse=True)
            rules = (moments[shared, :, :count] @ _lagrange(count))[copies]
            rules *= speeds[:, None] * (1 / scales[alike, :, None])
            for index, path, rule in zip(alike.tolist(), paths, rules.astype(kind), strict=True):
                steps[first + index] = Step(path[:-1], rule, fadings[index], scales[index])
    return [steps[index] for index in range(len(starts))]


def _rescaled(latest: Array, factors: Array, kind: type) -> tuple[Array, list[Array]]:
    """The scales after each row of factors, and what is moved from them into the state."""
    scales, fadings = np.empty_like(factors), []
    for row, factor in zip(scales, factors, strict=True):
        latest = np.multiply(latest, factor, out=row)
        small = np.abs(row) < _LEAST_SCALE
        moved = row[small.argmax() if small.any() else len(row) :, None]
        fadings.append((moved * (np.abs(moved) > _LEAST_SCALE**2)).astype(kind))
        moved[:] = 1
    return scales, fadings


@cache
def _lagrange(count: int) -> Array:
    """The Legendre coefficients of each Gauss node's Lagrange polynomial, as a column."""
    nodes, weights = gauss(count)
    return (legvander(nodes, count - 1) * weights[:, None] * (np.arange(count) + 0.5)).T


def legendre_moments(z: Array, count: int) -> Array:
    """∫ Pₙ(x) exp(z (x - 1)) dx over [-1, 1], a row for each n, where Re z ≥ 0."""
    moments, inverse = np.empty((count, len(z)), complex), 1 / z
    moments[0] = -np.expm1(-2 * z) * inverse
    # The recurrence loses exp(n² Re 1/z) upward, and gains as much downward.
    far = (np.abs(z) > count) & (count**2 * inverse.real < 3.83)
    step = inverse[far]
    rows = [moments[0, far], (2 - moments[0, far] * (z[far] + 1)) * step]
    for n in range(1, count - 1):
        rows.append(rows[-2] - (2 * n + 1) * step * rows[-1])
    moments[:, far] = rows
    for near in (np.abs(z) < 3, ~far & (np.abs(z) >= 3)):
        step, ratios = inverse[near], np.zeros((count, near.sum()), complex)
        ratio = ratios[0]
        # Beside the imaginary axis it gains only beyond n = |z|.
        size = np.abs(z[near])
        turning = np.maximum(count, size) + 8 * np.cbrt(size)
        tops = np.minimum(np.sqrt(count**2 + 38.3 / (step.real + 1e-100).clip(1e-100)), turning)
        for n in range(math.ceil(tops.max(initial=count)) + 4, 0, -1):
            ratio = np.reciprocal((2 * n + 1) * step + ratio)
            if n < count:
                ratios[n] = ratio
        ratios[0] = moments[0, near]
        moments[:, near] = np.cumprod(ratios, axis=0)
    return moments
