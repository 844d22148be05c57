"""An oscillating function as a sum of waves, amplitude * exp(exponent), whose amplitudes do not oscillate.

The splitting is exact on the real axis. No contour is moved, so no pole or branch cut can be missed.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import sympy as sp
from flint import acb, arb
from sympy import I, pi, sqrt

from wakeproof.derivations.formulas.held import kind_of, released
from wakeproof.derivations.formulas.special_functions import hyperu, struveh
from wakeproof.verification.evaluation.compiler import (
    APPROXIMATED,
    Bound,
    Compiler,
    Formula,
    Scope,
    inner_value,
)
from wakeproof.verification.evaluation.functions import StruveK

MAX_WAVES = 600
_HALF = sp.S.Half
_THIRD = sp.Rational(1, 3)
_CYLINDER = (sp.besselj, sp.bessely, sp.hankel1, sp.hankel2, sp.jn, sp.yn, struveh)

Split = dict[sp.Expr, sp.Expr]  # the amplitude for each exponent


class _DoesNotSplit(Exception):
    pass


@lru_cache(4096)
def derivative(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The derivative along the real axis, away from jumps."""
    real = variable if variable.is_real else sp.Dummy(real=True)
    slope = released(expr).xreplace({variable: real}).diff(real)
    return slope.replace(sp.DiracDelta, lambda *_: sp.S.Zero).xreplace({real: variable})


def varying_parts(expr: sp.Basic, variable: sp.Symbol) -> Iterator[sp.Basic]:
    """Every part that contains the variable, outside any inner integral, sum or limit."""
    if variable in expr.free_symbols and not isinstance(expr, APPROXIMATED):
        yield expr
        for argument in expr.args:
            yield from varying_parts(argument, variable)


def exponent_of(part: sp.Basic, variable: sp.Symbol) -> sp.Expr | None:
    """If this part can oscillate, the w for which it goes as exp(±w)."""
    if isinstance(part, sp.exp | sp.sinh | sp.cosh):
        return part.args[0]
    if part.is_Pow and variable not in part.base.free_symbols:
        return part.exp * sp.log(part.base)
    if isinstance(part, sp.sin | sp.cos | sp.sinc | sp.Si | sp.Ci | sp.tan | sp.cot | sp.sec | sp.csc):
        return I * part.args[0]
    if isinstance(part, _CYLINDER) and variable not in part.args[0].free_symbols:
        return I * part.args[1]
    if isinstance(part, sp.fresnels | sp.fresnelc):
        return I * pi * part.args[0] ** 2 / 2
    if isinstance(part, sp.airyai | sp.airybi):
        return I * 2 * (-part.args[0]) ** (3 * _HALF) / 3
    if isinstance(part, sp.floor | sp.ceiling | sp.frac):
        return 2 * pi * I * part.args[0]
    if isinstance(part, sp.Mod):
        return 2 * pi * I * part.args[0] / part.args[1]
    return None


@dataclass(eq=False)
class Oscillator:
    part: sp.Expr
    exponent: Formula
    slope: Formula
    argument: Formula

    def sense(self, node: Scope) -> int:
        """The way that its argument runs along the real axis; 0 if it runs far from that axis."""
        z = inner_value(self.argument, node)
        return 0 if abs(z.imag) > abs(z.real) / 2 else -1 if z.real < 0 else 1


@dataclass(eq=False)
class Wave:
    coefficient: Formula
    amplitude: Formula
    exponent: Formula
    slope: Formula
    carrier: Formula  # exp(exponent)
    whole: Formula

    def height(self, scope: Scope, x: arb) -> acb:
        node = scope.child(acb(x))
        growth = inner_value(self.exponent, node).real.exp()
        return acb(abs(inner_value(self.coefficient, node) * inner_value(self.amplitude, node)) * growth)


