"""Seeded points that cover a domain: every sign, both ends of every range, the edges themselves, many scales.

Symbols are given values one after another. The conditions, zero, and the places where the formula itself
changes form cut each symbol's axis into cells; a `Wish` says which cell to take, and where in it.
Values are short decimals, so that a counterexample can be checked by hand.
"""

import itertools
import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, lru_cache
from operator import eq, ge, gt, le, lt, ne

import sympy as sp
from sympy.core.relational import Relational

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.dependence import Solution
from wakeproof.derivations.formulas.domain import INTEGER_KINDS, Domain
from wakeproof.derivations.formulas.held import symbols_as_written
from wakeproof.verification.checker.changes_of_form import joints
from wakeproof.verification.checker.sign_changes import is_linear, near_rational, polynomial_roots
from wakeproof.verification.checker.special_values import Pins, axis_pins, integer_pins, numbers_in
from wakeproof.verification.evaluation import Budget, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.evaluator import Point

SEED = 1898
MAX_SYMBOLS = 40
_ATTEMPTS = 40
_RELATIONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}


@dataclass(frozen=True)
class Wish:
    cell: int = 0  # counted round the cells that there are, from the most ordinary one
    side: int = 0  # -1 near the lower end, +1 near the upper, 0 in the middle
    decades: float = 0  # how near to a finite end, or how far out towards an infinite one
    on_edge: bool = False


@dataclass(frozen=True)
class Request:
    """One point to be drawn. Unless it is `special`, a claim that cannot be tested near it stays open."""

    wishes: Mapping[sp.Symbol, Wish] = field(default_factory=dict)
    special: bool = False
    tied: bool = False  # equal values, where the domain has room for them
    pins: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)  # values, perhaps in the other symbols

    def milder(self) -> "Request":
        return replace(self, wishes={s: replace(w, decades=w.decades / 2.5) for s, w in self.wishes.items()})


Cell = tuple[sp.Expr, sp.Expr]


