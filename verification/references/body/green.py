"""The Green function of a source that is switched on under a free surface, and its derivatives in space.

From a source at (ξ, η, ζ) to a point (x, y, z), let R and φ be the level distance and its bearing, and h = -z - ζ.
With ω = √(gκ), the integrals over the waves' angle leave

    the image       ∫ κⁿ exp(-κh) Jₘ(κR) dκ = (n - m)! Pₙᵐ(h/r)/rⁿ⁺¹, where r² = R² + h²;
    the memory      ∫ ω sin(ωs) κⁿ exp(-κh) Jₘ(κR) dκ, at the time s after the source acted.

Times (-exp(iφ))ᵐ these are (∂x + i∂y)ᵐ ∂zⁿ⁻ᵐ of the case n = m = 0, and Laplace's equation gives every other
derivative. The memory is an entire function of R/h and s√(g/h), and is kept as Chebyshev series on tiles of that plane.
"""

import math
from functools import lru_cache

import numpy as np
from flint import arb, fmpq
from numpy.polynomial.chebyshev import chebvander
from numpy.polynomial.legendre import Legendre
from scipy.special import gamma, j0, j1, jv

from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.verification.references.quadrature import gauss_rule

Derivatives = dict[tuple[int, ...], Array]  # by the axes, in rising order: (0, 2) is ∂x ∂z

_ORDERS = [(n, m) for n in range(4) for m in range(n + 1)]
_IN_TIME = 6  # so many of those, up to the second derivatives, are also needed as rates of change
_TILE = (0.5, 2.0)  # in R/h and s√(g/h); on such a tile the series below reach rounding
_COUNT = 22
# Chebyshev's polynomials at his nodes. They are taken from Arb, since a recurrence would lose a digit.
_COSINES = np.array(
    [
        [float(arb.cos_pi_fmpq(fmpq(k * (2 * j + 1), 2 * _COUNT))) for j in range(_COUNT)]
        for k in range(_COUNT)
    ]
)
_NODES, _ANALYSIS = _COSINES[1], np.vstack([_COSINES[0], 2 * _COSINES[1:]]) / _COUNT
_SHORTEST = 7.25  # √(κh), beyond which nothing counts
_ROUNDING = 16 * EPSILON  # of the largest term of a derivative of the image


def rule(order: int) -> Array:
    """Gauss's nodes and weights on [0, 1], right to the last bit, as NumPy's weights are not."""
    return np.array(sorted(gauss_rule(order, 80), key=lambda pair: float(pair[0])), dtype=float).T


@lru_cache(maxsize=16)
def _bessels(strip: int, panels: int) -> tuple[Array, Array]:
    """Nodes in w = √(κh); and all that multiplies the sine there, as series in R/h."""
    shares, weights = rule(32)
    w = ((np.arange(panels)[:, None] + shares) * (_SHORTEST / panels)).ravel()
    x = np.outer((strip + (1 + _NODES) / 2) * _TILE[0], w * w)
    orders = [j0(x), j1(x)]
    for m in (2, 3):
        orders.append(2 * (m - 1) / x * orders[-1] - orders[-2])
        orders[m][x < 4] = jv(m, x[x < 4])  # where the recurrence cancels
    measure = 2 * w * w * np.exp(-w * w) * np.tile(weights, panels) * (_SHORTEST / panels)
    series = [_ANALYSIS @ values for values in orders]
    return w, np.array([series[m] * (measure * w ** (2 * n)) for n, m in _ORDERS])


@lru_cache(maxsize=2048)
def _tile(strip: int, age: int) -> Array:
    """The coefficients, by function, degree in R/h and degree in s√(g/h)."""
    radians = _SHORTEST * (2 * _SHORTEST * (strip + 1) * _TILE[0] + (age + 1) * _TILE[1])
    w, series = _bessels(strip, 4 * math.ceil(radians / 240))
    phases = np.outer(w, (age + (1 + _NODES) / 2) * _TILE[1])
    sines, rates = np.sin(phases) @ _ANALYSIS.T, w[:, None] * np.cos(phases) @ _ANALYSIS.T
    return np.vstack([(series @ sines), (series[:_IN_TIME] @ rates)]).reshape(-1, _COUNT)


