"""The submerged body's solvers, against closed forms, plain quadrature and the body's own boundary condition."""

import math
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.spatial.transform import Rotation
from scipy.special import k0e, k1e

import wakeproof
from wakeproof.derivations.theory.body import Spheroid, oscillating
from wakeproof.numeric.body.kochin import Level, fast_body

WATER = {"g": 9.81, "rho": 1000}
FORCES = ("resistance", "side", "lift")
ERRORS = ("error", "side_error", "lift_error")
A, B = 2.0, 1.0
FOCUS = math.sqrt(A * A - B * B)
MOVING = {"surge": (0.1, 20), "sway": (0.1, 70), "heave": (0.2, 40), "pitch": (0.03, 0), "yaw": (0.02, -50)}


def solve(**options):
    return wakeproof.body(**({"depth": 3} | WATER | options))


def surface(count=40):
    """Points of the spheroid, and outward normals times the area of each."""
    (u, weights), angle = np.polynomial.legendre.leggauss(count), np.arange(16) * np.pi / 8
    u, angle, ring = u[:, None] + 0 * angle, angle + 0 * u[:, None], np.sqrt(1 - u * u)[:, None]
    unit = np.stack([u, ring * np.cos(angle), ring * np.sin(angle)], -1)
    normals = unit / [A, B, B] * (A * B * B * np.pi / 8 * weights[:, None, None])
    return (unit * [A, B, B]).reshape(-1, 3), normals.reshape(-1, 3)


@pytest.fixture(scope="module")
def line():
    """For each mode, doublets between the foci, scaled until no water crosses the surface."""
    (x, weights), (points, normals), found = np.polynomial.legendre.leggauss(32), surface(), {}
    places = np.outer(FOCUS * x, [1, 0, 0])
    for mode, axis, power in ((1, 0, 0), (2, 1, 0), (3, 2, 0), (5, 2, 1), (6, 1, 1)):
        doublets = np.outer(weights * (1 - x * x) * x**power, np.eye(3)[axis])
        r = points[:, None] - places
        d = np.linalg.norm(r, axis=2, keepdims=True)
        flow = ((3 * (r * doublets).sum(2, keepdims=True) * r / d**5 - doublets / d**3).sum(1) * normals).sum(
            1
        )
        wanted = np.hstack([normals, np.cross(points, normals)])[:, mode - 1]
        factor = flow @ wanted / (flow @ flow)
        assert np.abs(factor * flow - wanted).max() < 1e-9
        found[mode] = places, factor * doublets
    return found


@pytest.fixture(scope="module")
def as_file(line, tmp_path_factory):
    path = tmp_path_factory.mktemp("body") / "line.csv"
    rows = [np.column_stack([*own, np.full(len(own[0]), mode)]) for mode, own in line.items()]
    np.savetxt(path, np.vstack(rows), "%.17g", ",", header="x,y,z,mu_x,mu_y,mu_z,mode")
    return {"singularities": path, "volume": 4 * math.pi * A * B * B / 3}


def test_the_sphere_has_havelocks_resistance_within_the_estimate():
    speeds = np.geomspace(0.35, 300, 60)
    result, ratio = solve(sphere=1, speed=speeds), 9.81 * 3 / speeds**2
    truth = (
        math.pi * 9810 * (ratio / 3) ** 3 * np.exp(-2 * ratio) * (k0e(ratio) + (1 + 0.5 / ratio) * k1e(ratio))
    )
    assert (np.abs(result.resistance - truth) <= result.error + 1e-15 * (4 + ratio) * truth).all()
    assert (result.error[speeds < 30] < 1e-9 * truth[speeds < 30]).all()
    assert solve(sphere=1, speed=speeds, sources_only=True).resistance == pytest.approx(
        truth * 4 / 9, rel=1e-8
    )


def test_the_lift_is_the_principal_value():
    def inner(angle):
        pole = 9.81 / (5 * math.cos(angle)) ** 2
        power = (2.5 * math.cos(angle)) ** 2
        return quad(
            lambda k: -power * k**3 * math.exp(-6 * k) * (k + pole), 0, 9, weight="cauchy", wvar=pole
        )[0]

    assert solve(sphere=1, speed=5).lift[0] == pytest.approx(8000 * quad(inner, 0, math.pi / 2)[0], rel=1e-8)


