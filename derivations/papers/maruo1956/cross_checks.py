"""The paper's results, by way of the solvers, against results that were reached without it."""

from typing import Any

from sympy import Add, Expr, Lambda, Piecewise, Rational, S, Sum, Symbol, besselj, besselk, exp, oo, pi

from wakeproof.derivations.papers.maruo1956 import oscillations as oscillations
from wakeproof.derivations.papers.maruo1956.symbols import U, a, g, omega1, paper, rho, t
from wakeproof.derivations.theory.exact_quantities import (
    LIFT,
    RESISTANCE,
    AverageOnDoublet,
    HistoryOnBody,
    HistoryOnSheet,
    MeanOnDoublet,
    StartResistance,
    SteadyOnBody,
    SteadyOnSheet,
    SteadyResistance,
)
from wakeproof.derivations.theory.hulls import u, w

depth = paper.symbol("f_0", "ours: depth of the centre", "L", "f_0 > 0")
circle = paper.symbol("R_0", "ours: radius of a circular path", "L", "R_0 > 0")
stretch = paper.symbol("e_0", "ours: a spheroid's length over its breadth, less one", "1", "e_0 > 0")
NAMES = {RESISTANCE: "resistance", LIFT: "lift"}


def case(values: dict[Symbol, Any]) -> dict[Symbol, Expr]:
    return paper.in_odd_units({g: 1, rho: 1, a: 1, depth: 2} | values)


def sphere(component: int, radius: Any = 0) -> Expr:
    return SteadyOnBody(component, a, a, depth, g, rho, radius, U)


ratio = g * depth / U**2
paper.agreement(
    "havelock-sphere",
    sphere(RESISTANCE),
    pi
    * rho
    * g
    * (ratio / depth) ** 3
    * a**6
    * exp(-ratio)
    * (besselk(0, ratio) + (1 + 1 / (2 * ratio)) * besselk(1, ratio)),
    [case({U: speed}) for speed in (Rational(1, 4), 1, 2, 10)],
    10,
    uses="41",
    about="Ours: for the doublet of a sphere, (41) is Havelock's closed form",
)

image = 3 * pi * rho * a**6 / (16 * depth**4)
for words, limit, options in (
    (
        "low speed the surface is a wall, and draws the sphere up",
        image,
        {"small": U, "ladder": [0.12, 0.06, 0.03]},
    ),
    ("high speed it pushes the sphere down as hard", -image, {"large": U, "ladder": [150, 300, 600]}),
):
    paper.convergence(
        "lift-limit",
        sphere(LIFT) / U**2,
        limit,
        order=2,
        at=[case({})],
        uses="41",
        about=f"Ours: at {words}",
        **options,
    )

for component, name in NAMES.items():
    paper.convergence(
        "spheroid-limit",
        SteadyOnBody(component, a * (1 + stretch), a, depth, g, rho, 0, U),
        sphere(component),
        order=1,
        small=stretch,
        ladder=[1e-2, 1e-3, 1e-4],
        at=[case({U: 1})],
        uses="41",
        about=f"Ours: the {name} of a spheroid tends to that of the sphere",
    )
for component, name in NAMES.items():
    paper.convergence(
        "steady-limit",
        HistoryOnBody(component, a, a, depth, g, rho, 0, U, t),
        sphere(component),
        order=1,
        large=t,
        ladder=[200, 400, 800],
        period=8 * pi * U / g,
        at=[case({U: 1})],
        tolerance=1e-6,
        uses="21 41",
        about=f"Ours: after a start, the {name} of (21) tends to the steady one",
    )


harmonic = paper.symbol("m", "ours: the number of a harmonic", "1", "m integer")


def carried_off(order: Symbol) -> Expr:
    """The power in the waves of one harmonic, over the speed."""
    k = (order * U / circle) ** 2 / g
    return (
        4
        * pi**2
        * rho
        * a**6
        * U**2
        * k
        * (order / circle) ** 3
        * besselj(order, k * circle) ** 2
        * exp(-2 * k * depth)
    )


paper.agreement(
    "circle",
    sphere(RESISTANCE, circle),
    Sum(carried_off(harmonic), (harmonic, 1, oo)),
    [case({U: Rational(3, 2), circle: 4})],
    9,
    uses="21 31",
    about="Ours: on a circle, the work against the sphere's resistance is the energy of its waves",
    note="This needs the induced doublets (31), which turn with the body. (21) alone falls short.",
)

DOUBLET = (a**3 * U / 2, depth, g, rho, U, omega1)
for words, points in (
    ("below", [{U: 0.3, omega1: 0.45}, {U: 0.2, omega1: 0.6, depth: 3}]),
    ("above", [{U: 0.3, omega1: 1.25}, {U: 0.6, omega1: 1.1, depth: 3}]),
):
    paper.agreement(
        "time-average",
        Add(*[AverageOnDoublet(component, *DOUBLET) for component in NAMES]),
        Add(*[MeanOnDoublet(component, *DOUBLET) for component in NAMES]),
        list(map(case, points)),
        4,
        uses="21 37 41",
        about=f"Ours: for a doublet that pulses, the time average of (21) is (41), {words} ω₁V₀/g = 1/4",
        note="The component is the resistance plus the lift, so that the residues and the principal value both count.",
    )

SUNK = Lambda((u, w), Piecewise((0, w < S.Half), (8 * (1 - u**2) * (2 * w - 1) * (1 - w), True)))
SHIP = (SUNK, 2 * depth, a / 4, depth, g, rho, U)
paper.agreement(
    "michell",
    SteadyOnSheet(RESISTANCE, *SHIP),
    SteadyResistance(*SHIP),
    [case({U: speed}) for speed in (1, 2)],
    7,
    uses="24 41",
    about="Ours: a sheet of sources on the centre plane gives Michell's integral",
)
ramp = depth / U
paper.agreement(
    "wehausen",
    HistoryOnSheet(RESISTANCE, *SHIP, ramp, t),
    StartResistance(*SHIP, Lambda(u, u), ramp, t),
    [case({U: 1, t: time}) for time in (3, 6)],
    4,
    uses="21 32",
    about="Ours: after a start, that sheet gives the resistance that Wehausen (1964) studies",
    note="His force is the whole pressure, so it has the induced doublets of (32) as well as (21).",
)
