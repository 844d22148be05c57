"""How a ship gets under way: at once, by a ramp or by a law."""

import warnings
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError, TheoryWarning, sympy_on
from wakeproof.derivations.formulas.arguments import read_formula, symbols_in
from wakeproof.derivations.theory.hulls import HullFormula, u, w
from wakeproof.derivations.theory.start import s
from wakeproof.numeric.hull.geometry import on_grid
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, Values, as_text, exact, positive
from wakeproof.numeric.start.motion import Motion, by_law
from wakeproof.verification.references.start.motion import Plan

_MOST_PEAKS = 8
_DIVERGES = "the law is not finite at s = {:.6g}, and its integral, the distance run, diverges there"


def read_law(law: str | sp.Expr) -> sp.Expr:
    """Speed over final speed, in s from 0 to 1."""
    expr = read_formula(law, "the law", {"s": s}, new_symbol=None)
    if unknown := symbols_in(expr).keys() - {"s"}:
        raise InputError(f"the law has the unknown symbol '{min(unknown)}'; it may use only s")
    expr = expr.xreplace(dict.fromkeys(expr.free_symbols, s))
    _require_integrable(expr)
    end = _as_numbers(expr)(np.array([1 - 1e-15]))[0]
    if abs(end - 1) > 1e-6 and abs(end) < 1e3:
        warnings.warn(
            f"the law ends at {end:.6g}, not 1, so the speed jumps there", TheoryWarning, stacklevel=3
        )
    return expr


def _require_integrable(law: sp.Expr) -> None:
    """Beside each end and each peak, the law must grow more slowly than the inverse of the distance."""
    with np.errstate(all="ignore"):
        # At an end the distance can be so small that a logarithm shows too.
        gaps = np.array([1e-50, 1e-100])
        for end, turned in ((0, law), (1, law.xreplace({s: 1 - s}))):
            if _keeps_up(np.abs(_as_numbers(turned)(gaps) * gaps * np.log(gaps))):
                raise InputError(_DIVERGES.format(end))
        function, grid = _as_numbers(law), np.linspace(0, 1, 4002)
        sizes = np.abs(function(grid))
        peaks = 1 + np.flatnonzero((sizes[1:-1] > sizes[:-2]) & (sizes[1:-1] >= sizes[2:]))
        for place in grid[peaks[np.argsort(-sizes[peaks])[:_MOST_PEAKS]]]:
            for reach in grid[1] * 50.0 ** -np.arange(8):
                near = place + reach * np.linspace(-1, 1, 101)
                place = near[np.nan_to_num(np.abs(function(near))).argmax()]
            for gaps in np.array([[1e-7, 1e-12], [-1e-7, -1e-12]]):
                if _keeps_up(np.abs(function(place + gaps) * gaps)):
                    raise InputError(_DIVERGES.format(place))


def _keeps_up(sizes: Array) -> bool:
    return bool(sizes[1] > 1e-9 and sizes[1] >= 0.99 * sizes[0])


def _as_numbers(law: sp.Expr) -> Any:
    with sympy_on("the law"):
        function = on_grid(law.xreplace({s: u}), "the law")
    return lambda shares: function(shares, np.zeros(1))[:, 0]


def planned_motion(
    speed: Number | None, ramp: Number | None, law: str | sp.Expr | None
) -> tuple[Motion, Plan]:
    """For the fast solver, and exactly for the reference."""
    if speed is None:
        raise InputError("give a speed, or a speed record")
    final = positive(speed, "the speed")
    if ramp is None or not exact(ramp, "the ramp"):
        if law is not None:
            raise InputError("a law needs the time that it takes: give a ramp")
        return Motion(None, float(final)), Plan(final, Fraction(0), sp.S.One)
    expr, duration = read_law("s" if law is None else law), positive(ramp, "the ramp")
    return by_law(_as_numbers(expr), float(final), float(duration)), Plan(final, duration, expr)


def planned_rates(motion: Motion, plan: Plan, instants: Values) -> tuple[Array, Array]:
    """The speed and the acceleration, just after any jump.

    The fitted pieces follow the law closely enough to integrate it, but their slope is wrong beside a kink or a
    root. So where one polynomial does not fit, the law itself is differentiated.
    """
    times = instants.array
    rates = motion.speed(times), motion.acceleration(times)
    if motion.varying is None or len(motion.varying.x) == 2:
        return rates
    try:
        with sympy_on("the law"):
            cells = list(HullFormula(plan.law.xreplace({s: w})).each_cell())
    except InputError:
        return rates
    shares = times / float(plan.ramp)
    # A time that is given at a kink must not be rounded to just before it.
    parts = np.searchsorted([float(ends[1]) for _, ends, _ in cells[:-1]], shares * (1 + 1e-15), side="right")
    for part, (_, _, expr) in enumerate(cells):
        rows = np.flatnonzero((parts == part) & (times < motion.settles))
        for order, found in enumerate(rates):
            try:
                with sympy_on("the law"):
                    values = _as_numbers(expr.diff(w, order).xreplace({w: s}))(shares[rows])
            except InputError:
                continue  # as for floor, which SymPy does not differentiate
            found[rows] = values * float(plan.final / plan.ramp**order)
            for row in rows[~np.isfinite(values)].tolist():
                found[row] = float(plan.derivative(instants[row], order))
    for row in np.flatnonzero(~np.isfinite(rates[1]))[:1].tolist():
        raise InputError(
            f"the law's acceleration is infinite at t = {as_text(instants[row])}, and so is the inertia force:"
            " leave that time out"
        )
    return rates
