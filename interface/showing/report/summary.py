"""An audit as plain text, on one screen unless the evidence is asked for."""

from collections import Counter
from collections.abc import Iterator

from wakeproof.derivations.claims.paper import Paper
from wakeproof.showing.report.errata import Digest, digests, headline
from wakeproof.verification.audit.finding import Finding
from wakeproof.verification.checker.verdicts import Verdict

_LONGEST_FORMULA = 160  # characters
Line = tuple[str, int]  # with its indent, so that a terminal can wrap it


def summary_lines(papers: list[Paper], findings: list[Finding], evidence: bool = False) -> Iterator[Line]:
    listed = digests(papers, findings)
    for digest in listed:
        yield from _of_paper(digest, evidence)
        yield "", 0
    is_folded = not evidence and any(found.fault in d.paper.faults for d in listed for found in d.faults)
    yield headline(listed) + " For every refuted claim, add --evidence." * is_folded, 0


def _of_paper(digest: Digest, evidence: bool) -> Iterator[Line]:
    tally = Counter(finding.verdict for finding in digest.findings)
    counts = ", ".join(f"{tally[verdict]} {verdict}" for verdict in Verdict)
    yield f"{digest.paper.name}: {tally.total()} claims: {counts}", 0
    yield digest.reliable, 2
    # A fault that the paper does not declare is news to its author, and is shown whole.
    is_short = not evidence and all(found.fault in digest.paper.faults for found in digest.faults)
    for number, found in enumerate(digest.main_faults if is_short else digest.faults, 1):
        is_declared = found.fault in digest.paper.faults
        if is_declared:
            yield f"{number}. {found.fault.summary} ({found.fault.kind})", 2
        if evidence and found.fault.effect:
            yield f"Effect: {found.fault.effect}", 5
        for finding in found.findings if evidence or not is_declared else ():
            about = f"{finding.claim.about}. " if finding.claim.about else ""
            yield f"{finding.paper} ({finding.label}) {about}{_correction(finding)}", 5 if is_declared else 2
            yield f"{finding.claim.provenance}: {finding.judgement.summary}", 7
    if is_short and digest.slips:
        yield f"{'Also' if digest.main_faults else 'Only'} {digest.slips}.", 2
    if digest.undecided:
        yield "Undecided:", 2
    for finding in digest.undecided:
        yield f"{finding.paper} ({finding.label}) {finding.judgement.summary}", 4


def _correction(finding: Finding) -> str:
    if finding.correction is None:
        return "No correction is given."
    if not finding.correction.holds:
        return f"The correction given does not hold ({finding.correction})"
    formula = str(finding.claim.corrected.whole)
    if len(formula) > _LONGEST_FORMULA:
        return f"`wakeproof show` gives its correction ({finding.correction.verdict})."
    return f"Correction: {formula} ({finding.correction.verdict})."
