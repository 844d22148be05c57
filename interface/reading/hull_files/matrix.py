"""A matrix of half-breadths, with or without its axes, either way round."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.layouts import Table
from wakeproof.reading.hull_files.options import EVEN, Reading
from wakeproof.reading.hull_files.titles import Title, label_number, read_title, speaks_of_waterlines, unit_in
from wakeproof.reading.tables import Row, Sheet, is_number

_NO_HULL = re.compile(r"[-–—−.]*")
_MISSING = re.compile(r"[+-]?(nan|inf(inity)?)|n/?a|#.*", re.I)
_MOST_HEADERS = 10
_FLAGS = {"x": "stations", "z": "heights"}


@dataclass(frozen=True)
class _Labels:
    """What the file says of its rows, or of its columns."""

    values: Array | None
    title: Title
    places: tuple[str, ...] = ()


def read_matrix(sheet: Sheet, reading: Reading) -> Table:
    reading.refuse("a matrix", "axes", "centreline")
    above, headers, body = _parts(sheet)
    lead = _label_columns(headers, body, reading)
    if not headers and lead and _is_axis(body[0].cells[1:]) and _corner_is_filler(body, reading):
        headers, body = body[:1], body[1:]
    if len(body) < 2 or len(body[0].cells) - lead < 2:
        reading.stop("a matrix of offsets needs at least 3 stations and 2 waterlines")
    y = _half_breadths(sheet, body, lead, reading)
    for row in headers[1:]:
        if all(map(_NO_HULL.fullmatch, row.cells[:lead])) and all(map(is_number, row.cells[lead:])):
            reading.assume(f"line {row.line} has no label, so it gives the columns' positions, not breadths")

    corners = [" ".join(row.cells[i] for row in headers if not is_number(row.cells[i])) for i in range(lead)]
    # A corner such as "x \ z" names the rows and then the columns.
    halves = [
        re.split(r"\\|/(?=\s*(?:[xz]\b|wl|st|water|height|depth))", c, maxsplit=1, flags=re.I)
        for c in corners
    ]
    downs = [_labels(sheet, [(row, i) for row in body], halves[i][0]) for i in range(lead)]
    over = next((half[1] for half in halves if len(half) > 1), "")
    acrosses = [
        _labels(
            sheet, [(row, i) for i in range(lead, len(row.cells))], over or _own_title(row, lead, headers)
        )
        for row in headers
    ]
    down, across = _best(downs), _best(acrosses)
    if len(headers) > 1 and down.title.role == across.title.role:
        down = replace(down, title=Title())
    is_michlet = bool(re.search(r"\.mlt|^useroff\d", reading.path.name.lower())) and not headers and not lead
    if _is_transposed(down, across, y, reading):
        down, across, y = across, down, y.T
    runs_aft = is_michlet and reading.stations is None
    if is_michlet:
        reading.assume("a Michlet file is evenly spaced, from the bow to the stern and from the keel up")
        reading.stations = EVEN if reading.stations is None else reading.stations
        reading.heights = EVEN if reading.heights is None else reading.heights
    _require_axes(down, across, y, reading)
    (x, x_title), (z, z_title) = _axis(down, "x", len(y), reading), _axis(across, "z", y.shape[1], reading)
    corner = " ".join(corners)
    if (
        z_title == Title()
        and speaks_of_waterlines(corner)
        and not unit_in(corner)
        and set(np.abs(np.diff(z))) == {1}
    ):
        z_title = Title("z", counted=True)
    layout = f"a matrix of {len(x)} stations by {len(z)} waterlines"
    return Table(x, z, y, _with_units(x_title, z_title, above), layout, runs_aft)


def _is_data(row: Row) -> bool:
    """Mostly numbers, so that a row with a bad cell is reported and not passed over."""
    cells = [cell for cell in row.cells[1:] if not _NO_HULL.fullmatch(cell)]
    if not cells:
        return len(row.cells) > 2 and (is_number(row.cells[0]) or all(row.cells[1:]))
    return 2 * sum(map(is_number, cells)) >= len(cells)


def _parts(sheet: Sheet) -> tuple[list[Row], list[Row], list[Row]]:
    """The titles, the header rows and the body. The last two are of one width, without empty margins."""
    data = [row for row in sheet.rows if not row.is_comment and _is_data(row)]
    if not data:
        raise InputError(f"{sheet.path} has no rows of half-breadths")
    counts = Counter(len(row.cells) for row in data)
    width = max(counts) if sheet.delimiter == " " else counts.most_common(1)[0][0]
    if len(data[0].cells) == width - 1 and counts[width - 1] == len(data) - 1 > 2:
        width -= 1  # a stray cell, which is reported below
    # A note such as "Length, 100" has a number too, but does not fill its row.
    full = [row for row in data if is_number(row.cells[0]) or 2 * sum(map(bool, row.cells)) > width]
    if not full:
        raise InputError(f"{sheet.path} has no rows of half-breadths")
    last = max(
        row.line for row in sheet.rows if row is full[-1] or (not row.is_comment and is_number(row.cells[0]))
    )
    above = [row for row in sheet.rows if row.line < full[0].line]
    body = [row for row in sheet.rows if full[0].line <= row.line <= last and not row.is_comment]
    body = [row for row in body if not any(row.cells == other.cells for other in above[-2:])]

    def fitted(row: Row) -> Row:
        """A header may lack its corner."""
        cells = row.cells[:width] if not any(row.cells[width:]) else row.cells
        return row._replace(cells=["", *cells] if len(cells) == width - 1 else cells)

    headers = [row for row in map(fitted, above[-3:]) if len(row.cells) == width and _names_columns(row)]
    if not headers and len(body[0].cells) == width - 1 and _is_axis(body[0].cells):
        body[0] = fitted(body[0])
    model = next(row for row in reversed(body) if len(row.cells) == width)
    body = [_aligned(sheet, row, model) for row in body]
    used = [i for i in range(width) if any(row.cells[i] for row in (*headers, *body))]
    # Remarks may follow the numbers.
    while (
        len(used) > 2
        and all(label_number(row.cells[used[-1]]) is None for row in headers)
        and _is_words(body, used[-1])
    ):
        used.pop()
    # Empty columns on the left stay, so that a cell's place can still be told.
    headers, body = (
        [row._replace(cells=row.cells[: used[-1] + 1]) for row in rows] for rows in (headers, body)
    )
    while (
        len(body) > 2
        and len(headers) < _MOST_HEADERS
        and _heads_columns(body[0], body[1:], used[0])
        and not (headers and _has_lost_its_label(body[0], headers[-1], used[0]))
    ):
        headers, body = [*headers, body[0]], body[1:]
    return [row for row in above if not any(row.line == header.line for header in headers)], headers, body


def _is_words(rows: list[Row], column: int) -> bool:
    cells = [row.cells[column] for row in rows]
    return not any(map(is_number, cells)) and not all(map(_NO_HULL.fullmatch, cells))


def _names_columns(row: Row) -> bool:
    cells = [cell for cell in row.cells[1:] if cell]
    numbered = sum(label_number(cell) is not None for cell in cells)
    if row.is_comment:
        return 2 * numbered > len(cells) > 1
    return len(cells) > 1 and (2 * numbered > len(cells) or all(row.cells[1:]))


def _heads_columns(row: Row, below: list[Row], first: int) -> bool:
    """A row of numbers with no label of its own, above rows that have one."""
    corner = row.cells[first]
    if is_number(corner) or not all(other.cells[first] for other in below[-2:]):
        return False
    names = [label_number(other.cells[first]) for other in below]
    if corner and not read_title(corner).role and sum(name is None for name in names) > len(names) / 2:
        return False
    if not corner or _NO_HULL.fullmatch(corner):
        return _is_axis([other.cells[first] for other in below]) or not is_number(below[-1].cells[first])
    return label_number(corner) is None and not re.fullmatch(
        r"f\.?p\.?|bow|stern|stem|transom|[dl]wl|deck", corner, re.I
    )


def _has_lost_its_label(row: Row, header: Row, first: int) -> bool:
    """A first row of breadths must not vanish as a second header."""
    corner = row.cells[first]
    if read_title(corner).role:
        return False
    if _MISSING.fullmatch(corner) and corner != header.cells[first]:
        return True
    labelled = zip(row.cells[first + 1 :], header.cells[first + 1 :], strict=True)
    return not _is_axis([cell for cell, label in labelled if label_number(label) is not None])


def _aligned(sheet: Sheet, row: Row, model: Row) -> Row:
    """In spaced text a blank cell shows only in where the others stand."""
    width = len(model.cells)
    if len(row.cells) >= width and not any(row.cells[width:]):
        return row._replace(cells=row.cells[:width])
    if sheet.delimiter == " " and len(row.cells) < width and "  " in sheet.texts[model.line].strip():
        for side in (1, 0):
            edges = [span[side] for span in sheet.spans(model)]
            cells = {span[side]: cell for span, cell in zip(sheet.spans(row), row.cells, strict=True)}
            if cells.keys() <= set(edges):
                return row._replace(cells=[cells.get(edge, "") for edge in edges])
    raise InputError(
        f"{sheet.path}, line {row.line}: {len(row.cells)} cells where other rows have {width};"
        " write 0 or - where there is no hull"
    )


def _is_axis(cells: list[str]) -> bool:
    values = [label_number(cell) for cell in cells]
    if None in values:
        return False
    steps = np.diff(np.array(values, dtype=float))
    return bool((steps > 0).all() or (steps < 0).all())


def _label_columns(headers: list[Row], body: list[Row], reading: Reading) -> int:
    """How many columns come before the half-breadths."""
    width = len(body[0].cells)
    first = next(i for i in range(width) if any(row.cells[i] for row in (*headers, *body)))
    if headers:
        lead = first
        while lead < width and all(label_number(row.cells[lead]) is None for row in headers):
            is_named = any(read_title(row.cells[lead]).role for row in headers)
            if lead > first and not (is_named and _is_axis([row.cells[lead] for row in body])):
                break
            lead += 1
        if lead > first:
            return lead
    column = [row.cells[first] for row in body]
    if sum(not is_number(cell) and not _NO_HULL.fullmatch(cell) for cell in column) > len(column) / 2:
        return first + 1
    # The breadths of a transom rise like an axis, so the axes that are given tell how many columns there are.
    if reading.stations is not None and reading.heights is not None:
        counts = Counter(
            len(given) for given in (reading.stations, reading.heights) if not isinstance(given, str)
        )
        if counts <= Counter((len(body), width - first)):
            return first
    return first + (_is_axis(column[1:]) and len(column) > 2)


def _corner_is_filler(body: list[Row], reading: Reading) -> bool:
    """Whether a first row of rising numbers is an axis, under a corner such as 0, or the stern's breadths."""
    if not _is_axis([row.cells[0] for row in body]):
        return True
    if (reading.stations if reading.rows == "waterlines" else reading.heights) is None:
        reading.stop(
            f"line {body[0].line} could be a station or the waterlines' heights; give --heights if it is a"
            " station, and else write x in its first cell"
        )
    return False


