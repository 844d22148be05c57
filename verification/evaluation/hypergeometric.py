"""Hypergeometric functions in Arb, and those that are written with them. Equation numbers are the DLMF's."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import mpmath
from flint import acb, arb, ctx

from wakeproof.verification.evaluation.balls import UNDEFINED, size, two_to, whole_number, widen

_I = acb(0, 1)


def hyper(upper: list[acb], lower: list[acb], z: acb) -> acb:
    ends, poles = (
        [-n for p in own if (n := whole_number(p)) is not None and n <= 0] for own in (upper, lower)
    )
    if poles:
        # The series must end before it meets a pole, and then no transformation holds (15.2.5, 15.8.6). Where both
        # come at once, as in F(a, -n; -n; z), handbooks differ on its value.
        return _terms(upper, lower, z, min(ends) + 1)[0] if ends and min(ends) < min(poles) else UNDEFINED
    if any(p.contains_integer() and not p.real > 0 for p in lower):
        return UNDEFINED
    if ends:
        return z.hypgeom(upper, lower)
    if (len(upper), len(lower)) == (2, 1):
        return _gauss(upper[0], upper[1], lower[0], z)
    if (len(upper), len(lower)) == (1, 1):
        return z.hypgeom_1f1(*upper, *lower)
    if (len(upper), len(lower)) == (0, 1):
        return z.hypgeom_0f1(*lower)
    if (len(upper), len(lower)) == (1, 0):
        return (1 - z) ** -upper[0]
    if len(upper) == len(lower) + 1 and not abs(z) < 0.95:
        return (
            _by_euler(upper, lower, z)
            if abs(z) < 0.6 * abs(1 - z)
            else by_mpmath(mpmath.hyper, upper, lower, z)
        )
    return z.hypgeom(upper, lower)


def _gauss(a: acb, b: acb, c: acb, z: acb) -> acb:
    # With a large parameter, Arb's general method can take minutes where the plain series is quick.
    if abs(z) < 0.95:
        return z.hypgeom([a, b], [c])
    if abs(z) < 0.95 * abs(z - 1):
        return (1 - z) ** -a * (z / (z - 1)).hypgeom([a, c - b], [c])  # Pfaff, 15.8.1
    # Arb must be told when a difference that it sees only as a ball is an integer.
    gaps = (a - b, a - c, b - c, a + b - c)
    if any(gap.contains_integer() and not gap.rad() < two_to(-ctx.prec // 2) for gap in gaps):
        return UNDEFINED
    return z.hypgeom_2f1(a, b, c, False, *[gap.contains_integer() for gap in gaps])


def _terms(upper: list[acb], lower: list[acb], z: acb, count: int) -> tuple[acb, list[acb]]:
    terms = [acb(1)]
    for k in range(count - 1):
        term = terms[-1] * z / (k + 1)
        for a in upper:
            term *= a + k
        for b in lower:
            term /= b + k
        terms.append(term)
    return sum(terms, acb(0)), terms


def _by_euler(upper: list[acb], lower: list[acb], z: acb) -> acb:
    """Euler's transformation, a series in z/(z - 1), reaches the unit circle on its far side. Its rest is estimated."""
    count = int(1.5 * ctx.prec) + 8 * int(float(max(size(p) for p in upper + lower)))
    with ctx.workprec(ctx.prec + count):
        row, weight, terms = _terms(upper, lower, acb(1), count)[1], 1 / (1 - z), []
        while row:
            terms.append(weight * row[0])
            row, weight = [b - a for a, b in pairwise(row)], weight * z / (1 - z)
        return widen(sum(terms), 10 * sum(map(size, terms[-4:])))


def _to_mpmath(value: Any, shift: int) -> Any:
    """A point of a ball, so many radii from its middle; or of each ball in a nest of lists."""
    if isinstance(value, list):
        return [_to_mpmath(item, shift) for item in value]
    points = ((part.mid() + shift * part.rad()).mid() for part in (value.real, value.imag))
    real, imag = (mpmath.mpf(tuple(map(int, point.man_exp()))) for point in points)
    return mpmath.mpc(real, imag) if imag else real


def by_mpmath(function: Callable[..., Any], *arguments: Any) -> acb:
    """For what Arb lacks: mpmath at two precisions and on two sides of each ball, with the difference as the radius."""
    values = []
    for bits, shift in ((ctx.prec - 24, -1), (ctx.prec, 1)):
        with mpmath.workprec(bits):
            try:
                value = function(*_to_mpmath(list(arguments), shift))
            except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence):
                return UNDEFINED
            if not mpmath.isfinite(value):
                return UNDEFINED
            values.append(acb(value))
    return widen(values[1], 4 * abs(values[1] - values[0]) + abs(values[1]) * two_to(24 - ctx.prec))


