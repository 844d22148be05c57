"""The commands `start` and `compare start`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import wakeproof
from wakeproof.cli.groups import takes_groups
from wakeproof.cli.hulls import Given, takes_hull
from wakeproof.cli.options import Law, TankWidth, WaterDepth
from wakeproof.cli.solving import Comparison, Output, Reference, Water


@dataclass(frozen=True)
class Motion:
    speed: Annotated[str | None, typer.Option(metavar="C", help="The final speed.")] = None
    ramp: Annotated[
        str | None, typer.Option(metavar="T0", help="The time to reach it. Default: at once.")
    ] = None
    law: Law = None
    speed_record: Annotated[Path | None, typer.Option(metavar="FILE", help="Measured time and speed.")] = None


@dataclass(frozen=True)
class Tank:
    water_depth: WaterDepth = None
    tank_width: TankWidth = None


@takes_groups
@takes_hull
def start(
    *,
    given: Given,
    times: Annotated[str, typer.Option(metavar="LIST", help="1,2 or start:stop:step.")],
    motion: Motion,
    asymptotic: Annotated[int | None, typer.Option(metavar="N", help="Add the N-term expansion.")] = None,
    share: Annotated[float, typer.Option(help="Say when the oscillation is under this share.")] = 0.01,
    water: Water,
    tank: Tank,
    tol: Annotated[
        float | None, typer.Option(metavar="REL", help="Default: 1e-6; 1e-5 in a tank; 1e-4 for a record.")
    ] = None,
    reference: Reference,
    output: Output,
) -> None:
    """The resistance of a thin ship during and after a start from rest."""
    shared = {"tol": tol, **vars(motion), **vars(water), **vars(tank), **vars(reference)}
    hull = given.hull(water.g)
    output.deliver(wakeproof.start(hull, times=times, asymptotic=asymptotic, share=share, **shared))


@takes_groups
@takes_hull
def compare(*, given: Given, motion: Motion, water: Water, tank: Tank, comparison: Comparison) -> None:
    """FILE has a time column, and a resistance, wave or inertia column."""
    comparison.run("start", hull=given.hull(water.g), **vars(motion), **vars(water), **vars(tank))
