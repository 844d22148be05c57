"""The hull's circular harmonics: ∬ (∂h/∂u) Zₙ(kr) exp(i n α - kz) du dw, with (r, α) about the circle's centre.

Folded about midships they are C + iS, where C has the even part of the slope and cos nα, and S the odd part and
sin nα. Y is the S of the strut that stands for the source Ωμ. Lengths are in half-lengths.

The integral along the hull is by Gauss's rule. For very short waves it leaves the real axis instead, on rays at
π/4 from each joint and from the point u = n/k, where the crests lie along the hull. That costs the same at any n.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import special

from wakeproof.derivations.circle import yaw_surface
from wakeproof.numeric import hankel
from wakeproof.numeric.folding import Folded
from wakeproof.numeric.kochin import Kochin
from wakeproof.numeric.rules import Array, gauss_panels, polar

_DIRECTION = np.exp(1j * np.pi / 4)
_RAYS_FROM = 700  # radians over a piece


@cache
def strut(bottomless: bool) -> Folded:
    return Folded(yaw_surface(), Kochin(yaw_surface(), bottomless))


@dataclass(frozen=True)
class Circle:
    hull: Folded
    kappa: float  # νL/2
    beta: float  # νT
    radius: float  # in half-lengths, positive
    accuracy: float  # of a Bessel function

    @property
    def waves(self) -> float:
        """N = νh, the number of transverse waves round the circle. Harmonic n is Michell's wave with λ = n/N."""
        return self.kappa * self.radius

    @property
    def strut(self) -> Folded:
        return strut(self.hull.kochin.bottomless)

    def frequency(self, n: float) -> float:
        """Of a harmonic as a function of n, apart from the phase at midships."""
        return (1 + n / self.waves / self.radius) / self.radius

    def work(self, n: float) -> float:
        """About how many Bessel functions the harmonics up to n take."""
        radians, pieces = n * self.frequency(n / 2), len(self.hull.joints) - 1
        nodes = radians / 3 + 12 * pieces
        return min(n, radians + n / 256) * min(nodes / 2, _RAYS_FROM * pieces) + n

    def slopes(self, u: Array, wavenumber: Array) -> Array:
        """The factors of C, S and Y, integrated over the depth: a row for each k/ν, and a column for each u."""
        b = self.beta * wavenumber
        depth, strut_depth = (own.kochin.in_depth(b).T for own in (self.hull, self.strut))
        own = self.hull.at(u)
        rows = np.empty((3, len(b), len(u)), np.result_type(depth, own))
        (np.matmul if depth.shape[1] > 1 else np.multiply)(depth, own, out=rows[:2])
        np.multiply(strut_depth, self.strut.at(u)[1], out=rows[2])
        return rows

    def _on_axis(self, n: Array) -> tuple[Array, Array]:
        """Nodes u, and all that multiplies the Bessel function there."""
        secant = n / self.waves
        most = float(secant.max())
        # The constant allows for the branch points of r and α.
        u, weights = self.hull.rule(self.kappa * most + 6 / self.radius, self.kappa * most**2 / self.radius)
        turned = polar(weights, np.multiply.outer(n, np.arctan(u / self.radius)))
        factors = self.slopes(u, secant**2).real
        factors[0] *= turned.real
        factors[1:] *= turned.imag
        return u, factors

    def standing(self, n: Array) -> Array:
        """C, S and Y with Z = Jₙ."""
        u, factors = self._on_axis(n)
        z = np.multiply.outer(self.kappa * (n / self.waves) ** 2, np.hypot(u, self.radius))
        return (factors * special.jv(n[:, None], z)).sum(axis=-1)

    def outgoing(self, n: Array, u: Array) -> tuple[Array, Array]:
        """H⁽¹⁾ₙ(kₙr) without its phase at midships, as a factor and an angle."""
        k = (self.kappa * (n / self.waves) ** 2)[:, None]
        return hankel.outgoing(n[:, None], k * self.radius, (k * u) ** 2, self.accuracy)

    def travelling(self, n: Array) -> Array:
        """C, S and Y with that Z: their real parts, their imaginary parts, and bounds on their errors."""
        if (by_rays := self._by_rays(n)) is not None:
            values, errors = by_rays
            return np.concatenate([values.real, values.imag, errors])
        u, factors = self._on_axis(n)
        size, angle = self.outgoing(n, u)
        wave = (size * polar(1.0, angle)).view(float).reshape(*angle.shape, 2)
        values = (factors.swapaxes(0, 1) @ wave).transpose(2, 1, 0).reshape(6, -1)
        return np.concatenate([values, np.zeros((3, len(n)))])

    def _by_rays(self, n: Array) -> tuple[Array, Array] | None:
        """None where that would not pay, or where a ray would stray far from its piece."""
        hull, joints = self.hull, self.hull.joints
        if n[0] * self.frequency(n[0] / 2) < _RAYS_FROM * (len(joints) - 1):
            return None
        secant = n / self.waves
        k = self.kappa * secant**2
        reach = min(np.diff(joints).min() / max(1, hull.degree / 2), 2 / (hull.rate + 1e-9))
        # These harmonics are a small share of the sum, and need less accuracy than it does.
        decay = min(26, 8 + max(2, math.log(1e-6 / self.accuracy)))
        rays: list[list[tuple[Array, ...]]] = [[] for _ in joints[1:]]
        for (index, (lower, upper)), sign in ((p, s) for p in enumerate(pairwise(joints)) for s in (1, -1)):
            level = -sign * n / k
            starts = [(lower + 0 * n, np.where(lower < level, -1, 1), 1.0 + 0 * n)]
            starts.append((upper + 0 * n, np.where(upper < level, -1, 1), -1.0 + 0 * n))
            if (inside := (lower < level) & (level <= upper)).any():
                starts += [(level, side + 0 * n, side * inside) for side in (1, -1)]
            for start, side, share in starts:
                square = self.radius**2 + start**2
                root = np.sqrt(k * k * square - n * n)
                slope = np.abs(root * start + sign * n * self.radius) / square / math.sqrt(2)
                bend = root / square
                length = 2 * decay / (slope + np.sqrt(slope**2 + 2 * bend * decay))
                if length.max() > reach:
                    return None
                rays[index].append((sign + 0 * n, start, side * length * _DIRECTION, share))
        shares, weights = gauss_panels(int(0.7 * decay) + 3)
        depth, strut_depth = (own.kochin.in_depth(self.beta * secant**2) for own in (hull, self.strut))
        values, errors = np.zeros((3, len(n)), complex), np.zeros((3, len(n)))
        for index, own in enumerate(rays):
            sign, start, span, share = map(np.array, zip(*own, strict=True))
            u = start[..., None] + span[..., None] * shares
            size, angle = self.outgoing(n, u)
            angle += (sign * n)[..., None] * hankel.arctan(u / self.radius)
            wave = size * polar(np.exp(-angle.imag), angle.real)
            error = math.exp(3 - decay) + np.abs(wave[..., -1] / wave[..., 0]) / 10
            wave *= weights
            slopes, strut = (h.on_piece(i, u) for h, i in ((hull, index), (self.strut, 0)))
            parts = (np.einsum("prjnq,jnq->prjn", slopes, wave) * depth[:, None]).sum(axis=1)
            parts = np.concatenate([parts, np.einsum("rjnq,jnq->rjn", strut[1], wave) * strut_depth])
            parts *= span * share / 2
            errors += (np.abs(parts) * error).sum(axis=1)
            parts[1:] *= -1j * sign
            values += parts.sum(axis=1)
        return values, errors
