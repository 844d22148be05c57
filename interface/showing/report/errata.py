"""What a reader wants first: for each paper, what can be relied on, and then its faults in order of consequence."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from wakeproof.derivations.claims.claim import Number
from wakeproof.derivations.claims.fault import Kind
from wakeproof.derivations.claims.paper import Paper
from wakeproof.verification.audit.faults import FoundFault, faults_in
from wakeproof.verification.audit.finding import Finding
from wakeproof.verification.checker.verdicts import Verdict

ENTRY_HEADINGS = ("Label", "Entry", "Printed", "Computed", "Corrected")
_SMALL: dict[Kind, str] = {
    "mistake": "small mistake",
    "inferred": "small inferred fault",
    "misprint": "misprint",
    "rounding": "matter of rounding",
}


def counted(count: int, noun: str) -> str:
    first, of, rest = noun.partition(" of ")
    return f"{count} {first}{'s' * (count != 1)}{of}{rest}"


@dataclass(frozen=True)
class Digest:
    paper: Paper
    findings: list[Finding]

    @cached_property
    def faults(self) -> list[FoundFault]:
        return faults_in(self.paper, self.findings)

    @property
    def main_faults(self) -> list[FoundFault]:
        return [found for found in self.faults if not found.fault.small]

    @property
    def small_faults(self) -> list[FoundFault]:
        return [found for found in self.faults if found.fault.small]

    @property
    def undecided(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict is Verdict.UNDECIDED]

    @property
    def reliable(self) -> str:
        """The paper's own sentence stands only while the audit finds what it was written for."""
        is_foreseen = not self.undecided and all(found.fault in self.paper.faults for found in self.faults)
        sound = sum(finding.judgement.holds and not finding.inherits for finding in self.findings)
        said = self.paper.reliable if is_foreseen else ""
        said = said or f"Claims that hold and rest on no refuted step: {sound} of {len(self.findings)}."
        theirs = [finding.claim for finding in self.findings if finding.claim.source != "ours"]
        rebuilt = sum(claim.text == "reconstructed" and claim.source != "scan" for claim in theirs)
        if 4 * rebuilt > len(theirs):
            said += f" For {rebuilt} of its {len(theirs)} claims, the verdict is on our reconstruction."
        return said

    @property
    def slips(self) -> str:
        """The small faults, counted by kind."""
        tally = Counter(found.fault.kind for found in self.small_faults)
        return ", ".join(counted(tally[kind], noun) for kind, noun in _SMALL.items() if tally[kind])

    def picture(self, found: FoundFault) -> Finding | None:
        named = (finding for finding in self.findings if finding.label == found.fault.picture)
        return next((finding for finding in (*named, *found.findings) if finding.claim.plot), None)


def digests(papers: list[Paper], findings: list[Finding]) -> list[Digest]:
    return [Digest(paper, [f for f in findings if f.paper == paper.name]) for paper in papers]


def headline(listed: list[Digest]) -> str:
    """Faults are counted by name, since two papers may share one."""
    faults = {found.fault.name: found.fault for digest in listed for found in digest.faults}
    main, claims = sum(not fault.small for fault in faults.values()), sum(len(d.findings) for d in listed)
    undecided = sum(len(digest.undecided) for digest in listed)
    found = f"{counted(main, 'fault')} of consequence and {counted(len(faults) - main, 'small slip')}"
    return (
        f"{counted(claims, 'claim')} checked: {found if faults else 'no fault'}"
        + f"; {undecided} undecided" * bool(undecided)
        + "."
    )


def split_figures(found: FoundFault) -> tuple[list[Finding], list[Finding]]:
    """Its formulas, and its figures, which are shown as one table."""
    figures = [finding for finding in found.findings if isinstance(finding.claim, Number)]
    return [finding for finding in found.findings if not isinstance(finding.claim, Number)], figures


def entry_cells(finding: Finding) -> tuple[str, ...]:
    corrected = "none that holds" if finding.uncorrected else str(finding.claim.correction)
    computed = finding.judgement.details.get("computed", "no value")
    return finding.label, finding.claim.about, str(finding.claim.printed), computed, corrected
