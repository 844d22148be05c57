"""The whole Cauchy–Poisson kernel between two vertical lines of sources, with no cut in the wave number:

    G(r, τ) = ∫₀^∞ J₀(k r) cos(√(κk) τ) E(k) k dk = 2/(κτ²)² ∫₀^∞ J₀(s²/4φ) cos(s) E(s²/κτ²) s³ ds.

E is the product of two depth integrals, and φ = κτ²/4r is the phase of the wave that has come r in the time τ. The
path in s leaves the real axis once it is past the saddle s = 2φ. For a large φ the saddle's wave and the rest are
taken apart, and each is smooth. All are tabulated on demand, in octaves of τ and panels of φ.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import chebyshev, hermite
from scipy import special

from wakeproof.numeric.quadrature import Array
from wakeproof.verification.references.turn.centre_plane import on_panels

APART = 128.0  # the φ from which the wave is taken apart; the two then overlap by exp(-0.29 φ)
_POINTS = chebyshev.chebpts1(20)
_ANALYSIS = np.linalg.inv(chebyshev.chebvander(_POINTS, len(_POINTS) - 1))
_EDGES = np.concatenate([2.0 ** np.arange(-120, 3), np.arange(8, APART, 4), APART * 2.0 ** np.arange(90)])
_RAY = np.exp(1j * np.pi / 6)
_DEEPEST = 1e-7  # of √φ: the least s, for a finite draught


def _level(panel: int) -> float:
    """Panels share a path: the power of two that bounds their φ, or infinity where the wave is apart."""
    return math.inf if _EDGES[panel] >= APART else float(2 ** np.ceil(np.log2(_EDGES[panel + 1])))


@cache
def _path(level: float, bottomless: bool) -> list[tuple[Array, Array]]:
    """Nodes s and their weights: on the real axis, and then on a ray."""
    if math.isinf(level):
        turn, steps = 1.0, np.array([0, 1, 3, 7, *range(14, 141, 14)])
    else:
        turn, steps = max(2 * level, level**0.5), level**0.5 * np.array([0, 0.5, 1, 2, 3.5, 5, 7, 9, 11, 14])
        # On the longer paths, the least φ's wave dies away quickly.
        steps = np.union1d(steps, [1, 2, 4] if level > 8 else [])
    # At infinite draught the integral diverges at s = 0. A common cut leaves a constant, which no closed hull feels.
    least = 4.0**-34 if bottomless else _DEEPEST * min(1, level**0.5)
    graded = 4.0 ** np.arange(math.floor(math.log(least, 4)), 2)
    axis = np.unique([*graded[graded < turn], *np.arange(8, turn, 4), turn])
    rules = (on_panels(edges, 16) for edges in (axis, turn + _RAY * steps))
    return [(s.ravel(), (s**3 * ds).ravel()) for s, ds in rules]


@cache
def _rule(panel: int, bottomless: bool) -> list[Array]:
    """On each part of the path, a row of weights for each φ. The real part of the sum is all but the wave apart."""
    lower, upper = _EDGES[panel : panel + 2]
    phi = lower + (upper - lower) * (1 + _POINTS[:, None]) / 2
    (s, ds), (t, dt) = _path(_level(panel), bottomless)
    z = t * t / (4 * phi)
    if lower >= APART:
        ray = special.jv(0, z) * np.exp(1j * t)
    else:
        ray = special.hankel1e(0, z) * (np.exp(1j * (z + t)) + np.exp(1j * (z - t))) / 2
    return [special.j0(s * s / (4 * phi)) * np.cos(s) * ds, ray * dt]


@cache
def _saddle(panel: int) -> tuple[Array, Array]:
    """For each φ of a panel, the nodes and weights of the wave, less its factor exp(-iφ)."""
    lower, upper = _EDGES[panel : panel + 2]
    phi, (x, weights) = lower + (upper - lower) * (1 + _POINTS[:, None]) / 2, hermite.hermgauss(16)
    step = 2 * np.sqrt(1j * phi)
    s = 2 * phi + step * x
    return s, special.hankel1e(0, s * s / (4 * phi)) / 2 * s**3 * step * weights


class Kernel:
    def __init__(self, kappa: float, depths: Callable[[Array], Array], bottomless: bool) -> None:
        """`depths` gives each E at k/κ, as a first axis."""
        self.kappa, self._depths, self._bottomless = kappa, depths, bottomless
        self._smooth, self._wave = cache(self._smooth_tile), cache(self._wave_tile)
        self._on_path = lru_cache(2)(
            lambda octave, level: [self._at(octave, s) for s, _ in _path(level, bottomless)]
        )

    def _at(self, octave: int, s: Array) -> Array:
        """By E, age and node."""
        ages = 2.0 ** (octave + (1 + _POINTS) / 2)
        return self._depths(np.multiply.outer((self.kappa * ages) ** -2, s * s))

    def _smooth_tile(self, octave: int, panel: int) -> Array:
        parts = zip(self._on_path(octave, _level(panel)), _rule(panel, self._bottomless), strict=True)
        values = sum((depths @ weights.T).real for depths, weights in parts)
        return (_ANALYSIS @ values @ _ANALYSIS.T).transpose(1, 2, 0)

    def _wave_tile(self, octave: int, panel: int) -> Array:
        s, weights = _saddle(panel)
        return (_ANALYSIS @ (self._at(octave, s) * weights).sum(axis=-1) @ _ANALYSIS.T).transpose(1, 2, 0)

    def __call__(self, r: Array, age: float, most: float) -> tuple[Array, Array]:
        """For rising r, a column for each E: all but the wave apart, and that wave as far as φ = `most`."""
        octave, phi = math.floor(math.log2(age)), self.kappa * age**2 / (4 * r)
        in_age = np.cos(np.arange(len(_POINTS)) * math.acos(2 * (math.log2(age) - octave) - 1))
        in_age *= 2 / (self.kappa * age**2) ** 2
        panels = np.searchsorted(_EDGES, phi, side="right") - 1
        shares = (phi - _EDGES[panels]) / (_EDGES[panels + 1] - _EDGES[panels])
        basis = chebyshev.chebvander(2 * shares - 1, len(_POINTS) - 1)
        starts, smooth, waves = np.flatnonzero(np.diff(panels, prepend=-1)), [], []
        for start, stop in zip(starts, [*starts[1:], len(r)], strict=True):
            panel, own = int(panels[start]), basis[start:stop]
            smooth.append(own @ (in_age @ self._smooth(octave, panel).swapaxes(0, 1)))
            if APART <= _EDGES[panel] < most:
                wave = own @ (in_age @ self._wave(octave, panel).swapaxes(0, 1))
                waves.append((wave * np.exp(-1j * phi[start:stop, None])).real)
            else:
                waves.append(np.zeros(smooth[-1].shape))
        return np.concatenate(smooth), np.concatenate(waves)
