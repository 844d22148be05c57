"""A thin ship's waves over a floor at depth h, and between walls at y = ±W/2 (Sretenskii, 1936 and 1937).

The Kochin function is H(kx, k) = ∬ f_x depth_factor exp(i kx x) dx dz, with z downward, and ν = g/c². A free wave
that keeps pace with the ship has kx = steady_kx(k) and ky² = k² - kx². Deep water is h = sp.oo.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp


def depth_tanh(k: sp.Expr, depth: sp.Expr) -> sp.Expr:
    return sp.S.One if depth is sp.oo else sp.tanh(k * depth)


def frequency_squared(k: sp.Expr, depth: sp.Expr, gravity: sp.Expr) -> sp.Expr:
    """The dispersion relation."""
    return gravity * k * depth_tanh(k, depth)


def depth_factor(k: sp.Expr, z: sp.Expr, depth: sp.Expr) -> sp.Expr:
    """How a wave's potential falls with z."""
    return sp.exp(-k * z) if depth is sp.oo else sp.cosh(k * (depth - z)) / sp.cosh(k * depth)


def with_image(direct: sp.Expr, rising: sp.Expr, k: sp.Expr, depth: sp.Expr) -> sp.Expr:
    """The transform with `depth_factor`, from those with exp(-k z) and exp(k z): the hull and its image."""
    echo = sp.exp(-2 * k * depth)
    return (direct + echo * rising) / (1 + echo)


def steady_kx(k: sp.Expr, depth: sp.Expr, wavenumber: sp.Expr) -> sp.Expr:
    """Of the wave whose frequency is kx c. `wavenumber` is ν."""
    return sp.sqrt(frequency_squared(k, depth, wavenumber))


def dispersion_slope(k: sp.Expr, depth: sp.Expr, wavenumber: sp.Expr) -> sp.Expr:
    """d(ky²)/dk along the steady waves: 2k - ν tanh kh - ν k h sech² kh."""
    free = sp.Dummy("k", positive=True)
    return (free**2 - frequency_squared(free, depth, wavenumber)).diff(free).subs(free, k)


def resistance_density(
    kochin_squared: sp.Expr, k: sp.Expr, depth: sp.Expr, wavenumber: sp.Expr, weight: sp.Expr
) -> sp.Expr:
    """The resistance per unit of ky, from 0 to ∞. `weight` is ρ g."""
    return 4 * weight / sp.pi * k * kochin_squared / dispersion_slope(k, depth, wavenumber)


def mode_ky(n: sp.Expr, width: sp.Expr) -> sp.Expr:
    """Of the modes n = 0, 1, 2, … between walls. A hull on the centre line makes only the even ones."""
    return sp.pi * n / width


def mode_shape(ky: sp.Expr, y: sp.Expr, width: sp.Expr) -> sp.Expr:
    """Across the tank. It is also the factor on the Kochin function of a hull at y."""
    return sp.cos(ky * (y + width / 2))


def mode_weight(n: sp.Expr, width: sp.Expr) -> sp.Expr:
    """What stands for dky: the resistance is Σ mode_weight * resistance_density(|Σ H place_phase(y=0) mode_shape|²).

    The mode n = 0 exists only below the critical speed.
    """
    return sp.Piecewise((1, sp.Eq(n, 0)), (2, True)) * sp.pi / width


def place_phase(kx: sp.Expr, ky: sp.Expr, x: sp.Expr, y: sp.Expr) -> sp.Expr:
    """The factor on the Kochin function of a hull at (x, y). In open water |Σ H phase|² is averaged over ±ky."""
    return sp.exp(sp.I * (kx * x + ky * y))


def depth_froude(speed: sp.Expr, depth: sp.Expr, gravity: sp.Expr) -> sp.Expr:
    """1 at the critical speed."""
    return speed / sp.sqrt(gravity * depth)


