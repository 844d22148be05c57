"""The Cauchy–Poisson kernel of one band of wave numbers: ∫ f(k) J₀(k r) cos(√(gk) age) k dk, for several f.

It is a ring that spreads at the band's group velocities. It holds no wave shorter than the band's, so three
samples to that wavelength fix it, and a filter turns those into short polynomials in r that are quick to look up.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.chebyshev import chebpts1
from scipy.special import i0, j0

from wakeproof.numeric.quadrature import Array, gauss_panels
from wakeproof.numeric.window import Window

_SAMPLES = 3  # to the shortest wavelength
_PIECES = 8  # between two samples
_BLOCK = 64  # samples whose Bessel functions are kept together
_KEPT = 2.5e7  # Bessel functions in all


@dataclass(frozen=True)
class Ring:
    """Where a band's kernel is not negligible."""

    slowest: float
    fastest: float
    blur: float

    @classmethod
    def of(cls, window: Window, g: float, accuracy: float) -> "Ring":
        lowest, highest, blur = window.support(accuracy)
        if window.lower is None:
            return cls(0, 1e100, blur)
        return cls(math.sqrt(g / highest) / 2, math.sqrt(g / lowest) / 2, blur)

    def inner(self, age: Array) -> Array:
        return self.slowest * age - self.blur

    def outer(self, age: Array) -> Array:
        return self.fastest * age + self.blur


def wavenumbers(
    window: Window, g: float, accuracy: float, farthest: float, oldest: float
) -> tuple[Array, Array]:
    """A rule for ∫ window(k) k dk that holds up to this distance and age."""
    lowest, highest, blur = window.support(accuracy)
    if window.lower:
        # The period of the trapezoid rule is longer than any wave of the band has come.
        period = farthest + Ring.of(window, g, accuracy).fastest * oldest + 2 * blur
        k, step = np.linspace(lowest, highest, math.ceil((highest - lowest) * period / 6) + 2, retstep=True)
        return k, step * k * window(k)
    # In √k, in panels of equal phase, with the first graded towards the longest waves.
    a, b = highest * (farthest + 2 * blur), math.sqrt(g * highest) * oldest
    turned = np.linspace(0, a + b, math.ceil((a + b) / 45) + 2)[1:]
    edges = 2 * turned / (b + np.sqrt(b * b + 4 * a * turned))
    # The window is smooth but for its ends, so one is made an edge too.
    start = math.sqrt(1 - 2 * window.upper.width * window.upper.cut / highest)
    edges = np.unique([0, *edges[0] * np.array([0.05, 0.25, 0.65]), start, *edges])
    nodes, shares = gauss_panels(32)
    roots = (edges[:-1, None] + np.diff(edges)[:, None] * nodes).ravel()
    k = highest * roots**2
    return k, 2 * highest * roots * np.outer(np.diff(edges), shares).ravel() * k * window(k)


class Ripples:
    def __init__(
        self, k: Array, weights: Array, g: float, highest: float, accuracy: float, kind: type
    ) -> None:
        """`weights` has a row for each f."""
        self.frequencies, self.weights = np.sqrt(g * k), weights
        self.spacing = spacing = 2 * np.pi / (_SAMPLES * highest)
        self._bessel = lru_cache(int(_KEPT / (_BLOCK * len(k))) + 1)(
            lambda block: j0(np.outer(k, spacing * np.arange(block * _BLOCK, (block + 1) * _BLOCK)))
        )
        self._filter: Array = _filter(accuracy).astype(kind)

    def table(self, ages: Array, nearest: float, farthest: float) -> Callable[[Array], list[Array]]:
        """A function of distances, a row for each age, that gives each kernel and spoils its argument.

        Outside the range the kernels are zero.
        """
        taps = self._filter.shape[1]
        first, last = int(nearest / self.spacing), int(farthest / self.spacing)
        start, stop = first - taps // 2 + 1, last + taps // 2 + 1
        waves = (self.weights[:, None] * np.cos(np.outer(ages, self.frequencies))).reshape(
            -1, len(self.frequencies)
        )
        blocks = range(start // _BLOCK, (stop - 1) // _BLOCK + 1)
        samples = np.concatenate([waves @ self._bessel(block) for block in blocks], axis=1)
        samples = samples[:, start % _BLOCK :][:, : stop - start + 2]
        windows = np.zeros((len(waves), last - first + 3, taps), self._filter.dtype)
        windows[:, 1:-1] = sliding_window_view(samples, taps, axis=1)[:, : last - first + 1]
        # Indexed by kernel, power and piece, the pieces of all ages end to end.
        powers = windows.reshape(len(self.weights), 1, -1, taps) @ self._filter
        powers = powers.reshape(*powers.shape[:2], -1)
        count = windows.shape[1] * _PIECES
        rows = count * np.arange(len(ages))[:, None]

        def look_up(r: Array) -> list[Array]:
            r *= _PIECES / self.spacing
            r -= (first - 1) * _PIECES
            whole = np.floor(r.clip(0, count - 1, out=r))
            x = np.subtract(r, whole, out=r).astype(powers.dtype, copy=False)
            index, spare = whole.astype(np.intp), np.empty_like(x)
            index += rows
            found = []
            for highest, *lower in powers:
                total = highest.take(index, mode="clip")
                for row in lower:
                    total *= x
                    total += row.take(index, out=spare, mode="clip")
                found.append(total)
            return found

        return look_up


def _filter(accuracy: float) -> Array:
    """From the samples about an interval to its polynomials: indexed by falling power, sample and piece."""
    # The window leaves little at the top of its band, so the polynomials are chosen for three quarters of it.
    quarter = 0.75 * np.pi / (2 * _SAMPLES * _PIECES)
    count = next(n for n in range(3, 20) if 2 * quarter**n / math.factorial(n) < math.exp(-accuracy))
    # A sinc under Kaiser's window, which is as long as the gap between the band and its alias requires.
    steepness = accuracy + 1
    reach = math.ceil(steepness / (np.pi * (1 - 2 / _SAMPLES)))
    nodes = (chebpts1(count) + 1) / 2
    offsets = (nodes[:, None, None] + np.arange(_PIECES)) / _PIECES - np.arange(1 - reach, reach + 1)[:, None]
    values = np.sinc(offsets) * i0(steepness * np.sqrt(1 - (offsets / reach) ** 2)) / i0(steepness)
    return np.tensordot(np.linalg.inv(np.vander(nodes)), values, 1)
