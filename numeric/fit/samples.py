"""From the rows of a log to a few averages in each period: without replaced rows, spikes and vibration."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter
from scipy.optimize import minimize_scalar

from wakeproof.numeric.quadrature import Array

_SPIKE_WINDOW, _SPIKE_DEVIATIONS, _SPIKE_SHARE = 9, 8, 0.1
_MAD_TO_DEVIATION = 1.4826
_MOST_TONES = 6
_LOWEST_TONE = 3  # times the oscillation's frequency; a slower one cannot be told from the start's transient
_PROMINENCE = 5  # over the spectrum's local median, which noise alone passes once in 2^25 lines
_SPECTRAL_WINDOW = 21  # lines
_PADDING = 4


class Averages(NamedTuple):
    t: Array
    force: Array
    counts: Array


def standing_rows(t: Array) -> Array:
    """Their indices, in order of time. Where time steps back, as at a restart, the later rows replace the earlier."""
    steps = np.diff(t)
    back = steps < 0
    if len(t) > 1 and (not (steps > 0).any() or np.median(np.abs(steps)) > np.ptp(t) / 8):
        return np.argsort(t, kind="stable")  # reversed or shuffled, and not restarted
    restarts = np.append(np.where(back, t[1:], np.inf), np.inf)
    return np.flatnonzero(t < np.minimum.accumulate(restarts[::-1])[::-1])


def spikes(force: Array) -> Array:
    """Hampel's test. A sample must also stand out from the whole trace, or a smooth crest would be a spike."""
    smooth = median_filter(force, _SPIKE_WINDOW, mode="mirror")
    scatter = _MAD_TO_DEVIATION * np.median(np.abs(np.diff(force)))
    late = smooth[len(smooth) // 4 :]
    return np.abs(force - smooth) > max(_SPIKE_DEVIATIONS * scatter, _SPIKE_SHARE * np.ptp(late))


def averaged(samples: Averages, bins: int) -> Averages:
    """Over equal spans of time. Empty ones are left out."""
    t, force, count = samples
    if len(t) <= bins and (np.diff(t) > 0).all():
        return samples
    place = np.minimum(((t - t[0]) / (t[-1] - t[0]) * bins).astype(int), bins - 1)
    total = np.bincount(place, count)
    t, force = (np.bincount(place, count * values)[total > 0] / total[total > 0] for values in (t, force))
    return Averages(t, force, total[total > 0])


def without_vibration(samples: Averages, period: float) -> tuple[Averages, list[float]]:
    """Steady tones are found in the spectrum and taken out, strongest first. Also returns their frequencies."""
    t, force, count = samples
    span, size = t[-1] - t[0], len(t)
    even, window = np.linspace(t[0], t[-1], size), np.hanning(size)
    weights = np.sin(np.pi * (t - t[0]) / span) ** 2 * np.gradient(t)
    frequencies = np.fft.rfftfreq(_PADDING * size, even[1] - even[0])
    allowed = (frequencies > _LOWEST_TONE / period + 1 / span) & (frequencies < frequencies[-1] - 1 / span)
    tones: list[float] = []
    while len(tones) < _MOST_TONES:
        swing = force - np.average(force, weights=weights)
        spectrum = np.abs(np.fft.rfft(window * np.interp(even, t, swing), _PADDING * size))
        floor = median_filter(spectrum, _PADDING * _SPECTRAL_WINDOW + 1, mode="mirror")
        is_peak = (spectrum >= np.roll(spectrum, 1)) & (spectrum > np.roll(spectrum, -1))
        if not (peaks := np.flatnonzero(allowed & is_peak & (spectrum > _PROMINENCE * floor))).size:
            break
        frequency, tone = _tone(t - t[0], swing, weights, frequencies[peaks[spectrum[peaks].argmax()]])
        force = force - tone
        tones.append(frequency)
    return Averages(t, force, count), tones


def _tone(t: Array, swing: Array, weights: Array, near: float) -> tuple[float, Array]:
    def amplitude(lines: float) -> complex:
        return complex(
            2 * np.average(swing * np.exp(-2j * np.pi * (near + lines / t[-1]) * t), weights=weights)
        )

    best = minimize_scalar(lambda lines: -abs(amplitude(lines)), bounds=(-0.5, 0.5), method="bounded").x
    frequency = float(near + best / t[-1])
    return frequency, (amplitude(best) * np.exp(2j * np.pi * frequency * t)).real
