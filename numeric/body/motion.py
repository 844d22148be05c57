"""Any motion of a rigid body, as its place and attitude in time; and the instant at which it nears the surface."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from scipy.optimize import brentq, minimize_scalar

from wakeproof.derivations.errors import InputError, Refusal
from wakeproof.derivations.theory.body import cross, inertia_force, track_heading
from wakeproof.numeric.body.kochin import Body
from wakeproof.numeric.quadrature import Array

Coordinates = Callable[
    [Array, int], Array
]  # x, y, z, roll, pitch and yaw at these times, or a derivative of them
COORDINATES = ("x", "y", "z", "roll", "pitch", "yaw")
MAX_PANELS = 2000
_NODES = chebpts1(14)
_ANALYSIS = np.linalg.inv(chebvander(_NODES, len(_NODES) - 1))
_PROBES = 8192  # over the whole motion; an event much briefer than their spacing can be missed
_NUDGE = 1e-8


class Pose(NamedTuple):
    """Each has time as its last axis."""

    place: Array
    axes: Array  # the body's own, as rows in fixed axes
    yaw: Array
    rates: Array  # one, the velocities and the angular velocities, in the body's axes
    changes: Array  # their derivatives
    acceleration: Array  # in the body's axes

    def to_course(self, vector: Array) -> Array:
        """From the body's axes to level ones that follow its yaw."""
        x, y, z = np.einsum("it,ijt->jt", vector, self.axes)
        return np.array(
            [x * np.cos(self.yaw) + y * np.sin(self.yaw), y * np.cos(self.yaw) - x * np.sin(self.yaw), z]
        )


def _turned(vectors: Array, angle: Array, axis: int) -> Array:
    """Components in axes that have been turned by the angle about one of them."""
    first, second, turned = (axis + 1) % 3, (axis + 2) % 3, vectors.copy()
    turned[first] = np.cos(angle) * vectors[first] + np.sin(angle) * vectors[second]
    turned[second] = np.cos(angle) * vectors[second] - np.sin(angle) * vectors[first]
    return turned


