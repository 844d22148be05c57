"""Tables of offsets, against formula hulls, plain quadrature and the high-precision reference."""

import gmpy2
import numpy as np
import pytest

import wakeproof
from wakeproof import Hull, InputError, TheoryWarning
from wakeproof.numeric.hull.inertia import added_mass_integral
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.hull.lofting import loft, loft_in_doubles
from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.quadrature import gauss_panels

pytestmark = pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")

SIZE = (1, 0.1, 0.0625)
CUBIC = "(1 - u)*(1.3 + u)*(1 - w^3)*(1 + u/4)"  # with a transom; any table of it is exact
FROUDE = "0.12:0.8:0.04"


def tabulated(shape, stations=41, waterlines=21):
    formula = Hull(shape, *SIZE)
    x, depth = np.linspace(-0.5, 0.5, stations), np.linspace(0, 0.0625, waterlines)
    return formula, Hull.from_offsets(Offsets(x, depth, formula.half_breadths(x, depth)))


def rough(bow=0.4):
    """A transom, a step between stations 0.3 mm apart, a bulb, a flat bottom, and a stem that does not close."""
    x = [0, 9, 21, 30, 30.0003, 44, 60, 78, 91, 100]
    breadths = np.outer([1.1, 2, 3, 3.4, 4.4, 5, 5, 4.1, 2.2, 0], [1, 0.95, 0.7, 0.2])
    breadths[0, 2:], breadths[-2:, 2] = 0, (2.6, bow)
    return Hull.from_offsets(Offsets(x, [0, 2.5, 4.7, 6], breadths))


def within(ours, theirs, name="resistance", error="error"):
    return (abs(ours[name] - theirs[name]) <= ours[error] + theirs[error]).all()


@pytest.mark.parametrize(
    "shape",
    [
        "(1 - u^2)*(1 - w^2)*(1 + u^2/5) + w^2*(1 - w^8)*(1 - u^2)^4",
        "cos(pi*u/2)*cos(pi*w/2)*(1 + u/3 + w/5)",
        "(1 - u^2)^2*(1 - w^4)*(1 + u*w/2)",
    ],
)
def test_a_table_of_a_smooth_hull_gives_its_resistance(shape):
    formula, table = tabulated(shape)
    truth, found = wakeproof.michell(formula, FROUDE), wakeproof.michell(table, FROUDE, tol=1e-7)
    assert found.resistance == pytest.approx(truth.resistance, rel=2e-4)
    assert within(found, {**truth.columns, "table_error": 0}, error="table_error")
    assert (table.volume, table.wetted_area) == pytest.approx((formula.volume, formula.wetted_area), rel=1e-5)


@pytest.mark.parametrize("shape", ["wigley", "(1 - u^2)*cos(pi*w/2)*(1 + u^4)"])
def test_a_table_too_coarse_for_the_hull_says_so(shape):
    formula, table = tabulated(shape, 7, 3)
    truth, found = wakeproof.michell(formula, FROUDE), wakeproof.michell(table, FROUDE, tol=1e-6)
    assert (abs(found.resistance - truth.resistance) < found.table_error).all()
    assert "table_error" not in truth.columns


@pytest.mark.parametrize("shape", [CUBIC, "(1 - u^2/4)*(1 - w/2)"], ids=["transom", "flat bow"])
@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-10])
def test_the_error_bounds_the_real_one(shape, tol):
    formula, table = tabulated(shape, 12, 7)
    froude = [0.02, 0.06, 0.1, 0.17, 0.31, 0.5, 1, 5, 60]
    found = wakeproof.michell(table, froude, tol=tol)
    assert within(found, wakeproof.michell(formula, froude, tol=1e-13))
    assert (found.error < tol * found.resistance)[1:-1].all()


def test_the_axis_and_the_ray_agree_on_rough_tables():
    random = np.random.default_rng(3)
    for _ in range(4):
        x, depth = np.cumsum(random.uniform(0.3, 1, 11)), np.cumsum([0, *random.uniform(0.3, 1, 4)])
        breadths = random.uniform(0, 0.3, (11, 5)) * (x < x[-1])[:, None]
        hull = Hull.from_offsets(Offsets(x, depth * 10 ** random.uniform(-1.5, 1), breadths))
        froude = 10 ** random.uniform(-1, 0.5, 5)
        assert within(*[wakeproof.michell(hull, froude, tol=tol) for tol in (1e-6, 1e-11)])


