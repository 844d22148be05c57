"""The sheets of an Excel workbook as tab-separated text, a line for each row, for the one reader of tables."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from wakeproof.derivations.errors import InputError

MAX_UNPACKED_BYTES = 100 * 2**20
_NUMBER = re.compile(r"-?\d+([.,]\d+)?(e[+-]\d+)?")
_TWO_NUMBERS = re.compile(r"\d\t-?\d.*")


def is_workbook(data: bytes, path: Path) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or a protected Excel file; save it as .xlsx or CSV")
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes, path: Path, max_cells: int, wanted: str | None = None) -> dict[str, str]:
    """By name. A hidden sheet is left out, unless it is `wanted` or no visible sheet holds a table."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile reads no more of a member than its stated size.
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{path} is larger than the limit of {MAX_UNPACKED_BYTES // 2**20} MB when unpacked"
                )
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no numbers
            texts = _read(
                data, path, max_cells, lambda sheet: sheet.sheet_state == "visible" or sheet.title == wanted
            )
            has_table = any(len(_TWO_NUMBERS.findall(text, endpos=10**6)) > 1 for text in texts.values())
            return texts if has_table else _read(data, path, max_cells, lambda _: True)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path} is not an .xlsx workbook, or is damaged") from None


def _read(data: bytes, path: Path, max_cells: int, is_read: Callable[[Any], bool]) -> dict[str, str]:
    from openpyxl import load_workbook

    texts, count = {}, 0
    with (
        closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as values,
        closing(load_workbook(io.BytesIO(data), read_only=True)) as formulas,
    ):
        for pair in zip(values.worksheets, formulas.worksheets, strict=True):
            if not is_read(pair[0]):
                continue
            for sheet in pair:
                sheet.reset_dimensions()  # some programs state them wrongly
            rows = []
            for row, typed in zip(*(sheet.iter_rows() for sheet in pair), strict=True):
                if (count := count + max(len(row), 1)) > max_cells:
                    raise InputError(f"{path} has more than {max_cells} cells")
                rows.append([_text(*cell) for cell in zip(row, typed, strict=True)])
            width = max(map(len, rows), default=0)
            if width * len(rows) > max_cells:
                raise InputError(f"{path} has more than {max_cells} cells")
            rows = [row + [""] * (width - len(row)) for row in rows]
            _spread_merged(pair[0], rows, path)
            texts[pair[0].title] = "\n".join(map("\t".join, rows))
    return texts


def _spread_merged(sheet: Any, rows: list[list[str]], path: Path) -> None:
    """A number in merged cells is stored in the first, and stands for all. A title stays where it is."""
    from openpyxl.utils import range_boundaries

    # A sheet that is read row by row has no list of its merged cells.
    with sheet._get_source() as source:
        merged = re.findall(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', source.read())
    room = sum(map(len, rows))
    for cells in merged:
        left, top, right, bottom = (edge or 0 for edge in range_boundaries(cells.decode()))
        value = "".join(cell for row in rows[top - 1 : top] for cell in row[left - 1 : left])
        for row in rows[top - 1 : bottom] if _NUMBER.fullmatch(value) else ():
            count = len(row[left - 1 : right])
            if (room := room - count) < 0:
                raise InputError(f"{path} is damaged: its merged cells overlap")
            row[left - 1 : right] = [value] * count


def _text(cell: Any, typed: Any) -> str:
    # A formula that was never calculated must not pass for an empty cell. One that gave "" is one.
    value = typed.value if cell.value is None and cell.data_type != "str" else cell.value
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
