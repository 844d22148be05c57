"""Physical inputs, kept exactly as the decimals they were written as."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from numbers import Rational, Real
from operator import truediv
from typing import Any, TypeAlias

import numpy as np

from wakeproof.derivations.errors import InputError, brief
from wakeproof.derivations.formulas.size_limits import MAX_NUMBER_DIGITS
from wakeproof.numeric.quadrature import Array

MAX_VALUES = 1_000_000
MAX_EXPONENT = 30

Number: TypeAlias = float | str | Fraction | Decimal
Numbers: TypeAlias = Number | Sequence[Number] | Array


def exact(value: Number, what: str) -> Fraction:
    """A float stands for its shortest decimal, so 0.1 is a tenth. Text may also be a fraction, such as 1/16."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
        if math.log10(number.denominator) > MAX_NUMBER_DIGITS:
            raise InputError(f"{what} is a fraction of more than {MAX_NUMBER_DIGITS} digits")
    elif not isinstance(value, str | Decimal | Real) and getattr(value, "shape", None) != ():
        raise InputError(f"{what} must be a number, not {brief(value)}")
    else:
        try:
            top, *bottom = (Decimal(part) for part in str(value).replace("−", "-").split("/", 1))
        except InvalidOperation:
            raise InputError(f"{what} must be a number, not {brief(value)}") from None
        if not all(part.is_finite() for part in (top, *bottom)) or 0 in bottom:
            raise InputError(f"{what} must be finite, not {str(value)[:40]}")
        if any(abs(part.adjusted()) > 2000 or len(str(part)) > 2000 for part in (top, *bottom)):
            raise InputError(f"{what} is out of range: {str(value)[:40]}")
        number = Fraction(top) / Fraction(bottom[0] if bottom else 1)
    if number and not Fraction(1, 10**MAX_EXPONENT) <= abs(number) <= 10**MAX_EXPONENT:
        raise InputError(
            f"{what} must be between 1e-{MAX_EXPONENT} and 1e{MAX_EXPONENT} in size, not {brief(value)}"
        )
    return number


def positive(value: Number, what: str) -> Fraction:
    number = exact(value, what)
    if number <= 0:
        raise InputError(f"{what} must be positive, not {value}")
    return number


def is_infinite(value: Any) -> bool:
    text = "" if isinstance(value, Rational) else str(value)
    return text.strip().lower().removeprefix("+") in ("inf", "infinite", "infinity", "oo", "∞")


class Values:
    """A list of inputs: an array for the fast solver, and exact values on demand for the reference.

    Text is `0.2,0.3`, or `start:stop:step` with both ends included, or several of these joined by commas.
    """

    def __init__(self, given: Numbers, what: str, least: float | None = None, strictly: bool = True) -> None:
        self.what = what
        self._given: Any = _Ranges(given, what) if isinstance(given, str) else _listed(given, what)
        if isinstance(self._given, _Ranges):
            self.array = np.concatenate([part.divided(truediv) for part in self._given.parts])
        elif isinstance(self._given, np.ndarray) and self._given.dtype.kind == "f":
            self._given = self.array = self._given.astype(float)
        else:
            self.array = np.array([float(self[index]) for index in range(len(self))])
        sizes = np.abs(self.array)
        is_usable = (sizes <= 10.0**MAX_EXPONENT) & ((sizes >= 10.0**-MAX_EXPONENT) | (sizes == 0))
        for index in np.flatnonzero(~is_usable):
            self[int(index)]  # which says what is wrong with it
        if least is not None and ((low := self.array.min()) < least or (strictly and low == least)):
            raise InputError(f"{what} must be {'positive' if strictly else 'zero or more'}, not {low:g}")

    def __len__(self) -> int:
        return len(self._given)

    def __getitem__(self, index: int) -> Fraction:
        return exact(self._given[index], self.what)

    def fractions(self) -> list[Fraction]:
        if isinstance(self._given, _Ranges):
            return [value for part in self._given.parts for value in part.divided(Fraction)]
        return [self[index] for index in range(len(self))]


def _require_count(count: int, what: str) -> None:
    if not 0 < count <= MAX_VALUES:
        raise InputError(f"{what} needs from 1 to {MAX_VALUES} values, not {brief(count)}")


def _listed(given: Any, what: str) -> Any:
    """Counted before it is copied, since a range or a broadcast array takes no room until then."""
    if isinstance(given, bytes | bytearray):
        raise InputError(f"{what} must be a number, not {brief(given)}")
    if isinstance(given, Sequence):
        _require_count(
            max(0, -((given.start - given.stop) // given.step)) if isinstance(given, range) else len(given),
            what,
        )
        return list(given)
    if np.ma.is_masked(given):
        raise InputError(f"{what} has masked values; leave them out")
    _require_count(np.size(given), what)
    return np.asarray(given).ravel()


@dataclass(frozen=True)
class _Range:
    start: Fraction
    stop: Fraction
    step: Fraction
    steps: int  # the last may be short

    @classmethod
    def read(cls, text: str, what: str) -> "_Range":
        parts = [exact(part, what) for part in text.split(":", 3)]
        if len(parts) == 1:
            return cls(parts[0], parts[0], Fraction(1), 0)
        if len(parts) != 3 or parts[2] == 0 or (parts[1] - parts[0]) * parts[2] < 0:
            raise InputError(
                f"{what}: write a range as start:stop:step, with a step towards the stop, not {brief(text)}"
            )
        start, stop, step = parts
        if (steps := math.ceil((stop - start) / step)) >= MAX_VALUES:
            raise InputError(f"{what}: {brief(text)} has {steps + 1} values; the limit is {MAX_VALUES}")
        return cls(start, stop, step, steps)

    def divided(self, divide: Callable[[int, int], Any]) -> list[Any]:
        """A quotient of integers is rounded correctly, and is far quicker than a Fraction."""
        unit = math.lcm(self.start.denominator, self.step.denominator)
        first, step = int(self.start * unit), int(self.step * unit)
        tops = range(first, first + self.steps * step, step)
        return [*[divide(top, unit) for top in tops], divide(*self.stop.as_integer_ratio())]


class _Ranges:
    """The exact values of a list in text, each worked out only when it is asked for."""

    def __init__(self, text: str, what: str) -> None:
        _require_count(text.count(",") + 1, what)
        self.parts = [_Range.read(part, what) for part in text.split(",")]
        self._starts = [0, *accumulate(part.steps + 1 for part in self.parts)]
        _require_count(len(self), what)

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, index: int) -> Fraction:
        index = range(len(self))[index]
        which = bisect_right(self._starts, index) - 1
        part, steps = self.parts[which], index - self._starts[which]
        return part.stop if steps == part.steps else part.start + steps * part.step


@lru_cache(maxsize=256)
def _places(denominator: int) -> tuple[int, int] | None:
    """Of the decimal, with what turns the numerator into its digits."""
    return next(((n, 10**n // denominator) for n in range(2000) if 10**n % denominator == 0), None)


def as_text(number: Fraction) -> str:
    """The decimal where there is one, else the fraction."""
    if (found := _places(number.denominator)) is None or not found[0]:
        return str(number)
    digits = str(abs(number.numerator) * found[1]).zfill(found[0] + 1)
    return f"{'-' * (number.numerator < 0)}{digits[: -found[0]]}.{digits[-found[0] :]}"
