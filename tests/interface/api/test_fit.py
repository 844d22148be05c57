"""`fit` against Michell's integral, on histories from `start`, and on traces whose steady value is known."""

import json
import runpy

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.stats import multivariate_normal

import wakeproof
from wakeproof import InputError, TheoryWarning
from wakeproof.numeric.fit import model
from wakeproof.numeric.fit.samples import standing_rows

SPEED = 2
PERIOD = 8 * np.pi * SPEED / 9.80665


def trace(periods, stretch=1, noise=0.1, seed=0):
    t = PERIOD * np.linspace(3, 3 + periods, 800)
    wave = 60 * np.sin(2 * np.pi * t / (stretch * PERIOD) + 1) / t
    return t, 40 + wave + noise * np.random.default_rng(seed).standard_normal(len(t))


def covers(found, truth, within):
    return abs(found.resistance[0] - truth) < found.uncertainty[0] < within * truth


@pytest.mark.slow
def test_a_short_noisy_history_gives_michells_value():
    hull = wakeproof.Hull("wigley", 5, 0.5, 0.3125)
    t = PERIOD * np.linspace(2.5, 3.9, 400)
    steady = wakeproof.michell(hull, SPEED / np.sqrt(9.80665 * 5)).resistance[0]
    noise = 0.005 * np.random.default_rng(0).standard_normal(len(t)) + 0.1 * np.sin(17 * t)
    found = wakeproof.fit((t, wakeproof.start(hull, SPEED, t, ramp=3).resistance + steady * noise), SPEED)
    assert covers(found, steady, 0.02)
    assert abs(found.resistance[0] - steady) < abs(found.mean[0] - steady) / 3
    assert found.summary["vibration"][0] == pytest.approx(17 / (2 * np.pi), rel=0.01)
    assert found.summary["period_uncertainty"] is None


def test_the_period_and_amplitude_are_found_despite_rest_a_ramp_and_spikes():
    t, force = trace(7, stretch=1.15)
    force *= np.clip((t - t[0]) / PERIOD - 1, 0, 1)
    force[[500, 650]] += 300
    found = wakeproof.fit((t, force), SPEED)
    assert covers(found, 40, 0.005)
    assert found.period[0] == pytest.approx(1.15 * PERIOD, rel=0.01)
    assert found.amplitude[0] == pytest.approx(60 / t[-1], rel=0.1)
    assert 1.9 < (found.summary["from"] - t[0]) / PERIOD < 3
    assert found.summary["spikes"] == 2


def test_a_drift_is_reported_and_counted():
    t, force = trace(4)
    with pytest.warns(TheoryWarning, match="drifts"):
        found = wakeproof.fit((t, force + 0.1 * (t - t[0])), SPEED)
    assert found.uncertainty[0] > found.summary["drift"] == pytest.approx(0.1 * np.ptp(t), rel=0.25)


@pytest.mark.slow
def test_the_stop_of_the_carriage_is_not_passed_over():
    t, force = trace(4)
    force *= np.clip(2 * (t[-40] - t) / PERIOD, 0, 1)
    with pytest.warns(TheoryWarning, match="--to"):
        wakeproof.fit((t, force), SPEED)
    assert covers(wakeproof.fit((t, force), SPEED, from_time=t[10], to_time=t[600]), 40, 0.005)


def test_above_the_critical_speed_there_is_no_period():
    t = np.linspace(5, 20, 300)
    found = wakeproof.fit(
        (t, 40 + 20 / t**2 + np.random.default_rng(0).normal(0, 0.02, 300)), SPEED, water_depth=0.3
    )
    assert covers(found, 40, 0.02)
    assert found.rows()[0]["expected_period"] is None


def test_a_constant_force():
    assert covers(wakeproof.fit((trace(1.2)[0], np.full(800, 7.0)), SPEED), 7, 1e-6)


@settings(max_examples=2, phases=[Phase.generate])
@given(st.floats(1e-6, 1e6), st.floats(0.1, 10), st.floats(-100, 100))
def test_units_sign_and_clock_do_not_matter(size, pace, shift):
    t, force = trace(1.5)
    plain = wakeproof.fit((t, force), SPEED)
    other = wakeproof.fit(np.transpose([pace * t + shift, -size * force]), pace * SPEED, half_model=True)
    assert other.resistance[0] / (2 * size) == pytest.approx(
        plain.resistance[0], abs=plain.uncertainty[0] / 4
    )


