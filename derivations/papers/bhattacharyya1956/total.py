"""§6: the sum of the three parts against the exact integral, and the form that should replace it."""

from sympy import Expr, I, Piecewise, Rational, S, exp, oo, pi, re, simplify, sin, solve, sqrt

from wakeproof.derivations.papers.bhattacharyya1956.components import (
    FREE,
    FROM_ORIGIN,
    GENERAL,
    OVER_U,
    ROOTS,
    X1,
    in_root,
    p1,
    sweep,
    third_phase,
)
from wakeproof.derivations.papers.bhattacharyya1956.formulation import outside
from wakeproof.derivations.papers.bhattacharyya1956.methods import (
    FROM_REST,
    LONG_RUN,
    UNDER_WAY,
    exact,
    kelvin,
    long_runs,
    spectrum,
)
from wakeproof.derivations.papers.bhattacharyya1956.symbols import (
    MOTION,
    V,
    ahead,
    c,
    f,
    g,
    k,
    k0,
    n,
    paper,
    psi,
    r,
    rho,
    t,
    tau,
    v,
    x,
    y,
    y1,
    y2,
    y3,
)
from wakeproof.derivations.papers.bhattacharyya1956.time_integral import chirp
from wakeproof.derivations.theory.pressure.far_waves import Setting

age, wavenumber = GENERAL.age, g / GENERAL.speed_then**2
IN_TRAIN = ["X > c*t/2", "X < c*t + f*t^2/2"]


def by_two_stationary_points() -> Expr:
    """(1.7) by the expander: first over τ, then over the wave numbers whose stationary age is in the range."""
    in_age = kelvin(S.One, chirp(-1), (tau, -oo, oo)).xreplace({V: sqrt(g / k)})
    integrand = in_root(-outside * in_age / (2 * I)).xreplace({ahead: X1 - v**2 / (2 * f)})
    smooth = simplify(integrand * exp(-I * third_phase).xreplace({p1: FROM_ORIGIN[p1]}))
    return -re(kelvin(smooth, third_phase, OVER_U), evaluate=False) / (pi * g)


paper.identity(
    "main-wave",
    by_two_stationary_points,
    GENERAL.main_wave(),
    given={**FROM_ORIGIN, **MOTION},
    where=IN_TRAIN,
    uses="1.7 2.5",
    about="Ours: the train of waves, from x = ct/2 up to the pressure. It is y₃, with v/f for t",
)
paper.identity(
    "starting-wave",
    lambda: (
        re(
            kelvin(in_root(V * psi(k) / (c + V)), sweep(1), OVER_U)
            - kelvin(in_root(V * psi(k) / (c - V)), sweep(-1), OVER_U),
            evaluate=False,
        )
        / (2 * pi * g)
    ),
    GENERAL.starting_wave(c),
    given=ROOTS,
    where=["X != 0", "c > 0"],
    uses="1.7 2.5",
    about="Ours: the wave from the start. It is y₂, with c for v",
)
U = paper.symbol(
    "U", "ours: v + 2fω/v, the speed of the pressure when it made the wave that is now here", "L/T"
)
y0 = paper.symbol("y_0", "ours: the wave from the start, which is y₂ with c for v", "L")
train_of_waves = 2 * spectrum(g / U**2) / (U * sqrt(U * v)) * sin(g * ahead / (U * v))
corrected = rho * y0 + Piecewise((train_of_waves, (c < U) & (ahead < 0)), (0, True))
ON_A_LONG_RUN = {
    U: LONG_RUN.speed_then,
    v: LONG_RUN.v,
    ahead: LONG_RUN.ahead,
    y0: LONG_RUN.starting_wave(c) / rho,
}
paper.convergence(
    "sum",
    exact(LONG_RUN),
    rho * (y1 + y2 + y3),
    order=1,
    **long_runs(FROM_REST, UNDER_WAY, further=4),
    name=rho * y,
    correction=corrected,
    given=ON_A_LONG_RUN
    | {name: part / rho for name, part in zip((y1, y2, y3), LONG_RUN.parts(), strict=True)},
    uses="2.7 3.4 4.5 5.2",
    about="The elevation is y₁ + y₂ + y₃",
    note=(
        "The error does not fall as the run lengthens: it is the wave y₁, which is not there. The right form has "
        "one train of waves, between x = ct/2 and the pressure, and the wave from the start. A wave in the train "
        "has the speed U = v + 2fω/v that the pressure had when it made it; y₀ is y₂ with c for v. Here n "
        "multiplies X and t, and divides f."
    ),
    source="prose",
)
start_phase = g * t**2 / (4 * x)
slowing = Setting(spectrum, g, c, -f / n, n * x, n * t)
paper.convergence(
    "corrected-sum",
    exact(slowing) - slowing.starting_wave(c),
    train_of_waves,
    order=1,
    **long_runs({c: 4, f: 2, x: Rational(5, 2)}, phase=Rational(1, 12), further=8),
    name=rho * (y - y0),
    given={U: slowing.speed_then, v: slowing.v, ahead: slowing.ahead},
    uses="main-wave starting-wave",
    about="Ours: the corrected train of waves against the exact integral, while slowing down",
)
OUTSIDE_TRAIN = [(0, 0.5, 0.5), (2, 2, 0.5), (1, 2, -0.5)]
paper.convergence(
    "corrected-sum",
    exact(LONG_RUN) - (LONG_RUN.corrected() - LONG_RUN.starting_wave(c)),
    LONG_RUN.starting_wave(c),
    order=1.5,
    **long_runs(*[dict(zip((c, f, x), own, strict=True)) for own in OUTSIDE_TRAIN], phase=start_phase),
    name=rho * y0,
    uses="main-wave starting-wave",
    about="Ours: ahead of the pressure, behind the train and behind the start, only the wave from the start is left",
)

paper.define("6.1", psi(k), spectrum(k), about="The transform that the examples use")
train = 2 * k0 * spectrum(k0) / g
paper.identity(
    "greatest-amplitude",
    lambda: solve(train.xreplace(FREE).diff(v), v)[0],
    sqrt(2 * g * r),
    name=v,
    correction=sqrt(g * r),
    uses="3.4 6.1",
    about="The speed at which y₁ is highest, for a constant load",
    note="The amplitude goes as k₀ exp(−rk₀), which peaks at k₀ = 1/r.",
)
