"""The commands that give verdicts: audit, show and check."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import wakeproof
from wakeproof.cli.output import FAILED, UNDECIDED, Format, Json, Where, print_json, print_wrapped, progress

if TYPE_CHECKING:
    from wakeproof import Audit, Finding

_LONGEST_FORMULA = 160  # characters, in the list of errata

Timeout = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", help="Time for each claim. More time also allows more work."),
]


def audit(
    papers: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PAPER | FILE.py]...", help="Default: every paper. A file is run as Python code."
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report to DIR/index.html.")
    ] = None,
    findings: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the findings as Markdown.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Workers. Default: one for each core.")
    ] = None,
    timeout: Timeout = None,
    json: Json = False,
) -> None:
    """Judge every claim of the papers, and list the errata."""
    from wakeproof.files import require_writable

    for path in filter(None, [report and report / "index.html", findings]):
        require_writable(path)
    with progress("Claims judged") as advance:
        result = wakeproof.audit(
            *papers or [], jobs=jobs, timeout=timeout, plots=bool(report), progress=advance
        )
    written = [report and result.write_report(report), findings and result.write_findings(findings)]
    if json:
        print_json({"papers": [paper.name for paper in result.papers], "timeout": timeout}, result.rows())
    else:
        _print_audit(result)
    for path in filter(None, written):
        typer.echo(f"Wrote {path}", err=True)
    raise typer.Exit(0 if result.passed else FAILED)


def _print_audit(result: "Audit") -> None:
    for paper in result.papers:
        own = wakeproof.Audit(
            [paper], [finding for finding in result.findings if finding.paper == paper.name]
        )
        counts = ", ".join(f"{count} {verdict}" for verdict, count in own.counts.items())
        print_wrapped(f"{paper.name}: {len(own.findings)} claims: {counts}")
    if result.errata:
        print("\nErrata, as transcribed:")
    for finding in result.errata:
        print_wrapped(f"{finding.paper} ({finding.label}) {finding.claim.about}. {_correction(finding)}", 2)
        print_wrapped(finding.judgement.summary, 6)
    unsettled = [finding for finding in result.findings if finding.verdict == "undecided"]
    if unsettled:
        print("\nUndecided:")
    for finding in unsettled:
        print_wrapped(f"{finding.paper} ({finding.label}) {finding.judgement.summary}", 2)


def _correction(finding: "Finding") -> str:
    if finding.correction is None:
        return "No correction is given."
    if not finding.correction.holds:
        return f"The correction given does not hold ({finding.correction})"
    formula = str(finding.claim.enclose(finding.claim.correction))
    if len(formula) > _LONGEST_FORMULA:
        return f"`wakeproof show` gives its correction ({finding.correction.verdict})."
    return f"Correction: {formula} ({finding.correction.verdict})."


def show(
    paper: Annotated[str, typer.Argument(help="A paper's name, or a .py file.")],
    label: Annotated[
        str, typer.Argument(help="As printed, such as 22; or the name of an unnumbered statement.")
    ],
    format: Format = None,
    corrected: Annotated[
        bool, typer.Option("--corrected", help="Export the correction, where there is one.")
    ] = False,
    timeout: Timeout = None,
    json: Json = False,
) -> None:
    """Print one claim with its evidence, or export its formula."""
    inputs = {"paper": paper, "label": label, "format": format}
    if format is not None:
        text = wakeproof.export_claim(paper, label, format, corrected)
        return print_json(inputs, [{"expression": text}]) if json else print(text)
    found = wakeproof.show(paper, label, timeout)
    if json:
        return print_json(inputs, [finding.row() for finding in found])
    for index, finding in enumerate(found):
        print(end="\n" if index else "")
        _print_finding(finding)
    return None


def _print_finding(finding: "Finding") -> None:
    claim = finding.claim
    print_wrapped(f"{finding.paper} ({finding.label}) {claim.about}")
    lines = {
        "verdict": finding.verdict + (", as transcribed" if finding.verdict == "refuted" else ""),
        "printed": ("" if claim.name is None else f"{claim.name} = ") + str(claim.enclose(claim.printed)),
        "derived": "" if finding.derived is None else str(claim.enclose(finding.derived)),
        "with": "; ".join(f"{name} = {value}" for name, value in claim.given.items()),
        "evidence": finding.judgement.summary,
        "correction": ""
        if finding.correction is None
        else f"{claim.enclose(claim.correction)}. {finding.correction}",
        "note": claim.note,
        "text": claim.text,
        "uses": ", ".join(claim.uses),
        "inherits": ", ".join(finding.inherits),
        "reaches": ", ".join(finding.reaches),
    }
    for name, text in lines.items():
        if text:
            print_wrapped(f"{name + ':':<12}{text}", 2)


def check(
    lhs: Annotated[str, typer.Argument(help="A formula in SymPy's syntax.")],
    rhs: Annotated[str, typer.Argument(help="What it is said to equal.")],
    where: Where = None,
    timeout: Timeout = None,
    json: Json = False,
) -> None:
    """Judge LHS = RHS for all values of its symbols, which are real unless stated."""
    judgement = wakeproof.check(lhs, rhs, where or [], timeout)
    if json:
        inputs = {"lhs": lhs, "rhs": rhs, "where": where or [], "timeout": timeout}
        print_json(inputs, [{"verdict": judgement.verdict, "evidence": judgement.evidence}])
    else:
        print_wrapped(str(judgement))
    raise typer.Exit({"refuted": FAILED, "undecided": UNDECIDED}.get(judgement.verdict, 0))
