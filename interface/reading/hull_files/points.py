"""Offsets as points: a long list of x, y and z, or section by section."""

import re
from dataclasses import replace

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.layouts import UNTITLED, Sections, Table, Titles
from wakeproof.reading.hull_files.matrix import given_axis, stated_unit
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.hull_files.titles import Title, label_number, read_title, unit_in
from wakeproof.reading.tables import Row, Sheet, is_number

MAX_SECTIONS = 5000


def read_points(sheet: Sheet, reading: Reading) -> Table | Sections | None:
    """None if the sheet is not a list of points."""
    rows = [row for row in sheet.rows if not row.is_comment]
    counts = [sum(map(is_number, row.cells)) for row in rows]
    if found := _titled_list(sheet):
        points, titles = found
    elif 2 * counts.count(2) > len(rows) and sum(count > 3 for count in counts) < 2 + len(rows) // 20:
        points, titles = _by_sections(sheet, rows, reading)
    elif 2 * counts.count(3) > len(rows) and (triples := _bare_list(sheet, rows)) is not None:
        points, titles = triples, UNTITLED
        if not reading.axes:
            reading.assume("the columns are x, the half-breadth and z, in that order (--axes)")
    else:
        return None
    reading.refuse("a list of points", "rows")
    x, y, z = (titles[i] for i in reading.order)
    first = next(row.line for row, count in zip(rows, counts, strict=True) if count > 1)
    if not any(title.unit for title in titles):
        y = replace(y, unit=stated_unit([row for row in sheet.rows if row.line < first]))
    return _gathered(points[:, reading.order], (x, y, z), reading)


def _titled_list(sheet: Sheet) -> tuple[Array, Titles] | None:
    for place, header in enumerate(sheet.rows[:200]):
        if not 3 <= len(header.cells) <= 40 or any(map(is_number, header.cells)):
            continue
        titles = list(map(read_title, header.cells))
        # A position serves better than a station's number, and a length better than a fraction.
        ranks = [(title.counted, title.over is not None) for title in titles]
        own = [[i for i, title in enumerate(titles) if title.role == role] for role in "xyz"]
        if not all(own):
            continue
        best = [[i for i in found if ranks[i] == min(ranks[j] for j in found)] for found in own]
        body = [row for row in sheet.rows[place + 1 :] if not row.is_comment and row.cells != header.cells]
        if len(best[2]) > 2 or not any(sum(map(is_number, row.cells)) > 1 for row in body[:3]):
            continue
        if twice := next((found for found in best if len(found) > 1), None):
            if header.is_comment:
                continue
            raise InputError(
                f"{sheet.path}, line {header.line}: '{header.cells[twice[0]]}' and '{header.cells[twice[1]]}'"
                " have the same meaning; remove or rename one"
            )
        columns = [found[0] for found in best]
        if len(body[0].cells) > max(columns) and not re.search(r"\d", "".join(body[0].cells)):
            for i in columns:
                titles[i] = replace(titles[i], unit=titles[i].unit or unit_in(body[0].cells[i]))
            body = body[1:]
        body = _without_notes(body)
        for row in body:
            if any(row.cells[len(header.cells) :]):
                raise InputError(
                    f"{sheet.path}, line {row.line}: {len(row.cells)} cells under {len(header.cells)} titles"
                    " (unquoted decimal commas?)"
                )
        body = [_numbered(row, [i for i in columns if titles[i].counted], columns[1]) for row in body]
        return _columns(sheet, body, columns), (titles[columns[0]], titles[columns[1]], titles[columns[2]])
    return None


def _numbered(row: Row, counted: list[int], breadth: int) -> Row:
    """With the number for a name such as "WL2", and 0 for a dash where there is no hull."""
    cells = list(row.cells)
    for i, cell in enumerate(cells):
        if i in counted and not is_number(cell) and (number := label_number(cell)) is not None:
            cells[i] = f"{number:g}"
        elif i == breadth and re.fullmatch("[-–—]+", cell):
            cells[i] = "0"
    return row._replace(cells=cells)


def _without_notes(rows: list[Row]) -> list[Row]:
    """A lone cell of words is a heading or a footnote."""
    return [row for row in rows if sum(map(bool, row.cells)) > 1 or any(map(is_number, row.cells))]


def _columns(sheet: Sheet, rows: list[Row], columns: list[int]) -> Array:
    return np.array(sheet.numbers((row, i) for row in rows for i in columns)).reshape(-1, len(columns))


def _filled(row: Row) -> list[int]:
    return [i for i, cell in enumerate(row.cells) if cell]


