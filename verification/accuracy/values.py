"""The true value of a formula at exact points, with only the digits that it has earned."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from flint import acb, arb, fmpq

from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import log2, precision, size
from wakeproof.verification.evaluation.compiler import APPROXIMATED
from wakeproof.verification.evaluation.digits import bits_for, earned, when_sharp
from wakeproof.verification.witness.program import Side
from wakeproof.verification.witness.testimony import Meter, digits_confirmed

Input: TypeAlias = Fraction | sp.Expr
_SHARPER = 24  # bits more, for the second run that an estimated error must bear out
_FEWEST_BITS = 60


class Value(NamedTuple):
    real: str | None
    imaginary: str | None  # None if the value is real
    digits: int
    note: str = ""
    is_settled: bool = True  # False where no method gave a value, though there may be one
    confirmed: int | None = None  # by mpmath, if it was asked

    def ball(self, part: int) -> arb:
        """The real part, or with 1 the imaginary one, as wide as its last digit leaves it."""
        middle = arb((self.real, self.imaginary)[part] or "0")
        return middle + arb(0, (abs(middle) * arb(10) ** (1 - self.digits) / 2).abs_upper())


@dataclass
class Tabulation:
    formula: sp.Expr
    symbols: Sequence[sp.Symbol]
    digits: int
    work: float  # for one point

    def __post_init__(self) -> None:
        self.is_closed = not self.formula.has(*APPROXIMATED)
        self._evaluator, self._bits = Evaluator(), bits_for(self.digits)

    def quickly(self, rows: Sequence[Sequence[Input]]) -> list[str]:
        """The text of each real value that comes out sharp at once, which is nearly all; and "" for the rest."""
        if not self.is_closed:
            return [""] * len(rows)
        points = map(self._exact, rows)
        balls = self._evaluator.in_one_pass(self.formula, points, self._bits)
        return [when_sharp(ball.real, self.digits) if ball.imag.is_zero() else "" for ball in balls]

    def _exact(self, inputs: Sequence[Input]) -> dict[sp.Symbol, Any]:
        return {
            symbol: fmpq(x.numerator, x.denominator) if type(x) is Fraction else x
            for symbol, x in zip(self.symbols, inputs, strict=False)
        }

    def at(self, inputs: Sequence[Input], witnessed: bool) -> Value:
        try:
            found = self._earned(inputs)
        except Diverges as reason:
            return Value(None, None, 0, str(reason) if "diverge" in str(reason) else f"it diverges: {reason}")
        except (Unresolved, OverBudget) as reason:
            return Value(None, None, 0, str(reason) or "the work allowed for it ran out", is_settled=False)
        if not (witnessed and found.digits):
            return found
        text = f"{found.real} + {found.imaginary or 0}*I".replace("+ -", "- ")
        side, meter = Side("left", self.formula, text), Meter(self.work / (10 if self.is_closed else 4))
        agreed, other = digits_confirmed(side, self._point(inputs), meter, found.digits)
        if other:
            return Value(
                None, None, 0, f"the two libraries disagree: it is {text} in Arb and {other} in mpmath", False
            )
        return found._replace(confirmed=agreed)

    def _point(self, inputs: Sequence[Input]) -> dict[sp.Symbol, sp.Expr]:
        return {symbol: sp.S(x) for symbol, x in zip(self.symbols, inputs, strict=True)}

    def _balls(self, inputs: Sequence[Input]) -> Iterator[acb]:
        """Ever sharper, as far as the work goes."""
        budget, bits = Budget(self.work), self._bits
        if self.is_closed:
            quick = self._exact(inputs)
            yield from (
                self._evaluator.closed_form(self.formula, quick, own, budget)
                for own in (bits, 2 * bits, 4 * bits + 1500)
            )
            return
        # The error of a quadrature or a series is an estimate, so each result is joined with the one before it.
        point, ladder = self._point(inputs), [bits, bits + _SHARPER, 2 * bits, 2 * bits + _SHARPER]
        if bits > 2 * _FEWEST_BITS:
            ladder = [_FEWEST_BITS, _FEWEST_BITS + _SHARPER, *ladder]
        earlier = self._evaluator.value(self.formula, point, ladder[0], budget)
        for own in ladder[1:]:
            with precision(own + 64):
                latest = self._evaluator.value(self.formula, point, own, budget)
                yield earlier.union(latest) if not earlier.is_zero() or not latest.is_zero() else latest
            earlier = latest

    def _earned(self, inputs: Sequence[Input]) -> Value:
        best = None
        try:
            for ball in self._balls(inputs):
                found = self._shown(ball)
                best = found if best is None or found.digits >= best.digits else best
                if found.digits >= self.digits or not ball.is_finite():
                    break
        except (OverBudget, Unresolved):
            if best is None:
                raise
        assert best is not None
        return best

    def _shown(self, ball: acb) -> Value:
        if not ball.is_finite():
            return Value(None, None, 0, "it is undefined, as at a pole or where it is 0/0")
        if ball.imag.is_zero():
            text, count = earned(ball.real, self.digits)
            if count:
                return Value(text, None, count)
        if ball.contains(0):
            bound = int(log2(size(ball)) * 0.30103) + 1
            return Value(
                "0" if bound < -self.digits else None,
                None,
                0,
                f"it is smaller than 1e{bound}, and may be zero",
                bound < -self.digits,
            )
        parts = [earned(part, self.digits) for part in (ball.real, ball.imag)]
        # A part that is lost beside the other is zero to the digits of the whole.
        whole = int(ball.rel_accuracy_bits() * 0.30103) - 1
        counts = [count or min(self.digits, whole) for _, count in parts]
        (real, _), (imaginary, _) = parts
        if min(counts) <= 0:
            return Value(None, None, 0, "not one digit of it is certain", is_settled=False)
        return Value(real or "0", imaginary if imaginary not in ("", "0") else None, min(counts))
