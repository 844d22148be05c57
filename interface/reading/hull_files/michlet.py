"""Michlet's input deck, in.mlt: one to five hulls, the water and the speeds.

Michlet reads it by position, and its versions differ by a few lines. So a value is found by the comment above it, and
by its position in version 9 where the comments are gone. The offsets are evenly spaced, from the bow and from the
keel, and give only the shape: the beam is what makes the stated displacement.
"""

import re
from typing import NamedTuple, NoReturn

import numpy as np
from scipy.integrate import simpson

from wakeproof.derivations.errors import InputError
from wakeproof.files import read_text
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.free_format import leading_numbers, with_decimal_points, words_of
from wakeproof.reading.hull_files.layouts import Deck, Table, in_unit
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.tables import read_sheet

MAX_HULLS, MAX_GRID, MAX_SPEEDS, MAX_LINES = 5, 1001, 1001, 20_000
_DEEP = 10_000  # the greatest depth that Michlet takes, which stands for deep water
_WAVE_PATTERN_LINES = 19  # between the ship's loading and the first hull
_HEADING = {
    "number of hulls": 5,
    "gravitational acceleration": 6,
    "water density": 7,
    "water depth": 10,
    "minimum speed": 15,
    "maximum speed": 16,
    "number of speeds": 17,
}


class _Line(NamedTuple):
    number: int
    values: list[float]
    comment: str


class _Lines:
    """Those that hold numbers."""

    def __init__(self, reading: Reading) -> None:
        self.reading, self.all, comment = reading, list[_Line](), ""
        self.fault = (
            ""  # at which the numbers end; Michlet stops reading after the last hull, so text may follow
        )
        texts = with_decimal_points(read_text(reading.path)).split("\n")
        if len(texts) > MAX_LINES:
            reading.stop(f"a Michlet deck may have at most {MAX_LINES} lines")
        for number, text in enumerate(texts, 1):
            words = words_of(text[: 40 * MAX_GRID])
            if words and words[0].startswith("#"):
                comment = " ".join(words).lstrip("# ").lower()
            elif words:
                values, word = leading_numbers(words)
                if word and not (values and word.startswith("#")):
                    self.fault = f"{reading.path}, line {number}: {word[:40]!r} is not a number"
                    break
                self.all.append(_Line(number, values, comment))
                comment = ""

    def stop(self, index: int, words: str) -> NoReturn:
        raise InputError(f"{self.reading.path}, line {self.all[index].number}: {words}")

    def values(self, index: int, what: str) -> list[float]:
        if not 0 <= index < len(self.all):
            raise InputError(
                self.fault or f"{self.reading.path}: the Michlet deck is cut short, before {what}"
            )
        return self.all[index].values

    def size(self, index: int, what: str) -> float:
        value, *more = self.values(index, what)
        if more or value <= 0:
            self.stop(index, f"{what} should be one positive number")
        return value

    def count(self, index: int, what: str, least: int, most: int) -> int:
        if (value := self.size(index, what)) % 1 or not least <= value <= most:
            self.stop(
                index, f"{what} should be a whole number from {least} to the limit of {most}, not {value:g}"
            )
        return int(value)

    def under(self, comment: str, start: int, otherwise: int) -> int:
        found = (i for i in range(start, len(self.all)) if re.match(comment, self.all[i].comment))
        return next(found, otherwise)

    def next_list(self, start: int) -> int:
        return next((i for i in range(start, len(self.all)) if len(self.all[i].values) > 1), len(self.all))


def read_deck(reading: Reading) -> Deck:
    reading.refuse("a Michlet deck", "rows", "stations", "heights", "breadths", "sheet", "axes", "centreline")
    lines = _Lines(reading)
    at = {name: (lines.under(name, 0, index), f"the {name}") for name, index in _HEADING.items()}
    count = lines.count(*at["number of hulls"], 1, MAX_HULLS)
    g, rho, depth, slowest, fastest = (lines.size(*at[name]) for name in list(at)[1:6])
    if slowest > fastest:
        lines.stop(at["maximum speed"][0], f"the maximum speed is below the minimum, {slowest:g}")
    speeds = np.unique(np.linspace(slowest, fastest, lines.count(*at["number of speeds"], 1, MAX_SPEEDS)))
    loading = lines.next_list(at["number of speeds"][0])
    lines.values(loading, "the ship's loading")
    stations, waterlines = (
        lines.count(
            lines.under(f"number of (offset )?{name}", 0, index), f"the number of {name}", 3, MAX_GRID
        )
        for name, index in (("stations", loading - 3), ("waterlines", loading - 2))
    )
    hulls, volumes, places, is_series = [], [], [], True
    start, usual = loading, loading + 1 + _WAVE_PATTERN_LINES
    for number in range(1, count + 1):
        start = lines.under(r"(hull )?offsets\b", start, usual)
        y, end = _offsets(lines, start, number, (stations, waterlines))
        is_series = is_series and end == start + 1 and lines.all[start].values[0] == 1
        start = end
        volume, length, draught = (
            lines.size(start + i, f"the {name} of hull {number}")
            for i, name in enumerate(("displacement", "length", "draught"))
        )
        # The separations end at the type of loading, which has a list of parameters after it.
        loading = lines.next_list(start)
        lines.values(loading, f"the loading of hull {number}")
        places.append([line.values[0] for line in lines.all[start + 3 : loading - 1]])
        if len(places[-1]) not in ((2,), (1, 2))[number > 1]:
            lines.stop(
                start, f"hull {number} should have a displacement, a length, a draught and two separations"
            )
        hulls.append(_table(y, volume, length, draught, number, reading))
        volumes.append(volume)
        start = _pass_attitude(lines, loading + 1, number)
        usual = start + 2
    reading.x_axis, reading.z_axis = reading.x_axis or "aft", reading.z_axis or "up"
    if is_series:  # however blunt, it has no transom
        reading.stern = reading.stern or "closed"
    water = "deep water" if depth >= _DEEP else f"water {depth:g} deep"
    reading.assume(
        f"the deck has {water} and {len(speeds)} speeds from {slowest:g} to {fastest:g}, which only `michell` takes"
        " (--water-depth, --speed)"
    )
    if count > 1:
        reading.assume(
            f"the deck has {count} hulls, which `michell` solves together; all else takes the first (--place)"
        )
    reading.assume(f"the deck's g and density are not used; for them give --g {g:g} --rho {rho:g}")
    return Deck(hulls, volumes[0], _places(places, reading), None if depth >= _DEEP else depth, speeds)


