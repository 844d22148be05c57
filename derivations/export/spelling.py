"""A formula in the functions that numerical libraries share, on the branches that the checker takes."""

from collections.abc import Callable, Set
from typing import Any

import sympy as sp

from wakeproof.derivations.export.primitives import AsComplex, Unsigned, Vanishing

_REAL_VALUED = (sp.Abs, sp.re, sp.im, sp.arg)
_COMPLEX_VALUED = (AsComplex, sp.hankel1, sp.hankel2)
# Real only on a part of the real axis, in their last argument.
_WITH_A_CUT = (sp.log, sp.acosh, sp.loggamma, sp.Ci, sp.Chi, sp.LambertW, sp.besselk, sp.bessely, sp.expint)
_NEED_REALS = (sp.floor, sp.ceiling, sp.Mod, sp.atan2, sp.Max, sp.Min)


def _harmonic(n: sp.Expr, order: sp.Expr = sp.S.One) -> sp.Expr:
    if order == 1:
        return sp.polygamma(0, n + 1, evaluate=False) + sp.EulerGamma
    return sp.zeta(order) - sp.zeta(order, n + 1, evaluate=False)


def _binet(n: sp.Expr, sign: int) -> sp.Expr:
    return sp.GoldenRatio**n + sign * sp.cos(sp.pi * n) * sp.GoldenRatio**-n


_SPELLINGS: dict[Any, Callable[..., sp.Expr | None]] = {
    sp.sec: lambda x: 1 / sp.cos(x),
    sp.csc: lambda x: 1 / sp.sin(x),
    sp.cot: lambda x: 1 / sp.tan(x),
    sp.sech: lambda x: 1 / sp.cosh(x),
    sp.csch: lambda x: 1 / sp.sinh(x),
    sp.coth: lambda x: 1 / sp.tanh(x),
    sp.asec: lambda x: sp.acos(1 / x),
    sp.acsc: lambda x: sp.asin(1 / x),
    sp.acot: lambda x: sp.Piecewise((sp.pi / 2, sp.Eq(x, 0)), (sp.atan(1 / x), True)),
    sp.asech: lambda x: sp.acosh(1 / x),
    sp.acsch: lambda x: sp.asinh(1 / x),
    sp.acoth: lambda x: -sp.atanh(1 / Unsigned(-x)),
    sp.sinc: lambda x: sp.Piecewise((1, sp.Eq(x, 0)), (sp.sin(x) / x, True)),
    sp.frac: lambda x: x - sp.floor(x),
    sp.KroneckerDelta: lambda i, j: sp.Piecewise((1, sp.Eq(i, j)), (0, True)),
    sp.Heaviside: lambda x, at_zero: sp.Piecewise((0, x < 0), (at_zero, sp.Eq(x, 0)), (1, True)),
    sp.factorial: lambda n: sp.gamma(n + 1),
    sp.catalan: lambda n: sp.binomial(2 * n, n, evaluate=False) / (n + 1),
    sp.ff: lambda x, k: sp.rf(x - k + 1, k, evaluate=False),
    sp.harmonic: _harmonic,
    sp.digamma: lambda x: sp.polygamma(0, x, evaluate=False),
    sp.trigamma: lambda x: sp.polygamma(1, x, evaluate=False),
    sp.li: lambda x: sp.Ei(sp.log(x), evaluate=False),
    sp.fibonacci: lambda n, x=None: _binet(n, -1) / sp.sqrt(5) if x is None else None,
    sp.jn: lambda n, x: (
        None if n.is_integer else sp.sqrt(sp.pi / 2) / sp.sqrt(x) * sp.besselj(n + sp.S.Half, x)
    ),
    sp.yn: lambda n, x: (
        None if n.is_integer else sp.sqrt(sp.pi / 2) / sp.sqrt(x) * sp.bessely(n + sp.S.Half, x)
    ),
    sp.lucas: lambda n: _binet(n, 1),
}


