"""The formulas of `theory.pressure.elevation`, and a user's own, in ball arithmetic."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import sympy as sp
from flint import acb, arb, ctx

from wakeproof.derivations.errors import NoReference
from wakeproof.derivations.theory.pressure.elevation import FORMULAS
from wakeproof.verification.evaluation.balls import Budget, log2, precision
from wakeproof.verification.evaluation.evaluator import Evaluator

Part = tuple[Callable[[arb], acb], Sequence[arb]]
MAX_RADIANS = 100_000
_SPARE_BITS = 512  # in constants, for `sharpened` to draw on


def _faddeeva(z: acb) -> acb:
    """It is well conditioned above the axis, though its two factors are not."""
    z = z.mid()
    with precision(ctx.prec + 2 * max(0, log2(z))):
        return (-z * z).exp() * (acb(0, -1) * z).erfc()


@cache
def precise(name: str) -> Callable[..., acb]:
    arguments, expr = FORMULAS[name]
    pi = sp.Dummy()
    functions: dict[str, Any] = {
        "sqrt": lambda x: x.sqrt(),
        "gamma": lambda x: x.gamma(),
        "faddeeva": _faddeeva,
        "kummer": lambda a, b, z: z.hypgeom_1f1(a, b),
    }
    function = sp.lambdify((*arguments, pi), expr.xreplace({sp.pi: pi}), [functions])
    return lambda *values: function(*values, arb.pi())


def number(expr: sp.Expr, bits: int) -> acb:
    return Evaluator().value(sp.S(expr), {}, bits + _SPARE_BITS, Budget(math.inf))


def in_balls(expr: sp.Expr, variable: sp.Symbol, bits: int) -> Callable[[Any], acb]:
    return Evaluator().in_two_variables(expr, sp.Dummy(), variable, bits, Budget(math.inf))(arb(0))


def sharpened(compute: Callable[[], acb], bits: int) -> acb:
    """Again with more precision, if cancellation has eaten the guard bits."""
    value = compute()
    for times in (2, 4):
        if value.rel_accuracy_bits() < bits + 24:
            with precision(times * ctx.prec):
                value = compute()
    return value


def panels_for(marks: Sequence[arb], phases: Sequence[float], bits: int) -> list[arb]:
    """Edges between which the phase turns by about as much as one Gauss panel takes."""
    edges, turned, total = [marks[0]], 0.0, 0.0
    for index in range(1, len(marks)):
        step = abs(phases[index] - phases[index - 1])
        turned, total = turned + step, total + step
        if turned > bits / 3 or index == len(marks) - 1:
            edges.append(marks[index])
            turned = 0
    if total > MAX_RADIANS:
        raise NoReference(
            f"the reference follows up to {MAX_RADIANS:,} radians of phase, and this has {total:.1e}"
        )
    return edges
