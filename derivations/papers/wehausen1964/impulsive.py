"""(33)–(36): the expansion after an impulsive start, and the author's conjecture about its remainder."""

from sympy import Derivative, Expr, I, Integral, Limit, Rational, Subs, cos, gamma, im, oo, pi, sin, sqrt

from wakeproof.derivations.papers.wehausen1964.cases import (
    LONG_TIMES,
    LOPSIDED,
    OF_HULL,
    exact,
    from_the_end,
    later,
    near_the_pace,
    used,
    values_for,
)
from wakeproof.derivations.papers.wehausen1964.frequencies import (
    LOWEST,
    OUTER,
    by_cosine,
    height,
    radical,
    slope,
    wavenumber,
)
from wakeproof.derivations.papers.wehausen1964.symbols import (
    L,
    M,
    M_k,
    M_kk,
    M_lam,
    R_impulsive,
    R_steady,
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
    squared,
    t,
)
from wakeproof.derivations.theory.michell import michell_integrand

X = paper.symbol("X", "ours: the distance run at the final speed", "L", "X > 0")
gap = paper.symbol("e", "ours: the root of the distance from the least μ", "1/L^(1/2)", "e > 0")
A0 = paper.symbol("A_0", "ours: the summands of (33) in t^(−1/2), added", "L^(7/2)")
A1 = paper.symbol("A_1", "ours: its summands in t^(−3/2), added", "L^(9/2)")
PACE = nu * alpha**2 / 4
LONG_RUNS = [rung * pi + 6 for rung in (320, 1600, 8000)]  # on each, the error is near the same crest


def at_the_pace(order: int) -> Expr:
    """P² + Q², or a derivative of it in k, where μ is least."""
    return Subs(Derivative(squared(1 / alpha, k), (k, order)), k, PACE) if order else squared(1 / alpha, PACE)


def combined(on_branch: dict[int, Expr]) -> Expr:
    """What the branches k₁ and k₂ give together at the least μ."""
    return Limit((on_branch[1] - on_branch[-1]).subs(mu, LOWEST + gap**2), gap, 0)


regular = {sign: sqrt(mu - LOWEST) * height(sign) / mu for sign in (1, -1)}
SUMMANDS = {A0: combined(regular), A1: combined({sign: part.diff(mu) for sign, part in regular.items()})}
formal = (
    pi * height(1).subs(mu, 0)
    + gamma(Rational(1, 2)) * A0 / sqrt(X) * sin(LOWEST * X + pi / 4)
    + gamma(Rational(3, 2)) * A1 / X ** Rational(3, 2) * sin(LOWEST * X + 3 * pi / 4)
)
in_braces = (by_cosine * sqrt(1 - lam**2) * pi**2 / (2 * rho * g)).xreplace({lam: 1 / alpha, t: X / c0})
paper.convergence(
    "33",
    Integral(in_braces, (k, 0, oo)),
    formal,
    large=X,
    order=2,
    ladder=LONG_RUNS,
    at=[{alpha: 1, nu: 1, L: 1}, {alpha: Rational(3, 2), nu: 2, L: Rational(1, 2)}],
    tolerance=1e-13,
    given=SUMMANDS,
    uses="4 14 14a 28 30 32",
    about="The integrals over μ in (28), expanded. The summands that the text shows to vanish are left out",
)
paper.identity(
    "k3-near-zero",
    slope(-1).diff(mu),
    2 / (nu * radical**3),
    where="mu >= 0",
    uses="27",
    about="The second derivative of k₃",
)
paper.approximation(
    "k3-near-zero",
    wavenumber(-1),
    mu**2 / nu,
    small=mu,
    order=3,
    uses="26",
    about="Near μ = 0, k₃ is of the second order, so the lower end of its integral adds nothing",
)
steady = paper.identity(
    "fifth-summand",
    OUTER * pi * height(1).subs(mu, 0),
    michell_integrand(squared(1 / alpha, nu * alpha**2), alpha, nu, rho * g),
    name=R_steady,
    under=[(alpha, 1, oo)],
    limits="28",
    uses="33",
    about="The term that stays is Michell's integral",
)
leading = paper.identity(
    "second-and-sixth",
    SUMMANDS[A0],
    -(alpha**2) * sqrt(nu * alpha) * at_the_pace(0),
    name=A0,
    uses="33",
    about="The summands in t^(−1/2)",
)
rate = -8 * alpha**2 / sqrt(nu * alpha)
next_summands = paper.identity(
    "third-and-seventh",
    SUMMANDS[A1],
    rate * 2 * at_the_pace(0),
    name=A1,
    correction=rate
    * (2 * at_the_pace(0) + Rational(7, 2) * PACE * at_the_pace(1) + PACE**2 * at_the_pace(2)),
    uses="33",
    about="The summands in t^(−3/2), where the derivatives of P² + Q² are said to add nothing",
    note=(
        "The step is stated in legible words: the two branches are added before the limit, and of the two terms "
        "in the derivative only the first is kept. The coefficient that results is illegible, and ours is a guess. "
        "The infinite parts of the second term do cancel, but they leave a finite part, because k₁ and k₂ differ "
        "by the root of the distance from the least μ. That part holds the second derivative of P² + Q² in k, "
        "while (29)–(31) prepare only first derivatives, so no reading of the coefficient can be right. The "
        "first-order term, and so every conclusion of the paper, is untouched."
    ),
    source="prose",
)
first_integral = (
    2 * rho * g * sqrt(nu / (pi**3 * X)) * alpha ** Rational(3, 2) * sin(nu * alpha * X / 4 - pi / 4)
)
second_integral = 16 * rho * g * sqrt(alpha / (nu * pi**3 * X**3)) * sin(nu * alpha * X / 4 - 3 * pi / 4)
paper.identity(
    "34",
    OUTER * formal.xreplace({A0: leading, A1: next_summands}),
    steady + (first_integral + second_integral) * at_the_pace(0) / sqrt(alpha**2 - 1),
    name=R_impulsive,
    under=[(alpha, 1, oo)],
    limits="28",
    uses="28 33 fifth-summand second-and-sixth third-and-seventh",
    about="Michell's integral, and two integrals over α that oscillate",
)


