"""Sretenskii's formula, and its integral over the past split at the end of the start."""

from sympy import Derivative, Dummy, Expr, I, Integral, Lambda, Piecewise, Rational, cos, exp, oo, pi, sqrt

from wakeproof.derivations.papers.wehausen1964 import fourier as fourier
from wakeproof.derivations.papers.wehausen1964.symbols import (
    HULL,
    B,
    H,
    L,
    R,
    c0,
    f,
    g,
    k,
    paper,
    rho,
    t,
    t0,
    tau,
    theta,
    x,
    y,
    z,
)

x1 = paper.symbol("x_1", "a second distance forward of midships, the paper's ξ", "L")
z1 = paper.symbol("z_1", "a second depth, the paper's ζ", "L")
_share = tau / t0
run = paper.function(
    "sigma",
    "ours: the distance run, so that c = σ′",
    "L",
    [
        Lambda(tau, Piecewise((c0 * t0 * law, tau < t0), (c0 * (tau - t0 + t0 * law.subs(tau, t0)), True)))
        for law in (_share**3 - _share**4 / 2, _share**3 / 3)
    ],
)
speed = Derivative(run(tau), tau)

paper.define("15", y, f(x, z), about="The starboard side of the hull. The port side has −f", text="legible")


def past(now: Expr, then: Expr, distance: Expr) -> Expr:
    """The integrand of (16) in τ, without the speed: a wave made `then`, since when the ship has run this far."""
    return cos(sqrt(g * k) * (now - then)) * exp(I * k * (x - x1 + distance) * cos(theta))


BOTH_HULLS = (*HULL, (x1, -L / 2, L / 2), (z1, 0, H))
slopes = Derivative(f(x, z), x) * Derivative(f(x1, z1), x1)
direct, image = (1 / sqrt((x - x1) ** 2 + (z + sign * z1) ** 2) for sign in (-1, 1))
memory = speed * past(t, tau, run(t) - run(tau))
inertia_factor, inertia = rho / pi * Derivative(run(t), t, 2), slopes * (direct - image)
wave_factor, waves = rho * g / pi**2, slopes * k * exp(-k * (z + z1)) * memory
paper.define(
    "16",
    R,
    inertia_factor * Integral(inertia, *BOTH_HULLS)
    + wave_factor * Integral(waves, (tau, 0, t), (k, 0, oo), (theta, -pi, pi), *BOTH_HULLS),
    about="Sretenskii's resistance of a thin ship in any motion: added mass, and the memory of its waves",
    note="The scan omits it. This is the formula of Sretenskii (1939), which the paper takes from Lunde (1951).",
)


def drag(potential: Expr, then: Expr) -> Expr:
    """On both sides of the hull at (x, z), from the sources that were at (ξ, ζ) `then`.

    The potential is that of a unit source, with x for the distance ahead of it; the velocity is minus its gradient.
    """
    density = -speed.subs(tau, then) * Derivative(f(x1, z1), x1) / (2 * pi)
    fixed = Dummy(real=True)
    pressure = rho * (density * potential.xreplace({x: fixed - run(then) - x1})).diff(t)
    return -2 * pressure.xreplace({fixed: run(t) + x}) * Derivative(f(x, z), x)


def from_present_sources() -> Expr:
    """The mean with the two points exchanged, in which the part from the speed itself cancels."""
    one_way = drag(1 / sqrt(x**2 + (z - z1) ** 2) - 1 / sqrt(x**2 + (z + z1) ** 2), t)
    return (one_way + one_way.xreplace({x: x1, x1: x, z: z1, z1: z})) / 2


def from_past_sources() -> Expr:
    """By Bhattacharyya's (3a), for the waves that a short-lived source leaves."""
    from wakeproof.derivations.papers.bhattacharyya1958 import sources, symbols

    return drag(sources.ring(x, t - tau, z1).xreplace({symbols.z: -z}), tau)


paper.identity(
    "16",
    from_present_sources,
    inertia_factor * inertia,
    name=R,
    under=BOTH_HULLS,
    limits="16",
    uses="15",
    about="Ours: its first term is the pressure of the hull's sources and their negative images",
)
_SHIP = {rho: 2, L: 5, B: 1, H: 1, z: Rational(1, 4), z1: Rational(2, 3)}
paper.agreement(
    "16",
    from_past_sources,
    wave_factor * Integral(waves, (theta, -pi, pi)),
    [
        {**_SHIP, g: 10, c0: 2, t0: 1, t: 3, tau: Rational(1, 2), k: 2, x: 1, x1: Rational(1, 3)},
        {**_SHIP, g: 1, c0: 3, t0: 4, t: 7, tau: 5, k: Rational(1, 5), x: -2, x1: 1},
    ],
    25,
    uses="15",
    about="Ours: its second is the pressure of the waves that those sources left, point by point of the hull",
)

POINTS = [
    {g: 10, c0: 2, t0: 1, t: 3, k: 2, theta: Rational(1, 2), x: 1, x1: Rational(1, 3)},
    {g: 1, c0: 3, t0: 4, t: Rational(9, 2), k: Rational(1, 5), theta: 2, x: -2, x1: 1},
]
after = speed.subs(tau, tau + t0) * past(t, tau + t0, run(t) - run(tau + t0))
paper.agreement(
    "17",
    Integral(memory, (tau, 0, t)),
    Integral(memory, (tau, 0, t0)) + Integral(after, (tau, 0, t - t0)),
    POINTS,
    25,
    uses="16",
    about="The past, split where the speed becomes constant",
)
steady_past = c0 * Integral(past(t - t0, tau, c0 * (t - t0 - tau)), (tau, 0, t - t0))
paper.agreement(
    "18",
    Integral(after, (tau, 0, t - t0)),
    steady_past,
    POINTS,
    25,
    uses="17",
    about="The second part, at constant speed",
)
by_age = c0 * Integral(cos(sqrt(g * k) * tau) * exp(I * k * (x - x1 + c0 * tau) * cos(theta)), (tau, 0, t))
paper.agreement(
    "19",
    steady_past.xreplace({t0: 0}),
    by_age,
    POINTS,
    25,
    uses="18",
    about="For an impulsive start it is the whole, and τ may be counted back from the present",
)
