"""The command `read`, and `audit` on a manuscript."""

import re
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

import wakeproof
from wakeproof.cli.output import FAILED, Json, print_json, progress
from wakeproof.derivations.errors import InputError

SUFFIXES = (".tex", ".ltx", ".md", ".markdown", ".qmd", ".txt", ".rst", ".ipynb")


def read(
    latex: Annotated[str, typer.Argument(help="One formula.")],
    function: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="An arbitrary function. Repeatable.")
    ] = None,
    json: Json = False,
) -> None:
    """Show how a formula in LaTeX is read. The exit status is 2 if that is not sure."""
    text = re.sub(r"\blambda\b", "lambda_", str(wakeproof.read(latex, function or [])))
    print_json({"latex": latex, "functions": function or []}, [{"expression": text}]) if json else print(text)


def line_range(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (ends := re.fullmatch(r"(\d{0,9}):(\d{0,9})", text)):
        raise InputError("--lines takes FROM:TO, such as 120:180")
    return int(ends[1] or 1), int(ends[2] or 10**9)


def audit(
    files: list[str],
    options: dict[str, Any],
    report: Path | None,
    skeleton: Path | None,
    everything: bool,
    strict: bool,
    json: bool,
) -> NoReturn:
    with progress("Steps judged") as advance:
        result = wakeproof.audit_manuscript(*files, **options, progress=advance)
    written = [report and result.write_report(report), skeleton and result.write_skeleton(skeleton)]
    if json:
        print_json({"files": files, **options}, result.rows(), counts=result.counts)
    else:
        print("\n".join(result.lines(everything)))
    for path in filter(None, written):
        typer.echo(f"Wrote {path}", err=True)
    is_open = strict and bool({"undecided", "unread"} & result.counts.keys())
    raise typer.Exit(FAILED if is_open or not result.passed else 0)
