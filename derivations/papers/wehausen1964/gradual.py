"""(37)–(46): a start that takes time."""

from sympy import (
    Derivative,
    Expr,
    I,
    Integral,
    Lambda,
    Rational,
    Subs,
    Symbol,
    acos,
    cos,
    exp,
    oo,
    pi,
    re,
    sin,
    sqrt,
)

from wakeproof.derivations.papers.wehausen1964.cases import (
    LONG_TIMES,
    LOPSIDED,
    OF_C,
    OF_HULL,
    OF_S,
    SMOOTH_START,
    exact,
    from_the_end,
    later,
    near_the_pace,
    start_integrand,
    used,
    values_for,
)
from wakeproof.derivations.papers.wehausen1964.formulation import memory, past, x1
from wakeproof.derivations.papers.wehausen1964.frequencies import (
    LOWEST,
    OUTER,
    PARTS,
    height,
    in_frequency,
    on_branch,
)
from wakeproof.derivations.papers.wehausen1964.impulsive import (
    LONG_RUNS,
    PACE,
    SCALE,
    X,
    as_argued,
    combined,
    complete,
)
from wakeproof.derivations.papers.wehausen1964.symbols import (
    FORCE,
    FREE_WAVE,
    C,
    L,
    M,
    M_k,
    M_kk,
    M_lam,
    R,
    R_steady,
    S,
    T,
    alpha,
    c0,
    g,
    k,
    lam,
    mu,
    nu,
    paper,
    rho,
    s,
    squared,
    t,
    t0,
    tau,
    theta,
    x,
)
from wakeproof.derivations.theory.start import oscillation_terms

R1 = paper.symbol("R_1", "the part of the resistance that is made during the start", FORCE)
progress = paper.function(
    "Sigma",
    "ours: distance run over c₀t₀, so that c/c₀ = Σ′(s)",
    trials=[Lambda(s, s**3 - s**4 / 2 + 2), Lambda(s, s**3 / 3)],
)
law = Derivative(progress(s), s)
since = c0 * t0 * (progress(1) - progress(s)) + c0 * (t - t0)
AFTER = "t > t_0"

whole_turn = paper.identity(
    "37",
    rho * g / pi**2 * k * squared(cos(theta), k) * t0 * memory.subs(tau, s * t0).xreplace({x1: x}),
    rho * g / pi**2 * k * squared(cos(theta), k) * c0 * t0 * law * past(t, s * t0, since).xreplace({x1: x}),
    under=[(k, 0, oo), (theta, -pi, pi), (s, 0, 1)],
    limits=paper.limits_of("16").over((tau, 0, t0)).changed(tau, s, tau / t0),
    name=R1,
    where=AFTER,
    uses="16 17 21",
    about="The first integral of (17) in (16), with τ = s t₀",
)
# P² + Q² is even in λ, so the quadrants pair off.
folded = sum(
    whole_turn.xreplace({squared(cos(theta), k): squared(lam, k)}).xreplace({cos(theta): v})
    for v in (lam, -lam)
)
common = rho * g / pi**2 * k * squared(lam, k) / sqrt(1 - lam**2)
by_cosine = paper.identity(
    "38",
    -2 * folded * acos(lam).diff(lam),
    4 * common * c0 * t0 * law * cos(sqrt(g * k) * (t - s * t0)) * cos(k * lam * since),
    name=R1,
    under=[(s, 0, 1), (lam, 0, 1), (k, 0, oo)],
    limits=paper.limits_of("37")
    .folded(theta, -theta)
    .folded(theta, pi - theta)
    .changed(theta, lam, cos(theta)),
    where=AFTER,
    uses="37",
    about="The same in λ = cos θ",
)
C_plus, S_plus, C_minus, S_minus = (
    paper.symbol(f"{name}_{word}", f"{part} part of (40), with the sign {sign}", latex=f"{name}^{sign}")
    for word, sign in (("plus", "+"), ("minus", "-"))
    for name, part in (("C", "real"), ("S", "imaginary"))
)
PAIRS = {1: (C_plus, S_plus), -1: (C_minus, S_minus)}
INTEGRANDS = {
    name: start_integrand(law, progress(s), sign, wave)
    for sign, names in PAIRS.items()
    for name, wave in zip(names, (cos, sin), strict=True)
}


def wave_of(sign: int) -> Expr:
    phase = (sqrt(nu * k) + sign * k * lam) * X
    return 8 * common / nu * (PAIRS[sign][0] * cos(phase) - PAIRS[sign][1] * sin(phase))


