"""Each call of a solver in a formula becomes a ball, as wide as that solver's error estimate."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NoReturn

import sympy as sp

from wakeproof.derivations.claims.solver_call import SolverCall
from wakeproof.verification.evaluation import Unresolved
from wakeproof.verification.evaluation.evaluator import Point
from wakeproof.verification.evaluation.functions import Ball

_INPUT_ROUNDING = 1e-13  # what the inputs lose in double precision, with room for large phases


# What the checker is handed. For a kind of call and its arguments, the values and their errors at a tolerance.
Solve = Callable[[type, tuple[Any, ...], tuple[float, ...], float], Any]


def no_solver(kind: type, *_: Any) -> NoReturn:
    raise Unresolved(f"no solver was given for {kind.__name__}")


def with_solved(cases: Sequence[tuple[sp.Expr, Point]], tolerance: float, solve: Solve) -> list[sp.Expr]:
    """Each formula with balls in place of its solved quantities, at its own point."""

    calls = [{call: _inputs(call, point) for call in _calls(expr)} for expr, point in cases]
    batches = defaultdict(set)
    for key in (key for own in calls for key in own.values()):
        batches[key[:-1]].add(key[-1])
    balls = {}
    for (function, *fixed), wanted in batches.items():
        places = sorted(wanted)
        values, errors = solve(function, tuple(fixed), tuple(places), tolerance)
        if not all(map(math.isfinite, values + errors)):
            raise Unresolved(f"the solver has no value for {function.__name__}")
        for place, value, error in zip(places, values.tolist(), errors.tolist(), strict=True):
            radius = error + _INPUT_ROUNDING * abs(value)
            balls[function, *fixed, place] = Ball(sp.Rational(value), sp.Rational(radius))
    return [
        expr.xreplace({call: balls[key] for call, key in own.items()})
        for (expr, _), own in zip(cases, calls, strict=True)
    ]


@lru_cache(64)
def _calls(expr: sp.Expr) -> set[SolverCall]:
    return expr.atoms(SolverCall)


def _inputs(call: SolverCall, point: Point) -> tuple[Any, ...]:
    values = (argument.xreplace(point) for argument in call.args)
    return call.func, *[value if isinstance(value, sp.Lambda) else float(value) for value in values]
