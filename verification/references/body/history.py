"""The force on a submerged body at one instant, from the Green function in time: no sum over waves is left.

Each singularity feels the image of every other, and the waves that every other has sent out since the start. So the
potential that the free surface adds is -Σ image + 2 ∫ Σ memory dτ, and Lagally's theorem gives its force. A spheroid
is a line of doublets between its foci. The Gauss rules along that line and over the past are refined together.

The work is in double precision. The error is the change in the last refinement, which is that of the rougher rules,
plus a bound on the rounding that is carried through the same sums with every term made positive.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from wakeproof.derivations.errors import NoReference
from wakeproof.derivations.theory.body import Shape, Spheroid, cross, spheroid_doublets
from wakeproof.numeric.body.motion import Motion, Pose, samples
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.verification.references.body.green import Derivatives, image, memory, rule

MAX_PAIRS = 3e8  # of a singularity now and one in the past: some ten minutes
MAX_POINTS = 1000
MAX_RUN = (
    300  # in distances from a singularity to its image; the tables of the Green function grow as its square
)
_AT_ONCE = 1 << 14
_STEP = 2.5  # digits from one pair of rules to the next
_MOST = 17
_MIRROR = np.array([-1.0, -1.0, 1.0])  # a source's move, as a move of the point that feels it


class Points(NamedTuple):
    """Singularities in the body's axes. The last axis of a strength is the rate that multiplies it."""

    places: Array
    sources: Array
    doublets: Array


def _points(shape: Shape, count: int) -> Points:
    if isinstance(shape, Spheroid):
        shares, weights = rule(count)
        u, focus = shares - shares[::-1], math.sqrt(shape.focus_squared)
        weights = weights * 1.5 * (1 - u * u) if focus else weights
        factors, x = [float(factor) for factor in shape.factors(20)], focus * u[:, None]
        doublets = np.broadcast_arrays(x, *spheroid_doublets(x, np.eye(7), factors))[1:]
        strengths = np.array(doublets) * (float(shape.unit) * weights[:, None])
        return Points(np.outer([1, 0, 0], x), np.zeros((count, 7)), strengths)
    table = np.array([[*p.place, p.source, *p.doublet] for p in shape.points], dtype=float)
    places, which = np.unique(table[:, :3], axis=0, return_inverse=True)
    strengths = np.zeros((len(places), 7, 4))
    for place, point, own in zip(which.ravel(), shape.points, table[:, 3:], strict=True):
        strengths[place, point.mode] += own
    return Points(places.T, strengths[..., 0], strengths[..., 1:].transpose(2, 0, 1))


def _fixed(pose: Pose, vectors: Any) -> Array:
    """From the body's axes, by component, singularity and time."""
    return sum((pose.axes[i][:, None] * vectors[i] for i in range(3)), np.zeros(1))


def _velocities(body: Points, now: Pose, spin: Array) -> Array:
    return _fixed(now, now.rates[1:4, None] + np.array(cross(spin, body.places))[..., None])[..., 0]


class Sums(NamedTuple):
    """Arithmetic as it stands; or with every term positive, which carries a bound on the rounding."""

    of: Callable[[Any], Any]

    def along(self, field: Derivatives, source: Any, doublet: Any, order: int) -> Derivatives:
        """σ + μ·∇ of the field, and its derivatives up to this order."""
        source, doublet = self.of(source), self.of(doublet)
        return {
            axes: sum((doublet[i] * field[tuple(sorted((*axes, i)))] for i in range(3)), source * value)
            for axes, value in field.items()
            if len(axes) <= order
        }

    def forces(
        self, body: Points, pose: Pose, spin: Array, field: Derivatives, rate: Derivatives, drift: Array
    ) -> Array:
        """For each singularity, which is the last axis: Lagally's force, the induced dipole and its rate of change.

        The first is in fixed axes. `drift` is the singularities' velocity through the field.
        """
        rates = pose.rates[:, 0]
        whole = self.along(field, body.sources @ rates, _fixed(pose, (body.doublets @ pose.rates))[..., 0], 1)
        passing = self.along(field, 0, drift, 1)
        rate = {axes: rate[axes] + passing[axes] for axes in passing}
        dipole, change = [], []
        for mode in (1, 2, 3):
            source, own = body.sources[:, mode], body.doublets[..., mode, None]
            doublet, turning = (_fixed(pose, vector)[..., 0] for vector in (own, cross(spin, own)))
            dipole.append(self.along(field, source, doublet, 0)[()])
            change.append(self.along(rate, source, doublet, 0)[()] + self.along(field, 0, turning, 0)[()])
        return np.array([whole[(0,)], whole[(1,)], whole[(2,)], *dipole, *change])


