"""What the three languages share: safe names, the list of arguments, and common subexpressions."""

import keyword
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.c import reserved_words, reserved_words_c99

from wakeproof.derivations.claims.figure import Figure
from wakeproof.derivations.claims.solver_call import SolverCall
from wakeproof.derivations.errors import InputError

# Generated code does no quadrature, since it could not vouch for the digits: these become arguments.
_SUPPLIED = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Subs, sp.Derivative, AppliedUndef, SolverCall)
_ORDERED = (sp.Max, sp.Min)
_REAL_ONLY = (
    sp.gamma,
    sp.loggamma,
    sp.erf,
    sp.erfc,
    sp.fresnelc,
    sp.fresnels,
    sp.besselj,
    sp.bessely,
    sp.sign,
    sp.floor,
    sp.ceiling,
    sp.Mod,
    sp.atan2,
    *_ORDERED,
)
_LIBRARY_NAMES = """
    numpy scipy functools i exp log sqrt cbrt pow sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh
    abs fabs erf erfc gamma tgamma lgamma log_gamma floor ceil ceiling fmod fmax fmin min max sign merge real aimag
    conjg cmplx creal cimag carg conj complex j0 j1 jn y0 y1 yn bessel_jn bessel_yn fresnel dp main nan infinity
    fresnel_c fresnel_s formulas int mod modulo sum exp2 log2 log10 expm1 log1p round rint trunc hypot fma fdim
"""
_RESERVED = {*keyword.kwlist, *reserved_words, *reserved_words_c99, *_LIBRARY_NAMES.split()}


class AsComplex(sp.Function):
    """A real number made complex, so that its root or logarithm exists when it is negative."""


@dataclass(frozen=True)
class Routine:
    name: str
    arguments: list[sp.Symbol]
    steps: list[tuple[sp.Symbol, sp.Expr]]
    result: sp.Expr
    comments: list[str]
    complex_symbols: frozenset[sp.Symbol]

    def is_complex(self, expr: sp.Basic) -> bool:
        return _is_complex(expr, self.complex_symbols)

    def has(self, *functions: Any) -> bool:
        return any(expr.has(*functions) for expr in [self.result, *[value for _, value in self.steps]])


def _is_complex(expr: sp.Basic, complex_symbols: frozenset[sp.Symbol] | set[sp.Symbol]) -> bool:
    if isinstance(expr, sp.Abs | sp.re | sp.im | sp.arg):
        return False
    if expr is sp.I or isinstance(expr, AsComplex) or expr in complex_symbols:
        return True
    return any(_is_complex(argument, complex_symbols) for argument in expr.args)


class _Names:
    """Identifiers that are legal in all three languages, and distinct even where case is ignored."""

    def __init__(self, taken: set[str]) -> None:
        self.taken = taken | _RESERVED

    def new(self, wanted: str) -> str:
        spelled = "".join(c if c.isascii() else unicodedata.name(c, "_").split()[-1].lower() for c in wanted)
        name = re.sub(r"[^A-Za-z0-9]+", "_", spelled).strip("_")[:40]
        name = name if name[:1].isalpha() else f"x{name}"
        while name.lower() in self.taken or name in self.taken:
            name += "_"
        self.taken.add(name.lower())
        return name


def is_short(number: sp.Rational) -> bool:
    """Whether it can be written as a quotient of two doubles. Otherwise it is rounded to one."""
    return bool(number.q < 2**53 and abs(number.p) < 2**1023)


def routines(formulas: dict[str, sp.Expr]) -> list[Routine]:
    """A routine for each formula, and for the body of each integral, sum or limit in it."""
    for call in (call for expr in formulas.values() for call in expr.atoms(*_ORDERED)):
        if any(part.is_extended_real is False or _is_complex(part, set()) for part in call.args):
            raise InputError(f"{type(call).__name__} has no value for a complex argument")
    names = _Names(set())
    named = [found for name, expr in formulas.items() for found in _with_bodies(name, expr, names)]
    return [_routine(*entry, _Names(names.taken)) for entry in named]


def _outermost(expr: sp.Basic) -> Iterator[sp.Expr]:
    if isinstance(expr, _SUPPLIED):
        yield expr
    else:
        for argument in expr.args:
            yield from _outermost(argument)


def _with_bodies(
    wanted: str, expr: sp.Expr, names: _Names
) -> Iterator[tuple[str, sp.Expr, dict[sp.Expr, str]]]:
    name = names.new(wanted)
    supplied, bodies = {}, []
    for number, part in enumerate(sorted(set(_outermost(expr)), key=sp.default_sort_key), 1):
        if isinstance(part, sp.Integral | sp.Sum | sp.Product | sp.Limit):
            inner = list(_with_bodies(f"{name}_body{number}", part.args[0], names))
            supplied[part] = (
                f"{type(part).__name__} of {inner[0][0]} over {', '.join(map(str, part.args[1:4]))}"
            )
            bodies += inner
        else:
            supplied[part] = str(part)
    yield name, expr, supplied
    yield from bodies


