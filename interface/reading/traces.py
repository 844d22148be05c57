"""A force against time: from any table, or from the files of OpenFOAM's `forces` function."""

import re
from pathlib import Path
from typing import NamedTuple

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.constants import GRAVITY
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.tables import Log, read_log
from wakeproof.reading.units import factor

_TIMES = (
    "time",
    "t",
    "seconds",
    "physical time",
    "flow time",
    "elapsed time",
    "time_s",
    "t_s",
    "time_ms",
    "t_ms",
)
_FORCES = (
    "resistance",
    "total resistance",
    "drag",
    "total drag",
    "total_x",
    "Fx",
    "force_x",
    "force",
    "Rt",
    "R",
    "F",
)
_PARTS = ("pressure", "viscous", "porous")
_FOAM_HEAD = 20_000  # characters
_FOAM_TITLES = re.compile(r"^#\s*Time\b.*", re.M)
_FOAM_ROW = re.compile(r"^\s*[\d.eE+-]+\s+\((\s*\(.*?\)\s*\))?", re.M)


class Trace(NamedTuple):
    t: Array
    force: Array
    title: str
    unit: str
    is_openfoam: bool


def read_trace(path: Path, column: str | int | None = None, time_column: str | int | None = None) -> Trace:
    """A column is given by its title, or by its number from 1."""
    log = read_log(path, _without_brackets)
    parts = [place for part in _PARTS if (place := log.place_of([f"{part}_x"])) is not None]
    time = _place(log, time_column, _TIMES, 0, "time", "time=")
    if column is None and any(re.fullmatch(r"#\s*Moments?\s*", text) for text in log.head):
        raise InputError(f"{path} holds moments; the forces are in force.dat beside it")
    if len(parts) > 1 and column in (None, "total_x") and "total_x" not in log.titles:
        places, title = parts, " + ".join(log.titles[place] for place in parts)
    else:
        places = [_place(log, column, _FORCES, int(time == 0), "force", "")]
        title = log.titles[places[0]] or f"column {places[0] + 1}"
    if time in places:
        raise InputError(f"{path}: column {time + 1} cannot be both the time and the force")
    unit = log.units[time].strip().lower() or "ms" * log.titles[time].lower().endswith("_ms")
    seconds = float(factor(unit, "time", GRAVITY, f"{path}: the time"))
    t, *forces = log.columns([time, *places])
    return Trace(t * seconds, sum(forces[1:], forces[0]), title, log.units[places[0]], bool(parts))


def _place(
    log: Log, chosen: str | int | None, titles: tuple[str, ...], usual: int, what: str, prefix: str
) -> int:
    width = len(log.titles)
    if chosen is None:
        place = log.place_of(titles)
        if place is None and (width == 2 or not any(log.titles)):
            return usual
    elif re.fullmatch("[0-9]{1,9}", str(chosen)):
        place = int(chosen) - 1 if 0 < int(chosen) <= width else None
    else:
        place = log.place_of([str(chosen)])
    if place is None:
        lack = f"no title that says which column is the {what}" if chosen is None else f"no column '{chosen}'"
        known = ", ".join(filter(None, log.titles[:30])) or f"{width} columns without titles"
        raise InputError(f"{log.path} has {lack}: it has {known}. Give --column {prefix}TITLE, or its number")
    return place


def _without_brackets(text: str) -> str:
    """OpenFOAM's vectors as plain columns, each with a title. Any other text is left alone.

    `forces.dat` nests ((pressure) (viscous) (porous)), without a total and not always with the last, and the moments
    follow. `force.dat` has the total and then the same parts, with brackets in some releases and none in others.
    """
    row = _FOAM_ROW.search(text, 0, _FOAM_HEAD)
    if not row:
        return text
    last = text[text.rfind("\n") + 1 :]
    if last.count("(") > last.count(")"):
        text = text.removesuffix(last)  # the solver is still writing this line
    head, body = text[: row.start()], text[row.start() :]
    body = body.translate(str.maketrans("()\t", "   "))
    width = len(body[:_FOAM_HEAD].lstrip().split("\n")[0].split())
    titled = _FOAM_TITLES.search(head)
    if row[1]:
        vectors = list(_PARTS[: len(re.findall(r"\([^(]*?\)", row[1]))])
        vectors += [f"moment_{part}" for part in vectors]
    else:
        vectors = re.findall(r"(\w+)_x", titled[0]) if titled else []
        vectors = vectors or ["total", *_PARTS]
    names = ["Time", *(f"{vector}_{axis}" for vector in vectors for axis in "xyz")][:width]
    titles = " ".join(["#", *names, *(f"column_{n + 1}" for n in range(len(names), width))])
    return (head.replace(titled[0], titles) if titled else f"{head}{titles}\n") + body
