import itertools
import json
import random

import numpy as np
import pytest
import sympy as sp
from scipy.interpolate import make_smoothing_spline
from scipy.special import ive, k0
from threadpoolctl import threadpool_info, threadpool_limits

from wakeproof import Hull, InputError, kochin_coefficients, michell, oscillation_coefficients, start
from wakeproof.derivations.theory import start as closed_form
from wakeproof.derivations.theory.kochin import k, kx
from wakeproof.numeric.quadrature import gauss_panels
from wakeproof.numeric.start.band import Band
from wakeproof.numeric.start.interpolation import interpolated
from wakeproof.numeric.start.smoothing import best_stiffness
from wakeproof.numeric.start.steps import legendre_moments
from wakeproof.verification.evaluation import Budget, Evaluator

MODEL, WATER = Hull("strut", 20, 2, 1), {"g": 32.2, "rho": 1.99}
STEADY = 3.39847583


def test_cross_check_values():
    """Wehausen's model, from a calculation independent of this project."""
    ramped = start(MODEL, 6.32, [12, 0], ramp=7.4, **WATER)
    assert abs(ramped.wave[0] - 4.3132094) < ramped.error[0] < 1e-6 * STEADY
    assert ramped.inertia == pytest.approx([0, 0.436376005 * 6.32 / 7.4], abs=1e-9)
    sudden = start(MODEL, 6.32, 12 - 7.4, tol=1e-3, **WATER)
    assert ramped.summary["amplitude"] / sudden.summary["amplitude"] == pytest.approx(0.202283, abs=5e-7)


def by_brute_force(law, run, t):
    """Sretenskii's triple integral on the real axis, for a sunken hull whose Kochin function soon dies."""
    (k, dk), (angle, d_angle), (tau, d_tau) = (
        (top * nodes, top * weights)
        for top, (nodes, weights) in (
            (6, gauss_panels(16, 5)),
            (np.pi / 2, gauss_panels(16, 3)),
            (t, gauss_panels(16, 2)),
        )
    )
    k, dk = k[:, None] ** 2, 2 * k * dk
    a = k * np.cos(angle) / 2
    squared = (0.2 * (np.sin(a) - a * np.cos(a)) / a**2 * (np.exp(-k / 4) - np.exp(-k / 2)) / k) ** 2
    waves = np.cos(np.sqrt(k)[..., None] * (t - tau)) * np.cos(2 * a[..., None] * (run(t) - run(tau)))
    return 4 / np.pi**2 * dk @ (k * squared * (waves @ (law(tau) * d_tau))) @ d_angle


@pytest.mark.parametrize(
    ("options", "law", "run"),
    [
        ({}, lambda t: 0.6 + 0 * t, lambda t: 0.6 * t),
        (
            {"ramp": 4, "law": "s + sin(2*pi*s)"},
            lambda t: 0.6 * (t / 4 + np.sin(np.pi * t / 2)),
            lambda t: 0.6 * (t * t / 8 - np.cos(np.pi * t / 2) * 2 / np.pi),
        ),
    ],
)
def test_against_the_triple_integral(options, law, run):
    times = [0.3, 2.0, 3.5]
    result = start(Hull("(1 - u^2)*Heaviside(w - 1/2)", 1, 0.1, 0.5), 0.6, times, g=1, rho=1, **options)
    expected = [by_brute_force(law, run, t) for t in times]
    assert np.all(np.abs(result.wave - expected) <= result.error + 1e-9 * result.summary["steady"])


def test_the_added_mass_by_its_fourier_form():
    """1/r is (2/π) ∫ K₀(q |z|) cos(q x) dq. The hull is smooth, so that plain quadrature converges."""
    (q, dq), (z, dz) = gauss_panels(12, 40), gauss_panels(12, 2)
    q, dq = 120 * q, 120 * dq
    a = q / 2
    x, dx = gauss_panels(16, 12)
    along = (
        0.05 * np.exp(1j * np.outer(a, 2 * x - 1)) @ (2 * dx * -6 * (2 * x - 1) * (1 - (2 * x - 1) ** 2) ** 2)
    )
    gap, d_gap = z**4, 4 * z**3 * dz
    depth = (
        0.01
        * (
            2 * k0(np.outer(q, 0.1 * gap)) * (1 - gap)
            - k0(np.outer(q, 0.1 * gap)) * gap
            - k0(np.outer(q, 0.1 * (2 - z))) * z * dz / d_gap
        )
        @ d_gap
    )
    expected = 2 / np.pi**2 * dq @ (np.abs(along) ** 2 * depth)
    assert start(Hull("(1 - u^2)^3", 1, 0.1, 0.1), 1, 0, ramp=1, g=1, rho=1).inertia[0] == pytest.approx(
        expected, rel=1e-6
    )


