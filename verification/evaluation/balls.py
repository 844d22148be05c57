"""Small tools for Arb's balls, the ways an evaluation can end, and the budget that bounds it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

from flint import acb, arb, ctx

GUARD_BITS = 64
MAX_PRECISION = 1 << 15
INFINITE = arb.pos_inf()
UNDEFINED = acb(arb.nan(), arb.nan())
ZERO = arb(0)


class Unresolved(Exception):
    """No method here gives this value. The message says why."""


class OverBudget(Exception):
    """The work allowed for this value is used up."""


class Diverges(Exception):
    """The integral, sum or limit has no finite value. `sign` is +1 or -1 for an infinity of that sign."""

    def __init__(self, reason: str, sign: int = 0) -> None:
        super().__init__(reason)
        self.sign = sign


@dataclass
class Budget:
    """Work in units of about a microsecond. It is counted, not timed, so every machine stops alike."""

    limit: float
    spent: float = 0

    def charge(self, work: float) -> None:
        if self.spent + work > self.limit:
            raise OverBudget
        self.spent += work

    @property
    def left(self) -> float:
        return self.limit - self.spent

    @contextmanager
    def share(self, limit: float) -> Iterator["Budget"]:
        """A smaller budget, whose spending counts against this one."""
        part = Budget(min(limit, self.left))
        try:
            yield part
        finally:
            self.spent += part.spent


class precision:
    """Work with at least this many bits inside a `with` block."""

    __slots__ = ("before", "bits")

    def __init__(self, bits: float) -> None:
        # Whole words, so that cached constants are shared between nearby precisions.
        self.bits = -(-int(bits) // 64) * 64

    def __enter__(self) -> None:
        self.before = ctx.prec
        ctx.prec = self.bits

    def __exit__(self, *_: object) -> None:
        ctx.prec = self.before


def size(value: acb | arb) -> arb:
    """An exact upper bound of the modulus."""
    return value.abs_upper() if value.is_finite() else INFINITE


def radius(value: acb | arb) -> arb:
    return value.rad() if value.is_finite() else INFINITE


def widen(value: acb, error: arb) -> acb:
    """Add an error bound. A value that is exactly real stays so, which keeps it off a branch cut's edge."""
    if not error.is_finite():
        return UNDEFINED
    spread = arb(0, error.abs_upper())
    return value + acb(spread, ZERO if value.imag.is_zero() else spread)


@lru_cache(4096)
def two_to(power: float) -> arb:
    return arb((1, int(power)))


def log2(value: acb | arb) -> float:
    """The binary logarithm of the midpoint's modulus, for numbers far outside the range of a float."""
    if not value.is_finite():
        return math.inf
    modulus = abs(value.mid())
    return -math.inf if modulus.is_zero() else float(modulus.log()) / math.log(2)


def octave(value: arb) -> int:
    """The binary exponent of an exact number that is not zero: a quick `log2`."""
    mantissa, exponent = value.man_exp()
    return int(exponent) + mantissa.bit_length()


def whole_number(value: acb) -> int | None:
    """The integer that a ball is, exactly."""
    whole = value.unique_fmpz() if value.is_exact() and abs(value) < 2**62 else None
    return None if whole is None else int(whole)


def sign_of(value: acb) -> int:
    """+1 or -1 for a value that is surely positive or negative, and 0 for any other."""
    if not value.imag.contains(0):
        return 0
    return 1 if value.real > 0 else -1 if value.real < 0 else 0