def _is_far(order: acb, z: acb) -> bool:
    return bool(abs(z) > ctx.prec + abs(order) ** 2)


def struve_h(order: acb, z: acb) -> acb:
    if not _is_far(order, z):
        return (z / 2) ** (order + 1) * (-z * z / 4).hypgeom([1], [1.5, order + 1.5], regularized=True)
    if z.real < 0:
        return z ** (order + 1) / (-z) ** (order + 1) * struve_h(order, -z)
    return z.bessel_y(order) + struve_k(order, z)


def struve_k(order: acb, z: acb) -> acb:
    """H - Y, which does not oscillate. Far out in the right half-plane it has the series 11.6.1."""
    if not _is_far(order, z) or z.real < 0:
        return struve_h(order, z) - z.bessel_y(order)
    total, term, k = acb(0), (z / 2) ** (order - 1) * (order + 0.5).rgamma() / acb.pi().sqrt(), 0
    while k < ctx.prec // 2 and not size(term) <= size(total) * two_to(-ctx.prec - 16):
        total, term, k = total + term, term * (k + 0.5) * (order - k - 0.5) * 4 / (z * z), k + 1
    return widen(total, 100 * (k + 1) * size(term))


def struve_l(order: acb, z: acb) -> acb:
    if not _is_far(order, z):
        return (z / 2) ** (order + 1) * (z * z / 4).hypgeom([1], [1.5, order + 1.5], regularized=True)
    return _real_if(z ** (order + 1) / (_I * z) ** (order + 1) * struve_h(order, _I * z), order, z)


def _real_if(value: acb, order: acb, z: acb) -> acb:
    return acb(value.real) if order.imag.is_zero() and z.imag.is_zero() and z.real > 0 else value


def kelvin(on_ray: Callable[[acb, acb, acb], acb], is_imaginary: bool) -> Callable[[acb, acb], acb]:
    """From ber + i bei, or ker + i kei, with each sign of i: so it is analytic in both arguments."""

    def part(order: acb, z: acb) -> acb:
        above, below = on_ray(order, z, _I), on_ray(order, z, -_I)
        return _real_if((above - below) / (2 * _I) if is_imaginary else (above + below) / 2, order, z)

    return part


def ber_bei(order: acb, z: acb, i: acb) -> acb:
    """10.65.1."""
    turn = (0.75 * i * acb.pi() * order).exp()
    return (z / 2) ** order * turn * (i * z * z / 4).hypgeom_0f1(order + 1, regularized=True)


def ker_kei(order: acb, z: acb, i: acb) -> acb:
    """10.61.2. In the left half-plane the ray may cross the cut of K, which 10.34.2 continues."""
    ray, turn = z * (i * acb.pi() / 4).exp(), (-i * acb.pi() * order / 2).exp()
    if not z.real < 0:
        return turn * ray.bessel_k(order)
    half_turn = z.log() - (-z).log()
    return turn * ((-half_turn * order).exp() * (-ray).bessel_k(order) - half_turn * (-ray).bessel_i(order))


def whittaker_m(kappa: acb, mu: acb, z: acb) -> acb:
    return (-z / 2).exp() * z ** (mu + 0.5) * hyper([mu - kappa + 0.5], [1 + 2 * mu], z)


def whittaker_w(kappa: acb, mu: acb, z: acb) -> acb:
    return (-z / 2).exp() * z ** (mu + 0.5) * z.hypgeom_u(mu - kappa + 0.5, 1 + 2 * mu)


def _weber(a: acb, z: acb, value: acb, slope: acb) -> acb:
    """The solution of Weber's equation with this value and slope at zero (12.4.1, 12.7.12, 12.7.13)."""
    half = z * z / 2
    even, odd = half.hypgeom_1f1(a / 2 + 0.25, 0.5), z * half.hypgeom_1f1(a / 2 + 0.75, 1.5)
    return (-half / 2).exp() * (value * even + slope * odd)


def parabolic_u(a: acb, z: acb) -> acb:
    scale = 2 ** (-a / 2 - 0.25)
    if z.real > 1:
        return scale * (-z * z / 4).exp() * (z * z / 2).hypgeom_u(a / 2 + 0.25, 0.5)  # 12.7.14
    scale *= acb.pi().sqrt()
    return _weber(a, z, scale * (0.75 + a / 2).rgamma(), -scale * arb(2).sqrt() * (0.25 + a / 2).rgamma())


def parabolic_v(a: acb, z: acb) -> acb:
    """12.2.8 and 12.2.9."""
    value, slope = (
        acb.pi() * 2 ** (a / 2 + q) * (1 - q - a / 2).rgamma() ** 2 * (q + a / 2).rgamma()
        for q in (0.25, 0.75)
    )
    return _weber(a, z, value, slope)
