"""The audit as Markdown. `proved` and `confirmed` both read "holds", so that every machine writes the same page."""

import re
from itertools import groupby

from wakeproof.derivations.claims.fault import KINDS
from wakeproof.derivations.claims.paper import Paper
from wakeproof.derivations.export.latex import statement_latex
from wakeproof.showing.report.errata import (
    ENTRY_HEADINGS,
    Digest,
    digests,
    entry_cells,
    headline,
    split_figures,
)
from wakeproof.verification.audit.faults import FoundFault
from wakeproof.verification.audit.finding import Finding
from wakeproof.verification.checker.verdicts import Verdict

_KEY = """\
The audit writes this page (`make findings`). "Holds" is `proved` or `confirmed`; which of the two can depend on the
machine's speed. For the full evidence run `wakeproof show PAPER LABEL`, or read the report that `make audit` writes.
The kinds of fault are:"""
_CLAIM_HEADINGS = ("Label", "Claim", "Verdict", "Tested on", "Formula", "Inherits the fault of")


def render_findings(papers: list[Paper], findings: list[Finding]) -> str:
    listed = digests(papers, findings)
    parts = ["# Findings", headline(listed), *[part for digest in listed for part in _overview(digest)]]
    kinds = "\n".join(f"- `{kind}`: {meaning}." for kind, meaning in KINDS.items())
    parts += _folded("How to read this page", [_KEY, kinds])
    return "\n\n".join(parts + [part for digest in listed for part in _paper(digest)]) + "\n"


def _overview(digest: Digest) -> list[str]:
    faults = [f"{number}. {_text(found.fault.summary)}" for number, found in enumerate(digest.main_faults, 1)]
    slips = f" It has {digest.slips}." if digest.slips else ""
    name = _text(digest.paper.name)
    link = re.sub(r"[^\w-]", "", digest.paper.name.lower().replace(" ", "-"))
    return [f"**[{name}](#{link}).** {_text(digest.reliable)}{slips}", *["\n".join(faults)] * bool(faults)]


def _paper(digest: Digest) -> list[str]:
    paper = digest.paper
    parts = [f"## {_text(paper.name)}", _text(". ".join(filter(None, [paper.title, paper.citation])) + ".")]
    parts += [_text(paper.summary)] * bool(paper.summary)
    for number, found in enumerate(digest.main_faults, 1):
        parts += [f"### {number}. {_text(found.fault.summary)}", *_fault(found)]
    if digest.small_faults:
        small = [
            part
            for found in digest.small_faults
            for part in (f"#### {_text(found.fault.summary)}", *_fault(found))
        ]
        parts += _folded(f"Small slips: {digest.slips}", small)
    rows = []
    for cells, group in groupby(digest.findings, key=_cells):
        about = [finding.claim.about for finding in group]
        summary = "; ".join(about) if len(about) < 4 else f"{about[0]}, and {len(about) - 1} more"
        rows.append((cells[0], summary, *cells[1:]))
    return parts + _folded("Every claim", [_table(_CLAIM_HEADINGS, rows)])


def _fault(found: FoundFault) -> list[str]:
    fault, (formulas, figures) = found.fault, split_figures(found)
    parts = [f"Kind: {fault.kind}." + f" Effect on the example: {_text(fault.effect)}" * bool(fault.effect)]
    parts += [part for first in formulas[:1] for part in _formulas(first)]
    parts += [_table(ENTRY_HEADINGS, list(map(entry_cells, figures)))] * bool(figures)
    evidence = []
    for finding in formulas:
        evidence += _formulas(finding) * (finding is not formulas[0])
        evidence += [_text(text) for text in (finding.judgement.summary, finding.claim.note) if text]
    evidence += [_text(note) for note in dict.fromkeys(finding.claim.note for finding in figures) if note]
    if reached := dict.fromkeys(label for finding in found.findings for label in finding.reaches):
        evidence.append(f"It reaches: {_text(', '.join(reached))}.")
    return parts + _folded("Evidence and consequences", evidence) * bool(evidence)


def _formulas(finding: Finding) -> list[str]:
    claim, mended = finding.claim, finding.claim.corrected
    about = f"{_text(claim.about)}. " if claim.about else ""
    parts = [f"**({_text(claim.label)})** {about}{claim.provenance}:"]
    parts.append(f"```math\n{statement_latex(claim, claim.printed, finding.derived)}\n```")
    if finding.correction:
        parts.append(f"Our correction ({_word(finding.correction.verdict)}):")
        parts.append(f"```math\n{statement_latex(mended, mended.printed, finding.derived)}\n```")
    return parts


def _folded(title: str, parts: list[str]) -> list[str]:
    return [f"<details><summary>{title}</summary>", *parts, "</details>"]


def _word(verdict: Verdict) -> str:
    return "holds" if verdict in (Verdict.PROVED, Verdict.CONFIRMED) else str(verdict)


def _cells(finding: Finding) -> tuple[str, ...]:
    whose = finding.claim.provenance
    return (
        finding.label,
        _word(finding.verdict),
        finding.strength,
        whose[0].lower() + whose[1:],
        ", ".join(finding.inherits),
    )


def _table(headings: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    lines = ["| " + " | ".join(map(_text, row)) + " |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def _text(text: str) -> str:
    return re.sub(r"([\\`*\[\]<>|$&#]|\b_|_\b)", r"\\\1", " ".join(text.split()))
