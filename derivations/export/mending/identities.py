"""Against cancellation: identities that take the difference of two close things exactly.

Some hold only for some signs. That is no danger, since every form is measured against the true value.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, permutations
from typing import Any

import sympy as sp

from wakeproof.derivations.export.primitives import ellipkm1, expm1, hypot, log1p

_MOST_TERMS = 8
_MOST_TO_EXPAND = 80  # operations


def exactly(expr: sp.Expr) -> sp.Expr:
    """With whatever cancels in its algebra cancelled."""
    if sp.count_ops(expr) > _MOST_TO_EXPAND or any(
        abs(p.exp) > 12 for p in expr.atoms(sp.Pow) if p.exp.is_number
    ):
        return expr
    top, bottom = sp.fraction(sp.together(expr))
    return sp.factor_terms(sp.expand(top, power_base=False, power_exp=False, log=False)) / bottom


def _half(x: sp.Expr) -> sp.Expr:
    return exactly(x / 2)


# f(u) - f(v)
_DIFFERENCES: dict[Any, Callable[[sp.Expr, sp.Expr], sp.Expr]] = {
    sp.exp: lambda u, v: sp.exp(v) * expm1(exactly(u - v)),
    sp.log: lambda u, v: log1p(exactly((u - v) / v)),
    sp.sin: lambda u, v: 2 * sp.cos(_half(u + v)) * sp.sin(_half(u - v)),
    sp.cos: lambda u, v: -2 * sp.sin(_half(u + v)) * sp.sin(_half(u - v)),
    sp.tan: lambda u, v: sp.sin(exactly(u - v)) / (sp.cos(u) * sp.cos(v)),
    sp.sinh: lambda u, v: 2 * sp.cosh(_half(u + v)) * sp.sinh(_half(u - v)),
    sp.cosh: lambda u, v: 2 * sp.sinh(_half(u + v)) * sp.sinh(_half(u - v)),
    sp.tanh: lambda u, v: sp.sinh(exactly(u - v)) / (sp.cosh(u) * sp.cosh(v)),
    sp.atan: lambda u, v: sp.atan2(exactly(u - v), 1 + u * v),
    sp.erf: lambda u, v: sp.erfc(v) - sp.erfc(u),
    sp.erfc: lambda u, v: sp.erf(v) - sp.erf(u),
}
# f(u) + c, by f and c
_WITH_A_CONSTANT: dict[tuple[Any, sp.Expr], Callable[[sp.Expr], sp.Expr]] = {
    (sp.exp, sp.S.NegativeOne): expm1,
    (sp.cos, sp.S.NegativeOne): lambda u: -2 * sp.sin(u / 2) ** 2,
    (sp.cos, sp.S.One): lambda u: 2 * sp.cos(u / 2) ** 2,
    (sp.sin, sp.S.NegativeOne): lambda u: -(sp.cos(u) ** 2) / (1 + sp.sin(u)),
    (sp.cosh, sp.S.NegativeOne): lambda u: 2 * sp.sinh(u / 2) ** 2,
    (sp.tanh, sp.S.NegativeOne): lambda u: -2 / (1 + sp.exp(2 * u)),
    (sp.tanh, sp.S.One): lambda u: 2 / (1 + sp.exp(-2 * u)),
    (sp.erf, sp.S.NegativeOne): lambda u: -sp.erfc(u),
    (sp.erf, sp.S.One): lambda u: sp.erfc(-u, evaluate=False),
    (sp.erfc, sp.S.NegativeOne): lambda u: -sp.erf(u),
    (sp.erfc, sp.S(-2)): lambda u: -sp.erfc(-u, evaluate=False),
    (sp.atan, -sp.pi / 2): lambda u: -sp.atan2(1, u, evaluate=False),
    (sp.atan, sp.pi / 2): lambda u: sp.atan2(1, -u, evaluate=False),
    (sp.acos, -sp.pi / 2): lambda u: -sp.asin(u),
    (sp.asin, -sp.pi / 2): lambda u: -sp.acos(u),
}
# f(u)² + c
_SQUARES: dict[tuple[Any, sp.Expr], Callable[[sp.Expr], sp.Expr]] = {
    (sp.cos, sp.S.NegativeOne): lambda u: -(sp.sin(u) ** 2),
    (sp.sin, sp.S.NegativeOne): lambda u: -(sp.cos(u) ** 2),
    (sp.cosh, sp.S.NegativeOne): lambda u: sp.sinh(u) ** 2,
    (sp.tanh, sp.S.NegativeOne): lambda u: -1 / sp.cosh(u) ** 2,
}


def other_forms(expr: sp.Expr) -> Iterator[sp.Expr]:
    """Of the outermost operation alone, the simplest first."""
    if expr.is_Add and len(expr.args) <= _MOST_TERMS:
        yield from _of_sum(expr)
    elif expr.is_Pow:
        yield from _of_power(expr)
    elif expr.is_Mul:
        yield sp.powsimp(expr, combine="exp")
        yield exactly(expr)
    elif len(expr.args) == 1:
        yield from _near_one(type(expr), expr.args[0])


def _near_one(function: type, u: sp.Expr) -> Iterator[sp.Expr]:
    if function not in (sp.log, sp.acos, sp.asin, sp.acosh, sp.atanh, sp.elliptic_k):
        return
    gap = exactly(u - 1)
    if function is sp.log:
        yield log1p(gap)
        yield sp.expand_log(sp.log(u), force=True)
        for root in (term for term in sp.Add.make_args(u) if term.is_Pow and term.exp == sp.S.Half):
            yield from [sp.asinh(u - root)] * (sp.expand(root.base - (u - root) ** 2) == 1)
    elif function in (sp.acos, sp.asin):
        angle = 2 * sp.asin(sp.sqrt(-gap / 2))
        yield angle if function is sp.acos else sp.pi / 2 - angle
    elif function is sp.acosh:
        yield 2 * sp.asinh(sp.sqrt(gap / 2))
    else:
        yield log1p(-2 * u / gap) / 2 if function is sp.atanh else ellipkm1(-gap)


def _of_power(power: sp.Pow) -> Iterator[sp.Expr]:
    base, exponent = power.args
    if base.is_Add and (2 * exponent).is_odd:
        roots = [sp.sqrt(sp.factor(term)).replace(sp.Abs, lambda inside: inside) for term in base.args]
        if len(roots) <= 3 and not any(root.has(sp.I) for root in roots):
            length = hypot(*roots[:2])
            yield (hypot(length, roots[2]) if roots[2:] else length) ** (2 * exponent)
    if base.is_Add and not (exponent.is_number and abs(exponent) < 20):
        yield sp.exp(exponent * log1p(exactly(base - 1)))
    if base.is_Mul and not exponent.is_Integer:
        yield sp.expand_power_base(power, force=True)


def _of_sum(total: sp.Add) -> Iterator[sp.Expr]:
    for first, second in permutations(total.args, 2):
        rest = total - first - second
        yield from (rest + form for form in _of_pair(first, second))
    yield exactly(total)
    if total.is_polynomial() and sp.count_ops(total) < _MOST_TO_EXPAND:
        yield sp.factor(total)
    yield from _conjugates(total)
    if total.has(sp.sinh, sp.cosh, sp.tanh):
        yield exactly(total.rewrite([sp.sinh, sp.cosh, sp.tanh], sp.exp))
    if total.has(sp.log):
        yield sp.logcombine(total, force=True)


def _of_pair(first: sp.Expr, second: sp.Expr) -> Iterator[sp.Expr]:
    for call in (factor for factor in sp.Mul.make_args(first) if factor.free_symbols and factor.args):
        weight = first / call
        other = -second / weight
        if type(call) in _DIFFERENCES and type(other) is type(call):
            yield weight * _DIFFERENCES[type(call)](call.args[0], other.args[0])
        if rule := _WITH_A_CONSTANT.get((type(call), -other)):
            yield weight * rule(call.args[0])
        if not call.is_Pow:
            continue
        if call.exp == 2 and (rule := _SQUARES.get((type(call.base), -other))):
            yield weight * rule(call.base.args[0])
        if call.base.is_number and other == 1:
            yield weight * expm1(call.exp * sp.log(call.base))
        elif (2 * call.exp).is_Integer and abs(call.exp) < 4:
            continue  # algebra, or a conjugate, does it with less
        elif other == 1 or (other.is_Pow and other.exp == call.exp):
            low = sp.S.One if other == 1 else other.base
            yield weight * other * expm1(call.exp * log1p(exactly((call.base - low) / low)))


def _conjugates(total: sp.Add) -> Iterator[sp.Expr]:
    def is_rooted(term: sp.Expr) -> bool:
        return any(f.is_Pow and (2 * f.exp).is_odd and f.free_symbols for f in sp.Mul.make_args(term))

    roots = [term for term in total.args if is_rooted(term)]
    splits = [(root, total - root) for root in roots[:2]]
    splits += [
        pair for pair in combinations(total.args, 2) if len(total.args) > 2 and any(map(is_rooted, pair))
    ]
    for first, second in splits[:5]:
        yield total - first - second + exactly(first**2 - second**2) / (first - second)
