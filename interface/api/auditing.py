"""Auditing whole papers, or one claim of a paper."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from markupsafe import Markup

from wakeproof.api.checking import write_script
from wakeproof.api.papers import PaperSource, load_paper
from wakeproof.derivations.claims.paper import Paper
from wakeproof.derivations.display import Listing
from wakeproof.derivations.errors import InputError, brief
from wakeproof.derivations.papers import paper_names
from wakeproof.files import require_writable, write_whole
from wakeproof.showing.notebook.html import folded, table
from wakeproof.showing.report.summary import summary_lines
from wakeproof.verification.audit.auditing import Progress, audit_claims
from wakeproof.verification.audit.faults import faults_in
from wakeproof.verification.audit.finding import Finding
from wakeproof.verification.checker.allowance import FOR_EACH_CLAIM
from wakeproof.verification.checker.verdicts import Verdict

MAX_JOBS = 256


@dataclass(frozen=True)
class Audit:
    papers: list[Paper]
    findings: list[Finding]

    def __getitem__(self, label: str | int) -> list[Finding]:
        return Listing(finding for finding in self.findings if finding.label == str(label))

    @property
    def counts(self) -> dict[Verdict, int]:
        tally = Counter(finding.verdict for finding in self.findings)
        return {verdict: tally[verdict] for verdict in Verdict}

    @property
    def errata(self) -> list[Finding]:
        return Listing(finding for finding in self.findings if finding.verdict is Verdict.REFUTED)

    @property
    def passed(self) -> bool:
        """Whether every refuted claim has a correction that holds."""
        return not any(finding.uncorrected for finding in self.findings)

    @property
    def is_sound(self) -> bool:
        """Whether it has passed, with no claim undecided."""
        return self.passed and not self.counts[Verdict.UNDECIDED]

    @property
    def faults(self) -> dict[str, list[Finding]]:
        """The refuted claims under the name of each fault, in order of consequence within a paper."""
        named: dict[str, list[Finding]] = {}
        for found in (found for paper in self.papers for found in faults_in(paper, self.findings)):
            named.setdefault(found.fault.name, Listing()).extend(found.findings)
        return named

    def assert_sound(self) -> None:
        """For a test: fail on any claim that is undecided, or refuted without a correction that holds."""
        open_claims = [f for f in self.findings if f.uncorrected or f.verdict is Verdict.UNDECIDED]
        if open_claims:
            raise AssertionError("\n".join(f"{f.paper} ({f.label}) {f.judgement}" for f in open_claims))

    def rows(self) -> list[dict[str, Any]]:
        return [finding.row() for finding in self.findings]

    def __str__(self) -> str:
        return "\n".join(" " * indent + text for text, indent in summary_lines(self.papers, self.findings))

    def __repr__(self) -> str:
        names = ", ".join(paper.name for paper in self.papers)
        counts = "".join(f", {count} {verdict}" for verdict, count in self.counts.items() if count)
        return f"<Audit {names}: {len(self.findings)} claims{counts}>"

    def _repr_html_(self) -> str:
        """The counts, each claim that does not hold in full, and a line for every claim."""
        tally = Counter((finding.paper, finding.verdict) for finding in self.findings)
        counts = [[paper.name, *(tally[paper.name, verdict] for verdict in Verdict)] for paper in self.papers]
        lines = [(f.paper, f.label, f.claim.about, f.verdict, f.judgement.summary) for f in self.findings]
        return (
            table(["paper", *Verdict], counts, numbers=True)
            + Markup().join(f._repr_html_() for f in self.findings if not f.judgement.holds)
            + folded("Every claim", table(("paper", "label", "about", "verdict", "evidence"), lines))
        )

    def write_report(self, folder: Path | str) -> Path:
        """One self-contained page, `index.html` in the folder."""
        from wakeproof.showing.report.page import render_page

        return write_whole(Path(folder) / "index.html", render_page(self.papers, self.findings))

    def write_findings(self, path: Path | str) -> Path:
        """The errata and the verdicts as Markdown, the same on every machine."""
        from wakeproof.showing.report.findings import render_findings

        return write_whole(Path(path), render_findings(self.papers, self.findings))


def audit(
    *papers: PaperSource,
    jobs: int | None = None,
    timeout: float | None = None,
    plots: bool = True,
    progress: Progress | None = None,
) -> Audit:
    """Judge every claim of some papers.

    Args:
        papers: Each is a name, the path of a `.py` file (which is run), or a `Paper`. With none, all that
            ship with Wakeproof are judged.
        jobs: The number of workers. The default is one for each core.
        timeout: The seconds for each claim. More time also allows more work.
        plots: Whether to compute the curves of the claims' plots, for a report.
        progress: Called with the number of claims done, and the total.

    Returns:
        An `Audit`, with a `Finding` for each claim.

    Example:
        >>> import wakeproof
        >>> paper = wakeproof.Paper("notes")
        >>> x = paper.symbol("x", "a length", "L")
        >>> _ = paper.identity("1", ((x + x) ** 2).expand(), 2 * x**2)
        >>> [finding.label for finding in wakeproof.audit(paper).errata]
        ['1']
    """
    allowance = FOR_EACH_CLAIM.within(timeout)
    require_jobs(jobs)
    loaded = [load_paper(source) for source in dict.fromkeys(papers or paper_names())]
    for name, count in Counter(paper.name for paper in loaded).items():
        if count > 1:
            raise InputError(f"{count} of the papers are named '{name}'; give each a name of its own")
    work = [(paper, paper.claims) for paper in loaded]
    return Audit(loaded, audit_claims(work, allowance, jobs or -1, progress, plots))


def require_jobs(jobs: int | None) -> None:
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"the number of jobs must be from 1 to {MAX_JOBS}, not {brief(jobs)}")


def show(
    paper: PaperSource, label: str | int, timeout: float | None = None, *, script: Path | str | None = None
) -> list[Finding]:
    """Judge the claims with one label, and find which faults they inherit.

    Args:
        paper: A paper's name, the path of a `.py` file (which is run), or a `Paper`.
        label: The label as it is printed, such as "22".
        timeout: The seconds for each claim. More time also allows more work.
        script: A file to write, with a program that recomputes the counterexample by mpmath alone. Of several claims
            with the label, it is for the first that is refuted.

    Returns:
        A list with a `Finding` for each claim of that label.

    Example:
        >>> import wakeproof
        >>> (finding,) = wakeproof.show("examples/cylinder.py", "4")
        >>> print(finding.verdict)
        refuted
    """
    if script is not None:
        require_writable(Path(script))
    loaded = load_paper(paper)
    wanted = loaded.labelled(label)
    grounds = set().union(*map(loaded.grounds, wanted))
    # In a paper that ships with Wakeproof, a claim without a correction has been found to hold.
    suspects = [
        c
        for c in loaded.claims
        if c.label in grounds and (c.correction is not None or paper not in paper_names())
    ]
    claims = [claim for claim in suspects if claim.label != wanted[0].label] + wanted
    findings = audit_claims([(loaded, claims)], FOR_EACH_CLAIM.within(timeout))
    found = Listing(finding for finding in findings if finding.label == wanted[0].label)
    if script is not None:
        write_script(
            min(found, key=lambda f: (f.verdict is not Verdict.REFUTED, not f.judgement.program)).judgement,
            script,
        )
    return found