def _bare_list(sheet: Sheet, rows: list[Row]) -> Array | None:
    # A lone number is a count of the points that follow.
    rows = [row for row in rows if len(_filled(row)) > 1]
    start = next(i for i, row in enumerate(rows) if sum(map(is_number, row.cells)) == 3)
    columns = [i for i, cell in enumerate(rows[start].cells) if is_number(cell)]
    if len({tuple(row.cells[: columns[0] + 1]) for row in rows[start:]}) > 0.8 * len(rows[start:]):
        return None  # no x is repeated, as in a narrow matrix
    for row in rows[start:]:
        if any(map(is_number, row.cells[columns[-1] + 1 :])):
            raise InputError(f"{sheet.path}, line {row.line}: a point has more than three numbers")
    return _columns(sheet, rows[start:], columns)


def _by_sections(sheet: Sheet, rows: list[Row], reading: Reading) -> tuple[Array, Titles]:
    """A line with x, and perhaps a count and a name, and then a line for each point."""
    blocks: list[tuple[list[Row], list[Row]]] = [([], [])]
    pair: list[Title] = []
    heads = _counted_heads(rows)
    for row in sheet.rows:
        cells = [cell for cell in row.cells if cell]
        named = [read_title(cell) for cell in cells] if not any(map(is_number, cells)) else []
        if sorted(title.role or "" for title in named) == ["y", "z"]:
            pair = named
        elif row.is_comment and read_title(" ".join(cells)).role != "x":
            continue
        elif len(cells) == 2 and row.line not in heads and not row.is_comment and _is_point(cells):
            blocks[-1][1].append(row)
        elif blocks[-1][1]:
            blocks.append(([row], []))
        else:
            blocks[-1][0].append(row)
    blocks = [block for block in blocks if block[1]]
    if len(blocks) < 3 or not blocks[0][0]:
        reading.stop(
            "it has pairs of numbers, but not 3 or more sections that each begin with a line giving x; a count"
            f" beside x must be the whole number of points that follow{_first_broken_pair(rows)}"
        )
    # The first section's heading is as long as the second's; what comes before it is the file's title.
    blocks[0] = blocks[0][0][-len(blocks[1][0]) :], blocks[0][1]
    sizes = [sum(is_number(cell) for row in heading for cell in row.cells) for heading, _ in blocks]
    for (heading, _), size in zip(blocks, sizes, strict=True):
        if size != sorted(sizes)[len(sizes) // 2]:
            raise InputError(
                f"{sheet.path}, line {heading[-1].line}: this is not a point, nor like the other sections' headings"
            )
    stations = [_heading(sheet, *block) for block in blocks]
    places = [(row, i) for _, points in blocks for row in points for i in _filled(row)]
    pairs = np.array(sheet.numbers(places)).reshape(-1, 2)
    if pair and pair[0].role == "z":
        pair, pairs = pair[::-1], pairs[:, ::-1]
    elif not pair and not reading.axes:
        reading.assume("each point of a section is its half-breadth and then z (--axes xzy if not)")
    x = np.repeat([x for x, _ in stations], [len(points) for _, points in blocks])
    y_title, z_title = pair or UNTITLED[1:]
    return np.column_stack([x, pairs]), (stations[0][1], y_title, z_title)


def _first_broken_pair(rows: list[Row]) -> str:
    """One bad cell puts every later count out of step."""
    broken = (row for row in rows if len(row.cells) == 2 and sum(map(is_number, row.cells)) == 1)
    return next((f", and line {row.line} is not two numbers" for row in broken), "")


def _is_point(cells: list[str]) -> bool:
    """Also with one bad cell, so that it is reported; but "Station, 5" and "12.5, sec3" are headings."""
    return any(map(is_number, cells)) and not any(
        not is_number(cell) and (read_title(cell).role == "x" or re.match("sec|[af]p$", cell, re.I))
        for cell in cells
    )


def _counted_heads(rows: list[Row]) -> set[int]:
    """The lines of headings that are only x and a count, which look like points until the counts are followed."""
    numeric = [(row.line, found) for row in rows if len(found := list(filter(is_number, row.cells))) > 1]
    heads, place = set(), 0
    while place < len(numeric) and re.fullmatch(r"0{0,9}[1-9]\d{0,8}", numeric[place][1][1]):
        heads.add(numeric[place][0])
        place += int(numeric[place][1][1]) + 1
    return heads if place == len(numeric) and len(heads) > 2 else set()


def _heading(sheet: Sheet, heading: list[Row], points: list[Row]) -> tuple[float, Title]:
    text = " ".join(cell for row in heading for cell in row.cells)
    if stated := re.search(r"\bx\b\s*(?:[(\[]\w+[)\]])?[\s=:]*([+\-−]?[\d.,]*\d(?:e[+-]?\d+)?)", text, re.I):
        x, title = label_number(stated[1]), Title("x", unit_in(text))
    elif places := [(row, i) for row in heading for i, cell in enumerate(row.cells) if is_number(cell)]:
        x, *more = sheet.numbers(places)
        is_named = places[0][1] > 0 and read_title(text).counted
        title = Title("x", counted=is_named)
        if len(more) > 1 or (more and more[0] != len(points)):
            fault = f"the section should have {more[-1]:g} points, and has {len(points)}"
            fault = (
                fault if more[-1] != len(points) else "write the section's place as x = ..., or x and a count"
            )
            raise InputError(f"{sheet.path}, line {heading[-1].line}: {fault}")
    else:
        x, title = label_number(text), replace(read_title(text), role="x", counted=True)
    if x is None:
        raise InputError(
            f"{sheet.path}, line {heading[-1].line}: {text[:40]!r} is neither a point nor a section's x"
        )
    return x, title


def _gathered(points: Array, titles: Titles, reading: Reading) -> Table | Sections:
    x, y, z = points.T
    y = y - (reading.centreline or 0)
    if min(y.max(), -y.min()) > 0.01 * np.abs(y).max():
        if abs(y.max() + y.min()) > 0.02 * np.ptp(y):
            reading.stop(
                f"y runs from {y.min():g} to {y.max():g}; give the centre plane's y with --centreline"
            )
        reading.assume("both sides are given, and they are alike: the side with y > 0 is used")
        x, y, z = (values[y >= -1e-9 * y.max()] for values in (x, y, z))
    elif reading.centreline is None and np.abs(y).min() > 0.25 * np.abs(y).max():
        reading.stop("no point is near y = 0; give the centre plane's y with --centreline")
    y = np.abs(y)
    (stations, at), (heights, level) = (_distinct(values) for values in (x, z))
    if len(stations) < 3 or 2 * len(stations) > len(x):
        reading.stop(
            "the points must lie on 3 or more stations, with several at each x (--axes if x is another column)"
        )
    if len(stations) > MAX_SECTIONS:
        reading.stop(f"it has {len(stations)} sections; the limit is {MAX_SECTIONS}")
    stations, x_title = _replaced(stations, at, "x", titles[0], reading)
    if len(np.unique(at * len(heights) + level)) == len(stations) * len(heights):
        if len(np.unique(np.column_stack([at, level, y]), axis=0)) == len(stations) * len(heights):
            heights, z_title = _replaced(heights, level, "z", titles[2], reading)
            table = np.zeros((len(stations), len(heights)))
            table[at, level] = y
            layout = f"a list of points on {len(stations)} stations by {len(heights)} waterlines"
            return Table(stations, heights, table, (x_title, titles[1], z_title), layout)
        if len(x) % (len(stations) * len(heights)) == 0:
            reading.stop("it has several half-breadths at the same x and z, as if it held more than one hull")
    if not reading.axes and len(stations) * len(np.unique(y)) == len(x):
        reading.stop(
            "y takes the same values at every station, as a height would; give --axes xzy if so, else --axes xyz"
        )
    reading.refuse("sections that share no waterlines", "heights")
    reading.assume("a section is straight between its points, and closes level with its lowest")
    order = np.argsort(at, kind="stable")
    outlines = np.split(np.column_stack([y, z])[order], np.flatnonzero(np.diff(at[order])) + 1)
    layout = f"{len(stations)} sections, of {len(x)} points in all"
    return Sections(stations, list(map(_along_the_girth, outlines)), (x_title, *titles[1:]), layout)


def _distinct(values: Array) -> tuple[Array, Array]:
    """The values that differ by more than rounding, and which of them each one is."""
    unique, which = np.unique(values, return_inverse=True)
    is_new = np.append(True, np.diff(unique) > 1e-9 * np.ptp(unique))
    return unique[is_new], (np.cumsum(is_new) - 1)[which]


def _replaced(values: Array, which: Array, role: str, title: Title, reading: Reading) -> tuple[Array, Title]:
    """A list that is given follows the file's order."""
    given = given_axis(role, len(values), reading)
    if given is None:
        return values, title
    if len(np.unique(given[0])) < len(values):
        reading.stop("--stations and --heights must not repeat a value")
    return given[0][np.argsort(np.argsort(np.unique(which, return_index=True)[1]))], given[1]


def _along_the_girth(points: Array) -> Array:
    """In the file's order, unless that wanders further than the order of height does."""
    orders = points, points[np.lexsort(points.T)], points[np.lexsort((points[:, 0], -points[:, 1]))]
    return min(orders, key=lambda outline: np.hypot(*np.diff(outline, axis=0).T).sum())
