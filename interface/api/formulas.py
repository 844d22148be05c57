"""A formula as the public functions take it: text, a SymPy expression, or a number."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.api.quantities import brief
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.parsing import parse_formula, real_symbol
from wakeproof.derivations.sides import exact_decimals
from wakeproof.derivations.sizes import EXPANDED, HELD, Gauge, in_time

FormulaLike: TypeAlias = str | float | sp.Expr


def symbols_in(*formulas: Any) -> dict[str, sp.Symbol]:
    """The symbols of those that are SymPy expressions, so that text beside them can mean the same ones."""
    with in_time("the formula"):
        return {s.name: s for expr in formulas if isinstance(expr, sp.Basic) for s in expr.free_symbols}


def read_formula(
    formula: FormulaLike,
    what: str,
    symbols: Mapping[str, sp.Expr],
    *,
    new_symbol: Callable[[str], sp.Expr] | None = real_symbol,
    held: bool = False,
    unknown_functions: bool = False,
) -> sp.Expr:
    """The options are those of `parse_formula`. An expression is held to the same limits as text."""
    try:
        if isinstance(formula, str):
            return parse_formula(
                formula, symbols, new_symbol=new_symbol, held=held, unknown_functions=unknown_functions
            )
        with in_time("the formula"):
            return _admitted(formula, held, unknown_functions)
    except InputError as error:
        raise InputError(f"in {what}: {error}") from None


def _admitted(formula: Any, held: bool, unknown_functions: bool) -> sp.Expr:
    try:
        expr = sp.sympify(formula, strict=True)
    except sp.SympifyError:
        expr = None
    if not isinstance(expr, sp.Expr) or expr.is_Matrix or isinstance(expr, sp.Lambda):
        raise InputError(f"{brief(formula)} is not a formula")
    Gauge(HELD if held else EXPANDED).admit(expr)
    if expr.has(sp.nan, sp.zoo):
        raise InputError(f"{brief(formula)} is not a formula: it has no value")
    if any(math.isinf(float(number)) or (number and not float(number)) for number in expr.atoms(sp.Float)):
        raise InputError("a Float is outside the range of double precision; write it exactly")
    # lambdify pastes a function's name into the code that it runs. The checker runs none.
    if not (unknown_functions or held) and (calls := expr.atoms(AppliedUndef)):
        raise InputError(f"unknown function {brief(min(call.name for call in calls))}")
    return exact_decimals(expr)


def require_terms(terms: int, most: int) -> None:
    if not (isinstance(terms, int) and 1 <= terms <= most):
        raise InputError(f"the number of terms must be from 1 to {most}, not {brief(terms)}")
