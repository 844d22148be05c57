"""The formulas that are one slip of the pen away from a given one."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import sympy as sp

from wakeproof.derivations.formulas.held import (
    held_call,
    held_power,
    held_product,
    held_sum,
    kind_of,
    rebuilt,
)
from wakeproof.derivations.formulas.latex.calculus import ANTIDERIVATIVE
from wakeproof.derivations.manuscripts.substitutions import bound_in

_CONFUSED = [(sp.sin, sp.cos), (sp.sinh, sp.cosh), (sp.sin, sp.sinh), (sp.cos, sp.cosh), (sp.tan, sp.cot)]
_CONFUSED += [(sp.tanh, sp.coth), (sp.tan, sp.tanh), (sp.asin, sp.acos), (sp.erf, sp.erfc), (sp.sec, sp.csc)]
_FACTORS = (sp.Integer(2), sp.S.Half, sp.pi, 1 / sp.pi, sp.I, -sp.I)


class Mend(NamedTuple):
    whole: sp.Expr
    old: sp.Expr
    new: sp.Expr


def mends(side: sp.Expr, symbols: list[sp.Symbol]) -> Iterator[Mend]:
    """The commonest kinds first. `symbols` are those that one of its own may have been written for."""
    for kind in range(3):
        yield from _within(side, kind, sorted({*symbols, *bound_in(side)}, key=str), is_term=True)
    yield Mend(sp.S.Zero, side, sp.S.Zero)


def _within(part: sp.Basic, kind: int, symbols: list[sp.Symbol], is_term: bool) -> Iterator[Mend]:
    if isinstance(part, sp.Expr) and not part.is_infinite:
        yield from (Mend(new, part, new) for new in _changes(part, kind, symbols, is_term) if new != part)
    for place, inner in zip(count(), part.args):
        is_variable = (
            (isinstance(part, sp.Tuple) and place == 0)
            or (isinstance(part, sp.Limit) and place in (1, 3))
            or (isinstance(part, sp.Derivative) and place > 0)
            or (place == 1 and (isinstance(part, sp.Subs) or getattr(part, "name", "") == ANTIDERIVATIVE))
        )
        for mend in () if is_variable else _within(inner, kind, symbols, not part.is_Mul):
            whole = rebuilt(part, [*part.args[:place], mend.whole, *part.args[place + 1 :]])
            # A bare exponent would not be found on the page.
            yield (
                Mend(whole, part, whole)
                if part.is_Pow and mend.old.is_Rational
                else mend._replace(whole=whole)
            )


def _changes(part: sp.Expr, kind: int, symbols: list[sp.Symbol], is_term: bool) -> Iterator[sp.Expr]:
    if kind == 0:
        yield from [held_product(sp.S.NegativeOne, part)] * is_term
    elif kind == 1:
        if part.is_Rational:
            yield from (sp.Rational(part.p + step, part.q) for step in (-1, 1) if part.p + step or is_term)
            yield from (sp.Rational(part.p, part.q + step) for step in (-1, 1) if part.q + step)
        if is_term:
            yield from (held_product(factor, part) for factor in _FACTORS[:2])
        for pair in (pair for pair in _CONFUSED if kind_of(part) in pair):
            yield held_call(pair[kind_of(part) is pair[0]], *part.args)
    else:
        if is_term and not part.is_Rational:
            yield from (held_product(factor, part) for factor in _FACTORS[2:])
        if part.is_Symbol or part is sp.pi or part.is_Function:
            yield from (held_power(part, sp.Integer(power)) for power in (2, -1))
            yield from [sp.S.One] * (not is_term)
        if part.is_Symbol:
            yield from symbols
            yield from (held_sum(part, step) for step in (sp.S.One, sp.S.NegativeOne) if is_term)
