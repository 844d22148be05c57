"""A panel that runs into a break point or out to infinity.

Without oscillation it is done by the tanh-sinh rule, which does not mind a
singular end. Waves that go on for ever are done by their antiderivatives, which vanish at the end exactly
when the integral converges; so an integral that has only an Abel value is found to diverge.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import sympy as sp
from flint import acb, arb

from wakeproof.verification.evaluation.balls import (
    INFINITE,
    ZERO,
    Diverges,
    Unresolved,
    log2,
    sign_of,
    size,
    two_to,
)
from wakeproof.verification.evaluation.bounded_panel import Span
from wakeproof.verification.evaluation.chart import NO_ESTIMATE, Chart, Estimate, Panel
from wakeproof.verification.evaluation.growth import NEIGHBOURS, Trend, trend
from wakeproof.verification.evaluation.levin import WaveSamples, fast_rate
from wakeproof.verification.evaluation.tanh_sinh import TanhSinh
from wakeproof.verification.evaluation.waves import Oscillator, Wave

_FAR_OCTAVES = 400


def endless_oscillators(chart: Chart, outward: int) -> list[Oscillator]:
    far = two_to(outward * _FAR_OCTAVES)
    return [o for o in chart.integrand.oscillators if chart.rate(o, far) > 1e5]


class _Outlook:
    """What goes on without end in one direction of a chart. All its end panels share this."""

    def __init__(self, chart: Chart, outward: int) -> None:
        self.chart, self.outward = chart, outward
        self.far = two_to(outward * _FAR_OCTAVES)
        self.endless = endless_oscillators(chart, outward)
        self._regular: dict[tuple[Wave, int], tuple[float, int]] = {}
        self._converging: set[Wave] = set()

    @cached_property
    def parts(self) -> tuple[list[Wave], Chart | None] | None:
        """The waves that never stop, and the sum of the others."""
        chart = self.chart
        waves = chart.integrand.waves(chart.signs(self.endless, self.far))
        if waves is None or len(chart.directions) > 1:
            return None
        moving = [
            w for w in waves if size(self._turning(w, self.far)) > 1e5 and self._turning(w, self.far) != 0
        ]
        resting = [wave.whole.expr for wave in waves if wave not in moving]
        return moving, chart.with_integrand(chart.integrand.sibling(sp.Add(*resting))) if resting else None

    @cached_property
    def distinct(self) -> list[Wave]:
        """One wave for each envelope: plain tones with the same amplitude fade alike."""
        chart, kinds = self.chart, {}
        for wave in self.parts[0] if self.parts else []:
            steady = chart.integrand.variable not in wave.slope.expr.free_symbols
            plain = steady and chart.value(arb(1), formula=wave.slope).real.is_zero()
            if not chart.value(arb(1), formula=wave.coefficient).contains(0):
                kinds[wave.amplitude if plain else wave] = wave
        return list(kinds.values())

    def _turning(self, wave: Wave, t: arb) -> arb:
        return self.chart.value(t, two_to(-30) / t, wave.slope).imag * t

    def is_fast(self, wave: Wave, t: arb) -> bool:
        return bool(abs(self._turning(wave, t)) > 4.1 * fast_rate(self.chart.bits))

    def envelope(self, wave: Wave, t: arb) -> acb:
        """The size of the antiderivative."""
        growth = self.chart.value(t, formula=wave.exponent).real
        height = self.chart.value(t, formula=wave.amplitude) * self.chart.value(t, formula=wave.coefficient)
        ratio = abs(height / self.chart.value(t, formula=wave.slope))
        return acb(ratio * self._modulus(wave, t, growth))

    def _modulus(self, wave: Wave, t: arb, growth: arb) -> arb:
        return growth.exp() if growth.rad() < 1e-20 else abs(self.chart.value(t, formula=wave.carrier))

    def require_convergence(self, wave: Wave) -> None:
        if wave in self._converging:
            return
        found, _ = trend(partial(self.envelope, wave), self.outward, threshold=0)
        if found in (Trend.DECAYS, Trend.DECAYS_SLOWLY):
            self._converging.add(wave)
            return
        # Two waves may cancel each other, so the integrand itself must be as large as this one.
        t = two_to(self.outward * 60)
        largest = max(self.chart.value((t * multiple).mid()).abs_lower() for multiple in NEIGHBOURS)
        if found is Trend.GROWS and largest > size(self.chart.value(t, formula=wave.whole)) / 1000:
            raise Diverges("the integral diverges: its oscillation does not die away")
        raise Unresolved("it is not clear whether an oscillating integral converges")

    def is_regular(self, wave: Wave, edge: arb) -> bool:
        """Whether the antiderivative only fades from here on, with no peak or stationary point ahead."""
        start = math.floor(log2(edge))
        octaves = range(start, start + 32 * self.outward, self.outward)
        for octave in octaves:
            if (wave, octave) not in self._regular:
                t = two_to(octave)
                self._regular[wave, octave] = (
                    log2(self.envelope(wave, t)),
                    sign_of(acb(self._turning(wave, t))),
                )
        heights, signs = zip(*[self._regular[wave, octave] for octave in octaves], strict=True)
        seen = [h for h in heights if h > max(heights) - self.chart.bits - 20]
        return len(set(signs)) == 1 and all(b < a + 1e-3 for a, b in pairwise(seen))

    def bound(self, edge: arb) -> arb:
        """The integral of the modulus from here on, if the integrand is soon negligible."""
        total, quiet = ZERO, 0
        for step in range(16):
            t = edge * two_to(self.outward * step)
            mass = t * max(size(self.chart.value((t * multiple).mid())) for multiple in NEIGHBOURS[::3])
            total = size(total + mass)
            quiet = quiet + 1 if mass <= total * two_to(-60) else 0
            if quiet == 2:
                return 8 * total
        return INFINITE


@dataclass(eq=False)
class End:
    """The distances from `edge` down to zero (outward -1) or up to infinity (outward +1)."""

    chart: Chart
    edge: arb
    outward: int
    stride: int = 1  # octaves cut off by the next split

    @property
    def outlook(self) -> _Outlook:
        if self.outward not in self.chart.notes:
            self.chart.notes[self.outward] = _Outlook(self.chart, self.outward)
        return self.chart.notes[self.outward]

    def split(self) -> list[Panel]:
        edge = self.edge * two_to(self.outward * self.stride)
        if abs(log2(edge)) > 3000:
            raise Unresolved("the quadrature does not converge at an end of the range")
        spans: list[Panel] = [Span(side, *sorted([self.edge, edge])) for side in self.chart.sides()]
        # Endless waves are soon fast enough; a layer or a pole near the end may be many octaves away.
        stride = 1 if self.outlook.endless and self._rate() > 10 else min(2 * self.stride, 16)
        return [*spans, End(self.chart, edge, self.outward, stride)]

    def _rate(self) -> float:
        return min(self.chart.rate(oscillator, self.edge) for oscillator in self.outlook.endless)

    def estimates(self) -> Iterator[Estimate]:
        if self.outlook.endless:
            yield Estimate(acb(0), self.outlook.bound(self.edge), ZERO)
            yield from self._waves()
            return
        rule = TanhSinh(self.chart, self.edge, self.outward).estimates(last_chance=self.stride == 16)
        if sum(self.chart.rate(o, self.edge) for o in self.chart.integrand.oscillators) < 25:
            yield from rule
        else:
            yield next(rule, NO_ESTIMATE)

    def _waves(self) -> Iterator[Estimate]:
        outlook = self.outlook
        if outlook.parts is None:
            if self._rate() > 3e4:
                raise Unresolved("the integrand oscillates without end, in a form that cannot be summed")
            return
        moving, resting = outlook.parts
        if self._rate() < 2 or not all(outlook.is_fast(wave, self.edge) for wave in reversed(moving)):
            return
        for wave in outlook.distinct:
            outlook.require_convergence(wave)
        if not all(outlook.is_regular(wave, self.edge) for wave in outlook.distinct):
            return
        span = Span(self.chart, *sorted([self.edge, self.edge * two_to(self.outward)]))
        degree = 64 if self.chart.bits < 150 else 2 ** math.ceil(math.log2(self.chart.bits / 2.2))
        tail = WaveSamples(self.chart, span.points(degree)).integral(moving, ends=(-self.outward,))
        if resting is None:
            yield tail
            return
        for rest in TanhSinh(resting, self.edge, self.outward).estimates():
            yield Estimate(
                tail.value + rest.value, size(tail.error + rest.error), size(tail.mass + rest.mass)
            )
            if rest.error < tail.error:
                return
