"""A submerged body's motion as formulas in t."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np
import sympy as sp
from flint import acb, arb
from numpy.polynomial.chebyshev import chebpts1

from wakeproof.derivations.errors import InputError, NoReference, brief
from wakeproof.derivations.formulas.arguments import InOneVariable, read_in
from wakeproof.derivations.formulas.size_limits import working_on
from wakeproof.derivations.theory.body import track_heading
from wakeproof.numeric.body.motion import COORDINATES, Coordinates, Motion
from wakeproof.numeric.formulas import in_doubles
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import precision

t = sp.Symbol("t", real=True)
_NUDGE = 130  # an instant of rest is left by 2 to the minus this
_BITS = 1000  # enough for a velocity that then grows as the fifth power of the time


def by_formulas(given: Mapping[str, InOneVariable]) -> tuple[Coordinates, bool, dict[str, sp.Expr]]:
    """The coordinates, whether the yaw follows the track, and the formulas as they were read."""
    for name in (name for name in given if name not in COORDINATES):
        raise InputError(f"a motion has no coordinate {brief(name)}; choose from {', '.join(COORDINATES)}")
    read = {name: read_in(t, formula, name) for name, formula in given.items()}
    orders = {name: _derivatives(read.get(name, sp.S.Zero), name) for name in COORDINATES}
    functions = [
        [in_doubles([t], expr, f"the motion in {name}") for expr in own] for name, own in orders.items()
    ]

    def coordinates(times: Array, order: int) -> Array:
        values = np.array(np.broadcast_arrays(times, *[own[order](times) for own in functions])[1:], complex)
        return np.where(values.imag == 0, values.real, np.nan)

    return coordinates, "yaw" not in read and orders["y"][0].has(t), read


def in_arb(motion: Motion, formulas: Mapping[str, sp.Expr], instants: Iterable[Fraction]) -> Motion:
    """The same motion, with coordinates that are right to the last bit. The instants are taken as exact."""
    orders = [_derivatives(formulas.get(name, sp.S.Zero), name) for name in COORDINATES]
    exact, evaluator = {float(instant): instant for instant in instants}, Evaluator()

    def value(expr: sp.Expr, time: sp.Rational) -> arb:
        try:
            return evaluator.value(expr, {t: time}, _BITS, Budget(1e7)).real
        except (Diverges, OverBudget, Unresolved):
            return arb.nan()

    def heading(time: sp.Rational, order: int) -> arb:
        """At an instant of rest, that of just afterwards."""
        resting = all(value(own[1], time).contains(0) for own in orders[:2])
        later = time + sp.Rational(int(resting), 2**_NUDGE)
        velocity, second, third = (acb(*[value(own[n], later) for own in orders[:2]]) for n in (1, 2, 3))
        found = track_heading(velocity, second, third, _angle)
        return found[order] + arb(0, (int(resting), 20 - _NUDGE))

    def coordinates(times: Array, order: int) -> Array:
        columns = []
        for time in (sp.Rational(exact.get(time, time)) for time in times.tolist()):
            with precision(_BITS):
                balls = [value(own[order], time) for own in orders[: 6 - motion.follows]]
                balls += [heading(time, order)] if motion.follows else []
            if not all(ball.rad() < 1e-25 * (1 + abs(ball.mid())) for ball in balls):
                raise NoReference(f"the reference cannot evaluate the motion at t = {float(time):.6g}")
            columns.append([0.0 if ball.contains(0) else float(ball) for ball in balls])
        return np.array(columns).T

    return Motion(coordinates, False, motion.depth, motion.duration)


def _angle(velocity: acb) -> arb:
    """Up to whole turns, so that a course along -x does not straddle the cut."""
    return (-velocity).arg() + arb.pi() if velocity.real < 0 else velocity.arg()


def misfit(motion: Motion, other: Motion, length: float) -> float:
    """How far apart two motions are, as shares of a length and of the top speed."""
    times, lever = motion.duration * (1 + chebpts1(24)) / 2, np.array([0, 1, 1, 1, *[length] * 3])[:, None]
    first, second = motion(times), other(times)
    rates = np.abs((first.rates - second.rates) * lever).max() / (np.abs(first.rates * lever).max() or 1)
    return float(
        np.abs(first.place - second.place).max() / length + np.abs(first.axes - second.axes).max() + rates
    )


def _derivatives(expr: sp.Expr, name: str) -> list[sp.Expr]:
    """Of the orders 0 to 3."""
    with working_on(f"the motion in {name}"):
        expr = expr.rewrite(sp.Heaviside, sp.Piecewise)
        orders = [expr.rewrite((sp.Abs, sp.Min, sp.Max, sp.sign), sp.Piecewise)]
        for _ in range(3):
            orders.append(orders[-1].diff(t))
    if orders[-1].has(sp.Derivative, sp.DiracDelta):
        raise InputError(f"{name} cannot be differentiated; write it with smooth functions and Piecewise")
    return orders
