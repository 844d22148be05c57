"""Routines as the elemental functions of a Fortran 2008 module."""

import re

import sympy as sp
from sympy.printing.codeprinter import CodePrinter
from sympy.printing.fortran import FCodePrinter
from sympy.printing.precedence import precedence

from wakeproof.derivations.export.primitives import expm1, log1p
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
_EXPM1 = """\
  elemental real(dp) function expm1(x)
    real(dp), intent(in) :: x
    expm1 = exp(x) - 1
    if (abs(x) < 1) expm1 = 2 * tanh(x / 2) / (1 - tanh(x / 2))
  end function expm1"""
_LOG1P = """\
  elemental real(dp) function log1p(x)
    real(dp), intent(in) :: x
    log1p = log(1 + x)
    if (abs(x) < 0.5d0) log1p = 2 * atanh(x / (2 + x))
  end function log1p"""
_HELPERS = {_FRESNEL: (sp.fresnelc, sp.fresnels), _EXPM1: (expm1,), _LOG1P: (log1p,)}
_NAMES = {
    "gamma": "gamma",
    "erfcx": "erfc_scaled",
    "expm1": "expm1",
    "log1p": "log1p",
    "hypot": "hypot",
    "erfc": "erfc",
    "asinh": "asinh",
    "acosh": "acosh",
    "atanh": "atanh",
}
_TEMPLATES = {
    "AsComplex": "({} + (0d0, 0d0))",
    "Unsigned": "({} + 0d0)",
    "Vanishing": "(0*({}))",
    "RisingFactorial": "(gamma({0} + ({1}))/gamma({0}))",
    "ComplexInfinity": "transfer(-1_8, 1d0)",
    "Mod": "modulo({}, {})",
    "loggamma": "merge(log_gamma(abs({0})), transfer(-1_8, 1d0), {0} > 0)",
    "re": "real({}, dp)",
    "im": "aimag(cmplx({}, kind=dp))",
    "conjugate": "conjg(cmplx({}, kind=dp))",
    "arg": "aimag(log(cmplx({}, kind=dp)))",
    "sign": "merge(0d0, sign(1d0, {0}), {0} == 0)",
    "floor": "(aint({0}) - merge(1, 0, aint({0}) > {0}))",
    "ceiling": "(aint({0}) + merge(1, 0, aint({0}) < {0}))",
    "fresnelc": "real(fresnel({}), dp)",
    "fresnels": "aimag(fresnel({}))",
    "besselj": "(merge(-1, 1, mod(int({0}), 2) == -1)*bessel_jn(abs(int({0})), {1}))",
    "bessely": "(merge(-1, 1, mod(int({0}), 2) == -1)*bessel_yn(abs(int({0})), {1}))",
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
        if isinstance(expr, sp.besselj | sp.bessely) and expr.args[0].is_Integer and expr.args[0] >= 0:
            return f"bessel_{type(expr).__name__[-1]}n({expr.args[0]}, {self._print(expr.args[1])})"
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

    _print_Switch = _print_Piecewise


def write_fortran(routines: list[Routine]) -> str:
    helpers = [text for text, calls in _HELPERS.items() if any(routine.has(*calls) for routine in routines)]
    return "\n\n".join([_HEAD, *helpers, *map(_function, routines), "end module formulas"])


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
