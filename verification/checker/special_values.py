"""Values that random points would miss: integers one by one, and complex numbers on the cuts of the axes.

An identity in an integer often fails at one value only, as ∫ sin 3x sin nx dx = 0 does. So the small integers are
swept, then those that the formula points to: its numbers, their sums, differences and products, and multiples of the
other integers.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, combinations, combinations_with_replacement, permutations, product
from typing import NamedTuple

import sympy as sp

_NEEDED, _SMALL, _FARTHER = 8, 12, 32  # how far the sweep goes from zero, or from a bound
_LARGEST = 10_000
_MOST_NUMBERS = 6
_ON_AN_AXIS = [sp.Rational(n, 100) for n in (100, 43, 273, 200)]


class Pins(NamedTuple):
    values: Mapping[sp.Symbol, sp.Expr]  # each is a number, or a formula in the other symbols
    needed: bool = False  # whether a claim stays open if this is too costly to test


def numbers_in(formulas: Iterable[sp.Basic]) -> list[int]:
    found = {abs(n) for formula in formulas for r in formula.atoms(sp.Rational) for n in (r.p, r.q)}
    return sorted((n for n in found if 1 < n <= _LARGEST), reverse=True)[:_MOST_NUMBERS][::-1]


def integer_pins(bounds: Mapping[sp.Symbol, Sequence[int]], numbers: Sequence[int]) -> Iterator[Pins]:
    """The likeliest first. `bounds` has each integer symbol, with the places where its own conditions change."""

    def each(values: Iterable[int], needed: bool = False) -> Iterator[Pins]:
        for value, symbol, sign in product(sorted(set(values)), bounds, (1, -1)):
            yield Pins({symbol: sp.Integer(sign * value)}, needed and value <= 100)

    def sweep(steps: range) -> Iterator[Pins]:
        for step, symbol in product(steps, bounds):
            for start, sign in product(dict.fromkeys([*bounds[symbol], 0]), (1, -1)):
                yield Pins({symbol: sp.Integer(start + sign * step)}, step <= _NEEDED)

    pairs = list(combinations_with_replacement([1, *numbers], 2))
    sums = {n for a, b in pairs for n in (a + b, b - a)}
    multiples = {a * b for a, b in pairs} | {b // a for a, b in pairs if b % a == 0}
    yield from sweep(range(_NEEDED + 1))
    yield from each(numbers, needed=True)
    for m, n in permutations(bounds, 2):
        yield from (Pins({m: value}, True) for value in (n, -n, 2 * n, n + 1, n + 2))
    yield from each(sums, needed=True)
    for m, n in permutations(bounds, 2):
        related = [3 * n, 2 * n + 1, n + 3, *[value for c in numbers for value in (c * n, n + c, c - n)]]
        yield from (Pins({m: value}) for value in related)
        yield from (Pins({m: n + sign * k}) for k in bounds if k not in (m, n) for sign in (1, -1))
    yield from each(multiples)
    for m, n in combinations(bounds, 2):
        yield from (Pins({m: sp.Integer(i), n: sp.Integer(j)}) for i, j in product(range(4), repeat=2))
    yield from sweep(range(_NEEDED + 1, _SMALL + 1))
    yield from each(
        abs(a + sign * b) for a, b, sign in product(sums | multiples, numbers, (1, -1)) if a + b <= 200
    )
    yield from sweep(range(_SMALL + 1, _FARTHER + 1))


def axis_pins(parts: Iterable[tuple[sp.Symbol, sp.Symbol]]) -> Iterator[Pins]:
    """For the real and imaginary parts of each complex symbol: the usual branch points, and each side of them."""
    for size, (x, y), sign in product(_ON_AN_AXIS, parts, (-1, 1)):
        yield from (Pins({along: sign * size, across: sp.S.Zero}) for along, across in ((x, y), (y, x)))


def as_ranges(values: Iterable[int]) -> str:
    """As in '0 to 12, 17 and 24'."""
    runs: list[list[int]] = []
    for value in sorted(set(values)):
        if runs and value == runs[-1][-1] + 1:
            runs[-1].append(value)
        else:
            runs.append([value])
    *first, last = chain.from_iterable(
        [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run) for run in runs
    )
    return f"{', '.join(first)} and {last}" if first else last
