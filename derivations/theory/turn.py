"""The formulas behind the steady resistance on a circle (Bhattacharyya, 1958, equation 20).

Lengths are in half-lengths, so that the centre plane is |u| ≤ 1, 0 ≤ w ≤ 1, and its depth is `aspect`.
The source -Ωμ is that of a strut, 1 - u², whose beam is L²/4h.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp

from wakeproof.derivations.theory.hulls import NAMED_HULLS, HullFormula, Surface, u, w


@cache
def yaw_surface() -> Surface:
    surface = HullFormula(NAMED_HULLS["strut"]).surface
    assert surface is not None
    return surface


@cache
def debye_polynomial(order: int) -> sp.Poly:
    """uₖ(p) of Debye's expansions, from its recurrence (DLMF 10.41.9)."""
    p = sp.Symbol("p")
    if not order:
        return sp.Poly(1, p, domain=sp.QQ)
    last = debye_polynomial(order - 1)
    return last.diff() * sp.Poly(p**2 * (1 - p**2) / 2) + (last * sp.Poly((1 - 5 * p**2) / 8)).integrate()


_length, _beam, _radius, _nu, _q, _aspect = sp.symbols("L B h nu q aspect", positive=True)


def _blur(x: sp.Expr) -> sp.Expr:
    """∫ exp(-q² x²) dx."""
    return sp.sqrt(sp.pi) * sp.erf(_q * x) / (2 * _q)


def _with_image(primitive: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """Over the draught, less the image, given the odd primitive of a kernel in the difference of depths."""
    return primitive(1 - w) + 2 * primitive(w) - primitive(1 + w)


def _edge(x: sp.Expr, z: sp.Expr) -> sp.Expr:
    """∫ (1/r - ∫ dx/r) dz, from x = z = 0."""
    return (1 - x) * sp.asinh(z / x) - z * sp.asinh(x / z)


FORMULAS: dict[str, tuple[tuple[sp.Symbol, ...], sp.Expr]] = {
    # The beam of the strut that stands for -Ωμ, over the hull's.
    "strength": ((_length, _beam, _radius), _length**2 / (4 * _radius * _beam)),
    # By parts in μ, the first term of (20) is ρg (BT/2)² times this, times ∬ (∂h/∂u) potential du dw.
    "inertia": ((_nu, _beam, _radius), -2 / (sp.pi * _nu * _radius * _beam)),
    # The potential, with 1/r₁ - 1/r₂, of sources on the bow and stern edges and of sinks over the centre plane.
    "potential": (
        (u, w, _aspect),
        sum(_with_image(lambda z, x=x: _edge(x, _aspect * z)) for x in (1 - u, 1 + u)) / _aspect,  # type: ignore[misc]
    ),
    # The same with exp(-q² r²) for 1/r is a product of these two, the second at q times the aspect.
    "blurred_along": ((u, _q), sum(sp.exp(-((_q * x) ** 2)) - _blur(x) for x in (1 - u, 1 + u))),
    "blurred_down": ((w, _q), _with_image(_blur)),
}


@cache
def formula(name: str) -> Callable[..., Any]:
    return sp.lambdify(*FORMULAS[name], "scipy", cse=True)
