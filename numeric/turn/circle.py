"""The steady resistance of a thin ship on a circle: the limit of Bhattacharyya's (20) at long times.

Graf's addition theorem splits J₀ into circular harmonics, and the time integral of the n-th leaves a delta function
at kₙ = (nΩ)²/g and a principal value. With λ = n/N and N = νh, the deltas turn Michell's integral into
π Σ λ³ (C² + S²) for `thickness` and π Σ λ³ S Y for `yaw`; `harmonics` defines C, S and Y. The principal value
has C Y, so it is only in the `yaw` of a hull that is not symmetric fore and aft; `circle_local` sums it.

Below n = N the terms die out fast. Above it Jₙ is the real part of H⁽¹⁾ₙ, and all that is quick in n is the phase
at midships. The rest is interpolated, and the phase put back at every n: its stationary points are where the ship
crosses its own wake. `circle_tail` says where to stop.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from wakeproof.derivations.theory import michell
from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.turn import formula
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.hull.table_kochin import TableKochin
from wakeproof.numeric.quadrature import EPSILON, Array, polar
from wakeproof.numeric.turn import hankel
from wakeproof.numeric.turn.circle_local import local_part
from wakeproof.numeric.turn.circle_tail import tails
from wakeproof.numeric.turn.folding import Folded
from wakeproof.numeric.turn.harmonics import Circle
from wakeproof.numeric.turn.inertia import inertia_integral
from wakeproof.numeric.turn.order_interpolation import block_length, on_block
from wakeproof.numeric.turn.short_harmonics import Harmonics, stretch, travelling
from wakeproof.numeric.turn.table_folding import TableFolded

MOST_WORK = 1.5e8  # terms and Bessel functions; the sum stops there, and its error says what is left
_DIRECT = 512  # within a stretch, a shorter block is not worth interpolating
_NEGLIGIBLE = 19  # Jₙ is below exp(-this)


@lru_cache(maxsize=32)
def folded(surface: Surface, kochin: Kochin) -> Folded:
    return TableFolded(kochin) if isinstance(kochin, TableKochin) else Folded(surface, kochin)


@dataclass(frozen=True)
class Turning:
    """Everything but the radius."""

    ship: Ship
    surface: Surface
    beam: float
    speed: float

    @property
    def nu(self) -> float:
        return self.ship.g / self.speed**2

    @property
    def hull(self) -> Folded:
        return folded(self.surface, self.ship.kochin)

    def circle(self, radius: float, tolerance: float) -> Circle:
        half = self.ship.length / 2
        accuracy = min(max(1e-3 * tolerance, 1e-14), 1e-8)
        return Circle(self.hull, self.nu * half, self.nu * self.ship.depth, abs(radius) / half, accuracy)

    def factors(self, radius: float) -> Array:
        """What turns the sums into `thickness` and `yaw`."""
        strength = formula("strength")(self.ship.length, self.beam, radius)
        return michell.formula("factor")(self.nu, 1.0, 1.0) * np.array([1, strength])

    def thickness(self, radius: float, tolerance: float, scale: float) -> Array:
        """That part alone, and its error: it needs no local flow, which is most of the work."""
        circle, factor = self.circle(radius, tolerance), self.factors(radius)[0]
        limits, beyond = np.array([0.95 * tolerance * scale / factor, np.inf]), debye_from(circle)
        return factor * (near_turning(circle, beyond) + to_the_end(circle, beyond, limits))[:, 0]

    def forces(self, radius: float, tolerance: float, scale: float) -> tuple[Array, Array]:
        """`thickness`, `yaw` and `inertia` over ρg (BT/2)², and their errors, which aim at `tolerance * scale`."""
        circle, hull, factors = self.circle(radius, tolerance), self.hull, self.factors(radius)
        limits, beyond = tolerance * scale / np.abs(factors), debye_from(circle)
        shares = (0.95, 0.95 if hull.is_symmetric else 0.04)
        values, errors = near_turning(circle, beyond) + to_the_end(circle, beyond, limits * shares)
        if hull.is_symmetric:
            # What was taken for symmetry may be a very slight lack of it.
            slight = 1e3 * hull.lopsidedness * scale * abs(factors[1] / factors[0])
            thickness, yaw = np.abs(factors) * errors[:2]
            return np.append(factors * values[:2], 0), np.array([thickness, yaw + slight, slight])
        n, left = tails(circle, beyond)
        local, local_error = local_part(circle, beyond, lambda m: np.interp(m, n, left[1]), 0.6 * limits[1])
        factors = np.append(factors, formula("inertia")(self.nu, self.beam, radius))
        inertia, error = inertia_integral(
            hull, circle.beta / circle.kappa, tolerance * scale / abs(factors[2]) / 10
        )
        return (
            factors * (values[0], values[1] + values[2] + local, inertia),
            np.abs(factors) * (errors[0], errors[1] + errors[2] + local_error, error),
        )


def debye_from(circle: Circle) -> int:
    """The first n at which Debye's expansion is accurate: where λ/(N (λ² - 1)^(3/2)) is small enough."""
    level, secant = 1 / (hankel.largest_epsilon(circle.accuracy) * circle.waves), 1.0
    for _ in range(20):
        secant = math.sqrt(1 + (level * secant) ** (2 / 3))
    return math.ceil(secant * circle.waves) + 1


