"""The exact waves of a pressure H(α) that moves as ξ(t) over deep water, in two dimensions (Bhattacharyya, 1956).

With ψ(k) = ∫ H exp(-ikα) dα and ω = √(gk), the density times the elevation is the real part of

    -1/(πg) ∫ ψ(k) ω exp(ikx) J dk,    J = ∫₀ᵗ sin ω(t - s) exp(-ikξ(s)) ds.

Either integral can be done in closed form: that over s where the acceleration is uniform, and that over k where
ψ is a power times an exponential.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import sympy as sp

from wakeproof.derivations.formulas.branches import branches

k = sp.Symbol("k", positive=True)
t, alpha = sp.symbols("t alpha", real=True)
faddeeva, kummer = sp.Function("faddeeva"), sp.Function("kummer")

_omega, _g, _rate, _root, _age, _n, _p = sp.symbols("omega g rate root tau n p")
_factor = -1 / (sp.pi * _g)

# The arguments and the formula of each thing that the solvers need.
FORMULAS: dict[str, tuple[tuple[sp.Symbol, ...], sp.Expr]] = {
    # What multiplies ψ exp(ikx) J dω.
    "weight": ((_omega, _g), _factor * _omega * sp.diff(_omega**2 / _g, _omega)),
    # ∫ exp(-i rate u - root² u²) du, from 0 to infinity in the direction of 1/root; and along that whole line,
    # for a rate of zero.
    "half_line": ((_rate, _root), sp.sqrt(sp.pi) / (2 * _root) * faddeeva(-_rate / (2 * _root))),
    "whole_line": ((_root,), sp.sqrt(sp.pi) / _root),
    # The wave at the age τ of an impulse with ψ = kⁿ exp(-Rk), at the distance X from it, where p = R - iX.
    "impulse": (
        (_age, _p, _n, _g),
        _factor
        * _g
        * _age
        * sp.gamma(_n + 2)
        * _p ** (-_n - 2)
        * kummer(_n + 2, sp.Rational(3, 2), -_g * _age**2 / (4 * _p)),
    ),
}


@cache
def formula(name: str) -> Callable[..., Any]:
    """One of FORMULAS, for arrays."""
    from scipy.special import wofz

    return sp.lambdify(*FORMULAS[name], [{"faddeeva": wofz}, "numpy"])


def drag_spectrum(spectrum: sp.Expr) -> sp.Expr:
    """The drag ∫ H ∂y/∂x dx is the elevation that this spectrum would give at the pressure's own place."""
    return sp.I * k * spectrum * spectrum.xreplace({sp.I: -sp.I})


class Stage(NamedTuple):
    """A spell of uniform acceleration, with the place and the speed at its start. The numbers are of any one kind."""

    start: Any
    end: Any
    place: Any
    speed: Any
    acceleration: Any

    def at(self, time: Any) -> tuple[Any, Any]:
        """The place and the speed."""
        spell = time - self.start
        return self.place + spell * (self.speed + self.acceleration * spell / 2), (
            self.speed + self.acceleration * spell
        )


def stages(position: sp.Expr, until: sp.Expr) -> list[Stage] | None:
    """None unless the acceleration is constant by pieces."""
    found = []
    for start, end, expr in branches(position, t, sp.S.Zero, until):
        if not expr.is_polynomial(t) or expr.diff(t, 3).expand() != 0:
            return None
        found.append(Stage(start, end, *[expr.diff(t, order).subs(t, start) for order in range(3)]))
    return found
