"""The integral of a fast wave, at a cost that does not grow with its frequency.

The wave A exp(g) has the antiderivative p exp(g), where p' + g' p = A (Levin, 1982). Where g' is large,
p = A/g' - (A/g')'/g' + ..., and the derivatives come from the Chebyshev interpolants of A and 1/g'.
"""

import math
from collections.abc import Iterator

from flint import acb, acb_poly, arb

from wakeproof.verification.evaluation.balls import INFINITE, ZERO, size, two_to, widen
from wakeproof.verification.evaluation.chart import NO_ESTIMATE, Chart, Estimate
from wakeproof.verification.evaluation.chebyshev import Interpolant
from wakeproof.verification.evaluation.compiler import Formula, inner_value
from wakeproof.verification.evaluation.waves import Wave


def fast_rate(bits: int) -> float:
    """Radians in half a panel above which the series for p reaches this many bits."""
    return 0.7 * bits


class WaveSamples:
    """The waves of an integrand at the Chebyshev nodes of one panel, given as pairs (t, dt/ds)."""

    def __init__(self, chart: Chart, points: list[tuple[arb, arb]]) -> None:
        self.chart = chart
        self.nodes = [chart.nodes(t)[0] for t, _ in points]
        self.stretches = [stretch for _, stretch in points]
        self.uniform = self.stretches[0] is self.stretches[-1]
        self._amplitudes: dict[Formula, Interpolant | None] = {}
        self._series: dict[tuple[Interpolant, int, int], acb_poly] = {}

    def integral(self, waves: list[Wave], ends: tuple[int, ...] = (1, -1)) -> Estimate:
        """The integral over the panel; or, with one end, that end's term of the antiderivative alone."""
        value, error, mass = acb(0), ZERO, ZERO
        slow = []
        for wave in waves:
            slopes = self._slopes(wave)
            turning = [slope.imag for slope in slopes]
            least = fast_rate(self.chart.bits)
            if all(turn > least for turn in turning) or all(turn < -least for turn in turning):
                part = self._fast(wave, slopes, ends)
                value, error, mass = value + part.value, error + part.error, mass + part.mass
            else:
                slow.append(self._sample(wave.whole))
        if slow:
            rest = self._interpolate([sum(column) for column in zip(*slow, strict=True)])
            if rest is None or len(ends) == 1:
                return NO_ESTIMATE
            value += widen(rest.integral(), 2 * rest.noise)
            error, mass = error + 2 * rest.remainder(), mass + 2 * rest.mean_size
        return Estimate(value, size(error), size(mass)) if (value + error).is_finite() else NO_ESTIMATE

    def _sample(self, formula: Formula) -> list[acb]:
        # Derivatives are taken of these values, so they need bits to spare.
        with self.chart.scope.effort.raised(0 if formula.approximated else 32):
            return [
                inner_value(formula, node) * s for node, s in zip(self.nodes, self.stretches, strict=True)
            ]

    def _slopes(self, wave: Wave) -> list[acb]:
        direction = self.chart.directions[0]
        if self.uniform and self.chart.integrand.variable not in wave.slope.expr.free_symbols:
            return [direction * inner_value(wave.slope, self.nodes[0]) * self.stretches[0]]
        return [direction * slope for slope in self._sample(wave.slope)]

    def _interpolate(self, values: list[acb]) -> Interpolant | None:
        self.chart.scope.effort.budget.charge(25 * len(values) * (self.chart.bits / 128) ** 1.3)
        return Interpolant(values) if all(value.is_finite() for value in values) else None

    def _taylor(self, interpolant: Interpolant, end: int, terms: int) -> acb_poly:
        if (interpolant, end, terms) not in self._series:
            self.chart.scope.effort.budget.charge(len(self.nodes) * (8 + terms / 4))
            self._series[interpolant, end, terms] = interpolant.taylor(end, terms)
        return self._series[interpolant, end, terms]

    def _fast(self, wave: Wave, slopes: list[acb], ends: tuple[int, ...]) -> Estimate:
        if wave.amplitude not in self._amplitudes:
            self._amplitudes[wave.amplitude] = self._interpolate(self._sample(wave.amplitude))
        amplitude = self._amplitudes[wave.amplitude]
        inverse = 1 / slopes[0] if len(slopes) == 1 else self._interpolate([1 / slope for slope in slopes])
        if amplitude is None or inverse is None:
            return NO_ESTIMATE
        coefficient = inner_value(wave.coefficient, self.nodes[0])
        carriers = {end: coefficient * inner_value(wave.carrier, self.nodes[min(end, 0)]) for end in (1, -1)}
        middle = coefficient * inner_value(wave.carrier, self.nodes[len(self.nodes) // 2])
        height = max(map(size, [middle, *carriers.values()]))
        mass = 2 * height * amplitude.mean_size
        error = 2 * height * amplitude.remainder()
        if isinstance(inverse, Interpolant):
            # A zero of g' just off the axis shows as an unresolved 1/g'.
            error += mass * inverse.remainder() / inverse.mean_size
        bits = self.chart.bits
        octaves = math.log2(min(1e300, *(float(size(slope)) for slope in slopes)))
        terms = 8 * math.ceil(min(0.6 * bits, bits / max(1, octaves - 5) + 4) / 8)
        value = acb(0)
        for end in ends:
            reciprocal = self._taylor(inverse, end, terms) if isinstance(inverse, Interpolant) else inverse
            p, left_out = self._solve(self._taylor(amplitude, end, terms), reciprocal, terms)
            value += end * p * carriers[end]
            error += left_out * size(carriers[end])
        return Estimate(widen(value, 2 * height * amplitude.noise), error, mass)

    def _solve(self, amplitude: acb_poly, reciprocal: acb_poly | acb, terms: int) -> tuple[acb, arb]:
        """Sum the asymptotic series for p up to its smallest terms, and give their size."""
        total, previous = acb(0), INFINITE
        best = total, INFINITE
        work = terms * (6 if isinstance(reciprocal, acb_poly) else 0.4) * (self.chart.bits / 128) ** 1.3
        negligible = two_to(-self.chart.bits - 16)
        for term in _terms(amplitude, reciprocal, terms):
            self.chart.scope.effort.budget.charge(work)
            total += term
            # Two terms, since one alone may vanish by symmetry.
            height = size(term)
            left_out, previous = 2 * (height + previous), height
            if left_out < best[1]:
                best = total, size(left_out)
            if left_out < size(total) * negligible:
                break
        return best


def _terms(amplitude: acb_poly, reciprocal: acb_poly | acb, count: int) -> Iterator[acb]:
    if isinstance(reciprocal, acb):
        factor = reciprocal
        for k in range(count):
            yield amplitude[k] * factor
            factor *= -(k + 1) * reciprocal
        return
    for length in range(count, 0, -1):
        quotient = (amplitude * reciprocal.truncate(length)).truncate(length)
        yield quotient[0]
        amplitude = -quotient.derivative()
