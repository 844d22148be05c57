"""The expander against series that are known independently."""

import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Rational, exp, factorial, gamma, oo, pi, sqrt

from wakeproof import InputError, check_expansion, expand, expand_double

t, p = sp.symbols("t p", positive=True)
x, y, a, n = sp.symbols("x y a n", real=True)
f = sp.Function("f")
TEN = range(10)


def terms_at(expansion, location):
    (point,) = [point for point in expansion.points if point.location == location]
    return list(point.terms)


def assert_same(found, expected):
    assert len(found) == len(expected)
    for ours, theirs in zip(found, expected, strict=True):
        assert abs((ours / theirs).subs({t: sp.Rational(7, 3), n: sp.Rational(2, 7)}).evalf(60) - 1) < 1e-50


def hankel(order, k):
    """DLMF 10.17.1."""
    return sp.Mul(*[4 * order**2 - (2 * j - 1) ** 2 for j in range(1, k + 1)]) / (factorial(k) * 8**k)


@pytest.mark.parametrize("order", [sp.S.Zero, n])
def test_hankel(order):
    # The integral is i^n J_n(t), and the end at 0 gives its outgoing half.
    found = terms_at(expand(sp.cos(order * x) / pi, sp.cos(x), x, 0, pi, large=t, terms=10), 0)
    assert_same(
        found, [exp(I * (t - pi / 4)) / sqrt(2 * pi * t) * I**k * hankel(order, k) / t**k for k in TEN]
    )


def airy(k):
    """DLMF 9.7.2."""
    return sp.rf(2 * k + 1, 4 * k) / (216**k * factorial(k) * sp.Mul(*range(2 * k + 2, 6 * k + 1, 2)))


def test_airy():
    zeta = 2 * t / 3
    found = terms_at(expand(1, x**3 / 3 - x, x, -oo, oo, large=t, terms=10), 1)
    assert_same(found, [sqrt(pi / t) * exp(I * (pi / 4 - zeta)) * airy(k) * (I / zeta) ** k for k in TEN])


def test_stirling():
    s = sp.Symbol("s")
    logarithm = sum(sp.bernoulli(2 * k) / (2 * k * (2 * k - 1)) * s ** (2 * k - 1) for k in range(1, 6))
    series = sp.Poly(sum(sp.Poly(logarithm, s) ** k * (1 / factorial(k)) for k in TEN), s)
    expansion = expand(1, I * (x - sp.log(x)), x, 0, oo, large=t, terms=10)
    assert_same(terms_at(expansion, 1), [sqrt(2 * pi / t) * exp(-t) * series.nth(k) / t**k for k in TEN])
    assert expansion.remainder == exp(-t) / t ** Rational(21, 2)


def test_bessel_of_equal_order_and_argument():
    expansion = expand(1 / (2 * pi), x - sp.sin(x), x, -pi, pi, large=t, terms=10)
    found = terms_at(expansion, 0)
    first = gamma(Rational(1, 3)) / (2 ** Rational(2, 3) * 3 ** Rational(1, 6) * pi * t ** Rational(1, 3))
    assert sp.N(found[0] / first - 1, 40, chop=True) == 0
    assert sp.N(found[2] / first * t**2 + Rational(1, 225), 40, chop=True) == 0  # DLMF 10.19.9
    with mpmath.workdps(50):
        errors = [sum(found).subs(t, order).evalf(50) - mpmath.besselj(order, order) for order in (100, 200)]
    assert float(sp.log(errors[0] / errors[1], 2)) == pytest.approx(10 + 1 / 3, abs=0.1)


def test_sine_integral():
    expansion = expand(sp.sin(t * x) / x, 0, x, 0, 1, large=t, terms=10)
    assert terms_at(expansion, 0) == [pi / 2]
    assert terms_at(expansion, 1) == [-factorial(k) * sp.cos(t - k * pi / 2) / t ** (k + 1) for k in TEN]


def test_fresnel():
    expansion = expand(1, x**2, x, 0, 1, large=t, terms=10)
    assert_same(terms_at(expansion, 0), [sqrt(pi / t) * exp(I * pi / 4) / 2])
    assert_same(
        terms_at(expansion, 1), [exp(I * t) * sp.rf(sp.S.Half, k) / (2 * (I * t) ** (k + 1)) for k in TEN]
    )


def test_watsons_lemma_with_a_symbolic_power():
    expansion = expand(x ** (p - 1) / (1 + x), I * x, x, 0, oo, large=t, terms=10)
    assert terms_at(expansion, 0) == [(-1) ** k * gamma(p + k) * t ** (-p - k) for k in TEN]


