"""From a claim to its verdict.

Sampling decides between confirmed, refuted and undecided. Its work is counted rather than timed, so the
speed of the machine does not enter. mpmath recomputes the evidence, and SymPy then has a few seconds to raise
`confirmed` to `proved`.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from wakeproof.derivations.claims.claim import (
    Agreement,
    Approximation,
    Claim,
    Convergence,
    Identity,
    Inequality,
    Number,
    Step,
)
from wakeproof.derivations.claims.dimensions import DimensionError, common_dimension
from wakeproof.derivations.claims.paper import require_declared
from wakeproof.derivations.claims.trials import on_trials
from wakeproof.derivations.formulas.arguments import exact_decimals
from wakeproof.derivations.formulas.domain import Domain
from wakeproof.derivations.formulas.held import arbitrary_functions
from wakeproof.verification.checker.agreements import judge_agreement
from wakeproof.verification.checker.allowance import Allowance
from wakeproof.verification.checker.approximations import sample_approximation
from wakeproof.verification.checker.comparison import TOO_COSTLY
from wakeproof.verification.checker.convergence import judge_convergence
from wakeproof.verification.checker.identities import sample_identity
from wakeproof.verification.checker.inequalities import sample_inequality
from wakeproof.verification.checker.proof import prove
from wakeproof.verification.checker.quoted_numbers import judge_quoted
from wakeproof.verification.checker.second_opinion import witnessed
from wakeproof.verification.checker.shared_limits import judge_under_signs
from wakeproof.verification.checker.solver_calls import Solve, no_solver
from wakeproof.verification.checker.stated_points import CostlySides
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.evaluation import Diverges, OverBudget, Unresolved


def proved_if_possible(
    judgement: Judgement, claim: Claim, derived: sp.Expr | None, allowance: Allowance
) -> Judgement:
    is_numerical = judgement.details.get("limits") == "compared"
    if not isinstance(claim, Identity) or judgement.verdict is not Verdict.CONFIRMED or is_numerical:
        return judgement
    sides = claim.unfold(derived), claim.unfold(claim.printed)
    return upgraded(judgement, *sides, claim.domain, allowance.proof_seconds)


def upgraded(
    judgement: Judgement, left: sp.Expr, right: sp.Expr, domain: Domain, seconds: float
) -> Judgement:
    route = prove(left, right, domain, seconds) if judgement.verdict is Verdict.CONFIRMED else None
    if route is None:
        return judgement
    summary = f"SymPy reduces the difference to zero ({route}). {judgement.summary}"
    return replace(
        judgement, verdict=Verdict.PROVED, summary=summary, details={"route": route, **judgement.details}
    )


def derived_side(claim: Claim) -> sp.Expr | None:
    if claim.text == "lost" or not isinstance(claim, Step):
        return None
    derived = exact_decimals(claim.derive())
    require_declared(claim, derived)
    return derived


def judge_sides(
    claim: Claim, derived: sp.Expr | None, allowance: Allowance, solve: Solve = no_solver
) -> Judgement:
    """The verdict of dimensions and sampling. It runs in this process, so the caller must isolate it."""
    if claim.text == "lost":
        return undecided("the text is lost, and could not be rebuilt")
    dimension, fault = _dimensions(claim, derived)
    if derived is None:
        if fault:
            return _by_dimensions(fault)
        return Judgement(
            Verdict.DEFINITION, f"Both sides have dimension {dimension}.", {"dimension": dimension}
        )
    sample = partial(sample_claim, allowance=allowance.times(claim.effort), solve=solve)
    judgement = judge_under_signs(claim, derived, sample) if claim.under else sample(claim, derived)
    if not fault:
        return replace(judgement, details={**judgement.details, "dimension": dimension})
    if judgement.holds:
        return undecided(f"the values agree but the declared dimensions do not: {fault}")
    # Where sampling is silent, a derived side that is sound shows that the fault is not in the declarations.
    if (
        judgement.verdict is Verdict.UNDECIDED
        and not _dimensions(replace(claim, printed=derived), derived)[1]
    ):
        return _by_dimensions(fault)
    summary = f"{judgement.summary} The dimensions do not agree: {fault}."
    return replace(judgement, summary=summary, details={**judgement.details, "dimensions": fault})


def _by_dimensions(fault: str) -> Judgement:
    return Judgement(Verdict.REFUTED, f"The dimensions do not agree: {fault}.", {"dimensions": fault})


def sample_claim(claim: Claim, derived: sp.Expr, allowance: Allowance, solve: Solve = no_solver) -> Judgement:
    """The worst verdict over the trial functions."""
    cases = on_trials(claim.quantities, claim.unfold(derived), claim.unfold(claim.printed))
    judgements = []
    share = allowance.among(len(cases))
    for index, (left, right) in enumerate(cases):
        judgements.append(_sample(_for_trial(claim, index, len(cases)), left, right, share, solve))
        if judgements[-1].verdict is Verdict.REFUTED:
            break
    index = weakest(judgements)
    found = witnessed(
        judgements[index], *cases[index], allowance, is_equation=not isinstance(claim, Inequality)
    )
    if arbitrary_functions(claim.unfold(derived), claim.unfold(claim.printed)):
        found = replace(found, details={**found.details, "trial_functions": len(judgements)})
    if len(cases) == 1 or not found.holds:
        return found
    return replace(found, summary=f"{found.summary} That is the weakest of {len(cases)} trial functions.")


def _for_trial(claim: Claim, index: int, count: int) -> Claim:
    """A ladder is costly, so the trials take its stated points in turn."""
    if isinstance(claim, Convergence) and len(claim.at) >= count:
        return replace(claim, at=claim.at[index::count])
    return claim


def weakest(judgements: Sequence[Judgement]) -> int:
    """The place of the one that is refuted, or undecided, or has the fewest digits."""
    ranks = [(j.verdict is not Verdict.REFUTED, j.holds, j.details.get("digits", 0)) for j in judgements]
    return ranks.index(min(ranks))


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
        return "", str(error) + _undeclared(claim, sides)
    return str(1 if dimension is None else dimension), ""


def _undeclared(claim: Claim, sides: list[sp.Expr | None]) -> str:
    """The variables of integration that get no dimension, either from a declaration or from their range."""
    formulas = [claim.enclose(claim.unfold(side)) for side in sides if side is not None]
    ranges = (limit for formula in formulas for sign in formula.atoms(sp.Integral) for limit in sign.limits)
    names = {
        x.name for x, *ends in ranges if x not in claim.quantities and all(end.is_number for end in ends)
    }
    return "".join(f"; {name} is not declared, so it counts as a pure number" for name in sorted(names))


def _sample(claim: Claim, left: sp.Expr, right: sp.Expr, allowance: Allowance, solve: Solve) -> Judgement:
    try:
        if isinstance(claim, Number):
            return judge_quoted(claim, left, right, allowance.work, solve)
        if isinstance(claim, Inequality):
            return sample_inequality(left, claim.relation, right, claim.domain, allowance.work)
        if isinstance(claim, Agreement):
            return judge_agreement(claim, CostlySides(left, right, allowance.work, solve))
        if isinstance(claim, Convergence):
            return judge_convergence(claim, CostlySides(left, right, allowance.work, solve))
        if isinstance(claim, Approximation):
            return sample_approximation(claim, left, right, allowance.work)
    except (Unresolved, Diverges, OverBudget) as error:
        return undecided(str(error) or TOO_COSTLY)
    return sample_identity(left, right, claim.domain, allowance, ("the derived value", "the printed one"))
