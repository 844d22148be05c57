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
from contextlib import closing
from functools import lru_cache, partial
from itertools import count, pairwise, product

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

_NODES, _RADIANS = 12, 14.0  # in a panel of distances
_ARC_NODES = 8
_MORE_NODES = (0, 3, 7, 12)  # in each inner rule, until the next agrees
_NARROWER = 0.75  # the second window's width, over the first's
_WIDENINGS = (1, 2.5, 6)
_MOST_PANELS = 1200  # of ages
_SAMPLES = 24  # ages at which the inner rules are tested
MOST_CELLS = 150  # pairs of a piece now and a piece then, each of which takes some seconds
_LEFT_OUT = 1e-15  # of the area, round r = 0
_FEW_KERNELS = 12
_ROUNDING = 2e-12  # of the kernel's tables


def on_circle(radius: float, age: float) -> tuple[complex, float]:
    """The first two of a `Past`."""
    angle = age / radius
    return radius * complex(math.sin(angle), -2 * math.sin(angle / 2) ** 2), angle


def _distances(corners: Array, sides: Array, least: float, marks: Array, nodes: int) -> tuple[Array, Array]:
    """A rule in r. The arcs have a kink at each corner, and a square root at the distance of each side."""
    lower, upper = least, corners.max()
    sides = np.sort(np.append(sides, 0))
    gaps = np.diff(sides)
    graded = sides[1:, None] + np.outer(np.where(gaps > 1e-8 * sides[1:], gaps, np.inf), 5.0 ** np.arange(12))
    edges = [corners, sides, graded[graded < 2 * sides[1:, None]], marks, upper / 2.5 ** np.arange(40)]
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


def has_few_cells(hull: CentrePlane, source: CentrePlane) -> bool:
    return len(hull.merged.coefficients) * len(source.merged.coefficients) <= MOST_CELLS


class Memory:
    """The force on one centre plane from the waves of several, over 4ν/π: the unit of the steady sums."""

    def __init__(self, kappa: float, beta: float, hull: CentrePlane, sources: Sequence[CentrePlane]) -> None:
        self.kappa, self.hull, self.sources = kappa, hull, sources
        self._kernels = [_kernels(kappa, beta, hull.down, own.down, hull.bottomless) for own in sources]

    def _cell(
        self,
        age: float,
        seen: tuple[complex, float],
        pieces: tuple[int, ...],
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
        # The disc that is left out is a fixed share of the parallelogram, however thin that is.
        least = max(least, math.sqrt(_LEFT_OUT * abs(sine) * np.ptp(now) * np.ptp(then) / np.pi))
        marks = self.kappa * age**2 / 4 / np.arange(_RADIANS / 2, most + _RADIANS, _RADIANS)
        extra = (own.bulk + other.bulk) // 2 + more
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
        here, there = own.on_piece(pieces[0], u), other.on_piece(pieces[1], v)
        return r[rows], here.swapaxes(1, 2) @ (there * weights[..., None])

    def at(self, age: float, past: Past, widening: float, more: int = 0) -> Array:
        """The integrand of each source, in a row for each of the two windows."""
        apart, angle, strengths = past(age)
        width = widening * (8 + self.kappa * age)
        most, found = APART + 10 * width, np.zeros((2, len(self.sources)))
        for column, (source, (kernel, mixtures)) in enumerate(zip(self.sources, self._kernels, strict=True)):
            pieces = product(*(range(len(own.merged.coefficients)) for own in (self.hull, source)))
            cells = [self._cell(age, (apart, angle), pair, source.merged, most, more) for pair in pieces]
            r, pairs = map(np.concatenate, zip(*cells, strict=True))
            order = np.argsort(r)
            weights = (pairs.reshape(len(r), -1) @ mixtures)[order]
            smooth, waves = ((own * weights).sum(axis=1) for own in kernel(r[order], age, most))
            widths = width * np.array([1, _NARROWER])
            windows = 1 - rising(self.kappa * age**2 / (4 * r[order, None]) - 5 * widths, APART, widths)
            found[:, column] = smooth.sum() + waves @ windows
        return found * strengths / (2 * self.kappa)

    def between(self, past: Past, first: float, last: float, allowed: float) -> Array:
        """Rows: the integrals over these ages, and their errors, which aim at `allowed`."""
        ages, weights = map(np.ravel, on_panels(np.array([first, last]), _SAMPLES))
        fine = np.array([self.at(age, past, 1) for age in ages])
        allowed = max(allowed, 2 * _ROUNDING * float((weights @ np.abs(fine[:, 0])).max()))
        for more, finer in pairwise(_MORE_NODES):  # noqa: B007
            coarse, fine = fine, np.array([self.at(age, past, 1, finer) for age in ages])
            inner = 2 * weights @ np.abs(fine - coarse)[:, 0]
            if inner.max() < allowed / 2:
                break
        for widening in _WIDENINGS:
            integrand = partial(self.at, past=past, widening=widening, more=more)
            (wide, narrow), error, size = _over_ages(integrand, first, last, allowed)
            if np.abs(wide - narrow).max() < max(allowed, error):
                break
        errors = np.abs(wide - narrow) + inner
        return np.array([wide, errors + error + _ROUNDING * size])


def _over_ages(
    at: Callable[[float], Array], first: float, last: float, allowed: float
) -> tuple[Array, float, Array]:
    """The integral, its error, and the size of what cancels in its first row."""
    edges = np.sqrt(np.linspace(first, last, 2 + int((last - first) ** 0.75)))
    with closing(tracked(count(), "ages of the wake")) as ticks:  # type: ignore[type-var]

        def integrand(root: float) -> Array:
            next(ticks)
            # In the root of the age, since the youngest waves are not smooth in the age itself.
            return 2 * root * at(root * root)

        # SciPy stops at an eighth of the tolerance.
        options = {"epsabs": 4 * allowed, "epsrel": 0, "limit": _MOST_PANELS, "points": edges[1:-1]}
        values, error, outcome = quad_vec(integrand, *edges[[0, -1]], norm="max", full_output=True, **options)
    return values, error, np.abs(outcome.integrals[:, 0]).sum(axis=0)
