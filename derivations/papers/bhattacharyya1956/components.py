"""§§3–5: the three integrals of (2.7), each carried out. Apart from three slips, they are done correctly."""

from collections.abc import Callable
from functools import partial
from typing import Any

from sympy import (
    Abs,
    Expr,
    I,
    Integral,
    Piecewise,
    Poly,
    Rational,
    S,
    denom,
    exp,
    oo,
    pi,
    re,
    sin,
    solve,
    sqrt,
)

from wakeproof.derivations.papers.bhattacharyya1956.methods import kelvin, spectrum
from wakeproof.derivations.papers.bhattacharyya1956.symbols import (
    MOTION,
    A,
    V,
    ahead,
    c,
    f,
    g,
    k,
    k0,
    mu,
    paper,
    psi,
    r,
    rho,
    t,
    t0,
    v,
    x,
    y1,
    y2,
    y3,
)
from wakeproof.derivations.papers.bhattacharyya1956.time_integral import (
    OVER_K,
    first_integrand,
    first_part,
    second_integrand,
    third_integrand,
)
from wakeproof.derivations.theory.pressure.far_waves import Setting

pole_a, pole_b = (
    paper.symbol(name, "a pole of the integrand of y₁", "1/L", real=False) for name in ("alpha_1", "beta_1")
)
I2 = paper.symbol("I_2", "the integral down the imaginary axis", "M/T^2", real=False)
FREE = {V: sqrt(g / k), k0: g / v**2}


def pole(sign: int) -> Expr:
    """A root of the denominator in (2.7)."""
    square, linear, constant = Poly(denom(first_part).expand().subs(V, sqrt(g / k)), k).all_coeffs()
    return (-linear - sign * sqrt(linear**2 - 4 * square * constant)) / (2 * square)


reduced = paper.identity(
    "3.1",
    -first_integrand,
    k0 * k * psi(k) * exp(I * k * ahead) / ((k - pole_a) * (k - pole_b)),
    name=pi * g * rho * y1,
    under=OVER_K,
    limits="2.7",
    given={**FREE, pole_a: pole(1), pole_b: pole(-1)},
    uses="2.7",
    about="The integral for y₁, with its poles shown",
)
POLES = {pole_a: k0 - 2 * I * mu * k0 * v / g, pole_b: -(mu**2) / g}
for (name, place), sign, order in zip(POLES.items(), (1, -1), (2, 3), strict=True):
    paper.approximation(
        "poles",
        pole(sign),
        place,
        small=mu,
        order=order,
        name=name,
        given=FREE,
        uses="3.1",
        about="A pole, for weak damping",
    )


def box(wavenumber: Expr) -> Expr:
    """(1.3) for a uniform pressure: even, and analytic everywhere."""
    return A * sin(wavenumber * r) / (wavenumber * r)


def damped(transform: Callable[[Expr], Expr]) -> Expr:
    return Integral((reduced / k0).xreplace(POLES).xreplace({psi(k): transform(k), k0: g / v**2}), (k, 0, oo))


def along_axis(transform: Callable[[Expr], Expr], side: int, turn: int) -> Expr:
    """I₁ ahead (side 1) and I₂ behind. The paper takes ψ at +ik in both."""
    return Integral(transform(turn * I * k) / (k + side * I * k0) * exp(-side * ahead * k), (k, 0, oo))


def weak_damping(place: int) -> dict[str, Any]:
    at = [paper.in_odd_units({g: 1, v: 1, A: 1, r: Rational(3, 5), ahead: place})]
    return {
        "small": mu,
        "order": 1,
        "ladder": [1e-5, 1e-6, 1e-7],
        "at": at,
        "tolerance": 1e-10,
        "given": FREE,
    }


def residue_wave(transform: Callable[[Expr], Expr]) -> Expr:
    return -2 * pi * I * transform(k0) * exp(I * k0 * ahead)


