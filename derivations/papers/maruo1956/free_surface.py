"""§3: singularities in any motion under a free surface, and the approximation by sources alone."""

from collections.abc import Callable
from typing import Any

from sympy import (
    Abs,
    Derivative,
    Dummy,
    Expr,
    Integral,
    Lambda,
    Matrix,
    Rational,
    S,
    atanh,
    conjugate,
    cos,
    derive_by_array,
    exp,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
)

from wakeproof.derivations.papers.maruo1956.fields import (
    V0,
    V0_t,
    dot,
    hull,
    inside,
    n,
    near,
    near_slope,
    on_flows,
    phi,
    phi_e,
    phi_i,
    phi_n,
    q_e,
    r1,
    sigma,
    sigma_t,
    singular,
    wave,
    wave_slope,
)
from wakeproof.derivations.papers.maruo1956.lagally import ALONG, TERMS
from wakeproof.derivations.papers.maruo1956.symbols import (
    FORCE,
    U,
    a,
    direction,
    g,
    kappa,
    paper,
    rho,
    t,
    tau,
    theta,
)
from wakeproof.derivations.theory.flow_integrals import GLIDING_SPHERE, GLIDING_SPHEROID, SPHEROID

x, y = (paper.symbol(name, "a horizontal coordinate", "L") for name in "xy")
height = paper.symbol("z_1", "height of a point of the fluid", "L", "z_1 <= 0", latex="z")
component = paper.symbol("Ebar", "any component of the conjugate of E", real=False, latex=r"\bar{E}")
POINT, E, E_bar = Matrix([x, y, height]), direction(theta), direction(theta, bar=True)
WAVES = [(kappa, 0, oo), (theta, -pi, pi)]
BAR = "The scan has an arrow over E for the bar."
PAST = [*WAVES, (tau, -oo, t)]

_phase = U * tau / a
TRACK = [
    paper.function(
        f"{name}_0", "a coordinate of a point of the body", "L", [Lambda(tau, a * trial) for trial in trials]
    )
    for name, *trials in (
        ("x", _phase + _phase**2 / 3, 2 * cos(_phase)),
        ("y", sin(_phase), 1 - _phase / 2),
        ("z", cos(2 * _phase + 1) / 2 - 2, -1 - 1 / (1 + _phase**2)),
    )
]
strength = paper.function(
    "s",
    "a source's strength σ(t)",
    "L^3/T",
    [Lambda(tau, U * a**2 * trial) for trial in (cos(_phase + 1), 2 + _phase)],
)
MOMENT = [
    paper.function(
        f"mu_{name}",
        "a component of a doublet's moment",
        "L^4/T",
        [Lambda(tau, U * a**3 * trial) for trial in (sin(index * _phase + 2), index - _phase**2 / 4)],
    )
    for index, name in enumerate("xyz", 1)
]
H_now, H_then = (
    paper.symbol(name, f"the Kochin function at the time {when}", "L^3/T", real=False, latex=f"H({latex})")
    for name, when, latex in (("H_t", "t", "t"), ("H_tau", "τ", r"\tau"))
)
F1 = paper.symbol("F_1", "the force due to the free surface", FORCE)
F2 = paper.symbol("F_2", "the rest of the force", FORCE)


def at(vector: list[Any], time: Expr) -> Matrix:
    return Matrix([part(time) for part in vector])


def singularity(time: Expr, field: Callable[[Matrix], Expr]) -> Expr:
    """σ + μ·∇ of a field, at the singularity."""
    place = Matrix(symbols("p:3", real=True, cls=Dummy))
    value = field(place)
    return (strength(time) * value + at(MOMENT, time).dot(derive_by_array(value, list(place)))).xreplace(
        dict(zip(place, at(TRACK, time), strict=True))
    )


def kochin(time: Expr) -> Expr:
    return (strength(time) + kappa * E.dot(at(MOMENT, time))) * exp(kappa * E.dot(at(TRACK, time)))


