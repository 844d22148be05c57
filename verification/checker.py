"""From a claim, or a bare pair of formulas, to its verdict.

Sampling decides between confirmed, refuted and undecided. Its work is counted rather than timed, so the
speed of the machine does not enter. SymPy then has a few seconds to raise `confirmed` to `proved`.
"""

import time
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.claims import (
    Agreement,
    Approximation,
    Claim,
    Convergence,
    Identity,
    Inequality,
    Number,
    Step,
)
from wakeproof.derivations.dimensions import DimensionError, common_dimension
from wakeproof.derivations.domain import Domain
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.paper import exact_decimals, require_declared
from wakeproof.verification.allowance import Allowance
from wakeproof.verification.comparison import TOO_COSTLY
from wakeproof.verification.equality import sample_identity
from wakeproof.verification.evaluation import Diverges, OverBudget, Unresolved
from wakeproof.verification.figures import judge_number
from wakeproof.verification.inequalities import sample_inequality
from wakeproof.verification.isolation import Stopped, run_isolated
from wakeproof.verification.orders import sample_approximation
from wakeproof.verification.proof import prove
from wakeproof.verification.solved import solvers
from wakeproof.verification.stated_points import judge_agreement, judge_convergence
from wakeproof.verification.verdicts import Judgement, Verdict, undecided


def check_identity(left: sp.Expr, right: sp.Expr, domain: Domain, allowance: Allowance) -> Judgement:
    started = time.monotonic()
    sample = partial(sample_identity, left, right, domain, allowance, ("the left side", "the right side"))
    try:
        judgement = run_isolated(sample, allowance.seconds, allowance.memory)
    except Stopped as stop:
        return undecided(str(stop))
    seconds = min(allowance.proof_seconds, allowance.seconds - (time.monotonic() - started))
    return _upgraded(judgement, left, right, domain, seconds)


def judge_claim(claim: Claim, allowance: Allowance) -> tuple[Judgement, sp.Expr | None]:
    """The verdict on a claim, and its derived side."""
    if isinstance(claim, Agreement | Convergence):
        solvers()  # once in this process, rather than in each child
    try:
        judgement, derived = run_isolated(
            partial(_judge, claim, allowance.times(claim.effort)), allowance.seconds, allowance.memory
        )
    except (Stopped, InputError) as stop:
        return undecided(str(stop)), None
    if isinstance(claim, Identity):
        sides = claim.unfold(derived), claim.unfold(claim.printed)
        judgement = _upgraded(judgement, *sides, claim.domain, allowance.proof_seconds)
    return judgement, derived


def _upgraded(
    judgement: Judgement, left: sp.Expr, right: sp.Expr, domain: Domain, seconds: float
) -> Judgement:
    route = prove(left, right, domain, seconds) if judgement.verdict is Verdict.CONFIRMED else None
    if route is None:
        return judgement
    summary = f"SymPy reduces the difference to zero ({route}). {judgement.summary}"
    return Judgement(Verdict.PROVED, summary, {"route": route, **judgement.details})


def _judge(claim: Claim, allowance: Allowance) -> tuple[Judgement, sp.Expr | None]:
    if claim.text == "lost":
        return undecided("the text is lost, and could not be rebuilt"), None
    derived = exact_decimals(claim.derive()) if isinstance(claim, Step) else None
    if derived is not None:
        require_declared(claim, derived)
    dimension, fault = _dimensions(claim, derived)
    if derived is None:
        if fault:
            return Judgement(
                Verdict.REFUTED, f"The dimensions do not agree: {fault}.", {"dimensions": fault}
            ), None
        return Judgement(
            Verdict.DEFINITION, f"Both sides have dimension {dimension}.", {"dimension": dimension}
        ), None
    cases = _cases(claim, claim.unfold(derived), claim.unfold(claim.printed))
    judgement = _combined(
        [_sample(claim, left, right, allowance.times(1 / len(cases))) for left, right in cases]
    )
    if not fault:
        return replace(judgement, details={**judgement.details, "dimension": dimension}), derived
    if judgement.holds:
        return undecided(f"the values agree but the declared dimensions do not: {fault}"), derived
    summary = f"{judgement.summary} The dimensions do not agree: {fault}."
    return Judgement(judgement.verdict, summary, {**judgement.details, "dimensions": fault}), derived


