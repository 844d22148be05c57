"""The verdict of sampling on an identity: confirmed, refuted or undecided."""

import time
from collections.abc import Callable
from itertools import cycle, islice, product
from typing import Any

import sympy as sp
from flint import acb

from wakeproof.derivations.formulas.domain import INTEGER_KINDS, Domain
from wakeproof.verification.checker.allowance import Allowance
from wakeproof.verification.checker.comparison import Comparison, Outcome, Sides, digits_of
from wakeproof.verification.checker.evidence import at_point, sentence, show_point, show_value
from wakeproof.verification.checker.explanation import explain
from wakeproof.verification.checker.sampling import Request, Sampler, Wish
from wakeproof.verification.checker.special_values import as_ranges
from wakeproof.verification.checker.survey import Survey
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator
from wakeproof.verification.evaluation.balls import log2, precision

Names = tuple[str, str]
Keep = Callable[[Judgement, bool], None]
_KEEP_SECONDS = 0.5
_ORDINARY = 13  # in powers of 2 from 1: about 1e-4 to 1e4
_MOST_REDRAWN = 45


def sample_identity(
    left: sp.Expr,
    right: sp.Expr,
    domain: Domain,
    allowance: Allowance,
    names: Names,
    keep: Keep | None = None,
) -> Judgement:
    """`keep` is given the verdict so far, now and then, and whether all that is left to do is optional."""
    evaluator, last = Evaluator(), [0.0, False, False]

    def notify(survey: Survey) -> None:
        state = [survey.covered, survey.suspect is not None]
        if keep and survey.agreed and (state != last[1:] or time.monotonic() > last[0] + _KEEP_SECONDS):
            last[:] = time.monotonic(), *state
            is_sound = survey.covered and survey.suspect is None
            keep(_verdict(survey) if is_sound else _unfinished(survey), is_sound)

    sampler = Sampler([left, right], domain, evaluator)
    survey = Survey(Sides(left, right, evaluator), sampler, allowance, notify).run()
    if survey.counterexample is None:
        return _verdict(survey)
    if keep:
        keep(_refutation(survey, survey.counterexample, names, explains=False), True)
    shown = _of_ordinary_size(survey, survey.counterexample) if allowance.explains else survey.counterexample
    return _refutation(survey, shown, names, allowance.explains)


def _of_ordinary_size(survey: Survey, found: Comparison) -> Comparison:
    """A counterexample that a reader can check on a calculator, if one is cheap to find."""

    def oddness(example: Comparison) -> float:
        values = [value for value in (example.left, example.right) if isinstance(value, acb)]
        return abs(max(map(log2, values))) if len(values) == 2 else 0

    budget, best = Budget(survey.allowance.spare / 3), found
    for cell, side in islice(cycle(product(range(3), (0, -1, 1))), _MOST_REDRAWN):
        if oddness(best) <= _ORDINARY or budget.left <= 0:
            break
        point = survey.sampler.draw(
            Request({s: Wish(cell, side, 0.3) for s in survey.sampler.symbols}, special=True)
        )
        other = None if point is None else survey.sides.compare(point, found.bits // 2, budget)
        if other and other.outcome is Outcome.DIFFER and 0 < oddness(other) < oddness(best):
            other = survey.sides.survives_doubling(other, budget)
            best = other if other.outcome is Outcome.DIFFER else best
    return best


def _unfinished(survey: Survey) -> Judgement:
    doubt = (
        f"{at_point(survey.suspect.point)}the sides seem to differ, and elsewhere " if survey.suspect else ""
    )
    return undecided(
        f"{doubt}the sides agree at the {len(survey.agreed)} points tested so far", **_points(survey)
    )


def _verdict(survey: Survey) -> Judgement:
    details = _points(survey)
    if survey.obstacle or not survey.agreed:
        obstacle = survey.obstacle or survey.skipped[0]
        sofar = f"; the sides agree at {len(survey.agreed)} other points" if survey.agreed else ""
        return undecided(f"{at_point(obstacle.point)}{obstacle.reason}{sofar}", **details)
    if all(isinstance(found.left, Diverges) for found in survey.agreed):
        return Judgement(Verdict.CONFIRMED, "It grows without bound, with that sign.", details)
    digits = [found.digits for found in survey.agreed if isinstance(found.left, acb)]
    reach = f"{min(digits)} digits" + (
        f" or more (at best {max(digits)})" if max(digits) > min(digits) + 9 else ""
    )
    places = f" at {len(digits)} points" if len(digits) > 1 else ""
    lost = sum(found.outcome is Outcome.UNKNOWN for found in survey.skipped)
    caveat = f" {lost} more could not be evaluated." if lost else ""
    caveat += "".join(
        f" {name} was tried at {as_ranges(values)}." for name, values in details.get("integers", {}).items()
    )
    return Judgement(
        Verdict.CONFIRMED, f"The sides agree to {reach}{places}.{caveat}", {"digits": min(digits), **details}
    )


def _points(survey: Survey) -> dict[str, Any]:
    domain, points = survey.sampler.domain, [found.point for found in survey.agreed]
    whole = [symbol for symbol in survey.sampler.symbols if points and domain.kind(symbol) in INTEGER_KINDS]
    integers = {str(symbol): sorted({int(point[symbol]) for point in points}) for symbol in whole}
    return ({"integers": integers} if integers else {}) | {
        "points": [
            {"at": show_point(found.point), "value": show_value(found.right), "digits": found.digits}
            for found in survey.agreed
        ],
        "skipped": [{"at": show_point(found.point), "reason": found.reason} for found in survey.skipped],
    }


def _refutation(survey: Survey, found: Comparison, names: Names, explains: bool) -> Judgement:
    digits = 12
    if isinstance(found.left, acb) and isinstance(found.right, acb):
        with precision(found.bits + 64):
            shared = max(log2(found.left), log2(found.right)) - log2(found.left - found.right)
        digits = max(12, digits_of(shared) + 5)
    left, right = show_value(found.left, digits), show_value(found.right, digits)
    summary = sentence(f"{at_point(found.point)}{names[0]} is {left} and {names[1]} is {right}")
    summary += f" ({found.reason})." if found.reason else "."
    example = {"at": show_point(found.point), "left": left, "right": right, "digits": digits_of(found.bits)}
    details: dict[str, Any] = {"counterexample": example}
    slip = explains and explain(survey.sides, found, survey.sampler, Budget(survey.budget.limit / 3))
    if slip:
        words, mended = slip
        details |= {
            "explanation": words.replace("it ", f"{names[1]} ", words.startswith("it ")),
            "suggestion": str(mended),
        }
        summary += f" {sentence(details['explanation'])}."
    elif survey.agreed:
        summary += (
            f" They agree at other points, such as {at_point(survey.agreed[0].point)[3:-2]}."
            if found.point and survey.agreed[0].point != found.point
            else ""
        )
    return Judgement(Verdict.REFUTED, summary, details)
