"""A floor, walls and several hulls, against independent values, plain sums, limits and the reference."""

import json

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import wakeproof
from wakeproof import Hull, InputError, TheoryWarning, free_wave_spectrum, michell, wake
from wakeproof.derivations.theory.tank import formula
from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.michell.steady_waves import SteadyWaves

FRESH = {"g": 9.81, "rho": 1000}
WIGLEY = Hull("wigley", 1, 0.1, 0.0625)
SIDE = Hull("(1 - u^2)*(1 + u/3)*(1 - w)", 0.5, 0.03, 0.03)
TRIMARAN = {"places": [(0, 0.1), (-0.3, -0.2), (1, 0.1)], "water_depth": 0.12}
pytestmark = pytest.mark.filterwarnings("ignore:.*(transom|critical speed|Reynolds)")


def table_of(hull, stations=9, waterlines=4):
    x = np.linspace(-0.5, 0.5, stations) * float(hull.length)
    depth = np.linspace(0, float(hull.draught), waterlines)
    return Hull.from_offsets(Offsets(x, depth, hull.half_breadths(x, depth)))


@pytest.mark.parametrize(
    ("froude", "water", "expected"),
    [
        (0.3, {"water_depth": 0.15}, 0.144285619),
        (0.5, {"water_depth": 0.2}, 0.898563387),
        (0.3, {"places": [(0, 0.15), (0, -0.15)]}, 0.328765213),
        (0.3, {"spacing": 0.3}, 0.328765213),
        (0.3, {"places": ["0.2,0.15", "0,-0.15"]}, 0.255352676),
    ],
)
def test_values_of_an_independent_calculation(froude, water, expected):
    result = michell(WIGLEY, froude, **water, **FRESH)
    assert result.resistance == pytest.approx(expected, abs=6e-10)
    assert result.error < 1e-9 * result.resistance


@pytest.mark.parametrize("froude", [0.3, 0.6])
def test_a_plain_sum_of_modes(froude):
    """Wigley's hull off the centre line, with H by Gauss's rule in depth, and a root-finder for each mode."""
    nu, h, width, y = 1 / froude**2, 0.2, 0.5, 0.1
    ky = np.pi / width * np.arange(0 if nu * h > 1 else 1, 3000)
    k = np.array(
        [brentq(lambda k, q=q: k * k - nu * k * np.tanh(k * h) - q * q, q + 1e-9, q + nu + 1) for q in ky]
    )
    tanh, (s, weights) = np.tanh(k * h), np.polynomial.legendre.leggauss(60)
    reach = np.minimum(0.0625, 40 / k)[:, None]
    z, a = reach * (1 + s) / 2, np.sqrt(nu * k * tanh) / 2
    fall = (np.exp(-k[:, None] * z) + np.exp(k[:, None] * (z - 2 * h))) / (1 + np.exp(-2 * k[:, None] * h))
    kochin = (
        0.2 * (np.sin(a) - a * np.cos(a)) / a**2 * ((reach / 2 * (1 - (z / 0.0625) ** 2) * fall) @ weights)
    )
    terms = (
        k * (kochin * np.cos(ky * (y + width / 2))) ** 2 / (2 * k - nu * tanh - nu * k * h * (1 - tanh**2))
    )
    expected = 4 * 9810 / width * terms @ np.where(ky, 2, 1)
    result = michell(WIGLEY, froude, water_depth=h, tank_width=width, places=[(7, y)], **FRESH)
    assert result.resistance == pytest.approx(expected, rel=1e-5)


def test_the_forms_without_cancellation_are_the_theory():
    nu, h = np.array([[1.0], [4.9], [5.1], [8], [300]]), 0.2
    waves = SteadyWaves.of(nu, h, nu * h - 1).at(np.array([0.1, 1, 30, 2 + 2j]))
    assert waves.kx == pytest.approx(formula("steady_kx")(waves.k, h, nu), rel=1e-13)
    assert waves.slope == pytest.approx(formula("slope")(waves.k, h, nu), rel=1e-12)
    assert waves.kx**2 + waves.ky**2 == pytest.approx(waves.k**2, rel=1e-13)


def test_deep_wide_water_is_michells():
    open_water = michell(WIGLEY, [0.1, 0.3, 0.8]).resistance
    assert michell(WIGLEY, [0.1, 0.3, 0.8], water_depth=50, tank_width=200).resistance == pytest.approx(
        open_water, rel=1e-9
    )
    x, y = [-3, -0.5], [0, 0.4]
    expected = wake(WIGLEY, x, y, froude=0.3, tol=1e-9).free
    assert wake(WIGLEY, x, y, froude=0.3, water_depth=50, tol=1e-9).free == pytest.approx(expected, abs=1e-11)


