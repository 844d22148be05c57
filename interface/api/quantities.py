"""Physical inputs, kept exactly as the decimals they were written as."""

import math
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.rules import Array

MAX_VALUES = 1_000_000
MAX_EXPONENT = 30

Number: TypeAlias = float | str | Fraction | Decimal
Numbers: TypeAlias = Number | Sequence[Number] | Array


def exact(value: Number, what: str) -> Fraction:
    """A float stands for its shortest decimal, so 0.1 is a tenth. Text may also be a fraction, such as 1/16."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        try:
            top, *bottom = (Decimal(part) for part in str(value).replace("−", "-").split("/", 1))
        except InvalidOperation:
            raise InputError(f"{what} must be a number, not {str(value)[:40]!r}") from None
        if not all(part.is_finite() for part in (top, *bottom)) or 0 in bottom:
            raise InputError(f"{what} must be finite, not {value}")
        if any(abs(part.adjusted()) > 2000 or len(str(part)) > 2000 for part in (top, *bottom)):
            raise InputError(f"{what} is out of range: {str(value)[:40]}")
        number = Fraction(top) / Fraction(bottom[0] if bottom else 1)
    if number and not Fraction(1, 10**MAX_EXPONENT) <= abs(number) <= 10**MAX_EXPONENT:
        raise InputError(
            f"{what} must be between 1e-{MAX_EXPONENT} and 1e{MAX_EXPONENT} in size, not {str(value)[:40]}"
        )
    return number


def positive(value: Number, what: str) -> Fraction:
    number = exact(value, what)
    if number <= 0:
        raise InputError(f"{what} must be positive, not {value}")
    return number


def is_infinite(value: Any) -> bool:
    return str(value).strip().lower().removeprefix("+") in ("inf", "infinite", "infinity", "oo", "∞")


class Values:
    """A list of inputs: an array for the fast solver, and exact values on demand for the reference.

    Text is `0.2,0.3`, or `start:stop:step` with both ends included, or several of these joined by commas.
    """

    def __init__(self, given: Numbers, what: str, least: float | None = None, strictly: bool = True) -> None:
        self.what = what
        if isinstance(given, str):
            self._given: Any = [value for part in given.split(",") for value in _expand(part, what)]
        else:
            self._given = np.asarray(given).ravel() if isinstance(given, np.ndarray | float | int) else given
            self._given = list(self._given) if isinstance(self._given, Sequence) else np.ravel(self._given)
        if not 0 < len(self._given) <= MAX_VALUES:
            raise InputError(f"{what} needs from 1 to {MAX_VALUES} values, not {len(self._given)}")
        if isinstance(self._given, np.ndarray) and self._given.dtype.kind == "f":
            self._given = self.array = self._given.astype(float)
            sizes = np.abs(self.array)
            for index in np.flatnonzero(
                ~((sizes <= 10.0**MAX_EXPONENT) & ((sizes >= 10.0**-MAX_EXPONENT) | (sizes == 0)))
            ):
                self[int(index)]
        else:
            self.array = np.array([float(self[index]) for index in range(len(self))])
        if least is not None and ((low := self.array.min()) < least or (strictly and low == least)):
            raise InputError(f"{what} must be {'positive' if strictly else 'zero or more'}, not {low:g}")

    def __len__(self) -> int:
        return len(self._given)

    def __getitem__(self, index: int) -> Fraction:
        return exact(self._given[index], self.what)


def _expand(text: str, what: str) -> list[Fraction]:
    parts = [exact(part, what) for part in text.split(":")]
    if len(parts) == 1:
        return parts
    if len(parts) != 3 or parts[2] == 0 or (parts[1] - parts[0]) * parts[2] < 0:
        raise InputError(
            f"{what}: write a range as start:stop:step, with a step towards the stop, not '{text}'"
        )
    start, stop, step = parts
    count = math.ceil((stop - start) / step)
    if count >= MAX_VALUES:
        raise InputError(f"{what}: '{text}' has {count + 1} values; the limit is {MAX_VALUES}")
    return [start + k * step for k in range(count)] + [stop]


@lru_cache(maxsize=256)
def as_text(number: Fraction) -> str:
    """The decimal where there is one, else the fraction."""
    places = next((n for n in range(2000) if 10**n % number.denominator == 0), None)
    return str(number) if places is None else f"{Decimal(f'{number * 10**places}e-{places}'):f}"
