"""Formulas held as they were typed, out of reach of SymPy's simplification.

SymPy works out what it can whenever an expression is built or rebuilt, and is sometimes wrong: it drops the base of
a logarithm, or cancels a divergent integral against itself. So each function of a held formula is an inert twin of
SymPy's, which has its name and its derivative and nothing else; and only the arithmetic of fractions in the symbols is
carried out. `substituted` keeps a formula so, where `xreplace` would not.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, cmp_to_key, lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair

from wakeproof.derivations.formulas.vocabulary import FUNCTIONS

_RANGED = (sp.Integral, sp.Sum, sp.Product)
_CALLS = frozenset(FUNCTIONS.values())
_IN_ORDER = cmp_to_key(sp.Basic.compare)


def kind_of(expr: sp.Basic) -> Any:
    """The SymPy class, of a held call too."""
    return getattr(type(expr), "original", type(expr))


@cache
def _twin(original: type) -> type:
    def new(cls: type, *arguments: Any, **_: Any) -> sp.Expr:
        call = sp.Expr.__new__(cls, *map(sp.sympify, arguments))
        if issubclass(cls, sp.Min | sp.Max):
            call._argset = frozenset(call.args)
        return call

    def evalf(call: sp.Expr, bits: int) -> sp.Expr | None:
        return original(*call.args, evaluate=False)._eval_evalf(bits)

    rules = [name for name in dir(original) if name.startswith("_eval_") and "derivative" not in name]
    inert = {
        name: getattr(sp.Function, name, _no_opinion) if not name.startswith("_eval_is_") else _no_opinion
        for name in rules
        if not name.startswith(("_eval_rewrite", "_eval_expand", "_eval_is_polynomial", "_eval_mpmath"))
    }
    own = {"__new__": new, "_eval_evalf": evalf, "original": original, "is_commutative": True}
    return type(original)(original.__name__, (original,), inert | own)


def _no_opinion(*_: Any, **__: Any) -> None:
    return None


class Subs(sp.Subs):
    """SymPy's own takes f_x(c, c) and f_y(c, c) to be the same expression."""

    original = sp.Subs

    def __new__(cls, body: sp.Expr, variables: Sequence[sp.Symbol], values: Sequence[sp.Expr]) -> "Subs":
        return sp.Expr.__new__(cls, body, sp.Tuple(*variables), sp.Tuple(*values))

    def _hashable_content(self) -> tuple[sp.Basic, ...]:
        return self.args


def held_call(function: Any, *arguments: sp.Basic) -> sp.Expr:
    if function is sp.log and len(arguments) == 2:
        top, bottom = (held_call(sp.log, argument) for argument in arguments)
        return held_product(top, held_power(bottom, sp.S.NegativeOne))
    if function is sp.Heaviside and len(arguments) == 1:
        arguments += (sp.S.Half,)
    return _twin(function)(*arguments)


@cache
def _is_algebra(expr: sp.Basic) -> bool:
    """Whether it is a fraction in symbols and exact numbers, on which SymPy needs no rule but those of a field."""
    if expr.is_Pow:
        is_surd = expr.base.is_Rational and expr.base > 0 and expr.exp.is_Rational
        return bool(is_surd or (expr.exp.is_Integer and _is_algebra(expr.base)))
    return bool(expr.is_Atom or ((expr.is_Add or expr.is_Mul) and all(map(_is_algebra, expr.args))))


def _joined(join: Any, parts: Sequence[sp.Expr]) -> sp.Expr:
    plain, rest = sp.sift([own for part in parts for own in join.make_args(part)], _is_algebra, binary=True)
    if not rest:
        return join(*plain)
    folded = join(*plain)
    number, others = folded.as_coeff_Add() if join is sp.Add else folded.as_coeff_Mul()
    ordered = sorted([*(join.make_args(others) if others != join.identity else ()), *rest], key=_IN_ORDER)
    return join(*[number] * (number != join.identity), *ordered, evaluate=False)


def held_sum(*terms: sp.Expr) -> sp.Expr:
    return _joined(sp.Add, terms)


def held_product(*factors: sp.Expr) -> sp.Expr:
    return _joined(sp.Mul, factors)


