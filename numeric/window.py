"""Smooth windows in kx. Neighbours share an edge, so together they pass everything once."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erf, erfc

from wakeproof.numeric.quadrature import Array


@dataclass(frozen=True)
class Edge:
    """Falls from 1 to 0 about `cut`. It, and its spread in space, are cut off at exp(-sharpness²)."""

    cut: float
    sharpness: float
    width: float = 0.78  # to either side, as a share of the cut

    def __call__(self, kx: Array) -> Array:
        return erfc(self.sharpness * (kx / self.cut - 1) / self.width) / 2

    def spread(self, accuracy: float) -> tuple[float, float]:
        """How far it matters at this accuracy, a natural logarithm: to either side in kx, and in space."""
        share, half = min(1, math.sqrt(accuracy) / self.sharpness), self.width * self.cut
        return share * half, 2 * share * self.sharpness**2 / half


@dataclass(frozen=True)
class Window:
    lower: Edge | None
    upper: Edge

    def __call__(self, kx: Array) -> Array:
        return self.upper(kx) - (self.lower(kx) if self.lower else 0)

    def support(self, accuracy: float) -> tuple[float, float, float]:
        """The least and the greatest kx that matter, and the spread in space."""
        above, blur = self.upper.spread(accuracy)
        if self.lower is None:
            return 0, self.upper.cut + above, blur
        below, own = self.lower.spread(accuracy)
        return min(self.lower.cut - below, self.upper.cut - above), self.upper.cut + above, max(blur, own)


class SteepEdge(Edge):
    """Like the integral of Kaiser's window: it has half the spread in space, but no skirt to leave out."""

    def __call__(self, kx: Array) -> Array:
        x = ((kx / self.cut - 1) / self.width).clip(-1, 1)
        # Scaled to reach 0 and 1 exactly.
        return (
            1 - erf(self.sharpness * (np.sqrt(1 + x) - np.sqrt(1 - x)) / 2**0.5) / erf(self.sharpness)
        ) / 2

    def spread(self, accuracy: float) -> tuple[float, float]:
        spare, half = max(0.0, 1 - accuracy / self.sharpness**2), self.width * self.cut
        return half, self.sharpness**2 * math.sqrt(1 - spare**2) / half
