"""Kernels such as J₀(t g(x)).

Where g is not zero, Hankel's expansion turns the kernel into waves. At a zero of g it does not oscillate yet, and the
terms come from its Mellin transform (Bleistein and Handelsman, Asymptotic Expansions of Integrals, chapter 6).
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from wakeproof.derivations.asymptotics.integrand import Wave
from wakeproof.derivations.asymptotics.side import Piece, Side
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts


def with_positive_argument(wave: Wave, inside: Facts) -> Wave:
    assert wave.kernel is not None
    order, argument = wave.kernel.args
    sign = inside.sign(argument)
    if sign == 1:
        return wave
    if not (isinstance(wave.kernel, sp.besselj) and order.is_integer and not argument.has(sp.I)):
        raise Refusal(f"the argument of {wave.kernel.func} must be positive; a --where may say so")
    factor = sp.sign(argument) if sign is None else sp.S(sign)
    size = sp.Abs(argument) if sign is None else -argument
    amplitude = wave.amplitude * factor ** (order % 2)
    return replace(wave, amplitude=amplitude, kernel=sp.besselj(order, size, evaluate=False))


def hankel_waves(wave: Wave, count: int) -> Iterator[Wave]:
    """The first terms of the kernel's expansion. The last of each sense only tells the size of what is left out."""
    assert wave.kernel is not None
    order, g = wave.kernel.args
    turn = sp.pi * (order / 2 + sp.Rational(1, 4))
    senses = {
        sp.besselj: [(s * sp.I, sp.exp(-s * sp.I * turn)) for s in (1, -1)],
        sp.bessely: [(s * sp.I, -s * sp.I * sp.exp(-s * sp.I * turn)) for s in (1, -1)],
        sp.besselk: [(sp.S.NegativeOne, sp.pi)],
    }[wave.kernel.func]
    for rate, front in senses:
        weight = front / sp.sqrt(2 * sp.pi)
        for k in range(count + 1):
            if weight != 0:
                amplitude = weight * wave.amplitude * g ** (-k - sp.S.Half)
                phase = sp.expand_mul(wave.phase - sp.I * rate * g)
                yield Wave(amplitude, phase, wave.power - k - sp.S.Half, origin=wave, is_omitted=k == count)
            weight *= (4 * order**2 - (2 * k + 1) ** 2) / (-8 * (k + 1) * rate)


def is_at_zero(side: Side, wave: Wave) -> bool:
    assert wave.kernel is not None
    argument = wave.kernel.args[1]
    if side.point.is_infinite:
        return bool(sp.limit(argument, side.variable, side.point) == 0)
    return bool(sp.simplify(argument.subs(side.variable, side.point)) == 0)


def convergence_margins(side: Side, wave: Wave) -> list[sp.Expr]:
    """What must be positive for the integral to converge at a zero of the argument."""
    assert wave.kernel is not None
    order, g = wave.kernel.args
    growth = order if isinstance(wave.kernel, sp.besselj) else -sp.Abs(order)
    return [power + growth * side.shape(g).power for power, _ in side.leading_powers(wave.amplitude)]


def pieces_at_zero(side: Side, wave: Wave, count: int) -> tuple[list[Piece], list[sp.Expr]]:
    """Whichever of kernel and exponential varies first is transformed, and the other is expanded in its powers of t."""
    assert wave.kernel is not None
    order, g = wave.kernel.args
    own = side.shape(g)
    shape = side.shape(wave.phase) if wave.phase.has(side.variable) else None
    level = shape.level if shape else wave.phase
    lead = side.facts.sign(shape.power - own.power) if shape else 1
    if lead is None or (lead <= 0 and not isinstance(wave.kernel, sp.besselj)):
        raise Refusal(
            f"at {side.place}, the phase varies as fast as the argument of {wave.kernel.func}, or faster"
        )
    transform: Callable[[sp.Expr], sp.Expr] | None = None
    if lead < 0:
        phase = wave.phase
        series = [
            (
                (-1) ** n * (g / 2) ** (2 * n + order) / (sp.factorial(n) * sp.gamma(n + order + 1)),
                2 * n + order,
            )
            for n in range(count + 1)
        ]
    else:
        ratio = sp.cancel(shape.slope / own.slope) if shape and lead == 0 else sp.S.Zero
        phase, transform = g, partial(_mellin, wave.kernel.func, order, ratio, side.facts)
        rest = sp.expand(wave.phase - level - ratio * g)
        series = [
            ((sp.I * rest) ** n / sp.factorial(n), sp.Integer(n))
            for n in range(count + 1 if rest != 0 else 1)
        ]
    pieces: list[Piece] = []
    horizons: list[sp.Expr] = []
    for n, (factor, power) in enumerate(series):
        found, ends = side.pieces(wave.amplitude * factor, phase, max(1, count - n), transform)
        found = [replace(piece, level=level, order=piece.order - power - wave.power) for piece in found]
        horizons += [end - power - wave.power for end in ends] + [
            piece.order for piece in found if n == count
        ]
        pieces += found
    return pieces, horizons


def _mellin(kind: type, order: sp.Expr, rate: sp.Expr, facts: Facts, s: sp.Expr) -> sp.Expr:
    """∫ x^(s-1) exp(i rate x) kernel(x) dx, over x > 0."""
    upper, lower = (s + order) / 2, (s - order) / 2
    if rate != 0:
        is_slow = facts.sign(1 - rate**2) if not rate.has(sp.I) else -1
        if not is_slow or (rate.has(sp.I) and not (rate / sp.I).is_real):
            raise Refusal(
                f"the kernel's wave and the phase may keep pace: settle whether ({rate})**2 < 1 with --where"
            )
        if is_slow == 1:
            return sp.Add(
                *[
                    (sp.I * rate) ** n
                    * _mellin(kind, order, sp.S.Zero, facts, s + n)
                    * _gauss(upper + n * sp.S.Half, lower + n * sp.S.Half, n + sp.S.Half, rate**2)
                    for n in (0, 1)
                ]
            )
        size = facts.refined(sp.Abs(rate))
        turn = 1 if rate.has(sp.I) else sp.exp(sp.I * sp.pi * facts.settled_sign(rate) * upper)
        front = sp.gamma(s + order) / (2**order * sp.gamma(order + 1)) * size ** (-s - order) * turn
        return front * _gauss(upper, upper + sp.S.Half, order + 1, 1 / rate**2)
    if kind is sp.besselj:
        # Past its poles, so that 1/Γ can be differentiated there.
        shift = max(0, sp.ceiling(lower.subs(dict.fromkeys(lower.free_symbols, 0))))
        return 2 ** (s - 1) * sp.gamma(upper) * sp.rf(1 - lower, shift) / sp.gamma(1 - lower + shift)
    product = 2 ** (s - 2) * sp.gamma(upper) * sp.gamma(lower)
    return product if kind is sp.besselk else -2 / sp.pi * sp.cos(sp.pi * lower) * product


def _gauss(a: sp.Expr, b: sp.Expr, c: sp.Expr, z: sp.Expr) -> sp.Expr:
    """By Euler's transformation it is a polynomial times a power, in all the common cases."""
    for first, second, power in ((a, b, 0), (c - a, c - b, c - a - b)):
        if degrees := [-top for top in (first, second) if top.is_Integer and top <= 0]:
            terms = [
                sp.rf(first, n) * sp.rf(second, n) / sp.rf(c, n) * z**n / sp.factorial(n)
                for n in range(min(degrees) + 1)
            ]
            return sp.factor(1 - z) ** power * sp.factor(sp.Add(*terms))
    return sp.hyper([a, b], [c], z)
