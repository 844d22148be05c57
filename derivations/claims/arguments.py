"""What an author gives for a side, a point or a figure, read exactly or refused."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any, TypeAlias

import sympy as sp

from wakeproof.derivations.claims.figure import Figure
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.arguments import exact_decimals

# A derivation that takes time is given as a function, and is run when the claim is judged.
Derivation: TypeAlias = sp.Expr | Callable[[], sp.Expr]
Sign: TypeAlias = tuple[sp.Expr, ...]  # an integral (x, a, b) or a limit (t, oo)


def as_formula(label: str, value: Any) -> sp.Expr:
    try:
        expr = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expr = None
    if not isinstance(expr, sp.Expr):
        raise InputError(f"claim {label}: expected a SymPy formula or a number, not {value!r}")
    return exact_decimals(expr)


def as_points(label: str, at: Sequence[Mapping[sp.Symbol, Any]]) -> tuple[dict[sp.Symbol, sp.Expr], ...]:
    if not at or not all(isinstance(point, Mapping) for point in at):
        raise InputError(f"claim {label}: `at` must be a list of points, such as [{{x: 1}}]")
    return tuple({symbol: as_formula(label, value) for symbol, value in point.items()} for point in at)


def as_signs(label: str, signs: Any) -> tuple[Sign, ...]:
    is_listed = isinstance(signs, Sequence | sp.Tuple) and all(
        isinstance(sign, Sequence | sp.Tuple) and len(sign) in (2, 3) and isinstance(sign[0], sp.Symbol)
        for sign in signs
    )
    if not is_listed:
        raise InputError(
            f"claim {label}: expected a list of signs, such as [(x, 0, pi), (t, oo)], not {signs!r}"
        )
    return tuple(tuple(as_formula(label, item) for item in sign) for sign in signs)


def as_derivation(label: str, derived: Any) -> Derivation:
    return derived if callable(derived) and not isinstance(derived, sp.Basic) else as_formula(label, derived)


def as_figure(label: str, text: Any) -> Figure:
    try:
        if isinstance(text, str) and Decimal(text).is_finite():
            return Figure(text.strip())
    except InvalidOperation:
        pass
    raise InputError(
        f"claim {label}: give the figure as the text that is printed, such as '3.50', not {text!r}"
    )
