from decimal import Decimal

import pytest
import sympy as sp
from flint import arb, ctx

from wakeproof import Hull, TheoryWarning, kochin_coefficients, michell
from wakeproof.derivations.theory.kochin import k, kx
from wakeproof.derivations.theory.michell import michell_integrand
from wakeproof.verification.evaluation import Budget, Evaluator
from wakeproof.verification.evaluation.digits import digits_agreed, earned


def test_fifty_digits_from_an_independent_calculation():
    result = michell(Hull("wigley", 1, 0.1, 0.0625), "0.3", g="9.81", rho=1000, digits=50)
    assert result.resistance == ["0.14067243898952997387278379953105820486520445220526"]
    assert result.digits == [50]


@pytest.mark.parametrize(
    ("shape", "draught", "digits"),
    [
        ("cos(pi*u/2)*(1 - w) + u*w*(1 - u^2)/5 + w*(1 - u^2)/5", "0.1", 20),
        pytest.param("strut", "inf", 100, marks=pytest.mark.slow),
    ],
)
def test_against_the_printed_closed_form_on_the_real_axis(shape, draught, digits):
    result = michell(Hull(shape, 1, "0.1", draught), "0.5", g=1, rho=1, digits=digits)
    secant = sp.Symbol("s", positive=True)
    P, Q = (
        kochin_coefficients(shape, 1, "0.1", draught)[name].subs({kx: 4 * secant, k: 4 * secant**2})
        for name in "PQ"
    )
    integral = sp.Integral(michell_integrand(P**2 + Q**2, secant, 4, 1), (secant, 1, sp.oo))
    assert earned(Evaluator().value(integral, {}, int(3.33 * digits) + 16, Budget(1e9)).real, digits) == (
        result.resistance[0],
        digits,
    )


def test_a_hundred_digits_round_to_the_fifty():
    hull = Hull("strut", 1, "0.1", "0.001")
    long, short = (michell(hull, 5, digits=digits) for digits in (100, 50))
    assert long.digits == [100]
    assert f"{Decimal(long.coefficient[0]):.49e}" == f"{Decimal(short.coefficient[0]):.49e}"


def test_a_smooth_formula_with_no_closed_form_is_fitted_to_the_digits_asked_for():
    disguised, plain = (
        Hull(shape, 1, "0.05", "inf")
        for shape in ("(1 - u^4)/(1 + u^2)*exp(u^2)/exp(u^2 - 1)", "E*(1 - u^2)")
    )
    assert disguised.shape.formula.surface is None
    assert michell(disguised, 0.4, digits=30).resistance == michell(plain, 0.4, digits=30).resistance


def test_a_rough_formula_says_how_few_digits_it_has():
    with pytest.warns(TheoryWarning, match="of the 30 digits"):
        result = michell(Hull("(1 - u^2)*sqrt(1 - w)", 1, "0.1", "0.1"), 0.4, digits=30)
    assert 4 <= result.digits[0] == len(Decimal(result.resistance[0]).as_tuple().digits) < 30


def test_many_rows_run_in_parallel_and_keep_their_order():
    result = michell(Hull("strut", 1, "0.1", "inf"), "0.2:0.8:0.05", check=True)
    assert result.passed
    assert min(result.digits_agreed) >= 10


def test_only_settled_digits_are_printed():
    with ctx.workprec(200):
        assert earned(arb("1.23456 +/- 1e-4"), 6) == ("1.23", 3)
        assert earned(arb("0.999999999 +/- 1e-12"), 4) == ("1.000", 4)
        assert earned(arb("1e-40 +/- 1e-50"), 3) == ("1.00e-40", 3)
        assert earned(arb("0 +/- 1"), 5) == ("", 0)
        assert digits_agreed(arb(1), arb.nan(), 16) == 0
