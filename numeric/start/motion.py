"""A ship's speed along a straight course, as a piecewise polynomial in time. It is at rest before t = 0."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from numpy.polynomial.chebyshev import chebvander
from scipy.interpolate import PPoly, make_smoothing_spline

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.quadrature import Array, gauss
from wakeproof.numeric.start.smoothing import best_stiffness

_DEGREE = 10
_MOST_PIECES = 400


@dataclass(frozen=True, eq=False)
class Motion:
    varying: PPoly | None  # the speed until `settles`
    final: float  # and from then on

    @property
    def settles(self) -> float:
        return 0.0 if self.varying is None else float(self.varying.x[-1])

    @cached_property
    def _run(self) -> PPoly:
        return (self.varying or PPoly([[0.0]], [0, 1])).antiderivative()

    @cached_property
    def fastest(self) -> float:
        return float(np.abs(self.speed(self.grid(self.settles))).max(initial=abs(self.final)))

    def speed(self, t: Array) -> Array:
        return np.where(t < self.settles, self._run(t, 1), self.final)

    def acceleration(self, t: Array) -> Array:
        return np.where(t < self.settles, self._run(t, 2), 0.0)

    def distance(self, t: Array) -> Array:
        return self._run(np.minimum(t, self.settles)) + self.final * np.maximum(t - self.settles, 0)

    def joints(self, share: float) -> Array:
        """Times between which the speed is a polynomial of low degree, to this share of the highest speed."""
        if self.varying is None or len(self.varying.c) > 4:
            return np.zeros(0) if self.varying is None else self.varying.x
        # A record has a knot at every sample, and most of them can be passed over.
        knots, kept = self.varying.x, [self.varying.x[-1:]]
        spans = np.array([[0, len(knots) - 1]])
        nodes, weights = gauss(6 * _DEGREE)
        basis = np.linalg.qr(chebvander(nodes, _DEGREE))[0]
        while len(spans):
            a, b = knots[spans].T[..., None]
            speeds = self.varying((a + b) / 2 + (b - a) / 2 * nodes)
            misfit = np.abs(speeds - speeds @ basis @ basis.T).max(axis=1)
            # Nodes can miss a short event in a long stretch, but the distance run cannot.
            missed = np.abs(speeds @ weights / 2 - ((self._run(b) - self._run(a)) / (b - a))[:, 0])
            rough = (np.maximum(misfit, missed) > share * self.fastest) & (np.diff(spans)[:, 0] > 6)
            kept.append(a[~rough, 0])
            first, last = spans[rough].T
            middle = (first + last) // 2
            spans = np.concatenate([[first, middle], [middle, last]], axis=1).T
        return np.sort(np.concatenate(kept))

    def grid(self, until: float) -> Array:
        """Times close enough together to show the whole of the motion."""
        joints = [] if self.varying is None else self.varying.x[self.varying.x < until]
        return np.unique(
            np.concatenate(
                [np.linspace(0, until, 2001), np.linspace(0, min(until, self.settles), 1001), joints]
            )
        )


def by_law(law: Callable[[Array], Array], speed: float, duration: float) -> Motion:
    """`law` gives the share of the final speed at each share of the duration. Pieces are halved until they fit it."""
    waiting, joints = [(0.0, 1.0)], [0.0]
    rows: list[Array] = []
    while waiting:
        a, b = waiting.pop()
        nodes = (a + b) / 2 + (b - a) / 2 * np.cos(
            np.pi * (np.arange(2 * _DEGREE + 4) + 0.5) / (2 * _DEGREE + 4)
        )
        nodes = np.concatenate([[a + (b - a) * 1e-9], nodes, [b - (b - a) * 1e-9]])
        values = law(nodes)
        if not (np.abs(values) < 1e3).all():
            raise InputError(f"the law is not finite and real at s = {nodes[~(np.abs(values) < 1e3)][0]:.6g}")
        fit = Chebyshev.fit(nodes, values, _DEGREE, domain=[a, b])
        if np.abs(fit(nodes) - values).max() * (b - a) ** 0.5 > 1e-11 and b - a > 1e-11:
            if len(rows) + len(waiting) > _MOST_PIECES:
                raise InputError(f"the law is too rough to follow, near s = {a:.6g}")
            waiting += [((a + b) / 2, b), (a, (a + b) / 2)]
            continue
        powers = fit.trim(1e-14).convert(kind=Polynomial, domain=[a, b], window=[0, 1]).coef
        rows.append(
            np.pad(
                powers.astype(float) / ((b - a) * duration) ** np.arange(len(powers)),
                (0, _DEGREE + 1 - len(powers)),
            )
        )
        joints.append(b)
    return Motion(PPoly(speed * np.array(rows).T[::-1], duration * np.array(joints)), speed)


def by_record(times: Array, speeds: Array) -> Motion:
    """A smoothing spline, whose stiffness is chosen by cross-validation: noise would swamp the acceleration."""
    scale = float(times[-1] - times[0]) / len(times)
    x = (times - times[0]) * (1 / scale)
    spline = PPoly.from_spline(make_smoothing_spline(x, speeds, lam=best_stiffness(x, speeds)))
    real = np.diff(spline.x) > 0
    coefficients = np.asarray(spline.c[:, real], float) / scale ** np.arange(3, -1, -1)[:, None]
    varying = PPoly(coefficients, times - times[0])
    return Motion(varying, float(varying(times[-1] - times[0])))
