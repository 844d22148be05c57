"""Any formula as a piecewise polynomial surface, with a measure of how far the two differ."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.polynomial.legendre import Legendre, legvander
from sympy import QQ

from wakeproof.derivations.theory.hulls import HullFormula, Surface
from wakeproof.derivations.theory.profiles import Piece, Profile
from wakeproof.numeric.hull.geometry import on_grid
from wakeproof.numeric.quadrature import Array, gauss_panels

_ORDER = 12
_MOST_PIECES = (32, 24)
_MOST_PRODUCTS = 20
# A short piece in u makes a long oscillating stretch in Michell's integral; a thin layer costs nothing.
_NARROWEST = (2.0**-7, 2.0**-24)
_INSET = 1e-13  # of a piece: on its very edge a formula may be 0/0, or take its neighbour's branch
_GOAL = 3e-15


class Misfit(NamedTuple):
    """Of the difference δ(u, w): ∫|δ| du, √∫δ² du and |δ| at the stern, each as its largest mean from w = 0 down."""

    mean: float = 0
    rms: float = 0
    stern: float = 0


@dataclass(frozen=True)
class Fit:
    surface: Surface
    misfit: Misfit


def fit_surface(formula: HullFormula, coarseness: int = 0) -> Fit:
    """Each step of `coarseness` allows only pieces twice as long, and half as many of them and of the products."""
    breadth = on_grid(formula.expr)
    joints = [[*[a for a, _ in intervals], sp.S.One] for intervals in (formula.stations, formula.layers)]
    # Lobatto's nodes include the ends, so the fit is continuous, and closes where the hull does.
    nodes = np.concatenate([[2 * _INSET - 1], Legendre.basis(_ORDER - 1).deriv().roots(), [1 - 2 * _INSET]])
    analysis = np.linalg.inv(legvander(nodes, _ORDER - 1))
    while True:
        values = breadth(*[_spread(own, (nodes + 1) / 2) for own in joints])
        blocks = values.reshape(len(joints[0]) - 1, _ORDER, len(joints[1]) - 1, _ORDER)
        coefficients = np.einsum("ma,iajb,nb->imjn", analysis, blocks, analysis, optimize=True)
        floor = _GOAL * np.abs(values).max()
        tails = (
            np.abs(coefficients[:, -2:]).max(axis=(1, 2, 3)),
            np.abs(coefficients[..., -2:]).max(axis=(0, 1, 3)),
        )
        finer = [_refined(joints[axis], tails[axis], 3 * floor, axis, coarseness) for axis in (0, 1)]
        if finer == joints:
            break
        joints = finer
    left, strengths, right = np.linalg.svd(coefficients.reshape(values.shape), full_matrices=False)
    rank = min(_MOST_PRODUCTS >> coarseness, max(1, int((strengths > 2 * floor).sum())))
    along, down = (left * strengths)[:, :rank].T, right[:rank]
    products = tuple(
        (_profile(x, joints[0]), _profile(z, joints[1])) for x, z in zip(along, down, strict=True)
    )
    return Fit(Surface(products), _misfit(formula, joints, along, down))


def _spread(joints: list[sp.Expr], shares: Array) -> Array:
    edges = np.array(joints, dtype=float)
    return (edges[:-1, None] + np.diff(edges)[:, None] * shares).ravel()


def _refined(joints: list[sp.Expr], tails: Array, floor: float, axis: int, coarseness: int) -> list[sp.Expr]:
    """Halve the pieces that fit worst, while there is room."""
    widths = np.diff(np.array(joints, dtype=float))
    errors = np.where(
        (tails > floor) & (widths > 1.5 * 2**coarseness * _NARROWEST[axis]), tails * np.sqrt(widths), 0
    )
    room = max(0, (_MOST_PIECES[axis] >> coarseness) - len(widths))
    chosen = {i for i in np.argsort(-errors)[:room] if errors[i] > errors.max() / 10}
    halves = [[a, (a + b) / 2] if i in chosen else [a] for i, (a, b) in enumerate(pairwise(joints))]
    return [joint for pair in halves for joint in pair] + joints[-1:]


@cache
def _legendre_powers() -> list[list[object]]:
    rows = [sp.legendre_poly(n, polys=True).all_coeffs()[::-1] for n in range(_ORDER)]
    return [[QQ(c.p, c.q) for c in row] + [QQ(0)] * (_ORDER - len(row)) for row in rows]


def _profile(coefficients: Array, joints: list[sp.Expr]) -> Profile:
    """Legendre coefficients as exact powers of s."""
    exact = np.array([QQ(*c.as_integer_ratio()) for c in coefficients.tolist()], dtype=object).reshape(
        -1, _ORDER
    )
    powers = exact @ np.array(_legendre_powers(), dtype=object)
    return tuple(
        Piece(a, b, {sp.S.Zero: tuple(map(QQ.to_sympy, row))})
        for (a, b), row in zip(pairwise(joints), powers, strict=True)
    )


def _misfit(formula: HullFormula, joints: list[list[sp.Expr]], along: Array, down: Array) -> Misfit:
    """Measured away from the nodes of the fit, and doubled."""
    shares, weights = gauss_panels(7, max(6, 200 // max(map(len, joints))))
    shares, weights = np.concatenate([[_INSET], shares, [1 - _INSET]]), np.concatenate([[0], weights, [0]])
    basis = legvander(2 * shares - 1, _ORDER - 1).T
    x, z = ((part.reshape(len(part), -1, _ORDER) @ basis).reshape(len(part), -1) for part in (along, down))
    values = on_grid(formula.expr)(*[_spread(own, shares) for own in joints])
    gap = np.nan_to_num(np.abs(x.T @ z - values)) + _GOAL / 10 * np.nan_to_num(values)
    lengths, depths = (np.outer(np.diff(np.array(own, dtype=float)), weights).ravel() for own in joints)

    def running_mean(by_depth: Array) -> float:
        return 2 * float((np.cumsum(by_depth * depths)[1:] / np.cumsum(depths)[1:]).max())

    return Misfit(running_mean(lengths @ gap), running_mean(np.sqrt(lengths @ gap**2)), running_mean(gap[0]))
