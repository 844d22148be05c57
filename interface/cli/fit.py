"""The command `fit`."""

from pathlib import Path
from typing import Annotated

import typer

import wakeproof
from wakeproof.cli.groups import takes_groups
from wakeproof.cli.options import Gravity, TankWidth, WaterDepth
from wakeproof.cli.solving import Output
from wakeproof.derivations.theory.constants import GRAVITY

_MEANINGS = {"time": "time_column", "t": "time_column", "force": "column", "resistance": "column"}


@takes_groups
def fit(
    *,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A table of time and force, or OpenFOAM's force.dat or forces.dat."
        ),
    ],
    speed: Annotated[str, typer.Option(metavar="C", help="The final speed.")],
    from_time: Annotated[
        str | None,
        typer.Option("--from", metavar="T", help="Use nothing earlier. Default: find the ramp's end."),
    ] = None,
    to_time: Annotated[str | None, typer.Option("--to", metavar="T", help="Use nothing later.")] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option("--column", metavar="TITLE", help="The force's title, or number from 1; or time=TITLE."),
    ] = None,
    half_model: Annotated[bool, typer.Option("--half-model", help="Double the force.")] = False,
    length: Annotated[
        str | None, typer.Option(metavar="L", help="The hull's. It helps a short trace.")
    ] = None,
    water_depth: WaterDepth = None,
    tank_width: TankWidth = None,
    g: Gravity = GRAVITY,
    output: Output,
) -> None:
    """The steady resistance, with a 95% uncertainty, from a force that is still oscillating when the run ends."""
    chosen = {}
    for text in columns or []:
        meaning, _, title = text.partition("=")
        role = _MEANINGS.get(meaning.strip().lower()) if title else None
        chosen[role or "column"] = (title if role else text).strip()
    result = wakeproof.fit(
        file,
        speed,
        column=chosen.get("column"),
        time_column=chosen.get("time_column"),
        from_time=from_time,
        to_time=to_time,
        length=length,
        water_depth=water_depth,
        tank_width=tank_width,
        half_model=half_model,
        g=g,
    )
    output.deliver(result)
