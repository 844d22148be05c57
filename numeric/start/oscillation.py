"""The coefficients of the start-up oscillation as numbers, for any hull and any motion."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np
import sympy as sp

from wakeproof.derivations.theory.start import (
    Orders,
    derivative_orders,
    oscillation_terms,
    s,
    start_integrand,
)
from wakeproof.numeric.hull.geometry import Geometry
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.numeric.quadrature import Array, gauss_panels, tanh_sinh
from wakeproof.numeric.start.motion import Motion


def oscillation_numbers(
    geometry: Geometry | TableSurface, kappa: float, beta: float | None, motion: Motion, g: float, terms: int
) -> Array:
    """A row (sine, cosine) for each power of 1/T, over (ρgν/π)(BT/2)². `beta` is None at infinite draught."""
    if isinstance(geometry, TableSurface):
        assert beta is not None
        kochin = table_derivatives(geometry, kappa, beta, 2 * terms - 1)
    else:
        kochin = _kochin_derivatives(geometry, kappa, beta, 2 * terms - 1)
    start = None if motion.varying is None else _start_derivatives(motion, g, terms).__getitem__
    return np.array(oscillation_terms(terms, cache(partial(squared_derivative, kochin)), start), dtype=float)


def squared_derivative(kochin: Array, orders: Orders) -> float:
    """Of |K|², from those of K, by Leibniz's rule."""
    i, j = orders
    binomials = np.outer([math.comb(i, m) for m in range(i + 1)], [math.comb(j, n) for n in range(j + 1)])
    return float((binomials * kochin[: i + 1, : j + 1] * kochin[i::-1, j::-1].conj()).sum().real)


def table_derivatives(surface: TableSurface, kappa: float, beta: float, count: int) -> Array:
    """Of K in kx/ν and k/ν at (1/4, 1/4)."""
    orders = np.arange(count)
    return surface.moments(kappa / 4, beta / 4, count) * np.outer((1j * kappa) ** orders, (-beta) ** orders)


def _kochin_derivatives(geometry: Geometry, kappa: float, beta: float | None, count: int) -> Array:
    """Of K in kx/ν and k/ν at (1/4, 1/4), by quadrature of the definition."""
    shares, weights = tanh_sinh(1 / 2 ** math.ceil(math.log2(32 + kappa)))
    powers, total = np.arange(count)[:, None], np.zeros((count, count), complex)
    for cell in geometry.cells:
        along, down = cell.places(shares, shares)
        in_length = (1j * kappa * along) ** powers * np.exp(0.25j * kappa * along) * weights * cell.extent[0]
        if beta is None:
            in_depth = np.array([[(-4.0) ** n * 4 * math.factorial(n)] for n in range(count)]) * weights
        else:
            in_depth = (-beta * down) ** powers * np.exp(-beta * down / 4) * weights * cell.extent[1]
        total += in_length @ np.nan_to_num(cell.slopes[0](along, down), posinf=0, neginf=0) @ in_depth.T
    return total


@cache
def _integrand(orders: Orders) -> Callable[..., Array]:
    law, behind, duration = sp.symbols("law behind duration", real=True)
    amplitude, phase = start_integrand(law, behind, duration, orders)
    return sp.lambdify((s, law, behind, duration), amplitude * sp.exp(sp.I * phase))


def _start_derivatives(motion: Motion, g: float, terms: int) -> dict[Orders, tuple[float, float]]:
    assert motion.varying is not None
    duration = g * motion.settles / motion.final
    edges = np.union1d(motion.varying.x / motion.settles, np.linspace(0, 1, math.ceil(duration / 8) + 2))
    nodes, parts = gauss_panels(12 + 2 * terms)
    shares, weights = (
        (edges[:-1, None] + np.diff(edges)[:, None] * nodes).ravel(),
        np.outer(np.diff(edges), parts).ravel(),
    )
    times = shares * motion.settles
    behind = (motion.distance(np.array([motion.settles])) - motion.distance(times)) / (
        motion.final * motion.settles
    )
    law = motion.speed(times) / motion.final
    values = {
        orders: weights @ _integrand(orders)(shares, law, behind, duration)
        for orders in derivative_orders(terms)
    }
    return {orders: (float(value.real), float(value.imag)) for orders, value in values.items()}
