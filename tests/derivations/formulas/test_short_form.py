import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeproof.derivations.formulas.short_form import shortened

m, t, x = sp.symbols("m t x", real=True)
k, L = sp.symbols("k L", positive=True)
f = sp.Function("f")
root = sp.sqrt(1 - 8 * m**2)

# At this point the root is imaginary, so a careless change of branch shows.
POINT = {m: sp.Rational(5, 7), t: sp.Rational(3, 11), k: sp.Rational(2, 3), L: sp.Rational(13, 5)}
leaves = st.sampled_from(
    [m, -t, k * L / 2, root, root**-3, sp.sqrt(root), 8 * m**2 - 1, sp.cbrt(m - L**2 - 1), sp.cos(k * L / 2)]
)
formulas = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.builds(lambda p, q, r: p * q - 3 * p * r + 1, inner, inner, inner),
        st.builds(lambda p, q: -p / (-(q**2) - 17) / 4, inner, inner),
        st.builds(lambda p, q: sp.sqrt(-p - 19) * sp.atan(q / 23), inner, inner),
    ),
    max_leaves=6,
)


def length(form):
    return sum(map(len, [*map(str, form.expressions), *form.lines()]))


@settings(max_examples=15)
@given(formulas, formulas)
def test_the_short_form_equals_the_long_one_and_is_no_longer(p, q):
    long = [p * q + root * q, q - t * p]
    form = shortened(long, {sp.Symbol("a", positive=True): k * L / 2})
    assert length(form) <= sum(len(str(expr)) for expr in long)
    for short, expr in zip(form.written_out(), long, strict=True):
        values = [complex(each.xreplace(POINT).evalf(30)) for each in (short, expr)]
        assert values[0] == pytest.approx(values[1], rel=1e-13)


def test_short_expressions_lose_only_their_double_negations():
    point = sp.Mul(sp.Rational(-1, 4), 1 / m, -root - 1)
    assert str(point) == "-(-sqrt(1 - 8*m**2) - 1)/(4*m)"
    form = shortened([point, m * x + m * t, root, sp.oo])
    assert [str(expr) for expr in form.expressions] == [
        "(sqrt(1 - 8*m**2) + 1)/(4*m)",
        "m*t + m*x",
        str(root),
        "oo",
    ]
    assert not form.names


def test_names_are_unused_and_what_is_kept_stays_in_sight():
    r, wave = sp.Symbol("r"), sp.exp(sp.I * t * (m**3 + 5 * m + 12345))
    form = shortened([wave * root + r / root + sp.sin(wave) * root**3, wave / root], keep=[t], taken="q")
    assert form.names == {sp.Symbol("p"): root}


def test_nothing_is_lifted_out_of_what_binds_it():
    inner = sp.sqrt(x**5 + 8 * x**2 + 1)
    integral, slope = sp.Integral(inner, (x, 0, 1)), f(x).diff(x, 2).subs(x, 1 + root)
    long = [
        sp.Piecewise((slope / root, root > x), (0, True)),
        integral * inner + sp.cos(inner) + root / inner,
    ]
    form = shortened(long)
    assert set(form.names.values()) == {root, inner}
    assert form.expressions[1].has(integral)
    assert form.written_out() == tuple(long)


def test_a_group_does_not_replace_a_variable_of_differentiation():
    a = sp.Symbol("a", positive=True)
    long = (
        f(k).diff(k) * sp.sin(k * L / 2)
        + sp.cos(k * L / 2) * k**2 * L**2
        + sp.exp(k**3 * L**3)
        + sp.tan(k * L / 2)
    )
    form = shortened([long], {a: k * L / 2})
    assert form.expressions == (
        f(k).diff(k) * sp.sin(a) + 4 * a**2 * sp.cos(a) + sp.exp(8 * a**3) + sp.tan(a),
    )