paper.convergence(
    "3.2",
    damped(spectrum),
    along_axis(spectrum, 1, 1),
    **weak_damping(2),
    uses="3.1 poles",
    about="Ahead of the pressure, the path is turned onto the imaginary axis",
)
behind = paper.convergence(
    "3.3",
    damped(box),
    residue_wave(box) + along_axis(box, -1, 1),
    **weak_damping(-2),
    uses="3.1 poles",
    about="Behind it the path crosses a pole. Here ψ is that of a uniform pressure",
)
paper.convergence(
    "even-transform",
    damped(spectrum),
    residue_wave(spectrum) + along_axis(spectrum, -1, 1),
    **weak_damping(-2),
    correction=residue_wave(spectrum) + along_axis(spectrum, -1, -1),
    uses="3.1 poles",
    about="ψ(ik) is said to be even, so that (3.3) holds for the paper's own ψ = A exp(−rk) too",
    note=(
        "The path runs down the imaginary axis, so I₂ needs ψ(−ik). The paper takes ψ to be even, which its "
        "exp(−rk) is not once k is complex. (3.4) is not harmed: with ψ(−ik) its symmetry holds for both kinds."
    ),
    source="prose",
)
paper.identity(
    "y1-behind",
    k0 * behind.xreplace({along_axis(box, -1, 1): I2}).subs(box(k0), psi(k0)),
    residue_wave(psi) + k0 * I2,
    name=pi * g * rho * y1,
    correction=k0 * (residue_wave(psi) + I2),
    uses="3.1",
    about="(3.3) put into (3.1)",
    note="A factor k₀ is missing from the wave, perhaps only in the scan. It is back in (3.4).",
    source="scan",
    text="reconstructed",
)
local = k0 * Integral(re(along_axis(spectrum, 1, 1).function, evaluate=False), (k, 0, oo))
paper.convergence(
    "3.4",
    re(k0 * damped(spectrum), evaluate=False),
    2 * pi * k0 * spectrum(k0) * sin(k0 * ahead) + local.xreplace({ahead: -ahead}),
    **weak_damping(-2),
    name=pi * g * rho * y1,
    uses="3.1 3.2",
    about="The real part: a train of waves behind, and a disturbance that is the same fore and aft",
)
paper.inequality(
    "lengthening",
    (2 * pi / MOTION[k0]).xreplace(MOTION).diff(t),
    ">",
    0,
    uses="3.4",
    about="Its waves lengthen with time",
    source="prose",
)
paper.convergence(
    "local-disturbance",
    local,
    0,
    large=ahead,
    order=2,
    ladder=[100, 1000, 10000],
    at=[{k0: 1, A: 1, r: 2}],
    uses="3.2",
    about="That disturbance fades with distance",
    source="prose",
)

u = paper.symbol("u", "√k", "1/L^(1/2)", "u > 0")
p = paper.symbol("p", "t√g", "L^(1/2)", "p > 0")
ROOTS = {p: t * sqrt(g), **FREE}
OVER_U = (u, S.Zero, oo)


def in_root(integrand: Expr) -> Expr:
    return 2 * u * integrand.xreplace({V: sqrt(g / k)}).xreplace({k: u**2})


def amplitude(sign: int) -> Expr:
    """Of A, and with the lower sign of B."""
    return 2 * sqrt(k0) * u * psi(u**2) / (u + sign * sqrt(k0))


def sweep(sign: int) -> Expr:
    return x * u**2 + sign * p * u


paper.identity(
    "4.1",
    in_root(second_integrand.xreplace({exp(-I * k * V * t): 0})),
    amplitude(1) * exp(I * sweep(1)),
    under=[OVER_U],
    limits=paper.limits_of("2.7").changed(k, u, sqrt(k)),
    given=ROOTS,
    uses="2.7",
    about="A, the first half of the integral for y₂",
)
centre = -p / (2 * x)
paper.identity(
    "4.2",
    partial(kelvin, amplitude(1), sweep(1), OVER_U),
    Piecewise(
        (
            sqrt(pi / Abs(x)) * amplitude(1).subs(u, centre) * exp(I * (sweep(1).subs(u, centre) - pi / 4)),
            x < 0,
        ),
        (0, True),
    ),
    where="X != 0",
    uses="2.5 4.1",
    about="Kelvin's formula for A, whose stationary point is in the range behind the starting point",
)
height_there = v * t * psi(p**2 / (4 * x**2)) / (v * t - 2 * x)
for derived, printed, words in (
    (sweep(1), -(p**2) / (4 * x), "The phase"),
    (sweep(1).diff(u, 2), 2 * x, "Its second derivative"),
    (amplitude(1) / (2 * sqrt(k0)), height_there, "The amplitude"),
):
    paper.identity(
        "at-the-root-of-A",
        derived.subs(u, centre),
        printed,
        given=ROOTS,
        where="X < 0",
        uses="4.1",
        about=f"{words} there",
    )
