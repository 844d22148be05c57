"""What the solvers' commands share: their groups of options, and the delivery of a result."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

import wakeproof
from wakeproof.cli.options import Density, Gravity, pairs
from wakeproof.cli.output import FAILED, Json, PlotFile, print_json, print_wrapped, require_picture
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY

if TYPE_CHECKING:
    from wakeproof import Result

Digits = Annotated[int | None, typer.Option(metavar="N", help="Answer from the high-precision reference.")]
Check = Annotated[
    bool,
    typer.Option("--check", help="Run the high-precision reference too, and show the digits that agree."),
]
Script = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Write a program that recomputes this case by mpmath alone."),
]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV.")]
Table = Annotated[Path, typer.Argument(metavar="FILE", help="Your results, with a header row.")]
RequireDigits = Annotated[
    int | None, typer.Option(metavar="N", help="Exit with status 1 if a row has fewer.")
]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="MEANING=TITLE", help="Such as resistance=Fx. Repeatable."),
]


@dataclass(frozen=True)
class Water:
    g: Gravity = GRAVITY
    rho: Density = DENSITY


@dataclass(frozen=True)
class Reference:
    digits: Digits = None
    check: Check = False


@dataclass(frozen=True)
class Output:
    """Checked as it is made, which is before the work is done."""

    csv: Csv = False
    json: Json = False
    plot: PlotFile = None

    def __post_init__(self) -> None:
        if self.csv and self.json:
            raise InputError("choose one of --csv and --json")
        require_picture(self.plot)

    def deliver(self, result: "Result", failure: int = FAILED) -> NoReturn:
        if self.plot:
            wakeproof.plot(result, self.plot)
        if self.json:
            print_json(
                result.inputs, result.rows(), **({"summary": result.summary} if result.summary else {})
            )
        elif self.csv:
            print(result.csv(), end="")
            for remark in result.remarks:
                typer.echo(remark, err=True)
        else:
            print(result, end="\n\n" if result.remarks else "\n")
            for remark in result.remarks:
                print_wrapped(remark)
        raise typer.Exit(0 if result.passed else failure)


@dataclass(frozen=True)
class Comparison:
    file: Table
    require_digits: RequireDigits = None
    columns: Columns = None
    csv: Csv = False
    json: Json = False

    def run(self, solver: str, **inputs: Any) -> NoReturn:
        output, titles = Output(self.csv, self.json), pairs(self.columns, "--column")
        output.deliver(
            wakeproof.compare(solver, self.file, require_digits=self.require_digits, columns=titles, **inputs)
        )
