import json

import numpy as np
import pytest

import wakeproof

pytestmark = pytest.mark.filterwarnings("ignore:yaw is reported")

WIGLEY = wakeproof.Hull("wigley", 1, 0.1, 0.0625)
OPTIONS = ["--hull", "wigley", "--length", 1, "--beam", 0.1, "--draught", 0.0625, "--speed", 1.2]


def test_the_command_warns_about_yaw_and_draws(run, tmp_path):
    done = run("turn", *OPTIONS, "--radius", "-2,2,50", "--json", "--plot", "turn.svg")
    rows = json.loads(done.stdout)["rows"]
    assert [row["radius"] for row in rows] == [-2, 2, 50]
    assert rows[0].keys() >= {"thickness", "yaw", "inertia", "error"}
    assert "one side of the hull only" in done.stderr
    assert (tmp_path / "turn.svg").stat().st_size


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"radius": 0}, "under half the length"),
        ({"radius": "3,-0.4"}, "under half the length"),
        ({"radius": 0.3, "times": 1}, "under half the length"),
        ({"parabola": 0.2, "times": 1}, "vertex"),
        ({"radius": "inf"}, "must be finite"),
        ({"radius": 1e6}, "over the limit"),
        ({"radius": "2,3", "times": 1}, "one radius"),
        ({"radius": 2, "parabola": 2}, "exactly one"),
        ({}, "exactly one"),
        ({"parabola": 2}, "give times"),
        ({"radius": 2, "times": -1}, "zero or more"),
        ({"radius": 2, "times": 1e4, "digits": 5}, "takes times up to"),
        ({"radius": 2, "speed": None}, "give the speed"),
        ({"radius": 2, "speed": 0.01}, "Froude"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(wakeproof.InputError, match=cause):
        wakeproof.turn(WIGLEY, **{"speed": 1.2} | arguments)


@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
@pytest.mark.parametrize(("shape", "draught"), [("(1+u)/2", 0.1), ("(1-u^2)*(1+u/3)", "inf")])
def test_an_infinite_inertia_is_refused(shape, draught):
    with pytest.raises(wakeproof.InputError, match="infinite"):
        wakeproof.turn(wakeproof.Hull(shape, 1, 0.1, draught), 1.2, 3)


def test_compare_recognises_the_sum_of_the_parts(tmp_path):
    true = wakeproof.turn(WIGLEY, 1.2, "2,3,5")
    rows = [f"{row['radius']},{row['thickness'] + row['yaw']:.5f}" for row in true.rows()]
    (path := tmp_path / "mine.csv").write_text("\n".join(["R,resistance", *rows]))
    assert (
        "sum of the thickness and yaw"
        in wakeproof.compare("turn", path, hull=WIGLEY, speed=1.2).summary["cause"]
    )


@pytest.mark.slow
def test_a_straight_track_is_a_start(tmp_path):
    t = np.linspace(0, 2, 41)
    np.savetxt(path := tmp_path / "track.csv", np.c_[t + 5, 0.3 * t**2, 0 * t], header="t x y")
    turned = wakeproof.turn(WIGLEY, times="6,6.5", track=path)
    started = wakeproof.start(WIGLEY, 1.2, "1,1.5", ramp=2)
    assert (np.abs(turned.thickness - started.wave) <= turned.error + started.error).all()
    assert turned.inertia == pytest.approx(started.inertia, rel=1e-6)
