"""What the three languages share: safe names, the list of arguments, and common subexpressions."""

import keyword
import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.c import reserved_words, reserved_words_c99

from wakeproof.derivations.claims.figure import Figure
from wakeproof.derivations.claims.solver_call import SolverCall
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export.spelling import (
    as_it_stands,
    in_common_terms,
    is_complex,
    on_branches,
    shows_complex,
)

# Generated code does no quadrature, since it could not vouch for the digits: these become arguments.
_SUPPLIED = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Subs, sp.Derivative, AppliedUndef, SolverCall)
_ORDERED = (sp.Max, sp.Min)
_REAL_ONLY = (
    sp.gamma,
    sp.loggamma,
    sp.beta,
    sp.binomial,
    sp.rf,
    sp.factorial2,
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
    erfc_scaled aint float
"""
_RESERVED = {*keyword.kwlist, *reserved_words, *reserved_words_c99, *_LIBRARY_NAMES.split()}


@dataclass(frozen=True)
class Draft:
    """One function to be written. Its arguments stay, whatever form its body is given."""

    name: str
    arguments: list[sp.Symbol]
    expr: sp.Expr
    is_complex: bool
    supplied: dict[sp.Symbol, str]  # what each argument stands for that the formula did not name
    taken: frozenset[str]  # the names of the file's functions
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Routine:
    name: str
    arguments: list[sp.Symbol]
    steps: list[tuple[sp.Symbol, sp.Expr]]
    result: sp.Expr
    comments: list[str]
    complex_symbols: frozenset[sp.Symbol]

    def is_complex(self, expr: sp.Basic) -> bool:
        return is_complex(expr, self.complex_symbols)

    def has(self, *functions: Any) -> bool:
        return any(expr.has(*functions) for expr in [self.result, *[value for _, value in self.steps]])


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


def safe_comment(comment: str) -> str:
    return re.sub(r"[^A-Za-z0-9 _.,:;()+*/=<>!'-]|\*/|/\*", "?", comment)


def is_short(number: sp.Rational) -> bool:
    """Whether it can be written as a quotient of two doubles. Otherwise it is rounded to one."""
    return bool(number.q < 2**53 and abs(number.p) < 2**1023)


def drafts(formulas: dict[str, sp.Expr]) -> list[Draft]:
    """One for each formula, and for the body of each integral, sum or limit in it."""
    for call in (call for expr in formulas.values() for call in expr.atoms(*_ORDERED)):
        if any(part.is_extended_real is False or is_complex(part) for part in call.args):
            raise InputError(f"{type(call).__name__} has no value for a complex argument")
    names = _Names(set())
    named = [found for name, expr in formulas.items() for found in _with_bodies(name, expr, names)]
    return [_draft(*entry, frozenset(names.taken)) for entry in named]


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


def _draft(name: str, expr: sp.Expr, supplied: dict[sp.Expr, str], taken: frozenset[str]) -> Draft:
    stand_ins = {
        part: sp.Dummy(f"value{number}", **{"complex" if part.has(sp.I) else "real": True})
        for number, part in enumerate(supplied, 1)
    }
    expr = expr.xreplace(stand_ins | {figure: figure.value for figure in expr.atoms(Figure)})
    arguments = [
        *sorted(expr.free_symbols - set(stand_ins.values()), key=lambda s: s.name),
        *stand_ins.values(),
    ]
    expr, meanings = in_common_terms(expr), {stand_ins[part]: meaning for part, meaning in supplied.items()}
    return Draft(name, arguments, expr, shows_complex(expr, _complex_among(arguments)), meanings, taken)


def _complex_among(symbols: Iterable[sp.Symbol]) -> set[sp.Symbol]:
    return {symbol for symbol in symbols if symbol.is_complex and symbol.is_real is not True}


def _renamed(expr: sp.Basic, names: Mapping[sp.Symbol, sp.Symbol]) -> sp.Basic:
    """SymPy would undo a form that was chosen for its digits, such as erfc(-x)."""
    if not expr.args:
        return names.get(expr, expr)
    return as_it_stands(expr, [_renamed(part, names) for part in expr.args])


def routine_of(draft: Draft) -> Routine:
    names = _Names(set(draft.taken))
    renamed = {symbol: sp.Symbol(names.new(symbol.name), **symbol.assumptions0) for symbol in draft.arguments}
    comments = [f"{new} is {old.name}" for old, new in renamed.items() if new.name != old.name]
    standing = list(renamed.values())[len(renamed) - len(draft.supplied) :]
    comments += [
        f"{new} is the {meaning}" for new, meaning in zip(standing, draft.supplied.values(), strict=True)
    ]
    comments = [comment[:110] for comment in comments]
    comments += [line for remark in draft.remarks for line in textwrap.wrap(remark, 100)]
    complex_symbols = _complex_among(renamed.values())
    expr = on_branches(_renamed(draft.expr, renamed), draft.is_complex)
    temporaries = (sp.Symbol(names.new(f"t{number}")) for number in range(10**6))
    steps, (result,) = sp.cse(expr, temporaries)
    # A shared condition is no number, so it goes back to where it is used.
    tests: dict[sp.Symbol, sp.Basic] = {}
    for symbol, value in steps:
        if not isinstance(value, sp.Expr):
            tests[symbol] = value.xreplace(tests)
    steps = [(symbol, value.xreplace(tests)) for symbol, value in steps if symbol not in tests]
    for symbol, value in steps:
        complex_symbols |= {symbol} if is_complex(value, complex_symbols) else set()
    safe = list(map(safe_comment, comments))
    return Routine(
        draft.name, list(renamed.values()), steps, result.xreplace(tests), safe, frozenset(complex_symbols)
    )


def printed(printer: Any, expr: sp.Expr, language: str, compiled: Routine | None = None) -> str:
    """The code for one expression. Compiled languages have their special functions for real arguments only."""
    for call in expr.atoms(*_REAL_ONLY) if compiled else ():
        if compiled and any(map(compiled.is_complex, call.args)):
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
