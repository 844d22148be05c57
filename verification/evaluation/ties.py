"""Arguments that lie exactly on a jump, a branch cut or a pole, where no precision settles a ball.

A ball that holds an integer to half its bits is put on that integer only if SymPy finds it there too.
"""

from collections.abc import Mapping
from functools import lru_cache

import sympy as sp
from flint import acb, arb, ctx

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.held import released, substituted
from wakeproof.derivations.formulas.size_limits import in_time
from wakeproof.verification.evaluation.balls import two_to

_SECONDS = 1.0
_LONGEST = 60  # operations
_OPERATORS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, sp.Subs)


def may_be_tied(value: acb) -> bool:
    return _near(value.real) is not None or _near(value.imag) is not None


def _near(part: arb) -> int | None:
    if part.is_exact() or not part.rad() < two_to(-ctx.prec // 2):
        return None
    whole = part.unique_fmpz()
    return None if whole is None else int(whole)


def settled(expr: sp.Expr, value: acb, known: Mapping[sp.Symbol, sp.Expr]) -> acb:
    """The value of the expression, with its real or imaginary part made exact where it is an integer."""
    if not (may_be_tied(value) and expr.free_symbols <= known.keys()) or expr.has(*_OPERATORS):
        return value
    number, parts = substituted(expr, known), [value.real, value.imag]
    for index, whole in enumerate(map(_near, parts)):
        if whole is not None and _is_exactly(number, index, whole):
            parts[index] = arb(whole)
            value = acb(*parts)
    return value


@lru_cache(1024)
def _is_exactly(number: sp.Expr, part: int, whole: int) -> bool:
    if number.is_Rational:
        return bool((number, 0)[part] == whole)
    try:
        with in_time("a tie", _SECONDS):
            gap = released(number).as_real_imag()[part] - whole
            return bool(
                gap == 0 or (not gap.is_Rational and gap.count_ops() < _LONGEST and sp.simplify(gap) == 0)
            )
    except (InputError, ArithmeticError, ValueError, TypeError, AttributeError, NotImplementedError):
        return False
