"""A costly smooth function at every integer of a long range, by Chebyshev interpolation on blocks."""

import math
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from wakeproof.numeric.rules import Array

_NODES = 64
_POINTS = chebpts1(_NODES)
_ANALYSIS = np.linalg.inv(chebvander(_POINTS, _NODES - 1))
_LONGEST = 2**14
_ROUNDING = 1e-14


@cache
def _synthesis(length: int) -> Array:
    return np.ascontiguousarray(chebvander(np.linspace(-1, 1, length), _NODES - 1).T)


def on_integers(
    compute: Callable[[Array], Array],
    first: int,
    last: int,
    frequency: Callable[[float], float],
    room: Callable[[float], float],
    accuracy: float,
) -> Iterator[tuple[Array, Array, Array]]:
    """For each block: its integers, the real rows that `compute` gives there, and what each row may miss.

    `frequency` bounds the radians per unit, and does not fall. A block from n may be `room(n)` long.
    """
    # A wave of this many radians has Chebyshev coefficients that fall to the accuracy before the last few.
    radians = 2 * (_NODES - 8 - 1.55 * math.log10(1 / accuracy) ** 1.08)
    while first <= last:
        length = min(room(first), radians / frequency(first), _LONGEST)
        length = min(length, radians / frequency(first + max(length, 0)))
        if min(length, last + 1 - first) < 1.25 * _NODES:
            n = np.arange(first, min(first + _NODES, last + 1), dtype=float)
            values = compute(n)
            yield n, values, np.zeros(len(values))
        else:
            # Few distinct lengths, so that their matrices can be kept.
            grain = 2 ** (int(math.log2(length)) - (2 if length < 2048 else 0))
            length = int(length // grain * grain)
            coefficients = compute(first + (length - 1) * (_POINTS + 1) / 2) @ _ANALYSIS.T
            n = np.arange(first, min(first + length, last + 1), dtype=float)
            sizes = np.abs(coefficients)
            missed = 2 * sizes[:, -2:].sum(axis=1) + _ROUNDING * sizes.max(axis=1)
            yield n, coefficients @ _synthesis(length)[:, : len(n)], missed
        first += len(n)
