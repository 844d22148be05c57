"""Sums and products, finite or infinite.

Terms are added one by one until the rest is negligible or smooth. The rest is then split into waves
A(n) z^n. A wave that turns quickly is summed by Euler's transformation. The others are an integral plus
Gregory's end corrections, which holds however slowly they decay, and diverges when they do.
"""

import math
from functools import cache, partial
from itertools import pairwise

import sympy as sp
from flint import acb, arb, fmpq

from wakeproof.derivations.formulas.held import held_call, held_range, held_sum, substituted
from wakeproof.verification.evaluation import rewriting
from wakeproof.verification.evaluation.balls import (
    INFINITE,
    UNDEFINED,
    ZERO,
    Diverges,
    Unresolved,
    log2,
    sign_of,
    size,
    two_to,
    widen,
)
from wakeproof.verification.evaluation.break_points import BreakPoints
from wakeproof.verification.evaluation.compiler import Bound, Compiler, Formula, Run, Scope, inner_value
from wakeproof.verification.evaluation.growth import Trend, trend
from wakeproof.verification.evaluation.integrals import Quadrature
from wakeproof.verification.evaluation.waves import Integrand, Oscillator, Wave

MAX_DIRECT_TERMS = 200_000
_UNDYING = "the series diverges: its terms do not tend to zero"
_SLOW_TURN = 0.1  # |1 - z| below which Gregory's formula is used


def compile_sum(compiler: Compiler, expr: sp.Sum, bound: Bound) -> Run:
    body, index, lower, upper = rewriting.outermost(expr)
    if lower is -sp.oo:
        mirrored = substituted(body, {index: -index})
        if upper is not sp.oo:
            return compiler.formula(held_range(sp.Sum, mirrored, (index, -upper, sp.oo)), bound).run
        halves = (held_range(sp.Sum, terms, (index, n, sp.oo)) for terms, n in ((body, 0), (mirrored, 1)))
        return _two_sided(compiler.formula(held_sum(*halves), bound).run)
    if (blocked := rewriting.by_residues(expr)) is not None:
        return compiler.formula(blocked, bound).run
    series = _Series(Integrand(compiler, rewriting.with_harmonic_numbers(body), (*bound, index)))
    ends = [None if end is sp.oo else compiler.formula(end, bound) for end in (lower, upper)]

    def run(scope: Scope) -> acb:
        first, last = (_whole(end, scope) if end else None for end in ends)
        if first is None:
            raise Unresolved("a sum cannot start at infinity")
        if last is not None and last < first:
            # Karr's convention, as in SymPy: reversing the range changes the sign.
            return -series.finite(scope, last + 1, first - 1)
        return series.infinite(scope, first) if last is None else series.finite(scope, first, last)

    return run


def compile_product(compiler: Compiler, expr: sp.Product, bound: Bound) -> Run:
    body, index, lower, upper = rewriting.outermost(expr)
    by_logarithms = held_call(sp.exp, held_range(sp.Sum, held_call(sp.log, body), (index, lower, upper)))
    if lower.is_infinite or upper.is_infinite:
        return compiler.formula(by_logarithms, bound).run
    factor = compiler.formula(body, (*bound, index))

    def run(scope: Scope) -> acb:
        first, last = (_whole(compiler.formula(end, bound), scope) for end in (lower, upper))
        if not -1 <= last - first < 5000:
            return compiler.formula(by_logarithms, bound).run(scope)
        return math.prod((factor.at(scope.child(acb(n))) for n in range(first, last + 1)), start=acb(1))

    return run


def _two_sided(run: Run) -> Run:
    def guarded(scope: Scope) -> acb:
        try:
            return run(scope)
        except Diverges:
            raise Unresolved("each half of a two-sided sum must converge; pair its terms") from None

    return guarded


def _whole(end: Formula, scope: Scope) -> int:
    with scope.effort.raised(max(0.0, min(1e4, log2(end.at(scope))))):
        whole = end.at(scope).unique_fmpz()
    if whole is None:
        raise Unresolved(f"the end {end.expr} of a sum is not an integer (say so with 'n integer')")
    return int(whole)


@cache
def _gregory(k: int) -> fmpq:
    """The coefficient of x^k in x/log(1 + x)."""
    return fmpq(1) if k == 0 else sum(_gregory(k - j) * fmpq((-1) ** (j + 1), j + 1) for j in range(1, k + 1))


def _differences(values: list[acb]) -> list[acb]:
    leading = []
    while values:
        leading.append(values[0])
        values = [b - a for a, b in pairwise(values)]
    return leading