@pytest.mark.parametrize("knuckle", [0.4, 0.45])
def test_a_chine_and_a_bilge_are_not_overshot(knuckle):
    x, depth = np.linspace(-5, 5, 21), np.linspace(0, 1, 11)
    sides = np.minimum(1, (5 - abs(x)) / (5 * knuckle))
    bilge = np.sqrt(1 - ((depth - knuckle) / (1 - knuckle)).clip(0, 1) ** 2)
    for section in (np.minimum(1, (1 - depth) / knuckle), bilge):
        table = np.outer(sides, section)
        hull = Hull.from_offsets(Offsets(x, depth, table))
        inside = hull.half_breadths(np.linspace(-5, 5, 161)[:-1], np.linspace(0, 1, 81)[:-1]).reshape(
            20, 8, 10, 8
        )
        corners = np.lib.stride_tricks.sliding_window_view(table, (2, 2))
        assert (inside.max(axis=(1, 3)) <= corners.max(axis=(2, 3)) + 1e-12).all()
        assert (inside.min(axis=(1, 3)) >= corners.min(axis=(2, 3)) - 1e-12).all()


def test_a_chine_on_a_waterline_stays_sharp():
    x, depth = np.linspace(-5, 5, 9), np.linspace(0, 1, 11)
    hull = Hull.from_offsets(Offsets(x, depth, np.outer(1 - x**2 / 25, np.minimum(1, (1 - depth) / 0.4))))
    assert hull.volume == pytest.approx(2 * 20 / 3 * 0.8, rel=1e-10)


def test_the_kochin_function_is_the_integral_over_the_surface():
    hull = rough()
    surface = hull.shape.geometry
    shares, weights = gauss_panels(24)
    u, w = (
        (joints[:-1, None] + np.outer(np.diff(joints), shares)).ravel()
        for joints in (surface.stations, surface.layers)
    )
    du, dw = (np.outer(np.diff(joints), weights).ravel() for joints in (surface.stations, surface.layers))
    heights, stern = (hull.half_breadths(x, 6 * w) / 5 for x in (50 + 50 * u, 0))
    for a, b in ((0.01, 0.001), (3.0, 0.7), (40.0, 25.0)):
        by_parts = -1j * a * (np.exp(1j * a * u) * du) @ heights - np.exp(-1j * a) * stern[0]
        found = hull.shape.kochin(np.array([a]), np.array([b]))[0]
        assert found == pytest.approx(by_parts @ (np.exp(-b * w) * dw), abs=1e-12)


def test_a_small_table_agrees_with_its_surface_in_sympy():
    hull = Hull.from_offsets(Offsets([0, 4, 7, 10], [0, 1], [[0.2, 0], [0.8, 0.3], [0.7, 0.5], [0, 0]]))
    a, b = np.array([0.5, 9.0, 300.0]), np.array([0.1, 4.0, 900.0])
    assert hull.shape.kochin(a, b) == pytest.approx(Kochin(hull.shape.fit.surface, False)(a, b), rel=1e-10)


def test_digits_read_the_offsets_as_exact_decimals():
    x, depth = np.arange(-5, 6, 2) / 10, np.arange(5) / 64
    table = Hull.from_offsets(Offsets(x, depth, np.outer(1 - 4 * x**2, 1 - (16 * depth) ** 2).round(6) / 16))
    problems = (table, Hull("wigley", 1, 0.125, 0.0625))
    found, truth = (
        wakeproof.free_wave_spectrum(hull, 0.3, angles=40, digits=30).spectrum for hull in problems
    )
    assert found == truth


def test_rounding_that_the_lofting_magnifies_is_within_the_error():
    random = np.random.default_rng(1)
    x, depth = np.cumsum(10 ** random.uniform(-2, 0, 16)), np.cumsum([0, *10 ** random.uniform(-2, 0, 9)])
    offsets = Offsets(
        1000 + x, depth, np.outer(np.sin(np.pi * (x[-1] - x) / x[-1]), 2 + np.cos(depth)).round(3)
    )
    *_, net, doubt = loft_in_doubles(offsets)
    with gmpy2.context(precision=150):
        truth = loft(offsets, np.frompyfunc(lambda value: gmpy2.mpfr(repr(float(value))), 1, 1))[2].astype(
            float
        )
    assert abs(net - truth).sum(axis=0).max() < doubt


def test_the_spectrum_passes_its_check():
    result = wakeproof.free_wave_spectrum(rough(), [0.1, 0.4], angles="0,30,70,88", check=True)
    assert result.passed and min(result.digits_agreed) >= 11


