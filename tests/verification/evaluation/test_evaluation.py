"""Each ball must contain the closed form, and be narrow."""

import pytest
import sympy as sp
from flint import ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved

KNOWN = """
Integral(log(x)/sqrt(1 - x^2), (x, 0, 1)) = -pi*log(2)/2
Integral(cos(x)^(-0.98), (x, 0, pi/2)) = beta(1/2, 0.01)/2
Integral(1/(x*log(x)^2), (x, 2, oo)) = 1/log(2)
Integral(x^100*exp(-x), (x, 0, oo)) = factorial(100)
Integral(exp(-1e6*(x - 30)^2), (x, 0, oo)) = sqrt(pi)/1000*(1 - erfc(30000)/2)
Integral(1 + x*exp(-1e6*x), (x, 0, 1)) = 1 + 1e-12
Integral(Abs(cos(x))*cos(x), (x, 3, 0)) = 3/2 + sin(6)/4 - pi/2
Integral(exp(x), (x, 0, I)) = exp(I) - 1
Integral(exp(s)/s^2, (s, 1 - I*oo, 1 + I*oo)) = 2*pi*I
Integral(x*y*exp(x + y), (x, 0, y), (y, 0, 1)) = (E^2 - 1)/4 - (E^2 + 1)/4 + 1
PrincipalValue(cos(x)/(x^2 - 2), (x, 0, oo)) = -pi*sin(sqrt(2))/(2*sqrt(2))
PrincipalValue(cos(x)/(cos(x) - 0.3), (x, 0, pi)) = pi
Integral(x^(-0.01)*cos(x), (x, 0, oo)) = gamma(0.99)*cos(0.99*pi/2)
Integral(besselj(0, x)*sin(2*x), (x, 0, oo)) = 1/sqrt(3)
Integral(besselj(1, x)^2/x, (x, -oo, 0)) = -1/2
Integral(cos(x)/(1 + (x - 1000)^2), (x, -oo, oo)) = pi*cos(1000)/E
Integral(cos(x^3/3 - 20*x), (x, 0, oo)) = pi*airyai(-20)
Integral(cos(2*sec(x))*sec(x), (x, 0, pi/2)) = -pi/2*bessely(0, 2)
Integral(sin(1/x), (x, 0, 1)) = sin(1) - Ci(1)
Integral(Si(x)*sin(x)/x, (x, 0, oo)) = pi^2/8
Integral(Ci(x)^2, (x, 0, oo)) = pi/2
Integral(1/2 - fresnels(x), (x, 0, oo)) = 1/pi
Integral(airyai(-x), (x, 0, oo)) = 2/3
Integral(sin(1e30*x)/x, (x, 0, 1)) = Si(1e30)
Integral(cos(1e6*sin(x)), (x, 0, pi)) = pi*besselj(0, 1e6)
Integral(frac(1/x), (x, 0, 1)) = 1 - EulerGamma
Integral(Abs(sin(x))*exp(-x), (x, 0, oo)) = coth(pi/2)/2
Sum(harmonic(n)/n^2, (n, 1, oo)) = 2*zeta(3)
Sum(Sum(1/k, (k, 1, n))/n^3, (n, 1, oo)) = pi^4/72
Sum((-1)^n/sqrt(n), (n, 1, oo)) = -dirichlet_eta(1/2)
Sum(sin(6.28*n)/n, (n, 1, oo)) = (pi - 6.28)/2
Sum(binomial(1/2, n), (n, 0, oo)) = sqrt(2)
Sum(besselj(n, 30)^2, (n, -oo, oo)) = 1
Sum((-1)^floor(n/2)/(2*n + 1), (n, 0, oo)) = pi/(2*sqrt(2))
Sum(2^(-n) + exp(-100*(n - 500)^2), (n, 1, oo)) = 2 + 2*exp(-100)
Sum(n, (n, 5, 2)) = -7
Product(1 - 1/(4*n^2), (n, 1, oo)) = 2/pi
Product(n, (n, 1, 6)) = 720
Limit((sin(tan(x)) - tan(sin(x)))/x^7, x, 0) = -1/30
Limit(exp(x)*(exp(1/x - exp(-x)) - exp(1/x)), x, oo) = -1
Limit(1 + log(log(x))/log(x), x, oo) = 1
Limit(Sum(1/k, (k, 1, n)) - log(n), n, oo) = EulerGamma
Limit(Integral(exp(-e*x)*sin(x), (x, 0, oo)), e, 0) = 1
Limit(Derivative(sin(x), x, 3), x, 1, '+-') = -cos(1)
"""


def value(text, bits=100, work=3e7):
    return Evaluator().value(parse_formula(text, new_symbol=sp.Symbol, held=True), {}, bits, Budget(work))


@pytest.mark.parametrize("line", KNOWN.strip().splitlines())
def test_known_value(line):
    formula, closed_form = line.split(" = ")
    computed, exact = value(formula), value(closed_form, 200)
    assert computed.rel_accuracy_bits() > 80
    with ctx.workprec(300):
        assert computed.overlaps(exact)


@pytest.mark.parametrize(
    "formula",
    [
        "Integral(1/x, (x, -1, 2))",
        "Integral(tan(x), (x, 0, pi))",
        "Integral(1/(x*log(x)), (x, 2, oo))",
        "Integral(sin(x), (x, 0, oo))",
        "Integral(x*besselj(0, x), (x, 0, oo))",
        "Integral(sin(x)^2/x, (x, 0, oo))",
        "PrincipalValue(1/x^2, (x, -1, 1))",
        "Sum(1/n, (n, 1, oo))",
        "Sum((-1)^n, (n, 1, oo))",
        "Sum(2^n, (n, 1, oo))",
        "Limit(log(x), x, 0)",
        "Limit(sign(x), x, 0, '+-')",
        "Limit(sin(pi*x), x, oo)",
    ],
)
def test_divergence_is_noticed(formula):
    with pytest.raises(Diverges):
        value(formula, 58)


@pytest.mark.parametrize(
    "formula",
    [
        "Integral(exp(cos(x))*sin(sin(x)), (x, 0, oo))",
        "Sum((-1)^floor(n/2), (n, 0, oo))",
        "exp(-Sum(1/n, (n, 1, oo)))",
        "Integral(sin(x^2 + sin(x)), (x, 0, oo))",
    ],
)
def test_no_value_is_made_up(formula):
    with pytest.raises((Unresolved, OverBudget)):
        value(formula, 58, work=1e6)


@settings(max_examples=12)
@given(st.integers(1, 99), st.integers(-4, 4), st.integers(-4, 4))
def test_the_radius_covers_the_error_at_any_scale(percent, decay, frequency):
    s, p = f"{percent}/100", f"(10^({decay}) - I*10^({frequency}))"
    computed = value(f"Integral(x^({s} - 1)*exp(-{p}*x), (x, 0, oo))", 58)
    assert computed.rel_accuracy_bits() > 40
    assert computed.overlaps(value(f"gamma({s})/{p}^({s})"))
