"""The waves of a moving pressure, and `compare` for them."""

from typing import Annotated

import typer

import wakeproof
from wakeproof.cli import options as o
from wakeproof.cli.output import Json, PlotFile
from wakeproof.cli.solvers import _deliver, _prepare
from wakeproof.defaults import DENSITY, GRAVITY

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


def pressure(
    x: Annotated[
        str, typer.Option("--x", metavar="LIST", help="From the starting point: 1,2 or start:stop:step.")
    ],
    times: Annotated[str, typer.Option(metavar="LIST", help="From the start.")],
    speed: Speed = None,
    acceleration: Acceleration = None,
    position: Position = None,
    load: Load = "1",
    width: Width = None,
    spectrum: Spectrum = None,
    shape: Shape = None,
    parts: Annotated[
        bool, typer.Option("--parts", help="Add Bhattacharyya's y1, y2, y3 and their sum.")
    ] = False,
    corrected: Annotated[bool, typer.Option("--corrected", help="Add the corrected approximation.")] = False,
    drag: Annotated[bool, typer.Option("--drag", help="Add the wave drag on the pressure.")] = False,
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    tol: Annotated[float, typer.Option(metavar="REL", help="Relative to the largest elevation.")] = 1e-9,
    digits: o.Digits = None,
    check: o.Check = False,
    csv: o.Csv = False,
    json: Json = False,
    plot: PlotFile = None,
) -> None:
    """The waves of a pressure that accelerates over deep water."""
    _prepare(csv, json, plot)
    result = wakeproof.pressure(
        x,
        times,
        speed=speed,
        acceleration=acceleration,
        position=position,
        load=load,
        width=width,
        spectrum=spectrum,
        shape=shape,
        parts=parts,
        corrected=corrected,
        drag=drag,
        g=g,
        rho=rho,
        tol=tol,
        digits=digits,
        check=check,
    )
    _deliver(result, csv, json, plot)


def compare_pressure(
    file: o.Table,
    speed: Speed = None,
    acceleration: Acceleration = None,
    position: Position = None,
    load: Load = "1",
    width: Width = None,
    spectrum: Spectrum = None,
    shape: Shape = None,
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    require_digits: o.RequireDigits = None,
    columns: o.Columns = None,
    csv: o.Csv = False,
    json: Json = False,
) -> None:
    """FILE has columns for the time, x and the elevation."""
    _prepare(csv, json, None)
    motion = {"speed": speed, "acceleration": acceleration, "position": position}
    pressure = {"load": load, "width": width, "spectrum": spectrum, "shape": shape}
    titles = o.pairs(columns, "--column")
    result = wakeproof.compare(
        "pressure", file, require_digits=require_digits, columns=titles, g=g, rho=rho, **motion, **pressure
    )
    _deliver(result, csv, json, None)
