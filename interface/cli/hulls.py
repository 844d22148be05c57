"""The options that say what the hull is, which every command with a hull shares; and the `hull` command."""

import inspect
import sys
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

import typer

import wakeproof
from wakeproof.cli.groups import Command, takes_groups, with_parameters
from wakeproof.cli.hints import USE_COMMAS, is_numbers
from wakeproof.cli.options import HULL_HELP
from wakeproof.cli.output import print_json
from wakeproof.cli.solving import Output
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.constants import GRAVITY

if TYPE_CHECKING:
    from wakeproof import Hull


def _text(metavar: str, help: str, *flags: str) -> Any:
    return Annotated[str | None, typer.Option(*flags, metavar=metavar, help=help)]


_DIMENSIONS = {
    "length": _text("L", "Length. A file needs it only if it does not say."),
    "beam": _text("B", "Beam, likewise."),
    "draught": _text("T", "Draught, likewise. For a formula it may be inf.", "--draught", "--draft"),
}
_FOR_FILES = {
    "waterline": _text("Z", "File: the waterline, in its own z. Default for a table: the highest."),
    "units": _text("UNIT", "File: m, cm, mm, ft or in, or one each for x,y,z; same keeps its numbers."),
    "scale": _text("FACTOR", "File: multiply every length, such as by 1/25 for a model."),
    "stretch": Annotated[bool, typer.Option("--stretch", help="File: distort it to the dimensions given.")],
    "breadths": _text("half|full", "File: whether its breadths are of one side or of both."),
    "x_axis": _text("forward|aft", "File: the way that x, or the stations' order, runs."),
    "z_axis": _text("up|down", "File: the way that z, or the waterlines' order, runs."),
    "axes": _text("xyz", "File: its axes that run along, across and vertically, such as xzy."),
    "centreline": _text("Y", "File: the y of the centre plane.", "--centreline", "--centerline"),
    "rows": _text("stations|waterlines", "File: what each row of a matrix is."),
    "stations": _text("LIST|even", "File: the x of each station, in its order."),
    "heights": _text("LIST|even", "File: the z of each waterline, in its order."),
    "sheet": _text("NAME", "File: the sheet of a workbook."),
    "stern": _text("open|closed", "File: whether it ends in a transom that the flow leaves."),
    "keel": _text("Z", "File: the z of the keel, if the table begins above it."),
}


@dataclass(frozen=True)
class Given:
    """The hull options as they were typed."""

    hulls: list[str]
    options: dict[str, Any]

    @property
    def name(self) -> str | None:
        if len(self.hulls) > 1:
            raise InputError("give one --hull; only michell takes several")
        return self.hulls[0] if self.hulls else None

    def with_positional(self, words: list[str]) -> "Given":
        """A number is a formula too, so what is left over from `--froude 0.3 0.4` would pass for a box."""
        from wakeproof.api.hull_files import names_a_file

        hulls = self.hulls + words
        for word in reversed(words):
            if len(hulls) > 1 and is_numbers(word) and not names_a_file(word):
                raise InputError(f"'{word}' stands alone, and would be taken for another hull: {USE_COMMAS}")
        return Given(hulls, self.options)

    def hull(self, g: str = GRAVITY, quietly: bool = False) -> "Hull":
        from wakeproof.api.hull_files import FileHull, any_hull, refuse_other_units

        if self.name is None:
            raise InputError("give --hull: wigley, strut, a formula or a file")
        hull = refuse_other_units(any_hull(self.name, **self.options), g)
        if isinstance(hull, FileHull) and not quietly:
            tell_assumptions(hull.inputs())
        return hull

    def for_closed_forms(self) -> tuple[Any, ...]:
        """A hull from a file, or a formula with such dimensions as were given."""
        from wakeproof.api.hull_files import names_a_file, refuse_file_options

        if self.name is not None and names_a_file(self.name):
            return self.hull(), None, None, None
        refuse_file_options(self.name, {name: self.options[name] for name in _FOR_FILES})
        return self.name, *(self.options[name] for name in _DIMENSIONS)


def tell_assumptions(inputs: dict[str, Any]) -> None:
    for words in inputs.get("reading", {}).get("assumptions", ()):
        print(f"assumed: {inputs['hull']}: {words}", file=sys.stderr)


def takes_hull(command: Command) -> Command:
    """Put the hull options in the place of the command's parameter `given`, which then receives them."""
    shared = {
        "hull": Annotated[list[str] | None, typer.Option(metavar="HULL", help=HULL_HELP)],
        **_DIMENSIONS,
    }
    named = inspect.Parameter.KEYWORD_ONLY

    def added(options: dict[str, Any]) -> list[inspect.Parameter]:
        return [
            inspect.Parameter(
                name, named, default=False if name == "stretch" else None, annotation=annotation
            )
            for name, annotation in options.items()
        ]

    own = [one for one in inspect.signature(command).parameters.values() if one.name != "given"]

    @wraps(command)
    def wrapped(hull: list[str] | None, **arguments: Any) -> None:
        options = {name: arguments.pop(name) for name in _DIMENSIONS | _FOR_FILES}
        command(given=Given(hull or [], options), **arguments)

    return with_parameters(wrapped, [*added(shared), *own, *added(_FOR_FILES)])


@takes_groups
@takes_hull
def hull(
    *,
    given: Given,
    file: Annotated[str | None, typer.Argument(metavar="HULL", help="In place of --hull.")] = None,
    output: Output,
) -> None:
    """What was read: dimensions, volume, wetted area and each assumption. --plot draws the lines."""
    ship = given.with_positional([file] if file else []).hull(quietly=not output.csv)
    found = wakeproof.particulars(ship)
    if output.plot:
        wakeproof.plot(ship, output.plot)
    if output.json:
        print_json(ship.inputs(), [found.figures], assumptions=found.assumptions)
    elif output.csv:
        print(",".join(found.figures))
        print(",".join("inf" if value is None else repr(value) for value in found.figures.values()))
    else:
        print(found)
