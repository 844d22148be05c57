"""The waves of one length from a body in any motion, for `history`.

The integral over the past is a running sum of H exp(∓iωτ) over Gauss panels in τ, so a history costs little more than
its last instant. A few instants are made the ends of panels. Many are reached inside shorter panels, by integrating
the polynomial through the nodes.
"""

import math
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial.legendre import legint, legvander
from scipy.sparse import csr_array

from wakeproof.derivations.theory.body import Vector, combined, cross, felt
from wakeproof.numeric.body.history import angle_count
from wakeproof.numeric.body.kochin import SLIDING, Body
from wakeproof.numeric.body.motion import Motion, Pose, samples
from wakeproof.numeric.panels import divided
from wakeproof.numeric.quadrature import Array, gauss, polar

_WHOLE, _PARTIAL = 40, 14  # radians to a panel that is integrated whole, or in part
_AT_ONCE = 1 << 15


@cache
def _running(order: int) -> Array:
    """From the values at the nodes to the Legendre series of their integral from -1."""
    return legint(np.linalg.inv(legvander(gauss(order)[0], order - 1)), lbnd=-1)


def _turns(pose: Pose) -> bool:
    return bool((pose.axes != pose.axes[..., :1]).any())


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
        self.extent = self._across + 2 * (body.radius - past.place[2].min())
        self._rates, self._changes = (np.abs(values).max(1) for values in (past.rates, past.changes))
        self._cost = body.cost + 1 if _turns(past) else 1  # at each node in time
        self._fastest = float(speeds.max())
        self._grid = lru_cache(maxsize=2)(self._new_grid)

    def _plan(self, omega: float) -> tuple[Array, Array]:
        """Intervals, and the panels in each: the cheaper of the two ways."""
        rates = omega + omega**2 / self.g * self._speeds
        cut = np.union1d(self.edges, self.times)
        whole = np.ceil(rates[np.searchsorted(self.edges, cut[:-1], "right") - 1] * np.diff(cut) / _WHOLE)
        partial = np.ceil(rates * np.diff(self.edges) / _PARTIAL)
        return (cut, whole) if whole.sum() <= partial.sum() else (self.edges, partial)

    def _new_grid(self, rung: int, fineness: int) -> tuple[Array, Array, Pose, Array, Array]:
        """Nodes and weights by panel, the poses there, and each instant's panel with its weights in that."""
        (edges, counts), order = self._plan(1.1**rung), 17 + 3 * fineness
        nodes, weights = (a.reshape(-1, order) for a in divided(edges[:-1], edges[1:], counts, order))
        widths, middles = weights.sum(1), nodes.mean(1)
        own = np.minimum(np.searchsorted(middles + widths / 2, self.times), len(nodes) - 1)
        partly = legvander(2 * (self.times - middles[own]) / widths[own], order) @ _running(order)
        return nodes, weights, self.motion(nodes.ravel()), own, partly * widths[own, None] / 2

    @staticmethod
    def _waves(pose: Pose, kappa: float, theta: Array) -> tuple[Vector, Array, Array]:
        """K in the body's axes, and exp(K·r) for its centre as an exponent and a factor; by time and angle."""
        level, sunk = kappa * np.array([np.cos(theta), np.sin(theta)]), kappa * pose.place[2][:, None]
        # A body that keeps its attitude has one Kochin function for each mode, at all times.
        axes, exponent = (pose.axes, sunk) if _turns(pose) else (pose.axes[..., :1], sunk.max(keepdims=True))
        K = [1j * (axis[:2].T @ level) + kappa * axis[2][:, None] for axis in axes]
        return K, exponent, polar(np.exp(sunk - exponent), pose.place[:2].T @ level)

    def _memory(self, omega: float, theta: Array, fineness: int) -> tuple[Array, Array]:
        """∫ H(τ) sin ω(t - τ) dτ, and the same with the cosine."""
        if len(self.edges) == 1:
            return np.zeros((len(self.times), 1)), np.zeros((len(self.times), 1))
        nodes, weights, pose, own, partly = self._grid(math.ceil(math.log(omega, 1.1)), fineness)
        kappa, order = omega**2 / self.g, nodes.shape[1]
        K, exponent, carried = self._waves(pose, kappa, theta)
        kochin = self.body.kochin(K, pose.rates[..., None], exponent) * carried
        parts, turns = kochin.view(float), np.stack([np.cos(omega * nodes), np.sin(omega * nodes)], 1)
        panels = (turns * weights[:, None]) @ parts.reshape(*nodes.shape, -1)
        columns = np.tile(own[:, None] * order + np.arange(order), 2).ravel()
        rest = csr_array(
            ((turns[own] * partly[:, None]).ravel(), columns, order * np.arange(2 * len(own) + 1)),
            shape=(2 * len(own), nodes.size),
        )
        sums = (np.cumsum(panels, 0) - panels)[own] + (rest @ parts).reshape(len(own), 2, -1)
        even, odd = sums.view(complex).transpose(1, 0, 2)
        cosine, sine = np.cos(omega * self.times)[:, None], np.sin(omega * self.times)[:, None]
        return sine * even - cosine * odd, cosine * even + sine * odd

    def _sums(self, omega: float, theta: Array, fineness: int) -> Array:
        body, now, kappa = self.body, self.now, omega**2 / self.g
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
        with_sine, with_cosine = (part * carried.conj() for part in self._memory(omega, theta, fineness))
        decayed = np.abs(carried[:, :1]) ** 2
        answer = np.conj(4 * omega * with_sine - 2 * decayed * kochin)
        answer_rate = np.conj(4 * omega**2 * with_cosine - 2 * decayed * change)
        terms = [partner * answer for partner in felt(K, kochin, modes, rates)]
        terms += [-changes[i] * answer - modes[i] * answer_rate for i in (1, 2, 3)]
        return np.array([term.real.sum(1) for term in terms])

    def _nodes(self, omega: float) -> float:
        return 20 * float(self._plan(1.05 * omega)[1].sum())

    def at(self, omega: float, fineness: int) -> Array:
        count = angle_count(omega**2 / self.g * self._across, fineness)
        blocks = min(count, 1 + int(count * (self._nodes(omega) + 4 * len(self.times))) // _AT_ONCE)
        angles = np.array_split(np.arange(count) * (np.pi / count), blocks)
        sums = sum(self._sums(omega, theta, fineness) for theta in angles) * (2 * np.pi / count)
        return np.vstack([self.now.to_course(part) for part in np.split(sums, 2)]).T

    def size(self, kappa: float) -> float:
        kochin, change, unit = (
            self.body.size(kappa, rates) for rates in (self._rates, self._changes, SLIDING)
        )
        frequency = math.sqrt(self.g * kappa) + kappa * self._fastest + self._rates[4:].sum()
        return kappa * kochin**2 + unit * (frequency * kochin + change)

    def work(self, omega: float) -> float:
        each = (
            (self._nodes(omega) + 3 * len(self.times)) * self._cost
            + 15 * len(self.times)
            + 2 * self.body.cost
        )
        return 20_000 + angle_count(omega**2 / self.g * self._across, 1) * each
