"""Her results beside Bhattacharyya's exact resistance, on a circle and on a real parabola."""

from sympy import Derivative, Expr, Integral, Lambda, Rational, Symbol, asinh, pi, sqrt

from wakeproof.derivations.papers.chakraborty1980.finite_draught import resistance
from wakeproof.derivations.papers.chakraborty1980.first_order import (
    along,
    first_turning_rate,
    memory,
    thickness,
    travel,
    true_turning_rate,
    turning,
    turning_rate,
)
from wakeproof.derivations.papers.chakraborty1980.infinite_draught import circle, true_ratio
from wakeproof.derivations.papers.chakraborty1980.symbols import (
    FREE_WAVE,
    R0,
    R1,
    B,
    L,
    R_turning,
    T,
    X,
    a,
    f,
    g,
    k,
    lam,
    mu,
    paper,
    psi,
    rho,
    t,
    tau,
    v,
)
from wakeproof.derivations.theory.exact_quantities import (
    PARABOLA,
    YAW,
    SteadyResistance,
    SteadyTurn,
    TurnHistory,
)
from wakeproof.derivations.theory.hulls import u, w

mu1 = paper.symbol("mu_1", "ours: μ in (2), apart from that in (3)", "L", latex=r"\mu'")
lam1 = paper.symbol("lambda_1", "ours: λ in (2), likewise", "L", latex=r"\lambda'")


def from_the_circle() -> Expr:
    """The part of Bhattacharyya's (19) that comes from Ωμ, on a circle of radius 2a."""
    from wakeproof.derivations.papers.bhattacharyya1958 import boundary, sources, symbols
    from wakeproof.derivations.papers.bhattacharyya1958 import resistance as his

    yaw = his.wave_term.xreplace({boundary.source: symbols.mu, sources.reach: sqrt(his.chord)})
    ours: dict[Symbol, Expr] = {
        symbols.h: 2 * a,
        symbols.Omega: v / (2 * a),
        symbols.lam: lam,
        symbols.lam1: lam1,
    }
    return (yaw / his.other_slope).xreplace(ours)


at_bow = (thickness.function / thickness.function.atoms(Derivative).pop()).xreplace({mu: mu1, lam: lam1})
paper.agreement(
    "from-bhattacharyya",
    from_the_circle,
    along(
        -g
        * rho
        / pi**2
        * turning_rate
        * memory
        * Integral(at_bow * turning.function * travel, (psi, -pi, pi)),
        circle,
    ),
    [
        {g: 10, rho: 2, v: 3, a: 2, k: 1, f: 1, t: 2, tau: 0.5, mu: 0.3, mu1: -0.4, lam: 0.2, lam1: -0.1},
        {g: 1, rho: 1, v: 1, a: 0.5, k: 3, f: 0.5, t: 9, tau: 1, mu: -0.5, mu1: 0.1, lam: -0.3, lam1: 0.4},
    ],
    25,
    uses="1 2 3",
    about="On a circle, (1)–(3) are the part of Bhattacharyya's (19) that comes from Ωμ, point by point of the hull",
    source="ours",
)

SHIP = (Lambda((u, w), 1 - u**2), L, B, T, g, rho, v)
MODEL = {g: 1, rho: 1, L: 1, B: 0.1, T: 0.3, v: 0.7}
paper.convergence(
    "on-a-circle",
    SteadyTurn(YAW, *SHIP, 2 * a),
    resistance,
    large=a,
    order=Rational(3, 2),
    ladder=[240, 960, 3840],
    at=[paper.in_odd_units(MODEL)],
    period=Rational(623, 2000) * v**2 / g,
    tolerance=1e-6,
    name=R1,
    given=FREE_WAVE,
    uses="22 from-bhattacharyya",
    about="(22) against the exact steady yaw on a circle of radius 2a. What is left comes from earlier laps",
    source="ours",
)

# The parabola grows, and the ship is always at the same place on it: X = 2a, where it has turned through 45°.
elapsed = a * (sqrt(2) + asinh(1)) / v
local = (true_turning_rate / first_turning_rate).subs(X, 2 * a)
paper.convergence(
    "path-independence",
    TurnHistory(YAW, *SHIP, PARABOLA, a, elapsed) / SteadyResistance(*SHIP) * a / L,
    true_ratio * a / L,
    large=a,
    order=1,
    ladder=[15, 30, 60],
    at=[paper.in_odd_units(MODEL | {v: 0.4})],
    period=8 * pi * v / g * a / elapsed,
    tolerance=1e-4,
    name=R_turning / R0 * a / L,
    correction=true_ratio * local * a / L,
    uses="23 havelock circle from-bhattacharyya",
    about="The conclusion: the ultimate first-order effect on the parabola is that on the circle",
    note=(
        "If the curvature is sent to zero before the time grows, that is true: see the claim for the circle. It "
        "fails as a statement about the end of the motion, which is how §1 puts it. The printed side is (24) as "
        "corrected, and the derived side the exact yaw on the parabola once the ship has turned through 45°. That "
        "is (22) at the local curvature, which there is 0.354 of that at the vertex, and which tends to zero."
    ),
    source="prose",
)
