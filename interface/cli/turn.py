"""The `turn` command, and `compare turn`."""

from pathlib import Path
from typing import Annotated

import typer

import wakeproof
from wakeproof.cli import options as o
from wakeproof.cli.hulls import Given, takes_hull
from wakeproof.cli.output import Json, PlotFile
from wakeproof.cli.solvers import _deliver, _prepare
from wakeproof.defaults import DENSITY, GRAVITY

Speed = Annotated[str | None, typer.Option(metavar="C", help="The speed. A track has its own.")]
Parabola = Annotated[
    str | None, typer.Option(metavar="A", help="A parabola of latus rectum 4A, from its vertex.")
]
Track = Annotated[Path | None, typer.Option(metavar="FILE", help="Any smooth track: time, x and y.")]


@takes_hull
def turn(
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
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    tol: Annotated[
        float | None,
        typer.Option(
            metavar="REL", help="Of the straight-course resistance. Default: 1e-6, or 1e-4 with --times."
        ),
    ] = None,
    digits: o.Digits = None,
    check: o.Check = False,
    csv: o.Csv = False,
    json: Json = False,
    plot: PlotFile = None,
) -> None:
    """The resistance of a thin ship on a circle, a parabola or any track."""
    _prepare(csv, json, plot)
    ship = given.hull(g)
    result = wakeproof.turn(
        ship,
        speed,
        radius,
        times,
        parabola=parabola,
        track=track,
        g=g,
        rho=rho,
        tol=tol,
        digits=digits,
        check=check,
    )
    _deliver(result, csv, json, plot)


@takes_hull
def compare_turn(
    file: o.Table,
    given: Given,
    speed: Speed = None,
    radius: Annotated[
        str | None, typer.Option(metavar="R", help="Of the circle, if FILE is a history.")
    ] = None,
    parabola: Parabola = None,
    track: Track = None,
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    require_digits: o.RequireDigits = None,
    columns: o.Columns = None,
    csv: o.Csv = False,
    json: Json = False,
) -> None:
    """FILE has a thickness, yaw or inertia column; and a radius column, or times on the path given."""
    _prepare(csv, json, None)
    ship, titles = given.hull(g), o.pairs(columns, "--column")
    path = {"speed": speed, "radius": radius, "parabola": parabola, "track": track}
    result = wakeproof.compare(
        "turn", file, require_digits=require_digits, columns=titles, hull=ship, g=g, rho=rho, **path
    )
    _deliver(result, csv, json, None)
