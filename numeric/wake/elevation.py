"""The whole elevation on a grid, with its error. Each part is summed twice, by rules that share no node."""

import math
from typing import NamedTuple

import numpy as np

from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.numeric.wake.course import Course
from wakeproof.numeric.wake.free import free_waves
from wakeproof.numeric.wake.local import local_part
from wakeproof.numeric.wake.sources import MISFIT

# In e-folds of the error: the first rule aims this far below the tolerance, and the second as far below the first.
_MARGIN = 5
_MOST = 34


class Field(NamedTuple):
    """Over νBT/2, with a row for each x and a column for each y."""

    elevation: Array
    free: Array
    error: Array


def elevation(course: Course, u: Array, y: Array, tolerance: float, local: bool = True) -> Field:
    """At u = 2x/L and νy, to a tolerance relative to the largest value. At a singular point all three are 0."""
    y, columns = np.unique(np.abs(y), return_inverse=True)
    regular = ~singular(course, u, y)
    e_folds = min(_MOST, _MARGIN - math.log(tolerance))
    rough = _parts(course, u, y, e_folds, local) * regular
    while True:
        e_folds += _MARGIN
        whole, free, lost = fine = _parts(course, u, y, e_folds, local) * regular
        change = np.abs(fine - rough)[:2].max(axis=0)
        # A change may vanish by chance, so the error that the rule was designed for counts too.
        share = 10 * math.exp(-e_folds) + MISFIT * (len(course.sources.slopes) > 8)
        rounding = EPSILON * (50 + course.kappa * (1 + np.abs(u[:, None])) + y)
        error = (change + lost + (share + rounding) * (strength(course) + np.abs(whole))) * regular
        if error.max() <= tolerance * np.abs(whole).max() or e_folds >= _MOST:
            return Field(whole[:, columns], free[:, columns], error[:, columns])
        rough = fine


def _parts(course: Course, u: Array, y: Array, e_folds: float, local: bool) -> Array:
    free, lost = free_waves(course, u, y, e_folds)
    return np.array([free + local_part(course, u, y, e_folds) if local else free, free, lost])


def singular(course: Course, u: Array, y: Array) -> Array:
    """Where a flat face meets the surface, the elevation is infinite as a logarithm."""
    at_face = np.abs(u[:, None] - course.sources.piercing) <= 2 * EPSILON
    return np.outer(at_face.any(axis=1), y == 0)


def strength(course: Course) -> float:
    """The size of the terms that are summed, ∫ |K| sec θ d(tan θ), for the most that any part of the hull has."""
    secant = np.exp(np.arange(0.25, 12, 0.5))
    depth, stations = course.sources.in_depth(course.beta * secant**2), np.linspace(-1, 1, 9)[:-1]
    heights = np.abs(course.sources.ahead(stations, -1j * course.kappa * secant, depth)).max(axis=0)
    return float(heights @ secant**2)