class Integrand:
    """A function of one variable, compiled, with what is known of its oscillations."""

    def __init__(self, compiler: Compiler, expr: sp.Expr, bound: Bound) -> None:
        self.compiler, self.expr, self.bound, self.variable = compiler, expr, bound, bound[-1]
        self.formula = self.compile(expr)
        self._waves: dict[frozenset[tuple[sp.Expr, int]], list[Wave] | None] = {}

    def compile(self, expr: sp.Expr) -> Formula:
        return self.compiler.formula(expr, self.bound)

    def sibling(self, expr: sp.Expr) -> "Integrand":
        return Integrand(self.compiler, expr, self.bound)

    @cached_property
    def oscillators(self) -> list[Oscillator]:
        found = []
        for part in dict.fromkeys(varying_parts(self.expr, self.variable)):
            exponent = exponent_of(part, self.variable)
            if exponent is not None and not exponent.is_extended_real and not exponent.has(*APPROXIMATED):
                formulas = map(self.compile, (exponent, derivative(exponent, self.variable), part.args[-1]))
                found.append(Oscillator(part, *formulas))
        return found

    def waves(self, fast: Mapping[sp.Expr, int]) -> list[Wave] | None:
        """Split at these oscillating parts, given the sign of each one's argument; None if it cannot be."""
        key = frozenset(fast.items())
        if key not in self._waves:
            try:
                pieces = _split(self.expr, fast, self.variable).items()
                self._waves[key] = [self._wave(*piece) for piece in pieces if piece[1] != 0]
            except _DoesNotSplit:
                self._waves[key] = None
        return self._waves[key]

    def _wave(self, exponent: sp.Expr, amplitude: sp.Expr) -> Wave:
        coefficient, shape = amplitude.as_independent(self.variable, as_Add=False)
        carrier = sp.exp(exponent, evaluate=False)
        whole = sp.Mul(amplitude, carrier, evaluate=False)
        slope = derivative(exponent, self.variable)
        return Wave(*map(self.compile, (coefficient, shape, exponent, slope, carrier, whole)))


def _split(expr: sp.Expr, fast: Mapping[sp.Expr, int], variable: sp.Symbol) -> Split:
    if not any(part in fast for part in varying_parts(expr, variable)):
        return {sp.S.Zero: expr}
    if expr in fast:
        if any(part in fast for argument in expr.args for part in varying_parts(argument, variable)):
            raise _DoesNotSplit
        return _sum(
            [{sp.expand_mul(released(w)): a} for w, a in _elementary(expr, fast[expr], variable).items()]
        )
    if expr.is_Add:
        return _sum([_split(term, fast, variable) for term in expr.args])
    if expr.is_Mul:
        return _product([_split(factor, fast, variable) for factor in expr.args])
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= 40:
        return _product([_split(expr.base, fast, variable)] * int(expr.exp))
    if isinstance(expr, sp.conjugate | sp.re | sp.im):
        waves = _split(expr.args[0], fast, variable)
        mirror = {_conjugate(w, variable): sp.conjugate(a, evaluate=False) for w, a in waves.items()}
        weights = {sp.conjugate: (0, 1), sp.re: (_HALF, _HALF), sp.im: (-I / 2, I / 2)}[kind_of(expr)]
        return _sum([_scaled(weight, part) for weight, part in zip(weights, (waves, mirror), strict=True)])
    raise _DoesNotSplit


