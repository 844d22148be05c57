"""The true values of a formula at doubles, which are taken as exact."""

from collections.abc import Mapping

import numpy as np
import sympy as sp
from flint import acb, fmpq
from numpy.typing import NDArray

from wakeproof.derivations.export.primitives import spelled_out
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import two_to
from wakeproof.verification.evaluation.evaluator import Exact

TINY, HUGE = 1e-290, 1e300  # beyond them, a double is short of digits or of room
_BITS, _BELOW_DOUBLES = 56, 560
_WORK = 1e5  # at one point


def _exact(x: complex) -> fmpq | acb:
    return acb(x) if isinstance(x, complex) else fmpq(*float(x).as_integer_ratio())


class Truth:
    """NaN where a formula has no value. Where it is 0/0, its limit is taken."""

    def __init__(self, points: Mapping[sp.Symbol, NDArray], count: int, nudge: float = 0) -> None:
        """With a `nudge`, each input is moved by so much of itself, one way or the other."""
        signs = np.random.default_rng(1).choice([-1, 1], (len(points), count)).tolist()
        columns = [
            [
                _exact(x) * (1 + _exact(sign * nudge * (1 + place / 7)))
                for x, sign in zip(values.tolist(), own, strict=True)
            ]
            for place, (values, own) in enumerate(zip(points.values(), signs, strict=True))
        ]
        self._rows = [dict(zip(points, row, strict=True)) for row in zip(*columns, strict=True)] or [
            {}
        ] * count
        self._evaluator = Evaluator()
        self._known: dict[sp.Expr, NDArray] = {}

    def __call__(self, expr: sp.Expr) -> NDArray:
        if expr not in self._known:
            plain = spelled_out(expr)
            self._known[expr] = np.array([self._at(plain, row) for row in self._rows])
        return self._known[expr]

    def share(self, expr: sp.Expr, equal: sp.Expr) -> None:
        self._known.setdefault(equal, self(expr))

    def _ball(self, expr: sp.Expr, row: Exact) -> acb | None:
        for bits in (_BITS, _BELOW_DOUBLES):
            try:
                value = self._evaluator.closed_form(expr, row, bits, Budget(_WORK))
            except (Unresolved, OverBudget, Diverges):
                return None
            if not value.is_finite():
                return None
            if value.rel_accuracy_bits() >= _BITS - 4 or abs(value) < two_to(-1080):
                return value
        return None

    def _at(self, expr: sp.Expr, row: Exact) -> complex:
        value = self._ball(expr, row)
        if value is None:
            beside = [
                self._ball(
                    expr, {s: x + fmpq(way**place, 2**bits) for place, (s, x) in enumerate(row.items())}
                )
                for way, bits in ((2, 150), (3, 200))
            ]
            if beside[0] is None or beside[1] is None:
                return complex(np.nan)
            if abs(beside[1]) < abs(beside[0]) * two_to(-10) and abs(beside[1]) < two_to(-40):
                return 0j
            value = beside[1] if abs(beside[0] - beside[1]) < abs(beside[1]) * two_to(-60) else acb(np.nan)
        return complex(float(value.real), 0 if value.imag.contains(0) else float(value.imag))


def errors(values: NDArray, truth: NDArray) -> NDArray:
    """Relative, and at most 1. They are 0 where there is no true value that a double can hold."""
    with np.errstate(all="ignore"):
        size = abs(truth)
        relative = abs(values - truth) / np.maximum(size, TINY)
        # An exact zero has no digits to keep, but it must be a number.
        relative = np.where((size == 0) & (abs(values) < 1e-14), 0, relative)
        return np.where(size < HUGE, np.where(relative < 1, relative, 1), 0)