carrier = exp(kappa * POINT.dot(E_bar))
memory = sin(sqrt(g * kappa) * (t - tau)) * sqrt(g * kappa)
image, past = -kochin(t) * carrier / (2 * pi), kochin(tau) * carrier * memory / pi
potential = paper.symbol("phi_1", "the potential of one source and doublet", "L^2/T", latex=r"\phi")
gap = paper.symbol("r", "distance from the singularity", "L", "r > 0", latex="r_1")


def distance_to(place: Matrix) -> Expr:
    return sqrt((POINT - place).dot(POINT - place))


GAP = {gap: distance_to(at(TRACK, t))}
unbounded = strength(t) / gap - at(MOMENT, t).dot([Derivative(1 / gap, own) for own in POINT])
paper.define(
    "17",
    potential,
    unbounded + Integral(image, *WAVES) + Integral(past, *PAST),
    given=GAP,
    about="The potential of a source and a doublet in any motion. The body's is the sum of these",
)
# Above a source, 1/r₁ is this sum of waves.
direct = singularity(t, lambda place: exp(kappa * (place.dot(E) - POINT.dot(E)))) / (2 * pi)
ABOVE = "z_1 + a > 0"
one_direction = paper.identity(
    "17",
    Integral(exp(-kappa * (POINT.dot(E) + a)), WAVES[0]),
    1 / (POINT.dot(E) + a),
    under=WAVES[1:],
    limits="17",
    where=ABOVE,
    about="Above a source at the depth a, the waves of one direction, added",
    source="ours",
)
paper.identity(
    "17",
    Integral(one_direction / (2 * pi), WAVES[1]),
    1 / distance_to(Matrix([0, 0, -a])),
    where=ABOVE,
    about="All directions add up to the source's own potential",
    source="ours",
)
one_wave = direct + image + Integral(past, (tau, 0, t))
paper.agreement(
    "17",
    Derivative(one_wave.subs(height, 0), t, 2),
    -g * one_wave.diff(height).subs(height, 0),
    [
        {g: 10, U: 2, a: 1, t: 2, kappa: Rational(1, 2), theta: 1, x: 1, y: 2},
        {g: 1, U: 3, a: 2, t: Rational(1, 3), kappa: 2, theta: -2, x: -1, y: 0},
    ],
    25,
    under=WAVES,
    limits="17",
    about="It meets the condition at the free surface, wave by wave",
    source="ours",
)
paper.identity(
    "17",
    carrier.diff(x, 2) + carrier.diff(y, 2),
    -carrier.diff(height, 2),
    about="Each wave meets Laplace's equation",
    source="ours",
)
exponent = paper.symbol("omega_tilde", "the exponent of (17), over κ", "L", real=False, latex=r"\tilde\omega")
mirrored = paper.define(
    "18",
    exponent,
    POINT.dot(E_bar) + at(TRACK, t).dot(E),
    about="The exponent",
    text="reconstructed",
    note=BAR,
)
paper.identity(
    "18",
    direct.xreplace({height: -height}),
    (strength(t) + kappa * E.dot(at(MOMENT, t))) * exp(kappa * mirrored) / (2 * pi),
    under=WAVES,
    limits="17",
    uses="17",
    about="With that bar, the second term of (17) is the negative image of the first",
    source="ours",
)
paper.identity(
    "19",
    singularity(t, lambda place: exp(kappa * place.dot(E))),
    kochin(t),
    name=H_now,
    uses="17 18",
    about="The Kochin function gathers all that depends on the body",
)
KOCHIN = {H_now: kochin(t), H_then: kochin(tau)}
SLANT = {component: E_bar.dot(ALONG)}
PARTS = (("the image", image, WAVES), ("the waves", past, PAST))
VELOCITIES = (
    H_now * carrier * kappa * component / (2 * pi),
    -H_then * carrier * memory * kappa * component / pi,
)
for (words, part, signs), printed in zip(PARTS, VELOCITIES, strict=True):
    paper.identity(
        "20",
        -ALONG.dot([part.diff(own) for own in POINT]),
        printed,
        name=q_e,
        under=signs,
        limits="17",
        given=KOCHIN | SLANT,
        uses="16 17 19",
        about=f"The velocity from {words}",
        text="reconstructed",
        note=BAR,
    )
