"""Michell's integral, ∫ |K(κ λ, β λ²)|² λ²/√(λ² - 1) dλ from 1 to ∞, for many speeds at once.

The integrand oscillates for ever and decays only as a power. So the real axis is followed just until K can be
split into the waves of the hull's joints without cancellation, which at low speed is no distance at all.
From there, with λ = (v + 1/v)/2 to remove the root, the path is a ray at π/8 in v. The cross terms exp(i a Δu)
decay anywhere above the axis, and exp(-b w) anywhere below π/4. So in log distance the integrand is analytic
in a strip of half-width π/8, and the trapezoid rule converges as exp(-π²/4h). Its two endless
tails are smooth, so a few Gauss nodes stand for each.

A table of offsets needs no splitting, so its ray starts at λ = 1. At a loose tolerance `table` is quicker.
"""

import math

import numpy as np

from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.hull.table_kochin import TableKochin
from wakeproof.numeric.michell.formulas import formula
from wakeproof.numeric.michell.table import along_axis
from wakeproof.numeric.quadrature import EPSILON, Array, gauss_panels, log_trapezoid, product

_DIRECTION = np.exp(1j * np.pi / 8)
_FIRST_STRETCH = 2.0  # of a, along the real axis
_PANEL = 10.0  # of a, in each further panel
_FINEST = 1.5  # times the integrand's shortest scale; beyond, the near end's rule would add to the error
_CLEARANCE = 4  # the rule for the far end starts this many times as far out as any pole
_MOST_END_NODES = 12  # which reach double precision
_LEVELS = 4
_SAFETY = 50
_NODES_AT_ONCE = 8192  # times the hull's size: a bound on memory, and about what fits in the cache
# The rules aim at an error of exp(-e_folds), this far below the tolerance, so that the first try usually passes.
_MARGIN = 2000


def michell_integral(kochin: Kochin, kappa: Array, beta: Array, tolerance: float) -> tuple[Array, Array]:
    """The integral and a bound on its error, for κ = νL/2 and β = νT."""
    if not isinstance(kochin, TableKochin) or kochin.is_silent:
        return _by_levels(kochin, kappa, beta, tolerance)
    values, errors = along_axis(kochin, kappa, beta, tolerance)
    if (left := np.isinf(errors)).any():
        values[left], errors[left] = _by_levels(kochin, kappa[left], beta[left], tolerance)
    norm = kochin.lost * formula("rounding")(beta)
    return values, errors + norm * (norm + 2 * np.sqrt(np.abs(values)))


