"""The force that is left, after a time σ and a distance Δ, by the waves of one moment of the past.

In units of L/2 and g, with kx = p² and k = ω², it is the real part of

    G(σ, Δ) = Σ± ∫ 2p dp exp(± i p² Δ) ∫ |K|² exp(i ω σ) 2ω³ dω/√(ω⁴ - p⁴),   ω > p.

Nothing is cut off: p goes to infinity on a ray at ±π/8 where its wave decays, and ω on a ray from p. Far astern
all of |K|² takes one ray. Near the hull it is split, beyond some p, into a wave for each offset d between two
joints, and each exp(i p σ - i p² X), with X = -d ∓ Δ, takes its own. A ray that would rise too high before it
falls gives way to the other ray and a path through the saddle at p = σ/2X.

Every path is done by the trapezoidal rule, whose step follows from the sector in which the integrand is small.
The nodes in ω - p are the same for all p and σ, so the hull is tabulated once, as matrices.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations_with_replacement, islice, product
from typing import Any

import numpy as np
from flint import acb, acb_mat, acb_poly, arb, ctx

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.references.hull.kochin import PreciseKochin
from wakeproof.verification.references.hull.profiles import Profiles

FAR = 3  # from this Δ on, a hull and a half, |K|² need not be split
MOST_TILT = 0.15  # of σ below the real axis
_ANGLE = math.pi / 8
_OMEGA_ANGLE = (math.pi / 4 + MOST_TILT) / 2  # exp(-ω² T) needs less than π/4
_COLUMNS = 48
_MOST_HALVINGS = 6
_HARMLESS = 10  # a growth by exp(10), where the hull's waves are already faint
_I = acb(0, 1)


class OutOfReach(Exception):
    """The waves have too many crests for the reference."""


@dataclass(frozen=True)
class Scales:
    """What sets the range of the rules."""

    age: float  # the greatest σ
    run: float  # the greatest Δ
    transom: bool


@dataclass
class Block:
    """Some nodes in p, and what is known at them."""

    nodes: Any  # lists of balls, or arrays
    # For each offset, or None for them all together: U U dp at each node, for each pair of products.
    along: dict[int | None, Any]
    tables: list[Any] = field(default_factory=list)  # for each run of nodes in ω, and each pair


class Moment:
    """exp(i (ω - p) σ) at one σ, and the integrals over ω that have been taken with it."""

    def __init__(self, age: acb, columns: list[Any]) -> None:
        self.age, self.columns = age, columns
        self.taken: dict[int, Any] = {}


class Response:
    """Built at one precision, and to be used at that precision. It aims at an error of exp(-accuracy)."""

    rows = 16  # nodes in p to a block

    def __init__(self, surface: Surface, draught: arb | None, scales: Scales, accuracy: float) -> None:
        self._accuracy, self._draught = accuracy, arb(1) if draught is None else draught
        self._kochin = PreciseKochin(surface, draught is None)
        self._pairs = list(combinations_with_replacement(range(len(surface.products)), 2))
        self._series = [] if draught is None else _depth_series(surface)
        # The waves of the joints cancel for small p, so they are summed with more bits.
        self._fine_bits = ctx.prec + int((self._kochin.calm_beyond + 2) * (2 * accuracy + 30))
        with precision(self._fine_bits):
            self._fine = PreciseKochin(surface, draught is None)
        self.offsets, self._joints = _offsets(self._kochin.places)
        self._turn = math.sqrt(max(self._kochin.calm_beyond, 2))
        self._unit = max(self._turn, float(self._draught) ** -0.5, scales.run**-0.5)
        self._least = 0.5 / max(1, scales.age, math.sqrt(scales.run), math.sqrt(float(self._draught)))
        # Over all σ, what lies beyond some p falls as this power of it; and beyond some ω, as half of that.
        self._decay = 2 if scales.transom else 6
        self._step = 2 * math.pi * 0.85 * _ANGLE / accuracy
        self._rises = self._omega_rule(
            max(self._unit, 1 / scales.age) * math.exp(2 * accuracy / self._decay + 1)
        )
        self._heights = np.array([abs(complex(rise)) for rise, _ in self._rises])
        self._blocks: dict[tuple, Block] = {}
        self._grids: dict[tuple, tuple[np.ndarray, np.ndarray]] = {}

    def far(self, age: acb, behind: acb) -> acb:
        """G, for Δ of at least FAR."""
        moment, nearest = self._moment(age), complex(behind) - 2
        total = acb(0)
        for sign in (-1, 1):
            halvings = self._halvings(sign, complex(age), -sign * nearest)
            total += self._on_ray(moment, 0.0, sign, halvings, None, -sign * behind, -sign * nearest)
        return total

    def near(self, age: acb, behind: acb, waves: Sequence[tuple[int, int]], longest: bool) -> acb:
        """The part of G from some waves, each an index in `offsets` and a sign; and from the unsplit, small p."""
        moment = self._moment(age)
        total = self._longest(moment, behind) if longest else acb(0)
        for index, sign in waves:
            total += self._wave(moment, index, -self.offsets[index] - sign * behind)
        return total

    def _wave(self, moment: Moment, index: int, gap: acb) -> acb:
        x = complex(gap)
        slope = complex(moment.age) - 2 * self._turn * x  # of the phase, where the rays begin
        falls, turns = (cmath.exp(1j * _ANGLE) * slope).imag, (cmath.exp(2j * _ANGLE) * x).imag
        is_remote = abs(cmath.phase(slope)) < 0.3 and abs(slope) ** 2 > 16 * abs(x) * self._accuracy
        if not (x.real > 0 and is_remote and falls**2 > 4 * turns * (self._accuracy + 3)):
            # A wave that grows along the lower ray costs digits, and it grows less along a flatter one.
            sides = (-1, -0.25) if x.real > 0 else (1,)
            side = min(sides, key=lambda own: max(_height(own * _ANGLE, slope, x), _HARMLESS))
            return self._on_ray(moment, self._turn, side, self._halvings(side, slope, x), index, gap, x)
        # The upper ray is followed only until its wave has died away.
        halvings = int(cmath.phase(slope) < -0.1 * _ANGLE)
        total = self._on_ray(moment, self._turn, 1, halvings, index, gap, x)
        if (complex(moment.age) ** 2 / (4 * x)).imag < self._accuracy + 3:
            total += self._saddle(moment.age, index, gap)
        return total

    def _halvings(self, side: float, slope: complex, gap: complex) -> int:
        """Turning the ray by δ shows an error of exp(-2πδ/step), times the integrand's height on the new ray."""
        step = min(
            max(
                2
                * math.pi
                * share
                * _ANGLE
                / (self._accuracy + _height((side + way * share) * _ANGLE, slope, gap))
                for share in (0.2, 0.4, 0.6, 0.8, 0.95, 0.95 * abs(side))
            )
            for way in (1, -1)
        )
        if step * 2**_MOST_HALVINGS < self._step:
            raise OutOfReach
        return max(0, math.ceil(math.log2(self._step / step)))

    def _on_ray(
        self,
        moment: Moment,
        start: float,
        side: float,
        halvings: int,
        index: int | None,
        gap: acb,
        x: complex,
    ) -> acb:
        """`x` is the gap of the wave that decays slowest."""
        total = acb(0)
        for level in range(halvings + 1):
            key = start, side, level
            if key not in self._grids:
                step = self._step / 2 ** max(level - 1, 0)
                top = math.log(self._unit / self._least) + self._accuracy + 10
                u = step * (
                    np.arange(-int(0.4 * math.log(self._accuracy / 0.3) / step), top / step) + bool(level) / 2
                )
                lengths = self._least * np.exp(u - 0.4 * np.exp(-u / 0.4))
                self._grids[key] = u, start + cmath.exp(1j * side * _ANGLE) * lengths
            u, p = self._grids[key]
            sizes = -(p * complex(moment.age) - p * p * x).imag
            sizes -= self._decay * np.log(np.maximum(np.abs(p) / self._unit, 1))
            small = sizes < -self._accuracy - 2
            count = int(small.argmax() if side > 0 else np.flatnonzero(~small)[-1] + 1)
            for first in range(0, count, self.rows):
                if (*key, first) not in self._blocks:
                    self._blocks[*key, first] = self._block(
                        self._ray(*key, u[first : first + self.rows]), bool(start)
                    )
                block = self._blocks[*key, first]
                # Past `count` an upper ray may rise again.
                total += self._sum(moment, block, index, gap, count - first)
        return total * self._step / 2**halvings

    def _ray(self, start: float, side: float, level: int, places: np.ndarray) -> Iterator[tuple[acb, acb]]:
        direction, fine = (_I * side * _ANGLE).exp(), self._step / 2**level
        for place in places.tolist():
            length, slope = _crowded(arb(fine) * round(place / fine), 0.4)
            yield start + direction * length * self._least, direction * slope * self._least

    def _longest(self, moment: Moment, behind: acb) -> acb:
        """From p = 0 to the rays, along the axis, by the tanh-sinh rule."""
        phase = self._turn * float(moment.age.real) + self._turn**2 * (float(behind.real) + 2)
        halvings = math.ceil(math.log2(0.7 + 0.6 * phase / self._accuracy))
        if halvings > _MOST_HALVINGS:
            raise OutOfReach
        step, total = 2 * math.pi / self._accuracy / 2.3, acb(0)
        for level in range(halvings + 1):
            last = int(math.asinh((self._accuracy + 3) / math.pi) / step * 2**level)
            # A halving adds the odd nodes. The integrand vanishes at p = 0, so that end needs fewer.
            first = -int(math.asinh((self._accuracy + 3) / 2 / math.pi) / step * 2**level)
            indices = range(first | 1, last + 1, 2) if level else range(first, last + 1)
            for start in range(0, len(indices), self.rows):
                if (level, start) not in self._blocks:
                    places = [arb(step) * n / 2**level for n in indices[start : start + self.rows]]
                    self._blocks[level, start] = self._block(map(self._on_axis, places), False)
                block = self._blocks[level, start]
                total += sum(self._sum(moment, block, None, gap, self.rows) for gap in (behind, -behind))
        return total * step / 2**halvings

    def _on_axis(self, u: arb) -> tuple[acb, acb]:
        share = 1 / (1 + (-arb.pi() * u.sinh()).exp())
        return acb(self._turn * share), acb(self._turn * share * (1 - share) * arb.pi() * u.cosh())

    def _saddle(self, age: acb, index: int, gap: acb) -> acb:
        """Along the steepest descents, p = σ/2X + y/√(iX) and ω = p + i v²/σ, the wave is exp(-y² - v²)."""
        step = math.pi / math.sqrt(self._accuracy + 3)
        reach = (self._accuracy + 3) / math.pi
        across, upward, total = 1 / (_I * gap).sqrt(), _I / age, acb(0)
        for n in range(-int(reach), int(reach) + 1):
            y = arb(step) * n
            p = age / (2 * gap) + across * y
            along = self._along(p, acb(1), True)[index]
            count = int(math.sqrt(reach**2 - n**2)) + 1
            total += (-y * y).exp() * self._upward(p, along, upward, step, count)
        return total * 2 * step * step * across * upward.sqrt() * (_I * age * age / (4 * gap)).exp()

    def _upward(self, p: acb, along: list[acb], upward: acb, step: float, count: int) -> acb:
        squares = (((m + arb(0.5)) * step) ** 2 for m in range(count))
        return sum(sum(map(acb.__mul__, along, self._down(p, upward * v2, (-v2).exp()))) for v2 in squares)

    def _omega_rule(self, top: float) -> list[tuple[acb, acb]]:
        """ω - p, and dω/√(ω - p)."""
        step = 2 * math.pi * (_OMEGA_ANGLE - MOST_TILT) / self._accuracy
        first, last = -0.7 * math.log(3 * self._accuracy), math.log(top / self._least)
        direction = (_I * _OMEGA_ANGLE).exp() * self._least
        nodes = (_crowded(arb(step) * n, 0.7) for n in range(int(first / step), int(last / step)))
        return [(direction * r, direction * slope * step / (direction * r).sqrt()) for r, slope in nodes]

    def _moment(self, age: acb) -> Moment:
        turn = _I * age
        runs = (self._rises[first : first + _COLUMNS] for first in range(0, self._felt(age), _COLUMNS))
        return Moment(age, [acb_mat([[(rise * turn).exp()] for rise, _ in run]) for run in runs])

    def _felt(self, age: acb) -> int:
        """How many of the nodes in ω matter at this σ."""
        decay = (cmath.exp(1j * _OMEGA_ANGLE) * complex(age)).imag
        return int(np.searchsorted(self._heights * decay, self._accuracy + 3))

    def _sum(self, moment: Moment, block: Block, index: int | None, gap: acb, count: int) -> acb:
        """Over the first `count` nodes of a block."""
        if id(block) not in moment.taken:
            for run in range(len(block.tables), len(moment.columns)):
                rises = self._rises[run * _COLUMNS : (run + 1) * _COLUMNS]
                values = [self._down(p, rise, weight) for p in block.nodes for rise, weight in rises]
                block.tables.append(
                    [acb_mat(len(block.nodes), len(rises), own) for own in zip(*values, strict=True)]
                )
            nothing = acb_mat(len(block.nodes), 1)
            moment.taken[id(block)] = [
                sum(map(acb_mat.__mul__, tables, moment.columns), nothing).entries()
                for tables in zip(*block.tables, strict=True)
            ]
        rows = zip(block.nodes, block.along[index], zip(*moment.taken[id(block)], strict=True), strict=True)
        return sum(
            (_I * p * (moment.age - p * gap)).exp() * sum(map(acb.__mul__, along, down))
            for p, along, down in islice(rows, count)
        )

    def _block(self, nodes: Iterator[tuple[acb, acb]], split: bool) -> Block:
        places, weights = zip(*[(p.mid(), weight) for p, weight in nodes], strict=True)
        rows = [self._along(p, weight, split) for p, weight in zip(places, weights, strict=True)]
        return Block(list(places), {key: [row[key] for row in rows] for key in rows[0]})

    def _along(self, p: acb, weight: acb, split: bool) -> dict[int | None, list[acb]]:
        """The factors of the integrand that do not depend on ω."""
        weight = 4 * p * weight
        with precision(ctx.prec if split else self._fine_bits):
            a = p * p
            ahead, astern = self._fine.along(a), self._fine.along(-a)
            if not split:
                turns = [(_I * a * place).exp() for place in self._fine.places]
                ahead = [[sum(map(acb.__mul__, row, turns))] for row in ahead]
                astern = [[sum(map(acb.__truediv__, row, turns))] for row in astern]
        groups: dict = dict(enumerate(self._joints)) if split else {None: [(0, 0)]}
        return {
            key: [
                weight * sum(ahead[i][j] * astern[k][l] for i, k in {(m, n), (n, m)} for j, l in joints)
                for m, n in self._pairs
            ]
            for key, joints in groups.items()
        }

    def _down(self, p: acb, rise: acb, weight: acb | arb) -> list[acb]:
        """The other factors, less 1/√(ω - p), for each pair of products."""
        omega = p + rise
        k = omega * omega
        b = k * self._draught
        size = abs(complex(b))
        for reach, series in self._series:
            if size < reach:
                depths = [own(b) for own in series]
                break
        else:
            depths = self._kochin.down(b)
        weight = weight * k * omega * ((omega + p) * (k + p * p)).rsqrt()
        return [weight * depths[m] * depths[n] for m, n in self._pairs]


