"""The local part of the elevation: the double Fourier integral, with both wave numbers on rays.

For a source astern of the point, kx may turn upward, where there is no pole. A source ahead gives the same with
the other sign, besides its free waves. Then ky turns upward too. Nothing oscillates any longer, and a grid is the
product of three matrices: one in x and kx, one in kx and ky, and one in ky and y.
"""

import math

import numpy as np

from wakeproof.derivations.theory.wake import formula
from wakeproof.numeric.quadrature import Array, decay
from wakeproof.numeric.wake.course import Course, blocks, ray

# The pole needs arg ky = 2 arg kx, and the root k needs them to add to 90°. These keep 24° clear of both.
_ALONG, _ACROSS = math.radians(36), math.radians(24)
_AT_ONCE = 512  # values of x, or of y


def local_part(course: Course, u: Array, y: Array, e_folds: float) -> Array:
    """Over νBT/2, with a row for each u = 2x/L and a column for each y ≥ 0."""
    sources, farthest = course.sources, 1 + course.kappa * (1 + np.abs(u).max()) + y.max() + course.beta
    radii, weights = ray(math.exp(-e_folds / 4) / farthest, course.shortest(u, y, e_folds), _ACROSS, e_folds)
    along, across = np.exp(1j * _ALONG), np.exp([1j * _ACROSS, -1j * _ACROSS])
    kx, ky = radii * along, np.outer(across * [1, -1], radii).ravel()
    k = np.sqrt(kx[:, None] ** 2 + ky**2)
    rule = np.outer(2 * along * weights, np.outer(across, weights))
    kernels = sources.in_depth(course.beta * k)
    kernels *= formula("response")(kx[:, None], k) * rule
    z, values = 1j * course.kappa * kx, np.zeros((len(u), len(y)))
    for rows in blocks(len(u), _AT_ONCE):
        spectrum = np.zeros((len(u[rows]), len(ky)), complex)
        for one, kernel in zip(np.eye(len(kernels))[..., None], kernels, strict=True):
            spectrum += (
                sources.astern(u[rows], z, one + 0 * z) - sources.ahead(u[rows], z, one + 0 * z)
            ) @ kernel
        for columns in blocks(len(y), _AT_ONCE):
            values[rows, columns] = (spectrum @ decay(np.multiply.outer(1j * ky, y[columns]))).real
    return values
