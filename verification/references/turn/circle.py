"""The steady resistance on a circle to about twelve digits, by another route than the fast solver's.

By the multiplication theorem, with lengths in half-lengths,

    Jₙ(kr) exp(i n α) = (1 + iu/h)ⁿ Σₘ (-k u²/2h)ᵐ Jₙ₊ₘ(kh)/m!.

So a long wave's harmonic is a power series in u against the moments of the hull, with no asymptotic expansion and
no interpolation. Arb's extra bits pay for the series' cancellation. The moments are those of a Gauss rule, whose nodes
and weights are taken as exact, so its rounding does not grow. `short_waves` sums the rest, and `principal_value` adds
what a hull that is not symmetric fore and aft has besides.
"""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import acb, acb_mat, arb, arb_mat, arb_poly, ctx

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball
from wakeproof.verification.references.hull.kochin import PreciseKochin
from wakeproof.verification.references.hull.profiles import Profiles, gauss_nodes
from wakeproof.verification.references.turn.centre_plane import centre_plane
from wakeproof.verification.references.turn.harmonics import Orbit
from wakeproof.verification.references.turn.principal_value import principal_value, window
from wakeproof.verification.references.turn.short_waves import short_sums

MOST_WAVES = 50_000  # νh, which is about the number of steps to each Bessel function
_BITS = 96
_NEGLIGIBLE = 20  # Jₙ is below exp(-this)
_ROUNDING = 1e-13  # of the long waves' sums
_LOPSIDED = 1e-12  # the share of a table's slope that must be even, to be more than rounding


def _moments(surface: Surface, count: int, bits: int) -> list[list[acb]]:
    """∫ (∂h/∂u) uᵖ du for p below `count`, a row for each product."""
    slopes = Profiles([along for along, _ in surface.products], slope=True)
    values, powers = [], []
    for piece, (lower, upper) in enumerate(pairwise(slopes.joints)):
        for u, weight in gauss_nodes(lower, upper, count // 2 + slopes.count(bits)):
            values.append(slopes(piece, u))
            row = [weight]
            for _ in range(count - 1):
                row.append(row[-1] * u)
            powers.append(row)
    return (acb_mat(values).transpose() * acb_mat(powers)).tolist()


def is_symmetric(surface: Surface, bottomless: bool) -> bool:
    """Whether the slope's first even moments vanish, to some sixty digits, at several depths."""
    if isinstance(surface, TableSurface):
        plane = centre_plane(surface, bottomless)
        even, odd = (np.abs(own.along.coefficients).max() for own in (plane.even, plane.odd))
        return bool(even < _LOPSIDED * odd)
    with precision(256):
        kochin, moments = PreciseKochin(surface, bottomless), acb_mat(_moments(surface, 40, 256))
        depths = acb_mat([kochin.down(acb(b)) for b in (1, 3, 17)])
        return all(value.contains(0) for value in (depths * moments).entries()[::2])


def _bessels(first: int, count: int, z: Fraction) -> list[arb]:
    """Jₘ(z) from m = `first` on, by the upward recurrence in whole numbers.

    Balls would grow at every step, where an error really grows only as Yₘ does, once m is past z.
    """
    last, bits = first + count, ctx.prec
    ratio = max(1.0, last / float(z))
    growth = last * (math.acosh(ratio) - math.sqrt(1 - ratio**-2)) / math.log(2)
    scale = bits + int(growth + 2 * math.log2(last + z + 1 / z)) + 16
    # Arb's power series for the first two cancels by 3z/2 bits, and it takes that series up to about z = bits/2.
    with precision(scale + 64 + 2 * int(z) * (z < 2 * scale) + int(z).bit_length()):
        lower, value = (int((ball(z).bessel_j(m) * 2**scale).mid().floor().unique_fmpz()) for m in (0, 1))
    found, top, bottom = [], 2 * z.denominator, z.numerator
    for order in range(1, last):
        if order >= first:
            found.append(arb((value, -scale), (1, -bits)))
        lower, value = value, order * top * value // bottom - lower
    return found


def _series(n: int, waves: Fraction, radius: arb, count: int) -> arb_poly:
    """The sum over m, in powers of u²."""
    z = n * n / waves
    terms, weight, step = [], arb(1), -ball(z) / (2 * radius**2)
    for m, bessel in enumerate(_bessels(n, count, z), 1):
        terms.append(weight * bessel)
        weight = weight * step / m
    return arb_poly(terms)


def _long_waves(orbit: Orbit, waves: Fraction, orders: Array, count: int) -> Array:
    """C, S and Y, with a row for each order."""
    u, du = orbit.rule(orders[-1], lower=0)
    planes, powers = (orbit.hull.even, orbit.hull.odd, orbit.strut), []
    for node in u.ravel().tolist():
        powers.append([arb(1)])
        for _ in range(count - 1):
            powers[-1].append(powers[-1][-1] * node * node)
    moments = []
    for parity, plane in zip((0, 1, 1), planes, strict=True):
        weighted = (plane.along(u) * (2 * du * u**parity)[..., None]).reshape(u.size, -1)
        moments.append(arb_mat(weighted.T.tolist()) * arb_mat(powers))
    depths = [plane.depth(orbit.beta * (orders / orbit.waves) ** 2) for plane in planes]
    radius, square, reached, found = arb(orbit.radius), arb_poly([0, 1]), 0, np.zeros((len(orders), 3))
    # The real part of (1 + iu/h)ⁿ and its imaginary part over u, in powers of u².
    cosine, sine, inverse = arb_poly([1]), arb_poly([]), 1 / radius
    for row, n in enumerate(tracked(orders.tolist(), "long waves")):
        for _ in range(n - reached):
            cosine, sine = (cosine - square * sine * inverse).truncate(count), sine + cosine * inverse
        reached, series = n, _series(n, waves, radius, count)
        even, odd = (
            arb_mat(count, 1, ((turned * series).coeffs() + [arb(0)] * count)[:count])
            for turned in (cosine, sine)
        )
        for part, terms in enumerate((even, odd, odd)):
            found[row, part] = np.array((moments[part] * terms).entries(), float) @ depths[part][:, row]
    return found


def circle_sums(orbit: Orbit, waves: Fraction, limits: Array, lopsided: bool) -> Array:
    """Rows: the sums for `thickness` and `yaw`, to about `limits`; and their errors. `waves` is N, exactly.

    Without `lopsided`, the second has no principal value.
    """
    n = np.arange(1, orbit.first_short)
    ratio = np.maximum(1, orbit.waves / n * orbit.radius / math.hypot(1, orbit.radius))
    orders = n[(n * (np.arccosh(ratio) - np.sqrt(1 - ratio**-2)) < _NEGLIGIBLE) | (n == n[-1:])]
    found = np.zeros((2, 2))
    if orders.size:
        radians = orbit.radians(orders[-1])
        # The chirp is a power series in u², and the plane wave one in u.
        count = int(math.e * radians - math.e / 2 * orders[-1] / orbit.radius) + 45
        with precision(_BITS + int(3 * radians)):
            c, s, y = _long_waves(orbit, waves, orders, count).T
        terms = np.pi * (orders / orbit.waves) ** 3 * np.array([c * c + s * s, s * y])
        found += terms.sum(axis=1), _ROUNDING * np.abs(terms).sum(axis=1)
    if not lopsided:
        return found + short_sums(orbit, np.append(limits, np.inf))[:, :2]
    short = short_sums(orbit, limits[[0, 1, 1]] / [1, 4, 4], window(orbit))
    found[:, 1] += short[:, 2] + principal_value(orbit, limits[1] / 2)
    return found + short[:, :2]
