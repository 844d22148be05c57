"""The commands `wake` and `compare wake`."""

from dataclasses import dataclass
from typing import Annotated

import typer

import wakeproof
from wakeproof.cli.groups import takes_groups
from wakeproof.cli.hulls import Given, takes_hull
from wakeproof.cli.solving import Comparison, Output, Reference, Water


@dataclass(frozen=True)
class Pace:
    speed: Annotated[str | None, typer.Option(metavar="C", help="The ship's speed.")] = None
    froude: Annotated[str | None, typer.Option(metavar="F", help="In place of --speed.")] = None


@takes_groups
@takes_hull
def wake(
    *,
    given: Given,
    pace: Pace,
    x: Annotated[
        str, typer.Option("--x", metavar="LIST", help="Forward from midships: 1,2 or start:stop:step.")
    ],
    y: Annotated[str, typer.Option("--y", metavar="LIST", help="To port. The hull's profile is at 0.")] = "0",
    water: Water,
    tol: Annotated[float, typer.Option(metavar="REL", help="Relative to the largest elevation.")] = 1e-6,
    reference: Reference,
    output: Output,
) -> None:
    """The elevation of deep water round a thin ship in steady motion, for every x at each y."""
    shared = {"g": water.g, "tol": tol, **vars(pace), **vars(reference)}
    output.deliver(wakeproof.wake(given.hull(water.g), x, y, **shared))


@takes_groups
@takes_hull
def compare(*, given: Given, pace: Pace, water: Water, comparison: Comparison) -> None:
    """FILE has columns for x, y and the elevation."""
    comparison.run("wake", hull=given.hull(water.g), **vars(pace), **vars(water))
