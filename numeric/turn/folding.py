"""A hull folded about midships: the parts of its slope ∂h/∂u that are even and odd in u, for 0 ≤ u ≤ 1."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.numeric.hull.inertia import as_function
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.hull.transforms import evaluate
from wakeproof.numeric.quadrature import Array, gauss_panels

_PANEL = 200  # radians
_SYMMETRIC = 1e-11


class Folded:
    def __init__(self, surface: Surface, kochin: Kochin) -> None:
        self.surface, self.kochin = surface, kochin
        self.joints = np.unique(np.abs([0, *kochin.places]).round(14))
        pieces = kochin.along.pieces
        self.degree = max(piece.degree for piece in pieces)
        self.rate = max(piece.rate / piece.half for piece in pieces)
        self._tables = [self._fold(lower, upper) for lower, upper in pairwise(self.joints.tolist())]
        # What rounding is a share of, for each product.
        self.sizes = np.max(
            [
                sum(np.abs(table).sum(axis=(0, 1)) * math.exp(abs(rate.real)) for rate, table in own.items())
                for own in self._tables
            ],
            axis=0,
        )

    def _fold(self, lower: float, upper: float) -> dict[complex, Array]:
        """For each rate, polynomials in s from -1 to 1 over the piece: by power, even or odd, and product."""
        middle, half = (lower + upper) / 2, (upper - lower) / 2
        shape = (max(self.degree + (self.rate > 0), 1), 2, len(self.surface.products))
        tables: dict[complex, Array] = defaultdict(lambda: np.zeros(shape, complex))
        for side in (1, -1):
            index = int(np.searchsorted(self.kochin.places[1:-1], side * middle))
            for row, (along, _) in enumerate(self.surface.products):
                piece, width = along[index], float(along[index].half)
                shift, stretch = (side * middle - float(piece.centre)) / width, side * half / width
                for rate, terms in piece.in_numbers(complex):
                    own = Polynomial(terms)
                    slope = ((rate * own + own.deriv())(Polynomial([shift, stretch])).coef)[: shape[0]]
                    slope = slope * np.exp(rate * shift) / width
                    tables[rate * stretch][: len(slope), :, row] += np.outer(slope, [1, side])
        tables[0] += 0
        return {rate: table if table.imag.any() else table.real for rate, table in tables.items()}

    def on_piece(self, index: int, u: Array) -> Array:
        """Twice the even and the odd part, for each product. `u` may leave the piece, and the real axis."""
        lower, upper = self.joints[index : index + 2]
        s, tables = (u - lower) * (2 / (upper - lower)) - 1, self._tables[index]
        waves = (evaluate(table, s) * np.exp(rate * s) for rate, table in tables.items() if rate)
        return sum(waves, evaluate(tables[0], s))

    def at(self, u: Array) -> Array:
        """The same at rising u."""
        groups = np.split(u, np.searchsorted(u, self.joints[1:-1]))
        return np.concatenate([self.on_piece(i, own) for i, own in enumerate(groups) if own.size], axis=-1)

    @property
    def breaks(self) -> Array:
        """Where a panel of `on_panels` must end."""
        return self.joints

    def on_panels(self, nodes: Array) -> Array:
        """What stands for the slope in integrals by Gauss's rule, given its rising nodes, a row to a panel."""
        return self.at(nodes.ravel())

    def factors(self) -> tuple[Callable[[Array], Array], Array, Callable[[Array], Array]]:
        """Twice the even part of each product's slope; the joints in depth; and each product's profile there."""
        layers, profiles = as_function([down for _, down in self.surface.products], slope=False)
        return lambda u: self.at(u)[0], layers, profiles

    def rule(self, frequency: float, chirp: float = 0) -> tuple[Array, Array]:
        """Nodes and weights that integrate the slope times a wave of local frequency `frequency + chirp u`."""
        nodes, weights = [], []
        for lower, upper in pairwise(self.joints.tolist()):
            panels = math.ceil((frequency + chirp * upper + self.rate) * (upper - lower) / _PANEL)
            width = (upper - lower) / panels
            for index in range(panels):
                start = lower + index * width
                half = (frequency + chirp * (start + width) + self.rate) * width / 2
                # Gauss's error is then that of a Chebyshev series, J₂ₙ(half), which is under 1e-14.
                count = half / 2 + 5 * half ** (1 / 3) + self.degree / 2 + 3
                shares, parts = gauss_panels(4 * math.ceil(count / 4))
                nodes.append(start + width * shares)
                weights.append(width * parts)
        return np.concatenate(nodes), np.concatenate(weights)

    @cached_property
    def lopsidedness(self) -> float:
        """The size of the even part of the slope, as a share of the whole."""
        depths = self.kochin.in_depth(np.geomspace(0.1, 1e4, 24))
        even, odd = np.abs(depths.T @ self.at(self.rule(1)[0])).max(axis=-1)
        return float((even / (even + odd + 1e-300)).max())

    @property
    def is_symmetric(self) -> bool:
        return self.lopsidedness < _SYMMETRIC
