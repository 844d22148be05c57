"""§5: the pressure on the centre plane, and the resistance."""

from sympy import (
    Derivative,
    Expr,
    Integral,
    Lambda,
    Limit,
    Matrix,
    atan,
    besselj,
    cos,
    exp,
    pi,
    sin,
    solve,
    sqrt,
)

from wakeproof.derivations.papers.bhattacharyya1958.boundary import eps, near_field, source, wave_field
from wakeproof.derivations.papers.bhattacharyya1958.sources import (
    DISTANCES,
    WAVES,
    own_angle,
    own_radius,
    r1,
    r2,
    reach,
    step,
)
from wakeproof.derivations.papers.bhattacharyya1958.symbols import (
    OTHER_PLANE,
    PLANE,
    Omega,
    R,
    f,
    g,
    h,
    k,
    lam,
    lam1,
    mu,
    mu1,
    nu,
    paper,
    radius,
    rho,
    t,
    tau,
    theta,
    z,
)

p = paper.symbol("p", "pressure, less its still-water value", "M/(L*T^2)")
rate = paper.symbol("phi_t", "ours: ∂φ/∂t over ε", "L^2/T^2")
flow = paper.symbol("q", "ours: the water's speed over ε", "L/T")
other_slope = Derivative(nu(mu1, lam1), mu1)

paper.approximation(
    "14",
    lambda: solve(p / rho + (eps * flow) ** 2 / 2 - eps * rate, p)[0],
    rho * eps * rate,
    small=eps,
    order=2,
    name=p,
    about="Bernoulli's equation without the square of the speed",
)


def drag_on_both_sides() -> Expr:
    """Astern, per unit of the centre plane, from the normals of the two sides."""
    normals = [Matrix([mu1, side * nu(mu1, lam1), lam1]) for side in (1, -1)]
    return sum(
        side * -p * n.diff(mu1).cross(n.diff(lam1))[0] for side, n in zip((1, -1), normals, strict=True)
    )


paper.identity(
    "15",
    lambda: drag_on_both_sides().xreplace({p: rho * rate}),
    -2 * rho * rate * other_slope,
    name=R,
    under=OTHER_PLANE,
    limits=paper.limits_of("13").changed(lam, lam1, lam).changed(mu, mu1, mu),
    uses="10 14",
    about="The resistance, from the pressure on both sides",
)

ROOTS = {name.base: sqrt(value) for name, value in DISTANCES.items()}
swing = own_radius * sin(theta - own_angle)
for name in (r1, r2):
    paper.identity(
        "closing-speed",
        ROOTS[name].diff(t),
        -radius * Omega / name * swing,
        given={name: ROOTS[name]},
        uses="9",
        about=f"How fast {name} changes",
    )
near_rate = paper.identity(
    "first-rate",
    near_field.xreplace(ROOTS).diff(t),
    radius * Omega**2 / (2 * pi) * source * (r1**-3 - r2**-3) * swing,
    under=PLANE,
    limits="13",
    given=ROOTS,
    uses="13 closing-speed",
    about="The first part of ∂φ/∂t",
)
ON_PLANE = {radius: sqrt(h**2 + mu1**2), theta: Omega * t + atan(mu1 / h), z: lam1 - f}
IN_PLANE = {}
for name, rise in ((r1, lam1 - lam), (r2, lam1 + lam - 2 * f)):
    squared = paper.identity(
        "in-the-plane",
        DISTANCES[name**2].xreplace(ON_PLANE),
        rise**2 + (mu1 - mu) ** 2,
        name=name**2,
        uses="9",
        about="A distance between two points of the centre plane",
    )
    IN_PLANE[name] = sqrt(squared)