def _by_levels(kochin: Kochin, kappa: Array, beta: Array, tolerance: float) -> tuple[Array, Array]:
    values, errors = np.zeros((2, len(kappa)))
    waiting = kappa.argsort()
    batch = max(1, _NODES_AT_ONCE // int(200 + 6 * kochin.split_beyond))
    for level in range(0 if kochin.is_silent else _LEVELS):
        unfinished = []
        for start in range(0, len(waiting), batch):
            rows = waiting[start : start + batch]
            speeds = kappa[rows][:, None], beta[rows][:, None]
            value, error, rounding = _integral(kochin, *speeds, tolerance, 1.5**level)
            values[rows], errors[rows] = value, (both := error + rounding)
            unfinished.append(rows[(both > tolerance * value) & (error > rounding)])
        waiting = np.concatenate(unfinished)
        if not waiting.size:
            break
    return values, errors


def _integral(kochin: Kochin, kappa: Array, beta: Array, tolerance: float, effort: float) -> Array:
    """Rows: the value, the error of the rules, and that of rounding."""
    e_folds = effort * math.log(_MARGIN / tolerance)
    if isinstance(kochin, TableKochin):
        # Its integrand has a large part that is imaginary on the axis, and that has no phase to be rounded.
        e_folds += math.ceil(math.log(10 + kappa.max() + 1 / beta.min()))
        total = _along_ray(kochin, kappa, beta, 1.0, e_folds)
        total[2] = EPSILON * (30 * total[2] + 20 * kappa[:, 0] * np.abs(total[0]))
        return total
    if kochin.split_beyond <= kappa.min():
        total = _along_ray(kochin, kappa, beta, 1.0, e_folds)
    else:
        turn = np.maximum(1, kochin.split_beyond / kappa)
        total, fast = _along_ray(kochin, kappa, beta, turn, e_folds), turn[:, 0] > 1
        total[:, fast] += _near_axis(kochin, kappa[fast], beta[fast], turn[fast], e_folds)
    # A phase of size κ is known only as well as κ itself.
    total[2] *= EPSILON * (120 + 4 * kappa[:, 0])
    return total


def _near_axis(kochin: Kochin, kappa: Array, beta: Array, turn: Array, e_folds: float) -> Array:
    """From 1 to `first` in t, where λ = cosh t, then in panels to `turn`; by two Gauss rules, for the error."""
    first = np.minimum(turn, 1 + _FIRST_STRETCH / kappa)
    reach = np.arccosh(first)
    count = int(e_folds * (0.4 + 0.17 * reach.max())) + 2
    panels = math.ceil(((turn - first) * kappa).max() / _PANEL)
    secants, weights = [], []
    for share in (1.25, 1):
        nodes, weight = gauss_panels(int(share * count))
        secants.append(np.cosh(reach * nodes))
        weights.append(reach * weight * formula("kernel_in_t")(secants[-1]))
        if panels:
            nodes, weight = gauss_panels(int(share * (0.7 * e_folds + 4)), panels)
            secants.append(first + (turn - first) * nodes)
            weights.append((turn - first) * weight * formula("kernel")(secants[-1]))
    secant, weight = np.concatenate(secants, axis=1), np.concatenate(weights, axis=1)
    a, b = kappa * secant, beta * secant**2
    depth = kochin.in_depth(b)
    height = np.abs((kochin.in_length(a) * depth).sum(axis=0))
    fine = sum(part.shape[1] for part in secants[: len(secants) // 2])
    terms = height * height * weight
    value, rough = terms[:, :fine].sum(axis=1), terms[:, fine:].sum(axis=1)
    # Where K is summed piece by piece, its rounding error is a share of the hull's size, not of its own.
    floor = (a < kochin.split_beyond) * kochin.along.size * a * np.abs(depth).sum(axis=0)
    return np.array(
        [value, 2 * np.abs(value - rough), value + (height * floor * weight)[:, :fine].sum(axis=1)]
    )


def _along_ray(kochin: Kochin, kappa: Array, beta: Array, turn: Array | float, e_folds: float) -> Array:
    """Below the finest scale the integrand is nearly a polynomial, and above the coarsest one in 1/distance."""
    step = np.pi**2 / (4 * e_folds)
    rise = (turn * turn - 1) ** 0.5
    start = turn + rise
    # At distance s, λ has moved by about (rise s + s²/2)/start, and the exponents by these multiples of that.
    rates = 2 * kappa + (0 if kochin.bottomless else np.minimum(2 * turn * beta, 1e4 * kappa))
    finest = _FINEST * start / (1 + rates * rise + np.sqrt(rates))
    # Far out λ is s/2. Every exponential must have died, and every pole must be well behind.
    coarsest = np.maximum(_CLEARANCE * start, 2 * e_folds / (_DIRECTION.imag * kochin.shortest) / kappa)
    if not kochin.bottomless:
        deepest = e_folds / ((_DIRECTION**2).real * kochin.thinnest) + _CLEARANCE**2 * kochin.depth_rate
        coarsest = np.maximum(coarsest, np.sqrt(4 * deepest / beta))
    count = math.ceil(math.log((coarsest / finest).max()) / step)
    nodes, weights = log_trapezoid(step, count, min(_MOST_END_NODES, math.ceil(e_folds / 4) + 1))
    v = (finest * _DIRECTION) * (nodes + 0j)
    v += start
    inverse = np.reciprocal(v)
    secant = 0.5 * (v + inverse)
    kernel = formula("kernel_in_t")(secant) * inverse
    # NumPy would convert real factors anew for each row.
    whole, squares = kochin.squared_above((kappa + 0j) * secant, (beta + 0j) * (secant * secant))
    value, rough = product(weights, (whole * kernel).T) * finest.T
    mass = np.abs(squares * kernel) @ weights[0] * finest[:, 0] + np.abs(value) + 1e-300
    error = _SAFETY * mass * (math.exp(-e_folds) + (np.abs(value - rough) / mass) ** 2)
    return np.array([(value * _DIRECTION).real, error, mass])
