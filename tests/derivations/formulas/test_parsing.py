import contextlib

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeproof import InputError
from wakeproof.derivations.formulas.domain import parse_domain
from wakeproof.derivations.formulas.parsing import parse_formula

x, y, a, b, n = sp.symbols("x y a b n", real=True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2*x^2 + 1", 2 * x**2 + 1),
        ("-x^2^3", -(x**8)),
        ("0.1 + 1e-3", sp.Rational(101, 1000)),
        ("1.00000000000000000000000001", 1 + sp.Rational(1, 10**26)),
        ("x − 1", x - 1),
        ("log(x, 256)", sp.log(x) / sp.log(256)),
        ("log(1000*x, 10)", sp.log(1000 * x) / sp.log(10)),
        ("S*N*Q*beta*gamma*lambda", sp.Mul(*sp.symbols("S N Q beta gamma lambda", real=True))),
        ("gamma(gamma)", sp.gamma(sp.Symbol("gamma", real=True))),
        ("Integral(x*y, (x, 0, y), (y, 0, oo))", sp.Integral(x * y, (x, 0, y), (y, 0, sp.oo))),
        ("Limit(1/x, x, 0, dir='-')", sp.Limit(1 / x, x, 0, "-")),
        ("diff(sin(x), x, 2)", sp.Derivative(sp.sin(x), x, 2)),
        ("Piecewise((x, 0 < x < 1), (0, True))", sp.Piecewise((x, (x > 0) & (x < 1)), (0, True))),
        ("+".join(["x"] * 500), 500 * x),
    ],
)
def test_reads(text, expected):
    assert parse_formula(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("x^2 + * y", "column 7"),
        ("x^2 + 2x", "operator is missing"),
        ("1 + sinn(x)", "did you mean sin.*column 5"),
        ("sin(x, y)", "sin cannot take"),
        ("Integral(x, x)", r"\(variable, from, to\)"),
        ("lerchphi(x)", "takes 3 arguments"),
        ("KroneckerDelta(x, y, 1)", "takes 2 arguments"),
        ("1/0", "no value"),
        ("(1 + x)^(10^9)", "degree above the limit of 1000"),
        ("2^(10^9*x)", "degree above the limit of 1000"),
        ("legendre(10^9, x)", "argument of legendre"),
        ("Sum(x^n, (n, 1, 10^9))", "limit of 1000 terms"),
        ("exp(exp(exp(9)))", "digits"),
        ("Subs(x^x^x, x, 9)", "degree|digits"),
        ("diff(diff(sin(x), x, 15), x, 15)", "add up to more than 20"),
        ("sin(" * 13 + "x" + ")" * 13, "nested more than 12"),
        ("9**9**9", "digits"),
        ("1e999999999", "digits"),
        ("root(9, 1e-9)", "digits"),
        ("sin(" * 100 + "x" + ")" * 100, "nested"),
        ("(" * 5000 + "x" + ")" * 5000, "nested"),
        ("x" * 30_000, "limit"),
        ("x # + 1", "cannot be part"),
        ("__import__('os').getcwd()", "expected a number"),
        ("x.real", "expected a number"),
        ("'x'", "expected a number"),
    ],
)
def test_refuses_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_formula(text)


def test_large_arguments_are_not_worked_out():
    assert parse_formula("factorial(900)").args == (900,)


formulas = st.recursive(
    st.sampled_from([x, y, sp.pi]) | st.fractions(-9, 9, max_denominator=9).map(sp.Rational),
    lambda inner: (
        st.builds(sp.Add, inner, inner) | st.builds(sp.Mul, inner, inner) | st.builds(sp.cos, inner)
    ),
    max_leaves=8,
)


@given(formulas)
def test_reads_what_sympy_prints(expr):
    assert sp.expand(parse_formula(str(expr)) - expr) == 0


TOKENS = "x y 0 1 9 .5 e + - * / ^ ( ) ( ) , < > = oo I sin( Sum( Limit( Piecewise( hyper( [ ] ' & integer é"


@settings(max_examples=7 * settings.default.max_examples)
@given(st.lists(st.sampled_from([*TOKENS.split(), " "]), max_size=10).map("".join) | st.text(max_size=12))
def test_any_text_gives_a_formula_or_an_input_error(text):
    with contextlib.suppress(InputError):
        assert isinstance(parse_formula(text), sp.Expr)
    with contextlib.suppress(InputError):
        assert all(condition.free_symbols for condition in parse_domain(text).conditions)


def test_conditions():
    domain = parse_domain(["0 < a < b", "n positive integer", "x = 2", "y < oo"])
    assert set(domain.conditions) == {sp.Lt(0, a), a < b, n > 0, sp.Eq(x, 2)}
    assert domain.kind(n) == "integer"
    signed = domain.signed_symbols([b, y])
    assert signed[b].is_positive
    assert signed[y].is_positive is None


def test_a_declared_name_is_the_one_in_the_formula():
    assert parse_domain("µ integer").kind(parse_formula("µ")) == "integer"


@pytest.mark.parametrize("text", ["a", "a + 1", "1 > 2", "n whole", "I*a > 0 >"])
def test_bad_conditions(text):
    with pytest.raises(InputError):
        parse_domain(text)
