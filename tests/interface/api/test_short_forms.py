"""What `coefficients` prints is read back as text, and compared with the long form, which is derived apart."""

import pickle

import pytest
import sympy as sp

import wakeproof
from wakeproof import kochin_coefficients, oscillation_coefficients

POINT = {"L": 19, "B": 2, "T": 3, "c": 4, "g": 10, "rho": 7, "t_0": 3, "kx": "3/7", "k": "2/5"}
POINT |= {"A": 5, "C": 2, "f": 6}
SKEWED = "(1 - u^2)*(1 - w)*(1 + u*w/5)"


def at_point(name):
    return sp.Rational(POINT.get(name, sum(n * ord(x) ** 2 for n, x in enumerate(name, 1)) % 97 - 40))


def read_back(formulas):
    """The value of each printed result. A name must be defined once, and before any definition uses it."""
    results, _, names = str(formulas).partition("\nwhere\n")
    known = {x.name: at_point(x.name) for expr in formulas.values() for x in expr.free_symbols}
    for line in names.splitlines() + results.splitlines():
        name, text = line.strip().split(" = ")
        assert name not in known
        value = sp.sympify(text, locals=known)
        known[name] = value if value.free_symbols else value.evalf(40)
    return {name: known[name] for name in formulas}


def assert_equal(formulas, tolerance=1e-14):
    for name, short in read_back(formulas).items():
        long = formulas[name].xreplace({x: at_point(x.name) for x in formulas[name].free_symbols})
        long = long.xreplace({part: part.evalf(40) for part in long.atoms(sp.Integral)})
        assert complex(short) == pytest.approx(complex(long.evalf(30)), rel=tolerance, abs=0), name


@pytest.mark.parametrize(
    ("given", "terms"),
    [
        ({"shape": "wigley", "law": "s"}, 1),
        pytest.param({"shape": "wigley", "law": "s"}, 2, marks=pytest.mark.slow),
        ({"law": "s"}, 2),
        ({}, 2),
        pytest.param({}, 4, marks=pytest.mark.slow),
        ({"shape": SKEWED, "length": 12}, 1),
        pytest.param({"shape": SKEWED}, 2, marks=pytest.mark.slow),
        ({"shape": "cos(pi*u/2)", "draught": "inf"}, 2),
        pytest.param({"shape": "strut", "law": "s^2"}, 1, marks=pytest.mark.slow),
        pytest.param({"shape": "wigley", "law": "s"}, 4, marks=pytest.mark.slow),
        pytest.param({"shape": "1 - Abs(u)", "law": "3*s^2 - 2*s^3"}, 2, marks=pytest.mark.slow),
    ],
)
def test_the_short_oscillation_equals_the_long_one(given, terms):
    assert_equal(oscillation_coefficients(**given, terms=terms))


@pytest.mark.parametrize(
    "given",
    [
        {"shape": "wigley"},
        {"shape": SKEWED, "length": 12},
        {"shape": "1 - Abs(u)", "draught": "inf"},
        {"spheroid": "A,C"},
    ],
)
def test_the_short_kochin_function_equals_the_long_one(given):
    formulas = kochin_coefficients(**given)
    assert "where" in str(formulas)
    assert_equal(formulas)


@pytest.mark.parametrize(("terms", "limit"), [(2, 2000), pytest.param(4, 10_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("law", ["s", "3*s^2 - 2*s^3"])
def test_the_oscillation_is_fit_to_print(law, terms, limit):
    formulas = oscillation_coefficients("wigley", law=law, terms=terms)
    assert len(str(formulas)) < limit
    assert len(formulas.export("latex")) < limit


def test_the_latex_reads_back_as_the_text():
    formulas = kochin_coefficients("wigley")
    read = wakeproof.read(formulas.export("latex").splitlines()[1].removeprefix("Q = "))
    values = [
        expr.xreplace({x: sp.Rational(ord(x.name), 70) for x in expr.free_symbols})
        for expr in (read, formulas.short.expressions[1])
    ]
    assert complex(values[0]) == pytest.approx(complex(values[1]), rel=1e-14)


def test_a_table_has_a_group_for_each_speed(tmp_path):
    (tmp_path / "lines.csv").write_text(
        "x,z,y\n" + "".join(f"{x},{z},{x * (4 - x) / 12}\n" for x in range(5) for z in range(3))
    )
    formulas = oscillation_coefficients(
        wakeproof.read_hull(tmp_path / "lines.csv"), law="s", terms=1, speed="1,2"
    )
    assert {"tau_c1", "tau_c2"} <= {name.name for name in formulas.short.names}
    assert_equal(formulas, 1e-9)  # the numbers are printed to the dozen digits that they have


def test_only_what_people_read_has_names():
    formulas = pickle.loads(pickle.dumps(oscillation_coefficients("strut", terms=2)))
    assert "a = L*nu/8" in str(formulas)
    for latex in (formulas.export("latex"), formulas._repr_latex_()):
        assert r"\text{where } \nu = \frac{g}{c^2}" in latex
    assert "where" in formulas._repr_html_()
    assert {x.name for x in formulas["cos_2"].free_symbols} == {"B", "L", "T", "c", "g", "rho"}
    assert formulas.export("sympy").splitlines()[3] == f"cos_2 = {formulas['cos_2']}"


def test_a_name_is_not_that_of_a_result():
    x = sp.Symbol("x")
    part = sp.sin(x**3 + 2 * x + 11) + sp.exp(x**2 - 5) + sp.cos(7 * x**4 + 1)
    formulas = wakeproof.Formulas({"A": part**2 * sp.log(x + 12345), "D": 1 / part, "F": sp.atan(part)})
    assert formulas.short.names
    assert_equal(formulas)