_PLAIN, _POSITIVE = Sums(lambda value: value), Sums(np.abs)


def _by_order(bounds: list[Array], like: Derivatives) -> Derivatives:
    return {axes: bounds[len(axes)] for axes in like}


def _paired_sum(terms: Array) -> Array:
    """Each term is added to its opposite first, so that what cancels between bow and stern is exactly zero."""
    flat = terms.reshape(len(terms), -1)
    return (flat + flat[:, ::-1]).sum(1) / 2


class History:
    """`edges` part the time into panels on which the motion is smooth. In a `steady` one the rates are constant."""

    def __init__(
        self, shape: Shape, motion: Motion, edges: Array, cover: float, g: float, steady: bool
    ) -> None:
        self.shape, self.motion, self.g, self.steady, self._gap = shape, motion, g, steady, 2 * cover
        self._focus = math.sqrt(shape.focus_squared) if isinstance(shape, Spheroid) else 0
        past, body = motion(samples(edges, 32)), _points(shape, 1)
        radius = max(self._focus, np.linalg.norm(body.places, axis=0).max())
        self._fixed_count = body.places.shape[1]
        speeds = np.linalg.norm(past.rates[1:4], axis=0) + radius * np.linalg.norm(past.rates[4:], axis=0)
        # In a panel nothing travels farther than the gap to its image, nor do the waves of that length get far.
        pace = speeds[:-1].reshape(-1, 32).max(1) / self._gap + math.sqrt(g / self._gap) / 4
        counts = np.ceil(pace * np.diff(edges)).astype(int)
        parts = [np.linspace(a, b, n + 1) for a, b, n in zip(edges, edges[1:], counts, strict=False)]
        self._edges = np.unique(np.concatenate([edges, *parts]))
        self._run = (float(np.hypot(*np.ptp(past.place[:2], axis=1))) + 2 * radius) / self._gap

    def _orders(self, digits: float) -> tuple[int, int]:
        """Along the body and in a panel, from the ellipses that reach to the nearest image."""
        along = math.ceil(1.35 * digits / math.asinh(self._gap / self._focus)) + 3 if self._focus else 1
        return along + (along > 1) * int(digits / _STEP / 2), math.ceil(0.9 * digits) + 3

    def require(self, times: Array, digits: float) -> None:
        along, order = self._orders(min(digits, _MOST - _STEP) + _STEP)
        points = along * self._fixed_count
        pairs = 2 * points**2 * float((1 + order * np.searchsorted(self._edges, times)).sum())
        run = self._run + self._edges[-1] * math.sqrt(self.g / self._gap) / 8
        for size, limit, what, remedy in (
            (points, MAX_POINTS, "singularities", "a body with fewer, or a shorter or deeper one"),
            (run, MAX_RUN, "times twice the depth as the length of its run", "earlier instants"),
            (pairs, MAX_PAIRS, "terms", "fewer or earlier instants"),
        ):
            if size > limit:
                raise NoReference(
                    f"the reference would have {size:.3g} {what}, and its limit is {limit:g}; take {remedy}"
                )

    def _of_images(self, body: Points, now: Pose) -> Array:
        """By pairs: the source is the first axis."""
        arms, own = _fixed(now, body.places[..., None])[..., 0], body.doublets @ now.rates
        offset = arms[:, None] + (_MIRROR * arms.T).T[..., None]
        offset[2] += 2 * now.place[2, 0]
        (values, bounds), found = image(offset), []
        # Turning about the vertical carries the images along, and so changes nothing but the rounding.
        whole, up = now.rates[4:, 0], now.axes[:, 2, 0]
        for sums, green, spin in (
            (_PLAIN, values, whole - up * (up @ whole)),
            (_POSITIVE, _by_order(bounds, values), whole),
        ):
            velocity, growth = _velocities(body, now, spin), body.doublets @ now.changes + cross(spin, own)
            drift = velocity[:, None] + (_MIRROR * velocity.T).T[..., None]
            doublet, growth = (_MIRROR[:, None, None] * _fixed(now, vector) for vector in (own, growth))
            field = sums.along(green, body.sources @ now.rates, doublet, 2)
            rate = sums.along(green, body.sources @ now.changes, growth, 1)
            found.append(_paired_sum(sums.forces(body, now, spin, field, rate, drift)))
        both = np.array(found)
        both[:, :2] = 0  # each pair's level pulls are equal and opposite
        both[:, 6:] *= not self.steady
        return both * [[-1], [1]]

    def _of_waves(self, body: Points, now: Pose, time: float, order: int) -> Array:
        edges, (shares, weights) = np.append(self._edges[self._edges < time], time), rule(order)
        widths = np.diff(edges)[:, None]
        nodes, weights = (edges[:-1, None] + widths * shares).ravel(), (widths * weights).ravel()
        past, spin = self.motion(nodes), now.rates[4:, 0]
        arms, count = _fixed(now, body.places[..., None])[..., 0], body.places.shape[1]
        # From here on the sources at all instants are one list.
        apart = now.place + _MIRROR[:, None] * past.place
        places = (apart[:, None] + _MIRROR[:, None, None] * _fixed(past, body.places[..., None])).T
        doublets = (_MIRROR[:, None, None] * _fixed(past, body.doublets @ past.rates) * weights).T
        sources = (body.sources @ past.rates * weights).T.ravel()
        places, doublets, ages = (
            places.reshape(-1, 3).T,
            doublets.reshape(-1, 3).T,
            np.repeat(time - nodes, count),
        )
        totals: list[Derivatives] = [{}, {}, {}, {}]
        step = max(1, _AT_ONCE // count)
        for start in tracked(range(0, len(ages), step), "the past"):
            rows = slice(start, start + step)
            green = memory(arms[..., None] + places[:, None, rows], ages[rows], self.g)
            given = sources[rows], doublets[:, rows]
            for total, values, bounds, rounding, highest in zip(
                totals[:2], green[:2], green[2:], totals[2:], (2, 1), strict=True
            ):
                sizes = np.abs(given[0]), np.abs(given[1]).sum(0)
                worst = [bounds[n] @ sizes[0] + bounds[n + 1] @ sizes[1] for n in range(highest + 1)]
                for axes, terms in _PLAIN.along(values, *given, highest).items():
                    total[axes] = total.get(axes, 0) + terms.sum(1)
                    rounding[axes] = rounding.get(axes, 0) + worst[len(axes)]
        drift = _velocities(body, now, spin)
        plain = _PLAIN.forces(body, now, spin, totals[0], totals[1], drift)
        return 2 * np.array([plain, _POSITIVE.forces(body, now, spin, totals[2], totals[3], drift)]).sum(2)

    def _with_rules(self, now: Pose, time: float, digits: float) -> Array:
        along, order = self._orders(digits)
        body = _points(self.shape, along)
        parts = self._of_images(body, now) + (self._of_waves(body, now, time, order) if time else 0)
        lagally, dipole, change = parts.reshape(2, 3, 3).transpose(1, 0, 2)
        yaw, axes = float(now.yaw[0]), now.axes[..., 0]
        course = np.array([[math.cos(yaw), math.sin(yaw), 0], [-math.sin(yaw), math.cos(yaw), 0], [0, 0, 1]])
        turning = np.array(cross(now.rates[4:, 0], np.eye(3)))
        matrix = np.block(
            [[course, -course @ axes.T @ turning, 0 * course], [0 * course, 0 * course, -course @ axes.T]]
        )
        values, rounding = np.hstack([lagally, dipole, change])
        # The angles, the places and the times are rounded too, by more as they grow.
        spread = 1 + (np.abs(now.place[:2]).max() / self._gap + abs(yaw)) / 50
        return 4 * np.pi * np.array([matrix @ values, spread * np.abs(matrix) @ rounding])

    def at(self, now: Pose, time: float, digits: float, each: bool) -> tuple[Array, Array]:
        """The force over ρ and the induced force, and their errors. The digits are of `each` one, or of the largest."""
        aim = min(digits, _MOST - 2 * _STEP)
        rough = self._with_rules(now, time, aim)[0]
        while True:
            aim += _STEP
            fine, rounding = self._with_rules(now, time, aim)
            gap, sizes = np.abs(fine - rough), np.abs(fine) if each else np.abs(fine).max()
            if aim >= _MOST or (gap <= np.maximum(sizes * 10.0**-digits, rounding)).all():
                # Only a symmetry gives exactly zero with both rules.
                return fine, (gap + rounding + 4 * EPSILON * np.abs(fine)) * ((fine != 0) | (rough != 0))
            rough = fine
