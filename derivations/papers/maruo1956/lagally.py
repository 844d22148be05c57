"""§2: the force as integrals over a control surface inside the body, and Lagally's formula for any motion."""

from typing import Any

from sympy import Add, Derivative, Lambda, Matrix, cos, exp, pi, sin, sqrt

from wakeproof.derivations.papers.maruo1956.fields import (
    V0,
    V0_t,
    between,
    both,
    control,
    dot,
    hull,
    inside,
    mu_q_e,
    mu_t,
    n,
    n_t,
    omega_n,
    omega_r,
    omega_rg_omega,
    on_flows,
    phi,
    phi_e,
    phi_n,
    phi_t,
    q,
    q_e,
    q_t,
    r1,
    rg_omega_omega,
    rg_omega_t,
    sigma,
    sigma_t,
    singular,
    up,
    v,
    z,
)
from wakeproof.derivations.papers.maruo1956.symbols import F, U, a, g, paper, rho, t
from wakeproof.derivations.theory.flow_integrals import GLIDING_SPHERE, GLIDING_SPHEROID

PRIMES = "The scan drops the prime of S′ here."
pressure = rho * (phi_t - dot(q, q) / 2)
bernoulli = pressure / rho - g * z
paper.define("1", F, rho * hull(bernoulli * n), about="The force, by Bernoulli's equation")

PLACE = Matrix(
    [paper.symbol(f"X_{i}", "ours: a coordinate; the third is the height", "L") for i in (1, 2, 3)]
)
_x, _y, _z = PLACE / a
any_potential = paper.function(
    "Phi",
    "ours: any velocity potential",
    "L^2/T",
    [
        Lambda((*PLACE, t), U * a * exp(_z) * cos((3 * _x + 4 * _y) / 5 - U * t / a) + U**2 * t * _x * _z),
        Lambda((*PLACE, t), U * a / sqrt((_x - U * t / a) ** 2 + _y**2 + _z**2)),
    ],
)(*PLACE, t)
current = -any_potential.diff(PLACE)
head = bernoulli.xreplace({phi_t: any_potential.diff(t), dot(q, q): current.dot(current), z: PLACE[2]})
ALONG = Matrix([2, 3, 6]) / 7  # an axis along which no term vanishes
paper.identity(
    "1",
    -ALONG.dot(current.diff(t) + current.jacobian(PLACE) * current + Matrix([0, 0, g])),
    ALONG.dot(head.diff(PLACE)),
    about="That pressure has the gradient that Euler's equation asks for",
    source="ours",
)
on_flows(
    "2",
    rho * g * hull(-z * dot(n, up)),
    rho * g * inside(1),
    axes=1,
    uses="1",
    about="The last term gives the buoyancy",
)
unsteady = hull(phi_t * n)
by_gauss = on_flows(
    "3",
    unsteady,
    between(q_t) - control(phi_t * n),
    uses="1",
    text="reconstructed",
    about="The unsteady part, by Gauss's theorem",
    note="The scan lacks the first integral sign, and the primes of S′.",
)
on_flows(
    "3",
    by_gauss,
    between(q, 1) + both(dot(v, n) * q) - control(phi_t * n),
    uses="1",
    text="reconstructed",
    about="With the rate taken outside the moving volume",
)
impulse = -on_flows("4", -between(q, 1), -both(phi * n, 1), about="Gauss's theorem again")
normal = paper.symbol("n_1", "a component of n")
distance = paper.symbol("s", "distance along the normal", "L")
polar = paper.symbol("beta", "ours: polar angle on a sphere or an ellipsoid", "1", "0 < beta < pi")
around = paper.symbol("gamma", "ours: the angle around it")
outward = Matrix([sin(polar) * cos(around), sin(polar) * sin(around), cos(polar)])
AXES = Matrix([a, 2 * a, 5 * a])
on_ellipsoid = AXES.multiply_elementwise(outward)
across = on_ellipsoid.diff(polar).cross(on_ellipsoid.diff(around))
level = Add(*[(place / axis) ** 2 for place, axis in zip(PLACE, AXES, strict=True)]).diff(PLACE)
paper.identity(
    "5",
    across.dot(ALONG.dot(PLACE).diff(PLACE)) / sqrt(across.dot(across)),
    normal,
    given={
        normal: (ALONG.dot(level) / sqrt(level.dot(level))).xreplace(
            dict(zip(PLACE, on_ellipsoid, strict=True))
        )
    },
    about="The normal is the derivative of position along it. On an ellipsoid, from its tangents and its equation",
)
REPAIRED = "The scan has a minus after the sign of equality, where the last form needs none."
by_green = on_flows(
    "6",
    impulse,
    both(phi_n * r1, 1),
    uses="4 5",
    text="reconstructed",
    note=REPAIRED,
    about="Green's reciprocal theorem",
)
on_flows("6", by_green, -both(dot(n, q) * r1, 1), uses="4 5", about="In terms of the velocity")
on_flows(
    "7",
    hull(dot(v, n) * (r1 + n * z)),
    hull(dot(n, q) * (r1 + n * z)),
    about="No water passes through the hull. Both sides are weighed with a function that has no symmetry",
    source="ours",
)
on_flows("8", hull(dot(v, n) * q), hull(dot(n, q) * q), uses="7", about="So these integrals agree")
on_flows(
    "9",
    control(phi_t * n),
    control(phi * n, 1) + control(dot(v, q) * n) - control(phi * n_t),
    text="reconstructed",
    about="The rate, taken outside the moving control surface",
    note=REPAIRED.replace("last", "first"),
)
on_flows(
    "10",
    control(v * phi),
    control((V0 + omega_r) * phi),
    about="The velocity of a rigid control surface, weighed with φ",
    source="ours",
)
on_flows("10", control(n_t * phi), control(omega_n * phi), about="The rate of its normal", source="ours")
on_flows(
    "11",
    control(dot(v, n) * q),
    control(dot(v, q) * n) - control(phi * n_t),
    uses="10",
    about="Three terms cancel on a rigid surface",
    text="reconstructed",
    note=PRIMES,
)
flux = dot(n, q) * q - dot(q, q) * n / 2
on_flows(
    "12",
    hull(flux),
    -control(flux),
    text="reconstructed",
    note=PRIMES,
    about="The flux of momentum is the same through both",
)
force = rho * hull(pressure * n / rho)
steady_part, moment_part, body_part = (
    -rho * control(flux),
    -rho * control(dot(n, q) * r1 + phi * n, 1),
    -rho * hull(dot(v, n) * r1, 1),
)
on_flows(
    "13",
    force,
    steady_part + moment_part + body_part,
    name=F,
    uses="1 3 4 6 8 9 11 12",
    text="reconstructed",
    note=PRIMES,
    about="The force from the control surface, against the pressure on the hull",
)
own = paper.symbol("phi_inside", "the potential of the singularities inside", "L^2/T", latex=r"\phi_i")
paper.define("14", phi, own + phi_e, about="The potential, from inside and from outside")

