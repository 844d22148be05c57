import json
import warnings

import pytest

import wakeproof

WIGLEY = wakeproof.Hull("wigley", 1, 0.1, 0.0625)
SHIP = ["--hull", "wigley", "--length", "1", "--beam", "0.1", "--draught", "0.0625", "--froude", "0.3"]


def test_json_a_picture_and_the_warning_of_a_coarse_grid(run, tmp_path):
    done = run("wake", *SHIP, "--x", "-2:1:0.5", "--y", "0:0.3:0.05", "--json", "--plot", "wake.png")
    rows = {(row["x"], row["y"]): row for row in json.loads(done.stdout)["rows"]}
    assert rows[-2, 0.3]["free"] == pytest.approx(-2.144304e-3, abs=5e-10)
    assert rows[0, 0]["free"] is None
    assert "its step in x is 0.5" in done.stderr
    assert "step in y" not in done.stderr
    assert (tmp_path / "wake.png").read_bytes().startswith(b"\x89PNG")


def test_a_fine_cut_is_drawn_without_a_warning(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cut = wakeproof.wake(WIGLEY, "-12:1:0.1", 0, froude=0.3, asymptotic=1)
        assert "far field" in wakeproof.plot(cut, tmp_path / "cut.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("shift", "column", "cause"),
    [(0, "free", "without the local part"), (0.5, "elevation", "forward from the bow")],
)
def test_compare_names_the_slip(tmp_path, shift, column, cause):
    rows = wakeproof.wake(WIGLEY, "-1.3,-0.9,-0.6", 0.1, froude=0.3).rows()
    lines = [f"{row['x'] - shift:.1f},{row['y']},{row[column]:.7e}" for row in rows]
    (tmp_path / "mine.csv").write_text("\n".join(["x,y,zeta", *lines]))
    assert cause in wakeproof.compare("wake", tmp_path / "mine.csv", hull=WIGLEY, froude=0.3).summary["cause"]
