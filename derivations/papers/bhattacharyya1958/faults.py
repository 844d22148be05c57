"""The fault behind the refuted claims. The figure that it quotes is a claim."""

from wakeproof.derivations.papers.bhattacharyya1958.cross_checks import STRUT, model, ship
from wakeproof.derivations.papers.bhattacharyya1958.symbols import h, paper
from wakeproof.derivations.theory.exact_quantities import INERTIA, THICKNESS, YAW, SteadyTurn

EXCESS = "83"
thickness, yaw, inertia = (SteadyTurn(part, *ship(STRUT), h) for part in (THICKNESS, YAW, INERTIA))
paper.number(
    "effects",
    100 * (yaw + inertia) / thickness,
    EXCESS,
    model(h=3),
    about="Ours: the per cent that the terms in Ωμ add, for a parabolic strut on a circle of three lengths",
)
paper.fault(
    "one-sided-sources",
    "mistake",
    "The sources fit only the inner side of the hull, so the terms in Ωμ are no real resistance.",
    "both-sides mirror",
    effect=(
        "The paper has no example. For a parabolic strut with B/L = 0.1 and T/L = 0.3, at Froude 0.7 on a circle "
        f"whose radius is three lengths, those terms add {EXCESS}% to the steady resistance from thickness."
    ),
)
