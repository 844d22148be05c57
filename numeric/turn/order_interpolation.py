"""A costly smooth function at every integer of a long range, by Chebyshev interpolation on blocks."""

import math
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from wakeproof.numeric.quadrature import Array

_NODES = 64
_POINTS = chebpts1(_NODES)
_ANALYSIS = np.linalg.inv(chebvander(_POINTS, _NODES - 1))
_LONGEST = 2**14
_ROUNDING = 1e-14

Block = tuple[Array, Array, Array]


@cache
def _synthesis(length: int) -> Array:
    return np.ascontiguousarray(chebvander(np.linspace(-1, 1, length), _NODES - 1).T)


def block_length(first: int, frequency: Callable[[float], float], room: float, accuracy: float) -> int:
    """How many integers from `first` one interpolation can serve. `frequency` bounds the radians per unit."""
    # A wave of this many radians has Chebyshev coefficients that fall to the accuracy before the last few.
    radians = 2 * (_NODES - 8 - 1.55 * math.log10(1 / accuracy) ** 1.08)
    length = min(max(room, 0), radians / frequency(first), _LONGEST)
    length = min(length, radians / frequency(first + length))
    if length < 1.25 * _NODES:
        return _NODES
    # Few distinct lengths, so that their matrices can be kept.
    grain = 2 ** (int(math.log2(length)) - (2 if length < 2048 else 0))
    return int(length // grain * grain)


def on_block(compute: Callable[[Array], Array], first: int, last: int, length: int) -> Block:
    """The integers of one block, up to `last`; the real rows that `compute` gives there; and what each may miss."""
    n = np.arange(first, min(first + length, last + 1), dtype=float)
    if len(n) <= _NODES:
        values = compute(n)
        return n, values, np.zeros(len(values))
    coefficients = compute(first + (length - 1) * (_POINTS + 1) / 2) @ _ANALYSIS.T
    sizes = np.abs(coefficients)
    missed = 2 * sizes[:, -2:].sum(axis=1) + _ROUNDING * sizes.max(axis=1)
    return n, coefficients @ _synthesis(length)[:, : len(n)], missed


def on_integers(
    compute: Callable[[Array], Array],
    first: int,
    last: int,
    frequency: Callable[[float], float],
    room: Callable[[float], float],
    accuracy: float,
) -> Iterator[Block]:
    """Every block from `first` to `last`. One that starts at n may be `room(n)` long."""
    while first <= last:
        length = block_length(first, frequency, room(first), accuracy)
        yield on_block(compute, first, last, length)
        first += length
