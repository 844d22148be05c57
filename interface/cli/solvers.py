"""The solvers' commands, and `compare` for each."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

import wakeproof
from wakeproof.cli import options as o
from wakeproof.cli.hulls import Given, takes_hull, tell_assumptions
from wakeproof.cli.output import (
    BAD_INPUT,
    FAILED,
    Json,
    PlotFile,
    print_json,
    print_wrapped,
    progress,
    require_picture,
)
from wakeproof.defaults import DENSITY, GRAVITY
from wakeproof.derivations.errors import InputError

if TYPE_CHECKING:
    from wakeproof import Result
    from wakeproof.api.michell.fleet import FleetResult

FinalSpeed = Annotated[str | None, typer.Option(metavar="C", help="The final speed.")]
Ramp = Annotated[str | None, typer.Option(metavar="T0", help="The time to reach it. Default: at once.")]
SpeedRecord = Annotated[Path | None, typer.Option(metavar="FILE", help="Measured time and speed.")]

compare = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Test your own results against the true values."
)


def _prepare(csv: bool, json: bool, plot: Path | None) -> None:
    if csv and json:
        raise InputError("choose one of --csv and --json")
    require_picture(plot)


def _deliver(result: "Result", csv: bool, json: bool, plot: Path | None) -> None:
    if plot:
        wakeproof.plot(result, plot)
    if json:
        print_json(result.inputs, result.rows(), **({"summary": result.summary} if result.summary else {}))
    elif csv:
        print(result.csv(), end="")
    else:
        print(result, end="\n\n" if result.remarks else "\n")
    for remark in result.remarks if not json else ():
        typer.echo(remark, err=True) if csv else print_wrapped(remark)
    raise typer.Exit(0 if result.passed else FAILED)


def _deliver_fleet(fleet: "FleetResult", csv: bool, json: bool, plot: Path | None) -> NoReturn:
    for inputs in fleet.inputs["hulls"]:
        tell_assumptions(inputs)
    for message in fleet.failures.values():
        typer.echo(f"error: {message}", err=True)
    if plot and len(fleet):
        wakeproof.plot(fleet, plot)
    if json:
        print_json(fleet.inputs, fleet.rows(), failures=fleet.failures)
    elif len(fleet):
        print(fleet.csv() if csv else f"{fleet}\n", end="")
    raise typer.Exit(BAD_INPUT if fleet.failures else 0 if fleet.passed else FAILED)


@takes_hull
def michell(
    given: Given,
    files: Annotated[
        list[str] | None, typer.Argument(metavar="FILE...", help="More hull files, solved in parallel.")
    ] = None,
    froude: Annotated[str | None, typer.Option(metavar="LIST", help="0.2,0.3 or start:stop:step.")] = None,
    speed: Annotated[str | None, typer.Option(metavar="LIST", help="In place of --froude.")] = None,
    spectrum: Annotated[
        bool, typer.Option("--spectrum", help="Give the free-wave spectrum by angle.")
    ] = False,
    angles: Annotated[
        str | None, typer.Option(metavar="LIST", help="For the spectrum, in degrees. Default: 0:89:1.")
    ] = None,
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    tol: o.Tolerance = 1e-10,
    digits: o.Digits = None,
    check: o.Check = False,
    csv: o.Csv = False,
    json: Json = False,
    plot: PlotFile = None,
    jobs: Annotated[
        int, typer.Option(metavar="N", help="Hulls at once. Default: one for each core.", show_default=False)
    ] = -1,
) -> None:
    """The steady wave resistance of a thin ship, by Michell's integral."""
    _prepare(csv, json, plot)
    given = Given(given.hulls + (files or []), given.options)
    if len(given.hulls) > 1:
        if spectrum or angles:
            raise InputError("the spectrum is of one hull at a time")
        with progress("hulls") as report:
            fleet = wakeproof.michell_many(
                given.hulls,
                froude,
                speed,
                reading=given.options,
                g=g,
                rho=rho,
                tol=tol,
                digits=digits,
                check=check,
                jobs=jobs,
                progress=report,
            )
        _deliver_fleet(fleet, csv, json, plot)
    ship = given.hull(g)
    if spectrum or angles:
        result = wakeproof.free_wave_spectrum(
            ship, froude, speed, angles or "0:89:1", g=g, rho=rho, tol=tol, digits=digits, check=check
        )
    else:
        result = wakeproof.michell(ship, froude, speed, g=g, rho=rho, tol=tol, digits=digits, check=check)
    _deliver(result, csv, json, plot)


@takes_hull
def start(
    given: Given,
    times: Annotated[str, typer.Option(metavar="LIST", help="1,2 or start:stop:step.")],
    speed: FinalSpeed = None,
    ramp: Ramp = None,
    law: o.Law = None,
    speed_record: SpeedRecord = None,
    asymptotic: Annotated[int | None, typer.Option(metavar="N", help="Add the N-term expansion.")] = None,
    share: Annotated[float, typer.Option(help="Say when the oscillation is under this share.")] = 0.01,
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    tol: Annotated[
        float | None, typer.Option(metavar="REL", help="Default: 1e-6, or 1e-4 for a record.")
    ] = None,
    digits: o.Digits = None,
    check: o.Check = False,
    csv: o.Csv = False,
    json: Json = False,
    plot: PlotFile = None,
) -> None:
    """The resistance of a thin ship during and after a start from rest."""
    _prepare(csv, json, plot)
    ship = given.hull(g)
    result = wakeproof.start(
        ship,
        speed,
        times,
        ramp=ramp,
        law=law,
        speed_record=speed_record,
        asymptotic=asymptotic,
        share=share,
        g=g,
        rho=rho,
        tol=tol,
        digits=digits,
        check=check,
    )
    _deliver(result, csv, json, plot)


@compare.command("michell")
@takes_hull
def compare_michell(
    file: o.Table,
    given: Given,
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    require_digits: o.RequireDigits = None,
    columns: o.Columns = None,
    csv: o.Csv = False,
    json: Json = False,
) -> None:
    """FILE has a speed or Froude column, and a resistance or coefficient column."""
    _prepare(csv, json, None)
    ship, titles = given.hull(g), o.pairs(columns, "--column")
    result = wakeproof.compare(
        "michell", file, require_digits=require_digits, columns=titles, hull=ship, g=g, rho=rho
    )
    _deliver(result, csv, json, None)


@compare.command("start")
@takes_hull
def compare_start(
    file: o.Table,
    given: Given,
    speed: FinalSpeed = None,
    ramp: Ramp = None,
    law: o.Law = None,
    speed_record: SpeedRecord = None,
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    require_digits: o.RequireDigits = None,
    columns: o.Columns = None,
    csv: o.Csv = False,
    json: Json = False,
) -> None:
    """FILE has a time column, and a resistance, wave or inertia column."""
    _prepare(csv, json, None)
    ship, titles = given.hull(g), o.pairs(columns, "--column")
    motion = {"speed": speed, "ramp": ramp, "law": law, "speed_record": speed_record}
    result = wakeproof.compare(
        "start", file, require_digits=require_digits, columns=titles, hull=ship, g=g, rho=rho, **motion
    )
    _deliver(result, csv, json, None)