@pytest.mark.slow
def test_thirty_digits():
    result = solve(sphere=1, speed=5, digits=30)
    with mpmath.workdps(45):
        x = mpmath.mpf("9.81") * 3 / 25
        bessels = mpmath.besselk(0, x) + (1 + 1 / (2 * x)) * mpmath.besselk(1, x)
        assert result.resistance == [
            mpmath.nstr(mpmath.pi * 9810 * (x / 3) ** 3 * mpmath.exp(-x) * bessels, 30)
        ]
    assert result.digits == [30]
    assert float(result.lift[0]) == pytest.approx(solve(sphere=1, speed=5).lift[0], rel=1e-11)


def test_a_circle():
    result = solve(sphere=1, speed=5, radius=10)
    assert result.resistance[0] == pytest.approx(522.0315216, abs=5e-8)
    assert result.inertia_side[0] == pytest.approx(-1000 * 2 * math.pi / 3 * 2.5)
    late = solve(sphere=1, speed=5, radius=10, times=30)
    assert [late[name][0] for name in FORCES] == pytest.approx([result[name][0] for name in FORCES], rel=1e-5)


@pytest.mark.parametrize(
    "case",
    [
        {"speed": 4, "radius": 6},
        {"speed": 3, "wavelength": 25, "heading": 130, "wave_amplitude": 0.3, "oscillation": MOVING},
    ],
)
def test_the_spheroid_is_the_body_that_its_boundary_condition_gives(as_file, case):
    closed, summed = solve(spheroid=(A, B), **case), solve(**as_file, **case)
    for name in summed.columns.keys() - set(ERRORS):
        assert summed[name] == pytest.approx(closed[name], rel=1e-7, abs=1e-6), name


def test_the_oscillating_kochin_function_is_that_of_the_moved_body(line):
    shift, tilt, speed, omega = np.array([0.3, -0.2, 0.5]), np.array([0.4, 0.1, -0.3]), 2, 1.5
    K = 0.7 * np.array([1j * math.cos(1), 1j * math.sin(1), 1])

    def kochin(size, phase):
        turn, rate = Rotation.from_rotvec(size * math.cos(phase) * tilt), -size * omega * math.sin(phase)
        rates = [*turn.inv().apply([speed, 0, 0] + rate * shift), *(rate * tilt)]
        waves = {
            m: np.exp((turn.apply(r) + size * math.cos(phase) * shift) @ K) for m, (r, _) in line.items()
        }
        return sum(rates[m - 1] * waves[m] @ (turn.apply(mu) @ K) for m, (_, mu) in line.items())

    cosine, sine = ((kochin(1e-5, phase) - kochin(-1e-5, phase)) / 2e-5 for phase in (0, math.pi / 2))
    rates = oscillating(speed, 1j * omega, shift, tilt)
    level = Level(fast_body(Spheroid(Fraction(A), Fraction(B))), 3, rates, speed, shift, tilt)
    assert level(np.array([0.7]), np.ones(1))[0, 0] == pytest.approx(cosine - 1j * sine, rel=1e-8)


@pytest.mark.parametrize(("speed", "heading"), [(3, 130), (9, 20)], ids=["bow seas", "overtaking"])
def test_froude_krylov_and_havelocks_added_resistance(speed, heading):
    waves = {"wavelength": 15, "heading": heading, "wave_amplitude": 0.3, "oscillation": MOVING}
    result = solve(spheroid=(A, B), sources_only=True, speed=speed, **waves)
    (points, normals), k, angle = surface(), 2 * math.pi / 15, math.radians(heading)
    pressure = (
        9810 * 0.3 * np.exp(k * ((points - [0, 0, 3]) @ [-1j * math.cos(angle), -1j * math.sin(angle), 1]))
    )
    loads = -pressure @ np.hstack([normals, np.cross(points, normals)])
    loads = dict(zip(("surge", "sway", "heave", "roll", "pitch", "yaw"), loads, strict=True))
    for name in (name for name in result.columns if name.startswith("fk")):
        _, mode, wave = name.split("_")
        assert result[name][0] * (1 if wave == "cos" else -1j) == pytest.approx(loads[mode], rel=1e-10)
    # The waves lose k/ω of momentum for each unit of work that they do.
    work = sum(
        (1j * a * np.exp(1j * math.radians(p)) * loads[m].conjugate()).real for m, (a, p) in MOVING.items()
    )
    assert result.incident_resistance[0] == pytest.approx(-k * math.cos(angle) * work / 2, rel=1e-10)
    assert (result.encounter[0] < 0) == (speed == 9)


def near_a_quarter(gap, **options):
    """In beam seas the frequency of encounter is that of the waves."""
    waves = {
        "frequency": (1 + Fraction(gap)) / 4,
        "heading": 90,
        "wave_amplitude": 0,
        "oscillation": {"heave": 0.1},
    }
    return wakeproof.body(sphere=1, depth=3, speed=1, g=1, **waves, **options)


