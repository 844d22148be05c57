"""An audit as plain text: the counts, the errata, and what is undecided."""

from collections import Counter
from collections.abc import Iterator

from wakeproof.derivations.claims.paper import Paper
from wakeproof.verification.audit.finding import Finding
from wakeproof.verification.checker.verdicts import Verdict

_LONGEST_FORMULA = 160  # characters


def summary_lines(papers: list[Paper], findings: list[Finding]) -> Iterator[tuple[str, int]]:
    """Each line with its indent, so that a terminal can wrap it."""
    for paper in papers:
        tally = Counter(finding.verdict for finding in findings if finding.paper == paper.name)
        counts = ", ".join(f"{tally[verdict]} {verdict}" for verdict in Verdict)
        yield f"{paper.name}: {tally.total()} claims: {counts}", 0
    if errata := [finding for finding in findings if finding.verdict is Verdict.REFUTED]:
        yield from [("", 0), ("Errata, as transcribed:", 0)]
    for finding in errata:
        about = f"{finding.claim.about}. " if finding.claim.about else ""
        yield f"{finding.paper} ({finding.label}) {about}{_correction(finding)}", 2
        yield finding.judgement.summary, 6
    if unsettled := [finding for finding in findings if finding.verdict is Verdict.UNDECIDED]:
        yield from [("", 0), ("Undecided:", 0)]
    for finding in unsettled:
        yield f"{finding.paper} ({finding.label}) {finding.judgement.summary}", 2


def _correction(finding: Finding) -> str:
    if finding.correction is None:
        return "No correction is given."
    if not finding.correction.holds:
        return f"The correction given does not hold ({finding.correction})"
    formula = str(finding.claim.enclose(finding.claim.correction))
    if len(formula) > _LONGEST_FORMULA:
        return f"`wakeproof show` gives its correction ({finding.correction.verdict})."
    return f"Correction: {formula} ({finding.correction.verdict})."
