"""§2: the integral over time, by parts and then by Kelvin's formula. The leading order is lost here."""

from functools import partial
from typing import Any

from sympy import Abs, Add, Expr, I, Integral, Lambda, Limit, Piecewise, Rational, S, exp, oo, pi, solve, sqrt

from wakeproof.derivations.papers.bhattacharyya1956.formulation import WAVES, in_time, outside
from wakeproof.derivations.papers.bhattacharyya1956.methods import kelvin
from wakeproof.derivations.papers.bhattacharyya1956.symbols import (
    MOTION,
    SPEEDS,
    V,
    ahead,
    c,
    f,
    g,
    k,
    mu,
    n,
    paper,
    psi,
    rho,
    t,
    tau,
    v,
    x,
    y1,
    y2,
    y3,
)

I_plus, I_minus = (
    paper.symbol(f"I_{word}", "a half of the time integral", "T", real=False, latex=f"I_{sign}")
    for word, sign in (("plus", "+"), ("minus", "-"))
)
AGES = (tau, 0, t)


def rate(sign: int) -> Expr:
    return -mu + I * k * (v + sign * V)


def chirp(sign: int) -> Expr:
    return k * ((v + sign * V) * tau - f * tau**2 / 2)


def half_integrand(sign: int) -> Expr:
    return exp(rate(sign) * tau) * exp(-I * k * f * tau**2 / 2)


paper.identity(
    "2.1",
    in_time,
    (half_integrand(1) - half_integrand(-1)) / (2 * I),
    under=[AGES],
    limits="1.7",
    given={v: SPEEDS[v]},
    uses="1.7",
    about="The sine as two exponentials",
)
paper.define(
    "2.2", I_plus, Integral(half_integrand(1), AGES), uses="2.1", about="The first of them. I₋ has −V for V"
)


def by_parts(sign: int, leftover: Expr) -> tuple[Expr, Expr, Expr]:
    """The three terms of (2.3), given a value for the integral in the last."""
    return -1 / rate(sign), half_integrand(sign).subs(tau, t) / rate(sign), I * k * f / rate(sign) * leftover


def leftover(sign: int) -> Expr:
    return Integral(tau * exp(-mu * tau) * exp(I * chirp(sign)), AGES)


paper.identity(
    "2.3",
    Integral(half_integrand(1), AGES),
    Add(*by_parts(1, leftover(1))),
    name=I_plus,
    uses="2.2",
    about="Integrated by parts",
)
paper.identity(
    "2.4",
    tau * half_integrand(1),
    tau * exp(-mu * tau) * exp(I * chirp(1)),
    under=[AGES],
    limits="2.3",
    uses="2.3",
    about="The integral that is left, as an amplitude and a phase",
)

s = paper.symbol("s", "the variable that (2.5) calls u")
peak = paper.symbol("a", "the stationary point that (2.5) calls α", "1", "0 < a < 1")
height = paper.function(
    "varphi", "the amplitude in (2.5)", trials=[Lambda(s, (1 + s) / (2 + s**2)), Lambda(s, exp(-2 * s) - 3)]
)
for sign in (1, -1):
    phase = sign * n * ((s - peak) ** 2 + 1)
    quoted = sqrt(pi) * height(peak) / sqrt(Abs(phase.diff(s, 2) / 2)) * exp(I * (sign * n + sign * pi / 4))
    paper.identity(
        "2.5",
        partial(kelvin, height(s), phase, (s, S.Zero, S.One), peak < 1),
        quoted,
        about=f"Kelvin's formula, at a {'minimum' if sign > 0 else 'maximum'} of the phase",
    )
paper.convergence(
    "2.5",
    Integral(height(s) * exp(I * phase), (s, 0, 1)),
    quoted,
    large=n,
    order=1,
    ladder=[288 * 10**m * pi + 1 for m in (3, 4, 5)],
    at=[{peak: Rational(1, 3)}],
    about="Against the integral: the two ends are left out, and they are of order 1/n",
)


def stationary(sign: int) -> Expr:
    return solve(chirp(sign).diff(tau), tau)[0]


paper.identity(
    "stationary-plus",
    partial(stationary, 1),
    t + (c + V) / f,
    given={v: SPEEDS[v]},
    uses="2.4",
    about="The stationary point of I₊, which is beyond t",
)


def slowly(expr: Expr) -> Expr:
    """Undamped, in the limit of a long run."""
    return expr.xreplace({mu: 0}).xreplace(SPEEDS).xreplace({f: f / n, t: n * t})