def _height(angle: float, slope: complex, gap: complex) -> float:
    """The logarithm of the most that a wave grows along a ray."""
    rises, falls = -(cmath.exp(1j * angle) * slope).imag, -(cmath.exp(2j * angle) * gap).imag
    return max(rises, 0) ** 2 / (4 * falls) if falls > 0 else math.inf


def _depth_series(surface: Surface) -> list[tuple[float, list[acb_poly]]]:
    """The closed form of W(b) cancels for small b. These Taylor series each serve up to some |b|."""
    profiles = Profiles([down for _, down in surface.products])
    reaches = [1e-6, 1e-3, 0.03, 0.3] + [2.0] * (profiles.degree > 2)
    counts = [
        next(
            n for n in range(2, ctx.prec) if math.lgamma(n + 1) - n * math.log(reach) > ctx.prec * math.log(2)
        )
        for reach in reaches
    ]
    series = profiles.transforms(counts[-1])
    return [(reach, [own.truncate(n) for own in series]) for reach, n in zip(reaches, counts, strict=True)]


def _crowded(u: arb, width: float) -> tuple[arb, arb]:
    """A map onto (0, ∞) that is exp(u) for large u and reaches 0 double exponentially; and its slope."""
    squeeze = (-u / width).exp()
    value = (u - width * squeeze).exp()
    return value, value * (1 + squeeze)


def _offsets(places: list[arb]) -> tuple[list[arb], list[list[tuple[int, int]]]]:
    """The distinct differences of the joints' places, and the pairs of joints that have each."""
    offsets: list[arb] = []
    joints: list[list[tuple[int, int]]] = []
    for i, j in product(range(len(places)), repeat=2):
        offset = arb(0) if i == j else places[i] - places[j]
        index = next((n for n, known in enumerate(offsets) if known.overlaps(offset)), len(offsets))
        if index == len(offsets):
            offsets.append(offset)
            joints.append([])
        joints[index].append((i, j))
    return offsets, joints
