"""Tables of numbers as people save them: any common delimiter, encoding and decimal mark, with titles and notes."""

import csv
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import mode
from typing import NamedTuple

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.files import as_text, read_bytes
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.workbooks import is_workbook, read_sheets

MAX_ROWS = 1_000_000
MAX_CELLS = 5_000_000
MAX_LOG_BYTES = 400 * 2**20
MAX_LOG_ROWS = 5_000_000
_LOG_HEAD = 1000  # lines, from which a log's layout is found
_LONGEST_TITLE = 300
_TALLEST_ROW = 30  # lines
_QUOTED_CELL = re.compile(r'(?<![^,;\t|]) ?"(?:[^"]|"")*+"(?![^,;\t|\r])')
_DELIMITERS = (";", "\t", ",", "|", " ")
_NUMBER = re.compile(r"[+-]?(\d+(?:\.\d*)?|\.\d+)([eE][+-]?\d{1,4})?")
_LIKE_A_NUMBER = re.compile(
    r"'?[+\-−]?[.,]?\d+(?:[.,'\u00a0\u202f]\d+| \d{3}(?!\d))*\.?(?:[eEdD][+\-−]?\d+)?"
)
_UNIT = re.compile(r"[(\[{]([^)\]}]*)[)\]}]|\s/\s*(\S+)$")
# A spreadsheet writes its errors with a # too, and such a row must not pass for a comment.
_SPREADSHEET_ERROR = r"#(DIV/0!|N/A|VALUE!|REF!|NAME\?|NUM!|NULL!|#{3,}[,;\t])"
_COMMENT = re.compile(rf'\s*"?(?!{_SPREADSHEET_ERROR})(#|%|//|!|```)')
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_INVISIBLE = dict.fromkeys([0xFEFF, 0x200B, 0x200E, 0x200F, 0x2060])
# In spaced text, a name stays with its number, as in "WL 2", and a title with its unit.
_SPACED_CELL = re.compile(
    r'"[^"]*"|(?:(?:wl|stn?|sta|station)\.? (?=[\d.]))?[^\s(\[]+(?:\s*[(\[][^)\]]{0,200}[)\]])?|\S+', re.I
)

_UNCALCULATED = "a formula with no stored value; open the file in a spreadsheet program, and save it again"

Lines = list[tuple[int, str]]


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool = False


@dataclass(frozen=True)
class Column:
    title: str
    unit: str
    lines: list[int]
    values: list[str]  # exact decimals


@dataclass(frozen=True)
class Sheet:
    """Every row that is not empty, for a table whose layout is yet to be found."""

    path: Path
    rows: list[Row]
    delimiter: str
    texts: Mapping[int, str]  # by line number

    def numbers(self, places: Iterable[tuple[Row, int]]) -> list[float]:
        """The cells at these rows and indices, which share one decimal mark."""
        places = list(places)
        cells = [(row.line, cell) for row, i in places for cell in row.cells[i : i + 1]]
        comma = _comma_is_decimal(self.path, cells, self.delimiter)
        values = [float(_number(self.path, row, i, "", comma)) for row, i in places]
        for (row, i), value in zip(places, values, strict=True):
            if not abs(value) < 1e30:
                raise InputError(f"{self.place(row, i)}: {row.cells[i][:40]} is out of range")
        # A program may write a tiny number for zero, and a quotient by it would overflow.
        return [value if abs(value) >= 1e-30 else 0.0 for value in values]

    def place(self, row: Row, index: int) -> str:
        return f"{self.path}, line {row.line}, column {index + 1}"

    def spans(self, row: Row) -> list[tuple[int, int]]:
        """Where each cell of spaced text begins and ends on its line."""
        return [match.span() for match in _SPACED_CELL.finditer(self.texts[row.line])]