@pytest.mark.parametrize("side", ["", "-"])
def test_the_force_grows_as_a_logarithm_at_a_quarter(side):
    with pytest.warns(wakeproof.TheoryWarning, match="of 1/4") as caught:
        results = [near_a_quarter(f"{side}1e-{power}") for power in (12, 16, 20)]
    assert all("tolerance" not in str(warning.message) for warning in caught)
    first, second = np.diff(
        [[result[name][0] for name in ("resistance", "lift")] for result in results], axis=0
    )
    assert np.abs(first).max() > 1e-3 * abs(results[0].resistance[0])
    assert second == pytest.approx(first, abs=1e-8 * np.abs(first).max())
    with pytest.raises(wakeproof.InputError, match="is 1/4"):
        near_a_quarter(0)


def test_the_two_methods_for_a_history_agree():
    times = "0:2:0.05"
    uniform = solve(spheroid=(A, B), speed=4, radius=8, times=times, tol=1e-6)
    general = solve(spheroid=(A, B), motion={"x": "8*sin(t/2)", "y": "8 - 8*cos(t/2)"}, times=times)
    for name in uniform.columns.keys() - {"error"}:
        assert (np.abs(uniform[name] - general[name]) <= uniform.error + general.error).all(), name


def test_a_sphere_does_not_feel_its_own_tumbling():
    path, times = {"x": "3*t + sin(t)", "y": "t^2/4", "z": "sin(2*t)/3", "yaw": "0"}, "0.7,1.5"
    plain = solve(sphere=1, motion=path, times=times)
    tumbling = solve(sphere=1, motion=path | {"roll": "t^2/2", "pitch": "sin(t)"}, times=times)
    for name in FORCES:
        first, second = (own[name] + own[f"induced_{name}"] for own in (plain, tumbling))
        assert (np.abs(first - second) <= 2 * (plain.error + tumbling.error)).all()
        assert tumbling[f"inertia_{name}"] == pytest.approx(plain[f"inertia_{name}"])


def test_the_induced_force_has_haskinds_damping():
    """At rest, b = ρωk³ (3V/2)² exp(-2kf)/2. At these instants the sphere passes its mean depth."""
    result = solve(sphere=1, g=1, depth=2.5, motion={"z": "sin(t)/10^4"}, times=10 * math.pi)
    assert -1e4 * result.induced_lift[0] == pytest.approx(500 * (2 * math.pi) ** 2 * math.exp(-5), rel=1e-3)


def test_the_inertia_force_has_lambs_coefficients():
    result = solve(spheroid=(2, 1), motion={"x": "t^2/2", "z": "-t^2/2"}, times=0.1)
    mass = 1000 * 8 * math.pi / 3
    assert [result.inertia_resistance[0] / mass, result.inertia_lift[0] / mass] == pytest.approx(
        [0.21, 0.704], abs=3e-3
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the file has no singularities for roll")
def test_a_tumbling_spheroid_is_the_body_that_its_boundary_condition_gives(as_file):
    case = {"motion": {"x": "3*t", "z": "-t/4", "pitch": "t/3", "yaw": "t^2/5"}, "times": 0.8, "depth": 4}
    closed, summed = solve(spheroid=(A, B), **case), solve(**as_file, **case)
    for name in closed.columns.keys() - {"error"}:
        assert summed[name] == pytest.approx(closed[name], abs=closed.error[0] + summed.error[0]), name


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        {"spheroid": (6, 1), "speed": "1.2,15"},
        {"sphere": 1, "speed": 4, "radius": 3},
        {"sphere": 1, "speed": 0, "frequency": 2, "wave_amplitude": 0.2, "oscillation": {"heave": (0.1, 30)}},
        {
            "sphere": 1,
            "speed": 3,
            "wavelength": 30,
            "heading": 120,
            "wave_amplitude": 0.2,
            "oscillation": MOVING,
        },
    ],
)
def test_the_estimates_bound_the_error_of_every_component(case):
    result = solve(**case, check=True)
    assert result.passed
    assert min(result.digits_agreed) >= 10


@pytest.mark.slow
@pytest.mark.parametrize("gap", ["1e-5", "-1e-5"])
def test_the_reference_agrees_next_to_a_quarter(gap):
    with warnings.catch_warnings(action="ignore"):
        fast, precise = near_a_quarter(gap), near_a_quarter(gap, digits=9)
    for name in ("resistance", "lift"):
        assert float(precise[name][0]) == pytest.approx(fast[name][0], rel=1e-8)