class Motion:
    """z is the rise above `depth`. The body yaws, then pitches, then rolls. With `follows`, the yaw is the track's."""

    def __init__(self, coordinates: Coordinates, follows: bool, depth: float, duration: float) -> None:
        self.coordinates, self.follows, self.depth, self.duration = coordinates, follows, depth, duration

    def _values(self, times: Array, order: int) -> Array:
        values = self.coordinates(times, order)
        for name, when in np.argwhere(~(np.abs(values) < 1e30))[:1]:
            what = ("", "the rate of ", "the acceleration of ", "the third derivative of ")[order]
            raise InputError(f"{what}{COORDINATES[name]} has no finite real value at t = {times[when]:.6g}")
        return values

    @cached_property
    def _least_speed(self) -> float:
        return 1e-13 * float(np.hypot(*self._values(np.linspace(0, self.duration, 257), 1)[:2]).max())

    def _heading(self, times: Array) -> Array:
        """The direction of the track, and two derivatives. At an instant of rest, those just afterwards."""
        resting = np.hypot(*self._values(times, 1)[:2]) <= self._least_speed
        later = times + resting * _NUDGE * (self.duration or 1)
        velocity, second, third = (np.array([1, 1j]) @ self._values(later, order)[:2] for order in (1, 2, 3))
        for when in times[velocity == 0][:1]:
            raise InputError(
                f"the track has no direction at t = {when:.6g}, where the body rests; give the yaw"
            )
        return np.array(track_heading(velocity, second, third, np.angle))

    def __call__(self, times: Array) -> Pose:
        value, rate, change = (self._values(times, order) for order in range(3))
        if self.follows:
            value[5], rate[5], change[5] = self._heading(times)
        axes = np.eye(3)[:, :, None] * np.ones(len(times))
        spin, spinning = np.zeros((2, 3, len(times)))
        for axis in (2, 1, 0):
            own, (angle, turning) = np.eye(3)[axis][:, None], (value[3 + axis], rate[3 + axis])
            axes, spin, spinning = (_turned(vectors, angle, axis) for vectors in (axes, spin, spinning))
            spinning += own * change[3 + axis] + np.array(cross(spin, own * turning))
            spin += own * turning
        velocity, acceleration = (np.einsum("ijt,jt->it", axes, vector[:3]) for vector in (rate, change))
        rates = np.vstack([np.ones(len(times)), velocity, spin])
        changes = np.vstack([0 * times, acceleration - np.array(cross(spin, velocity)), spinning])
        return Pose(value[:3] - [[0], [0], [self.depth]], axes, value[5], rates, changes, acceleration)

    def smooth_edges(self, radius: float, cover: float, allowed: float) -> Array:
        """Panels on which the velocities are low polynomials, or too brief to matter. A jump in place is refused."""
        if not self.duration:
            return np.zeros(1)
        lever = np.array([1, 1, 1, *[radius] * 3])[:, None]

        def velocities(times: Array) -> Array:
            return np.vstack([self._values(times, 1) * lever, self(times).rates[1:] * lever])

        speed = np.abs(velocities(np.linspace(0, self.duration, _PROBES))).max()
        passing = min(self.duration, cover / speed) if speed else self.duration
        edges, waiting = [0.0], [(0.0, self.duration)]
        while waiting:
            low, high = waiting.pop()
            probes = np.linspace(-1, 1, int(40 + _PROBES * (high - low) / self.duration)) * (1 - 1e-9)
            values = velocities(low + (high - low) * (np.concatenate([_NODES, probes]) + 1) / 2)
            series = values[:, : len(_NODES)] @ _ANALYSIS.T
            misfit = np.abs(series @ chebvander(probes, len(_NODES) - 1).T - values[:, len(_NODES) :]).max()
            if misfit * min(1, (high - low) / passing) <= allowed * speed:
                moved = np.diff(self._values(np.array([low, high]), 0) * lever)[:, 0]
                run = (high - low) * series[:6, ::2] @ (1 / (1 - np.arange(0, len(_NODES), 2) ** 2.0))
                jumps = np.abs(moved - run) > 2 * misfit * (high - low) + allowed * cover
                if not jumps.any():
                    edges.append(high)
                    continue
                if high - low < 1e-9 * self.duration:
                    raise InputError(f"{COORDINATES[jumps.argmax()]} jumps at t = {low:.6g}")
            unbounded = np.abs(values).max() > 1e3 * speed > 0 and high - low < self.duration / _PROBES
            if unbounded or len(edges) > MAX_PANELS or high - low < 1e-13 * self.duration:
                where = (low + high) / 2
                raise Refusal(
                    f"the motion is singular, or too rough for this tolerance, near t = {where:.3g}"
                )
            waiting += [((low + high) / 2, high), (low, (low + high) / 2)]
        return np.array(edges)

    def highest(self, body: Body, edges: Array, which: int) -> tuple[float, float]:
        """The first instant at which the body's top (0) or a singularity (1) is at the surface, or else is highest."""

        def height(times: Array) -> Array:
            pose = self(np.atleast_1d(times))
            return pose.place[2] + body.heights(pose.axes[:, 2].T)[which]

        times = np.union1d(np.linspace(0, self.duration, _PROBES // 4), samples(edges, 16))
        heights = height(times)
        # Between samples it may rise a little further, so each peak that could matter is climbed.
        padded = np.pad(heights, 1, mode="edge")
        drop = heights - np.minimum(padded[:-2], padded[2:])
        peaks = (heights >= np.maximum(padded[:-2], padded[2:])) & (drop > 1e-13 * np.abs(heights))
        for i in np.flatnonzero(peaks & (heights + drop >= min(0, heights.max())))[:200]:
            bounds = times[max(i - 1, 0)], times[min(i + 1, len(times) - 1)]
            best = minimize_scalar(
                lambda t: -height(t)[0], bounds=bounds, options={"xatol": 1e-10 * self.duration}
            )
            if -best.fun > heights[i]:
                times[i], heights[i] = best.x, -best.fun
        touching = np.flatnonzero(heights >= -1e-9 * np.abs(heights).max())
        if not len(touching):
            return float(times[heights.argmax()]), float(heights.max())
        first = touching[0]
        crosses = first and heights[first] > 0
        return float(
            brentq(lambda t: height(t)[0], *times[first - 1 : first + 1]) if crosses else times[first]
        ), 0.0


def samples(edges: Array, count: int) -> Array:
    """So many to each panel, and the last edge."""
    return np.append(edges[:-1, None] + np.diff(edges)[:, None] * np.arange(count) / count, edges[-1])


def inertia(body: Body, pose: Pose) -> Array:
    """The force in unbounded water, over ρ."""
    dipole, change, outflow = (
        body.dipoles @ pose.rates,
        body.dipoles @ pose.changes,
        body.outflows @ pose.rates,
    )
    return pose.to_course(
        np.array(inertia_force(dipole, change, outflow, pose.rates, pose.acceleration, body.volume))
    )


def uniform_motion(speed: float, radius: float, depth: float, duration: float) -> Motion:
    """Along x, and turning to port if the radius is finite."""
    rate = speed / radius

    def coordinates(times: Array, order: int) -> Array:
        run = (speed * times, speed + 0 * times, 0 * times)[min(order, 2)]
        chord = speed * times * np.sinc(rate * times / (2 * np.pi)) * np.exp(0.5j * rate * times)
        place = speed * (1j * rate) ** (order - 1) * np.exp(1j * rate * times) if order else chord
        return np.array([place.real, place.imag, *np.zeros((3, len(times))), run / radius])

    return Motion(coordinates, False, depth, duration)
