"""(54)–(58): a strut at constant acceleration."""

from sympy import (
    Expr,
    I,
    Integral,
    Lambda,
    atan2,
    cos,
    exp,
    fresnelc,
    fresnels,
    im,
    pi,
    re,
    sin,
    sqrt,
)

from wakeproof.derivations.papers.wehausen1964.cases import LONG_TIMES, STRUT, exact, later
from wakeproof.derivations.papers.wehausen1964.gradual import law, progress
from wakeproof.derivations.papers.wehausen1964.scaled import (
    dimensionless,
    duration,
    half,
    lengths,
    of_start,
    scaled_M,
    scaled_x,
    scaled_z,
)
from wakeproof.derivations.papers.wehausen1964.symbols import (
    B,
    C,
    H,
    L,
    R,
    R_steady,
    S,
    T,
    c0,
    g,
    gamma,
    paper,
    rho,
    s,
    tau0,
)
from wakeproof.derivations.theory.exact_quantities import SteadyResistance
from wakeproof.derivations.theory.hulls import u, w

beta = paper.symbol("beta", "B/L", "1", "beta > 0")
delta = paper.symbol("delta", "2H/L", "1", "delta > 0")
scaled_f = paper.symbol("f_hat", "half-breadth over ℓ", latex=r"\hat{f}")
speed = paper.symbol("c", "speed during the start", "L/T")
sigma = paper.symbol("v", "the variable of Fresnel's integrals")
xi = paper.symbol("X_F", "their argument", "1", "X_F > 0")
M_hull = paper.symbol("M_h", "the hull's factor M(γ, 2H/L); its normalisation is ours", latex="M")
N = paper.symbol("N", "the start's factor: the amplitude over that after an impulsive start")
lead = paper.symbol("epsilon_0", "the phase that the start adds")

hull = paper.define(
    "54",
    scaled_f,
    beta * (1 - scaled_x**2),
    about="A wall-sided hull with parabolic waterlines",
    note="The scan seems to have the opposite sign, which is the port side. Only P² + Q² is used, so nothing changes.",
)
quarter = gamma / 4
kochin = paper.identity(
    "55",
    Integral(
        hull.diff(scaled_x) * exp(quarter * (I * scaled_x - scaled_z)),
        (scaled_x, -1, 1),
        (scaled_z, 0, delta),
    ),
    -4 * I * beta * (1 - exp(-quarter * delta)) * (sin(quarter) - quarter * cos(quarter)) / quarter**3,
    uses="48 54",
    about="Its Kochin function over ℓ², at λ = 1 and kℓ = γ/4",
)
ramp = paper.define("56", speed, c0 * s, about="Constant acceleration")


def fresnel(argument: Expr) -> Expr:
    """C + iS as the paper defines them."""
    return fresnelc(sqrt(2 * argument / pi)) + I * fresnels(sqrt(2 * argument / pi))


paper.identity(
    "fresnel",
    Integral(exp(I * sigma) / sqrt(2 * pi * sigma), (sigma, 0, xi)),
    fresnel(xi),
    about="The footnote: the paper's Fresnel integrals in terms of the usual ones",
)
distance = (ramp / c0).integrate(s)
start = paper.identity(
    "57",
    Integral(
        of_start.xreplace({law: ramp / c0, progress(s): distance, progress(1): distance.subs(s, 1)}),
        (s, 0, 1),
    ),
    sqrt(pi * tau0) * exp(-I * tau0 / 8) * (fresnel(tau0 / 2) - fresnel(tau0 / 8))
    - sin(3 * tau0 / 8)
    - I * (1 - cos(3 * tau0 / 8)),
    name=C + I * S,
    uses="52 56 fresnel",
    about="The start's function for that law",
)
START = {C: re(start, evaluate=False), S: im(start, evaluate=False)}
FACTORS = {
    M_hull: sqrt(2) / (8 * pi) * (I * kochin / beta) ** 2,
    N: sqrt((1 - S) ** 2 + C**2),
    lead: atan2(C, 1 - S),
}
amplitude = rho * g * L**3 * beta**2 * M_hull * N / lengths
oscillation = amplitude * sin(gamma * lengths / 2 + lead)
paper.identity(
    "58",
    dimensionless.xreplace({scaled_M: (I * kochin) ** 2, half: L / 2, T: 2 * gamma * lengths}),
    R_steady + oscillation,
    name=R,
    given=FACTORS,
    uses="49 50 55",
    about="The oscillation as one sine: a factor for the hull, a factor for the start, and a phase",
)
michell = SteadyResistance(Lambda((u, w), STRUT), L, B, H, g, rho, c0)
MODEL = {beta: B / L, delta: 2 * H / L, gamma: g * L / (2 * c0**2), tau0: duration, R_steady: michell}
paper.convergence(
    "49",
    exact(STRUT, s),
    R_steady + oscillation,
    order=2,
    **LONG_TIMES,
    name=R,
    given={**FACTORS, **START, **MODEL, lengths: T / (2 * gamma)},
    uses="55 57 58",
    about="(49) for this hull and this start, against the exact integral",
    later=later(2, STRUT, s),
)
