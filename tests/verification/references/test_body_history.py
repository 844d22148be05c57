"""The reference for a body's history: against series in Arb, closed forms, limits, and the fast solver."""

import math

import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import wakeproof
from wakeproof import InputError, TheoryWarning
from wakeproof.api.body import body_problem
from wakeproof.verification.evaluation.digits import bits_for
from wakeproof.verification.references.body.green import memory

WATER = {"g": 9.81, "rho": 1000}
SPHERE = {"sphere": 1, "depth": 3} | WATER
FORCES = [part + name for part in ("", "induced_") for name in ("resistance", "side", "lift")]
TUMBLING = {"x": "3*t", "y": "t^2/3", "z": "-t/4", "roll": "t", "pitch": "t/3", "yaw": "t^2/5"}


def by_series(n, m, distance, age, rate):
    """The memory for h = g = 1, from the Taylor series of its sine."""
    with ctx.workprec(200 + int(age**2)):
        r, total = (1 + arb(distance) ** 2).sqrt(), arb(0)
        for j in range(40 + int(age**2)):
            degree, power = n + j + 1, 2 * j + 1 - rate
            legendre = (1 / r).legendre_p(degree, m) * (-1) ** m if distance else arb(m == 0)
            wave = arb(age) ** power / arb.fac_ui(power) * (-1) ** j
            total += wave * arb.fac_ui(degree - m) * legendre / r ** (degree + 1)
        return float(total)


@pytest.mark.parametrize(("distance", "age"), [(0, 0.3), (0.49, 2), (1.5, 5.99), (17.2, 9), (0.01, 11)])
def test_the_green_function_is_within_its_bound(distance, age):
    values, rates, *bounds = memory(np.array([[-distance], [0], [-1.0]]), np.array([age]), 1)
    for rate, found in enumerate((values, rates)):
        for n in range(4 - rate):
            # (∂x + i∂y)ᵐ, with no y to make it complex.
            parts = [{(): 1}, {(0,): 1}, {(0, 0): 1, (1, 1): -1}, {(0, 0, 0): 1, (0, 1, 1): -3}]
            for m, part in enumerate(parts[: n + 1]):
                value = sum(weight * found[(*axes, *[2] * (n - m))][0] for axes, weight in part.items())
                assert abs(value - by_series(n, m, distance, age, rate)) <= bounds[rate][n][0], (rate, n, m)


def test_old_waves_are_within_the_bound_too():
    """So long after, the third derivatives have died away as the ninth power of the time."""
    distance, age = np.meshgrid([0.1, 0.7, 6], [301.3, 302.9, 807.7])
    values, _, bounds, _ = memory(np.array([distance, 0 * distance, -1 + 0 * distance]), age, 1)
    assert all((np.abs(values[axes]) <= bounds[3] / 4).all() for axes in values if len(axes) == 3)


def test_at_the_first_instant_a_sphere_feels_only_its_image():
    """The surface is then at zero potential, and repels with 3πρa⁶c²/16f⁴."""
    (row,) = wakeproof.body(**SPHERE, speed=5, times=0, digits=12).rows()
    assert row["lift"] == f"{-3 * math.pi * 1000 * 25 / (16 * 81):.12g}"
    assert (row["resistance"], row["induced_lift"], row["digits"]) == ("0", "0", 12)


@pytest.mark.slow
def test_a_long_turn_ends_in_the_steady_force():
    with pytest.warns(TheoryWarning, match="induced_.* has only"):  # it has died away
        late, steady = (wakeproof.body(**SPHERE, speed=5, radius=4, digits=9, times=t) for t in (60, None))
    assert [late[name] for name in FORCES[:3]] == [steady[name] for name in FORCES[:3]]


@pytest.mark.parametrize(
    "case",
    [
        {"spheroid": (3, 1), "speed": 4, "radius": 8, "times": "0,2"},
        {"spheroid": (3, 1), "motion": TUMBLING, "times": "0,1.3"},
        {"sphere": 1, "motion": {"x": "Min(t, 1)^2 + 2*Max(t - 1, 0)", "z": "sin(t)/2"}, "times": "0.5,2"},
        {"spheroid": (2, 1), "motion": {"z": "sin(2*t)/3"}, "times": 2},
    ],
    ids=["circle", "tumbling", "ramp", "heave"],
)
def test_eight_digits_are_those_of_the_fast_solver(case):
    true, fast = (wakeproof.body(depth=4, **case, **how) for how in ({"digits": 8}, {"tol": 1e-8}))
    assert min(true.digits) == 8
    for name in fast.columns.keys() - {"error"}:
        assert np.array(true[name], float) == pytest.approx(fast[name], rel=6e-8, abs=1e-7), name


def test_a_start_from_rest_takes_its_heading_from_just_afterwards():
    track = {"x": "t^2/2", "y": "t^3/20"}
    follows, told = (
        wakeproof.body(spheroid=(3, 1), depth=3, motion=motion, times="0,1", digits=9)
        for motion in (track, track | {"yaw": "atan(3*t/20)"})
    )
    assert follows.rows() == told.rows()
    assert follows.digits == [9, 9]


