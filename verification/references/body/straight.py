"""The steady or mean force on a straight course to any number of digits: Maruo's (41) in the order he wrote it.

The angle is outermost, by adaptive Gauss panels, with θ = θ₁ ± s² where the two poles meet. The horizontal force
is the residues alone. For the lift, the integral over κ is one long Gauss rule, whose order comes from the growth
of |H|² on Bernstein's ellipses; a pole inside the best ellipse is subtracted, and integrated exactly.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from flint import acb, arb, ctx

from wakeproof.derivations.errors import NoReference
from wakeproof.numeric.body.kochin import Level
from wakeproof.verification.evaluation.balls import two_to
from wakeproof.verification.references.body.kochin import PreciseLevel
from wakeproof.verification.references.quadrature import gauss_rule, integrate

MAX_WORK = 5e7  # terms of H: some ten minutes
_SPARE = 16


def require_reference(work: float) -> None:
    if not work <= MAX_WORK:
        raise NoReference(
            f"the reference would take {work:.0e} terms, and its limit is {MAX_WORK:.0e}; "
            "ask for fewer digits, or take fewer singularities or a smaller case"
        )


def cut_off(sizes: Level, bits: int) -> tuple[float, arb]:
    """The κ beyond which nothing counts, and a bound on what that and the inner rule leave of ∫ κ |H|² dκ."""
    folds = (bits + _SPARE) * math.log(2)
    kappa = (folds + (6 if sizes.steady and not sizes.rates[6] else 9) * math.log(folds)) / (2 * sizes.cover)
    return kappa, arb(sizes.size(1 / sizes.cover)) * sizes.felt_size(1 / sizes.cover) / sizes.cover * two_to(
        -bits - _SPARE
    )


def _long_rule(sizes: Level, cut: float) -> tuple[int, float]:
    """The order whose error is as small as the tail, and the ellipse that shows it."""
    ellipses = 1 + np.geomspace(1e-3, 30, 200)
    kappa = cut / 2 * (1 + np.cosh(np.log(ellipses)[:, None] + 1j * np.linspace(0, np.pi, 200)))
    depth = np.where(kappa.real > 0, sizes.cover, sizes.depth - sizes.body.bottom)
    growth = (sizes.body.span * kappa.imag - 2 * depth * kappa.real).max(1) + 8 * np.log(ellipses)
    orders = (growth + 2 * cut * sizes.cover - np.log(ellipses - 1)) / (2 * np.log(ellipses))
    return math.ceil(orders.min()), float(ellipses[orders.argmin()])


def straight_force(
    kochin: PreciseLevel, sizes: Level, g: arb, speed: arb, frequency: arb, bits: int, axis: int
) -> arb:
    """One component of the force over ρ. `sizes` is the same body in double precision, and sets the rules."""
    if axis == 1 and sizes.even:
        return arb(0)
    tau, pi = frequency * speed / g, arb.pi()
    cut, left_out = cut_off(sizes, bits)
    order, ellipse = _long_rule(sizes, cut)
    require_reference(10 * bits * sizes.body.cost * (order if axis == 2 else 4) * (1 if sizes.steady else 6))
    rule = [(cut * x, cut * w) for x, w in gauss_rule(order, ctx.prec)] if axis == 2 else []

    def power(kappa: arb | acb, cosine: arb, sine: arb, sign: int = 1) -> acb:
        """κ |H|² at θ, plus or minus that at -θ, continued to complex κ."""
        total = acb(0)
        for weight, turned in ((2, sine),) if sizes.even else ((1, sine), (sign, -sine)):
            value = kochin(kappa, cosine, turned)
            mirror = value if isinstance(kappa, arb) else kochin(kappa.conjugate(), cosine, turned)
            total += weight * value * mirror.conjugate()
        return total * kappa

    def poles(cosine: arb) -> list[tuple[arb | acb, arb | acb, arb | acb]]:
        """For each: κ, the frequency ν of its wave, and the residue of the kernel (gκ + ν²)/(gκ - ν²)."""
        squared = 1 - 4 * tau * cosine
        root = squared.sqrt() if squared > 0 else acb(0, (-squared).sqrt())
        waves = [] if sizes.steady else [(2 * frequency / (1 + root), root)]
        waves += [] if speed.is_zero() else [(g * (1 + root) / (2 * speed * cosine), -root)]
        return [(nu * nu / g, nu, 2 * nu * nu / (g * slope)) for nu, slope in waves]

    def horizontal(theta: arb) -> acb:
        sine, cosine = theta.sin_cos()
        terms = (
            nu.sgn() * abs(residue) * power(pole, cosine, sine, 1 - 2 * axis).real
            for pole, nu, residue in poles(cosine)
            if isinstance(pole, arb)
        )
        return acb(-pi * (sine if axis else cosine) * sum(terms))

    def vertical(theta: arb) -> acb:
        sine, cosine = theta.sin_cos()
        total, sweep = arb(0), speed * cosine
        for kappa, weight in rule:
            free, forced = g * kappa, (kappa * sweep + frequency) ** 2
            total += weight * power(kappa, cosine, sine).real * (free + forced) / (free - forced)
        spread = arb(1)
        for pole, _, residue in poles(cosine):
            spread += abs(residue) / (abs(pole) + 1 / sizes.cover)
            if abs(pole) + abs(pole - cut) < cut * (ellipse + 1 / ellipse) / 2:
                ratio = (pole - cut) / pole
                exact = abs(ratio).log() if isinstance(pole, arb) else ratio.log()
                missed = exact - sum(weight / (kappa - pole) for kappa, weight in rule)
                total += (residue * power(pole, cosine, sine) * missed).real
        return acb(total + arb(0, (left_out * spread).abs_upper()))

    function = vertical if axis == 2 else horizontal
    parts: list[tuple[Callable[[arb], acb], list[arb]]] = [(function, [arb(0), pi / 4, pi / 2])]
    if 4 * tau > 1:
        meeting = (1 / (4 * tau)).acos()

        def beside(span: arb, s: arb) -> acb:
            return function(meeting + span * s * s) * 2 * abs(span) * s

        parts = [(partial(beside, end - meeting), [arb(0), arb(1)]) for end in (arb(0), pi / 2)]
    if not sizes.steady:
        parts.append((function, [pi / 2, 3 * pi / 4, pi]))
    # Real singularities give the same astern as ahead. An oscillation's mean square is a half.
    return integrate(parts, bits).real * (4 if sizes.steady else 1)