def _offsets(lines: _Lines, start: int, number: int, shape: tuple[int, int]) -> tuple[Array, int]:
    """With the index of the line after them."""
    what, reading = f"the offsets of hull {number}", lines.reading
    series, *parameters = lines.values(start, what)
    if series == -1 and not parameters:
        return _user_offsets(number, shape, reading), start + 1
    if series >= 1 and not series % 1 and len(lines.values(start + 1, what)) == 1:
        if series != 1:
            lines.stop(
                start,
                f"hull {number} is of Michlet's built-in series {series:g}, and only series 1 is known here; run"
                f" Michlet, copy its off{number}.mlt to useroff{number}.csv, and put -1 on this line",
            )
        if len(parameters) != 3 or min(parameters) < 0:
            lines.stop(start, "Michlet's series 1 has three parameters, and none is negative")
        reading.assume(
            f"hull {number} is of Michlet's series 1, on the deck's {shape[0]} by {shape[1]} points"
        )
        return _first_series(parameters, shape), start + 1
    values: list[float] = []
    end = start
    while len(values) < shape[0] * shape[1]:
        row = lines.values(end, what)
        if len(values) % shape[1] + len(row) > shape[1] or min(row) < 0:
            lines.stop(end, f"{what} should be {shape[0]} rows of {shape[1]} half-breadths, none negative")
        values += row
        end += 1
    return np.reshape(values, shape), end


def _user_offsets(number: int, shape: tuple[int, int], reading: Reading) -> Array:
    name = f"useroff{number}.csv"
    # Michlet runs on Windows, where case does not matter.
    path = next(reading.path.parent.glob("".join(f"[{c}{c.upper()}]" for c in name)), None)
    if path is None:
        reading.stop(f"it takes the offsets of hull {number} from {name}, which is not beside it")
    sheet = read_sheet(path)
    rows = [row for row in sheet.rows if not row.is_comment]
    y = np.array(sheet.numbers((row, i) for row in rows for i, cell in enumerate(row.cells) if cell))
    if len(rows) != shape[0] or y.size != shape[0] * shape[1] or y.min() < 0:
        reading.stop(
            f"{path.name} should have the deck's {shape[0]} rows of {shape[1]} half-breadths, none negative"
        )
    reading.assume(f"the offsets of hull {number} are those in {path.name}")
    return y.reshape(shape)


def _first_series(exponents: list[float], shape: tuple[int, int]) -> Array:
    """The exponents shape the waterlines, the sections and the keel: 0 is square, ½ elliptic and 1 parabolic."""
    x, depth = np.linspace(0, 1, shape[0])[1:-1, None], np.linspace(1, 0, shape[1])
    parabola = 4 * x * (1 - x)
    room = 1 - (depth / (parabola ** exponents[2]).clip(1e-30)) ** 2
    y = np.where(room >= 0, parabola ** exponents[0] * room.clip(0) ** exponents[1], 0) / 2
    return np.pad(y, ((1, 1), (0, 0)))


def _table(y: Array, volume: float, length: float, draught: float, number: int, reading: Reading) -> Table:
    x, z = np.linspace(-length / 2, length / 2, len(y)), np.linspace(-draught, 0, y.shape[1])
    own = 2 * length * draught * simpson(simpson(y, dx=1 / (len(z) - 1)), dx=1 / (len(x) - 1))
    if not own > 0:
        reading.stop(f"hull {number} has no breadth")
    if abs(volume / own - 1) > 1e-9:
        reading.assume(
            f"as in Michlet, hull {number}'s breadths are multiplied by {volume / own:.6g} to displace {volume:g}"
        )
    layout = f"a Michlet deck, with {len(x)} stations by {len(z)} waterlines"
    return Table(x, z, y * (volume / own), in_unit("m"), layout)


def _pass_attitude(lines: _Lines, start: int, number: int) -> int:
    """Trim, sinkage and heel each have a method, a count, and so many pairs of a speed and an amount."""
    for name in ("trim", "sinkage", "heel"):
        start = end = start + 2
        while end < len(lines.all) and len(lines.all[end].values) == 2:
            end += 1
        if any(line.values[1] for line in lines.all[start:end]):
            lines.reading.assume(f"the {name} that the deck gives hull {number} is not applied")
        start = end
    return start


def _places(places: list[list[float]], reading: Reading) -> Array:
    if len(places) == 2 and len(places[1]) == 1:
        # FREE!ship writes the distance between a catamaran's hulls under the first, and none under the second.
        places = [[places[0][0], 0], [places[1][0], places[0][1]]]
    if any(len(place) < 2 for place in places):
        reading.stop("a hull has no lateral separation")
    if len(places) == 2 and not any(places[1]):
        places = places[::-1]
    return np.array(places) - places[0]
