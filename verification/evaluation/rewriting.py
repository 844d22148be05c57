"""Exact changes of form that make an integral or a sum easier to compute. None means "does not apply"."""

import sympy as sp

from wakeproof.derivations.formulas.held import (
    held_call,
    held_range,
    kind_of,
    released,
    substituted,
    transformed,
)
from wakeproof.verification.evaluation.waves import Integrand, derivative

_BLOCK = "block"
_STEPPED = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
_PERIODIC = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc, sp.exp, *_STEPPED)


def outermost(expr: sp.Expr) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The body, variable and ends of the outermost of an integral's, a sum's or a product's ranges."""
    *inner, (variable, lower, upper) = expr.limits
    return held_range(expr.func, expr.function, *inner) if inner else expr.function, variable, lower, upper


def separated(expr: sp.Integral) -> sp.Expr | None:
    """Move each factor of a multiple integral as far out as it can go."""
    if len(expr.limits) == 1:
        return None
    variables = {limit[0] for limit in expr.limits}
    body = sp.Mul(
        *[part for factor in sp.Mul.make_args(expr.function) for part in _parted(factor, variables)]
    )
    for limit in expr.limits:
        factors = sp.Mul.make_args(body)
        inside = sp.Mul(*[factor for factor in factors if limit[0] in factor.free_symbols])
        body = sp.Mul(*[factor for factor in factors if limit[0] not in factor.free_symbols])
        body *= held_range(expr.func, inside, limit)
    nested = [part for part in body.atoms(sp.Integral) if part.limits == expr.limits]
    return None if nested else body


def _parted(factor: sp.Expr, variables: set[sp.Symbol]) -> list[sp.Expr]:
    if not isinstance(factor, sp.exp):
        return [
            sp.factor_terms(factor) if factor.is_Add and len(factor.free_symbols & variables) > 1 else factor
        ]
    terms = sp.Add.make_args(sp.expand_mul(factor.args[0]))
    groups = sp.sift(terms, lambda term: frozenset(term.free_symbols & variables))
    if any(len(group) > 1 for group in groups):
        return [factor]
    return [held_call(sp.exp, sp.Add(*group)) for group in groups.values()]


def along_vertical_line(expr: sp.Integral) -> sp.Expr | None:
    """From c - i∞ to c + i∞, as in an inverse Laplace or Mellin transform."""
    body, variable, lower, upper = outermost(expr)
    (start, fall), (finish, rise) = (end.as_independent(sp.oo, -sp.oo, as_Add=True) for end in (lower, upper))
    if start != finish or {fall / sp.I, rise / sp.I} - {sp.oo, -sp.oo, sp.S.Zero} or fall == rise:
        return None
    height = sp.Dummy("y")
    return sp.I * held_range(
        expr.func, substituted(body, {variable: start + sp.I * height}), (height, fall / sp.I, rise / sp.I)
    )


def along_segment(expr: sp.Integral) -> sp.Expr:
    body, variable, lower, upper = outermost(expr)
    share = sp.Dummy("s")
    return (upper - lower) * held_range(
        expr.func, substituted(body, {variable: lower + (upper - lower) * share}), (share, 0, 1)
    )


def along_ray(expr: sp.Integral) -> sp.Expr:
    """Between a complex point and a real infinity, parallel to the real axis."""
    body, variable, *ends = outermost(expr)
    (start,), distance = (end for end in ends if not end.is_infinite), sp.Dummy("s")
    span = (distance, *[end if end.is_infinite else 0 for end in ends])
    return held_range(expr.func, substituted(body, {variable: start + distance}), span)


def in_its_logarithm(expr: sp.Limit) -> sp.Expr | None:
    """A limit at infinity or zero that comes as slowly as log log x, in the variable u = |log x|."""
    body, x, point, side = expr.args
    if not (point is sp.oo or (point == 0 and str(side) == "+")) or x.is_integer:
        return None
    logarithms = [part for part in body.atoms(sp.log) if part.args == (x,)]
    u = sp.Dummy("u")
    signed = u if point is sp.oo else -u
    changed = substituted(body, dict.fromkeys(logarithms, signed) | {x: held_call(sp.exp, signed)})
    return (
        sp.Limit(changed, u, sp.oo) if logarithms and not body.has(sp.Sum, sp.Product, sp.Integral) else None
    )


