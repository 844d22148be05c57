"""Two formulas at one point: do they agree, to how many digits, or do they differ for certain?"""

import math
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

import sympy as sp
from flint import acb

from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import log2, precision, size
from wakeproof.verification.evaluation.compiler import APPROXIMATED
from wakeproof.verification.evaluation.evaluator import Point

MAX_BITS = 6000
TOO_COSTLY = "the work allowed for it ran out"
UNSETTLED = "no precision settles the values, as happens on a jump or a branch cut"
_SLACK_BITS = 8  # a value this much short of the bits asked for is still taken as meeting them
_MARGIN = 1000  # a difference must exceed its own error bound by this factor


class Outcome(Enum):
    AGREE = "agree"
    DIFFER = "differ"
    UNDEFINED = "undefined"  # neither side has a value here
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Comparison:
    point: Point
    outcome: Outcome
    bits: int
    left: acb | Diverges | None = None
    right: acb | Diverges | None = None
    digits: int = 0
    reason: str = ""
    terms: float = (
        -math.inf
    )  # the binary logarithm of the largest term, in a costly sum that is said to be zero


def digits_of(bits: float) -> int:
    return int(bits * math.log10(2))


@dataclass
class Sides:
    left: sp.Expr
    right: sp.Expr
    evaluator: Evaluator

    def compare(self, point: Point, bits: int, budget: Budget) -> Comparison:
        """Raise the precision until the values agree to `bits`, or are seen to differ."""
        working, zero_before = bits, None
        best = Comparison(point, Outcome.UNKNOWN, bits, reason=UNSETTLED)
        while working <= MAX_BITS:
            found = self._once(point, working, budget)
            if found.outcome is not Outcome.AGREE or not isinstance(found.left, acb):
                return found
            assert isinstance(found.right, acb)
            with precision(working + 64):
                error = log2(size(found.left - found.right))
            scale = max(log2(found.left.abs_lower()), log2(found.right.abs_lower()))
            if scale == -math.inf and found.terms > error + bits - _SLACK_BITS:
                return replace(found, digits=digits_of(bits))
            if error == -math.inf:
                return replace(found, digits=digits_of(bits))
            if scale > -math.inf:
                if scale - error >= bits - _SLACK_BITS:
                    return replace(found, digits=digits_of(min(scale - error, working)))
                working += int(min(MAX_BITS, max(24, bits - (scale - error) + 8)))
            elif zero_before is None:
                zero_before, working = (error, working), working + bits // 2
            elif zero_before[0] - error >= (working - zero_before[1]) / 3 and error < -bits / 2:
                # Zero has no digits of its own. It counts if what is left is tiny, and shrinks as the precision rises.
                return replace(found, digits=digits_of(bits))
            elif working < 3 * bits:
                working += bits
            else:
                break
        return best

    def survives_doubling(self, suspect: Comparison, budget: Budget) -> Comparison:
        """The same point at twice the precision. It differs only if it does so by the same amount."""
        again = self._once(suspect.point, 2 * suspect.bits, budget)
        if again.outcome is Outcome.AGREE:
            return self.compare(suspect.point, 2 * suspect.bits, budget)
        if again.outcome is not Outcome.DIFFER:
            reason = f"a difference could not be checked at twice the precision: {again.reason}"
            return replace(again, outcome=Outcome.UNKNOWN, reason=reason)
        values = (suspect.left, suspect.right, again.left, again.right)
        if all(isinstance(value, acb) for value in values):
            with precision(2 * suspect.bits + 64):
                before, after = suspect.left - suspect.right, again.left - again.right  # type: ignore[operator]
                stable = bool(abs(before - after) * 100 < abs(after))
        else:
            stable = all(type(a) is type(b) for a, b in zip(values[:2], values[2:], strict=True))
        return (
            again if stable else replace(again, outcome=Outcome.UNKNOWN, reason="the values are not stable")
        )

    def _once(self, point: Point, bits: int, budget: Budget) -> Comparison:
        try:
            left, right, *terms = self.evaluator.values(
                [self.left, self.right, *self._terms], point, bits, budget
            )
        except Unresolved as error:
            return Comparison(point, Outcome.UNKNOWN, bits, reason=str(error))
        except OverBudget:
            return Comparison(point, Outcome.UNKNOWN, bits, reason=TOO_COSTLY)
        left, right = (_infinity(*side) for side in ((self.left, left), (self.right, right)))
        outcome, reason = self._outcome(left, right, bits)
        largest = max((log2(term.abs_lower()) for term in terms if isinstance(term, acb)), default=-math.inf)
        return Comparison(point, outcome, bits, left, right, reason=reason, terms=largest)

    @cached_property
    def _terms(self) -> tuple[sp.Expr, ...]:
        """They give a zero its scale. Their values are at hand, since each integral in them has just been computed."""
        side = self.right if self.left == 0 else self.left if self.right == 0 else sp.S.Zero
        return side.args if side.is_Add and side.has(*APPROXIMATED) else ()

    def _outcome(self, left: acb | Diverges, right: acb | Diverges, bits: int) -> tuple[Outcome, str]:
        finite = [isinstance(value, acb) and value.is_finite() for value in (left, right)]
        if isinstance(left, Diverges) and isinstance(right, Diverges):
            if not (self.left.is_infinite or self.right.is_infinite):
                return Outcome.UNDEFINED, "both sides diverge"
            if left.sign and right.sign:
                return Outcome.AGREE if left.sign == right.sign else Outcome.DIFFER, ""
            return Outcome.UNKNOWN, "it diverges, but not clearly to that infinity"
        if not any(finite):
            return Outcome.UNDEFINED, "neither side has a value"
        if isinstance(left, Diverges) or isinstance(right, Diverges):
            return Outcome.DIFFER, str(left if isinstance(left, Diverges) else right)
        if not all(finite):
            return Outcome.UNKNOWN, "one side has no value that can be computed"
        with precision(bits + 64):
            gap = left - right
            return Outcome.DIFFER if abs(gap.mid()) > _MARGIN * gap.rad() else Outcome.AGREE, ""


def _infinity(expr: sp.Expr, value: acb | Diverges) -> acb | Diverges:
    return Diverges("one side is infinite", 1 if expr is sp.oo else -1) if expr in (sp.oo, -sp.oo) else value
