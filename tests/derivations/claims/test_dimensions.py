import pytest
import sympy as sp

from wakeproof import InputError
from wakeproof.derivations.claims.dimensions import DimensionError, dimension_of, parse_dimension
from wakeproof.derivations.formulas.parsing import parse_formula

KNOWN = {
    sp.Symbol(name, real=True): parse_dimension(text)
    for name, text in {"g": "L/T^2", "k": "1/L", "x": "L", "t": "T"}.items()
}


@pytest.mark.parametrize(
    ("formula", "dimension"),
    [
        ("sqrt(g*k)", "1/T"),
        ("Integral(cos(k*x), (k, 0, oo))", "1/L"),
        ("Integral(s, (s, 0, t))", "T^2"),
        ("Derivative(g*t^3, t, 2)", "L/T"),
        ("Limit(sin(k*x)/k, k, 0)", "L"),
        ("Abs(x)*sign(t)*atan2(x, 1/k)", "L"),
        ("Piecewise((x, t > 0), (0, True))", "L"),
    ],
)
def test_dimension(formula, dimension):
    assert dimension_of(parse_formula(formula), KNOWN) == parse_dimension(dimension)


@pytest.mark.parametrize("formula", ["x + t", "exp(g*t)", "2^x", "Integral(1, (x, 0, t))", "Max(x, 1)"])
def test_mismatch(formula):
    with pytest.raises(DimensionError):
        dimension_of(parse_formula(formula), KNOWN)


@pytest.mark.parametrize("text", ["L + T", "2*L", "metre", "L^T"])
def test_not_a_dimension(text):
    with pytest.raises(InputError):
        parse_dimension(text)
