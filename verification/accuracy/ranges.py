"""The points at which code is tried: doubles across every scale of the ranges, and close to every edge."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.domain import INTEGER_KINDS, Domain
from wakeproof.verification.accuracy.doubles import compiled

Points: TypeAlias = dict[sp.Symbol, NDArray]

SMALLEST, LARGEST = 1e-9, 1e3  # in size, where a range does not say
_LARGEST_INTEGER = 50
_ROUNDS = 40


@dataclass(frozen=True)
class Range:
    low: float = -math.inf
    high: float = math.inf

    @property
    def ends(self) -> tuple[float, float]:
        finite = [abs(end) for end in (self.low, self.high) if math.isfinite(end)]
        reach = max([LARGEST, *[10 * end for end in finite]])
        return max(self.low, -reach), min(self.high, reach)

    def draw(self, random: np.random.Generator, count: int) -> NDArray:
        (low, high), uniform = self.ends, random.random(count)
        sides = [(sign, a, b) for sign, a, b in ((1, low, high), (-1, -high, -low)) if b > 0] or [(0, 1, 1)]
        scales = [
            sign * _log_uniform(a if a > 0 else min(SMALLEST, b * 1e-6), b, uniform) for sign, a, b in sides
        ]
        scaled = np.where(random.random(count) < 0.5, scales[0], scales[-1])
        nearness = 10.0 ** (-12 * random.random(count))
        special = random.choice([end for end in (low, high, 0.0, 1.0, -1.0) if low <= end <= high], count)
        near = special * (1 + nearness * random.choice([-1, 1], count))
        kinds = [
            scaled,
            low + (high - low) * uniform,
            np.sign(scaled) * 10 ** (3 * uniform - 1.5),
            near,
            special,
        ]
        drawn = np.choose(random.choice(5, count, p=[0.5, 0.08, 0.24, 0.1, 0.08]), kinds)
        return np.where((low <= drawn) & (drawn <= high), drawn, scaled)


def _log_uniform(low: float, high: float, share: NDArray) -> NDArray:
    return np.clip(np.exp(math.log(low) + share * (math.log(high) - math.log(low))), low, high)


class Ranges:
    def __init__(self, symbols: Sequence[sp.Symbol], domain: Domain) -> None:
        self._given = domain
        self.domain, reached = domain.around(symbols)
        self.symbols = sorted({*symbols, *reached}, key=lambda symbol: symbol.name)
        self.bounds = dict.fromkeys(self.symbols, Range())
        for _ in self.symbols:
            for condition in self.domain.conditions:
                self._narrow(condition)
        self.unstated = [
            s for s in self.symbols if not all(map(math.isfinite, vars(self.bounds[s]).values()))
        ]
        self.is_stated = any(c.free_symbols & set(symbols) for c in domain.conditions)

    def _narrow(self, condition: sp.Basic) -> None:
        if isinstance(condition, sp.Eq):
            pairs = [condition.args, condition.args[::-1]]
        else:
            pairs = [(condition.lts, condition.gts)] if hasattr(condition, "lts") else []
        for lower, upper in pairs:
            if isinstance(lower, sp.Abs) and upper.is_number:
                self._narrow(sp.Le(-upper, lower.args[0], evaluate=False))
                lower = lower.args[0]
            below, above = self._range(lower), self._range(upper)
            if lower.is_Symbol:
                self.bounds[lower] = Range(below.low, min(below.high, above.high))
            if upper.is_Symbol:
                self.bounds[upper] = Range(max(above.low, below.low), above.high)
        for symbol in (symbol for symbol, own in self.bounds.items() if own.low > own.high):
            raise self._empty([symbol])

    def _range(self, side: sp.Expr) -> Range:
        if side.is_number:
            return Range(float(side), float(side)) if side.is_extended_real else Range()
        if side.is_Mul and (parts := side.as_coeff_Mul())[1].is_Symbol:
            return Range(*sorted(float(parts[0]) * end for end in vars(self.bounds[parts[1]]).values()))
        return self.bounds.get(side, Range())

    def _empty(self, symbols: Sequence[sp.Symbol]) -> InputError:
        conditions = " and ".join(map(str, (c for c in self._given.conditions if c.has(*symbols))))
        return InputError(
            f"the range of {', '.join(map(str, symbols))} is empty: no value meets {conditions}"
        )

    def draw(self, count: int, seed: int) -> Points:
        if not self.symbols:
            return {}
        random, found = np.random.default_rng(seed), []
        for _ in range(_ROUNDS):
            points = {symbol: self._values(symbol, random, count) for symbol in self.symbols}
            for target, partner in self._neighbours():
                gap = 10.0 ** (-12 * random.random(count)) * random.choice(
                    [-1, 0, 1], count, p=[0.45, 0.1, 0.45]
                )
                close = (compiled(partner)(points) * (1 + gap)).real
                points[target] = np.where(random.random(count) < 0.1, close, points[target])
            found.append(self.within(points))
            if sum(len(part[self.symbols[0]]) for part in found) >= count:
                break
        points = joined(found)
        if not len(points[self.symbols[0]]):
            raise self._empty(self.symbols)
        return {symbol: values[:count] for symbol, values in points.items()}

    def _values(self, symbol: sp.Symbol, random: np.random.Generator, count: int) -> NDArray:
        own, kind = self.bounds[symbol], self.domain.kind(symbol)
        values = own.draw(random, count)
        if kind == "complex":
            return values * np.exp(2j * np.pi * random.random(count))
        if kind not in INTEGER_KINDS:
            return values
        small = np.clip(0, *own.ends) + random.integers(
            -_LARGEST_INTEGER, _LARGEST_INTEGER, count
        ) // random.choice([1, 6], count)
        is_bounded = math.isfinite(own.low + own.high)
        whole = np.round(np.where(is_bounded & (abs(values) > 1), values, small))
        return whole if kind == "integer" else whole - (whole + (kind == "odd")) % 2

    def _neighbours(self) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
        """A symbol is also put close to a formula that bounds it."""
        for condition in (c for c in self.domain.conditions if c.is_Relational and len(c.free_symbols) > 1):
            for side, other in (condition.args, condition.args[::-1]):
                if side.is_Symbol and self.domain.kind(side) == "real" and not other.has(side):
                    yield side, other
                    break

    def within(self, points: Points) -> Points:
        kept = np.ones(len(points[self.symbols[0]]), bool)
        for condition in self.domain.conditions:
            kept &= compiled(condition)(points)
        for symbol, values in points.items():
            kind, (low, high) = self.domain.kind(symbol), self.bounds[symbol].ends
            kept &= np.isfinite(values) if kind == "complex" else (low <= values) & (values <= high)
            kept &= kind not in INTEGER_KINDS or values % 1 == 0
        return chosen(points, kept)

    def describe(self) -> str:
        bounded = [symbol for symbol in self.symbols if symbol not in self.unstated]
        others = [c for c in self.domain.conditions if not (c.free_symbols <= {*bounded} and _is_a_bound(c))]
        ranges = [f"{self.bounds[s].low:g} <= {s} <= {self.bounds[s].high:g}" for s in bounded]
        stated = ", ".join(ranges + Domain(tuple(others), self.domain.kinds).describe())
        names = ", ".join(map(str, self.unstated))
        assumed = f"{names} taken from {SMALLEST:g} to {LARGEST:g} in size" * bool(names)
        return "; ".join(filter(None, [stated, assumed]))


def _is_a_bound(condition: sp.Basic) -> bool:
    return (
        hasattr(condition, "lts")
        and len(condition.free_symbols) == 1
        and any(side.is_Symbol for side in condition.args)
    )


def chosen(points: Points, which: NDArray) -> Points:
    return {symbol: values[which] for symbol, values in points.items()}


def joined(parts: Sequence[Points]) -> Points:
    return {symbol: np.concatenate([part[symbol] for part in parts]) for symbol in parts[0]}
