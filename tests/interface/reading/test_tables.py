"""The one reader of tables: workbooks, packed files and the limits."""

import gzip
import io
import zipfile

import openpyxl
import pytest

from wakeproof import InputError, files
from wakeproof.reading import tables, workbooks
from wakeproof.reading.tables import read_columns, read_sheet

NAMES, NEEDS = {"time": ("t",), "speed": ("U",)}, [("time",), ("speed",)]
ROWS = [["Run 4"], [], ["t (s)", "U"], [0, 0.5], [1.5, "0.75"]]


def workbook(*sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "record").write_bytes(data)
        return read_columns(tmp_path / "record", NAMES, NEEDS)

    return read


@pytest.mark.parametrize(
    "data",
    [
        workbook([["Notes"]], ROWS),
        gzip.compress(b"Run 4\n\nt (s),U\n0,0.5\n1.5,0.75\n"),
        b"Run 4\r\r\n\r\r\nt (s),U\r\r\n0,0.5\r\r\n1.5,0.75\r\r\n",
        'Run 4\n\n\ufeff"t (s)" "U"\n"0" "0.5"\n1.5 0.75\u200b\n'.encode(),
    ],
    ids=["workbook", "gzip", "doubled returns", "quoted and spaced"],
)
def test_a_record_however_it_is_saved(read, data):
    table = read(data)
    assert (table["time"].unit, table["time"].lines) == ("s", [4, 5])
    assert [table[name].values for name in NAMES] == [["0", "1.5"], ["0.5", "0.75"]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (workbook(ROWS, ROWS), "in the sheets Sheet1, Sheet2"),
        (workbook([*ROWS, [2, "#N/A"]]), "line 6, column 2"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "save it as .xlsx"),
        (b"a,b\n1,2\n", r"columns needed \(time, t; and speed, U\)$"),
    ],
    ids=["two sheets", "error cell", "xls", "no header"],
)
def test_a_fault_is_named(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_the_size_is_limited_packed_or_not(tmp_path):
    for data, ending in (
        (bytes(2**20 + 1), "1 MB$"),
        (gzip.compress(bytes(2**20 + 1)), "1 MB when unpacked"),
    ):
        (tmp_path / "big").write_bytes(data)
        with pytest.raises(InputError, match=ending):
            files.read_bytes(tmp_path / "big", 2**20)


def test_a_workbook_is_refused_before_it_is_unpacked(read, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(2**20 + 1))
    with pytest.raises(InputError, match="1 MB when unpacked"):
        read(data.getvalue())


@pytest.mark.parametrize(
    "data", [b"1,2,3\n" * 9, b"1 2 3\n" * 9, workbook([[1, 2, 3]] * 9)], ids=["csv", "spaced", "xlsx"]
)
def test_cells_are_limited(tmp_path, monkeypatch, data):
    monkeypatch.setattr(tables, "MAX_CELLS", 26)
    (tmp_path / "big").write_bytes(data)
    with pytest.raises(InputError, match="more than 26 cells"):
        read_sheet(tmp_path / "big")
