"""The principal-value part of `yaw` on a circle, Σₙ λ ⨍ x C Y/(λ² - x) dx with x = k/ν: the ship's local flow.

In C Y, the product Jₙ(kr) Jₙ(kr') is the real part of Jₙ at the smaller radius times H⁽¹⁾ₙ at the larger. Call
the ordered double integral with that kernel G. It is bounded above the axis, so the path turns to a ray at π/4,
and leaves half a residue, π λ³ Im G(λ²). On the ray nothing oscillates with k, and the terms are smooth in n.
So are the residues, except near the turning point n = N, and for a part beyond it that `circle` sums.

By the Wronskian, the kernel is √(P P') exp(i ∫ dr/(π r P)) with P = Jₙ H⁽¹⁾ₙ. So the inner integral solves a stiff
linear equation, which an upwind Galerkin method takes from the bow to midships.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from wakeproof.numeric.quadrature import Array, gauss, polar
from wakeproof.numeric.turn import hankel
from wakeproof.numeric.turn.harmonics import Circle
from wakeproof.numeric.turn.order_interpolation import Block, on_integers

_DIRECTION = np.exp(1j * np.pi / 4)
_ACCURACY = 1e-9
_FINE, _FAIR, _ROUGH = (14, 0.2), (12, 0.25), (10, 0.36)  # nodes to a panel, and the step along the ray
_PANEL = 8.0  # radians
_WIDE_NODES, _WIDE_PANEL = 40, 36.0  # where there is no equation to solve
_LONG_WAVES, _REACHES = 20, (64, 96, 144, 216)  # of kx L/2
_MOST_RADIANS = 3000  # along the hull, in a residue
_CUTS = np.linspace(1, 0.5, 11)


@cache
def _upwind(count: int) -> tuple[Array, Array, Array]:
    """On [-1, 1]: the derivative for no inflow at -1, what a unit inflow adds, and the row for the value at 1."""
    nodes, weights = gauss(count)
    analysis = np.linalg.inv(legendre.legvander(nodes, count - 1))
    inlet, outlet = legendre.legvander(np.array([-1.0, 1.0]), count - 1) @ analysis
    slope = legendre.legvander(nodes, count - 2) @ legendre.legder(analysis)
    return slope + np.outer(inlet / weights, inlet), inlet / weights, outlet


def _grid(circle: Circle, frequency: float, width: float, count: int) -> tuple[Array, Array]:
    """Nodes from the bow to midships, a row to a panel, and half the width of each panel."""
    frequency += circle.hull.rate + circle.hull.degree + 6 / circle.radius
    cuts = [
        np.linspace(a, b, math.ceil(frequency * (b - a) / width), endpoint=False)
        for a, b in pairwise(circle.hull.breaks)
    ]
    edges = np.append(np.concatenate(cuts), 1)[::-1]
    halves = -np.diff(edges) / 2
    return edges[:-1, None] - halves[:, None] * (1 + gauss(count)[0]), halves


def _factors(circle: Circle, n: Array, x: Array, u: Array) -> Array:
    """Those of C and of Y, indexed by case, panel, node and which of the two."""
    even, _, strut = circle.slopes(u[::-1, ::-1], x, in_panels=True)[..., ::-1].reshape(3, len(n), *u.shape)
    turned = polar(1.0, np.multiply.outer(n, np.arctan(u / circle.radius)))
    return np.stack([even * turned.real, strut * turned.imag], axis=-1)


def _damped(circle: Circle, n: Array, x: Array, count: int) -> Array:
    """G at each pair of n and x, where P has no zeros."""
    u, halves = _grid(circle, float(n.max()) / circle.radius, _PANEL, count)
    matrix, inflow, outlet = _upwind(count)
    system = np.tile(matrix.astype(complex), (len(n), 1, 1))
    total, carried = np.zeros(len(n), complex), np.zeros((len(n), 1, 2), complex)
    for nodes, half, factors in zip(u, halves, _factors(circle, n, x, u).swapaxes(0, 1), strict=True):
        square = nodes**2 + circle.radius**2
        own = 1j * hankel.product(n[:, None], np.multiply.outer(circle.kappa * x, np.sqrt(square)), _ACCURACY)
        sources = half * factors * np.sqrt(own)[..., None]
        damping = half * nodes / (np.pi * square * own)
        system.reshape(len(n), -1)[:, :: count + 1] = matrix.diagonal() + damping
        inner = np.linalg.solve(system, sources + inflow[:, None] * carried)
        carried = (outlet @ inner)[:, None]
        total += (sources[..., ::-1] * inner).sum(axis=-1) @ gauss(count)[1]
    return -1j * total


def _along_ray(circle: Circle, n: Array, count: int, step: float) -> Array:
    """In log x, squeezed double-exponentially below the finest scale and above the coarsest."""
    secant = n / circle.waves
    finest = 0.2 * np.minimum(np.minimum(secant, secant**2), 1 / circle.beta)
    coarsest = 10 * np.maximum(np.maximum(secant, secant**2), max(1 / circle.beta, 1 / circle.waves))
    span = np.log(coarsest / finest)[:, None]
    nodes = math.ceil((span.max() + 4) / step)
    tau = (span + 4) * np.linspace(0, 1, nodes + 1) - 2
    below, above = np.exp(-tau), np.exp(tau - span)
    x = finest[:, None] * np.exp(tau - below + above) * _DIRECTION
    values = _damped(circle, n.repeat(nodes + 1), x.ravel(), count).reshape(x.shape)
    weights = (span + 4) / nodes * (1 + below + above)
    return secant * (values * x * x / (secant[:, None] ** 2 - x) * weights).real.sum(axis=1)


def _long_waves(circle: Circle, n: Array) -> Array:
    """Rows: the terms on the ray, and the same by a rougher rule."""
    return np.array([_along_ray(circle, n, *rule) for rule in (_FINE, _FAIR)])


def _short_waves(circle: Circle, n: Array) -> Array:
    """These are small, so a rough rule serves, and a sample shows how rough."""
    terms = _along_ray(circle, n, *_ROUGH)
    gap = np.abs(_along_ray(circle, n[::9], *_FAIR) - terms[::9]).mean()
    return np.array([terms, terms + 2 * gap])


def _below_turning(circle: Circle, n: Array) -> Array:
    secant = n / circle.waves
    return np.array(
        [np.pi * secant**3 * _damped(circle, n, secant**2, rule[0]).imag for rule in (_FINE, _FAIR)]
    )


def _beyond_turning(circle: Circle, whole: bool, n: Array) -> Array:
    """The residues, or only their smooth part, with half the conjugate of H⁽¹⁾ in place of J."""
    secant = n / circle.waves
    most = float(secant.max())
    u, halves = _grid(circle, circle.kappa * most * (1 + most / circle.radius), _WIDE_PANEL, _WIDE_NODES)
    if whole:
        z = np.multiply.outer(circle.kappa * secant**2, np.hypot(u, circle.radius))
        inside, outside = special.jv(n[:, None, None], z), 1j * special.yv(n[:, None, None], z)
    else:
        size, angle = circle.outgoing(n, u.ravel())
        outside = (size * polar(1.0, angle)).reshape(len(n), *u.shape)
        inside = outside.conj() / 2
    factors = np.moveaxis(_factors(circle, n, secant**2, u).real, -1, 0) * halves[:, None]
    weights, sources = gauss(_WIDE_NODES)[1], factors * outside
    totals = sources @ weights
    inner = (sources.reshape(-1, _WIDE_NODES) @ np.linalg.inv(_upwind(_WIDE_NODES)[0]).T).reshape(
        sources.shape
    )
    inner += (totals.cumsum(axis=-1) - totals)[..., None]
    terms = np.pi * secant**3 * ((factors[::-1] * inside * inner).imag @ weights).sum(axis=(0, 2))
    return np.array([terms, terms])


def _summed(blocks: Sequence[Block], last: float = math.inf) -> tuple[Array, float]:
    """The sums under windows that close smoothly by each share of `last`, and the error of the terms."""
    sums, error = np.zeros(len(_CUTS)), 0.0
    for n, (fine, rough), missed in blocks:
        sums += special.erfc(9 * (n / (last * _CUTS[:, None]) - 0.55)) @ fine / 2
        error += abs((fine - rough).sum()) + _ACCURACY * np.abs(fine).sum() + len(n) * missed[0]
    return sums, error


def _extrapolated(sums: Array) -> tuple[float, float]:
    """A window removes the terms that oscillate, and the others fall about as n⁻⁴. Models of that differ a little."""
    x, log = 1 / _CUTS, np.log(_CUTS)
    models = ([x**3, x**4, x**5], [x**3, x**3 * log, x**4], [x**2, x**3, x**4])
    limits = [np.linalg.lstsq(np.array([x**0, *model]).T, sums, rcond=None)[0][0] for model in models]
    return float(np.median(limits)), 2 * float(np.ptp(limits))


def _ray_sum(circle: Circle, allowed: float) -> tuple[float, float]:
    def more(compute: Callable[[Circle, Array], Array], first: int, last: int) -> Iterator[Block]:
        return on_integers(
            partial(compute, circle), first, last, lambda _: 2 / circle.radius, lambda n: 3 * n, 1e-7
        )

    blocks = list(more(_long_waves, 1, int(_LONG_WAVES * circle.radius)))
    for reach in _REACHES:
        last = int(reach * circle.radius)
        blocks += more(_short_waves, int(blocks[-1][0][-1]) + 1, last)
        sums, error = _summed(blocks, last)
        total, left = _extrapolated(sums)
        # Until the waves are shorter than the transverse ones, the terms do not fall as the models do.
        if reach < 8 * circle.kappa:
            left += abs(sums[0] - sums[-1])
        if left < max(allowed, error):
            break
    return total, error + left


def _residue_sum(
    circle: Circle, beyond: int, tail: Callable[[float], float], allowed: float
) -> tuple[float, float]:
    def more(
        compute: Callable[[Array], Array], first: int, last: int, room: Callable[[float], float]
    ) -> Iterator[Block]:
        return on_integers(
            compute, first, last, lambda n: 1 / circle.radius + circle.frequency(n), room, 1e-7
        )

    # At the bow the turning point comes first.
    turning = circle.waves * circle.radius / math.hypot(1, circle.radius)
    below = max(0, int(turning - 2 * turning ** (1 / 3)))
    (total, *_), error = _summed(
        [
            *more(partial(_below_turning, circle), 1, below, lambda n: min(4 * n, (turning - n) / 1.5)),
            *more(partial(_beyond_turning, circle, True), below + 1, beyond - 1, lambda _: 0),
        ]
    )
    blocks: list[Block] = []
    done, last = beyond - 1, max(12 * beyond, int(_REACHES[0] * circle.radius))
    while True:
        blocks += more(
            partial(_beyond_turning, circle, False), done + 1, last, lambda n: 2 * (n - circle.waves)
        )
        sums, missed = _summed(blocks, last)
        # The sums so far say nothing of the crests that lie along the hull beyond λ = 2h/L.
        left = np.ptp(sums) / 3 + (tail(last / 2) if last < 3 * circle.waves * circle.radius else 0)
        done, last = last, int(1.3 * last)
        if left < allowed or last * circle.frequency(last) > _MOST_RADIANS:
            return total + sums[0], error + missed + left


def local_part(circle: Circle, beyond: int, tail: Callable[[float], float], allowed: float) -> Array:
    """The sum and its error. Debye's expansion holds from n = `beyond`; `tail(n)` bounds the residues after n."""
    return np.add(_ray_sum(circle, allowed / 2), _residue_sum(circle, beyond, tail, allowed / 2))