def _half_breadths(sheet: Sheet, body: list[Row], lead: int, reading: Reading) -> Array:
    filled = np.array([[not _NO_HULL.fullmatch(cell) for cell in row.cells[lead:]] for row in body])
    y = np.zeros(filled.shape)
    y[filled] = sheet.numbers((body[i], lead + j) for i, j in np.argwhere(filled).tolist())
    if y.max() <= 0:
        y = np.abs(y)
    y[(y < 0) & (y > -1e-9 * y.max())] = 0
    for i, j in np.argwhere(y < 0)[:1]:
        raise InputError(f"{sheet.place(body[i], lead + j)}: a half-breadth cannot be negative")
    around = np.pad(y > 0, 1)
    enclosed = around[:-2, 1:-1] & around[2:, 1:-1] & around[1:-1, :-2] & around[1:-1, 2:]
    for i, j in np.argwhere(~filled & enclosed)[:1]:
        raise InputError(
            f"{sheet.place(body[i], lead + j)}: the cell is empty, but there is hull all round it; fill it in"
        )
    if not filled.all():
        reading.assume(f"there is no hull at the {np.sum(~filled)} blank or dashed cells")
    return y


def _own_title(row: Row, lead: int, headers: list[Row]) -> str:
    """Of two header rows, one may begin with its own title, as "height (m)" does under the waterlines' names."""
    text = " ".join(row.cells[:lead])
    return text if len(headers) > 1 and not read_title(text).counted and read_title(text).role == "z" else ""


