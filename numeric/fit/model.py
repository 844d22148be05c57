"""What a force trace is taken to be, and how likely it is for each choice of the unknowns.

    force = steady + oscillation + drift + transient + noise

The oscillation is the series of the long-time expansion, (a cos θ + b sin θ)/τ^p and two further orders, where τ is
the time since an unknown origin. The series holds once the bow's transverse waves have reached the stern, 2L/c or
1/(4πF²) periods after the ramp; until then the level and the oscillation have an offset. The transient is whatever
the ramp does that the series cannot: a smooth random function, nearly as large as the trace until the ramp ends and
dying away after it. The noise is white plus exponentially correlated. A Kalman filter whitens the last two, and the
linear coefficients are then integrated out exactly (de Jong, The diffuse Kalman filter, 1991). Time is in expected
periods from the first sample, and force in units of the trace's range. Every array has a row for each trial of the
unknowns.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from wakeproof.numeric.quadrature import Array

PERIOD_RANGE = 1.5  # the period is sought within this factor of the one expected
_PERIOD_SPREAD = 0.03  # of its Cauchy prior, which holds the period where the trace cannot show it
_DECAY_WITHOUT_WAVES = 2  # above the critical speed the force settles at least this fast
_LEAST_RUN = 0.75  # periods after the ramp
_LONG_AGO = 6.0  # periods; a ramp that ended so long before the trace has left nothing in it
_HIGHER_ORDERS = (0.2, 0.05)  # their likely size against the first, at τ of one period
_OFFSET = 0.2  # its likely size against the oscillation
_UNSEEN = 0.6, 0.12  # in a trace with the ramp and in one without; tuned on histories from `start`
_PASSAGES = 0.3, 2.5  # periods, at Froude numbers of 0.5 and 0.18
_PASSAGE_WIDTH = 0.12  # the share of the passage over which the offset ends
_TRANSIENT_SIZE = 0.6  # during the ramp
_LAG = 1.5  # times `fading`, by which the true end of the ramp tends to follow `ramp_end`
_TRANSIENT_TIME = 0.4  # periods, over which the transient is correlated
_TRANSIENT_ROUGHNESS = 0.03  # its white share, for the jump in inertia at a ramp's end
_DRIFT_ODDS = 0.02  # before the trace is seen
_VAGUE = 10.0  # a prior's deviation that says nothing


class Unknowns(NamedTuple):
    ramp_end: Array
    fading: Array  # the transient's e-folding time
    age: Array  # τ at the ramp's end, or at the first sample if that is later
    passage: Array  # the time that the bow's waves take to reach the stern
    period: Array
    size: Array  # the prior deviation of the oscillation's coefficients
    white: Array
    correlated: Array
    memory: Array  # the noise's correlation time

    @property
    def settles(self) -> Array:
        return self.ramp_end + _LAG * self.fading


class Solution(NamedTuple):
    log_likelihood: Array
    drifts: Array  # the probability that the trace does
    coefficients: Array  # without drift, and with it
    deviations: Array  # of the steady value, likewise


@dataclass(frozen=True)
class Model:
    t: Array
    force: Array
    weight: Array
    decay: float | None  # the power p; None where the water has no oscillation
    finds_ramp: bool
    passage: float | None  # known if the hull's length is

    def unknowns(self, shares: Array) -> Unknowns:
        """The priors, as a map from the unit cube."""
        ramp, fading, age, passage, period, size, white, correlated, memory = shares.T[:, :, None]
        latest = max(self.t[-1] - _LEAST_RUN, 0) * self.finds_ramp
        widest = np.arctan(np.log(PERIOD_RANGE) / _PERIOD_SPREAD)
        return Unknowns(
            np.interp(ramp, [0, 0.6, 0.75, 1], [-_LONG_AGO, -1, 0, latest])
            if latest
            else np.interp(ramp, [0, 0.8, 1], [-_LONG_AGO, -1, 0]),
            _between(0.05, 0.5, fading),
            _between(0.3, 30, age),
            _between(*self._passages, passage),
            np.exp(_PERIOD_SPREAD * np.tan((2 * period - 1) * widest)),
            _between(1e-4, 2, size),
            _between(1e-6, 1, white),
            _between(1e-5, 1, correlated),
            _between(0.01, 0.5, memory),
        )

    def transient(self, unknowns: Unknowns, t: Array) -> Array:
        return _TRANSIENT_SIZE * np.exp(-np.maximum(t - unknowns.ramp_end, 0) / unknowns.fading)

    def unseen_change(self, unknowns: Unknowns) -> Array:
        """The deviation, over the amplitude, of a change of level that comes too late to be seen."""
        has_ramp = np.median(unknowns.settles) > 0
        since = self.t[-1] - 0.5 + np.where(has_ramp, -unknowns.settles, unknowns.age)
        chance = np.interp(np.log(np.maximum(since, 1e-9)), np.log(self._passages), [1, 0])
        return (np.where(has_ramp, *_UNSEEN) * np.sqrt(chance))[:, 0]

    @property
    def _passages(self) -> tuple[float, float]:
        return _PASSAGES if self.passage is None else (0.8 * self.passage, 1.2 * self.passage)

    def terms(self, unknowns: Unknowns, t: Array) -> Array:
        """Each times its prior deviation. The steady value is first, cosines and sines alternate, the drift is last."""
        first = np.maximum(unknowns.ramp_end, 0)
        tau = np.maximum(t - first, 0) + unknowns.age
        lead = unknowns.size * (unknowns.age / tau) ** (self.decay or _DECAY_WITHOUT_WAVES)
        orders = [lead, *(share * lead / tau**n for n, share in enumerate(_HIGHER_ORDERS, 1))]
        since = np.where(unknowns.ramp_end < 0, tau, t - first) / unknowns.passage
        offset = _OFFSET * unknowns.size * expit((1 - since) / _PASSAGE_WIDTH)
        if self.decay is not None:
            phase = 2 * np.pi * t / unknowns.period
            waves = np.cos(phase), np.sin(phase)
            # The longest waves add a part of the third order that does not oscillate.
            orders = [order * wave for order in (*orders, offset) for wave in waves] + orders[-1:]
        drift = np.maximum(t - first, 0) / (self.t[-1] - first) - 0.5
        return np.stack([np.full_like(tau, _VAGUE), *orders, offset, drift], -1)

    def solve(self, shares: Array) -> Solution:
        unknowns = self.unknowns(shares)
        terms = self.terms(unknowns, self.t)
        force = np.broadcast_to(self.force[:, None], (*terms.shape[:2], 1))
        white, log_determinant = self._whitened(unknowns, np.concatenate([terms, force], -1))
        count = terms.shape[-1]
        prior = np.broadcast_to(np.eye(count, count + 1), (len(shares), count, count + 1))
        # The leading part of a QR factor is the factor of the model without the last term.
        factor = np.asarray(np.linalg.qr(np.concatenate([white, prior], 1), mode="r"))
        inverse = np.linalg.inv(factor[:, :count, :count])
        logs, coefficients, deviations = [], [], []
        for used, odds in ((count - 1, 1), (count, _DRIFT_ODDS)):
            volume = np.log(np.abs(np.diagonal(factor, 0, 1, 2)[:, :used])).sum(1)
            logs.append(np.log(odds) - volume - (log_determinant + (factor[:, used:, -1] ** 2).sum(1)) / 2)
            coefficients.append((inverse[:, :, :used] @ factor[:, :used, -1:])[..., 0])
            deviations.append(_VAGUE * np.linalg.norm(inverse[:, 0, :used], axis=1))
        total = np.logaddexp(*logs)
        return Solution(total, np.exp(logs[1] - total), np.array(coefficients), np.array(deviations))

    def _whitened(self, unknowns: Unknowns, columns: Array) -> tuple[Array, Array]:
        """The state is the correlated noise, then the transient (Matérn's, of order 3/2) and its rate."""
        trials, count = columns.shape[:2]
        steps = np.diff(self.t, prepend=self.t[0])[:, None]
        x = steps / _TRANSIENT_TIME
        moves = np.zeros((count, trials, 3, 3))
        moves[..., 0, 0] = np.exp(-steps / unknowns.memory.T)
        moves[..., 1:, 1:] = (np.exp(-x) * np.hstack([1 + x, x, -x, 1 - x])).reshape(-1, 1, 2, 2)
        transient = self.transient(unknowns, self.t).T
        seen = np.zeros((count, trials, 1, 3))
        seen[..., 0, 0], seen[..., 0, 1] = unknowns.correlated.T, transient
        variances = unknowns.white.T**2 / self.weight[:, None] + (_TRANSIENT_ROUGHNESS * transient) ** 2
        # The state has unit covariance until it is observed; `known` is what observation has taken from that.
        known, state = np.zeros((trials, 3, 3)), np.zeros((trials, 3, columns.shape[-1]))
        white = np.empty_like(columns)
        for i, (move, back) in enumerate(zip(moves, moves.mT.copy(), strict=True)):
            known, state = move @ known @ back, move @ state
            shared = seen[i] - seen[i] @ known
            variances[i] += np.maximum(np.einsum("tij,tij->t", shared, seen[i]), 0)
            deviation = np.sqrt(variances[i])[:, None, None]
            gain = shared / deviation
            surprise = (columns[:, i : i + 1] - seen[i] @ state) / deviation
            white[:, i : i + 1] = surprise
            state += gain.mT * surprise
            known += gain.mT * gain
        return white, np.log(variances).sum(0)


def steady_values(coefficients: Array) -> Array:
    return _VAGUE * coefficients[..., 0]


def _between(least: float, most: float, share: Array) -> Array:
    return least * (most / least) ** share
