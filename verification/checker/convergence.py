"""An approximation at stated points: the order of its error, measured on a ladder of values of the variable."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import sympy as sp
from flint import arb

from wakeproof.derivations.claims.claim import Convergence
from wakeproof.derivations.formulas.domain import INTEGER_KINDS
from wakeproof.verification.checker.approximations import ORDER_TOLERANCE, order_finding, order_refutation
from wakeproof.verification.checker.comparison import TOO_COSTLY
from wakeproof.verification.checker.evidence import at_point, shown_example
from wakeproof.verification.checker.stated_points import MARGIN, CostlySides, Pair, gap
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.evaluation import Diverges, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import log2
from wakeproof.verification.evaluation.evaluator import Point

_PHASES = 3  # evenly over a period, they have the mean and the mean square of a whole sine wave
# Up to a quarter beyond a rung, and unevenly, so that no period keeps in step with them.
_SCATTERED = [1 + 7919 * n * n % 1009 / 4036 for n in range(64)]
_TYPICAL = 2  # in powers of 2: how much larger the error may be beside the last rung than on it
_TOO_SMALL = "too small to measure"
_EFFORTS = (16, 64)  # places beside each rung
Height = Callable[[list[arb]], float]  # of a wave, as a binary logarithm, from its size at several places


def _root_of_squares(sizes: list[arb]) -> float:
    return log2(sum((size**2 for size in sizes), arb(0))) / 2


def _greatest(sizes: list[arb]) -> float:
    return max(map(log2, sizes))


@dataclass(frozen=True)
class _Climb:
    slopes: list[float]  # the order between neighbouring rungs
    height: float  # the binary logarithm of the error on the last rung
    place: Point  # where on the last rung the error is largest
    values: Pair

    def reaches(self, order: float) -> bool:
        # One steep step alone may be two waves that happen to cancel.
        return self.slopes[-1] >= order - ORDER_TOLERANCE and self.slopes[-2] >= order - 6 * ORDER_TOLERANCE

    def falls_short(self, order: float) -> bool:
        # An order that is still rising might yet reach the one claimed.
        rise = max(0, self.slopes[-1] - self.slopes[-2])
        return max(self.slopes[-2:]) + 2 * rise <= order - 4 * ORDER_TOLERANCE


@dataclass(frozen=True)
class _Ladder:
    claim: Convergence
    sides: CostlySides
    point: Point

    @property
    def direction(self) -> int:
        return 1 if self.claim.large else -1

    def over_a_period(self, rung: sp.Expr) -> list[sp.Expr]:
        if self.claim.period is None:
            return [rung]
        step = self.claim.period.xreplace(self.point) / _PHASES
        return [rung + (n - _PHASES // 2) * step for n in range(_PHASES)]

    def scattered(self, rung: sp.Expr, count: int) -> list[sp.Expr]:
        """A refutation must not depend on the claim being right about how its error oscillates."""
        places = [
            sp.Rational(f"{float(rung) * factor**self.direction:.6g}") for factor in _SCATTERED[1:count]
        ]
        if self._counts_terms():
            places = [rung + 2 * sp.ceiling((place - rung) / 2) for place in places]
        conditions = sp.And(*self.claim.domain.conditions)
        return [rung, *(place for place in places if conditions.xreplace(self._at(place)) is not sp.false)]

    def _counts_terms(self) -> bool:
        """Then it stays whole, and keeps its parity."""
        variable, sides = self.claim.variable, sp.Tuple(self.sides.derived, self.sides.printed)
        in_limits = any(sp.Tuple(*series.limits).has(variable) for series in sides.atoms(sp.Sum, sp.Product))
        return in_limits or self.claim.domain.kind(variable) in INTEGER_KINDS

    def climb(self, around: Callable[[sp.Expr], list[sp.Expr]], height: Height) -> _Climb:
        claim = self.claim
        rungs = {rung: around(rung) for rung in claim.ladder}
        places = [place for own in rungs.values() for place in own]
        points = list(map(self._at, places))
        pairs = dict(zip(places, self.sides.values(points, claim.tolerance), strict=True))
        errors = [
            self._error(rung, {place: pairs[place] for place in own}, height) for rung, own in rungs.items()
        ]
        slopes = [
            (before - after) / abs(math.log2(second / first))
            for (before, first), (after, second) in pairwise(zip(errors, claim.ladder, strict=True))
        ]
        worst = max(rungs[claim.ladder[-1]], key=lambda place: log2(gap(pairs[place])[0]))
        return _Climb(slopes, errors[-1], self._at(worst), pairs[worst])

    def _error(self, rung: sp.Expr, pairs: dict[sp.Expr, Pair], height: Height) -> float:
        """Its binary logarithm. Within a rung it is taken to fall as claimed, so that the places weigh alike."""
        power = float(self.claim.order) * self.direction
        error = height([gap(pair)[0] * float(place / rung) ** power for place, pair in pairs.items()])
        if error <= height([3 * MARGIN * gap(pair)[1] for pair in pairs.values()]):
            raise Unresolved(
                f"{at_point(self.point)}the error at {self.claim.variable} = {rung} is {_TOO_SMALL}"
            )
        return error

    def _is_typical(self, climb: _Climb) -> bool:
        """An error that oscillates may come ever nearer a zero on the rungs, as sin n does from 10³ to 10⁵."""
        beside = self.scattered(self.claim.ladder[-1], 3)[1:]
        pairs = self.sides.values([self._at(place) for place in beside], self.claim.tolerance)
        return all(log2(gap(pair)[0]) < climb.height + _TYPICAL for pair in pairs)

    def _at(self, place: sp.Expr) -> Point:
        return {**self.point, self.claim.variable: place}

    def judge(self) -> _Climb | Judgement:
        """The climb, if its order is as claimed."""
        claim, order = self.claim, float(self.claim.order)
        try:
            first = self.climb(self.over_a_period, _root_of_squares)
            if first.reaches(order) and self._is_typical(first):
                return first
            for count in _EFFORTS:
                climb = self.climb(partial(self.scattered, count=count), _greatest)
                if climb.falls_short(order) and (
                    values := self.sides.still_apart(climb.place, climb.values, claim.tolerance)
                ):
                    return order_refutation(claim, climb.slopes[-1], climb.place, values, 8)
            if climb.reaches(order):
                return climb
        except Diverges as error:
            return self.sides.divergence(self._at(claim.ladder[-1]), claim.tolerance) or undecided(str(error))
        except (Unresolved, OverBudget) as error:
            return undecided(str(error) or TOO_COSTLY)
        steps = " and then ".join(f"{slope:.2f}" for slope in first.slopes)
        return undecided(f"{at_point(self.point)}the measured order, {steps}, is unclear")


def judge_convergence(claim: Convergence, sides: CostlySides) -> Judgement:
    plain = _on_ladders(claim, sides)
    if claim.later is None or plain.verdict is Verdict.REFUTED:
        return plain
    sharp = _on_ladders(claim, replace(sides, derived=sides.derived - claim.unfold(claim.later)))
    if sharp.holds or _TOO_SMALL in sharp.summary:
        return replace(
            plain, summary=plain.summary + " No lower order hides beneath the later terms." * plain.holds
        )
    return replace(sharp, summary=f"Take the later terms from the exact value. {sharp.summary}")


def _on_ladders(claim: Convergence, sides: CostlySides) -> Judgement:
    measured, doubts = [], []
    for point in claim.at:
        found = _Ladder(claim, sides, point).judge()
        if not isinstance(found, Judgement):
            measured.append((found.slopes[-1], point))
            example = shown_example(found.place, *found.values)
        elif found.verdict is Verdict.REFUTED:
            return found
        else:
            doubts.append(found)
    if doubts:
        return doubts[0]
    judgement = order_finding(claim, measured, example)
    reach = f" It is measured from {claim.variable} = {claim.ladder[-2]} to {claim.ladder[-1]}."
    return Judgement(judgement.verdict, judgement.summary + reach, judgement.details)
