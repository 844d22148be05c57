"""§§2–3: from a source that lives for an instant to a sheet of sources on a circle."""

from sympy import Abs, Derivative, Expr, I, Integral, Lambda, S, atan, besselj, cos, exp, oo, pi, sin, sqrt

from wakeproof.derivations.papers.bhattacharyya1958.symbols import (
    PLANE,
    L,
    Omega,
    T,
    f,
    g,
    h,
    k,
    lam,
    mu,
    paper,
    phi,
    radius,
    t,
    tau,
    theta,
    x,
    y,
    z,
)

m = paper.symbol("m", "strength of a source", "L^3/T")
step = paper.symbol("dtau", "how long it lives", "T", "dtau > 0", latex=r"\delta\tau")
zeta0 = paper.symbol("zeta_0", "the elevation that it leaves", "L")
reach = paper.symbol(
    "varpi_1", "horizontal distance from the source", "L", "varpi_1 >= 0", latex=r"\tilde{\omega}_1"
)
r1, r2 = (
    paper.symbol(f"r_{i}", f"distance from the {what}", "L", f"r_{i} > 0")
    for i, what in ((1, "source"), (2, "image"))
)
sigma = paper.symbol("sigma", "density of the sources", "L/T")
WAVES = [(k, 0, oo), (theta, -pi, pi)]

along = x * cos(theta) + y * sin(theta)
pair = m / (2 * pi) * (exp(k * (I * along - (z + f))) - exp(k * (I * along + z - f)))
with_image = m / sqrt(x**2 + y**2 + (z + f) ** 2) - m / sqrt(x**2 + y**2 + (z - f) ** 2)
paper.identity(
    "1",
    with_image,
    Integral(m / (2 * pi) * (1 / (z + f - I * along) - 1 / (f - z - I * along)), WAVES[1]),
    where="z > -f",
    about="A source and its negative image as a sum of waves, with the integral over k carried out",
    note="It holds above the source, which is where the paper uses it. Below, z + f needs its modulus.",
)
paper.identity(
    "1",
    Integral(pair, WAVES[0]),
    m / (2 * pi) * (1 / (z + f - I * along) - 1 / (f - z - I * along)),
    under=WAVES[1:],
    limits="1",
    where="z > -f",
    about="That integral over k",
    source="ours",
)
hump = paper.identity(
    "2",
    -step * pair.diff(z).subs(z, 0),
    step * m / pi * exp(k * (I * along - f)) * k,
    name=zeta0,
    under=WAVES,
    limits="1",
    uses="1",
    about="The elevation that a short life leaves",
)
paper.identity(
    "2",
    (hump + hump.subs(theta, theta + pi)) / 2,
    step * m / pi * cos(k * along) * exp(-k * f) * k,
    name=zeta0,
    under=WAVES,
    limits="1",
    uses="1",
    about="Opposite directions make it real",
)
spreading = step * m / pi * sqrt(g) * sin(sqrt(g * k) * t) * exp(k * (z - f + I * along)) * sqrt(k)
paper.identity(
    "3",
    lambda: -exp(k * z) * (hump * cos(sqrt(g * k) * t)).diff(t) / k,
    spreading,
    name=phi,
    under=WAVES,
    limits="2",
    uses="2",
    about="The potential as that elevation spreads, wave by wave",
    text="reconstructed",
    note="The scan ends the integral over k at t, and draws the root over t as well.",
)
for derived, printed, words in (
    (spreading.diff(x, 2) + spreading.diff(y, 2), -spreading.diff(z, 2), "Laplace's equation"),
    (spreading.diff(t).subs({z: 0, t: 0}), g * hump, "The initial condition"),
    (spreading.diff(t, 2).subs(z, 0), -g * spreading.diff(z).subs(z, 0), "The condition at the free surface"),
):
    paper.identity(
        "conditions",
        derived,
        printed,
        under=WAVES,
        limits="3",
        uses="2 3",
        about=f"{words}, for (3)",
        source="ours",
    )
paper.limit(
    "conditions", spreading, 0, z, -oo, uses="3", about="Each wave dies away with depth", source="ours"
)


def ring(distance: Expr, age: Expr, depth: Expr) -> Expr:
    """The integrand of (3a) in k, for a unit source and a unit life."""
    return 2 * sqrt(g) * besselj(0, k * distance) * sin(sqrt(g * k) * age) * exp(k * (z - depth)) * sqrt(k)


round_wave = paper.identity(
    "3a",
    Integral(spreading, WAVES[1]),
    step * m * ring(sqrt(x**2 + y**2), t, f),
    name=phi,
    under=WAVES[:1],
    limits="3",
    uses="3",
    about="The directions added up to a Bessel function",
    text="reconstructed",
    note="The scan draws the root over t.",
)


def squared_gap(path_radius: Expr, angle: Expr) -> Expr:
    """From the point (ϖ, θ) to a point of a circle, by their Cartesian coordinates."""
    return (radius * cos(theta) - path_radius * cos(angle)) ** 2 + (
        radius * sin(theta) - path_radius * sin(angle)
    ) ** 2


FROM_THE_SOURCE = {
    x: radius * cos(theta) - h * cos(Omega * tau),
    y: radius * sin(theta) - h * sin(Omega * tau),
}
by_cosines = radius**2 + h**2 - 2 * radius * h * cos(theta - Omega * tau)
transient = paper.identity(
    "4",
    round_wave.xreplace(FROM_THE_SOURCE).xreplace({t: t - tau}),
    step * m * ring(reach, t - tau, f),
    name=phi,
    under=WAVES[:1],
    limits="3a",
    given={reach: sqrt(by_cosines)},
    uses="3a",
    about="The same for a source on the circle at the time τ",
)
paper.identity(
    "5", squared_gap(h, Omega * tau), by_cosines, name=reach**2, about="Its distance, by the law of cosines"
)

