"""A costly function of time at many instants, from its values at a few.

Where instants crowd into a panel, the function is computed at Chebyshev nodes instead. The last coefficients of
the polynomial through them say what it misses, and a panel that misses too much is cut up and tried again.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from wakeproof.numeric.quadrature import Array

_NODES = 65
_SHARES = (chebpts2(_NODES) + 1) / 2
_ANALYSIS = np.linalg.inv(chebvander(chebpts2(_NODES), _NODES - 1))
_TAIL = 6  # coefficients
_TRIES = 3


def interpolated(
    compute: Callable[[Array], Array | None], times: Array, edges: Array, allowed: float
) -> Array | None:
    """Two rows, values and errors, like those that `compute` gives at rising times; None if it gives up.

    `edges` enclose the times, and are close enough together that nothing can hide between a panel's nodes.
    """
    found, waiting = np.zeros((2, len(times))), np.ones(len(times), bool)
    for tries_left in range(_TRIES, -1, -1):
        rows = np.flatnonzero(waiting)
        if not rows.size:
            break
        bounds = np.searchsorted(times[rows], edges, side="right")
        panels = [rows[a:b] for a, b in pairwise(bounds) if tries_left and b - a > 1.2 * _NODES]
        nodes = [times[own[0]] * (1 - _SHARES) + times[own[-1]] * _SHARES for own in panels]
        for own in panels:
            waiting[own] = False
        asked = np.unique(np.concatenate([times[waiting], *nodes]))
        if (answers := compute(asked)) is None:
            return None
        found[:, waiting] = answers[:, np.searchsorted(asked, times[waiting])]
        waiting[:] = False
        for own, at in zip(panels, nodes, strict=True):
            values, errors = answers[:, np.searchsorted(asked, at)]
            coefficients = _ANALYSIS @ values
            last, earlier = (
                np.abs(coefficients[end - _TAIL : end]).sum() for end in (_NODES, 3 * _NODES // 4)
            )
            # Coefficients that fall slowly, as after a kink, have many more like them to come.
            missed = last * (3 if last < earlier / 30 else 40)
            if missed <= allowed:
                basis = chebvander(2 * (times[own] - at[0]) / (at[-1] - at[0]) - 1, _NODES - 1)
                found[0, own] = basis @ coefficients
                found[1, own] = missed + np.abs(basis @ _ANALYSIS) @ errors
            else:
                waiting[own] = True
                edges = np.union1d(edges, np.linspace(at[0], at[-1], 4)[1:-1])
    return found
