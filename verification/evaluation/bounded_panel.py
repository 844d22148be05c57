"""A bounded panel: Clenshaw–Curtis quadrature where the integrand is calm, Levin's method where it is fast."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flint import acb, arb, ctx

from wakeproof.verification.evaluation import chebyshev
from wakeproof.verification.evaluation.balls import ZERO, size, two_to, widen
from wakeproof.verification.evaluation.chart import NO_ESTIMATE, Chart, Estimate, Panel
from wakeproof.verification.evaluation.levin import WaveSamples, fast_rate

_INSET_BITS = 44
_ONE = arb(1)


@dataclass(eq=False)
class Span:
    """The distances from `near` to `far`. Over several octaves the nodes are spaced in log t."""

    chart: Chart
    near: arb
    far: arb

    def __post_init__(self) -> None:
        self.logarithmic = bool(self.near > 0 and self.far > 3 * self.near)
        self.half = (self.far / self.near).log() / 2 if self.logarithmic else (self.far - self.near) / 2

    def point(self, s: arb) -> tuple[arb, arb]:
        """t and dt/ds, for s in [-1, 1]."""
        if self.logarithmic:
            t = self.near * (self.half * (s + _ONE)).exp()
            return t.mid(), t * self.half
        return (self.near + self.half * (s + _ONE)).mid(), self.half

    def points(self, degree: int) -> list[tuple[arb, arb]]:
        return list(map(self.point, self._nodes(degree)))

    def _nodes(self, degree: int) -> list[arb]:
        # The ends are moved in by less than the tolerance, since a break point itself may have no value.
        end = 1 - two_to(-self.chart.bits - _INSET_BITS)
        return [end, *chebyshev.nodes(degree, ctx.prec)[1:-1], -end]

    def _value(self, s: arb, allowance: arb = ZERO) -> acb:
        t, stretch = self.point(s)
        return self.chart.value(t, allowance) * stretch

    def split(self) -> list[Panel]:
        middle = self.point(ZERO)[0]
        return [Span(self.chart, self.near, middle), Span(self.chart, middle, self.far)]

    def estimates(self) -> Iterator[Estimate]:
        highest = 256 if self.chart.bits < 300 else 1024
        direct = self._direct(highest)
        yield next(direct)
        probes = [self.point(arb(s)) for s in (-0.999, 0, 0.999)]
        rates = {
            oscillator: [self.chart.rate(oscillator, t) * float(stretch / t) for t, stretch in probes]
            for oscillator in self.chart.integrand.oscillators
        }
        total = sum(max(rate) for rate in rates.values())
        fast = [oscillator for oscillator, rate in rates.items() if min(rate) > fast_rate(self.chart.bits)]
        slow = sum(max(rate) for oscillator, rate in rates.items() if oscillator not in fast)
        if total < 0.62 * highest:
            yield from direct
        elif fast and slow < highest / 6:
            waves = self.chart.integrand.waves(self.chart.signs(fast, probes[1][0]))
            # With many waves, single octaves are cheaper: there the slopes are mostly constant.
            if waves is not None and not (self.logarithmic and len(waves) > 8):
                for degree in (highest // 8, highest // 4, highest // 2):
                    found = WaveSamples(self.chart, self.points(degree)).integral(waves)
                    # The slivers at the ends are left out, and a fast wave's integral may be far below its mass.
                    slivers = found.mass * two_to(2 - self.chart.bits - _INSET_BITS)
                    yield Estimate(widen(found.value, slivers), found.error, found.mass)

    def _direct(self, highest: int) -> Iterator[Estimate]:
        values: list[arb] = []
        degree, allowance, last_error = 16, ZERO, None
        while degree <= highest:
            values = [
                values[j // 2] if values and j % 2 == 0 else self._value(s, allowance)
                for j, s in enumerate(self._nodes(degree))
            ]
            self.chart.scope.effort.budget.charge(22 * degree * (ctx.prec / 192) ** 1.3)
            if not all(value.is_finite() for value in values):
                yield NO_ESTIMATE
                return
            fit = chebyshev.Interpolant(values)
            error = size(2 * self._misfit(fit))
            yield Estimate(widen(fit.integral(), 2 * fit.noise), error, 2 * fit.mean_size)
            # Slow gains after a good start mean a singularity close by, which splitting deals with better.
            if last_error is not None and last_error / 300 < error < fit.mean_size / 100 and degree >= 32:
                return
            if degree >= 64 and error > fit.mean_size / 100 and not self.chart.integrand.oscillators:
                return
            allowance = (fit.mean_size * two_to(-self.chart.bits - 8) / self.point(arb(1))[1]).mid()
            degree, last_error = 2 * degree, error

    def _misfit(self, fit: chebyshev.Interpolant) -> arb:
        return fit.remainder()


@dataclass(eq=False)
class WholePiece(Span):
    """All the way from one break point to the next: one rule is enough where the integrand is smooth up to both."""

    ends: Callable[[], list[Panel]]

    def split(self) -> list[Panel]:
        return self.ends()

    def _misfit(self, fit: chebyshev.Interpolant) -> arb:
        """Also test close to each end, where a thin layer would fall between the nodes."""
        misfit = fit.remainder()
        if misfit > fit.mean_size * two_to(-self.chart.bits // 2):
            return misfit
        for s, fitted in zip(chebyshev.NEAR_ENDS, fit.near_ends(), strict=True):
            gap = self._value(s) - fitted
            misfit = max(size(misfit), gap.abs_lower() if gap.is_finite() else size(gap))
        return misfit
