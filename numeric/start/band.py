"""One band of wave numbers kx in the memory term; `history` explains the method."""

import math
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.linalg import get_blas_funcs

from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import BELOW_ROUNDING, Array, decay, gauss_panels, polar
from wakeproof.numeric.start.crosswise import Continuum, ModeRule, Modes, RayRule, Scales
from wakeproof.numeric.start.dispersion import Tank
from wakeproof.numeric.start.motion import Motion
from wakeproof.numeric.start.steps import Step, node_counts, sampled_steps, turning
from wakeproof.numeric.window import Window

_STEP_PHASE = 60
_STEP_WORK = 6e4  # to set up a step, in updates of one exponential
_SINGLE_PRECISION = 13.5  # the accuracy, as a natural logarithm, that it is good for
_CHUNK = 42_000  # exponentials at a time, so that their state stays in the cache
_LEAST_CHUNK = 64  # wave numbers, so that they outweigh what each chunk repeats


class Band:
    def __init__(
        self,
        ship: Ship,
        tank: Tank,
        motion: Motion,
        times: Array,
        window: Window,
        across: Continuum | Modes,
        accuracy: float,
    ) -> None:
        self.ship, self.tank, self.motion, self.times, self.accuracy = ship, tank, motion, times, accuracy
        self.window, self.upper, self.least = window, window.upper.cut, across.least
        self.lowest, self.highest, blur = window.support(accuracy)
        # Without the longest waves the band has a front, which fades as exp(-ky x), and the ship can outrun it.
        run = motion.fastest * times[-1] + ship.length + blur
        self.forgets = bool(window.lower) or 2 * run * self.least > accuracy
        self.group = tank.fastest_drift(self.lowest, self.least)
        if self.forgets and not window.lower:
            blur = math.hypot(blur, accuracy / self.least)
        self.reach = ship.length + blur
        self._plan_memory()
        self._plan_steps()
        scales = Scales(self.lowest, self.highest, self.oldest, motion.fastest, accuracy)
        self.rule = (
            ModeRule(ship, tank, across, scales)
            if isinstance(across, Modes)
            else RayRule(ship, tank, across, scales)
        )
        # The steps integrate an offset exactly, so the least frequency is put there. It must not be zero.
        self.shift = float(tank.frequency(self.least)) + 1e-12 / self.oldest
        self.offsets = self.rule.offsets + self.shift
        self.count = self._node_count()
        rays, felt = (
            len(self.offsets),
            np.searchsorted(times, self.expiry) - np.searchsorted(times, self.edges[1:]),
        )
        outputs = felt.clip(0).sum() + np.count_nonzero(times > motion.settles)
        self.work = (
            2 * self.count * (rays * len(self.starts) + (self.nodes.sum() + outputs) * (3 + rays / 10))
        )
        self.work += _STEP_WORK * max(1, rays / 150) * len(self.starts) + self.count * self.rule.work
        # A band that is only a small correction can do with single precision, at twice the speed.
        self.kind = np.complex64 if accuracy < _SINGLE_PRECISION else np.complex128

    def _plan_memory(self) -> None:
        """Cut the past into blocks, and find when the ship has outrun each for good."""
        motion, end = self.motion, self.times[-1]
        grid = motion.grid(end)
        travelled = np.concatenate([[0], np.cumsum(np.abs(np.diff(motion.distance(grid))))])
        settles = min(motion.settles, end)
        self.extent, self.oldest, self.settled_by = travelled[-1], end, math.inf
        self.edges, self.expiry = np.array([0, settles]), np.array([np.inf])
        if not self.forgets:
            return
        marks = np.arange(0, np.interp(settles, grid, travelled), self.reach)[1:]
        self.edges = np.concatenate([[0], np.interp(marks, travelled, grid), [settles]])
        lead = motion.distance(grid) - self.group * grid
        least_to_come = np.minimum.accumulate(lead[::-1])[::-1]

        def outrun(start: float, stop: float) -> float:
            within = np.concatenate(
                [lead[(grid >= start) & (grid <= stop)], np.interp([start, stop], grid, lead)]
            )
            clear = (least_to_come > within.max() + self.reach) & (grid >= stop)
            return float(grid[clear.argmax()]) if clear.any() else math.inf

        self.expiry = np.array([outrun(*block) for block in pairwise(self.edges)])
        if motion.final > self.group:
            self.settled_by = self.reach / (motion.final - self.group)
        starts = np.append(self.edges[:-1], settles)
        stops = np.minimum(np.append(self.expiry, settles + self.settled_by), end)
        runs = np.interp(stops, grid, travelled) - np.interp(starts, grid, travelled)
        self.extent, self.oldest = (runs + self.group * (stops - starts)).max(), (stops - starts).max()

    def _plan_steps(self) -> None:
        """Through every block that some instant still feels, with a stop at each instant."""
        motion, times, g = self.motion, self.times, self.ship.g
        cuts = np.unique(np.concatenate([self.edges, times, motion.joints(math.exp(-self.accuracy))]))
        cuts = cuts[cuts <= self.edges[-1]]
        turned = np.concatenate(
            [[0], np.cumsum(np.ceil(turning(motion, g, self.highest, cuts) / _STEP_PHASE))]
        )
        cuts = np.interp(np.arange(turned[-1] + 1), turned, cuts)
        blocks = np.searchsorted(self.edges, cuts[:-1], side="right") - 1
        following = times[np.searchsorted(times, cuts[1:])]
        needed = following < self.expiry[blocks]
        self.starts, self.stops, self.blocks = cuts[:-1][needed], cuts[1:][needed], blocks[needed]
        self.waits = following[needed] - self.stops
        self._needed_steps = cuts, needed
        self.nodes = self._nodes(self.highest)

    def _nodes(self, kx: float) -> Array:
        """How many each step needs, for waves up to this kx. The window's faint skirt needs no more than the rest."""
        cuts, needed = self._needed_steps
        phases = turning(self.motion, self.ship.g, min(kx, 0.4 * self.upper + 0.6 * self.highest), cuts)[
            needed
        ]
        return node_counts(self.motion, self.starts, self.stops, phases, self.accuracy)

    def _node_count(self) -> int:
        span = self.extent + self.reach
        if self.forgets:
            return math.ceil(self.highest * span / (2 * np.pi))
        return 32 * math.ceil(sum(self._phases()) / 60)

    def _phases(self) -> tuple[float, float]:
        """Across the first band: the part that goes as kx, and the part that goes as its root."""
        return self.highest * (self.extent + self.reach), math.sqrt(self.ship.g * self.highest) * self.oldest

    def _wavenumbers(self) -> tuple[Array, Array]:
        if self.forgets:
            # No wave of the band is further away than the period of this grid, so nothing is aliased.
            kx = (
                np.arange(math.ceil(self.lowest / self.highest * self.count), self.count + 1)
                * self.highest
                / self.count
            )
            weights = np.where(kx, 1, 0.5) * self.highest / self.count
        else:
            # In √kx, in panels of equal phase, with the first graded towards the longest waves.
            a, b = self._phases()
            turned = np.linspace(0, a + b, self.count // 32 + 1)[1:]
            edges = 2 * turned / (b + np.sqrt(b * b + 4 * a * turned))
            edges = np.concatenate([[0], edges[0] * 4.0 ** np.arange(-4, 0), [0.65 * edges[0]], edges])
            nodes, shares = gauss_panels(32)
            roots = (edges[:-1, None] + np.diff(edges)[:, None] * nodes).ravel()
            kx, weights = (
                self.highest * roots**2,
                2 * self.highest * roots * np.outer(np.diff(edges), shares).ravel(),
            )
        return kx, weights * self.window(kx)

    def contribution(self) -> Array:
        """Two rows: the band's part of W at each instant, and the same with every other node of the ray negated."""
        kx, weights = self._wavenumbers()
        offsets, unit = self.offsets, 1 / self.highest
        total = np.zeros((len(self.times), len(offsets)))
        chunks = 1 + len(kx) * len(offsets) * np.dtype(self.kind).itemsize // (8 * _CHUNK)
        nodes = None
        for own in reversed(np.array_split(np.arange(len(kx)), min(chunks, 1 + len(kx) // _LEAST_CHUNK))):
            own_kx, shares = kx[own], weights[own]
            # Longer waves need fewer nodes, but new steps are made only where that saves much.
            if nodes is None or self._nodes(own_kx[-1]).sum() < 0.75 * nodes.sum():
                nodes = self._nodes(own_kx[-1])
                steps = sampled_steps(self.motion, self.starts, self.stops, nodes, offsets, unit, self.kind)
            # Both signs of kx: a column (p, ∓kx) for each wave.
            p = self.tank.frequency(np.hypot(own_kx, self.least)) - self.shift
            waves = np.array([np.tile(p, 2), np.concatenate([-own_kx, own_kx])])
            strengths = np.tile(self.rule.weights(own_kx) * shares, 2)
            self._march(total, waves, strengths * unit, steps)
            self._cruise(total, waves, strengths)
        return np.array([total.sum(axis=1), total @ self.rule.signs])

    def _alive(self, ages: Array) -> Array:
        """How many exponentials, from the slowest on, have not died away at these ages."""
        return np.searchsorted(self.offsets.imag, (self.accuracy + 6) / (ages + 1e-100))

    @cached_property
    def _events(self) -> list[Array]:
        """Rows (time, distance): of the instants, the middles and the ends of the steps, and the end of the start."""
        kinds = self.times, (self.starts + self.stops) / 2, self.stops, np.array(self.motion.settles)
        return [np.stack([times, self.motion.distance(times)], axis=-1) for times in kinds]

    def _march(self, total: Array, waves: Array, strengths: Array, steps: list[Step]) -> None:
        """Add what was made while the speed varied. The state leaves out each wave's own turning since t = 0."""
        if not steps:
            return
        state, scale = np.zeros(strengths.shape, self.kind), np.abs(strengths).max() + 1e-300
        probe = _scaled(strengths, scale, self.kind)
        middles, ends = self._events[1:3]
        rates = np.concatenate([-waves, waves[:1]])
        rows, lasts = np.searchsorted(self.times, self.stops), np.diff(self.blocks, append=-1) != 0
        multiply_add = get_blas_funcs("gemm", [state])
        living, scratch = self._alive(self.waits).tolist(), np.empty_like(state)
        for index, (step, alive) in enumerate(zip(steps, living, strict=True)):
            rates[2] = -_reduced(middles[index] @ waves)
            turned = _turned(step.path, rates)
            state[len(state) - len(step.fading) :] *= step.fading
            multiply_add(1, turned[:-1].T, step.rule[:alive].T, 1, state[:alive].T, overwrite_c=True)
            if lasts[index]:
                until = int(np.searchsorted(self.times, self.expiry[self.blocks[index]]))
                left = (state * step.scales[:, None].astype(self.kind) * probe * turned[-1].conj())[:alive]
                self._coast(total, waves, left, scale, ends[index], rows[index], until)
                state[:] = 0
            elif not self.waits[index]:
                sums = np.multiply(state, probe, out=scratch) @ turned[-1].conj()
                total[rows[index]] += scale * (sums * step.scales).real
                state[living[index + 1] :] = 0

    def _coast(
        self, total: Array, waves: Array, state: Array, scale: float, since: Array, first: int, until: int
    ) -> None:
        """Add what a state, left to itself from a time and place on, is at a range of instants."""
        for start in range(first, until, 64):
            rows = slice(start, min(start + 64, until))
            passed = self._events[0][rows] - since
            alive = min(len(state), int(self._alive(passed[0, 0])))
            angles = passed @ waves
            turned = _turned_roughly(angles) if state.dtype == np.complex64 else polar(1.0, angles)
            fading = scale * decay(1j * np.outer(passed[:, 0], self.offsets[:alive]), BELOW_ROUNDING)
            total[rows, :alive] += ((turned @ state[:alive].T) * fading).real

    def _cruise(self, total: Array, waves: Array, strengths: Array) -> None:
        """Add what has been made at constant speed."""
        motion, offsets = self.motion, self.offsets
        first = int(np.searchsorted(self.times, motion.settles, side="right"))
        if first == len(self.times):
            return
        detuning = waves[0] + waves[1] * motion.final
        steady = strengths * (-1j * motion.final) / (detuning + offsets[:, None])
        total[first:] -= steady.sum(axis=1).real
        until = max(first, int(np.searchsorted(self.times, motion.settles + self.settled_by)))
        # The two terms cancel at first, which costs single precision some of its digits; and all, at resonance.
        is_safe = self.accuracy < _SINGLE_PRECISION - 3 and isinstance(self.rule, RayRule)
        scale, kind = np.abs(steady).max() + 1e-300, self.kind if is_safe else complex
        self._coast(total, waves, _scaled(steady, scale, kind), scale, self._events[3], first, until)
        if until < len(self.times):
            fading = decay(1j * offsets * self.settled_by, BELOW_ROUNDING)
            total[until:] += (steady @ polar(1.0, detuning * self.settled_by) * fading).real


def _scaled(values: Array, scale: float, kind: type) -> Array:
    """Without numbers so small as to become denormal, which are slow."""
    return (values * ((np.abs(values) > 1e-20 * scale) / scale)).astype(kind, order="C")


def _reduced(angle: Array) -> Array:
    """Less whole turns, so that single precision can hold it."""
    return angle - 2 * np.pi * np.rint(angle * (0.5 / np.pi))


def _turned(path: Array, rates: Array) -> Array:
    """exp(i path @ rates), in the path's precision. The path's last column is 1."""
    if path.dtype != np.float32:
        return polar(1.0, path @ rates)
    # A sine is a cosine a quarter turn late, so one pass gives both parts, side by side.
    pairs = np.empty((*rates.shape, 2), np.float32)
    pairs[..., 0] = pairs[..., 1] = rates
    pairs[-1, :, 1] -= np.pi / 2
    angles = path @ pairs.reshape(len(rates), -1)
    return np.cos(angles, out=angles).view(np.complex64)


def _turned_roughly(angles: Array) -> Array:
    """exp(i angles) in single precision, for large angles."""
    angles, turned = _reduced(angles).astype(np.float32), np.empty(angles.shape, np.complex64)
    turned.real, turned.imag = np.cos(angles), np.sin(angles)
    return turned
