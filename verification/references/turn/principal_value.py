"""The principal value in the steady `yaw` of a hull that is not symmetric fore and aft, by Ewald's splitting:

    Σₙ ⨍ (m/N)³ C Y (1/(n - m) + 1/(n + m)) dm,  with C and Y at the order n and the wave number κ (m/N)².

It is what the hull's even slope feels from the whole past. The last half lap or so, faded out smoothly, is integrated
in time by `memory`: that holds the local flow, whose sum over n is slow. What is left has a Gaussian in n - m.
For the long waves it is summed as it stands, on the real axis. For the short ones Poisson's formula does the sum
over n, and leaves -⨍ (m/N)³ C Y π cot(πm) dm at the real order n = m. Of that, the part that oscillates with the
carrier is a sum of residues, which `short_waves` takes.

The fast solver instead turns each n's path to a ray, and extrapolates the sum.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.references.turn.centre_plane import on_panels
from wakeproof.verification.references.turn.harmonics import Orbit
from wakeproof.verification.references.turn.memory import MOST_CELLS, Memory, has_few_cells, on_circle
from wakeproof.verification.references.turn.short_waves import blocks, rising, tail_bounds

_RANGE = (0.1, 3000)  # of N: below it the long waves are costly, and above it the last half lap
_FADE = 0.28  # radians of the circle
_REACH = 38  # orders on each side of m, past which the Gaussian is below 1e-12
_ROUNDING = 1e-12  # of the terms


def obstacle(orbit: Orbit) -> str | None:
    """The limit that this case is beyond, if any."""
    if not _RANGE[0] <= orbit.waves <= _RANGE[1]:
        return f"a radius from {_RANGE[0]} to {_RANGE[1]} times c²/g"
    if not has_few_cells(orbit.hull.even, orbit.strut):
        return f"at most {MOST_CELLS} stations, counting their mirror images"
    return None


def window(orbit: Orbit) -> tuple[float, float]:
    """Its middle and its width in m. Past λ = 2.2 no wave crosses the circle before the fade is over."""
    # The turning point n = m²/N must also be out of the Gaussian's reach.
    clear = orbit.waves * (1 + math.sqrt(1 + 4 * _REACH / orbit.waves)) / 2
    first = math.ceil(max(orbit.first_short, 2.2 * orbit.waves, clear))
    # The window's own frequencies must not bring the carrier's down to the fade.
    width = math.ceil(10 / (4 * math.sqrt((first / orbit.waves) ** 2 - 1) - 5))
    return first + 5 * width, width


def _fade_at(orbit: Orbit) -> float:
    """The fade begins once the hull is clear of where it was."""
    return 2.2 * math.atan(1 / orbit.radius) + 5 * _FADE


def _recent(orbit: Orbit, allowed: float) -> Array:
    radius, middle = orbit.radius, _fade_at(orbit)

    def past(age: float) -> tuple[complex, float, Sequence[float]]:
        apart, angle = on_circle(radius, age)
        return apart, angle, [special.erfc((angle - middle) / _FADE) / 2]

    memory = Memory(orbit.kappa, orbit.beta, orbit.hull.even, [orbit.strut])
    return memory.between(past, 0, radius * (middle + 5 * _FADE), allowed)[:, 0]


def _products(orbit: Orbit, m: Array, orders: Array) -> Array:
    """C Y for each of the falling orders (rows) and each m. Jₙ comes down by its recurrence."""
    u, du = orbit.rule(m[-1], lower=0)
    even, _, strut = np.moveaxis(orbit.sources(m, u) * 2 * du[..., None], -1, 0).reshape(3, len(m), -1)
    z = np.outer(orbit.kappa * (m / orbit.waves) ** 2, np.hypot(u.ravel(), orbit.radius))
    angle, found = np.arctan(u.ravel() / orbit.radius), np.zeros((len(orders), len(m)))
    above = bessel = np.zeros(z.shape)
    for row, n in enumerate(orders):
        # Each row starts where it is no longer negligible, and so before it could underflow.
        fresh = (bessel[:, 0] == 0) & (n * np.log(2 * n / (np.e * z[:, 0])) < 200)
        above, bessel = bessel, 2 * (n + 1) / z * bessel - above
        above[fresh], bessel[fresh] = special.jv(n + 1, z[fresh]), special.jv(n, z[fresh])
        found[row] = ((even * bessel) @ np.cos(n * angle)) * ((strut * bessel) @ np.sin(n * angle))
    return found


def _long_waves(orbit: Orbit) -> Array:
    """Panels of m are centred on the poles, so that Gauss's rule takes the principal value."""
    (middle, width), total = window(orbit), np.zeros(2)
    for centre in tracked(range(int(middle + 5 * width) + 1), "long waves of the principal value"):
        frequency = 4 * (centre + 1) / orbit.waves * math.hypot(1, 1 / orbit.radius) + 2 * _fade_at(orbit)
        frequency += 10 / width
        edges = centre + np.linspace(-0.5, 0.5, 2 + 2 * int(frequency / 80))
        if not centre:
            edges = np.union1d(edges[edges > 0], [0, *0.5 ** np.arange(1, 12)])
        half = frequency * np.diff(edges).max() / 2
        m, dm = map(np.ravel, on_panels(edges, 2 * int(half / 4 + 2.5 * half ** (1 / 3) + 3)))
        n = np.arange(centre + _REACH, max(centre - _REACH, 0), -1.0)
        gaps = n[:, None] + np.array([-m, m])[:, None]
        kernel = (np.cos(gaps * _fade_at(orbit)) * np.exp(-((gaps * _FADE / 2) ** 2)) / gaps).sum(axis=0)
        weights = (m / orbit.waves) ** 3 * (1 - rising(m, middle, width)) * dm
        terms = _products(orbit, m, n) * kernel * weights
        total += terms.sum(), _ROUNDING * np.abs(terms).sum()
    return total


