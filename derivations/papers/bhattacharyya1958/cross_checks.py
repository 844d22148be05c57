"""The closing statement, and what ties (20) to Michell's integral and to Wehausen's start."""

from typing import Any

from sympy import Expr, Integral, Lambda, Piecewise, Rational, S, Symbol, asinh, oo, pi, sqrt

from wakeproof.derivations.papers.bhattacharyya1958.resistance import BOTH_PLANES, first_term, other_slope
from wakeproof.derivations.papers.bhattacharyya1958.symbols import (
    B,
    L,
    R,
    T,
    f,
    g,
    h,
    lam1,
    mu,
    mu1,
    paper,
    rho,
    t,
    tau,
)
from wakeproof.derivations.theory.exact_quantities import (
    CIRCLE,
    INERTIA,
    THICKNESS,
    YAW,
    StartResistance,
    SteadyResistance,
    SteadyTurn,
    TurnHistory,
)
from wakeproof.derivations.theory.hulls import u, w

c = paper.symbol("c", "ours: the speed, hΩ", "L/T", "c > 0")
STRUT, LOPSIDED = 1 - u**2, (1 - u**2) * (1 + u / 3) * (1 - w**2)
WALL_SIDED = LOPSIDED.subs(w, 0)
SUNKEN = WALL_SIDED * Piecewise((0, w < S.Half), ((2 * w - 1) * (1 - w), True))


def ship(hull: Expr) -> tuple[Expr, ...]:
    return Lambda((u, w), hull), L, B, T, g, rho, c


def model(**values: Any) -> dict[Symbol, Any]:
    named = {symbol.name: symbol for symbol in (T, c, h, t, g, rho)}
    chosen = {named[name]: value for name, value in values.items()}
    return paper.in_odd_units({g: 1, rho: 1, L: 1, B: 0.1, T: 0.3, c: 0.7} | chosen)


apart = paper.symbol("d_1", "ours: |μ′ − μ|", "L", "d_1 > 0")


def first_term_by_parts() -> Expr:
    """For a wall-sided hull. By parts in μ′ no principal value is left, and all but one integral are elementary."""
    slope = (B / 2 * WALL_SIDED.subs(u, 2 * mu1 / L)).diff(mu1)

    def twice_integrated(depth: Expr) -> Expr:
        return depth * asinh(depth / apart) - sqrt(depth**2 + apart**2)

    in_depth = 4 * twice_integrated(T) - twice_integrated(2 * T) + 3 * apart
    ends = slope.subs(mu1, -L / 2) * (apart - L / 2) - slope.subs(mu1, L / 2) * (L / 2 - apart)
    pairs = mu * slope.diff(mu1).subs(mu1, mu + apart) + (mu + apart) * slope.diff(mu1).subs(mu1, mu)
    weight = ends + pairs.expand().integrate((mu, -L / 2, L / 2 - apart))
    return -rho * c**2 / (pi * h) * Integral(weight * in_depth, (apart, 0, L))


paper.agreement(
    "principal-value",
    SteadyTurn(INERTIA, *ship(WALL_SIDED), h),
    first_term_by_parts(),
    [model(h=3)],
    5,
    uses="20",
    about="Ours: the first term of (20) has a finite principal value. The solver's, against that by parts",
)
other_g, other_rho, other_c = (
    paper.symbol(f"{name}_1", f"ours: another value of {name}", unit, f"{name}_1 > 0")
    for name, unit in (("g", "L/T^2"), ("rho", "M/L^3"), ("c", "L/T"))
)
on_another_circle = SteadyTurn(INERTIA, Lambda((u, w), WALL_SIDED), L, B, T, other_g, other_rho, other_c, L)
constant = on_another_circle / (other_rho * other_c**2 / L)
paper.agreement(
    "closing-statement",
    SteadyTurn(INERTIA, *ship(WALL_SIDED), h),
    rho * c**2 / h * constant,
    [
        point | {other_g: 4, other_rho: 2, other_c: 7}
        for point in (model(h=3), model(h=50, c=2, g=10, rho=1000))
    ],
    5,
    uses="20",
    about="The first term is the density, times the acceleration hΩ², times a constant of the hull",
    note="The acceleration is centripetal, and the constant depends on the hull's shape as well as its dimensions.",
    source="prose",
)
mirrored = {mu: -mu, mu1: -mu1}
even_slope = (B / 2 * (1 - (2 * mu1 / L) ** 2) * (1 - ((f - lam1) / T) ** 2)).diff(mu1)
symmetric_term = first_term.xreplace({other_slope: even_slope})
paper.identity(
    "closing-statement",
    symmetric_term.xreplace(mirrored),
    -symmetric_term,
    under=BOTH_PLANES,
    limits="20",
    uses="20",
    about="Ours: for a hull that is the same fore and aft the integrand is odd, and that constant is zero",
)
paper.agreement(
    "mirror",
    sum(SteadyTurn(part, *ship(STRUT), side * h) for part in (YAW, INERTIA) for side in (1, -1)) / 2
    + SteadyTurn(THICKNESS, *ship(STRUT), h),
    sum(SteadyTurn(part, *ship(STRUT), h) for part in (THICKNESS, YAW, INERTIA)),
    [model(h=3)],
    4,
    name=R,
    correction=SteadyTurn(THICKNESS, *ship(STRUT), -h),
    uses="20 both-sides",
    about="Our test: (20) should not depend on the side that is fitted. A negative h fits the outer side",
    note="Yaw and inertia come from Ωμ, and change sign with the side. Thickness is the same for either.",
    source="ours",
)

straight = Lambda(tau, 1), 0, t
paper.agreement(
    "straight-track",
    TurnHistory(THICKNESS, *ship(LOPSIDED), CIRCLE, oo, t),
    StartResistance(*ship(LOPSIDED), *straight),
    [model(t=time) for time in (1, 3, 8)],
    4,
    uses="20",
    about="On a straight track, (20) is Sretenskii's formula for an impulsive start, Wehausen's (20)",
    source="ours",
)
paper.convergence(
    "michell",
    SteadyTurn(THICKNESS, *ship(STRUT), h),
    SteadyResistance(*ship(STRUT)),
    large=h,
    order=S.Half,
    ladder=[480, 1920, 7680],
    at=[model()],
    period=Rational(623, 1000) * c**2 / g,
    tolerance=1e-6,
    uses="20",
    about="As the radius grows, the steady thickness tends to Michell's integral",
    note=(
        "The order is only ½, because the ship keeps crossing the waves of its earlier laps. They come in and "
        "out of step each time the radius grows by 0.623 c²/g."
    ),
    source="ours",
)
for part, name in ((THICKNESS, "thickness"), (YAW, "yaw")):
    paper.agreement(
        "steady-state",
        TurnHistory(part, *ship(SUNKEN), CIRCLE, h, t),
        SteadyTurn(part, *ship(SUNKEN), h),
        [model(T=1.1, c=0.8, h=0.95, t=46), model(T=1.0, c=0.75, h=0.85, t=44)],
        4,
        uses="20",
        about=f"After six laps the history of {name} has reached the steady sum, which comes from Graf's theorem",
        source="ours",
    )
