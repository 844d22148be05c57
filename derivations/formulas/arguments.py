"""A formula as the public functions take it: text, a SymPy expression, or a number."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.errors import InputError, brief
from wakeproof.derivations.formulas import held as holding
from wakeproof.derivations.formulas.formula_text import FormulaText, require_length
from wakeproof.derivations.formulas.latex.readings import is_latex, unwrapped
from wakeproof.derivations.formulas.parsing import parse_formula, real_symbol
from wakeproof.derivations.formulas.size_limits import EXPANDED, HELD, Gauge, in_time

_SYMPY = re.compile(r"\*|[A-Za-z]{3}|pi|oo|\b[EI]\b|\^ ?[(-]|\^\d\d|_\w\w|\de-?\d|[A-Za-z]\d")

FormulaLike: TypeAlias = str | float | sp.Expr
InOneVariable: TypeAlias = FormulaLike | Callable[[Any], Any]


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
    functions: Collection[str] = (),
) -> sp.Expr:
    """The options are those of `parse_formula`. An expression is held to the same limits as text."""
    try:
        if isinstance(formula, str):
            return parse_formula(
                formula,
                symbols,
                new_symbol=new_symbol,
                held=held,
                unknown_functions=unknown_functions,
                functions=functions,
            )
        with in_time("the formula"):
            return _admitted(formula, held, unknown_functions)
    except InputError as error:
        raise InputError(f"in {what}: {error}") from None


def two_sides(left: Any, right: Any) -> tuple[Any, Any]:
    """Of an equation that is given whole or in halves. Beside LaTeX, `e^x` and `2kh` are LaTeX too."""
    is_whole = right is None
    if is_whole:
        if isinstance(left, sp.Equality):
            return left.lhs, left.rhs
        require_length(text := unwrapped(left) if isinstance(left, str) else "", "equation")
        signs = [m for m in re.finditer(r"(?<![<>!])==?", text) if not _is_nested(text[: m.start()])]
        if len(signs) != 1:
            raise InputError("give two formulas, or one equation with one = in it")
        left, right = text[: signs[0].start()], text[signs[0].end() :]
    is_typeset = any(is_latex(side) or (is_whole and not _parses(side)) for side in (left, right))
    left, right = (
        f"${side}$"
        if is_typeset and isinstance(side, str) and not is_latex(side) and not _SYMPY.search(side)
        else side
        for side in (left, right)
    )
    return left, right


def _is_nested(before: str) -> bool:
    return sum(map(before.count, "({[")) > sum(map(before.count, ")}]"))


def _parses(text: str) -> bool:
    try:
        return bool(FormulaText(text).tree())
    except InputError:
        return False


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
    return holding.held(exact_decimals(expr, holding.substituted)) if held else exact_decimals(expr)


def require_terms(terms: int, most: int) -> None:
    if not (isinstance(terms, int) and 1 <= terms <= most):
        raise InputError(f"the number of terms must be from 1 to {most}, not {brief(terms)}")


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


def exact_decimals(expr: sp.Expr, substitute: Callable[..., sp.Expr] = sp.Basic.xreplace) -> sp.Expr:
    """0.1 means a tenth. A float that no short decimal explains, such as Python's 1/3, is refused."""
    exact = {number: Decimal(repr(float(number))) for number in expr.atoms(sp.Float)}
    for decimal in exact.values():
        if len(decimal.normalize().as_tuple().digits) > 14:
            raise InputError(
                f"{decimal} looks like a rounded fraction; write it exactly, as in Rational(1, 3)"
            )
    return substitute(expr, {number: sp.Rational(*d.as_integer_ratio()) for number, d in exact.items()})


def at_most(given: Any, count: int) -> list[Any]:
    """The first items, since there may be no last one. Text, or what cannot be iterated, has none."""
    try:
        items = iter(() if isinstance(given, str | bytes | bytearray) else given)
    except TypeError:
        return []
    return list(islice(items, count))
