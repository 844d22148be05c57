"""The values behind a claim's plot."""

import math
from dataclasses import dataclass, field

import sympy as sp

from wakeproof.derivations.claims.claim import Plot
from wakeproof.verification.checker.solver_calls import with_solved
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, Unresolved
from wakeproof.verification.evaluation.evaluator import Point
from wakeproof.verification.references.exact_quantities import solve_exactly

_PLOT_BITS = 24
_PLOT_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Curves:
    x: list[float] = field(default_factory=list)
    y: dict[str, list[float]] = field(default_factory=dict)  # NaN leaves a gap in the curve
    failure: str = ""


def trace(plot: Plot, work: float) -> Curves:
    evaluator, budget = Evaluator(), Budget(3 * work)
    fixed = {symbol: sp.nsimplify(value, rational=True) for symbol, value in plot.at.items()}
    places = [plot.start + (plot.stop - plot.start) * i / (plot.points - 1) for i in range(plot.points)]

    points = [{**fixed, plot.variable: sp.Rational(x)} for x in places]

    def height(expr: sp.Expr, point: Point) -> float:
        try:
            return float(evaluator.value(expr, point, _PLOT_BITS, budget).real)
        except (Diverges, Unresolved):
            return math.nan

    def heights(expr: sp.Expr) -> list[float]:
        return list(
            map(
                height,
                with_solved([(expr, point) for point in points], _PLOT_TOLERANCE, solve_exactly),
                points,
            )
        )

    formulas = {
        name: curve()
        if callable(curve) and not isinstance(curve, sp.Basic)
        else sp.sympify(curve, strict=True)
        for name, curve in plot.curves.items()
    }
    return Curves(places, {name: heights(expr) for name, expr in formulas.items()})
