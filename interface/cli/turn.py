"""The commands `turn` and `compare turn`."""

from pathlib import Path
from typing import Annotated

import typer

import wakeproof
from wakeproof.cli.groups import takes_groups
from wakeproof.cli.hulls import Given, takes_hull
from wakeproof.cli.solving import Comparison, Output, Reference, Water

Speed = Annotated[str | None, typer.Option(metavar="C", help="The speed. A track has its own.")]
Parabola = Annotated[
    str | None, typer.Option(metavar="A", help="A parabola of latus rectum 4A, from its vertex.")
]
Track = Annotated[Path | None, typer.Option(metavar="FILE", help="Any smooth track: time, x and y.")]


@takes_groups
@takes_hull
def turn(
    *,
    given: Given,
    speed: Speed = None,
    radius: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="Of a circle; positive turns to port. One, with --times."),
    ] = None,
    parabola: Parabola = None,
    track: Track = None,
    times: Annotated[
        str | None, typer.Option(metavar="LIST", help="1,2 or start:stop:step. Default: the steady limit.")
    ] = None,
    water: Water,
    tol: Annotated[
        float | None,
        typer.Option(
            metavar="REL", help="Of the straight-course resistance. Default: 1e-6, or 1e-4 with --times."
        ),
    ] = None,
    reference: Reference,
    output: Output,
) -> None:
    """The resistance of a thin ship on a circle, a parabola or any track."""
    shared = {"tol": tol, **vars(water), **vars(reference)}
    hull = given.hull(water.g)
    output.deliver(wakeproof.turn(hull, speed, radius, times, parabola=parabola, track=track, **shared))


@takes_groups
@takes_hull
def compare(
    *,
    given: Given,
    speed: Speed = None,
    radius: Annotated[
        str | None, typer.Option(metavar="R", help="Of the circle, if FILE is a history.")
    ] = None,
    parabola: Parabola = None,
    track: Track = None,
    water: Water,
    comparison: Comparison,
) -> None:
    """FILE has a thickness, yaw or inertia column; and a radius column, or times on the path given."""
    path = {"speed": speed, "radius": radius, "parabola": parabola, "track": track}
    comparison.run("turn", hull=given.hull(water.g), **path, **vars(water))
