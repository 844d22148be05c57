"""Derivatives, by differences extremely close to the point, or under an integral sign where that is safe."""

import math
from functools import cache

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpq_poly

from wakeproof.derivations.formulas.held import Subs, held_product, held_range, held_sum, released
from wakeproof.verification.evaluation.balls import (
    UNDEFINED,
    Diverges,
    Unresolved,
    log2,
    precision,
    size,
    two_to,
    widen,
)
from wakeproof.verification.evaluation.break_points import watched_quantities
from wakeproof.verification.evaluation.compiler import APPROXIMATED, Bound, Compiler, Run, Scope, inner_value

HIGHEST_ORDER = 60
_NOT_ANALYTIC = (sp.conjugate, sp.re, sp.im, sp.Abs, sp.arg, sp.sign, sp.Piecewise)
_HIGHER = (sp.expint, sp.besselj, sp.bessely, sp.besseli, sp.besselk)
_SMOOTH = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sec, sp.sinh, sp.cosh, sp.tanh, sp.sech, *_HIGHER)
_NUDGE, _REACH = two_to(-24), two_to(30)


def compile_derivative(compiler: Compiler, expr: sp.Derivative, bound: Bound) -> Run:
    differences = _by_differences(compiler, expr, bound)
    terms = sp.Add.make_args(expr.expr)
    if len(terms) > 1 and expr.expr.has(sp.Integral):
        # Term by term only where each has a derivative: their kinks or infinities may cancel.
        apart = compiler.formula(
            held_sum(*[sp.Derivative(term, *expr.variable_count) for term in terms]), bound
        )

        def by_terms(scope: Scope) -> acb:
            value = inner_value(apart, scope)
            return value if value.is_finite() else differences(scope)

        return by_terms
    inside = _UnderTheSign.of(compiler, expr, bound)
    return differences if inside is None else lambda scope: _or_else(inside(scope), differences, scope)


def _or_else(value: acb | None, other: Run, scope: Scope) -> acb:
    return other(scope) if value is None else value


@cache
def _stencil(order: int, points: int) -> list[fmpq]:
    """The weights of f(0), f(1), ...: the series of log(1 + Δ) to that power, with Δ = shift - 1."""
    logarithm, power = fmpq_poly([0, *[fmpq((-1) ** k, k + 1) for k in range(points - 1)]]), fmpq_poly([1])
    for _ in range(order):
        power = fmpq_poly((power * logarithm).coeffs()[:points])
    return list(power(fmpq_poly([-1, 1])).coeffs())


def _by_differences(compiler: Compiler, expr: sp.Derivative, bound: Bound) -> Run:
    """On each side in turn, so that a kink shows as a wide ball."""
    *inner, (variable, count) = expr.variable_count
    if not variable.is_Symbol:
        raise Unresolved("only a derivative in a symbol can be computed")
    body = sp.Derivative(expr.expr, *inner, evaluate=False) if inner else expr.expr
    formula, orders = compiler.formula(body, (*bound, variable)), compiler.formula(count, bound)
    place = compiler.formula(variable if variable in body.free_symbols else sp.S.Zero, bound)
    may_lack_one = any(variable in part.free_symbols for part in body.atoms(*_NOT_ANALYTIC))

    def along(scope: Scope, order: int, direction: acb) -> acb:
        # A high order takes more points and longer steps, or too many bits would cancel.
        accuracy = max(6 if formula.approximated else 2, order)
        fine = (scope.effort.bits + 48) // accuracy + 2 * order.bit_length() - 2
        with scope.effort.raised(order * fine + 32 + 3 * (order - 1)):
            x = place.constant(scope).mid()
            step = direction * two_to((0 if x.is_zero() else min(0, log2(x))) - fine)
            with precision(ctx.prec + (0 if x.is_zero() else max(0, log2(x)))):
                weights = _stencil(order, order + accuracy)
                sides = [
                    sum(w * formula.at(scope.child((x + j * h).mid())) for j, w in enumerate(weights))
                    / h**order
                    for h in (step, -1.5 * step)
                ]
        return widen(sides[0], 4 * size(sides[0].mid() - sides[1].mid()))

    def run(scope: Scope) -> acb:
        whole = orders.at(scope).unique_fmpz()
        if whole is None or not 0 <= whole <= HIGHEST_ORDER:
            raise Unresolved(
                f"the order {count} of a derivative is not a whole number from 0 to {HIGHEST_ORDER}"
            )
        if whole == 0:
            return formula.at(scope.child(place.constant(scope)))
        value = along(scope, int(whole), acb(1))
        if may_lack_one and value.is_finite() and not place.constant(scope).imag.contains(0):
            across = along(scope, int(whole), acb(0, 1))
            if size(value.mid() - across.mid()) > 1000 * (value.rad() + across.rad()):
                raise Diverges(f"there is no complex derivative in {variable}: it depends on the direction")
            return value.union(across) if across.is_finite() else UNDEFINED
        return value

    return run


