"""The slips that a printer or a reader makes in a formula, as mutants for testing the checks."""

import itertools
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial

import sympy as sp

from wakeproof.derivations.claims.arguments import Sign
from wakeproof.derivations.claims.claim import Quantity
from wakeproof.derivations.claims.figure import Figure
from wakeproof.derivations.claims.solver_call import SolverCall

SLIPS = ("sign", "factor", "exponent", "dropped", "swapped", "limit", "per cent", "sine", "phase")
_PER_CENT = sp.Rational(101, 100)

Path = tuple[int, ...]
Edit = tuple[Path, Callable[[sp.Expr], sp.Expr]]
Quantities = Mapping[sp.Basic, Quantity]


def mutants(side: sp.Expr, slip: str, quantities: Quantities, chance: random.Random) -> Iterator[sp.Expr]:
    """Every way to make one slip of this kind, in a seeded order. No slip changes 0, so it becomes ±1 instead."""
    if isinstance(side, Figure):
        yield from _of_figure(side, slip)
        return
    if side == 0:
        yield from [sp.S.One, sp.S.NegativeOne] * (slip == "dropped")
        return
    edits = _swaps(side, quantities, chance) if slip == "swapped" else _shuffled(_edits(side, slip), chance)
    for path, change in edits:
        mutant = _edited(side, path, change)
        if mutant != side and not mutant.has(sp.nan, sp.zoo):
            yield mutant


def moved_limits(signs: Sequence[Sign]) -> Iterator[tuple[Sign, ...]]:
    """With one end of one integral moved inward by a third of the range, or of what is finite of it."""
    for place, (variable, *ends) in enumerate(signs):
        for side in range(2) if len(ends) == 2 else ():
            end, other, outward = ends[side], ends[1 - side], 2 * side - 1
            if end.is_infinite:
                moved = (0 if other.is_infinite else other) + outward
            else:
                moved = end - outward * sp.Rational(1, 3) if other.is_infinite else (2 * end + other) / 3
            sign = (variable, other, moved) if side else (variable, moved, other)
            yield (*signs[:place], sign, *signs[place + 1 :])


def _with_signs(signs: Sequence[Sign], integral: sp.Expr) -> sp.Expr:
    return integral.func(integral.function, *signs)


def _shuffled(edits: Iterator[Edit], chance: random.Random) -> list[Edit]:
    listed = list(edits)
    return chance.sample(listed, len(listed))


def _parts(
    expr: sp.Basic, path: Path = (), parent: sp.Basic = sp.S.Zero
) -> Iterator[tuple[Path, sp.Expr, sp.Basic]]:
    """Each part that is read from the page, with its parent. Variables, conditions and a solver's inputs are not."""
    if isinstance(expr, sp.Expr) and not isinstance(expr, sp.Lambda) and not expr.is_infinite:
        yield path, expr, parent
    places: range | list[int] = range(len(expr.args))
    if isinstance(expr, sp.Derivative | sp.Limit | sp.Subs | sp.functions.elementary.piecewise.ExprCondPair):
        places = [0]
    elif isinstance(expr, sp.Lambda | sp.Tuple):
        places = places[1:]
    elif isinstance(expr, SolverCall):
        places = list(expr.printed)
    for place in places:
        yield from _parts(expr.args[place], (*path, place), expr)


def _edits(side: sp.Expr, slip: str) -> Iterator[Edit]:
    for path, part, parent in _parts(side):
        # A sign or a factor is the same slip on whichever factor of a product it falls.
        is_term = not parent.is_Mul and not (parent.is_Pow and path[-1] == 1 and part.is_Number)
        if slip == "sign" and is_term:
            yield path, lambda term: -term
        elif slip == "factor" and is_term:
            yield path, lambda term: 2 * term
        elif slip == "per cent" and is_term and not (parent.is_Pow and path[-1] == 0):
            yield path, lambda term: _PER_CENT * term
        elif slip == "sine" and isinstance(part, sp.sin | sp.cos):
            yield path, lambda wave: (sp.cos if isinstance(wave, sp.sin) else sp.sin)(*wave.args)
        elif slip == "phase" and isinstance(part, sp.sin | sp.cos):
            yield path, lambda wave: wave.func(wave.args[0] + sp.pi / 12)
        elif slip == "phase" and isinstance(part, sp.exp) and part.has(sp.I):
            yield path, lambda wave: sp.exp(wave.args[0] + sp.I * sp.pi / 12)
        elif slip == "limit" and isinstance(part, sp.Integral):
            yield from ((path, partial(_with_signs, signs)) for signs in moved_limits(part.limits))
        elif slip == "dropped" and parent.is_Add:
            yield path, lambda _: sp.S.Zero
        elif slip == "exponent" and part.is_Pow:
            yield path, lambda power: power.base ** (power.exp + (-1 if power.exp.is_negative else 1))
        elif slip == "exponent" and (part.is_Symbol or part is sp.pi) and not parent.is_Pow:
            yield path, lambda letter: letter**2


def _swaps(side: sp.Expr, quantities: Quantities, chance: random.Random) -> list[Edit]:
    """Within the whole, or within an integrand. Symbols of one dimension come first: they are the hardest to tell."""
    alike: list[Edit] = []
    unlike: list[Edit] = []
    for path, part, parent in _parts(side):
        if path and not isinstance(parent, sp.Integral | sp.Sum | sp.Lambda):
            continue
        for a, b in itertools.combinations(sorted(part.free_symbols, key=str), 2):
            dimensions = {quantities[s].dimension if s in quantities else None for s in (a, b)}
            (alike if len(dimensions) == 1 else unlike).append((path, _swapping(a, b)))
    return _shuffled(iter(alike), chance) + _shuffled(iter(unlike), chance)


def _swapping(a: sp.Symbol, b: sp.Symbol) -> Callable[[sp.Expr], sp.Expr]:
    def swap(expr: sp.Expr) -> sp.Expr:
        inputs = {call: call for call in expr.atoms(SolverCall)}
        return expr.xreplace({**inputs, a: b, b: a})

    return swap


def _edited(expr: sp.Basic, path: Path, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    if not path:
        return change(expr)
    place, arguments = path[0], list(expr.args)
    arguments[place] = _edited(arguments[place], path[1:], change)
    return expr.func(*arguments)


def _of_figure(figure: Figure, slip: str) -> Iterator[Figure]:
    """In a figure, the exponent is the place of the point, a term is a digit, and so is a symbol."""
    number = Decimal(figure.name)
    sign, digits, exponent = number.as_tuple()
    assert isinstance(exponent, int)
    changed = {
        "sign": -number,
        "factor": 2 * number,
        "exponent": number.scaleb(1),
        "dropped": Decimal((sign, digits[1:] or (int(number == 0),), exponent)),
        "swapped": Decimal((sign, (*digits[1::-1], *digits[2:]), exponent)),
        "per cent": (number * Decimal("1.01")).quantize(number),
    }.get(slip, number)
    if changed != number:
        yield Figure(f"{changed:f}")
