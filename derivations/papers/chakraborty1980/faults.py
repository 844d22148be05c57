"""The faults behind the refuted claims, in order of consequence. Each figure that they quote is a claim."""

from sympy import Rational

from wakeproof.derivations.papers.chakraborty1980.infinite_draught import true_ratio
from wakeproof.derivations.papers.chakraborty1980.real_paths import local
from wakeproof.derivations.papers.chakraborty1980.symbols import B, F, L, a, paper

FADED, EXCESS = "0.35", "1.6"
paper.number("effects", local, FADED, about="Ours: the rate of turn after 45°, over that at the vertex")
paper.number(
    "effects",
    paper.labelled("24")[0].printed / true_ratio,
    EXCESS,
    {F: Rational(1, 4), L: 10, B: 1, a: 250},
    about="Ours: (24) over its correction, at Froude 0.25 with B/L = 0.1",
)
paper.fault(
    "one-sided-sources",
    "mistake",
    "The first-order change in resistance is not real. It comes from the one-sided sources of 1958.",
    "physical-effect",
    effect="All of (22) and (23) goes: a hull that is the same on both sides has no such change.",
)
paper.fault(
    "order-of-limits",
    "mistake",
    "The curvature, which it notes fades, is held fixed as t → ∞. So its steady state is a circle's.",
    "uniform-in-time path-independence",
    effect=f"Once the ship has turned through 45°, the term (1) is {FADED} of (22), and it tends to zero.",
    picture="uniform-in-time",
)
paper.fault(
    "ratio",
    "mistake",
    "If its F is the Froude number, and Havelock's formula is Michell's, (24) needs B/L for F².",
    "24",
    effect=f"The paper has no example. At Froude 0.25 with B/L = 0.1, (24) is {EXCESS} times too large.",
    picture="24",
)
