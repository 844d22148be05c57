"""The waves of a uniformly accelerated pressure, far from it: Bhattacharyya's three parts, and the right form.

The exact elevation is a double integral over the wave number k and the age τ of a wave, with the phase
k (x - ξ(t - τ)) ∓ √(gk) τ. It has one stationary point inside the range, where the pressure's speed U at the time
was the wave's own, and the wave has since run on at U/2. That makes τ = -2ω/v, where ω is the distance ahead of
the pressure and v its present speed. The edge τ = t adds the Cauchy-Poisson wave of the start.
Every formula here is the density times the elevation.
"""

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Abs, Expr, Piecewise, Rational, cos, pi, sign, sin, sqrt


@dataclass(frozen=True)
class Setting:
    spectrum: Callable[[Expr], Expr]  # ψ(k), which is real
    g: Expr
    c: Expr  # the starting speed
    f: Expr  # the acceleration
    x: Expr  # from the starting point
    t: Expr

    @property
    def v(self) -> Expr:
        return self.c + self.f * self.t

    @property
    def ahead(self) -> Expr:
        return self.x - self.c * self.t - self.f * self.t**2 / 2

    def following_wave(self) -> Expr:
        """The wave in (3.4), which the paper has everywhere behind the pressure."""
        k0 = self.g / self.v**2
        return 2 * k0 * self.spectrum(k0) * sin(k0 * self.ahead) / self.g

    def starting_wave(self, speed: Expr) -> Expr:
        """(4.5), on both sides of the starting point. The paper has the present speed, where it should have c."""
        g, x, t = self.g, self.x, self.t
        size = t * self.spectrum(g * t**2 / (4 * x**2)) / (sqrt(pi * g * Abs(x)) * (2 * x - speed * t))
        return sign(x) * size * cos(pi / 4 - g * t**2 / (4 * Abs(x)))

    @property
    def from_rest(self) -> Expr:
        """X₁: the distance from where the pressure would have been at rest."""
        return self.ahead + self.v**2 / (2 * self.f)

    def acceleration_wave(self, time: Expr) -> Expr:
        """(5.2), for X₁ > 0. The paper has t, where it should have v/f."""
        g, f, distance = self.g, self.f, self.from_rest
        squared = g * self.v**2 / f**2
        size = time * self.spectrum(squared / (4 * distance**2)) / (sqrt(2 * f) * distance ** Rational(3, 2))
        return size * sin(g / (2 * f) - squared / (4 * distance))

    def parts(self) -> tuple[Expr, Expr, Expr]:
        """y₁, y₂ and y₃ as printed. The last needs f > 0."""
        return (
            Piecewise((self.following_wave(), self.ahead < 0), (0, True)),
            self.starting_wave(self.v),
            Piecewise((self.acceleration_wave(self.t), self.from_rest > 0), (0, True)),
        )

    @property
    def age(self) -> Expr:
        """Of the wave that is now at x."""
        return -2 * self.ahead / self.v

    @property
    def speed_then(self) -> Expr:
        return self.v - self.f * self.age

    def main_wave(self) -> Expr:
        """From the stationary point. If the pressure has turned back since, the wave has passed a focus."""
        then, product = self.speed_then, self.speed_then * self.v
        phase = -self.g * self.age / (2 * Abs(then)) + (1 - sign(product)) * pi / 4
        return 2 * self.spectrum(self.g / then**2) / (Abs(then) * sqrt(Abs(product))) * sin(phase)

    def corrected(self) -> Expr:
        """For any c and f. It fails near the pressure, and near x = ct/2, where the train of waves ends."""
        present = (self.age > 0) & (self.age < self.t)
        return Piecewise((self.main_wave(), present), (0, True)) + self.starting_wave(self.c)
