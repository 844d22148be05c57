"""The elevation as an integral over frequency in ball arithmetic.

Under uniform acceleration the integral over time is a plain difference of two error functions, with as many bits
as it cancels; for any other motion it is adaptive. The spectrum is evaluated as typed, on adaptive panels. If it
dies slowly, its edges' waves leave the axis later than the fast solver's, and at π/7.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise, product
from typing import Any

import numpy as np
import sympy as sp
from flint import acb, arb

from wakeproof.derivations.errors import NoReference
from wakeproof.derivations.formulas.branches import branches
from wakeproof.derivations.theory.pressure.elevation import Stage, k, t
from wakeproof.derivations.theory.pressure.elevation import stages as stages_of
from wakeproof.derivations.theory.pressure.spectra import edges
from wakeproof.numeric.pressure.load import load_of
from wakeproof.numeric.pressure.passage import passage_of
from wakeproof.verification.evaluation.balls import size, two_to
from wakeproof.verification.references.pressure.formulas import (
    Part,
    in_balls,
    number,
    panels_for,
    precise,
    sharpened,
)
from wakeproof.verification.references.quadrature import integrate

Amplitude = Callable[[acb], acb]
_I = acb(0, 1)
_MARKS = 4000
_WORTH_LEAVING = 3000  # radians
_MOST_IN_TWO = 1000  # radians, where both integrals are numerical


def over_frequency(
    spectrum: sp.Expr, position: sp.Expr, g: sp.Expr, time: sp.Expr, x: sp.Expr, bits: int
) -> tuple[list[Part], arb]:
    """Integrands with their panels, and a bound on what they leave out."""
    load, stages = load_of(spectrum), stages_of(position, time) or []
    beyond = np.cumsum(load.shares(float(g), float(time))[::-1])[::-1]
    small = np.flatnonzero(beyond[:-40] <= beyond[0] * 2.0 ** -min(bits + 40, 900))
    top = math.sqrt(g * load.scan[small[0]]) if len(small) else math.inf
    least, most, _ = passage_of(position, float(time)).extent(float(time))
    distance = max(float(x) - least, most - float(x)) + max([0, *[abs(edge[1]) for edge in load.edges]])

    def phase(omega: float) -> float:
        return omega * (omega * distance / float(g) + float(time))

    gentle = [stage for stage in stages if abs(stage.acceleration) < g / 1000]
    speeds = [abs(stage.at(s)[1]) for stage in gentle for s in (stage.start, stage.end)]
    turn = max(
        math.sqrt(g * load.reach * 1.5),
        min(7 / float(time), math.sqrt(100 * g / (distance + 1e-300))),
        *[float(2 * g / speed) for speed in speeds if speed],
    )
    parts: list[Part] = []
    if found := edges(spectrum) if stages and turn < top and phase(top) > _WORTH_LEAVING else None:
        top, rest = turn, arb(0)
        for edge, stage in product(found[0], stages):
            factor, gravity = in_balls(edge.amplitude, k, bits + 32), number(g, bits)
            for low, high, place, age, wave in _waves(stage, time, sp.Rational(turn), g, bits):
                amplitude = partial(_product, factor, wave, gravity)
                a = (x - place - edge.place + sp.I * edge.width) / g
                for part, remainder in _legs(amplitude, a, age, low, high, bits):
                    parts.append(part)
                    rest += remainder
    elif len(small):
        rest = arb(float(beyond[small[0]] + 1e-290 * beyond[0]))
    else:
        raise NoReference("the spectrum dies away too slowly for the reference")
    if not stages and phase(top) > _MOST_IN_TWO:
        raise NoReference(
            f"for this spectrum and motion the reference follows up to {_MOST_IN_TWO} radians, not {phase(top):.0f}"
        )
    past = _by_stages(stages, g, x, bits) if stages else _by_panels(position, g, time, x, distance, bits)
    for start, end, expr in branches(spectrum, k, sp.S.Zero, sp.Rational(top) ** 2 / g):
        low, high = (number(sp.sqrt(g * limit), bits).real for limit in (start, end))
        marks = [low + (high - low) * j / _MARKS for j in range(_MARKS + 1)]
        # The second term keeps the panels few enough for the spectrum's own changes to show.
        phases = [phase(float(mark)) + 2 * bits * float(mark) / top for mark in marks]
        parts.append((_on_axis(expr, past, g, bits), panels_for(marks, phases, bits)))
    return parts, rest


def _product(factor: Amplitude, wave: Amplitude, g: acb, omega: acb) -> acb:
    return precise("weight")(omega, g) * factor((omega * omega / g).mid()) * wave(omega)


def _on_axis(spectrum: sp.Expr, past: Callable[[arb], acb], g: sp.Expr, bits: int) -> Callable[[arb], acb]:
    psi, gravity = in_balls(spectrum, k, bits + 32), number(g, bits)

    def integrand(omega: arb) -> acb:
        return acb(
            (precise("weight")(omega, gravity) * psi((omega * omega / gravity).mid()) * past(omega)).real
        )

    return integrand


def _by_panels(
    position: sp.Expr, g: sp.Expr, time: sp.Expr, x: sp.Expr, distance: float, bits: int
) -> Callable[[arb], acb]:
    """exp(ikx) J for any motion."""
    gravity, now = number(g, bits).real, number(time, bits).real
    pieces = [
        (number(start, bits).real, number(end, bits).real, in_balls(x - expr, t, bits + 64))
        for start, end, expr in branches(position, t, sp.S.Zero, time)
    ]
    known: dict[Any, arb] = {}  # the same instants recur at many frequencies

    def integrand(ahead: Callable[[arb], acb], omega: arb, wavenumber: arb, s: arb) -> acb:
        if (key := s.man_exp()) not in known:
            known[key] = ahead(s).real
        return (omega * (now - s)).sin() * acb(0, wavenumber * known[key]).exp()

    def past(omega: arb) -> acb:
        wavenumber = omega * omega / gravity
        count = 2 ** int(math.log2(1 + float(wavenumber * distance + omega * now) / bits))
        return integrate(
            [
                (
                    partial(integrand, ahead, omega, wavenumber),
                    [a + (b - a) * j / count for j in range(count + 1)],
                )
                for a, b, ahead in pieces
            ],
            bits + 10,
        )

    return past


def _by_stages(stages: list[Stage], g: sp.Expr, x: sp.Expr, bits: int) -> Callable[[arb], acb]:
    """exp(ikx) J for uniform acceleration by pieces."""
    gravity, place = number(g, bits), number(x, bits)
    balls = [Stage(*[number(part, bits) for part in stage]) for stage in stages]

    def past(omega: arb) -> acb:
        wavenumber, total = omega * omega / gravity, acb(0)
        for stage, sign in product(balls, (1, -1)):
            # ∫ exp(-i rate u - root² u²) du over the stage.
            spell, rate = stage.end - stage.start, sign * omega + wavenumber * stage.speed
            if stage.acceleration.is_zero():
                half = spell * (rate * spell / 2).sinc() * (-_I * rate * spell / 2).exp()
            else:
                root = (_I * wavenumber * stage.acceleration / 2).sqrt()
                z = _I * rate / (2 * root)
                half = precise("whole_line")(root) / 2 * (z * z).exp() * ((z + root * spell).erf() - z.erf())
            phase = sign * omega * (balls[-1].end - stage.start) + wavenumber * (place - stage.place)
            total += sign * half * (_I * phase).exp()
        return total / (2 * _I)

    return lambda omega: sharpened(partial(past, omega), bits)


def _waves(
    stage: Stage, time: sp.Expr, lowest: sp.Expr, g: sp.Expr, bits: int
) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr, sp.Expr, Amplitude]]:
    """The range of frequency, the place and the signed age of its source, and the amplitude of each wave."""
    gravity, f = number(g, bits), number(stage.acceleration, bits)
    root = (_I * f / (2 * gravity)).sqrt()
    ends = [(s, *stage.at(s)) for s in (stage.start, stage.end)]

    def from_end(speed: acb, sense: int, sides: dict[int, int], omega: acb) -> acb:
        total = acb(0)
        for sign, side in sides.items():
            rate = omega * (sign + omega * speed / gravity)
            towards = side * (1 if f.real > 0 else -1) * root * omega
            total += sign * (1 / (_I * rate) if f.is_zero() else precise("half_line")(rate, towards))
        return sense * total / (2 * _I)

    def from_rest(sign: int, omega: acb) -> acb:
        return sign * precise("whole_line")(root * omega) * (_I * gravity / (2 * f)).exp() / (2 * _I)

    switches = {g / abs(speed) for *_, speed in ends if speed and g / abs(speed) > lowest}
    for low, high in pairwise([lowest, *sorted(switches), sp.oo]):
        inside = min(2 * low, (low + high) / 2)
        sides = [{sign: int(sp.sign(sign + inside * speed / g)) for sign in (1, -1)} for *_, speed in ends]
        for (s, place, speed), sense, own in zip(ends, (1, -1), sides, strict=True):
            for signs in [(1, -1)] if s == time else [(1,), (-1,)]:
                wave = partial(from_end, number(speed, bits), sense, {sign: own[sign] for sign in signs})
                yield low, high, place, signs[0] * (time - s), wave
        for sign in (sign for sign in (1, -1) if sides[0][sign] != sides[1][sign]):
            rest = stage.start - stage.speed / stage.acceleration
            yield low, high, stage.at(rest)[0], sign * (time - rest), partial(from_rest, sign)


def _legs(
    amplitude: Amplitude, a: sp.Expr, b: sp.Expr, low: sp.Expr, high: sp.Expr, bits: int
) -> Iterator[tuple[Part, arb]]:
    """For ∫ amplitude · exp(i(aω² + bω)) dω from low to high."""
    saddle = -b / (2 * sp.re(a)) if sp.re(a) else low
    for first, last in pairwise([low, saddle, high] if low < saddle < high else [low, high]):
        side = sp.sign(2 * sp.re(a) * min(2 * first, (first + last) / 2) + b)
        angle = side * sp.pi / 7
        length = (last - first) / (2 * sp.cos(angle))
        yield _leg(amplitude, a, b, first, sp.exp(sp.I * angle), length, 1, bits)
        if last.is_finite:
            yield _leg(amplitude, a, b, last, -sp.exp(-sp.I * angle), length, -1, bits)


def _leg(
    amplitude: Amplitude,
    a: sp.Expr,
    b: sp.Expr,
    start: sp.Expr,
    direction: sp.Expr,
    length: sp.Expr,
    sense: int,
    bits: int,
) -> tuple[Part, arb]:
    origin, way, square = (number(value, bits) for value in (start, direction, a))
    slope, at_start = number(2 * a * start + b, bits), (_I * number((a * start + b) * start, bits)).exp()
    # On a leg that runs backward the width's damping lessens, so there the wave must die without it.
    linear, curve = (
        complex(_I * (value if sense > 0 else value.real) * way**n).real
        for n, value in ((1, slope), (2, square))
    )
    room = 0.7 * bits + 40
    pace = math.sqrt(max(0, linear**2 - 4 * curve * room)) - linear
    dies = 2 * room / pace if pace > 0 and linear**2 >= 4 * curve * room else math.inf
    grain = arb(min(float(start) / 2, dies / 16))

    def integrand(u: arb) -> acb:
        step = way * grain * u.expm1()
        wave = amplitude((origin + step).mid()) * at_start * (_I * (slope + square * step) * step).exp()
        return acb((sense * wave * way * grain * u.exp()).real)

    if math.isinf(dies) and not length.is_finite:
        marks, scale = [arb(0), arb(2)], size(integrand(arb(1))) + size(integrand(arb(2)))
        while size(integrand(marks[-1])) > scale * two_to(-bits - 30) and marks[-1] < 8 * bits:
            marks.append((marks[-1] * 1.5).mid())
        last, before = (size(integrand(mark)) for mark in marks[:-3:-1])
        falls = last.is_zero() or last < before / 2
        return (integrand, marks), last * marks[-1] if falls else arb.pos_inf()
    whole = bool(length < dies) if math.isfinite(dies) else True
    span = ((number(length, bits).real if whole else arb(dies)) / grain).log1p()
    count = math.ceil(float(span) / 1.5)
    marks = [span * j / count for j in range(count + 1)]
    if whole:
        return (integrand, marks), arb(0)
    return (integrand, marks), size(amplitude(origin + way * dies)) * arb(-room).exp() * dies * 100
