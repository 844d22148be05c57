"""One function, from its plain form to a mended one with the digits that it was seen to keep."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export import WRITERS
from wakeproof.derivations.export.routines import Draft, routine_of
from wakeproof.derivations.formulas.domain import Domain
from wakeproof.derivations.formulas.held import substituted
from wakeproof.verification.accuracy.doubles import Doubles, compiled
from wakeproof.verification.accuracy.ranges import Points, Ranges, chosen, joined
from wakeproof.verification.accuracy.running import compiler_for, run
from wakeproof.verification.accuracy.search import Search
from wakeproof.verification.accuracy.switches import Switching
from wakeproof.verification.accuracy.truth import HUGE, Truth, errors

MOST_DIGITS = 15
ENOUGH_DIGITS = 12
LARGEST_MENDED = 500  # operations
_SEARCHED, _MEASURED = 500, 1500  # points
_NUDGE = 2.0**-30
_SOUND = 2e-13  # a plain form with no larger error is left alone
_NEAR_A_ZERO = 1e-4  # of the way between two samples: about as close as ten thousand would come


@dataclass(frozen=True)
class Account:
    draft: Draft
    digits: int | None  # the fewest, or None if they could not be measured
    plain_digits: int | None = None
    notes: tuple[str, ...] = ()
    points: dict[str, NDArray] | None = None
    errors: tuple[NDArray, NDArray] | None = None  # of the plain form, and of this one


def digits_in(error: float) -> int:
    return min(MOST_DIGITS, int(-math.log10(max(error, 1e-16))))


class _Sample:
    def __init__(self, formula: sp.Expr, points: Points) -> None:
        self.formula, self.points = formula, points
        self.count = len(next(iter(points.values()), [0]))
        self.truth = Truth(points, self.count)(formula)

    def only(self, which: NDArray) -> "_Sample":
        self.points, self.truth, self.count = chosen(self.points, which), self.truth[which], int(which.sum())
        return self

    def condition(self) -> NDArray:
        """By how much the formula itself magnifies a relative change in its inputs."""
        nudged = Truth(self.points, self.count, _NUDGE)(self.formula)
        return errors(nudged, self.truth) / _NUDGE

    def errors_of(self, draft: Draft, language: str) -> NDArray:
        columns = [self.points[symbol] for symbol in draft.arguments]
        return errors(run(routine_of(draft), language, columns, self.count), self.truth)

    def place(self, index: int) -> str:
        return ", ".join(f"{symbol} = {values[index]:.6g}" for symbol, values in self.points.items())


def account_for(
    draft: Draft, domain: Domain, language: str, typed: sp.Expr | None = None, mends: bool = True
) -> Account:
    """`typed` is the formula before SymPy evaluated it. The true values are its."""
    signed = domain.signed_symbols(
        {*draft.arguments, *[s for c in domain.conditions for s in c.free_symbols]}
    )
    own = Domain(
        tuple(substituted(c, signed) for c in domain.conditions),
        {signed.get(s, s): kind for s, kind in domain.kinds.items()},
    )
    formula = substituted(draft.expr if typed is None else typed, signed)
    draft = replace(draft, expr=draft.expr.xreplace(signed), arguments=[signed[s] for s in draft.arguments])
    ranges = Ranges([*draft.arguments, *formula.free_symbols - set(draft.arguments)], own)
    sample = _Sample(formula, ranges.draw(_SEARCHED, seed=0))
    if not (abs(sample.truth) < HUGE).any():
        if not ranges.is_stated:
            return Account(
                draft, None, notes=("Its digits were not measured: give ranges in which it has a value.",)
            )
        cause = "is beyond double precision" if np.isinf(sample.truth).any() else "has no value"
        raise InputError(f"the formula {cause} for {ranges.describe()}")
    draft = _of_the_right_kind(draft, sample, ranges)
    WRITERS[language]([routine_of(draft)])  # a function that the language lacks is refused before any search
    mended = _mended(draft, _meaningful(sample, draft, ranges), ranges, language) if mends else draft
    trial = _meaningful(_trial(formula, mended, ranges), draft, ranges)
    plain = trial.errors_of(draft, language)
    found = plain if mended is draft else trial.errors_of(mended, language)
    if mends and found.max(initial=0) > 10.0**-ENOUGH_DIGITS and ranges.is_stated and trial.points:
        # The search may have missed a corner. It sees the worst of these points, and is then tried on new ones.
        worst = np.argsort(-found)[: min(80, int((found > _SOUND).sum()))]
        again = _mended(
            draft, _Sample(formula, joined([sample.points, chosen(trial.points, worst)])), ranges, language
        )
        if again.expr != mended.expr and trial.errors_of(again, language).sum() < found.sum() / 2:
            mended, trial = again, _meaningful(_trial(formula, again, ranges, seed=2), draft, ranges)
            plain, found = (trial.errors_of(own, language) for own in (draft, mended))
    if (found > np.maximum(1e3 * plain, 10.0**-ENOUGH_DIGITS)).sum() > (plain > 1e3 * found).sum() / 20:
        mended, found = draft, plain  # what served at the points of the search does harm elsewhere
    if not trial.count:
        return Account(draft, None, notes=("Its digits were not measured: give ranges in which it is real.",))
    notes = tuple(_notes(trial, found, ranges, language))
    points = {symbol.name: values for symbol, values in trial.points.items()}
    return Account(mended, digits_in(found.max()), digits_in(plain.max()), notes, points, (plain, found))


def _of_the_right_kind(draft: Draft, sample: _Sample, ranges: Ranges) -> Draft:
    """Stated ranges may take a real-looking formula, or a part of it, off the real axis."""
    if draft.is_complex or not ranges.is_stated:
        return draft
    has_value = abs(sample.truth) < HUGE
    if (sample.truth.imag[has_value] != 0).any():
        return replace(draft, is_complex=True)
    truth = Truth(
        chosen(sample.points, has_value & (np.arange(sample.count) < 40)), int(has_value[:40].sum())
    )
    roots = [p for p in draft.expr.atoms(sp.Pow, sp.Function) if not (p.is_Pow and p.exp.is_integer)]
    if not draft.expr.has(sp.Piecewise) and any((truth(part).imag != 0).any() for part in roots):
        return replace(draft, expr=sp.re(draft.expr, evaluate=False))
    return draft


def _meaningful(sample: _Sample, draft: Draft, ranges: Ranges) -> _Sample:
    is_real = (sample.truth.imag == 0) | draft.is_complex
    if not (ranges.is_stated or draft.is_complex):
        # Without stated ranges, real code is tried only where it is real at every step.
        truth = Truth(sample.points, sample.count)
        for part in (p for p in draft.expr.atoms(sp.Pow, sp.log) if not (p.is_Pow and p.exp.is_integer)):
            is_real &= part.args[0].is_nonnegative or draft.expr.has(sp.Piecewise) or truth(part).imag == 0
    return sample.only(~np.isnan(sample.truth) & is_real)


def _mended(draft: Draft, sample: _Sample, ranges: Ranges, language: str) -> Draft:
    if sp.count_ops(draft.expr) > LARGEST_MENDED or not sample.count:
        return draft
    points, count = sample.points, sample.count
    lost = errors(Doubles(points, count, draft.is_complex)(draft.expr), sample.truth).max(0)
    if lost.max() > _SOUND and not ranges.is_stated:
        # Nobody asked for these points, so those where the formula itself is touchy are let go.
        is_calm = sample.condition() < 100
        points, count, lost = chosen(points, is_calm), int(is_calm.sum()), lost[is_calm]
    if lost.max(initial=0) <= _SOUND:
        return draft
    search = Search(Doubles(points, count, draft.is_complex), Truth(points, count), language)
    found = Switching(search, ranges.bounds).mended(draft.expr)
    return draft if found == draft.expr else replace(draft, expr=found)


def _trial(formula: sp.Expr, draft: Draft, ranges: Ranges, seed: int = 1) -> _Sample:
    """New points, with more on both sides of each switch and beside a zero."""
    sample = _Sample(formula, ranges.draw(_MEASURED, seed))
    if not sample.points:
        return sample
    extra = [sample.points]
    for relation in sorted(draft.expr.atoms(sp.core.relational.Relational), key=sp.default_sort_key):
        if hasattr(relation, "lts") and relation.free_symbols:
            extra += _crossings(
                sample.points, lambda points, own=relation: compiled(own)(points), 40, (0, 0.02)
            )
    if not draft.is_complex:
        sign = compiled(draft.expr)
        extra += _crossings(sample.points, lambda points: sign(points).real > 0, 3, (_NEAR_A_ZERO,))
    return _Sample(formula, ranges.within(joined(extra)))


def _crossings(
    points: Points, test: Callable[..., NDArray], count: int, margins: tuple[float, ...]
) -> Iterator[Points]:
    """Points on each side of where the test changes, by bisection between samples that it tells apart."""
    size = len(next(iter(points.values())))
    passes = np.broadcast_to(test(points), size)
    count = min(count, int(passes.sum()), int((~passes).sum()))
    inside, outside = (chosen(points, np.flatnonzero(side)[:count]) for side in (passes, ~passes))
    for _ in range(70 * bool(count)):
        middle = {s: _between(inside[s], outside[s]) for s in points}
        passes = np.broadcast_to(test(middle), count)
        inside = {s: np.where(passes, middle[s], inside[s]) for s in points}
        outside = {s: np.where(passes, outside[s], middle[s]) for s in points}
    for margin in margins if count else ():
        for near, far in ((inside, outside), (outside, inside)):
            yield {s: near[s] + margin * abs(near[s]) * np.sign((near[s] - far[s]).real) for s in points}


def _between(a: NDArray, b: NDArray) -> NDArray:
    if np.iscomplexobj(a):
        return (a + b) / 2
    return np.where(np.sign(a) * np.sign(b) > 0, np.sign(a) * np.sqrt(abs(a)) * np.sqrt(abs(b)), (a + b) / 2)


def _notes(sample: _Sample, found: NDArray, ranges: Ranges, language: str) -> Iterator[str]:
    where = f" for {ranges.describe()}" if ranges.symbols else ""
    measured = f", as measured at {sample.count} points" * (sample.count > 1)
    yield f"Keeps {digits_in(found.max())} digits or more{where}{measured}."
    if language != "python" and compiler_for(language) is None:
        yield "No compiler was found, so its steps were measured in NumPy."
    if (beyond := abs(sample.truth) >= HUGE).any():
        yield f"The true value is beyond double precision in places, such as {sample.place(int(beyond.argmax()))}."
    if (is_poor := found > 10.0**-ENOUGH_DIGITS).any():
        poor = _Sample(sample.formula, chosen(sample.points, is_poor))
        is_inherent = found[is_poor] < 300 * 2.0**-53 * np.where(
            (own := poor.condition()) * _NUDGE > 0.01, np.inf, own
        )
        for which, cause in (
            (is_inherent, "The formula itself is ill-conditioned"),
            (~is_inherent, "A loss was not mended"),
        ):
            if which.any():
                worst = int(np.where(which, found[is_poor], 0).argmax())
                kept = digits_in(found[is_poor][worst])
                yield f"{cause} at {which.sum()} of them. The worst is {poor.place(worst)}, with {kept} digits."