def held_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base is sp.E:
        return held_call(sp.exp, exponent)
    if exponent == 1:
        return base
    if _is_algebra(power := sp.Pow(base, exponent, evaluate=False)):
        return base**exponent
    # A whole power may be taken factor by factor, on every branch.
    if exponent.is_Integer and exponent != 0:
        if base.is_Mul:
            return held_product(*[held_power(factor, exponent) for factor in base.args])
        if base.is_Pow:
            return held_power(base.base, held_product(base.exp, exponent))
        if isinstance(base, sp.exp):
            return held_call(sp.exp, held_product(base.args[0], exponent))
    return power


def held_range(kind: Any, body: sp.Expr, *ranges: Sequence[sp.Expr]) -> sp.Expr:
    """An integral, a sum or a product. SymPy's constructor would rebuild a body that has a Piecewise in it."""
    if type(body) is kind:
        body, ranges = body.function, (*body.limits, *ranges)
    ranged = sp.Expr.__new__(kind, body, *[sp.Tuple(*ends) for ends in ranges])
    ranged.is_commutative = True
    return ranged


def rebuilt(expr: sp.Basic, arguments: Sequence[sp.Basic]) -> sp.Basic:
    """The same node over these arguments, held."""
    kind = kind_of(expr)
    if expr.is_Add or expr.is_Mul:
        return _joined(kind, arguments)
    if expr.is_Pow:
        return held_power(*arguments)
    if kind in _CALLS:
        return held_call(kind, *arguments)
    if isinstance(expr, _RANGED):
        return held_range(kind, *arguments)
    if kind is sp.Subs:
        return Subs(*arguments)
    if kind is ExprCondPair:
        return sp.Tuple.__new__(kind, *arguments)
    if expr.is_Relational or expr.is_Piecewise:
        return kind(*arguments, evaluate=False)
    return expr.func(*arguments)


def transformed(expr: sp.Basic, change: Callable[[sp.Basic], sp.Basic]) -> sp.Basic:
    """Each node changed, from the leaves up. What is built round a changed part is held."""
    arguments = [transformed(part, change) for part in expr.args]
    is_same = all(new is old for new, old in zip(arguments, expr.args, strict=True))
    return change(expr if is_same else rebuilt(expr, arguments))


def substituted(expr: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """As `xreplace`, but nothing is worked out."""
    if expr in values:
        return sp.sympify(values[expr])
    arguments = [substituted(part, values) for part in expr.args]
    is_same = all(new is old for new, old in zip(arguments, expr.args, strict=True))
    return expr if is_same else rebuilt(expr, arguments)


def held(expr: sp.Basic) -> sp.Basic:
    """An expression that SymPy has built, held from now on."""
    return rebuilt(expr, [held(part) for part in expr.args]) if expr.args else expr


def with_distinct_subs(expr: sp.Expr) -> sp.Expr:
    """With nothing held but its substitutions, so that a cache cannot mistake one for another."""
    if not expr.has(sp.Subs):
        return expr
    arguments = [with_distinct_subs(part) for part in expr.args]
    return Subs(*arguments) if isinstance(expr, sp.Subs) else expr.func(*arguments)


def released(expr: sp.Basic) -> sp.Basic:
    """In SymPy's own classes, which may simplify it: for a proof, a derivative or an exact tie."""
    arguments = [released(part) for part in expr.args]
    is_same = kind_of(expr) is type(expr) and all(a is b for a, b in zip(arguments, expr.args, strict=True))
    is_held = (expr.is_Add or expr.is_Mul or expr.is_Pow) and not _is_algebra(expr)
    return expr if is_same and not is_held else kind_of(expr)(*arguments)


@lru_cache(4096)
def symbols_as_written(expr: sp.Basic) -> frozenset[sp.Symbol]:
    """The free symbols, with those that SymPy leaves out because they would cancel inside an integral or a sum."""
    if not expr.has(*_RANGED):
        return frozenset(expr.free_symbols)
    if isinstance(expr, _RANGED):
        found = symbols_as_written(expr.function)
        for variable, *ends in expr.limits:
            found = found.difference([variable]).union(*map(symbols_as_written, ends or [variable]))
        return found
    inner = frozenset().union(*map(symbols_as_written, expr.args))
    bound = frozenset().union(*[part.free_symbols for part in expr.args]) - expr.free_symbols
    return inner - bound


def arbitrary_functions(*formulas: sp.Expr) -> list[Any]:
    return sorted({call.func for formula in formulas for call in formula.atoms(AppliedUndef)}, key=str)
