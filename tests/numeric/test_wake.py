"""The wake, against plain quadratures, Michell's resistance, and its own far field."""

import warnings

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial.legendre import leggauss

import wakeproof
from wakeproof import Hull, InputError, TheoryWarning

pytestmark = pytest.mark.filterwarnings("ignore:the grid is too coarse")
WIGLEY = Hull("wigley", 1, 0.1, 0.0625)


def rule(lower, upper, panels, count=16):
    nodes, weights = leggauss(count)
    half = (upper - lower) / panels / 2
    centres = lower + half * (1 + 2 * np.arange(panels))
    return (centres[:, None] + half * nodes).ravel(), np.tile(half * weights, panels)


def unwarned(*arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return Hull(*arguments)


@pytest.mark.parametrize(
    ("x", "y", "free", "local"), [(-2, 0.3, -2.144304e-3, 8.7986e-6), (-5, 1, -3.270777e-3, 5.481e-7)]
)
def test_values_from_an_independent_calculation(x, y, free, local):
    found = wakeproof.wake(WIGLEY, x, y, froude=0.3)
    assert found.free[0] == pytest.approx(free, abs=5e-10)
    assert found.elevation[0] - found.free[0] == pytest.approx(local, abs=5e-11)


def test_havelocks_double_integral_ahead_alongside_and_astern():
    # The hull has no breadth near the surface, so the plain integral converges quickly. ν = 4.
    hull = Hull("(1 - u^2)*(2 + u)*Max(0, w - 1/2)", 1, 0.1, 1)
    x, y = np.array([0.9, 0.5, 0.2, -0.5, -1.5]), np.array([0, 0.4])
    (theta, by_theta), (s, by_s) = rule(-np.pi / 2, np.pi / 2, 16), rule(0, 44, 44)
    k, by_k = s + 1j * np.tanh(s), by_s * (1 + 1j / np.cosh(s) ** 2)  # above every pole
    (u, by_u), (w, by_w) = rule(-1, 1, 1, 32), rule(0.5, 1, 1, 24)
    kx, ky = np.outer(np.cos(theta), k), np.outer(np.sin(theta), k)
    along = np.exp(-0.5j * kx[..., None] * u) @ ((1 - 4 * u - 3 * u**2) * by_u)
    kochin = 0.05 * along * (np.exp(-np.outer(k, w)) @ ((w - 0.5) * by_w))
    terms = -1j * kx * kochin / (kx**2 - 4 * k) * k * np.outer(by_theta, by_k) / np.pi**2
    plain = [(terms * np.exp(1j * (kx * a + ky * b))).sum().real for b in y for a in x]
    found = wakeproof.wake(hull, x, y, froude=0.5, tol=1e-10)
    assert found.elevation == pytest.approx(plain, abs=1e-8 * np.abs(plain).max())


# A hull that pierces the surface makes waves shorter than any step in y, and they alias.
@pytest.mark.parametrize(
    ("hull", "step", "share"),
    [(Hull("(1 - u^2)*(2 + u)*Max(0, w - 1/2)", 1, 0.1, 0.2), 0.005, 1e-8), (WIGLEY, 0.0005, 1e-4)],
    ids=["submerged", "wigley"],
)
def test_the_waves_carry_michells_resistance(hull, step, share):
    # Each ky of a few transverse cuts is one free wave. Havelock's formula gives the energy that they leave behind.
    x, y, nu = -1 - np.sqrt([0, 2, 11, 37]) / 30, np.arange(0, 2.5, step), 1 / 0.09
    cuts = wakeproof.wake(hull, x, y, froude=0.3).free.reshape(len(y), len(x))
    spectra = np.fft.hfft(cuts, axis=0)[: len(y)] * y[1] / (2 * np.pi)
    ky = np.arange(len(y)) * np.pi / y[-1]
    k = (nu + np.hypot(nu, 2 * ky)) / 2
    waves = np.exp(1j * np.outer(np.sqrt(nu * k), x))
    amplitudes = np.linalg.pinv(np.stack([waves.real, waves.imag], axis=2)) @ spectra[..., None]
    energy = np.pi * 1025 * 9.80665 * (amplitudes**2).sum(axis=(1, 2)) * (2 - nu / k)
    assert np.trapezoid(energy, ky) == pytest.approx(wakeproof.michell(hull, 0.3).resistance[0], rel=share)


def test_a_table_of_a_polynomial_hull_has_its_wake():
    x, depth = np.linspace(3, 4, 11), np.linspace(0, 0.0625, 6)
    table = Hull.from_offsets(
        wakeproof.Offsets(x, depth, 0.2 * np.outer((x - 3) * (4 - x), 1 - (16 * depth) ** 2))
    )
    found, truth = (
        wakeproof.wake(hull, "-3,-0.5,0.13,0.7", "0,1e-4,0.5", froude=0.3) for hull in (table, WIGLEY)
    )
    assert (np.abs(found.elevation - truth.elevation) <= found.error + truth.error).all()


@settings(max_examples=4)
@given(st.floats(0.15, 1), st.floats(-4, 1), st.floats(-8, 0.3), st.sampled_from([0.25, 3, 100]))
def test_similar_ships_have_similar_wakes_on_both_sides(froude, x, log_y, scale):
    x, y = round(x, 3), 10**log_y
    model = wakeproof.wake(WIGLEY, x, y, froude=froude, tol=1e-9)
    ship = Hull("wigley", scale, 0.05 * scale, 0.0625 * scale)
    # Other points share its rules, and must not change it.
    found = wakeproof.wake(
        ship, [x * scale, -6 * scale], [-y * scale, 1.9 * y * scale], speed=froude * (3 * scale) ** 0.5, g=3
    )
    assert (
        abs(2 * found.elevation[0] / scale - model.elevation[0])
        <= 2 * found.error[0] / scale + model.error[0]
    )
    assert found.error.max() <= 1e-6 * np.abs(found.elevation).max()


@pytest.mark.slow
def test_fifteen_digits_by_another_method():
    found = wakeproof.wake(WIGLEY, 0.2, 0.001, froude=0.3, tol=1e-11, digits=15, check=True)
    assert found.passed
    assert (found.digits, found.free) == ([15], [None])
    assert found.digits_agreed[0] >= 13


@pytest.mark.slow
@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-11])
@pytest.mark.parametrize(
    ("shape", "draught", "froude", "x", "y"),
    [
        ("cos(pi*u/2)*(1 - w^3)", 0.05, 0.25, "-1.5,0.15", 0.01),
        ("strut", "inf", 0.4, "-2.5,-0.5", 0),
        ("Min(1, 2*(1 - u))*(1 - w^2)", 0.05, 0.5, "-0.5,0.25", 1e-7),
        ("(1 + u)/2", 0.1, 0.35, "0.5,-1", 1e-4),
        ("wigley", 0.0625, 0.3, "0.5,0.7", 0),
        ("1 - (1 + u)^2/4", "inf", 0.3, -150, 50),
        ("wigley", 0.0625, 0.08, "-4,0.49", 0.05),
        ("wigley", 0.0625, 3, "-300,0.1", 0.2),
    ],
)
def test_the_error_covers_the_difference_from_the_reference(shape, draught, froude, x, y, tol):
    found = wakeproof.wake(unwarned(shape, 1, 0.05, draught), x, y, froude=froude, tol=tol, check=True)
    assert found.passed
    assert min(found.digits_agreed) >= -np.log10(tol)


