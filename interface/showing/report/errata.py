"""The refuted claims as a reader wants them: the wrong entries of one table together, and the rest singly."""

from itertools import groupby

from wakeproof.derivations.claims.claim import Number
from wakeproof.verification.audit.finding import Finding
from wakeproof.verification.checker.verdicts import Verdict

ENTRY_HEADINGS = ("Entry", "As transcribed", "Computed", "Corrected")


def grouped_errata(findings: list[Finding]) -> list[list[Finding]]:
    def table(finding: Finding) -> object:
        is_entry = isinstance(finding.claim, Number) and finding.claim.at and not finding.claim.plot
        return (finding.paper, finding.label) if is_entry else id(finding)

    return [list(group) for _, group in groupby((f for f in findings if f.verdict is Verdict.REFUTED), table)]


def entry_cells(finding: Finding) -> tuple[str, ...]:
    corrected = "none that holds" if finding.uncorrected else str(finding.claim.correction)
    computed = finding.judgement.details.get("computed", "no value")
    return finding.claim.about, str(finding.claim.printed), computed, corrected
