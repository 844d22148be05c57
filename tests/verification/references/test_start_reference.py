"""The high-precision reference for a start, and what the command and `compare` do with it."""

import json
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb

import wakeproof
from wakeproof.api.start import start_problem
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import bits_for
from wakeproof.verification.problems.start.motion import read_law
from wakeproof.verification.references.start import resistance
from wakeproof.verification.references.start.float_response import FloatResponse
from wakeproof.verification.references.start.motion import Plan
from wakeproof.verification.references.start.response import FAR, Response, Scales

MODEL = wakeproof.Hull("strut", 20, 2, 1)
WIGLEY = wakeproof.Hull("wigley", 1, 0.1, 0.0625)
TANK = {"ramp": "7.4", "g": "32.2", "rho": "1.99"}
OPTIONS = ["--hull", "strut", "--length", 20, "--beam", 2, "--draught", 1, "--speed", 6.32, "--ramp", 7.4]
OPTIONS += ["--g", 32.2, "--rho", 1.99]


def test_digits_during_a_ramp(tmp_path):
    result = wakeproof.start(WIGLEY, 1.5, "0,0.2", ramp=1, digits=4, asymptotic=1)
    fast = wakeproof.start(WIGLEY, 1.5, "0,0.2", ramp=1)
    assert result.digits == [4, 4]
    assert result.wave[0] == "0"
    for name in ("speed", "wave", "inertia", "resistance"):
        assert [float(text) for text in result[name]] == [float(f"{value:.4g}") for value in fast[name]]
    assert result.wave[1] in str(result)
    assert wakeproof.plot(result, tmp_path / "start.svg").exists()


def test_what_has_no_reference_is_refused(tmp_path):
    (tmp_path / "record.csv").write_text("time,speed\n" + "".join(f"{n},{n / 9}\n" for n in range(10)))
    with pytest.raises(wakeproof.InputError, match="record is not exact"):
        wakeproof.start(WIGLEY, None, 1, speed_record=tmp_path / "record.csv", digits=5)
    with pytest.raises(wakeproof.InputError, match="astern"):
        wakeproof.start(WIGLEY, 1, 1, ramp=1, law="s*(2*s - 1)", check=True)
    with pytest.raises(wakeproof.InputError, match="too long"):
        wakeproof.start(WIGLEY, 1, 10**6, digits=5)
    with pytest.raises(wakeproof.InputError, match="too long"):
        wakeproof.start(WIGLEY_TABLE, 1, 10**6, digits=5)


def test_a_law_is_followed_across_its_kink():
    plan = Plan(Fraction(3), Fraction(2), read_law("Min(1, sin(pi*s/2)*sqrt(2))"))
    with precision(128):
        past = plan.past(Fraction(5), arb(1), arb(1), 45)
        run = past[-1].behind(acb(past[-1].oldest)).real
        assert abs(run - 12 - 12 / arb.pi() * (arb(2).sqrt() - 1)) < 1e-19
        assert abs(plan.derivative(Fraction(0), 1) - 3 * arb.pi() / 8 ** arb(0.5)) < 1e-30
        assert plan.derivative(Fraction(1), 1).is_zero()


def table_of(breadth, stations, waterlines):
    u, w = np.asarray(stations), np.linspace(0, 1, waterlines)
    return wakeproof.Hull.from_offsets(wakeproof.Offsets(u / 2, w / 16, breadth(u[:, None], w) / 20))


# The surface through these offsets is the Wigley hull itself.
WIGLEY_TABLE = table_of(lambda u, w: (1 - u**2) * (1 - w**2), [-1, -0.9, -0.5, -0.25, 0, 0.3, 0.6, 0.8, 1], 5)