def to_the_end(circle: Circle, first: int, limits: Array) -> Array:
    """The sums from `first` on, stopped where those of C² + S² and of S Y have less than `limits` to come."""
    n, left = tails(circle, first)
    enough = (left <= limits[:, None]).all(axis=0)
    total, done = _travelling(circle, first, math.ceil(n[np.argmax(enough) if enough.any() else -1]))
    total[1] += left[[0, 1, 1], max(0, int((n <= done).sum()) - 1)]
    return total


def significant(circle: Circle, beyond: int) -> Array:
    """The n below `beyond` at which Jₙ is not negligible."""
    n = np.arange(1.0, beyond)
    ratio = np.maximum(1, circle.waves / n * circle.radius / math.hypot(1, circle.radius))
    return n[n * (np.arccosh(ratio) - np.sqrt(1 - ratio**-2)) < _NEGLIGIBLE]


def _sums(circle: Circle, n: Array, harmonics: Array, errors: Array) -> Array:
    """Rows: the sums and their errors. Columns: C² + S², S Y, and one left for C Y."""
    weights = n * n * n * (np.pi / circle.waves**3)
    products = (harmonics * weights) @ harmonics.T
    # By Cauchy and Schwarz.
    (c, s, y), (dc, ds, dy) = np.sqrt(np.diag(products)), errors * math.sqrt(weights.sum())
    return np.array(
        [
            [products[0, 0] + products[1, 1], products[1, 2], 0],
            [dc * (2 * c + dc) + ds * (2 * s + ds), s * dy + ds * (y + dy), c * dy + dc * (y + dy)],
        ]
    )


def _floor(circle: Circle, n: Array) -> Array:
    """What rounding and the Gauss rule may leave in C, S and Y, for a Bessel function of unit size."""
    b = circle.beta * (n[:1] / circle.waves) ** 2
    own, strut = (float(h.sizes @ np.abs(h.kochin.in_depth(b))[:, 0]) for h in (circle.hull, circle.strut))
    return np.array([own, own, strut]) * EPSILON * (30 + 2 * math.sqrt(circle.radians(n[-1])))


def near_turning(circle: Circle, beyond: int) -> Array:
    total, every = np.zeros((2, 3)), significant(circle, beyond)
    # A run spans at most a doubling of n, so that its first harmonic speaks for the size of the rest.
    for n in np.split(every, np.flatnonzero(np.diff(every // 256 + np.log2(every) // 1)) + 1):
        harmonics = circle.standing(n)
        # The argument of Jₙ is rounded, and so is its order's share in the phase.
        size = n[-1] ** (-1 / 3)
        errors = _floor(circle, n) * size * (1 + n[-1] ** (2 / 3) / 10)
        total += _sums(circle, n, harmonics, errors)
    return total


def _blocks(circle: Circle, first: int, last: int) -> Iterator[tuple[Array, Array, Array]]:
    """Runs of n; the real parts of the travelling C, S and Y there, and then the imaginary; and three errors."""
    reach, bounds, work = 0, np.zeros(3), 0.0
    method: Callable[[Array], Harmonics] = partial(travelling, circle)

    def compute(n: Array) -> Array:
        values, bounds[:] = method(n)
        return np.concatenate([values.real, values.imag])

    while first <= last and work < MOST_WORK:
        length = block_length(first, circle.frequency, 3 * (first - circle.waves), 10 * circle.accuracy)
        if first + length > reach:
            reach, method = stretch(circle, first, 2 * length) or (0, partial(travelling, circle))
        if reach and length < _DIRECT:
            n = np.arange(first, min(first + 8 * _DIRECT, reach + 1, last + 1), dtype=float)
            yield n, compute(n), bounds.copy()
        else:
            n, values, missed = on_block(compute, first, last, length)
            # Interpolation can magnify an error four times.
            yield n, values, 4 * bounds + missed[:3] + missed[3:]
        first += len(n)
        joints = len(circle.hull.joints)
        work += len(n) * (joints if reach and length < _DIRECT else 1)
        work += 0 if reach else 30 * min(circle.radians(first), 3000 * joints)


def _travelling(circle: Circle, first: int, last: int) -> tuple[Array, int]:
    """The sums, and the last n in them, which falls short if the work passes its limit."""
    total, waves, done = np.zeros((2, 3)), circle.waves, first - 1
    for n, values, errors in _blocks(circle, first, last):
        z, real, imag, done = n * n / waves, values[:3], values[3:], int(n[-1])
        turned = polar(1.0, hankel.phase(n, z))
        heights = np.abs(values[:, :: max(1, len(n) // 64)]).max(axis=1)
        # The phase's rounding touches only the part that oscillates with n, and averages out with it.
        rounding = 2 * EPSILON * z[-1] * min(1, 8 / math.sqrt(min(len(n), waves)))
        errors += (heights[:3] + heights[3:]) * (circle.accuracy + rounding)
        errors += _floor(circle, n) * (z[0] ** 2 - n[0] ** 2) ** -0.25
        total += _sums(circle, n, real * turned.real - imag * turned.imag, errors)
        if not circle.hull.is_symmetric:
            # The part of the principal value's residues that oscillates with n.
            pair = (real[0] + 1j * imag[0]) * (real[2] + 1j * imag[2]) * turned * turned
            total[0, 2] += np.pi / 2 * (n / waves) ** 3 @ pair.imag
    return total, done
