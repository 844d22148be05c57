"""A user's formula as a function of arrays in double precision."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import scipy.special
import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export.python import Printer
from wakeproof.derivations.export.spelling import in_common_terms, on_branches
from wakeproof.derivations.formulas.size_limits import in_time
from wakeproof.numeric.quadrature import Array


def in_doubles(
    variables: Sequence[sp.Symbol], expr: sp.Expr, what: str, modules: Sequence[str] = ("scipy", "numpy")
) -> Callable[..., Array]:
    """A call gives floats or complex numbers, or says why it cannot.

    Nothing is refused until it is called, since a solver may not need it, or may have a slower way.
    """
    as_typed = _Compiled(variables, lambda: expr, modules)
    folded = _Compiled(variables, lambda: _folded(expr, what), modules)

    def values(*arrays: Array) -> Array:
        for function in (as_typed, folded):
            if (found := function(*arrays)) is not None:
                return found
        raise InputError(f"{what} cannot be computed in double precision{_obstacle(variables, expr, what)}")

    return values


@dataclass
class _Compiled:
    """None where SymPy's printer, NumPy or SciPy gives up, which they do with any kind of exception.

    It is a class because it travels to worker processes, as a closure under `cache` cannot.
    """

    variables: Sequence[sp.Symbol]
    formula: Callable[[], sp.Expr]
    modules: Sequence[str]

    @cached_property
    def _function(self) -> Any:
        try:
            expr = self.formula()
            if "scipy" not in self.modules:
                return sp.lambdify(self.variables, expr, list(self.modules))
            spelled = on_branches(in_common_terms(expr), widen=expr.has(sp.I))
            return sp.lambdify(
                self.variables,
                spelled,
                [{"scipy": scipy, "numpy": np, "functools": functools}],
                printer=Printer(),
            )
        except InputError:
            raise
        except Exception:
            return lambda *_: None

    def __call__(self, *arrays: Array) -> Array | None:
        try:
            with np.errstate(all="ignore"):
                if (found := self._function(*arrays)) is None:
                    return None
                found = np.asarray(found)
                return found if found.dtype.kind in "fc" else found.astype(complex)
        except (InputError, MemoryError):
            raise
        except Exception:
            return None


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
            alone = _Compiled(variables, partial(_folded, part, what), ("scipy", "numpy"))
            if alone(*point) is None:
                return f": SciPy has no {type(part).__name__} for these arguments"
    return ""
