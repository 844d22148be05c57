"""The commands `michell` and `compare michell`."""

from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

import wakeproof
from wakeproof.cli.groups import takes_groups
from wakeproof.cli.hulls import Given, takes_hull, tell_assumptions
from wakeproof.cli.output import BAD_INPUT, FAILED, print_json, progress
from wakeproof.cli.solving import Comparison, Output, Reference, Script, Water
from wakeproof.derivations.errors import InputError

if TYPE_CHECKING:
    from wakeproof.api.fleet import FleetResult


@takes_groups
@takes_hull
def michell(
    *,
    given: Given,
    files: Annotated[
        list[str] | None, typer.Argument(metavar="FILE", help="More hull files, solved in parallel.")
    ] = None,
    froude: Annotated[str | None, typer.Option(metavar="LIST", help="0.2,0.3 or start:stop:step.")] = None,
    speed: Annotated[str | None, typer.Option(metavar="LIST", help="In place of --froude.")] = None,
    spectrum: Annotated[
        bool, typer.Option("--spectrum", help="Give the free-wave spectrum by angle.")
    ] = False,
    angles: Annotated[
        str | None, typer.Option(metavar="LIST", help="For the spectrum, in degrees. Default: 0:89:1.")
    ] = None,
    water: Water,
    tol: Annotated[float, typer.Option(metavar="REL", help="Relative tolerance.")] = 1e-10,
    reference: Reference,
    script: Script = None,
    output: Output,
    jobs: Annotated[
        int, typer.Option(metavar="N", help="Hulls at once. Default: one for each core.", show_default=False)
    ] = -1,
) -> None:
    """The steady wave resistance of a thin ship, by Michell's integral."""
    given = given.with_positional(files or [])
    shared = {"tol": tol, **vars(water), **vars(reference)}
    if script and (len(given.hulls) > 1 or spectrum or angles):
        raise InputError("a script is for the resistance of one hull")
    if len(given.hulls) > 1:
        if spectrum or angles:
            raise InputError("the spectrum is of one hull at a time")
        with progress("hulls") as report:
            fleet = wakeproof.michell_many(
                given.hulls, froude, speed, reading=given.options, jobs=jobs, progress=report, **shared
            )
        _deliver_fleet(fleet, output)
    hull = given.hull(water.g)
    if spectrum or angles:
        output.deliver(wakeproof.free_wave_spectrum(hull, froude, speed, angles or "0:89:1", **shared))
    output.deliver(wakeproof.michell(hull, froude, speed, script=script, **shared))


def _deliver_fleet(fleet: "FleetResult", output: Output) -> NoReturn:
    for inputs in fleet.inputs["hulls"]:
        tell_assumptions(inputs)
    for message in fleet.failures.values():
        typer.echo(f"error: {message}", err=True)
    if output.plot and len(fleet):
        wakeproof.plot(fleet, output.plot)
    if output.json:
        print_json(fleet.inputs, fleet.rows(), failures=fleet.failures)
    elif len(fleet):
        print(fleet.csv() if output.csv else f"{fleet}\n", end="")
    raise typer.Exit(BAD_INPUT if fleet.failures else 0 if fleet.passed else FAILED)


@takes_groups
@takes_hull
def compare(*, given: Given, water: Water, comparison: Comparison) -> None:
    """FILE has a speed or Froude column, and a resistance or coefficient column."""
    comparison.run("michell", hull=given.hull(water.g), **vars(water))