TERMS = (
    (steady_part, -4 * pi * rho * singular(sigma * q_e + mu_q_e), "Lagally's own terms"),
    (
        moment_part,
        -4 * pi * rho * singular(sigma * (V0 + omega_r) + r1 * sigma_t + mu_t),
        "The terms from moving and changing singularities",
    ),
    (
        body_part,
        -rho * inside(rg_omega_t - omega_rg_omega + rg_omega_omega - V0_t),
        "The inertia of the displaced water",
    ),
)
SIGN = (
    "The sign before σ(V₀ + ω × rᵢ) must be plus: the term is the rate of σrᵢ as the source moves. It matters "
    "only when the body rotates, since the sources sum to zero; for that reason no flow can test its part σV₀. "
    "(28) has the plus and (40) needs it, so the minus may be a misprint, or the scan's."
)
as_scanned = -4 * pi * rho * singular(-sigma * (V0 + omega_r) + r1 * sigma_t + mu_t)
for integral, terms, words in TERMS:
    slip: dict[str, Any] = (
        {"correction": terms, "note": SIGN, "source": "scan", "text": "reconstructed"}
        if integral is moment_part
        else {}
    )
    printed = as_scanned if slip else terms
    on_flows("15", integral, printed, uses="13 14", about=f"{words}, against their integral in (13)", **slip)
on_flows(
    "15",
    force,
    TERMS[0][1] + as_scanned + TERMS[2][1],
    name=F,
    correction=Add(*[terms for _, terms, _ in TERMS]),
    uses="1 14",
    about="The extended formula of Lagally, against the pressure on the hull",
    note="It is that one sign. Nothing later in the paper inherits it.",
    source="scan",
    text="reconstructed",
)
on_flows(
    "translation",
    force,
    -4 * pi * rho * singular(-sigma * V0 + r1 * sigma_t + mu_t) + rho * inside(V0_t),
    (GLIDING_SPHERE, GLIDING_SPHEROID),
    1,
    name=F,
    uses="1 14",
    about="(15) for a body that glides alone, which is all that §3 uses of its last two groups of terms",
    source="ours",
)
outer = paper.function("Phi_e", "φₑ along a line", "L^2/T")
paper.define(
    "16", q_e, -Derivative(outer(distance), distance), about="The velocity from outside, along any line"
)
