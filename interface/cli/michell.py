"""The commands `michell` and `compare michell`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

import wakeproof
from wakeproof.cli.groups import takes_groups
from wakeproof.cli.hulls import Given, takes_hull, tell_assumptions
from wakeproof.cli.options import Surroundings
from wakeproof.cli.output import BAD_INPUT, FAILED, print_json, progress
from wakeproof.cli.solving import Comparison, Output, Reference, Script, Water
from wakeproof.derivations.errors import InputError

if TYPE_CHECKING:
    from wakeproof.api.fleet import FleetResult


@dataclass(frozen=True)
class Drag:
    friction: Annotated[
        bool, typer.Option("--friction", help="Add the ITTC-57 line, a dry transom's drag, and the total.")
    ] = False
    viscosity: Annotated[str | None, typer.Option(metavar="NU", help="Kinematic. Default: 1.19e-6.")] = None
    form_factor: Annotated[str | None, typer.Option(metavar="K", help="Multiplies friction by 1 + K.")] = None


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
    modes: Annotated[
        int | None, typer.Option(metavar="N", help="For the spectrum between walls. Default: 100.")
    ] = None,
    surroundings: Surroundings,
    spacing: Annotated[
        str | None, typer.Option(metavar="LIST", help="A catamaran, with its centre planes so far apart.")
    ] = None,
    drag: Drag,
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
    shared: dict[str, Any] = vars(water) | vars(reference) | vars(surroundings) | {"tol": tol}
    spectrum = spectrum or bool(angles) or modes is not None
    if modes is not None and not surroundings.tank_width:
        raise InputError("there are modes only between walls; give --tank-width")
    if not spectrum:
        shared |= vars(drag) | {"spacing": spacing}
    elif spacing or drag != Drag():
        raise InputError("the spectrum takes neither --spacing nor the options of friction")
    if script and (len(given.hulls) > 1 or spectrum):
        raise InputError("a script is for the resistance of one hull")
    if len(given.hulls) > 1:
        if spectrum:
            raise InputError("the spectrum is of one hull at a time")
        with progress("hulls") as report:
            fleet = wakeproof.michell_many(
                given.hulls, froude, speed, reading=given.options, jobs=jobs, progress=report, **shared
            )
        _deliver_fleet(fleet, output)
    hull = given.hull(water.g)
    if spectrum:
        shared |= {} if modes is None else {"modes": modes}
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
def compare(*, given: Given, surroundings: Surroundings, water: Water, comparison: Comparison) -> None:
    """FILE has a speed or Froude column, and a resistance or coefficient column."""
    comparison.run("michell", hull=given.hull(water.g), **vars(surroundings), **vars(water))
