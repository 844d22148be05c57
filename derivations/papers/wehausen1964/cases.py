"""What the two expansions share: the wave that keeps pace with the ship, and the exact integral to test them on."""

from functools import cache
from typing import Any

from sympy import (
    Add,
    Derivative,
    Expr,
    I,
    Integral,
    Lambda,
    Rational,
    Subs,
    Symbol,
    cos,
    exp,
    factorial,
    integrate,
    pi,
    sin,
    sqrt,
)

from wakeproof.derivations.asymptotics.single import Problem
from wakeproof.derivations.formulas.signs import Facts
from wakeproof.derivations.papers.wehausen1964.symbols import (
    B,
    C,
    C_k,
    C_kk,
    C_lam,
    H,
    L,
    M,
    M_k,
    M_kk,
    M_lam,
    R_steady,
    S,
    S_k,
    S_kk,
    S_lam,
    T,
    alpha,
    c0,
    g,
    k,
    lam,
    nu,
    paper,
    rho,
    s,
    t0,
)
from wakeproof.derivations.theory import kochin
from wakeproof.derivations.theory.exact_quantities import LaterOscillation, StartResistance, SteadyResistance
from wakeproof.derivations.theory.hulls import HullFormula, u, w

STRUT, LOPSIDED = 1 - u**2, (1 - u**2) * (1 + u * (1 + w) / 4) * (1 - w**2)
SMOOTH_START = s**2 * (3 - 2 * s)
# The symbols for a function's value at (1, ν/4), and for its derivatives there in λ, in k, and twice in k.
OF_HULL, OF_C, OF_S = (M, M_lam, M_k, M_kk), (C, C_lam, C_k, C_kk), (S, S_lam, S_k, S_kk)
_ORDERS = ((0, 0), (1, 0), (0, 1), (0, 2))


def near_the_pace(derivatives: tuple[Symbol, ...], cosine: Expr, wavenumber: Expr) -> Expr:
    """A function of λ and k, as far as terms of the second order depend on it."""
    steps = [(cosine - 1) ** i * (wavenumber - nu / 4) ** j / factorial(j) for i, j in _ORDERS]
    return Add(*[value * step for value, step in zip(derivatives, steps, strict=True)])


def from_the_end(amplitude: Expr, terms: int) -> Expr:
    """The expander's terms from α = 1, for ∫ amplitude · exp(iαT/4) dα."""
    end = Problem(amplitude, alpha / 4, alpha, Rational(1), Rational(2), T, Facts())
    return Add(*end.contribution(end.sites()[0], terms).terms)  # type: ignore[union-attr]


@cache
def kochin_function(hull: Expr) -> tuple[Expr, Expr]:
    """P and Q at (λ, k), in closed form."""
    surface = HullFormula(hull).surface
    assert surface is not None
    real, imag = kochin.kochin_parts(surface, L, B, H)
    names = {kochin.kx: k * lam, kochin.k: k}
    return real.xreplace(names), imag.xreplace(names)


def start_integrand(speed: Expr, distance: Expr, sign: int, wave: Any = None) -> Expr:
    """The integrand of (40) in s, for the speed over c₀ and its integral. `wave` picks the cosine or the sine."""
    phase = t0 * (sqrt(g * k) * (1 - s) + sign * k * lam * c0 * (distance.subs(s, 1) - distance))
    return nu * c0 * t0 / 4 * speed * (wave(phase) if wave else exp(I * phase))


def _at_the_pace(expr: Expr, orders: tuple[int, int]) -> Expr:
    variables = [lam] * orders[0] + [k] * orders[1]
    return Subs(Derivative(expr, *variables) if variables else expr, (lam, k), (1, nu / 4))


def values_for(hull: Expr, law: Expr | None = None) -> dict[Expr, Expr]:
    """What the symbols of the expansions stand for, for this hull and this polynomial law."""
    real, imag = kochin_function(hull)
    given = {
        name: _at_the_pace(real**2 + imag**2, orders) for name, orders in zip(OF_HULL, _ORDERS, strict=True)
    }
    for names, wave in ((OF_C, cos), (OF_S, sin)) if law is not None else ():
        integrand = start_integrand(law, integrate(law, s), -1, wave)
        for name, orders in zip(names, _ORDERS, strict=True):
            given[name] = Integral(_at_the_pace(integrand, orders), (s, 0, 1))
    return given | {R_steady: SteadyResistance(Lambda((u, w), hull), L, B, H, g, rho, c0), nu: g / c0**2}


def used(given: dict[Expr, Expr], expr: Expr) -> dict[Expr, Expr]:
    return {name: value for name, value in given.items() if name == nu or expr.has(name)}


def exact(hull: Expr, law: Expr | None = None, age: Expr = T * c0 / g) -> Expr:
    """The resistance by (16), so long after the speed became constant. Without a law the start is impulsive."""
    ramp = 0 if law is None else t0
    return StartResistance(Lambda((u, w), hull), L, B, H, g, rho, c0, Lambda(s, law or 1), ramp, ramp + age)


def later(first: int, hull: Expr, law: Expr | None = None) -> Expr:
    """The terms of its expansion in that power of 1/T and the next, by the solver."""
    *given, time = exact(hull, law).args
    return LaterOscillation(*given, first, time)


_SHIP = {g: 1, rho: 1, L: 1, B: Rational(1, 8), H: Rational(1, 10)}
LONG_TIMES: dict[str, Any] = {
    "large": T,
    "ladder": [300, 600, 1200],
    "period": 8 * pi,
    "at": [
        paper.in_odd_units({**_SHIP, c0: speed, t0: time}) for speed, time in ((0.4, 2), (Rational(1, 3), 3))
    ],
    "tolerance": 1e-9,
}
