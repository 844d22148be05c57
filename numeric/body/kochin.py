"""The Kochin function of a submerged body in double precision, with the sizes that set each solver's grids."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.theory import body as formulas
from wakeproof.derivations.theory.body import STILL, Shape, Singularities, Spheroid, Vector
from wakeproof.numeric.quadrature import EPSILON, Array, polar

MAX_WORK = 4e9  # in complex exponentials: a minute or two
SLIDING = (0, 1, 1, 1, 0, 0, 0)
_FEW = 3  # singularities, for which a product of matrices does not pay
_BLOCK = 1 << 16  # numbers at once, to stay in the cache


def harmonics(phase: float, margin: float = 12) -> int:
    """The order beyond which the harmonics of exp(i phase cos θ), times a low polynomial, are below rounding."""
    return math.ceil(phase + margin * phase ** (1 / 3) + margin / 2 + 6)


def require_work(work: float, what: str, remedy: str) -> None:
    if not work <= MAX_WORK:
        raise Refusal(f"{what} would take {work:.0e} operations, and the limit is {MAX_WORK:.0e}; {remedy}")


class FastSpheroid:
    def __init__(self, shape: Spheroid) -> None:
        self.along, self.across, self.unit = float(shape.along), float(shape.across), float(shape.unit)
        self.radius = math.sqrt(shape.focus_squared)  # of the singularities, from the centre
        self.span, self.top, self.bottom = 2 * self.radius, 0.0, 0.0
        self.cost = 4 if self.radius else 1
        self.factors = [float(factor) for factor in shape.factors(20)]
        self.mirrored, self.volume = True, 4 * math.pi * self.unit
        self.outflows, self.dipoles = np.zeros(7), np.zeros((3, 7))
        self.dipoles[:, 1:4] = self.volume * np.diag([self.factors[0], self.factors[1], self.factors[1]])
        self._series = np.array(formulas.shapes_series(13), dtype=float).T

    def _shapes(self, K: Vector) -> Vector:
        if not self.radius:
            return self._series[0]
        s = self.radius * K[0]
        small = np.abs(s) < 2
        shapes, large = np.empty((2, *s.shape), complex), s[~small]
        grown = polar(np.exp(large.real) / 2, large.imag)
        shrunk, squares = 0.25 / grown, s[small] ** 2
        shapes[0][~small], shapes[1][~small] = formulas.shapes_closed()(large, grown - shrunk, grown + shrunk)
        # For a level body s is imaginary, and the series are real.
        shapes[0][small], shapes[1][small] = polyval(
            squares if squares.imag.any() else squares.real, self._series
        )
        return shapes

    def kochin(self, K: Vector, rates: Vector, exponent: Any) -> Array:
        """H exp(exponent), for K in the body's axes."""
        value = formulas.spheroid_kochin(K, rates, self._shapes(K), self.factors, self.radius**2)
        return value * (self.unit * np.exp(exponent))

    def modes(self, K: Vector, exponent: Any) -> Vector:
        """The same for a unit of each rate."""
        scale = self.unit * np.exp(exponent)
        shapes = [shape * scale for shape in self._shapes(K)]
        return formulas.spheroid_modes(K, shapes, self.factors, self.radius**2)

    def gradient(self, K: Vector, speed: float, exponent: Any) -> Vector:
        parts = formulas.spheroid_gradient(K, speed, self._shapes(K), self.factors, self.radius**2)
        return [part * self.unit * np.exp(exponent) for part in parts]

    def size(self, kappa: Any, rates: Vector) -> Any:
        """A bound on the terms of H, with the exponential of the highest singularity taken out."""
        sliding = self.factors[0] * abs(rates[1]) + self.factors[1] * (abs(rates[2]) + abs(rates[3]))
        turning = self.factors[2] * self.radius**2 * (abs(rates[5]) + abs(rates[6])) / 5
        return self.unit * kappa * (sliding + kappa * turning)

    def heights(self, up: Array) -> tuple[Array, Array]:
        """Of the body's top and of its highest singularity, over its centre. Each row of `up` is in its axes."""
        rise = self.radius * np.abs(up[:, 0])
        return np.hypot(rise, self.across), rise

    def outline(self) -> Array:
        """Points along its back."""
        angles = np.linspace(0, math.pi, 65)
        return np.stack([self.along * np.cos(angles), 0 * angles, self.across * np.sin(angles)], 1)


