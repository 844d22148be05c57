"""Adaptive Gauss–Legendre quadrature in Arb, for the solvers' references."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

from flint import acb, arb, ctx

from wakeproof.verification.evaluation.balls import radius, size, two_to, widen

MAX_PANELS = 4000


@cache
def gauss_rule(count: int, bits: int) -> list[tuple[arb, arb]]:
    """Nodes and weights on [0, 1]."""
    with ctx.workprec(bits):
        roots = [arb.legendre_p_root(count, k, weight=True) for k in range((count + 1) // 2)]
        mirrored = [(-x, weight) for x, weight in roots[: count // 2]]
        return [(((1 + x) / 2).mid(), weight / 2) for x, weight in roots + mirrored]


def integrate(parts: Sequence[tuple[Callable[[arb], acb], Sequence[arb]]], bits: int) -> acb:
    """The sum of several integrals, each of a function over its panels, to `bits` of the total.

    Each panel is done by two rules. Their difference, the error of the worse, is added to the better's radius.
    """
    count = bits // 3 + 8

    def panel(function: Callable[[arb], acb], a: arb, b: arb) -> tuple:
        rough, fine = (
            (b - a) * sum(function((a + (b - a) * x).mid()) * weight for x, weight in gauss_rule(n, ctx.prec))
            for n in (count, count + count // 4)
        )
        return function, a, b, fine, size(fine.mid() - rough.mid())

    panels = [panel(function, a, b) for function, edges in parts for a, b in pairwise(edges)]
    while True:
        total = sum(entry[3] for entry in panels)
        allowed = size(total) * two_to(-bits) / len(panels)
        failing = [entry for entry in panels if entry[4] > allowed + 4 * radius(entry[3])]
        if not failing or len(panels) > MAX_PANELS:
            return widen(total, 2 * sum(entry[4] for entry in panels))
        panels = [entry for entry in panels if not any(entry is other for other in failing)]
        for function, a, b, _, _ in failing:
            middle = ((a + b) / 2).mid()
            panels += [panel(function, a, middle), panel(function, middle, b)]
