"""Where no one form serves the whole range: a series, or a second form, on one side of a computed switch point."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export.mending.scaling import without_overflow
from wakeproof.derivations.export.mending.series import SMALL, Expander, NoSeries, nested
from wakeproof.derivations.export.primitives import Switch, spelled_out
from wakeproof.derivations.formulas.size_limits import in_time
from wakeproof.verification.accuracy.ranges import Range
from wakeproof.verification.accuracy.search import Search

_DEPTH, _DEPTH_WITH_SYMBOLS = 26, 10  # powers of a series
_MOST_SERIES = 24
_SECONDS = 3  # for one series, which SymPy may not finish
_MOST_SWITCHES = 3  # in one part
_OVERLAP = 1.3  # both forms should be sound over this ratio, since the samples leave gaps


class _Regime(NamedTuple):
    """Where `quantity` is small, or large: on one side of zero, or on both if `side` is 0."""

    quantity: sp.Expr
    is_large: bool
    side: int

    def condition(self, bound: sp.Rational, is_one_signed: bool) -> sp.Basic:
        size = self.side * self.quantity if self.side else sp.Abs(self.quantity, evaluate=False)
        if self.is_large:
            return sp.Gt(size, 1 / bound, evaluate=False)
        below = sp.Lt(size, bound, evaluate=False)
        return below if is_one_signed or not self.side else sp.And(sp.Ge(size, 0, evaluate=False), below)


class _Switch(NamedTuple):
    loss: float
    low: float  # any bound between these two gives that loss
    high: float


def _best_switch(key: NDArray, below: NDArray, above: NDArray) -> _Switch:
    order = np.argsort(key)
    keys = np.concatenate([[-np.inf], key[order], [np.inf]])
    totals = above.sum() + np.concatenate([[0], np.cumsum((below - above)[order])])
    totals[keys[:-1] == keys[1:]] = np.inf
    place = int(totals.argmin())
    level = np.flatnonzero(totals <= totals[place] + 0.05)
    return _Switch(float(totals[place]), float(keys[level[0]]), float(keys[level[-1] + 1]))


def _round_between(low: float, high: float) -> sp.Rational:
    if low <= 0 <= high and low != high:
        return sp.S.Zero if low < 0 else sp.Rational(f"{min(high, 1) / 2:.0e}")
    low, high = (high * 4 if low == -math.inf else low), (low * 4 if high == math.inf else high)
    middle = math.copysign(math.sqrt(abs(low)) * math.sqrt(abs(high)), low)
    texts = (f"{middle:.{digits}e}" for digits in range(17))
    return sp.Rational(
        next((text for text in texts if abs(float(text) - middle) <= (high - low) / 6), repr(middle))
    )


class Switching:
    def __init__(self, search: Search, bounds: Mapping[sp.Symbol, Range]) -> None:
        self.search, self.bounds, self._series_left = search, bounds, _MOST_SERIES
        self._mended: dict[sp.Expr, sp.Expr] = {}

    def mended(self, part: sp.Expr) -> sp.Expr:
        if part not in self._mended:
            form = self._mended[part] = self.search.rewritten(part)
            if not self.search.is_sound(form, part):
                self._mended[part] = self.search.best(part, form, self._forms(part, form))
        return self._mended[part]

    def _forms(self, part: sp.Expr, form: sp.Expr) -> Iterator[sp.Expr]:
        """The whole is tried first, since its series is the shorter, and has no 0/0."""
        is_simple = len(part.free_symbols) == 1
        if is_simple:
            yield self._switched(part, form)
        groups = self._by_symbols(form)
        if len(groups) > 1:
            yield sp.Mul(*map(self.mended, groups))
        inside = [self.search.with_operands(own, part, self.mended) for own in dict.fromkeys([form, part])]
        yield from inside
        yield self._switched(part, self.search.best(part, form, inside))

    def _by_symbols(self, form: sp.Expr) -> list[sp.Expr]:
        """A product as factors that share no symbol."""
        groups: list[sp.Expr] = []
        for factor in form.args if form.is_Mul else ():
            linked = [group for group in groups if group.free_symbols & factor.free_symbols]
            groups = [group for group in groups if group not in linked] + [sp.Mul(factor, *linked)]
        return groups if sum(bool(group.free_symbols) for group in groups) > 1 else []

    def _switched(self, part: sp.Expr, form: sp.Expr) -> sp.Expr:
        search = self.search
        for _ in range(_MOST_SWITCHES):
            rivals = [form, *[rival for rival in search.rivals.get(part, []) if not form.has(sp.Piecewise)]]
            better = search.best(part, form, self._switches(part, form, list(dict.fromkeys(rivals))))
            if better == form or search.is_sound(better, part):
                return better
            form = better
        return form

    def _switches(self, part: sp.Expr, form: sp.Expr, rivals: list[sp.Expr]) -> Iterator[sp.Expr]:
        quantities = self._quantities(part)
        yield from self._between_forms(part, [*rivals, *self.search.rivals.get(part, [])], quantities)
        for regime in self._suspect_regimes(part, form, quantities):
            with suppress(
                NoSeries, TypeError, ValueError, NotImplementedError, sp.PoleError, sp.PolynomialError
            ):
                yield self._with_series(part, rivals, regime)

    def _quantities(self, part: sp.Expr) -> list[sp.Expr]:
        """What may be small or large where the digits go: arguments, symbols, and their distances and ratios."""
        symbols = sorted(part.free_symbols, key=sp.default_sort_key)
        inner = [call.args[-1] for call in part.atoms(sp.Function) if not call.is_Piecewise]
        inner += [term for power in part.atoms(sp.Pow) if power.base.is_Add for term in power.base.args]
        inner += [term for own in inner for term in sp.Add.make_args(own) if own.is_Add]
        found = [
            own.as_independent(*symbols, as_Add=False)[1] for own in sorted(inner, key=sp.default_sort_key)
        ]
        found = [*symbols, *[own for own in found if own.free_symbols and own.count_ops() < 12]]
        for x in symbols:
            ends = [end for end in (*vars(self.bounds[x]).values(), 1.0, -1.0) if end and (4 * end) % 1 == 0]
            found += [x - sp.Rational(end) for end in dict.fromkeys(ends)]
        if len(symbols) <= 3:
            found += [own for x, y in combinations(symbols, 2) for own in (x / y, x / y - 1, x - y)]
        return list(dict.fromkeys(found))

    def _key(self, regime: _Regime) -> NDArray:
        """The small quantity at each point; infinite outside the regime."""
        values = self.search.doubles(regime.quantity)[0]
        size = regime.side * values.real if regime.side else abs(values)
        with np.errstate(all="ignore"):
            return np.where(size >= 0, 1 / abs(size) if regime.is_large else size, np.inf)

    def _suspect_regimes(self, part: sp.Expr, form: sp.Expr, quantities: list[sp.Expr]) -> list[_Regime]:
        loss, ranked = self.search.loss(form, part), list[tuple[int, int, _Regime]]()
        for quantity in quantities:
            values = self.search.doubles(quantity)[0]
            sides = [side for side in (1, -1) if (side * values.real > 0).any()]
            sides = [0] if np.iscomplexobj(values) else [0] * (len(sides) > 1) + sides
            for regime in (_Regime(quantity, large, side) for side in sides for large in (False, True)):
                # About what a series would gain. It is the poorer, the larger the quantity.
                if regime.is_large and quantity.is_Add and quantity.as_coeff_Add()[0]:
                    continue  # the same as without its constant
                key = self._key(regime)
                gain = loss.sum() - _best_switch(key, np.clip(0.3 + 4 * key, 0, 16), loss).loss
                ranked += [(-round(gain), len(ranked), regime)] * bool(gain > 0.1 and key.min() < 0.15)
        return [regime for gain, _, regime in sorted(ranked)[:4] if gain <= 0.3 * min(ranked)[0]]

    def _between_forms(
        self, part: sp.Expr, rivals: list[sp.Expr], quantities: list[sp.Expr]
    ) -> Iterator[sp.Expr]:
        losses = {form: self.search.loss(form, part) for form in rivals}
        pairs = sorted(
            combinations(losses, 2), key=lambda pair: np.minimum(*map(losses.__getitem__, pair)).sum()
        )
        found: list[tuple[int, int, _Switch, sp.Expr, sp.Expr, sp.Expr]] = []
        for quantity, (below, above) in product(
            quantities, [own for pair in pairs[:6] for own in (pair, pair[::-1])]
        ):
            values = self.search.doubles(quantity)[0]
            if not np.iscomplexobj(values) and np.isfinite(values).all():
                for size, key in ((quantity, values), (sp.Abs(quantity), abs(values))):
                    switch = _best_switch(key, losses[below], losses[above])
                    found.append((round(switch.loss), len(found), switch, size, below, above))
        # A second form that only helps a little is not worth its branch: a series may do all of it.
        if found and (best := min(found))[0] < 0.2 * losses[rivals[0]].sum():
            _, _, switch, size, below, above = best
            if math.isfinite(switch.low) or math.isfinite(switch.high):
                condition = sp.Lt(size, _round_between(switch.low, switch.high), evaluate=False)
                yield Switch((below, condition), (above, True), evaluate=False)

    def _with_series(self, part: sp.Expr, rivals: list[sp.Expr], regime: _Regime) -> sp.Expr:
        if self._series_left <= 0:
            raise NoSeries
        self._series_left -= 1
        small = (regime.side or 1) * regime.quantity ** (-1 if regime.is_large else 1)
        try:
            with in_time("a series", _SECONDS):
                terms, key, search = self._terms(part, regime), self._key(regime), self.search
        except InputError:
            self._series_left -= _MOST_SERIES // 3
            raise NoSeries from None
        losses = [(form, search.loss(form, part)) for form in rivals]
        choices: list[tuple[float, int, _Switch, sp.Expr, sp.Expr]] = []
        for count in range(1, len(terms) + 1):
            series = spelled_out(nested(terms[:count], small), search.language)
            own = search.loss(series, part)
            for form, loss in losses:
                switch = _best_switch(key, np.where(np.isfinite(key), own, 16), loss)
                is_narrow = switch.high < _OVERLAP * switch.low
                cost = switch.loss + is_narrow + 0.02 * count + 0.002 * sp.count_ops(form)
                choices.append((cost, len(choices), switch, series, form))
            if min(choices)[2].loss < 0.1 and min(choices)[0] < 1:
                break
        if not choices or min(choices)[2].low == -math.inf:
            raise NoSeries
        _, _, switch, series, form = min(choices)
        if switch.high == math.inf and np.isfinite(key).all() and search.is_sound(series, part):
            switch = switch._replace(high=2 * switch.low)
        low, high = max(switch.low, switch.high / 4 if switch.high < math.inf else 0), switch.high
        bound = (
            1 / _round_between(1 / high if high < math.inf else 0.25 / low, 1 / low)
            if regime.is_large
            else _round_between(low, high)
        )
        signs = np.sign(search.doubles(regime.quantity)[0].real)
        condition = regime.condition(bound, is_one_signed=not (signs == -regime.side).any())
        return Switch((series, condition), (form, True), evaluate=False)

    def _terms(self, part: sp.Expr, regime: _Regime) -> list[tuple[sp.Rational, sp.Expr]]:
        value = (regime.side or 1) * SMALL ** (-1 if regime.is_large else 1)
        expr = _in_terms_of(spelled_out(part), regime.quantity, value)
        if regime.is_large:
            expr = without_overflow(expr, _is_nonnegative_when_small, through_logarithms=True)
        is_alone = expr.as_independent(SMALL, as_Add=False)[1].free_symbols == {SMALL}
        factor, expr = expr.as_independent(SMALL, as_Add=False)
        series = Expander(_DEPTH if is_alone else _DEPTH_WITH_SYMBOLS)(expr)
        terms = [(power, factor * coefficient) for power, coefficient in series.terms.items()]
        if any(coefficient.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.Subs) for _, coefficient in terms):
            raise NoSeries
        return terms


def _is_nonnegative_when_small(expr: sp.Expr) -> bool:
    return bool(expr.is_nonnegative or expr.as_leading_term(SMALL).is_nonnegative)


def _in_terms_of(expr: sp.Expr, quantity: sp.Expr, value: sp.Expr) -> sp.Expr:
    """With a symbol solved for, where the quantity is linear in one: the one that leaves the fewest others."""
    forms = []
    for symbol in sorted(quantity.free_symbols, key=sp.default_sort_key):
        for exponent in (1, -1):
            line = quantity.xreplace({symbol: SMALL**exponent})
            if not (slope := line.diff(SMALL)).has(SMALL):
                solved = ((value - line.subs(SMALL, 0)) / slope) ** exponent
                forms.append(sp.factor_terms(expr.xreplace({symbol: solved})))
    forms = forms or [expr.subs(quantity, value)]
    return min(forms, key=lambda form: len(form.as_independent(SMALL, as_Add=False)[1].free_symbols))
