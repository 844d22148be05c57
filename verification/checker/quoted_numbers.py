"""Quoted numbers, held to their printed places."""

from dataclasses import replace
from itertools import product

import sympy as sp
from flint import acb, arb, fmpq

from wakeproof.derivations.claims.claim import Number
from wakeproof.derivations.claims.figure import Figure
from wakeproof.derivations.errors import InputError
from wakeproof.verification.checker.comparison import TOO_COSTLY
from wakeproof.verification.checker.evidence import sentence, show_point, show_value
from wakeproof.verification.checker.solver_calls import Solve, with_solved
from wakeproof.verification.checker.survey import LEAST_BITS
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.evaluator import Point


def judge_quoted(claim: Number, derived: sp.Expr, figure: Figure, work: float, solve: Solve) -> Judgement:
    """The same rule holds for an input that is a figure: it stands for any value that gives it."""
    judgement = judge_number(derived, figure, claim.at, claim.within, work, solve)
    if not claim.rounded or judgement.verdict is not Verdict.REFUTED:
        return judgement
    values = []
    for corner in product(*[own.extremes for own in claim.rounded.values()]):
        point = {**claim.at, **dict(zip(claim.rounded, corner, strict=True))}
        computed = judge_number(derived, figure, point, None, work, solve).details.get("computed", "I")
        if "I" in computed:
            return undecided("there is no real value at the edge of a rounded input")
        values.append(sp.Rational(computed))
    inputs = " and ".join(f"{symbol} = {own}" for symbol, own in claim.rounded.items())
    digits = len(figure.name)
    reach = f"The last place of {inputs} allows {min(values).n(digits)} to {max(values).n(digits)}."
    if max(values) <= min(figure.extremes) or min(values) >= max(figure.extremes):
        return replace(judgement, summary=f"{judgement.summary} {reach}")
    details = {key: value for key, value in judgement.details.items() if key != "counterexample"}
    error = abs(float(figure.value) / float(details["computed"]) - 1) if float(details["computed"]) else 0.0
    return Judgement(
        Verdict.APPROXIMATE, f"{judgement.summary} {reach}", {**details, "relative_error": error}
    )


def judge_number(
    derived: sp.Expr, figure: Figure, point: Point, within: float | None, work: float, solve: Solve
) -> Judgement:
    """A figure is right if the true value, rounded or cut at its last place, gives it."""
    if missing := sorted(map(str, derived.free_symbols - point.keys())):
        raise InputError(f"the number {figure} needs a value for {', '.join(missing)} in `at`")
    (derived,) = with_solved([(derived, point)], 10.0 ** -(len(figure.name) + 3), solve)
    evaluator, budget = Evaluator(), Budget(work)
    bits = max(LEAST_BITS, int(3.33 * len(figure.name)) + 30)
    answers = []
    for working in (bits, 2 * bits, 4 * bits):
        try:
            value = evaluator.value(derived, point, working, budget)
        except Diverges as divergence:
            return Judgement(Verdict.REFUTED, sentence(f"{divergence}, so {figure} cannot be its value."))
        except (Unresolved, OverBudget) as stop:
            return undecided(str(stop) or TOO_COSTLY)
        with precision(working + 64):
            answers.append(_matches(value, figure, within))
        if answers[-1] or answers[-2:] == [False, False]:
            break
    else:
        return undecided("the value is undefined, or too close to the edge of the last printed place")
    shown = show_value(value, len(figure.name) + 4)
    details = {"at": show_point(point), "computed": shown, "printed": figure.name}
    if not answers[-1]:
        example = {"at": show_point(point), "left": shown, "right": figure.name}
        summary = f"The computed value is {shown}; {figure} is printed."
        return Judgement(Verdict.REFUTED, summary, {**details, "counterexample": example})
    if within is None:
        return Judgement(Verdict.CONFIRMED, f"The computed value is {shown}, which gives {figure}.", details)
    error = abs(float(figure.value) / float(value.real) - 1) if not value.contains(0) else 0.0
    summary = (
        f"The computed value is {shown}; {figure} is off by {error:.2%}, within the {within:.2%} allowed."
    )
    return Judgement(Verdict.APPROXIMATE, summary, {**details, "relative_error": error})


def _matches(value: acb, figure: Figure, within: float | None) -> bool | None:
    if not value.is_finite():
        return None
    if not value.imag.contains(0):
        return False
    printed, unit = (arb(fmpq(q.p, q.q)) for q in (figure.value, figure.last_place))
    excess = (value.real - printed) * (-1 if figure.name.startswith("-") else 1)
    # A hair's breadth lets an exact half be rounded either way, and keeps an exact next figure out.
    low, high = -unit * (0.5 + 1e-9), unit * (1 - 1e-9)
    if within is not None:
        high = abs(value.real) * within
        low = -high
    if low <= excess <= high:
        return True
    return False if excess < low or excess > high else None
