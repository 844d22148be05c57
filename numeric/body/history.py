"""The force on a submerged body that starts from rest: Maruo's (21), one wave number at a time.

The free surface answers with waves of amplitude Φ/4π, where Φ = -2H(t) + 4ω ∫₀ᵗ H(τ) sin ω(t - τ) dτ. Their force is
ρ ∬ conj(T) Φ dθ dκ, with T from `theory.body.felt`. They also induce the dipole P = -∬ conj(Hᵢ) Φ dθ dκ, whose
rate of change in the body's axes is the induced force; Hᵢ is H for a unit of each velocity.

The angle is done by the trapezoid rule, since the integrand is periodic and has few harmonics. ω = √(gκ) is done by
Gauss rules on bands from zero upward, until a bound on the rest is small. Each band is computed with finer and finer
grids, in ω, θ and τ at once, until two agree. At a constant speed and rate of turn the integral over τ is elementary.
"""

import math
from itertools import count, pairwise
from typing import NamedTuple, Protocol

import numpy as np

from wakeproof.numeric.body.circle import circle_terms, circle_work
from wakeproof.numeric.body.kochin import SLIDING, Level, harmonics, require_work
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import EPSILON, Array, gauss_panels

_FINEST = 6
_AT_ONCE = 1 << 16


class Bands(NamedTuple):
    """Ranges of ω, over each of which the phase ω² extent/g + ω duration grows by so many radians."""

    extent: float
    duration: float
    g: float
    radians: float = 60

    def below(self, omega: float) -> float:
        return (omega**2 / self.g * self.extent + omega * self.duration) / self.radians

    def edge(self, bands: float) -> float:
        phase = bands * self.radians
        return 2 * phase / (self.duration + math.sqrt(self.duration**2 + 4 * phase * self.extent / self.g))

    def rule(self, low: float, high: float, fineness: int) -> tuple[Array, Array]:
        """Nodes in ω, and weights for dκ."""
        first, last = self.below(low), self.below(high)
        inner = np.linspace(first, last, 1 + math.ceil(last - first - 1e-6))[1:-1]
        rules = [
            wavenumber_rule(*ends, 22 + 4 * fineness, self.g)
            for ends in pairwise([low, *map(self.edge, inner), high])
        ]
        nodes, weights = np.hstack(rules)
        return nodes, weights


def wavenumber_rule(low: float, high: float, order: int, g: float) -> tuple[Array, Array]:
    """Gauss's nodes in ω, and weights for dκ."""
    shares, weights = gauss_panels(order)
    nodes = low + (high - low) * shares
    return nodes, 2 * (high - low) / g * weights * nodes


class Run(Protocol):
    times: Array
    cover: float  # the least depth of a singularity
    bands: Bands

    def over(self, low: float, high: float, fineness: int) -> Array:
        """A band's share, by time: three components of the force over ρ, then three of the induced force."""

    def size(self, kappa: float) -> float:
        """A bound on |H| |T|, and on its like for the induced force, without their decay with depth."""

    def work(self, omega: float) -> float:
        """For all the bands up to this frequency."""


def angle_count(phase: float, fineness: int) -> int:
    """Over half a turn; the other half is its conjugate."""
    return harmonics(phase, 3 + 2 * fineness) // 2 + 1


