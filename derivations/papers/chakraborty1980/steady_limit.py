"""§3: a wall-sided hull with parabolic waterlines, and the limit of long times."""

from sympy import (
    Abs,
    Derivative,
    Dummy,
    Expr,
    I,
    Integral,
    Lambda,
    Limit,
    Rational,
    conjugate,
    cos,
    exp,
    im,
    oo,
    pi,
    re,
    sec,
    sin,
    sqrt,
)

from wakeproof.derivations.claims.claim import Plot
from wakeproof.derivations.papers.chakraborty1980.first_order import (
    AT_START,
    CENTRE_PLANE,
    by_direction,
    first_turning_rate,
    slope,
    true_turning_rate,
    turning_rate,
    weight,
)  # fmt: skip
from wakeproof.derivations.papers.chakraborty1980.symbols import (
    C0,
    C1,
    C2,
    H1,
    H2,
    R1,
    B,
    C,
    H,
    Hbar0,
    L,
    T,
    X,
    a,
    f,
    g,
    k,
    lam,
    mu,
    nu,
    paper,
    psi,
    rho,
    t,
    tau,
    v,
    x,
    y,
    z,
)  # fmt: skip

advance = k * v * (t - tau) * cos(psi)
in_real_parts = paper.identity(
    "11",
    by_direction + by_direction.xreplace(AT_START).xreplace({psi: pi - psi}),
    2 * ((H1 * C1 + H2 * C2) * cos(advance) + (H1 * C2 - H2 * C1) * sin(advance)),
    under=[(psi, 0, pi / 2)],
    limits=paper.limits_of("10").folded(psi, pi - psi),
    given={H1: re(H), H2: im(H), C1: re(C0), C2: im(C0), H: conjugate(Hbar0), **AT_START},
    where="tau < t",
    uses="6 8 10",
    about="The integral over directions in (10), folded onto a quarter turn",
)

WETTED = ((x, -L / 2, L / 2), (z, -T, 0))
in_ship_axes = paper.identity(
    "12",
    conjugate(AT_START[Hbar0]),
    Integral(slope * exp(k * (lam - f + I * mu * cos(psi))), *CENTRE_PLANE),
    name=H,
    uses="6",
    about="H is the conjugate of the function in (6)",
)
thickness = paper.identity(
    "12",
    in_ship_axes,
    Integral(Derivative(y, x) * exp(k * (z + I * x * cos(psi))), *WETTED),
    name=H,
    given={y: nu(x, z + f)},
    uses="6",
    about="The same, with heights taken from the water",
    text="reconstructed",
    note="The scan keeps ν in the derivative, which the text has just renamed y.",
)
turning = paper.identity(
    "13",
    AT_START[C0],
    Integral(x * exp(k * (z + I * x * cos(psi))), *WETTED),
    name=C,
    uses="8",
    about="The turning function, with heights taken from the water",
    text="reconstructed",
    note="In the first of its two forms the scan closes a brace too early; that form is (8).",
)
hull = paper.define(
    "14", y, B / 2 * (1 - 4 * x**2 / L**2), about="A wall-sided hull with parabolic waterlines"
)
of_this_hull = thickness.xreplace({Derivative(y, x): hull.diff(x)})
paper.identity("15", re(of_this_hull), 0, name=H1, uses="12 14", about="Fore-aft symmetry leaves H imaginary")
paper.identity("15", re(turning), 0, name=C1, uses="13", about="C is imaginary too")

in_depth = Integral(exp(k * z), (z, -T, 0))
in_length = Integral(x * sin(k * x * cos(psi)), (x, 0, L / 2))
IMAGINARY_PARTS = {
    H2: paper.identity(
        "16",
        im(of_this_hull),
        -8 * B / L**2 * in_depth * in_length,
        name=H2,
        uses="12 14",
        about="H for this hull",
    ),
    C2: paper.identity(
        "17", im(turning), 2 * in_depth * in_length, name=C2, uses="13", about="C for this hull"
    ),
}

paper.limit(
    "uniform-in-time",
    true_turning_rate,
    first_turning_rate,
    X,
    oo,
    name=Limit(turning_rate, tau, oo),
    uses="4 turning-rate",
    about="Needed for the ultimate steady state of §1 and (18): the rate of turn keeps its first-order value",
    correction=0,
    note=(
        "The paper notes that the curvature dies away, yet it expands in 1/a first and lets t → ∞ afterwards. "
        "In that order (18)–(23) are right, but (4) needs vt ≪ a: on the parabola the rate of turn is "
        "(v/2a)(1 + X²/4a²)^(−3/2). So they describe a circle of radius 2a, or the stage at which vt is far above "
        "L and v²/g and far below a. They do not describe the end of the motion."
    ),
    plot=Plot(
        X,
        0,
        12,
        {"on the parabola": true_turning_rate / first_turning_rate, "as assumed": 1},
        at={a: 1, v: 1},
        x_label="distance from the vertex, X/a",
        y_label="rate of turn ÷ (v/2a)",
        caption="The rate of turn has halved by X = 1.53a.",
    ),
    source="prose",
)