def test_a_stem_is_closed_and_a_flat_bow_is_not():
    with pytest.warns(TheoryWarning, match="stem"):
        hull = rough()
    assert hull.half_breadths(100, 4.7)[0, 0] < 1e-9 < 0.4 < hull.half_breadths(99.5, 4.7)[0, 0]
    with pytest.raises(InputError, match="flat bow"):
        wakeproof.start(rough(bow=4), 9, [1])


def test_empty_margins_are_no_part_of_the_hull():
    x, depth = np.arange(9.0), np.arange(5.0)
    hull = Hull.from_offsets(Offsets(x, depth, np.outer([0, 0, 0, 3, 4, 3, 0, 0, 0], [4, 3, 0, 0, 0]) / 64))
    assert (hull.length, hull.beam, hull.draught) == (4, 0.5, 2)


def test_the_added_mass_is_the_formulas():
    hulls = tabulated(CUBIC, 9, 6)
    (truth, doubt), (found, error) = (
        float(hull.beam) ** 2 * np.array(added_mass_integral(hull.shape.fit.surface, 1, 0.0625, 1e-9))
        for hull in hulls
    )
    assert abs(found - truth) < error + doubt < 1e-7 * truth


def test_coefficients_are_the_closed_forms_as_numbers():
    table = tabulated(CUBIC, 9, 6)[1]
    values = {"c": 1, "g": 10, "rho": 1025, "kx": 10, "k": 10}

    def number(expr):
        return complex(expr.subs({symbol: values[symbol.name] for symbol in expr.free_symbols}).evalf(20))

    for function, terms in ((wakeproof.kochin_coefficients, 2), (wakeproof.oscillation_coefficients, 1)):
        truth, found = function(CUBIC, *SIZE, terms=terms), function(table, terms=terms, speed=1, g=10)
        assert list(found) == list(truth)
        assert list(map(number, found.values())) == pytest.approx(list(map(number, truth.values())), rel=1e-9)
    assert all(value.is_Number for value in wakeproof.oscillation_coefficients(table, terms=1).values())


@pytest.mark.parametrize(
    ("x", "depth", "breadths", "message"),
    [
        ([0, 1], [0, 1], np.ones((2, 2)), "at least 3 stations"),
        ([0, 2, 1], [0, 1], np.ones((3, 2)), "must rise"),
        ([0, 1e-14, 1], [0, 1], np.ones((3, 2)), "too close"),
        ([0, 1, 2], [1, 2], np.ones((3, 2)), "depth 0"),
        ([0, 1, 2], [0, 1], np.ones((2, 3)), "shape"),
        ([0, 1, 2], [0, 1], -np.ones((3, 2)), "negative"),
        ([0, 1, 2], [0, 1], np.zeros((3, 2)), "no breadth"),
        ([0, 1, 2], [0, 1], np.full((3, 2), np.nan), "finite"),
    ],
)
def test_a_bad_table_is_refused(x, depth, breadths, message):
    with pytest.raises(InputError, match=message):
        Offsets(x, depth, breadths)


@pytest.mark.slow
def test_a_rough_table_passes_its_check():
    result = wakeproof.michell(rough(), 0.25, check=True)
    assert result.passed and result.digits_agreed[0] >= 11


@pytest.mark.slow
def test_a_start_is_the_formulas():
    truth, found = (
        wakeproof.start(hull, 1, [0.5, 4], ramp=1, tol=1e-5, asymptotic=2) for hull in tabulated(CUBIC, 12, 7)
    )
    assert within(found, truth)
    assert found.asymptotic[1] == pytest.approx(truth.asymptotic[1], rel=1e-9)


@pytest.mark.slow
def test_a_steady_turn_is_the_formulas():
    truth, found = (wakeproof.turn(hull, 1, 2, tol=1e-4) for hull in tabulated(CUBIC, 12, 7))
    assert all(within(found, truth, part, f"{part}_error") for part in ("thickness", "yaw", "inertia"))


@pytest.mark.slow
def test_the_history_of_a_turn_is_the_formulas():
    truth, found = (wakeproof.turn(hull, 1, 3, [0.5, 2], tol=1e-3) for hull in tabulated(CUBIC, 12, 7))
    assert all(within(found, truth, part, f"{part}_error") for part in ("thickness", "yaw", "inertia"))


@pytest.mark.slow
def test_the_error_of_a_rough_tables_start_covers_a_tighter_run():
    assert within(*[wakeproof.start(rough(), 9, [2, 15, 60], ramp=10, tol=tol) for tol in (1e-3, 1e-5)])
