"""A hull at one speed, in units of 1/ν; and the rule along a ray that both parts of its wake use."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.wake.sources import Sources


@dataclass(frozen=True)
class Course:
    sources: Sources
    kappa: float  # νL/2
    beta: float  # νT

    def shortest(self, u: Array, y: Array, e_folds: float) -> float:
        """A wave number beyond which the integrands are so small that a rough rule will do."""
        wavenumber = math.exp(0.6 * e_folds) * (1 + 1 / self.kappa + 1 / self.beta)
        # At a flat face they do not fall until the waves are shorter than the distance to it.
        for face in self.sources.piercing:
            along = self.kappa * np.abs(u - face)
            near = np.concatenate([along + y.min(), along.min() + y])
            wavenumber = max(wavenumber, 100 / near[near > 0].min(initial=1))
        return wavenumber


def ray(finest: float, coarsest: float, strip: float, e_folds: float) -> tuple[Array, Array]:
    """Nodes and weights from 0 to ∞, for an integrand that is analytic within the angle `strip` of the path.

    It is the trapezoid rule in the logarithm, squeezed double-exponentially outside the two scales.
    """
    step, ratio = 2 * np.pi * strip / e_folds, finest / coarsest
    tau = np.arange(-math.log(e_folds), math.log(e_folds / ratio), step)
    below, above = np.exp(-tau), np.exp(tau) * ratio
    nodes = finest * np.exp(tau - below + above)
    return nodes, nodes * step * (1 + below + above)


def blocks(count: int, size: int) -> Iterator[slice]:
    return (slice(start, start + max(1, size)) for start in range(0, count, max(1, size)))
