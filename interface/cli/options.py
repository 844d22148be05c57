"""The options that the solvers' commands share."""

from pathlib import Path
from typing import Annotated

import typer

from wakeproof.derivations.errors import InputError

HULL_HELP = "A file, wigley, strut, or the half-breadth over B/2 in u = 2x/L (bow at +1) and w = depth/T."

Law = Annotated[str | None, typer.Option(metavar="EXPR", help="Speed over final speed, in s = t/T0.")]
Gravity = Annotated[str, typer.Option("--g", metavar="G", help="Acceleration of gravity, in your units.")]
Density = Annotated[str, typer.Option(metavar="DENSITY", help="Density of the water, in your units.")]
Tolerance = Annotated[float, typer.Option(metavar="REL", help="Relative tolerance.")]
Digits = Annotated[int | None, typer.Option(metavar="N", help="Answer from the high-precision reference.")]
Check = Annotated[
    bool, typer.Option("--check", help="Run both layers, and show the digits on which they agree.")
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


def pairs(given: list[str] | None, option: str) -> dict[str, str]:
    if any("=" not in text for text in given or []):
        raise InputError(f"write {option} as name=value")
    return {name.strip(): value.strip() for name, value in (text.split("=", 1) for text in given or [])}
