"""The steady or mean force on a submerged body on a straight course: Maruo's (41), with the angle done exactly.

A part of H that turns at the frequency ω₁ in the body's frame gives the force

    2ρ Re ∬ |H|² Ē κ [-1 + Σ ω / (ω - ω₁ - κU cos θ + i0)] dθ dκ,  summed over ω = ±√(gκ).

|H|² is a short Fourier series in θ, and each harmonic over that denominator has the integral 2π zⁿ/R, where
R² = (ω - ω₁)² - κ²U² and z = κU/(ω - ω₁ + R). That holds the principal value and the residue together. What is left
is one integral over ω, with an inverse square root at each zero of R. The variable ω = zero ± d sinh²t takes away
that zero and its neighbour at the distance d, however close: two of them meet at ω₁U/g = 1/4.

The harmonics are entire in κ, so they are tabulated once, on Chebyshev panels, for all speeds.
"""

import math
from collections.abc import Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from wakeproof.numeric.body.kochin import Level, harmonics, require_work
from wakeproof.numeric.quadrature import EPSILON, Array, gauss_panels

_NODES = 32  # a power of two
_PANEL_PHASE = 14  # radians, which so many nodes interpolate to rounding
_ANALYSIS = np.linalg.inv(chebvander(chebpts1(_NODES), _NODES - 1))
_ORDERS = (26, 30)
_UNDERFLOW, _TINY = 700, 1e-300
_ROUNDS, _ROWS_AT_ONCE, _MOST_PANELS = 40, 200, 100_000
_SLOWEST = Fraction(1, 10**24)  # an ω₁U/g that stands for rest, where two zeros of R would meet
Case = tuple[Fraction | float, Fraction | float]  # a speed and ω₁: exact, unless ω₁ is 0


def _chebyshev(x: Array) -> Array:
    """A row for each order. They double at each step, by T(n + m) = 2 T(n) T(m) - T(n - m)."""
    basis, known = np.empty((_NODES + 1, len(x))), 1
    basis[0], basis[1] = 1, x
    while known < _NODES:
        new = np.multiply(basis[1 : known + 1], 2 * basis[known], out=basis[known + 1 : 2 * known + 1])
        new -= basis[known - 1 :: -1]
        known *= 2
    return basis[:-1]


def _polynomial(series: Array, basis: Array, z: Array) -> tuple[Array, Array]:
    """Horner's rule, on coefficients that are interpolated a few at a time to stay in the cache; and the first."""
    total = np.zeros((len(series), len(z)), complex)
    for start in range(0, series.shape[1], 12)[::-1]:
        values = series[:, start : start + 12] @ basis
        for harmonic in values.transpose(1, 0, 2)[::-1]:
            total *= z
            total.real += harmonic
    return total, values[0, 0]