class FastPoints:
    def __init__(self, shape: Singularities) -> None:
        table = np.array([[p.mode, *p.place, p.source, *p.doublet] for p in shape.points], dtype=float)
        modes, self.places, strengths = table[:, 0].astype(int), table[:, 1:4], table[:, 4:]
        self.groups = {m: (self.places[modes == m], strengths[modes == m]) for m in set(modes.tolist())}
        self.radius = float(np.linalg.norm(self.places, axis=1).max())
        self.span = float(np.hypot(*np.ptp(self.places[:, :2], axis=0)))
        self.top, self.bottom = float(self.places[:, 2].max()), float(self.places[:, 2].min())
        self.cost, self.mirrored, self.volume = (
            len(table) + 4 * len(self.groups),
            shape.mirrored,
            float(shape.volume),
        )
        self.outflows, self.dipoles, self._sizes = np.zeros(7), np.zeros((3, 7)), np.zeros((2, 7))
        for mode, (places, own) in self.groups.items():
            self.outflows[mode] = 4 * math.pi * float(sum(p.source for p in shape.points if p.mode == mode))
            self.dipoles[:, mode] = 4 * math.pi * (own[:, 0] @ places + own[:, 1:].sum(0))
            self._sizes[:, mode] = np.abs(own[:, 0]).sum(), np.abs(own[:, 1:]).sum()

    @staticmethod
    def _sums(K: Vector, exponent: Any, places: Array, weights: Array) -> Array:
        """Σ weights exp(K·r + exponent), for each column of weights."""
        stacked = np.stack(np.broadcast_arrays(*K, exponent), -1)
        flat, ends = stacked.reshape(-1, 4), np.vstack([places.T, np.ones(len(places))])
        sums, step = np.empty((len(flat), weights.shape[1]), complex), max(1, _BLOCK // len(places))
        real, imag, weights = flat.real.copy(), flat.imag.copy(), weights.astype(complex)
        for start in range(0, len(flat), step):
            rows = slice(start, start + step)
            sums[rows] = polar(np.exp(np.maximum(real[rows] @ ends, -600)), imag[rows] @ ends) @ weights
        return sums.T.reshape(-1, *stacked.shape[:-1])

    def _mode(self, mode: int, K: Vector, exponent: Any) -> Array:
        places, strengths = self.groups[mode]
        if len(places) <= _FEW:
            powers = (formulas.dot(K, place) + exponent for place in places.tolist())
            terms = zip(strengths.tolist(), powers, strict=True)
            waves = ((own[0] + formulas.dot(K, own[1:])) * polar(np.exp(x.real), x.imag) for own, x in terms)
            return sum(waves, np.zeros(1))
        sums = self._sums(K, exponent, places, strengths)
        return sums[0] + formulas.dot(K, list(sums[1:]))

    def kochin(self, K: Vector, rates: Vector, exponent: Any) -> Array:
        terms = (rates[mode] * self._mode(mode, K, exponent) for mode in self.groups if np.any(rates[mode]))
        return sum(terms, 0 * (K[0] + K[1] + K[2] + exponent))

    def modes(self, K: Vector, exponent: Any) -> Vector:
        return [self._mode(mode, K, exponent) if mode in self.groups else 0 for mode in range(7)]

    def gradient(self, K: Vector, speed: float, exponent: Any) -> Vector:
        total: list[Any] = [0, 0, 0]
        for mode, (places, own) in self.groups.items():
            if rate := formulas.advancing(speed)[mode]:
                sums = list(
                    self._sums(K, exponent, places, np.hstack([own, *[own * x[:, None] for x in places.T]]))
                )
                for i in range(3):
                    source, *doublet = sums[4 * i + 4 : 4 * i + 8]
                    total[i] = total[i] + rate * (sums[1 + i] + source + formulas.dot(K, doublet))
        return total

    def size(self, kappa: Any, rates: Vector) -> Any:
        sources, doublets = self._sizes @ np.abs(np.array(rates))
        return sources + kappa * doublets

    def heights(self, up: Array) -> tuple[Array, Array]:
        distinct, back = np.unique(up, axis=0, return_inverse=True)
        blocks = np.array_split(distinct, 1 + len(distinct) * len(self.places) // (16 * _BLOCK))
        rise = np.concatenate([(block @ self.places.T).max(1) for block in blocks])[back]
        return rise, rise

    def outline(self) -> Array:
        return self.places


Body = FastSpheroid | FastPoints


@lru_cache(maxsize=4)
def fast_body(shape: Shape) -> Body:
    return FastSpheroid(shape) if isinstance(shape, Spheroid) else FastPoints(shape)


@dataclass(frozen=True)
class Level:
    """A level body with constant rates; or, with complex ones, the oscillating part of one at `speed`."""

    body: Body
    depth: float
    rates: Vector
    speed: float = 0
    shift: Vector = STILL
    tilt: Vector = STILL

    @cached_property
    def steady(self) -> bool:
        return not np.iscomplexobj(self.rates)

    @property
    def even(self) -> bool:
        """Whether H is even in θ."""
        return self.body.mirrored and not any(self.rates[2::2])

    @property
    def cover(self) -> float:
        """The depth of the highest singularity."""
        return self.depth - self.body.top

    def _waves(self, kappa: Array, theta: Array) -> tuple[Vector, Array]:
        column = kappa[:, None]
        return (1j * column * np.cos(theta), 1j * column * np.sin(theta), column), -column * self.body.top

    def with_partners(self, kappa: Array, theta: Array) -> Array:
        """As a call, for constant rates: H, the three parts of `felt`, and the three modes of translation."""
        K, exponent = self._waves(kappa, theta)
        modes = self.body.modes(K, exponent)
        value = formulas.combined(modes, self.rates)
        return np.array(np.broadcast_arrays(value, *formulas.felt(K, value, modes, self.rates), *modes[1:4]))

    def __call__(self, kappa: Array, theta: Array) -> Array:
        """H exp(κ cover), with a row for each κ."""
        K, exponent = self._waves(kappa, theta)
        value = self.body.kochin(K, self.rates, exponent)
        if self.steady:
            return value
        steady = self.body.kochin(K, formulas.advancing(self.speed), exponent)
        gradient = self.body.gradient(K, self.speed, exponent) if any(self.tilt) else STILL
        return value + formulas.displaced(K, steady, gradient, self.shift, self.tilt)

    def size(self, kappa: Any) -> Any:
        """A bound on the terms of that."""
        shift, tilt = (sum(map(abs, vector)) for vector in (self.shift, self.tilt))
        moved = kappa * shift + 2 * tilt * (1 + kappa * self.body.radius)
        return self.body.size(kappa, self.rates) + moved * self.body.size(
            kappa, formulas.advancing(self.speed)
        )

    def felt_size(self, kappa: Any) -> Any:
        return kappa * self.size(kappa) + abs(self.rates[6]) * self.body.size(kappa, SLIDING)

    def rounding(self, kappa: Any, arm: float = 0) -> Any:
        """The rounding error as a share of those sizes, about a point `arm` away."""
        return EPSILON * (16 + 2 * kappa * (self.body.radius + arm + self.depth))
