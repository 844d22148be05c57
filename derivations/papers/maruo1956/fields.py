"""The fields of a flow that the integral theorems speak of, and the flows on which they are tested."""

from functools import cache, partial
from typing import Any

from sympy import Expr, Lambda, S, Symbol

from wakeproof.derivations.papers.maruo1956.symbols import g, paper, rho
from wakeproof.derivations.theory.flow_integrals import (
    InBetween,
    InBody,
    OverControl,
    OverHull,
    OverSingularities,
)

body = paper.symbol(
    "body", "ours: 0 and 1 are a sphere and a spheroid that tumble near a source; 2 and 3 glide alone"
)
axis = paper.symbol("axis", "ours: the component, 0 to 2")
_FIELDS: set[Symbol] = set()


def field(name: str, meaning: str, dimension: str, latex: str = "") -> Symbol:
    """The name is that of a field in `references.flows`."""
    own = paper.symbol(name, meaning, dimension, latex=latex)
    _FIELDS.add(own)
    return own


@cache
def dot(first: Symbol, second: Symbol) -> Symbol:
    left, right = (paper.quantities[vector] for vector in (first, second))
    latex = rf"({left.latex or first.name} \cdot {right.latex or second.name})"
    return field(f"{first}.{second}", "a scalar product", str(left.dimension * right.dimension), latex)


phi = field("phi", "velocity potential", "L^2/T", r"\phi")
phi_t = field("phi_t", "its rate at a fixed point", "L^2/T^2", r"\partial_t\phi")
phi_n = field("phi_n", "its derivative along n", "L/T", r"\partial_n\phi")
phi_e = field("phi_e", "the part from outside the body", "L^2/T", r"\phi_e")
phi_i = field("phi_probe", "the part from inside, at a point of the fluid", "L^2/T", r"\phi_i")
q = field("q", "velocity of the fluid", "L/T")
q_t = field("q_t", "its rate at a fixed point", "L/T^2", r"\partial_t q")
q_e = field("q_e", "its part from outside the body", "L/T")
n = field("n", "unit normal, into the space between S and S′", "1")
n_t = field("n_t", "its rate", "1/T", r"\partial_t n")
r1 = field("r_1", "position from the centre of rotation", "L")
v = field("v", "velocity of a point of S or S′", "L/T")
z = field("z", "height", "L")
up = field("up", "the upward unit vector", "1", r"\hat{z}")
V0 = field("V_0", "velocity of the centre of rotation", "L/T")
V0_t = field("V_0t", "its acceleration", "L/T^2", r"\dot{V}_0")
omega_r = field("omega_r", "the angular velocity ω times position", "L/T", r"(\omega \times r_1)")
omega_n = field("omega_n", "ω times the normal", "1/T", r"(\omega \times n)")
rg_omega_t = field("rg_omega_t", "a term of (15); r_g is the centroid", "L/T^2", r"(r_g \times \dot\omega)")
omega_rg_omega = field("omega_rg_omega", "a term of (15)", "L/T^2", r"\omega (r_g \cdot \omega)")
rg_omega_omega = field("rg_omega_omega", "a term of (15)", "L/T^2", r"r_g (\omega \cdot \omega)")
sigma = field("sigma", "strength of a source", "L^3/T")
sigma_t = field("sigma_t", "its rate", "L^3/T^2", r"\dot\sigma")
mu_t = field("mu_t", "the rate of a doublet's moment μ", "L^4/T^2", r"\dot\mu")
mu_q_e = field("mu_q_e", "the doublet's term of (15)", "L^4/T^2", r"(\mu \cdot \nabla) q_e")
near = field("G", "1/r₁, from a point of the fluid", "1/L", r"r_1^{-1}")
near_slope = field("dG", "its gradient at the point of the body", "1/L^2", r"\nabla r_1^{-1}")
wave = field("wave", "the real part of exp(κ r·E), for one κ and θ", "1", r"e^{\kappa r E}")
wave_slope = field("dwave", "its gradient", "1/L", r"\kappa E e^{\kappa r E}")


def over(kind: type, integrand: Any, rate: int = 0) -> Expr:
    integrand = S.One * integrand
    # With two more variables, SymPy cannot take it for the identity and rename its field.
    return kind(
        Lambda(tuple(sorted(integrand.free_symbols & _FIELDS | {z, up}, key=str)), integrand),
        rate,
        body,
        axis,
    )


hull, control, between, inside, singular = (
    partial(over, kind) for kind in (OverHull, OverControl, InBetween, InBody, OverSingularities)
)


def both(integrand: Expr, rate: int = 0) -> Expr:
    return hull(integrand, rate) + control(integrand, rate)


def on_flows(
    label: str, derived: Expr, printed: Expr, bodies: tuple[int, ...] = (0, 1), axes: int = 3, **options: Any
) -> Expr:
    at = [{body: which, axis: component, rho: 5, g: 7} for which in bodies for component in range(axes)]
    used = derived.free_symbols | printed.free_symbols
    points = [{name: value for name, value in point.items() if name in used} for point in at]
    return paper.agreement(label, derived, printed, points, 6, **options)
