"""A band of waves from a body in any motion, for `history`.

The integral over the past is a running sum of H exp(∓iωτ) over Gauss panels in τ, so a history costs little more than
its last instant. A few instants are made the ends of panels. Many are reached inside shorter panels, by integrating
the polynomial through the nodes.

Seen from the middle of its own panel, H varies slowly with ω and θ, however long the run. So H and the force are
computed on a coarse grid of waves, and only the passage from panel to panel needs a fine one: see `passage`.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legint, legvander
from scipy.sparse import csr_array

from wakeproof.derivations.theory.body import Vector, combined, cross, felt
from wakeproof.numeric.body.history import Bands, wavenumber_rule
from wakeproof.numeric.body.kochin import SLIDING, Body, harmonics
from wakeproof.numeric.body.motion import Motion, Pose, samples
from wakeproof.numeric.body.passage import arriving
from wakeproof.numeric.panels import divided
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array, gauss, polar

_WHOLE, _PARTIAL = 40, 14  # radians to a panel that is integrated whole, or in part
_BAND = 12  # radians of the body's own phase to a band; wider ones make long waves pay for short panels
_AT_ONCE = 1 << 14


@cache
def _running(order: int) -> Array:
    """From the values at the nodes to the Legendre series of their integral from -1."""
    return legint(np.linalg.inv(legvander(gauss(order)[0], order - 1)), lbnd=-1)


def _turns(pose: Pose) -> bool:
    return bool((pose.axes != pose.axes[..., :1]).any())


class _Panels(NamedTuple):
    """Gauss panels in τ. Times, and places on the level, count from the middle of each."""

    nodes: Array
    weights: Array
    pose: Pose

    def only(self, chosen: Array) -> "_Panels":
        columns = np.arange(self.nodes.size).reshape(self.nodes.shape)[chosen].ravel()
        return _Panels(self.nodes[chosen], self.weights[chosen], Pose(*[a[..., columns] for a in self.pose]))


def _about(pose: Pose, origins: Array) -> Pose:
    return pose._replace(place=pose.place - np.vstack([origins, 0 * origins[0]]))


def _angles(count: int, rows: int) -> list[tuple[Array, Array]]:
    """Over half a turn, in blocks that stay in the cache; each with its indices."""
    blocks = np.array_split(np.arange(count), min(count, 1 + count * rows // _AT_ONCE))
    return [(block, block * (np.pi / count)) for block in blocks]


class Marching:
    def __init__(
        self, body: Body, motion: Motion, edges: Array, cover: float, g: float, times: Array
    ) -> None:
        self.body, self.motion, self.edges, self.cover, self.g, self.times = (
            body,
            motion,
            edges,
            cover,
            g,
            times,
        )
        self.now, past = motion(times), motion(samples(edges, 32))
        speeds = np.linalg.norm(past.rates[1:4], axis=0) + body.radius * np.linalg.norm(
            past.rates[4:], axis=0
        )
        self._speeds = speeds[:-1].reshape(-1, 32).max(1)
        self._across = float(np.hypot(*np.ptp(past.place[:2], axis=1))) + 2 * body.radius
        deepest = body.radius - past.place[2].min()
        self._whole_run = Bands(self._across + 2 * deepest, float(times.max()), g)
        self.bands = Bands(body.radius + max(cover, deepest / 4), 0, g, _BAND)
        self._rates, self._changes = (np.abs(values).max(1) for values in (past.rates, past.changes))
        self._cost = body.cost + 1 if _turns(past) else 1  # at each node in time
        self._fastest = float(speeds.max())

    def _plan(self, omega: float) -> tuple[Array, Array]:
        """Intervals, and the panels in each: the cheaper of the two ways."""
        rates = omega + omega**2 / self.g * self._speeds
        cut = np.union1d(self.edges, self.times)
        whole = np.ceil(rates[np.searchsorted(self.edges, cut[:-1], "right") - 1] * np.diff(cut) / _WHOLE)
        partial = np.ceil(rates * np.diff(self.edges) / _PARTIAL)
        return (cut, whole) if whole.sum() <= partial.sum() else (self.edges, partial)

    @staticmethod
    def _waves(pose: Pose, kappa: float, theta: Array) -> tuple[Vector, Array, Array]:
        """K in the body's axes, and exp(K·r) for its centre as an exponent and a factor; by time and angle."""
        level, sunk = kappa * np.array([np.cos(theta), np.sin(theta)]), kappa * pose.place[2][:, None]
        # A body that keeps its attitude has one Kochin function for each mode, at all times.
        axes, exponent = (pose.axes, sunk) if _turns(pose) else (pose.axes[..., :1], sunk.max(keepdims=True))
        K = [1j * (axis[:2].T @ level) + kappa * axis[2][:, None] for axis in axes]
        return K, exponent, polar(np.exp(sunk - exponent), pose.place[:2].T @ level)

    def _sent(self, panels: _Panels, omega: float, theta: Array) -> tuple[Array, Array, Array]:
        """∫ H cos ωτ dτ and ∫ H sin ωτ dτ over each panel; and H and those two factors at the nodes."""
        K, exponent, carried = self._waves(panels.pose, omega**2 / self.g, theta)
        kochin = (self.body.kochin(K, panels.pose.rates[..., None], exponent) * carried).view(float)
        turns = np.stack([np.cos(omega * panels.nodes), np.sin(omega * panels.nodes)], 1)
        sums = (turns * panels.weights[:, None]) @ kochin.reshape(*panels.nodes.shape, -1)
        return sums.view(complex), kochin, turns

    def _forces(self, now: Pose, omega: float, theta: Array, with_sine: Array, with_cosine: Array) -> Array:
        """From ∫ H(τ) sin ω(t - τ) dτ and the same with the cosine, summed over these angles."""
        body, kappa = self.body, omega**2 / self.g
        K, exponent, carried = self._waves(now, kappa, theta)
        rates, modes = list(now.rates[..., None]), body.modes(K, exponent)
        # Each mode changes as the body travels through the wave, and as it turns in it.
        travel = sum(k * velocity for k, velocity in zip(K, rates[1:4], strict=True))
        changes = [travel * mode for mode in modes]
        if spin := np.abs(now.rates[4:]).max():
            step, turn = 1e-5 / (spin * (1 + kappa * body.radius)), cross(rates[4:], K)
            ahead, behind = (
                body.modes([K[i] - s * turn[i] for i in range(3)], exponent) for s in (step, -step)
            )
            changes = [c + (a - b) / (2 * step) for c, a, b in zip(changes, ahead, behind, strict=True)]
        kochin = combined(modes, rates)
        change = combined(changes, rates) + combined(modes, list(now.changes[..., None]))
        with_sine, with_cosine = with_sine * carried.conj(), with_cosine * carried.conj()
        decayed = np.abs(carried[:, :1]) ** 2
        answer = np.conj(4 * omega * with_sine - 2 * decayed * kochin)
        answer_rate = np.conj(4 * omega**2 * with_cosine - 2 * decayed * change)
        terms = [partner * answer for partner in felt(K, kochin, modes, rates)]
        terms += [-changes[i] * answer - modes[i] * answer_rate for i in (1, 2, 3)]
        return np.array([term.real.sum(1) for term in terms])

    def _panels(self, omega: float, order: int) -> tuple[_Panels, Array, Array]:
        """With the instant and the place of each one's middle."""
        edges, counts = self._plan(omega)
        if not len(counts):  # only t = 0 is asked for
            edges, counts = np.zeros(2), np.ones(1)
        nodes, weights = (a.reshape(-1, order) for a in divided(edges[:-1], edges[1:], counts, order))
        middles, pose = nodes.mean(1), self.motion(nodes.ravel())
        origins = pose.place[:2].reshape(2, -1, order).mean(2)
        pose = _about(pose, np.repeat(origins, order, 1))
        return _Panels(nodes - middles[:, None], weights, pose), middles, origins

    def _coarse(
        self, low: float, high: float, reach: float, lasting: float, fineness: int
    ) -> tuple[int, int]:
        """How many frequencies and angles resolve the waves of a panel that reaches so far and lasts so long."""
        phase = (high - low) * (2 * high / self.g * (self.bands.extent + reach) + lasting)
        angles = harmonics(high**2 / self.g * (self.body.radius + reach), 1 + 1.5 * fineness)
        return math.ceil(0.45 * phase + (1 + fineness) * (1 + phase ** (1 / 3) / 2) + 1), angles - 3

    def over(self, low: float, high: float, fineness: int) -> Array:
        order = 17 + 3 * fineness
        panels, middles, origins = self._panels(high, order)
        halves = panels.weights.sum(1) / 2
        own = np.minimum(np.searchsorted(middles + halves, self.times - 1e-13 * self.times), len(halves) - 1)
        now, since = _about(self.now, origins[:, own]), (self.times - middles[own])[:, None]
        shares = since[:, 0] / (halves[own] + (halves[own] == 0))
        partly = legvander(shares, order) @ _running(order) * halves[own, None]
        reach = float(np.hypot(*panels.pose.place[:2]).max())
        frequencies, angles = self._coarse(low, high, reach, halves.max(), fineness)
        omegas, weights = wavenumber_rule(low, high, frequencies, self.g)

        blocks = _angles(angles, panels.nodes.size)
        sent = np.array(
            [
                np.concatenate([self._sent(panels, omega, theta)[0] for _, theta in blocks], -1)
                for omega in tracked(omegas, "frequencies")
            ]
        )
        used, own = np.unique(own, return_inverse=True)
        fine = self._whole_run.rule(low, high, fineness)
        earlier = arriving(sent, (omegas, weights), fine, middles, origins, used, self.g, fineness)

        panels, sums = panels.only(used), np.zeros((6, len(own)))
        columns = np.tile(own[:, None] * order + np.arange(order), 2).ravel()
        blocks = _angles(angles, panels.nodes.size + 3 * len(own))
        for i, omega in enumerate(tracked(omegas, "frequencies")):
            cosine, sine = np.cos(omega * since), np.sin(omega * since)
            for block, theta in blocks:
                _, kochin, turns = self._sent(panels, omega, theta)
                rest = csr_array(
                    ((turns[own] * partly[:, None]).ravel(), columns, order * np.arange(2 * len(own) + 1)),
                    shape=(2 * len(own), panels.nodes.size),
                )
                past = earlier[i][..., block][own] + (rest @ kochin).view(complex).reshape(len(own), 2, -1)
                even, odd = past.transpose(1, 0, 2)
                memory = sine * even - cosine * odd, cosine * even + sine * odd
                sums += weights[i] * self._forces(now, omega, theta, *memory)
        return np.vstack([now.to_course(part) for part in np.split(sums * (2 * np.pi / angles), 2)]).T

    def size(self, kappa: float) -> float:
        kochin, change, unit = (
            self.body.size(kappa, rates) for rates in (self._rates, self._changes, SLIDING)
        )
        frequency = math.sqrt(self.g * kappa) + kappa * self._fastest + self._rates[4:].sum()
        return kappa * kochin**2 + unit * (frequency * kochin + change)

    def work(self, omega: float) -> float:
        typical, rows = omega / math.sqrt(2), len(self.times)
        panels = float(self._plan(typical)[1].sum())
        nodes = 20 * (panels + min(panels, rows))
        each = (nodes + 3 * rows) * self._cost + 15 * rows + 2 * self.body.cost
        angles = harmonics(typical**2 / self.g * self.body.radius + 10, 2)
        coarse = 30 * (self.bands.below(omega) + 1) * (20_000 + angles * each)
        fine = 48 * (self._whole_run.below(omega) + 1) * panels * (typical**2 / self.g * self._across + 60)
        return coarse + fine
