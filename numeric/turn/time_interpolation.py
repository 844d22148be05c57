"""A costly running integral at many instants, from its values at a few of them.

It depends on time only through some features that are cheap to compute at every instant. Where a polynomial
through a few instants follows all of those, nothing can hide between them, and the integral is interpolated too.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from wakeproof.numeric.quadrature import Array

_COUNTS = (5, 9, 17)  # of nodes, each set within the next


def thinned(
    compute: Callable[[int], Array], times: Array, features: Array, allowed: float
) -> tuple[Array, Array]:
    """`compute` at the index of each time, and the errors in the last row of each.

    `features` has a row for each time, and a change of 1 in one of them may change the result by its whole size.
    """
    compute = cache(compute)
    values = np.empty((len(times), *compute(len(times) - 1).shape))
    errors, size = np.zeros((len(times), values.shape[-1])), np.abs(compute(len(times) - 1)).max()

    if (drift := np.abs(features - features[-1]).max(axis=1)).max() * size <= allowed and drift.max() < 0.01:
        values[:] = compute(len(times) - 1)
        return values, errors + size * drift[:, None]

    def interpolate(rows: Array, count: int) -> bool:
        x = 2 * (times[rows] - times[rows[0]]) / (times[rows[-1]] - times[rows[0]]) - 1
        chosen = np.unique(np.abs(x[:, None] - chebpts2(count)).argmin(axis=0))
        if len(chosen) < count - count // 8:
            return False
        basis = chebvander(x, len(chosen) - 1)
        if np.linalg.cond(basis[chosen]) > 30:
            return False
        analysis = np.linalg.inv(basis[chosen])
        lagrange = basis @ analysis
        strays = np.abs(lagrange @ features[rows[chosen]] - features[rows]).max()
        if strays * size > allowed or strays > 0.1:
            return False
        known = np.array([compute(row) for row in rows[chosen].tolist()])
        missed = 2 * np.abs(analysis[-2:] @ known[:, -1]).sum(axis=0) + strays * np.abs(known).max(
            axis=(0, 1)
        )
        if missed.max() > allowed:
            return False
        values[rows], errors[rows] = np.tensordot(lagrange, known, 1), missed
        return True

    waiting = [np.arange(len(times))]
    while waiting:
        rows = waiting.pop()
        if len(rows) < 2 * _COUNTS[0]:
            values[rows] = [compute(row) for row in rows.tolist()]
        elif not any(interpolate(rows, count) for count in _COUNTS if 2 * count <= len(rows)):
            waiting += np.array_split(rows, 2)
    return values, errors
