"""Routines as the elemental functions of a Fortran 2008 module."""

import re

import sympy as sp
from sympy.printing.codeprinter import CodePrinter
from sympy.printing.fortran import FCodePrinter
from sympy.printing.precedence import precedence

from wakeproof.derivations.export.routines import Routine, is_short, printed

_HEAD = "module formulas\n  implicit none\n  integer, parameter, private :: dp = kind(1d0)\ncontains"
_FRESNEL = """\
  ! C(x) + i S(x): the power series near zero, and beyond it the continued fraction of erfc.
  elemental complex(dp) function fresnel(x)
    real(dp), intent(in) :: x
    real(dp), parameter :: pi = 3.141592653589793d0
    complex(dp) :: w, z, term
    integer :: n
    w = (0d0, 1d0) * pi * x * x / 2
    z = (1d0, -1d0) * sqrt(pi) * abs(x) / 2
    term = x
    fresnel = 0
    if (abs(x) < 1.6d0) then
      do n = 0, 39
        fresnel = fresnel + term / (2 * n + 1)
        term = term * w / (n + 1)
      end do
    else
      do n = 200, 1, -1
        fresnel = 0.5d0 * n / (z + fresnel)
      end do
      fresnel = sign(0.5d0, x) * (1d0, 1d0) * (1 - exp(w) / (sqrt(pi) * (z + fresnel)))
    end if
  end function fresnel"""
_NAMES = {
    "gamma": "gamma",
    "loggamma": "log_gamma",
    "erfc": "erfc",
    "asinh": "asinh",
    "acosh": "acosh",
    "atanh": "atanh",
}
_TEMPLATES = {
    "AsComplex": "cmplx({}, kind=dp)",
    "re": "real({}, dp)",
    "im": "aimag(cmplx({}, kind=dp))",
    "conjugate": "conjg(cmplx({}, kind=dp))",
    "arg": "aimag(log(cmplx({}, kind=dp)))",
    "sign": "merge(0d0, sign(1d0, {0}), {0} == 0)",
    "floor": "real(floor({}), dp)",
    "ceiling": "real(ceiling({}), dp)",
    "fresnelc": "real(fresnel({}), dp)",
    "fresnels": "aimag(fresnel({}))",
    "besselj": "bessel_jn(int({}), {})",
    "bessely": "bessel_yn(int({}), {})",
}


def _literal(number: sp.Expr) -> str:
    text = repr(float(number))
    return text.replace("e", "d") if "e" in text else f"{text}d0"


class _Printer(FCodePrinter):
    """SymPy's own writes complex numbers in single precision, and rounds the arguments of functions."""

    _print_Add, _print_Mul = CodePrinter._print_Add, CodePrinter._print_Mul

    def __init__(self, routine: Routine) -> None:
        super().__init__({"strict": True, "standard": 2008, "name_mangling": False, "user_functions": _NAMES})
        self.routine = routine

    def _print(self, expr: sp.Basic, **settings: object) -> str:
        if type(expr).__name__ in _TEMPLATES:
            return _TEMPLATES[type(expr).__name__].format(*map(self._print, expr.args))
        if expr is sp.I:
            return "(0d0, 1d0)"
        if getattr(expr, "is_Integer", False) or getattr(expr, "is_NumberSymbol", False):
            return _literal(expr)
        if getattr(expr, "is_Rational", False):
            return f"{_literal(expr.p)}/{_literal(expr.q)}" if is_short(expr) else _literal(expr)
        return str(super()._print(expr, **settings))

    def _print_Function(self, expr: sp.Expr) -> str:
        return str(CodePrinter._print_Function(self, expr))

    def _print_Pow(self, expr: sp.Pow) -> str:
        if expr.exp == sp.S.Half:
            return f"sqrt({self._print(expr.base)})"
        power = expr.exp if expr.exp.is_Integer else self._print(expr.exp)
        return f"{self.parenthesize(expr.base, precedence(expr))}**({power})"

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        cast = "cmplx({}, kind=dp)" if self.routine.is_complex(expr) else "{}"
        text = cast.format("transfer(-1_8, 1d0)")  # not a number
        for value, when in reversed(expr.args):
            branch = cast.format(self._print(value))
            text = branch if when is sp.true else f"merge({branch}, {text}, {self._print(when)})"
        return text


def write_fortran(routines: list[Routine]) -> str:
    needs_fresnel = any(routine.has(sp.fresnelc, sp.fresnels) for routine in routines)
    return "\n\n".join([_HEAD, *[_FRESNEL] * needs_fresnel, *map(_function, routines), "end module formulas"])


def _function(routine: Routine) -> str:
    printer = _Printer(routine)

    def kind(expr: sp.Expr) -> str:
        return "complex(dp)" if routine.is_complex(expr) else "real(dp)"

    body = [f"{kind(symbol)}, intent(in) :: {symbol}" for symbol in routine.arguments]
    body += [f"{kind(symbol)} :: {symbol}" for symbol, _ in routine.steps]
    assignments = [*routine.steps, (routine.name, routine.result)]
    body += [f"{target} = {printed(printer, value, 'Fortran', routine)}" for target, value in assignments]
    head = f"  elemental {kind(routine.result)} function {routine.name}({', '.join(map(str, routine.arguments))})"
    lines = [f"  ! {comment}" for comment in routine.comments]
    lines += map(_continued, [head, *[f"    {line}" for line in body], f"  end function {routine.name}"])
    return "\n".join(lines)


def _continued(line: str) -> str:
    """A line may have 132 characters. With & on both sides it may be broken anywhere, but a space reads best."""
    return "&\n      &".join(re.findall(r".{1,100}$|.{40,100} |.{100}", line))
