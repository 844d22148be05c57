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

from wakeproof.numeric.motion import Motion
from wakeproof.numeric.rules import BELOW_ROUNDING, Array, decay, gauss

_BATCH = 256  # steps at a time


@dataclass(frozen=True)
class Step:
    path: Array  # a row (time, distance, 1) for each node, counted from the middle of the step
    rule: Array  # a row for each offset: the nodes' weights times their speeds
    fading: Array  # what the step leaves of each exponential, as a column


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
    return 2 * np.ceil(
        (np.searchsorted(_phase_limits(math.ceil(accuracy)), phases) + degrees + 2) / 2
    ).astype(int)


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
    found: dict[int, Step] = {}
    real = np.float32 if kind is np.complex64 else np.float64
    fadings = _fadings(stops - starts, offsets, kind)
    alike = (np.flatnonzero(counts == count) for count in np.unique(counts))
    for own in (batch for group in alike for batch in np.array_split(group, len(group) // _BATCH + 1)):
        count = int(counts[own[0]])
        middles, halves = (starts + stops)[own, None] / 2, (stops - starts)[own, None] / 2
        times = halves * gauss(count)[0]
        ahead = motion.distance(middles + times) - motion.distance(middles)
        paths = np.stack([times, ahead, np.ones_like(times)], axis=-1).astype(real)
        speeds = motion.speed(middles + times) * (halves / unit)
        # Steps that differ only by rounding share a rule.
        _, first, which = np.unique(np.log(halves[:, 0]).round(12), return_index=True, return_inverse=True)
        exponents = -1j * halves[first] * offsets
        moments = legendre_moments(exponents.ravel(), count)
        rules = (moments.T @ _lagrange(count)).reshape(*exponents.shape, count)
        for index, path, speed, shared in zip(own.tolist(), paths, speeds, which, strict=True):
            found[index] = Step(path, (rules[shared] * speed).astype(kind), fadings[index, :, None])
    return [found[index] for index in range(len(starts))]


def _fadings(durations: Array, offsets: Array, kind: type) -> Array:
    exact = decay(1j * np.outer(durations, offsets), -25 if kind is np.complex64 else BELOW_ROUNDING)
    rounded, owed = exact.astype(kind), np.ones(len(offsets), complex)
    if kind is np.complex64:
        # Equal steps would repeat one rounding error, so each makes up for the one before.
        for wanted, row in zip(exact, rounded, strict=True):
            row[:] = due = wanted * owed
            owed = np.divide(due, row, out=np.ones_like(owed), where=row != 0)
    return rounded


@cache
def _lagrange(count: int) -> Array:
    """The Legendre coefficients of each Gauss node's Lagrange polynomial, as a column."""
    nodes, weights = gauss(count)
    return (legvander(nodes, count - 1) * weights[:, None] * (np.arange(count) + 0.5)).T


def legendre_moments(z: Array, count: int) -> Array:
    """∫ Pₙ(x) exp(z (x - 1)) dx over [-1, 1], a row for each n, where z is 3π/8 from the real axis."""
    moments, inverse = np.empty((count, len(z)), complex), 1 / z
    moments[0] = -np.expm1(-2 * z) * inverse
    # The recurrence loses exp(n² Re 1/z) upward, and gains as much downward.
    far = np.abs(z) > max(count, count**2 / 10)
    step = inverse[far]
    rows = [moments[0, far], (2 - moments[0, far] * (z[far] + 1)) * step]
    for n in range(1, count - 1):
        rows.append(rows[-2] - (2 * n + 1) * step * rows[-1])
    moments[:, far] = rows
    for near in (np.abs(z) < 3, ~far & (np.abs(z) >= 3)):
        step, ratios = inverse[near], np.zeros((count, near.sum()), complex)
        ratio = ratios[0]
        for n in range(math.ceil(math.sqrt(count**2 + 100 * np.abs(z[near]).max(initial=0))) + 4, 0, -1):
            ratio = np.reciprocal((2 * n + 1) * step + ratio)
            if n < count:
                ratios[n] = ratio
        ratios[0] = moments[0, near]
        moments[:, near] = np.cumprod(ratios, axis=0)
    return moments
