"""Approximations: measure how fast the error shrinks, and set that beside the order claimed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import acb

from wakeproof.derivations.claims.claim import Approximation
from wakeproof.verification.checker.evidence import at_point, sentence, show_point, shown_example
from wakeproof.verification.checker.sampling import Sampler
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import log2, precision, size
from wakeproof.verification.evaluation.evaluator import Point

ORDER_TOLERANCE = 0.05
_DECADES = (6, 12, 18)
# An oscillating error is judged by the largest of several neighbours, not by one that may be near a zero.
_NEIGHBOURS = [sp.Rational(n, 1000) for n in (1000, 1037, 1071, 1113, 1151, 1193, 1229)]


@dataclass
class _Error:
    exact: sp.Expr
    printed: sp.Expr
    variable: sp.Symbol
    large: bool
    order: float
    sampler: Sampler
    example: dict[str, Any] = field(default_factory=dict)  # the first values found, for the witness

    def at(self, point: Point, decade: int, neighbour: sp.Rational) -> Point:
        return {**point, self.variable: neighbour * sp.Integer(10) ** (decade if self.large else -decade)}

    def measure(
        self, point: Point, decade: int, budget: Budget, doubled: bool = False
    ) -> tuple[float, acb, acb]:
        """log10 of the error, and the two values. An error too small to see is -inf."""
        bits = int(3.33 * decade * (abs(self.order) + 1)) + 40
        for working in (bits, 2 * bits)[doubled:]:
            values = self.sampler.evaluator.values([self.exact, self.printed], point, working, budget)
            if not all(isinstance(value, acb) and value.is_finite() for value in values):
                raise Unresolved("a side has no value in the regime of the approximation")
            exact, printed = values
            self.example = self.example or shown_example(point, exact, printed, 12)
            with precision(working + 64):
                gap = exact - printed  # type: ignore[operator]
            if gap.rel_accuracy_bits() > 12:
                return log2(gap) * math.log10(2), exact, printed
        scale = max(log2(size(exact)), log2(size(printed)))
        if not gap.is_zero() and log2(size(gap)) > scale - bits:
            raise Unresolved("the error is lost in cancellation")
        return -math.inf, exact, printed

    def orders(self, point: Point, budget: Budget, doubled: bool = False) -> list[float]:
        """The measured order over each stretch of the ladder."""
        slopes: list[float] = []
        for neighbours in (_NEIGHBOURS[:1], _NEIGHBOURS):
            alone = slopes
            errors = [
                max(self.measure(self.at(point, decade, n), decade, budget, doubled)[0] for n in neighbours)
                for decade in _DECADES
            ]
            slopes = [
                math.inf if later == -math.inf else (earlier - later) / (n - m)
                for (earlier, m), (later, n) in pairwise(zip(errors, _DECADES, strict=True))
            ]
            if slopes[-1] == math.inf or abs(slopes[0] - slopes[1]) < 1e-3:
                break
            # A factor of log x leaves a shortfall that is smooth, and shrinks only as 1/log x.
            is_smooth = bool(alone) and all(abs(a - b) < 2e-3 for a, b in zip(alone, slopes, strict=True))
            if is_smooth and slopes[0] < slopes[1] < self.order - 0.01 < slopes[1] + ORDER_TOLERANCE:
                raise Unresolved("the error seems to carry a logarithm besides the power claimed")
        return slopes


def sample_approximation(claim: Approximation, exact: sp.Expr, printed: sp.Expr, work: float) -> Judgement:
    variable, order = claim.variable, float(claim.order)
    sampler = Sampler([exact, printed, variable], claim.domain, Evaluator())
    error = _Error(exact, printed, variable, claim.large, order, sampler)
    budget, measured = Budget(work), []
    requests = sampler.essential()
    for done, request in enumerate(requests):
        failure = None
        for attempt in (request, request.milder(), request.milder().milder())[: 1 if request.special else 3]:
            drawn = sampler.draw(attempt)
            if drawn is None or not sampler.contains(error.at(drawn, _DECADES[0], sp.S.One)):
                continue
            point = {symbol: value for symbol, value in drawn.items() if symbol != variable}
            try:
                with budget.share(budget.left * min(1, 3 / (len(requests) - done))) as share:
                    slopes = error.orders(point, share)
                if slopes[-1] >= order - ORDER_TOLERANCE:
                    measured.append((slopes[-1], point))
                    failure = None
                    break
                if (
                    max(slopes) < order - 4 * ORDER_TOLERANCE
                    and abs(slopes[0] - slopes[1]) < 2 * ORDER_TOLERANCE
                ):
                    return _refutation(claim, error, point, Budget(work))
                failure = f"{at_point(point)}the measured order, {slopes[0]:.2f} and then {slopes[1]:.2f}, is unclear"
            except (Unresolved, Diverges, OverBudget) as stop:
                failure = f"{at_point(point)}{str(stop) or 'the work allowed for it ran out'}"
        if failure and not request.special:
            return undecided(failure)
    if not measured:
        return undecided(f"the domain has no point with {_regime(claim)[0]}")
    return order_finding(claim, measured, error.example)


def _refutation(claim: Approximation, error: _Error, point: Point, budget: Budget) -> Judgement:
    slopes = error.orders(point, budget, doubled=True)
    if max(slopes) >= error.order - 4 * ORDER_TOLERANCE:
        return undecided("the measured order changes with the precision")
    shown = error.at(point, _DECADES[0], sp.S.One)
    _, exact, printed = error.measure(shown, _DECADES[0], budget, doubled=True)
    digits = 8 + max(0, int(_DECADES[0] * slopes[-1]))
    return order_refutation(claim, slopes[-1], shown, (exact, printed), digits)


def _regime(claim: Approximation) -> tuple[str, str]:
    """The limit, and the quantity that is small there."""
    variable = claim.variable
    return (f"{variable} → ∞", f"1/{variable}") if claim.large else (f"{variable} → 0", str(variable))


def order_finding(
    claim: Approximation, measured: Sequence[tuple[float, Point]], example: dict[str, Any]
) -> Judgement:
    (regime, small), order, least = _regime(claim), float(claim.order), min(slope for slope, _ in measured)
    details = {
        "regime": regime,
        "claimed_order": order,
        "measured_order": None if least == math.inf else round(least, 2),
        "example": example,
        "points": [
            {"at": show_point(at), "order": None if s == math.inf else round(s, 2)} for s, at in measured
        ],
    }
    finding = "no error can be seen" if least == math.inf else f"the error is of order {least:.2f} in {small}"
    places = f", at the worst of {len(measured)} points" if len(measured) > 1 else ""
    return Judgement(
        Verdict.APPROXIMATE, f"As {regime} {finding}{places}; order {order:.3g} is claimed.", details
    )


def order_refutation(
    claim: Approximation, slope: float, point: Point, values: tuple[acb, acb], digits: int
) -> Judgement:
    (regime, small), order = _regime(claim), float(claim.order)
    example = shown_example(point, *values, digits)
    summary = f"As {regime} the error is of order {slope:.2f} in {small}, not {order:.3g}. " + sentence(
        f"{at_point(point)}the exact value is {example['left']} and the approximation is {example['right']}."
    )
    details = {"regime": regime, "claimed_order": order, "measured_order": round(slope, 2)}
    return Judgement(
        Verdict.REFUTED, summary.replace("-0.00 ", "0.00 "), {**details, "counterexample": example}
    )