paper.identity(
    "39",
    by_cosine,
    wave_of(1) + wave_of(-1),
    name=R1,
    under=[(s, 0, 1), (lam, 0, 1), (k, 0, oo)],
    limits="38",
    given={**INTEGRANDS, X: c0 * (t - t0), **FREE_WAVE},
    where=AFTER,
    uses="38",
    about="The start apart from the time since. Under the sign, C and S are the integrands of (40)",
)
paper.define(
    "40",
    C_minus + I * S_minus,
    Integral(start_integrand(law, progress(s), -1), (s, 0, 1)),
    about="The start's function. That with the upper sign has +λ for −λ",
)
for branch, (sign, term, turn, ends) in PARTS.items():
    cosine, sine = PAIRS[term]
    paper.identity(
        "41",
        in_frequency(wave_of(term), sign),
        turn * 4 * OUTER / nu * height(sign) * (cosine * cos(mu * X) - term * sine * sin(mu * X)),
        under=[(mu, *ends), (alpha, 1, oo)],
        limits=on_branch("39", sign, term),
        uses="23 24 26 27 39",
        about=f"The part on the branch {branch}",
    )

# In (42) the hull and the start enter only through their product, so one function stands for it.
B0 = paper.symbol("B_0", "ours: the terms of (42) in t^(−1/2), added, for M in place of MC", "L^(5/2)")
B1 = paper.symbol("B_1", "ours: its terms in t^(−3/2), likewise", "L^(7/2)")
regular = {sign: sqrt(mu - LOWEST) * height(sign) for sign in (1, -1)}
TERMS = {B0: combined(regular), B1: combined({sign: part.diff(mu) for sign, part in regular.items()})}
paper.convergence(
    "42",
    Integral(
        k * squared(1 / alpha, k) * sum(cos((sqrt(nu * k) + v * k / alpha) * X) for v in (1, -1)), (k, 0, oo)
    ),
    sqrt(pi / X) * (B0 * cos(LOWEST * X + pi / 4) + B1 / (2 * X) * cos(LOWEST * X + 3 * pi / 4)),
    large=X,
    order=2,
    ladder=LONG_RUNS,
    at=[{alpha: Rational(3, 2), nu: 2, L: Rational(1, 2)}],
    tolerance=1e-13,
    given=TERMS,
    uses="2 3 4 32 41",
    about="The integrals over μ in (41), expanded. The four terms that the text shows to vanish are left out",
)
for name, value in ((C_minus, nu * c0 * t0 * (progress(1) - progress(0)) / 4), (S_minus, 0)):
    paper.identity(
        "long-waves",
        Integral(INTEGRANDS[name].xreplace({k: 0}), (s, 0, 1)),
        value,
        name=name,
        uses="40",
        about="The start's function at k = 0",
    )
at_pace = [Subs(Derivative(squared(1 / alpha, k), (k, order)), k, PACE) for order in (1, 2)]
level = squared(1 / alpha, PACE)
leading = paper.identity(
    "43",
    TERMS[B0],
    alpha * PACE * sqrt(nu * alpha) * level,
    name=B0,
    uses="42",
    about="The fifth and seventh terms",
)
paper.identity(
    "sixth-and-eighth",
    TERMS[B1],
    0,
    name=B1,
    correction=4
    * alpha
    * PACE
    / sqrt(nu * alpha)
    * (3 * level + 7 * PACE * at_pace[0] + 2 * PACE**2 * at_pace[1]),
    uses="42",
    about="The sixth and eighth terms are said to cancel",
    text="legible",
    note=(
        "As with the third and seventh summands of (33), only the infinite parts cancel. What is left adds to "
        "the terms in (t − t₀)⁻² of (45). It does not touch (46), (49) or the worked example."
    ),
    source="prose",
)
swing = nu * alpha * X / 4 - pi / 4
per_angle = 2 * rho * g * sqrt(nu / (pi**3 * X)) * alpha ** Rational(5, 2) / sqrt(alpha**2 - 1)
paper.identity(
    "44",
    4 * OUTER / nu * sqrt(pi / X) * leading * re((C_minus - I * S_minus) * exp(I * (LOWEST * X + pi / 4))),
    per_angle * level * (C_minus * cos(swing) - S_minus * sin(swing)),
    name=R1,
    under=[(alpha, 1, oo)],
    limits="41",
    uses="41 42 43 sixth-and-eighth",
    about="What is left: one integral over α",
)


