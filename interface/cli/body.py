"""The commands `body` and `compare body`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import wakeproof
from wakeproof.cli.groups import takes_groups
from wakeproof.cli.options import pairs
from wakeproof.cli.solving import Comparison, Output, Reference, Script, Water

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


@dataclass(frozen=True)
class Setting:
    depth: Depth
    sphere: Sphere = None
    spheroid: Spheroid = None
    singularities: Singularities = None
    volume: Volume = None
    sources_only: SourcesOnly = False
    speed: Speed = None
    radius: Radius = None
    motion: Motion = None
    track: Track = None
    wavelength: Wavelength = None
    frequency: Frequency = None
    heading: Heading = None
    wave_amplitude: Amplitude = None
    oscillation: Oscillation = None

    def arguments(self) -> dict[str, Any]:
        return vars(self) | {
            "motion": pairs(self.motion, "--motion") or None,
            "oscillation": pairs(self.oscillation, "--oscillation") or None,
        }


@takes_groups
def body(
    *,
    setting: Setting,
    times: Annotated[
        str | None, typer.Option(metavar="LIST", help="From the start. Default: steady.")
    ] = None,
    water: Water,
    tol: Annotated[
        float | None, typer.Option(metavar="REL", help="Default: 1e-9, or 1e-5 with --times.")
    ] = None,
    reference: Reference,
    script: Script = None,
    output: Output,
) -> None:
    """The force on a submerged body: steady, in any motion, or under waves."""
    shared = {"tol": tol, **setting.arguments(), **vars(water), **vars(reference)}
    output.deliver(wakeproof.body(times=times, script=script, **shared))


@takes_groups
def compare(*, setting: Setting, water: Water, comparison: Comparison) -> None:
    """FILE has a resistance, side or lift column, against the speed, time or wave that the options leave open."""
    comparison.run("body", **setting.arguments(), **vars(water))
