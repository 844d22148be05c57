"""Limits, by evaluation extremely close to the point.

Arb carries the precision that the cancellation needs, and the cost of a fast wave
does not grow with its frequency, so a formula can be evaluated at t = 1e80 as well as at t = 10.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import sympy as sp
from flint import acb, arb, ctx

from wakeproof.derivations.formulas.held import Subs, substituted
from wakeproof.verification.evaluation import rewriting
from wakeproof.verification.evaluation.balls import (
    MAX_PRECISION,
    UNDEFINED,
    Diverges,
    Unresolved,
    log2,
    precision,
    sign_of,
    size,
    two_to,
    widen,
)
from wakeproof.verification.evaluation.compiler import Bound, Compiler, Formula, Run, Scope, inner_value
from wakeproof.verification.evaluation.growth import NEIGHBOURS, Trend, trend
from wakeproof.verification.evaluation.waves import Integrand


def compile_limit(compiler: Compiler, expr: sp.Limit, bound: Bound) -> Run:
    directly = _by_approach(compiler, expr, bound)
    body, variable, point, side = expr.args
    if rewriting.is_precondition(expr) or (point.is_infinite and point is not sp.oo):
        return directly

    def run(scope: Scope) -> acb:
        try:
            return directly(scope)
        except Unresolved:
            if (slower := rewriting.in_its_logarithm(expr)) is not None:
                return compiler.formula(slower, bound).run(scope)
            far = (
                body
                if point is sp.oo
                else substituted(body, {variable: point + int(f"{str(side)[0]}1") / variable})
            )
            if variable not in point.free_symbols:
                _refuse_lasting_waves(Integrand(compiler, far, (*bound, variable)), scope, _is_whole(expr))
            raise

    return run


def _refuse_lasting_waves(body: Integrand, scope: Scope, whole: bool) -> None:
    """Raise if a wave in the formula keeps its height as the variable grows, and its values show that."""
    far = two_to(60)
    node = scope.child(acb(far))
    turning = [o for o in body.oscillators if abs(inner_value(o.slope, node).imag) * far > 1e5]
    with precision(
        128
    ):  # a double times `far` is a whole number, which a wave of period 1 would not tell apart
        places = [far + k if whole else (far + 1) * multiple for k, multiple in enumerate(NEIGHBOURS)]
    values = [inner_value(body.formula, scope.child(acb(x.mid()))) for x in places]
    for wave in body.waves({o.part: o.sense(node) for o in turning}) or () if turning else ():
        if (
            inner_value(wave.slope, node).imag != 0
            and trend(partial(wave.height, scope), 1, 0)[0] is Trend.GROWS
        ):
            height = size(wave.height(scope, far))
            is_seen = max((value - values[0]).abs_lower() for value in values) > height / 1000
            if is_seen and all(size(value) < 1000 * height for value in values):
                raise Diverges("there is no limit: it goes on oscillating")


def _is_whole(expr: sp.Limit) -> bool:
    body, variable = expr.args[:2]
    counted = [end for part in body.atoms(sp.Sum, sp.Product) for limit in part.limits for end in limit[1:]]
    return bool(variable.is_integer) or any(variable in end.free_symbols for end in counted)


def _by_approach(compiler: Compiler, expr: sp.Limit, bound: Bound) -> Run:
    body, variable, point, side = expr.args
    formula = compiler.formula(body, (*bound, variable))
    whole = _is_whole(expr)
    if point in (sp.oo, -sp.oo):
        direction = 1 if point is sp.oo else -1
        if rewriting.is_precondition(expr):
            return lambda scope: _require_zero(formula, scope)
        return lambda scope: _limit(formula, scope, _towards_infinity(scope, direction, whole))
    target = compiler.formula(point, bound)

    def run(scope: Scope) -> acb:
        values = [_limit(formula, scope, _towards(scope, target, int(sign + "1"))) for sign in str(side)]
        if not values[0].overlaps(values[-1]):
            raise Diverges("the limits from the two sides differ")
        if len(values) == 2 and variable.is_complex and not variable.is_real:
            across = [_limit(formula, scope, _towards(scope, target, acb(0, sense))) for sense in (1, -1)]
            if not all(value.overlaps(values[0]) for value in across):
                raise Unresolved(f"{variable} is complex, and the limit depends on the direction")
        return values[0] if len(values) == 1 else values[0].union(values[1])

    return run


# The scope at a given number of octaves along the way, or None if it cannot be reached.
Approach = Callable[[float, int], Scope | None]


def _multiple(octaves: float) -> arb:
    return two_to(octaves // 1) * 2 ** (octaves % 1)


def _towards_infinity(scope: Scope, direction: int, whole: bool) -> Approach:
    def approach(octaves: float, rung: int) -> Scope | None:
        x = arb(NEIGHBOURS[1 + rung % 6]) * _multiple(octaves)
        if octaves > MAX_PRECISION // 2:
            return None if whole else scope.child(acb(direction * x))
        with precision(ctx.prec + octaves):
            # Odd and even by turns, or off the integers altogether, so that no oscillation looks settled.
            return scope.child(acb(direction * (x + (rung if whole else NEIGHBOURS[1 + rung % 6])).mid()))

    return approach


def _towards(scope: Scope, target: Formula, direction: int | acb) -> Approach:
    def approach(octaves: float, rung: int) -> Scope | None:
        step = direction * arb(NEIGHBOURS[1 + rung % 6]) * _multiple(-octaves)
        if target.constant(scope).is_zero():
            return scope.child(acb(step))
        if octaves > MAX_PRECISION // 4:
            return None
        with precision(ctx.prec + 2 * octaves):
            return scope.child((target.constant(scope).mid() + step).mid())

    return approach


def _accurately(formula: Formula, node: Scope, scale: arb) -> acb:
    """The value, with an inner integral or sum made good to as many more bits as cancel."""
    bits = node.effort.bits
    value = inner_value(formula, node)
    lost = log2(value.rad()) - log2(max(value.abs_lower(), scale)) + bits if value.is_finite() else 0
    if formula.approximated and 16 < lost < 8 * bits:
        with node.effort.raised(lost):
            return inner_value(formula, node)
    return value


def _ordinary_size(formula: Formula, scope: Scope, approach: Approach) -> arb:
    """The size that the formula has on the way, against which a limit of zero is judged."""
    with scope.effort.raised(16 - scope.effort.bits):
        for node in filter(None, (approach(2, 1), approach(0, 0), approach(10, 2))):
            value = inner_value(formula, node)
            if value.is_finite() and not value.contains(0):
                return value.abs_lower()
    return arb(0)


def _limit(formula: Formula, scope: Scope, approach: Approach) -> acb:
    bits = scope.effort.bits
    if formula.approximated:
        ladder = [bits + 8, bits + 20, 2 * bits + 16, 2 * bits + 28, 4 * bits + 32, 4 * bits + 44]
    else:
        ladder = (
            [(bits + 16) << shift for shift in range(4)]
            + [2**20, 2**40]
            + [2 ** (bits + k) for k in (16, 24, 32)]
        )
    scale = _ordinary_size(formula, scope, approach)
    values, reached = [], []
    for rung, octaves in enumerate(ladder):
        node = approach(octaves, rung)
        value = UNDEFINED if node is None else _accurately(formula, node, scale)
        if not value.rad() <= max(value.abs_lower(), scale) * two_to(-bits // 2):
            break
        values.append(value)
        reached.append(arb(octaves) + arb(NEIGHBOURS[1 + rung % 6]).log() / arb(2).log())
        needed = 2 if formula.approximated else 3
        recent = values[-needed:]
        change = max(size(earlier.mid() - value.mid()) for earlier in recent)
        settled = max(value.abs_lower(), scale) * two_to(-bits) + 16 * max(v.rad() for v in recent)
        if len(recent) == needed and change <= settled:
            return widen(value, 4 * change)
    if not values and not formula.approximated:
        return _extrapolated(formula, scope, approach)
    return _unsettled(values, reached)


def _extrapolated(formula: Formula, scope: Scope, approach: Approach) -> acb:
    """Where exp(x) cancels, x cannot be large. A polynomial in 1/x through moderate values reaches the limit."""
    count = scope.effort.bits // 4 + 8
    with scope.effort.raised(6 * count):
        spacings = [scope.effort.bits.bit_length() - 1 + j / count for j in range(count)]
        nodes = [approach(octaves, 0) for octaves in spacings]
        table = [UNDEFINED if node is None else inner_value(formula, node) for node in nodes]
        origin = approach(4 * scope.effort.bits, 0)
        if origin is None or not all(value.is_finite() for value in table):
            raise Unresolved("the formula cannot be evaluated on the way to the limit")
        infinite = abs(origin.value) > 2**100
        steps = [1 / node.value if infinite else node.value - origin.value for node in nodes if node]
        estimates = []
        for order in range(1, count):
            rows = zip(table, table[1:], steps, steps[order:], strict=False)
            table = [(b * near - a * far) / (near - far) for a, b, near, far in rows]
            estimates.append(table[0])
        change = max(size(estimate - estimates[-1]) for estimate in estimates[-4:])
    if not change <= max(map(size, estimates)) * two_to(-scope.effort.bits):
        raise Unresolved("the values on the way to the limit do not settle")
    return widen(estimates[-1], 4 * change)


def _unsettled(values: list[acb], octaves: list[arb]) -> acb:
    if len(values) >= 3 and all(value.rel_accuracy_bits() > 40 for value in values):
        # Growth per octave that never slackens, or a size that squares, has no bound.
        gains = [
            (size(b) - size(a)) / (n - m) for (a, m), (b, n) in pairwise(zip(values, octaves, strict=True))
        ]
        steady = gains[0] > 0 and all(b > a * (1 - 1e-12) for a, b in pairwise(gains))
        if steady and size(values[-1]) > 10:
            signs = {sign_of(value) for value in values}
            raise Diverges("the limit is infinite", signs.pop() if len(signs) == 1 else 0)
    raise Unresolved("the values on the way to the limit do not settle")


def _require_zero(formula: Formula, scope: Scope) -> acb:
    with scope.effort.raised(40 - scope.effort.bits):
        far, further = (inner_value(formula, scope.child(acb(two_to(k)))) for k in (100, 200))
    if size(further) <= size(far) * 0.75 and far.is_finite():
        return acb(0)
    raise Unresolved("the periodic terms do not die away")


def compile_substitution(compiler: Compiler, expr: sp.Subs, bound: Bound) -> Run:
    body, (*others, variable), (*points, point) = expr.args
    formula = compiler.formula(Subs(body, others, points) if others else body, (*bound, variable))
    place = compiler.formula(point, bound)
    return lambda scope: formula.at(scope.child(place.constant(scope)))
