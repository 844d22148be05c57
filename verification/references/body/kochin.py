"""The Kochin function of a submerged body in ball arithmetic, at the precision in force when it is made."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx

from wakeproof.derivations.theory import body as formulas
from wakeproof.derivations.theory.body import STILL, Shape, Singularities, Spheroid, Vector
from wakeproof.verification.evaluation.digits import ball


class PreciseSpheroid:
    def __init__(self, shape: Spheroid) -> None:
        self.unit, self.squared = ball(shape.unit), ball(shape.focus_squared)
        self.focus, self.volume = self.squared.sqrt(), 4 * arb.pi() * self.unit
        self.factors = [ball(f) * arb(1, (1, -ctx.prec)) for f in shape.factors(ctx.prec // 3 + 5)]
        self._at_zero = [ball(Fraction(a.p, a.q)) for (a,) in formulas.shapes_series(1)]
        self._closed = formulas.shapes_closed()

    def shapes(self, K: Vector) -> Vector:
        if self.focus.is_zero():
            return self._at_zero
        s = self.focus * K[0]
        if abs(s) > 0.05:
            return self._closed(s, *s.sinh_cosh())
        return [a * (s * s / 4).hypgeom_0f1(n + 2.5) for n, a in enumerate(self._at_zero)]

    def kochin(self, K: Vector, rates: Vector) -> acb:
        return self.unit * formulas.spheroid_kochin(K, rates, self.shapes(K), self.factors, self.squared)

    def modes(self, K: Vector) -> Vector:
        shapes = [self.unit * shape for shape in self.shapes(K)]
        return formulas.spheroid_modes(K, shapes, self.factors, self.squared)

    def gradient(self, K: Vector, speed: arb) -> Vector:
        return formulas.spheroid_gradient(K, self.unit * speed, self.shapes(K), self.factors, self.squared)

    def moments(self, rates: Vector) -> tuple[Vector, Any]:
        """The dipole and the outflow."""
        return [self.volume * self.factors[min(i, 1)] * rates[1 + i] for i in range(3)], 0


class PrecisePoints:
    def __init__(self, shape: Singularities) -> None:
        self.volume = ball(shape.volume)
        self.points = [
            (p.mode, [*map(ball, p.place)], ball(p.source), [*map(ball, p.doublet)]) for p in shape.points
        ]
        self._outflows = [sum((p.source for p in shape.points if p.mode == m), Fraction(0)) for m in range(7)]

    def modes(self, K: Vector) -> Vector:
        total = [acb(0)] * 7
        for mode, r, sigma, mu in self.points:
            total[mode] += (sigma + formulas.dot(K, mu)) * formulas.dot(K, r).exp()
        return total

    def kochin(self, K: Vector, rates: Vector) -> acb:
        return formulas.combined(self.modes(K), rates)

    def gradient(self, K: Vector, speed: arb) -> Vector:
        total, rates = [acb(0)] * 3, formulas.advancing(speed)
        for mode, r, sigma, mu in self.points:
            wave, strength = rates[mode] * formulas.dot(K, r).exp(), sigma + formulas.dot(K, mu)
            total = [total[i] + wave * (mu[i] + strength * r[i]) for i in range(3)]
        return total

    def moments(self, rates: Vector) -> tuple[Vector, Any]:
        dipole = [sum(rates[m] * (sigma * r[i] + mu[i]) for m, r, sigma, mu in self.points) for i in range(3)]
        outflow = sum(rate * ball(net) for rate, net in zip(rates, self._outflows, strict=True))
        return [4 * arb.pi() * part for part in dipole], 4 * arb.pi() * outflow


def precise_body(shape: Shape) -> PreciseSpheroid | PrecisePoints:
    return PreciseSpheroid(shape) if isinstance(shape, Spheroid) else PrecisePoints(shape)


@dataclass(frozen=True)
class PreciseLevel:
    """As `numeric.bodies.Level`. Only an oscillating part has a speed."""

    body: PreciseSpheroid | PrecisePoints
    depth: arb
    rates: Vector
    speed: arb | None = None
    shift: Vector = STILL
    tilt: Vector = STILL

    def __call__(self, kappa: arb | acb, cosine: arb, sine: arb) -> acb:
        K = (acb(0, cosine) * kappa, acb(0, sine) * kappa, kappa)
        value = self.body.kochin(K, self.rates)
        if self.speed is not None:
            steady = self.body.kochin(K, formulas.advancing(self.speed))
            gradient = STILL if self.tilt is STILL else self.body.gradient(K, self.speed)
            value += formulas.displaced(K, steady, gradient, self.shift, self.tilt)
        return value * (-kappa * self.depth).exp()
