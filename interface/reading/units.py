"""A unit that a file or a flag states is converted to the solver's, or refused. The solver's are those of g."""

import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import pi
from pathlib import Path

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.quantities import Number, exact, positive
from wakeproof.reading.tables import Column

_FOOT, _KNOT = Fraction("0.3048"), Fraction(1852, 3600)
_LENGTHS = {
    "m|met(re|er)s?": Fraction(1),
    "mm|millimet(re|er)s?": Fraction(1, 1000),
    "cm|centimet(re|er)s?": Fraction(1, 100),
    "km|kilomet(re|er)s?": Fraction(1000),
    "ft|feet|foot": _FOOT,
    "in|inch(es)?": _FOOT / 12,
    "nmi|nauticalmiles?": Fraction(1852),
}
_TIMES = {
    "s|secs?|seconds?": Fraction(1),
    "ms|msecs?|milliseconds?": Fraction(1, 1000),
    "us|μs": Fraction(1, 10**6),
    "mins?|minutes?": Fraction(60),
    "h|hrs?|hours?": Fraction(3600),
}
_SPEEDS = {
    rf"({length})((/|per)({time})|[.·*]?({time})\^?\{{?(-1|⁻¹)\}}?)": metres / seconds
    for length, metres in _LENGTHS.items()
    for time, seconds in _TIMES.items()
}
_SPEEDS |= {"kns?|kts?|knots?": _KNOT, "kph|kmh": Fraction(5, 18), "mph": _FOOT * 5280 / 3600, "fps": _FOOT}
_SPEEDS |= {"mps": Fraction(1)}
UNITS = {
    "length": _LENGTHS,
    "time": _TIMES,
    "speed": _SPEEDS,
    "angle": {"rads?|radians?": Fraction(1), "deg|degs|degrees?|°": Fraction(pi) / 180},
}
# With the unit of length that each goes with. Kilonewtons go with metres if the density is in tonnes.
_FORCES = {"kN": 1, "MN": 0, "mN": 0, "kgf": 0, "kp": 0, "gf": 0, "lbf": _FOOT, "lb": _FOOT}
# These stand in brackets after a title too.
_REMARKS = re.compile(r"[-–1]?|n\.?d\.?|raw|avg|mean|measured|filtered|smoothed|model|ship|si|world|global")


def metres_in_unit(g: Number) -> Fraction | None:
    """The unit of length that goes with this g, if it is the Earth's in some common unit."""
    value = positive(g, "g")
    return next((metres for metres in _LENGTHS.values() if 9 < value * metres <= 10), None)


def factor(unit: str, kind: str, g: Number, what: str) -> Fraction:
    """The solver's units in one of these."""
    plain = re.sub(r"\s", "", unit.casefold().replace("−", "-"))
    if _REMARKS.fullmatch(plain):
        return Fraction(1)
    size = next((size for names, size in UNITS[kind].items() if re.fullmatch(names, plain)), None)
    if size is None:
        raise InputError(f"{what} is in '{unit[:40]}', which is no unit of {kind} that is known here")
    if kind in ("time", "angle"):
        return size
    if (metres := metres_in_unit(g)) is None and size != 1:
        raise InputError(
            f"{what} is in {unit}, but the unit of g = {g} is not known; give it in the unit of g"
        )
    return size / (metres or 1)


def converted(path: Path, column: Column, kind: str, g: Number) -> Column:
    scale = factor(column.unit, kind, g, f"{path}: '{column.title}'")
    if scale == 1:
        return column
    decimal = Decimal(scale.numerator) / scale.denominator
    return replace(column, unit="", values=[str(Decimal(value) * decimal) for value in column.values])


def require_solvers_unit(path: Path, column: Column, g: Number) -> None:
    """Where a column's digits are to be counted, a conversion would blur them."""
    plain = re.sub(r"\s", "", column.unit)
    if plain in _FORCES:
        is_own = _FORCES[plain] == metres_in_unit(g)
    else:
        kinds = [
            kind
            for kind in ("length", "time", "speed")
            if any(re.fullmatch(n, plain.casefold()) for n in UNITS[kind])
        ]
        is_own = not kinds or factor(plain, kinds[0], g, f"{path}: '{column.title}'") == 1
    if not is_own:
        raise InputError(
            f"{path}: '{column.title}' is in {column.unit}; use the units of the length and of g"
        )


def speeds_without_unit(text: str, g: Number) -> str:
    """`12kn` or `10:20:2 kn` as exact numbers. A unit holds for the numbers before it, back to the last unit."""
    pieces = re.split(r"(?<=[\d.])\s*([a-df-z][a-z/]*)\s*(?:,|$)", text, flags=re.I)
    parts = []
    for numbers, unit in zip(pieces[::2], pieces[1::2], strict=False):
        scale = factor(unit, "speed", g, "the speed")
        for part in numbers.split(","):
            parts.append(":".join(str(exact(number, "a speed") * scale) for number in part.split(":")))
    if parts and pieces[-1].strip():
        raise InputError(f"the speeds '{pieces[-1][:40]}' have no unit, though those before them have")
    return ",".join(parts) or text
