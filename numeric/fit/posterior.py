"""Draws from a posterior on the unit cube, by sequential Monte Carlo (Del Moral, Doucet and Jasra, 2006).

The likelihood is switched on by degrees. At each the draws are resampled, and then moved by Metropolis steps along
the differences between them. The seed is fixed, so a trace always gives the same answer.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import softmax

from wakeproof.numeric.quadrature import Array

_DRAWS, _FIRST_DRAWS = 128, 512
_SURVIVORS = 48  # the effective number that each degree leaves
_MOVES, _LAST_MOVES = 3, 8
_MOST_DEGREES = 40


def draws(log_likelihood: Callable[[Array], Array], dimensions: int) -> Array:
    random = np.random.default_rng(0)
    points = random.random((_FIRST_DRAWS, dimensions))
    logs = np.concatenate([log_likelihood(part) for part in np.split(points, _FIRST_DRAWS // _DRAWS)])
    power, history = 0.0, []
    for degree in range(1, _MOST_DEGREES + 1):
        step = 1 - power if degree == _MOST_DEGREES else _step(logs, 1 - power)
        is_last, power = step == 1 - power, power + step
        places = (random.random() + np.arange(_DRAWS)) / _DRAWS
        chosen = np.searchsorted(np.cumsum(softmax(step * logs))[:-1], places)
        points, logs = points[chosen], logs[chosen]
        for _ in range(_LAST_MOVES if is_last else _MOVES):
            difference = points[random.permutation(_DRAWS)] - points[random.permutation(_DRAWS)]
            stride = random.uniform(0.2, 1, (_DRAWS, 1)) * (random.random(points.shape) < 0.4)
            tried = points + stride * difference + 1e-4 * random.standard_normal(points.shape)
            inside = ((tried > 0) & (tried < 1)).all(1)
            new = np.full(_DRAWS, -np.inf)
            new[inside] = log_likelihood(tried[inside])
            taken = -random.exponential(size=_DRAWS) < power * (new - logs)
            points, logs = np.where(taken[:, None], tried, points), np.where(taken, new, logs)
            history.append(points)
        if is_last:
            break
    return np.concatenate(history[-_LAST_MOVES + 1 :: 3])


def _step(logs: Array, most: float) -> float:
    def spare(log_step: float) -> float:
        return float(1 / (softmax(np.exp(log_step) * logs) ** 2).sum() - _SURVIVORS)

    return most if spare(np.log(most)) >= 0 else float(np.exp(brentq(spare, -80, np.log(most))))
