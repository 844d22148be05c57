"""The commands `value`, `export` and `compare formula`."""

from typing import Annotated

import typer

import wakeproof
from wakeproof.cli.groups import takes_groups
from wakeproof.cli.options import pairs
from wakeproof.cli.output import (
    BAD_INPUT,
    UNDECIDED,
    Json,
    PlotFile,
    Where,
    print_json,
    progress,
    require_picture,
)
from wakeproof.cli.solving import Comparison, Csv, Output
from wakeproof.derivations.errors import InputError

Formula = Annotated[str, typer.Argument(help="In SymPy's syntax, or in LaTeX.")]


def value(
    formula: Formula,
    at: Annotated[
        list[str] | None, typer.Option(metavar="x=LIST", help="Such as x=0.1,pi/4 or x=0:1:0.1. Repeatable.")
    ] = None,
    digits: Annotated[int, typer.Option(metavar="N", help="Only those that are earned are printed.")] = 30,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Time for each row. More time also allows more work."),
    ] = None,
    csv: Csv = False,
    json: Json = False,
) -> None:
    """The true value of a formula, with its integrals, principal values, sums and limits."""
    output, given = Output(csv, json), pairs(at, "--at")
    if len(given) < len(at or []):
        raise InputError("a symbol is given twice; join its values with commas")
    with progress("Rows") as advance:
        result = wakeproof.value(formula, given, digits, timeout=timeout, progress=advance)
    is_undecided = bool(result.summary) and result.summary["unsettled"] == result.summary["without_value"]
    output.deliver(result, UNDECIDED if is_undecided else BAD_INPUT)


def export(
    formula: Formula,
    format: Annotated[str, typer.Option(metavar="F", help="python, c, fortran, mpmath, sympy or latex.")],
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="Of the function.")] = "formula",
    where: Where = None,
    plot: PlotFile = None,
    json: Json = False,
) -> None:
    """Code for a formula that keeps its digits over the ranges given with --where, such as '1e-8 <= x <= 4'."""
    require_picture(plot)
    code = wakeproof.export(formula, format, name, where or [])
    if plot:
        wakeproof.plot(code, plot)
    if json:
        row = {"code": code, "digits": code.digits, "plain_digits": code.plain_digits, "notes": code.notes}
        return print_json({"formula": formula, "format": format, "name": name, "where": where or []}, [row])
    print(code)
    before = [f"As typed, it would keep {code.plain_digits}."] * (code.plain_digits != code.digits)
    for note in code.notes + before:
        typer.echo(note, err=True)
    return None


@takes_groups
def compare(formula: Formula, *, comparison: Comparison) -> None:
    """FILE has a column named for each symbol, and one named value."""
    comparison.run("formula", formula=formula)
