"""The rule along the ray in ω: each node is an exponential in time, exp(i offset · age), to be carried along.

It is the trapezoid rule in log distance, squeezed at both ends. A third of its nodes are so near the start of the
ray that the oldest wave cannot tell them apart, and by interpolation in the offset a few stand in for them all.
Odd and even nodes get their own stand-ins, because the difference of their sums measures the rule's error.
"""

import math

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from wakeproof.numeric.quadrature import Array

STEEPEST = math.pi / 8  # half the angle at which exp(-k z) stops decaying
_SLOW = 1.5  # offset times age, up to which nodes are merged


class Ray:
    def __init__(self, finest: float, coarsest: float, oldest: float, accuracy: float, angle: float) -> None:
        """The integrand's scales in ω lie between `finest` and `coarsest`, and it is analytic up to twice the angle."""
        step, last = 2 * np.pi * angle / accuracy, math.log(coarsest / finest * accuracy / 3)
        tau = step * np.arange(-math.ceil(math.log(2 * accuracy) / step), math.ceil(last / step))
        below, above = np.exp(-tau), np.exp(tau) * finest / coarsest
        distances = finest * np.exp(tau - below + above)
        self.nodes = np.exp(1j * angle) * distances
        self.weights = self.nodes * step * (1 + below + above)

        slow = (int(np.searchsorted(distances, _SLOW / oldest)) - 1) // 2 * 2
        count = next(
            n for n in range(2, 40) if 2 * (_SLOW / 4) ** n / math.factorial(n) < math.exp(-accuracy - 3)
        )
        points = chebpts1(count)
        lagrange = np.linalg.solve(
            chebvander(points, count - 1).T,
            chebvander(2 * distances[:slow] / distances[slow] - 1, count - 1).T,
        )
        self._merging = np.zeros((2 * count, slow))
        for parity in (0, 1):
            self._merging[parity::2, parity::2] = lagrange[:, parity::2]
        stand_ins = np.repeat(self.nodes[slow] * (points + 1) / 2, 2)
        self.offsets = np.concatenate([stand_ins, self.nodes[slow:]])

    def merged(self, rows: Array) -> Array:
        """From a row for each node to a row for each offset."""
        slow = self._merging.shape[1]
        return np.concatenate([self._merging @ rows[:slow], rows[slow:]])