def in_common_terms(expr: sp.Expr) -> sp.Expr:
    def spelled(call: sp.Expr) -> sp.Expr:
        found = _SPELLINGS[type(call)](*call.args)
        return call if found is None else found

    expr = expr.xreplace({root: root.evalf(20) for root in expr.atoms(sp.CRootOf)})
    return expr.replace(lambda part: type(part) in _SPELLINGS, spelled)


def is_complex(expr: sp.Basic, complex_symbols: Set[sp.Symbol] = frozenset()) -> bool:
    if isinstance(expr, _REAL_VALUED) or expr.is_Relational:
        return False
    if expr is sp.I or isinstance(expr, _COMPLEX_VALUED) or expr in complex_symbols:
        return True
    return any(is_complex(argument, complex_symbols) for argument in expr.args)


def _complex_in(expr: sp.Basic) -> set[sp.Symbol]:
    return {symbol for symbol in expr.free_symbols if symbol.is_real is not True}


def shows_complex(expr: sp.Expr, complex_symbols: Set[sp.Symbol]) -> bool:
    """Whether its form says that it is complex. Otherwise its code is real, and has no value off the real axis."""
    roots = (power for power in expr.atoms(sp.Pow) if not power.exp.is_integer)
    return is_complex(expr, complex_symbols) or any(root.base.is_negative for root in roots)


def on_branches(expr: sp.Basic, widen: bool) -> sp.Basic:
    """With complex arguments where a value may leave the real axis: everywhere, or else inside re, im, Abs and arg."""
    if not expr.args:
        return expr
    inside = isinstance(expr, _REAL_VALUED) or (
        widen and not (expr.is_Relational or isinstance(expr, _NEED_REALS))
    )
    arguments = [on_branches(argument, inside) for argument in expr.args]
    if isinstance(expr, sp.atan2):
        arguments[0] = Unsigned(arguments[0])
    elif isinstance(expr, sp.im) and not is_complex(arguments[0], _complex_in(expr)):
        return Vanishing(arguments[0])
    elif isinstance(expr, sp.arg):
        arguments[0] = AsComplex(arguments[0])
    elif widen and (across := _across_the_cut(expr, arguments)) is not None:
        return across
    return expr if arguments == list(expr.args) else as_it_stands(expr, arguments)


def as_it_stands(expr: sp.Basic, arguments: list[sp.Basic]) -> sp.Basic:
    return (
        expr.func(*arguments, evaluate=False)
        if expr.is_Function or expr.is_Relational
        else expr.func(*arguments)
    )


def _across_the_cut(expr: sp.Basic, arguments: list[sp.Expr]) -> sp.Expr | None:
    if expr.is_Pow and not (expr.exp.is_integer or expr.base.is_nonnegative):
        return AsComplex(arguments[0]) ** arguments[1]
    place = 0 if isinstance(expr, sp.LambertW) else -1
    is_fractional = isinstance(expr, sp.besselj | sp.besseli) and not expr.args[0].is_integer
    if isinstance(expr, (*_WITH_A_CUT, sp.hankel1, sp.hankel2)) or is_fractional:
        if (expr.args[place] - int(isinstance(expr, sp.acosh))).is_positive:
            return None
        arguments[place] = AsComplex(arguments[place])
        return as_it_stands(expr, arguments)
    if isinstance(expr, sp.asin | sp.acos | sp.atanh):
        return _from_below(type(expr), arguments[0])
    if isinstance(expr, sp.atan | sp.asinh) and not expr.args[0].is_real:
        return -sp.I * _from_below(sp.atanh if isinstance(expr, sp.atan) else sp.asin, sp.I * arguments[0])
    return None


def _from_below(function: Any, z: sp.Expr) -> sp.Expr:
    """The cut to the right of 1 belongs to the lower half-plane."""
    mirrored = sp.conjugate(function(AsComplex(sp.conjugate(z, evaluate=False))), evaluate=False)
    return sp.Piecewise((mirrored, sp.re(AsComplex(z)) > 0), (function(AsComplex(z)), True), evaluate=False)
