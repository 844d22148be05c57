import shutil
import subprocess

import pytest
import sympy as sp

from wakeproof import InputError, export, export_claim
from wakeproof.api.exporting import export_formulas
from wakeproof.derivations.formulas.parsing import parse_formula

POINT = {"a": "0.7", "A": "-1.3", "lambda": "2.4"}
FORMULAS = [
    "a/3 + sec(a*A)^2 * exp(-sec(a*A)) + 2^70*a/3^44",
    "sqrt(2*pi/lambda) * exp(I*(lambda*a - pi/4)) * (1 - I/(8*lambda)) + gamma(1/3)*lambda^(-1/3)",
    "I*sqrt(A) + A^(1/3) + log(A) + Abs(a + I*A) + re(exp(I*a)) * im(exp(I*A)) + conjugate(sqrt(A + I))",
    "Piecewise((I*a, (a > 0) & (A > 0)), (sign(A)*a, a > 0), (2, True)) + Piecewise((1, a > 0), (0, True))",
    "fresnelc(a) + I*fresnels(A) + fresnelc(-lambda) * fresnels(1.61*lambda/2.4) + fresnels(30*lambda)",
    "besselj(0, a) + bessely(1, lambda) + erf(A) + atan2(a, A) + Max(a, A) + Heaviside(A) + factorial(a)",
    "+".join(f"sin({k}*a + A)^{k}/(lambda + {k})" for k in range(1, 30)),
    "pi",
]
EXPRESSIONS = {f"f{index}": parse_formula(text) for index, text in enumerate(FORMULAS)}


def arguments(expr):
    return [POINT[name] for name in sorted(symbol.name for symbol in expr.free_symbols)]


def expected():
    point = {sp.Symbol(name, real=True): sp.Rational(value) for name, value in POINT.items()}
    return [pytest.approx(complex(expr.subs(point).evalf(30)), rel=1e-12) for expr in EXPRESSIONS.values()]


def compiled(compiler, flags, source, folder):
    if not shutil.which(compiler):
        pytest.skip(f"{compiler} is not installed")
    subprocess.run([compiler, *flags, source, "-o", "program", "-lm"], cwd=folder, check=True)
    lines = subprocess.run(
        [folder / "program"], capture_output=True, text=True, check=True
    ).stdout.splitlines()
    return [complex(*map(float, line.split())) for line in lines]


def test_python():
    module = {}
    exec(export_formulas(EXPRESSIONS, "python"), module)
    assert [complex(module[name](*map(float, arguments(e)))) for name, e in EXPRESSIONS.items()] == expected()


def test_c(tmp_path):
    calls = [f"{name}({', '.join(arguments(expr))})" for name, expr in EXPRESSIONS.items()]
    prints = "".join(f'printf("%.17g %.17g\\n", creal({call}), cimag({call}));' for call in calls)
    (tmp_path / "f.c").write_text(
        f"{export_formulas(EXPRESSIONS, 'c')}\n#include <stdio.h>\nint main(void){{{prints}}}\n"
    )
    assert compiled("gcc", ["-std=c99", "-Wall", "-Werror"], "f.c", tmp_path) == expected()


def test_fortran(tmp_path):
    calls = [f"{name}({', '.join(x + 'd0' for x in arguments(expr))})" for name, expr in EXPRESSIONS.items()]
    prints = "".join(f"print '(2es26.17e3)', cmplx({call}, kind=8)\n" for call in calls)
    (tmp_path / "f.f90").write_text(f"{export_formulas(EXPRESSIONS, 'fortran')}\nuse formulas\n{prints}end\n")
    assert compiled("gfortran", ["-std=f2008"], "f.f90", tmp_path) == expected()


def test_common_subexpressions_are_computed_once():
    assert export("exp(sin(x*y)) + sin(x*y)^2", "c").count("sin(") == 1


def test_an_integral_becomes_an_argument_beside_its_integrand():
    module = {}
    exec(export("2*Integral(a*x^2, (x, 0, 1)) + f(0)", "python"), module)
    assert module["formula"](10, 100) in (210, 120)
    assert [function(3, 2) for name, function in module.items() if "body" in name] == [12]


@pytest.mark.parametrize("format", ["python", "c", "fortran", "latex"])
def test_a_symbols_name_cannot_become_code(format):
    text = export(sp.Symbol("x*/\nsystem(0)}\\input{y") + sp.Symbol("int"), format)
    assert "\nsystem" not in text or format == "latex"
    assert "x*/" not in text or format == "latex"
    assert r"\input" not in text


@pytest.mark.parametrize(
    ("formula", "format", "message"),
    [("besselk(0, x)", "c", "besselk"), ("gamma(I*x)", "fortran", "complex"), ("x", "ada", "unknown format")],
)
def test_refusals(formula, format, message):
    with pytest.raises(InputError, match=message):
        export(formula, format)


@pytest.mark.parametrize("format", ["python", "c", "fortran"])
def test_what_double_precision_cannot_hold_or_order(format):
    for formula in ("1e400*x", "1e400*x/3"):
        with pytest.raises(InputError, match="above 1e308"):
            export(formula, format)
    for formula in ("Max(1e300*I, x)", "Min(I*x, 1)", "Max(log(-1e300), x)"):
        with pytest.raises(InputError, match="complex argument"):
            export(formula, format)


def test_a_quotient_of_long_integers_is_rounded_once():
    assert "e+306" in export("1e310*x/3001", "c")
    assert "d+306" in export("1e310*x/3001", "fortran")


def test_max_stays_real_in_a_complex_formula():
    assert "fmax(1.0, sqrt(x))" in export("Max(sqrt(x), 1) + I", "c")


def test_any_name_reads_back_from_sympy_text():
    expr = sp.Function("f(1)+g")(sp.Symbol("x') + print('y")) + sp.Symbol("a b") * sp.Symbol("α_1")
    assert sp.sympify(export(expr, "sympy")) == expr


@pytest.mark.parametrize("label", ["17", "35"])
def test_an_exported_derivative_does_not_vanish(label):
    lines = export_claim("maruo1956", label, "sympy").splitlines()
    slopes = {slope for line in lines for slope in sp.sympify(line).atoms(sp.Derivative)}
    assert slopes
    assert all(slope.doit() != 0 for slope in slopes)
