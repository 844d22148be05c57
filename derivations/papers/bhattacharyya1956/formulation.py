"""§1: from one impulse on the surface to the exact integral for an accelerated pressure."""

from sympy import Dummy, Expr, I, Integral, Lambda, Rational, cos, exp, oo, pi, roots, sin, sqrt

from wakeproof.derivations.papers.bhattacharyya1956.symbols import (
    MOTION,
    A,
    V,
    ahead,
    c,
    f,
    g,
    k,
    mu,
    paper,
    psi,
    rho,
    t,
    t0,
    tau,
    x,
    y,
)

x0 = paper.symbol("x_0", "where a part of the pressure acts", "L")
z = paper.symbol("z", "height above the still surface, the paper's y", "L", "z <= 0")
alpha = paper.symbol("alpha", "distance from the centre of the pressure", "L")
half = paper.symbol("gamma", "half the width of the pressure", "L", "gamma > 0")
xi = paper.symbol("xi", "where its centre is at t₀", "L")
step = paper.symbol("dt", "how long an impulse lasts", "T", "dt > 0", latex=r"\delta t_0")
phi = paper.symbol("phi", "velocity potential", "L^2/T")
bump = Lambda(alpha, A / half * (1 - alpha**2 / half**2) ** 2)
H = paper.function(
    "H",
    "the pressure, about its centre",
    "M/(L*T^2)",
    [Lambda(alpha, bump(alpha) * (2 + alpha / half)), Lambda(alpha, A / half * cos(2 * alpha / half + 1))],
)
even = paper.symbol("H_s", "the same, where it is symmetrical", "M/(L*T^2)", latex=r"H(\alpha)")
WIDTH = (alpha, -half, half)
WAVES = {V: sqrt(g / k)}

impulse = H(alpha) * step * exp(I * k * (x - x0))
paper.agreement(
    "fourier-integral",
    lambda: Integral((bump(alpha) * cos(k * alpha)).integrate(WIDTH) * cos(k * x), (k, 0, oo)) / pi,
    bump(x),
    [{A: 5, half: 2, x: Rational(2, 3)}],
    12,
    name=H(x),
    about="The real part of Fourier's double integral gives an even pressure back",
    source="ours",
)
SIGNS = [WIDTH, (k, 0, oo)]
potential = paper.define(
    "1.1",
    phi,
    cos(k * V * (t - t0)) * exp(k * z) * impulse / (pi * rho),
    under=SIGNS,
    given=WAVES,
    about="The potential after an impulse at t₀",
).xreplace(WAVES)
elevation = paper.identity(
    "1.1",
    potential.diff(t).subs(z, 0) / g,
    -k * V * sin(k * V * (t - t0)) * impulse / (pi * g * rho),
    name=y,
    under=SIGNS,
    limits="1.1",
    given=WAVES,
    about="Its elevation, from the condition on the pressure",
)
paper.identity(
    "laplace",
    potential.diff(x, 2),
    -potential.diff(z, 2),
    under=SIGNS,
    limits="1.1",
    uses="1.1",
    about="Laplace's equation",
    source="ours",
)
paper.limit(
    "deep-water", potential, 0, z, -oo, uses="1.1", about="Each wave dies away with depth", source="ours"
)
paper.identity(
    "kinematic",
    potential.diff(z).subs(z, 0),
    -elevation.xreplace(WAVES).diff(t),
    under=SIGNS,
    limits="1.1",
    uses="1.1",
    about="The surface moves with the water",
    source="ours",
)
paper.identity(
    "initial",
    rho * potential.subs({z: 0, t: t0}),
    impulse / pi,
    under=SIGNS,
    limits="1.1",
    uses="1.1 fourier-integral",
    about="At first ρφ on the surface is the impulse",
    source="ours",
)

ELEVATION = -pi * g * rho * y
transform = H(alpha) * exp(-I * k * alpha)
passing = k * V * sin(k * V * (t - t0)) * exp(I * k * (x - xi))
paper.identity(
    "1.2",
    -pi * g * rho * elevation.xreplace({x0: xi + alpha}) / step,
    transform * passing,
    name=ELEVATION,
    under=[(t0, 0, t), *SIGNS],
    limits=paper.limits_of("1.1").over((t0, 0, t)),
    uses="1.1",
    about="Impulses added along any motion ξ(t₀)",
)
paper.identity(
    "1.3",
    Integral(transform.xreplace({H(alpha): even}), WIDTH),
    2 * Integral(even * cos(k * alpha), (alpha, 0, half)),
    name=psi(k),
    given={even: (H(alpha) + H(-alpha)) / 2},
    uses="1.2",
    about="The transform of a symmetrical pressure",
)


def by_age(position: Expr) -> Expr:
    """The integrand of (1.2) for this motion, in τ."""
    return (psi(k) * passing).xreplace({xi: position}).xreplace({t0: t - tau})


BY_AGE = [(tau, 0, t), (k, 0, oo)]
wave = k * V * psi(k) * sin(k * V * tau)
uniform = paper.identity(
    "1.4",
    by_age(c * t0),
    wave * exp(I * k * (ahead + c * tau)),
    name=ELEVATION,
    under=BY_AGE,
    limits=paper.limits_of("1.2").changed(t0, tau, t - t0),
    given={ahead: x - c * t},
    uses="1.2 1.3",
    about="At constant speed",
)


def damped() -> Expr:
    """(1.4), with each wave's free swing replaced by that of an oscillator whose friction is 2μ."""
    (swing,) = uniform.atoms(sin)
    rate = Dummy("rate")
    first, second = roots(rate**2 + 2 * mu * rate + (k * V) ** 2 + mu**2, rate)
    return uniform.xreplace({swing: k * V * (exp(first * tau) - exp(second * tau)) / (first - second)})


paper.identity(
    "1.5",
    damped,
    wave * exp(-mu * tau + I * k * (ahead + c * tau)),
    name=ELEVATION,
    under=BY_AGE,
    limits="1.4",
    uses="1.4",
    about="With damping, as Havelock has it",
)
position = paper.identity(
    "1.6",
    Integral(c + f * t0, (t0, 0, t - tau)),
    c * t + f * t**2 / 2 - c * tau - f * tau * (2 * t - tau) / 2,
    name=xi,
    where="tau < t",
    about="The centre, under uniform acceleration",
)
in_time = sin(k * V * tau) * exp(-mu * tau + I * k * (c * tau + f * tau * (2 * t - tau) / 2))
outside = k * V * psi(k) * exp(I * k * ahead)
paper.identity(
    "1.7",
    by_age(position) * exp(-mu * tau),
    outside * in_time,
    name=ELEVATION,
    under=BY_AGE,
    limits=paper.limits_of("1.2").changed(t0, tau, t - t0),
    given={ahead: MOTION[ahead]},
    uses="1.2 1.6",
    about="The exact elevation",
    text="reconstructed",
    note="The scan has 2τ − τ for 2t − τ; (1.6) and (2.1) have it right.",
)
