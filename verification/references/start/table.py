"""The memory term for a table of offsets, whose joints are too many for a wave from each pair.

It is the integral of `response` and `history`, with kx kept real and the hull whole. Instead the past is followed
through complex time, above the axis for one sign of kx and below it for the other. There exp(± i kx Δ) dies away, so
a short wave feels only the ends of each stretch of the motion, and costs no more than a long one. The fast solver
marches through real time, and has its own transforms of the hull.

Bands of kx are added, the last under a smooth window, for as long as the caller wants. Their changes fall about
sixteenfold each, and the whole of the last one counts as error. Two sets of rules give the rest of the error.
The units are L/2 and g, and the arithmetic is in double precision.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from flint import acb, acb_poly, arb
from numpy.polynomial import Polynomial, chebyshev
from scipy.special import erfc, spherical_jn

from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.numeric.panels import divided
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array, gauss_panels
from wakeproof.verification.references.hull.table_inertia import legendre_series
from wakeproof.verification.references.start.history import age_at
from wakeproof.verification.references.start.motion import Stretch
from wakeproof.verification.references.start.response import OutOfReach

MOST_DIGITS = 10
_FAR = 3.0  # beyond this Δ the short waves cancel, so that part of the past needs fewer bands
_TILT = 0.2  # of the path in time
_LIFT = 8  # over the speed: a path no further from the axis lets no wave grow by more than e²
_OMEGA_ANGLE = (math.pi / 4 + _TILT) / 2
_OCTAVES_FROM = 4  # the kx from which a band is one octave, and not two
_TWICE_UP_TO = 256  # the kx up to which both sets of rules are used
_MOST_WORK = 1.5e8  # nodes in kx times nodes in time, for one band
_AT_ONCE = 256
_ROUNDING = 2e-14


@dataclass(frozen=True)
class _Rules:
    accuracy: float  # a natural logarithm
    order: int  # a Gauss panel's nodes
    phase: float  # that they resolve
    degree: int  # in p, of the integrals down the hull


_ROUGH, _FINE = _Rules(26, 32, 56, 20), _Rules(32, 36, 58, 26)


@dataclass(frozen=True)
class _Span:
    """Some of a stretch of the past. Its polynomials are in the age."""

    newest: float
    oldest: float
    speed: Polynomial
    behind: Polynomial

    @classmethod
    def of(cls, stretch: Stretch, newest: float, oldest: float) -> "_Span":
        # Powers of the age would cancel, so they are taken about the middle.
        middle, half = (newest + oldest) / 2, (oldest - newest) / 2
        moved = acb_poly([acb(middle) - stretch.newest, half])
        speed, behind = (
            Polynomial([float(c.real) for c in own(moved).coeffs()], [newest, oldest])
            for own in (stretch.speeds, stretch.distances)
        )
        return cls(newest, oldest, speed, behind)

    def panels(self, sign: int, low: float, high: float, finest: float, rules: _Rules) -> Iterator[Array]:
        """The ends of each straight piece of the path on which waves with p from `low` to `high` are felt."""
        middle = (self.newest + self.oldest) / 2
        waiting = [(self.newest, middle), (middle, self.oldest)]
        while waiting:
            a, b = waiting.pop()
            ends = np.array([a, b])
            room = _TILT * np.minimum(ends - self.newest, self.oldest - ends)
            ends = ends + 1j * sign * np.minimum(room, _LIFT * self.speed(ends).clip(0))
            ages = ends[0] + (ends[1] - ends[0]) * np.linspace(0, 1, 7)
            if (low * ages + sign * low**2 * self.behind(ages)).imag.min() > rules.accuracy:
                continue
            rate = high + high**2 * np.abs(self.speed(ages)).max()
            degree = self.speed.degree() * (b - a) / (self.oldest - self.newest)
            if b > max(9 * a, finest):  # the response has a logarithm at no age
                waiting += [(a, b / 8), (b / 8, b)]
            elif rate * abs(ends[1] - ends[0]) + 2 * degree > rules.phase:
                waiting += [(a, (a + b) / 2), ((a + b) / 2, b)]
            else:
                yield ends


class _Hull:
    """K = Σ U(kx) W(k), from values of the surface alone."""

    def __init__(self, surface: TableSurface, draught: float) -> None:
        along, self._down = surface.separated
        self.draught, self._halves = draught, np.diff(along.joints) / 2
        self._centres = along.joints[:-1] + self._halves
        self._series = legendre_series(along, 3) * 2 * self._halves[:, None, None]

    def along(self, kx: Array, mix: Array) -> Array:
        """The real and imaginary parts of U, for these mixtures of the products."""
        turns, x = np.exp(1j * np.outer(kx, self._centres)), np.outer(kx, self._halves)
        values = sum(1j**n * (spherical_jn(n, x) * turns) @ (self._series[:, n] @ mix) for n in range(3))
        return np.array([np.real(values), np.imag(values)])

    def down(self, k: Array, rules: _Rules) -> Array:
        """W, with a last axis for the products. A row of k is of about one size."""
        rows = []
        for b in np.array_split(k * self.draught, math.ceil(len(k) / 8)):
            bottom = min(1, rules.accuracy / b.real.min())
            halved = 2.0 ** np.arange(64) / np.abs(b).max()
            edges = np.unique(np.concatenate([self._down.joints, halved]).clip(0, bottom))
            w, weights = divided(edges[:-1], edges[1:], np.ones(len(edges) - 1), rules.order // 3)
            rows.append(np.exp(-b[..., None] * w) @ (self._down.at(w) * weights).T)
        return np.concatenate(rows)


class _Band:
    """The waves with p = √kx from `low` to `high`. The integrals down the hull are smooth in p, and interpolated."""

    def __init__(self, hull: _Hull, low: float, high: float, age: float, rules: _Rules) -> None:
        self._hull, self._low, self._high, self._rules = hull, low, high, rules
        unit = max(high, hull.draught**-0.5, 1 / age)
        self._finest = 0.01 / unit
        # The trapezoidal rule in a logarithm of ω - p, crowded towards 0.
        step, least = 2 * math.pi * (_OMEGA_ANGLE - _TILT) / rules.accuracy, min(high / 4, 1 / age)
        u = np.arange(-0.7 * math.log(3 * rules.accuracy), math.log(unit / least) + rules.accuracy / 3, step)
        self._rises = cmath.exp(1j * _OMEGA_ANGLE) * least * np.exp(u - 0.7 * np.exp(-u / 0.7))
        self._weights = step * (1 + np.exp(-u / 0.7)) * np.sqrt(self._rises)
        places = chebyshev.chebpts1(rules.degree + 1)
        p = (low + high + (high - low) * places) / 2
        omega = self._rises[:, None] + p
        k = omega * omega
        depths = hull.down(k, rules) * np.sqrt(2 * k * omega / np.sqrt((omega + p) * (k + p * p)))[..., None]
        # Few mixtures of the products are felt in one band.
        flat = (depths * np.sqrt(np.abs(self._weights))[:, None, None]).reshape(-1, depths.shape[2])
        _, strengths, mixes = np.linalg.svd(np.linalg.qr(np.vstack([flat.real, flat.imag]), "r"))
        self._mix = mixes[: max(1, np.count_nonzero(strengths > strengths[0] * math.exp(-rules.accuracy)))].T
        series = np.linalg.inv(chebyshev.chebvander(places, rules.degree)) @ (depths @ self._mix)
        self._depths = np.ascontiguousarray(series.reshape(len(u), -1).T).view(float)

    def over(self, spans: list[_Span]) -> Array:
        """The band's part of the integral; the same under a window that falls from 1 to 0; and its terms' size."""
        low, high, rules = self._low, self._high, self._rules
        panels, ages, behind, weights = self.nodes(spans)
        later = np.exp(1j * np.outer(self._rises, ages)) * self._weights[:, None] * weights
        shares, widths = gauss_panels(rules.order, panels)
        parts = np.array_split(shares, math.ceil(len(shares) / _AT_ONCE))
        terms = []
        for share in parts:
            p = low + (high - low) * share
            waves = np.exp(1j * (np.outer(p, ages) + np.outer(p * p, behind)))
            terms.append(2 * p * (high - low) * (self._squared(p, share) * (waves @ later.T)).sum(axis=1))
        values = np.concatenate(terms) * widths
        window = erfc(10.4 * (shares - 0.5)) / 2
        return np.array([values.real.sum(), values.real @ window, np.abs(values).sum()])

    def nodes(self, spans: list[_Span]) -> tuple[int, Array, Array, Array]:
        """The number of panels in p; and ages, ±Δ, and speeds times weights. May raise OutOfReach."""
        low, high, rules = self._low, self._high, self._rules
        shares, widths = gauss_panels(rules.order)
        rows = []
        for span in spans:
            for sign in (1, -1):
                for a, b in span.panels(sign, low, high, self._finest, rules):
                    ages = a + (b - a) * shares
                    rows.append([ages, sign * span.behind(ages), span.speed(ages) * (b - a) * widths])
                    if (len(rows) * len(shares)) ** 2 > 10 * _MOST_WORK:
                        raise OutOfReach
        ages, behind, weights = np.concatenate(rows, axis=1)
        radians = (high - low) * (2 * high * (np.abs(behind).max() + 2) + np.abs(ages).max())
        panels = math.ceil((radians + 50) / rules.phase)  # the window counts as 50 radians
        if panels * rules.order * len(ages) > _MOST_WORK:
            raise OutOfReach
        return panels, ages, behind, weights

    def _squared(self, p: Array, share: Array) -> Array:
        """|K|² 2ω³/√(ω⁴ - p⁴), less 1/√(ω - p), at each p and each ω - p."""
        along, basis = (
            self._hull.along(p * p, self._mix),
            chebyshev.chebvander(2 * share - 1, self._rules.degree),
        )
        factors = (basis[:, :, None] * along[:, :, None, :]).reshape(2, len(p), -1)
        return ((factors @ self._depths).view(complex) ** 2).sum(axis=0)


def memory_integrals(surface: TableSurface, draught: float, past: list[Stretch]) -> Iterator[arb]:
    """Ever better values of what `history.memory_integral` gives, until the work is too great. May raise OutOfReach."""
    hull, age = _Hull(surface, draught), float(past[-1].oldest)
    run = float(past[-1].behind(acb(past[-1].oldest)).real)
    parting = age_at(past, _FAR) if run > 1.2 * _FAR else age
    near, far = _spans(past, 0, parting), _spans(past, parting, age)
    # The window must be past the waves that have kept pace since any time, and wide enough to cancel the rest.
    paces = [
        at / (2 * span.behind(at) - 4) for span in far for at in np.linspace(span.newest, span.oldest, 9)
    ]
    enough = max(64, 2 * max(paces, default=0) ** 2)
    if far:
        # A refusal should come soon, so the costliest bands are sized first.
        for top in (min(age / run, math.sqrt(enough)), math.sqrt(enough)):
            _Band(hull, top / math.sqrt(2), top, age, _FINE).nodes(far)
    first = -math.ceil(math.log2(30 * max(1, age, math.sqrt(run), math.sqrt(draught))))
    sums, found = np.zeros((2, 3)), np.zeros((0, 2))  # a row for the near past and one for the far
    low, doubt, worst, tails = 0.0, 0.0, 0.0, np.zeros(2)
    parts = [near, far] if far else [near]
    for _ in tracked(count(), "bands of waves"):
        high = low * (2 if low**2 < _OCTAVES_FROM else math.sqrt(2)) or 2.0**first
        try:
            bands = [_Band(hull, low, high, age, own) for own in (_FINE, _ROUGH)[low**2 > _TWICE_UP_TO :]]
            values = np.array([[band.over(spans) for spans in parts] for band in bands])
        except OutOfReach:
            if low**2 <= enough:
                raise
            return
        size = values[0, :, 2].sum()
        if len(bands) > 1:
            gap = np.abs(values[0] - values[1])[:, :2].max(axis=1).sum()
            worst = max(worst, gap / size) if low**2 >= _OCTAVES_FROM else 0
        doubt += 2 * gap if len(bands) > 1 else 10 * worst * size
        found = np.vstack([found, found[-1] if len(found) else np.zeros(2)])
        found[-1, : len(parts)] = sums[: len(parts), 0] + values[0, :, 1]
        sums[: len(parts)] += values[0]
        if (low := high) ** 2 > enough:
            # The change before last guards against two values that agree by chance.
            before, last = np.abs(np.diff(found[-3:], axis=0))
            tails[: len(parts)] = (last + before / 16)[: len(parts)]
            floor = doubt + _ROUNDING * sums[:, 2].sum()
            yield arb(found[-1].sum(), tails.sum() + floor)
            if tails.sum() < floor:
                return
            if tails[1] < max(floor, 10.0 ** -(MOST_DIGITS + 1) * abs(found[-1].sum())):
                parts = [near]


def _spans(past: list[Stretch], newest: float, oldest: float) -> list[_Span]:
    ends = [(own, max(newest, float(own.newest)), min(oldest, float(own.oldest))) for own in past]
    return [_Span.of(own, a, b) for own, a, b in ends if a < b and any(c != 0 for c in own.speeds.coeffs())]
