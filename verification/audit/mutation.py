"""Can a check fail? Put a slip into the side that holds, and require the checker to refute it.

A mutant that is not refuted is excused only if it says nothing new: it equals the original, it is a bound that
follows from it, or it is the same figure rounded the other way. That is decided over the whole domain and on
functions of our own, not at the claim's stated points or on its trials, so that a weak choice of those shows.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, cast

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.claims.claim import Agreement, Identity, Inequality, Number, Quantity, Step
from wakeproof.derivations.claims.mutants import SLIPS, moved_limits, mutants
from wakeproof.derivations.claims.solver_call import SolverCall
from wakeproof.derivations.claims.trials import on_trials, standard_trials
from wakeproof.derivations.theory.flow_integrals import FlowIntegral
from wakeproof.verification.audit.auditing import prepare_for
from wakeproof.verification.audit.workers import in_workers
from wakeproof.verification.checker.allowance import FOR_EACH_CLAIM
from wakeproof.verification.checker.judging import derived_side, judge_sides, sample_claim
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.evaluation.evaluator import Point
from wakeproof.verification.references.exact_quantities import solve_exactly

ALLOWANCE = replace(FOR_EACH_CLAIM, explains=False, witness=0)
_MOST_REPLACED = 5


@dataclass(frozen=True)
class Trial:
    slip: str
    mutant: sp.Expr | None
    judgement: Judgement
    excused: bool = False

    @property
    def survived(self) -> bool:
        return self.judgement.verdict is not Verdict.REFUTED and not self.excused


def try_mutants(
    claims: Sequence[Step], seed: int = 0, each: int = 1, jobs: int = -1, slips: Sequence[str] = SLIPS
) -> Iterator[tuple[int, list[Trial]]]:
    """For each claim by its index, up to `each` mutants for every kind of slip. An excused one is replaced."""
    prepare_for(claims)
    for outcome in in_workers(partial(_trials, seed=seed, each=each, slips=slips), claims, ALLOWANCE, jobs):
        stopped = [Trial("stopped", None, undecided(outcome.stop))] if outcome.stop else []
        yield outcome.index, outcome.parts + stopped


def _trials(claim: Step, seed: int, each: int, slips: Sequence[str]) -> Iterator[Trial]:
    claim = cast(Step, claim.corrected)
    derived = derived_side(claim)
    # A bound need not be sharp, so 1% more or less is no slip in it.
    for slip in (slip for slip in slips if slip != "per cent" or not isinstance(claim, Inequality)):
        chance = random.Random(f"{seed} {claim.label} {claim.about} {slip}")
        left = each
        for mutant in islice(_mutated(claim, slip, chance), each + _MOST_REPLACED):
            judgement = judge_sides(mutant, derived, ALLOWANCE, solve_exactly)
            excused = judgement.verdict is not Verdict.REFUTED and (
                _says_nothing_new(claim, mutant.printed)
                if mutant.under == claim.under
                else judgement.holds and judgement.details.get("limits") == "compared"
            )
            yield Trial(
                slip, mutant.printed if mutant.under == claim.under else mutant.whole, judgement, excused
            )
            left -= not excused
            if not left:
                break


def _mutated(claim: Step, slip: str, chance: random.Random) -> Iterator[Step]:
    if slip == "limit" and claim.printed != 0:
        moved = list(moved_limits(claim.under))
        yield from (replace(claim, under=under) for under in chance.sample(moved, len(moved)))
    drawn = mutants(claim.printed, slip, claim.quantities, chance)
    yield from (replace(claim, printed=mutant) for mutant in drawn if _is_formula(claim, mutant))


def _is_formula(claim: Step, mutant: sp.Expr) -> bool:
    """A slip may ask for a derivative with respect to an abbreviation, end a sum at a fraction, or divide by 0."""
    ends = (end for series in mutant.atoms(sp.Sum) for limit in series.limits for end in limit[1:])
    if any(end.is_Rational and not end.is_Integer for end in ends):
        return False
    pinned = {c.lhs: c.rhs for c in claim.domain.conditions if isinstance(c, sp.Eq) and c.lhs.is_Symbol}
    try:
        unfolded = claim.unfold(mutant)
        on_trials(claim.quantities, unfolded, sp.S.Zero)  # it may fail only once the trials are put in
    except ValueError:
        return False
    divisors = (power.base for power in unfolded.atoms(sp.Pow) if power.exp.is_negative and power.base.is_Add)
    return not pinned or all(divisor.subs(pinned).expand() != 0 for divisor in divisors)


def _says_nothing_new(claim: Step, mutant: sp.Expr) -> bool:
    if isinstance(claim, Number):
        # A figure cannot be held closer than the rounded inputs that it comes from.
        inputs = sum(abs(own.last_place / own.value) for own in claim.rounded.values())
        return bool(
            abs(mutant.value - claim.printed.value) <= claim.printed.last_place + inputs * abs(mutant.value)
        )
    original, mutant = (_without_solvers(claim.unfold(side)) for side in (claim.printed, mutant))
    calls = sorted(original.atoms(AppliedUndef) | mutant.atoms(AppliedUndef), key=str)
    quantities = {
        call.func: Quantity(
            call.func, "", sp.S.One, trials=tuple(standard_trials(len(call.args), number)[:1])
        )
        for number, call in enumerate(calls)
    }
    own: dict[str, Any] = {
        "label": claim.label,
        "about": "",
        "domain": claim.domain,
        "quantities": quantities,
    }
    if isinstance(claim, Inequality):
        weaker = Inequality(
            derived=original, printed=mutant, relation="<=" if "<" in claim.relation else ">=", **own
        )
        return sample_claim(weaker, original, ALLOWANCE).holds
    equal = sample_claim(Identity(derived=original, printed=mutant, **own), original, ALLOWANCE)
    is_costly = equal.verdict is Verdict.UNDECIDED and not claim.unfold(claim.printed).has(SolverCall)
    if is_costly and isinstance(claim, Agreement):
        nearby = Agreement(derived=original, printed=mutant, at=_beside(claim.at), digits=claim.digits, **own)
        return sample_claim(nearby, original, ALLOWANCE).holds
    return equal.holds


def _beside(points: Sequence[Point]) -> tuple[Point, ...]:
    """For sides too costly to sample freely: points with none of the coincidences that the stated ones may have."""
    return tuple(
        {
            symbol: value + sp.Rational(shift, 17 + 6 * place)
            for place, (symbol, value) in enumerate(point.items())
        }
        for point in points
        for shift in (1, 2)
    )


def _without_solvers(expr: sp.Expr) -> sp.Expr:
    """Each solver's value as an unknown of its own; an integral over a flow stays linear in its integrand."""

    def unknown(call: SolverCall) -> sp.Expr:
        if isinstance(call, FlowIntegral):
            return sp.Symbol(f"{call.func}{call.args[1:]}", real=True) * call.net_integrand
        return sp.Symbol(str(call), real=True)

    return expr.xreplace({call: unknown(call) for call in expr.atoms(SolverCall)})