def kernel(frequency: Expr) -> Expr:
    return sin(frequency * t) / frequency


STEADY = [(k, 0, oo), (t, oo), (psi, 0, pi / 2)]
against, along_with = sqrt(g * k) + k * v * cos(psi), sqrt(g * k) - k * v * cos(psi)
both_terms = paper.identity(
    "18",
    Integral(weight * in_real_parts.xreplace({H1: 0, C1: 0}), (tau, 0, t)),
    -g * rho * v / (pi**2 * a) * H2 * C2 * (kernel(against) + kernel(along_with)) * k,
    name=R1,
    under=STEADY,
    limits=paper.limits_of("11", "10").over((t, oo)),
    given=IMAGINARY_PARTS,
    uses="10 11 15 16 17 uniform-in-time",
    about="The integral over past times, carried out",
)

s = paper.symbol("s", "the variable that (19) calls x")
s1, s2 = paper.symbol("s_1", "a zero of the phase in (19)"), paper.symbol("s_2", "another zero")
n = paper.symbol("n", "the large parameter that (19) calls t", "1", "n > 0")
amplitude = paper.function(
    "A", "the function that (19) calls f", trials=[Lambda(s, exp(s) / (1 + s**2)), Lambda(s, 1 - 3 * s)]
)
phase = paper.function(
    "G",
    "the function that (19) calls g",
    trials=[Lambda(s, (s - Rational(1, 2)) * (2 - s)), Lambda(s, (2 * s - 1) * (s - 2) * 3)],
)
paper.limit(
    "19",
    Integral(amplitude(s) * sin(phase(s) * n) / phase(s), (s, 0, 3)),
    pi * (amplitude(s1) / Abs(phase(s1).diff(s1)) + amplitude(s2) / Abs(phase(s2).diff(s2))),
    n,
    oo,
    where=["s_1 = 1/2", "s_2 = 2"],
    about="Dirichlet's limit, quoted from Doctors and Sharma (1970): only the zeros of the phase count",
    text="reconstructed",
    note="The scan lacks dx, and once has n for x. Each phase that it is tested on has a rising and a falling zero.",
)


def dirichlet_limit(height: Expr, frequency: Expr, zeros: list[Expr]) -> Expr:
    """The right side of (19), for an integral over k."""
    return pi * sum((height / Abs(frequency.diff(k))).subs(k, zero) for zero in zeros)


def closed_form(integrals: Expr) -> Expr:
    """Carry out (16) or (17). Inside the quarter turn cos ψ is not zero, which SymPy has to be told."""
    cosine = Dummy(positive=True)
    return integrals.xreplace({cos(psi): cosine}).doit().factor().xreplace({cosine: cos(psi)})


paper.limit(
    "first-term",
    lambda: Integral(closed_form((H2 * C2).xreplace(IMAGINARY_PARTS)) * kernel(against) * k, (k, 0, oo)),
    0,
    t,
    oo,
    where=["g = 1", "L = 1", "B = 1", "0 < psi < pi/2"],
    uses="16 17 18",
    effort=3,
    about="The first term of (18) adds nothing in the limit",
    note=(
        "Its phase vanishes at the end k = 0, which (19) does not cover, so the limit is computed directly. "
        "The units make g = L = 1, and B is only a factor."
    ),
    source="prose",
)
half_phase = k * L / 2 * cos(psi)
bracket = sin(half_phase) - half_phase * cos(half_phase)
# As §4 prints them, where they are checked.
CLOSED = {
    H2: 8 * B * sec(psi) ** 2 / (L**2 * k**3) * (exp(-k * T) - 1) * bracket,
    C2: -2 * sec(psi) ** 2 / k**3 * (exp(-k * T) - 1) * bracket,
}
one_term = -g * rho * v / (pi**2 * a) * H2 * C2 * kernel(along_with) * k
paper.convergence(
    "20",
    Integral(both_terms, (k, 0, oo)),
    Integral(one_term, (k, 0, oo)),
    large=t,
    order=1,
    ladder=[25, 100, 400],
    tolerance=1e-14,
    at=[paper.in_odd_units({g: 1, rho: 1, L: 1, B: 0.1, T: 0.3, a: 9, v: 0.6, psi: 0.4})],
    name=R1,
    under=STEADY[1:],
    limits="18",
    given=CLOSED,
    uses="18 first-term",
    about="What is left of (18): the integrals over k, with and without its first term, draw together",
)
