"""Does mpmath find the value that the evidence gives? It tries several methods, at rising precision.

To agree, one is enough: a wrong method does not hit ten given digits by chance. To disagree, none may agree, and
unlike ones must give the same other value. Otherwise the witness is silent.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from itertools import combinations
from typing import Any

import sympy as sp
from mpmath import mp

from wakeproof.derivations.formulas.size_limits import in_time
from wakeproof.verification.witness.operators import Divergent
from wakeproof.verification.witness.program import (
    HELPERS,
    OPERATORS,
    Side,
    Unwritable,
    Writer,
    assignments,
    work_of,
)

_DIGITS = 10  # to which it must agree, where the evidence has so many
_DEEPEST = 250  # digits, before a closed form may be said to differ: fewer could all have cancelled
_WORK_PER_SECOND = 250_000  # cautious, so that the time guards only against one endless call
_NUMBER = re.compile(r"(-?) ?([\d.]+(?:e[-+]?\d+)?)(\*I)?")


class Answer(StrEnum):
    AGREES = "agrees"
    SILENT = "silent"
    DISAGREES = "disagrees"


@dataclass(frozen=True)
class Testimony:
    answer: Answer
    side: Side  # with the precision and the method that gave the answer
    value: str = ""


class _OutOfWork(BaseException):
    """Not an Exception, which mpmath would catch in places."""


@dataclass
class Meter:
    """Work in units of about a microsecond. It is counted, so that every machine hears the same answer."""

    left: float

    def __call__(self, work: float) -> None:
        self.left -= work * max(1, mp.prec / 80)
        if self.left < 0:
            raise _OutOfWork


def compute(side: Side, point: Mapping[sp.Symbol, sp.Expr], meter: Meter) -> Any:
    write = Writer(side.method, metered=True)
    code = "\n".join([*assignments(write, point), f"left = mp.mpmathify({write(side.formula)})"])
    names = {"mp": mp, "spend": meter, **HELPERS}
    with mp.workdps(side.digits), in_time("the witness", 0.5 + meter.left / _WORK_PER_SECOND):
        meter(work_of(side.formula))
        exec(code, names)
        return +names["left"]


def testify(
    side: Side, point: Mapping[sp.Symbol, sp.Expr], meter: Meter, other: str = "", digits: int = 12
) -> Testimony:
    """`side.found` is a value as the evidence prints it, good to `digits`. `other` is one that it must be told from."""
    if side.formula in (sp.oo, -sp.oo):
        return Testimony(Answer.AGREES, side)
    with mp.workdps(30 + len(side.found) + len(other)):
        expected, close, far = _bounds(side.found, other, digits)
        seen = []
        for attempt in _attempts(side, expected, close):
            try:
                value = compute(attempt, point, meter)
            except Divergent:
                if expected is None:
                    return Testimony(Answer.AGREES, attempt)
                continue
            except (Unwritable, _OutOfWork):
                break
            except Exception:  # mpmath gives up with many kinds
                continue
            if expected is not None and abs(value - expected) <= close:
                return Testimony(Answer.AGREES, attempt)
            # Every method finds an exact 0 in a limit or an integrand that cancels altogether.
            seen += [(attempt, value)] * bool(mp.isfinite(value) and (value or _is_closed(side)))
        for (first, value), (second, again) in combinations(seen[-2:] if _is_closed(side) else seen, 2):
            is_unlike = second.digits >= _DEEPEST if _is_closed(side) else first.method != second.method
            is_same = abs(value - again) <= abs(again) / 10**_DIGITS
            if is_unlike and is_same and expected is not None and abs(again - expected) > far:
                return Testimony(Answer.DISAGREES, second, mp.nstr(again, 12))
    return Testimony(Answer.SILENT, side)


def digits_confirmed(
    side: Side, point: Mapping[sp.Symbol, sp.Expr], meter: Meter, digits: int
) -> tuple[int, str]:
    """How many digits of `side.found` mpmath repeats; and its own value, if it is sure of another."""
    heard = testify(side, point, meter, digits=digits)
    if heard.answer is not Answer.AGREES:
        return 0, heard.value
    agreed = min(digits - 1, _DIGITS)
    with mp.workdps(digits + 30), suppress(Exception, _OutOfWork):
        expected = _read(side.found)[0]
        for spare in (5, 30):
            value = compute(replace(heard.side, digits=max(digits, heard.side.digits) + spare), point, meter)
            # The last digit was rounded, so it may be out by half a unit.
            gap = abs(value - expected) / 10 ** mp.floor(mp.log10(abs(expected))) if expected else 0
            agreed = max(agreed, min(digits, int(1 - mp.log10(1.4 * gap)) if gap else digits))
            if agreed == digits:
                break
    return agreed, ""


def _is_closed(side: Side) -> bool:
    return not side.formula.has(*OPERATORS)


def _attempts(side: Side, expected: Any, close: Any) -> list[Side]:
    if expected is None:
        return [replace(side, digits=15, method=3)]
    digits = max(15, 5 + int(mp.log10(max(abs(expected), close) / close)))
    small = abs(int(mp.log10(close)))  # a value far from 1 may be what is left of terms that are not
    if _is_closed(side):
        ladder = [(digits + 15, 0), (2 * digits + 40, 1), (_DEEPEST // 2 + digits + small, 1)]
        ladder += [(_DEEPEST + digits + 2 * small, 1)]
    else:
        ladder = [
            (digits, 0),
            (digits + 3, 1),
            (digits + 6, 2),
            (2 * digits + small, 0),
            (2 * digits + small + 5, 1),
        ]
    return [replace(side, digits=count, method=method) for count, method in ladder if count < 20_000]


def _read(text: str) -> tuple[Any, Any]:
    """The number, and a unit in its last place if it has been rounded. A short one, such as 1.5, has not."""
    value, unit = mp.mpc(0), mp.zero
    for sign, number, imaginary in _NUMBER.findall(text):
        value += mp.mpf(sign + number) * (mp.j if imaginary else 1)
        mantissa, _, power = number.partition("e")
        _, figures, place = Decimal(mantissa).as_tuple()
        unit = max(unit, mp.mpf(10) ** (int(place) + int(power or 0)) if len(figures) > 3 or power else 0)
    return value, unit


def _bounds(found: str, other: str, digits: int) -> tuple[Any, Any, Any]:
    """The value, or None if it has none; how close agrees; and how far disagrees."""
    if not _NUMBER.match(found):
        return None, None, None
    value, unit = _read(found)
    close = abs(value) / mp.mpf(10) ** min(_DIGITS, digits - 1) if value else mp.mpf(10) ** -_DIGITS
    if _NUMBER.match(other) and (gap := abs(value - _read(other)[0])):
        close = min(close, gap / 100)
    return value, close, 100 * max(close, unit)
