"""The resistance after a start, as balls that bound their error.

Every step, range and number of nodes follows from one accuracy. So each integral is done at two accuracies, on
different nodes throughout. Their difference, the error of the worse, is added to the better's radius.
The memory term is first tried in the machine's longest floats, and Arb takes over if they do not earn the digits.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial

from flint import acb, arb

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball, earned
from wakeproof.verification.references.hull import table_inertia
from wakeproof.verification.references.hull.inertia import added_mass_integral
from wakeproof.verification.references.start import table
from wakeproof.verification.references.start.float_response import FLOAT_DIGITS, FloatResponse
from wakeproof.verification.references.start.history import memory_integral
from wakeproof.verification.references.start.motion import Plan, Stretch
from wakeproof.verification.references.start.response import OutOfReach, Response, Scales

MOST_DIGITS = 25  # the work grows as their fourth power
_PILOT, _GAP, _MOST_RUNS = 12, 6, 4  # accuracies are natural logarithms
_TABLE_LAW = 32  # the accuracy of a law's polynomials, for sums in double precision
_FASTEST_BITS = 128  # up to here Arb's products are at their fastest

Run = Callable[[float], tuple[arb, float]]  # from an accuracy to a value and the size of its parts


@dataclass(frozen=True)
class PreciseStart:
    surface: Surface
    transom: bool
    length: Fraction
    beam: Fraction
    draught: Fraction | None
    g: Fraction
    rho: Fraction

    def wave(self, plan: Plan, time: Fraction, digits: int, inertia: arb) -> arb:
        """The memory term, with enough digits for its sum with `inertia` too. May raise OutOfReach."""
        if not time:
            return arb(0)
        if isinstance(self.surface, TableSurface):
            return self._wave_of_table(self.surface, plan, time, min(digits, table.MOST_DIGITS), inertia)
        digits = min(digits, MOST_DIGITS)
        if digits <= FLOAT_DIGITS:
            # Rounding may also keep the panels from settling, so only Arb can refuse.
            with suppress(OutOfReach):
                found = _settled(partial(self._memory, FloatResponse, plan, time), digits, inertia)
                if _earns(found, digits, inertia):
                    return found
        return _settled(partial(self._memory, Response, plan, time), digits, inertia)

    @cache  # noqa: B019  # one hull serves every instant
    def added_mass(self, digits: int) -> arb:
        if isinstance(self.surface, TableSurface):
            integral = table_inertia.added_mass_integral(self.surface, float(self._depth()))
            return self._factor() / arb.pi() * integral
        return _settled(self._mass, digits, arb(0))

    def _wave_of_table(
        self, surface: TableSurface, plan: Plan, time: Fraction, digits: int, inertia: arb
    ) -> arb:
        with precision(2 * _FASTEST_BITS):
            past, found = self._past(plan, time, _TABLE_LAW), arb(0)
            if not past[-1].behind(acb(past[-1].oldest)).is_zero():
                for integral in table.memory_integrals(surface, float(self._depth()), past):
                    if _earns(found := self._memory_factor() * integral, digits, inertia):
                        break
        return found

    def _past(self, plan: Plan, time: Fraction, accuracy: float) -> list[Stretch]:
        half = ball(self.length / 2)
        return plan.past(time, half, (half / ball(self.g)).sqrt(), accuracy)

    def _memory_factor(self) -> arb:
        return 2 * ball(self.g) / arb.pi() ** 2 * self._factor()

    def _factor(self) -> arb:
        """ρ (BT/2)²/(L/2). At infinite draught L/2 stands for T."""
        return ball(self.rho * (self.beam * (self.draught or self.length / 2)) ** 2 / (2 * self.length))

    def _depth(self) -> arb:
        return ball(2 * self.draught / self.length) if self.draught else arb(1)

    def _mass(self, accuracy: float) -> tuple[arb, float]:
        def run() -> tuple[arb, float]:
            value = self._factor() / arb.pi() * added_mass_integral(self.surface, self._depth(), accuracy)
            return value, abs(float(value))

        return _with_enough_bits(run, accuracy)

    def _memory(self, kind: type[Response], plan: Plan, time: Fraction, accuracy: float) -> tuple[arb, float]:
        def run() -> tuple[arb, float]:
            past = self._past(plan, time, accuracy)
            age = past[-1].oldest
            scales = Scales(float(age), float(past[-1].behind(acb(age)).real), self.transom)
            if not scales.run:
                return arb(0), 0.0
            response = kind(self.surface, self._depth() if self.draught else None, scales, accuracy)
            value, size = memory_integral(response, past, accuracy)
            factor = self._memory_factor()
            return factor * value, float(factor) * size

        if kind is Response:
            return _with_enough_bits(run, accuracy)
        with precision(_FASTEST_BITS):
            value, size = run()
        if not value.is_finite():
            raise OutOfReach
        return value, size


def _with_enough_bits(run: Callable[[], tuple[arb, float]], accuracy: float) -> tuple[arb, float]:
    """Rounding must stay below the error of the rules."""
    bits = max(_FASTEST_BITS, int(accuracy / math.log(2)) + 45)
    while True:
        with precision(bits):
            value, size = run()
        if value.rad() <= size * math.exp(-accuracy) and (value.is_zero() or value.rad() < abs(value) / 100):
            return value, size
        if (bits := bits + max(64, bits // 2)) > 2000:
            raise OutOfReach


def _settled(run: Run, digits: int, beside: arb) -> arb:
    """Raise the accuracy until the value and its sum with `beside` earn the digits, or no more can be had."""
    digits = min(digits, MOST_DIGITS)
    worse, size = run(_PILOT)
    if not size:
        return worse
    accuracy, found = float(_PILOT), arb.nan()
    for _ in range(_MOST_RUNS):
        cancelled = math.log(size / max(abs(float(worse)), size * math.exp(-accuracy)))
        accuracy = max(accuracy + _GAP, digits * math.log(10) + cancelled + 1)
        try:
            better, size = run(accuracy)
        except OutOfReach:
            if not found.is_finite():
                raise
            break
        with precision(int(2 * accuracy) + 128):
            # The second part is for two errors that happen to be alike.
            found = better + arb(0, (2 * abs(better - worse)).upper() + size * math.exp(-accuracy))
        # A higher accuracy does not mend the rounding of floats.
        if _earns(found, digits, beside) or better.rad() > 10 * size * math.exp(_GAP - accuracy):
            break
        worse = better
    return found


def _earns(value: arb, digits: int, beside: arb) -> bool:
    with precision(4 * digits + _FASTEST_BITS):
        sums = [value, value + beside] if beside.rad() < value.rad() else [value]
    return all(earned(own, digits)[1] == digits for own in sums)