@pytest.mark.parametrize(
    ("options", "terms"), [({}, 1), ({}, 4), ({"ramp": 3}, 3), ({"ramp": 3, "law": "sin(pi*s/2)^2"}, 2)]
)
def test_each_term_of_the_expansion_gains_an_order(options, terms):
    hull = Hull("(1 - u^2)^2*(1 - w^2)*(1 + u/3)", 1, 0.08, 0.1)
    ages = np.add.outer([80, 160], np.linspace(0, 4 * np.pi * 0.5, 9)).ravel()
    result = start(
        hull,
        0.5,
        ages + options.get("ramp", 0),
        asymptotic=terms,
        tol=1e-9 if terms > 2 else 1e-7,
        g=1,
        rho=1,
        **options,
    )
    scaled = (np.abs(result.resistance - result.asymptotic) * ages ** (terms + 1)).reshape(2, -1).max(axis=1)
    assert scaled[1] / scaled[0] == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("law", [None, "s", "s^2"])
def test_the_closed_forms_are_the_solvers_numbers(law):
    found = oscillation_coefficients("wigley", 1, 0.1, 0.1, law, terms=2)
    values = dict(
        zip(
            (closed_form.g, closed_form.c, closed_form.rho, closed_form.t0),
            sp.S((2, "1/2", 3, 4)),
            strict=True,
        )
    )
    at = {name: float(Evaluator().value(expr, values, 50, Budget(1e8)).real) for name, expr in found.items()}
    series = sum((at[f"sin_{n}"] * np.sin(10) + at[f"cos_{n}"] * np.cos(10)) / 10**n for n in (1, 2))
    result = start(
        Hull("wigley", 1, 0.1, 0.1),
        0.5,
        14 if law else 10,
        ramp=law and 4,
        law=law,
        asymptotic=2,
        tol=1e-2,
        g=2,
        rho=3,
    )
    assert result.asymptotic[0] - result.summary["steady"] == pytest.approx(series, rel=1e-9)


def test_the_leading_term_for_any_hull():
    g, c, rho = closed_form.g, closed_form.c, closed_form.rho
    P, Q = sp.symbols("P_0_0 Q_0_0", real=True)
    found = oscillation_coefficients(terms=1)
    assert sp.expand(found["sin_1"] - 2 * sp.sqrt(2) * rho * g / (sp.pi * c) * (P**2 + Q**2)) == 0
    assert found["cos_1"] == 0


def test_the_general_form_gives_that_of_a_hull():
    hull, values = "(1 - u^2)*(2 + u*w)/2", {closed_form.g: 4, closed_form.c: 1, closed_form.rho: 1}
    parts = kochin_coefficients(hull, 1, 1, 1)
    for name, i, j in itertools.product("PQ", range(3), range(3)):
        values[sp.Symbol(f"{name}_{i}_{j}", real=True)] = (
            parts[name].diff((kx, i), (k, j)).xreplace({kx: 1, k: 1})
        )
    general, own = (
        oscillation_coefficients(*given)["cos_2"].xreplace(values) for given in ((), (hull, 1, 1, 1))
    )
    assert float(general) == pytest.approx(float(own), rel=1e-10)


@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
@pytest.mark.parametrize(
    "seed", [*[pytest.param(seed, marks=pytest.mark.slow) for seed in range(30)], 30, 31]
)
def test_the_error_estimate_covers_a_finer_run(seed):
    choose = random.Random(seed)
    shape = choose.choice(
        ["wigley", "strut", "cos(pi*u/2)^2*(1 - w)", "(1 - u)*(1.3 + u)/2", "Min(1, 2 - 2*u^2)"]
    )
    hull, speed = Hull(shape, 1, 0.1, choose.choice([0.02, 0.06, 0.3])), choose.choice([0.2, 0.3, 0.5, 1])
    law = choose.choice([None, "s", "sqrt(s)", "s*(3 - 2*s)"])
    times = [10 ** choose.uniform(-1.5, 1.3) for _ in range(6)]
    rough, fine = (start(hull, speed, times, ramp=law and 3, law=law, g=1, tol=tol) for tol in (1e-4, 1e-6))
    assert np.all(np.abs(rough.resistance - fine.resistance) <= rough.error + fine.error)
    assert fine.error.max() <= 1e-6 * fine.summary["steady"]


def test_the_error_estimate_holds_where_a_band_passes_through_zero():
    hull, times = Hull("strut", 1, 0.1, 0.02), np.geomspace(1e-4, 1, 400)
    rough, fine = (start(hull, 1.5, times, g=1, tol=tol) for tol in (3e-4, 1e-6))
    assert np.all(np.abs(rough.wave - fine.wave) <= rough.error + fine.error)