def _to_smallest_term(terms: list[acb]) -> acb:
    """An asymptotic series, stopped where three terms in a row are least."""
    spreads = [size(sum(map(size, terms[k : k + 3]))) for k in range(len(terms) - 2)]
    stop = min(range(len(spreads)), key=lambda k: spreads[k])
    return widen(sum(terms[: stop + 3], acb(0)), 4 * spreads[stop])


class _Series:
    def __init__(self, summand: Integrand) -> None:
        self.summand = summand
        self.smooth = summand.sibling(rewriting.with_signs_shown(summand.expr, summand.variable))
        self.break_points = BreakPoints(summand)
        self._quadratures: dict[sp.Expr, Quadrature] = {}

    def _terms(self, scope: Scope, first: int, stop: int, allowance: arb = ZERO) -> list[acb]:
        if stop - first > MAX_DIRECT_TERMS:
            raise Unresolved("the sum has too many terms that must be added one by one")
        return [self.summand.formula.at(scope.child(acb(n)), allowance) for n in range(first, stop)]

    def finite(self, scope: Scope, first: int, last: int) -> acb:
        margin = 4 * scope.effort.bits
        if last - first < 30_000:
            return sum(self._terms(scope, first, last + 1), acb(0))
        start, stop = first + margin, last - margin
        if self.break_points.between(scope, arb(first + margin // 2), arb(last - margin // 2)):
            return sum(self._terms(scope, first, last + 1), acb(0))
        edges = sum(self._terms(scope, first, start) + self._terms(scope, stop, last + 1))
        middle = self._smooth_part(scope, start, stop)
        return sum(self._terms(scope, first, last + 1), acb(0)) if middle is None else edges + middle

    def infinite(self, scope: Scope, first: int) -> acb:
        bits = scope.effort.bits
        marks = self.break_points.between(scope, arb(first), None)
        clear = max(first, 0, *[int(mark().mid().ceil().unique_fmpz()) for mark in marks[-1:]])
        total, mass = acb(0), ZERO
        start, stop = first, max(first, 0) + 32
        while True:
            terms = self._terms(scope, start, stop, size(mass) * two_to(-bits - 24))
            total, mass = total + sum(terms), mass + sum(map(size, terms))
            if not total.is_finite():
                return UNDEFINED
            negligible = size(mass) * two_to(-bits - 4)
            rest = self._bound(scope, stop, terms[-8:], negligible, marks)
            if rest <= negligible:
                return widen(total, rest)
            if stop - clear >= 2 * bits and not self._ends_soon(terms, negligible):
                if size(terms[-1]) >= size(terms[0]) and not self._turning(scope, stop):
                    self._require_small_terms(scope)
                tail = self._smooth_part(scope, stop, None)
                if tail is not None and tail.rad() <= 256 * (
                    size(tail) * two_to(-bits) + negligible + total.rad()
                ):
                    return total + tail
            if stop - first > MAX_DIRECT_TERMS:
                raise Unresolved("the series does not settle")
            start, stop = stop, stop + max(32, stop - first)

    @staticmethod
    def _ends_soon(terms: list[acb], negligible: arb) -> bool:
        """Whether, at the pace of its last terms, adding a few times as many would finish the sum."""
        before, now = log2(max(map(size, terms[:4]))), log2(max(map(size, terms[-4:])))
        return now + 6 * (now - before) < log2(negligible) - 12 and before - now > 30

    def _bound(self, scope: Scope, start: int, latest: list[acb], negligible: arb, marks: list) -> arb:
        """A bound on all later terms, from samples further and further out."""
        rest = 4 * max(start, 1) * max(map(size, latest))
        ahead = [int(mark().mid().floor().unique_fmpz()) for mark in marks if mark() > start]
        for n in [*ahead, *(int(start * 1.5**step) for step in range(1, 40))]:
            if not rest <= negligible:
                return INFINITE
            samples = [
                inner_value(self.summand.formula, scope.child(acb(n + j)), negligible / n) for j in range(3)
            ]
            mass = 4 * n * max(map(size, samples))
            if not mass.is_finite() and n > 8 * start:
                break
            rest += mass
            if n not in ahead and mass <= negligible * two_to(-scope.effort.bits):
                break
        return size(rest)

    def _smooth_part(self, scope: Scope, start: int, stop: int | None) -> acb | None:
        """The terms from `start` up to but without `stop`; None if they are not yet smooth enough."""
        node = scope.child(acb(start))
        turning = self._turning(scope, start)
        waves = self.smooth.waves({o.part: o.sense(node) for o in turning})
        if waves is None:
            return None
        total, slow, quick = acb(0), [], []
        for wave in waves:
            slope = inner_value(wave.slope, node)
            if abs(1 - slope.exp()) > _SLOW_TURN:
                quick.append((wave, slope.exp()))
            elif slope.is_finite():
                # At the integers a whole number of turns is invisible; between them it must be taken out.
                turns = round(float(slope.imag) / (2 * math.pi))
                exponent = wave.exponent.expr - 2 * sp.pi * sp.I * turns * self.smooth.variable
                slow.append(wave.coefficient.expr * wave.amplitude.expr * sp.exp(exponent))
            else:
                return None
        if any(start * abs(1 - ratio) < 2 * scope.effort.bits for _, ratio in quick):
            return None
        for wave, ratio in quick:
            if stop is None:
                self._require_decay(wave, scope)
            total += self._euler(wave, ratio, scope, start) - (
                0 if stop is None else self._euler(wave, ratio, scope, stop)
            )
        rest = self._by_integral(sp.Add(*slow), scope, start, stop) if slow else acb(0)
        return None if rest is None or not (total + rest).is_finite() else total + rest

    def _turning(self, scope: Scope, start: int) -> list[Oscillator]:
        far = start * two_to(200)
        node = scope.child(acb(far))
        return [o for o in self.smooth.oscillators if abs(inner_value(o.slope, node).imag) * far > 1e5]

    def _require_small_terms(self, scope: Scope) -> None:
        found, far = trend(lambda n: inner_value(self.summand.formula, scope.child(acb(n))), 1, threshold=0)
        if found is Trend.GROWS:
            raise Diverges(_UNDYING, sign_of(far))

    def _require_decay(self, wave: Wave, scope: Scope) -> None:
        height = partial(wave.height, scope)
        found, _ = trend(height, 1, threshold=0)
        if found in (Trend.DECAYS, Trend.DECAYS_SLOWLY):
            return
        far = 2**30
        terms = [inner_value(self.summand.formula, scope.child(acb(far + j))).abs_lower() for j in range(8)]
        if found is Trend.GROWS and max(terms) > size(height(arb(far))) / 1000:
            raise Diverges(_UNDYING)
        raise Unresolved("it is not clear whether the series converges")

    def _euler(self, wave: Wave, ratio: acb, scope: Scope, start: int) -> acb:
        lost = scope.effort.bits / 2 * max(0.0, 1 - log2(1 - ratio))
        count = scope.effort.bits // 2 + 8
        with scope.effort.raised(lost + 16):
            ratio = ratio.mid()
            values = [inner_value(wave.whole, scope.child(acb(start + j))) / ratio**j for j in range(count)]
            scope.effort.budget.charge(count * count)
            weight = ratio / (1 - ratio)
            return _to_smallest_term([weight**k * d for k, d in enumerate(_differences(values))]) / (
                1 - ratio
            )

    def _by_integral(self, expr: sp.Expr, scope: Scope, start: int, stop: int | None) -> acb | None:
        if expr not in self._quadratures:
            self._quadratures[expr] = Quadrature(self.smooth.sibling(expr))
        quadrature = self._quadratures[expr]
        corrections = [
            self._end_correction(quadrature.integrand.formula, scope, n) for n in (start, stop) if n
        ]
        if not all(correction.is_finite() for correction in corrections):
            return None
        try:
            integral = quadrature(scope, lambda: arb(start), None if stop is None else lambda: arb(stop))
        except Diverges as error:
            raise Diverges("the series diverges", error.sign) from None
        return integral + corrections[0] - sum(corrections[1:])

    def _end_correction(self, formula: Formula, scope: Scope, start: int) -> acb:
        bits = scope.effort.bits
        count = bits // 3 + 8
        scope.effort.budget.charge(count * count)
        with scope.effort.raised(count):
            values = [inner_value(formula, scope.child(acb(start + j))) for j in range(count)]
            differences = _differences(values)
            # The integral sees the summand between the integers, so there it must be what they suggest.
            offset, binomial, newton = arb(0.375), arb(1), []
            for k, difference in enumerate(differences):
                newton.append(binomial * difference)
                binomial *= (offset - k) / (k + 1)
            gap = _to_smallest_term(newton) - inner_value(formula, scope.child(acb(start + offset)))
            if not size(gap) <= max(map(size, values)) * two_to(-bits + 8):
                return UNDEFINED
            return _to_smallest_term([_gregory(k + 1) * d for k, d in enumerate(differences)])
