"""Routines as Python functions over NumPy arrays. The solvers compile a user's formula with the same printer."""

import re
from typing import Any

import sympy as sp
from sympy.printing.numpy import SciPyPrinter

from wakeproof.derivations.export.routines import Routine, printed
from wakeproof.derivations.export.spelling import is_complex

_SAME_NAME = "gamma loggamma erf erfc erfi erfinv erfcx dawsn ellipkm1 ive kve hankel1 hankel2"
_RENAMED = """besselj:jv bessely:yv besseli:iv besselk:kv jn:spherical_jn yn:spherical_yn RisingFactorial:poch
    elliptic_k:ellipk elliptic_f:ellipkinc legendre:eval_legendre chebyshevt:eval_chebyt chebyshevu:eval_chebyu
    laguerre:eval_laguerre assoc_laguerre:eval_genlaguerre jacobi:eval_jacobi Ei:expi"""
# By SymPy's name, and by the number of arguments where that matters. Each is one call, or is in brackets.
_CALLS = {
    **{
        word.split(":")[0]: f"special.{word.split(':')[-1]}({{all}})"
        for word in f"{_SAME_NAME} {_RENAMED}".split()
    },
    **{name: f"numpy.{name}({{all}})" for name in ("expm1", "log1p", "hypot", "conjugate")},
    "AsComplex": "({0} + 0j)",
    "Unsigned": "({0} + 0.0)",
    "Vanishing": "(0 * ({0}))",
    "Si": "special.sici({0})[0]",
    "Shi": "special.shichi({0})[0]",
    "airyai": "special.airy({0})[0]",
    "airyaiprime": "special.airy({0})[1]",
    "airybi": "special.airy({0})[2]",
    "airybiprime": "special.airy({0})[3]",
    "fresnels": "special.fresnel({0})[0]",
    "fresnelc": "special.fresnel({0})[1]",
    "beta/2": "special.beta({0}, {1})",
    "binomial": "(special.poch({0} - ({1}) + 1, {1}) * special.rgamma({1} + 1))",
    "elliptic_e/1": "special.ellipe({0})",
    "elliptic_e/2": "special.ellipeinc({0}, {1})",
    "zeta/1": "special.zeta({0})",
    "zeta/2": "special.zeta({0}, {1})",
    "lowergamma": "(special.gamma({0}) * special.gammainc({0}, {1}))",
    "uppergamma": "(special.gamma({0}) * special.gammaincc({0}, {1}))",
}
_FIXED_ORDERS = {"ive(0": "i0e(", "ive(1": "i1e(", "kve(0": "k0e(", "kve(1": "k1e("}  # which are quicker
_INFINITE_ON_A_CUT = (sp.hyper, sp.legendre, sp.chebyshevt, sp.chebyshevu, sp.gegenbauer, sp.jacobi)
_HYPERGEOMETRIC = {(0, 1): "hyp0f1", (1, 1): "hyp1f1", (2, 1): "hyp2f1"}


