"""From a ball to the digits that it vouches for."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction

from flint import arb

from wakeproof.verification.evaluation.balls import log2, precision, size


def bits_for(digits: int) -> int:
    """Enough that the last digit is all but always settled."""
    return math.ceil(digits * math.log2(10)) + 20


def digits_for(bits: int) -> int:
    """The inverse of `bits_for`."""
    return int((bits - 20) / math.log2(10))


def _rounded(bound: arb, digits: int) -> Decimal:
    mantissa, exponent = map(int, bound.man_exp())
    with localcontext(prec=digits + mantissa.bit_length() // 3 + 20, Emax=10**15, Emin=-(10**15)):
        value = mantissa * Decimal(2) ** exponent
    with localcontext(prec=digits, Emax=10**15, Emin=-(10**15)):
        value = +value
        return value.quantize(Decimal(1).scaleb(value.adjusted() - digits + 1))


def earned(value: arb, digits: int) -> tuple[str, int]:
    """The most digits, up to those asked for, to which every number in the ball rounds alike; and their count."""
    if value.is_zero():
        return "0", digits
    if value.is_finite() and not value.contains(0):
        with precision(bits_for(digits) + value.bits() + 64):
            low, high = value.lower(), value.upper()
        for count in range(min(digits, max(0, value.rel_accuracy_bits()) // 3 + 1), 0, -1):
            if (text := _rounded(low, count)) == _rounded(high, count):
                return f"{text:g}" if text.adjusted() >= -4 else f"{text:e}", count
    return "", 0


def digits_agreed(value: arb, truth: arb, most: int, scale: float = 0) -> int:
    """How many leading digits are surely right, counted from the larger of the truth and `scale`."""
    with precision(bits_for(most) + 64):
        gap, height = size(value - truth), max(truth.abs_lower(), arb(scale))
        if gap.is_zero() or not gap.is_finite():
            return most if gap.is_zero() else 0
        return int(max(0.0, min(most, (log2(height) - log2(gap)) * math.log10(2))))


def ball(number: Fraction) -> arb:
    return arb(number.numerator) / number.denominator
