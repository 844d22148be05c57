"""Kelvin's phase, named points, caustics, logarithms, kernels and saddles, against what is known independently."""

import mpmath
import pytest
import sympy as sp
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from sympy import EulerGamma, I, Rational, exp, gamma, log, oo, pi, sqrt

from wakeproof import InputError, check_expansion, expand

t, p = sp.symbols("t p", positive=True)
x, c = sp.symbols("x c", real=True)
f, g = sp.symbols("f g", cls=sp.Function)
KELVIN = "(cos(x) + m*sin(x))/cos(x)^2", "x", "-pi/2", "pi/2"


def kelvin_integral(large, m):
    """Of exp(-tan²θ) sec²θ, which is a Gaussian in u = tan θ."""
    wave = lambda u: mpmath.exp(-(u**2) + 1j * large * (1 + m * u) * mpmath.sqrt(1 + u**2))  # noqa: E731
    return complex(mpmath.fp.quad(wave, mpmath.fp.linspace(-5, 5, 401)))


def assert_equal(found, expected):
    assert sp.simplify(sp.expand(found - expected, complex=True)) == 0


def test_kelvins_waves_in_the_angle():
    waves = expand("exp(-tan(x)^2)*sec(x)^2", *KELVIN, terms=2, where="m > 0")
    assert waves(t=300, m=0.25) == pytest.approx(kelvin_integral(300, 0.25), rel=2e-4)
    assert waves(t=300, m=0.5) == 0
    assert "sign" not in str(waves.expression) and "-(-" not in str(waves) and len(str(waves)) < 1500
    short = waves.short_form()
    long = short.expression
    for name, value in reversed(short.parts):
        long = long.subs(name, value)
    point = {s: {"t": 7, "m": Rational(1, 5)}[s.name] for s in waves.expression.free_symbols}
    assert complex(long.subs(point)) == pytest.approx(complex(waves.expression.subs(point)), rel=1e-13)