def test_erdelyis_end_points_against_kummers_function():
    expansion = expand("x^(lambda - 1)*(1 - x)^(mu - 1)", "x", "x", 0, 1, terms=8)
    assert {str(condition) for condition in expansion.assumes} == {"lambda > 0", "mu > 0"}
    exact = mpmath.beta(0.3, 1.6) * mpmath.hyp1f1(0.3, 1.9, 200j)
    assert expansion(t=200, mu=1.6, **{"lambda": 0.3}) == pytest.approx(complex(exact), rel=1e-13)


def test_an_arbitrary_amplitude():
    found = terms_at(expand(f(x), x**2, x, -oo, oo, large=t, terms=4), 0)
    expected = [sqrt(pi * I / t) * (I / (4 * t)) ** k / factorial(k) * 3 ** (2 * k) for k in range(4)]
    assert_same([term.replace(f, sp.Lambda(x, exp(3 * x))).doit() for term in found], expected)


def test_a_principal_value_and_dirichlets_kernel():
    assert terms_at(expand(f(x) / (x - 1), -2 * x, x, 0, 3, large=t, terms=3), 1) == [
        -I * pi * f(1) * exp(-2 * I * t)
    ]
    kernel = expand(f(x) * sp.sin(t * (4 - x**2)) / (4 - x**2), 0, x, 1, 3, large=t)
    assert terms_at(kernel, 2) == [pi * f(2) / 4]


def test_a_stationary_point_that_needs_a_condition():
    def conditions(*where):
        points = expand("exp(-k)", "sqrt(k) - c*k", "k", 0, 1, where=where).points
        return [point.condition for point in points if point.kind == "stationary point"]

    (condition,) = conditions()
    (c,) = condition.free_symbols
    assert [bool(condition.subs(c, value)) for value in (-1, 0.4, 0.6)] == [False, False, True]
    assert conditions("c > 1") == [True]
    assert conditions("0 < c < 1/3") == []


@pytest.mark.parametrize("place", [-0.3, -0.02, 0, 0.02, 0.3])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_uniform_form_holds_as_the_point_crosses_the_end(place, sign):
    expansion = expand(exp(-x), sign * (x - a) ** 2, x, 0, oo, large=t, terms=3, uniform=True)
    q = -sign * 100j
    exact = mpmath.sqrt(mpmath.pi / q) / 2 * mpmath.exp(1 / (4 * q) - place)
    exact *= mpmath.erfc(mpmath.sqrt(q) * (1 / (2 * q) - place))
    assert expansion(t=100, a=place) == pytest.approx(complex(exact), abs=100**-3.5)


@pytest.mark.parametrize(
    ("case", "options"),
    [
        (("Abs(x - 1/2)*exp(x)", "x", 0, 1), {}),
        (("atan(1/x)*exp(x)", "x", -1, 1), {}),
        (("floor(x)*exp(x)", "x", 0, 2.5), {}),
        (("1", "x + x^5/5 - 2*x^2", 0, 2), {}),
        (("exp(x)/x", "x^3", -1, 2), {}),
        (("1/(1 + x^2)", "1/x", 1, "oo"), {}),
        (("cos(x)^2", "sec(x)", 0, "pi/2"), {}),
        (("1/(1 + x^2)", "a*x^4", -1, 1), {"where": "a < 0"}),
        (("x^(1/3) + sqrt(x)", "x^2 + x", 0, 2), {}),
        (("f(x)", "I*(x^2 - 1)^2", -2, 3), {}),
        (("cos(t*x)^2*exp(x)", "0", 0, 1), {}),
        (("1", "sin(x) - a*x", 0.5, 2), {"where": "0 < a < 1", "uniform": True}),
    ],
)
def test_the_remainder_has_the_predicted_order(case, options):
    check = check_expansion(expand(case[0], case[1], "x", *case[2:], terms=2, **options))
    assert check.measured == pytest.approx(check.predicted, abs=0.55)
    assert check.passed