def by_periods(expr: sp.Integral, integrand: Integrand) -> sp.Expr | None:
    """An integral with periodic kinks or poles, such as |sin x| or frac(x), as a sum over its periods."""
    body, x, lower, upper = outermost(expr)
    parts = [o for o in integrand.oscillators if isinstance(o.part, _PERIODIC)]
    parts = [o for o in parts if not isinstance(o.part, sp.exp) or o.exponent.expr.has(sp.I)]
    rates = [derivative(o.exponent.expr, x) / sp.I for o in parts]
    if not parts:
        return None
    if lower == 0 and upper.is_positive and upper.is_finite and not any((r * x**2).has(x) for r in rates):
        return held_range(expr.func, substituted(body, {x: 1 / x}) / x**2, (x, 1 / upper, sp.oo))
    ratios = [sp.cancel(rate / rates[0]) for rate in rates]
    if rates[0].has(x, sp.I) or not all(ratio.is_Rational for ratio in ratios):
        return None
    if lower is -sp.oo and upper is sp.oo:
        return held_range(expr.func, body, (x, 0, sp.oo)) + held_range(
            expr.func, substituted(body, {x: -x}), (x, 0, sp.oo)
        )
    if lower is -sp.oo:
        return held_range(expr.func, substituted(body, {x: -x}), (x, -upper, sp.oo))
    if upper is not sp.oo:
        return None
    period = 2 * sp.pi * sp.ilcm(1, *[ratio.q for ratio in ratios]) / sp.Abs(rates[0])
    n, within = sp.Dummy("n"), sp.Dummy("x")
    shift = {x: within + n * period}
    for oscillator in parts:
        part = oscillator.part
        shift[part] = substituted(part, {x: within})
        if isinstance(part, sp.floor | sp.ceiling):
            shift[part] += n * period * derivative(part.args[0], x)
    piece = substituted(body, shift)
    # Periods that cancel within themselves would hide a divergence, so the integrand must also die away.
    return sp.Sum(held_range(expr.func, piece, (within, lower, lower + period)), (n, 0, sp.oo)) + _Vanishing(
        held_range(expr.func, held_call(sp.Abs, piece), (within, lower, lower + period)), n, sp.oo
    )


class _Vanishing(sp.Limit):
    """A limit that must be zero for a rewriting to be valid."""


def is_precondition(limit: sp.Limit) -> bool:
    return isinstance(limit, _Vanishing)


def with_signs_shown(summand: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """binomial(a, n) alternates in n; show that as (-1)^n, so that what is left is smooth."""
    calls = [
        part for part in summand.atoms(sp.binomial) if part.args[1] == index and not part.args[0].has(index)
    ]
    shown = {
        part: (-1) ** index * held_call(sp.rf, -part.args[0], index) / sp.factorial(index) for part in calls
    }
    return substituted(summand, shown)


def with_harmonic_numbers(summand: sp.Expr) -> sp.Expr:
    """An inner sum of 1/k^p has a value between the integers only under its name."""

    def named(inner: sp.Sum) -> sp.Expr:
        body, k, lower, upper = outermost(inner)
        base, power = body.as_base_exp()
        plain = base == k and lower == 1 and upper.free_symbols and not power.has(k)
        return held_call(sp.harmonic, upper, -power) if plain else inner

    return transformed(summand, lambda part: named(part) if isinstance(part, sp.Sum) else part)


def _with_steps_taken(part: sp.Basic) -> sp.Basic:
    """floor, Mod or (-1)^n of a polynomial in integers, which SymPy works out exactly."""
    is_step = isinstance(part, _STEPPED) or (part.is_Pow and part.base == -1)
    if is_step and all(
        argument.is_polynomial() and not argument.atoms(sp.Function) for argument in part.args
    ):
        return kind_of(part)(*[argument.expand() for argument in part.args])
    return part


def by_residues(expr: sp.Sum) -> sp.Expr | None:
    """A series with floor(n/2), Mod(n, 3) or a buried (-1)^n, taken a whole period of terms at a time."""
    body, n, lower, upper = outermost(expr)
    steps = [p.args[0] / p.args[1] if isinstance(p, sp.Mod) else p.args[0] for p in body.atoms(*_STEPPED)]
    slopes = [released(step).diff(n) for step in steps if step.has(n)]
    hosts = [
        *body.atoms(sp.log),
        *[p.base for p in body.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0)],
    ]
    buried = any(p.base == -1 and p.exp.has(n) for host in hosts for p in host.atoms(sp.Pow))
    if upper is not sp.oo or not lower.is_Integer or not (slopes or buried) or n.name == _BLOCK:
        return None
    if not all(slope.is_Rational and slope.q <= 12 for slope in slopes):
        return None
    period = 2 * sp.ilcm(1, 1, *[slope.q for slope in slopes])
    block = sp.Dummy(_BLOCK, integer=True)
    terms = [
        transformed(substituted(body, {n: lower + period * block + r}), _with_steps_taken)
        for r in range(period)
    ]
    free = sp.Dummy(_BLOCK)
    terms = [substituted(term, {block: free}) for term in terms]
    heights = sp.Add(*[held_call(sp.Abs, term) for term in terms])
    return sp.Sum(sp.Add(*terms), (free, 0, sp.oo)) + _Vanishing(heights, free, sp.oo)