def _labels(sheet: Sheet, places: list[tuple[Row, int]], heading: str) -> _Labels:
    cells = [row.cells[i] for row, i in places]
    where = tuple(sheet.place(*place) for place in places)
    title = read_title(heading)
    if all(map(is_number, cells)):
        return _Labels(np.array(sheet.numbers(places)), title, where)
    own = read_title(cells[len(cells) // 2])
    title = replace(own, unit=own.unit or title.unit, over=own.over or title.over) if own.role else title
    title = replace(title, unit=title.unit or own.unit)
    values = [label_number(cell) for cell in cells]
    if 2 * sum(map(is_number, cells)) > len(cells):
        # Among plain numbers, one with a strange word beside it is a slip and not a name.
        for index, cell in enumerate(cells):
            if re.search(r"\d", cell) and re.search(r"[a-z]{3}", cell, re.I) and read_title(cell) == Title():
                values[index] = None
    known = [value for value in values if value is not None]
    for index, cell in enumerate(cells):
        if re.fullmatch(r"f\.?p\.?", cell, re.I) and known and np.floor(max(known)) + 1 in (10, 20):
            values[index], title = np.floor(max(known)) + 1, replace(title, role="x", counted=True)
    if None in values:
        index = values.index(None)
        return _Labels(None, title, (f"{where[index]}: {cells[index][:40]!r}",))
    return _Labels(np.array(values), title, where)


def _best(candidates: list[_Labels]) -> _Labels:
    """Positions serve better than the numbers of stations or waterlines."""
    ranked = sorted(candidates, key=lambda one: (one.values is not None, not one.title.counted))
    return ranked[-1] if ranked else _Labels(None, Title())


def _is_transposed(down: _Labels, across: _Labels, y: Array, reading: Reading) -> bool:
    if reading.rows:
        return reading.rows == "waterlines"
    if across.title.role in ("x", "z"):
        return across.title.role == "x"
    for given, count, other in ((reading.stations, *y.shape), (reading.heights, *y.shape[::-1])):
        if isinstance(given, np.ndarray) and count != other and len(given) in y.shape:
            return len(given) == other
    longer = (
        down.values is not None
        and across.values is not None
        and np.ptp(across.values) > 2 * np.ptp(down.values)
    )
    # A hull narrows towards both ends, and is widest near the top.
    ends = [max(sums[0], sums[-1]) / (sums.max() or 1) for sums in (y.sum(axis=1), y.sum(axis=0))]
    looks_transposed = ends[0] > max(0.9, ends[1] + 0.1) or (longer and ends[0] >= ends[1])
    # A lone title in the corner may be meant for either axis.
    if down.title.role in ("x", "z") and looks_transposed == (down.title.role == "z"):
        return looks_transposed
    if looks_transposed or down.title.role == "z":
        reading.stop(
            "each row could be a waterline or a station; say which with --rows waterlines or --rows stations"
        )
    reading.assume("each row is a station, and each column a waterline (--rows)")
    return False


def _require_axes(along: _Labels, vertical: _Labels, y: Array, reading: Reading) -> None:
    wants = []
    for labels, flag, what in (
        (along, "stations", f"the x of the {len(y)} stations"),
        (vertical, "heights", f"the z of the {y.shape[1]} waterlines"),
    ):
        if labels.values is None and getattr(reading, flag) is None:
            if labels.places:
                raise InputError(
                    f"{labels.places[0]} is not a position; mend it, or give {what} with --{flag}"
                )
            wants.append(f"{what} with --{flag}")
    if wants:
        reading.stop(f"it does not say where its offsets lie; give {' and '.join(wants)} (a list, or {EVEN})")


def _axis(labels: _Labels, role: str, count: int, reading: Reading) -> tuple[Array, Title]:
    values, title = given_axis(role, count, reading) or (labels.values, labels.title)
    assert values is not None
    steps = np.diff(values) * np.sign(values[-1] - values[0])
    for index in np.flatnonzero(steps <= 0)[:1] + 1:
        where = labels.places[index] if values is labels.values else f"--{_FLAGS[role]}"
        raise InputError(
            f"{where}: {values[index]:g} is repeated or out of order, after {values[index - 1]:g}"
        )
    return values, title


def given_axis(role: str, count: int, reading: Reading) -> tuple[Array, Title] | None:
    """What --stations or --heights puts in place of the file's own."""
    given = getattr(reading, _FLAGS[role])
    if isinstance(given, str):
        return np.arange(count, dtype=float), Title(role, counted=True)
    if given is not None and len(given) != count:
        reading.stop(f"--{_FLAGS[role]} has {len(given)} values, where the file needs {count}")
    return None if given is None else (given, Title(role))


def _with_units(x: Title, z: Title, above: list[Row]) -> tuple[Title, Title, Title]:
    """The half-breadths have no title of their own, so a line above the table may speak for them."""
    notes = [" ".join(row.cells) for row in above]
    y = next((title for title in map(read_title, notes) if title.role == "y" and title.over), Title())
    return x, replace(y, unit=None if y.over else stated_unit(above)), z


def stated_unit(above: list[Row]) -> str | None:
    """From a note such as "half-breadths in mm" or "units: ft", or a row of units; not from "L = 100 m"."""
    found = []
    for row in above:
        cells = [cell.strip("()[]") for cell in row.cells if cell]
        if len(cells) > 1 and all(cell.isalpha() and unit_in(cell) for cell in cells):
            found += cells
        found += re.findall(r"(?:\b(?:in|units?)\b\W*|[(\[])([a-z]+)", " ".join(cells).lower())
    return unit_in(" ".join(f"({word})" for word in found))
