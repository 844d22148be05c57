"""The sums over the short harmonics of a steady turn: term by term, until a sampled tail is small enough."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.verification.references.turn.harmonics import NEIGHBOURS, Orbit

_POINTS, _HALF_TURN = (
    96,
    52.0,
)  # Chebyshev points, and the radians that they resolve on each side of the middle
_LONGEST = 20_000  # orders in a block
_MOST_WORK = 2.5e6  # in panels of Levin's or Gauss's rule: a minute or so
_PER_OCTAVE = 24  # samples of the tail


@lru_cache(maxsize=4)
def _interpolation(count: int) -> Array:
    """From the Chebyshev points to the middles of `count` equal steps."""
    analysis = np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts1(_POINTS), _POINTS - 1))
    return chebyshev.chebvander((2 * np.arange(count) + 1) / count - 1, _POINTS - 1) @ analysis


def blocks(orbit: Orbit, first: float, step: float = 1) -> Iterator[tuple[Array, Array, float]]:
    """Orders from `first` on without end, their envelopes, and the work so far."""
    work, untried, panels = 0.0, 0.0, len(orbit.hull.even.along.joints) / 3 + 8
    while True:
        last = NEIGHBOURS * first
        if first > untried and (last - first) * min(1 / step, orbit.frequency(first)) > _POINTS / 2:
            work, untried = work + panels * _POINTS / 4, last - step
            if envelopes := orbit.stretch(first, last):
                every = first + step * np.arange(int((last - first) / step) + 1)
                for n in np.array_split(every, 1 + int(len(every) * panels / (8 * _LONGEST))):
                    work += len(n) * panels / 300
                    yield n, envelopes(n), work / _MOST_WORK
                first = every[-1] + step
                continue
        # The turning point n = N is a branch point.
        span = min(first - orbit.waves, 2 * _HALF_TURN / orbit.frequency(first))
        span = min(span, 2 * _HALF_TURN / orbit.frequency(first + span))
        count = int(1.25 ** math.floor(math.log(min(span / step, _LONGEST), 1.25)))
        if count < 1.2 * _POINTS:
            n = first + step * np.arange(_POINTS)
            values = orbit.envelopes(n)
        else:
            n = first + step * np.arange(count)
            nodes = first + step * (count * (1 + chebyshev.chebpts1(_POINTS)) - 1) / 2
            values = (_interpolation(count) @ orbit.envelopes(nodes).view(float)).view(complex)
        work += panels * _POINTS + count / 100
        yield n, values, work / _MOST_WORK
        first = n[-1] + step


@lru_cache(maxsize=1)
def tail_bounds(orbit: Orbit) -> Callable[[float], Array]:
    """Of an order: bounds on the sums of C² + S², |S Y| and |C Y| beyond it. They are twice the sampled mean."""
    first = orbit.first_short
    farthest = 3e3 * max(orbit.radius, first / orbit.waves, 1 / orbit.kappa, orbit.beta**-0.5) * orbit.waves
    starts = first * 2 ** np.arange(0, math.log2(farthest / first), 0.5)
    # Close together, so that they share panels, and uneven, so as not to keep step with the beats of bow and stern.
    shares = 1 + 0.039 * np.sort((np.arange(_PER_OCTAVE // 2) ** 2 * 0.6180339887) % 1)
    n = np.outer(starts, shares).ravel()
    c, s, y = np.abs(orbit.envelopes(n)).T ** 2 * (np.pi * n * (n / orbit.waves) ** 3)
    c, s, y = (own.reshape(len(starts), -1).mean(axis=1) for own in (c, s, y))
    density = np.array([c + s, np.sqrt(s * y), np.sqrt(c * y)])
    # Each half octave counts at the larger of its ends, which covers the step where the crests reach the bow.
    density[:, :-1] = np.maximum(density[:, :-1], density[:, 1:])
    logs = np.log(np.cumsum(density[:, ::-1], axis=1)[:, ::-1] * math.log(2) / 2 + 1e-300)
    return lambda n: np.exp([np.interp(math.log(n), np.log(starts), own) for own in logs])


def short_sums(orbit: Orbit, limits: Array, window: tuple[float, float] | None = None) -> Array:
    """Rows: π Σ λ³ (C² + S²), π Σ λ³ S Y and the crossings of C Y, of the short waves; and their errors.

    The crossings are the part of `principal_value` that oscillates with the carrier. They begin under its window.
    """
    tails, (values, errors) = tail_bounds(orbit), np.zeros((2, 3))
    for n, envelopes, work in tracked(blocks(orbit, orbit.first_short), "blocks of short waves"):
        waves = (envelopes * orbit.carrier(n)[:, None]).T
        (c, s, y), weights = waves.real, np.pi * (n / orbit.waves) ** 3
        crossings = (waves[0] * waves[2]).imag / 2 * (rising(n, *window) if window else 0)
        values += np.array([c * c + s * s, s * y, crossings]) @ weights
        c, s, y = np.sqrt(weights @ np.abs(envelopes) ** 2)
        # The carrier's rounding differs from term to term, and averages out.
        rounding = orbit.rounding(n[-1]) + 4 * EPSILON * n[-1] ** 2 / orbit.waves / math.sqrt(len(n))
        errors += rounding * np.array([c * c + s * s, s * y, c * y])
        if (tails(n[-1]) <= limits).all() or work > 1:
            break
    return np.array([values, errors + tails(n[-1])])


def rising(x: Array, middle: float, width: float) -> Array:
    """A smooth step from 0 to 1, which is over within five widths of its middle."""
    return special.erfc((middle - x) / width) / 2
