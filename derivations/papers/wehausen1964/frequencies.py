"""(20)–(32): the resistance after an impulsive start, as Fourier integrals in the frequency of encounter."""

from functools import partial
from typing import Any

from sympy import (
    Abs,
    Derivative,
    Expr,
    I,
    Integral,
    Symbol,
    acos,
    conjugate,
    cos,
    exp,
    oo,
    pi,
    re,
    sin,
    solve,
    sqrt,
)

from wakeproof.derivations.claims.limits import Limits
from wakeproof.derivations.papers.wehausen1964.cases import LOPSIDED, kochin_function
from wakeproof.derivations.papers.wehausen1964.formulation import BOTH_HULLS, by_age, memory, waves, x1, z1
from wakeproof.derivations.papers.wehausen1964.symbols import (
    FREE_WAVE,
    HULL,
    B,
    H,
    L,
    R_impulsive,
    alpha,
    c0,
    f,
    g,
    k,
    lam,
    mu,
    nu,
    paper,
    rho,
    squared,
    t,
    tau,
    theta,
    x,
    z,
)
from wakeproof.derivations.theory.hulls import u, w

P, Q = (
    paper.symbol("P", "real part of the Kochin function", "L^2"),
    paper.symbol("Q", "its imaginary part", "L^2"),
)
encounter = paper.symbol("mu_1", "the paper's μ, as a function of k", "1/L")
k1, k2, k3 = (paper.symbol(f"k_{i}", "a wave number with the given μ", "1/L") for i in (1, 2, 3))

# The hull's integrals turn exp(ik(x - ξ) cos θ) into P² + Q², and the four quadrants of θ pair off.
kernel = re((by_age / c0).function.xreplace({x1: x}))
by_angle = paper.identity(
    "20",
    4 * rho * g / pi**2 * k * squared(cos(theta), k) * c0 * Integral(kernel, (tau, 0, t)),
    2
    * rho
    * g
    * c0
    / pi**2
    * k
    * squared(cos(theta), k)
    * sum(
        sin(rate * t) / rate
        for rate in (k * c0 * cos(theta) - sqrt(g * k), k * c0 * cos(theta) + sqrt(g * k))
    ),
    name=R_impulsive,
    under=[(theta, 0, pi / 2), (k, 0, oo)],
    limits=paper.limits_of("16").folded(theta, -theta).folded(theta, pi - theta),
    uses="16 19",
    about="The resistance after an impulsive start, with the integral over time carried out",
)


def dirichlet(sign: int) -> Expr:
    lead = lam + sign * sqrt(nu / k)
    return sin(lead * k * c0 * t) / lead


by_cosine = paper.identity(
    "20",
    by_angle.xreplace({cos(theta): lam}) * Abs(acos(lam).diff(lam)),
    2 * rho * g / pi**2 * squared(lam, k) / sqrt(1 - lam**2) * (dirichlet(-1) + dirichlet(1)),
    name=R_impulsive,
    under=[(lam, 0, 1), (k, 0, oo)],
    limits=paper.limits_of("20").changed(theta, lam, cos(theta)),
    given=FREE_WAVE,
    uses="16 19",
    about="The same in λ = cos θ",
)
element = Derivative(f(x, z), x) * exp(-k * z + I * k * lam * x)
paper.define("21", P + I * Q, Integral(element, *HULL), about="The Kochin function")
paper.identity(
    "21",
    (waves / (k * memory) * (by_age / c0).function.subs(tau, 0)).xreplace({cos(theta): lam}),
    element * conjugate(element.xreplace({x: x1, z: z1})),
    name=P**2 + Q**2,
    under=BOTH_HULLS,
    limits="16",
    uses="16 19",
    about="The integrals over the hull in (16) give P² + Q², as (20) has it",
)

behind = paper.define(
    "22", encounter, k / alpha - sqrt(nu * k), about="The variable for the first integral, with α = 1/λ"
)
LOWEST = -nu * alpha / 4
radical = sqrt(1 + 4 * mu / (nu * alpha))
ABOVE_LOWEST = "mu > -nu*alpha/4"


def root_squared(frequency: Expr, index: int) -> Expr:
    """k from one of the two values of √k that give μ, the larger first."""
    root = Symbol("root")
    found = solve(frequency.xreplace({sqrt(k): root, k: root**2}) - mu, root)
    return sorted(found, key=lambda value: -value.xreplace({mu: 0, nu: 1, alpha: 1}))[index] ** 2


def wavenumber(sign: int) -> Expr:
    return nu * alpha**2 / 2 * (1 + 2 * mu / (nu * alpha) + sign * radical)


def slope(sign: int) -> Expr:
    return alpha * (1 + sign / radical)


BRANCHES = ((k1, 1, [ABOVE_LOWEST]), (k2, -1, [ABOVE_LOWEST, "mu <= 0"]))
for index, (name, sign, where) in enumerate(BRANCHES):
    paper.identity(
        "23",
        partial(root_squared, behind, index),
        wavenumber(sign),
        name=name,
        where=where,
        uses="22",
        about=f"The {('larger', 'smaller')[index]} wave number with that μ",
    )
