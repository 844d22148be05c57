"""The Kochin function of a surface, scaled: K(a, b) = 2H/(BT), with a = kx L/2 and b = k T.

For large a it is a sum of waves Aⱼ(a, b) exp(i a uⱼ), one from each joint of the hull, bow and stern included.
At infinite draught b is k times any unit of length, which then stands for T.
"""

import numpy as np

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.numeric.hull.transforms import Transform, evaluate, safe_radius
from wakeproof.numeric.quadrature import BELOW_ROUNDING, Array, decay


class Kochin:
    def __init__(self, surface: Surface, bottomless: bool) -> None:
        self.along, self.down = (Transform(profiles) for profiles in zip(*surface.products, strict=True))
        self.bottomless = bottomless
        self.size = self.along.size * self.down.size
        self.places, table, least = self.along.joints()
        # -i a times the transform, less the stern's own step, which an open transom does not have.
        table[0, 0] = 0
        table[np.abs(table) < 1e-35 * np.abs(table).max(axis=(1, 2), keepdims=True).clip(self.along.size)] = 0
        used = np.flatnonzero(np.abs(table).max(axis=(1, 2)))
        self._waves = -table[: used[-1] + 1] if used.size else table[:1]
        signs = (-1) ** np.arange(len(self._waves))[:, None, None]
        self._both_ways = np.concatenate([self._waves, signs * self._waves], axis=1)  # for a, and for -a
        self.is_silent = not used.size
        self.split_beyond = safe_radius(self._waves, self.along.size, max(0.5, least))
        self._gaps = np.diff(self.places).tolist()
        self.shortest = min(self._gaps)
        self.thinnest = 2 * min(piece.half for piece in self.down.pieces)
        self.depth_rate = max(piece.rate / piece.half for piece in self.down.pieces)  # of any exp(rate w)

    def in_depth(self, b: Array) -> Array:
        return np.multiply.outer(self.down.at_start, 1 / b) if self.bottomless else self.down(-b)

    def in_length(self, a: Array) -> Array:
        """For real a."""
        far = np.abs(a) >= self.split_beyond
        values = np.empty((len(self.along.at_start), *a.shape), complex)
        if far.any():
            z = 1j * a[far]
            values[:, far] = (
                evaluate(self._waves, 1 / z) * np.exp(np.multiply.outer(self.places, z))[:, None]
            ).sum(axis=0)
        if not far.all():
            z = 1j * a[~far]
            values[:, ~far] = -z * self.along(z)
            if self.along.at_start.any():
                values[:, ~far] -= np.multiply.outer(self.along.at_start, np.exp(-z))
        return values

    def __call__(self, a: Array, b: Array) -> Array:
        return (self.in_length(a) * self.in_depth(b)).sum(axis=0)

    def from_ends(self, a: Array) -> Array:
        """exp(i a) times `in_length` at a, and at -a. Both are bounded for Im a ≥ 0."""
        far = np.abs(a) >= self.split_beyond
        values = np.empty((2, len(self.along.at_start), *a.shape), complex)
        z, near = 1j * a[far], a[~far]
        for own, sign in zip(values, (1, -1), strict=True):
            phases = decay(np.multiply.outer(1 + sign * self.places, z))
            own[:, far] = (evaluate(self._waves, sign / z) * phases[:, None]).sum(axis=0)
            own[:, ~far] = self.in_length(sign * near) * np.exp(1j * near)
        return values

    def amplitudes(self, inverse: Array, depth: Array) -> Array:
        """Aⱼ, one row for each joint, given 1/(i a) and the values of `in_depth`."""
        return _in_shares(evaluate(self._waves, inverse), depth)

    def squared_above(self, a: Array, b: Array, depth: Array | None = None) -> tuple[Array, Array]:
        """A function that is bounded for Im a > 0 and has the real part |K|² on the axis; and its squares alone.

        Of each pair of conjugate cross terms it takes twice the one that decays upward. `depth` stands for `in_depth`.
        """
        depth, inverse = self.in_depth(b) if depth is None else depth, -1j * np.reciprocal(a)
        forward, backward = _in_shares(evaluate(self._both_ways, inverse), depth).reshape(
            2, len(self.places), *a.shape
        )
        own, cross, astern = forward[0] * backward[0], 0, 0
        for j, gap in enumerate(self._gaps):
            astern = (astern + backward[j] if j else backward[0]) * decay(a * (1j * gap), BELOW_ROUNDING)
            own += forward[j + 1] * backward[j + 1]
            cross = cross + forward[j + 1] * astern if j else forward[1] * astern
        return own + 2 * cross, own


def _in_shares(waves: Array, depth: Array) -> Array:
    """By joint: the sum over the products, each times its value in depth."""
    return waves[:, 0] * depth[0] if len(depth) == 1 else np.einsum("jr...,r...->j...", waves, depth)