strength = paper.function(
    "m_t",
    "the strength m(τ)",
    "L^3/T",
    [Lambda(tau, m * (1 + Omega * tau)), Lambda(tau, m * cos(3 * Omega * tau - 1))],
)
paper.identity(
    "6",
    with_image.xreplace(FROM_THE_SOURCE).xreplace({tau: t, m: strength(t)}),
    strength(t) / r1 - strength(t) / r2,
    name=phi,
    given={name: sqrt(by_cosines.subs(tau, t) + rise**2) for name, rise in ((r1, z + f), (r2, f - z))},
    uses="1 5",
    about="A source that moves, after Lunde (1951): first the present one and its image",
)
paper.identity(
    "6",
    transient.xreplace({m: strength(tau)}) / step,
    2
    * sqrt(g)
    * strength(tau)
    * besselj(0, k * reach)
    * sin(sqrt(g * k) * (t - tau))
    * exp(k * (z - f))
    * sqrt(k),
    name=phi,
    under=[WAVES[0], (tau, 0, t)],
    limits=paper.limits_of("4").over((tau, 0, t)),
    uses="4",
    about="Then the waves of all the past ones",
)
# One wave number of (6). By (1) and (3a), all three terms hold the strength times J₀, which is any function of time.
trace = paper.function(
    "a",
    "ours: m(τ) J₀(kϖ₁)",
    "L^3/T",
    [Lambda(tau, m * cos(Omega * tau + 1)), Lambda(tau, m * (2 - (Omega * tau) ** 2))],
)
one_wave = trace(t) * 2 * pi * pair.subs({m: 1, x: 0, y: 0}) + Integral(
    trace(tau) * ring(0, t - tau, f), (tau, 0, t)
)
paper.identity(
    "6",
    Derivative(one_wave.subs(z, 0), t, 2),
    -g * one_wave.diff(z).subs(z, 0),
    under=WAVES[:1],
    limits="3a",
    uses="1 3a",
    about="It meets the condition at the free surface, for any history of the source",
    source="ours",
)
paper.identity(
    "6",
    Derivative(one_wave.subs(z, 0), t).doit().subs(t, 0) + Omega * one_wave.subs(z, 0).subs(t, 0),
    0,
    under=WAVES[:1],
    limits="3a",
    uses="1 3a",
    about="At the start the surface is level and has had no impulse",
    source="ours",
)
field = ring(sqrt(by_cosines), t - tau, f)
paper.identity(
    "6",
    (radius * field.diff(radius)).diff(radius) / radius + field.diff(theta, 2) / radius**2,
    -field.diff(z, 2),
    uses="4 5",
    about="Each of its waves meets Laplace's equation",
    source="ours",
)
for name, height in ((r1, -f), (r2, f)):
    paper.identity(
        "7",
        squared_gap(h, Omega * t) + (z - height) ** 2,
        by_cosines.subs(tau, t) + (z - height) ** 2,
        name=name**2,
        uses="5",
        about=f"The distance from the {'source' if name == r1 else 'image'}",
    )

own_radius, own_angle = sqrt(h**2 + mu**2), Omega * t + atan(mu / h)
paper.identity(
    "point-of-the-plane",
    (h + I * mu) * exp(I * Omega * t),
    own_radius * exp(I * own_angle),
    about="A point of the centre plane in polar coordinates. The plane stays tangent to the circle",
    note="The text says that the plane moves without rotation, which can only mean relative to its path.",
    source="prose",
)
SHIFT = {h: own_radius, f: f - lam}
DISTANCES = {
    r1**2: radius**2 + h**2 + mu**2 - 2 * radius * own_radius * cos(theta - own_angle) + (z + f - lam) ** 2,
    r2**2: radius**2 + h**2 + mu**2 - 2 * radius * own_radius * cos(theta - own_angle) + (f - lam - z) ** 2,
    reach**2: radius**2 + h**2 + mu**2 - 2 * radius * own_radius * cos(theta - own_angle.subs(t, tau)),
}
sheet_waves = paper.identity(
    "8",
    sigma * ring(reach, t - tau, f).xreplace(SHIFT),
    2
    * sqrt(g)
    * sigma
    * besselj(0, k * reach)
    * sin(sqrt(g * k) * (t - tau))
    * exp(k * (z - f + lam))
    * sqrt(k),
    name=phi,
    under=[WAVES[0], (tau, 0, t), *PLANE],
    limits=paper.limits_of("6").over((lam, f - T, f), (mu, -L / 2, L / 2)),
    uses="6 point-of-the-plane",
    about="The waves of a sheet of sources. Its first term is σ(1/r₁ − 1/r₂)",
    text="reconstructed",
    note="The scan has λ(t − f + λ) for the exponent k(z − f + λ).",
)
for (name, printed), time, rise in zip(DISTANCES.items(), (t, t, tau), (z + f, z - f, S.Zero), strict=True):
    offset = radius * exp(I * theta) - (h + I * mu) * exp(I * Omega * time)
    paper.identity(
        "9",
        Abs(offset, evaluate=False) ** 2 + rise.xreplace(SHIFT) ** 2,
        printed,
        name=name,
        uses="7 point-of-the-plane",
        about="A distance from a point of the sheet",
    )