def _dimensions(claim: Claim, derived: sp.Expr | None) -> tuple[str, str]:
    """The dimension that the sides share, or else what is wrong."""
    known = {symbol: quantity.dimension for symbol, quantity in claim.quantities.items()}
    # A bare figure is in the paper's units, so it has no dimension to compare.
    sides = [derived, None if isinstance(claim, Number) else claim.printed]
    try:
        for pair in claim.given.items():
            common_dimension(pair, known)
        whole = [claim.enclose(side) for side in sides if side is not None]
        dimension = common_dimension(whole if claim.name is None else [claim.name, *whole], known)
    except DimensionError as error:
        return "", str(error)
    return str(1 if dimension is None else dimension), ""


def _cases(claim: Claim, left: sp.Expr, right: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """The two sides with each trial put in for the arbitrary functions."""
    functions = {call.func for side in (left, right) for call in side.atoms(AppliedUndef)}
    trials = {function: claim.quantities[function].trials for function in functions}
    for function, own in trials.items():
        if not own:
            raise InputError(f"the function {function} has no trials to be sampled on")

    def case(side: sp.Expr, index: int) -> sp.Expr:
        def concrete(part: sp.Basic) -> sp.Basic:
            own = trials.get(part.func)
            return own[index % len(own)](*part.args) if own else part.doit(deep=False)

        # In one pass: an integral that is rebuilt around a pending Subs would lift a Piecewise out of it.
        return side.replace(lambda part: part.func in trials or _is_plain_derivative(part), concrete)

    return [(case(left, i), case(right, i)) for i in range(max(map(len, trials.values()), default=1))]


def _is_plain_derivative(part: sp.Basic) -> bool:
    """Under an infinite range or a limit, differentiating term by term may be wrong; that is left to numbers."""
    return isinstance(part, sp.Derivative | sp.Subs) and not part.has(sp.oo, -sp.oo, sp.Limit)


def _sample(claim: Claim, left: sp.Expr, right: sp.Expr, allowance: Allowance) -> Judgement:
    try:
        if isinstance(claim, Number):
            return judge_number(left, right, claim.at, claim.within, allowance.work)
        if isinstance(claim, Inequality):
            return sample_inequality(left, claim.relation, right, claim.domain, allowance.work)
        if isinstance(claim, Agreement):
            return judge_agreement(claim, left, right, allowance.work)
        if isinstance(claim, Convergence):
            return judge_convergence(claim, left, right, allowance.work)
        if isinstance(claim, Approximation):
            return sample_approximation(claim, left, right, allowance.work)
    except (Unresolved, Diverges, OverBudget) as error:
        return undecided(str(error) or TOO_COSTLY)
    judgement = sample_identity(
        left, right, claim.domain, allowance, ("the derived value", "the printed one")
    )
    if claim.under and judgement.verdict is Verdict.REFUTED:
        return replace(judgement, summary=f"{judgement.summary} These are the values under the shared signs.")
    return judgement


def _combined(judgements: list[Judgement]) -> Judgement:
    """The worst over the trial functions."""
    failed = [judgement for judgement in judgements if not judgement.holds]
    if failed or len(judgements) == 1:
        return min(failed or judgements, key=lambda judgement: judgement.verdict is not Verdict.REFUTED)
    weakest = min(judgements, key=lambda judgement: judgement.details.get("digits", 0))
    return replace(
        weakest, summary=f"{weakest.summary} That is the weakest of {len(judgements)} trial functions."
    )
