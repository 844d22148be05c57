"""The command `coefficients`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import wakeproof
from wakeproof.cli import options as o
from wakeproof.cli.body import SourcesOnly
from wakeproof.cli.hints import HintingCommand
from wakeproof.cli.hulls import Given, takes_hull
from wakeproof.cli.output import Format, Json, print_json
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY

if TYPE_CHECKING:
    from wakeproof import Formulas

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Closed forms for a hull.")
Froudes = Annotated[str | None, typer.Option(metavar="LIST", help="For a hull file: the Froude numbers.")]
Speeds = Annotated[str | None, typer.Option(metavar="LIST", help="For a hull file: or the speeds.")]


def hull_inputs(hull: Any, length: str | None, beam: str | None, draught: str | None) -> dict[str, Any]:
    if isinstance(hull, wakeproof.Hull):
        return hull.inputs()
    return {"hull": hull, "length": length, "beam": beam, "draught": draught}


def _of_a_file(hull: Any, numbers: dict[str, Any]) -> dict[str, Any]:
    """In a closed form they stay symbols, and so are no inputs."""
    return numbers if isinstance(hull, wakeproof.Hull) else {}


def deliver_formulas(formulas: "Formulas", inputs: dict[str, Any], format: str | None, json: bool) -> None:
    if json:
        rows = [{"name": name, "expression": str(expr)} for name, expr in formulas.items()]
        print_json(inputs, rows, **({"export": formulas.export(format)} if format else {}))
    else:
        print(formulas.export(format) if format else formulas)


@app.command(cls=HintingCommand)
@takes_hull
def kochin(
    given: Given,
    sphere: Annotated[str | None, typer.Option(metavar="A", help="Its radius: a number or a name.")] = None,
    spheroid: Annotated[str | None, typer.Option(metavar="A,B", help="Its semi-axes, likewise.")] = None,
    sources_only: SourcesOnly = False,
    terms: Annotated[int, typer.Option(metavar="N", help="Orders in the series for small arguments.")] = 3,
    froude: Froudes = None,
    speed: Speeds = None,
    g: o.Gravity = GRAVITY,
    format: Format = None,
    json: Json = False,
) -> None:
    """The Kochin function P + iQ in kx and k, and its series. A dimension not given stays a symbol."""
    hull, length, beam, draught = given.for_closed_forms()
    inputs = hull_inputs(hull, length, beam, draught) | {"terms": terms}
    body: dict[str, Any] = {"sphere": sphere, "spheroid": spheroid, "sources_only": sources_only}
    numbers: dict[str, Any] = {"froude": froude, "speed": speed, "g": g}
    formulas = wakeproof.kochin_coefficients(hull, length, beam, draught, terms, **body, **numbers)
    deliver_formulas(
        formulas, inputs | (body if hull is None else {}) | _of_a_file(hull, numbers), format, json
    )


@app.command(short_help="The oscillation of the resistance after a start.", cls=HintingCommand)
@takes_hull
def oscillation(
    given: Given,
    law: o.Law = None,
    terms: Annotated[int, typer.Option(metavar="N", help="Powers of 1/(t - t_0).")] = 2,
    froude: Froudes = None,
    speed: Speeds = None,
    ramp: Annotated[
        str | None, typer.Option(metavar="T0", help="For a hull file: the time of the start.")
    ] = None,
    g: o.Gravity = GRAVITY,
    rho: o.Density = DENSITY,
    format: Format = None,
    json: Json = False,
) -> None:
    """The oscillation after a start: impulsive, or by --law (s is constant acceleration).

    A dimension not given stays a symbol. Without --hull it is for any P + iQ.
    """
    hull, length, beam, draught = given.for_closed_forms()
    inputs = hull_inputs(hull, length, beam, draught) | {"law": law, "terms": terms}
    numbers: dict[str, Any] = {"froude": froude, "speed": speed, "ramp": ramp, "g": g, "rho": rho}
    formulas = wakeproof.oscillation_coefficients(hull, length, beam, draught, law, terms, **numbers)
    deliver_formulas(formulas, inputs | _of_a_file(hull, numbers), format, json)
