"""An identity at stated points: the sides must agree within their error bounds, and those must leave enough digits."""

from dataclasses import replace
from typing import Any

from wakeproof.derivations.claims.claim import Agreement
from wakeproof.verification.checker.comparison import TOO_COSTLY, digits_of
from wakeproof.verification.checker.evidence import at_point, show_point, show_value
from wakeproof.verification.checker.stated_points import CostlySides, counterexample, gap
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.evaluation import Diverges, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import log2, size


def judge_agreement(claim: Agreement, sides: CostlySides) -> Judgement:
    tolerance = 10.0 ** -(claim.digits + 1)
    try:
        pairs = sides.values(claim.at, tolerance)
    except (Diverges, Unresolved, OverBudget) as error:
        if len(claim.at) > 1:
            # A point that gives no value must not hide another that refutes.
            alone = (judge_agreement(replace(claim, at=(point,)), sides) for point in claim.at)
            refutation = next((each for each in alone if each.verdict is Verdict.REFUTED), None)
        else:
            refutation = sides.divergence(claim.at[0], tolerance) if isinstance(error, Diverges) else None
        return refutation or undecided(str(error) or TOO_COSTLY)
    found: list[dict[str, Any]] = []
    doubts = []
    for point, pair in zip(claim.at, pairs, strict=True):
        difference, bound = gap(pair)
        if difference > bound:
            if apart := sides.still_apart(point, pair, tolerance):
                shared = digits_of(log2(size(apart[0])) - log2(gap(apart)[0]))
                return counterexample(point, *[show_value(v, max(claim.digits, shared) + 3) for v in apart])
            doubts.append(f"{at_point(point)}the sides differ by about as much as their error estimates")
            continue
        largest = max(log2(size(value)) for value in pair)
        digits = claim.digits if bound.is_zero() else digits_of(largest - log2(bound))
        if digits < claim.digits:
            doubts.append(f"{at_point(point)}only {max(digits, 0)} of the {claim.digits} digits can be had")
        found.append(
            {"at": show_point(point), "value": show_value(pair[1], max(digits, 1)), "digits": digits}
        )
    if doubts:
        return undecided(doubts[0])
    least = min(row["digits"] for row in found)
    places = f"{len(found)} stated points" if len(found) > 1 else "one stated point"
    summary = f"The sides agree within their error bounds, to {least} digits or more, at {places}."
    return Judgement(Verdict.CONFIRMED, summary, {"digits": least, "points": found})
