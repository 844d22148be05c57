"""The stiffness of a smoothing spline, by generalised cross-validation.

In Reinsch's form the spline's curvatures solve (R + λ QᵀQ) γ = Qᵀy, which has five diagonals, and its residuals
are λ Q γ. Their degrees of freedom are the slope of log det(R + λ QᵀQ) in log λ. So one banded Cholesky factor for
each λ gives the whole score.
"""

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded

from wakeproof.numeric.quadrature import Array

_TRIED = 10 ** np.arange(-4, 6.2, 0.1)


def best_stiffness(x: Array, y: Array) -> float | None:
    """The λ of `make_smoothing_spline`, for samples about one unit apart. None if they come in a few bursts."""
    # Two samples at almost the same time would take all the digits of the determinant.
    apart = np.diff(x, prepend=-np.inf) > 1e-2
    if apart.sum() < max(5, len(x) / 2):
        return None
    gaps, y = np.diff(x[apart]), y[apart]
    a, c = 1 / gaps[:-1], 1 / gaps[1:]
    b = -a - c
    plain, bending = np.zeros((2, 3, len(a)))
    plain[0], plain[1, :-1] = (gaps[:-1] + gaps[1:]) / 3, gaps[1:-1] / 6
    bending[0], bending[1, :-1] = a * a + b * b + c * c, b[:-1] * a[1:] + c[:-1] * b[1:]
    bending[2, :-2] = c[:-2] * a[2:]
    kinks = np.diff(np.diff(y) / gaps)
    squares, logarithms = [], []
    for stiffness in _TRIED:
        factor = cholesky_banded(plain + stiffness * bending, lower=True)
        curvatures = np.pad(cho_solve_banded((factor, True), kinks), 1)
        residuals = stiffness * np.diff(np.pad(np.diff(curvatures) / gaps, 1))
        squares.append(residuals @ residuals)
        logarithms.append(2 * np.log(factor[0]).sum())
    freedom = np.gradient(logarithms, np.log(_TRIED))
    return float(_TRIED[1 + np.argmin((squares / freedom**2)[1:-1])])
