"""A function of one variable as the user gives it, such as a motion in t or a spectrum in k."""

from collections.abc import Callable
from typing import Any, TypeAlias

import sympy as sp

from wakeproof.api.formulas import FormulaLike, read_formula, symbols_in
from wakeproof.derivations.errors import InputError

InOneVariable: TypeAlias = FormulaLike | Callable[[Any], Any]


def read_in(variable: sp.Symbol, given: InOneVariable, what: str, *aliases: str) -> sp.Expr:
    """Text, a SymPy expression, or a function that builds one."""
    names = dict.fromkeys((variable.name, *aliases), variable)
    if isinstance(given, sp.Lambda) or (callable(given) and not isinstance(given, sp.Basic)):
        try:
            given = given(variable)
        except (TypeError, AttributeError, ValueError):
            raise InputError(
                f"{what} must be a formula, or a function that works on a SymPy symbol"
            ) from None
    expr = read_formula(given, what, names)
    if unknown := symbols_in(expr).keys() - names.keys():
        raise InputError(f"{what} has the unknown symbol '{min(unknown)}'; it may use only {variable}")
    if expr.has(sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, sp.DiracDelta, sp.oo, -sp.oo):
        raise InputError(f"{what} must be finite and in closed form")
    return expr.xreplace(dict.fromkeys(expr.free_symbols, variable))