def test_the_check_fails_a_wrong_term():
    right = expand(1 / (1 + x), x, x, 0, oo, large=t, terms=3)
    check = check_expansion(right.mapped(lambda expr: -expr if expr == right.points[0].terms[1] else expr))
    assert not check.passed
    assert check.measured == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (("1", "x*sin(a*x) + b*x^2 + x", 0, 3), "cannot find the stationary points"),
        (("1", "sin(x)", 0, "oo"), "cannot find the stationary points"),
        (("1", "f(x)", 0, 1), "arbitrary function"),
        (("1/log(x)", "x", 0, "1/2"), "logarithm inside"),
        (("exp(-1/x)", "I*x", 0, 1), "essential singularity"),
        (("1/x", "x", 0, 1), "diverges at x = 0"),
        (("1/x^2", "x", -1, 1), "diverges at x = 0"),
        (("1/Abs(x)", "x", -1, 1), "diverges at x = 0"),
        (("x", "x", 0, "oo"), "does not converge"),
        (("1", "-I*x", 0, "oo"), "diverges"),
        (("cos(x)/(1 + x^2)", "sqrt(x)", 0, "oo"), "outruns the phase"),
        (("1", "a*x + I*x^4 + x^2", "-oo", "oo"), "may depend on a"),
        (("Abs(x)", "x + I*x^2", -1, 1), "analytic"),
        (("1/(1 + x)", "x + I*exp(-x)", 0, "oo"), "largest towards an end"),
        (("1", "x - I*x^2", "-oo", "oo"), "diverges"),
        (("besselj(0, t*x)^2", "0", 0, 1), "one Bessel function"),
        (("besselj(0, t*x)", "x", 0, 1), "does not oscillate"),
        (("bessely(1, t*x)", "0", 0, 1), "diverges"),
        (("gamma(x)", "x", 1, 3), "gamma"),
        (("1/(t + x)", "x", 0, 1), "contains t"),
        (("(1 - cos(t*x))/x", "0", 0, 1), "log t"),
        (("1", "2", 0, 1), "nothing oscillates"),
        (("1", "x", "a", "b"), "must rise"),
    ],
)
def test_refusals_name_the_case(case, message):
    with pytest.raises(InputError, match=message):
        expand(case[0], case[1], "x", *case[2:])


@settings(max_examples=15)
@given(st.integers(-3, 3), st.integers(1, 4), st.integers(-3, 3), st.integers(2, 4))
def test_a_change_of_variable_changes_nothing(shift, stretch, bend, flatness):
    amplitude, phase = exp(x) + bend * x**2, x**flatness * (1 + bend * x / 10)
    moved = {x: (y - shift) / stretch}
    plain = expand(amplitude, phase, x, -1, 1, large=t, terms=3)
    other = expand(
        amplitude.xreplace(moved) / stretch,
        phase.xreplace(moved),
        y,
        shift - stretch,
        shift + stretch,
        large=t,
        terms=3,
    )
    assert other(t=7) == pytest.approx(plain(t=7), rel=1e-12)


def test_a_saddle_against_the_gaussian_integral():
    expansion = expand_double(exp(-(x**2) - y**2), x * y, (x, -oo, oo), (y, -oo, oo), large=t, terms=4)
    assert expansion.points[0].kind.endswith("saddle")
    assert sp.expand(expansion.expression - sp.series(2 * pi / sqrt(4 + t**2), t, oo, 8).removeO()) == 0


@pytest.mark.parametrize("sign", [1, -1])
def test_a_double_integral_that_separates_after_a_shear(sign):
    u, v = x + y, y
    double = expand_double(
        exp(-(u**2) - v**2 + v),
        u**3 / 3 - u + sign * sp.cosh(v),
        (x, -oo, oo),
        (y, -oo, oo),
        large=t,
        terms=3,
    )
    first = expand(exp(-(x**2)), x**3 / 3 - x, x, -oo, oo, large=t, terms=3)
    second = expand(exp(-(y**2) + y), sign * sp.cosh(y), y, -oo, oo, large=t, terms=3)
    assert double(t=1000) == pytest.approx(first(t=1000) * second(t=1000), rel=1e-8)


def test_edges_and_corners_are_not_dropped():
    double = expand_double(exp(x + y), x**2 - 2 * y**2, (x, -1, 2), (y, -1, 1), large=t, terms=3)
    first, second = (expand(exp(x), k * x**2, x, -1, end, large=t, terms=6) for k, end in ((1, 2), (-2, 1)))
    assert len(double.points) == 9
    assert double(t=1000) == pytest.approx(first(t=1000) * second(t=1000), abs=5 * 1000.0**-4)


def test_an_arbitrary_amplitude_in_two_variables():
    expansion = expand_double(f(x, y), x * y, (x, -oo, oo), (y, -oo, oo), large=t, terms=2)
    assert (
        expansion.expression.replace(f, sp.Lambda((x, y), 1 + 5 * x * y)).doit()
        == 2 * pi / t + 10 * pi * I / t**2
    )


@pytest.mark.parametrize("phase", [x**3 + y**2, (x + y) ** 2, (x - 1) ** 2 + y**2])
def test_degenerate_and_boundary_points_are_refused(phase):
    with pytest.raises(InputError, match=r"degenerate|boundary"):
        expand_double(1, phase, (x, -1, 1), (y, -1, 1))


def test_partial_derivatives_at_a_point_with_equal_coordinates_stay_apart():
    expansion = expand_double(f(x, y), x**2 - 2 * y**2, (x, -oo, oo), (y, -oo, oo), large=t, terms=2)
    explicit = expand_double(exp(x + 3 * y), x**2 - 2 * y**2, (x, -oo, oo), (y, -oo, oo), large=t, terms=2)
    assert (
        sp.expand(
            expansion.expression.replace(f, sp.Lambda((x, y), exp(x + 3 * y))).doit() - explicit.expression
        )
        == 0
    )
