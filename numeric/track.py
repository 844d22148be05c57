"""A ship's track from t = 0: a curve in the plane, and the distance run along it. The hull is tangent to it.

Places are complex numbers x + iy, so a positive rate of turn is to port.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline, splprep

from wakeproof.numeric.rules import Array, gauss_panels

Jet = tuple[Array, Array, Array]  # a function and its first two derivatives
_DEGREE = 5  # so that the acceleration and the rate of turn are smooth too
_RESOLVED = 30  # roundings between two points, for their chord to show a direction


@dataclass(frozen=True, eq=False)
class Track:
    curve: Callable[[Array], Jet]  # of a parameter that is the arc length, or close to it
    run: Callable[[Array], Jet]  # the parameter, of time
    uniform: bool = False  # whether the speed and the rate of turn are constant
    knots: tuple[float, ...] = ()  # the times of the points that it was made from

    @property
    def end(self) -> float:
        return self.knots[-1] if self.knots else math.inf

    def state(self, t: Array) -> tuple[Array, Array, Array, Array]:
        """The place, the heading as a unit complex number, the speed and the rate of turn."""
        along, pace, _ = self.run(np.asarray(t, float))
        place, tangent, bend = self.curve(along)
        stretch = np.abs(tangent)
        return place, tangent / stretch, stretch * pace, (bend / tangent).imag * pace

    def speed(self, t: Array) -> Array:
        return self.state(t)[2]

    def rate_of_turn(self, t: Array) -> Array:
        return self.state(t)[3]

    def acceleration(self, t: Array) -> Array:
        """Along the track."""
        along, pace, gain = self.run(np.asarray(t, float))
        _, tangent, bend = self.curve(along)
        return np.abs(tangent) * (gain + (bend / tangent).real * pace**2)

    def curvature(self, t: Array) -> Array:
        _, tangent, bend = self.curve(self.run(np.asarray(t, float))[0])
        return (bend / tangent).imag / np.abs(tangent)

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
        return s * np.sinc(s / (2 * np.pi * radius)) * half, half**2, 1j / radius * half**2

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
        return focus * slope * (2 + 1j * slope), tangent, 0.5j * tangent / (focus * secant**3)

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
    along = np.concatenate([[0], np.cumsum(np.abs(np.diff(places[kept])))])
    nodes, weights = gauss_panels(6)
    # Chords fall short of arcs, unevenly, so the parameter is corrected towards the arc length.
    for _ in range(3):
        curve = _fitted(along, places[kept], rounding[kept])
        gaps = np.diff(along)
        arcs = np.abs(curve(along[:-1, None] + gaps[:, None] * nodes)[1]) @ weights * gaps
        fitted, along = along, np.concatenate([[0], np.cumsum(arcs)])
    along = np.interp(np.arange(len(x)), kept, fitted)
    for _ in range(3):
        place, tangent, _ = curve(along)
        along = along + ((places - place) / tangent).real
    return Track(curve, _fitted(times, along, rounding), knots=tuple(times.tolist()))


def _fitted(at: Array, values: Array, rounding: Array) -> Callable[[Array], Jet]:
    """A spline with few knots that is as close to the values, real or complex, as their rounding is."""
    degree, scale = min(_DEGREE, len(at) - 1), at[-1]
    parts = [values.real, values.imag] if np.iscomplexobj(values) else [values]
    (fit, _), _, failed, _ = splprep(
        parts, w=1 / rounding, u=at / scale, k=degree, s=len(at) / 8, full_output=True, quiet=True
    )
    spline = (
        make_interp_spline(at / scale, values, degree)
        if failed > 0
        else BSpline(fit[0], np.array([1, 1j] if len(parts) > 1 else [1]) @ np.array(fit[1]), degree)
    )
    return lambda s: (spline(s / scale), spline(s / scale, 1) / scale, spline(s / scale, 2) / scale**2)
