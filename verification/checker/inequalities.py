"""Inequalities: sample the domain, then look for the least margin beside the tightest points."""

import math
import operator
from collections.abc import Iterator
from itertools import chain, islice

import sympy as sp
from flint import acb

from wakeproof.derivations.formulas.domain import Domain
from wakeproof.verification.checker.comparison import Comparison, Outcome, Sides
from wakeproof.verification.checker.evidence import at_point, sentence, show_point, show_value
from wakeproof.verification.checker.sampling import Sampler
from wakeproof.verification.checker.survey import LEAST_BITS
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.evaluator import Point

_TIGHTEST = 6
_TOUCHING = 1e-10  # a margin this small, against that nearby, may be zero


def sample_inequality(left: sp.Expr, relation: str, right: sp.Expr, domain: Domain, work: float) -> Judgement:
    sampler = Sampler([left, right], domain, Evaluator())
    sides, budget = Sides(left, right, sampler.evaluator), Budget(work)
    margin = right - left if relation[0] == "<" else left - right
    held: list[Comparison] = []
    for request in chain(sampler.essential(), islice(sampler.further(), 100)):
        point = sampler.draw(request)
        if point is None or (request.special and budget.left < work / 2):
            continue
        with budget.share(work / 4) as share:
            found = sides.compare(point, LEAST_BITS, share)
        holds = _holds(found, relation)
        if holds is False:
            return _refutation(sides, found, relation, work)
        if holds:
            held.append(found)
        elif not request.special:
            return undecided(
                f"{at_point(point)}{found.reason or 'the sides are not real, or too close to order'}"
            )
    for point, touching in _dips(margin, [found.point for found in held], sampler, budget):
        found = sides.compare(point, LEAST_BITS, Budget(work / 4))
        if _holds(found, relation) is False:
            return _refutation(sides, found, relation, work)
        if touching and "=" not in relation:
            return undecided(f"{at_point(point)}the sides all but touch, and may be equal nearby")
    points = [{"at": show_point(found.point), "value": show_value(found.left)} for found in held]
    summary = f"The inequality holds at {len(points)} points, and at the least margins found beside them."
    return Judgement(Verdict.CONFIRMED, summary, {"points": points})


def _holds(found: Comparison, relation: str) -> bool | None:
    left, right = found.left, found.right
    if not (
        isinstance(left, acb) and isinstance(right, acb) and left.imag.contains(0) and right.imag.contains(0)
    ):
        return None
    if found.outcome is Outcome.DIFFER:
        return bool((operator.lt if relation[0] == "<" else operator.gt)(left.real, right.real))
    if found.outcome is Outcome.AGREE and ("=" in relation or (left - right).is_zero()):
        return "=" in relation
    return None


def _refutation(sides: Sides, found: Comparison, relation: str, work: float) -> Judgement:
    if (
        found.outcome is Outcome.DIFFER
        and sides.survives_doubling(found, Budget(work)).outcome is not Outcome.DIFFER
    ):
        return undecided(f"{at_point(found.point)}the sides are too close to order")
    left, right = show_value(found.left), show_value(found.right)
    example = {"at": show_point(found.point), "left": left, "right": right}
    summary = sentence(f"{at_point(found.point)}{left} {relation} {right} is false.")
    return Judgement(Verdict.REFUTED, summary, {"counterexample": example})


def _dips(
    margin: sp.Expr, points: list[Point], sampler: Sampler, budget: Budget
) -> Iterator[tuple[Point, bool]]:
    """Local minima of the margin along each real symbol, and whether each is all but zero."""

    def height(point: Point) -> float:
        try:
            value = (
                sampler.evaluator.value(margin, point, 64, budget).real if sampler.contains(point) else None
            )
        except (Diverges, Unresolved, OverBudget):
            return math.inf
        return float(value) if value is not None and value.is_finite() else math.inf

    import numpy as np  # here, since `check` starts faster without it

    for start in points[:1] + sorted(points, key=height)[:_TIGHTEST]:
        for symbol in (s for s in start if sampler.domain.kind(s) == "real" and start[s] != 0):
            values, rim = float(start[symbol]) * np.geomspace(0.1, 10, 41), 0.0
            for _ in range(14):
                line = [{**start, symbol: sp.Rational(f"{value:.12g}")} for value in values]
                heights = list(map(height, line))
                dips = [
                    i for i in range(1, len(line) - 1) if heights[i] <= min(heights[i - 1 : i + 2]) < math.inf
                ]
                if not dips:
                    break
                best = min(dips, key=heights.__getitem__)
                rim = rim or min(heights[best - 1], heights[best + 1])
                if heights[best] < _TOUCHING * rim < math.inf:
                    yield line[best], True
                    break
                values = np.linspace(values[best - 1], values[best + 1], 9)