class Sampler:
    def __init__(self, formulas: list[sp.Expr], domain: Domain, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.domain, symbols = domain.around(set().union(*map(symbols_as_written, formulas)))
        if len(symbols) > MAX_SYMBOLS:
            raise InputError(f"there are {len(symbols)} symbols; the limit is {MAX_SYMBOLS}")
        self._parts = {
            z: (sp.Symbol(f"re {z}", real=True), sp.Symbol(f"im {z}", real=True))
            for z in symbols
            if self.domain.kind(z) == "complex"
        }
        self.symbols = [part for symbol in symbols for part in self._parts.get(symbol, [symbol])]
        rectangular = {z: x + sp.I * y for z, (x, y) in self._parts.items()}
        self._conditions = [c.xreplace(rectangular) for c in self.domain.conditions]
        self._conditions += _implied(self._conditions)
        self._joints = {s: joints(formulas, s) for s in self.symbols}
        self._bearing_on = {
            s: [(c, c.free_symbols) for c in self._conditions if c.has(s)] for s in self.symbols
        }
        self._numbers = numbers_in([*formulas, *self.domain.conditions])
        inner = {s for formula in formulas for s in formula.atoms(sp.Symbol)} - set(symbols)
        self._solutions = {
            s for formula in formulas for s in formula.atoms(Solution) if not s.free_symbols & inner
        }
        self._random = random.Random(SEED)
        self._axes: dict[object, tuple[list[Cell], list[sp.Expr]]] = {}
        self._counts: dict[sp.Symbol, tuple[int, int]] = dict.fromkeys(self.symbols, (0, 0))

    def essential(self) -> list[Request]:
        """The centre, both ends of each cell with each pair of symbols in both orders, and the edges."""
        for symbol in self.symbols * 2:
            self.draw(Request({symbol: Wish()}))
        if self.draw(Request()) is None:
            raise InputError(f"no point was found that satisfies {', '.join(self.domain.describe())}")
        requests = [Request()]
        patterns = max(1, (len(self.symbols) - 1).bit_length())
        for cell in range(max((cells for cells, _ in self._counts.values()), default=0)):
            for bit, side in itertools.product(range(patterns if cell == 0 else 1), (-1, 1)):
                sides = {s: -side if i >> bit & 1 else side for i, s in enumerate(self.symbols)}
                requests.append(Request({s: Wish(cell, sides[s], 1) for s in self.symbols}))
        for symbol, (cells, edges) in self._counts.items():
            if len(self.symbols) > 1:
                requests += [Request({symbol: Wish(cell)}) for cell in range(1, cells)]
            requests += [
                Request({symbol: Wish(edge, on_edge=True)}, special=True)
                for edge in range(edges if cells or edges > 1 else 0)
            ]
        free = sum(cells > 0 for cells, _ in self._counts.values())
        return requests + ([Request(special=True, tied=True)] if free > 1 else [])

    def swept(self) -> Iterator[Request]:
        """Chosen values of the integers. One that is not `special` is needed for a verdict."""
        bounds = {
            n: [
                math.floor(_fraction(root))
                for condition, own in self._bearing_on[n]
                for gap in (_gaps(condition) if own == {n} else ())
                for root in polynomial_roots(gap, n, {}) or ()
            ][:2]
            for n in self.symbols
            if self.domain.kind(n) in INTEGER_KINDS
        }
        return self._pinned(integer_pins(bounds, self._numbers)) if bounds else iter(())

    def on_axes(self) -> Iterator[Request]:
        return self._pinned(axis_pins(self._parts.values()))

    def _pinned(self, wanted: Iterator[Pins]) -> Iterator[Request]:
        seen = set()
        for values, needed in wanted:
            fixed = {symbol: value for symbol, value in values.items() if value.is_number}
            if (key := frozenset(values.items())) not in seen and all(
                self._allowed(
                    symbol, value, [c for c, own in self._bearing_on[symbol] if own <= fixed.keys()], fixed
                )
                for symbol, value in fixed.items()
            ):
                yield Request(special=not needed, pins=values)
            seen.add(key)

    def further(self) -> Iterator[Request]:
        """Without end: one symbol at a time further out, mixed with points anywhere."""
        ladder = [
            Request({symbol: Wish(cell, side, decades)}, special=True)
            for decades in (2, 3, 6)
            for symbol in self.symbols
            for cell in range(self._counts[symbol][0])
            for side in (-1, 1)
        ]
        # A formula may fail on one half of an edge only, as on a branch cut.
        for symbol, (_, edges) in self._counts.items() if len(self.symbols) <= 4 else ():
            for edge, cell in itertools.product(range(edges), range(1, 3)):
                others = {other: Wish(cell) for other in self.symbols if self._counts[other][0] > cell}
                if others.keys() - {symbol}:
                    yield Request(others | {symbol: Wish(edge, on_edge=True)}, special=True)
        choose = self._random.choice
        for step in itertools.count() if self.symbols else ():
            yield from ladder[2 * step : 2 * step + 2]
            reach = (0.3, 0.5, 1) if step < 6 else (0.3, 0.7, 1, 2, 3)
            wishes = {s: Wish(choose(range(60)), choose((-1, 0, 0, 1)), choose(reach)) for s in self.symbols}
            yield Request(wishes, special=True)

    def draw(self, request: Request) -> Point | None:
        for attempt in range(4 if request.special else 10 if request.pins else _ATTEMPTS):
            order = list(self.symbols)
            self._random.shuffle(order)
            # The symbol of interest goes last, when all that bounds it is known; failing that, first.
            order.sort(key=lambda s: (s in request.wishes) == (attempt % 2 == 0))
            order.sort(key=lambda s: 1 if s not in request.pins else 0 if request.pins[s].is_number else 2)
            point = self._assign(order, request, wander=attempt >= 6)
            if point is not None:
                whole = {z: point.pop(x) + sp.I * point.pop(y) for z, (x, y) in self._parts.items()}
                point = dict(sorted((point | whole).items(), key=lambda item: item[0].name))
                if all(self._has_value(solution, point) for solution in self._solutions):
                    return point
        return None

    def _has_value(self, solution: Solution, point: Point) -> bool:
        try:
            return self.evaluator.value(solution, point, 32, Budget(1e6)).is_finite()
        except (Unresolved, OverBudget):
            return False

    def contains(self, point: Point) -> bool:
        whole = all(point[s].is_integer for s in point if self.domain.kind(s) in INTEGER_KINDS)
        return whole and all(self.evaluator.holds(condition, point) for condition in self.domain.conditions)

    def is_on_boundary(self, point: Point) -> bool:
        """Whether a condition that allows equality holds with equality."""
        closed = [c for c in self.domain.conditions if isinstance(c, sp.Le | sp.Ge)]
        return any((c.lhs - c.rhs).xreplace(point) == 0 for c in closed)

    def _assign(
        self, order: list[sp.Symbol], request: Request, wander: bool
    ) -> dict[sp.Symbol, sp.Expr] | None:
        point: dict[sp.Symbol, sp.Expr] = {}
        for symbol in order:
            wish = request.wishes.get(symbol, Wish())
            if wander:
                choose = self._random.choice
                wish = Wish(choose(range(60)), choose((-1, 0, 1)), choose((0.5, 1, 2, 4)))
            known = {*point, symbol}
            active = [c for c, own in self._bearing_on[symbol] if own <= known]
            ties = [v for v in point.values() if request.tied and self._allowed(symbol, v, active, point)]
            if symbol in request.pins:
                pin = request.pins[symbol].xreplace(point)
                value = pin if self._allowed(symbol, pin, active, point) else None
            else:
                value = ties[0] if ties else self._choose(symbol, wish, active, point)
            if value is None:
                return None
            point[symbol] = value
        return point

    def _allowed(
        self, symbol: sp.Symbol, value: sp.Expr | None, active: list[sp.Basic], point: Point
    ) -> bool:
        kind = self.domain.kind(symbol)
        if value is None or (kind in INTEGER_KINDS and not getattr(value, f"is_{kind}")):
            return False
        return all(self._meets(condition, {**point, symbol: value}) for condition in active)

    def _meets(self, condition: sp.Basic, point: Point) -> bool:
        """Most conditions compare two rationals, which needs no ball."""
        if condition.is_Relational:
            left, right = (point.get(side, side) for side in condition.args)
            if left.is_Rational and right.is_Rational:
                return _RELATIONS[condition.rel_op](left.p * right.q, right.p * left.q)
        return self.evaluator.holds(condition, point)

    def _axis(
        self, symbol: sp.Symbol, active: list[sp.Basic], point: Point
    ) -> tuple[list[Cell], list[sp.Expr]]:
        """The cells and the edges that are open to a symbol. Most depend on no other, and are found once."""
        known = {*point, symbol}
        own = [joint for joint in self._joints[symbol] if symbols_as_written(joint) <= known]
        others = frozenset(
            (s, point[s]) for part in active + own for s in symbols_as_written(part) - {symbol}
        )
        if (symbol, others) in self._axes:
            return self._axes[symbol, others]
        gaps = [gap for condition in active for gap in _gaps(condition)] + own
        cuts = {sp.S.Zero, *[root for gap in gaps for root in self._roots(gap, symbol, point)]}
        ordered = sorted(cuts, key=_fraction)
        cells = [
            cell
            for cell in itertools.pairwise([sp.S.NegativeInfinity, *ordered, sp.oo])
            if self._allowed(symbol, self._within(symbol, cell, Wish()), active, point)
        ]
        cells.sort(key=_oddness)
        axis = cells, [cut for cut in ordered if self._allowed(symbol, cut, active, point)]
        # A cell is probed at one random place, which settles it only if every cut was found.
        if all(is_linear(gap, symbol) for gap in gaps):
            self._axes[symbol, others] = axis
        return axis

    def _choose(self, symbol: sp.Symbol, wish: Wish, active: list[sp.Basic], point: Point) -> sp.Expr | None:
        cells, edges = self._axis(symbol, active, point)
        self._counts[symbol] = (
            max(self._counts[symbol][0], len(cells)),
            max(self._counts[symbol][1], len(edges)),
        )
        if edges and (wish.on_edge or not cells):
            return edges[wish.cell % len(edges)]
        value = self._within(symbol, cells[wish.cell % len(cells)], wish) if cells else None
        return value if self._allowed(symbol, value, active, point) else None

    def _roots(self, gap: sp.Expr, symbol: sp.Symbol, point: Point) -> list[sp.Expr]:
        if symbol not in symbols_as_written(gap):
            return []
        if (roots := polynomial_roots(gap, symbol, point)) is not None:
            return roots
        try:
            return [near_rational(zero) for zero in self.evaluator.zeros(gap, symbol, point)[:12]]
        except (Unresolved, OverBudget):
            return []

    def _within(self, symbol: sp.Symbol, cell: Cell, wish: Wish) -> sp.Expr | None:
        low, high = map(_end, cell)
        if self.domain.kind(symbol) in INTEGER_KINDS:
            return self._integer(self.domain.kind(symbol), low, high, wish)
        uniform = self._random.uniform
        nearness = uniform(0.7, 1.4) * 10**-wish.decades
        if low is not None and high is not None:
            closer = max(nearness**2, 1e-6 * uniform(0.7, 1.4))
            share = uniform(0.2, 0.8) if wish.side == 0 else closer / (1 + closer)
            end, offset = (high, -share * (high - low)) if wish.side > 0 else (low, share * (high - low))
        else:
            end, outward = (low, 1) if low is not None else (high or Fraction(0), -1)
            distance = uniform(0.5, 2) if wish.side == 0 else nearness ** (-wish.side * outward)
            offset = outward * distance * max(1.0, abs(float(end)) / 4)
        if offset == 0:
            return None
        places = 2 - math.floor(math.log10(abs(offset)))
        up, down = (10**places, 1) if places > 0 else (1, 10**-places)
        # The last digit is never 0 or 5: round values are where accidents happen.
        steps = round((end + Fraction(offset)) * up / down if end else offset * up / down)
        return sp.Rational((steps + (steps % 5 == 0)) * down, up)

    def _integer(self, kind: str, low: Fraction | None, high: Fraction | None, wish: Wish) -> sp.Expr | None:
        first = math.floor(low) + 1 if low is not None else -(10**30)
        last = math.ceil(high) - 1 if high is not None else 10**30
        if kind != "integer":
            first += (first + (kind == "odd")) % 2
        choices = range(first, last + 1, 1 if kind == "integer" else 2)
        if not choices:
            return None
        count = (last - first) // choices.step + 1
        from_top = low is None or (high is not None and wish.side > 0)
        outward = (low is None and wish.side < 0) or (high is None and wish.side > 0)
        if outward:
            index = int(self._random.uniform(0.6, 1.2) * 10 ** min(wish.decades, 1 + wish.decades / 6))
        else:
            index = self._random.randrange(1, 6) if wish.side == 0 else 0
        return sp.Integer(choices[-1 - index % count] if from_top else choices[index % count])


def _oddness(cell: Cell) -> tuple[bool, Fraction | int]:
    """Positive cells come first, and then those nearest to 1."""
    low, high = map(_end, cell)
    return high is not None and high <= 0, max(Fraction(0), (low or 0) - 1, 1 - (1 if high is None else high))


def _end(end: sp.Expr) -> Fraction | None:
    return None if end is sp.oo or end is sp.S.NegativeInfinity else _fraction(end)


@cache
def _gaps(condition: sp.Basic) -> list[sp.Expr]:
    return [relation.lhs - relation.rhs for relation in condition.atoms(Relational)]


def _fraction(number: sp.Expr) -> Fraction:
    return Fraction(number.p, number.q) if number.is_Rational else _approximately(number)


@lru_cache(1024)
def _approximately(number: sp.Expr) -> Fraction:
    return Fraction(str(number.evalf(40)))


def _implied(conditions: list[sp.Basic]) -> list[sp.Basic]:
    """From a < b and b < 1, a < 1: so that a value chosen early leaves room for the later ones."""
    links = {(c.lts, c.gts): c.rel_op in ("<", ">") for c in conditions if hasattr(c, "lts")}
    implied = []
    for middle in sorted({side for link in links for side in link if side.free_symbols}, key=str):
        for (low, top), (bottom, high) in itertools.product(list(links), repeat=2):
            if top == middle == bottom and (low, high) not in links and (high - low).free_symbols:
                links[low, high] = links[low, top] or links[bottom, high]
                implied.append((sp.Lt if links[low, high] else sp.Le)(low, high, evaluate=False))
    return implied