def test_crowded_instants_agree_with_lone_ones():
    times = np.linspace(0, 30, 4000)
    crowded, lone = (start(MODEL, 6.32, at, ramp=2, tol=1e-4, **WATER) for at in (times, times[7::150]))
    assert np.all(np.abs(crowded.wave[7::150] - lone.wave) <= crowded.error[7::150] + lone.error)
    assert crowded.error.max() <= 1e-4 * STEADY


def test_interpolation_finds_a_kink_and_owns_up_to_its_error():
    def exact(t):
        return np.sin(9 * t) + np.abs(t - 0.7) ** 1.5

    asked, times = [], np.linspace(0.001, 2, 5000)

    def compute(t):
        asked.extend(t)
        return np.array([exact(t), np.full(len(t), 1e-14)])

    values, errors = interpolated(compute, times, np.array([0, 2]), 1e-7)
    assert np.all(np.abs(values - exact(times)) <= errors)
    assert errors.max() < 1.1e-7
    assert len(asked) < len(times) / 4


@pytest.mark.parametrize("count", [4, 20, 56])
def test_a_steps_moments_are_bessel_functions(count):
    z, n = np.geomspace(1e-9, 1e5, 150) * np.exp(-3j * np.pi / 8), np.arange(count)[:, None]
    exact = np.sqrt(2 * np.pi / z) * ive(n + 0.5, z) * np.exp(-1j * z.imag)
    assert np.all(np.abs(legendre_moments(z, count) - exact) < 1e-10 * np.abs(exact[0]))


def test_a_records_stiffness_is_that_of_cross_validation():
    noise = np.random.default_rng(2)
    x = np.arange(80) + noise.uniform(0, 0.8, 80)
    y = np.sin(x / 5) + noise.normal(0, 0.05, 80)
    ours, scipys = (make_smoothing_spline(x, y, lam=lam)(x) for lam in (best_stiffness(x, y), None))
    assert ours == pytest.approx(scipys, abs=3e-3)


def test_a_noisy_uneven_record_that_slows_down(run, tmp_path):
    noise = np.random.default_rng(1)
    times = np.concatenate([[0], np.sort(noise.uniform(0, 8, 300)), [8]])
    speeds = 6.32 * (times / 8 + np.sin(np.pi * times / 8)) + noise.normal(0, 0.003, times.size)
    rows = "".join(f"{t:.6f};{c:.5f}\n" for t, c in zip(times, speeds, strict=True)).replace(".", ",")
    (tmp_path / "run.csv").write_text(f"Time (s);Speed (ft/s)\n{rows}")
    model = "--hull strut --length 20 --beam 2 --draught 1 --g 32.2 --rho 1.99 --times 2,5,7.5 --json"
    recorded = json.loads(
        run("start", *model.split(), "--speed-record", "run.csv", "--plot", "history.png").stdout
    )["rows"]
    planned = start(MODEL, 6.32, [2, 5, 7.5], ramp=8, law="s + sin(pi*s)", tol=1e-4, **WATER)
    assert [row["wave"] for row in recorded] == pytest.approx(planned.wave, rel=5e-3)
    assert [row["inertia"] for row in recorded] == pytest.approx(planned.inertia, abs=0.02)
    assert (tmp_path / "history.png").exists()


def test_the_history_settles_as_the_tank_summary_says():
    first = start(MODEL, 6.32, 1, ramp=7.4, tol=1e-2, **WATER).summary
    times = first["time_until_quiet"] + first["period"] * np.linspace(-0.5, 0.5, 41)
    later = start(MODEL, 6.32, times, ramp=7.4, tol=1e-4, **WATER).resistance
    assert np.abs(later / michell(MODEL, speed=6.32, **WATER).resistance - 1).max() == pytest.approx(
        0.01, rel=0.05
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"times": "1,-2"}, "not -2"),
        ({"ramp": 1, "law": "1/(s - 0.5)^2/4"}, "not finite"),
        ({"ramp": 1, "law": "t"}, "unknown symbol 't'"),
        ({"law": "s"}, "give a ramp"),
        ({"speed_record": "t,c\n0,0\n1,1\n3,2\n2,3\n4,4\n"}, "line 5: the time 2 is not after 3"),
    ],
)
def test_bad_input(tmp_path, options, message):
    if "speed_record" in options:
        (tmp_path / "run.csv").write_text(options["speed_record"])
        options = {"speed_record": tmp_path / "run.csv"}
    with pytest.raises(InputError, match=message):
        start(MODEL, 6.32, **{"times": 1, **options})


def test_bands_are_computed_on_one_thread_and_the_callers_threads_are_restored(monkeypatch):
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    seen, contribution = set(), Band.contribution
    monkeypatch.setattr(Band, "contribution", lambda band: seen.update(threads()) or contribution(band))
    with threadpool_limits(2):
        start(MODEL, 6.32, 3, ramp=7.4, tol=1e-2, **WATER)
        assert (seen, threads()) == ({1}, {2})
