"""The commands `pressure` and `compare pressure`."""

from dataclasses import dataclass
from typing import Annotated

import typer

import wakeproof
from wakeproof.cli.groups import takes_groups
from wakeproof.cli.solving import Comparison, Output, Reference, Script, Water

Speed = Annotated[str | None, typer.Option(metavar="C", help="The starting speed. Default: 0.")]
Acceleration = Annotated[str | None, typer.Option(metavar="F", help="Of any sign. Default: 0.")]
Position = Annotated[
    str | None, typer.Option(metavar="EXPR", help="Any motion, in t, in place of those two.")
]
Load = Annotated[str, typer.Option(metavar="A", help="Multiplies the spectrum or the shape.")]
Width = Annotated[str | None, typer.Option(metavar="R", help="The spectrum is A exp(-R k).")]
Spectrum = Annotated[str | None, typer.Option(metavar="EXPR", help="In k, in place of --width.")]
Shape = Annotated[
    str | None, typer.Option(metavar="EXPR", help="The pressure in alpha, in place of --width.")
]


@dataclass(frozen=True)
class MovingLoad:
    speed: Speed = None
    acceleration: Acceleration = None
    position: Position = None
    load: Load = "1"
    width: Width = None
    spectrum: Spectrum = None
    shape: Shape = None


@takes_groups
def pressure(
    *,
    x: Annotated[
        str, typer.Option("--x", metavar="LIST", help="From the starting point: 1,2 or start:stop:step.")
    ],
    times: Annotated[str, typer.Option(metavar="LIST", help="From the start.")],
    moving: MovingLoad,
    parts: Annotated[
        bool, typer.Option("--parts", help="Add Bhattacharyya's y1, y2, y3 and their sum.")
    ] = False,
    corrected: Annotated[bool, typer.Option("--corrected", help="Add the corrected approximation.")] = False,
    drag: Annotated[bool, typer.Option("--drag", help="Add the wave drag on the pressure.")] = False,
    water: Water,
    tol: Annotated[float, typer.Option(metavar="REL", help="Relative to the largest elevation.")] = 1e-9,
    reference: Reference,
    script: Script = None,
    output: Output,
) -> None:
    """The waves of a pressure that accelerates over deep water."""
    shared = {"tol": tol, **vars(moving), **vars(water), **vars(reference)}
    output.deliver(
        wakeproof.pressure(x, times, parts=parts, corrected=corrected, drag=drag, script=script, **shared)
    )


@takes_groups
def compare(*, moving: MovingLoad, water: Water, comparison: Comparison) -> None:
    """FILE has columns for the time, x and the elevation."""
    comparison.run("pressure", **vars(moving), **vars(water))
