"""The first term of Bhattacharyya's (20), which by parts is the hull's slope times a potential with 1/r kernels.

With 1/r = (2/√π) ∫₀^∞ exp(-q² r²) dq that potential is a product at each q. So the integrals along the hull and
down it come apart, and the trapezoidal rule in log q sums them.
"""

import math

import numpy as np

from wakeproof.derivations.theory.turn import formula
from wakeproof.numeric.quadrature import Array, tanh_sinh
from wakeproof.numeric.turn.folding import Folded


def _rule(joints: Array, step: float) -> tuple[Array, Array]:
    shares, weights = tanh_sinh(step)
    widths = np.diff(joints)[:, None]
    return (joints[:-1, None] + widths * shares).ravel(), (widths * weights).ravel()


def inertia_integral(hull: Folded, aspect: float, allowed: float) -> tuple[float, float]:
    """∬ (∂h/∂u) potential du dw and its error, for a draught of `aspect` half-lengths."""
    even, layers, profiles = hull.factors()
    skew, found = math.log(aspect), []
    for step in (1 / 4, 1 / 8, 1 / 16, 1 / 32):
        q = np.exp(np.arange(-12 - max(skew, 0), 34 - min(skew, 0), 2 * step))
        (u, across), (w, below) = _rule(hull.joints, step), _rule(layers, step)
        along = (even(u) * across) @ formula("blurred_along")(u[:, None], q)
        down = (profiles(w) * below) @ formula("blurred_down")(w[:, None], q * aspect)
        terms = 4 * step / math.sqrt(math.pi) * q * along * down
        found.append(float(terms.sum().real))
        if len(found) > 2 and abs(found[-1] - found[-2]) < allowed:
            break
    return found[-1], abs(found[-1] - found[-2]) + 1e-12 * float(np.abs(terms).sum())
