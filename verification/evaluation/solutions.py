"""The value of a quantity that an equation fixes: a zero of the equation's gap, found by a scan and then refined."""

from collections.abc import Callable, Iterator
from itertools import islice, pairwise

import sympy as sp
from flint import acb, arb, ctx

from wakeproof.verification.evaluation.balls import UNDEFINED, log2, precision, size, two_to
from wakeproof.verification.evaluation.break_points import BreakPoints
from wakeproof.verification.evaluation.compiler import Bound, Compiler, Run, Scope, inner_value
from wakeproof.verification.evaluation.waves import Integrand

# Octaves: close among ordinary sizes, and then far enough for a limit.
_OCTAVES = [*[k / 2 + 0.03 for k in range(16)], *range(8, 24, 2), *[2**k for k in range(5, 15)]]
_MOST_STEPS = 400  # in one interval of the scan, for a gap that oscillates
Gap = Callable[[arb], acb]


def compile_solution(compiler: Compiler, expr: sp.Expr, bound: Bound) -> Run:
    difference, unknown, condition, branch = expr.args
    gap = Integrand(compiler, difference, (*bound, unknown))
    allows = compiler.condition(condition, gap.bound)
    # Its turning points part two zeros that are close together.
    turning = BreakPoints(gap, [difference.diff(unknown)] if difference.is_polynomial(unknown) else [])

    def run(scope: Scope) -> acb:
        def value(x: arb) -> acb:
            return inner_value(gap.formula, scope.child(acb(x)), arb.pos_inf())

        marks = [abs(place()).mid() for place in turning.between(scope, None, None)]
        sizes = sorted(
            {*[(arb(2) ** (sign * k)).mid() for k in _OCTAVES for sign in (1, -1)], *filter(None, marks)}
        )
        zeros = (x for x in _zeros(gap, scope, value, sizes, allows) if allows(scope.child(acb(x))))
        return acb(next(islice(zeros, int(branch), None), UNDEFINED))

    return run


def _zeros(gap: Integrand, scope: Scope, value: Gap, sizes: list[arb], allows: Run) -> Iterator[arb]:
    """Outward from zero."""
    if value(arb(0)).is_zero():
        yield arb(0)
    last: dict[int, tuple[arb, arb]] = {}
    senses = [s for s in (1, -1) if any(allows(scope.child(acb(s * x))) for x in sizes)] or [1, -1]
    for distance in _steps(gap, scope, sizes):
        found = []
        for sense in senses:
            x, height = sense * distance, value(sense * distance)
            if not height.imag.is_zero():
                last.pop(sense, None)
            elif not height.contains(0):
                if sense in last and last[sense][1] * height.real < 0:
                    found.append(_refined(value, *last[sense], x, height.real))
                last[sense] = x, height.real
        zeros = [x for x in found if x is not None]
        yield from zeros[::-1] if len(zeros) == 2 and -zeros[1] < zeros[0] else zeros


def _steps(gap: Integrand, scope: Scope, sizes: list[arb]) -> Iterator[arb]:
    for near, far in pairwise(sizes):
        phases = (
            [inner_value(o.exponent, scope.child(acb(x))).imag for x in (near, far)] for o in gap.oscillators
        )
        turns = sum(float(size(b - a)) for a, b in phases)
        if not turns < _MOST_STEPS:
            return
        count = 1 + int(turns * 40)
        yield from ((near + (far - near) * k / count).mid() for k in range(count))


def _refined(value: Gap, a: arb, at_a: arb, b: arb, at_b: arb) -> arb | None:
    """A ball on whose two sides the gap has opposite signs. None if the change of sign is a pole or a jump."""
    first = max(size(at_a), size(at_b))
    bits = ctx.prec
    with precision(bits + 32):
        while log2(b - a) > log2(a) - 10:
            middle = ((a * b).sqrt() * a.sgn()).mid()
            if (height := value(middle).real) * at_a > 0:
                a, at_a = middle, height
            else:
                b, at_b = middle, height
        for _ in range(60):
            step = (at_b * (b - a) / (at_b - at_a)).mid()
            if not step.is_finite() or size(step) < size(b) * two_to(-bits):
                break
            a, at_a, b = b, at_b, (b - step).mid()
            at_b = value(b).real
        for slack in (8, 32, bits // 2):
            width = size(b) * two_to(slack - bits)
            below, above = (value((b + sense * width).mid()).real for sense in (-1, 1))
            if below * above < 0:
                return arb(b, width) if size(below) < first else None
    return None
