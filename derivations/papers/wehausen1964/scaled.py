"""(47)–(53): the result without dimensions, and the first moments of the run."""

from sympy import (
    Derivative,
    I,
    Integral,
    cos,
    exp,
    oo,
    pi,
    re,
    sqrt,
)

from wakeproof.derivations.papers.wehausen1964.cases import (
    start_integrand,
)
from wakeproof.derivations.papers.wehausen1964.formulation import past, x1
from wakeproof.derivations.papers.wehausen1964.gradual import (
    AFTER,
    AGE,
    beat,
    common,
    first_order,
    law,
    progress,
)
from wakeproof.derivations.papers.wehausen1964.symbols import (
    FREE_WAVE,
    C,
    H,
    L,
    M,
    R,
    R_steady,
    S,
    T,
    c0,
    f,
    g,
    gamma,
    k,
    lam,
    nu,
    paper,
    rho,
    s,
    t,
    t0,
    tau,
    tau0,
    theta,
    x,
    z,
)

half = paper.symbol("ell", "half the length, which (47)–(49) call L", "L", "ell > 0", latex=r"\ell")
scaled_x, scaled_z = (paper.symbol(f"{v}_hat", f"{v}/ℓ", latex=rf"\hat{{{v}}}") for v in "xz")
scaled_M = paper.symbol("M_hat", "P² + Q² at (1, ν/4), over ℓ⁴", latex=r"\hat{M}")
paper.define("47", gamma, nu * half, about="Lengths are measured in half-lengths")
paper.identity(
    "froude-number",
    c0 / sqrt(g * 2 * half),
    1 / sqrt(2 * gamma),
    given={gamma: nu * half, **FREE_WAVE},
    uses="47",
    about="The Froude number in terms of γ",
)
paper.identity(
    "48",
    (Derivative(f(x, z), x) * exp(-k * z + I * k * lam * x)).subs({x: half * scaled_x, z: half * scaled_z}),
    Derivative(f(half * scaled_x, half * scaled_z) / half, scaled_x)
    * exp(k * half * (I * lam * scaled_x - scaled_z)),
    under=[(scaled_x, -1, 1), (scaled_z, 0, H / half)],
    limits=paper.limits_of("21").changed(x, scaled_x, x / half).changed(z, scaled_z, z / half),
    given={L: 2 * half},
    uses="21 47",
    about="The Kochin function over ℓ², in those units",
)
dimensionless = paper.identity(
    "49",
    first_order,
    R_steady + 2 * sqrt(2) / pi * rho * g * half**3 * gamma * scaled_M * beat / T,
    name=R,
    given={scaled_M: M / half**4, gamma: nu * half},
    uses="46 47 48",
    about="(46) in those units",
)
lengths = paper.symbol("n_L", "ours: ship lengths run at the final speed", "1", "n_L > 0")
paper.identity(
    "50",
    AGE[T],
    2 * gamma * lengths,
    name=T,
    given={gamma: nu * L / 2, lengths: c0 * (t - t0) / L},
    where=AFTER,
    uses="47",
    about="The age in ship lengths",
)
duration = paper.define("51", tau0, g * t0 / c0, about="The duration of the start, without dimension")
of_start = paper.identity(
    "52",
    start_integrand(law, progress(s), -1).xreplace({lam: 1, k: nu / 4}),
    tau0 / 4 * law * exp(I * tau0 / 2 * (1 - s - (progress(1) - progress(s)) / 2)),
    name=C + I * S,
    under=[(s, 0, 1)],
    limits="40",
    given={tau0: duration, **FREE_WAVE},
    uses="40 51",
    about="The start's function depends on τ₀ and the law alone",
)

rise, jerk = paper.symbol("c_1", "c′(0)", "L/T^2"), paper.symbol("c_2", "c″(0)", "L/T^3")
early = rise * tau + jerk * tau**2 / 2
early_run = early.integrate(tau)
paper.approximation(
    "53",
    4
    * common
    * Integral(
        early * re(past(t, tau, early_run.subs(tau, t) - early_run).xreplace({x1: x, cos(theta): lam})),
        (tau, 0, t),
    ),
    4 * common * (rise * t**2 / 2 + jerk * t**3 / 6),
    small=t,
    order=4,
    under=[(lam, 0, 1), (k, 0, oo)],
    limits=paper.limits_of("16")
    .folded(theta, -theta)
    .folded(theta, pi - theta)
    .changed(theta, lam, cos(theta)),
    uses="16",
    about="The memory term just after the start, wave by wave",
    note=(
        "The integral over k of the next term diverges as a logarithm for a hull that pierces the surface, so "
        "the series cannot be continued: the remainder of the whole is of order t⁴ log t."
    ),
)
