"""The commands that give verdicts: audit, show and check."""

import pkgutil
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import wakeproof
from wakeproof.cli import manuscripts
from wakeproof.cli.output import FAILED, UNDECIDED, Format, Json, Where, print_json, print_wrapped, progress
from wakeproof.derivations.errors import InputError

if TYPE_CHECKING:
    from wakeproof import Finding

Timeout = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", help="Time for each claim. More time also allows more work."),
]
Script = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Write a program that recomputes the counterexample by mpmath alone."),
]


def _papers() -> str:
    """Found without importing them, which would load SymPy for --help."""
    package = find_spec("wakeproof.derivations.papers")
    assert package is not None
    return ", ".join(module.name for module in pkgutil.iter_modules(package.submodule_search_locations))


def audit(
    papers: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PAPER",
            help=f"A manuscript (.tex, .md, .rst, .ipynb), a .py file, which is run as code, "
            f"or any of {_papers()}. Default: all of those.",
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
    evidence: Annotated[
        bool, typer.Option("--evidence", help="List every refuted claim, or every step of a manuscript.")
    ] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 on an undecided claim too.")] = False,
    macros: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A manuscript's macros, if it lacks them. Repeatable."),
    ] = None,
    lines: Annotated[
        str | None, typer.Option(metavar="FROM:TO", help="Judge only these lines of a manuscript.")
    ] = None,
    skeleton: Annotated[
        Path | None, typer.Option(metavar="FILE.py", help="Write a manuscript's steps as a paper file.")
    ] = None,
    timeout: Timeout = None,
    json: Json = False,
) -> None:
    """Judge every claim of the papers, and list their faults."""
    from wakeproof.files import require_writable
    from wakeproof.showing.report.summary import summary_lines

    for path in filter(None, [report and report / "index.html", findings, skeleton]):
        require_writable(path)
    documents = [name for name in papers or [] if Path(name).suffix.lower() in manuscripts.SUFFIXES]
    if documents and (findings or documents != papers):
        raise InputError("a manuscript is audited apart from papers, and without --findings")
    if documents:
        options = {
            "macros": macros or [],
            "lines": manuscripts.line_range(lines),
            "jobs": jobs,
            "timeout": timeout,
        }
        manuscripts.audit(documents, options, report, skeleton, evidence, strict, json)
    if macros or lines or skeleton:
        raise InputError("--macros, --lines and --skeleton are for a manuscript")
    with progress("Claims judged") as advance:
        result = wakeproof.audit(
            *papers or [], jobs=jobs, timeout=timeout, plots=bool(report), progress=advance
        )
    written = [report and result.write_report(report), findings and result.write_findings(findings)]
    if json:
        print_json({"papers": [paper.name for paper in result.papers], "timeout": timeout}, result.rows())
    else:
        for line in summary_lines(result.papers, result.findings, evidence):
            print_wrapped(*line)
    for path in filter(None, written):
        typer.echo(f"Wrote {path}", err=True)
    raise typer.Exit(0 if (result.is_sound if strict else result.passed) else FAILED)


def show(
    paper: Annotated[str, typer.Argument(help=f"A .py file, or one of {_papers()}.")],
    label: Annotated[
        str | None,
        typer.Argument(help="As printed, such as 22, or a statement's name. Omit it for a list."),
    ] = None,
    format: Format = None,
    corrected: Annotated[
        bool, typer.Option("--corrected", help="Export the correction, where there is one.")
    ] = False,
    script: Script = None,
    timeout: Timeout = None,
    json: Json = False,
) -> None:
    """Print one claim with its evidence, or export its formula."""
    if label is None:
        loaded = wakeproof.load_paper(paper)
        raise InputError(f"give a label; those of {loaded.name} are {', '.join(loaded.labels)}")
    inputs = {"paper": paper, "label": label, "format": format}
    if format is not None:
        if script is not None:
            raise InputError("choose one of --format and --script")
        text = wakeproof.export_claim(paper, label, format, corrected)
        return print_json(inputs, [{"expression": text}]) if json else print(text)
    found = wakeproof.show(paper, label, timeout, script=script)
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
        "verdict": finding.verdict,
        "fault": finding.fault and f"{finding.fault.summary} ({finding.fault.kind})",
        "formula": claim.provenance,
        "printed": ("" if claim.name is None else f"{claim.name} = ") + str(claim.whole),
        "derived": "" if finding.derived is None else str(claim.enclose(finding.derived)),
        "with": "; ".join(f"{name} = {value}" for name, value in claim.given.items()),
        "evidence": finding.judgement.summary,
        "tested": finding.strength,
        "mpmath": finding.judgement.details.get("mpmath", ""),
        "correction": "" if finding.correction is None else f"{claim.corrected.whole}. {finding.correction}",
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
    lhs: Annotated[str, typer.Argument(help="A formula in SymPy's syntax or in LaTeX, or a whole equation.")],
    rhs: Annotated[str | None, typer.Argument(help="What it is said to equal.")] = None,
    where: Where = None,
    function: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="An arbitrary smooth function. Repeatable.")
    ] = None,
    dependent: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A symbol that a --where equation makes a function of the others. Repeatable.",
        ),
    ] = None,
    script: Script = None,
    timeout: Timeout = None,
    json: Json = False,
) -> None:
    """Judge LHS = RHS for all values of its symbols, which are real unless stated."""
    declared = {"functions": function or [], "dependent": dependent or []}
    judgement = wakeproof.check(lhs, rhs, where or [], timeout, script=script, **declared)
    if json:
        inputs = {"lhs": lhs, "rhs": rhs, "where": where or [], "timeout": timeout, **declared}
        print_json(inputs, [{"verdict": judgement.verdict, "evidence": judgement.evidence}])
    else:
        print_wrapped(str(judgement))
    raise typer.Exit({"refuted": FAILED, "undecided": UNDECIDED}.get(judgement.verdict, 0))
