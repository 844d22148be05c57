"""The wave term of Bhattacharyya's (20) on a known path, by another route than the fast solver's.

The fast solver adds up octaves of the wave number. Here the integral over all k comes first (`cauchy_poisson`), and
leaves a kernel in distance and age. At one age, the vector from a source then to a point of the hull now fills a
parallelogram. So the two integrals along the hull become one round arcs about the origin, where the kernel is
constant, and one over the distance. The integral over ages is adaptive.

Where the two hulls cross, the kernel oscillates without end, and a smooth window in its phase removes that. The
error is the sum of three estimates: from a narrower window, from the adaptive rule, and from finer inner rules.
Lengths are in half-lengths, and the speed is 1.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import count, product

import numpy as np
from scipy.integrate import quad_vec
from scipy.linalg import qr, solve_triangular

from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array, gauss
from wakeproof.verification.references.turn.cauchy_poisson import APART, Kernel
from wakeproof.verification.references.turn.centre_plane import CentrePlane, Series, on_panels
from wakeproof.verification.references.turn.short_waves import rising

# Of the age: midships now less midships then, in the ship's axes; the angle turned; and the weight of each source.
Past = Callable[[float], tuple[complex, float, Sequence[float]]]

_NODES, _RADIANS = 14, 14.0  # in a panel of distances
_ARC_NODES = 9
_NARROWER = 0.75  # the second window's width, over the first's
_WIDENINGS = (1, 2.5, 6)
_MOST_PANELS = 1200  # of ages
_SAMPLES = 24  # ages at which the inner rules are tested
_LOSS = 1e-5  # of the highest degrees' integrand, which all but cancels
_FEW_KERNELS = 12
_ROUNDING = 2e-12  # of the kernel's tables


def on_circle(radius: float, age: float) -> tuple[complex, float]:
    """The first two of a `Past`."""
    angle = age / radius
    return radius * complex(math.sin(angle), -2 * math.sin(angle / 2) ** 2), angle


def _distances(corners: Array, sides: Array, least: float, marks: Array, nodes: int) -> tuple[Array, Array]:
    """A rule in r. The arcs have a kink at each corner, and a square root at the distance of each side."""
    lower, upper = max(least, 1e-7 * corners.max()), corners.max()
    sides = np.sort(np.append(sides, 0))
    gaps = np.diff(sides)
    graded = sides[1:, None] + np.outer(np.where(gaps > 1e-8 * sides[1:], gaps, np.inf), 5.0 ** np.arange(12))
    edges = [corners, sides, graded[graded < 2 * sides[1:, None]], marks, upper / 2.5 ** np.arange(18)]
    cuts = np.unique(np.concatenate(edges).clip(lower, upper))
    below = sides[np.searchsorted(sides, cuts[:-1], side="right") - 1, None]
    start, stop = np.sqrt(cuts[:-1, None] - below), np.sqrt(cuts[1:, None] - below)
    shares, weights = on_panels(np.array([0.0, 1.0]), nodes)
    x = start + (stop - start) * shares
    return (below + x * x).ravel(), (2 * x * (stop - start) * weights).ravel()


@lru_cache(maxsize=4)
def _kernels(kappa: float, beta: float, own: Series, other: Series, bottomless: bool) -> tuple[Kernel, Array]:
    """The kernels of a few pairs of products; and every pair's as a mixture of those, a row to a pair."""
    planes = [CentrePlane(down, down, bottomless) for down in (own, other)]

    def depths(k: Array, pairs: Array) -> Array:
        first = planes[0].depth(beta * k)
        second = first if other is own else planes[1].depth(beta * k)
        return first[pairs // len(second)] * second[pairs % len(second)]

    every = np.arange(own.coefficients.shape[2] * other.coefficients.shape[2])
    if len(every) <= _FEW_KERNELS:
        return Kernel(kappa, partial(depths, pairs=every), bottomless), np.eye(len(every))
    b = np.geomspace(0.01, 1e8, 400)
    seen = depths(b * np.exp(1j * (np.arange(len(b)) % 2)) / beta, every) * (1 + b) ** 2
    seen = np.hstack([seen.real, seen.imag]).T
    triangle, order = qr(seen, mode="r", pivoting=True)
    few = order[: np.count_nonzero(np.abs(triangle.diagonal()) > _ROUNDING / 100 * abs(triangle[0, 0]))]
    mixtures = solve_triangular(triangle[: len(few), : len(few)], triangle[: len(few)])
    return Kernel(kappa, partial(depths, pairs=few), bottomless), mixtures.T[np.argsort(order)]


class Memory:
    """The force on one centre plane from the waves of several, over 4ν/π: the unit of the steady sums."""

    def __init__(self, kappa: float, beta: float, hull: CentrePlane, sources: Sequence[CentrePlane]) -> None:
        self.kappa, self.hull, self.sources = kappa, hull, sources
        self._kernels = [_kernels(kappa, beta, hull.down, own.down, hull.bottomless) for own in sources]

    def _cell(
        self,
        age: float,
        seen: tuple[complex, float],
        pieces: tuple[int, int],
        other: Series,
        most: float,
        more: int,
    ) -> tuple[Array, Array]:
        """Distances, and for each the weight of every pair of products, between a piece now and a piece then."""
        (apart, angle), own = seen, self.hull.merged
        now, then = own.joints[pieces[0] : pieces[0] + 2], other.joints[pieces[1] : pieces[1] + 2]
        sine, back = math.sin(angle), complex(math.cos(angle), -math.sin(angle))
        corners = (apart + now[:, None] - then * back).ravel()[[0, 1, 3, 2]]
        # r sin θ is constant on the sides that the ends of the piece then give, and r sin(θ + angle) on the others.
        abeam, across = apart.imag + then * sine, (apart / back).imag + now * sine
        steps = np.roll(corners, -1) - corners
        least = np.abs(corners - steps * (corners / steps).real.clip(-1, 0)).min()
        least *= not (abeam.prod() < 0 and across.prod() < 0)
        marks = self.kappa * age**2 / 4 / np.arange(_RADIANS / 2, most + _RADIANS, _RADIANS)
        extra = (own.degrees[pieces[0]] + other.degrees[pieces[1]]) // 2 + more
        r, dr = _distances(
            np.abs(corners), np.abs([*abeam, *across]), least, marks, _NODES + max(extra - 2, more)
        )

        def places(radius: Array, theta: Array) -> tuple[Array, Array]:
            return (
                now[0] + (radius * np.sin(theta + angle) - across[0]) / sine,
                then[0] + (radius * np.sin(theta) - abeam[0]) / sine,
            )

        crossings = np.arcsin((np.array([*abeam, *across]) / r[:, None]).clip(-1, 1))
        cuts = np.hstack([crossings, np.pi - crossings]) - angle * np.array([0, 0, 1, 1] * 2)
        cuts = np.sort((cuts + np.pi / 2) % (2 * np.pi), axis=1) - np.pi / 2
        halves = np.diff(cuts, axis=1, append=cuts[:, :1] + 2 * np.pi) / 2
        u, v = places(r[:, None], cuts + halves)
        rows, arcs = np.nonzero((halves > 0) & (now[0] < u) & (u < now[1]) & (then[0] < v) & (v < then[1]))
        half = halves[rows, arcs, None]
        nodes, weights = gauss(_ARC_NODES + extra)
        u, v = places(r[rows, None], cuts[rows, arcs, None] + half * (1 + nodes))
        weights = half * weights * (r * dr)[rows, None] / abs(sine)
        moments = own.basis(pieces[0], u).swapaxes(1, 2) @ (other.basis(pieces[1], v) * weights[..., None])
        for series, piece in zip((own, other), pieces, strict=True):
            moments = np.tensordot(moments, series.coefficients[piece, : moments.shape[1]], (1, 0))
        return r[rows], moments

    def at(self, age: float, past: Past, widening: float, more: int = 0) -> Array:
        """By source. Rows: the integrand, the same under the narrower window, and what `merged` loses."""
        apart, angle, strengths = past(age)
        width = widening * (8 + self.kappa * age)
        most, found = APART + 10 * width, np.zeros((5, len(self.sources)))
        for column, (source, (kernel, mixtures)) in enumerate(zip(self.sources, self._kernels, strict=True)):
            pieces = product(*(range(len(own.merged.degrees)) for own in (self.hull, source)))
            cells = [self._cell(age, (apart, angle), pair, source.merged, most, more) for pair in pieces]
            r, pairs = map(np.concatenate, zip(*cells, strict=True))
            now, then = (own.down.coefficients.shape[2] for own in (self.hull, source))
            pairs = pairs.reshape(len(r), -1, now, pairs.shape[2] // then, then).transpose(1, 3, 0, 2, 4)
            order = np.argsort(r)
            weights = (pairs.reshape(-1, len(r), now * then) @ mixtures)[:, order]
            smooth, waves = ((own * weights).sum(axis=2) for own in kernel(r[order], age, most))
            widths = width * np.array([1, _NARROWER])
            windows = 1 - rising(self.kappa * age**2 / (4 * r[order, None]) - 5 * widths, APART, widths)
            sums = smooth.sum(axis=1)[:, None] + waves @ windows
            found[: len(sums) + 1, column] = *sums[0], *sums[1:, 0]
        return found * strengths / (2 * self.kappa)

    def between(self, past: Past, first: float, last: float, allowed: float) -> Array:
        """Rows: the integrals over these ages, and their errors, which aim at `allowed`."""
        ages, weights = map(np.ravel, on_panels(np.array([first, last]), _SAMPLES))
        coarse, fine = (np.array([self.at(age, past, 1, more) for age in ages]) for more in (0, 6))
        # It is no use to follow the ages much more closely than the merged pieces follow the hull.
        allowed = max(allowed, _LOSS * float((weights @ np.abs(fine[:, 2:]).sum(axis=1)).max()))
        for widening in _WIDENINGS:
            (wide, narrow, *lost), error, size = self._over_ages(past, first, last, allowed, widening)
            if np.abs(wide - narrow).max() < max(allowed, error):
                break
        errors = np.abs([wide - narrow, *lost]).sum(axis=0) + 2 * weights @ np.abs(fine - coarse)[:, 0]
        return np.array([wide, errors + error + _ROUNDING * size])

    def _over_ages(
        self, past: Past, first: float, last: float, allowed: float, widening: float
    ) -> tuple[Array, float, Array]:
        ticks = tracked(count(), "ages of the wake")

        def integrand(root: float) -> Array:
            next(ticks)
            # In the root of the age, since the youngest waves are not smooth in the age itself.
            return 2 * root * self.at(root * root, past, widening)

        edges = np.sqrt(np.linspace(first, last, 2 + int(last - first)))
        values, error, outcome = quad_vec(
            integrand,
            edges[0],
            edges[-1],
            epsabs=4 * allowed,
            epsrel=0,
            norm="max",
            limit=_MOST_PANELS + len(edges),
            points=edges[1:-1],
            full_output=True,
        )
        return values, error, np.abs(outcome.integrals[:, 0]).sum(axis=0)
