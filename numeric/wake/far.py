"""The expander's far field in numbers, for any hull. The amplitude's derivatives come from Cauchy's formula."""

import math
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from wakeproof.derivations.theory.far_wake import EDGE, formulas
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.wake.course import Course, blocks
from wakeproof.numeric.wake.free import Waves

_CIRCLE = np.exp(2j * np.pi * np.arange(24) / 24)
_AIRY_FROM = 0.1  # y/x; nearer the track the two waves are so far apart that Airy's form only rounds worse
_ON_TRACK = 1e-9  # y/x, below which the divergent waves are too short for their phase to be known
_AT_ONCE = 2000


def far_field(course: Course, x: Array, y: Array, terms: int) -> dict[str, Array]:
    """Over νBT/2, at points νx < 0 and νy. The two separate waves are NaN where they do not exist."""
    found = np.full((3, len(x)), np.nan)
    for some in blocks(len(x), _AT_ONCE):
        (whole, *waves), distance, slope = found[:, some], -x[some], np.abs(y[some] / x[some])
        inside, aside = slope < float(EDGE) * (1 - 1e-12), slope > _ON_TRACK
        points = np.real(formulas(terms)["points"](slope.clip(1e-100) + 0j))
        waves[1][inside] = 0
        for wave, t, rows in zip(waves, points, (inside, inside & aside), strict=True):
            if rows.any():
                wave[rows] = formulas(terms)["plain"](
                    distance[rows], *_series(course, t[rows], slope[rows], terms)
                ).real
        whole[:] = waves[0] + waves[1]
        if (rows := slope > _AIRY_FROM).any():
            whole[rows] = formulas(terms)["airy"](
                distance[rows], _across_edge(course, slope[rows], terms)
            ).real
    return dict(zip(("asymptotic", "transverse", "divergent"), found, strict=True))


def _series(course: Course, t: Array, slope: Array, terms: int) -> tuple[Any, Any]:
    """At stationary points: the coefficients of their own series, and the derivatives of the phase."""
    circle = _CIRCLE if terms > 1 else np.zeros(1)
    radius = np.minimum(0.1 * (1 + np.abs(t.real)), 2 / (course.kappa + math.sqrt(course.beta)))
    kx, _, k, amplitude = Waves.at((t[:, None] + radius[:, None] * circle).ravel() + 0j, 1)
    z, depth = -1j * course.kappa * kx, course.sources.in_depth(course.beta * k)
    values = amplitude * np.exp(-z) * course.sources.ahead(-np.ones(1), z, depth)[0]
    taylor = np.fft.fft(values.reshape(len(t), -1), norm="forward").T
    derivatives = [taylor[n] * math.factorial(n) / radius**n for n in range(2 * terms - 1)]
    phase = formulas(terms)["phase"](t, slope)
    return formulas(terms)["series"](derivatives, phase), phase


def _uniform(course: Course, slope: Array, terms: int) -> Array:
    points = formulas(terms)["points"](slope + 0j)
    series, phases = zip(*[_series(course, t, slope, terms) for t in points], strict=True)
    return np.array(formulas(terms)["uniform"](points, phases, series))


def _across_edge(course: Course, slope: Array, terms: int) -> Array:
    """The parts of Airy's form. At the edge they are 0/0 but analytic, so near it they come from a circle round it."""
    radius = min(0.03, 2 / (course.kappa + course.beta) ** 2)
    offset, parts = (slope - float(EDGE)) / radius, np.empty((2 + 2 * terms, len(slope)), complex)
    if (near := np.abs(offset) < 0.4).any():
        taylor = np.fft.fft(_uniform(course, float(EDGE) + radius * _CIRCLE, terms), norm="forward")
        parts[:, near] = polynomial.polyval(offset[near], taylor.T)
    if not near.all():
        parts[:, ~near] = _uniform(course, slope[~near], terms)
    return parts