class Power:
    """The harmonics of |H|² exp(2κ cover), on panels of κ that are filled as they are needed."""

    def __init__(self, level: Level, tolerance: float) -> None:
        body = level.body
        self.level, self.step = level, 2 if level.steady else 1  # real singularities have even harmonics only
        self.width = _PANEL_PHASE / max(math.hypot(body.span, 2 * (body.top - body.bottom)), 4 * level.cover)
        self._panels: dict[int, tuple[Array, float]] = {}
        self._work, self._dropped = 0.0, tolerance * 1e-5

    def _count(self, index: int) -> int:
        return 2 * (harmonics((index + 1) * self.width * self.level.body.span) // self.step + 1)

    def require(self, indices: Sequence[int]) -> None:
        new = sum(self._count(index) for index in indices if index not in self._panels)
        self._work += new * _NODES * (self.level.body.cost + 200)  # which also limits the memory
        require_work(self._work, "this body", "it is too long for its depth, or has too many singularities")

    def panel(self, index: int) -> tuple[Array, float]:
        """Cosine and sine coefficients, by harmonic and Chebyshev order; and the error of their sum."""
        if index not in self._panels:
            level, count = self.level, self._count(index)
            kappa = self.width * (index + (chebpts1(_NODES) + 1) / 2)
            theta = np.arange(count // 2 + 1 if level.even else count) * (2 * np.pi / (count * self.step))
            power = np.abs(level(kappa, theta)) ** 2
            series = (
                np.fft.rfft(np.hstack([power, power[:, -2:0:-1]]) if level.even else power)[:, :-1] / count
            )
            series[:, 1:] *= 2
            series = (_ANALYSIS @ series).T
            rounding = level.rounding(kappa[-1]) * level.size(kappa[-1])
            noise = 6 * rounding * (math.sqrt(power.max()) + rounding)
            beyond = np.cumsum(np.abs(series).sum(1)[::-1])
            # The least value of the mean sets what may be dropped, since the waves may all lie there.
            dropped = np.count_nonzero(beyond[:-1] <= max(noise, self._dropped * power.mean(1).min()))
            kept, noise = series[: len(series) - dropped], noise + (beyond[dropped - 1] if dropped else 0)
            self._panels[index] = np.array([kept.real] if level.even else [kept.real, -kept.imag]), noise
        return self._panels[index]

    def sums(self, kappa: Array, z: Array) -> tuple[Array, Array, Array]:
        """Σ aₙzⁿ and Σ bₙzⁿ over the cosines and the sines; a₀; and their error."""
        sums, mean, noise = np.zeros((2, len(z)), complex), np.empty(len(z)), np.empty(len(z))
        place = kappa / self.width
        indices = place.astype(np.int64)
        order = np.argsort(indices, kind="stable")
        present, starts = np.unique(indices[order], return_index=True)
        self.require(present.tolist())
        for index, rows in zip(present.tolist(), np.split(order, starts[1:]), strict=True):
            series, noise[rows] = self.panel(index)
            for own in np.array_split(rows, 1 + len(rows) // 2048):
                basis = _chebyshev(2 * (place[own] - index) - 1)
                sums[: len(series), own], mean[own] = _polynomial(series, basis, z[own] ** self.step)
        return sums, mean, noise


def _stretches(
    b: Fraction | float, frequency: Fraction | float, cut: float, last: float
) -> list[list[float]]:
    """Half of each interval between marks, with b = U/g. Waves count for `cut` in ω² past a zero, and up to `last`.

    A row is: its mark; the signed d; the last t; mark - ω₁; mark - each zero of R; the square of the imaginary
    part of the first two zeros; whether the integral is cut off at this mark; and b.
    """
    # The gaps between zeros that all but meet need more than double precision. Steady zeros never do.
    number: Any = Decimal if frequency else float
    root: Any = Decimal.sqrt if frequency else math.sqrt
    with localcontext(prec=70):
        slope, omega = (
            number(top) / bottom for top, bottom in (b.as_integer_ratio(), frequency.as_integer_ratio())
        )
        below, above = root(abs(1 - 4 * slope * omega)), root(1 + 4 * slope * omega)
        complex_pair = 4 * slope * omega > 1
        lifted = float(below / (2 * slope)) * complex_pair
        zeros = (
            [1 / (2 * slope)] * 2 if complex_pair else [(1 + below) / (2 * slope), 2 * omega / (1 + below)]
        )
        zeros += [2 * omega / (1 + above), -(1 + above) / (2 * slope)]
        rows = []
        for side in (1, -1) if frequency else (1,):
            starts = sorted({number(0)} | {side * x for x in zeros if side * x > 0 and x * x < last})
            for start, following in zip(starts, [*starts[1:], number("inf")], strict=True):
                # A cut just short of a zero would leave out its singularity.
                joined = following**2 < start**2 + number(1.2 * cut)
                end = following if joined else root(start * start + number(cut))
                for mark, way in ((side * start, side), (side * end, -side)):
                    gaps, half = [float(mark - zero) for zero in zeros], float(end - start) / 2
                    near = (
                        math.hypot(gaps[0], lifted),
                        math.hypot(gaps[1], lifted),
                        abs(gaps[2]),
                        abs(gaps[3]),
                    )
                    d = min([4 * half, *filter(None, near)])
                    row = [float(mark), way * d, math.asinh(math.sqrt(half / d)), float(mark - omega), *gaps]
                    rows.append([*row, lifted**2, way != side and not joined, float(slope)])
    return rows


def _kernel(stretch: Array, offset: Array) -> tuple[Array, Array, Array]:
    """ω, ω - ω₁ and R."""
    mark, _, _, detuned, *gaps, lifted, _, b = stretch.T[:, :, None]
    first, second, third, fourth = (gap + offset for gap in gaps)
    squared, detuned = -(b * first * second + b * lifted) * (b * third * fourth), detuned + offset
    return mark + offset, detuned, np.sqrt(np.abs(squared)) * np.where(squared < 0, 1j, np.sign(detuned))


def _panels(power: Power, g: float, stretch: Array, ends: Array) -> Array:
    """For each panel of t and component: the integral, its error, its rounding, and the integral of the modulus."""
    (rough, rough_weights), (fine, weights) = (gauss_panels(order) for order in _ORDERS)
    width, d = np.diff(ends), stretch[:, 1:2]
    t = ends[:, :1] + width * np.concatenate([rough, fine])
    omega, detuned, root = _kernel(stretch, d * np.sinh(t) ** 2)
    kappa, sweep = omega**2 / g, stretch[:, -1:] * omega**2
    sums, mean, noise = power.sums(kappa.ravel(), (sweep / (detuned + root)).ravel())
    (cosines, sines), mean, noise = sums.reshape(2, *t.shape), mean.reshape(t.shape), noise.reshape(t.shape)
    measure = kappa * np.abs(omega * d) * np.sinh(2 * t) * width * np.exp(-2 * kappa * power.level.cover)
    weight = omega / root
    waves = weight.imag * measure
    along, across = waves * detuned / sweep, waves * root.imag / sweep
    values = np.array(
        [along * cosines.real, -across * sines.imag, ((weight * cosines).real - mean / 2) * measure]
    )
    sizes = np.abs([along, across * (not power.level.even), (np.abs(weight) + 0.5) * measure])
    coarse, values = values[..., : len(rough)] @ rough_weights, values[..., len(rough) :]
    total, modulus = values @ weights, np.abs(values) @ weights
    rounding = (sizes * noise)[..., len(rough) :] @ weights + 16 * EPSILON * modulus
    return np.array([total, np.abs(total - coarse), rounding, modulus]).transpose(2, 0, 1)


def _tails(power: Power, g: float, stretch: Array) -> Array:
    """A bound on what lies beyond each cut, from the size of the terms there."""
    omega, _, root = (column[:, 0] for column in _kernel(stretch, np.zeros((1, 1))))
    level, kappa, weight = power.level, omega**2 / g, omega / root
    bound = 2 * g * kappa * level.size(kappa) ** 2 * np.exp(-2 * kappa * level.cover) / level.cover
    waves = np.abs(weight.imag)
    return bound[:, None] * np.stack([waves, waves * (not level.even), np.abs(weight) + 1], 1)


def _integrals(power: Power, g: Fraction, cases: Sequence[Case], tolerance: float, reach: float) -> Array:
    """Values, errors, and the share of those that is the tail."""
    unit = float(g) / (2 * power.level.cover)
    found = [_stretches(speed / g, omega, reach * unit, _UNDERFLOW * unit) for speed, omega in cases]
    owners, stretches = np.repeat(np.arange(len(cases)), [len(own) for own in found]), np.concatenate(found)
    done, tails, cut = np.zeros((len(cases), 4, 3)), np.zeros((len(cases), 3)), stretches[:, -2] > 0
    np.add.at(tails, owners[cut], _tails(power, float(g), stretches[cut]))
    counts = np.ceil(stretches[:, 2] / 1.5).astype(int)
    which = np.repeat(np.arange(len(stretches)), counts)
    steps = np.arange(len(which)) - np.repeat(np.cumsum(counts) - counts, counts)
    ends = (steps[:, None] + np.arange(2)) * (stretches[:, 2] / counts)[which, None]
    for rounds_left in range(_ROUNDS, -1, -1):
        panels, totals = _panels(power, float(g), stretches[which], ends), done.copy()
        np.add.at(totals, owners[which], panels)
        allowed = tolerance / 16 * np.maximum(np.abs(totals[:, 0]), totals[:, 3] / 100)
        again = (panels[:, 1] > allowed[owners[which]] + panels[:, 2] + _TINY).any(1)
        again &= bool(rounds_left) and len(which) < _MOST_PANELS
        np.add.at(done, owners[which[~again]], panels[~again])
        if not again.any():
            break
        which, (low, high) = np.tile(which[again], 2), ends[again].T
        ends = np.concatenate([np.stack([low, (low + high) / 2], 1), np.stack([(low + high) / 2, high], 1)])
    return np.array([done[:, 0], 2 * done[:, 1] + done[:, 2] + tails, tails])


def straight_forces(level: Level, g: Fraction, cases: Sequence[Case], tolerance: float) -> Array:
    """The mean force over ρ and its error, along x, y and z, for each speed and ω₁ ≥ 0. A steady level has ω₁ = 0."""
    # Two rules that are both rough can agree by chance, so they are never let be rough.
    power, tolerance, found = Power(level, min(tolerance, 1e-7)), min(tolerance, 1e-7), []
    reach = 17 - math.log(tolerance)
    cases = [(max(speed, _SLOWEST * g / omega) if omega else speed, omega) for speed, omega in cases]
    for start in range(0, len(cases), _ROWS_AT_ONCE):
        own = _integrals(power, g, batch := cases[start : start + _ROWS_AT_ONCE], tolerance, reach)
        # Where the terms of H cancel, their bound needs longer to decay.
        excess = np.max(own[2] / np.maximum(tolerance / 4 * np.abs(own[0]).max(1, keepdims=True), 1e-300))
        if excess > 1:
            own = _integrals(power, g, batch, tolerance, reach + min(30, 1 + 1.2 * math.log(excess)))
        found.append(own[:2])
    # A steady body has equal halves at ±ω. An oscillation has both, but its mean square is a half.
    values, errors = np.concatenate(found, 1) * (8 * math.pi / float(g)) * (2 if level.steady else 0.5)
    # Waves too short for double precision are left out.
    lost = np.abs(values).max(1, keepdims=True) * math.exp(50 - _UNDERFLOW) * np.array([1, not level.even, 1])
    return np.array([values, errors + lost])
