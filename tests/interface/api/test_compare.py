import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wakeproof import Hull, InputError, compare, michell
from wakeproof.reading.tables import read_columns

HULL = Hull("wigley", 1, 0.1, 0.0625)
FLAGS = ["--hull", "wigley", "--length", "1", "--beam", "0.1", "--draught", "0.0625"]
FROUDE = [0.2, 0.3, 0.4, 0.5, 0.8]
TRUE = michell(HULL, FROUDE)
NAMES, NEEDS = {"froude": ("Fn",), "resistance": ("Rw",)}, [("froude",), ("resistance",)]


def compared(tmp_path, title, values, key=("Fn", FROUDE), **options):
    rows = "".join(f"{case},{value:.8e}\n" for case, value in zip(key[1], values, strict=True))
    (tmp_path / "mine.csv").write_text(f"{key[0]},{title}\n{rows}")
    return compare("michell", tmp_path / "mine.csv", hull=HULL, **options)


def test_digits_row_by_row_and_the_worst(tmp_path):
    result = compared(tmp_path, "Rw", TRUE.resistance * [1 + 3e-7, 1 - 3e-3, 1 + 3e-5, 1 - 3e-8, 1 + 3e-6])
    assert result.digits == [6, 2, 4, 7, 5]
    assert (result.summary["worst"]["line"], result.summary["cause"]) == (3, None)


def test_digits_beyond_double_precision(tmp_path):
    (tmp_path / "mine.csv").write_text("Fr,R\n0.3,0.140672438989529973872783799531358\n")
    assert compare("michell", tmp_path / "mine.csv", hull=HULL, g="9.81", rho=1000).digits == [29]


@pytest.mark.parametrize(
    ("title", "values", "cause"),
    [
        ("Rw", 4 * TRUE.resistance, "constant factor of 4"),
        ("Rw", TRUE.resistance / 2 * (1 + 1e-4 * np.array([1, -2, 1, 3, -1])), "constant factor of 1/2"),
        ("Rw", michell(HULL, FROUDE, rho=1000).resistance, "density: 1000"),
        ("Rw", michell(HULL, FROUDE, rho=1000, g=9.81).resistance, "1000 in place of 1025, and g = 9.81"),
        ("Rw", michell(HULL, FROUDE, rho=1013).resistance, "density of 1013"),
        ("Cw", TRUE.resistance / (0.5 * 1025 * TRUE.speed**2), "reference area: L²"),
        ("Cw", TRUE.resistance / (1025 * TRUE.speed**2 * 0.0625), "centre plane"),
        ("Rw", TRUE.resistance / TRUE.speed**2, "power -2"),
    ],
)
def test_the_cause_of_a_systematic_miss(tmp_path, title, values, cause):
    assert cause in compared(tmp_path, title, values).summary["cause"]


def test_the_gate(run, tmp_path):
    (tmp_path / "mine.csv").write_text(
        run("michell", *FLAGS, "--speed", "1,2", "--csv", "--plot", "curve.svg").stdout
    )
    passing, failing = (
        run("compare", "michell", "mine.csv", *FLAGS, "--require-digits", n, "--json") for n in (10, 19)
    )
    assert (passing.returncode, failing.returncode) == (0, 1)
    assert [row["speed"] for row in json.loads(passing.stdout)["rows"]] == ["1.0", "2.0"] * 2
    assert "<svg" in (tmp_path / "curve.svg").read_text()


def test_json_has_the_promised_keys(run):
    fast, precise = (
        json.loads(run("michell", *FLAGS, "--froude", "0.3", "--json", *more).stdout)
        for more in ([], ["--digits", "20", "--check"])
    )
    assert fast["rows"][0].keys() >= {"froude", "speed", "resistance", "coefficient", "error"}
    assert precise["rows"][0].keys() >= {
        "froude",
        "speed",
        "resistance",
        "coefficient",
        "error",
        "digits_agreed",
    }
    assert (
        abs(float(precise["rows"][0]["resistance"]) - fast["rows"][0]["resistance"])
        <= fast["rows"][0]["error"]
    )


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Fn,Rw\n0.25,1234.5\n0.5,2e-3\n", "utf-8-sig"),
        ("Fn\tRw\r\n0.25\t1234.5\r\n0.5\t2e-3\r\n", "utf-16"),
        ("Résistance à 15 °C\n\nFN;Rw (N)\n0,25;1.234,5\n;\n0,5;2E-03\n", "cp1252"),
        ("# Fn   Rw [N]\r 0.25  1234.5\r# a note\r 0.5  2.0D-03\r", "ascii"),
        ('note,"R_w",fn\n,N,-\n"a, b","1,234.5",0.25\nc,0.002,0.5,\n', "utf-8"),
        ("| Fn | Rw |\n|---|---|\n| 0.25 | 1234.5 |\n| 0.5 | 0.002 |\n", "utf-8"),
    ],
)
def test_files_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "mine").write_bytes(text.encode(encoding))
    table = read_columns(tmp_path / "mine", NAMES, NEEDS, {})
    assert [list(map(float, table[name].values)) for name in NAMES] == [[0.25, 0.5], [1234.5, 0.002]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Fn,Rw\n0.3,1\n0.4,nan\n", r"line 3, column 2 \(Rw\)"),
        ("Fn,Rw\n#DIV/0!,1\n0.4,2\n", "line 2, column 1"),
        ("Fn,Rw\n0.3\n", "line 2, column 2"),
        ("Fn,Rw\n0,3,1,5\n", "4 cells"),
        ("Fn\tRw\n1\t1,234\n", "decimal comma or a thousands mark"),
        ("Fn,Rw,resistance\n1,2,3\n", "same meaning"),
        ("Fn,Rw\n", "no rows"),
        ("0.3,1\n", "no header"),
        ("Fn,Rw\n-0.3,1\n", "must be positive"),
        ("V (knots),Rw\n3,1\n", "knots"),
    ],
)
def test_a_bad_file_gives_the_place_of_the_fault(tmp_path, text, message):
    (tmp_path / "mine.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        compare("michell", tmp_path / "mine.csv", hull=HULL)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=4),
    st.sampled_from([",.", ";,", "\t.", " ."]),
)
def test_any_number_survives_the_round_trip(tmp_path_factory, values, marks):
    path = tmp_path_factory.mktemp("table") / "mine"
    path.write_text(
        f"Fn,Rw\n{''.join(f'0.5,{value!r}{chr(10)}' for value in values)}".translate(
            str.maketrans(",.", marks)
        )
    )
    assert list(map(float, read_columns(path, NAMES, NEEDS, {})["resistance"].values)) == values
