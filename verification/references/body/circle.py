"""The steady force on a circle to any number of digits, by Graf's theorem and a path around the poles.

The harmonics of H about the centre are those about the body, convolved with Bessel functions of κR. The principal
values are the real part of an integral along a path above the real axis, which passes every pole on one side.
"""

import math
from collections.abc import Callable
from functools import cache

from flint import acb, acb_poly, arb, ctx

from wakeproof.derivations.theory.body import combined, felt
from wakeproof.numeric.body.kochin import FastSpheroid, Level
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.references.body.kochin import PreciseLevel
from wakeproof.verification.references.body.straight import cut_off, require_reference
from wakeproof.verification.references.quadrature import integrate

_HEIGHT = 8  # of the path, over the radius: the integrand grows by the exponential of twice this


def _last_order(phase: float, bits: int) -> int:
    """Beyond it, the Bessel functions of a number as large as `phase` are below 2^-bits."""
    order, phase = math.ceil(phase) + 1, max(phase, 1e-300)
    while order * math.acosh(order / phase) - math.sqrt(order**2 - phase**2) < bits * math.log(2):
        order += 1
    return order + 3


def _bessels(x: acb, last: int) -> list[acb]:
    """Of the orders -last to last, by the downward recurrence, with bits to spare for the growth of its balls."""
    with precision(ctx.prec + 2 * last):
        centre = x.mid()
        values, inverse = [centre.bessel_j(last + 1), centre.bessel_j(last)], 2 / centre
        for order in range(last, 0, -1):
            values.append(order * inverse * values[-1] - values[-2])
    blur = x.rad() * abs(x.imag).exp()
    values = [value + acb(arb(0, blur), arb(0, blur)) for value in values[1:]]
    return [-v if (last - i) % 2 else v for i, v in enumerate(values)] + values[-2::-1]


def circle_force(
    kochin: PreciseLevel, sizes: Level, g: arb, radius: arb, bits: int, axes: list[int]
) -> list[arb]:
    """These components of the force over ρ."""
    rate, arm = kochin.rates[6], float(radius) + sizes.body.radius
    (cut, left_out), height = cut_off(sizes, bits), min(_HEIGHT / arm, 2 / sizes.cover)
    panels = math.ceil(cut / height / 4)
    each = 2 * cut * arm + sizes.body.cost * (cut * sizes.body.radius + 8)
    require_reference((bits * panels + math.sqrt(float(g) * cut) / float(rate)) * each)

    @cache
    def angles(count: int) -> list[tuple[arb, arb]]:
        return [(arb(2 * j) / count).sin_cos_pi() for j in range(count)]

    def terms(kappa: acb, wanted: int) -> tuple[Callable[[int], list[acb]], int]:
        """For each n, conj(Tₙ) hₙ over exp(-2κf), continued to complex κ: there conj(Tₙ) is (-1)ⁿ T₋ₙ."""
        size = float(abs(kappa))
        own, last = _last_order(size * sizes.body.radius, wanted), _last_order(size * float(radius), wanted)
        samples, bessels = [], acb_poly(_bessels(-kappa * radius, last))
        for sine, cosine in angles(2 * own):
            K = (acb(0, cosine) * kappa, acb(0, sine) * kappa, kappa)
            value = combined(modes := kochin.body.modes(K), kochin.rates)
            samples.append((value, *felt(K, value, modes, kochin.rates)))
        series = (acb.dft(column) for column in zip(*samples, strict=True))
        h, *partners = (acb_poly(one[own:] + one[:own]) * bessels for one in series)
        scale, middle = (-2 * kappa * kochin.depth).exp() / (2 * own) ** 2, own + last

        def term(n: int) -> list[acb]:
            wave = h[middle + n] * scale * (1 - 2 * (n % 2))
            return [partner[middle - n] * wave for partner in partners]

        return term, middle

    known: dict[str, list[acb]] = {}

    def principal(kappa: acb) -> list[acb]:
        if (key := kappa.mid().str(bits // 3 + 20)) not in known:
            # Where the integrand has decayed, fewer harmonics count.
            term, count = terms(kappa, max(8, bits + 56 - int(2 * float(kappa.real) * sizes.cover)))
            free, total = g * kappa, term(0)
            for n in range(1, count):
                forced = (n * rate) ** 2
                kernel = (free + forced) / (free - forced)
                # The sum for ±n is real on the axis, so its residues drop out of the real part.
                total = [
                    so_far + (a + b) * kernel for so_far, a, b in zip(total, term(n), term(-n), strict=True)
                ]
            known[key] = total
        return known[key]

    corner = acb(height, height)

    def along_path(axis: int) -> arb:
        def rising(s: arb) -> acb:
            return acb((principal(corner * s)[axis] * corner).real)

        def level(x: arb) -> acb:
            return acb(principal(acb(x, height))[axis].real)

        edges = [arb(height + (cut - height) * (n / panels) ** 1.5) for n in range(panels + 1)]
        return integrate([(rising, [arb(0), arb(1)]), (level, edges)], bits).real

    waves, further = [arb(0)] * 3, cut + min(float(g / kochin.rates[1] ** 2), 4 * cut)
    for n in range(1, math.floor(math.sqrt(float(g) * further) / float(rate)) + 1):
        pole = (n * rate) ** 2 / g
        term, count = terms(acb(pole), bits + 32 + int(1.5 * (further - cut) * sizes.cover))
        if n < count:
            waves = [
                total - 4 * arb.pi() * pole * part.imag for total, part in zip(waves, term(n), strict=True)
            ]
    forces = []
    for axis in axes:
        # Run backward, a spheroid is its own mirror image, so only the free waves resist it.
        if axis == 0 and isinstance(sizes.body, FastSpheroid):
            beyond = arb(-2 * (further - cut) * sizes.cover).exp() * arb(further / cut) ** 8
            forces.append(waves[0] + arb(0, (left_out * beyond).abs_upper()))
        else:
            forces.append(waves[axis] + along_path(axis) + arb(0, left_out.abs_upper()))
    return [4 * arb.pi() * force for force in forces]
