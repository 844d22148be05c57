"""The drag that Michell's integral leaves out: skin friction by the ITTC's line of 1957, and a dry transom's."""

import sympy as sp

WATER_VISCOSITY = "1.19e-6"  # kinematic, in m²/s: sea water at 15 °C


def ittc_coefficient(reynolds: sp.Expr) -> sp.Expr:
    return sp.Rational(75, 1000) / (sp.log(reynolds, 10) - 2) ** 2


def friction(
    reynolds: sp.Expr, form_factor: sp.Expr, density: sp.Expr, speed: sp.Expr, area: sp.Expr
) -> sp.Expr:
    """`form_factor` is the k of 1 + k."""
    return (1 + form_factor) * ittc_coefficient(reynolds) * density * speed**2 * area / 2


def transom_drag(kochin_slope: sp.Expr, weight: sp.Expr) -> sp.Expr:
    """The pressure ρ g z that a dry transom lacks, over its area. At kx = 0, ∂H/∂k at k = 0 is ∫ z f(stern, z) dz."""
    return 2 * weight * kochin_slope
