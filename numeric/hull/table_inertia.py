"""The added mass integral of `inertia` for a table, whose joints are too many to pair off.

With 1/r = (2/√π) ∫₀^∞ exp(-q² r²) dq the kernel is a product at each q. Each Gaussian is a cosine transform,
whose path turns to a ray at π/8, and there the pieces' double integrals are in closed form. Both integrals are
trapezoid rules in a logarithm, so every other node gives an error whose square is about the real one.
"""

import math
from functools import lru_cache

import numpy as np

from wakeproof.numeric.hull.pieces import Pieces
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.numeric.quadrature import Array, decay

_DIRECTION = np.exp(1j * np.pi / 8)
_STEP = 0.11  # along the ray; twice this in log q
_MARGIN = 1e4  # by which 1/q goes beyond the hull's own scales
_AT_ONCE = 16
_MOST_PRODUCTS = 160  # a bound on memory, since every pair of them is held


@lru_cache(maxsize=16)
def table_added_mass(surface: TableSurface, length: float, draught: float) -> tuple[float, float]:
    """The integral over (BT/2)², and its error."""
    along, down = (Pieces(own.joints, own.coefficients[..., :_MOST_PRODUCTS]) for own in surface.separated)
    finest = min(along.halves.min() * length / 2, down.halves.min() * draught)
    q = np.exp(np.arange(-math.log(_MARGIN * max(length, draught)), math.log(_MARGIN / finest), 2 * _STEP))
    in_length, in_depth = _blurred(along, q * length / 2, False), _blurred(down, q * draught, True)
    weight = 4 * _STEP / math.sqrt(math.pi)
    terms = np.einsum("vqp,vqp->vq", in_length, in_depth) * q * weight

    def total(row: Array, stride: int) -> float:
        # Past the last q both factors fall as 1/q.
        return stride * float(row[::-stride].sum() + row[-1] / math.expm1(2 * _STEP * stride))

    value = total(terms[0], 1)
    rough = abs(total(terms[1], 1) - value) + abs(total(terms[0], 2) - value)
    ends = abs(terms[0, 0]) / _STEP + 100 * abs(terms[0, -1]) / _MARGIN
    error = 50 * rough**2 / max(abs(value), 1e-300) + float(ends) + 1e-9 * abs(value)
    if surface.separated[0].coefficients.shape[2] > _MOST_PRODUCTS:
        # The products fall in size, so the later half of those kept stands for the rest.
        later = np.triu_indices(_MOST_PRODUCTS)[1] >= _MOST_PRODUCTS // 2
        error += 2 * float(np.abs((in_length[0] * in_depth[0]) @ later) @ q) * weight
    return value, error


def _blurred(profiles: Pieces, q: Array, with_image: bool) -> Array:
    """∬ fᵣ(x) fₛ(ξ) exp(-q² (x - ξ)²) for each q and each r ≤ s, less the image's; by the rule and by half of it.

    With the image a pair r < s counts twice, so that the product of the two kinds sums over all pairs.
    """
    k = _DIRECTION * np.exp(np.arange(math.log(q[0] / 100), math.log(16 * q[-1]), _STEP))
    weights = decay(-((k / (2 * q[:, None])) ** 2)) * k * _STEP / (math.sqrt(math.pi) * q[:, None])
    rules = np.array([weights, 2 * weights * (np.arange(len(k)) % 2 == 0)])
    # Before the first node the integrand goes as k.
    rules[..., 0] /= -np.expm1(-_STEP * np.array([[1], [2]]))
    r, s = np.triu_indices(profiles.coefficients.shape[2])
    spectra = np.empty((2, len(k), len(r)))
    for start in range(0, len(k), _AT_ONCE):
        z = 1j * k[start : start + _AT_ONCE]
        pairs = profiles.against_each_other(z)[:, r, s]
        if with_image:
            alone = profiles.transform(z).T
            pairs = (pairs - alone[:, r] * alone[:, s]) * (1 + (r < s))
        spectra[:, start : start + _AT_ONCE] = pairs.real, pairs.imag
    return np.concatenate([rules.real, -rules.imag], axis=-1) @ spectra.reshape(-1, len(r))
