"""Exported code against mpmath at many digits, which takes no part in mending it."""

import json
import warnings
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy as sp

import wakeproof
from wakeproof import InputError, export
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.verification.accuracy.running import compiler_for

LINES = (Path(__file__).parents[3] / "benchmarks" / "fragile.jsonl").read_text().splitlines()
FRAGILE = {entry["id"]: entry for entry in map(json.loads, LINES)}
QUICK = """root-difference vertical-velocity e1-remainder distance quadratic-root log-cosh wigley-kochin gamma-ratio
    bessel-product compound""".split()  # noqa: SIM905


def function_in(code, name="formula"):
    names = {}
    exec(code, names)
    return names[name]


def ranges_of(entry):
    return [f"{low} <= {name} <= {high}" for name, (low, high) in entry["ranges"].items()]


@pytest.mark.parametrize(
    "name", [n if n in QUICK else pytest.param(n, marks=pytest.mark.slow) for n in FRAGILE]
)
def test_a_fragile_formula_keeps_the_digits_stated(name):
    entry, random = FRAGILE[name], np.random.default_rng(3)
    code, expr = export(entry["formula"], "python", where=ranges_of(entry)), parse_formula(entry["formula"])
    assert code.plain_digits < 12 <= code.digits
    columns = []
    for _, (low, high) in sorted(entry["ranges"].items()):
        sizes = np.exp(random.uniform(np.log(max(low, 1e-9)), np.log(max(-low, high)), 40))
        columns.append(np.clip([low, high, *sizes * random.choice([1, -1 if low < 0 else 1], 40)], low, high))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = function_in(code)(*columns)
    exact = sp.lambdify(sorted(expr.free_symbols, key=str), expr, "mpmath")
    with mpmath.workdps(330):
        true = [float(exact(*map(mpmath.mpf, row))) for row in zip(*columns, strict=True)]
    assert found == pytest.approx(true, rel=10.0 ** (1 - code.digits), abs=1e-300)


@pytest.mark.parametrize("language", ["c", "fortran"])
@pytest.mark.parametrize("name", ["scaled-erfc", "lamb-alpha", "wavemaker"])
def test_in_a_compiled_language(name, language):
    if not compiler_for(language):
        pytest.skip(f"there is no compiler for {language}")
    code = export(FRAGILE[name]["formula"], language, where=ranges_of(FRAGILE[name]))
    assert code.plain_digits < 12 <= code.digits


def test_a_sound_formula_is_left_alone():
    code = export("x*exp(-x) + 1", "python", where="0 <= x <= 5")
    assert code.endswith("return x*numpy.exp(-x) + 1")


def test_an_open_edge_is_not_sampled():
    code = export("L^2/(8*B*a)", "c", where="B, L, a positive")
    assert code.digits == 15
    assert "?" not in code


def test_zero_over_zero_is_its_limit():
    assert function_in(export("(exp(x) - 1)/x", "python", where="-1 <= x <= 1"))(0.0) == 1


def test_a_zero_in_the_range_is_named():
    code = export("cos(x) - x", "python", where="0 <= x <= 1.5")
    assert code.digits <= 12  # as close to its zero as many samples would come
    code = export("sin(x/3)", "python", where="1e7 <= x <= 1e9")
    assert code.digits < 8
    assert "ill-conditioned" in code


@pytest.mark.parametrize(
    ("formula", "where", "cause"),
    [
        ("x*y", ["0 < x < 1", "2 < y < 1"], "range of y is empty"),
        ("x", ["cos(x) > 2*exp(x^2)"], "range of x is empty"),
        ("x", ["0 < z < 1"], "z has a condition"),
        ("gamma(floor(x))", ["-5 < x < -1"], "has no value for -5 <= x <= -1"),
    ],
)
def test_bad_ranges(formula, where, cause):
    with pytest.raises(InputError, match=cause):
        export(formula, "python", where=where)


def test_the_kochin_function_for_long_waves():
    formulas = wakeproof.kochin_coefficients("wigley", 100, 10, 6)
    true = formulas["Q"].subs(dict.fromkeys(formulas["Q"].free_symbols, sp.Rational(1, 10**5))).evalf(30)
    assert function_in(formulas.export("python"), "Q")(k=1e-5, kx=1e-5) == pytest.approx(
        float(true), rel=1e-12
    )


@pytest.mark.parametrize(
    ("formula", "at", "true"),
    [
        ("(y + 7)/uppergamma(y, x)", (0.375, 1.25), 8.25 / mpmath.gammainc(1.25, 0.375)),
        ("exp(x)*expint(1, x)", (2.0,), mpmath.e**2 * mpmath.e1(2)),
        ("Mod(x, y) + Mod(floor(x), 2)", (-0.375, 1.25), 1.875),
        ("x*exp(I)", (1.0,), mpmath.expj(1)),
        ("sqrt(-sqrt(x)) + I", (2.25,), 1j + 1.5**0.5 * 1j),
        ("atan2(-x, -y)", (0.0, 2.0), mpmath.pi),
        ("im(x^y)", (-2.25, 0.75), 2.25**0.75 * 0.5**0.5),
        ("im(loggamma(x)) + im(Ci(x))", (-2.25,), -2 * mpmath.pi),
        ("floor(10^10*x)", (0.375,), 3.75e9),
        ("gegenbauer(2, -1, x) + x", (0.5,), 1.5),  # the coefficient of t² in 1 - 2xt + t²
        ("assoc_laguerre(1/2, 1, x)", (0.5,), mpmath.laguerre(0.5, 1, 0.5)),
    ],
)
def test_what_sympy_or_a_language_would_get_wrong(formula, at, true):
    from wakeproof.derivations.export.routines import drafts, routine_of
    from wakeproof.verification.accuracy.running import run

    routine, columns = routine_of(*drafts({"f": parse_formula(formula)})), [np.array([x]) for x in at]
    is_special = any(name in formula for name in ("gamma", "expint", "laguerre"))
    for language in ["python"] if is_special else ["python", "c", "fortran"]:
        assert run(routine, language, columns, 1)[0] == pytest.approx(complex(true), rel=1e-14)


def test_a_solver_brackets_a_harmonic_number():
    def resistance(factor):
        return wakeproof.michell(
            wakeproof.Hull(f"(1 - u^2)*(1 - w^2)*{factor}/2", 10, 1, 0.5), 0.3
        ).resistance

    assert resistance("harmonic(1 + w)") == pytest.approx(resistance("(digamma(2 + w) + EulerGamma)"))


@pytest.mark.parametrize(
    ("formula", "part"),
    [
        ("2*3^(a*b + c*d + x*y)", r"2 \cdot 3^"),
        ("x*Mod(a*b + c*d + y, 3)", r"x \left(\left(a b + c d + y\right) \bmod 3\right)"),
        ("Product(k + 1, (k, 1, n))*Sum(1/j, (j, 1, n))", r"\left(\prod"),
    ],
)
def test_latex_keeps_its_brackets(formula, part):
    assert part in export(formula, "latex")


def test_mpmath_takes_the_whole_formula():
    code = export("Integral(sin(a*x)/x, (x, 0, oo)) + Sum(a/n^2, (n, 1, oo))", "mpmath", where="1 <= a <= 2")
    assert code.digits >= 14
    with mpmath.workdps(25):
        assert abs(function_in(code)(3) - mpmath.pi / 2 - mpmath.pi**2 / 2) < 1e-22
