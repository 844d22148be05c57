"""The likely cause of a systematic miss: which of the usual slips turns the true values into a user's."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from wakeproof.numeric.quadrature import Array

_FACTORS = {str(f): float(f) for n in (2, 4, 8, 16, 1000, 10_000) for f in (Fraction(n), Fraction(1, n))}
_FACTORS |= {"-1": -1, "π": math.pi, "1/π": 1 / math.pi, "2π": 2 * math.pi, "1/(2π)": 0.5 / math.pi}
_DENSITIES = (1000, 1025, 1026, 1025.9, 1024, 999.1, 999, 998.2, 998, 997, 1, 1.94, 1.99)
_FARTHEST = 1e150  # no slip gives such a ratio, and arithmetic on one would overflow
TIME = ("time", "seconds")  # other titles for a column t


class Slips(NamedTuple):
    """What `compare` knows of other codes for one problem. Each solver's module `slips` gives one."""

    keys: Mapping[
        str, tuple[str, ...]
    ]  # the columns that can say which case a row is, and their other titles
    values: Mapping[str, tuple[str, ...]]  # the columns to judge, likewise
    tolerance: float  # the tightest that is worth asking of the fast solver
    # From a problem, a column's name and its true values: that column under each of the usual other conventions.
    alternatives: Callable[[Any, str, Array], Iterator[tuple[str, Array]]]
    as_if: Callable[[Any, str, float], str]  # what would explain a constant ratio to the true values
    # A cause that shows in the trend of that ratio. A result that oscillates or changes sign has none.
    pattern: Callable[[str, Mapping[str, Array], Array], str | None] | None = None
    every_key: bool = False  # a row needs all the keys, not one of them


def other_gravities(own: Fraction) -> Iterator[tuple[str, Fraction]]:
    for g in sorted({Fraction(x) for x in ("9.81", "9.80665", "9.8", "32.2", "32.174")} - {own}):
        if abs(g / own - 1) < 0.01:
            yield f"g = {float(g):g} in place of {float(own):g}", g


@np.errstate(over="ignore")
def likely_cause(
    slips: Slips, problem: Any, name: str, texts: Sequence[str], fast: Mapping[str, Array]
) -> str | None:
    truth, theirs = fast[name], np.array(texts, dtype=float)
    # A force that is truly zero, as at the first instant of a start, says nothing about ratios.
    kept = truth != 0
    if not (kept.any() and theirs[kept].all() and np.isfinite(theirs).all()):
        return None
    candidates = _candidates(slips, problem, name, truth)
    truth, theirs = truth[kept], theirs[kept]
    ratio = theirs / truth
    if not (np.abs(ratio).min() > 1 / _FARTHEST and np.abs(ratio).max() < _FARTHEST):
        return None
    rounding = np.array([10.0 ** min(300, int(Decimal(text).as_tuple().exponent)) for text in texts])[
        kept
    ] / np.abs(theirs)

    def miss(predicted: Array) -> Array:
        return np.maximum(np.abs(theirs / predicted - 1) - rounding, 0)

    plain = np.median(miss(truth))
    if plain < 1e-9:
        return None
    # A cause must account for nearly all of the miss, and leave little. One cause is preferred to two.
    allowed = min(plain / 30, 1e-2 if len(truth) > 2 else 2e-4)
    ranked = [
        (np.median(miss(values[kept])), count, words)
        for words, count, values in candidates
        if values[kept].all()
    ]
    scatter = np.median(miss(truth * np.median(ratio))) + np.median(rounding)
    fitting = [
        entry
        for entry in ranked
        if entry[0] <= allowed and (len(truth) < 3 or entry[0] <= 5 * scatter + 1e-9)
    ]
    if fitting:
        best = min(entry[0] for entry in fitting)
        words = min(
            (entry for entry in fitting if entry[0] <= 5 * best + 1e-9),
            key=lambda entry: (entry[1], entry[0]),
        )[2]
        return f"The {name} matches {words}."
    if len(truth) > 1 and np.median(miss(truth * np.median(ratio))) <= allowed:
        constant = float(np.median(ratio))
        return f"The {name} is {constant:.6g} times the true one, as with {slips.as_if(problem, name, constant)}."
    columns = {key: values[kept] for key, values in fast.items()}
    return slips.pattern(name, columns, ratio) if slips.pattern else None


def _candidates(slips: Slips, problem: Any, name: str, truth: Array) -> Iterator[tuple[str, int, Array]]:
    """Each with its words, the number of separate slips that it supposes, and the values that it would give."""
    others = list(slips.alternatives(problem, name, truth))
    if name == problem.main and problem.rho is not None:
        rho = float(problem.rho)
        densities = [
            (f"another density: {other:g} in place of {rho:g}", other / rho)
            for other in _DENSITIES
            if other != rho
        ]
        yield from ((f"{a}, and {b}", 2, values * scale) for a, scale in densities for b, values in others)
        others += [(words, truth * scale) for words, scale in densities]
    yield from ((f"a constant factor of {words}", 0, truth * factor) for words, factor in _FACTORS.items())
    yield from ((words, 1, values) for words, values in others)
    yield from (
        (f"a factor of {a}, and {b}", 2, values * factor)
        for a, factor in _FACTORS.items()
        for b, values in others
    )
