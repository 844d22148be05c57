"""What a floor and walls add to the resistance after a start, by another route than the fast solver's.

The memory term is Sretenskii's formula as it stands, on the real axis: the tank's integrand less that of deep, open
water, by Gauss's rule in kx, ky, depth and time. The difference lies in the longer waves, so it is taken under a smooth
window in k, which widens until nothing changes. The added mass is a sum over the hull's images, by Gaussians in space.

All this is in double precision, which leaves about 11 digits. The deep, open value comes from `resistance`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

import numpy as np
from flint import acb, arb
from scipy.special import erfc

from wakeproof.derivations.errors import NoReference
from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.start import memory_factor
from wakeproof.derivations.theory.tank import formula
from wakeproof.numeric.hull.inertia import as_function
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.numeric.hull.water import Water
from wakeproof.numeric.panels import divided
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.references.start.motion import Plan, Stretch
from wakeproof.verification.references.start.resistance import PreciseStart
from wakeproof.verification.references.start.response import OutOfReach

MOST_DIGITS = 11
_ORDER, _PHASE = 32, 52  # a Gauss panel's nodes, and the phase that they integrate to 1e-13
_MANY_PIECES, _SHORT_ORDER, _SHORT_PHASE = 12, 10, 5  # the same for the short pieces of a table
_SHARES = (np.polynomial.chebyshev.chebpts1(11) + 1) / 2  # enough for a radian, to rounding
_WIDENING = 1.45
_MOST_WORK = 6e9  # cosines, for one window
_GAUSSIAN = 6.0  # the argument at which exp(-x²) is below rounding
_MOST_POINTS = 3000  # along the hull, for the added mass
_ROUNDING = 3e-13

Rule = tuple[Array, Array]
Sampler = tuple[Array, Callable[[Array], Array]]  # the joints, and a function with a row for each profile


def _panels(edges: Array, rate: float | Array) -> Rule:
    return divided(edges[:-1], edges[1:], np.ceil(np.diff(edges) * rate / _PHASE).clip(1), _ORDER)


def _fitted(edges: Array, values: Array) -> Array:
    """The coefficients of a PPoly through values at _SHARES of each step, by share and by step."""
    powers = np.linalg.solve(np.vander(_SHARES), values.reshape(len(_SHARES), -1)).reshape(values.shape)
    return powers / np.vander(np.diff(edges), len(_SHARES)).T[..., None]


def _profiles(surface: Surface) -> list[Sampler]:
    """The slopes along the hull, and the profiles down it."""
    if isinstance(surface, TableSurface):
        return [(own.joints, own.at) for own in surface.separated]
    along, down = zip(*surface.products, strict=True)
    return [as_function(along, True), as_function(down, False)]


def _sampled(profiles: Sampler, rate: float) -> Rule:
    """Nodes, and each profile's values times the weights."""
    joints, values = profiles
    if len(joints) > _MANY_PIECES:
        widths = np.diff(joints)
        nodes, weights = divided(
            joints[:-1], joints[1:], np.ceil(widths * (rate + 20) / _SHORT_PHASE), _SHORT_ORDER
        )
    else:
        nodes, weights = _panels(joints, rate + 20)
    return nodes, values(nodes) * weights


@dataclass(frozen=True)
class PreciseStartInTank(PreciseStart):
    water: Water

    def wave(self, plan: Plan, time: Fraction, digits: int, inertia: arb) -> arb:
        digits, correction = min(digits, MOST_DIGITS), self._correction()
        # The correction may cancel some of the deep value.
        deep = super().wave(plan, time, digits + 1, inertia)
        if deep.is_zero():
            return deep
        factor = memory_factor(float(self.rho), correction.g, float(self.beam), correction.draught)
        besides = [float(own) / factor for own in (deep, deep + inertia) if own.is_finite()]
        return deep + factor * correction.memory(
            plan.past(time, arb(1), arb(1), 30), 10.0**-digits / 20, besides
        )

    @cache  # noqa: B019  # one hull serves every instant
    def added_mass(self, digits: int) -> arb:
        correction = self._correction()
        factor = float(self.rho) / math.pi * (float(self.beam) * correction.draught / 2) ** 2
        return factor * correction.added_mass() + super().added_mass(min(digits, MOST_DIGITS + 2))

    def _correction(self) -> "TankCorrection":
        sizes = (self.length, self.draught or self.length, self.g, self.water.depth, self.water.width)
        length, draught, g, depth, width = (float(size or math.inf) for size in sizes)
        return TankCorrection(self.surface, length, draught, self.draught is None, g, depth, width)


