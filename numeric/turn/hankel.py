"""Bessel functions of any real order n by Debye's expansions, away from the turning point z = n.

With σ = √(n² - z²), the k-th term is about Γ(k) (3ε/2)^k, where ε is the larger of |z²/σ³| and |1/σ|.
"""

import math
from functools import cache
from typing import Any

import numpy as np
from scipy import special

from wakeproof.derivations.theory.profiles import horner
from wakeproof.derivations.theory.turn import debye_polynomial
from wakeproof.numeric.quadrature import Array

_MOST_TERMS = 12


@cache
def _coefficients(order: int) -> list[float]:
    """uₖ(p)/pᵏ, in powers of p²."""
    return [float(c) for c in debye_polynomial(order).all_coeffs()[::-1][order::2]]


def largest_epsilon(accuracy: float) -> float:
    return (accuracy / math.gamma(_MOST_TERMS)) ** (1 / _MOST_TERMS) / 1.5


def _series(n: Array, inverse_square: Array, epsilon: float, accuracy: float) -> tuple[Array, Array]:
    """The even terms, and σ times the odd ones, given 1/σ²."""
    count = next(
        (k for k in range(2, _MOST_TERMS) if math.gamma(k) * (1.5 * epsilon) ** k < accuracy), _MOST_TERMS
    )
    square = n * n * inverse_square
    terms: list[Any] = [1.0, *[horner(_coefficients(k), square) for k in range(1, count)]]
    even, odd = (horner(own, inverse_square) if len(own) > 1 else own[0] for own in (terms[::2], terms[1::2]))
    return even, odd


def arctan(x: Array) -> Array:
    """For |x| < 1 where x is complex. Its parts take a fifth of the time of the library's complex function."""
    if x.dtype.kind != "c":
        return np.arctan(x)
    a, b = x.real, x.imag
    values = np.empty_like(x)
    values.real = np.arctan2(2 * a, 1 - a * a - b * b) / 2
    values.imag = np.log1p(4 * b / (a * a + (1 - b) ** 2)) / 4
    return values


def phase(n: Array, z: Array) -> Array:
    """Of the leading term of H⁽¹⁾ₙ(z), for z > n."""
    root = np.sqrt((z - n) * (z + n))
    return root - n * np.arctan(root / n) - np.pi / 4


def gain(n: Array, z: Array, rise: Array) -> tuple[Array, Array]:
    """At the argument √(z² + rise): iσ, and the phase less that at z, without cancellation."""
    square = (z - n) * (z + n)
    base, root = np.sqrt(square), np.sqrt(square + rise)
    step = rise / (root + base)
    return root, step - n * arctan(n * step / (n * n + root * base))


def outgoing(n: Array, z: Array, rise: Array, accuracy: float) -> tuple[Array, Array]:
    """H⁽¹⁾ₙ(√(z² + rise)) exp(-i phase(n, z)), as a factor and an angle. `rise` may be complex."""
    root, angle = gain(n, z, rise)
    inverse = 1 / root
    even, odd = _series(n, -inverse * inverse, float(np.max(z * z / (z * z - n * n) ** 1.5)), accuracy)
    size = np.sqrt(2 / np.pi * inverse)
    return size * even - 1j * (size * odd * inverse), angle


def product(n: Array, z: Array, accuracy: float) -> Array:
    """Jₙ(z) H⁽¹⁾ₙ(z), for z below n or well above the real axis."""
    n, z = np.broadcast_arrays(n, z.astype(complex))
    root = np.sqrt((n - z) * (n + z))
    epsilon = np.maximum(np.abs(z * z), np.abs(root * root)) / np.abs(root) ** 3
    far = epsilon < largest_epsilon(accuracy)
    values = np.empty(z.shape, complex)
    if far.any():
        inverse = 1 / root[far]
        even, odd = _series(n[far], inverse * inverse, float(epsilon[far].max()), accuracy)
        values[far] = -1j / np.pi * inverse * (even * even - (odd * inverse) ** 2)
    n, z = n[~far], z[~far]
    values[~far] = special.jve(n, z) * special.hankel1e(n, z) * np.exp(1j * z.real)
    return values
