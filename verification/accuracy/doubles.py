"""A formula in double precision, one operation at a time, with the rounding of each disturbed.

Run so a few times, a form that cancels shows its loss even at points where it happened to round well.
"""

import functools
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import scipy.special
import sympy as sp
from numpy.typing import NDArray

from wakeproof.derivations.export.python import Printer
from wakeproof.derivations.export.routines import printed
from wakeproof.derivations.export.spelling import as_it_stands, in_common_terms, on_branches

_RUNS = 4  # the first is undisturbed
_ROUNDING = 2.0**-53


@lru_cache(4096)
def compiled(expr: sp.Basic, widen: bool = False) -> Callable[[Mapping[sp.Symbol, Any]], Any]:
    """A function of the symbols' values. Only our own names reach its code."""
    symbols = sorted(expr.free_symbols, key=sp.default_sort_key)
    # Under its symbols' assumptions, a condition would hold without being tested.
    kept = [
        symbol.assumptions0 if isinstance(expr, sp.Expr) else {"real": symbol.is_real} for symbol in symbols
    ]
    own = {symbol: sp.Symbol(f"v{place}", **kept[place]) for place, symbol in enumerate(symbols)}
    spelled = on_branches(in_common_terms(expr.xreplace(own)), widen)
    code = f"lambda {', '.join(map(str, own.values()))}: {printed(Printer(), spelled, 'SciPy')}"
    function = eval(code, {"numpy": np, "scipy": scipy, "functools": functools})

    def values(points: Mapping[sp.Symbol, Any]) -> Any:
        with np.errstate(all="ignore"):
            return function(*[points[symbol] for symbol in symbols])

    return values


class Doubles:
    """Whatever overflows on the way is NaN, as if it had raised: code that relies on infinities warns."""

    def __init__(self, points: Mapping[sp.Symbol, NDArray], count: int, widen: bool) -> None:
        self.shape, self.widen, self._random = (_RUNS, count), widen, np.random.default_rng(0)
        self._known: dict[sp.Basic, NDArray] = {s: np.broadcast_to(x, self.shape) for s, x in points.items()}

    def __call__(self, expr: sp.Basic) -> NDArray:
        if expr not in self._known:
            with np.errstate(all="ignore"):
                try:
                    value = np.broadcast_to(self._computed(expr), self.shape)
                except (TypeError, ValueError, ArithmeticError):  # SciPy has it for other kinds of number
                    value = np.full(self.shape, np.nan)
                self._known[expr] = (
                    value if value.dtype == bool else np.where(np.isfinite(value), value, np.nan)
                )
        return self._known[expr]

    def _rounded(self, value: NDArray) -> NDArray:
        noise = _ROUNDING * self._random.choice([-2, 0, 2], self.shape)
        noise[0] = 0
        return value * (1 + noise)

    def _computed(self, expr: sp.Basic) -> Any:
        if not expr.free_symbols:
            value = compiled(expr, self.widen)({})
            return value * 1.0 if isinstance(expr, sp.Expr) else value
        if expr.is_Add:
            return reduce(lambda total, term: self._rounded(total + term), map(self, expr.as_ordered_terms()))
        if expr.is_Mul:
            product = reduce(np.multiply, map(self, expr.args))
            number, rest = expr.as_coeff_Mul()
            is_exact = not rest.is_Mul and abs(np.frexp(float(number))[0]) == 0.5
            return product if is_exact else self._rounded(product)
        if expr.is_Piecewise:
            return np.select(
                [self(when) for _, when in expr.args], [self(value) for value, _ in expr.args], np.nan
            )
        if isinstance(expr, sp.And | sp.Or):
            return reduce(np.logical_and if isinstance(expr, sp.And) else np.logical_or, map(self, expr.args))
        parts = [part for part in dict.fromkeys(sp.flatten(expr.args, cls=sp.Tuple)) if part.free_symbols]
        operands = {
            part: sp.Dummy(integer=part.is_integer, nonnegative=part.is_nonnegative) for part in parts
        }
        skeleton = as_it_stands(expr, [part.xreplace(operands) for part in expr.args])
        value = compiled(skeleton, self.widen)({x: self(part) for part, x in operands.items()})
        return (
            value
            if expr.is_Relational or isinstance(expr, sp.Abs | sp.sign | sp.Max | sp.Min)
            else self._rounded(value)
        )
