"""Michell's integral for a table, along the real axis, where a bound shows that it can soon be cut short.

The costly factor of K depends on a = κ λ alone. So all speeds share one set of Gauss panels in a, and each adds only
a first stretch, in t with λ = cosh t. |K|² has no frequency above 2 in a, and is analytic within π/4 of the axis.
That fixes the error of the rules in advance, far below any tolerance that is served here.
"""

import math

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from wakeproof.numeric.hull.table_kochin import TableKochin
from wakeproof.numeric.michell.formulas import formula
from wakeproof.numeric.quadrature import Array, gauss_panels, product

_NODES = 32  # to a panel, which is at most this wide, and no wider than its distance from 0
_EDGES = np.concatenate([[4, 8, 16], np.arange(_NODES, 4097, _NODES)]).astype(float)
_CLEAR = _EDGES[:-1] - np.diff(_EDGES) / 2  # a panel serves any κ below this
_RULE_ERROR = 1e-10
_TIGHTEST = 1e-8
_SPEEDS_AT_ONCE = 32


def along_axis(kochin: TableKochin, kappa: Array, beta: Array, tolerance: float) -> tuple[Array, Array]:
    """The integral and a bound on its error, which is infinite where the axis would be too long."""
    values, errors = np.zeros(kappa.shape), np.full(kappa.shape, np.inf)
    if tolerance >= _TIGHTEST and kochin.variation < math.inf:
        served = np.flatnonzero(kappa < _EDGES[-1] / 16)
        for start in range(0, len(served), _SPEEDS_AT_ONCE):
            rows = served[start : start + _SPEEDS_AT_ONCE]
            values[rows], errors[rows] = _integral(kochin, kappa[rows], beta[rows], tolerance)
    return values, errors


def _integral(kochin: TableKochin, kappa: Array, beta: Array, tolerance: float) -> tuple[Array, Array]:
    first = np.searchsorted(_CLEAR, kappa)
    values = _first_stretch(kochin, kappa, beta, _EDGES[first])
    secant = np.maximum(_EDGES / kappa[:, None], 1 + 1e-9)
    tails = formula("tail")(secant, kappa[:, None], beta[:, None], kochin.variation)
    # The integrand is positive, so the sum so far says how small the tail must be, at worst.
    middle = first + 2
    values += _panels(kochin, kappa, beta, first, middle)
    enough = tails <= 0.9 * tolerance * values[:, None]
    last = np.maximum(middle, enough.argmax(axis=1))
    values += _panels(kochin, kappa, beta, middle, last)
    return values, np.where(enough[:, -1], tails[np.arange(len(kappa)), last] + _RULE_ERROR * values, np.inf)


def _first_stretch(kochin: TableKochin, kappa: Array, beta: Array, ends: Array) -> Array:
    secants, weights = [], []
    for own, end in zip(kappa.tolist(), ends.tolist(), strict=True):
        reach = math.acosh(end / own)
        panels = math.ceil(reach / 1.5)
        half_phase = own * math.sinh(reach) * reach / panels
        nodes, shares = gauss_panels(16 + 2 * math.ceil(half_phase / 3), panels)
        secants.append(np.cosh(reach * nodes))
        weights.append(reach * shares)
    rows, secant = np.repeat(np.arange(len(kappa)), list(map(len, secants))), np.concatenate(secants)
    along = _in_length(kochin, kappa[rows] * secant)
    heights = np.abs((along * kochin.in_depth(beta[rows] * secant**2)).sum(axis=0))
    return np.bincount(rows, heights**2 * formula("kernel_in_t")(secant) * np.concatenate(weights))


def _in_length(kochin: TableKochin, a: Array) -> Array:
    """It has no frequency above 1 in a, so a short Chebyshev series holds it to rounding for all the speeds."""
    middle, half = (a.max() + a.min()) / 2, (a.max() - a.min()) / 2
    count = math.ceil(half + 12 * half ** (1 / 3)) + 4  # the terms fall as the Bessel functions Jₙ(half)
    if 2 * count > len(a):
        return kochin.in_length(a)
    nodes = chebpts1(count)
    series = product(chebvander(nodes, count - 1).T * (2 / count), kochin.in_length(middle + half * nodes).T)
    series[0] /= 2
    return product(chebvander((a - middle) / half, count - 1), series).T


def _panels(kochin: TableKochin, kappa: Array, beta: Array, first: Array, last: Array) -> Array:
    """For each speed, the integral from one edge to another."""
    every = np.arange(len(_CLEAR))
    rows, panels = np.nonzero((first[:, None] <= every) & (every < last[:, None]))
    if not rows.size:
        return np.zeros(len(kappa))
    nodes, weights = gauss_panels(_NODES)
    widths = np.diff(_EDGES)[:, None]
    a = _EDGES[:-1, None] + widths * nodes
    if new := sorted(set(panels.tolist()) - kochin.sampled.keys()):
        kochin.sampled.update(zip(new, kochin.in_length(a[new]).transpose(1, 2, 0), strict=True))
    secant = a[panels] / kappa[rows, None]
    along = np.array([kochin.sampled[panel] for panel in panels.tolist()])
    heights = np.abs(np.einsum("pnr,rpn->pn", along, kochin.in_depth(beta[rows, None] * secant**2)))
    terms = (heights**2 * formula("kernel")(secant) * widths[panels]) @ weights
    return np.bincount(rows, terms, len(kappa)) / kappa