def _scaled_memory(distance: Array, age: Array) -> Array:
    """For h = g = 1: each of `_ORDERS`, and then their rates of change."""
    (strips, across), (ages, along) = np.divmod(distance / _TILE[0], 1), np.divmod(age / _TILE[1], 1)
    keys = strips * (ages.max() + 1) + ages
    order, found = np.argsort(keys, kind="stable"), np.empty((len(_ORDERS) + _IN_TIME, len(keys)))
    first, second = (chebvander(2 * share[order] - 1, _COUNT - 1).T for share in (across, along))
    starts = np.union1d(np.flatnonzero(np.diff(keys[order])) + 1, np.arange(0, len(keys), 256))
    for start, end in zip(starts, [*starts[1:], len(keys)], strict=True):
        series = _tile(int(strips[order[start]]), int(ages[order[start]])) @ second[:, start:end]
        values = np.einsum("fdp,dp->fp", series.reshape(len(found), _COUNT, -1), first[:, start:end])
        found[:, order[start:end]] = values
    return found


def _cartesian(radial: list[Array], offset: Array) -> Derivatives:
    """From the integrals, in the order of `_ORDERS`."""
    distance = np.hypot(offset[0], offset[1])
    bearing = -(offset[0] + 1j * offset[1]) / (distance + (distance == 0))
    powers = [1, bearing, bearing * bearing, bearing * bearing * bearing]
    found: Derivatives = {}
    for n in range(1 + _ORDERS[len(radial) - 1][0]):
        d = [radial[_ORDERS.index((n, m))] * powers[m] for m in range(n + 1)]
        level: Derivatives = {(): d[0]}
        if n >= 1:
            level |= {(0,): d[1].real, (1,): d[1].imag}
        if n >= 2:
            level |= {(0, 0): (d[2].real - d[0]) / 2, (0, 1): d[2].imag / 2, (1, 1): -(d[2].real + d[0]) / 2}
        if n >= 3:
            level |= {(0, 0, 0): (d[3] - 3 * d[1]).real / 4, (0, 0, 1): (d[3] - d[1]).imag / 4}
            level |= {(0, 1, 1): -(d[3] + d[1]).real / 4, (1, 1, 1): -(d[3] + 3 * d[1]).imag / 4}
        found |= {(*axes, *[2] * (n - len(axes))): value for axes, value in level.items()}
    return found


def image(offset: Array) -> tuple[Derivatives, list[Array]]:
    """Of 1/r, up to the third; and a bound on the rounding of each order. The offset is (x - ξ, y - η, z + ζ)."""
    distance = np.hypot(offset[0], offset[1])
    r = np.hypot(distance, offset[2])
    radial = [
        math.factorial(n - m)
        * (distance / r) ** m
        * Legendre.basis(n).deriv(m)(-offset[2] / r)
        / r ** (n + 1)
        for n, m in _ORDERS
    ]
    return _cartesian(radial, offset), [_ROUNDING * math.factorial(n) / r ** (n + 1) for n in range(4)]


def memory(offset: Array, age: Array, g: float) -> tuple[Derivatives, Derivatives, list[Array], list[Array]]:
    """Its derivatives up to the third, those of its rate of change up to the second, and the rounding of each."""
    inverse = -1 / offset[2]
    frequency = np.sqrt(g * inverse)
    distance, age = np.hypot(offset[0], offset[1]) * inverse, age * frequency
    scaled = _scaled_memory(distance.ravel(), age.ravel())
    # As a share of the integrand's modulus. This is at least four times what series in Arb have shown.
    rounding = EPSILON * (2.5 + (13 + np.minimum(age, 200)) / (1 + distance / 2))
    units = [frequency * inverse ** (n + 1) for n in range(4)]
    radial = [
        values.reshape(inverse.shape) * units[n]
        for values, (n, _) in zip(scaled, _ORDERS + _ORDERS[:_IN_TIME], strict=True)
    ]
    return (
        _cartesian(radial[: len(_ORDERS)], offset),
        _cartesian([values * frequency for values in radial[len(_ORDERS) :]], offset),
        [rounding * gamma(n + 1.5) * units[n] for n in range(4)],
        [rounding * gamma(n + 2) * units[n] * frequency for n in range(3)],
    )
