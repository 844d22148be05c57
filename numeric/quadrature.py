"""Quadrature rules, and functions on arrays that the solvers share."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Answer = tuple[Array, Array]  # values, and their errors
BELOW_ROUNDING = -42  # the logarithm of a share that double precision cannot see
EPSILON = float(np.finfo(float).eps)
_FEW = 4096  # values: for fewer, the many steps of `polar` cost more than they save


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


@lru_cache(maxsize=256)
def log_trapezoid(step: float, count: int, order: int) -> tuple[Array, Array]:
    """The trapezoid rule in log s from 0 to ∞: nodes, and a row of weights for the step and for twice the step.

    `count` nodes from s = 1 on are kept. The endless sum before them is taken by its own Gauss rule of `order`
    nodes, for a function that is analytic in s there; so is the sum after them, for s⁻³ times one analytic in 1/s.
    """
    middle = np.exp(step * np.arange(count))
    both = np.array([middle, 2 * middle * (np.arange(count) % 2 == 0)])
    (low, before), (high, after) = (
        _geometric_gauss(step, 1, order, 1),
        _geometric_gauss(step, 2, order, count),
    )
    first, last = math.exp(-step), math.exp(step * count)
    weights = np.hstack([first * before, both, last * after / high**3])
    return np.concatenate([first * low, middle, last / high]), step * weights


def _geometric_gauss(step: float, power: int, order: int, parity: int) -> tuple[Array, Array]:
    """For Σ x^power f(x) over x = exp(-k step), k ≥ 0; and on its nodes, for twice the terms with k + parity even."""
    k = np.arange(math.ceil(-BELOW_ROUNDING / step))
    x, roots = np.exp(-step * k), np.exp(-step * k * power / 2)
    basis = np.linalg.qr(roots[:, None] * np.polynomial.legendre.legvander(2 * x - 1, order - 1))[0]
    nodes, vectors = np.linalg.eigh(basis.T @ (x[:, None] * basis))
    shares = np.array([roots, 2 * roots * ((k + parity) % 2 == 0)]) @ basis @ vectors
    return nodes, shares * shares[0]


def product(real: Array, other: Array) -> Array:
    """real @ other, without making the first complex."""
    return (real @ np.ascontiguousarray(other).view(float)).view(other.dtype)


def powers(first: Array | float, x: Array, count: int) -> Array:
    """Rows: first, first x, first x², and so on."""
    rows = np.empty((count, len(x)), x.dtype)
    rows[0] = first
    for lower, higher in pairwise(rows):
        np.multiply(lower, x, higher)
    return rows


def either(chosen: Array, one: Callable[[Array], Array], other: Callable[[Array], Array], x: Array) -> Array:
    """Rows, each shaped like x: those of `one` where it is chosen, and those of `other` elsewhere."""
    flat, chosen = x.ravel(), chosen.ravel()
    (these,) = chosen.nonzero()
    if 0 < len(these) < len(flat):
        (those,) = (~chosen).nonzero()
        places = np.empty(len(flat), int)
        places[np.concatenate([these, those])] = np.arange(len(flat))
        # To gather whole columns is several times quicker than to assign through a mask.
        rows = np.concatenate([one(flat[these]), other(flat[those])], axis=1).take(places, axis=1)
    else:
        rows = (one if len(these) else other)(flat)
    return rows.reshape(len(rows), *x.shape)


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
    if exponent.size < _FEW:
        return np.exp(exponent, out=np.zeros(exponent.shape, exponent.dtype), where=alive)
    return polar(np.exp(exponent.real * alive) * alive, exponent.imag * alive)
