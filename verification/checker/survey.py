"""An identity over its whole domain: spend a fixed amount of work on the points that say most."""

from dataclasses import dataclass, field
from itertools import islice

from wakeproof.verification.checker.comparison import TOO_COSTLY, UNSETTLED, Comparison, Outcome, Sides
from wakeproof.verification.checker.sampling import Request, Sampler
from wakeproof.verification.evaluation import Budget
from wakeproof.verification.evaluation.compiler import APPROXIMATED
from wakeproof.verification.evaluation.evaluator import Point

FULL_BITS = 112  # 30 digits, and a little to spare
LEAST_BITS = 58  # 15 digits: nothing is confirmed on fewer
CLOSED_FORM_BITS = 340
_DEEPEST_BITS = 4000
_RESERVE = 1.6  # the points that no verdict can do without may overrun the budget by this factor
_DOUBLING = 4  # budgets, for the one point that would refute
_FULL_COSTS_MORE = 4  # than LEAST_BITS, typically


@dataclass
class Survey:
    sides: Sides
    sampler: Sampler
    budget: Budget
    spare: float
    points: int
    agreed: list[Comparison] = field(default_factory=list)
    skipped: list[Comparison] = field(default_factory=list)
    counterexample: Comparison | None = None
    obstacle: Comparison | None = None  # why a part of the domain stays untested

    def __post_init__(self) -> None:
        self.closed_form = not any(side.has(*APPROXIMATED) for side in (self.sides.left, self.sides.right))
        self._cost = 0.0  # of an ordinary point at full precision

    def run(self) -> "Survey":
        essential = self.sampler.essential()
        for done, request in enumerate(essential):
            self._cover(request, still_to_come=len(essential) - done)
            if self.counterexample or (self.obstacle and not done and self.obstacle.reason == TOO_COSTLY):
                return self
        for stage in (self._sharpen, self._explore, self._deepen):
            if self.agreed and not self.counterexample:
                stage()
        return self

    def _test(self, point: Point, bits: int, limit: float) -> Comparison:
        share = Budget(limit)
        found = self.sides.compare(point, bits, share)
        self.budget.spent += share.spent
        if found.outcome is Outcome.DIFFER:
            # A counterexample ends the survey, so it may have more than what is left.
            found = self.sides.survives_doubling(found, Budget(_DOUBLING * self.budget.limit))
            if found.outcome is Outcome.DIFFER:
                self.counterexample = found
            elif found.outcome is not Outcome.AGREE:
                self.obstacle = found
        elif self.closed_form and found.reason == UNSETTLED and self.sampler.is_on_boundary(point):
            # The claim includes this edge, and it lies on a jump or a branch cut.
            self.obstacle = found
        return found

    def _bits(self, points: int) -> int:
        if self.closed_form:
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
                limit = max(limit, min(self._cost, self.budget.left + (_RESERVE - 1) * self.budget.limit))
            found = self._test(point, bits, limit)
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
        count = min(self.points, 40 * symbols) if self.closed_form else min(30, 6 + 6 * symbols)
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
