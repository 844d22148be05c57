"""Definite integrals: cut the range at its break points, then refine whichever panels hold the error."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import sympy as sp
from flint import acb, arb

from wakeproof.derivations.formulas.vocabulary import PrincipalValue
from wakeproof.verification.evaluation import rewriting
from wakeproof.verification.evaluation.balls import (
    UNDEFINED,
    ZERO,
    Diverges,
    Unresolved,
    log2,
    radius,
    size,
    two_to,
    widen,
)
from wakeproof.verification.evaluation.bounded_panel import Span, WholePiece
from wakeproof.verification.evaluation.break_points import BreakPoints, Place, fixed_place
from wakeproof.verification.evaluation.chart import NO_ESTIMATE, Chart, Estimate, Panel
from wakeproof.verification.evaluation.compiler import Bound, Compiler, Run, Scope
from wakeproof.verification.evaluation.end_panel import End, endless_oscillators
from wakeproof.verification.evaluation.waves import Integrand

MAX_PANELS = 20_000
_INFINITIES = (sp.oo, -sp.oo)


def compile_integral(compiler: Compiler, expr: sp.Integral, bound: Bound) -> Run:
    if any(len(limit) != 3 for limit in expr.limits):
        raise Unresolved("an indefinite integral has no value")
    simpler = rewriting.separated(expr) or rewriting.along_vertical_line(expr)
    if simpler is not None:
        return compiler.formula(simpler, bound).run
    return _Integral(compiler, expr, bound)


class _Integral:
    def __init__(self, compiler: Compiler, expr: sp.Integral, bound: Bound) -> None:
        self.compiler, self.expr, self.bound = compiler, expr, bound
        body, self.variable, *self.ends = rewriting.outermost(expr)
        integrand = Integrand(compiler, body, (*bound, self.variable))
        self.quadrature = Quadrature(integrand, principal=isinstance(expr, PrincipalValue))

    def __call__(self, scope: Scope) -> acb:
        formulas = [
            None if end in _INFINITIES else self.compiler.formula(end, self.bound) for end in self.ends
        ]
        values = [formula.constant(scope) for formula in formulas if formula]
        if not all(value.is_finite() for value in values):
            return UNDEFINED
        if any(formula.approximated for formula in formulas if formula):
            raise Unresolved("an end of the range is itself an integral, a sum or a limit")
        if not all(value.imag.contains(0) for value in values):
            return self.compiler.formula(self._straightened, self.bound).run(scope)
        places = [fixed_place(formula, scope) if formula else None for formula in formulas]
        if len(values) == 2 and values[0].overlaps(values[1]):
            return self._over_empty_range(scope, *values)
        if self.ends[0] == self.ends[1]:
            return acb(0)
        falling = self.ends[0] is sp.oo or self.ends[1] is -sp.oo
        if not (falling or (len(values) == 2 and values[0].real > values[1].real)):
            return self._rising(scope, *places)
        try:
            return -self._rising(scope, *places[::-1])
        except Diverges as error:
            error.sign = -error.sign
            raise

    def _over_empty_range(self, scope: Scope, lower: acb, upper: acb) -> acb:
        if (upper - lower).is_zero():
            return acb(0)
        return (upper - lower) * self.quadrature.integrand.formula.at(scope.child(lower.union(upper)))

    def _rising(self, scope: Scope, lower: Place | None, upper: Place | None) -> acb:
        if self._by_periods is not None and self.quadrature.is_unsummable(scope, lower, upper):
            sign = -1 if self.ends[0] is sp.oo or self.ends[1] is -sp.oo else 1
            try:
                return sign * self.compiler.formula(self._by_periods, self.bound).run(scope)
            except Diverges as error:
                raise Diverges("the integral diverges, period by period") from error
        return self.quadrature(scope, lower, upper)

    @cached_property
    def _straightened(self) -> sp.Expr:
        is_ray = any(end in _INFINITIES for end in self.ends)
        return (rewriting.along_ray if is_ray else rewriting.along_segment)(self.expr)

    @cached_property
    def _by_periods(self) -> sp.Expr | None:
        return rewriting.by_periods(self.expr, self.quadrature.integrand)


@dataclass
class _Progress:
    panel: Panel
    estimates: Iterator[Estimate]
    best: Estimate


class Quadrature:
    """The integral of one integrand over any rising range. None stands for an infinite end."""

    def __init__(self, integrand: Integrand, principal: bool = False) -> None:
        self.integrand, self.principal = integrand, principal
        self.break_points = BreakPoints(integrand)

    def __call__(self, scope: Scope, lower: Place | None, upper: Place | None) -> acb:
        inside = self.break_points.between(scope, lower and lower(), upper and upper())
        if not (inside or lower or upper):
            inside = [lambda: ZERO]
        try:
            return _refine(self._panels(scope, [lower, *inside, upper]), scope)
        except Diverges as error:
            if self.principal and not (lower or upper) and "infinity" in str(error):
                raise Unresolved("a principal value is taken at poles, not at infinity") from None
            if inside:
                error.sign = 0  # the other side of the singularity has not been looked at
            raise

    def is_unsummable(self, scope: Scope, lower: Place | None, upper: Place | None) -> bool:
        """Whether it oscillates without end in a way that is no sum of waves."""
        ends = [
            (Chart(self.integrand, scope, lambda: ZERO, (d,)), 1)
            for d, end in ((-1, lower), (1, upper))
            if end is None
        ]
        if lower and upper:
            ends = [(Chart(self.integrand, scope, lower, (1,)), -1)]
        for chart, outward in ends:
            endless = endless_oscillators(chart, outward)
            if endless and self.integrand.waves(chart.signs(endless, two_to(400 * outward))) is None:
                return True
        return False

    def _panels(self, scope: Scope, places: list[Place | None]) -> list[Panel]:
        chart = partial(Chart, self.integrand, scope)
        reaches: list[arb] = [((b() - a()) / 2).mid() if a and b else None for a, b in pairwise(places)]
        if not self.principal:
            panels: list[Panel] = []
            for (left, right), reach in zip(pairwise(places), reaches, strict=True):
                if left and right:
                    halves = [End(chart(left, (1,)), reach, -1), End(chart(right, (-1,)), reach, -1)]
                    panels.append(WholePiece(chart(left, (1,)), ZERO, 2 * reach, partial(list, halves)))
                elif anchor := left or right:
                    panels += _to_infinity(chart(anchor, (1 if left else -1,)))
            return panels
        panels = []
        for index, place in enumerate(places):
            sides = [(d, reaches[index + min(d, 0)]) for d in (-1, 1) if 0 <= index + d < len(places)]
            if place is None:
                continue
            core = min((reach for _, reach in sides if reach is not None), default=arb(1))
            panels.append(End(chart(place, tuple(d for d, _ in sides)), core, -1))
            for direction, reach in sides:
                if reach is None:
                    panels.append(End(chart(place, (direction,)), core, 1))
                elif reach > core:
                    panels.append(Span(chart(place, (direction,)), core, reach))
        return panels


def _to_infinity(chart: Chart) -> list[Panel]:
    """Part the half-line where the integrand has died away, or else where it has most of its weight."""
    if endless_oscillators(chart, 1):
        return [End(chart, arb(1), -1), End(chart, arb(1), 1)]

    def weight(octave: float) -> float:
        with chart.scope.effort.raised(24 - chart.bits):
            return log2(chart.value((arb(2) ** octave).mid())) + octave

    weights = {k: w for k in range(-12, 13, 3) if (w := weight(k)) < math.inf} or {0: 0.0}
    peak = max(weights, key=lambda k: (weights[k], -abs(k)))
    faint = weights[peak] - chart.bits - 12
    dead: float | None = next((k for k in weights if peak < k <= peak + 9 and weights[k] < faint), None)
    if dead is None:
        return [End(chart, two_to(peak), -1), End(chart, two_to(peak), 1)]
    for step in (1.5, 0.75, 0.375):
        dead -= step if weight(dead - step) < faint else 0
    far = (arb(2) ** dead).mid()
    near = min(two_to(peak), far / 4)
    parts = [End(chart, near, -1), Span(chart, near, far)]
    return [WholePiece(chart, ZERO, far, partial(list, parts)), End(chart, far, 1)]


def _start(panel: Panel) -> _Progress:
    estimates = panel.estimates()
    return _Progress(panel, estimates, next(estimates, NO_ESTIMATE))


def _refine(panels: list[Panel], scope: Scope) -> acb:
    work = [_start(panel) for panel in panels]
    for _ in range(2000):
        scope.effort.budget.charge(10 * len(work))
        # A panel that is not yet understood must not set the scale for the others.
        mass = sum(p.best.mass for p in work if p.best.error < p.best.mass)
        allowed = size(arb(mass)) * two_to(-scope.effort.bits) / len(work)
        # Refining is no use below the error of the integrand's own values.
        failing = [p for p in work if not p.best.error <= allowed + 16 * radius(p.best.value)]
        if not failing:
            return widen(sum(p.best.value for p in work), sum(p.best.error for p in work))
        if len(work) > MAX_PANELS:
            break
        # The worst go first: what they reveal may make the rest negligible.
        known = [size(p.best.error) for p in failing if p.best.error.is_finite()]
        urgent = max(known, default=ZERO) * two_to(-30)
        for progress in failing:
            if progress.best.error < urgent:
                continue
            better = next(progress.estimates, None)
            if better is None:
                work.remove(progress)
                work += map(_start, progress.panel.split())
            else:
                progress.best = better
        if sum(not p.best.error.is_finite() for p in work) > 200:
            raise Unresolved("the integrand has no finite value on part of the range")
    raise Unresolved("the quadrature does not converge")
