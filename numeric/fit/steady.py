"""The steady value of a force trace, with an uncertainty that counts all that the trace leaves unknown.

`samples.py` reduces the trace to a few averages in each period. `model.py` gives the steady value for one choice of
the ramp's end, the period, the envelope and the noise, and `posterior.py` draws those choices as the trace allows.
The answer is the mixture of them all, so a doubt about any of them widens the interval.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from wakeproof.numeric.fit.model import Model, Unknowns, steady_values
from wakeproof.numeric.fit.posterior import draws
from wakeproof.numeric.fit.samples import Averages, averaged, spikes, without_vibration
from wakeproof.numeric.quadrature import Array

CONFIDENCE = 0.95
_LEAST_RANGE = 1e-8  # of the level, so that rounding is not fitted
_FINE_BINS = 2**14
_BINS_IN_A_PERIOD, _FEWEST_IN_A_PERIOD = 14, 4
_FEWEST_BINS, _ENOUGH_BINS = 48, 160
_PERIOD_SHOWN = 0.06  # the largest uncertainty of a period that counts as found
_DRIFT_SHOWN = 0.8  # the probability at which a drift is reported
_SETTLED = 1.0  # the ramp is over once its transient is under this multiple of the oscillation and the noise
_CURVE_IN_A_PERIOD = 40


@dataclass(frozen=True)
class Fit:
    steady: float
    uncertainty: float
    period: float | None  # None if the trace does not show it
    period_uncertainty: float | None
    amplitude: float  # at the last time
    mean: float
    begins: float
    drift: float | None  # the change of level from `begins` to the end
    scatter: float  # of the averages about the curve
    tones: list[float]
    spikes: int
    averages: Averages
    curve: tuple[Array, Array]


def fit_trace(
    t: Array, force: Array, period: float, decay: float | None, finds_ramp: bool, passage: float | None
) -> Fit:
    """The times must not fall. Without a `decay` there is no oscillation, and `period` is only a scale of time.

    `passage` is 2L/c, if the hull's length is known.
    """
    is_spike = spikes(force)
    t, force, spike_times = t[~is_spike], force[~is_spike], t[is_spike]
    periods = (t[-1] - t[0]) / period
    fine, tones = without_vibration(averaged(Averages(t, force, np.ones_like(t)), _FINE_BINS), period)
    bins = int(
        max(np.clip(_BINS_IN_A_PERIOD * periods, _FEWEST_BINS, _ENOUGH_BINS), _FEWEST_IN_A_PERIOD * periods)
    )
    coarse = averaged(fine, bins)
    level = float(np.median(coarse.force))
    scale = max(float(np.ptp(coarse.force)), _LEAST_RANGE * abs(level), 1e-100)
    weight = np.minimum(coarse.counts / np.median(coarse.counts), 1)
    model = Model(
        (coarse.t - t[0]) / period,
        (coarse.force - level) / scale,
        weight,
        decay,
        finds_ramp,
        passage and passage / period,
    )

    shares = draws(lambda shares: model.solve(shares).log_likelihood, len(Unknowns._fields))
    unknowns, solution = model.unknowns(shares), model.solve(shares)
    odds = np.array([1 - solution.drifts, solution.drifts])
    coefficients = (odds[..., None] * solution.coefficients).sum(0)
    drift = float(coefficients[:, -1].mean()) if solution.drifts.mean() > _DRIFT_SHOWN else None

    grid = np.linspace(0, periods, int(_CURVE_IN_A_PERIOD * periods) + 1)
    curve, envelope = np.zeros((2, len(grid)))
    for trial, own in zip(shares, coefficients, strict=True):
        terms = model.terms(model.unknowns(trial[None]), grid)[0]
        curve += terms @ own / len(shares)
        if decay is not None:
            waves, cosines, sines = terms[:, 1:7], own[1:7:2], own[2:7:2]
            swing = (waves[:, ::2] + 1j * waves[:, 1::2]) @ (cosines - 1j * sines)
            envelope += np.abs(swing) / len(shares)
    # A change of level that is yet to come leaves no mark, but is large where the oscillation is: at low speed.
    unseen = envelope[-_CURVE_IN_A_PERIOD // 2] * model.unseen_change(unknowns)
    steady, uncertainty = _interval(
        steady_values(solution.coefficients), np.hypot(solution.deviations, unseen), odds
    )
    noise = np.median(np.hypot(unknowns.white, unknowns.correlated))
    settled = np.median(model.transient(unknowns, grid), 0) < _SETTLED * (envelope + 4 * noise)
    settled &= grid >= np.median(unknowns.settles)
    first = min(int(settled.argmax()) if settled.any() else len(grid), len(grid) - 2) * finds_ramp
    begins = float(t[0] + period * grid[first])

    low, found, high = np.quantile(unknowns.period, [(1 - CONFIDENCE) / 2, 0.5, (1 + CONFIDENCE) / 2])
    spread = max(high - found, found - low)
    is_long = periods - grid[first] >= 2 * found and spread < _PERIOD_SHOWN * found
    is_shown = decay is not None and (is_long or not low < 1 + _PERIOD_SHOWN or not high > 1 - _PERIOD_SHOWN)
    # Averaging over a bin lowers a wave's height.
    flattening = np.sinc(periods / bins / found) if len(coarse.t) < len(fine.t) else 1
    kept = slice(min(np.searchsorted(t, begins), np.searchsorted(t, t[-1]) - 1), None)
    residual = (model.force - np.interp(model.t, grid, curve))[
        min(np.searchsorted(coarse.t, begins), len(coarse.t) - 1) :
    ]
    return Fit(
        steady=level + scale * steady,
        uncertainty=scale * (uncertainty + abs(drift or 0)),
        period=float(period * found) if is_shown else None,
        period_uncertainty=float(period * spread) if is_shown else None,
        amplitude=float(scale * envelope[-1] / flattening),
        mean=float(np.trapezoid(force[kept], t[kept]) / np.ptp(t[kept])),
        begins=begins,
        drift=None if drift is None else scale * drift,
        scatter=scale * float(np.sqrt(np.mean(residual**2))),
        tones=tones,
        spikes=int((spike_times > begins).sum()),
        averages=coarse,
        curve=(t[0] + period * grid[first:], level + scale * curve[first:]),
    )


def _interval(means: Array, deviations: Array, weights: Array) -> tuple[float, float]:
    """The mean of a mixture of normal distributions, and the half-width about it that holds 95%."""
    centre = float(np.average(means, weights=weights))

    def excess(width: float) -> float:
        held = ndtr((centre + width - means) / deviations) - ndtr((centre - width - means) / deviations)
        return float(np.average(held, weights=weights) - CONFIDENCE)

    return centre, float(brentq(excess, 0, (np.abs(means - centre) + 3 * deviations).max(), xtol=1e-15))
