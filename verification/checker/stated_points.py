"""Claims too costly to sample freely are tested at the points that they state.

A side may hold a solver's value, which is a ball as wide as that solver's error estimate.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp
from flint import acb, arb

from wakeproof.derivations.errors import InputError
from wakeproof.verification.checker.comparison import Outcome, Sides
from wakeproof.verification.checker.evidence import at_point, sentence, show_point, show_value
from wakeproof.verification.checker.solver_calls import Solve, with_solved
from wakeproof.verification.checker.verdicts import Judgement, Verdict
from wakeproof.verification.evaluation import Budget, Evaluator, Unresolved
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.evaluator import Point

MARGIN = 10  # a difference counts once it is this many times its error bound
_SHARPER = 1e-2  # what stands for twice the precision, where a solver works in double precision
_USUAL_POINTS = 9  # three phases on three rungs
Pair = tuple[acb, acb]


@dataclass(frozen=True)
class CostlySides:
    derived: sp.Expr
    printed: sp.Expr
    work: float
    solve: Solve

    def values(self, points: Sequence[Point], tolerance: float) -> list[Pair]:
        symbols = self.derived.free_symbols | self.printed.free_symbols
        for point in points:
            if missing := sorted(map(str, symbols - point.keys())):
                raise InputError(f"a stated point needs a value for {', '.join(missing)}")
        stated = tuple(tuple(point.items()) for point in points)
        work = self.work * max(1, len(points) / _USUAL_POINTS)
        left, right = (
            _values(side, stated, tolerance, work, self.solve) for side in (self.derived, self.printed)
        )
        return list(zip(left, right, strict=True))

    def still_apart(self, point: Point, before: Pair, tolerance: float) -> Pair | None:
        """The values computed more sharply, if they differ as they did before."""
        (pair,) = self.values([point], tolerance * _SHARPER)
        difference, bound = gap(pair)
        is_stable = abs(difference - gap(before)[0]) < difference / 2
        return pair if is_stable and difference > MARGIN * bound else None

    def divergence(self, point: Point, tolerance: float) -> Judgement | None:
        """A refutation, if one side diverges here and the other has a value, at twice the precision too."""
        left, right = with_solved([(self.derived, point), (self.printed, point)], tolerance, self.solve)
        sides = Sides(left, right, Evaluator())
        found = sides.compare(point, _bits(tolerance), Budget(self.work))
        if found.outcome is not Outcome.DIFFER or not found.reason:
            return None
        if sides.survives_doubling(found, Budget(self.work)).outcome is not Outcome.DIFFER:
            return None
        return counterexample(point, show_value(found.left), show_value(found.right), f" ({found.reason})")


@lru_cache(64)
def _values(
    side: sp.Expr,
    stated: tuple[tuple[tuple[sp.Symbol, sp.Expr], ...], ...],
    tolerance: float,
    work: float,
    solve: Solve,
) -> list[acb]:
    """A correction, and each mutant, is set against the same derived side."""
    points, evaluator, budget = [dict(point) for point in stated], Evaluator(), Budget(work)
    solved = with_solved([(side, point) for point in points], tolerance, solve)
    values = [evaluator.value(*case, _bits(tolerance), budget) for case in zip(solved, points, strict=True)]
    if not all(value.is_finite() for value in values):
        raise Unresolved("a side has no value at a stated point")
    return values


def _bits(tolerance: float) -> int:
    return int(-math.log2(tolerance)) + 12


def gap(pair: Pair) -> tuple[arb, arb]:
    """The size of the difference, and its error bound. Either may be far outside the range of a float."""
    with precision(512):
        difference = pair[0] - pair[1]
        return abs(difference.mid()).mid(), difference.rad()


def counterexample(point: Point, left: str, right: str, remark: str = "") -> Judgement:
    summary = f"{at_point(point)}the derived value is {left} and the printed one is {right}{remark}."
    example = {"at": show_point(point), "left": left, "right": right}
    return Judgement(Verdict.REFUTED, sentence(summary), {"counterexample": example})
