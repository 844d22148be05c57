"""The limits of a derived side, carried from earlier claims through each change of variable and use of symmetry."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from wakeproof.derivations.claims.arguments import Sign, as_formula, as_signs

Ranges: TypeAlias = dict[sp.Symbol, tuple[sp.Expr, ...]]


class NotCarried(Exception):
    """A step does not apply to the limits that reach it."""


@dataclass(frozen=True)
class Limits:
    """Each method gives new limits. The steps are taken only when a claim is judged."""

    signs: tuple[Sign, ...] = ()  # of two with one variable, the first counts
    sources: tuple[str, ...] = ()  # the labels that they come from
    steps: tuple[Callable[[Ranges], Ranges], ...] = ()

    def over(self, *signs: tuple[Any, ...]) -> "Limits":
        """With integrals (x, a, b) or limits (t, oo) that this step brings in."""
        added = {x: tuple(ends) for x, *ends in as_signs("limits", signs)}
        return self._then(lambda ranges: ranges | added)

    def folded(self, variable: sp.Symbol, image: Any) -> "Limits":
        """Half the range, where the integrand has been added to its value at the mirror image."""
        return self._then(partial(_folded, variable, as_formula("limits", image)))

    def changed(self, old: sp.Symbol, new: sp.Symbol, formula: Any, piece: int | None = None) -> "Limits":
        """In the variable `new` = `formula`, upward. Where that turns, `piece` counts its stretches from 0."""
        return self._then(partial(_changed, old, new, as_formula("limits", formula), piece))

    def ranges(self) -> Ranges:
        ranges = {x: tuple(ends) for x, *ends in reversed(self.signs)}
        for step in self.steps:
            ranges = step(ranges)
        return ranges

    def _then(self, step: Callable[[Ranges], Ranges]) -> "Limits":
        return replace(self, steps=(*self.steps, step))


def signs_in(side: sp.Basic) -> Iterator[Sign]:
    for part in sp.preorder_traversal(side):
        if isinstance(part, sp.Integral):
            yield from (tuple(sign) for sign in part.limits if len(sign) == 3)
        elif isinstance(part, sp.Limit):
            yield part.args[1:3]


def _range_of(variable: sp.Symbol, ranges: Ranges) -> tuple[sp.Expr, ...]:
    if len(ranges.get(variable, ())) != 2:
        raise NotCarried(f"the earlier steps have no integral over {variable}")
    return ranges[variable]


def _folded(variable: sp.Symbol, image: sp.Expr, ranges: Ranges) -> Ranges:
    low, high = _range_of(variable, ranges)
    middle, reflected = sp.expand(image + variable) / 2, image.subs(variable, low)
    if middle.has(variable) or not (reflected == high or sp.expand(reflected - high) == 0):
        raise NotCarried(f"{variable} → {image} does not reflect the range from {low} to {high} onto itself")
    return ranges | {variable: (low, middle) if low == 0 else (middle, high)}


def _changed(old: sp.Symbol, new: sp.Symbol, formula: sp.Expr, piece: int | None, ranges: Ranges) -> Ranges:
    low, high = _range_of(old, ranges)
    cuts = [low, *_turning_points(formula, old, low, high), high]
    if not (len(cuts) == 2 if piece is None else 0 <= piece < len(cuts) - 1):
        raise NotCarried(f"{new} = {formula} has {len(cuts) - 1} monotonic pieces from {low} to {high}")
    ends = [sp.limit(formula, old, end, side) for end, side in zip(cuts[piece or 0 :], "+-", strict=False)]
    rise = sp.factor(ends[1] - ends[0])
    if not (rise.is_extended_positive or rise.is_extended_negative):
        raise NotCarried(f"it is not clear which way {new} = {formula} runs from {low} to {high}")
    others = {x: own for x, own in ranges.items() if x != old}
    return others | {new: tuple(ends if rise.is_extended_positive else ends[::-1])}


def _turning_points(formula: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    failure = NotCarried(f"the turning points of {formula} between {low} and {high} cannot be found")
    try:
        if not formula.has(TrigonometricFunction):
            found = sp.solve(formula.diff(x), x)
        elif (zeros := sp.solveset(formula.diff(x), x, sp.Interval.open(low, high))).is_finite_set:
            found = list(zeros)
        else:
            raise failure
        return sorted(place for place in found if place.is_real is not False and low < place < high)
    except (NotImplementedError, TypeError):
        raise failure from None
