"""The elevation under a moving pressure, on a grid of places and times. The integral is in `theory.pressure`.

In the variable ω = √(gk) the integrand is smooth, and its phase turns no faster than the farthest distance and the
longest time allow. So one set of Gauss panels serves the whole grid: exp(ikx) depends on the place alone, the rest
on the time alone, and the sum is a matrix product. Two rules give the error of the quadrature. The integral
stops where a bound on the rest is small. If the spectrum dies too slowly for that, or if it is cheaper, the rest
is taken off the axis by `short_waves`.
"""

import math

import numpy as np

from wakeproof.derivations.errors import InputError, Refusal
from wakeproof.derivations.theory.pressure.elevation import formula
from wakeproof.numeric.panels import Panels, divided
from wakeproof.numeric.pressure.load import Load, height
from wakeproof.numeric.pressure.passage import ORDERS, RADIANS, Passage, Staged
from wakeproof.numeric.pressure.short_waves import least_frequency, short_waves
from wakeproof.numeric.quadrature import EPSILON, Array, polar

MAX_WORK = 2e10  # sines, or their equal: some minutes
MAX_RADIANS = 1e7
_NODES_AT_ONCE, _PLACES_AT_ONCE, _TIMES_AT_ONCE = 2048, 64, 256
_OFF_AXIS_WORK = 2e4  # for an edge, a stage and a point


def elevation(
    load: Load,
    passage: Passage,
    g: float,
    times: Array,
    places: Array,
    tolerance: float,
    following: bool = False,
) -> tuple[Array, Array]:
    """The density times the elevation, and its error, with a row for each time.

    With `following`, places are measured from the pressure. The tolerance is relative to the largest value.
    """
    instants, rows = np.unique(times, return_inverse=True)
    values, errors = np.zeros((2, len(instants), len(places)))
    if (moving := instants > 0).any():
        grid = _Grid(load, passage, g, instants[moving], places, following)
        found = grid.solved(max(1e-5 * tolerance, 1e-19))
        if found[1].max() > (wanted := tolerance * np.abs(found[0]).max()) and found[2] > wanted / 20:
            try:
                share = max(1e-5 * tolerance * wanted / (1000 * found[2]), 1e-24)
                found = min(found, grid.solved(share), key=lambda answer: answer[1].max())
            except Refusal:
                pass  # The first answer stands, with its error.
        values[moving], errors[moving], _ = found
    return values[rows], errors[rows]


def _waves(places: Array, wavenumbers: Array, room: Array) -> Array:
    """exp(ikx), written into `room` a few rows at a time: large temporary arrays cost more than the sines."""
    waves = room[: len(places) * len(wavenumbers)].reshape(len(places), -1)
    step = 3 * _NODES_AT_ONCE // len(wavenumbers)
    for row in range(0, len(places), step):
        waves[row : row + step] = polar(1, places[row : row + step, None] * wavenumbers)
    return waves


