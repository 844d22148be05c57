"""Claims too costly to sample freely, tested at the points that they state: agreements, and orders on a ladder.

A side may hold a solver's value, which is a ball as wide as that solver's error estimate.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import sympy as sp
from flint import acb

from wakeproof.derivations.claims import Agreement, Convergence
from wakeproof.derivations.errors import InputError
from wakeproof.verification.evaluation import Budget, Evaluator, Unresolved
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.evaluator import Point
from wakeproof.verification.orders import ORDER_TOLERANCE, order_finding, order_refutation
from wakeproof.verification.solved import with_solved
from wakeproof.verification.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.wording import at_point, sentence, show_point, show_value

_MARGIN = 10  # a difference counts once it is this many times its error bound
_SHARPER = 1e-2  # what stands for twice the precision, where a solver works in double precision
_PHASES = 3  # evenly over a period, they have the mean and the mean square of a whole sine wave
Pair = tuple[acb, acb]


def _values(
    sides: tuple[sp.Expr, sp.Expr], points: Sequence[Point], tolerance: float, work: float
) -> list[Pair]:
    for point in points:
        if missing := sorted(map(str, (sides[0].free_symbols | sides[1].free_symbols) - point.keys())):
            raise InputError(f"a stated point needs a value for {', '.join(missing)}")
    cases = [(side, point) for point in points for side in sides]
    evaluator, budget, bits = Evaluator(), Budget(work), int(-math.log2(tolerance)) + 12
    values = [
        evaluator.value(expr, point, bits, budget)
        for expr, (_, point) in zip(with_solved(cases, tolerance), cases, strict=True)
    ]
    if not all(value.is_finite() for value in values):
        raise Unresolved("a side has no value at a stated point")
    return list(zip(values[::2], values[1::2], strict=True))


def _gap(pair: Pair) -> tuple[float, float]:
    """The size of the difference, and its error bound."""
    with precision(512):
        gap = pair[0] - pair[1]
        return float(abs(gap.mid())), float(gap.rad())


def judge_agreement(claim: Agreement, left: sp.Expr, right: sp.Expr, work: float) -> Judgement:
    tolerance = 10.0 ** -(claim.digits + 1)
    found = []
    for point, pair in zip(claim.at, _values((left, right), claim.at, tolerance, work), strict=True):
        gap, bound = _gap(pair)
        if gap > bound:
            (pair,) = _values((left, right), [point], tolerance * _SHARPER, work)
            again, bound = _gap(pair)
            if again < _MARGIN * bound or abs(again - gap) > again / 2:
                return undecided(
                    f"{at_point(point)}the sides differ by about as much as their error estimates"
                )
            shown = [show_value(value, claim.digits + 2) for value in pair]
            summary = f"{at_point(point)}the derived value is {shown[0]} and the printed one is {shown[1]}."
            example = {"at": show_point(point), "left": shown[0], "right": shown[1]}
            return Judgement(Verdict.REFUTED, sentence(summary), {"counterexample": example})
        size = max(float(abs(value)) for value in pair)
        digits = int(math.log10(size / bound)) if size and bound else claim.digits * (not bound)
        if digits < claim.digits:
            return undecided(
                f"{at_point(point)}only {max(digits, 0)} of the {claim.digits} digits can be had"
            )
        found.append({"at": show_point(point), "value": show_value(pair[1], digits), "digits": digits})
    least = min(int(row["digits"]) for row in found)  # type: ignore[call-overload]
    places = f"{len(found)} stated points" if len(found) > 1 else "one stated point"
    summary = f"The sides agree within their error bounds, to {least} digits or more, at {places}."
    return Judgement(Verdict.CONFIRMED, summary, {"digits": least, "points": found})


def _slopes(
    claim: Convergence, sides: tuple[sp.Expr, sp.Expr], point: Point, tolerance: float, work: float
) -> tuple[list[float], sp.Expr, Pair]:
    """The order between neighbouring rungs, and where on the last the error is largest, with the values there."""
    count = 1 if claim.period is None else _PHASES
    step = 0 if claim.period is None else claim.period.xreplace(point) / count
    places = [rung + (n - count // 2) * step for rung in claim.ladder for n in range(count)]
    pairs = _values(sides, [{**point, claim.variable: place} for place in places], tolerance, work)
    gaps = [_gap(pair) for pair in pairs]
    errors = []
    for index, rung in enumerate(claim.ladder):
        own = range(index * count, (index + 1) * count)
        # Within a rung the error is taken to fall as claimed, so that the phases weigh alike.
        weights = [float(places[i] / rung) ** (float(claim.order) * (1 if claim.large else -1)) for i in own]
        error = math.hypot(*[gaps[i][0] * weight for i, weight in zip(own, weights, strict=True)])
        if error <= 3 * _MARGIN * math.hypot(*[gaps[i][1] for i in own]):
            raise Unresolved(
                f"{at_point(point)}the error at {claim.variable} = {rung} is too small to measure"
            )
        errors.append(error)
    slopes = [
        math.log(before / after) / abs(math.log(second / first))
        for (before, first), (after, second) in pairwise(zip(errors, claim.ladder, strict=True))
    ]
    worst = max(range(len(places) - count, len(places)), key=lambda index: gaps[index][0])
    return slopes, places[worst], pairs[worst]


def judge_convergence(claim: Convergence, exact: sp.Expr, printed: sp.Expr, work: float) -> Judgement:
    order, measured = float(claim.order), []
    for point in claim.at:
        slopes, *_ = _slopes(claim, (exact, printed), point, claim.tolerance, work)
        # One steep step alone may be two waves that happen to cancel.
        if slopes[-1] >= order - ORDER_TOLERANCE and slopes[-2] >= order - 6 * ORDER_TOLERANCE:
            measured.append((slopes[-1], point))
            continue
        slopes, place, pair = _slopes(claim, (exact, printed), point, claim.tolerance * _SHARPER, work)
        # An order that is still rising might yet reach the one claimed.
        if max(slopes[-2:]) + 2 * max(0, slopes[-1] - slopes[-2]) > order - 4 * ORDER_TOLERANCE:
            steps = " and then ".join(f"{slope:.2f}" for slope in slopes)
            return undecided(f"{at_point(point)}the measured order, {steps}, is unclear")
        return order_refutation(claim, slopes[-1], {**point, claim.variable: place}, pair, 8)
    judgement = order_finding(claim, measured)
    reach = f" It is measured from {claim.variable} = {claim.ladder[-2]} to {claim.ladder[-1]}."
    return Judgement(judgement.verdict, judgement.summary + reach, judgement.details)