def test_a_table_has_the_digits_of_its_formula():
    """The values are those of reference/start.csv, from other paths and in Arb."""
    (row,) = start_problem(WIGLEY_TABLE, ["1.5"], 1, 2, g="9.81", rho=1000).reference([0], bits_for(5), None)
    assert abs(row["wave"] - 0.08766023903) < 1e-6
    assert row["wave"].contains(0.08766023903)
    assert abs(row["inertia"] - 0.008677208531) < 1e-12


def test_too_large_a_table_is_refused():
    hull = table_of(lambda u, w: (1 - u**2) * (1 - w**2), np.linspace(-1, 1, 501), 3)
    with pytest.raises(wakeproof.InputError, match="at most 500 stations"):
        wakeproof.start(hull, 1, 1, digits=8)


@pytest.mark.parametrize("shape", ["cos(pi*u/2)*exp(-w)*(1+u*w/3)", "(1-u^2)*Min(1, 2-2*w)"])
def test_floats_give_the_response_that_arb_does(shape):
    with precision(128), warnings.catch_warnings(action="ignore"):
        given = wakeproof.Hull(shape, 1, 0.1, 0.1).shape.formula.surface, arb(1) / 5, Scales(5, 4, False), 10
        exact, rounded = (kind(*given).far(acb(5), acb(4)) for kind in (Response, FloatResponse))
        # Arb's sums over ω run a few nodes further, which adds about exp(-13) of their size.
        assert abs(exact - rounded) < 1e-6 * abs(exact)


@pytest.mark.slow
def test_floats_and_arb_give_the_same_digits(monkeypatch):
    quick = wakeproof.start(WIGLEY, "1.5", "0.3", ramp=1, digits=14)
    monkeypatch.setattr(resistance, "FLOAT_DIGITS", 0)
    assert wakeproof.start(WIGLEY, "1.5", "0.3", ramp=1, digits=14).wave == quick.wave
    assert quick.digits == [14]


@pytest.mark.slow
@pytest.mark.parametrize("water", [{}, {"water_depth": "0.4", "tank_width": 1}])
def test_a_table_and_its_formula_agree_after_a_long_run(water):
    table, formula = (
        wakeproof.start(own, 1, "0,3", ramp=2, digits=9, **water) for own in (WIGLEY_TABLE, WIGLEY)
    )
    assert (table.resistance, table.digits) == (formula.resistance, [9, 9])


@pytest.mark.slow
@pytest.mark.parametrize(
    "breadth",
    [
        lambda u, w: np.clip(1 - u**2 - w**2 * (1 + u) / 2, 0, None),
        lambda u, w: (1 - (u + 1) ** 3 / 8) * (1 - w**3),
        lambda u, w: (1 - 0.96 * u**2) * (1 - w**2 / 2),
    ],
    ids=["raked", "transom", "stem"],
)
@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
def test_a_table_is_checked_and_compared(breadth, tmp_path):
    hull = table_of(breadth, np.sin(np.linspace(-1, 1, 13) * np.pi / 2), 6)
    found = wakeproof.start(hull, "1.3", "0.7", ramp=1, tol=1e-9, digits=8, check=True)
    assert found.passed
    assert found.digits == [8]
    (tmp_path / "mine.csv").write_text(f"t,resistance\n0.7,{found.resistance[0]}\n")
    assert wakeproof.compare(
        "start", tmp_path / "mine.csv", hull=hull, speed="1.3", ramp=1, require_digits=7
    ).passed


@pytest.mark.slow
@pytest.mark.parametrize(("age", "behind"), [(3, FAR), (28, FAR)])
def test_the_split_response_is_the_whole_one(age, behind):
    """The two take different paths; at the greater age the split one crosses a saddle."""
    with precision(128):
        response = Response(WIGLEY.shape.formula.surface, arb(1) / 8, Scales(age, behind, False), 25)
        waves = [(index, sign) for index in range(len(response.offsets)) for sign in (1, -1)]
        gap = response.far(acb(age), acb(behind)) - response.near(acb(age), acb(behind), waves, True)
        assert abs(gap) < 100 * np.exp(-25)


