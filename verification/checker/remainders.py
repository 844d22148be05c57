"""An expansion against a high-precision quadrature of its integral, at growing t."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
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
_ROOT_DIGITS = 120
_SPARE_BITS = 35  # of the 50 that are asked for beyond the remainder's size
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
    expansion = replace(expansion, in_names=None)
    trials = _trial_functions(expansion.integral) | _trial_phase(expansion)
    for function, trial in trials.items():
        expansion = expansion.mapped(partial(_with_trial, function=function, trial=trial))
    evaluator, budget, t = Evaluator(), Budget(_WORK), expansion.large
    point = _parameters(expansion, at, evaluator)
    shown = show_point(point) | {str(function): str(trial) for function, trial in trials.items()}
    point = {**point, **_solved_roots(expansion, point)}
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
    scale *= sp.log(t) ** max(
        (p.logarithms(t) for p in leading if p.order.xreplace(point) <= predicted + 1e-9), default=0
    )
    excess = _cancellation(expansion, scale, point, evaluator)
    first, growth = (25, 4) if excess < 0.01 else (max(4, min(25, 12 / excess)), 2)
    samples: list[Sample] = []
    try:
        for rung in range(_MOST_RUNGS):
            # The remainder beats. Take it where its first term is at a crest, not near a zero.
            near = [
                sp.Rational(round(first * growth**rung * 1.00537**j * 100), 100)
                for j in range(48 if neglected != 0 else 1)
            ]
            value = (
                max(near, key=lambda v: height(neglected * t**predicted, v)) if neglected != 0 else near[0]
            )
            bits = int((_STEEPEST if predicted == math.inf else predicted) * math.log2(value)) + 50
            at_t, lost = {**point, t: value}, int(1.2 * excess * value)
            samples.append(_sample(expansion, scale, at_t, max(bits, 50), lost, evaluator, budget))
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
    return RemainderCheck(shown, predicted, measured, samples)


def _solved_roots(expansion: Expansion, point: Point) -> Point:
    """Each named point as a fraction, to more digits than the check can see. One that is absent may be anything."""
    numbers = {root.symbol: root.solved(point, _ROOT_DIGITS) for root in expansion.roots}
    return {
        symbol: sp.S.One
        if value is sp.nan
        else sum(unit * sp.Rational(part) for unit, part in zip((1, sp.I), value.as_real_imag(), strict=True))
        for symbol, value in numbers.items()
    }


def _cancellation(expansion: Expansion, scale: sp.Expr, point: Point, evaluator: Evaluator) -> float:
    """The bits that the quadrature loses for each unit of t, where a saddle lies far below its path."""
    if not scale.has(sp.exp) or len(expansion.integral.limits) > 1:
        return 0.0
    (x, lower, upper), t = expansion.integral.limits[0], expansion.large
    ends = [max(-8.0, min(8.0, float(end.xreplace(point)))) for end in (lower, upper)]
    waves = sp.Mul(*[call for call in expansion.integral.function.atoms(sp.exp) if call.has(t)]) / scale.subs(
        sp.log(t), 1
    )
    places = [
        sp.Rational(round(1000 * (ends[0] + (ends[1] - ends[0]) * (k + 0.5) / 96)), 1000) for k in range(96)
    ]
    heights = [
        log2(evaluator.value(waves, {**point, x: at, t: sp.S.One}, 20, Budget(_WORK))) for at in places
    ]
    return max(filter(math.isfinite, heights), default=0.0)


def _slope(first: Sample, second: Sample) -> float:
    return (first.log_error - second.log_error) / math.log10(second.t / first.t)


def _sample(
    expansion: Expansion,
    scale: sp.Expr,
    point: Point,
    bits: int,
    lost: int,
    evaluator: Evaluator,
    budget: Budget,
) -> Sample:
    for working in (bits + lost, 2 * (bits + lost), 4 * (bits + lost)):
        exact, series, factor = (
            evaluator.value(e, point, working, budget)
            for e in (expansion.integral, expansion.expression, scale)
        )
        with precision(working + 64):
            error = (exact - series) / factor
        # A remainder that cannot be seen passes only if the quadrature was sharp enough to show it.
        if error.is_finite() and (error.rel_accuracy_bits() >= 4 or log2(size(error)) < _SPARE_BITS - bits):
            break
    else:
        is_blurred = error.is_finite()
        raise Unresolved(
            "it loses too many digits"
            if is_blurred
            else "the integral or the expansion has no value at these parameters"
        )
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


def _trial_phase(expansion: Expansion) -> dict[Any, sp.Lambda]:
    """For the function in an arbitrary phase, one that makes the phase least at the declared point and nowhere else."""
    if expansion.declared is None:
        return {}
    x, t = expansion.integral.variables[0], expansion.large
    turning = [
        c.args[0].diff(t) for c in expansion.integral.function.atoms(sp.exp, sp.sin, sp.cos) if c.has(t)
    ]
    phase = next(own for own in turning if own.has(AppliedUndef))
    phase = sp.expand_mul(
        phase / sp.I if phase.has(sp.I) else -phase if expansion.integral.has(sp.exp(t * phase)) else phase
    )
    call, *others = phase.atoms(AppliedUndef)
    if others or call.args != (x,) or (rate := phase.diff(call)).has(call):
        raise Refusal("the check needs a phase that is linear in one arbitrary function of the variable")
    w = x - expansion.declared
    model = sp.Rational(1, 3) + w**2 / 2 + w**3 / 9 + w**4 / 24 + w**5 / 150 + w**6 / 360
    return {call.func: sp.Lambda(x, (model - phase.subs(call, 0)) / rate)}


def _with_trial(expr: sp.Basic, function: Any, trial: sp.Lambda) -> sp.Basic:
    # A trial's own parameters are constants, even in a derivative such as dg(c)/dc.
    constants = {symbol: sp.Dummy(real=True) for symbol in trial.free_symbols}
    worked = expr.replace(function, trial.xreplace(constants)).replace(
        lambda e: isinstance(e, sp.Derivative | sp.Subs), lambda e: e.doit(deep=False)
    )
    return worked.xreplace({dummy: symbol for symbol, dummy in constants.items()})


def _parameters(expansion: Expansion, at: Mapping[str, sp.Expr], evaluator: Evaluator) -> Point:
    used = expansion.integral.free_symbols | expansion.expression.free_symbols
    symbols = {
        symbol.name: symbol for symbol in used - {expansion.large, *[root.symbol for root in expansion.roots]}
    }
    if unknown := at.keys() - symbols.keys():
        raise InputError(
            f"{min(unknown)} is not a parameter of the integral (it has: {', '.join(symbols) or 'none'})"
        )
    fixed = [sp.Eq(symbols[name], value, evaluate=False) for name, value in at.items()]
    given = (*expansion.where, *expansion.assumes, *fixed)
    conditions = [
        c for c in given if c.free_symbols and not c.has(*[root.symbol for root in expansion.roots])
    ]
    sampler = Sampler(list(symbols.values()), Domain(tuple(conditions)), evaluator)
    requests = [Request()] * 3 + [
        Request({s: Wish(cell, side, 0.5) for s in sampler.symbols}) for cell in (0, 1) for side in (1, -1)
    ]
    points = [point for point in map(sampler.draw, requests) if point is not None]
    if not points:
        raise InputError(f"no values of the parameters satisfy {', '.join(sampler.domain.describe())}")
    # A point at which the conditional terms are absent would test nothing of them.
    return max(points, key=lambda point: sum(evaluator.holds(p.condition, point) for p in expansion.points))