for name, sign, where in BRANCHES:
    paper.identity(
        "24",
        wavenumber(sign).diff(mu),
        slope(sign),
        name=Derivative(name, mu),
        where=where,
        uses="23",
        about="Its derivative",
    )
ahead = paper.define("25", encounter, k / alpha + sqrt(nu * k), about="The variable for the second integral")
paper.identity(
    "26",
    partial(root_squared, ahead, 0),
    wavenumber(-1),
    name=k3,
    where="mu >= 0",
    uses="25",
    about="The one wave number with that μ",
)
paper.identity(
    "27",
    wavenumber(-1).diff(mu),
    slope(-1),
    name=Derivative(k3, mu),
    where="mu >= 0",
    uses="26",
    about="Its derivative",
)


def height(sign: int) -> Expr:
    """k k′ (P² + Q²) on a branch."""
    return wavenumber(sign) * slope(sign) * squared(1 / alpha, wavenumber(sign))


def in_frequency(integrand: Expr, sign: int) -> Expr:
    """An integrand in λ and k, in α and μ along a branch."""
    return (integrand.xreplace({lam: 1 / alpha}) / alpha**2).xreplace({k: wavenumber(sign)}) * Abs(
        slope(sign)
    )


def on_branch(label: str, sign: int, term: int) -> Limits:
    """The limits of that claim in α and μ. The μ of (22) falls along k₂, and then rises along k₁."""
    frequency, piece = (behind, int(sign > 0)) if term < 0 else (ahead, None)
    return paper.limits_of(label).changed(lam, alpha, 1 / lam).changed(k, mu, frequency, piece)


OUTER = 2 * rho * g / (pi**2 * alpha * sqrt(alpha**2 - 1))
# For each branch: the root's sign, the term of (20) that it belongs to, its orientation and its range.
PARTS = {"k₁": (1, -1, 1, (LOWEST, oo)), "k₂": (-1, -1, -1, (LOWEST, 0)), "k₃": (-1, 1, 1, (0, oo))}
for branch, (sign, term, turn, ends) in PARTS.items():
    paper.identity(
        "28",
        in_frequency(by_cosine.xreplace({dirichlet(-term): 0}), sign),
        turn * OUTER * height(sign) * sin(mu * c0 * t) / mu,
        under=[(mu, *ends), (alpha, 1, oo)],
        limits=on_branch("20", sign, term),
        uses="20 23 24 26 27",
        about=f"The part of the resistance on the branch {branch}",
    )

for variable, factor in ((lam, I * k * x), (k, -z + I * lam * x)):
    paper.identity(
        "29",
        element.diff(variable),
        factor * element,
        under=HULL,
        limits="21",
        uses="21",
        about=f"The derivative of P + iQ in {variable}",
    )


def closed_form(variables: tuple[Symbol, ...], cosine: Symbol) -> Expr:
    real, imag = kochin_function(LOPSIDED)
    whole = real + I * imag
    return (whole.diff(*variables) if variables else whole).xreplace({lam: cosine})


SIZES = ["L = 1", "B = 1", "H = 1/10"]
DERIVATIVES = {"P + iQ": (), "Its derivative in λ": (lam,), "Its derivative in k": (k,)}
large_cosine = paper.symbol("Lambda", "λ, where (31) lets it grow", "1", "Lambda > 0")
for words, variables in DERIVATIVES.items():
    paper.approximation(
        "30",
        partial(closed_form, variables, lam),
        0,
        large=k,
        order=1,
        where=SIZES,
        uses="21 29",
        about=f"{words} vanishes for short waves",
        note="For λ > 0, as in (28). At λ = 0 this tends to −i/2 times the waterplane's area."
        * (variables == (lam,)),
    )
at_an_end = x * Derivative(f(x, z), x) * exp(I * k * large_cosine * x - k * z) / k
NO_DECAY: dict[str, Any] = {
    "correction": Integral(at_an_end.subs(x, L / 2) - at_an_end.subs(x, -L / 2), (z, 0, H)),
    "given": {f(x, z): B / 2 * LOPSIDED.subs({u: 2 * x / L, w: z / H})},
    "note": (
        "By (29) this derivative holds λ times a Fourier coefficient. That falls only as 1/λ unless the "
        "waterlines end in cusps, so the bow and the stern leave a wave of constant size. Nothing rests on "
        "it: the paper needs no λ above 1."
    ),
}
for words, variables in DERIVATIVES.items():
    paper.approximation(
        "31",
        partial(closed_form, variables, large_cosine),
        0,
        large=large_cosine,
        order=1,
        where=SIZES,
        uses="21 29",
        about=f"{words} vanishes as λ grows",
        **(NO_DECAY if variables == (k,) else {}),
        source="prose",
    )
paper.identity(
    "32",
    Integral(element.xreplace({k: 0}), *HULL),
    0,
    uses="21",
    about="For a closed hull, P + iQ is zero at k = 0",
    text="legible",
)