def end_term(sign: int) -> Expr:
    """What the end τ = t adds to the third term of (2.3): it turns v into c in the second."""
    return half_integrand(sign).subs(tau, t) * (1 / (c + sign * V) - 1 / (v + sign * V)) / (I * k)


ONE_WAVE: dict[str, Any] = {
    "large": n,
    "order": Rational(1, 2),
    "ladder": [10**3, 10**4, 10**5],
    "tolerance": 1e-7,
}
paper.convergence(
    "no-end-term",
    slowly(by_parts(1, leftover(1))[2]),
    0,
    **ONE_WAVE,
    at=[paper.in_odd_units({g: 1, k: 1 + speed, c: speed, f: 2, t: 1}) for speed in (0, 1)],
    correction=slowly(end_term(1)),
    uses="2.3 2.5 stationary-plus",
    about="With no stationary point, the third term of (2.3) is said to add nothing to I₊",
    note=(
        "Kelvin's formula leaves out the ends of the range. Here the end τ = t gives as much as the two terms "
        "that are kept, and it replaces v + V by c + V in the second of them. So y₂, which is the wave from the "
        "start, should hold the starting speed."
    ),
    source="prose",
)
paper.identity(
    "2.6",
    tau * half_integrand(-1),
    tau * exp(-mu * tau) * exp(I * chirp(-1)),
    under=[AGES],
    limits="2.3",
    uses="2.3",
    about="The amplitude and the phase for I₋",
)
root = paper.identity(
    "stationary-minus",
    partial(stationary, -1),
    t + (c - V) / f,
    given={v: SPEEDS[v]},
    uses="2.6",
    about="Its stationary point",
)
paper.inequality(
    "stationary-minus",
    root,
    "<",
    t,
    given=WAVES,
    where="k*c^2 < g",
    uses="2.6",
    about="That is before t if k < g/c²",
    source="prose",
)
paper.convergence(
    "no-end-term",
    slowly(by_parts(-1, leftover(-1))[2]),
    0,
    **ONE_WAVE,
    at=[paper.in_odd_units({g: 1, k: 4, c: 1, f: 3, t: 1})],
    correction=slowly(end_term(-1)),
    uses="2.3 2.5 stationary-minus",
    about="Nor, for k > g/c², to I₋",
    note="The same end is left out, and v − V should be c − V.",
    source="prose",
)
at_root = {tau: (v - V) / f}
for derived, printed, words in (
    (chirp(-1), k * (v - V) ** 2 / (2 * f), "The phase"),
    (chirp(-1).diff(tau, 2), -k * f, "Its second derivative"),
    (chirp(-1).diff(tau, 3), S.Zero, "Its third"),
    (tau * exp(-mu * tau), (v - V) / f * exp(-mu * (v - V) / f), "The amplitude"),
):
    paper.identity(
        "at-the-root", derived.xreplace(at_root), printed, uses="2.6", about=f"{words} at that point"
    )

by_kelvin = (
    sqrt(2 * pi / (k * f))
    * (v - V)
    / f
    * exp(-mu * (v - V) / f)
    * exp(I * (k * (v - V) ** 2 / (2 * f) - pi / 4))
)
expanded = partial(kelvin, tau * exp(-mu * tau), chirp(-1), (tau, S.Zero, t))
paper.identity(
    "kelvin-value",
    expanded,
    by_kelvin,
    given={v: SPEEDS[v]},
    where=["c < V", "V < c + f*t"],
    uses="2.5 at-the-root",
    about="Kelvin's value of the integral in I₋, where the stationary point is in the range",
)
paper.identity(
    "kelvin-range",
    expanded,
    by_kelvin,
    given={v: SPEEDS[v]},
    where="c < V",
    correction=Piecewise((by_kelvin, v > V), (0, True)),
    uses="stationary-minus kelvin-value",
    about="That value is said to hold for every k below g/c², which is V > c",
    note=(
        "The stationary point must also be above 0, which needs V < v: the pressure has not yet run as fast as "
        "the longer waves, and has not made them. Without that condition y₃ has a false train of waves ahead "
        "of the pressure."
    ),
)


def part(index: int) -> Expr:
    return (by_parts(1, 0)[index] - by_parts(-1, by_kelvin)[index]) / (2 * I)


first_part = paper.identity(
    "first-part",
    part(0),
    k * V / ((-mu + I * k * v) ** 2 + k**2 * V**2),
    uses="2.1 2.3",
    about="The first of the three parts of the time integral",
)


