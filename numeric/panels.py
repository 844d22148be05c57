"""A function as Chebyshev series on panels, which are halved until the series converge."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wakeproof.derivations.errors import Refusal
from wakeproof.numeric.quadrature import EPSILON, Array, gauss_panels

MAX_PANELS = 3000
_DEGREE = 20
# The points reach all but to the ends, so that no jump can hide there.
_POINTS = np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE) * (1 - 1e-13)
_TO_SERIES = np.linalg.inv(np.polynomial.chebyshev.chebvander(_POINTS, _DEGREE)).T


@dataclass(frozen=True)
class Panels:
    starts: Array
    ends: Array
    series: Array
    misfit: Array  # the largest error on each panel

    @classmethod
    def fit(
        cls,
        function: Callable[[Array], Array],
        edges: Array,
        allowed: Callable[[Array, Array], Array],
        what: str,
    ) -> "Panels":
        """`allowed` gives the misfit that does not matter, from the ends of each panel."""
        starts, ends, done = edges[:-1], edges[1:], []
        while len(starts):
            middles, halves = (starts + ends) / 2, (ends - starts) / 2
            series = function(middles[:, None] + halves[:, None] * _POINTS) @ _TO_SERIES
            misfit, size = 2 * np.abs(series[:, -3:]).sum(1), np.abs(series).sum(1)
            noise = 8 * EPSILON * (size + np.abs(series[:, 1:]).sum(1) * ends / halves)
            good = (misfit <= noise + allowed(starts, ends)) | (halves < 1e-14 * ends)
            done.append((starts[good], ends[good], series[good], (misfit + 8 * EPSILON * size)[good]))
            starts, ends = (
                np.concatenate([a[~good], b[~good]]) for a, b in ((starts, middles), (middles, ends))
            )
            if len(starts) + sum(len(part[0]) for part in done) > MAX_PANELS:
                raise Refusal(f"{what} is singular, or varies too quickly, near {np.median(starts):.6g}")
        columns = [np.concatenate(column) for column in zip(*done, strict=True)]
        return cls(*[column[np.argsort(columns[0])] for column in columns])

    def which(self, points: Array) -> Array:
        return np.minimum(np.searchsorted(self.ends, points), len(self.ends) - 1)

    def __call__(self, points: Array) -> Array:
        index = self.which(points)
        local = (2 * points - self.starts[index] - self.ends[index]) / (self.ends - self.starts)[index]
        return np.polynomial.chebyshev.chebval(local, self.series[index].T, tensor=False)


def divided(starts: Array, ends: Array, counts: Array, order: int) -> tuple[Array, Array]:
    """Gauss nodes and weights, with each interval in so many equal parts."""
    counts = counts.astype(int)
    widths = np.repeat((ends - starts) / counts, counts)[:, None]
    steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    nodes, weights = gauss_panels(order)
    return (np.repeat(starts, counts)[:, None] + widths * (steps[:, None] + nodes)).ravel(), (
        widths * weights
    ).ravel()