@pytest.mark.slow
def test_fifteen_digits_for_the_papers_model(run):
    done = run("start", *OPTIONS, "--times", "0,12", "--digits", 15, "--check", "--json")
    first, later = json.loads(done.stdout)["rows"]
    assert (done.returncode, first["digits"], later["digits"]) == (0, 15, 15)
    # From an independent calculation.
    assert float(first["inertia"]) * 7.4 / 6.32 == pytest.approx(0.436376005, abs=5e-10)
    assert float(later["wave"]) == pytest.approx(4.3132094, abs=5e-8)
    assert later["digits_agreed"] >= 6


@pytest.mark.slow
def test_a_long_run_tends_to_michells_integral_and_the_expansion():
    """These share no quadrature with the reference, and test more digits than the fast solver can."""
    result = wakeproof.start(WIGLEY, 2, 40, digits=11, asymptotic=8)
    assert float(result.wave[0]) == pytest.approx(result["asymptotic"][0], rel=1e-10)


def random_start(seed):
    rng = np.random.default_rng(seed)
    shapes = ["wigley", "strut", "(1-u^2)*(1+u*w/3)", "cos(pi*u/2)*(1-w)", "1-abs(u)", "(1-u)*(2+u)/3"]
    laws = [None, "s", "s^2*(3-2*s)", "sin(pi*s/2)", "Min(1, 3*s/2)"]
    with warnings.catch_warnings(action="ignore"):
        hull = wakeproof.Hull(shapes[seed % 6], 1, 0.1, round(10 ** rng.uniform(-1.5, -0.5), 3))
    speed, law = round(rng.uniform(0.6, 2.5), 2), laws[seed % 5]
    ramp = law and round(rng.uniform(0.5, 3), 2)
    return start_problem(hull, [round(10 ** rng.uniform(-1, 0.9), 2)], speed, ramp, law)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_fast_solvers_error_bounds_its_miss(seed):
    problem = random_start(seed)
    (row,) = problem.reference([0], bits_for(9), None)
    for tolerance in (1e-4, 1e-6, 1e-7):
        fast = problem.fast(tolerance)
        assert abs(row["resistance"] - fast["resistance"][0]).lower() <= fast["error"][0]
    assert row["resistance"].rel_accuracy_bits() > 26


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 8, 10])
def test_a_ball_holds_a_much_better_one(seed):
    (rough,), (fine,) = (random_start(seed).reference([0], bits_for(digits), None) for digits in (5, 11))
    assert rough["wave"].contains(fine["wave"])
    assert rough["inertia"].contains(fine["inertia"])


@pytest.mark.slow
def test_compare_counts_digits_beyond_the_fast_solvers(run, tmp_path):
    (true,) = wakeproof.start(MODEL, "6.32", "2", digits=13, **TANK).resistance
    spoiled = [Decimal(true) * (1 + Decimal(miss)) for miss in ("3e-4", "3e-11")]
    (tmp_path / "mine.csv").write_text(f"time,R\n2,{spoiled[0]:.14g}\n2,{spoiled[1]:.14g}\n")
    done = run("compare", "start", "mine.csv", *OPTIONS, "--require-digits", 5, "--json")
    assert done.returncode == 1
    assert [row["digits"] for row in json.loads(done.stdout)["rows"]] == [3, 10]


@pytest.mark.slow
def test_compare_sees_a_missing_inertia(tmp_path):
    own = wakeproof.start(MODEL, "6.32", "1:5:1", **TANK)
    rows = "".join(f"{t},{wave:.5g}\n" for t, wave in zip(own.t, own.wave, strict=True))
    (tmp_path / "mine.csv").write_text("t,resistance\n" + rows)
    result = wakeproof.compare("start", tmp_path / "mine.csv", hull=MODEL, speed="6.32", **TANK)
    assert "without the inertia" in result.summary["cause"]