def _passing(orbit: Orbit, allowed: float) -> Array:
    """The short waves of earlier laps that pass from one part of the hull to another, window by window.

    Midpoints between the poles take the principal value exactly, if they resolve the envelopes.
    """
    (middle, width), tails = window(orbit), tail_bounds(orbit)
    # Of all the terms, only those near a stationary point add up, and the points are far apart.
    share = min(1, 6 / (orbit.radius * math.sqrt(orbit.waves)))
    total, rounding, work, start = 0.0, 0.0, 0.0, middle - 5 * width
    while (left := share * tails(start)[2]) > allowed and work < 0.5:
        end = 1.2 * middle + 40, middle / 60 + 4
        stop = end[0] + 5 * end[1]
        steps = math.ceil((orbit.frequency(stop) + 1 / orbit.radius + 10 / width) / (2 * np.pi))
        # With one step, the envelopes are too slow to have a part that is a whole lap old.
        terms = blocks(orbit, math.floor(start) + 0.5 / steps, 1 / steps) if steps > 1 else ()
        for m, envelopes, done in tracked(terms, "blocks of the principal value"):
            weights = (m / orbit.waves) ** 3 * (rising(m, middle, width) - rising(m, *end)) / steps
            own = -np.pi / 2 * weights * (envelopes[:, 0] * envelopes[:, 2].conj()).real / np.tan(np.pi * m)
            total, rounding = total + own.sum(), rounding + _ROUNDING * np.abs(own).sum()
            if m[-1] > stop:
                work += done
                break
        (middle, width), start = end, end[0] - 5 * end[1]
    return np.array([total, rounding + left])


@lru_cache(maxsize=1)  # a second pass is often for `thickness` alone
def principal_value(orbit: Orbit, allowed: float) -> Array:
    """All but the residues that `short_sums` takes; and its error."""
    return _recent(orbit, allowed / 2) + _long_waves(orbit) + _passing(orbit, allowed / 2)