def test_a_wall_is_a_mirror():
    one = michell(WIGLEY, 0.35, tank_width=0.6, places=[(0, 0.1)], water_depth=0.3)
    two = michell(WIGLEY, 0.35, tank_width=1.2, spacing=0.4, water_depth=0.3)
    assert two.resistance == pytest.approx(2 * one.resistance, rel=1e-9)


def test_the_jump_at_the_critical_speed():
    depths = ("0.250000000001", "0.25", "0.249999999999")
    with pytest.warns(TheoryWarning, match=r"jumps down at the critical speed .*, by 1\.817"):
        below, at, above = (
            michell(WIGLEY, 0.5, water_depth=h, tank_width=1, **FRESH).resistance for h in depths
        )
    assert below - above == pytest.approx(1.5 * 9810 * (4 / 9 * 0.1 * 0.0625) ** 2 / 0.25**2, rel=1e-8)
    assert at == pytest.approx(above, rel=1e-9)
    below, at, above = (michell(WIGLEY, 0.5, water_depth=h).resistance for h in depths)
    assert below == pytest.approx(at, rel=1e-8) and above == pytest.approx(at, rel=1e-8)


@settings(max_examples=10, derandomize=True, deadline=None, phases=[Phase.generate])
@given(
    st.floats(0.15, 1.5),
    st.floats(0.07, 1),
    st.integers(-100, 100).map(lambda n: n / 100),
    st.floats(0.1, 0.4),
)
def test_scaling_mirroring_and_moving_along(froude, depth, x, y):
    one = michell(WIGLEY, froude, water_depth=depth, tank_width=1, places=[(x, y), (0, -0.2)])
    places = [(2 * x + 5, -2 * y), (5, 0.4)]
    other = michell(Hull("wigley", 2, 0.2, 0.125), froude, water_depth=2 * depth, tank_width=2, places=places)
    assert other.resistance == pytest.approx(8 * one.resistance, rel=2e-9)


def test_a_table_is_its_formula():
    """The lofted surface holds a cubic exactly."""
    hulls = [WIGLEY, SIDE, SIDE]
    tables = michell([table_of(hull, 9, 5) for hull in hulls], 0.4, tank_width=1, **TRIMARAN)
    expected = michell(hulls, 0.4, tank_width=1, **TRIMARAN)
    assert abs(tables.resistance - expected.resistance) <= tables.table_error + tables.error + expected.error
    assert tables.resistance == pytest.approx(expected.resistance, rel=1e-3)


def test_a_sweep_is_its_spacings_one_by_one():
    sweep = michell(WIGLEY, [0.3, 0.5], spacing="0.15,2")
    singles = [michell(WIGLEY, froude, spacing=s).resistance[0] for froude in (0.3, 0.5) for s in (0.15, 2)]
    assert sweep.resistance == pytest.approx(singles, rel=1e-9)
    alone = np.repeat(michell(WIGLEY, [0.3, 0.5]).resistance, 2)
    assert sweep.interference == pytest.approx(sweep.resistance / (2 * alone), rel=1e-9)


@pytest.mark.parametrize("width", [1, pytest.param(None, marks=pytest.mark.slow)])
def test_the_reference_agrees(width):
    result = michell([WIGLEY, SIDE, SIDE], 0.4, tank_width=width, digits=20, check=True, **TRIMARAN)
    assert result.passed and result.digits == [20] and result.digits_agreed[0] >= 10


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
def test_the_error_bounds_the_truth_in_random_water(seed):
    rng = np.random.default_rng(seed)
    shape = ["strut", "(1 - u)*(2 + u)*(1 - w)/2.25", "1 - abs(u)", "(1 - u^2)*w*(1 - w)"][seed % 4]
    hull, count = Hull(shape, 1, 0.08, 0.05), 1 + seed % 3
    hulls = [table_of(hull) if seed % 5 == 0 else hull, SIDE, SIDE][:count]
    water = {"water_depth": 0.05 + 10 ** rng.uniform(-3, 0), "places": TRIMARAN["places"][:count]}
    water |= {"froude": 10 ** rng.uniform(-0.8, 0.3), "tank_width": rng.choice([None, rng.uniform(0.6, 5)])}
    result = michell(hulls, check=True, **water)
    assert result.passed and result.error < 1e-9 * result.resistance
    assert wake(hulls, -2, 0.25, check=True, **water).passed