class _UnderTheSign:
    """Leibniz's rule, for a smooth integrand whose ends and singular points do not move with the variables.

    That is not enough, as ∫ t³ exp(-t²x) dx shows at t = 0. So far out towards each end the new integrand must
    also be the same, or negligible, when a variable is nudged. And SymPy's derivative must match differences.
    """

    def __init__(
        self, compiler: Compiler, expr: sp.Derivative, bound: Bound, factor: sp.Expr, sign: sp.Expr
    ) -> None:
        slope = released(sign.function).diff(*expr.variable_count)
        ((x, *ends),) = sign.limits
        self.whole = compiler.formula(held_product(factor, held_range(type(sign), slope, (x, *ends))), bound)
        self.ends = [end if end.is_infinite else compiler.formula(end, bound) for end in ends]
        gap = sp.Derivative(sign.function, *expr.variable_count)
        self.slope, self.differences = (compiler.formula(part, (*bound, x)) for part in (slope, gap))
        nudge = sp.Rational(1, 2**24)
        self.nudged = [
            compiler.formula(Subs(slope, [variable], [variable + step]), (*bound, x))
            for variable, _ in expr.variable_count
            for step in (nudge, -nudge)
        ]

    @classmethod
    def of(cls, compiler: Compiler, expr: sp.Derivative, bound: Bound) -> "_UnderTheSign | None":
        variables = {variable for variable, _ in expr.variable_count}
        moving, fixed = sp.sift(
            sp.Mul.make_args(expr.expr), lambda f: bool(f.free_symbols & variables), binary=True
        )
        sign = moving[0] if len(moving) == 1 else None
        if not (isinstance(sign, sp.Integral) and [len(limit) for limit in sign.limits] == [3]):
            return None
        calls = [call for call in sign.function.atoms(sp.Function) if call.free_symbols & variables]
        watched = [
            *sign.limits[0],
            *watched_quantities(sign.function, sign.limits[0][0], turning_points=False),
        ]
        is_safe = (
            all(count.is_Integer and count <= 4 for _, count in expr.variable_count)
            and all(isinstance(call, _SMOOTH) and not set(variables) & _orders(call) for call in calls)
            and not sign.function.has(*APPROXIMATED, sp.Subs)
            and not any(quantity.free_symbols & variables for quantity in watched)
        )
        return cls(compiler, expr, bound, held_product(*fixed), sign) if is_safe else None

    def __call__(self, scope: Scope) -> acb | None:
        with scope.effort.raised(40 - scope.effort.bits):
            if not self._is_uniform(scope):
                return None
        value = inner_value(self.whole, scope)
        return value if value.is_finite() else None

    def _is_uniform(self, scope: Scope) -> bool:
        ends = [
            acb(_REACH * math.copysign(1, end)) if isinstance(end, sp.Expr) else end.at(scope)
            for end in self.ends
        ]
        inward = (ends[1] - ends[0]).sgn() * min(arb(1), size(ends[1] - ends[0]))
        near = [
            end if isinstance(own, sp.Expr) else end + sense * inward / _REACH
            for end, own, sense in zip(ends, self.ends, (1, -1), strict=True)
        ]
        finite = [
            x + 0.37 * sense * inward for x, sense in zip(near, (1, -1), strict=True) if abs(x) < _REACH / 2
        ]
        middle = scope.child((finite or [acb(0.37)])[0].mid())
        typical = inner_value(self.slope, middle)
        if not size(typical - inner_value(self.differences, middle)) <= size(typical) * _NUDGE + two_to(-60):
            return False
        for x, own in zip(near, self.ends, strict=True):
            node, width = scope.child(x.mid()), _REACH if isinstance(own, sp.Expr) else 1 / _REACH
            here = inner_value(self.slope, node)
            allowed = size(here) / 1000 + two_to(-50) / width
            if not all(size(inner_value(beside, node) - here) <= allowed for beside in self.nudged):
                return False
        return True


def _orders(call: sp.Expr) -> set[sp.Symbol]:
    return set().union(*[order.free_symbols for order in call.args[:-1]])