FORCES = (
    -2 * rho * H_now * conjugate(H_now) * kappa * component,
    4 * rho * conjugate(H_now) * H_then * memory * kappa * component,
)
for (words, _, signs), velocity, printed in zip(PARTS, VELOCITIES, FORCES, strict=True):
    felt = velocity / carrier * singularity(t, lambda place: exp(kappa * place.dot(E_bar)))
    paper.identity(
        "21",
        -4 * pi * rho * felt,
        printed,
        name=F1,
        under=signs,
        limits="20",
        given=KOCHIN,
        uses="20",
        about=f"The force from {words}",
    )

PROBE: dict[str, Any] = {"axes": 1}
on_flows(
    "22",
    inside(phi_i) / inside(1),
    hull(phi_n * near / (4 * pi)) + hull(-phi * dot(n, near_slope) / (4 * pi)),
    **PROBE,
    about="Sources ∂φ/∂n over 4π, with the doublets of (23), give the body's potential at a point of the fluid",
)
on_flows(
    "23",
    inside(phi_i) / inside(1) - hull(phi_n * near / (4 * pi)),
    hull(-phi * dot(n, near_slope) / (4 * pi)),
    **PROBE,
    uses="22",
    about="The doublets give what the sources leave",
)
GLIDING = (GLIDING_SPHERE, GLIDING_SPHEROID)
sources = -dot(V0, n) / (4 * pi)
on_flows(
    "24",
    hull(phi_n * near / (4 * pi)),
    hull(sources * near),
    GLIDING,
    **PROBE,
    uses="7 22",
    about="The sources, in translation",
)
on_flows(
    "25",
    hull(sources * wave),
    inside(dot(V0, wave_slope) / (4 * pi)),
    **PROBE,
    uses="19 24",
    about="They have the Kochin function of doublets V₀/4π spread through the body",
)
G = paper.symbol("G_1", "the transform of the body's volume", "L^3", real=False, latex="G")
paper.define(
    "26", G, inside(wave), about="That transform. Our flows test its real part, about a fixed origin"
)


def velocity_at(time: Expr) -> Matrix:
    return Matrix([Derivative(part(time), time) for part in TRACK])


def slender(time: Expr) -> Expr:
    """(25)."""
    return kappa * velocity_at(time).dot(E) * exp(kappa * at(TRACK, time).dot(E)) * G / (4 * pi)


paper.identity(
    "25",
    velocity_at(t).dot([exp(kappa * (at(TRACK, t) + POINT).dot(E)).diff(along) for along in POINT])
    * a**3
    / (4 * pi),
    slender(t),
    given={G: exp(kappa * POINT.dot(E)) * a**3},
    uses="19 26",
    about="So the motion and the shape are factors apart. Shown for an element a³ of the volume",
)
SLENDER = {H_now: slender(t), H_then: slender(tau)}
size = rho * Abs(G) ** 2 * component / pi**2
travel = velocity_at(tau).dot(E) * exp(kappa * (at(TRACK, t).dot(E_bar) + at(TRACK, tau).dot(E)))
depth_factor = exp(2 * kappa * TRACK[2](t))
by_sources = (
    -size / 8 * depth_factor * velocity_at(t).dot(E) * velocity_at(t).dot(E_bar) * kappa**3,
    size / 4 * velocity_at(t).dot(E_bar) * kappa**3 * travel * memory,
)
for (words, _, signs), force_term, printed in zip(PARTS, FORCES, by_sources, strict=True):
    paper.identity(
        "27",
        force_term,
        printed,
        name=F1,
        under=signs,
        limits="21",
        given=SLENDER,
        uses="21 25",
        about=f"With sources alone: from {words}",
        note="The scan starts the past at 0 here, for a start from rest." * (signs is PAST),
    )

