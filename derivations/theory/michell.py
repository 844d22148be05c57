"""Michell's integral for the steady wave resistance of a thin ship (Michell, 1898).

With half-breadth f(x, z), z downward, the Kochin function is H(kx, k) = ∬ f_x exp(-k z + i kx x) dx dz.
A free wave at the angle θ to the course has kx = ν λ and k = ν λ², where λ = sec θ and ν = g/c².
"""

from collections.abc import Callable
from functools import cache
from types import ModuleType
from typing import Any

import sympy as sp


def michell_integrand(
    kochin_squared: sp.Expr, secant: sp.Expr, wavenumber: sp.Expr, weight: sp.Expr
) -> sp.Expr:
    """The resistance per unit of λ, from 1 to ∞. `kochin_squared` is |H(ν λ, ν λ²)|², and `weight` is ρ g."""
    return 4 * weight * wavenumber / sp.pi * kochin_squared * secant**2 / sp.sqrt(secant**2 - 1)


_secant, _t, _angle, _nu, _weight, _H = sp.symbols("lambda t theta nu weight H", positive=True)
_kappa, _beta, _mean, _rms, _stern = sp.symbols("kappa beta mean rms stern", positive=True)
_variation = sp.Symbol("variation", positive=True)
_whole = michell_integrand(_H**2, _secant, _nu, _weight)
_factor, _kernel = _whole.as_independent(_secant)
_per_angle = (_whole * sp.sqrt(_secant**2 - 1) * _secant).subs(_secant, 1 / sp.cos(_angle))

# The arguments and the formula of each thing that the solvers need.
FORMULAS: dict[str, tuple[tuple[sp.Symbol, ...], sp.Expr]] = {
    # The resistance is factor * ∫ |H / scale|² kernel dλ, for any scale of H.
    "factor": ((_nu, _weight, _H), _factor),
    "kernel": ((_secant,), _kernel),
    # The same kernel for λ = cosh t, which takes away its singularity.
    "kernel_in_t": ((_secant,), _kernel * sp.sqrt(_secant**2 - 1)),
    # Resistance per radian, port and starboard together, and the amplitude of the free waves that carry it:
    # a spectrum A(θ) has the resistance π ρ c² ∫ |A|² cos³θ dθ from 0 to π/2 (Havelock, 1934).
    "spectrum": ((_angle, _nu, _weight, _H), _per_angle),
    "amplitude": ((_angle, _nu, _H), sp.sqrt(_per_angle / (sp.pi * _weight / _nu * sp.cos(_angle) ** 3))),
    # A bound on the root of ∫ |K|² kernel dλ for a misfit δ(u, w) of the hull, where K = 2H/(BT), a = κ λ and
    # b = β λ². Every weight falls with depth, so it needs only the largest means, from the surface down,
    # of ∫|δ| du, of √∫δ² du and of |δ| at the stern.
    # Up to λ = 2, |K| ≤ (a ∫|δ| + stern) min(1, 1/b). Beyond, Parseval's theorem holds on each waterline.
    "misfit": (
        (_kappa, _beta, _mean, _rms, _stern),
        sp.Rational(8, 5) * (2 * _kappa * _mean + _stern) * 2 / (1 + _beta)
        + 3 * _rms * sp.sqrt(_kappa) / _beta ** sp.Rational(3, 4)
        + sp.Rational(11, 10) * _stern / sp.sqrt(_beta),
    ),
    # A bound on ∫ |K|² kernel dλ from λ on, where |K| ≤ variation/(a b): kernel/λ falls, and the rest goes as λ⁻⁵.
    "tail": (
        (_secant, _kappa, _beta, _variation),
        (_variation / (_kappa * _beta * _secant**3)) ** 2 * _kernel * _secant / 4,
    ),
    # A bound on the root of that integral from 1 on, where |K| ≤ 1/(1 + b).
    "rounding": ((_beta,), 2 / sp.sqrt(_beta * (1 + _beta))),
}


@cache
def formula(name: str, module: str | ModuleType = "numpy") -> Callable[..., Any]:
    """One of FORMULAS as a function, for "numpy" or "mpmath"."""
    return sp.lambdify(*FORMULAS[name], module, cse=True)
