"""What an author gives for a side, a point or a figure, read exactly or refused."""

from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

import sympy as sp

from wakeproof.derivations.claims.claim import Derivation, Figure
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.arguments import exact_decimals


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