@pytest.mark.parametrize(
    ("times", "kept"),
    [
        ([*range(20), 17, 18, 18, 19], [*range(17), 20, 21, 22, 23]),
        ([3, 2, 1], [2, 1, 0]),
        ([2, 5, 0, 4, 1, 3], [2, 4, 0, 5, 3, 1]),
    ],
)
def test_a_restart_replaces_rows_and_disorder_does_not(times, kept):
    assert standing_rows(np.array(times, float)).tolist() == kept


def test_the_filter_gives_the_likelihood_of_the_dense_covariance():
    random = np.random.default_rng(0)
    t = np.sort(np.append(0, random.uniform(0, 2, 20)))
    fitted = model.Model(t, random.normal(0, 0.2, 21), np.ones(21), 1, True, None)
    shares = random.uniform(0.6, 0.9, (1, len(model.Unknowns._fields)))
    unknowns, lag = fitted.unknowns(shares), np.abs(t - t[:, None])
    terms, transient, x = (
        fitted.terms(unknowns, t)[0],
        fitted.transient(unknowns, t)[0],
        lag / model._TRANSIENT_TIME,
    )
    noise = unknowns.correlated**2 * np.exp(-lag / unknowns.memory) + unknowns.white**2 * np.eye(21)
    noise += np.outer(transient, transient) * (
        (1 + x) * np.exp(-x) + model._TRANSIENT_ROUGHNESS**2 * np.eye(21)
    )
    level, drifting = (
        multivariate_normal(cov=noise + a @ a.T).pdf(fitted.force) for a in (terms[:, :-1], terms)
    )
    expected = np.log(level + model._DRIFT_ODDS * drifting) + 21 / 2 * np.log(2 * np.pi)
    assert fitted.solve(shares).log_likelihood[0] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        (trace(0.6), {}, "too short"),
        (trace(3), {"from_time": 99}, "it runs from"),
        (trace(300), {}, "the limit is 200"),
        (np.array(trace(50))[:, ::10], {}, "fewer than 4 samples"),
        (([1, 2, 3], [1, 2]), {}, "equally long"),
        ((trace(2)[0], np.full(800, np.nan)), {}, "sample 0"),
        ((trace(2)[0], np.zeros(800)), {}, "zero throughout"),
        (trace(2), {"column": 2}, "only in a file"),
    ],
)
def test_refusals(given, options, message):
    with pytest.raises(InputError, match=message):
        wakeproof.fit(given, SPEED, **options)


def test_the_command_on_a_restarted_half_model(run, tmp_path):
    t, force = trace(2)
    rows = [
        *zip(t[:500], force[:500] + 9 * (np.arange(500) >= 400), strict=True),
        *zip(t[400:], force[400:], strict=True),
    ]
    lines = (f"{time}\t(({1 - value / 2} 5 9) (-1 0 0)) ((0 0 0) (0 0 0))\n" for time, value in rows)
    (tmp_path / "forces.dat").write_text("".join(lines))
    done = run("fit", "forces.dat", "--speed", SPEED, "--half-model", "--json", "--plot", "fit.svg")
    answer = json.loads(done.stdout)
    (row,) = answer["rows"]
    assert set(row) == {"resistance", "uncertainty", "period", "expected_period", "amplitude", "mean"}
    assert abs(row["resistance"] - 40) < row["uncertainty"] < 0.4
    assert row["expected_period"] == pytest.approx(PERIOD)
    assert (answer["summary"]["sign"], answer["summary"]["replaced_rows"]) == (-1, 100)
    assert "residual" in (tmp_path / "fit.svg").read_text()


def test_a_notebook_shows_only_earned_digits():
    found = wakeproof.fit(trace(1.5), SPEED)
    value, uncertainty = found.cells()[0][:2]
    assert len(uncertainty.replace(".", "").lstrip("0")) == 2
    assert len(value.split(".")[1]) == len(uncertainty.split(".")[1])
    assert f">{value}<" in found._repr_html_()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
@pytest.mark.parametrize("has_ramp", [False, True])
def test_coverage_and_error_on_many_short_histories(root, monkeypatch, has_ramp):
    monkeypatch.syspath_prepend(root / "benchmarks")
    benchmark = runpy.run_path(root / "benchmarks/fit.py")
    random = np.random.default_rng(5)
    rows = [
        benchmark["trial"](benchmark["history"](random), 1.4, has_ramp, kind, random)
        for kind in 15 * benchmark["NOISES"]
    ]
    error, uncertainty, mean = np.abs(np.array(rows, float)).T[1:4]
    assert np.mean(error <= uncertainty) >= 0.9
    assert np.median(error) <= np.median(mean) / 3
