"""The circular harmonics of very short waves, by steepest descent along the hull.

Each half of cos nα or sin nα, times H⁽¹⁾ₙ, is a wave whose phase has one stationary point: u = ∓n/k, where the crests
lie along the hull. So the integral over a piece is rays at π/4 from its ends, and from that point if the piece
has it. A ray costs the same at any n. Without the phase at its start it is smooth in n, until the stationary
point passes a joint, so a few values serve a whole stretch of harmonics.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from wakeproof.numeric.quadrature import Array, gauss_panels, polar
from wakeproof.numeric.turn import hankel
from wakeproof.numeric.turn.harmonics import Circle

_DIRECTION = np.exp(1j * np.pi / 4)
_POINTS = chebpts1(22)
_ANALYSIS = np.linalg.inv(chebvander(_POINTS, len(_POINTS) - 1))
_STRETCH_FROM = 80  # radians along half the hull
_RAYS_FROM = 700  # radians over a piece, where there is no stretch to share the cost

Harmonics = tuple[Array, Array]  # C, S and Y as complex rows, and a bound on the error of each row


@dataclass(frozen=True)
class _Rays:
    """A row for each ray, and a column for each n."""

    start: Array
    sign: Array  # of nα in the phase
    parts: Array  # what it adds to C, S and Y, which index the first axis
    errors: Array  # of their sums


def _angle(circle: Circle, n: Array, u: Array, sign: Array) -> Array:
    k = circle.kappa * (n / circle.waves) ** 2
    return hankel.gain(n, k * circle.radius, (k * u) ** 2)[1] + sign * n * np.arctan(u / circle.radius)


def _paths(circle: Circle, n: Array, lower: float, upper: float) -> Iterator[tuple[Array, ...]]:
    """The sign, the start, the side and the weight of each ray of a piece."""
    one = np.ones(len(n))
    for sign in (1, -1):
        level = -sign * circle.waves * circle.radius / n
        for joint, weight in ((lower, 1), (upper, -1)):
            yield sign * one, joint * one, np.where(joint < level, -1, 1), weight * one
        if (inside := (lower < level) & (level <= upper)).any():
            yield from ((sign * one, level, side * one, side * inside) for side in (1, -1))


def _rays(circle: Circle, n: Array) -> _Rays | None:
    """None if one would stray so far from its piece that the hull's polynomial there grew large."""
    hull, radius, secant = circle.hull, circle.radius, n / circle.waves
    decay = 2 - math.log(circle.accuracy)
    planned = []
    for lower, upper in pairwise(hull.joints):
        sign, start, side, weight = map(np.array, zip(*_paths(circle, n, lower, upper), strict=True))
        square = radius**2 + start**2
        root = np.sqrt((circle.kappa * secant**2) ** 2 * square - n * n)
        slope = np.abs(root * start + sign * n * radius) / square / math.sqrt(2)
        length = 2 * decay / (slope + np.sqrt(slope**2 + 2 * decay * root / square))
        if length.max() > min((upper - lower) / max(1, hull.degree / 2), 2 / (hull.rate + 1e-9), radius / 3):
            return None
        planned.append((sign, start, side * length * _DIRECTION, weight))
    shares, weights = gauss_panels(int(0.7 * decay) + 3)
    depth, strut_depth = (own.kochin.in_depth(circle.beta * secant**2) for own in (hull, circle.strut))
    found, errors = [], np.zeros((3, len(n)))
    for index, (sign, start, span, weight) in enumerate(planned):
        u = start[..., None] + span[..., None] * shares
        size, angle = circle.outgoing(n, u)
        angle += (sign * n)[..., None] * hankel.arctan(u / radius)
        wave = size * polar(np.exp(-angle.imag), angle.real)
        error = math.exp(3 - decay) + np.abs(wave[..., -1] / wave[..., 0]) / 10
        wave *= weights
        own = (np.einsum("prjnq,jnq->prjn", hull.on_piece(index, u), wave) * depth[:, None]).sum(axis=1)
        strut = np.einsum("rjnq,jnq->rjn", circle.strut.on_piece(0, u)[1], wave) * strut_depth
        parts = np.concatenate([own, strut]) * (span * weight / 2)
        parts[1:] *= -1j * sign
        errors += (np.abs(parts) * error).sum(axis=1)
        found.append(parts)
    signs, starts, *_ = zip(*planned, strict=True)
    return _Rays(np.concatenate(starts), np.concatenate(signs), np.concatenate(found, axis=1), errors)


def travelling(circle: Circle, n: Array) -> Harmonics:
    """With Z = H⁽¹⁾ₙ less its phase at midships, by whichever path is cheaper."""
    if circle.radians(n[0]) > _RAYS_FROM * (len(circle.hull.joints) - 1) and (rays := _rays(circle, n)):
        return rays.parts.sum(axis=1), rays.errors.max(axis=1)
    return circle.travelling(n), np.zeros(3)


def stretch(circle: Circle, first: int, least: int) -> tuple[int, Callable[[Array], Harmonics]] | None:
    """The last n of a stretch of `least` or more harmonics from `first`, and the same for any n within it."""
    along = circle.waves * circle.radius  # the stationary point is at u = along/n
    # The stretch keeps clear of where it passes a joint, and of the turning point.
    passes = np.append(along / circle.hull.joints[1:], circle.waves) - first
    last = first + int(np.min(np.where(passes > 0, passes / 1.5, -2 * passes), initial=first))
    if last - first < least or circle.radians(first) < _STRETCH_FROM:
        return None
    nodes = first + (last - first) * (_POINTS + 1) / 2
    if (rays := _rays(circle, nodes)) is None:
        return None
    # Rays from one place share a phase. The stationary point's place stands for every n.
    places, groups = np.unique(rays.sign[:, 0] * rays.start[:, 0], return_inverse=True)
    moving = np.isin(places, -rays.start[rays.start[:, 0] != rays.start[:, -1], 0])[:, None]
    smooth = (groups == np.arange(len(places))[:, None]) @ rays.parts

    def turned(n: Array) -> Array:
        u = np.where(moving, along / n, np.abs(places)[:, None])
        return polar(1.0, _angle(circle, n, u, np.sign(places)[:, None]))

    coefficients = (smooth * turned(nodes).conj()) @ _ANALYSIS.T
    errors = 3 * rays.errors.max(axis=1) + 2 * np.abs(coefficients[..., -2:]).sum(axis=(1, 2))

    def compute(n: Array) -> Harmonics:
        basis = chebvander(2 * (n - first) / (last - first) - 1, len(_POINTS) - 1)
        values = basis @ np.ascontiguousarray(coefficients.reshape(-1, len(_POINTS)).T).view(float)
        return np.einsum("npj,jn->pn", values.view(complex).reshape(len(n), 3, -1), turned(n)), errors

    return last, compute
