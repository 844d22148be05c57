"""Whole papers: judge every claim in parallel, then follow each fault to the results that rest on it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from wakeproof.derivations.claims.claim import Agreement, Claim, Convergence
from wakeproof.derivations.claims.paper import Paper
from wakeproof.verification.audit.faults import fault_of
from wakeproof.verification.audit.finding import Finding
from wakeproof.verification.audit.plot_values import Curves, trace
from wakeproof.verification.audit.workers import Outcome, in_workers
from wakeproof.verification.checker.allowance import Allowance
from wakeproof.verification.checker.judging import derived_side, judge_sides, proved_if_possible
from wakeproof.verification.checker.proof import prepare_proofs
from wakeproof.verification.checker.verdicts import Verdict, undecided
from wakeproof.verification.references.exact_quantities import solve_exactly, solvers

Progress = Callable[[int, int], None]


def audit_claims(
    work: Sequence[tuple[Paper, Sequence[Claim]]],
    allowance: Allowance,
    jobs: int = -1,
    progress: Progress | None = None,
    plots: bool = False,
) -> list[Finding]:
    tasks = [(paper.name, claim) for paper, claims in work for claim in claims]
    claims = [claim for _, claim in tasks]
    found: dict[int, Finding] = {}
    report = progress or (lambda *_: None)
    report(0, len(tasks))
    prepare_for(claims)
    for outcome in in_workers(partial(_find, allowance=allowance, plots=plots), claims, allowance, jobs):
        found[outcome.index] = _finding(*tasks[outcome.index], outcome, plots)
        report(len(found), len(tasks))
    findings = [found[index] for index in range(len(tasks))]
    return [f for paper, _ in work for f in _traced(paper, [f for f in findings if f.paper == paper.name])]


def prepare_for(claims: Sequence[Claim]) -> None:
    """Import once, here, what every child would otherwise import for itself."""
    prepare_proofs()
    if any(isinstance(claim, Agreement | Convergence) for claim in claims):
        solvers()


def _find(claim: Claim, allowance: Allowance, plots: bool) -> Iterator[dict[str, Any]]:
    """The fields of a finding, each as soon as it is known, so that a later stop does not lose it."""
    derived = derived_side(claim)
    judgement = judge_sides(claim, derived, allowance, solve_exactly)
    yield {"judgement": judgement, "derived": derived}
    yield {"judgement": proved_if_possible(judgement, claim, derived, allowance)}
    if judgement.verdict is Verdict.REFUTED and claim.correction is not None:
        mended = claim.corrected
        correction = judge_sides(mended, derived, allowance, solve_exactly)
        yield {"correction": correction}
        yield {"correction": proved_if_possible(correction, mended, derived, allowance)}
    if plots and claim.plot:
        yield {"curves": trace(claim.plot, allowance.work)}


def _finding(paper: str, claim: Claim, outcome: Outcome[dict[str, Any]], plots: bool) -> Finding:
    fields = {name: value for part in outcome.parts for name, value in part.items()}
    if outcome.stop:
        judgement = fields.setdefault("judgement", undecided(outcome.stop))
        if judgement.verdict is Verdict.REFUTED and claim.correction is not None:
            fields.setdefault("correction", undecided(outcome.stop))
        if plots and claim.plot:
            fields.setdefault("curves", Curves(failure=outcome.stop))
    return Finding(paper, claim, **fields)


def _traced(paper: Paper, findings: list[Finding]) -> list[Finding]:
    refuted = dict.fromkeys(finding.label for finding in findings if finding.verdict is Verdict.REFUTED)
    grounds = [(claim.label, paper.grounds(claim)) for claim in paper.claims]

    def traced(finding: Finding) -> Finding:
        inherits = [label for label in refuted if label in paper.grounds(finding.claim)]
        reached = [
            label for label, used in grounds if finding.label in used and finding.verdict is Verdict.REFUTED
        ]
        fault = fault_of(paper, finding) if finding.verdict is Verdict.REFUTED else None
        return replace(finding, inherits=tuple(inherits), reaches=tuple(dict.fromkeys(reached)), fault=fault)

    return [traced(finding) for finding in findings]
