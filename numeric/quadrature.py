"""Quadrature rules, and functions on arrays that the solvers share."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Answer = tuple[Array, Array]  # values, and their errors
BELOW_ROUNDING = -42  # the logarithm of a share that double precision cannot see
EPSILON = float(np.finfo(float).eps)


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights on [-1, 1]."""
    return np.polynomial.legendre.leggauss(count)


@cache
def gauss_panels(count: int, panels: int = 1) -> tuple[Array, Array]:
    """Equal panels of a Gauss rule on [0, 1]."""
    nodes, weights = gauss(count)
    starts = np.arange(panels)[:, None]
    return ((starts + (nodes + 1) / 2) / panels).ravel(), np.tile(weights / (2 * panels), panels)


@cache
def tanh_sinh(step: float) -> tuple[Array, Array]:
    """Nodes and weights on (0, 1), crowded into both ends as far as double precision can tell them apart."""
    u = np.arange(-round(3.1 / step), round(3.1 / step) + 1) * step
    nodes = 1 / (1 + np.exp(-np.pi * np.sinh(u)))
    return nodes, step * np.pi * np.cosh(u) * nodes * nodes[::-1]


def polar(modulus: Array | float, angle: Array) -> Array:
    """modulus * exp(i angle). One tangent gives the sine and the cosine, in a third of the time of a complex exp."""
    tangent = np.tan(0.5 * angle)
    square = tangent * tangent
    scale = modulus / (1 + square)
    turned = np.empty(angle.shape, np.result_type(angle, np.complex64))
    np.multiply(1 - square, scale, out=turned.real)
    np.multiply(2 * tangent, scale, out=turned.imag)
    return turned


def decay(exponent: Array, floor: float = -700) -> Array:
    """exp, with zero where the real part is below the floor: a huge angle or a denormal number is slow."""
    if exponent.dtype.kind != "c":
        return np.exp(exponent)
    alive = exponent.real > floor
    return polar(np.exp(exponent.real * alive) * alive, exponent.imag * alive)
