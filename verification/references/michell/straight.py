"""Michell's integral to any number of digits, by another route than the fast solver's.

|K|² is integrated along the real axis for some twenty radians. Beyond, the squares of the joints' waves stay on
the axis, in the variable 1/λ, and only their cross terms leave it, along a ray at π/5. Every part is done by
adaptive Gauss panels, and K comes from its closed form alone, in ball arithmetic.
"""

import math
from collections.abc import Callable
from functools import cache
from operator import methodcaller
from typing import Any

import numpy as np
import sympy as sp
from flint import acb, arb, ctx

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.michell import FORMULAS
from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.references.hull.kochin import PreciseKochin
from wakeproof.verification.references.hull.table_kochin import precise_table
from wakeproof.verification.references.quadrature import integrate

_ON_AXIS = 10  # of a
_MOST_EXTRA_BITS = 3000


@cache
def precise_formula(name: str) -> Callable[..., Any]:
    """One of the formulas of `theory.michell`, for Arb's numbers."""
    return in_balls(*FORMULAS[name])


def in_balls(arguments: tuple[sp.Symbol, ...], expr: sp.Expr) -> Callable[..., Any]:
    pi = sp.Dummy()
    functions: dict[str, Any] = {name: methodcaller(name) for name in ("sqrt", "cos", "exp", "tanh")} | {
        "abs": abs
    }
    function = sp.lambdify((*arguments, pi), expr.xreplace({sp.pi: pi}), [functions])
    return lambda *values: function(*values, arb.pi())


def with_enough_bits(compute: Callable[[], acb], bits: int, expected_loss: int = 0) -> acb:
    """Raise the working precision until cancellation leaves `bits`, or stops improving."""
    extra, before = 64 + expected_loss, None
    while True:
        with precision(bits + extra):
            value = compute()
        lost = bits - value.rel_accuracy_bits()
        if lost <= 4 or extra > _MOST_EXTRA_BITS or (before is not None and not value.rad() < before / 2):
            return value
        before = value.rad() if value.is_finite() else None
        extra = min(4 * extra, extra + max(64, lost + 32))


def michell_integral(
    surface: Surface, bottomless: bool, speeds: Callable[[], tuple[arb, arb]], bits: int
) -> arb:
    """`speeds` gives κ = νL/2 and β = νT at the current precision."""
    # A piece of degree n cancels as z^-n for small z.
    loss = 0.0
    for profiles, smallest in zip(zip(*surface.products, strict=True), speeds(), strict=True):
        pieces = [
            (len(p), piece.half) for profile in profiles for piece in profile for p in piece.parts.values()
        ]
        loss += max(
            count * max(0.0, math.log2(count / float(smallest * float(half)))) for count, half in pieces
        )
    return with_enough_bits(
        lambda: _integral(PreciseKochin(surface, bottomless), *speeds(), bits), bits, int(loss)
    ).real


def table_integral(offsets: Offsets, speeds: Callable[[], tuple[arb, arb]], bits: int) -> arb:
    """The same for a table of offsets."""
    loss = 0.0
    for axis, smallest, power in zip((offsets.x, offsets.depth), speeds(), (6, 4), strict=True):
        loss += power * max(0.0, math.log2(np.ptp(axis) / np.diff(axis).min() / min(float(smallest), 1)))
    # In whole words, so that nearby speeds share the surface.
    spare = 64 * math.ceil(loss / 64)
    return with_enough_bits(
        lambda: _integral(precise_table(offsets, ctx.prec), *speeds(), bits), bits, spare
    ).real


def _squared(value: acb) -> arb:
    return value.real * value.real + value.imag * value.imag


def _integral(kochin: PreciseKochin, kappa: arb, beta: arb, bits: int) -> acb:
    kernel, kernel_in_t = precise_formula("kernel"), precise_formula("kernel_in_t")
    turn = arb(1 + (_ON_AXIS + kochin.calm_beyond) / float(kappa))
    direction = (acb(0, 1) / 5).exp() ** arb.pi()
    scale = arb(min(float(turn), 8 / float(kappa)))

    def on_axis(t: arb) -> acb:
        secant = t.cosh()
        value = kochin(acb(kappa * secant), acb(beta * secant**2))
        return acb(_squared(value) * kernel_in_t(secant))

    def squares(inverse: arb) -> acb:
        secant = turn / inverse
        (row,) = kochin.amplitudes(acb(kappa * secant), acb(beta * secant**2))
        return acb(sum(map(_squared, row)) * kernel(secant) * secant / inverse)

    def cross_terms(share: arb) -> acb:
        secant = turn + direction * scale * (1 - share) / share
        a = kappa * secant
        forward, backward = kochin.amplitudes(a, beta * secant**2, (1, -1))
        total = astern = acb(0)
        for j in range(1, len(forward)):
            astern = (astern + backward[j - 1]) * (acb(0, kochin.places[j] - kochin.places[j - 1]) * a).exp()
            total += forward[j] * astern
        return acb((2 * total * kernel(secant) * direction * scale / share**2).real)

    graded = [arb(0), *[arb(3) ** -k for k in range(4, -1, -1)]]
    reach, count = turn.acosh(), math.ceil(float(turn.acosh()) / 1.5 + kochin.calm_beyond / 16)
    axis = [reach * k / count for k in range(count + 1)]
    return integrate([(on_axis, axis), (squares, graded), (cross_terms, graded)], bits)