def test_the_spectrum_adds_up():
    hulls, walls = [WIGLEY, SIDE, SIDE], {"tank_width": 1, **TRIMARAN}
    modes = free_wave_spectrum(hulls, 0.3, modes=5000, **walls)
    assert modes.spectrum.sum() == pytest.approx(michell(hulls, 0.3, **walls).resistance[0], rel=1e-5)
    for froude in (0.3, 0.5):
        rays = free_wave_spectrum(hulls, froude, angles=np.arange(0.005, 90, 0.01), **TRIMARAN)
        total = michell(hulls, froude, **TRIMARAN).resistance[0]
        assert rays.spectrum.sum() * np.radians(0.01) == pytest.approx(total, rel=1e-3)
    assert free_wave_spectrum(hulls, 0.5, modes=3, check=True, **walls).passed
    assert free_wave_spectrum(hulls, 0.5, angles="0,60", check=True, **TRIMARAN).passed
    deep, plain = (free_wave_spectrum(WIGLEY, 0.3, angles=40, water_depth=h).amplitude for h in (50, None))
    assert deep == pytest.approx(plain, rel=1e-12)


def test_the_wake_between_walls():
    water = {"froude": 0.3, "water_depth": 0.15, "tank_width": 1, "places": [(0, 0.2)]}
    # Across the tank all modes but the transverse one average to nothing.
    mode = free_wave_spectrum(WIGLEY, modes=1, **water)
    k = brentq(lambda k: k - np.tanh(0.15 * k) / 0.09, 1, 20)
    cuts = wake(WIGLEY, [-2, -2 - np.pi / (2 * k)], np.arange(-0.495, 0.5, 0.01), **water)
    assert np.hypot(*cuts.free.reshape(-1, 2).mean(axis=0)) == pytest.approx(mode.amplitude[0], rel=1e-2)
    assert cuts.rows()[0]["elevation"] is None
    assert wake(WIGLEY, -2, 0.5, check=True, **water).passed


def test_friction_and_a_dry_transom():
    wedge = Hull("(1 - u)/2*(1 - w)", 4, 0.4, 0.2)
    result = michell(wedge, speed=2, spacing=1, friction=True, viscosity=8e-7, form_factor=0.2, **FRESH)
    assert result.friction == pytest.approx(2 * 1.2 * 2000 * wedge.wetted_area * 0.075 / 25, rel=1e-13)
    assert result.transom == pytest.approx(2 * 9810 * 0.4 * 0.2**2 / 6, rel=1e-13)
    assert result.total == pytest.approx(result.resistance + result.friction + result.transom, rel=1e-15)
    table = michell(table_of(wedge), speed=2, friction=True, **FRESH)
    assert table.transom == pytest.approx(result.transom / 2, rel=1e-12)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"water_depth": 0.0625}, "more than the draught"),
        ({"tank_width": 0.1}, "touches a wall"),
        ({"tank_width": 1, "places": [(0, -0.45)]}, "touches a wall"),
        ({"tank_width": 1, "spacing": "0.3,0.95"}, "touches a wall"),
        ({"places": [(0, 0), (0.5, 0.07)]}, "overlap"),
        ({"places": [(0, 0), (1, 0)]}, "overlap or touch"),
        ({"places": ["1"]}, "two numbers"),
        ({"places": [(0, 0), (3, 1e-7)]}, "in the track of another"),
        ({"places": [(0, 0)], "spacing": 1}, "either places or spacings"),
        ({"hull": [WIGLEY, SIDE]}, "one place for each hull"),
        ({"viscosity": 1e-6}, "not asked for"),
        ({"friction": True, "viscosity": 1}, "Reynolds number"),
    ],
)
def test_impossible_inputs(inputs, message):
    with pytest.raises(InputError, match=message):
        michell(**{"hull": WIGLEY, "froude": 0.3} | inputs)


def test_a_transom_is_singular_at_the_critical_speed():
    with pytest.raises(InputError, match="singular at the critical speed"):
        michell(Hull("(1 - u)/2", 1, 0.1, 0.05), 0.5, water_depth=0.25)


def test_compare_finds_forgotten_walls(tmp_path):
    path, water = tmp_path / "mine.csv", {"water_depth": 0.3, "tank_width": 0.8}
    path.write_text(michell(WIGLEY, "0.25,0.3,0.4", water_depth=0.3).csv())
    assert "without walls" in wakeproof.compare("michell", path, hull=WIGLEY, **water).summary["cause"]
    path.write_text(
        "x,y,elevation\n"
        + "".join(
            f"{r['x']},{r['y']},{r['free']:.5e}\n"
            for r in wake(WIGLEY, "-3,-2", 0.3, froude=0.3, **water).rows()
        )
    )
    assert wakeproof.compare("wake", path, hull=WIGLEY, froude=0.3, require_digits=5, **water).passed


def test_the_command(run):
    hull = "--hull wigley --length 1 --beam 0.1 --draught 0.0625 --froude 0.3 --g 9.81 --rho 1000"
    done = run("michell", *f"{hull} --place 0.2,0.15 --place 0,-0.15 --friction --json".split())
    (row,) = json.loads(done.stdout)["rows"]
    assert row["resistance"] == pytest.approx(0.255352676, abs=1e-9) and row["total"] > row["friction"] > 0