def expanded(integrand: Expr, terms: int) -> Expr:
    """One of those two, by Theorem 4."""
    (wave,) = (integrand := integrand.xreplace({X: T / nu})).atoms(sin, cos)
    size, large = (integrand / wave).as_independent(T, as_Add=False)
    amplitude = size * near_the_pace(OF_HULL, 1 / alpha, PACE) / sqrt(alpha**2 - 1)
    sine, cosine = wave.subs(alpha, 2 * pi / T), wave.subs(alpha, 0)
    return large * im(((sine + I * cosine) * from_the_end(amplitude, terms)).expand(complex=True))


SCALE = sqrt(2) * rho * g * nu / pi
first_order = SCALE * 2 * M * sin(T / 4) / T


def second_order(coefficient: Expr) -> Expr:
    return SCALE * coefficient * cos(T / 4) / T**2


from_first = paper.identity(
    "35",
    lambda: expanded(first_integral, 2),
    first_order + second_order(5 * M - 4 * M_lam + 2 * nu * M_k),
    uses="4 34",
    about="The first oscillating integral, to two terms",
)
from_second = paper.identity(
    "35",
    lambda: expanded(second_integral, 1),
    second_order(-16 * M),
    uses="4 34",
    about="The second, to one term",
)
as_argued = paper.identity(
    "36",
    R_steady + from_first + from_second,
    R_steady + first_order + second_order(-11 * M - 4 * M_lam + 2 * nu * M_k),
    name=R_impulsive,
    uses="35",
    about="The expansion after an impulsive start, with T = νc₀t",
)
VALUES = values_for(LOPSIDED)
paper.convergence(
    "36",
    exact(LOPSIDED),
    R_steady + first_order,
    order=2,
    **LONG_TIMES,
    name=R_impulsive,
    given=used(VALUES, R_steady + first_order),
    uses="35",
    about="Its first term against the exact integral. The second is judged with the conjecture",
    later=later(2, LOPSIDED),
)
complete = R_steady + first_order + second_order(-11 * M - 4 * M_lam - 5 * nu * M_k - nu**2 * M_kk / 2)
paper.convergence(
    "conjecture",
    exact(LOPSIDED),
    complete,
    order=3,
    **LONG_TIMES,
    name=R_impulsive,
    given=VALUES,
    uses="33",
    about="The conjecture after (36) is true once the second term is complete: the remainder is of order t⁻³",
    note="It holds for every exponent up to 3, and for none above, since the term in t⁻³ is not zero.",
    later=later(3, LOPSIDED),
)
paper.convergence(
    "conjecture",
    exact(LOPSIDED),
    as_argued,
    order=Rational(5, 2),
    **LONG_TIMES,
    name=R_impulsive,
    given=VALUES,
    correction=complete,
    uses="36",
    about="The conjecture as it stands, for (36) as the paper derives it",
    note=(
        "M₀ is P² + Q² at λ = 1 and k = ν/4, and the other subscripts are its derivatives. The conjecture's exponent "
        "is illegible too. We take 5/2, the least that improves on the proof; any above 2 fails alike."
    ),
    later=later(3, LOPSIDED),
)