@pytest.mark.parametrize("terms", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_the_airy_form_holds_across_the_edge_of_the_wedge(terms):
    waves = expand("exp(-tan(x)^2)*sec(x)^2", *KELVIN, terms=terms, where="m > 0", uniform=True)
    for m in (0.33, 8**-0.5, 1 / sqrt(8), 0.37):
        assert waves(t=150, m=m) == pytest.approx(
            kelvin_integral(150, float(m)), abs=10 * 150 ** (-terms - 1 / 3)
        )
    assert check_expansion(waves, {"m": "0.36"}).passed


@pytest.mark.parametrize("uniform", [False, True])
def test_the_double_point_on_the_edge_of_the_wedge_is_not_lost(uniform):
    phase = "sec(x)^2*(cos(x) + sin(x)/sqrt(8))"
    edge = expand("exp(-tan(x)^2)*sec(x)^2", phase, *KELVIN[1:], terms=4, uniform=uniform)
    assert edge(t=150) == pytest.approx(kelvin_integral(150, 8**-0.5), abs=10 * 150 ** (-7 / 3))


def test_a_double_point_at_a_disguised_level_is_not_lost():
    found = expand(1, sp.sin(x) - (sp.sin(1) ** 2 + sp.cos(1) ** 2) * x, x, -1, 1)
    assert "stationary point of order 2" in [point.kind for point in found.points]


def test_the_airy_integral_is_its_own_uniform_form():
    a = sp.Symbol("a", real=True)
    found = expand(x, x**3 / 3 - a * x, x, -oo, oo, large=t, terms=2, uniform=True).expression
    assert found == -2 * I * pi * sp.airyaiprime(-a * t ** Rational(2, 3)) / t ** Rational(2, 3)


def test_a_named_wavenumber_moves_at_the_group_velocity():
    waves = expand("k^3*exp(-k)", "sqrt(k*tanh(k)) - v*k", "k", 0, "oo")
    frequency = lambda k: mpmath.sqrt(k * mpmath.tanh(k))  # noqa: E731
    speed, curvature = (mpmath.diff(frequency, 2, n) for n in (1, 2))
    kelvin = 8 / mpmath.e**2 * mpmath.sqrt(2 * mpmath.pi / (-1e4 * curvature))
    kelvin *= mpmath.expj(1e4 * (frequency(2) - 2 * speed) - mpmath.pi / 4)
    assert waves(t=10_000, v=float(speed)) == pytest.approx(complex(kelvin), rel=1e-9)
    assert abs(waves(t=10_000, v=1.5)) < 1e-12
    assert "k_1 solves" in str(waves)


@pytest.mark.slow
def test_named_points_that_meet_go_on_into_the_complex_plane():
    ripples = expand("exp(-x)*x^3", "sqrt(x + x^3) - v*x", "x", 0, "oo", uniform=True)
    assert all(check_expansion(ripples, {"v": v}).passed for v in ("1.08", "1.2"))


def test_no_named_point_is_missed():
    roots = expand(1, "x*sin(x)", "x", 1, 12).roots
    expected = [mpmath.findroot(lambda z: mpmath.tan(z) + z, guess) for guess in (2, 4.9, 7.98, 11.09)]
    assert [float(root.solved({}, 15)) for root in roots] == pytest.approx(expected, rel=1e-13)


def test_the_general_formula_gives_stirlings_series():
    general = expand(f(x), I * g(x), x, -oo, oo, large=t, terms=3, stationary=0)
    special = general.expression.replace(f, sp.Lambda(x, 1)).replace(g, sp.Lambda(x, exp(x) - x)).doit()
    assert_equal(special, sqrt(2 * pi / t) * exp(-t) * (1 + 1 / (12 * t) + 1 / (288 * t**2)))
    assert check_expansion(expand(f(x), g(x), x, -oo, oo, large=t, terms=2, stationary=c)).passed
    with pytest.raises(InputError, match="in the range"):
        expand(1, g(x), x, 0, 1, stationary=2)


@pytest.mark.parametrize(
    ("amplitude", "phase", "terms", "expected"),
    [
        (log(x), I * x, 1, -(log(t) + EulerGamma) / t),
        (log(x) ** 2, I * x, 1, ((log(t) + EulerGamma) ** 2 + pi**2 / 6) / t),
        (log(x), I * x**2, 1, -sqrt(pi / t) * (EulerGamma + log(4 * t)) / 4),
        # arccosh(t)/√(t² - 1)
        (sp.besselk(0, x), I * x, 2, log(2 * t) / t + (2 * log(2 * t) - 1) / (4 * t**3)),
        # 1/√(1 + t²), and (1 - 1/√(1 + t²))/t
        (exp(-x) * sp.besselj(0, t * x), 0, 3, 1 / t - 1 / (2 * t**3) + 3 / (8 * t**5)),
        (exp(-x) * sp.besselj(1, t * x), 0, 3, 1 / t - 1 / t**2 + 1 / (2 * t**4)),
        (sp.besselj(0, t * x), I * x, 1, 1 / (sqrt(2) * t)),
        (sp.besselj(0, t * x), 3 * x, 1, I / (sqrt(8) * t)),
        (sp.besselj(0, t * x), x / 3, 1, 3 / (sqrt(8) * t)),
        (sp.besselk(0, t * x), 0, 1, pi / (2 * t)),
        # -2 arcsinh(1/t)/(π √(1 + t²))
        (exp(-x) * sp.bessely(0, t * x), 0, 2, -2 / (pi * t**2) + 4 / (3 * pi * t**4)),
    ],
)
def test_logarithms_and_kernels_against_laplace_transforms(amplitude, phase, terms, expected):
    found = expand(amplitude, phase, x, 0, oo, large=t, terms=terms).expression
    assert complex((found - expected).subs(t, 7).evalf(30)) == pytest.approx(0, abs=1e-25)


def test_a_kernel_at_a_finite_end_gives_hankels_series():
    disc = expand("x*besselj(0, t*x)", 0, "x", 0, 1, terms=4)
    assert disc(t=200) == pytest.approx(float(mpmath.besselj(1, 200) / 200), abs=1e-13)


def test_the_remainder_names_its_logarithm():
    expansion = expand(log(x) * exp(-x), x, x, 0, oo, large=t)
    assert expansion.remainder == log(t) / t**2
    assert check_expansion(expansion).measured == pytest.approx(2, abs=0.1)


def test_a_saddle_gives_airys_series():
    airy = expand(1, x**3 / 3 + x, x, -oo, oo, large=t, terms=3, descent=True).expression
    assert_equal(airy, sqrt(pi / t) * exp(-2 * t / 3) * (1 - 5 / (48 * t) + 385 / (4608 * t**2)))


@pytest.mark.slow
def test_a_periodic_row_of_saddles_gives_macdonalds_function():
    macdonald = expand("1/2", "I*cosh(x) + x/2", "x", "-oo", "oo", terms=3)
    assert macdonald(t=100) == pytest.approx(complex(mpmath.besselk(50j, 100)), rel=1e-6, abs=0)


def test_a_flat_saddle_and_a_pole_that_is_crossed():
    flat = expand(1, I * (x - I / 3) ** 4, x, -oo, oo, large=t).expression
    assert_equal(flat, gamma(Rational(1, 4)) / (2 * t ** Rational(1, 4)))
    crossed = expand("1/(1 + x^2)", "4*x + I*x^2", "x", "-oo", "oo", terms=3)
    root = mpmath.sqrt(9)
    exact = (
        mpmath.pi
        / 2
        * mpmath.e**9
        * sum(mpmath.exp(36 * s) * mpmath.erfc(root * (1 + 2 * s)) for s in (1, -1))
    )
    assert crossed(t=9) == pytest.approx(complex(exact), rel=1e-6, abs=0)


def test_a_saddle_whose_ascents_both_cross_the_range_is_not_passed():
    phase = I * x**4 + (I / 3 - Rational(1, 2)) * x
    first, second = (expand(1, sp.expand(phase.subs(x, x + I * h)), x, -oo, oo) for h in (0, 1))
    assert first(t=3) == pytest.approx(second(t=3), rel=1e-9, abs=0)


def test_a_wrong_saddle_term_fails_the_check():
    right = expand(1, "x + I*x^4", "x", "-oo", "oo", terms=2)
    last = right.points[0].terms[-1]
    assert check_expansion(right).passed
    assert not check_expansion(right.mapped(lambda expr: 2 * expr if expr == last else expr)).passed


@pytest.mark.slow
@settings(max_examples=3, derandomize=True, deadline=None, phases=[Phase.explicit, Phase.generate])
@given(st.integers(-3, 3), st.integers(-3, 3), st.integers(1, 2))
def test_the_saddles_passed_do_not_change_when_the_path_is_moved(linear, square, lift):
    """The integrand is entire, so the line may be moved off the axis, and then crosses other ascents."""
    phase = I * x**4 + square * x**2 + (linear + Rational(1, 2) + I / 3) * x
    first, second = (expand(1, sp.expand(phase.subs(x, x + I * h)), x, -oo, oo) for h in (0, lift))
    assert first(t=3) == pytest.approx(second(t=3), rel=1e-9, abs=0)
