import json
import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.special import spherical_jn

from wakeproof import Hull, InputError, TheoryWarning, compare, oscillation_coefficients, start
from wakeproof.api.start import start_problem
from wakeproof.numeric.start.steps import legendre_moments
from wakeproof.numeric.start.tank_inertia import added_by_tank
from wakeproof.numeric.start.tank_oscillation import expected_oscillation
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.references.start.tank import TankCorrection

WIGLEY = Hull("wigley", 1, 0.1, 0.0625)
TRANSOM = "(1 - (u + 1)**2/4)*(1 - w**2)"
slow = pytest.mark.slow


def test_cross_check_values(run):
    """From a calculation independent of this project."""
    model = "--hull wigley --length 3 --beam 0.3 --draught 0.1875 --rho 1000 --g 9.81 --speed 2 --ramp 4 --times 0,10"
    found = json.loads(
        run("start", *model.split(), "--water-depth", "0.8", "--tank-width", "6", "--json").stdout
    )
    assert found["rows"][0]["inertia"] == pytest.approx(0.470067 * 2 / 4, abs=3e-7)
    assert found["rows"][1]["wave"] == pytest.approx(5.5737, abs=5e-5)
    assert found["summary"]["steady"] == pytest.approx(5.458805, abs=5e-7)


@pytest.mark.parametrize(
    ("speed", "ramp", "time", "depth", "width"),
    [
        (1.2, None, 0.6, 0.4, 0.6),
        pytest.param(1.2, None, 1.2, None, 0.25, marks=slow),
        pytest.param(3, 0.5, 1, 0.15, 0.6, marks=slow),
        pytest.param(1.4, 1, 3, 0.2, None, marks=slow),
    ],
)
def test_what_the_tank_adds_against_the_real_axis(speed, ramp, time, depth, width):
    deep = start_problem(WIGLEY, [time], speed, ramp).fast(1e-6)
    problem = start_problem(WIGLEY, [time], speed, ramp, water_depth=depth, tank_width=width)
    ours, tank, factor = problem.fast(1e-5), problem.tank, problem.memory_factor
    other = TankCorrection(WIGLEY.shape.formula.surface, 1, 0.0625, False, tank.g, tank.depth, tank.width)
    with precision(128):
        past = problem.plan.past(Fraction(str(time)), arb(1), arb(1), 30)
        added = factor * float(other.memory(past, 1e-6, [deep["wave"][0] / factor]))
    assert abs(added) > 1e-3 * problem.limit[0]
    assert abs(ours["wave"] - deep["wave"] - added) < ours["error"] < 1e-5 * problem.limit[0]
    assert added_by_tank(problem.ship, tank)[0] == pytest.approx(float(other.added_mass()), rel=1e-8)


@pytest.mark.parametrize(
    ("depth", "width", "decay"), [(0.3, None, 1), (0.3, 0.8, 0.5), pytest.param(None, 8, 0.5, marks=slow)]
)
def test_the_history_has_the_expanders_period_and_decay(depth, width, decay):
    period, power = expected_oscillation(0.94, 9.81, depth, width)
    times = np.concatenate([age + period * np.arange(8) / 8 for age in (40, 160)])
    found = start(WIGLEY, 0.94, times, water_depth=depth, tank_width=width, asymptotic=1)
    swings = (found.wave - found.summary["steady"]).reshape(2, -1)
    misses = (found.wave - found["asymptotic"]).reshape(2, -1)
    assert power == decay == found.summary["decay"]
    assert np.abs(misses[1]).max() < 0.03 * np.abs(swings[1]).max()
    if width != 8:  # where several modes beat
        assert math.log(swings[0].std() / swings[1].std(), 4) == pytest.approx(decay, abs=0.04)
        assert np.abs(swings[1]).max() == pytest.approx(found.summary["amplitude"], rel=0.1)


def test_a_long_run_in_a_very_wide_tank_is_one_in_open_water():
    wide, free = (start_problem(WIGLEY, [3, 20], 0.94, tank_width=width).fast(1e-5) for width in (1e4, None))
    assert (np.abs(wide["wave"] - free["wave"]) < wide["error"] + free["error"]).all()