def two_waves_for(speed: Expr) -> Expr:
    return exp(I * k * V * t) / (speed + V) - exp(-I * k * V * t) / (speed - V)


two_waves = two_waves_for(v)
second_part = paper.identity(
    "second-part",
    part(1).subs(mu, 0),
    -exp(I * k * (v * t - f * t**2 / 2)) * two_waves / (2 * k),
    uses="2.1 2.3",
    about="The second, without damping",
)
third_wave = exp(I * (k * (v**2 + V**2) / (2 * f) - pi / 4)) * exp(-I * k * v * V / f)
third_part = paper.identity(
    "third-part",
    part(2).subs(mu, 0),
    I * sqrt(pi / (2 * k * f)) * third_wave,
    uses="2.1 2.3 kelvin-value",
    about="The third, for k < g/c²",
)
residue = paper.limit(
    "residue",
    (V - v) * (first_part.subs(mu, 0) + second_part + third_part),
    (1 - exp(-I * k * f * t**2 / 2)) / (2 * k),
    V,
    v,
    uses="first-part second-part third-part",
    about="Ours: the three parts, added, have a pole at V = v",
)
paper.identity(
    "restrictions",
    Limit(((V - v) * Integral(in_time.subs(mu, 0), AGES)).xreplace({c: v - f * t}), V, v),
    residue,
    correction=0,
    uses="residue",
    about="Kelvin's formula is said to apply at every k. If so, the exact time integral would have that pole too",
    note=(
        "The time integral is finite for every k, and has no pole. Integration by parts divides by v − V, and "
        "the three terms' poles cancel. But at V = v the stationary point is at the end τ = 0, where Kelvin's "
        "formula fails, and it loses the third pole. The other two survive. One is the whole of the wave in "
        "y₁, which therefore does not exist unless f = 0."
    ),
    source="prose",
)

OVER_K = [(k, 0, oo)]
first_integrand = paper.identity(
    "2.7",
    outside * first_part,
    k**2 * V**2 * psi(k) * exp(I * k * ahead) / ((-mu + I * k * v) ** 2 + k**2 * V**2),
    name=-pi * g * rho * y1,
    under=OVER_K,
    limits="1.7",
    uses="1.7 first-part restrictions",
    about="The integral for y₁",
)
second_integrand = paper.identity(
    "2.7",
    -2 * outside * second_part,
    V * psi(k) * exp(I * k * x) * two_waves,
    name=2 * pi * g * rho * y2,
    under=OVER_K,
    limits="1.7",
    given=MOTION,
    uses="1.7 second-part no-end-term",
    about="For y₂",
)
paper.identity(
    "starting-speed",
    -2 * outside * (second_part + (end_term(1) - end_term(-1)).subs(mu, 0) / (2 * I)),
    second_integrand,
    name=2 * pi * g * rho * y2,
    under=OVER_K,
    limits="1.7",
    given=MOTION,
    correction=V * psi(k) * exp(I * k * x) * two_waves_for(c),
    uses="1.7 second-part no-end-term",
    about="The y₂ of (2.7), against all that the start of the motion gives",
    note="The derived side is the second part of the time integral, with the end terms that were left out.",
)
third_integrand = I * sqrt(pi * g / (2 * f)) * psi(k) * exp(I * k * ahead) * third_wave
paper.identity(
    "2.7",
    outside * Piecewise((third_part, k * c**2 < g), (0, True)),
    third_integrand,
    name=-pi * g * rho * y3,
    under=OVER_K,
    limits="1.7",
    given=WAVES,
    correction=Piecewise((third_integrand, k * c**2 < g), (0, True)),
    uses="1.7 third-part kelvin-range",
    about="For y₃, over all k",
    note=(
        "The third part has just been found to vanish above g/c², yet the integral runs to infinity. That is "
        "right only from rest. For c > 0 it adds a false train of waves behind x = ct/2."
    ),
)
paper.convergence(
    "vanishing-acceleration",
    by_parts(-1, leftover(-1))[2].xreplace(SPEEDS),
    0,
    small=f,
    order=1,
    ladder=[1e-3, 1e-4, 1e-5],
    at=[{g: 1, k: 2, c: 1, t: 3, mu: Rational(1, 10)}],
    uses="2.3",
    about="At a fixed time the exact third term of (2.3) vanishes with f",
    source="prose",
)