class Uniform:
    """From an impulsive start, on a straight course or a circle."""

    def __init__(self, level: Level, radius: float | None, g: float, times: Array) -> None:
        self.level, self.radius, self.g, self.times, self.cover = level, radius, g, times, level.cover
        self._run = level.rates[1] * float(times.max())
        self._across = level.body.span + self._run if radius is None else 2 * (radius + level.body.radius)
        self.bands = Bands(self._across + 2 * (level.depth - level.body.bottom), float(times.max()), g)

    def _spectrum(self, kappa: float, fineness: int) -> tuple[Array, Array]:
        """The frequencies of H in time, and the weight of each."""
        level, wavenumber = self.level, np.array([kappa])
        if self.radius is not None:
            terms = circle_terms(level, self.radius, wavenumber, 6)[0][:, 0]
            return -np.arange(terms.shape[1]) * level.rates[6], 4 * np.pi * terms
        count = angle_count(kappa * self._across, fineness) // 2 + 1
        theta = (np.arange(count) + 0.5) * (np.pi / 2 / count)
        kochin, *partners = level.with_partners(wavenumber, np.concatenate([theta, -theta]))[:, 0]
        terms = (np.conj(partners) * kochin).reshape(6, 2, count).sum(1)
        return kappa * level.rates[1] * np.cos(theta), terms * (
            2 * np.pi / count * math.exp(-2 * kappa * self.cover)
        )

    def over(self, low: float, high: float, fineness: int) -> Array:
        rule = zip(*self.bands.rule(low, high, fineness), strict=True)
        return sum((weight * self._at(float(omega), fineness) for omega, weight in rule), np.zeros(1))

    def _at(self, omega: float, fineness: int) -> Array:
        nu, weights = self._spectrum(omega**2 / self.g, fineness)
        rates = np.concatenate([omega - nu, -omega - nu])
        rates[rates == 0] = EPSILON * omega
        # Φ/2H is -1 - Σ ±ω (exp(ixt) - 1)/x over these rates x, and its derivative is -Σ ±iω exp(ixt).
        signed = omega * np.hstack([weights, -weights])
        factors = np.vstack([-signed[:3] / rates, 1j * signed[3:]]).T
        found = np.empty((len(self.times), 6))
        for rows in np.array_split(np.arange(len(found)), 1 + len(found) * len(rates) // _AT_ONCE):
            tangent = np.tan(np.outer(self.times[rows], rates / 2))
            sine = 2 * tangent / (1 + tangent * tangent)
            found[rows] = -(sine * tangent) @ factors.real - sine @ factors.imag
        found[:, :3] -= weights[:3].real.sum(1)
        return found

    def size(self, kappa: float) -> float:
        level = self.level
        induced = (math.sqrt(self.g * kappa) + kappa * level.rates[1]) * level.body.size(kappa, SLIDING)
        return level.size(kappa) * (level.felt_size(kappa) + induced)

    def work(self, omega: float) -> float:
        kappa, rows = omega**2 / (2 * self.g), len(self.times)
        if self.radius is None:
            each = 4000.0 + angle_count(kappa * self._across, 1) * (self.level.body.cost + 8 + rows)
        else:
            each = 8000 + 2 * circle_work(self.level, self.radius, kappa) + kappa * self._across * rows
        return 48 * (self.bands.below(omega) + 1) * each


def history(run: Run, g: float, tolerance: float) -> tuple[Array, Array]:
    """Six values for each time, as `Run.over` has them, and one error for all six."""
    tolerance = min(tolerance, 1e-3)

    def tail(kappa: float) -> float:
        """With room for a resonance at the cut."""
        return (
            4
            * math.pi
            * run.size(kappa)
            * math.exp(-2 * kappa * run.cover)
            * (3 / run.cover + 4 * math.pi * kappa)
        )

    def last(scale: float) -> float:
        """The ω at which to stop, if the force is no larger than it has been so far."""
        kappa = 5 / run.cover
        while kappa < 3 * likely and tail(kappa) > tolerance * scale / 20:
            kappa += 0.1 / run.cover
        return math.sqrt(g * kappa)

    likely = (18 - math.log(tolerance)) / (2 * run.cover)
    bands, work = run.bands.below(math.sqrt(g * likely)) + 1, run.work(math.sqrt(g * likely))
    require_work(work, "this history", "ask for fewer or earlier instants, or a looser tolerance")
    values, errors = np.zeros((len(run.times), 6)), np.zeros(len(run.times))
    low, end = 0.0, math.sqrt(g * likely)
    for _ in tracked(count(1), "bands of wavelengths"):
        done = run.bands.below(low)
        # A sliver at the end would cost nearly as much as a band.
        high = end if run.bands.below(end) < done + 1.5 else run.bands.edge(done + 1)
        rough = run.over(low, high, 0)
        for fineness in range(1, _FINEST + 1):
            fine = run.over(low, high, fineness)
            gap, scale, rough = np.abs(fine - rough).max(1), np.abs(values + fine).max(), fine
            if gap.max() <= tolerance * scale / (8 * bands):
                break
        values, errors, low, end = values + fine, errors + 2 * gap, high, last(scale)
        if low >= end:
            break
    rounding = 20 * EPSILON * bands * run.size(2 / run.cover) / run.cover
    return values, errors + tail(low**2 / g) + rounding
