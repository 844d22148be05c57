"""From a bare pair of formulas to its verdict, in a child process. If time runs out, what was found is kept."""

import time
from dataclasses import replace
from functools import partial

import sympy as sp

from wakeproof.derivations.formulas.domain import Domain
from wakeproof.verification.checker.allowance import Allowance
from wakeproof.verification.checker.cases import Case, cases
from wakeproof.verification.checker.evidence import sentence
from wakeproof.verification.checker.identities import sample_identity
from wakeproof.verification.checker.isolation import Stopped, keep, run_isolated
from wakeproof.verification.checker.judging import upgraded, weakest
from wakeproof.verification.checker.second_opinion import witnessed
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided

_NAMES = ("the left side", "the right side")
_PATIENCE = 6  # seconds for one optional step: Arb cannot be interrupted inside a function


def check_identity(left: sp.Expr, right: sp.Expr, domain: Domain, allowance: Allowance) -> Judgement:
    started = time.monotonic()
    try:
        judgement = run_isolated(
            partial(_judge, left, right, domain, allowance), allowance.seconds, allowance.memory
        )
    except Stopped as stop:
        judgement = _so_far(stop, (left, right, domain), allowance)
    seconds = min(allowance.proof_seconds, allowance.seconds - (time.monotonic() - started))
    return upgraded(judgement, left, right, domain, seconds)


def _so_far(stop: Stopped, identity: tuple[sp.Expr, sp.Expr, Domain], allowance: Allowance) -> Judgement:
    if stop.kept is None:
        return undecided(str(stop))
    index, judgement = stop.kept
    if judgement.verdict is not Verdict.REFUTED:
        judgement = replace(judgement, summary=f"{judgement.summary} Then {stop}.")

    def heard() -> Judgement:
        case = list(cases(*identity))[index]
        return witnessed(judgement, case.left, case.right, allowance)

    try:
        return run_isolated(heard, min(_PATIENCE, allowance.seconds / 5), allowance.memory)
    except Stopped:
        return replace(judgement, details={**judgement.details, "mpmath": "silent"})


def _judge(left: sp.Expr, right: sp.Expr, domain: Domain, allowance: Allowance) -> Judgement:
    listed = list(cases(left, right, domain))
    share = allowance.times(min(1, 2 / len(listed)))
    judgements: list[Judgement] = []

    def so_far(latest: Judgement, is_sound: bool) -> None:
        is_final = is_sound and (latest.verdict is Verdict.REFUTED or len(judgements) + 1 == len(listed))
        if is_final:
            keep(_together(listed, [*judgements, latest]), _PATIENCE)
        else:
            keep((len(judgements), replace(latest, verdict=Verdict.UNDECIDED)))

    for case in listed:
        judgements.append(sample_identity(case.left, case.right, case.domain, share, _NAMES, so_far))
        if _counts(case, judgements[-1]) and judgements[-1].verdict is Verdict.REFUTED:
            break
    index, judgement = _together(listed, judgements)
    keep((index, judgement))
    return witnessed(judgement, listed[index].left, listed[index].right, allowance)


def _counts(case: Case, judgement: Judgement) -> bool:
    """An arbitrary function is taken to be one for which the formulas converge."""
    example = judgement.details.get("counterexample", {})
    reasons = [point["reason"] for point in judgement.details.get("skipped", [])]
    diverges = "diverges" in judgement.summary or (
        not judgement.holds and any("diverge" in r for r in reasons)
    )
    return not (
        case.trials and (diverges and (not example or "divergent" in (example["left"], example["right"])))
    )


def _together(listed: list[Case], judgements: list[Judgement]) -> tuple[int, Judgement]:
    """The verdict of all the cases, and the place of the one that gives it."""
    counted = [i for i, judgement in enumerate(judgements) if _counts(listed[i], judgement)]
    if not counted:
        return 0, undecided(f"a side diverges on every trial function, such as {listed[0].words}")
    index = counted[weakest([judgements[i] for i in counted])]
    case, found = listed[index], judgements[index]
    if not case.words:
        return index, found
    details = {
        **found.details,
        **{name: own for name in ("trials", "branches") if (own := getattr(case, name))},
    }
    if not found.holds:
        details.pop("suggestion", None)  # it is in the trial, not in the function that was typed
        summary = found.summary.removesuffix(f" {sentence(details.pop('explanation', ''))}.")
        earlier = " It holds in the earlier cases." * any(judgements[i].holds for i in counted if i < index)
        return index, replace(found, summary=f"Take {case.words}. {summary}{earlier}", details=details)
    kinds = " and ".join(
        ["trial functions"] * bool(case.trials) + ["solutions of the equation"] * bool(case.branches)
    )
    left_out = f"; a side diverges on {len(listed) - len(counted)} more" * (len(counted) < len(listed))
    summary = f"{found.summary} That is the weakest of {len(counted)} {kinds}{left_out}."
    return index, replace(found, summary=summary, details=details)
