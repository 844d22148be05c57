"""The commands `wake`, `compare wake` and `coefficients wake`."""

from dataclasses import dataclass
from typing import Annotated

import typer

import wakeproof
from wakeproof.cli.coefficients import deliver_formulas, hull_inputs
from wakeproof.cli.groups import takes_groups
from wakeproof.cli.hulls import Given, takes_hull
from wakeproof.cli.options import Surroundings
from wakeproof.cli.output import Format, Json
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
    asymptotic: Annotated[
        int | None, typer.Option(metavar="N", help="Add the far field, to N terms.")
    ] = None,
    surroundings: Surroundings,
    water: Water,
    tol: Annotated[float, typer.Option(metavar="REL", help="Relative to the largest elevation.")] = 1e-6,
    reference: Reference,
    output: Output,
) -> None:
    """The elevation of the water round a thin ship in steady motion, for every x at each y.

    With a floor, walls or places, the free waves astern.
    """
    shared = {"asymptotic": asymptotic, "g": water.g, "tol": tol, **vars(pace), **vars(reference)}
    output.deliver(wakeproof.wake(given.hull(water.g), x, y, **vars(surroundings), **shared))


@takes_groups
@takes_hull
def compare(
    *, given: Given, pace: Pace, surroundings: Surroundings, water: Water, comparison: Comparison
) -> None:
    """FILE has columns for x, y and the elevation."""
    comparison.run("wake", hull=given.hull(water.g), **vars(pace), **vars(surroundings), **vars(water))


@takes_hull
def closed_forms(
    given: Given,
    terms: Annotated[int, typer.Option(metavar="N", help="Powers of 1/distance.")] = 1,
    format: Format = None,
    json: Json = False,
) -> None:
    """The far field of the wake: transverse and divergent waves, and Airy's form across the edge of the wedge.

    The elevation is the real part of a sum of these. A dimension not given stays a symbol. Without --hull they are
    for any amplitude.
    """
    hull, length, beam, draught = given.for_closed_forms()
    formulas = wakeproof.wake_coefficients(hull, length, beam, draught, terms)
    deliver_formulas(formulas, hull_inputs(hull, length, beam, draught) | {"terms": terms}, format, json)
