from dataclasses import replace

import pytest
import sympy as sp

from wakeproof import check
from wakeproof.derivations.formulas.domain import parse_domain
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.verification.checker.allowance import FOR_EACH_CLAIM
from wakeproof.verification.checker.two_formulas import check_identity

QUICK = replace(FOR_EACH_CLAIM, spare=2e5, proof_seconds=0)


def judge(lhs, rhs, *where, allowance=QUICK):
    sides = (parse_formula(side, new_symbol=sp.Symbol, held=True) for side in (lhs, rhs))
    return check_identity(*sides, parse_domain(where, new_symbol=sp.Symbol), allowance)


@pytest.mark.parametrize(
    "case",
    [
        ("atan(x) + atan(y)", "atan((x + y)/(1 - x*y))", "x*y < 1"),
        ("cos(pi/7)*cos(2*pi/7)*cos(4*pi/7) + 1/8", "0"),
        ("Integral(exp(-x^2)*cos(20*x), (x, 0, oo))", "sqrt(pi)*exp(-100)/2"),
        ("Integral(x^(a - 1)/(1 + x), (x, 0, oo))", "pi/sin(pi*a)", "0 < a < 1"),
        ("Sum(x^n/n, (n, 1, oo))", "-log(1 - x)", "-1 <= x < 1"),
        ("Sum(binomial(n, k)^2, (k, 0, n))", "binomial(2*n, n)", "n integer", "n >= 0"),
    ],
)
def test_a_true_identity_is_confirmed_to_30_digits(case):
    judgement = judge(*case)
    assert judgement.verdict == "confirmed"
    assert judgement.details["digits"] >= 30


@pytest.mark.parametrize(
    "case",
    [
        ("sqrt(x - 1)*sqrt(x + 1)", "sqrt(x^2 - 1)"),  # only for x < -1
        ("Abs(x - 3) + Abs(x - 3.01) - 0.01", "Abs(2*x - 6.01) - 0.01"),  # only between 3 and 3.01
        ("Sum(sin(n*x)/n, (n, 1, oo))", "(pi - x)/2", "0 <= x <= pi"),  # only at the edge
        ("Integral(sin(m*x)*sin(n*x), (x, 0, pi))", "0", "m, n positive integers"),  # only where m = n
        ("Sum(x^n, (n, 0, oo))", "1/(1 - x)"),  # diverges in part of the domain
        ("exp(pi*sqrt(163))", "640320^3 + 744"),  # right to 30 digits
        ("tanh(x)", "1", "x > 100"),  # right to 87 digits
        ("Integral(exp(-x^2)*cos(20*x), (x, 0, oo))", "0"),  # 44 digits cancel
        ("Integral(sin(x)*sin(a*x)/(a*x^2), (x, 0, oo))", "pi/2", "0 < a < 1.01"),  # past a resonance
        ("log(1/z)", "-log(z)", "z complex"),  # only on the cut
        ("sqrt(z^2)", "z", "z complex", "re(z) >= 0"),  # only on half of the edge
        ("Sum(cos(2*pi*k*n/37), (k, 0, 36))", "0", "n positive integer"),
        ("Limit(exp(x)/x, x, oo)", "-oo"),
    ],
)
def test_a_false_identity_is_refuted(case):
    assert judge(*case).verdict == "refuted"


def test_the_counterexample_can_be_checked_by_hand():
    example = judge("log(x*y)", "log(x) + log(y)").details["counterexample"]
    x, y = (sp.Rational(example["at"][name]) for name in "xy")
    assert complex(parse_formula(example["left"])) == pytest.approx(complex(sp.log(x * y)), rel=1e-10)
    assert complex(parse_formula(example["right"])) == pytest.approx(
        complex(sp.log(x) + sp.log(y)), rel=1e-10
    )


@pytest.mark.parametrize(
    ("printed", "explanation"),
    [
        ("-sqrt(pi/a)*b", "wrong sign"),
        ("b/sqrt(a)", "multiplied by sqrt(pi)"),
        ("sqrt(pi*a)*b^2/2", "multiplied by 2/(a*b)"),
        ("sqrt(pi/a)*b + 3", "should not be there"),
    ],
)
def test_the_simple_explanation_is_found(printed, explanation):
    judgement = judge("Integral(b*exp(-a*x^2), (x, -oo, oo))", printed, "a > 0", "b > 0")
    assert explanation in judgement.details["explanation"]
    assert judge(judgement.details["suggestion"], "b*sqrt(pi/a)", "a > 0").holds


def test_sympy_cannot_prove_what_sampling_refutes():
    integral = "Integral(1/x^2 - 1/(x - 3)^2, (x, 1, 4))"
    assert check(integral, "9/4").verdict == "refuted"
    assert check("Integral(1/(c + cos(x)), (x, 0, 2*pi))", "0", "c > 1").verdict == "refuted"


def test_time_for_sympy_only_moves_a_claim_between_proved_and_confirmed():
    slow, fast = (
        judge("(x + 1)^2", "x^2 + 2*x + 1", allowance=replace(QUICK, proof_seconds=s)) for s in (1e-9, 60)
    )
    assert fast.verdict == "proved"
    assert slow.holds
    assert slow.details["points"] == fast.details["points"]


def test_too_little_work_is_undecided():
    judgement = judge("Integral(besselj(0, x), (x, 0, oo))", "1", allowance=replace(QUICK, work=1e3))
    assert judgement.verdict == "undecided"
    assert "work" in judgement.summary


def test_assumptions_of_sympy_symbols_and_complex_symbols():
    p = sp.Symbol("p", positive=True)
    assert check(sp.atan(p) + sp.atan(1 / p), "pi/2").holds
    assert check("sqrt(z^2)", "z", ["z complex", "re(z) > 0"]).holds
    assert check("log(exp(z))", "z", "z complex").verdict == "refuted"


def test_a_closed_edge_on_a_branch_cut_is_not_passed_over():
    assert judge("log(exp(z))", "z", "z complex", "-pi <= im(z) <= pi").verdict == "refuted"
    assert judge("log(exp(z))", "z", "z complex", "-pi < im(z) <= pi").verdict == "confirmed"