size = 2 * sqrt(pi * g) * t / (sqrt(Abs(x)) * (v * t - 2 * x)) * psi(p**2 / (4 * x**2))
behind_start = paper.identity(
    "4.3",
    partial(kelvin, amplitude(1), sweep(1), OVER_U),
    Piecewise((size * exp(-I * (pi / 4 + p**2 / (4 * x))), x < 0), (0, True)),
    given=ROOTS,
    where="X != 0",
    uses="4.2 at-the-root-of-A",
    about="So A is this",
)
paper.limit(
    "no-difficulty",
    (k - k0) * second_integrand.xreplace(FREE),
    0,
    k,
    g / v**2,
    given=FREE,
    correction=-2 * k0 * psi(k0) * exp(I * k0 * (x - v * t)),
    uses="2.7",
    about="Damping is said not to be needed in y₂. Then its integrand has no pole",
    note=(
        "B has the same pole at k₀ as y₁, and diverges as it stands. At constant speed this pole is real, and "
        "cancels the waves of y₁ behind x = vt/2. The paper leaves it out, and so gives Havelock a train without end."
    ),
    source="prose",
)
ahead_of_start = paper.identity(
    "4.4",
    partial(kelvin, amplitude(-1), sweep(-1), OVER_U),
    Piecewise((size * exp(I * (pi / 4 - p**2 / (4 * x))), x > 0), (0, True)),
    given=ROOTS,
    where="X != 0",
    uses="2.5 2.7 no-difficulty",
    about="What the stationary point gives to B",
)
GENERAL = Setting(psi, g, c, f, x, t)
paper.identity(
    "4.5",
    re(behind_start - ahead_of_start, evaluate=False) / 2,
    pi * g * GENERAL.starting_wave(v),
    name=pi * g * rho * y2,
    given=ROOTS,
    where="X != 0",
    uses="4.3 4.4",
    about="y₂ on both sides of the starting point",
    note="The paper writes A and −B for half their real parts.",
)

X1 = paper.symbol("X_1", "distance from where the pressure would have been at rest", "L")
p1 = paper.symbol("p_1", "v√g/f", "L^(1/2)", "p_1 > 0")
FROM_ORIGIN = {X1: ahead + v**2 / (2 * f), p1: sqrt(g) * v / f}
factor = 2 * I * sqrt(pi * g / (2 * f)) * exp(I * (g / (2 * f) - pi / 4))
third_phase = X1 * u**2 - p1 * u
paper.identity(
    "5.1",
    in_root(third_integrand),
    factor * u * psi(u**2) * exp(I * third_phase),
    name=-pi * g * rho * y3,
    under=[OVER_U],
    limits=paper.limits_of("2.7").changed(k, u, sqrt(k)),
    given=FROM_ORIGIN,
    uses="2.7",
    about="The integral for y₃ in √k",
)
for derived, printed, words in (
    (third_phase, -(p1**2) / (4 * X1), "The phase"),
    (third_phase.diff(u, 2), 2 * X1, "Its second derivative"),
    (u * psi(u**2), p1 / (2 * X1) * psi(p1**2 / (4 * X1**2)), "The amplitude"),
):
    paper.identity(
        "at-the-root-of-y3",
        derived.subs(u, solve(third_phase.diff(u), u)[0]),
        printed,
        where="X_1 > 0",
        uses="5.1",
        about=f"{words} at its stationary point",
    )


def third_wave_with(time: Expr) -> Expr:
    return Piecewise((GENERAL.acceleration_wave(time), GENERAL.from_rest > 0), (0, True))


def third_by_kelvin() -> Expr:
    return -re(factor * kelvin(u * psi(u**2), third_phase, OVER_U), evaluate=False) / (pi * g)


THIRD: dict[str, Any] = {"name": rho * y3, "given": {**FROM_ORIGIN, **MOTION}, "uses": "2.5 5.1"}
paper.identity(
    "5.2",
    third_by_kelvin,
    third_wave_with(t),
    where=["c = 0", "X != 0"],
    **THIRD,
    about="y₃, for a start from rest",
)
paper.identity(
    "5.2",
    third_by_kelvin,
    third_wave_with(t),
    where=["c > 0", "2*f*X + c^2 != 0"],
    correction=third_wave_with(v / f),
    **THIRD,
    about="y₃, for any starting speed",
    note="The factor t stands for p₁/√g, which is v/f = t + c/f. The two agree only from rest.",
)
paper.identity(
    "virtual-origin",
    FROM_ORIGIN[X1],
    x + Integral(f * t0, (t0, 0, c / f)),
    name=X1,
    given=MOTION,
    uses="5.1",
    about="X₁ is X plus the run that would have brought the pressure from rest to c",
    source="prose",
)
