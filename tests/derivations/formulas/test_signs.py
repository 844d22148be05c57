import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeproof.derivations.formulas.signs import Facts, vanishes

a, b = sp.symbols("a b", real=True)
small = st.integers(-3, 3)


def test_signs_that_follow_from_a_chain():
    facts = Facts([a > 0, a < b, b < 1])
    assert [facts.sign(e) for e in (b - a**2, a * b - 1, sp.sqrt(b) - 1, sp.acos(a) - 2, 2 * a - b)] == [
        1,
        -1,
        -1,
        -1,
        None,
    ]


@settings(max_examples=20)
@given(
    st.lists(st.tuples(small, small, small), min_size=1, max_size=3), st.tuples(small, small, small, small)
)
def test_a_sign_is_never_wrong(rows, weights):
    conditions = [c for c in (p * a + q * b + r > 0 for p, q, r in rows) if c.is_Relational]
    expr = weights[0] * a * b + weights[1] * a + weights[2] * b + weights[3]
    sign = Facts(conditions).sign(expr)
    grid = [{a: sp.Rational(i, 2), b: sp.Rational(j, 2)} for i in range(-7, 8, 2) for j in range(-8, 9, 3)]
    inside = [point for point in grid if all(condition.xreplace(point) for condition in conditions)]
    assert sign is None or all(sp.sign(expr.xreplace(point)) == sign for point in inside)


def test_hidden_zeros():
    assert vanishes(sp.sin(a) ** 2 + sp.cos(a) ** 2 - 1)
    assert not vanishes(sp.Abs(a) - a)
    assert not vanishes(sp.exp(sp.pi * sp.sqrt(163)) - 640320**3 - 744)
