"""The sheets of an Excel workbook as tab-separated text, a line for each row, for the one reader of tables."""

import io
import warnings
import zipfile
from contextlib import closing
from pathlib import Path
from typing import Any

from wakeproof.derivations.errors import InputError

MAX_UNPACKED_BYTES = 100 * 2**20


def is_workbook(data: bytes, path: Path) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or a protected Excel file; save it as .xlsx or CSV")
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes, path: Path, max_cells: int) -> dict[str, str]:
    """Every visible sheet, by name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile reads no more of a member than its stated size.
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{path} is larger than the limit of {MAX_UNPACKED_BYTES // 2**20} MB when unpacked"
                )
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no numbers
            return _read(data, path, max_cells)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path} is not an .xlsx workbook, or is damaged") from None


def _read(data: bytes, path: Path, max_cells: int) -> dict[str, str]:
    from openpyxl import load_workbook

    texts, count = {}, 0
    with (
        closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as values,
        closing(load_workbook(io.BytesIO(data), read_only=True)) as formulas,
    ):
        for pair in zip(values.worksheets, formulas.worksheets, strict=True):
            if pair[0].sheet_state != "visible":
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
            texts[pair[0].title] = "\n".join("\t".join(row + [""] * (width - len(row))) for row in rows)
    return texts


def _text(cell: Any, typed: Any) -> str:
    # A formula that was never calculated must not pass for an empty cell. One that gave "" is one.
    value = typed.value if cell.value is None and cell.data_type != "str" else cell.value
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
