"""Quadrature rules, and functions on arrays that the solvers share."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.sizes import in_time

Array = NDArray[Any]
Answer = tuple[Array, Array]  # values, and their errors
BELOW_ROUNDING = -42  # the logarithm of a share that double precision cannot see
EPSILON = float(np.finfo(float).eps)


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights on [-1, 1]."""
    return np.polynomial.legendre.leggauss(count)


@cache
def gauss_panels(count: int, panels: int = 1) -> tuple[Array, Array]:
    """Equal panels of a Gauss rule on [0, 1]."""
    nodes, weights = gauss(count)
    starts = np.arange(panels)[:, None]
    return ((starts + (nodes + 1) / 2) / panels).ravel(), np.tile(weights / (2 * panels), panels)


@cache
def tanh_sinh(step: float) -> tuple[Array, Array]:
    """Nodes and weights on (0, 1), crowded into both ends as far as double precision can tell them apart."""
    u = np.arange(-round(3.1 / step), round(3.1 / step) + 1) * step
    nodes = 1 / (1 + np.exp(-np.pi * np.sinh(u)))
    return nodes, step * np.pi * np.cosh(u) * nodes * nodes[::-1]


def polar(modulus: Array | float, angle: Array) -> Array:
    """modulus * exp(i angle). One tangent gives the sine and the cosine, in a third of the time of a complex exp."""
    tangent = np.tan(0.5 * angle)
    square = tangent * tangent
    scale = modulus / (1 + square)
    turned = np.empty(angle.shape, np.result_type(angle, np.complex64))
    np.multiply(1 - square, scale, out=turned.real)
    np.multiply(2 * tangent, scale, out=turned.imag)
    return turned


def decay(exponent: Array, floor: float = -700) -> Array:
    """exp, with zero where the real part is below the floor: a huge angle or a denormal number is slow."""
    if exponent.dtype.kind != "c":
        return np.exp(exponent)
    alive = exponent.real > floor
    return polar(np.exp(exponent.real * alive) * alive, exponent.imag * alive)


def in_doubles(
    variables: Sequence[sp.Symbol], expr: sp.Expr, what: str, modules: Sequence[str] = ("scipy", "numpy")
) -> Callable[..., Array]:
    """A user's formula as a function of arrays. A call gives floats or complex numbers, or says why it cannot.

    Nothing is refused until it is called, since a solver may not need it, or may have a slower way.
    """
    as_typed = _compiled(variables, lambda: expr, modules)
    folded = _compiled(variables, lambda: _folded(expr, what), modules)

    def values(*arrays: Array) -> Array:
        for function in (as_typed, folded):
            if (found := function(*arrays)) is not None:
                return found
        raise InputError(f"{what} cannot be computed in double precision{_obstacle(variables, expr, what)}")

    return values


def _compiled(
    variables: Sequence[sp.Symbol], formula: Callable[[], sp.Expr], modules: Sequence[str]
) -> Callable[..., Array | None]:
    """None where SymPy's printer, NumPy or SciPy gives up, which they do with any kind of exception."""

    @cache
    def function() -> Any:
        try:
            return sp.lambdify(variables, formula(), list(modules))
        except InputError:
            raise
        except Exception:
            return lambda *_: None

    def values(*arrays: Array) -> Array | None:
        try:
            with np.errstate(all="ignore"):
                if (found := function()(*arrays)) is None:
                    return None
                found = np.asarray(found)
                return found if found.dtype.kind in "fc" else found.astype(complex)
        except (InputError, MemoryError):
            raise
        except Exception:
            return None

    return values


def _folded(expr: sp.Expr, what: str) -> sp.Expr:
    """With numbers for its constant calls, so that elliptic_k(1/2) or sin(10^30) needs nothing of SciPy."""
    with in_time(what):
        calls = [call for call in expr.atoms(sp.Function) if call.is_number]
        numbers = {call: call.evalf(20, strict=True) for call in calls}
        return expr.xreplace({call: x for call, x in numbers.items() if np.isfinite(complex(x))})


def _obstacle(variables: Sequence[sp.Symbol], expr: sp.Expr, what: str) -> str:
    """The innermost part that fails alone."""
    point = [np.full(2, 0.5)] * len(variables)
    if slopes := expr.atoms(sp.Derivative):
        names = [type(slope.expr).__name__ for slope in slopes if slope.expr.is_Function]
        return f": the derivative of {min(names, default='a part')} is not worked out"
    for part in sp.postorder_traversal(expr):
        if isinstance(part, sp.Rational) and np.isinf(float(part)):
            return ": it has a number above 1e308"
        if isinstance(part, sp.Function) and not isinstance(part, sp.Piecewise):
            alone = _compiled(variables, partial(_folded, part, what), ("scipy", "numpy"))
            if alone(*point) is None:
                return f": SciPy has no {type(part).__name__} for these arguments"
    return ""
