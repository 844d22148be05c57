"""A submerged body as sources and doublets, and its Kochin function (Maruo, 1956).

The velocity is minus the gradient of the potential, a source is σ/r and a doublet μ·r/r³. With z upward and
K = κ (i cos θ, i sin θ, 1), the Kochin function is H = Σ (σ + K·μ) exp(K·r). In the body's axes (x forward, y to
port) it is linear in the `rates`: one, then the three velocities, then the three angular velocities.

A spheroid's singularities lie between its foci (Havelock, 1952). Each mode has the outer field of Maruo's surface
sources (24), times 1 + k. So H follows from G = ∫ exp(K·r) dV, which depends only on s = c K_x, with the foci at ±c.

The functions here use arithmetic alone, so they serve SymPy, NumPy and Arb alike.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, NamedTuple, TypeAlias

import sympy as sp

Vector: TypeAlias = Any  # three or more numbers, symbols, balls or arrays
MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
COMPONENTS = ("resistance", "side", "lift")
STILL = (0, 0, 0)

s, e = sp.symbols("s e", positive=True)
_mean = 3 * (s * sp.cosh(s) - sp.sinh(s)) / s**3
SHAPES = (_mean, sp.factor(_mean.diff(s) / s))  # G/V, and its derivative over s

# Lamb's integrals for the eccentricity e, and 1 + k along the axis, across it, and in pitch or yaw.
_alpha = 2 * (1 - e**2) / e**3 * (sp.atanh(e) - e)
_beta = 1 - _alpha / 2
FACTORS = (2 / (2 - _alpha), 2 / (2 - _beta), 2 * e**2 / (2 * e**2 - (2 - e**2) * (_beta - _alpha)))
SPHERE_FACTORS = tuple(1 + sp.Rational(degree, degree + 1) for degree in (1, 1, 2))


@cache
def shapes_closed() -> Callable[..., Any]:
    """SHAPES from s, sinh s and cosh s."""
    odd, even, inverse = sp.symbols("odd even inverse")
    plain = (f.xreplace({sp.sinh(s): odd, sp.cosh(s): even}).xreplace({s: 1 / inverse}) for f in SHAPES)
    function = sp.lambdify(
        (inverse, odd, even), [sp.horner(f.expand(), inverse) for f in plain], [{}], cse=True
    )
    return lambda value, *hyperbolic: function(1 / value, *hyperbolic)


@cache
def shapes_series(terms: int) -> list[list[sp.Rational]]:
    """The coefficients of SHAPES in s², for small s, where the closed forms cancel."""
    powers = [s**n / sp.factorial(n) for n in range(2 * terms + 6)]
    taylor = {sp.cosh(s): sum(powers[::2]), sp.sinh(s): sum(powers[1::2])}
    return [[sp.expand(f.xreplace(taylor)).coeff(s, 2 * n) for n in range(terms)] for f in SHAPES]


@dataclass(frozen=True)
class Spheroid:
    """Prolate, with its long axis along x. A sphere has equal semi-axes."""

    along: Fraction
    across: Fraction
    sources_only: bool = False
    mirrored = True

    @property
    def focus_squared(self) -> Fraction:
        return self.along**2 - self.across**2

    @property
    def unit(self) -> Fraction:
        """The volume over 4π."""
        return self.along * self.across**2 / 3

    def factors(self, digits: int) -> list[Fraction]:
        """1 + k, to so many digits."""
        return _factors(None if self.sources_only else self.focus_squared / self.along**2, digits)


@cache
def _factors(squared: Fraction | None, digits: int) -> list[Fraction]:
    if not squared:
        return [Fraction(1) if squared is None else Fraction(f.p, f.q) for f in SPHERE_FACTORS]
    # The formulas cancel near a sphere, and e is all but 1 for a needle.
    spare = 4 * len(str(int(1 / (squared * (1 - squared))))) + 10
    value = sp.sqrt(sp.Float(sp.Rational(squared), digits + spare))
    return [Fraction(str(factor.xreplace({e: value}))) for factor in FACTORS]


class Singularity(NamedTuple):
    mode: int  # the place in `rates` of what multiplies its strengths
    place: tuple[Fraction, ...]
    source: Fraction
    doublet: tuple[Fraction, ...]

    def mirror(self) -> "Singularity":
        (x, y, z), (a, b, c) = self.place, self.doublet
        if self.mode in (2, 4, 6):
            return Singularity(self.mode, (x, -y, z), -self.source, (-a, b, -c))
        return Singularity(self.mode, (x, -y, z), self.source, (a, -b, c))


@dataclass(frozen=True, eq=False)
class Singularities:
    points: tuple[Singularity, ...]
    volume: Fraction = Fraction(0)

    @cached_property
    def mirrored(self) -> bool:
        """Whether port and starboard are alike."""
        return sorted(self.points) == sorted(point.mirror() for point in self.points)


Shape = Spheroid | Singularities


def dot(a: Vector, b: Vector) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> list[Any]:
    return [a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for i in range(3)]


def spheroid_kochin(K: Vector, rates: Vector, shapes: Vector, factors: Vector, focus_squared: Any) -> Any:
    """H over V/4π, about the centre."""
    _, u, v, w, _, q, r = rates
    sliding = K[0] * (factors[0] * u) + K[1] * (factors[1] * v) + K[2] * (factors[1] * w)
    return shapes[0] * sliding + shapes[1] * K[0] * (K[1] * r - K[2] * q) * (factors[2] * focus_squared)


def spheroid_doublets(x: Any, rates: Vector, factors: Vector) -> Vector:
    """The doublets that give that H, at x between the foci. Their density along the axis is 3(1 - x²/c²)/4c."""
    _, u, v, w, _, q, r = rates
    return (factors[0] * u, factors[1] * v + factors[2] * r * x, factors[1] * w - factors[2] * q * x)


def spheroid_gradient(K: Vector, speed: Any, shapes: Vector, factors: Vector, focus_squared: Any) -> Vector:
    """The gradient of that in K, on a straight course."""
    return (factors[0] * speed * (shapes[0] + focus_squared * K[0] * K[0] * shapes[1]), 0, 0)


def advancing(speed: Any, yaw_rate: Any = 0) -> Vector:
    return (1, speed, 0, 0, 0, 0, yaw_rate)


def track_heading(velocity: Any, second: Any, third: Any, angle: Callable[[Any], Any]) -> Vector:
    """The direction of a track and two derivatives of it, from three derivatives of x + iy."""
    return angle(velocity), (second / velocity).imag, (third / velocity - (second / velocity) ** 2).imag


def oscillating(speed: Any, i_omega: Any, shift: Vector, tilt: Vector) -> Vector:
    """The complex amplitudes of the rates. A tilted body meets the stream at an angle."""
    slip = cross(tilt, (speed, 0, 0))
    return (0, *[i_omega * h - v for h, v in zip(shift, slip, strict=True)], *[i_omega * a for a in tilt])


def displaced(K: Vector, kochin: Any, gradient: Vector, shift: Vector, tilt: Vector) -> Any:
    """What a small shift and tilt of the steady singularities add to H."""
    return dot(K, shift) * kochin - dot(cross(tilt, K), gradient)


def spheroid_modes(K: Vector, shapes: Vector, factors: Vector, focus_squared: Any) -> list[Any]:
    """`spheroid_kochin` for a unit of each rate in turn."""
    return [0, *_spheroid_modes()(*K, *shapes, *factors, focus_squared)]


@cache
def _spheroid_modes() -> Callable[..., Any]:
    K, shapes, factors, rates = (sp.symbols(names) for names in ("K:3", "G:2", "k:3", "v:7"))
    whole = spheroid_kochin(K, rates, shapes, factors, s)
    return sp.lambdify((*K, *shapes, *factors, s), [whole.diff(rate) for rate in rates[1:]], [{}])


def combined(modes: Vector, rates: Vector) -> Any:
    return sum(mode * rate for mode, rate in zip(modes, rates, strict=True))


def felt(K: Vector, kochin: Any, modes: Vector, rates: Vector) -> list[Any]:
    """The conjugate of this, times 4πρ and the amplitude of a wave exp(conj(K)·r), is that wave's force.

    K H is Lagally's term, which gives (21). The wave also induces a dipole in the body, as in (31); by reciprocity
    its components are those of H for a unit of each velocity. It takes a force to turn it with the body.
    """
    return [k * kochin - turning for k, turning in zip(K, cross(rates[4:], modes[1:4]), strict=True)]


def inertia_force(
    dipole: Vector, dipole_rate: Vector, outflow: Any, rates: Vector, acceleration: Vector, volume: Any
) -> list[Any]:
    """The last terms of Maruo's (15) over ρ, in the body's axes. The dipole is 4π Σ (σr + μ), the outflow 4π Σ σ."""
    turning = cross(rates[4:], dipole)
    return [volume * acceleration[i] - dipole_rate[i] - turning[i] - outflow * rates[1 + i] for i in range(3)]


def froude_krylov(K: Vector, shapes: Vector, focus_squared: Any) -> list[Any]:
    """The force and moment of the pressure exp(K·r) on a spheroid, over its volume."""
    arm = (focus_squared * K[0] * shapes[1], 0, 0)
    return [-part for part in (*[k * shapes[0] for k in K], *cross(arm, K))]


def kochin_formulas(along: sp.Expr, across: sp.Expr, sources_only: bool, terms: int) -> dict[str, sp.Expr]:
    """H of a spheroid at the depth f and the speed c, in kx and k, and its series in kx."""
    kx, (k, f, c) = sp.Symbol("kx", real=True), sp.symbols("k f c", positive=True)
    focus = sp.sqrt(along**2 - across**2)
    factors = [factor.xreplace({e: focus / along}) for factor in FACTORS] if focus else SPHERE_FACTORS
    factor = sp.S.One if sources_only else factors[0]

    def kochin(shape: sp.Expr) -> sp.Expr:
        about_centre = spheroid_kochin((sp.I * kx, 0, k), advancing(c), (shape, 0), (factor, 0, 0), 0)
        return along * across**2 / 3 * sp.exp(-k * f) * about_centre

    closed = kochin(sp.factor_terms(SHAPES[0].subs(s, sp.I * focus * kx)) if focus else sp.S.One)
    series = sum(a * (-(focus**2) * kx**2) ** n for n, a in enumerate(shapes_series(terms)[0]))
    return {"P": sp.S.Zero, "Q": closed / sp.I, "H": closed, "H_series": kochin(series)}
