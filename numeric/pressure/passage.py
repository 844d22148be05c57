"""The integral over the pressure's past, J = ∫₀ᵗ sin ω(t - s) exp(-ikξ(s)) ds, at real frequencies.

Under uniform acceleration each half of the sine gives a wave from each end, by Faddeeva's function in the upper
half plane, where it is bounded, and a third if the phase is stationary between them. As the acceleration goes to
zero the first two go smoothly to their values at constant speed. They cancel only where the whole phase is
small, and there a short Gauss rule serves. Any other motion is integrated by Gauss panels.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.branches import branches
from wakeproof.derivations.formulas.size_limits import working_on
from wakeproof.derivations.theory.pressure.elevation import Stage, formula, stages, t
from wakeproof.numeric.formulas import in_doubles
from wakeproof.numeric.panels import Panels, divided
from wakeproof.numeric.quadrature import EPSILON, Array, gauss_panels, polar

RADIANS = 110  # to a panel of either rule
ORDERS = (58, 64)
_FARTHEST = 1e100  # beyond what a speed and an acceleration can reach, and far from overflow


def end_wave(stage: Stage, speed: float, frequency: Array, side: Array | float, g: float) -> Array:
    """The amplitude of the wave from one end. `frequency` has the sign of the half of the sine.

    `side` is the sign of the phase's rate, frequency + k speed, on the real axis.
    """
    rate = frequency + frequency**2 / g * speed
    if not stage.acceleration:
        return 1 / (1j * rate)
    return formula("half_line")(rate, side * np.sign(stage.acceleration) * root(stage, frequency, g))


def root(stage: Stage, frequency: Array, g: float) -> Array:
    """√(ikf/2), analytic in the frequency to each side of zero."""
    return np.sqrt(0.5j * stage.acceleration / g) * frequency * np.sign(frequency.real)


def rest_wave(stage: Stage, frequency: Array, g: float) -> Array:
    """The amplitude of the wave from the stationary point."""
    return formula("whole_line")(root(stage, frequency, g))


def _require_near(size: float) -> None:
    if not size <= _FARTHEST:
        raise InputError(f"the position, or its rate of change, is above the limit of {_FARTHEST:g} in size")


class Staged:
    """Uniform acceleration, by pieces."""

    def __init__(self, exact: list[Stage]) -> None:
        self.stages = [Stage(*map(float, stage)) for stage in exact]
        _require_near(np.abs([stage[2:] for stage in self.stages]).max())

    def until(self, time: float) -> Iterator[Stage]:
        return (stage._replace(end=min(stage.end, time)) for stage in self.stages if stage.start < time)

    def place(self, time: float) -> float:
        *_, last = self.stages[0], *self.until(time)
        return last.at(time)[0]

    def extent(self, time: float) -> tuple[float, float, float]:
        """The least and the greatest place so far, and the size of the terms that they are rounded from."""
        places, size = [self.stages[0].place], 0.0
        for stage in self.until(time):
            rest = stage.start - stage.speed / stage.acceleration if stage.acceleration else stage.start
            places += [
                stage.at(s)[0] for s in (stage.start, min(max(rest, stage.start), stage.end), stage.end)
            ]
            size = max(
                size, abs(stage.place) + stage.end * (abs(stage.speed) + abs(stage.acceleration) * stage.end)
            )
        return min(places), max(places), size

    def work(self, wavenumber: float, frequency: float, times: Array) -> float:
        """For each frequency, in sines."""
        return 40.0 * sum(np.count_nonzero(times > stage.start) for stage in self.stages)

    def integrals(self, omega: Array, times: Array, g: float, order: int) -> tuple[Array, Array]:
        """J, and the size of its terms, with a row for each time."""
        values, sizes = np.zeros((len(times), len(omega)), complex), np.zeros((len(times), len(omega)))
        for row, time in enumerate(times.tolist()):
            for stage in self.until(time):
                rates = omega + omega**2 / g * max(abs(stage.speed), abs(stage.at(stage.end)[1]))
                brief = rates * (stage.end - stage.start) < 4
                for part, method in ((brief, _directly), (~brief, _by_halves)):
                    if part.any():
                        value, size = method(stage, time, omega[part], g)
                        values[row, part] += value
                        sizes[row, part] += size
        return values, sizes


def _past(stage: Stage, time: float, omega: Array, g: float) -> tuple[Array, Array]:
    """At the nodes of a short rule: the weight times exp(-ikξ), and ω(t - s)."""
    nodes, weights = gauss_panels(16)
    spell = stage.end - stage.start
    places = stage.at(stage.start + spell * nodes)[0]
    return polar(spell * weights, -np.outer(omega**2 / g, places)), np.outer(
        omega, time - stage.start - spell * nodes
    )


def _directly(stage: Stage, time: float, omega: Array, g: float) -> tuple[Array, Array]:
    terms, ages = _past(stage, time, omega, g)
    return (terms * np.sin(ages)).sum(1), (stage.end - stage.start) * np.minimum(1, omega * time)


def _by_halves(stage: Stage, time: float, omega: Array, g: float) -> tuple[Array, Array]:
    total, sizes = np.zeros(len(omega), complex), np.zeros(len(omega))
    spell, wavenumber = stage.end - stage.start, omega**2 / g
    ends = [(s, *stage.at(s)) for s in (stage.start, stage.end)]
    for sign in (1, -1):
        frequency = sign * omega
        rates = [frequency + wavenumber * speed for *_, speed in ends]
        sides = [np.where(rate < 0, -1.0, 1.0) for rate in rates]
        phases = [frequency * (time - s) - wavenumber * place for s, place, _ in ends]
        with np.errstate(divide="ignore", invalid="ignore"):
            first, last = (end_wave(stage, ends[i][2], frequency, sides[i], g) for i in (0, 1))
            half, size = (
                first * polar(1, phases[0]) - last * polar(1, phases[1]),
                np.abs(first) + np.abs(last),
            )
        if (met := sides[0] != sides[1]).any():
            wave = rest_wave(stage, frequency[met], g)
            turn = rates[0][met] ** 2 / (2 * wavenumber[met] * stage.acceleration)
            half[met] += wave * polar(1, phases[0][met] + turn)
            size[met] += np.abs(wave)
        if (slow := np.maximum(*np.abs(rates)) * spell < 4).any():
            terms, ages = _past(stage, time, omega[slow], g)
            half[slow], size[slow] = (terms * polar(1, sign * ages)).sum(1), spell
        total += sign * half / 2j
        sizes += size / 2
    return total, sizes


class Free:
    """Any motion."""

    def __init__(self, position: sp.Expr, until: sp.Expr) -> None:
        pieces = branches(position, t, sp.S.Zero, until)
        joints = np.array([0.0, *[float(piece.end) for piece in pieces]])
        functions = [in_doubles([t], piece.expr, "the position") for piece in pieces]

        def places(times: Array) -> Array:
            index = np.clip(np.searchsorted(joints, times) - 1, 0, len(pieces) - 1)
            found = np.zeros(times.shape, complex)
            for number, function in enumerate(functions):
                found[index == number] = function(times[index == number])
            if (bad := ~np.isfinite(found) | (found.imag != 0)).any():
                raise InputError(f"the position is not a real number at t = {times[bad].min():.6g}")
            _require_near(np.abs(found.real).max(initial=0))
            return found.real

        self.places = places
        edges = np.union1d(joints, np.linspace(0, joints[-1], 17))
        self.size = float(np.abs(places(np.linspace(0, joints[-1], 257))).max())
        self.panels = Panels.fit(
            places, edges, lambda a, b: EPSILON * self.size * joints[-1] / (b - a), "the position"
        )
        shares = np.linspace(1e-9, 1 - 1e-9, 65)
        self.samples = places(
            self.panels.starts[:, None] + np.outer(self.panels.ends - self.panels.starts, shares)
        )
        self.runs = 1.1 * 64 * np.abs(np.diff(self.samples)).max(1)

    def place(self, time: float) -> float:
        return float(self.places(np.array([time]))[0])

    def extent(self, time: float) -> tuple[float, float, float]:
        so_far = self.panels.starts <= time
        size = (
            np.abs(self.samples[so_far]).max()
            + (self.runs / (self.panels.ends - self.panels.starts))[
                so_far & (self.panels.ends - self.panels.starts > 1e-6 * time)
            ].max(initial=0)
            * time
        )
        return self.samples[so_far].min(), self.samples[so_far].max(), size

    def _steps(self, wavenumber: float, frequency: float, times: Array) -> tuple[Array, Array]:
        edges = np.union1d(self.panels.starts[self.panels.starts < times.max()], times)
        rates = wavenumber * self.runs / (self.panels.ends - self.panels.starts) + frequency
        # The phase is a polynomial on a panel, not a line, and so gets a finer rule.
        radians = np.diff(edges) * rates[self.panels.which((edges[1:] + edges[:-1]) / 2)]
        return edges, np.ceil(1.5 * radians / RADIANS)

    def work(self, wavenumber: float, frequency: float, times: Array) -> float:
        return 2 * ORDERS[1] * self._steps(wavenumber, frequency, times)[1].sum()

    def integrals(self, omega: Array, times: Array, g: float, order: int) -> tuple[Array, Array]:
        edges, counts = self._steps(omega.max() ** 2 / g, omega.max(), times)
        nodes, weights = divided(edges[:-1], edges[1:], counts, order)
        places, stops = self.places(nodes), np.searchsorted(nodes, times)
        values, sums = np.zeros((len(times), len(omega)), complex), np.zeros((2, len(omega)), complex)
        for row, (first, stop) in enumerate(zip([0, *stops[:-1]], stops, strict=True)):
            for start in range(first, stop, 128):
                part = slice(start, min(start + 128, stop))
                terms = polar(weights[part], -np.outer(omega**2 / g, places[part]))
                turns = polar(1, np.outer(omega, nodes[part]))
                sums += [np.einsum("ij,ij->i", terms, wave) for wave in (turns.real, turns.imag)]
            values[row] = np.sin(omega * times[row]) * sums[0] - np.cos(omega * times[row]) * sums[1]
        # The roundings at the nodes are independent, and add as squares.
        spread = np.sqrt(np.concatenate([[0], np.cumsum(weights**2)])[stops])
        return values, np.abs(values) + np.minimum(1, np.outer(times, omega)) * 2 * spread[:, None]


Passage = Staged | Free


@lru_cache(maxsize=16)
@working_on("the position")
def passage_of(position: sp.Expr, until: float) -> Passage:
    end = sp.Rational(until or 1)
    found = stages(position, end)
    if found and not all(number.is_real for stage in found for number in stage):
        raise InputError("the position must be a real number at every time")
    return Staged(found) if found else Free(position, end)