def _conjugate(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    real = sp.Dummy(real=True)
    return sp.conjugate(released(expr).xreplace({variable: real})).xreplace({real: variable})


def _scaled(factor: sp.Expr, waves: Split) -> Split:
    return {exponent: factor * amplitude for exponent, amplitude in waves.items()}


def _sum(terms: list[Split]) -> Split:
    gathered = defaultdict(list)
    for term in terms:
        for exponent, amplitude in term.items():
            gathered[exponent].append(amplitude)
    if len(gathered) > MAX_WAVES:
        raise _DoesNotSplit
    return {exponent: sp.Add(*amplitudes) for exponent, amplitudes in gathered.items()}


def _product(factors: list[Split]) -> Split:
    product: Split = {sp.S.Zero: sp.S.One}
    for factor in factors:
        product = _sum([{w + v: a * b for v, b in factor.items()} for w, a in product.items()])
    return product


def _elementary(part: sp.Expr, sign: int, variable: sp.Symbol) -> Split:
    w: sp.Expr = exponent_of(part, variable)
    z = part.args[-1]
    if part.is_Pow or isinstance(part, sp.exp):
        return {w: sp.S.One}
    if isinstance(part, sp.cos | sp.cosh):
        return {w: _HALF, -w: _HALF}
    if isinstance(part, sp.sin | sp.sinc | sp.sinh):
        return _scaled(
            {sp.sin: 1 / I, sp.sinc: 1 / (I * z), sp.sinh: 1}[kind_of(part)], {w: _HALF, -w: -_HALF}
        )
    if not sign:
        raise _DoesNotSplit  # what follows holds only in a sector about the real axis
    if isinstance(part, sp.Si):
        return _scaled(
            sign, {sp.S.Zero: pi / 2} | _exponential_integrals(sign * z, 1 / (2 * I), -1 / (2 * I))
        )
    if isinstance(part, sp.Ci):
        return {sp.S.Zero: sp.log(z) - sp.log(sign * z)} | _exponential_integrals(sign * z, -_HALF, -_HALF)
    if isinstance(part, sp.fresnelc | sp.fresnels):
        weight = (1 + I) / 4 if isinstance(part, sp.fresnelc) else (1 - I) / 4
        rest = {
            v: -c * hyperu(_HALF, _HALF, -v) / sqrt(pi) for v, c in ((w, weight), (-w, weight.conjugate()))
        }
        return _scaled(sign, {sp.S.Zero: _HALF} | rest)
    if isinstance(part, sp.airyai | sp.airybi) and sign < 0:
        first, second = (_cylinder(sp.besselj, order, w / I) for order in (-_THIRD, _THIRD))
        if isinstance(part, sp.airyai):
            return _scaled(sqrt(-z) / 3, _sum([first, second]))
        return _scaled(sqrt(-z / 3), _sum([first, _scaled(-1, second)]))
    if isinstance(part, _CYLINDER) and sign > 0:
        return _cylinder(kind_of(part), part.args[0], z)
    if isinstance(part, sp.besselj | sp.jn | struveh):
        # Each is a power of z times an even function.
        power = part.args[0] + int(isinstance(part, struveh))
        return _scaled(z**power / (-z) ** power, _cylinder(kind_of(part), part.args[0], -z))
    raise _DoesNotSplit


def _exponential_integrals(z: sp.Expr, first: sp.Expr, second: sp.Expr) -> Split:
    """first * E1(iz) + second * E1(-iz)."""
    return {-I * z: first * hyperu(1, 1, I * z), I * z: second * hyperu(1, 1, -I * z)}


def _cylinder(kind: type, order: sp.Expr, z: sp.Expr) -> Split:
    """A cylinder function from Hankel's two, each written with Tricomi's U (DLMF 10.16.6)."""
    if kind is struveh:
        return {sp.S.Zero: StruveK(order, z)} | _cylinder(sp.bessely, order, z)
    if kind in (sp.jn, sp.yn):
        cylindrical = sp.besselj if kind is sp.jn else sp.bessely
        return _scaled(sqrt(pi / 2) / sqrt(z), _cylinder(cylindrical, order + _HALF, z))
    weights = {
        sp.besselj: (_HALF, _HALF),
        sp.bessely: (-I / 2, I / 2),
        sp.hankel1: (1, 0),
        sp.hankel2: (0, 1),
    }
    return {
        i * z: -2 * i * weight / sqrt(pi) * sp.exp(-i * pi * order) * (2 * z) ** order
        * hyperu(order + _HALF, 2 * order + 1, -2 * i * z)
        for i, weight in zip((I, -I), weights[kind], strict=True)
    }  # fmt: skip
