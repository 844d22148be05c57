"""An identity over its whole domain: spend a fixed amount of work on the points that say most."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice

from wakeproof.verification.checker.allowance import Allowance
from wakeproof.verification.checker.comparison import TOO_COSTLY, UNSETTLED, Comparison, Outcome, Sides
from wakeproof.verification.checker.sampling import Request, Sampler
from wakeproof.verification.evaluation import Budget
from wakeproof.verification.evaluation.compiler import APPROXIMATED
from wakeproof.verification.evaluation.evaluator import Point

FULL_BITS = 112  # 30 digits, and a little to spare
LEAST_BITS = 58  # 15 digits: nothing is confirmed on fewer
CLOSED_FORM_BITS = 340
_DEEPEST_BITS = 4000
_DOUBLING = 4  # budgets, for the one point that would refute
_FULL_COSTS_MORE = 4  # than LEAST_BITS, typically
_COSTLY_CLOSED_FORM = 1e6  # work at one point, past which it gets the digits of an integral
_MOST_SWEPT = 150


@dataclass
class Survey:
    sides: Sides
    sampler: Sampler
    allowance: Allowance
    notify: Callable[["Survey"], None] = lambda _: None  # of each point, so that a stop loses nothing
    covered: bool = False  # whether every point that a verdict needs has been tried
    suspect: Comparison | None = None  # a difference that is being checked
    agreed: list[Comparison] = field(default_factory=list)
    skipped: list[Comparison] = field(default_factory=list)
    counterexample: Comparison | None = None
    obstacle: Comparison | None = None  # why a part of the domain stays untested

    def __post_init__(self) -> None:
        self.closed_form = not any(side.has(*APPROXIMATED) for side in (self.sides.left, self.sides.right))
        self.is_cheap = self.closed_form
        self.budget, self.spare = Budget(self.allowance.work), self.allowance.spare
        self._cost = 0.0  # of an ordinary point at full precision

    def run(self) -> "Survey":
        essential = self.sampler.essential()
        for done, request in enumerate(essential):
            self._cover(request, still_to_come=len(essential) - done)
            if self.counterexample or (self.obstacle and not done and self.obstacle.reason == TOO_COSTLY):
                return self
        swept = list(islice(self.sampler.swept(), _MOST_SWEPT))
        self._sweep([request for request in swept if not request.special], self._reserve)
        self.covered = True
        self.notify(self)
        self._sweep([request for request in swept if request.special], lambda: self.budget.left)
        floor = max(0.0, self.budget.left - self.spare / 3)
        self._sweep(self.sampler.on_axes(), lambda: self.budget.left - floor)
        for stage in (self._sharpen, self._explore, self._deepen):
            if self.agreed and not self.counterexample:
                stage()
        return self

    def _reserve(self) -> float:
        return self.allowance.reserve * self.budget.limit - self.budget.spent

    def _sweep(self, requests: Iterable[Request], left: Callable[[], float]) -> None:
        seen = [earlier.point for earlier in self.agreed + self.skipped]
        for request in requests:
            if self.counterexample or (request.special and left() <= self._cost / _FULL_COSTS_MORE):
                return
            point = self.sampler.draw(request)
            if point is None or point in seen:
                continue
            seen.append(point)
            found = self._test(point, self._bits(40), left() / (4 if request.special else 1.25))
            (self.agreed if found.outcome is Outcome.AGREE else self.skipped).append(found)
            if found.reason == TOO_COSTLY and not request.special:
                self.obstacle = self.obstacle or found

    def _test(self, point: Point, bits: int, limit: float) -> Comparison:
        self.notify(self)
        share = Budget(limit)
        found = self.sides.compare(point, bits, share)
        self.budget.spent += share.spent
        if found.outcome is Outcome.DIFFER:
            # A counterexample ends the survey, so it may have more than what is left.
            self.suspect = found
            self.notify(self)
            found = self.sides.survives_doubling(
                found, Budget(max(_DOUBLING * self.budget.limit, 5 * share.spent))
            )
            self.suspect = None
            if found.outcome is Outcome.DIFFER:
                self.counterexample = found
            elif found.outcome is not Outcome.AGREE:
                self.obstacle = found
        elif self.closed_form and found.reason == UNSETTLED and self.sampler.is_on_boundary(point):
            # The claim includes this edge, and it lies on a jump or a branch cut.
            self.obstacle = found
        return found

    def _bits(self, points: int) -> int:
        if self.is_cheap:
            return CLOSED_FORM_BITS
        return FULL_BITS if self.agreed and 2.5 * points * self._cost < self.budget.left else LEAST_BITS

    def _cover(self, request: Request, still_to_come: int) -> None:
        """Test the point asked for or, failing that, one less extreme."""
        found = None
        for _ in range(1 if request.special else 3):
            point = self.sampler.draw(request)
            if point is None or any(point == earlier.point for earlier in self.agreed):
                return
            spent, bits = self.budget.spent, self._bits(still_to_come)
            limit = self.budget.left * (min(0.8, 2 / still_to_come) if self.agreed else 0.8)
            if not request.special:
                share = min(0.8, 2.5 / still_to_come) if self.agreed or len(self.sampler.symbols) else 1
                limit = max(limit, min(self._cost, self._reserve()), self._reserve() * share)
            if bits == CLOSED_FORM_BITS and not self.agreed:
                found = self._test(point, bits, min(limit, _COSTLY_CLOSED_FORM))
                self.is_cheap = found.reason != TOO_COSTLY
            if not found or self.agreed or not self.is_cheap or found.point != point:
                found = self._test(point, self._bits(still_to_come), limit)
            if found.outcome is Outcome.AGREE:
                self._cost = self._cost or (self.budget.spent - spent) * _FULL_COSTS_MORE
                self.agreed.append(found)
            if found.outcome in (Outcome.AGREE, Outcome.DIFFER):
                return
            self.skipped.append(found)
            request = request.milder()
        if found and not request.special and found.outcome is Outcome.UNKNOWN:
            self.obstacle = self.obstacle or found

    def _sharpen(self) -> None:
        """Bring the points tested at low precision up to 30 digits, as far as the work allows."""
        for index, earlier in enumerate(self.agreed):
            if earlier.digits < 30 and self.budget.left > self._cost and not self.counterexample:
                if index and self.budget.left < self.budget.limit / 3:
                    return
                found = self._test(
                    earlier.point,
                    FULL_BITS,
                    min(self.budget.left, 3 * self._cost) if index else self.budget.left,
                )
                self.agreed[index] = found if found.outcome is Outcome.AGREE else earlier

    def _explore(self) -> None:
        """Further out in scale, and anywhere."""
        symbols = len(self.sampler.symbols)
        count = min(self.allowance.points, 40 * symbols) if self.is_cheap else min(30, 6 + 6 * symbols)
        floor = max(0.0, self.budget.left - self.spare)
        seen = [earlier.point for earlier in self.agreed + self.skipped]
        for request in islice(self.sampler.further(), count):
            if self.counterexample or self.budget.left - floor < self._cost / _FULL_COSTS_MORE:
                return
            point = self.sampler.draw(request)
            if point is not None and point not in seen:
                seen.append(point)
                bits = self._bits(6 if self.agreed[-1].digits >= 30 else 30)
                found = self._test(point, bits, min(self.budget.left, max(3 * self._cost, self.spare / 10)))
                (self.agreed if found.outcome is Outcome.AGREE else self.skipped).append(found)

    def _deepen(self) -> None:
        """A near miss shows only at higher precision, so one point gets as much as is cheap."""
        cost = self._cost
        share = self.spare / 3 if self.sampler.symbols else 1.5 * self.spare
        while (bits := 2 * self.agreed[0].bits) <= _DEEPEST_BITS:
            if 4 * cost > min(share, self.budget.left):
                return
            spent = self.budget.spent
            found = self._test(self.agreed[0].point, bits, share)
            if found.outcome is not Outcome.AGREE:
                return
            self.agreed[0], cost = found, self.budget.spent - spent
