"""(33)–(42): the mean force on a body that advances and oscillates under regular waves."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sympy import (
    Abs,
    Dummy,
    Expr,
    I,
    Integral,
    Lambda,
    Matrix,
    Max,
    Min,
    Piecewise,
    Rational,
    S,
    Symbol,
    acos,
    conjugate,
    cos,
    discriminant,
    exp,
    log,
    oo,
    pi,
    re,
    sec,
    sign,
    solve,
    sqrt,
)

from wakeproof.derivations.formulas.vocabulary import PrincipalValue
from wakeproof.derivations.papers.maruo1956 import pitching
from wakeproof.derivations.papers.maruo1956.fields import (
    phi,
    phi_e,
    sigma,
)
from wakeproof.derivations.papers.maruo1956.free_surface import (
    GAP,
    POINT,
    WAVES,
    E,
    H_now,
    carrier,
    component,
    distance_to,
    height,
    image,
    kochin,
    memory,
    singularity,
    unbounded,
    x,
    y,
)
from wakeproof.derivations.papers.maruo1956.lagally import ALONG, own
from wakeproof.derivations.papers.maruo1956.symbols import (
    FORCE,
    F,
    U,
    a,
    cycle,
    direction,
    g,
    kappa,
    omega1,
    paper,
    rho,
    t,
    tau,
    theta,
)

h = paper.symbol("h", "amplitude of the waves", "L", "h > 0")
omega = paper.symbol("omega", "their frequency", "1/T", "omega > 0")
k = paper.symbol("k", "their wave number", "1/L", "k > 0")
alpha = paper.symbol("alpha", "their direction")
kappa0 = paper.symbol("kappa_0", "g/V₀²", "1/L", "kappa_0 > 0")
damping = paper.symbol("epsilon", "ours: a rate at which the past is forgotten", "1/T", "epsilon > 0")
age = paper.symbol("t_1", "ours: t − τ", "T", "t_1 > 0")
phi_w = paper.symbol("phi_w", "potential of the waves", "L^2/T", real=False)
H0, H1 = (
    paper.symbol(f"H_{index}", f"the {words} part of the Kochin function", "L^3/T", real=False)
    for index, words in enumerate(("steady", "oscillating"))
)
a1, a2 = (paper.symbol(f"a_{index}", "a wave number that the oscillation makes", "1/L") for index in (1, 2))
FREE = {kappa0: g / U**2}

paper.define("33", phi, phi_w + own + phi_e, about="The waves, the body, and the free surface's answer to it")
incident = paper.define(
    "34",
    phi_w,
    g * h / omega * exp(k * POINT.dot(direction(alpha, bar=True)) + I * omega * t),
    about="The incident waves",
)
paper.identity(
    "34",
    Abs(incident.diff(t).subs(height, 0) / g, evaluate=False),
    h,
    about="Their amplitude is h",
    source="ours",
)
paper.identity(
    "34",
    incident.diff(x, 2) + incident.diff(y, 2),
    -incident.diff(height, 2),
    about="They meet Laplace's equation",
    source="ours",
)
paper.identity(
    "35",
    singularity(t, lambda place: 1 / distance_to(place)),
    unbounded,
    name=own,
    given=GAP,
    uses="17 33",
    about="The body's own potential, for one singularity. A doublet is the change in a source as it is displaced",
)
paper.identity(
    "36",
    lambda: solve(((incident.diff(t, 2) + g * incident.diff(height)) / incident).simplify(), k)[0],
    omega**2 / g,
    name=k,
    uses="34",
    about="The wave number, from the condition at the free surface",
)


def in_waves(time: Expr) -> Expr:
    return exp(I * kappa * U * time * cos(theta)) * (H0 + exp(I * omega1 * time) * H1)


in_body = exp(kappa * E.dot(Matrix([x, y, height])))
pulsing = paper.symbol("sigma_1", "the oscillating strength of a source", "L^3/T", real=False)
paper.identity(
    "37",
    (sigma + pulsing * exp(I * omega1 * t)) * exp(kappa * E.dot(POINT + Matrix([U * t, 0, 0]))),
    in_waves(t),
    name=H_now,
    given={H0: sigma * in_body, H1: pulsing * in_body},
    uses="19",
    about="The Kochin function of a singularity that advances and pulses",
)


def kernel(frequency: Expr) -> Expr:
    """The integral over the past in (17), for a part of H that turns at this frequency."""
    return g * kappa / (g * kappa - (kappa * U * cos(theta) + frequency - I * damping) ** 2)


paper.identity(
    "long-time",
    Integral(
        (in_waves(t - age) / in_waves(t)).xreplace({H0: 0}).subs(t, 0)
        * memory.subs(tau, t - age)
        * exp(-damping * age),
        (age, 0, oo),
    ),
    kernel(omega1),
    uses="17 37",
    about="Ours: the integral over the past. Its limit without damping is the state after a long time",
)

denominator = (kappa * cos(theta) + omega1 / U) ** 2 - kappa0 * kappa
radical = sqrt(kappa0**2 - 4 * kappa0 * cos(theta) * omega1 / U)
ROOTS = {
    name: (kappa0 - 2 * cos(theta) * omega1 / U + turn * radical) / (2 * cos(theta) ** 2)
    for name, turn in ((a1, 1), (a2, -1))
}
REAL_ROOTS = "4*omega_1*cos(theta) < kappa_0*U"
paper.identity(
    "39",
    lambda: solve(log(incident.subs(x, x + U * t)).diff(t).simplify() - I * Symbol("rate"), Symbol("rate"))[
        0
    ],
    omega - k * U * cos(alpha),
    uses="34",
    about="The frequency of encounter",
)


def root(choose: Any) -> Expr:
    cosine = Dummy(real=True)
    return choose(*solve(denominator.xreplace({cos(theta): cosine}), kappa), evaluate=False).xreplace(
        {cosine: cos(theta)}
    )


for (name, printed), choose in zip(ROOTS.items(), (Max, Min), strict=True):
    paper.identity(
        "39",
        partial(root, choose),
        printed,
        name=name,
        where=[REAL_ROOTS, "-pi < theta < pi"],
        uses="long-time",
        about="A pole in κ",
    )
paper.identity(
    "39",
    lambda: acos(solve(discriminant(denominator.expand(), kappa), cos(theta))[0]),
    acos(U * kappa0 / (4 * omega1)),
    where="4*omega_1 >= kappa_0*U",
    uses="long-time",
    about="θ₁, within which the poles are not real. Below ω₁V₀/g = 1/4 it is to be read as 0",
)

from_image = paper.identity(
    "38",
    (image / kochin(t) * in_waves(t)).xreplace({x: x + U * t}),
    -(H0 + exp(I * omega1 * t) * H1) * carrier / (2 * pi),
    under=WAVES,
    limits="17",
    uses="17 37",
    about="The image, in axes that advance with the body",
)
side = sign(cos(theta))


def steady_waves(amplitude: Callable[[Expr], Expr]) -> Expr:
    """The second and third terms of (38), under the integral over θ."""
    principal = PrincipalValue(amplitude(kappa) / (kappa * cos(theta) ** 2 - kappa0), (kappa, 0, oo))
    return (
        -kappa0 / pi * principal - I * kappa0 * side * amplitude(kappa0 * sec(theta) ** 2) * sec(theta) ** 2
    )


def pulsing_waves(amplitude: Callable[[Expr], Expr]) -> Expr:
    """Its last three."""
    principal = PrincipalValue(kappa * amplitude(kappa) / denominator, (kappa, 0, oo))
    free = I * kappa0 * sec(theta) ** 2 * (-side * a1 * amplitude(a1) - a2 * amplitude(a2)) / (a1 - a2)
    return -kappa0 / pi * principal + Piecewise((free, 4 * omega1 * cos(theta) < kappa0 * U), (0, True))


def trial(wavenumber: Expr) -> Expr:
    """H times the wave at a point, for a doublet one unit down."""
    return U * a**3 * wavenumber * exp(-a * wavenumber)


def undamped(*points: dict[Symbol, Any]) -> dict[str, Any]:
    at = [paper.in_odd_units({g: 1, U: 1, a: 1, **point}) for point in points]
    return {
        "small": damping,
        "order": 1,
        "ladder": [1e-3, 1e-4, 1e-5],
        "at": at,
        "tolerance": 1e-7,
        "under": WAVES[1:],
    }


AHEAD, ASTERN = Rational(3, 10), Rational(5, 2)
BELOW, ABOVE = Rational(1, 5), Rational(2, 5)
paper.convergence(
    "38",
    Integral(trial(kappa) * kernel(0) / pi, WAVES[0]),
    steady_waves(trial),
    **undamped({theta: AHEAD}, {theta: ASTERN}),
    given=FREE,
    uses="17 long-time",
    about="The steady waves, with their signs, from the long-time limit",
    limits="17",
)
for words, points in (
    ("below", [{omega1: BELOW, theta: AHEAD}, {omega1: BELOW, theta: ASTERN}]),
    (
        "above",
        [{omega1: ABOVE, theta: angle} for angle in (AHEAD, 1, ASTERN)]
        + [{omega1: ABOVE, theta: 1.4, a: 0.05}],
    ),
):
    paper.convergence(
        "38",
        Integral(trial(kappa) * kernel(omega1) / pi, WAVES[0]),
        pulsing_waves(trial),
        **undamped(*points),
        given=FREE | ROOTS,
        uses="17 long-time 39",
        about=f"The oscillating waves, {words} ω₁V₀/g = 1/4",
        note="For following seas with ω₁ < 0, take the conjugate motion, whose ω₁ is positive.",
        limits="17",
    )
for name, printed in ((a1, side), (a2, S.One)):
    paper.identity(
        "38",
        sign(name * U * cos(theta) + omega1),
        printed,
        given=ROOTS,
        where=[REAL_ROOTS, "-pi < theta < pi"],
        uses="long-time 39",
        about=f"At every angle, the side on which the pole {name} is passed",
        source="ours",
    )

F_e, F_w = (
    paper.symbol(f"F_{name}", f"the mean force from {words}", FORCE)
    for name, words in (("e", "the free surface"), ("w", "the waves"))
)


def over_a_period(force: Expr) -> Expr:
    return Integral(force, (cycle, 0, 2 * pi)) / (2 * pi)


paper.agreement(
    "40",
    lambda: over_a_period(pitching.whole_force()),
    F_e + F_w,
    [
        {rho: 1, U: 1, a: 1, omega1: 2},
        {rho: 3, U: 2, a: Rational(1, 2), omega1: Rational(3, 4)},
    ],
    20,
    name=F,
    given={
        F_e: over_a_period(pitching.force_from(pitching.ANSWER)),
        F_w: over_a_period(pitching.force_from(pitching.SWELL)),
    },
    uses="13 14 33",
    about="The mean force, in two parts: over a period, only Lagally's own terms of (15) are left",
    note=(
        "Tested on a source, a sink and a doublet in a body that surges, heaves and pitches. It needs (15) as "
        "corrected: with the sign as scanned, pitching leaves a further mean force."
    ),
)
flow_there = paper.symbol(
    "u_1", "ours: a velocity that oscillates, as a complex amplitude", "L/T", real=False
)


def real_part(amplitude: Expr) -> Expr:
    return (amplitude * exp(I * cycle) + conjugate(amplitude) * exp(-I * cycle)) / 2


paper.identity(
    "mean-product",
    Integral((sigma + real_part(pulsing)) * real_part(flow_there), (cycle, 0, 2 * pi)) / (2 * pi),
    re(conjugate(pulsing) * flow_there) / 2,
    about="Ours: over a period, only like parts multiply, and the oscillating ones with a half",
)
for label, part, share in (("steady", H0, 1), ("oscillating", H1, S.Half)):
    paper.identity(
        "41",
        share
        * 4
        * pi
        * rho
        * conjugate(part)
        * kappa
        * component
        * part
        * (from_image / carrier).diff(part).subs(t, 0),
        -2 * rho * share * Abs(part) ** 2 * kappa * component,
        name=F_e,
        under=WAVES,
        limits="38",
        uses="38 mean-product",
        about=f"The mean force from the image, for the {label} part",
    )
power = paper.function(
    "P",
    "ours: |H₀|² or |H₁|², at κ",
    "L^6/T^2",
    [Lambda(kappa, trial(kappa) ** 2), Lambda(kappa, (U * a**2) ** 2 / (1 + (a * kappa) ** 4))],
)


def gradient(wavenumber: Expr) -> Expr:
    """4πρ (σ + μ·∇) ∇ of one wave of (38)."""
    return 4 * pi * rho * power(wavenumber) * wavenumber * component


def free_waves(terms: Expr) -> Expr:
    return terms.replace(lambda part: isinstance(part, PrincipalValue), lambda _: S.Zero)


def principal_part(terms: Expr) -> Expr:
    return (terms - free_waves(terms)).replace(
        lambda part: isinstance(part, PrincipalValue), lambda part: part.function
    )


mean_steady, mean_pulsing = steady_waves(gradient), pulsing_waves(gradient) / 2
steady_drag = (
    4 * pi * I * rho * kappa0**2 * -side * power(kappa0 * sec(theta) ** 2) * component * sec(theta) ** 4
)
pulsing_drag = (
    2
    * pi
    * I
    * rho
    * kappa0
    * (-side * a1**2 * power(a1) - a2**2 * power(a2))
    / (a1 - a2)
    * component
    * sec(theta) ** 2
)
for derived, printed, signs, words in (
    (
        principal_part(mean_steady),
        -4 * rho * kappa0 * power(kappa) * kappa * component / (kappa * cos(theta) ** 2 - kappa0),
        WAVES,
        "The steady principal value",
    ),
    (free_waves(mean_steady), steady_drag, WAVES[1:], "The steady waves"),
    (
        principal_part(mean_pulsing),
        -2 * rho * kappa0 * power(kappa) * kappa**2 * component / denominator,
        WAVES,
        "The oscillating principal value",
    ),
    (free_waves(mean_pulsing), pulsing_drag, WAVES[1:], "The oscillating waves"),
):
    paper.identity(
        "41",
        derived,
        printed,
        name=F_e,
        under=signs,
        limits="38",
        given=ROOTS,
        where=[REAL_ROOTS] * printed.has(a1),
        uses="38 mean-product",
        about=words,
        text="reconstructed",
        note="The scan damages the ranges of θ; they are those of (38).",
    )

E_wave = direction(alpha)
at_source = exp(k * POINT.dot(E_wave))
from_waves = paper.identity(
    "42",
    re(
        4 * pi * rho * conjugate(pulsing) * ALONG.dot([incident.diff(along) for along in POINT]).subs(t, 0),
        evaluate=False,
    )
    / 2,
    re(2 * pi * rho * g * h / omega * H1 * k * ALONG.dot(E_wave), evaluate=False),
    name=F_w,
    given={H1: pulsing * at_source},
    uses="34 37 mean-product",
    about="The mean force from the incident waves, with H₁ at (k, α)",
)
