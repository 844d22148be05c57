"""The steady resistance on a circle to about twelve digits, by another route than the fast solver's.

By the multiplication theorem, with lengths in half-lengths,

    Jₙ(kr) exp(i n α) = (1 + iu/h)ⁿ Σₘ (-k u²/2h)ᵐ Jₙ₊ₘ(kh)/m!.

So a harmonic is a power series in u against the moments of the hull: no quadrature of a wave, no asymptotic
expansion and no interpolation. Arb's extra bits pay for the series' cancellation. That serves for the long waves,
which carry nearly all of the force unless the radius is large. The short ones that remain are summed in double
precision, to a far tighter tolerance, and join the ball with their error.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np
from flint import acb, acb_mat, arb, arb_poly, ctx

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.turn import yaw_surface
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.turn.circle import debye_from, significant, to_the_end
from wakeproof.numeric.turn.harmonics import Circle
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball
from wakeproof.verification.references.hull.kochin import PreciseKochin
from wakeproof.verification.references.hull.profiles import Profiles, gauss_nodes

MOST_WAVES = 50_000  # νh, which is about the number of steps to each Bessel function
_RADIANS = 60  # along half the hull, in the last harmonic that Arb takes
_MOST_TERMS = 1500
_BITS = 64
_LEFT_OUT = 1e-15  # of the sums, in the harmonics below the turning point that are skipped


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


def _head(
    surface: Surface, bottomless: bool, scales: Sequence[Fraction], orders: list[int], count: int, bits: int
) -> list[arb]:
    """The sums of C² + S² and of S Y over these n."""
    kappa, beta, radius = map(ball, scales)
    hulls = [
        (PreciseKochin(own, bottomless), _moments(own, 2 * count, bits)) for own in (surface, yaw_surface())
    ]
    even, odd, strut = (
        acb_mat([row[parity::2] for row in hulls[which][1]]) for which, parity in ((0, 0), (0, 1), (1, 1))
    )
    sums, square, inverse, reached = [arb(0), arb(0)], arb_poly([0, 1]), 1 / radius, 0
    # The real part of (1 + iu/h)ⁿ and its imaginary part over u, in powers of u².
    cosine, sine = arb_poly([1]), arb_poly([])
    for n in orders:
        for _ in range(n - reached):
            cosine, sine = (cosine - square * sine * inverse).truncate(count), sine + cosine * inverse
        reached, secant = n, n / (kappa * radius)
        series = _series(n, scales[0] * scales[2], radius, count)
        depth, strut_depth = (acb_mat([kochin.down(acb(beta * secant**2))]) for kochin, _ in hulls)
        columns = []
        for turned in (cosine, sine):
            terms = ((turned * series).coeffs() + [arb(0)] * count)[:count]
            # The series is entire, and by now each term is a small share of the one before.
            terms[-1] += arb(0, 4 * (abs(terms[-1]) + abs(terms[-2])).upper())
            columns.append(acb_mat(count, 1, terms))
        c, s = (
            (depth * (moments * own))[0, 0].real for moments, own in zip((even, odd), columns, strict=True)
        )
        y = (strut_depth * (strut * columns[1]))[0, 0].real
        weight = arb.pi() * secant**3
        sums = [sums[0] + weight * (c * c + s * s), sums[1] + weight * s * y]
    return sums


def circle_sums(circle: Circle, scales: Sequence[Fraction], limits: Array) -> list[arb]:
    """π Σ λ³ (C² + S²) and π Σ λ³ S Y, to about `limits`. `scales` are κ, β and the radius, exactly."""
    beyond, radius = debye_from(circle), circle.radius
    # Where κλ + κλ²/2h reaches the limit.
    secant = radius * (math.sqrt(1 + 2 * _RADIANS / circle.waves) - 1)
    most = int(_MOST_TERMS * min(1, 2000 / circle.waves))
    last = max(beyond - 1, min(int(secant * circle.waves), beyond + most))
    orders = [*significant(circle, beyond).astype(int).tolist(), *range(beyond, last + 1)]
    radians = circle.radians(last)
    # The chirp is a power series in u², and the plane wave one in u.
    count = int(math.e * radians - math.e / 2 * last / radius) + 45
    bits = _BITS + int(3 * radians) + 32 + 16 * circle.hull.degree
    with precision(bits):
        head = _head(circle.hull.surface, circle.hull.kochin.bottomless, scales, orders, count, bits)
        values, errors = to_the_end(circle, last + 1, limits)
        errors = errors[:2] + _LEFT_OUT * np.abs(np.array(head, dtype=float))
        return [own + arb(value, error) for own, value, error in zip(head, values[:2], errors, strict=True)]
