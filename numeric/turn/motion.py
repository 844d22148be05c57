"""A ship's track from t = 0: a curve in the plane, and the distance run along it. The hull is tangent to it.

Places are complex numbers x + iy, so a positive rate of turn is to port.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline, splrep

from wakeproof.numeric.quadrature import Array, gauss_panels

Jet = tuple[Array, Array, Array]
_DEGREE = 5  # so that the acceleration and the rate of turn are smooth too
_RESOLVED = 30  # roundings between two points, for their chord to show a direction


@dataclass(frozen=True, eq=False)
class Track:
    curve: Callable[[Array], Jet]  # the place, the heading and the curvature, of the arc length
    run: Callable[[Array], Jet]  # the arc length and its first two derivatives, of time
    uniform: bool = False  # whether the speed and the rate of turn are constant
    knots: tuple[float, ...] = ()  # the times of the points that it was made from

    @property
    def end(self) -> float:
        return self.knots[-1] if self.knots else math.inf

    def state(self, t: Array) -> tuple[Array, Array, Array, Array]:
        """The place, the heading as a unit complex number, the speed and the rate of turn."""
        along, pace, _ = self.run(np.asarray(t, float))
        place, heading, curvature = self.curve(along)
        return place, heading, pace, curvature * pace

    def speed(self, t: Array) -> Array:
        return self.run(np.asarray(t, float))[1]

    def acceleration(self, t: Array) -> Array:
        """Along the track."""
        return self.run(np.asarray(t, float))[2]

    def rate_of_turn(self, t: Array) -> Array:
        return self.state(t)[3]

    def curvature(self, t: Array) -> Array:
        return self.curve(self.run(np.asarray(t, float))[0])[2]

    def grid(self, until: float) -> Array:
        """Times close enough together to show the whole of the motion."""
        knots = np.array([*[t for t in self.knots if t < until], until])
        return np.unique(np.concatenate([np.linspace(0, until, 2001), knots, (knots[1:] + knots[:-1]) / 2]))

    @cached_property
    def fastest(self) -> float:
        return float(self.speed(self.grid(self.end if self.knots else 0)).max())


def _at_speed(speed: float) -> Callable[[Array], Jet]:
    return lambda t: (speed * t, np.full(t.shape, speed), np.zeros(t.shape))


def circle(speed: float, radius: float) -> Track:
    """A negative radius turns to starboard, and an infinite one is a straight course."""

    def curve(s: Array) -> Jet:
        half = np.exp(0.5j * s / radius)
        return s * np.sinc(s / (2 * np.pi * radius)) * half, half**2, np.full(s.shape, 1 / radius)

    return Track(curve, _at_speed(speed), uniform=True)


def parabola(speed: float, focus: float) -> Track:
    """x² = 4 focus y, from its vertex. With x = 2 focus sinh(v/2), the arc length is focus (v + sinh v)/2."""
    if math.isinf(focus):
        return circle(speed, focus)

    def curve(s: Array) -> Jet:
        target = 2 * s / focus
        v = np.arcsinh(target)
        for _ in range(7):
            v = v - (v + np.sinh(v) - target) / (1 + np.cosh(v))
        slope, secant = np.sinh(v / 2), np.cosh(v / 2)
        tangent = (1 + 1j * slope) / secant
        return focus * slope * (2 + 1j * slope), tangent, 0.5 / (focus * secant**3)

    return Track(curve, _at_speed(speed))


def distinct(places: Array, rounding: Array) -> Array:
    """The indices of points, from the first on, that are far enough apart to show the way the ship heads."""
    kept, points, least = [0], places.tolist(), (_RESOLVED * rounding).tolist()
    for index, point in enumerate(points):
        if abs(point - points[kept[-1]]) > least[index]:
            kept.append(index)
    if len(kept) > 1:
        kept[-1] = len(points) - 1
    return np.array(kept)


def through_points(times: Array, x: Array, y: Array, rounding: Array | float = 0.0) -> Track:
    """The track through points at rising times, the first of which becomes t = 0.

    `rounding` is the unit of each point's last digit. The splines stray by about that much, or the rounding would
    show as a rough rate of turn. The curve is fitted apart from the run, so a ship at rest still has a heading.
    """
    times, places = times - times[0], x - x[0] + 1j * (y - y[0])
    rounding = np.maximum(rounding, np.full(len(x), 1e-12 * np.abs(places).max()))
    kept = distinct(places, rounding)
    along, curve = _faired(places[kept], rounding[kept])
    previous = np.searchsorted(kept, np.arange(len(x)), side="right") - 1
    along = along[previous] + ((places - places[kept][previous]) / curve(along)[1][previous]).real
    return Track(curve, _fitted(times, along, rounding), knots=tuple(times.tolist()))


def _faired(places: Array, rounding: Array) -> tuple[Array, Callable[[Array], Jet]]:
    """The arc length at each place, and the curve.

    The spline is the integral of the heading. That carries the rounding across the track and no more, and is a
    polynomial for a straight, an arc or a spiral.
    """
    chords = np.diff(places)
    arcs, headings = np.abs(chords), np.unwrap(np.angle(chords))
    nodes, weights = gauss_panels(6)
    for _ in range(4):
        along, swept = (np.concatenate([[0], np.cumsum(steps)]) for steps in (arcs, arcs * headings))
        unrolled = _fitted(along, swept, rounding)
        angles = unrolled(along[:-1, None] + arcs[:, None] * nodes)[1]
        # Each arc is stretched and turned so as to span its chord.
        spanning = chords / (np.exp(1j * angles) @ weights)
        arcs, headings = np.abs(spanning.real), angles @ weights + np.angle(spanning)
    fine = np.interp(np.arange(8 * len(along) - 7) / 8, np.arange(len(along)), along)
    steps = (
        np.exp(1j * unrolled(fine[:-1, None] + np.diff(fine)[:, None] * nodes)[1]) @ weights * np.diff(fine)
    )
    place = make_interp_spline(fine, np.concatenate([[0], np.cumsum(steps)]), _DEGREE)

    def curve(s: Array) -> Jet:
        _, angle, curvature = unrolled(s)
        return place(s), np.exp(1j * angle), curvature

    return along, curve


def _fitted(at: Array, values: Array, rounding: Array) -> Callable[[Array], Jet]:
    """A spline with few knots that is as close to the values as their rounding is."""
    degree, scale = min(_DEGREE, len(at) - 1), at[-1]
    # Rounding has the variance 1/12, give or take what so few samples allow.
    misfit = (len(at) + 4 * math.sqrt(len(at))) / 11
    fit, _, failed, _ = splrep(at / scale, values, 1 / rounding, k=degree, s=misfit, full_output=True)
    spline = make_interp_spline(at / scale, values, degree) if failed > 0 else BSpline(*fit)
    return lambda s: (spline(s / scale), spline(s / scale, 1) / scale, spline(s / scale, 2) / scale**2)