@dataclass(frozen=True)
class TankCorrection:
    """The results are over (BT/2)². At infinite draught `draught` is any length."""

    surface: Surface
    length: float
    draught: float
    bottomless: bool
    g: float
    depth: float
    width: float

    @cached_property
    def _profiles(self) -> list[Sampler]:
        return _profiles(self.surface)

    def memory(self, past: list[Stretch], share: float, besides: Sequence[float]) -> arb:
        """Over 2ρg/π² as well, to this share of its sum with each of `besides`. May raise OutOfReach.

        `past` is in the user's units.
        """
        cut, found = max(4 / min(self.depth, self.width), 2 / self.length), list[float]()
        error, allowed = math.inf, 0.0
        while error > allowed:
            try:
                value, size = self._windowed(past, cut)
            except OutOfReach:
                if len(found) < 3:
                    raise
                break
            found.append(value)
            if len(found) > 2:
                # The change before last guards against two values that agree by chance.
                before, last = np.abs(np.diff(found[-3:]))
                error = 2 * last + before / 30 + _ROUNDING * size
                allowed = max(share * min(abs(value + own) for own in besides), 3 * _ROUNDING * size)
            cut *= _WIDENING
        return arb(found[-1], error)

    def _windowed(self, past: list[Stretch], cut: float) -> tuple[float, float]:
        """The correction from the waves under a window that falls from 1 to 0 about `cut`; and its parts' size."""
        from scipy.interpolate import PPoly  # slow to load

        top, age = 2 * cut, float(past[-1].oldest)
        run = float(past[-1].behind(acb(past[-1].oldest)).real)
        ages, behind, weights, cruise = self._history(past, top)
        # Graded towards k = 0, where the integrand has a cone.
        longest = run + self.length + self.g * age**2 + (self.depth if self.depth < math.inf else 0)
        edges = np.append(0, top * 4.0 ** np.arange(-math.ceil(math.log(100 * top * longest, 4)), 1))
        spread = 0.6 * age * np.sqrt(self.g / np.maximum(edges[:-1], edges[1] / 4))
        kx, along = _panels(edges, run + self.length + spread + 20 / cut)
        open_rule = _panels(edges, spread + 20 / cut)
        walled_rule = open_rule
        if self.width < math.inf:
            numbers = np.arange(math.ceil(top * self.width / (2 * math.pi)))
            walled_rule = (
                2 * math.pi / self.width * numbers,
                2 * math.pi / self.width * np.where(numbers, 1, 0.5),
            )
        if len(kx) * (len(open_rule[0]) + len(walled_rule[0])) * (len(ages) + 60) > _MOST_WORK:
            raise OutOfReach
        u, slopes = _sampled(self._profiles[0], top * self.length / 2)
        # The costly factors depend on k alone, and are interpolated in its root.
        roots, sums = self._roots(top, ages.max(initial=0)), []
        for depth, (ky, across) in ((self.depth, walled_rule), (math.inf, open_rule)):
            samples, total = (roots[:-1] + np.diff(roots) * _SHARES[:, None]) ** 2, 0.0
            in_depth = PPoly(_fitted(roots, self._in_depth(depth, samples)), roots)
            cosines = _fitted(roots, 2 * np.cos(self._frequency(samples, depth)[..., None] * ages))
            for wavenumber, share in tracked(zip(kx, along, strict=True), "wave numbers", len(kx)):
                k = np.hypot(wavenumber, ky)
                k = k[k < top]
                omega, root = self._frequency(k, depth), np.sqrt(k)
                kochin = in_depth(root) @ (slopes @ np.exp(0.5j * wavenumber * self.length * u))
                kochin /= k * self.draught if self.bottomless else 1
                waves = PPoly.construct_fast(cosines @ (weights * np.cos(wavenumber * behind)), roots)(root)
                if cruise:
                    speed, duration = cruise
                    for detuning in (omega - wavenumber * speed, omega + wavenumber * speed):
                        waves += speed * duration * np.sinc(detuning * duration / math.pi)
                window = erfc(5.2 * (k / cut - 1)) / 2
                total += share * (np.abs(kochin) ** 2 * waves * window) @ across[: len(k)]
            sums.append(total)
        return sums[0] - sums[1], abs(sums[0]) + abs(sums[1])

    def _frequency(self, k: Array, depth: float) -> Array:
        return np.sqrt(self.g * k) if depth == math.inf else formula("frequency")(k, depth, self.g)

    def _roots(self, top: float, age: float) -> Array:
        """Steps in √k over which a wave of this age turns by a radian at most, and exp(-kz) changes as little."""
        deepest = self.draught if self.depth == math.inf else self.depth
        graded = math.sqrt(top) / 1.1 ** np.arange(max(math.log(100 * top * deepest, 1.1**2), 1))
        return np.union1d(
            graded, np.linspace(0, math.sqrt(top), 2 + int(1.3 * age * math.sqrt(self.g * top)))
        )

    def _history(self, past: list[Stretch], top: float) -> tuple[Array, Array, Array, tuple[float, ...]]:
        """Ages, the distances run since and the speeds times weights; and any latest stretch at constant speed."""
        cruise: tuple[float, ...] = ()
        if past[0].speeds.degree() == 0:
            cruise, past = (float(past[0].speed(acb(0)).real), float(past[0].oldest)), past[1:]
        rows = []
        for stretch in past:
            ends = np.linspace(float(stretch.newest), float(stretch.oldest), 9)
            fastest = max(abs(float(stretch.speed(acb(age)).real)) for age in ends)
            rate = math.sqrt(self.g * top) + top * fastest + 2 * stretch.speeds.degree() / np.ptp(ends)
            for age, weight in zip(*_panels(ends[::8], rate), strict=True):
                speed, behind = (float(own(acb(age)).real) for own in (stretch.speed, stretch.behind))
                rows.append((age, behind, speed * weight))
        ages, behind, weights = np.reshape(rows, (-1, 3)).T
        return ages, behind, weights, cruise

    def _in_depth(self, depth: float, k: Array) -> Array:
        """Each product's integral down the hull, on a last axis. At infinite draught it is times kT."""
        joints, values = self._profiles[1]
        if self.bottomless:
            return np.ones((*k.shape, 1)) * values(np.zeros(1)).T
        graded = 30 / (k.max() * self.draught) * 2.0 ** np.arange(40)
        w, weights = _panels(np.union1d(joints, graded[graded < 1]), 1)
        z, heights, k = w * self.draught, (values(w) * weights).T, k[..., None]
        if depth == math.inf:
            return np.exp(-k * z) @ heights
        return (np.exp(-k * z) + np.exp(k * (z - 2 * depth))) @ heights / (1 + np.exp(-2 * k * depth))

    def added_mass(self) -> arb:
        """Over ρ/π as well."""
        rough, fine = self._images(0.19, 1), self._images(0.15, 1.3)
        return arb(fine, 2 * abs(fine - rough) + 10 * _ROUNDING * abs(fine))

    def _images(self, step: float, fineness: float) -> float:
        """With 1/r = (2/√π) ∫ exp(-q² r²) dq, the images in the walls and those in the floor are separate factors."""
        most = _GAUSSIAN / min(self.width, 2 * (self.depth - self.draught))
        along, down = self._profiles
        u, slopes = _sampled(along, 4 * fineness * most * self.length)
        w, heights = _sampled(down, 8 * fineness * most * self.draught)
        if max(len(u), len(w)) > _MOST_POINTS:
            raise NoReference(
                "the floor or the walls are too close to the hull, or its table has too many stations, "
                "for the reference's added mass"
            )
        x, z = u * self.length / 2, w * self.draught
        sizes = [size for size in (self.length, self.draught, self.depth, self.width) if size < math.inf]
        total = 0.0
        for q in most * np.exp(-np.arange(0, math.log(1e6 * most * max(sizes)), step)):
            lengthwise = slopes @ np.exp(-((q * (x[:, None] - x)) ** 2)) @ slopes.T
            direct = _dipoles(q, z, z)
            floor = np.zeros(direct.shape)
            if 2 * q * self.depth * _GAUSSIAN > math.pi / 2:
                for j in range(1, math.ceil(_GAUSSIAN / (2 * q * self.depth)) + 2):
                    floor += (-1) ** j * sum(_dipoles(q, z, z + s * 2 * j * self.depth) for s in (1, -1))
            else:
                floor = -direct  # the images cancel the hull altogether
            kernel = floor + _side_images(q * self.width) * (direct + floor)
            total += q * (lengthwise * (heights @ kernel @ heights.T)).sum().real
        return 2 * step / math.sqrt(math.pi) * total


def _dipoles(q: float, z: Array, sources: Array) -> Array:
    """exp(-q² (z - ζ)²) less its image in the surface, for sources at the depths ζ."""
    nearer = np.exp(-((q * (z[:, None] - np.abs(sources))) ** 2))
    return -np.sign(sources) * nearer * np.expm1(-4 * q * q * np.outer(z, np.abs(sources)))


def _side_images(x: float) -> float:
    """Σ exp(-m² x²) over m ≠ 0, by Poisson's formula where that is quicker."""
    m = np.arange(1, 8)
    if x > 1:
        return 2 * np.exp(-((m * x) ** 2)).sum()
    return math.sqrt(math.pi) / x * (1 + 2 * np.exp(-((math.pi * m / x) ** 2)).sum()) - 1
