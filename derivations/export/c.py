"""Routines as C99 functions. <tgmath.h> picks the real or the complex form of each call."""

import sympy as sp
from sympy.printing.c import C99CodePrinter

from wakeproof.derivations.export.routines import Routine, is_short, printed

_HEADER = "#define _XOPEN_SOURCE 700\n#include <tgmath.h>"
_FRESNEL = """\
/* C(x) + i S(x): the power series near zero, and beyond it the continued fraction of erfc. */
static double complex fresnel(double x)
{
    const double pi = 3.141592653589793;
    const double complex w = I * pi * x * x / 2, z = (1 - I) * sqrt(pi) * fabs(x) / 2;
    double complex term = x, total = 0;
    if (fabs(x) < 1.6) {
        for (int n = 0; n < 40; n++) {
            total += term / (2 * n + 1);
            term *= w / (n + 1);
        }
        return total;
    }
    for (int n = 200; n > 0; n--)
        total = 0.5 * n / (z + total);
    return (x > 0 ? 0.5 : -0.5) * (1 + I) * (1 - exp(w) / (sqrt(pi) * (z + total)));
}"""
_NAMES = {"re": "creal", "im": "cimag", "arg": "carg", "conjugate": "conj", "Abs": "fabs"}
_NAMES |= {name: name for name in ("expm1", "log1p", "hypot")}


class _Printer(C99CodePrinter):
    def _print_ImaginaryUnit(self, _: sp.Expr) -> str:
        return "((double complex)I)"  # I itself is a float

    def _print_Integer(self, number: sp.Integer) -> str:
        return repr(float(number))

    def _print_Rational(self, number: sp.Rational) -> str:
        return f"{float(number.p)!r}/{float(number.q)!r}" if is_short(number) else repr(float(number))

    def _print_NumberSymbol(self, constant: sp.Expr) -> str:
        return repr(float(constant))

    _print_Pi = _print_Exp1 = _print_EulerGamma = _print_Catalan = _print_GoldenRatio = _print_NumberSymbol
    _print_Zero = _print_Integer

    def _print_AsComplex(self, expr: sp.Expr) -> str:
        return f"({self._print(expr.args[0])} + (double complex)0)"

    def _print_Unsigned(self, expr: sp.Expr) -> str:
        return f"({self._print(expr.args[0])} + 0.0)"

    def _print_Vanishing(self, expr: sp.Expr) -> str:
        return f"(0 * ({self._print(expr.args[0])}))"

    def _print_RisingFactorial(self, expr: sp.Expr) -> str:
        return f"(tgamma({self._print(sp.Add(*expr.args))})/tgamma({self._print(expr.args[0])}))"

    def _print_ComplexInfinity(self, _: sp.Expr) -> str:
        return "NAN"

    def _print_Mod(self, expr: sp.Expr) -> str:
        rest, divisor = f"fmod({self.stringify(expr.args, ', ')})", self._print(expr.args[1])
        return f"({rest} + ({rest} * ({divisor}) < 0 ? {divisor} : 0))"

    def _print_sign(self, expr: sp.Expr) -> str:
        return "((double)(({0}) > 0) - (({0}) < 0))".format(self._print(expr.args[0]))

    def _print_loggamma(self, expr: sp.Expr) -> str:
        return "(({0}) > 0 ? lgamma({0}) : NAN)".format(self._print(expr.args[0]))

    def _print_Pow(self, expr: sp.Pow) -> str:
        # cbrt is real, and SymPy's cube root is the principal one.
        if expr.exp == sp.Rational(1, 3):
            return f"pow({self._print(expr.base)}, 1.0/3.0)"
        return str(super()._print_Pow(expr))

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        text = "NAN"
        for value, when in reversed(expr.args):
            text = (
                self._print(value)
                if when is sp.true
                else f"({self._print(when)} ? {self._print(value)} : {text})"
            )
        return f"({text})"

    _print_Switch = _print_Piecewise

    def _print_fresnelc(self, expr: sp.Expr) -> str:
        return f"creal(fresnel({self._print(expr.args[0])}))"

    def _print_fresnels(self, expr: sp.Expr) -> str:
        return f"cimag(fresnel({self._print(expr.args[0])}))"


def write_c(routines: list[Routine]) -> str:
    needs_fresnel = any(routine.has(sp.fresnelc, sp.fresnels) for routine in routines)
    return "\n\n".join([_HEADER, *[_FRESNEL] * needs_fresnel, *map(_function, routines)])


def _function(routine: Routine) -> str:
    functions = _NAMES | {"besselj": "jn", "bessely": "yn"}
    printer = _Printer({"strict": True, "math_macros": {}, "user_functions": functions})

    def kind(expr: sp.Expr) -> str:
        return "double complex" if routine.is_complex(expr) else "double"

    def code(expr: sp.Expr) -> str:
        return printed(printer, expr, "C", routine)

    arguments = ", ".join(f"{kind(symbol)} {symbol}" for symbol in routine.arguments) or "void"
    lines = [f"/* {comment} */" for comment in routine.comments]
    lines += [f"{kind(routine.result)} {routine.name}({arguments})", "{"]
    lines += [f"    const {kind(symbol)} {symbol} = {code(value)};" for symbol, value in routine.steps]
    return "\n".join([*lines, f"    return {code(routine.result)};", "}"])
