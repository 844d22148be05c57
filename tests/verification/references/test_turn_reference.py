"""The references for a turn, against plain quadrature, closed forms, the published tables and the fast solver."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import special

import wakeproof
from wakeproof.api.turn import turn_problem
from wakeproof.derivations.errors import NoReference
from wakeproof.verification.references.turn import principal_value
from wakeproof.verification.references.turn.cauchy_poisson import Kernel
from wakeproof.verification.references.turn.centre_plane import on_panels

pytestmark = pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")

WATER = {"g": "9.81", "rho": 1000}
LOPSIDED = "(1-u^2)*(1-w^2)*(1+u/2)"


def hull(shape, draught="0.0625"):
    return wakeproof.Hull(shape, 1, "0.1", draught)


def table(stations, skew=0, places=17):
    x, w = np.arange(-stations // 2 + 1, stations // 2 + 1) / (stations - 1), np.arange(5) / 4
    breadths = 0.05 * np.outer((1 - 4 * x**2) * (1 + skew * x), 1 - w**2)
    return wakeproof.Hull.from_offsets(wakeproof.Offsets(x, w / 16, breadths.round(places)))


def assert_within_the_fast_error(digits, tol, *case, **path):
    fast = wakeproof.turn(*case, tol=tol, **path, **WATER)
    precise = wakeproof.turn(*case, digits=digits, **path, **WATER)
    assert min(precise["digits"]) == digits
    for part in ("thickness", "yaw", "inertia"):
        truth = np.array(precise[part], float)
        assert (np.abs(truth - fast[part]) <= fast[f"{part}_error"] + 5 * 10.0**-digits * np.abs(truth)).all()


@settings(max_examples=12, derandomize=True, deadline=None, phases=[Phase.generate])
@given(st.floats(0.6, 4), st.floats(0.5, 8), st.floats(1, 12))
def test_a_short_wave_by_plain_quadrature(speed, radius, stretch):
    orbit = turn_problem(hull("(1-u^2)*(1+u/2)"), speed, radius).ship.orbit(radius)
    n = np.array([stretch * orbit.first_short])
    k = orbit.kappa * (n / orbit.waves) ** 2
    u, du = map(np.ravel, on_panels(np.linspace(-1, 1, 10 + int(orbit.radians(n[0]) / 3)), 24))
    waves = special.jv(n, k * np.hypot(u, orbit.radius)) * np.exp(1j * n * np.arctan(u / orbit.radius)) * du
    depth = -np.expm1(-k / 8) / (k / 8)
    own, strut = (waves @ slope * depth[0] for slope in (0.5 - 2 * u - 1.5 * u**2, -2 * u))
    envelopes = orbit.envelopes(n)[0]
    expected = pytest.approx([own.real, own.imag, strut.imag], abs=1e-8 * np.abs(envelopes).max())
    assert (envelopes * orbit.carrier(n)).real == expected


def test_a_stretch_of_orders_is_what_each_gives():
    orbit = turn_problem(hull("Min(1, 2-2*Abs(u))*(1-w)"), 1, 10).ship.orbit(10)
    n = np.linspace(12_000, 12_400, 7)
    direct = orbit.envelopes(n)
    assert orbit.stretch(n[0], n[-1])(n) == pytest.approx(direct, abs=1e-10 * np.abs(direct).max())


@pytest.mark.parametrize("phase", [0.01, 3, 100, 150, 400])
def test_the_kernel_of_a_point_on_the_surface(phase):
    """With E = 1/k and g = 1 it is a sum of products of Bessel functions of the orders ±1/4 and ±3/4."""
    age = 1.7
    r = np.array([age**2 / (4 * phase)])
    smooth, wave = Kernel(1, lambda k: 1 / k[None], False)(r, age, 1e3)

    def bessel(order):
        return special.jv(order, phase / 2)

    slope = bessel(-0.75) * bessel(-0.25) - bessel(0.25) * bessel(0.75)
    exact = np.pi * phase / (2 * 2**0.5 * r) * slope
    assert (smooth + wave)[0] == pytest.approx(exact, abs=1e-8 * phase**0.5 / r[0] + 1e-8 / r[0])


def test_the_offsets_of_the_wigley_hull_give_its_published_values():
    result = wakeproof.turn(table(9), "1.6", -1, digits=8, **WATER)
    assert (result.thickness[0], result.yaw[0]) == ("1.0774369", "-3.6800721")


def test_a_short_history_passes_its_check():
    result = wakeproof.turn(hull("strut", "inf"), 1.5, times="0,0.1", parabola=-1, check=True)
    assert result.passed
    assert result.digits_agreed[1] >= 4


def test_what_has_no_reference_says_why():
    track = Path(__file__).parents[3] / "examples/lane_change.csv"
    with pytest.raises(NoReference, match="not exact"):
        wakeproof.turn(hull("wigley"), times=1, track=track, check=True)
    with pytest.raises(NoReference, match="at most 12 pieces"):
        wakeproof.turn(table(21, places=4), 1.2, 3, 1, digits=8)


@pytest.mark.slow
def test_a_gentle_turn_starts_as_a_straight_course_does():
    """The turn changes `thickness` by the inverse square of the radius."""
    turned = wakeproof.turn(hull("wigley"), 1, 20_000, "0.25", digits=8, **WATER)
    started = wakeproof.start(hull("wigley"), 1, "0.25", tol=1e-10, **WATER)
    assert float(turned.thickness[0]) == pytest.approx(started.wave[0], rel=5e-8)


@pytest.mark.slow
def test_compare_judges_a_history_by_the_reference(tmp_path):
    (path := tmp_path / "mine.csv").write_text("t,thickness,yaw\n0.25,0.42158350,0.47502082\n")
    found = wakeproof.compare("turn", path, hull=hull("wigley"), speed="1.2", radius=3, **WATER)
    assert found["digits"][0] >= 7
    assert found["digits"][1] == 6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "speed", "radius"),
    [(LOPSIDED, 2, -1), ("(1-u)*(2+u)*(1-w^2)/3", 1.2, 2), ("offsets", 1.6, 1)],
)
def test_eight_digits_of_a_hull_that_is_not_symmetric(shape, speed, radius):
    ship = table(9, 1, 4) if shape == "offsets" else hull(shape)
    assert_within_the_fast_error(8, 1e-6, ship, speed, radius)


@pytest.mark.slow
@pytest.mark.parametrize("path", [{"radius": -1}, {"parabola": 0.5}])
def test_eight_digits_of_a_history(path):
    assert_within_the_fast_error(8, 1e-5, hull(LOPSIDED), 1.6, times="0.2,0.5", **path)


@pytest.mark.slow
def test_the_principal_value_does_not_depend_on_where_it_is_split(monkeypatch):
    """This tests the digits past those that the fast solver has."""
    usual = wakeproof.turn(hull(LOPSIDED), 2, 1, digits=9)
    monkeypatch.setattr(principal_value, "_FADE", 0.2)
    monkeypatch.setattr(principal_value, "_REACH", 54)
    assert wakeproof.turn(hull(LOPSIDED), 2, 1, digits=9).yaw[0] == usual.yaw[0]
    assert usual["digits"][0] == 9
