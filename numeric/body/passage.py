"""The waves that each stretch of a body's path receives from the earlier ones.

What a stretch sends out is known on a coarse grid in ω and θ. It is interpolated to a grid that resolves the whole
run, moved to one origin in space and time, and summed. The transpose of each step brings the sum back to the coarse
grid, where it has the same integral against any smooth function. The fast multipole method passes plane waves so.
"""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.fft import fft, ifft, next_fast_len

from wakeproof.numeric.body.kochin import harmonics
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array, polar

Rule = tuple[Array, Array]  # nodes in ω, and weights
_TOGETHER = 16  # frequencies to a product of matrices


def _interpolation(coarse: Array, fine: Array) -> Array:
    middle, half = (coarse[-1] + coarse[0]) / 2, (coarse[-1] - coarse[0]) / 2
    known, wanted = (legvander((nodes - middle) / half, len(coarse) - 1) for nodes in (coarse, fine))
    return wanted @ np.linalg.inv(known)


def _times(matrix: Array, values: Array) -> Array:
    """A real matrix, along the first axis."""
    flat = matrix @ values.reshape(len(values), -1).view(float)
    return flat.view(complex).reshape(-1, *values.shape[1:])


def _passed(series: Array, places: Array, phases: Array, used: Array, fineness: int) -> Array:
    """At one frequency. Each stretch has a Fourier series in θ, a place times κ, and a phase ωτ."""
    top = series.shape[1] // 2
    across = float(np.hypot(*np.ptp(places, axis=1)))
    half = next_fast_len(top + harmonics(across, 2 + 2 * fineness) // 2)
    theta = np.arange(half) * (np.pi / half)
    moved = polar(1.0, places.T @ np.array([np.cos(theta), np.sin(theta)]))
    moved = np.hstack([moved, moved.conj()])
    waves, delays = np.zeros_like(moved), np.exp(-1j * phases)[:, None]
    waves[:, :top], waves[:, -top:] = series[:, :top] * delays, series[:, top:] * delays
    waves = ifft(waves, overwrite_x=True)
    waves *= moved
    # The first stretch has no earlier one.
    total = np.cumsum(waves, 0, out=waves)[used - 1] * moved[used].conj()
    back = fft(total, overwrite_x=True)
    return np.hstack([back[:, :top], back[:, -top:]]) * (delays[used].conj() * (used > 0)[:, None])


def arriving(
    sent: Array,
    coarse: Rule,
    fine: Rule,
    instants: Array,
    places: Array,
    used: Array,
    g: float,
    fineness: int,
) -> Array:
    """The sum of `sent` over the earlier stretches, as seen from each one that is `used`.

    Both hold ∫ H cos ωτ dτ and ∫ H sin ωτ dτ, by frequency, stretch, kind and angle over half a turn.
    """
    even, odd = sent[:, :, 0], sent[:, :, 1]
    # H at θ + π is its conjugate, so these two make ∫ H exp(-iωτ) dτ over a whole turn.
    series = fft(np.concatenate([even - 1j * odd, (even + 1j * odd).conj()], -1))
    received = np.zeros((len(series), len(used), series.shape[2]), complex)
    (omegas, weights), matrix = fine, _interpolation(coarse[0], fine[0])
    for start in tracked(range(0, len(omegas) * bool(used.any()), _TOGETHER), "passing waves"):
        rows = slice(start, start + _TOGETHER)
        found = [
            _passed(own, omega**2 / g * places, omega * instants, used, fineness)
            for omega, own in zip(omegas[rows], _times(matrix[rows], series), strict=True)
        ]
        received += _times(matrix[rows].T * weights[rows] / coarse[1][:, None], np.array(found))
    ahead, astern = np.split(ifft(received), 2, -1)
    return np.stack([ahead + astern.conj(), 1j * (ahead - astern.conj())], 2) / 2
