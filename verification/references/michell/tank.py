"""Hulls over a floor and between walls, to many digits, by another route than the fast solver's.

The hulls' Kochin functions are added, not taken in pairs, and no term that oscillates in ky leaves the real axis.
Instead the sum over the modes, or the integral, is faded out by an error function beyond the last stationary point,
so slowly that what those terms lose is below the digits wanted. What remains is each line of hulls alone in open water.
That is faded in, and its far end is split into squares and cross terms as in `straight`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from flint import acb, arb, ctx

from wakeproof.derivations.errors import NoReference
from wakeproof.derivations.theory.tank import FORMULAS
from wakeproof.numeric.hull.water import Water
from wakeproof.verification.evaluation.digits import ball
from wakeproof.verification.references.hull.kochin import PreciseKochin
from wakeproof.verification.references.michell.straight import in_balls
from wakeproof.verification.references.quadrature import integrate

MAX_MODES = 200_000
MAX_RADIANS = 60_000
_SPARE_E_FOLDS = 12  # of the fading's error, which is designed and not measured


@cache
def precise_formula(name: str) -> Callable[..., Any]:
    return in_balls(*FORMULAS[name])


@dataclass(frozen=True)
class PreciseHull:
    """At infinite draught `depth` is any length."""

    kochin: PreciseKochin
    length: Fraction
    beam: Fraction
    depth: Fraction


Placed = tuple[PreciseHull, Fraction, Fraction]


class PreciseTank:
    """Built at one precision, and to be used at that precision."""

    def __init__(self, hulls: Sequence[Placed], water: Water, nu: Fraction | arb) -> None:
        self.hulls = sorted(hulls, key=lambda placed: placed[1])
        self.water, self.nu = water, nu if isinstance(nu, arb) else ball(nu)
        self.depth = None if water.depth is None else ball(water.depth)
        self.is_subcritical = water.depth is None or (
            self.nu * self.depth > 1 if isinstance(nu, arb) else nu * water.depth > 1
        )
        self._places = [(ball(x), ball(y)) for _, x, y in self.hulls]
        self._sizes = {
            hull: (ball(hull.length / 2), ball(hull.depth), ball(hull.beam * hull.depth / 2))
            for hull, _, _ in hulls
        }

    def kx(self, k: Any) -> Any:
        return (
            (self.nu * k).sqrt()
            if self.depth is None
            else precise_formula("steady_kx")(k, self.depth, self.nu)
        )

    def slope(self, k: arb) -> arb:
        return 2 * k - self.nu if self.depth is None else precise_formula("slope")(k, self.depth, self.nu)

    def root(self, ky: arb) -> arb:
        """The k of a steady wave, by Newton's method from above, with a ball that a change of sign confirms."""
        k = (self.nu / 2 + (self.nu**2 / 4 + ky * ky).sqrt()).mid()
        small = arb(2) ** (-3 * ctx.prec // 4)

        def misfit(k: arb) -> arb:
            return k * k - self.kx(k) ** 2 - ky * ky

        for _ in range(2000):
            step = (misfit(k) / self.slope(k)).mid()
            k = (k - step).mid()
            if abs(step) < k * small:
                break
        return (
            arb(k, (k * small).upper())
            if misfit(k * (1 - small)) < 0 < misfit(k * (1 + small))
            else arb.nan()
        )

    def joints(self, hull: PreciseHull, k: Any, kx: Any, signs: tuple[int, ...]) -> list[list[acb]]:
        half, depth, size = self._sizes[hull]
        a, b = acb(kx * half), acb(k * depth)
        rows = hull.kochin.amplitudes(a, b, signs)
        if self.depth is None or acb(k).real * (self.depth - depth) > ctx.prec:
            return [[size * wave for wave in row] for row in rows]
        image = precise_formula("with_image")
        down, up = (size * image(*unit, acb(k), self.depth) for unit in ((1, 0), (0, 1)))
        return [
            [down * one + up * other for one, other in zip(*both, strict=True)]
            for both in zip(rows, hull.kochin.amplitudes(a, -b, signs), strict=True)
        ]

    def kochins(self, k: arb, kx: arb) -> list[acb]:
        """Of each hull, with the phase of its x."""
        own = {}
        for hull, (half, _, _) in self._sizes.items():
            (row,), a = self.joints(hull, k, kx, (1,)), kx * half
            own[hull] = sum(
                wave * acb(0, a * u).exp() for wave, u in zip(row, hull.kochin.places, strict=True)
            )
        return [
            own[hull] * acb(0, kx * x).exp()
            for (hull, _, _), (x, _) in zip(self.hulls, self._places, strict=True)
        ]

    def shapes(self, ky: arb, y: arb) -> list[arb]:
        """Across the water: one standing wave between walls, and otherwise two."""
        if self.water.width is None:
            return list((ky * y).sin_cos())
        return [precise_formula("mode_shape")(ky, y, ball(self.water.width))]

    def together(self, values: Sequence[acb], ky: arb) -> tuple[list[acb], arb]:
        """What all the hulls give to each standing wave, and the sum of the squares that each would give alone."""
        parts = [
            [value * s for s in self.shapes(ky, y)]
            for value, (_, y) in zip(values, self._places, strict=True)
        ]
        return [sum(column) for column in zip(*parts, strict=True)], sum(
            squared(p) for row in parts for p in row
        )

    def mode_weight(self, n: int) -> arb:
        assert self.water.width is not None
        return precise_formula("mode_weight")(n, ball(self.water.width))

    def integral(self, bits: int, point: tuple[Fraction, Fraction] | None = None) -> acb:
        """Over ρ g: the resistance, plus i times that of the hulls one by one. At a point: minus its free waves."""
        return _Integral(self, bits, point).total()


def squared(value: acb) -> arb:
    return value.real * value.real + value.imag * value.imag


class _Integral:
    def __init__(self, tank: PreciseTank, bits: int, point: tuple[Fraction, Fraction] | None) -> None:
        self.tank, self.bits, self.width = tank, bits, tank.water.width
        self.point = point and (ball(point[0]), ball(point[1]))
        hulls = [(x, y, hull.length / 2) for hull, x, y in tank.hulls]
        across = {point[1]} if point else {y for _, y, _ in hulls}
        self.lines = [[i for i, own in enumerate(hulls) if own[1] == y] for y in across]
        # For each pair and each image: how far they reach along the course, and how far apart they are across it.
        pairs = [
            (float(abs(x - u) + half + other), float(distance))
            for x, y, half in hulls
            for u, v, other in ([(*point, Fraction(0))] if point else hulls)
            for distance in [abs(y - v), *([self.width - abs(y + v)] if self.width else [])]
        ]
        self.span, self.widest = (max(column) for column in zip(*pairs, strict=True))
        self.e_folds = bits * math.log(2) + _SPARE_E_FOLDS
        self.start = self.end = 0.0  # of the fading, in ky
        if apart := [(span, distance) for span, distance in pairs if distance]:
            # From there on kx changes the phase by under half as much as ky does.
            self.start = float(tank.nu) * (3 + 2 * max(span / distance for span, distance in apart) ** 2)
            self.end = self.start + 8 * self.e_folds / min(distance for _, distance in apart)

    def _share(self, ky: arb) -> arb:
        """Falls from 1 to 0."""
        if not self.end:
            return arb(0)
        return (
            (2 * ky - self.start - self.end) * (math.sqrt(self.e_folds) / (self.end - self.start))
        ).erfc() / 2

    def _whole(self, values: list[acb], kx: arb, ky: arb) -> acb:
        waves, alone = self.tank.together(values, ky)
        if not self.point:
            return acb(sum(map(squared, waves)), alone)
        total = sum(map(acb.__mul__, waves, self.tank.shapes(ky, self.point[1])))
        return acb((total * acb(0, -kx * self.point[0]).exp()).real)

    def _in_lines(self, values: list[acb], kx: arb) -> acb:
        sums = [sum((values[i] for i in line), acb(0)) for line in self.lines]
        if self.point:
            return acb((sums[0] * acb(0, -kx * self.point[0]).exp()).real)
        return acb(sum(map(squared, sums)), sum(map(squared, values)))

    def _per_k(self, k: Any, kx: Any) -> Any:
        return precise_formula("density")(1, k, 2 * k * (1 - (kx / k) ** 2).sqrt(), 1)

    def _modes(self) -> acb:
        assert self.width is not None
        tank, total = self.tank, acb(0)
        if (count := math.ceil(self.end * self.width / math.pi)) > MAX_MODES:
            raise NoReference(f"the reference would take {count:,} modes; its limit is {MAX_MODES:,}")
        is_centred = not any(y for _, _, y in tank.hulls)
        for n in range(0, count + 1, 1 + is_centred):
            if n or tank.is_subcritical:
                ky = precise_formula("mode_ky")(n, ball(self.width))
                kx = tank.kx(k := tank.root(ky))
                weight = precise_formula("density")(tank.mode_weight(n), k, tank.slope(k), 1)
                total += weight * self._share(ky) * self._whole(tank.kochins(k, kx), kx, ky)
        return total

    def total(self) -> acb:
        tank, nu = self.tank, float(self.tank.nu)
        calm = (
            max((10 + hull.kochin.calm_beyond) * 2 / float(hull.length) for hull, _, _ in tank.hulls) ** 2
            / nu
        )
        turn = arb(max(self.end + 2 * nu, calm + math.sqrt(calm / float(tank.water.depth or math.inf))))
        modes = self._modes() if self.width else acb(0)
        # Between walls nothing has faded in before the start.
        lower = (
            tank.root(arb(self.start)) if self.width else tank.root(arb(0)) if tank.is_subcritical else arb(0)
        )

        def on_axis(t: arb) -> acb:
            kx = tank.kx(k := lower + t * t)
            ky, values = (k * k - kx * kx).sqrt(), tank.kochins(k, kx)
            share = self._share(ky)
            terms = (1 - share) * self._in_lines(values, kx)
            if ky < self.end and not self.width:
                terms += share * self._whole(values, kx, ky)
            return terms * self._per_k(k, kx) * 2 * t

        def squares(inverse: arb) -> acb:
            kx = tank.kx(k := turn / inverse**2)
            own = sum(squared(wave) for row in self._joints(k, kx, (1,)) for wave in row[0])
            return acb(own, own) * self._per_k(k, kx) * 2 * k / inverse

        direction, scale = (
            (acb(0, 1) / 5).exp() ** arb.pi(),
            arb(min(1, 8 / (self.span * float(tank.kx(turn))))),
        )

        def cross_terms(share: arb) -> acb:
            factor = 1 + direction * scale * (1 - share) / share
            kx = tank.kx(k := turn * factor * factor)
            weight = self._per_k(k, kx) * 2 * turn * factor * direction * scale / share**2
            return acb(*[(weight * part).real for part in self._crossed(k, kx)])

        graded = [arb(0), *[arb(3) ** -n for n in range(4, -1, -1)]]
        parts = [(on_axis, self._edges(lower, turn)), (cross_terms, graded)]
        # The modes count towards the size against which the integrals are judged.
        parts += [(lambda _: modes, [arb(0), arb(1)])] + ([] if self.point else [(squares, graded)])
        total = integrate(parts, self.bits)
        faded = (abs(total) * math.exp(_SPARE_E_FOLDS / 2 - self.e_folds)).upper() if self.end else 0
        return total + acb(arb(0, faded), arb(0, faded))

    def _edges(self, lower: arb, turn: arb) -> list[arb]:
        """In t = √(k - lower): graded towards 0, and then of so many radians each."""
        reach, nu = (turn - lower).sqrt(), float(self.tank.nu)
        faded = float((self.tank.root(arb(self.end)) - lower).sqrt() / reach) if self.end else 1
        shares, depth = (
            np.unique([0, faded, *3.0 ** np.arange(-4, 1)]),
            float(self.tank.water.depth or math.inf),
        )
        k = float(lower) + (shares * float(reach)) ** 2 + 1e-300
        phases = self.span * np.sqrt(nu * k * np.tanh(k * depth)) + (
            0 if self.width else self.widest
        ) * k.clip(max=self.end + nu)
        if phases[-1] - phases[0] > MAX_RADIANS:
            raise NoReference(
                f"the reference would follow {phases[-1]:,.0f} radians; its limit is {MAX_RADIANS:,}"
            )
        counts = np.ceil(0.01 + np.diff(phases) / (self.bits / 4)).astype(int)
        steps = [np.linspace(a, b, n + 1)[1:] for (a, b), n in zip(pairwise(shares), counts, strict=True)]
        return [arb(0), *[reach * share for share in np.concatenate(steps).tolist()]]

    def _joints(self, k: Any, kx: Any, signs: tuple[int, ...]) -> list[list[list[acb]]]:
        """By hull, sign and joint."""
        own = {
            hull: self.tank.joints(hull, k, kx, signs) for hull in {hull for hull, _, _ in self.tank.hulls}
        }
        return [own[hull] for hull, _, _ in self.tank.hulls]

    def _crossed(self, k: acb, kx: acb) -> tuple[acb, acb]:
        """The terms that decay upward: of the lines, and of the hulls one by one."""
        rows, together, alone = self._joints(k, kx, (1, -1)), acb(0), acb(0)
        for line in self.lines:
            waves: list[Any] = []
            for i in line:
                hull, x, _ = self.tank.hulls[i]
                own = [
                    (ball(x) + u * ball(hull.length / 2), *both)
                    for u, *both in zip(hull.kochin.places, *rows[i], strict=True)
                ]
                alone, waves = alone + (0 if self.point else _swept(own, kx)), waves + own
            if self.point:
                together += sum(wave * (acb(0, x - self.point[0]) * kx).exp() for x, wave, _ in waves)
            else:
                together += _swept(waves, kx)
        return together, alone


def _swept(waves: Sequence[Any], kx: acb) -> acb:
    """Twice each joint's wave against all those astern of it."""
    total = astern = acb(0)
    for (before, _, backward), (place, forward, _) in pairwise(waves):
        astern = (astern + backward) * (acb(0, place - before) * kx).exp()
        total += forward * astern
    return 2 * total