def test_the_period_has_its_limits():
    assert expected_oscillation(2, 10) == pytest.approx((8 * math.pi * 2 / 10, 1))
    assert expected_oscillation(2, 10, 1000) == pytest.approx(expected_oscillation(2, 10))
    assert expected_oscillation(2, 10, 0.4) is expected_oscillation(3, 10, 0.4, 1) is None
    # Korteweg and de Vries's waves, just below the critical speed.
    assert expected_oscillation(1 - 1e-4, 1, 1).period == pytest.approx(6 * math.pi / 2e-4**1.5, rel=1e-3)


def test_above_the_critical_speed_the_history_settles_when_the_summary_says():
    water = {"water_depth": 0.2, "tank_width": 0.8, "tol": 1e-4}
    summary = start(WIGLEY, 1.8, 1, **water).summary
    later = start(WIGLEY, 1.8, summary["time_until_quiet"] * np.array([0.7, 1, 1.5, 20]), **water)
    excess = np.abs(later.wave / summary["steady"] - 1)
    assert summary["period"] is None
    assert excess[0] > 0.01 > excess[1:].max()
    assert excess[-1] < 1e-4
    assert summary["open_water"] == start(WIGLEY, 1.8, 0).summary["steady"]


def test_a_channels_longest_waves_leave_a_lasting_force():
    with pytest.warns(TheoryWarning, match="critical speed"):
        critical = start(WIGLEY, 2, 200, water_depth=0.4, tank_width=1, g=10, tol=1e-4)
    with pytest.warns(TheoryWarning, match="transom"):
        open_stern = start(Hull(TRANSOM, 1, 0.1, 0.0625), 1.8, 60, water_depth=0.2, tank_width=0.8, tol=1e-4)
    for found in (critical, open_stern):
        assert found.problem.surge > 0.2 * found.summary["steady"]
        assert found.wave[0] == pytest.approx(found.summary["steady"], rel=1e-3)


@settings(max_examples=2, derandomize=True, deadline=None, phases=[Phase.generate])
@given(st.integers(2, 9))
def test_froude_scaling(n):
    def forces(root):
        size = root**2
        hull = Hull("wigley", size, size / 10, size / 16)
        times = [root / 4, root]
        problem = start_problem(hull, times, 1.2 * root, root / 2, water_depth=size / 4, tank_width=size)
        return problem.fast(1e-3)["resistance"] / size**3

    assert forces(n) == pytest.approx(forces(1), rel=2e-3)


def test_moments_of_a_wave_that_does_not_decay():
    x, orders = np.geomspace(1e-3, 500, 60), np.arange(40)[:, None]
    exact = 2 * 1j**orders * spherical_jn(orders, x) * np.exp(-1j * x)
    assert legendre_moments(1j * x, 40) == pytest.approx(exact, abs=1e-12)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"water_depth": 0.0625}, "more than the draught"),
        ({"tank_width": 0.1}, "touches a wall"),
        ({"tank_width": 1e5}, "leave its width out"),
        ({"tank_width": -1}, "tank width"),
        ({"water_depth": 1, "asymptotic": 2}, "only its first term"),
    ],
)
def test_impossible_tanks_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        start(WIGLEY, 1, 1, **options)


@pytest.mark.parametrize("law", ["1/s", "1/(1 - s)", "tan(2*s)", "1/(s*log(2/s))"])
def test_a_law_that_diverges_is_refused(law):
    with pytest.raises(InputError, match="diverges"):
        oscillation_coefficients(law=law, terms=1)


def test_a_law_that_is_infinite_but_integrable_is_kept():
    assert list(oscillation_coefficients(law="1/sqrt(s)", terms=1)) == ["sin_1", "cos_1"]


@slow
def test_the_reference_gives_eight_digits():
    found = start(
        WIGLEY, 1.5, [0.5, 2], ramp=1, water_depth=0.4, tank_width=1, tol=1e-8, digits=8, check=True
    )
    assert found.passed
    assert found["digits"] == [8, 8]
    assert min(found["digits_agreed"]) >= 8


@slow
def test_compare_finds_forgotten_walls(tmp_path):
    rows = start(WIGLEY, 1.2, [2, 3, 4, 5], water_depth=0.3).rows()
    (path := tmp_path / "mine.csv").write_text(
        "t,wave\n" + "".join(f"{r['t']},{r['wave']:.4f}\n" for r in rows)
    )
    found = compare("start", path, hull=WIGLEY, speed=1.2, water_depth=0.3, tank_width=0.8)
    assert "no walls" in found.summary["cause"]
