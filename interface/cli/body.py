"""The force on a submerged body, and `compare` for it."""

from pathlib import Path
from typing import Annotated, Any

import typer

import wakeproof
from wakeproof.cli import options as o
from wakeproof.cli.output import Json, PlotFile
from wakeproof.cli.solvers import _deliver, _prepare
from wakeproof.defaults import DENSITY, GRAVITY

Sphere = Annotated[str | None, typer.Option(metavar="A", help="A sphere of this radius.")]
Spheroid = Annotated[str | None, typer.Option(metavar="A,B", help="A prolate spheroid with these semi-axes.")]
Singularities = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Sources and doublets, per unit speed.")
]
Volume = Annotated[str | None, typer.Option(metavar="V", help="Of a file's body, for the inertia force.")]
SourcesOnly = Annotated[bool, typer.Option("--sources-only", help="Maruo's approximation: no doublets.")]
Depth = Annotated[str, typer.Option(metavar="F", help="Of the centre.")]
Speed = Annotated[str | None, typer.Option(metavar="LIST", help="1,2 or start:stop:step.")]
Radius = Annotated[str | None, typer.Option(metavar="R", help="Turn to port on this circle.")]
Motion = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=EXPR", help="x, y, z, roll, pitch or yaw, in t, in place of --speed. Repeatable."
    ),
]
Track = Annotated[Path | None, typer.Option(metavar="FILE", help="Those coordinates in time, from a file.")]
Wavelength = Annotated[str | None, typer.Option(metavar="LIST", help="Of regular waves.")]
Frequency = Annotated[str | None, typer.Option(metavar="LIST", help="In place of --wavelength; in radians.")]
Heading = Annotated[
    str | None, typer.Option(metavar="LIST", help="Of the waves, in degrees. Default: 180, head seas.")
]
Amplitude = Annotated[str | None, typer.Option(metavar="H", help="Half the height of the waves.")]
Oscillation = Annotated[
    list[str] | None,
    typer.Option(
        metavar="MODE=SIZE@PHASE", help="Such as heave=0.1@30, with the phase in degrees. Repeatable."
    ),
]
_NOT_THE_PROBLEM = {"csv", "json", "plot", "file", "require_digits", "columns"}


def _problem(given: dict[str, Any]) -> dict[str, Any]:
    """The options have the names of the function's arguments."""
    pairs = {name: o.pairs(given[name], f"--{name}") or None for name in ("motion", "oscillation")}
    return {name: value for name, value in given.items() if name not in _NOT_THE_PROBLEM} | pairs


def body(
    depth: Depth,
    sphere: Sphere = None,
    spheroid: Spheroid = None,
    singularities: Singularities = None,
    volume: Volume = None,
    sources_only: SourcesOnly = False,
    speed: Speed = None,
    radius: Radius = None,
    times: Annotated[
        str | None, typer.Option(metavar="LIST", help="From the start. Default: steady.")
    ] = None,
    motion: Motion = None,
    track: Track = None,
    wavelength: Wavelength = None,
    frequency: Frequency = None,
    heading: Heading = None,
    wave_amplitude: Amplitude = None,
    oscillation: Oscillation = None,
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    tol: Annotated[
        float | None, typer.Option(metavar="REL", help="Default: 1e-9, or 1e-5 with --times.")
    ] = None,
    digits: o.Digits = None,
    check: o.Check = False,
    csv: o.Csv = False,
    json: Json = False,
    plot: PlotFile = None,
) -> None:
    """The force on a submerged body: steady, in any motion, or under waves."""
    given = _problem(locals())
    _prepare(csv, json, plot)
    _deliver(wakeproof.body(**given), csv, json, plot)


def compare_body(
    file: o.Table,
    depth: Depth,
    sphere: Sphere = None,
    spheroid: Spheroid = None,
    singularities: Singularities = None,
    volume: Volume = None,
    sources_only: SourcesOnly = False,
    speed: Speed = None,
    radius: Radius = None,
    motion: Motion = None,
    track: Track = None,
    wavelength: Wavelength = None,
    frequency: Frequency = None,
    heading: Heading = None,
    wave_amplitude: Amplitude = None,
    oscillation: Oscillation = None,
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    require_digits: o.RequireDigits = None,
    columns: o.Columns = None,
    csv: o.Csv = False,
    json: Json = False,
) -> None:
    """FILE has a resistance, side or lift column, against the speed, time or wave that the options leave open."""
    given = {name: value for name, value in _problem(locals()).items() if value is not None}
    _prepare(csv, json, None)
    titles = o.pairs(columns, "--column")
    _deliver(
        wakeproof.compare("body", file, require_digits=require_digits, columns=titles, **given),
        csv,
        json,
        None,
    )
