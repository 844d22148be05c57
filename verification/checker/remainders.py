"""An expansion against a high-precision quadrature of its integral, at growing t."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.asymptotics.result import Expansion
from wakeproof.derivations.display import Displayed
from wakeproof.derivations.errors import InputError, Refusal
from wakeproof.derivations.formulas.domain import Domain
from wakeproof.verification.checker.evidence import show_point, show_value
from wakeproof.verification.checker.sampling import Request, Sampler, Wish
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import log2, precision, size
from wakeproof.verification.evaluation.evaluator import Point

SHORTFALL = 0.25  # of the measured order below the predicted one, before the check fails
_STEEPEST = 12  # the order that stands in for "beyond any power"
_WORK = 1e8
_RUNGS, _MOST_RUNGS = 4, 9


@dataclass(frozen=True)
class Sample:
    t: float
    integral: str
    log_error: float  # decimal logarithm, relative to the exponential factor in Laplace's method
    resolved: bool  # if not, the error is only known to be below this


@dataclass(frozen=True)
class RemainderCheck(Displayed):
    at: dict[str, str]
    predicted: float  # infinite if the remainder should be below every power
    measured: float  # infinite if no remainder can be seen
    samples: list[Sample]

    @property
    def passed(self) -> bool:
        return self.measured >= (_STEEPEST if self.predicted == math.inf else self.predicted) - SHORTFALL

    def row(self) -> dict[str, Any]:
        orders = {"predicted_order": self.predicted, "measured_order": round(self.measured, 3)}
        samples = [
            {"t": s.t, "integral": s.integral, "log10_error": s.log_error, "resolved": s.resolved}
            for s in self.samples
        ]
        finite = {name: order if math.isfinite(order) else None for name, order in orders.items()}
        return {**finite, "passed": self.passed, "at": self.at, "samples": samples}


def measure_remainder(expansion: Expansion, at: Mapping[str, sp.Expr]) -> RemainderCheck:
    trials = _trial_functions(expansion.integral)
    for function, trial in trials.items():
        expansion = expansion.mapped(partial(_with_trial, function=function, trial=trial))
    evaluator, budget, t = Evaluator(), Budget(_WORK), expansion.large
    point = _parameters(expansion, at, evaluator)
    present = [
        p
        for p in expansion.points
        if evaluator.holds(p.condition, point) and (p.terms or p.order is not sp.oo)
    ]

    def height(expr: sp.Expr, value: sp.Expr) -> float:
        return log2(evaluator.value(expr, {**point, t: value}, 40, budget))

    scale = max((p.scale for p in present), key=lambda s: height(s, sp.S.One), default=sp.S.One)
    leading = [p for p in present if abs(height(p.scale / scale, sp.S.One)) < 1e-9]
    predicted = min((float(p.order.xreplace(point)) for p in leading), default=math.inf)
    neglected = sp.Add(*[p.neglected for p in leading]) / scale
    samples: list[Sample] = []
    try:
        for rung in range(_MOST_RUNGS):
            # The remainder beats. Take it where its first term is at a crest, not near a zero.
            near = [
                sp.Rational(round(25 * 4**rung * 1.00537**j * 100), 100)
                for j in range(48 if neglected != 0 else 1)
            ]
            value = (
                max(near, key=lambda v: height(neglected * t**predicted, v)) if neglected != 0 else near[0]
            )
            bits = int((_STEEPEST if predicted == math.inf else predicted) * math.log2(value)) + 50
            samples.append(_sample(expansion, scale, {**point, t: value}, max(bits, 50), evaluator, budget))
            slopes = [_slope(a, b) for a, b in zip(samples[-3:], samples[-3:][1:], strict=False)]
            if rung + 1 >= _RUNGS and (not samples[-1].resolved or abs(slopes[-1] - slopes[-2]) < 0.1):
                break
    except (Diverges, Unresolved, OverBudget) as stop:
        if len(samples) < 3:
            raise Refusal(
                f"the check cannot compute the integral: {str(stop) or 'it takes too much work'}"
            ) from None
    seen = [sample for sample in samples if sample.resolved]
    measured = _slope(seen[-3:][0], seen[-1]) if samples[-1].resolved and len(seen) > 1 else math.inf
    shown = show_point(point) | {str(function): str(trial) for function, trial in trials.items()}
    return RemainderCheck(shown, predicted, measured, samples)


def _slope(first: Sample, second: Sample) -> float:
    return (first.log_error - second.log_error) / math.log10(second.t / first.t)


def _sample(
    expansion: Expansion, scale: sp.Expr, point: Point, bits: int, evaluator: Evaluator, budget: Budget
) -> Sample:
    exact, series, factor = (
        evaluator.value(e, point, bits, budget) for e in (expansion.integral, expansion.expression, scale)
    )
    with precision(bits + 64):
        error = (exact - series) / factor
    if not error.is_finite():
        raise Unresolved("the integral or the expansion has no value at these parameters")
    log_error = max(log2(size(error)), -2.0 * bits) * math.log10(2)
    return Sample(
        float(point[expansion.large]),
        show_value(exact, 15),
        log_error,
        error.rel_accuracy_bits() >= 4 and not error.is_zero(),
    )


def _trial_functions(integral: sp.Expr) -> dict[Any, sp.Lambda]:
    """For each arbitrary function, one with no symmetry that fades at infinity."""
    trials: dict[Any, sp.Lambda] = {}
    for number, call in enumerate(sorted(integral.atoms(AppliedUndef), key=str)):
        slots = sp.symbols(f"s:{len(call.args)}") if len(call.args) > 1 else (sp.Symbol("s"),)
        bell = sp.exp(-sum((slot - sp.Rational(1, 3 + number + i)) ** 2 for i, slot in enumerate(slots)) / 4)
        trials.setdefault(call.func, sp.Lambda(tuple(slots), bell))
    return trials


def _with_trial(expr: sp.Basic, function: Any, trial: sp.Lambda) -> sp.Basic:
    return expr.replace(function, trial).replace(
        lambda e: isinstance(e, sp.Derivative | sp.Subs), lambda e: e.doit(deep=False)
    )


def _parameters(expansion: Expansion, at: Mapping[str, sp.Expr], evaluator: Evaluator) -> Point:
    symbols = {symbol.name: symbol for symbol in expansion.integral.free_symbols - {expansion.large}}
    if unknown := at.keys() - symbols.keys():
        raise InputError(
            f"{min(unknown)} is not a parameter of the integral (it has: {', '.join(symbols) or 'none'})"
        )
    fixed = [sp.Eq(symbols[name], value, evaluate=False) for name, value in at.items()]
    conditions = [c for c in (*expansion.where, *expansion.assumes, *fixed) if c.free_symbols]
    sampler = Sampler(list(symbols.values()), Domain(tuple(conditions)), evaluator)
    requests = [Request()] * 3 + [
        Request({s: Wish(cell, side, 0.5) for s in sampler.symbols}) for cell in (0, 1) for side in (1, -1)
    ]
    points = [point for point in map(sampler.draw, requests) if point is not None]
    if not points:
        raise InputError(f"no values of the parameters satisfy {', '.join(sampler.domain.describe())}")
    # A point at which the conditional terms are absent would test nothing of them.
    return max(points, key=lambda point: sum(evaluator.holds(p.condition, point) for p in expansion.points))