class Printer(SciPyPrinter):
    """SciPy's functions, only for the arguments that they are right for. Elsewhere it gives NaN, or refuses."""

    def __init__(self, **settings: Any) -> None:
        super().__init__({"strict": True, **settings})
        self.complex_symbols: frozenset[sp.Symbol] = frozenset()

    def _print(self, expr: Any, **settings: Any) -> str:
        template = self._template(expr) if isinstance(expr, sp.Function) else None
        if template is None:
            return str(super()._print(expr, **settings))
        if isinstance(expr, _INFINITE_ON_A_CUT) and not getattr(expr.args[0], "is_integer", False):
            template = f"numpy.nan_to_num({template}, nan=numpy.nan, posinf=numpy.nan, neginf=numpy.nan)"
        arguments = [self._print(part) for whole in expr.args for part in sp.flatten([whole], cls=sp.Tuple)]
        template = re.sub(
            r"\b(special|numpy)\.\w+",
            lambda name: self._module_format(name[0].replace("special", "scipy.special")),
            template,
        )
        return template.format(*arguments, all=", ".join(arguments))

    def _template(self, call: sp.Expr) -> str | None:
        name, (first, *_), last = type(call).__name__, call.args, call.args[-1]
        if quicker := _FIXED_ORDERS.get(f"{name}({first}" if name in ("ive", "kve") else ""):
            return f"special.{quicker}{{1}})"
        if isinstance(call, sp.Ci | sp.Chi):
            pair = f"special.{'sici' if isinstance(call, sp.Ci) else 'shichi'}({{0}})[1]"
            # For a negative real number SciPy gives the real part alone.
            return (
                pair
                if is_complex(last, self.complex_symbols)
                else f"numpy.where({{0}} < 0, numpy.nan, {pair})[()]"
            )
        if isinstance(call, sp.LambertW):
            root = "special.lambertw({all}, tol=1e-15)"
            return (
                root
                if is_complex(first, self.complex_symbols)
                else f"numpy.where({root}.imag == 0, {root}.real, numpy.nan)[()]"
            )
        if isinstance(call, sp.Ei) and is_complex(last, self.complex_symbols):
            return "numpy.where(numpy.imag({0}) == 0, special.expi(numpy.real({0})), special.expi({0}))[()]"
        if isinstance(call, sp.expint) and first.is_integer and first.is_nonnegative:
            return "special.exp1({1})" if first == 1 else "special.expn({0}, {1})"
        if isinstance(call, sp.expint) and (1 - first).is_positive:
            return "(({1}) ** ({0} - 1) * special.gamma(1 - ({0})) * special.gammaincc(1 - ({0}), {1}))"
        if isinstance(call, sp.polygamma) and first.is_integer and first.is_nonnegative:
            return "special.psi({1})" if first == 0 else "special.polygamma({0}, {1})[()]"
        if isinstance(call, sp.polylog) and first == 2:
            return "special.spence(1.0 - ({1}))"
        if isinstance(call, sp.hyper) and (known := _HYPERGEOMETRIC.get((len(call.ap), len(call.bq)))):
            return f"special.{known}({{all}})"
        if isinstance(call, sp.hermite) and first.is_integer:
            return "special.eval_hermite(numpy.asarray({0}, int), {1})"
        if isinstance(call, sp.gegenbauer):
            scale = "special.poch(2 * ({1}), {0}) / special.poch({1} + 0.5, {0})"
            return f"({scale} * special.eval_jacobi({{0}}, {{1}} - 0.5, {{1}} - 0.5, {{2}}))"
        if name in ("ber", "bei", "ker", "kei"):
            if is_complex(last, self.complex_symbols):
                raise NotImplementedError(f"SciPy has no complex {name}")
            return f"numpy.where({{1}} < 0, numpy.nan, {call.in_scipy.format('({0})', '({1})')})[()]"
        template = _CALLS.get(name) or _CALLS.get(f"{name}/{len(call.args)}")
        is_doubtful = "scipy.special" in str(self.known_functions.get(name)) or name in _NOT_IN_SCIPY
        if template is None and is_doubtful:
            raise NotImplementedError(f"SciPy has no {name}")
        return template

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        where, text = self._module_format("numpy.where"), ""
        for value, when in reversed(expr.args):
            rest = text or ("" if when is sp.true else self._module_format("numpy.nan"))
            text = (
                f"{where}({self._print(when)}, {self._print(value)}, {rest})" if rest else self._print(value)
            )
        return text

    _print_Switch = _print_Piecewise

    def _print_And(self, expr: sp.And) -> str:
        return f"({' & '.join(map(self._print, expr.args))})"

    def _print_Or(self, expr: sp.Or) -> str:
        return f"({' | '.join(map(self._print, expr.args))})"

    def _print_ComplexInfinity(self, _: sp.Expr) -> str:
        return str(self._module_format("numpy.nan"))

    def _print_Pi(self, _: sp.Expr) -> str:
        return str(self._module_format("numpy.pi"))

    def _print_Integer(self, number: sp.Integer) -> str:
        # NumPy cannot hold a Python integer of more than 64 bits.
        return str(number) if abs(number) < 2**53 else repr(float(number))

    def _print_NumberSymbol(self, constant: sp.Expr) -> str:
        return repr(float(constant))

    _print_Catalan = _print_GoldenRatio = _print_NumberSymbol


# SymPy's printer would write something for these, which is not the function for every argument.
_NOT_IN_SCIPY = ("assoc_legendre", "bernoulli", "expint", "polygamma", "beta", "factorial2", "hermite")


def write_python(routines: list[Routine]) -> str:
    printer = Printer()
    functions = []
    for routine in routines:
        printer.complex_symbols = routine.complex_symbols
        lines = [f"{symbol} = {printed(printer, value, 'SciPy')}" for symbol, value in routine.steps]
        lines.append(f"return {printed(printer, routine.result, 'SciPy')}")
        if routine.has(sp.Piecewise):
            # Every branch is computed, including those that do not apply, and a Python float would raise there.
            arrays = [
                f"{x} = numpy.asarray({x}, {'complex' if routine.is_complex(x) else 'float'})"
                for x in routine.arguments
            ]
            lines[-1] += "[()]" * isinstance(routine.result, sp.Piecewise)
            lines = [*arrays, 'with numpy.errstate(all="ignore"):', *[f"    {line}" for line in lines]]
        head = f"def {routine.name}({', '.join(map(str, routine.arguments))}):"
        functions.append("\n    ".join([head, *[f"# {comment}" for comment in routine.comments], *lines]))
    imports = "\n".join(f"import {module}" for module in sorted(printer.module_imports))
    return "\n\n\n".join(filter(None, [imports, *functions]))
