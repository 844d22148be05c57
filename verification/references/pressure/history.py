"""The elevation under a moving pressure to any number of digits, by other routes than the fast solver's.

Where the spectrum is a sum of powers times decaying exponentials, the order of integration is reversed: the wave
of each past impulse is Kummer's function, and what remains is an integral over time, for any motion. Any other
spectrum goes to `references.pressure.frequencies`.
"""

import math
from collections.abc import Callable
from functools import partial

import sympy as sp
from flint import acb, arb

from wakeproof.derivations.errors import NoReference
from wakeproof.derivations.formulas.branches import branches
from wakeproof.derivations.theory.pressure.elevation import t
from wakeproof.derivations.theory.pressure.spectra import Term, powers_of
from wakeproof.verification.evaluation import Unresolved
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.references.pressure.formulas import (
    Part,
    in_balls,
    number,
    panels_for,
    precise,
    sharpened,
)
from wakeproof.verification.references.pressure.frequencies import over_frequency
from wakeproof.verification.references.quadrature import integrate

_SAMPLES = 400


def elevation(spectrum: sp.Expr, position: sp.Expr, g: sp.Expr, time: sp.Expr, x: sp.Expr, bits: int) -> arb:
    """The density times the elevation. Every input is exact."""
    if time == 0:
        return arb(0)
    try:
        with precision(bits + 64):
            if terms := powers_of(spectrum):
                return integrate(_over_time(terms, position, g, time, x, bits), bits).real
            parts, rest = over_frequency(spectrum, position, g, time, x, bits)
            return integrate(parts, bits).real + arb(0, rest.abs_upper())
    except Unresolved as reason:
        raise NoReference(f"the reference cannot take this input: {reason}") from None


def _over_time(
    terms: list[Term], position: sp.Expr, g: sp.Expr, time: sp.Expr, x: sp.Expr, bits: int
) -> list[Part]:
    balls = [[number(part, bits) for part in term] for term in terms]
    gravity, now, impulse = number(g, bits), number(time, bits), precise("impulse")

    def waves(distance: acb, s: arb) -> acb:
        return sum(c * impulse(now - s, p - acb(0, 1) * distance, n, gravity) for c, n, p in balls)

    parts: list[Part] = []
    for start, end, expr in branches(position, t, sp.S.Zero, time):
        ahead = in_balls(x - expr, t, bits + 64)

        def integrand(s: arb, ahead: Callable[[arb], acb] = ahead) -> acb:
            return acb(sharpened(lambda: waves(ahead(s), s), bits).real)

        low, high = number(start, bits).real, number(end, bits).real
        marks = [low + (high - low) * j / _SAMPLES for j in range(_SAMPLES + 1)]
        phase = partial(_phase, [complex(p) for *_, p in balls], float(g), bits)
        phases = [phase(float(now.real - s), float(ahead(s.mid()).real)) for s in marks]
        parts.append((integrand, panels_for(marks, phases, bits)))
    return parts


def _phase(widths: list[complex], g: float, bits: int, age: float, distance: float) -> float:
    """Of the impulse's wave, gτ²/4X, held at its value where the wave has died. It only places the first panels."""
    total = 0.0
    for p in widths:
        alive = age * math.sqrt(g * p.real / (4 * bits))
        total += g * age**2 / (4 * max(abs(p - 1j * distance), alive))
    return total / len(widths)
