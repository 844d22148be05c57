"""The resistance of hulls over a floor and between walls, pair by pair, for many speeds and places at once.

Each pair adds P = ∫ density Re(H₁ H̄₂ exp(i kx shift)) cos(ky distance) dky. Between walls the integral is the trapezoid
sum over the modes, and a hull also pairs with the other's mirror image. The free waves at a point are the same P, for a
second hull that has H = 1 and no length.

The integrand decays only as a power, so nothing is cut short. The real axis, or the sum, is followed until it has
passed every stationary point of the phase, kx (shift ± length) + ky distance. From there the path is a ray at π/4 in k,
on which the modes' sum is a geometric series of images (Abel and Plana). A term with no distance across takes only
that half of itself which decays upward. In log distance the trapezoid rule then converges as exp(-π²/2h).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.theory.tank import formula
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.hull.water import in_depth
from wakeproof.numeric.michell.steady_waves import SteadyWaves, Waves
from wakeproof.numeric.panels import divided
from wakeproof.numeric.quadrature import EPSILON, Array, decay, polar

MAX_WAVES = 4_000_000  # for one speed
_MOST_ENTRIES = 5e8  # waves times the shifts and distances that share them
_IN_LINE = 1e-12  # of a length: a gap or an offset below this is rounding
_DIRECTION = np.exp(1j * np.pi / 4)
# The phase is stationary up to sec²θ = (span/distance)²/4 in deep water. This much more serves any depth.
_PAST_STATIONARY = 0.6
_SHARED = 8  # distances share their waves while the sec²θ that they need is within this factor
_PANEL = 0.9  # of τ, where the rise is sinh²τ: singularities are π/4 away
_SAFETY = 50
_SPEEDS_AT_ONCE = 32
_AT_ONCE = 400_000  # entries of a matrix


@dataclass(frozen=True)
class Source:
    """A hull at its true size. At infinite draught `depth` is any length."""

    kochin: Kochin
    length: float
    beam: float
    depth: float

    def _scaled(self, waves: Waves, floor: float) -> tuple[Array, Array]:
        depths = in_depth(self.kochin, waves.k * self.depth, floor / self.depth)
        return waves.kx * (self.length / 2), depths * (self.beam * self.depth / 2)

    def on_axis(self, waves: Waves, floor: float) -> tuple[Array, Array]:
        """H, and the size to which its rounding is relative."""
        a, depths = self._scaled(waves, floor)
        values = (self.kochin.in_length(a) * depths).sum(axis=0)
        # Where H is summed piece by piece, that is the hull's size and not its own.
        pieces = np.minimum(a, 2 / np.maximum(a, 1)) * np.abs(depths).sum(axis=0)
        return values, np.abs(values) + pieces

    def from_ends(self, waves: Waves, floor: float) -> Array:
        """H and H̄, each times exp(i kx L/2)."""
        a, depths = self._scaled(waves, floor)
        return (self.kochin.from_ends(a) * depths).sum(axis=1)

    def squared_above(self, waves: Waves, floor: float) -> tuple[Array, Array]:
        a, depths = self._scaled(waves, floor)
        return self.kochin.squared_above(a, waves.k * self.depth, depths)


@dataclass(frozen=True)
class Pair:
    """The first is `shifts` ahead of the second, which may be a point of the surface."""

    first: Source
    second: Source | None
    shifts: Array
    width: float

    @property
    def sources(self) -> list[Source]:
        return [self.first, self.second] if self.second else [self.first]

    @property
    def half_lengths(self) -> float:
        return sum(source.length for source in self.sources) / 2

    @property
    def span(self) -> float:
        return self.half_lengths + float(np.abs(self.shifts).max())

    @property
    def gaps(self) -> Array:
        """From the stern of one to the bow of the other; 0 if they are abreast."""
        gaps = np.abs(self.shifts) - self.half_lengths
        return gaps * (gaps > _IN_LINE * self.half_lengths)

    def integral(self, steady: SteadyWaves, distances: Array, e_folds: float) -> Array:
        """P over ρ g, the error of the rules, and that of rounding: each by speed, shift and distance.

        Where the distance is 0, either one lies wholly ahead of the other, or they are the same hull.
        """
        if self.width < math.inf:
            distances = np.minimum(distances, 2 * self.width - distances)
        least = np.where(distances > 0, distances, 2 * self.width)
        secants = np.maximum(2, 1 + _PAST_STATIONARY * (self.span / least) ** 2)  # squared
        groups = np.floor(np.log(secants / 2) / math.log(_SHARED))
        found = np.zeros((3, len(steady.nu), len(self.shifts), len(distances)))
        if any(source.kochin.is_silent for source in self.sources):
            return found
        order = np.argsort(steady.nu)
        for group in np.unique(groups):
            columns = np.flatnonzero(groups == group)
            for start in range(0, len(order), _SPEEDS_AT_ONCE):
                rows = order[start : start + _SPEEDS_AT_ONCE]
                part = self._whole(steady[rows], distances[columns], secants[columns].max(), e_folds)
                found[np.ix_(np.arange(3), rows, np.arange(len(self.shifts)), columns)] = part
        return found

    def _whole(self, steady: SteadyWaves, distances: Array, secant_squared: float, e_folds: float) -> Array:
        nu = steady.nu
        is_plain = self.width == math.inf and not distances.any()
        turn = nu * (1 + np.minimum(1, 8 / (nu * self.span)) if is_plain else secant_squared)
        # Only from there on can a hull be split into the waves of its joints.
        deep = (2 * self.first.kochin.split_beyond / self.first.length) ** 2 / nu
        turn = np.maximum(turn, deep + np.sqrt(deep / steady.depth)) - steady.longest
        if self.width == math.inf:
            total = self._axis(steady, distances, turn, e_folds)
        else:
            counts = np.ceil(steady.at(turn).ky * self.width / np.pi + 0.5)
            total = self._modes(steady, distances, counts)
            turn = steady.rise_for(formula("mode_ky")(counts - 0.5, self.width))
        return total + self._ray(steady[:, None], distances, turn[:, None], e_folds)

    def _require_few(self, count: float, distances: Array) -> None:
        if count > (limit := min(MAX_WAVES, _MOST_ENTRIES / (len(self.shifts) + len(distances)))):
            raise Refusal(
                f"this takes {count:.2g} waves, and the limit is {limit:.2g}: the speed is too low for so wide a "
                "tank or so long a distance, or a hull or point is almost, but not exactly, in the track of another"
            )

    def _modes(self, steady: SteadyWaves, distances: Array, counts: Array) -> Array:
        self._require_few(counts.max(), distances)
        total = np.zeros((3, len(counts), len(self.shifts), len(distances)))
        for rows, n in self._blocks(counts.astype(int), distances):
            waves, exists = steady[rows].modes(formula("mode_ky")(n, self.width))
            # A hull's own term and its image's each have half of the weight.
            weights = formula("mode_weight")(n, self.width) / 2 * exists
            self._add(total[0], total[2], rows, waves, weights, steady.depth, distances)
        return total

    def _blocks(self, counts: Array, distances: Array) -> Iterator[tuple[Array, Array]]:
        """The row of each wave, and its number within the row."""
        ends, size = np.cumsum(counts), 64 + _AT_ONCE // (40 + len(self.shifts) + len(distances))
        for start in range(0, ends[-1], size):
            index = np.arange(start, min(start + size, ends[-1]))
            rows = np.searchsorted(ends, index, "right")
            yield rows, index - (ends - counts)[rows]

    def _axis(self, steady: SteadyWaves, distances: Array, turn: Array, e_folds: float) -> Array:
        """In τ, which removes the root at the longest wave and grades the panels; by two Gauss rules, for the error."""
        critical = np.sqrt(3 * np.abs(np.where(steady.excess == 0, 1, steady.excess))).clip(max=1.5)
        finest = np.maximum(steady.longest, critical / steady.depth)
        finest = np.minimum(np.minimum(finest, turn), 3 / max(source.depth for source in self.sources))
        reach = np.arcsinh(np.sqrt(turn / finest))
        panels = np.ceil(reach / _PANEL)[:, None]
        edges = reach[:, None] * np.minimum(np.arange(panels.max() + 1) / panels, 1)
        waves = steady[:, None].at(finest[:, None] * np.sinh(edges + 1e-9) ** 2)
        phases = np.diff(self.span * waves.kx + distances.max() * waves.ky)
        order = math.ceil(e_folds / 2.2)
        # The phase is faster at the end of a panel than on average.
        parts = np.ceil(0.3 + 1.4 * phases / order) * (np.diff(edges) > 0)
        self._require_few(order * parts.sum(axis=1).max(), distances)
        used, counts = parts > 0, parts.sum(axis=1).astype(int)
        total = np.zeros((3, len(turn), len(self.shifts), len(distances)))
        for values, count in ((total[0], order + 3), (total[1], order)):
            nodes, weights = divided(edges[:, :-1][used], edges[:, 1:][used], parts[used], count)
            starts = count * (np.cumsum(counts) - counts)
            for rows, n in self._blocks(count * counts, distances):
                tau, unit = nodes[starts[rows] + n], finest[rows]
                waves = steady[rows].at(unit * np.sinh(tau) ** 2)
                steps = weights[starts[rows] + n] * unit * np.sinh(2 * tau) * waves.slope / (2 * waves.ky)
                self._add(values, total[2], rows, waves, steps, steady.depth, distances)
        total[1], total[2] = 2 * np.abs(total[1] - total[0]), total[2] / 2
        return total

    def _add(
        self,
        values: Array,
        rounding: Array,
        rows: Array,
        waves: Waves,
        steps: Array,
        floor: float,
        distances: Array,
    ) -> None:
        """Real waves, in order of their rows, with their steps in ky."""
        density = formula("density")(steps, waves.k, waves.slope, 1)
        one, size = self.first.on_axis(waves, floor)
        other, other_size = (
            (one, size)
            if self.second is self.first
            else self.second.on_axis(waves, floor)
            if self.second
            else (1, 1)
        )
        terms = one * np.conj(other) * density
        # A phase is known only as well as its size allows.
        slip = 30 + 3 * (waves.kx * self.span + waves.ky * distances.max())
        lost = EPSILON * slip * density * (size * np.abs(other) + other_size * np.abs(one)) / 2
        rounding += np.bincount(rows, lost, len(rounding))[:, None, None]
        if self.shifts.any():
            terms = terms * polar(1.0, np.multiply.outer(self.shifts, waves.kx))
        along = np.ascontiguousarray(np.atleast_2d(terms.real))
        # The cosine by a tangent, which is quicker: this is most of the work in a sweep.
        across = 2 / (1 + np.tan(np.multiply.outer(waves.ky / 2, distances)) ** 2) - 1
        for start, stop in pairwise([0, *(np.flatnonzero(np.diff(rows)) + 1).tolist(), len(rows)]):
            values[rows[start]] += along[:, start:stop] @ across[start:stop]

    def _ray(self, steady: SteadyWaves, distances: Array, turn: Array, e_folds: float) -> Array:
        """The distance is exp(τ), squeezed double-exponentially below the finest scale and above the coarsest."""
        step, start = np.pi**2 / (2 * e_folds), steady.at(turn)
        widest = distances.max() if self.width == math.inf else 2 * self.width
        depths = sum(source.depth for source in self.sources if not source.kochin.bottomless)
        rates = self.span * start.kx / start.k + widest * start.slope / (2 * start.ky) + depths
        finest = 0.3 / (1 / turn + rates)
        least = float(np.where(distances > 0, distances, 2 * self.width).min())
        gaps = self.gaps
        shortest = min(
            [*gaps[gaps > 0], *[source.kochin.shortest * source.length / 2 for source in self.sources]]
        )
        thinnest = min(source.kochin.thinnest * source.depth for source in self.sources)
        coarsest = 9 * start.k + 300 / least
        if not distances.all():
            coarsest = coarsest + (80 / shortest) ** 2 / steady.nu + 50 / thinnest
        ratio = finest / coarsest
        # Without a term that is exponentially small, the slowest falls as the inverse root of the distance.
        last = math.log((1 if distances.all() else 2 * e_folds) / ratio.min())
        tau = step * np.arange(-math.ceil(math.log(e_folds) / step), math.ceil(last / step) + 1)
        below, above = np.exp(-tau), np.minimum(np.exp(tau) * ratio, 80)
        radius = finest * np.exp(tau - below + above)
        waves = steady.at(turn + _DIRECTION * radius)
        weights = formula("density")(radius * (step * (1 + below + above)), waves.k, 2 * waves.ky, _DIRECTION)
        sums = np.zeros((5, len(turn), len(self.shifts), len(distances)), complex)
        for columns, along, across, size in self._terms(waves, steady.depth, distances, least):
            along, size = along * weights[:, None], size * np.abs(weights[:, None])
            heights, outer = np.abs(across), [0, -1]
            sums[..., columns] += [
                along @ across,
                2 * along[..., ::2] @ across[:, ::2],
                np.abs(along) @ heights,
                size @ heights,
                np.abs(along[..., outer]) @ heights[:, outer],
            ]
        value, halved, (mass, size, ends) = sums[0], sums[1], sums[2:].real + 1e-300
        error = _SAFETY * mass * (math.exp(-e_folds) + np.abs((value - halved) / mass) ** 2) + ends / step
        slip = 3 * (start.kx * self.span + start.ky * widest)[..., None]
        return np.array([value.real, error, EPSILON * (100 * size + slip * mass)])

    def _terms(
        self, waves: Waves, floor: float, distances: Array, least: float
    ) -> Iterator[tuple[Array, Array, Array, Array]]:
        """Which distances; the factor by speed, shift and wave; that by speed, wave and distance; the first's size."""
        in_line, kx, ky = distances == 0, 1j * waves.kx[:, None], waves.ky[..., None]
        shifts, is_alone = self.shifts[:, None], self.second is self.first and not self.shifts.any()
        level = np.ones((*waves.k.shape, np.count_nonzero(in_line)))
        if is_alone and in_line.any():
            whole, size = self.first.squared_above(waves, floor)
            yield in_line, whole[:, None], level, (np.abs(size) + np.abs(whole))[:, None]
        if is_alone and least == math.inf:
            return
        one = self.first.from_ends(waves, floor)[:, :, None]
        other = (
            one
            if self.second is self.first
            else self.second.from_ends(waves, floor)[:, :, None]
            if self.second
            else np.ones(2)
        )
        ahead, astern = one[0] * other[1], one[1] * other[0]
        if not is_alone and in_line.any():
            half = np.where(shifts > 0, ahead, astern) * decay(kx * self.gaps[:, None])
            yield in_line, half, level, np.abs(half)
        if least == math.inf:
            return
        # The least distance goes with the shifts, so that neither factor overflows.
        common = 1j * least * waves.ky[:, None] - kx * self.half_lengths
        along = (ahead * decay(common + kx * shifts) + astern * decay(common - kx * shifts)) / 2
        columns = ~in_line | (self.width < math.inf)
        near = np.where(in_line, 2 * self.width, distances)[columns]
        across = decay(1j * ky * (near - least))
        if self.width < math.inf:
            far = decay(1j * ky * (2 * self.width - distances - least))
            across = formula("images")(ky, across, far, self.width)
        yield columns, along, across, np.abs(along)

    def at_places(self, steady: SteadyWaves, first: Array, second: Array, e_folds: float) -> Array:
        """`integral` for the two at these y, with the image that walls add."""
        apart = np.abs(first - second)
        apart[apart < _IN_LINE * self.half_lengths] = 0
        both = [apart] if self.width == math.inf else [apart, self.width - np.abs(first + second)]
        distances, which = np.unique(np.concatenate(both), return_inverse=True)
        found = self.integral(steady, distances, e_folds)
        return found[..., which.reshape(len(both), -1)].sum(axis=-2)
