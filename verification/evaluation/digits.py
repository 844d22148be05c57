"""From a ball to the digits that it vouches for."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache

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


def _written(number: Decimal) -> str:
    return f"{number:g}" if number.adjusted() >= -4 else f"{number:e}"


def when_sharp(value: arb, digits: int) -> str:
    """The usual case, in a few operations on integers: a narrow ball of an ordinary size, and far from a tie."""
    size = abs(float(value))
    if not (1e-300 < size < 1e300 and value.rel_accuracy_bits() > 3.33 * digits + 14):
        return ""
    mantissa, exponent = value.mid().man_exp()
    top, twos, power = abs(int(mantissa)), int(exponent) + 10, math.floor(math.log10(size))
    tens = digits - 1 - power
    top = (top << twos if twos > 0 else top) * (_ten_to(tens) if tens > 0 else 1)
    whole, rest = divmod(
        (top >> -twos if twos < 0 else top) // (_ten_to(-tens) if tens < 0 else 1) + 512, 1024
    )
    text = str(whole)
    if not 2 < rest < 1021 or len(text) != digits or whole == _ten_to(digits - 1):
        return ""
    sign = "-" if mantissa < 0 else ""
    if -4 <= power < 0:
        return f"{sign}0.{'0' * (-1 - power)}{text}"
    if 0 <= power < digits - 1:
        return f"{sign}{text[: power + 1]}.{text[power + 1 :]}"
    return _written(Decimal(f"{sign}{text}e{-tens}"))


@cache
def _ten_to(power: int) -> int:
    return int(10**power)


def earned(value: arb, digits: int) -> tuple[str, int]:
    """The most digits, up to those asked for, to which every number in the ball rounds alike; and their count."""
    if value.is_zero():
        return "0", digits
    if value.is_finite() and not value.contains(0):
        if quick := when_sharp(value, digits):
            return quick, digits
        with precision(bits_for(digits) + value.bits() + 64):
            low, high = value.lower(), value.upper()
        for count in range(min(digits, max(0, value.rel_accuracy_bits()) // 3 + 1), 0, -1):
            if (text := _rounded(low, count)) == _rounded(high, count):
                return _written(text), count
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