def _routine(name: str, expr: sp.Expr, supplied: dict[sp.Expr, str], names: _Names) -> Routine:
    stand_ins = {part: sp.Dummy(f"value{number}") for number, part in enumerate(supplied, 1)}
    expr = expr.xreplace(stand_ins | {figure: figure.value for figure in expr.atoms(Figure)})
    originals = [
        *sorted(expr.free_symbols - set(stand_ins.values()), key=lambda s: s.name),
        *stand_ins.values(),
    ]
    renamed = {symbol: sp.Symbol(names.new(symbol.name), **symbol.assumptions0) for symbol in originals}
    comments = [f"{new} is {old.name}" for old, new in renamed.items() if new.name != old.name]
    comments += [f"{renamed[stand_ins[part]]} is the {meaning}" for part, meaning in supplied.items()]
    complex_symbols = {new for old, new in renamed.items() if old.is_complex and old.is_real is not True}
    complex_symbols |= {renamed[dummy] for part, dummy in stand_ins.items() if part.has(sp.I)}
    expr = _in_common_terms(expr.xreplace(renamed), complex_symbols)
    temporaries = (sp.Symbol(names.new(f"t{number}")) for number in range(10**6))
    steps, (result,) = sp.cse(expr, temporaries)
    # A shared condition is no number, so it goes back to where it is used.
    tests: dict[sp.Symbol, sp.Basic] = {}
    for symbol, value in steps:
        if not isinstance(value, sp.Expr):
            tests[symbol] = value.xreplace(tests)
    steps = [(symbol, value.xreplace(tests)) for symbol, value in steps if symbol not in tests]
    for symbol, value in steps:
        complex_symbols |= {symbol} if _is_complex(value, complex_symbols) else set()
    safe = [re.sub(r"[^A-Za-z0-9 _.,()+*/=<>'-]|\*/|/\*", "?", comment)[:110] for comment in comments]
    return Routine(
        name, list(renamed.values()), steps, result.xreplace(tests), safe, frozenset(complex_symbols)
    )


def _in_common_terms(expr: sp.Expr, complex_symbols: set[sp.Symbol]) -> sp.Expr:
    """Use only functions that every language has, and make complex what may need to be."""
    reciprocals = {
        sp.sec: sp.cos,
        sp.csc: sp.sin,
        sp.cot: sp.tan,
        sp.sech: sp.cosh,
        sp.csch: sp.sinh,
        sp.coth: sp.tanh,
    }
    for function, inverse in reciprocals.items():
        expr = expr.replace(function, lambda x, inverse=inverse: 1 / inverse(x))
    expr = expr.xreplace({root: root.evalf(20) for root in expr.atoms(sp.CRootOf)})
    expr = expr.replace(sp.factorial, lambda n: sp.gamma(n + 1))
    expr = expr.replace(lambda part: isinstance(part, sp.Heaviside), lambda part: part.rewrite(sp.Piecewise))
    if not (
        _is_complex(expr, complex_symbols)
        or any(p.base.is_negative for p in expr.atoms(sp.Pow) if not p.exp.is_integer)
    ):
        return expr

    def branches(part: sp.Basic) -> bool:
        is_root = part.is_Pow and not part.exp.is_integer
        return (is_root or isinstance(part, sp.log)) and not part.args[0].is_nonnegative

    def widened(part: sp.Basic) -> sp.Basic:
        if part.is_Relational or not part.args:
            return part
        arguments = [widened(argument) for argument in part.args]
        if branches(part):
            arguments[0] = AsComplex(arguments[0])
        return part if isinstance(part, _REAL_ONLY) else part.func(*arguments)

    return widened(expr)


def printed(printer: Any, expr: sp.Expr, language: str, compiled: Routine | None = None) -> str:
    """The code for one expression. Compiled languages have their special functions for real arguments only."""
    for call in expr.atoms(*_REAL_ONLY) if compiled else ():
        if compiled and compiled.is_complex(call):
            raise InputError(f"{language} has no {type(call).__name__} of a complex argument; try python")
        if isinstance(call, sp.besselj | sp.bessely) and not call.args[0].is_integer:
            raise InputError(f"{language} has {type(call).__name__} only for whole orders; try python")
    if any(math.isinf(float(number)) for number in expr.atoms(sp.Rational, sp.Float)):
        raise InputError("the formula has a number above 1e308, which double precision cannot hold")
    try:
        return str(printer._print(expr))
    except NotImplementedError as error:
        lacking = re.search(r"(\w+)\W*$", str(error).splitlines()[0])
        raise InputError(
            f"{language} has no function {lacking[1] if lacking else 'for this'}; try another format"
        ) from None
