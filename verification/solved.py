"""The values of `derivations.solved`: each call becomes a ball, from a fast solver and its error estimate."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations import solved
from wakeproof.verification.evaluation import Unresolved
from wakeproof.verification.evaluation.evaluator import Point
from wakeproof.verification.evaluation.functions import Ball

_INPUT_ROUNDING = 1e-13  # what the inputs lose in double precision, with room for large phases


def solvers() -> dict[type, Callable[..., Any]]:
    """They take seconds to import, and most claims need none."""
    from wakeproof.verification.solvers import SOLVERS

    return SOLVERS


def with_solved(cases: Sequence[tuple[sp.Expr, Point]], tolerance: float) -> list[sp.Expr]:
    """Each formula with balls in place of its solved quantities, at its own point."""

    calls = [{call: _inputs(call, point) for call in _calls(expr)} for expr, point in cases]
    batches = defaultdict(set)
    for key in (key for own in calls for key in own.values()):
        batches[key[:-1]].add(key[-1])
    balls = {}
    for (function, *fixed), wanted in batches.items():
        places = sorted(wanted)
        values, errors = _solve(function, tuple(fixed), tuple(places), tolerance)
        if not np.isfinite(values + errors).all():
            raise Unresolved(f"the solver has no value for {function.__name__}")
        for place, value, error in zip(places, values.tolist(), errors.tolist(), strict=True):
            radius = error + _INPUT_ROUNDING * abs(value)
            balls[function, *fixed, place] = Ball(sp.Rational(value), sp.Rational(radius))
    return [
        expr.xreplace({call: balls[key] for call, key in own.items()})
        for (expr, _), own in zip(cases, calls, strict=True)
    ]


@lru_cache(64)
def _calls(expr: sp.Expr) -> set[solved.Solved]:
    return expr.atoms(solved.Solved)


def _inputs(call: solved.Solved, point: Point) -> tuple[Any, ...]:
    values = (argument.xreplace(point) for argument in call.args)
    return call.func, *[value if isinstance(value, sp.Lambda) else float(value) for value in values]


@lru_cache(256)
def _solve(function: type, fixed: tuple[Any, ...], places: tuple[float, ...], tolerance: float) -> Any:
    """A correction, and often the next claim, asks for the same values again."""
    return solvers()[function](*fixed, np.array(places), tolerance)
