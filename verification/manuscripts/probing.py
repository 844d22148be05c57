"""A quick look at two sides, at a few points of each kind that an author might have in mind."""

import cmath
import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy as sp
from flint import acb

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.domain import INTEGER_KINDS, Domain
from wakeproof.derivations.formulas.held import kind_of, released, symbols_as_written
from wakeproof.derivations.formulas.latex.names import COUNTERS
from wakeproof.derivations.manuscripts.substitutions import Pair
from wakeproof.verification.checker.cases import Case, cases
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.evaluator import Point

_BITS = 50
_WORK = 1e5  # for one value
_WORK_A_NODE = 100  # to build and compile a formula
_TOLERANCE = 1e-10
_COMPLEX = ("z", "w", "zeta", "s")
_OF_INTEGERS = (
    sp.factorial,
    sp.factorial2,
    sp.legendre,
    sp.laguerre,
    sp.assoc_laguerre,
    sp.hermite,
    sp.chebyshevt,
)
_OF_INTEGERS += (sp.chebyshevu, sp.gegenbauer, sp.jacobi, sp.KroneckerDelta)  # type: ignore[assignment]
# Each is the range of the real symbols, and whether letters such as n are integers.
FIRST_KINDS = [("small", True), ("large", True), ("positive", False)]
OTHER_KINDS = [("positive", True), ("tiny", True), ("negative", True), ("depth", True), ("complex", True)]
OTHER_KINDS += [
    ("mixed", True),
    ("positive", True),
    ("mixed", True),
    ("whole", True),
    ("positive", True),
    ("huge", True),
]
_RANGES = {
    "small": (0.2, 0.9),
    "large": (1.1, 3.9),
    "tiny": (0.05, 0.2),
    "negative": (-0.9, -0.2),
    "huge": (5, 9),
}


def symbols_of(pair: Pair) -> list[sp.Symbol]:
    return sorted(symbols_as_written(pair[0]) | symbols_as_written(pair[1]), key=str)


def counted_in(pair: Pair) -> set[sp.Symbol]:
    """The symbols that the notation itself makes integers."""
    found: set[sp.Symbol] = set()
    for part in (part for side in pair for part in sp.preorder_traversal(side)):
        if isinstance(part, sp.Sum | sp.Product):
            found |= {symbol for limit in part.limits for end in limit[1:] for symbol in end.free_symbols}
        elif isinstance(part, sp.Derivative):
            found |= {symbol for _, order in part.variable_count for symbol in order.free_symbols}
        elif kind_of(part) in _OF_INTEGERS:
            found |= part.args[0].free_symbols
    return found & set(symbols_of(pair))


def is_within(point: Point, domain: Domain) -> bool:
    try:
        return all(released(c).xreplace(point) is not sp.false for c in domain.conditions)
    except TypeError:  # a complex number in an inequality
        return False


def points(pair: Pair, domain: Domain, kinds: list[tuple[str, bool]]) -> Iterator[Point]:
    counted, seen = counted_in(pair), []
    for place, (kind, has_integers) in enumerate(kinds):
        for attempt in range(12):
            point: dict[sp.Symbol, sp.Expr] = {}
            for symbol in symbols_of(pair):
                chance = random.Random(f"{symbol} {kind} {place} {attempt}")
                is_whole = symbol in counted or domain.kind(symbol) in INTEGER_KINDS or kind == "whole"
                if is_whole or (has_integers and symbol.name in COUNTERS):
                    value = chance.choice([n for n in range(3, 8 + len(point)) if n not in point.values()])
                    parity = {"even": 0, "odd": 1}.get(domain.kind(symbol), value % 2)
                    point[symbol] = sp.Integer(value + (value + parity) % 2)
                else:
                    point[symbol] = _drawn(symbol.name, kind if attempt < 4 else "mixed", chance)
            if is_within(point, domain):
                yield from [point] * (point not in seen)
                seen.append(point)
                break


def _drawn(name: str, kind: str, chance: random.Random) -> sp.Expr:
    low, high = _RANGES.get(kind) or _RANGES[chance.choice(["small", "large"])]
    value = sp.Rational(10 * round(1000 * chance.uniform(low, high)) + chance.choice([1, 3, 7, 9]), 10_000)
    if kind == "complex" and name in _COMPLEX:
        return value + sp.I * sp.Rational(73, 100)
    is_negative = (kind == "mixed" and chance.random() < 0.4) or (kind == "depth" and name in ("z", "y"))
    return -value if is_negative else value


@dataclass
class Prober:
    work: float  # what is left
    evaluators: dict[sp.Expr, Evaluator] = field(default_factory=lambda: defaultdict(Evaluator))
    known: dict[tuple[sp.Expr, frozenset[tuple[sp.Symbol, sp.Expr]]], complex | None] = field(
        default_factory=dict
    )

    tried: dict[Pair, Case] = field(default_factory=dict)

    def value(self, side: sp.Expr, point: Point) -> complex | None:
        own = {symbol: point[symbol] for symbol in symbols_as_written(side)}
        key = side, frozenset(own.items())
        if key not in self.known and self.work > 0:
            budget = Budget(_WORK)
            try:
                (ball,) = self.evaluators[side].values([side], own, _BITS, budget)
            except (Unresolved, OverBudget, Diverges):
                ball = None
            self.work -= _WORK - budget.left + 1000
            is_number = (
                isinstance(ball, acb) and ball.is_finite() and ball.rad() < 1e-11 * (1 + abs(ball.mid()))
            )
            self.known[key] = (0 if ball.contains(0) else complex(ball)) if is_number else None  # type: ignore[union-attr, arg-type]
        return self.known.get(key)

    def values(self, pair: Pair, point: Point) -> tuple[complex, complex] | None:
        """Arbitrary functions are taken as their first trial."""
        if pair not in self.tried:
            if self.work <= 0:
                return None
            self.work -= _WORK_A_NODE * sum(1 for side in pair for _ in sp.preorder_traversal(side))
            try:
                self.tried[pair] = next(cases(*pair, Domain()))
            except InputError:  # one name for two functions
                return None
        case = self.tried[pair]
        if not point.keys() >= set(symbols_of((case.left, case.right))):
            return None
        right = self.value(case.right, point)
        left = None if right is None else self.value(case.left, point)
        # Past the range of a double, any two values would agree.
        return None if left is None or right is None or not cmath.isfinite(left - right) else (left, right)

    def agrees(self, pair: Pair, point: Point) -> bool | None:
        """None where a side has no value."""
        if sp.oo in pair or (values := self.values(pair, point)) is None:
            return None
        return abs(values[0] - values[1]) <= _TOLERANCE * max(map(abs, values))