@dataclass(frozen=True)
class Log:
    """A long table with a row for each instant. Its titles are optional, and its columns are read when asked for."""

    path: Path
    titles: list[str]  # empty where a column has none
    units: list[str]
    head: list[str]  # the lines above the numbers
    body: list[str]
    delimiter: str

    def place_of(self, names: Iterable[str]) -> int | None:
        """The column that has the first of these titles, whatever its case, punctuation and unit."""
        plain = [_plain(_UNIT.sub("", title)) for title in self.titles]
        for name in names:
            if name in self.titles and self.titles.count(name) == 1:
                return self.titles.index(name)
            if (wanted := _plain(_UNIT.sub("", name))) and wanted in plain:
                if plain.count(wanted) > 1:
                    raise InputError(f"{self.path} has two columns called {name}; give --column its number")
                return plain.index(wanted)
        return None

    def columns(self, places: list[int]) -> Array:
        """NumPy reads a plain table at once. Any other goes cell by cell, which also says what is wrong."""
        delimiter = None if self.delimiter == " " else self.delimiter
        sample = self._rows(slice(None, None, len(self.body) // _LOG_HEAD + 1))
        lines = self.body
        if self.delimiter != "," and self._has_decimal_comma(sample, places):
            lines = [text.replace(".", "?").replace(",", ".") for text in lines]
        widths = {len(text.split(delimiter)) for text in lines if text and text[0] != "#"}
        if widths == {len(self.titles)} and not any(
            re.match(_SPREADSHEET_ERROR, t) for t in lines if t[:1] == "#"
        ):
            with suppress(ValueError):
                values = np.loadtxt(lines, delimiter=delimiter, usecols=places, ndmin=2).T
                if (np.abs(values) < 1e30).all():
                    return values
        rows = self._rows(slice(None))
        for line, cells, _ in rows:
            if any(cells[len(self.titles) :]) or (self.delimiter == " " and len(cells) < len(self.titles)):
                raise InputError(
                    f"{self.path}, line {line}: {len(cells)} cells, where the table has {len(self.titles)} columns"
                )
        sheet = Sheet(self.path, rows, self.delimiter, {})
        return np.reshape(sheet.numbers((row, i) for i in places for row in rows), (len(places), -1))

    def _rows(self, which: slice) -> list[Row]:
        numbers = range(len(self.head) + 1, len(self.head) + len(self.body) + 1)
        titles = {text for text in self.head if not re.match(r"\W*\d", text)}  # which a logger may repeat
        rows = (
            Row(number, _cells(text, self.delimiter))
            for number, text in zip(numbers[which], self.body[which], strict=True)
            if text not in titles and not _COMMENT.match(text)
        )
        return [row for row in rows if any(cell.strip("-=: ") for cell in row.cells)]

    def _has_decimal_comma(self, rows: list[Row], places: list[int]) -> bool:
        cells = [(row.line, cell) for row in rows for i in places for cell in row.cells[i : i + 1]]
        return _comma_is_decimal(self.path, cells, self.delimiter)


def is_number(cell: str) -> bool:
    return bool(_LIKE_A_NUMBER.fullmatch(cell))


def _read_pages(path: Path, wanted: str | None = None) -> dict[str, Lines]:
    """Numbered lines: of a text file, or of each sheet of a workbook."""
    data = read_bytes(path)
    texts = (
        read_sheets(data, path, MAX_CELLS, wanted) if is_workbook(data, path) else {"": as_text(data, path)}
    )
    pages = {}
    for name, text in texts.items():
        if text.count("\n") > MAX_ROWS:
            raise InputError(f"{path} has more than {MAX_ROWS} lines")
        if (
            max(max(map(text.count, ";\t,|")) + text.count("\n"), len(text.split(None, MAX_CELLS)))
            > MAX_CELLS
        ):
            raise InputError(f"{path} has more than {MAX_CELLS} cells")
        pages[name] = list(enumerate(_normalised(text).split("\n"), 1))
    return pages


def _normalised(text: str) -> str:
    """A row with a line break in a quoted cell becomes one line. Empty lines follow it, to keep the numbering."""
    text = text if text.isascii() else text.translate(_FULL_WIDTH | _INVISIBLE)
    if '"' not in text:
        return text
    lines = text.split("\n")
    for start in (place for place, line in enumerate(lines) if line.count('"') % 2):
        row = ""
        for count, line in enumerate(lines[start : start + _TALLEST_ROW], 1):
            row += f" {line}" if row else line
            if not row.count('"') % 2:
                # An inch mark is no quotation mark.
                if count > 1 and '"' not in _QUOTED_CELL.sub("", row):
                    lines[start : start + count] = [row, *[""] * (count - 1)]
                break
    return "\n".join(lines)


def read_log(path: Path, rewritten: Callable[[str], str] = str) -> Log:
    """`rewritten` may turn a program's own layout into a plain table, line for line."""
    data = read_bytes(path, MAX_LOG_BYTES)
    if is_workbook(data, path):
        texts = read_sheets(data, path, MAX_CELLS)
        filled = [name for name, text in texts.items() if _numeric_rows(_head(path, text)) > 1]
        if len(filled) > 1:
            raise InputError(
                f"{path} has numbers in the sheets {', '.join(filled)}; save the one meant alone"
            )
        text = texts[filled[0]] if filled else ""
    else:
        text = as_text(data, path)
    del data
    if text.count("\n") > MAX_LOG_ROWS:
        raise InputError(f"{path} has more than {MAX_LOG_ROWS} lines")
    text = rewritten(_normalised(text))
    sheet, lines = _head(path, text), text.split("\n")
    rows = [row for row in sheet.rows if not row.is_comment]
    counts = [sum(map(is_number, row.cells)) for row in rows]
    usual = mode([count for count in counts if count] or [0])
    if usual < 2:
        raise InputError(f"{path} has no rows of two or more numbers")
    # A first row with a bad cell is still a row, and must not pass for the titles.
    width = len(rows[counts.index(usual)].cells)
    first = next(
        row
        for row, count in zip(rows, counts, strict=True)
        if len(row.cells) == width and (count == usual or is_number(row.cells[0]))
    )
    above = [row.cells for row in sheet.rows if row.line < first.line]
    above = [cells for cells in above if sum(bool(re.search(r"[^\W\d]", cell)) for cell in cells) > 1]
    titles, units = _titles(above, width, sheet.delimiter)
    # A program that is still writing leaves its last line unfinished.
    if len(_cells(lines[-1], sheet.delimiter)) < width - first.cells.count(""):
        lines.pop()
    return Log(path, titles, units, lines[: first.line - 1], lines[first.line - 1 :], sheet.delimiter)


def _head(path: Path, text: str) -> Sheet:
    return _split(path, list(enumerate(text[: 2000 * _LOG_HEAD].split("\n")[:_LOG_HEAD], 1)))


def _titles(above: list[list[str]], width: int, delimiter: str) -> tuple[list[str], list[str]]:
    """From the last row of words that is as wide as the numbers, or from the last two if one has the units."""
    fitting = [
        cells for cells in above if len(cells) == width or (delimiter != " " and not any(cells[width:]))
    ]
    rows = [[cell[:_LONGEST_TITLE] for cell in (cells + [""] * width)[:width]] for cells in fitting[-2:]]
    if len(rows) == 2 and any(re.fullmatch(r"[(\[].*|m?s|secs?|min|k?N|lbf|kgf", cell) for cell in rows[1]):
        return rows[0], [cell.strip("()[] ") for cell in rows[1]]
    titles = rows[-1] if rows else [""] * width
    return titles, [_unit_of(title) for title in titles]


def _unit_of(title: str) -> str:
    return "".join(filter(None, found.groups())) if (found := _UNIT.search(title)) else ""


def read_sheet(path: Path, name: str | None = None) -> Sheet:
    """`name` picks a workbook's sheet, where several hold numbers."""
    pages = _read_pages(path, name)
    if name is not None:
        if "" in pages or name not in pages:
            known = "it is not a workbook" if "" in pages else f"it has {', '.join(pages)}"
            raise InputError(f"{path} has no sheet '{name}': {known}")
        pages = {name: pages[name]}
    sheets = {title: _split(path, lines) for title, lines in pages.items()}
    filled = [title for title, sheet in sheets.items() if _numeric_rows(sheet) > 1]
    if not filled:
        raise InputError(f"{path} has no rows of numbers")
    if len(filled) > 1:
        raise InputError(f"{path} has numbers in the sheets {', '.join(filled)}; choose one with --sheet")
    _require_calculated(sheets[filled[0]])
    return sheets[filled[0]]


def _require_calculated(sheet: Sheet) -> None:
    """A row or a column of formulas would otherwise pass for remarks beside a smaller table."""
    places = [(row, i) for row in sheet.rows for i, cell in enumerate(row.cells) if _is_formula(cell)]
    if len(places) > min(len({row.line for row, _ in places}), len({i for _, i in places})):
        raise InputError(f"{sheet.place(*places[0])}: it is {_UNCALCULATED}")


def _is_formula(cell: str) -> bool:
    return cell[:1] == "=" and bool(re.match(r"=[-+(\w$]", cell))


def _numeric_rows(sheet: Sheet) -> int:
    return sum(sum(map(is_number, row.cells[:50])) > 1 for row in sheet.rows[:1000] if not row.is_comment)


def _split(path: Path, lines: Lines) -> Sheet:
    """By the delimiter that gives most numbers, and fewest cells with digits that are not numbers."""
    data = [text[:2000] for _, text in lines if text.strip() and not _COMMENT.match(text)]
    sample = data[:: len(data) // 200 + 1]

    def merit(delimiter: str) -> int:
        rows = [cells for text in sample if len(cells := _cells(text, delimiter)) > 1]
        return sum(1 if is_number(cell) else -bool(re.search(r"\d", cell)) for row in rows for cell in row)

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS}
    # Spaces part whatever tabs do, and titles besides, but they lose the empty cells.
    merits[" "] = merits[" "] * 4 // 5 if merits["\t"] > 0 else merits[" "]
    delimiter = max(merits, key=merits.__getitem__)
    rows = []
    for number, text in lines:
        mark = _COMMENT.match(text)
        cells = _cells(text[mark.end() :] if mark else text, delimiter)
        if any(cell.strip("-=:+ ") for cell in cells) or (cells and set(cells) == {"-"}):
            rows.append(Row(number, cells, bool(mark)))
    return Sheet(path, rows, delimiter, dict(lines))


def read_columns(
    path: Path,
    names: Mapping[str, tuple[str, ...]],
    needs: list[tuple[str, ...]],
    chosen: Mapping[str, str] | None = None,
    by_case: bool = False,
) -> dict[str, Column]:
    """The columns whose titles are among `names`, by role. `needs` lists roles of which one must be present.

    `chosen` gives a role the one title that the user has named for it. It is None where the user cannot.
    With `by_case`, a title that is exactly a role has that role, so that T and t can be told apart.
    """
    advice = "" if chosen is None else "; --column can name others"
    chosen = chosen or {}
    roles = {
        _plain(title): role
        for role, titles in names.items()
        if role not in chosen
        for title in (role, *titles)
    }
    roles |= {_plain(_UNIT.sub("", title)): role for role, title in chosen.items()}
    roles |= {f"={chosen.get(role, role)}": role for role in names if by_case}
    tables = {
        name: table
        for name, lines in _read_pages(path).items()
        if (table := _find_columns(path, lines, roles, needs))
    }
    if len(tables) > 1:
        raise InputError(
            f"{path} has such a table in the sheets {', '.join(tables)}; save the one meant alone"
        )
    if tables:
        return next(iter(tables.values()))
    wanted = "; and ".join(
        " or ".join(", ".join((role, *names[role][:2])) for role in group) for group in needs
    )
    raise InputError(f"{path} has no header row with the columns needed ({wanted}){advice}")


def _find_columns(
    path: Path, lines: Lines, roles: Mapping[str, str], needs: list[tuple[str, ...]]
) -> dict[str, Column] | None:
    for place, (number, text) in enumerate(lines[:200]):
        for delimiter in _DELIMITERS:
            titles = _cells(text.lstrip("#%!/ "), delimiter)
            exact = {roles.get(f"={title}") for title in titles}
            found = [
                (role, index)
                for index, title in enumerate(titles)
                if len(title) <= _LONGEST_TITLE
                and (role := _role_of(_UNIT.sub("", title).strip(), exact, roles))
            ]
            if all(any(role in group for role, _ in found) for group in needs):
                if len(dict(found)) < len(found):
                    raise InputError(
                        f"{path}, line {number}: two columns have the same meaning; rename one, or use --column"
                    )
                return _read_body(path, titles, dict(found), lines[place + 1 :], delimiter)
    return None


def _role_of(title: str, exact: set[str | None], roles: Mapping[str, str]) -> str | None:
    role = roles.get(_plain(title))
    return roles.get(f"={title}") or (None if role in exact else role)


def _plain(title: str) -> str:
    return re.sub(r"[\W_]+", "", title.casefold())


def _cells(text: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in _SPACED_CELL.findall(text)]
    try:
        return [
            cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
        ]
    except csv.Error:
        return [text]


def _read_body(
    path: Path, titles: list[str], places: dict[str, int], lines: list[tuple[int, str]], delimiter: str
) -> dict[str, Column]:
    rows = [Row(number, _cells(text, delimiter)) for number, text in lines if not _COMMENT.match(text)]
    rows = [row for row in rows if any(cell.strip("-=: ") for cell in row.cells) and row.cells != titles]
    units = {role: _unit_of(titles[i]) for role, i in places.items()}
    if rows and not any(re.match(r"[+\-−.,]*\d|nan|inf|#|n/a", cell, re.I) for cell in rows[0][1]):
        (_, below, _), *rows = rows
        units = {role: units[role] or "".join(below[i : i + 1]).strip("()[] ") for role, i in places.items()}
    if not rows:
        raise InputError(f"{path} has no rows of numbers below its header")
    for number, cells, _ in rows:
        if any(cells[len(titles) :]):
            raise InputError(
                f"{path}, line {number}: {len(cells)} cells under {len(titles)} titles (unquoted decimal commas?)"
            )
    used = [(row.line, cell) for row in rows for i in places.values() for cell in row.cells[i : i + 1]]
    comma = _comma_is_decimal(path, used, delimiter)
    return {
        role: Column(
            titles[i],
            units[role],
            [row.line for row in rows],
            [_number(path, row, i, titles[i], comma) for row in rows],
        )
        for role, i in places.items()
    }


def _comma_is_decimal(path: Path, cells: Lines, delimiter: str) -> bool:
    if not any("," in cell for _, cell in cells):
        return False
    grouped = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}

    def shows(mark: str) -> bool:
        """Whether some cell can only be read with this as its decimal mark."""
        return any(
            re.search(rf"\{mark}[^.,]*$", cell) and not grouped[mark].fullmatch(cell) for _, cell in cells
        )

    if shows(",") or shows("."):
        return not shows(".")
    unclear = next(((number, cell) for number, cell in cells if "," in cell), None)
    if unclear and delimiter != ";":
        raise InputError(
            f"{path}, line {unclear[0]}: '{unclear[1]}' may have a decimal comma or a thousands mark; use a point"
        )
    return bool(unclear)


def _number(path: Path, row: Row, index: int, title: str, comma: bool) -> str:
    cell = row.cells[index] if index < len(row.cells) else ""
    if not comma and cell.isascii() and _NUMBER.fullmatch(cell):
        return cell
    text = re.sub(r"(?<=\d)[dD](?=[+-]?\d)", "e", cell.replace("−", "-").removeprefix("'"))
    thousands = "." if comma else ","
    if grouped := re.match(rf"[+-]?[1-9]\d{{0,2}}([{thousands}' \u00a0\u202f]\d{{3}})+(?!\d)", text):
        text = re.sub(r"[^\d+-]", "", grouped[0]) + text[grouped.end() :]
    text = "" if thousands in text else text.replace(",", ".")
    if not _NUMBER.fullmatch(text) or not text.isascii():
        column = f"column {index + 1} ({title})" if title else f"column {index + 1}"
        fault = f"{cell[:40]!r} is {_UNCALCULATED if _is_formula(cell) else 'not a number'}"
        raise InputError(f"{path}, line {row.line}, {column}: {fault}")
    return text
