"""Physical dimensions, as monomials in mass M, length L and time T."""

from collections.abc import Iterable, Mapping

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.claims.solver_call import SolverCall
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.parsing import parse_formula

_BASE = {name: sp.Symbol(name, positive=True) for name in "MLT"}
_ODD_UNITS = {_BASE["M"]: 135, _BASE["L"]: 3, _BASE["T"]: 2}
_KEEP_DIMENSION = (sp.Abs, sp.re, sp.im, sp.conjugate, sp.Min, sp.Max, sp.Add, sp.Mod)
_TAKE_ANY_DIMENSION = (sp.sign, sp.arg, sp.Heaviside, sp.atan2)


class DimensionError(Exception):
    """Quantities of different dimensions are added, compared, or given to a function."""


def parse_dimension(text: str) -> sp.Expr:
    """Read a dimension such as `L/T^2`, or `1` for a pure number."""
    dimension = parse_formula(text, _BASE, new_symbol=None)
    if dimension != 1 and not all(
        base in _BASE.values() and power.is_Rational for base, power in dimension.as_powers_dict().items()
    ):
        raise InputError(f"'{text}' is not a dimension: write powers of M, L and T, or 1")
    return dimension


def odd_unit(dimension: sp.Expr) -> sp.Expr:
    """What 1 becomes in units that make no natural scale 1."""
    return dimension.xreplace(_ODD_UNITS)


def common_dimension(parts: Iterable[sp.Expr], known: Mapping[sp.Basic, sp.Expr]) -> sp.Expr | None:
    """The dimension that all parts share. None means any: zero and infinity fit every dimension."""
    found = [(part, d) for part in parts if (d := dimension_of(part, known)) is not None]
    for part, dimension in found[1:]:
        if sp.powsimp(sp.expand_power_base(dimension / found[0][1])) != 1:
            first = f"{_brief(found[0][0])} has dimension {found[0][1]}"
            raise DimensionError(f"{first}, but {_brief(part)} has dimension {dimension}")
    return found[0][1] if found else None


def dimension_of(expr: sp.Expr, known: Mapping[sp.Basic, sp.Expr]) -> sp.Expr | None:
    if expr.is_Atom and not expr.is_Symbol:
        return None if expr.is_zero or expr.is_infinite else sp.S.One
    if expr.is_Symbol or isinstance(expr, AppliedUndef):
        for argument in expr.args:
            dimension_of(argument, known)
        return known.get(expr if expr.is_Symbol else expr.func, sp.S.One)
    if isinstance(expr, SolverCall):
        return _product([parse_dimension(expr.dimension), dimension_of(expr.integrand, known)])
    if isinstance(expr, _KEEP_DIMENSION):
        return common_dimension(expr.args, known)
    if expr.is_Mul:
        return _product([dimension_of(factor, known) for factor in expr.args])
    if expr.is_Pow:
        _require_pure(expr.exp, expr, known)
        base = dimension_of(expr.base, known)
        return None if base is None else base**expr.exp
    if isinstance(expr, sp.Piecewise):
        for relation in expr.atoms(sp.core.relational.Relational):
            common_dimension(relation.args, known)
        return common_dimension([piece.expr for piece in expr.args], known)
    if isinstance(expr, sp.Integral | sp.Sum | sp.Derivative | sp.Limit | sp.Subs):
        return _operator_dimension(expr, known)
    if isinstance(expr, _TAKE_ANY_DIMENSION):
        common_dimension(expr.args[:2] if isinstance(expr, sp.atan2) else expr.args[:1], known)
        return sp.S.One
    for argument in expr.args:
        _require_pure(argument, expr, known)
    return sp.S.One


def _operator_dimension(expr: sp.Expr, known: Mapping[sp.Basic, sp.Expr]) -> sp.Expr | None:
    inner = dict(known)
    factors: list[sp.Expr | None] = []
    if isinstance(expr, sp.Integral | sp.Sum):
        for variable, *ends in reversed(expr.limits):
            # A variable that was never declared takes the dimension of its range.
            dimension = common_dimension([variable, *ends] if variable in inner else ends, inner)
            inner[variable] = dimension or sp.S.One
            factors += [inner[variable]] if isinstance(expr, sp.Integral) else []
    elif isinstance(expr, sp.Derivative):
        factors = [dimension_of(variable**-count, known) for variable, count in expr.variable_count]
    elif isinstance(expr, sp.Limit):
        common_dimension(expr.args[1:3], known)
    else:
        for variable, point in zip(expr.variables, expr.point, strict=True):
            inner[variable] = dimension_of(point, known) or known.get(variable, sp.S.One)
    return _product([dimension_of(expr.args[0], inner), *factors])


def _product(factors: list[sp.Expr | None]) -> sp.Expr | None:
    return None if any(factor is None for factor in factors) else sp.Mul(*factors)


def _require_pure(argument: sp.Expr, within: sp.Expr, known: Mapping[sp.Basic, sp.Expr]) -> None:
    dimension = dimension_of(argument, known)
    if dimension is not None and sp.powsimp(dimension) != 1:
        raise DimensionError(
            f"{_brief(argument)} must be a pure number in {_brief(within)}, but has dimension {dimension}"
        )


def _brief(expr: sp.Expr) -> str:
    text = str(expr)
    return text if len(text) <= 70 else text[:67] + "..."
