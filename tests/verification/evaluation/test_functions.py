"""Arb's functions must mean what SymPy's do, on their branch cuts too."""

import pytest
import sympy as sp

from wakeproof.derivations.formulas import vocabulary
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.verification.evaluation import Budget, Evaluator
from wakeproof.verification.evaluation.functions import FUNCTIONS

ANYWHERE = """exp log sin cos tan cot sec csc sinc asin acos atan acot asec acsc sinh cosh tanh coth sech csch asinh
acosh atanh acoth asech acsch LambertW Abs sign re im arg conjugate floor ceiling gamma loggamma digamma trigamma
factorial harmonic zeta erf erfc erfi fresnels fresnelc Ei Si Ci Shi Chi li airyai airybi airyaiprime airybiprime
elliptic_k elliptic_e dirichlet_eta catalan"""
FAMILIES = [f"{name}({{}})" for name in ANYWHERE.split()]
FAMILIES += [
    f"{name}(1/3, {{}})"
    for name in ["besselj", "bessely", "besseli", "besselk", "hankel1", "hankel2", "uppergamma"]
]
FAMILIES += [
    f"{name}(3, {{}})"
    for name in ["legendre", "chebyshevt", "chebyshevu", "hermite", "laguerre", "polygamma"]
]
FAMILIES += [f"{name}(3, {{}})" for name in ["polylog", "expint", "lowergamma", "bernoulli", "euler", "beta"]]
FAMILIES += ["binomial({}, 3)", "rf({}, 3)", "ff({}, 3)", "gegenbauer(3, 1/3, {})", "jacobi(3, 1/3, 2, {})"]
FAMILIES += [
    "assoc_laguerre(3, 1/3, {})",
    "hyper((1/3, 1/2), (7/4,), {})",
    "{}^(1/3)",
    "{}^(-3/2)",
    "log({}, 3)",
]
CALLS = [
    family.format(f"({z})") for family in FAMILIES for z in ("0.3", "-0.6", "2.7", "-1.4", "0.4 - 1.7*I")
]
SINGLE = """atan2(-1,-2) frac(-2.7) Mod(-7,3) Min(1,2,-3) Max(1,2) Heaviside(0) Heaviside(-1) KroneckerDelta(2,2)
factorial2(7) factorial2(8) fibonacci(12) lucas(-5) erfinv(0.3) LambertW(-0.2,-1) harmonic(5,2) bernoulli(1)
bernoulli(12) euler(6) zeta(3,0.4) lerchphi(0.3,2,1.5) jn(2,1.5) yn(2,1.5) elliptic_f(0.7,0.3) elliptic_e(0.7,0.3)
elliptic_pi(0.2,0.3) elliptic_pi(0.2,0.7,0.3) assoc_legendre(3,1,0.3) binomial(-3,2) binomial(3,5) binomial(5,-1)
hyper((1,1,1),(2,2),1) meijerg([[],[]],[[0,1/2],[]],2) atan(2*I) asinh(-2*I) acot(0)"""
CALLS += SINGLE.split()


def test_every_function_of_the_vocabulary_can_be_computed():
    assert set(vocabulary.FUNCTIONS.values()) <= set(FUNCTIONS)


def test_values_match_sympy():
    evaluator, wrong = Evaluator(), []
    for call in CALLS:
        expected = complex(
            sp.expand_func(parse_formula(call)).evalf(25) if "n(2," in call else parse_formula(call).evalf(25)
        )
        value = complex(evaluator.value(parse_formula(call, held=True), {}, 64, Budget(1e7)))
        if value != pytest.approx(expected, rel=1e-13):
            wrong.append((call, value, expected))
    assert not wrong
