"""The oscillation that a start leaves over a floor and between walls, to its first order.

A time T after the speed c was reached, Sretenskii's formula gives

    R - R∞ ~ (2ρg/π²) Re ∫ dkx ∫₀^∞ dky |H|² (Z + c/iΩ) exp(i Ω T),   Ω = ω(kx, ky) - kx c,

where Z holds the start. Ω is stationary in kx for the waves whose energy keeps pace with the ship, and there are
none above the critical speed. In open water Ω is stationary in ky too, at ky = 0, so the expander acts twice. Between
walls ky is a sum over modes, and it acts once on each: the energy cannot spread sideways, and fades more slowly.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp

from wakeproof.derivations.asymptotics.setting import read_setting
from wakeproof.derivations.asymptotics.single import Problem
from wakeproof.derivations.theory.tank import frequency_squared

kx, ky, k, h, g, c, T = sp.symbols("kx ky k h g c T", positive=True)


def frequency(wavenumber: sp.Expr, depth: sp.Expr) -> sp.Expr:
    return sp.sqrt(frequency_squared(wavenumber, depth, g))


def encounter(depth: sp.Expr) -> sp.Expr:
    """Ω, the frequency at which the ship meets a wave."""
    return frequency(sp.sqrt(kx**2 + ky**2), depth) - kx * c


@cache
def _general_term() -> sp.Expr:
    given = read_setting("f(x)", "p(x)", [("x", "-oo", "oo")], "t", (), 1, 1, "x_0")
    problem = Problem(
        given.amplitude, given.phase, *given.ranges[0], given.large, given.facts, declared=given.stationary
    )
    return given.finished(problem.expand(1)).expression.xreplace({given.large: T})


def stationary_factor(curvature: sp.Expr) -> sp.Expr:
    """What ∫ f exp(i Ω T) gets from a stationary point with this Ω'', over f exp(i Ω T) there."""
    term = _general_term()
    term = term.xreplace(dict.fromkeys(term.atoms(sp.Subs), curvature))
    return term.xreplace({call: int(call.name == "f") for call in term.atoms(sp.core.function.AppliedUndef)})


_along, _across = sp.symbols("along across", real=True)


def spreading(walls: bool) -> sp.Expr:
    """In terms of ∂²Ω/∂kx² and ∂²Ω/∂ky². Open water has half the point, which lies on the edge ky = 0."""
    return stationary_factor(_along) * (1 if walls else stationary_factor(_across) / 2)


@cache
def decay_power(walls: bool) -> sp.Rational:
    """The oscillation fades as T to minus this power."""
    return -spreading(walls).as_coeff_exponent(T)[1]


@cache
def spreading_formula(walls: bool) -> Callable[..., Any]:
    """`spreading` at T = 1, as a function of the two curvatures."""
    return sp.lambdify((_along, _across), spreading(walls).xreplace({T: 1}))


@cache
def formula(name: str, deep: bool) -> Callable[..., Any]:
    """`frequency` and `group_velocity` take (k, h, g); `drift` and `curvatures` take (kx, ky, h, g)."""
    depth = sp.oo if deep else h
    if name in ("frequency", "group_velocity"):
        return sp.lambdify((k, h, g), frequency(k, depth).diff(k, int(name != "frequency")), cse=True)
    phase = encounter(depth)
    found = phase.diff(kx) + c if name == "drift" else [phase.diff(kx, 2), phase.diff(ky, 2)]
    return sp.lambdify((kx, ky, h, g), found, cse=True)


def critical_share() -> sp.Expr:
    """Of the jump between walls, which a run at the critical speed itself tends to.

    For the longest waves |H|² goes as kx² and Ω = e kx - kx³, where e vanishes at that speed. Just below it
    sin(ΩT)/Ω tends to π δ(Ω) at kx = √e. At it, Ω's only zero is an end of the range and brings half as much.
    """
    e, omega = sp.Symbol("e", positive=True), -(kx**3)
    below = (kx**2 / sp.Abs((e * kx + omega).diff(kx))).subs(kx, sp.sqrt(e))
    return kx**2 / sp.Abs(omega.diff(kx)) / 2 / below


def surge_resistance(flux: Any, speed: Any, critical: Any, width: Any, weight: Any) -> Any:
    """The lasting force on a hull that does not close, in a channel, from the end kx = 0 of the mode ky = 0.

    There Ω = kx (critical ∓ speed), and ∫ sin(ΩT)/Ω dkx does not fade. `flux` is H(0, 0), and `weight` is ρ g.
    """
    return weight / width * flux**2 * speed * (1 / abs(critical - speed) + 1 / (critical + speed))
