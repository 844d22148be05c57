"""The free waves that the hull ahead of a point sends to it, on a whole grid at once.

Any set of waves (kx, ky, k) with weights is summed as a product of two matrices, one in x and one in y. In open
deep water the set is a quadrature rule in t = tan θ, on paths where the integrand dies away:

- The waves that run away from the point have no stationary phase, and take a ray below the axis.
- Those that run towards it from a distance d astern of their source are stationary up to t = d/2y. For the
  sources within a `reach` ahead of the point, the path follows the axis that far, and then a ray above it.
- For sources beyond that reach the axis would be too long, as it is near the track. They take the ray below, and
  each joint of the hull adds the short divergent wave of its own saddle point.

One reach serves an octave of y, so the work is bounded however near the track a point lies.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import hermite, polynomial

from wakeproof.derivations.theory.wake import formula
from wakeproof.numeric.hull.pieces import moments
from wakeproof.numeric.panels import divided
from wakeproof.numeric.quadrature import EPSILON, Array, decay
from wakeproof.numeric.wake.course import Course, blocks, ray

_TILT = np.pi / 8  # of a ray: half way to where exp(-k z) stops decaying
_NODES = 32  # to a panel on the axis
# reach²/y, the radians along the axis. The least lets the lower ray fall by 50 e-folds before it would rise again;
# more is spent for a hull of many pieces, whose saddle points are costly.
_PHASE_PER_PIECE, _LEAST_PHASE, _MOST_PHASE = 1000, 2000, 40_000
_AT_ONCE = 200_000  # entries of a matrix


class Waves(NamedTuple):
    kx: Array
    ky: Array
    k: Array
    weight: Array

    @classmethod
    def at(cls, t: Array, weights: Array | float) -> "Waves":
        kx, ky, k, amplitude = formula("wave")(t)
        return cls(kx, ky, k, amplitude * weights)


def free_waves(course: Course, u: Array, y: Array, e_folds: float) -> tuple[Array, Array]:
    """Over νBT/2, with a row for each u = 2x/L and a column for each y ≥ 0; and the error of rounding their phases."""
    values, lost = np.zeros((2, len(u), len(y)))
    if not (rows := np.flatnonzero(u <= 1)).size:
        return values, lost
    u, longest = u[rows], course.kappa * (1 - u.min())
    finest = 0.3 / (1 + y.max() + math.sqrt(longest + course.beta))
    radii, weights = ray(finest, course.shortest(u, y, e_folds), _TILT, e_folds)
    below = Waves.at(radii * np.exp(-1j * _TILT), weights * np.exp(-1j * _TILT))
    # On the track the waves that run towards it are the same as those that run away.
    values[rows] = superposed(course, below, u, -y) * (1 + (y == 0))
    phase = np.clip(_PHASE_PER_PIECE * (len(course.sources.joints) - 1), _LEAST_PHASE, _MOST_PHASE)
    octaves = np.floor(np.log2(y.max() / y[y > 0]))
    for octave in np.unique(octaves):
        columns = np.flatnonzero(y > 0)[octaves == octave]
        own, widest = y[columns], y[columns].max()
        # Below the axis the integrand first grows, by about y²/10d e-folds.
        reach = max(math.sqrt(phase * widest), widest**2 / 4)
        if reach > longest:
            reach = longest + min(1, math.sqrt(widest))
        else:
            falling = Waves(*[part[radii < reach / (4 * widest)] for part in below])
            divergent, rounding = _divergent(course, u, own, reach, e_folds)
            values[np.ix_(rows, columns)] += superposed(course, falling, u, own, reach) + divergent
            lost[np.ix_(rows, columns)] = rounding
        if (near := u + reach / course.kappa > -1).any():
            waves = _axis_and_above(reach, own, course.beta, e_folds)
            values[np.ix_(rows[near], columns)] += superposed(course, waves, u[near], own, reach, within=True)
    return values, lost


def superposed(
    course: Course, waves: Waves, u: Array, y: Array, reach: float = 0, within: bool = False
) -> Array:
    """Re Σ weight K̄ exp(i kx x + i ky y), where K is of the sources at least `reach` ahead, and Im kx ≤ 0.

    With `within` it is of those ahead but nearer, and Im kx ≥ 0.
    """
    sources, cut, values = course.sources, u + reach / course.kappa, np.zeros((len(u), len(y)))
    for some in blocks(len(waves.k), _AT_ONCE // (len(sources.joints) + 400)):
        kx, ky, k, weight = (part[some] for part in waves)
        z, depth = 1j * course.kappa * kx, sources.in_depth(course.beta * k) * weight
        for rows in blocks(len(u), _AT_ONCE // len(z)):
            if within:
                along = sources.astern(cut[rows], z, depth)
                if (beside := u[rows] > -1).any():
                    along[beside] -= sources.astern(u[rows][beside], z, depth) * decay(1j * kx * reach)
            else:
                along = sources.ahead(cut[rows], -z, depth)
            for columns in blocks(len(y), _AT_ONCE // len(z)):
                # The conjugate, so that one real product gives the real part.
                across = decay(1j * (np.multiply.outer(y[columns], ky) - kx * reach)).conj()
                values[rows, columns] += along.view(float) @ across.view(float).T
    return values


def _axis_and_above(reach: float, y: Array, beta: float, e_folds: float) -> Waves:
    turn, widest = 0.52 * reach / y.min(), y.max()
    # A panel of so many radians has the error exp(-e_folds). The amplitude, singular at ±i, needs graded ones.
    radians = 8 * _NODES / math.e * math.exp(-e_folds / (2 * _NODES))
    edges = np.sinh(np.linspace(0, math.asinh(turn), math.ceil(math.asinh(turn) / 0.3) + 1))
    rates = np.maximum(reach * np.minimum(edges[1:], 1), 2 * widest * np.hypot(1, edges[1:]))
    t, weights = divided(edges[:-1], edges[1:], np.ceil(0.2 + np.diff(edges) * rates / radians), _NODES)
    finest = 0.3 / (1 / (1 + turn) + 2 * widest * (1 + turn) + min(math.sqrt(beta), 30 / (1 + turn)))
    radii, more = ray(finest, 10 * e_folds * (1 + turn + y.min() ** -0.5), _TILT, e_folds)
    tilt = np.exp(1j * _TILT)
    return Waves.at(np.concatenate([t, turn + tilt * radii]), np.concatenate([weights, tilt * more]))


def _divergent(course: Course, u: Array, y: Array, reach: float, e_folds: float) -> Array:
    """The saddle points of the sources beyond the reach, and the error of rounding their phases."""
    sources, kappa, totals = course.sources, course.kappa, np.zeros((2, len(u), len(y)))
    rule, joints = hermite.hermgauss(math.ceil(e_folds / 6)), sources.joints
    for some in blocks(len(u), _AT_ONCE // (8 * len(y) * sources.faces.shape[1])):
        place, total = u[some], totals[:, some]
        cut = place + reach / kappa
        for piece in np.flatnonzero(joints[1:] >= cut.min()):
            upper, rows = joints[piece + 1], cut <= joints[piece + 1]
            lower = np.maximum(cut[rows], joints[piece])
            slopes = sources.part(np.full(len(lower), piece), lower, upper + 0 * lower)
            half = ((upper - lower) / 2)[:, None, None]
            distances = [np.maximum(reach, kappa * (end - place[rows]))[:, None] for end in (lower, upper)]
            # The end terms of a piece that is shorter than the wave would cancel, so it is taken whole.
            is_short = (kappa * half[..., 0] * distances[0] / (2 * y) < 0.4 * len(slopes))[..., None]
            for end, distance in zip((-1, 1), distances, strict=True):
                waves, phase = _saddle(distance, y, rule)
                z, depth = -1j * kappa * waves.kx, sources.in_depth(course.beta * waves.k)
                own = np.einsum("nxr,rxyg->nxyg", slopes, depth)
                inverse, along = ~is_short / np.where(is_short, 1, z * half), 0 * z
                for order in range(len(own)):
                    along += end * half * inverse * (-inverse) ** order * polynomial.polyval(end, own)
                    own = polynomial.polyder(own) if order + 1 < len(slopes) else own
                if end > 0:
                    along += np.tensordot(sources.faces[piece + 1], depth, 1)
                elif is_short.any():
                    basis = moments(z * half * is_short, len(slopes))
                    along += is_short * half * np.einsum("nxr,rxyg,nxyg->xyg", slopes, depth, basis)
                term = (along * waves.weight).sum(axis=-1)
                total[0, rows] += (term * np.exp(1j * phase)).real
                total[1, rows] += np.abs(term) * np.minimum(2, 8 * EPSILON * np.abs(phase))
    return totals


def _saddle(distance: Array, y: Array, rule: tuple[Array, Array]) -> tuple[Waves, Array]:
    """Gauss and Hermite's rule across the divergent wave's saddle point, and the phase there."""
    x, y = -distance[..., None], y[:, None]
    centre = formula("divergent")(x, y)
    step, phase = np.sqrt(2j / formula("curvature")(centre, x, y)), formula("phase")(centre, x, y)
    t = centre + step * rule[0]
    # What the phase has beyond its square is about y/t² of it. Where rounding would hide that, it is left out.
    rest = (1j * (formula("phase")(t, x, y) - phase) + rule[0] ** 2) * (centre < EPSILON**-0.25)
    return Waves.at(t, step * rule[1] * np.exp(rest)), phase[..., 0]
