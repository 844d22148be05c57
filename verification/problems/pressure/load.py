"""A moving pressure as the user gives it: its spectrum or shape, and its motion."""

from functools import lru_cache

import sympy as sp

from wakeproof.derivations.errors import InputError, Refusal
from wakeproof.derivations.formulas.arguments import InOneVariable, read_in
from wakeproof.derivations.theory.pressure.elevation import alpha, k, t
from wakeproof.derivations.theory.pressure.spectra import spectrum_of
from wakeproof.numeric.quantities import Number, exact, positive
from wakeproof.verification.checker.isolation import Stopped, run_isolated

_SECONDS = 60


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
    if (expr := read_in(alpha, shape, "the shape", "α")).has(sp.I):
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