paper.identity(
    "in-the-plane",
    sin(theta - own_angle).xreplace(ON_PLANE),
    h * (mu1 - mu) / sqrt((h**2 + mu**2) * (h**2 + mu1**2)),
    uses="point-of-the-plane",
    about="The angle between them",
)
kernel = (mu1 - mu) * (r1**-3 - r2**-3).xreplace(IN_PLANE)
on_plane = paper.identity(
    "first-rate",
    near_rate.xreplace(ROOTS).xreplace(ON_PLANE),
    h * Omega**2 / (2 * pi) * source * kernel,
    under=PLANE,
    limits="13",
    uses="in-the-plane",
    about="The same on the centre plane",
)
BOTH_PLANES = [*PLANE, *OTHER_PLANE]
scale = -rho * h * Omega**2 / pi
whole = paper.identity(
    "16",
    -2 * rho * on_plane * other_slope,
    scale * other_slope * source * kernel,
    name=R,
    under=BOTH_PLANES,
    limits="15 first-rate",
    uses="15 first-rate",
    about="The first part of the resistance. It is a principal value, about the point (μ′, λ′)",
)
first_term = scale * other_slope * mu * kernel


def in_pairs(integrand: Expr) -> Expr:
    """With its value when the two points change places."""
    return integrand + integrand.xreplace({mu: mu1, mu1: mu, lam: lam1, lam1: lam})


paper.identity(
    "16",
    in_pairs(whole),
    in_pairs(first_term),
    under=BOTH_PLANES,
    limits="15 first-rate",
    uses="15 first-rate",
    about="The part from the thickness cancels when the two points change places",
    source="prose",
)

history = paper.function(
    "F",
    "the function that (17) calls f",
    "1",
    [
        Lambda((tau, t), exp(-Omega * tau) * sin(Omega**2 * t * tau)),
        Lambda((tau, t), (1 + Omega * t) ** 2 / (1 + Omega * tau)),
    ],
)
paper.identity(
    "17",
    lambda: Limit(
        (Integral(history(tau, t + step), (tau, 0, t + step)) - Integral(history(tau, t), (tau, 0, t)))
        / step,
        step,
        0,
    ),
    Integral(Derivative(history(tau, t), t), (tau, 0, t)) + history(t, t),
    where="Omega = 1",
    about="Leibniz's rule, against a difference quotient",
)
wave_kernel = besselj(0, k * reach) * cos(sqrt(g * k) * (t - tau)) * k
PAST = [WAVES[0], (tau, 0, t)]
wave_rate = paper.identity(
    "second-rate",
    wave_field.diff(t) + wave_field.subs(tau, t) / t,
    g * Omega / pi * source * wave_kernel * exp(k * (z - f + lam)),
    under=[*PAST, *PLANE],
    limits="13",
    uses="13 17",
    about="The second part of ∂φ/∂t. The term from the upper end is zero",
    text="reconstructed",
    note="The scan has t for z in the exponent.",
)
turned = Omega * (t - tau)
chord = paper.identity(
    "18",
    DISTANCES[reach**2].xreplace(ON_PLANE),
    2 * h**2 + mu**2 + mu1**2 - 2 * ((h**2 + mu * mu1) * cos(turned) - h * (mu1 - mu) * sin(turned)),
    name=reach**2,
    uses="9",
    about="From a point of the centre plane now to another at the time τ",
)
wave_term = paper.identity(
    "19",
    -2 * rho * wave_rate.xreplace({z: ON_PLANE[z]}) * other_slope,
    -2 * g * rho * Omega / pi * other_slope * source * wave_kernel * exp(k * (lam1 + lam - 2 * f)),
    name=R,
    under=[*PAST, *BOTH_PLANES],
    limits="15 second-rate",
    uses="15 second-rate 18",
    about="The second part of the resistance",
)
paper.identity(
    "20",
    whole - whole.xreplace({source: source - mu}),
    first_term,
    name=R,
    under=BOTH_PLANES,
    limits="16",
    uses="16",
    about="The whole resistance: its first term, which we call inertia",
)
paper.identity(
    "20",
    wave_term.xreplace({reach: sqrt(chord)}),
    -2 * g * rho * Omega / pi * other_slope * source * wave_kernel * exp(k * (lam1 + lam - 2 * f)),
    name=R,
    under=[*PAST, *BOTH_PLANES],
    limits="19",
    given={reach: sqrt(DISTANCES[reach**2].xreplace(ON_PLANE))},
    uses="18 19",
    about="Its second term. The part from μ we call yaw, and that from ∂ν/∂μ thickness",
    text="reconstructed",
    note="The scan has h for k in the exponent, and draws the last k into it.",
)