@pytest.mark.slow
def test_the_reference_takes_a_table():
    x, depth = np.linspace(-1, 1, 9), np.linspace(0, 0.15, 4)
    table = wakeproof.Offsets(
        x, depth, 0.1 * np.outer(np.cos(x * np.pi / 2).round(6), 1 - (depth / 0.15) ** 2)
    )
    found = wakeproof.wake(Hull.from_offsets(table), "-4,0.33", 0.004, froude=0.3, tol=1e-10, check=True)
    assert found.passed
    assert min(found.digits_agreed) >= 10


@pytest.mark.parametrize("terms", [*[pytest.param(n, marks=pytest.mark.slow) for n in (1, 2)], 3])
@pytest.mark.parametrize(("slope", "order"), [(0, 1 / 2), (0.07, 1 / 2), (0.25, 1 / 2), (8**-0.5, 1 / 3)])
def test_the_order_of_the_far_field(terms, slope, order):
    def remainder(distance):
        # Over a few waves, since the remainder oscillates too.
        x = distance + np.linspace(0, 5, 25)
        found = wakeproof.wake(WIGLEY, -x, slope * x, froude=0.5, asymptotic=terms, tol=1e-11)
        return np.sqrt(np.mean((found.asymptotic - found.free).reshape(25, 25).diagonal() ** 2)), x.mean()

    (near, at_near), (far, at_far) = remainder(50), remainder(200)
    assert np.log(near / far) / np.log(at_far / at_near) == pytest.approx(terms + order, abs=0.15)


def test_a_far_field_that_fails_gets_a_warning():
    with pytest.warns(TheoryWarning, match="in 1 of 2 rows the far field is off"):
        wakeproof.wake(WIGLEY, -20, [1e-5, 4], froude=0.5, asymptotic=4)


def test_the_closed_forms_are_the_far_field():
    formulas = wakeproof.wake_coefficients(WIGLEY, terms=2).short
    found = wakeproof.wake(WIGLEY, -20, [4, -7.5], speed=1.5, g=9, asymptotic=2).rows()
    for row in found:
        given = {"x": row["x"], "y": row["y"], "c": 1.5, "g": 9}
        symbols = sp.Tuple(*formulas.names.values()).free_symbols
        values = {symbol: sp.Float(given[symbol.name], 30) for symbol in symbols if symbol.name in given}
        for name, definition in formulas.names.items():
            values[name] = definition.xreplace(values).evalf(30).expand()
        terms = np.array([complex(term.xreplace(values)).real for term in formulas.expressions])
        for name, total in zip(
            ("transverse", "divergent", "asymptotic"), terms.reshape(3, 2).sum(1), strict=True
        ):
            assert row[name] is None or row[name] == pytest.approx(total, rel=1e-8)
    assert [row["divergent"] is None for row in found] == [False, True]


def test_a_flat_bow_has_no_elevation_at_its_face():
    blunt = unwarned("(1 + u)/2", 1, 0.05, 0.1)
    with pytest.warns(TheoryWarning, match="no elevation at x = 0.5, y = 0"):
        found = wakeproof.wake(blunt, 0.5, [0, 1e-6, 1e-9, 1e-12], froude=0.4)
    assert found.rows()[0]["elevation"] is None
    # It grows as a logarithm.
    assert np.diff(found.elevation[2:]) == pytest.approx(np.diff(found.elevation[1:3]), rel=1e-3)
    with pytest.raises(InputError, match="flat face"):
        wakeproof.wake(blunt, 0.5, 0, froude=0.4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"froude": None}, "either a speed or"),
        ({"froude": "0.3,0.4"}, "one speed"),
        ({"x": "nan"}, "finite"),
        ({"x": -1e6}, "wavelengths"),
        ({"x": "0:1:0.0005", "y": "0:1:0.0005"}, "the limit is 2,000,000"),
        ({"asymptotic": 0}, "terms"),
        ({"digits": 40}, "at most 20"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(InputError, match=message):
        wakeproof.wake(WIGLEY, **{"x": -2, "froude": 0.3} | changes)
