import json

import numpy as np
import pytest

from wakeproof import compare, plot, pressure

CASE = {"speed": 2, "acceleration": 0.5, "width": 1}


def test_json_has_every_column_and_null_where_undefined(run):
    flags = (
        "--speed 2 --acceleration -1 --width 1 --x -1,0 --times 0,3 --parts --corrected --drag --check --json"
    )
    done = run("pressure", *flags.split())
    rows = json.loads(done.stdout)["rows"]
    assert done.returncode == 0
    assert [(row["t"], row["x"]) for row in rows] == [(0, -1), (0, 0), (3, -1), (3, 0)]
    assert rows[3]["corrected"] is rows[3]["y3"] is None
    assert rows[2]["drag"] == rows[3]["drag"] != 0
    assert min(row["digits_agreed"] for row in rows) >= 9


@pytest.mark.parametrize(("x", "times"), [("-5:20:1", 4), (3, "0:5:0.5"), ("-5:20:1", "0:5:1")])
def test_plots(tmp_path, x, times):
    picture = plot(pressure(x, times, corrected=True, drag=True, **CASE), tmp_path / "waves.svg").read_text()
    assert ("<image" in picture) == (times == "0:5:1")


@pytest.mark.parametrize("slip", ["density times", "from the pressure", "y1 + y2 + y3"])
def test_compare_names_the_slip(tmp_path, slip):
    points = [(8, 3.5), (9, 12), (10, 7), (10, 21)]
    found = [
        pressure(x + (slip == "from the pressure") * (2 * t + t * t / 4), t, parts=True, **CASE)
        for t, x in points
    ]
    values = np.array([one["paper" if "y1" in slip else "elevation"][0] for one in found])
    values *= 1025 if "density" in slip else 1
    rows = "".join(f"{t},{x},{value:.9e}\n" for (t, x), value in zip(points, values, strict=True))
    (tmp_path / "mine.csv").write_text("time,x,eta\n" + rows)
    result = compare("pressure", tmp_path / "mine.csv", require_digits=3, **CASE)
    assert slip in result.summary["cause"]
    assert not result.passed


@pytest.mark.slow
def test_compare_as_a_command(run, tmp_path):
    (tmp_path / "mine.csv").write_text(f"t,x,y\n3,2,{pressure(2, 3, **CASE).elevation[0]:.4e}\n")
    flags = [f"--{name}={value}" for name, value in CASE.items()]
    assert [
        run("compare", "pressure", "mine.csv", *flags, "--require-digits", n).returncode for n in (4, 8)
    ] == [0, 1]


def test_compare_counts_digits_beyond_double_precision(tmp_path):
    true = pressure(2, 3, digits=24, **CASE).elevation[0]
    (tmp_path / "mine.csv").write_text(f"t,x,elevation\n3,2,{true}\n")
    assert compare("pressure", tmp_path / "mine.csv", **CASE).digits[0] in (23, 24, 25)
