"""The force on a submerged body that starts from rest: Maruo's (21), one wave number at a time.

The free surface answers with waves of amplitude Φ/4π, where Φ = -2H(t) + 4ω ∫₀ᵗ H(τ) sin ω(t - τ) dτ. Their force is
ρ ∬ conj(T) Φ dθ dκ, with T from `theory.body.felt`. They also induce the dipole P = -∬ conj(Hᵢ) Φ dθ dκ, whose
rate of change in the body's axes is the induced force; Hᵢ is H for a unit of each velocity.

The angle is done by the trapezoid rule, since the integrand is periodic and has few harmonics. ω = √(gκ) is done by
Gauss panels from zero upward, until a bound on the rest is small. Each panel is computed with finer and finer
grids, in ω, θ and τ at once, until two agree. At a constant speed and rate of turn the integral over τ is elementary.
"""

import math
from typing import Protocol

import numpy as np

from wakeproof.numeric.body.circle import circle_terms, circle_work
from wakeproof.numeric.body.kochin import SLIDING, Level, harmonics, require_work
from wakeproof.numeric.quadrature import EPSILON, Array, gauss_panels

_PANEL_PHASE = 60
_FINEST = 4
_AT_ONCE = 1 << 16


class Run(Protocol):
    times: Array
    cover: float  # the least depth of a singularity
    extent: float  # no two places of singularities, or of their images, are farther apart

    def at(self, omega: float, fineness: int) -> Array:
        """The integrals over θ, by time: three components of the force over ρ, then three of the induced force."""

    def size(self, kappa: float) -> float:
        """A bound on |H| |T|, and on its like for the induced force, without their decay with depth."""

    def work(self, omega: float) -> float: ...


def angle_count(phase: float, fineness: int) -> int:
    """Over half a turn; the other half is its conjugate."""
    return harmonics(phase, 3 + 2 * fineness) // 2 + 1


class Uniform:
    """From an impulsive start, on a straight course or a circle."""

    def __init__(self, level: Level, radius: float | None, g: float, times: Array) -> None:
        self.level, self.radius, self.g, self.times, self.cover = level, radius, g, times, level.cover
        self._run = level.rates[1] * float(times.max())
        self._across = level.body.span + self._run if radius is None else 2 * (radius + level.body.radius)
        self.extent = self._across + 2 * (level.depth - level.body.bottom)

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

    def at(self, omega: float, fineness: int) -> Array:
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
        kappa = omega**2 / self.g
        if self.radius is None:
            return 4000 + angle_count(kappa * self._across, 1) * (self.level.body.cost + 8 + len(self.times))
        return 8000 + 2 * circle_work(self.level, self.radius, kappa) + kappa * self._across * len(self.times)


def history(run: Run, g: float, tolerance: float) -> tuple[Array, Array]:
    """Six values for each time, as `Run.at` has them, and one error for all six."""
    tolerance, last = min(tolerance, 1e-3), float(run.times.max())

    def edge(panel: float) -> float:
        """The ω at which the phase ω² extent/g + ωt has gone through so many panels."""
        phase = panel * _PANEL_PHASE
        return 2 * phase / (last + math.sqrt(last**2 + 4 * phase * run.extent / g))

    def integral(low: float, high: float, fineness: int) -> Array:
        shares, weights = gauss_panels(22 + 4 * fineness)
        nodes = low + (high - low) * shares
        measure = 2 * (high - low) / g * weights * nodes
        return sum(
            (w * run.at(x, fineness) for x, w in zip(nodes.tolist(), measure, strict=True)), np.zeros(1)
        )

    def tail(kappa: float) -> float:
        """With room for a resonance at the cut."""
        return (
            4
            * math.pi
            * run.size(kappa)
            * math.exp(-2 * kappa * run.cover)
            * (3 / run.cover + 4 * math.pi * kappa)
        )

    likely = (18 - math.log(tolerance)) / (2 * run.cover)
    panels = (likely * run.extent + math.sqrt(g * likely) * last) / _PANEL_PHASE + 1
    work = 48 * panels * run.work(math.sqrt(g * likely / 2))
    require_work(work, "this history", "ask for fewer or earlier instants, or a looser tolerance")
    values, errors, low, panel = np.zeros((len(run.times), 6)), np.zeros(len(run.times)), 0.0, 0
    while True:
        panel += 1
        high = edge(panel)
        rough = integral(low, high, 0)
        for fineness in range(1, _FINEST + 1):
            fine = integral(low, high, fineness)
            gap, scale, rough = np.abs(fine - rough).max(1), np.abs(values + fine).max(), fine
            if gap.max() <= tolerance * scale / (8 * panels):
                break
        values, errors, low, kappa = values + fine, errors + 2 * gap, high, high**2 / g
        if kappa > 3 * likely or (kappa * run.cover > 5 and tail(kappa) <= tolerance * scale / 4):
            rounding = 20 * EPSILON * panels * run.size(2 / run.cover) / run.cover
            return values, errors + tail(kappa) + rounding