def angle_density(
    kochin_squared: sp.Expr, k: sp.Expr, angle: sp.Expr, slope: sp.Expr, weight: sp.Expr
) -> sp.Expr:
    """The resistance per radian. The wave at that angle is the transverse one of ν sec²θ, and has its `slope`."""
    return 4 * weight / sp.pi * k * kochin_squared / slope * k / sp.cos(angle)


def elevation_density(k: sp.Expr, depth: sp.Expr, wavenumber: sp.Expr) -> sp.Expr:
    """Behind the stern the free waves are Re ∫ H̄ elevation_density exp(i kx x) cos(ky y) dky, from 0 to ∞."""
    return -resistance_density(sp.S.One, k, depth, wavenumber, sp.S.One)


def wave_amplitude(per_kochin: sp.Expr, weight: sp.Expr, sides: sp.Expr) -> sp.Expr:
    """From a wave's resistance over |H|: the amplitude on one side of the course, or with sides = 2 that of a mode."""
    return sides * per_kochin / (2 * weight)


def critical_jump(volume: sp.Expr, depth: sp.Expr, width: sp.Expr, weight: sp.Expr) -> sp.Expr:
    """What the mode n = 0 of closed hulls carries just below the critical speed, and so what is lost there."""
    return 3 * weight * volume**2 / (2 * width * depth**2)


def images(ky: sp.Expr, near: sp.Expr, far: sp.Expr, width: sp.Expr) -> sp.Expr:
    """Σ exp(i ky |d + 2mW|) over all m, given its terms m = 0 and -1, for 0 ≤ d ≤ 2W and Im ky > 0."""
    return (near + far) / (1 - sp.exp(2 * sp.I * ky * width))


_k, _h, _nu, _g, _c, _W = sp.symbols("k h nu g c W", positive=True)
_n = sp.Symbol("n", integer=True)
_kx, _ky, _x, _y, _direct, _rising = sp.symbols("kx ky x y direct rising")
_H2, _weight, _angle, _slope, _volume = sp.symbols("H2 weight theta slope volume", positive=True)
_density = resistance_density(_H2, _k, _h, _nu, _weight).subs(dispersion_slope(_k, _h, _nu), _slope)

# The arguments and the formula of each thing that the solvers need.
FORMULAS: dict[str, tuple[tuple[sp.Symbol, ...], Any]] = {
    "frequency": ((_k, _h, _g), sp.sqrt(frequency_squared(_k, _h, _g))),
    "with_image": ((_direct, _rising, _k, _h), with_image(_direct, _rising, _k, _h)),
    "steady_kx": ((_k, _h, _nu), steady_kx(_k, _h, _nu)),
    "slope": ((_k, _h, _nu), dispersion_slope(_k, _h, _nu)),
    "mode_ky": ((_n, _W), mode_ky(_n, _W)),
    "mode_shape": ((_ky, _y, _W), mode_shape(_ky, _y, _W)),
    "mode_weight": ((_n, _W), mode_weight(_n, _W)),
    "place_phase": ((_kx, _ky, _x, _y), place_phase(_kx, _ky, _x, _y)),
    "density": ((_H2, _k, _slope, _weight), _density),
    "angle_density": ((_H2, _k, _angle, _slope, _weight), angle_density(_H2, _k, _angle, _slope, _weight)),
    "amplitude": ((_H2, _weight, _n), wave_amplitude(_H2, _weight, _n)),
    "jump": ((_volume, _h, _W, _weight), critical_jump(_volume, _h, _W, _weight)),
    "images": ((_ky, _direct, _rising, _W), images(_ky, _direct, _rising, _W)),
    "depth_froude": ((_c, _h, _g), depth_froude(_c, _h, _g)),
}


@cache
def formula(name: str, module: str = "numpy") -> Callable[..., Any]:
    """One of FORMULAS as a function, for "numpy" or "mpmath". The depth must be finite."""
    return sp.lambdify(*FORMULAS[name], module, cse=True)