def expanded() -> Expr:
    """(44) by Theorem 4."""
    hull, cosine, sine = (near_the_pace(names, 1 / alpha, PACE) for names in (OF_HULL, OF_C, OF_S))
    size = per_angle.xreplace({X: 1 / nu}) * hull
    parts = [from_the_end(size * part, 2) for part in (cosine, sine)]
    return re(((parts[0] + I * parts[1]) * exp(-I * pi / 4)).expand(complex=True)) / sqrt(T)


FIRST_TERM = 2 * M * (C * cos(T / 4) - S * sin(T / 4)) / T


def two_terms(weights: tuple[int, int, Rational]) -> Expr:
    """The second term is (w₀ - 4 ∂/∂λ + w₁ ν ∂/∂k + w₂ ν² ∂²/∂k²) of MC and of MS."""

    def second(value: Symbol, in_lam: Symbol, in_k: Symbol, in_kk: Symbol) -> Expr:
        return (
            weights[0] * M * value
            - 4 * (M_lam * value + M * in_lam)
            + weights[1] * nu * (M_k * value + M * in_k)
            + weights[2] * nu**2 * (M_kk * value + 2 * M_k * in_k + M * in_kk)
        )

    return SCALE * (FIRST_TERM - (second(*OF_C) * sin(T / 4) + second(*OF_S) * cos(T / 4)) / T**2)


from_start = paper.identity(
    "45", expanded, two_terms((9, 2, 0)), name=R1, uses="4 44", about="Its expansion, with T = νc₀(t − t₀)"
)
VALUES = values_for(LOPSIDED, SMOOTH_START)
made_during_start = exact(LOPSIDED, SMOOTH_START) - exact(LOPSIDED)
paper.convergence(
    "45",
    made_during_start,
    SCALE * FIRST_TERM,
    order=2,
    **LONG_TIMES,
    name=R1,
    given=used(VALUES, FIRST_TERM),
    uses="4 44",
    about="Its first term against the exact integral. The second inherits the fault of the sixth and eighth",
    later=later(2, LOPSIDED, SMOOTH_START) - later(2, LOPSIDED),
)
mended = two_terms((-3, -5, Rational(-1, 2)))


def by_the_double_expansion() -> Expr:
    """Two terms from the expansion in both variables at once, which the solver uses."""
    ahead, root = Symbol("ahead"), Symbol("root")

    def derivative(expr: Expr, orders: tuple[int, int], middle: Expr) -> Expr:
        return expr.diff((ahead, orders[0]), (root, orders[1])).subs({ahead: Rational(1, 4), root: middle})

    def start(orders: tuple[int, int]) -> tuple[Expr, Expr]:
        real, imag = (4 * near_the_pace(names, ahead / root**2, nu * root**2) for names in (OF_C, OF_S))
        return derivative(real, orders, Rational(1, 2)), derivative(imag, orders, Rational(1, 2))

    hull = near_the_pace(OF_HULL, ahead / root, nu * root)
    terms = oscillation_terms(2, lambda orders: derivative(hull, orders, Rational(1, 4)), start)
    return (
        rho * g * nu / pi * sum((a * sin(T / 4) + b * cos(T / 4)) / T**n for n, (a, b) in enumerate(terms, 1))
    )


paper.identity(
    "second-order",
    lambda: R_steady + by_the_double_expansion(),
    complete + mended,
    name=R,
    uses="33 42",
    about="Ours: (36) and (45) with their second terms complete, against the expander",
)
paper.convergence(
    "second-order",
    exact(LOPSIDED, SMOOTH_START),
    complete + mended,
    order=3,
    **LONG_TIMES,
    name=R,
    given=VALUES,
    uses="33 42",
    about="The same against the exact integral",
    later=later(3, LOPSIDED, SMOOTH_START),
)

beat = (1 - S) * sin(T / 4) + C * cos(T / 4)
AGE = {T: nu * c0 * (t - t0)}
first_order = paper.identity(
    "46",
    R_steady + (as_argued + from_start).expand().xreplace({T**-2: 0, R_steady: 0}),
    R_steady + 2 * sqrt(2) * rho * g / (pi * c0 * (t - t0)) * M * beat,
    name=R,
    given=AGE,
    where=AFTER,
    uses="second-and-sixth 43",
    about="The resistance to the first order: the first terms of (36) and (45)",
).xreplace({t: t0 + T / (nu * c0)})
paper.convergence(
    "46",
    exact(LOPSIDED, SMOOTH_START),
    first_order,
    order=2,
    **LONG_TIMES,
    name=R,
    given=used(VALUES, first_order),
    uses="second-and-sixth 43",
    about="The same against the exact integral",
    later=later(2, LOPSIDED, SMOOTH_START),
)