class _Grid:
    def __init__(self, load: Load, passage: Passage, g: float, times: Array, places: Array, following: bool):
        self.load, self.passage, self.g, self.times, self.places = load, passage, g, times, places
        self.origins = np.array([passage.place(time) if following else 0.0 for time in times.tolist()])
        least, most, _ = passage.extent(times[-1])
        self.sizes = np.array([passage.extent(time)[2] for time in times.tolist()]) + np.abs(self.origins)
        self.distance = max(
            places.max() + self.origins.max() - least, most - places.min() - self.origins.min()
        )
        self.scan = np.sqrt(g * load.scan)

    def _radians(self, omega: float) -> float:
        return omega * (omega * (self.distance + 1e-300) / self.g + self.times[-1])

    def _work(self, omega: float) -> float:
        each = len(self.places) * (1 + len(self.times) / 100)
        return 1.5 * self._radians(omega) * (each + self.passage.work(omega**2 / self.g, omega, self.times))

    def _top(self, shares: Array, share: float) -> tuple[float, bool]:
        """The frequency at which the axis ends, and whether paths go on from there."""
        beyond = np.cumsum(shares[::-1])[::-1]
        small = np.flatnonzero(beyond[:-40] <= share * beyond[0])
        top = self.scan[max(small[0], 1)] if len(small) else math.inf
        work = self._work(top) if self._radians(top) < MAX_RADIANS else math.inf
        leaves = False
        if self.load.edges and isinstance(self.passage, Staged):
            # Below about a radian across the pressure, the waves of its edges would cancel; so in time, too.
            spread = np.ptp([place for _, place, _ in self.load.edges])
            turn = max(
                least_frequency(self.load, self.passage, self.times, self.g),
                math.sqrt(8 * self.g / spread) if spread else 0,
                min(4 / self.times[0], math.sqrt(1000 * self.g / (self.distance + 1e-300))),
                self.scan[1],  # the spectrum is not known below its scan
            )
            legs = len(self.load.edges) * len(self.passage.stages) * len(self.times) * (len(self.places) + 50)
            if turn < top and (other := self._work(turn) + _OFF_AXIS_WORK * legs) < work / 2:
                top, work, leaves = turn, other, True
        if work > MAX_WORK or self._radians(top) > MAX_RADIANS:
            raise Refusal(self._too_much(top, work, leaves))
        return top, leaves

    def _too_much(self, top: float, work: float, leaves: bool) -> str:
        if leaves or self.load.sizes[-1] == 0:
            if self._radians(top) > MAX_RADIANS:
                return (
                    f"the waves are too short for these distances and times: their phase reaches "
                    f"{self._radians(top):.1e} radians, and the limit is {MAX_RADIANS:.0e}"
                )
            return (
                f"this grid needs {work / MAX_WORK:.2g} times the limit of work; take fewer or nearer points"
            )
        if not isinstance(self.passage, Staged):
            return (
                f"{self.load.what} dies away only as a power, so the acceleration must be constant by pieces"
            )
        return (
            f"{self.load.what} dies away only as a power, so it must be made of powers, polynomials, sines, "
            "cosines and exponentials of k"
        )

    def _table(self, low: float, top: float, allowed: float) -> Panels:
        sizes = self.load.sizes
        peaks = self.scan[1:-1][(sizes[1:-1] > 4 * sizes[:-2]) | (sizes[1:-1] > 4 * sizes[2:])]
        octaves = np.geomspace(low, top, math.ceil(math.log2(top / low)) + 1)
        edges = np.union1d(octaves, peaks[(peaks > low) & (peaks < top)][:40])
        table = Panels.fit(
            lambda omega: self.load(omega**2 / self.g),
            edges,
            lambda a, b: allowed / (height(b, self.g, self.times[-1]) * (b - a)),
            f"the integral diverges or is out of reach: {self.load.what}, as a function of √(gk),",
        )
        # Panels close in on a jump as they do on a pole, but only a pole towers over its surroundings.
        sharp = table.ends - table.starts < 1e-10 * table.ends
        around = np.maximum(
            *[np.abs(table(np.clip(table.ends[sharp] * side, low, top))) for side in (0.999, 1.001)]
        )
        for place in table.ends[sharp][np.abs(table.series[sharp]).sum(1) > 3e6 * around][:1]:
            raise InputError(
                f"the integral diverges: {self.load.what} is infinite at k = {place**2 / self.g:.6g}"
            )
        return table

    def solved(self, share: float) -> tuple[Array, Array, float]:
        """Values, errors, and the part of those that a smaller `share` of the integrand's bound would reduce."""
        shares = self.load.shares(self.g, self.times[-1])
        top, leaves = self._top(shares, share)
        stop = int(np.searchsorted(self.scan, top))
        allowed = share * shares[: max(stop, 1)].sum()
        first = max(0, min(int(np.searchsorted(np.cumsum(shares), allowed)), stop - 8))
        table = self._table(self.scan[first], top, allowed / 10)
        rates = 2 * table.ends * self.distance / self.g + self.times[-1]
        counts = np.ceil(rates * (table.ends - table.starts) / RADIANS)
        rough, _ = self._summed(table, counts, ORDERS[0])
        values, rounding = self._summed(table, counts, ORDERS[1])
        errors = 2 * np.abs(values - rough) + rounding
        # Below the scan the terms fall at least as fast as the test of convergence demands.
        left = np.array(
            [
                own[:first].sum() + 1000 * own[0] + (0 if leaves else own[stop:].sum())
                for own in (self.load.shares(self.g, time) for time in self.times.tolist())
            ]
        )
        if leaves and isinstance(self.passage, Staged):
            for row, time in enumerate(self.times.tolist()):
                places = self.places + self.origins[row]
                value, error = short_waves(self.load, self.passage, self.g, time, places, top, allowed)
                values[row] += value
                errors[row] += error
        return values, errors + left[:, None], max(left.max(), allowed)

    def _summed(self, table: Panels, counts: Array, order: int) -> tuple[Array, Array]:
        """One rule's sums, and a bound on what rounding and the table's misfit do to them."""
        nodes, weights = divided(table.starts, table.ends, counts, order)
        values, rounding = np.zeros((2, len(self.times), len(self.places)))
        room = np.empty(_PLACES_AT_ONCE * _NODES_AT_ONCE, complex)
        for early in range(0, len(self.times), _TIMES_AT_ONCE):
            rows = slice(early, early + _TIMES_AT_ONCE)
            times = self.times[rows]
            for low in range(0, len(nodes), _NODES_AT_ONCE):
                omega = nodes[low : low + _NODES_AT_ONCE]
                wavenumber, spectrum = omega**2 / self.g, table(omega)
                weight = weights[low : low + _NODES_AT_ONCE] * formula("weight")(omega, self.g)
                terms, sizes = self.passage.integrals(omega, times, self.g, order)
                terms *= weight * spectrum
                if self.origins.any():
                    terms *= polar(1, np.outer(self.origins[rows], wavenumber))
                # Side by side, the real and imaginary parts make the real part of the product a real product.
                pairs = terms.conj().view(float)
                for start in range(0, len(self.places), _PLACES_AT_ONCE):
                    part = slice(start, start + _PLACES_AT_ONCE)
                    values[rows, part] += pairs @ _waves(self.places[part], wavenumber, room).view(float).T
                size = EPSILON * np.abs(spectrum)
                columns = [
                    200 * size + table.misfit[table.which(omega)],
                    4 * size * omega,
                    4 * size * wavenumber,
                ]
                fixed, by_time, by_place = (sizes @ np.abs(weight * column) for column in columns)
                rounding[rows] += (fixed + by_time * times + by_place * self.sizes[rows])[:, None]
                rounding[rows] += np.outer(by_place, np.abs(self.places))
        return values, rounding