on_flows(
    "28",
    TERMS[1][1] + TERMS[2][1],
    -4 * pi * rho * singular(sigma * V0 + r1 * sigma_t) + rho * inside(V0_t),
    (GLIDING_SPHEROID,),
    1,
    name=F2,
    uses="translation",
    about="The rest of (15), for sources in translation",
)
on_flows(
    "29",
    4 * pi * rho * hull(sources * V0 - r1 * dot(V0_t, n) / (4 * pi)),
    rho * inside(V0_t),
    uses="24 28",
    about="The paradox: with the sources (24) the two terms of (28) cancel, and there is no inertia force",
)
on_flows(
    "30",
    TERMS[1][1] + TERMS[2][1],
    rho * hull(phi_n * n),
    GLIDING,
    1,
    name=F2,
    correction=rho * hull(phi * n, 1),
    uses="translation 23 29",
    about="The doublets (23) bring the inertia force back",
    note=(
        "The derivative must be in time, following the body: with ∂φ/∂n the right side is a flow of mass, not "
        "a force. It is one letter, so it may be the scan's."
    ),
    source="scan",
    text="reconstructed",
)


def inertia_coefficient(major: Expr, minor: Expr) -> Expr:
    """Of a prolate spheroid along its axis (Lamb, Hydrodynamics, §114)."""
    e = sqrt(1 - (minor / major) ** 2)
    shape = 2 * (1 - e**2) / e**3 * (atanh(e) - e)
    return shape / (2 - shape)


for which, inertia, name in (
    (GLIDING_SPHERE, S.Half, "sphere"),
    (GLIDING_SPHEROID, inertia_coefficient(*SPHEROID), "spheroid"),
):
    on_flows(
        "inertia-coefficient",
        rho * hull(phi * n, 1),
        -inertia * rho * inside(V0_t),
        (which,),
        1,
        uses="translation",
        about=f"Ours: that force gives the inertia coefficient k of the {name}",
    )
    on_flows(
        "stronger-sources",
        inside(phi_i) / inside(1),
        (1 + inertia) * hull(sources * near),
        (which,),
        1,
        uses="24 inertia-coefficient",
        about=f"Sources 1 + k times as strong give the whole flow of the {name}",
        note="That is exact for an ellipsoid. For other bodies it gives only the far field.",
        source="prose",
    )
boost = paper.symbol("k_1", "the inertia coefficient", "1", "k_1 > 0", latex="k")
paper.identity(
    "stronger-sources",
    FORCES[1].xreplace({H: (1 + boost) * H for H in SLENDER}),
    (1 + boost) ** 2 * FORCES[1],
    under=PAST,
    limits="21",
    uses="21",
    about="The wave resistance is then (1 + k)² times as large",
    source="prose",
)

induced = on_flows(
    "31",
    hull(-phi_e * dot(n, near_slope) / (4 * pi)),
    hull(dot(n, q_e) * near / (4 * pi)),
    **PROBE,
    uses="23",
    about="The doublets due to the outer flow act as sources −(∂φₑ/∂n)/4π",
)
on_flows(
    "31",
    induced,
    inside(-dot(q_e, near_slope) / (4 * pi)),
    **PROBE,
    uses="23",
    about="Or as doublets −qₑ/4π through the body",
)

# By (15) those doublets add ρ d/dt ∫ qₑ dτ. The rate of the upper limit adds nothing, since the sine is zero there.
acceleration = Matrix([Derivative(part(t), t, 2) for part in TRACK])
with_doublets = (
    size
    / 8
    * (acceleration.dot(E) + 2 * kappa * velocity_at(t)[2] * velocity_at(t).dot(E))
    * depth_factor
    * kappa**2
    + by_sources[0],
    -g * size / 4 * kappa**3 * travel * cos(sqrt(g * kappa) * (t - tau)),
)
for (words, _, signs), velocity, before, printed in zip(
    PARTS, VELOCITIES, by_sources, with_doublets, strict=True
):
    in_body = velocity.xreplace(SLENDER) / carrier * conjugate(G) * exp(kappa * at(TRACK, t).dot(E_bar))
    paper.identity(
        "32",
        before + rho * Derivative(in_body, t),
        printed,
        name=F1,
        under=signs,
        limits="20",
        uses="translation 20 25 27 31",
        text="reconstructed",
        about=f"With those doublets added: the force from {words}",
        note="The scan drops the bar of the last E in two terms.",
    )
