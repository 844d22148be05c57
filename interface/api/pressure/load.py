"""A moving pressure as the user gives it: its spectrum or shape, and its motion."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeAlias

import sympy as sp

from wakeproof.api.formulas import FormulaLike, read_formula, symbols_in
from wakeproof.api.quantities import Number, exact, positive
from wakeproof.derivations.errors import InputError, Refusal
from wakeproof.derivations.pressure.elevation import alpha, k, t
from wakeproof.derivations.pressure.spectra import spectrum_of
from wakeproof.verification.isolation import Stopped, run_isolated

InOneVariable: TypeAlias = FormulaLike | Callable[[Any], Any]
_SECONDS = 60


def read_in(variable: sp.Symbol, given: InOneVariable, what: str) -> sp.Expr:
    """Text, a SymPy expression, or a function that builds one."""
    names = {variable.name: variable} | ({"α": alpha} if variable == alpha else {})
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


def read_spectrum(
    width: Number | None, spectrum: InOneVariable | None, shape: InOneVariable | None
) -> sp.Expr:
    """ψ(k) for a load of one."""
    if sum(given is not None for given in (width, spectrum, shape)) != 1:
        raise InputError("give one of a width, a spectrum and a shape")
    if width is not None:
        return sp.exp(-sp.Rational(positive(width, "the width")) * k)
    if spectrum is not None:
        return read_in(k, spectrum, "the spectrum")
    if (expr := read_in(alpha, shape, "the shape")).has(sp.I):
        raise InputError("the shape must be real")
    return _derived(expr)


@lru_cache(maxsize=16)
def _derived(shape: sp.Expr) -> sp.Expr:
    try:
        return run_isolated(lambda: spectrum_of(shape), _SECONDS)
    except Stopped as stop:
        raise Refusal(f"SymPy finds no spectrum for this shape ({stop}); give the spectrum") from None


def read_position(
    speed: Number | None, acceleration: Number | None, position: InOneVariable | None
) -> sp.Expr:
    if position is None:
        c = exact(0 if speed is None else speed, "the speed")
        f = exact(0 if acceleration is None else acceleration, "the acceleration")
        return sp.Rational(c) * t + sp.Rational(f) * t**2 / 2
    if speed is not None or acceleration is not None:
        raise InputError("give either a position, or a speed and an acceleration")
    return read_in(t, position, "the position")