def test_sources_and_fixed_strengths_from_a_file(tmp_path):
    rows = [
        "1,0.3,0,0.3,0,0,1",
        "-1,0,0.2,-0.3,0,0.1,1",
        "0,0,0,0,0.2,0,0",
        "0.5,0,0,0.1,0,0.4,3",
        "0,0,0,-0.1,0,0,3",
    ]
    (path := tmp_path / "body.csv").write_text("\n".join(["x,y,z,source,mu_y,mu_z,mode", *rows]))
    with pytest.warns(TheoryWarning, match="no singularities for"):
        problem = body_problem(singularities=path, volume=2, depth=3, motion=TUMBLING, t=1)
    (true,), fast = problem.reference([0], bits_for(8), None), problem.fast(1e-8)
    assert [float(true[name]) for name in FORCES] == pytest.approx(
        [fast[name][0] for name in FORCES], rel=1e-8
    )


def test_the_check_fails_when_the_fast_solver_is_wrong(monkeypatch):
    case = SPHERE | {"motion": {"x": "4*t", "y": "sin(t)"}, "times": "1,3", "check": True}
    assert wakeproof.body(**case).passed
    monkeypatch.setattr("wakeproof.numeric.body.marching.arriving", lambda sent, *rest: 0 * sent[:, rest[4]])
    with pytest.warns(UserWarning, match="differs by more than the error estimate"):
        assert not wakeproof.body(**case).passed


def test_a_track_can_be_checked_but_has_no_true_digits(tmp_path):
    rows = "".join(f"{t / 4},{t},{math.sin(t / 4) / 2}\n" for t in range(9))
    (path := tmp_path / "track.csv").write_text("t,x,z\n" + rows)
    checked = wakeproof.body(**SPHERE, track=path, times=2, check=True)
    assert checked.passed
    assert checked.digits_agreed[0] >= 6
    with pytest.raises(InputError, match="a sampled track is not exact"):
        wakeproof.body(**SPHERE, track=path, times=2, digits=8)


@pytest.mark.slow
def test_compare_counts_past_the_fast_solvers_digits(tmp_path):
    motion = {"x": "4*t", "z": "sin(t)/2"}
    lift = wakeproof.body(**SPHERE, motion=motion, times=1, tol=1e-8).lift[0] * (1 + 3e-10)
    (path := tmp_path / "mine.csv").write_text(f"t,lift\n1,{lift:.15g}\n")
    assert list(wakeproof.compare("body", path, **SPHERE, motion=motion).digits) == [9]


@pytest.mark.slow
def test_a_formula_that_cancels_costs_digits():
    """This x is 4t, but double precision keeps only ten digits of it."""
    with pytest.warns(TheoryWarning, match="has only"):
        noisy = wakeproof.body(
            **SPHERE,
            motion={"x": "4*t + 10^6*(sin(t)^2 + cos(t)^2 - 1)"},
            times=1,
            digits=12,
        )
    true = float(wakeproof.body(**SPHERE, speed=4, times=1, digits=12).resistance[0])
    assert abs(float(noisy.resistance[0]) - true) <= float(noisy.error[0])


@settings(max_examples=3, deadline=None, derandomize=True, phases=[Phase.generate])
@given(st.integers(2, 400), st.integers(1, 6), st.integers(1, 5))
def test_froudes_law(root, speed, time):
    """Lengths times n² and times times n make the force n⁶ times larger."""
    small, large = (
        wakeproof.body(
            spheroid=(2 * n * n, n * n),
            depth=3 * n * n,
            speed=speed * n,
            radius=9 * n * n,
            times=time * n,
            digits=8,
        )
        for n in (1, root)
    )
    for name in FORCES:
        assert float(large[name][0]) == pytest.approx(root**6 * float(small[name][0]), rel=2e-7)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
@pytest.mark.filterwarnings("ignore:the body is shallow")
def test_both_error_estimates_hold_in_random_motions(seed):
    random = np.random.default_rng(seed)
    sizes = {"y": 3, "z": 0.4, "roll": 1, "pitch": 0.15, "yaw": 1.5}
    motion = {"x": f"{random.uniform(0, 7):.2f}*t + sin(t)/{random.integers(2, 9)}"} | {
        name: f"{size * random.random():.2f}*sin({random.uniform(0.2, 3):.2f}*t + {random.integers(3)})"
        for name, size in sizes.items()
        if random.random() < 0.6
    }
    times = np.linspace(0, random.uniform(1, 7), random.choice([2, 5, 60])).round(2)
    problem = body_problem(
        spheroid=(random.integers(1, 5), 1), depth=round(random.uniform(2.2, 5), 1), motion=motion, t=times
    )
    rows = [len(times) // 2, len(times) - 1]
    rough, fine = (list(problem.reference(rows, bits_for(digits), None)) for digits in (3, 11))
    for name in FORCES:
        assert all(a[name].overlaps(b[name]) for a, b in zip(rough, fine, strict=True))
    for tolerance in (1e-3, 1e-5, 1e-7):
        fast = problem.fast(tolerance)
        assert (fast["error"] <= tolerance * problem.scale(fast)).all()
        for row, true in zip(rows, fine, strict=True):
            assert max(abs(fast[name][row] - float(true[name])) for name in FORCES) <= fast["error"][row]
