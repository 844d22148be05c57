"""The hull's circular harmonics: ∬ (∂h/∂u) Zₙ(kr) exp(i n α - kz) du dw, with (r, α) about the circle's centre.

Folded about midships they are C + iS, where C has the even part of the slope and cos nα, and S the odd part and
sin nα. Y is the S of the strut that stands for the source Ωμ. Lengths are in half-lengths.
The integral along the hull is by Gauss's rule; `short_harmonics` has a cheaper way for very short waves.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from wakeproof.derivations.theory.turn import yaw_surface
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.quadrature import Array, polar
from wakeproof.numeric.turn import hankel
from wakeproof.numeric.turn.folding import Folded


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

    def radians(self, n: float) -> float:
        """The most by which its phase changes from midships to an end."""
        return n * self.frequency(n / 2)

    def slopes(self, u: Array, wavenumber: Array, in_panels: bool = False) -> Array:
        """The factors of C, S and Y, integrated over the depth: a row for each k/ν, and a column for each u."""
        b = self.beta * wavenumber
        depth, strut_depth = (own.kochin.in_depth(b).T for own in (self.hull, self.strut))
        own, u = self.hull.on_panels(u) if in_panels else self.hull.at(u), u.ravel()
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
        """C, S and Y with that Z."""
        u, factors = self._on_axis(n)
        size, angle = self.outgoing(n, u)
        wave = (size * polar(1.0, angle)).view(float).reshape(*angle.shape, 2)
        return (factors.swapaxes(0, 1) @ wave).view(complex)[..., 0].T
