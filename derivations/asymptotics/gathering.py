"""From the pieces of every side and wave at a point to its first non-vanishing terms."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from wakeproof.derivations.asymptotics.coefficient import ZERO, Coefficient
from wakeproof.derivations.asymptotics.side import LOG_LARGE, Piece
from wakeproof.derivations.errors import Refusal

# Pieces from so many coefficients, and the orders up to which they are complete.
Source = Callable[[int], tuple[list[Piece], list[sp.Expr]]]


@dataclass(frozen=True)
class Terms:
    kept: dict[sp.Expr, sp.Expr]  # by order
    order: sp.Expr
    neglected: sp.Expr


def first_terms(source: Source, wanted: int, t: sp.Symbol, start: int, reach: int) -> Terms:
    """Lengthen the series from `start` until a term beyond those wanted is seen, or to `reach` at most."""
    count = start
    while True:
        pieces, horizons = source(count)
        # Orders that differ by a symbol cannot be ranked, so each such family gives its own terms.
        families = {_family(order) for order in [*horizons, *[piece.order for piece in pieces]]}
        found = [
            _of_family(family, pieces, horizons, wanted, t)
            for family in sorted(families, key=sp.default_sort_key)
        ]
        if count >= reach or all(terms.neglected != 0 for terms in found):
            kept = {order: term for terms in found for order, term in terms.kept.items()}
            order = sp.Min(*[sp.re(terms.order) for terms in found]) if found else sp.oo
            return Terms(kept, order, sp.Add(*[terms.neglected for terms in found]))
        count = min(2 * count, reach)


def _split(order: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """An order as a rank within its family: 3/2 + λ/2 has rank 3/2, and 3/μ has rank 3."""
    rank, rest = order.as_coeff_Add(rational=True)
    if (rank == 0 and rest.is_Mul and sp.denom(rest).free_symbols) or (rest.is_Pow and rest.exp == -1):
        return rest.as_coeff_Mul(rational=True)
    return rank, rest


def _family(order: sp.Expr) -> sp.Expr:
    return _split(order)[1]


def _of_family(
    family: sp.Expr, pieces: list[Piece], horizons: list[sp.Expr], wanted: int, t: sp.Symbol
) -> Terms:
    horizon = min(
        (order for order in horizons if _family(order) == family), key=lambda o: _split(o)[0], default=sp.oo
    )
    by_order = sp.sift(
        [piece for piece in pieces if _family(piece.order) == family], lambda piece: piece.order
    )
    kept: dict[sp.Expr, sp.Expr] = {}
    for order in sorted(by_order, key=lambda order: _split(order)[0]):
        if horizon is not sp.oo and _split(order)[0] >= _split(horizon)[0]:
            break
        by_level = sp.sift(by_order[order], lambda piece: piece.level)
        term = (
            sp.Add(*[_combined(own) * sp.exp(sp.I * t * level) for level, own in by_level.items()])
            * t**-order
        ).xreplace({LOG_LARGE: sp.log(t)})
        if term != 0 and len(kept) == wanted:
            return Terms(kept, order, term)
        if term != 0:
            kept[order] = term
    return Terms(kept, horizon, sp.S.Zero)


def _combined(pieces: list[Piece]) -> sp.Expr:
    poles = [piece.pole for piece in pieces if piece.pole]
    if not sum((residue * Coefficient.of(1 / power) for power, residue in poles), ZERO).is_zero():
        raise Refusal("the expansion at a pole has a term in log t")
    by_turn: dict[sp.Expr, Coefficient] = defaultdict(lambda: ZERO)
    for piece in pieces:
        half_turns = sp.ceiling(piece.turn - sp.S.Half) if piece.turn.is_Rational else 0
        by_turn[piece.turn - half_turns] += piece.weight.scaled(1 - 2 * (int(half_turns) % 2))
    parts = {turn: weight for turn, weight in by_turn.items() if not weight.is_zero()}
    if len(parts) <= 1:
        return sp.Add(*[weight.tidy() * sp.exp(sp.I * sp.pi * turn) for turn, weight in parts.items()])
    total = sum(
        (w * Coefficient.of(sp.cos(sp.pi * r) + sp.I * sp.sin(sp.pi * r)) for r, w in parts.items()), ZERO
    )
    return sp.S.Zero if total.is_zero() else total.tidy()
