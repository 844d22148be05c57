"""The options that the solvers' commands share."""

from dataclasses import dataclass
from typing import Annotated

import typer

from wakeproof.derivations.errors import InputError

HULL_HELP = "A file, wigley, strut, or the half-breadth over B/2 in u = 2x/L (bow at +1) and w = depth/T."

Law = Annotated[str | None, typer.Option(metavar="EXPR", help="Speed over final speed, in s = t/T0.")]
Gravity = Annotated[str, typer.Option("--g", metavar="G", help="Acceleration of gravity, in your units.")]
Density = Annotated[str, typer.Option(metavar="DENSITY", help="Density of the water, in your units.")]
WaterDepth = Annotated[str | None, typer.Option(metavar="H", help="Depth of the water. Default: deep.")]
TankWidth = Annotated[str | None, typer.Option(metavar="W", help="From wall to wall. Default: no walls.")]


@dataclass(frozen=True)
class Surroundings:
    water_depth: WaterDepth = None
    tank_width: TankWidth = None
    places: Annotated[
        list[str] | None,
        typer.Option("--place", metavar="X,Y", help="Put a copy of the hull there. Repeatable."),
    ] = None


def pairs(given: list[str] | None, option: str) -> dict[str, str]:
    if any("=" not in text for text in given or []):
        raise InputError(f"write {option} as name=value")
    return {name.strip(): value.strip() for name, value in (text.split("=", 1) for text in given or [])}
