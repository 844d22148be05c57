"""The far field of a ship's free waves, Re ∫ a(t) exp(i R g(t)) dt for large R = -νx, at a fixed m = |y/x|.

The expander's general formulas give it, from the derivatives of a and g at the two stationary points: the
transverse and the divergent waves apart, and together in Airy's form, which holds across the edge of the wedge.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp

from wakeproof.derivations.asymptotics.caustic import (
    THIRD,
    Jet,
    airy_coefficients,
    airy_root,
    airy_scale,
    own_series,
)
from wakeproof.derivations.formulas.short_form import ShortForm, gathered, pruned
from wakeproof.derivations.theory import kochin, start, wake
from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.wake import t

MAX_TERMS, MAX_CLOSED_TERMS = 5, 3
R, m, nu = sp.symbols("R m nu", positive=True)
zeta, eta, root = sp.symbols("zeta eta u")

_ON_RAY = {wake.x: -1, wake.y: m}
_transverse, _divergent = (sp.factor(point.subs(_ON_RAY)) for point in wake.STATIONARY)
# The smaller comes from the product of the two, since its own formula is 0/0 on the track.
POINTS = [sp.expand(_transverse * _divergent) / _divergent, _divergent]
(EDGE,) = sp.solve(_transverse - _divergent, m)


@cache
def _phase(order: int) -> sp.Expr:
    return sp.factor(_phase(order - 1).diff(t)) if order else wake.PHASE.subs(_ON_RAY)


def _jet(terms: int, tag: str = "") -> Jet:
    return Jet(
        *[
            sp.symbols(f"{letter}(0:{2 * terms + more}){tag}", seq=True)
            for letter, more in (("a", -1), ("g", 1))
        ]
    )


def _plain_term(n: int, coefficient: sp.Expr, phase: sp.Expr, curvature: sp.Expr) -> sp.Expr:
    return (
        coefficient * sp.sqrt(2 * sp.pi * sp.I / curvature) * sp.exp(sp.I * R * phase) / R ** (n + sp.S.Half)
    )


def _airy_term(n: int, p: sp.Expr, q: sp.Expr) -> sp.Expr:
    argument = -(R ** (2 * THIRD)) * zeta
    both = p * sp.airyai(argument) / R**THIRD - sp.I * q * sp.airyaiprime(argument) / R ** (2 * THIRD)
    return 2 * sp.pi * sp.exp(sp.I * R * eta) * both / R**n


def _uniform(points: list[sp.Expr], jets: list[Jet], series: list[Any]) -> dict[sp.Symbol, sp.Expr]:
    """ζ, η and each p and q in turn, among the parts that they need."""
    rise = jets[1].phase[0] - jets[0].phase[0]
    names = {zeta: airy_scale(points[1] - points[0], rise), eta: (jets[0].phase[0] + jets[1].phase[0]) / 2}
    names[root], stretches = airy_root(zeta, rise), sp.symbols("h_1 h_2")
    names |= {
        h: sp.sqrt(2 * u / jet.phase[2]) for h, u, jet in zip(stretches, (-root, root), jets, strict=True)
    }
    first, second = ([h * c for c in own] for h, own in zip(stretches, series, strict=True))
    for n, pair in enumerate(airy_coefficients(first, second, root)):
        names |= dict(zip(sp.symbols(f"p{n} q{n}"), pair, strict=True))
    return names


@cache
def formulas(terms: int) -> dict[str, Callable[..., Any]]:
    """The steps of the far field, as functions of arrays."""
    jet, series = _jet(terms), sp.symbols(f"c0:{terms}", seq=True)
    points, jets = list(sp.symbols("t_1 t_2")), [_jet(terms, tag) for tag in ("_1", "_2")]
    both = [sp.symbols(f"c(0:{terms}){tag}", seq=True) for tag in ("_1", "_2")]
    pairs = [sp.symbols(f"p{n} q{n}") for n in range(terms)]
    parts = (zeta, eta, *sp.flatten(pairs))
    steps = {
        "points": ((m,), POINTS),
        "phase": ((t, m), [_phase(order) for order in range(len(jet.phase))]),
        "series": (jet, own_series(jet, terms)),
        "plain": (
            (R, series, jet.phase),
            sum(_plain_term(n, c, *jet.phase[:3:2]) for n, c in enumerate(series)),
        ),
        "airy": ((R, parts), sum(_airy_term(n, *pair) for n, pair in enumerate(pairs))),
    }
    found = {name: sp.lambdify(*step, ["scipy", "numpy"], cse=True) for name, step in steps.items()}
    names = list(_uniform(points, jets, both).items())
    arguments = (points, [own.phase for own in jets], both)
    return found | {
        "uniform": sp.lambdify(arguments, list(parts), "numpy", cse=lambda results: (names, results))
    }


def closed_forms(hull: tuple[Surface, list[sp.Expr]] | None, terms: int) -> tuple[list[str], ShortForm]:
    """Each term by name; the elevation is the real part of their sum. Without a hull, a's derivatives stay symbols."""
    names = {nu: start.g / start.c**2, R: -nu * wake.x, m: -sp.Abs(wake.y) / wake.x}
    points, jets = list(sp.symbols("t_1 t_2")), [_jet(terms, tag) for tag in ("_1", "_2")]
    slopes = []
    if hull:
        real, imag = kochin.kochin_parts(hull[0], *hull[1])
        at_wave = {kochin.kx: nu * wake.WAVE[wake.kx], kochin.k: nu * wake.WAVE[wake.k]}
        slopes = [nu * wake.AMPLITUDE * (real - sp.I * imag).xreplace(at_wave)]
        while len(slopes) < len(jets[0].amplitude):
            slopes.append(gathered(slopes[-1].diff(t)))
    series = [sp.symbols(f"c(0:{terms}){tag}", seq=True) for tag in ("_1", "_2")]
    for point, value, jet, own in zip(points, POINTS, jets, series, strict=True):
        # Positive so that its square has it for a root. Beyond the wedge it is the root with a positive real part.
        secant = sp.Symbol(point.name.replace("t", "s"), positive=True)
        names |= {point: value, secant: sp.sqrt(1 + point**2)}
        derivatives = dict(zip(jet.amplitude, slopes, strict=False)) | {
            g: _phase(n) for n, g in enumerate(jet.phase)
        }
        names |= {
            name: expr.xreplace({1 + t**2: secant**2}).xreplace({t: point})
            for name, expr in derivatives.items()
        }
        names |= dict(zip(own, own_series(jet, terms), strict=True))
    found = {
        f"{kind}_{n + 1}": _plain_term(n, own[n], *jet.phase[:3:2])
        for kind, jet, own in zip(("transverse", "divergent"), jets, series, strict=True)
        for n in range(terms)
    }
    found |= {f"airy_{n + 1}": _airy_term(n, *sp.symbols(f"p{n} q{n}")) for n in range(terms)}
    return list(found), pruned(
        ShortForm(tuple(found.values()), names | _uniform(points, jets, series)), [R, m, *points]
    )
