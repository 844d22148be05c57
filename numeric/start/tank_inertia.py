"""What a floor and walls add to the added mass integral of `numeric.hull.inertia`.

The potential vanishes at the surface. At each horizontal wave number k the floor adds 4 sinh kz sinh kζ/k(exp(2kh) + 1)
to its Green's function. In the vertical modes sin μz, with κ² = kx² + μ², the walls' images multiply it by coth(κW/2).
Both corrections are squares of the Kochin function, and decay exponentially.
"""

import math
from functools import lru_cache

import numpy as np

from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.panels import divided
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.start.dispersion import Tank

_FADED = 26  # the exponent at which a correction is cut off
_MOST_PHASE = 4000  # of kx L
_MOST_GROWTH = 600  # of k T, for exp(k T) must not overflow
_MOST_MODES = 3000  # more are as good as a continuum
_AT_ONCE = 100


@lru_cache(maxsize=16)
def added_by_tank(ship: Ship, tank: Tank) -> tuple[float, float]:
    """Over (BT/2)², and its error."""
    rough, fine = (np.add(_floor(ship, tank, order), _walls(ship, tank, order)) for order in (10, 14))
    return float(fine[0]), float(abs(fine[0] - rough[0]) + fine[1] + 1e-10 * abs(fine[0]))


def _nodes(least: float, most: float, size: float, order: int) -> tuple[Array, Array]:
    """From 0, graded towards it, for a function that oscillates as a wave of this size."""
    edges = np.append(0, np.geomspace(least, most, math.ceil(math.log(most / least)) + 1))
    return divided(edges[:-1], edges[1:], np.ceil(np.diff(edges) * size / 10).clip(1), order)


def _floor(ship: Ship, tank: Tank, order: int) -> tuple[float, float]:
    """The correction, and a bound on what is cut off: as much as its last octave."""
    if tank.is_deep:
        return 0, 0
    faded = _FADED / 2 / (tank.depth - ship.depth)
    most = min(faded, _MOST_PHASE / ship.length, _MOST_GROWTH / ship.depth / math.sqrt(2))
    least = min(0.01 / tank.depth, most / 100)
    (kx, along), (ky, across) = (_nodes(least, most, size, order) for size in (ship.length, 0))
    total = last = 0.0
    for first in range(0, len(kx), _AT_ONCE):
        own = slice(first, first + _AT_ONCE)
        k = np.hypot(kx[own, None], ky)
        rising, falling = (ship.kochin.in_depth(sign * k * ship.depth) for sign in (-1, 1))
        damping = np.exp(-k * tank.depth)
        sources = np.einsum("rk,rko->ko", ship.kochin.in_length(kx[own] * ship.length / 2), rising - falling)
        terms = np.abs(sources * damping) ** 2 / (k * (1 + damping**2)) * np.outer(along[own], across)
        total, last = total + terms.sum(), last + terms[k > most / 2].sum()
    return 2 / math.pi * total, last * (most < faded)


def _walls(ship: Ship, tank: Tank, order: int) -> tuple[float, float]:
    """The correction, and a bound on what is cut off."""
    if not tank.has_walls:
        return 0, 0
    faded = _FADED / tank.width
    most, least = min(faded, _MOST_PHASE / ship.length), 1e-4 / max(ship.length, ship.depth, tank.width)
    kx, along = _nodes(min(least, 0.1 / tank.depth or least), most, ship.length, order)
    spacing, blurred = math.pi / tank.depth, 0.0
    if faded < _MOST_MODES * spacing:
        mu = spacing * (np.arange(math.ceil(faded / spacing)) + 0.5)
        down = np.full(len(mu), spacing)
    else:
        mu, down = _nodes(least, faded, 2 * ship.depth, order)
        blurred = (ship.depth / tank.depth) ** 2
    sines = (ship.kochin.in_depth(-1j * mu * ship.depth) - ship.kochin.in_depth(1j * mu * ship.depth)) / 2
    rows = []
    for own in np.array_split(kx, len(kx) // _AT_ONCE + 1):
        kappa = np.hypot(own[:, None], mu)
        echo = np.exp(-kappa * tank.width) / -np.expm1(-kappa * tank.width)
        rows.append(
            (np.abs(ship.kochin.in_length(own * ship.length / 2).T @ sines) ** 2 * echo / kappa) @ down
        )
    terms = 8 / math.pi * np.concatenate(rows) * along
    return terms.sum(), terms[kx > most / 2].sum() * (most < faded) + blurred * terms.sum()
