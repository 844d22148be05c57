"""The values that `body` gives to the functions of `theory.exact_quantities`, with their errors."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations.theory import exact_quantities as exact
from wakeproof.derivations.theory.body import Singularities, Singularity, Spheroid, advancing
from wakeproof.numeric.body.circle import circle_forces
from wakeproof.numeric.body.history import Uniform, history
from wakeproof.numeric.body.kochin import Body, Level, fast_body
from wakeproof.numeric.body.marching import Marching
from wakeproof.numeric.body.motion import Motion, Pose, uniform_motion
from wakeproof.numeric.body.straight import straight_forces
from wakeproof.numeric.quadrature import Answer, Array, gauss

_ZERO = (Fraction(0),) * 3
_SHEET_RULES = ((12, 8), (16, 10))  # along and down


def _component(axis: float, rho: float, values: Array, errors: Array) -> Answer:
    return rho * values[..., int(axis)] * (1 if axis else -1), rho * errors[..., int(axis)]


def _straight(level: Level, g: float, speed: float, omega: float, tol: float) -> Array:
    return straight_forces(level, Fraction(g), [(Fraction(speed), Fraction(omega))], tol)[:, 0]


def _level(along: float, across: float, depth: float, radius: float, speed: float) -> Level:
    body = fast_body(Spheroid(Fraction(along), Fraction(across)))
    return Level(body, depth, advancing(speed, radius and speed / radius))


def _steady(axis: float, *arguments: Any) -> Answer:
    *body, g, rho, radius, speeds, tol = arguments
    along, across, depth = body
    levels = [_level(along, across, depth, radius, speed) for speed in speeds.tolist()]
    found = [
        circle_forces(level, radius, g, tol) if radius else _straight(level, g, level.rates[1], 0, tol)
        for level in levels
    ]
    return _component(axis, rho, *np.stack(found, 1))


def _history(axis: float, *arguments: Any) -> Answer:
    along, across, depth, g, rho, radius, speed, times, tol = arguments
    run = Uniform(_level(along, across, depth, radius, speed), radius or None, g, times)
    values, errors = history(run, g, tol)
    return _component(axis, rho, values, errors[:, None] * np.ones(3))


def _doublet(moment: float) -> Body:
    """Of a fixed strength, so that the first of the rates multiplies it."""
    return fast_body(Singularities((Singularity(0, _ZERO, Fraction(0), (Fraction(moment), *_ZERO[1:])),)))


def _mean(moment: float, depth: float, g: float, speed: float, omega: float, tol: float) -> Array:
    return _straight(Level(_doublet(moment), depth, (1 + 0j, *[0] * 6)), g, speed, omega, tol)


@cache
def _average(moment: float, depth: float, g: float, speed: float, omega: float, tol: float) -> Array:
    """A smooth window takes out every oscillation, the start's included. A shorter one shows what it leaves."""
    slowest = min(omega, abs(omega - g / (4 * speed)))
    # The first burst of waves dies away as exp(-gt²/16f), and is left out.
    start, span = math.sqrt(-16 * depth / g * math.log(tol)), 2.3 * (1 - math.log(tol)) / slowest
    end = start + span

    class Pulsing(Motion):
        def __call__(self, times: Array) -> Pose:
            pose = super().__call__(times)
            pose.rates[0], pose.changes[0] = np.cos(omega * times), -omega * np.sin(omega * times)
            return pose

    motion = Pulsing(uniform_motion(speed, math.inf, depth, end).coordinates, False, depth, end)
    times = np.linspace(start, end, math.ceil(span * (omega + g / (4 * speed)) / 2))
    run = Marching(_doublet(moment), motion, np.linspace(0, end, math.ceil(end * omega / 6)), depth, g, times)
    values, errors = history(run, g, tol / 2)
    whole, shorter = (
        np.average(values[:count, :3], 0, np.kaiser(count, slowest * (times[count - 1] - start) / 2))
        for count in (len(times), 5 * len(times) // 6)
    )
    return np.array([whole, 2 * np.abs(whole - shorter) + errors.max()])


def _on_doublet(method: Callable[..., Array]) -> Callable[..., Answer]:
    def solver(axis: float, *arguments: Any) -> Answer:
        moment, depth, g, rho, speed, omegas, tol = arguments
        found = [method(moment, depth, g, speed, omega, tol) for omega in omegas.tolist()]
        return _component(axis, rho, *np.stack(found, 1))

    return solver


def _sheet(hull: sp.Lambda, length: float, beam: float, draught: float, rule: tuple[int, int]) -> Body:
    """The density of sources is -1/2π times the slope of the half-breadth, for unit speed."""
    slope = sp.lambdify(hull.variables, hull.expr.diff(hull.variables[0]))
    (us, along), (ws, down) = map(gauss, rule)
    points = [
        Singularity(
            1,
            (Fraction(u * length / 2), Fraction(0), Fraction(-w * draught)),
            Fraction(-float(slope(u, w)) * beam * draught * a * b / (16 * math.pi)),
            _ZERO,
        )
        for u, a in zip(us, along, strict=True)
        for w, b in zip((3 + ws) / 4, down, strict=True)
    ]
    return fast_body(Singularities(tuple(points)))


def _of_two_rules(axis: float, rho: float, rough: Array, fine: Array) -> Answer:
    return _component(axis, rho, fine[0], fine[1] + np.abs(fine[0] - rough[0]))


def _steady_sheet(axis: float, *arguments: Any) -> Answer:
    hull, length, beam, draught, g, rho, speeds, tol = arguments
    cases = [(Fraction(speed), Fraction(0)) for speed in speeds.tolist()]
    levels = (Level(_sheet(hull, length, beam, draught, rule), 0, advancing(1)) for rule in _SHEET_RULES)
    found = (straight_forces(level, Fraction(g), cases, tol) * speeds[:, None] ** 2 for level in levels)
    return _of_two_rules(axis, rho, *found)


def _history_sheet(axis: float, *arguments: Any) -> Answer:
    hull, length, beam, draught, g, rho, speed, ramp, times, tol = arguments

    def coordinates(at: Array, order: int) -> Array:
        values, share = np.zeros((6, len(at))), np.minimum(at / ramp, 1)
        values[0] = speed * (share * (at - share * ramp / 2), share, (at < ramp) / ramp)[order]
        return values

    edges, found = np.unique([0, min(ramp, times.max()), times.max()]), []
    for rule in _SHEET_RULES:
        body = _sheet(hull, length, beam, draught, rule)
        run = Marching(body, Motion(coordinates, False, 0, times.max()), edges, draught / 2, g, times)
        values, errors = history(run, g, tol / 10)
        found.append(np.array([values[:, :3] + values[:, 3:], 2 * errors[:, None] * np.ones(3)]))
    return _of_two_rules(axis, rho, *found)


SOLVERS: dict[type, Callable[..., Answer]] = {
    exact.SteadyOnBody: _steady,
    exact.HistoryOnBody: _history,
    exact.MeanOnDoublet: _on_doublet(_mean),
    exact.AverageOnDoublet: _on_doublet(_average),
    exact.SteadyOnSheet: _steady_sheet,
    exact.HistoryOnSheet: _history_sheet,
}
