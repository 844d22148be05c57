"""`hull`, and hull files in the other commands."""

import csv
import json

import numpy as np
import pytest
import typer.main
from typer.testing import CliRunner

from wakeproof import Hull, InputError, michell, michell_many
from wakeproof.cli import app

pytestmark = pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
SIZE = ["--length", "100", "--beam", "10", "--draught", "6.25"]


def write_wigley(path, corner="x", beam=10):
    x, z = np.linspace(0, 100, 11), np.linspace(0, 6.25, 5)
    y = beam / 2 * np.outer(1 - (x / 50 - 1) ** 2, 1 - (1 - z / 6.25) ** 2)
    path.write_text("\n".join(",".join(map(str, row)) for row in [[corner, *z], *np.column_stack([x, y])]))


@pytest.fixture
def call(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_wigley(tmp_path / "wigley.csv")
    return lambda *arguments: CliRunner().invoke(app, arguments, catch_exceptions=False)


def test_a_table_and_its_formula_have_the_same_particulars(call, tmp_path):
    table, formula = (
        json.loads(call("hull", "--hull", *hull, "--json", *more).stdout)
        for hull, more in ((["wigley.csv"], []), (["wigley", *SIZE], ["--plot", "lines.svg"]))
    )
    assert table["rows"][0] == pytest.approx(formula["rows"][0], rel=1e-4)
    assert formula["rows"][0]["block_coefficient"] == pytest.approx(4 / 9)
    assert any("--waterline" in words for words in table["assumptions"])
    assert "Body plan" in (tmp_path / "lines.svg").read_text()


def test_an_infinite_draught_has_no_volume(call):
    found = json.loads(call("hull", "strut", *SIZE[:5], "inf", "--json").stdout)["rows"][0]
    assert (found["volume"], found["block_coefficient"]) == (None, pytest.approx(2 / 3))


def test_every_command_with_a_hull_takes_every_option_for_files():
    def flags(command):
        own = [{flag for parameter in command.params for flag in parameter.opts}]
        return own + [found for sub in getattr(command, "commands", {}).values() for found in flags(sub)]

    with_hull = [found for found in flags(typer.main.get_command(app)) if "--hull" in found]
    assert len(with_hull) >= 9
    assert all({"--waterline", "--units", "--z-axis", "--stations"} <= found for found in with_hull)


def test_a_solver_tells_and_records_its_assumptions(call):
    done = call("michell", "--hull", "wigley.csv", "--froude", "0.3", "--tol", "1e-6", "--json")
    found = json.loads(done.stdout)
    assert found["rows"][0]["resistance"] == pytest.approx(
        michell(Hull("wigley", 100, 10, 6.25), 0.3).resistance[0], rel=1e-4
    )
    assert all(words in done.stderr for words in found["inputs"]["reading"]["assumptions"])
    assert "(--z-axis)" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["hull"], "give --hull"),
        (["hull", "--hull", "wigley", "--length", "1"], "needs --beam, --draught"),
        (["hull", "--hull", "wigley", *SIZE, "--waterline", "1"], "--waterline is for a hull file"),
        (["coefficients", "kochin", "--hull", "strut", "--units", "mm"], "--units is for a hull file"),
        (["hull", "--hull", "missing.csv"], "cannot read missing.csv"),
        (["hull", "wigley.csv", "--hull", "wigley.csv"], "only michell"),
        (["michell", "--hull", "feet.csv", "--froude", "0.3", "--g", "32.17"], "--units same"),
    ],
)
def test_bad_options_are_named(call, tmp_path, arguments, message):
    write_wigley(tmp_path / "feet.csv", "x (ft)")
    with pytest.raises(InputError, match=message):
        call(*arguments)


def test_one_bad_file_does_not_stop_the_rest(call, tmp_path):
    write_wigley(tmp_path / "=half.csv", beam=5)
    (tmp_path / "bad.csv").write_text("no numbers")
    files = ["wigley.csv", "bad.csv", "=half.csv"]
    done = call(
        "michell",
        "--hull",
        *files,
        "--froude",
        "0.3",
        "--tol",
        "1e-6",
        "--csv",
        "--jobs",
        "1",
        "--plot",
        "all.svg",
    )
    whole, half = csv.DictReader(done.stdout.splitlines())
    assert (done.exit_code, whole["hull"], half["hull"]) == (2, "wigley.csv", "'=half.csv")
    assert float(whole["resistance"]) == pytest.approx(4 * float(half["resistance"]), rel=1e-5)
    assert "error: bad.csv has no rows" in done.stderr
    assert "hulls: 3/3" in done.stderr
    assert "=half.csv" in (tmp_path / "all.svg").read_text()


@pytest.mark.slow
def test_workers_give_the_same_rows_in_the_same_order(call):
    hulls = ["wigley.csv", "missing.csv", Hull("strut", 100, 10, 5)]
    alone, together = (michell_many(hulls, [0.3, 0.4], tol=1e-6, jobs=jobs) for jobs in (1, 2))
    assert together.rows() == alone.rows()
    assert (len(together), list(together.failures)) == (4, ["missing.csv"])
