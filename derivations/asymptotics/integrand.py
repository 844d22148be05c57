"""Taking the integrand apart: its waves, and the quantities at whose zeros it is not smooth."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.asymptotics.taylor import SPELLED_OUT
from wakeproof.derivations.errors import Refusal

ENTIRE: tuple[type[sp.Function], ...] = (
    sp.exp,
    sp.sin,
    sp.cos,
    sp.sinh,
    sp.cosh,
    sp.erf,
    sp.erfc,
    sp.erfi,
    sp.fresnelc,
    sp.fresnels,
    sp.Si,
)
ENTIRE += (sp.airyai, sp.airybi, sp.airyaiprime, sp.airybiprime, AppliedUndef)
_SMOOTH = (
    *ENTIRE,
    sp.Add,
    sp.Mul,
    sp.Tuple,
    sp.Piecewise,
    sp.functions.elementary.piecewise.ExprCondPair,
    sp.And,
    sp.Or,
    sp.Not,
)
_BESSEL = (sp.besselj, sp.besseli, sp.bessely, sp.besselk)


@dataclass(frozen=True)
class Wave:
    """t^power * amplitude * exp(i t phase), with no other t in it but that which multiplies a kernel's argument."""

    amplitude: sp.Expr
    phase: sp.Expr
    power: sp.Expr
    kernel: sp.Expr | None = None  # a Bessel function
    origin: "Wave | None" = None  # the wave with a kernel, of whose expansion this is a term
    is_omitted: bool = False  # it is the first term that is left out


def waves_of(amplitude: sp.Expr, phase: sp.Expr, t: sp.Symbol) -> list[Wave]:
    """An amplitude may contain t as a power, or as sin, cos, exp or a Bessel function of t times something."""
    if phase.has(t):
        raise Refusal(f"the phase must not contain {t}: it is multiplied by {t} already")
    if not amplitude.has(t):
        return [Wave(amplitude, phase, sp.S.Zero)]
    for kind, sense in ((sp.hankel1, 1), (sp.hankel2, -1)):
        amplitude = amplitude.replace(
            kind, lambda n, z, s=sense: sp.besselj(n, z) + s * sp.I * sp.bessely(n, z)
        )
    kernels = {
        call: sp.Dummy()
        for call in amplitude.atoms(sp.besselj, sp.bessely, sp.besselk)
        if not call.args[0].has(t) and not sp.cancel(call.args[1] / t).has(t)
    }
    gathered = defaultdict(list)
    marked = amplitude.xreplace(kernels)
    for call, dummy in [*kernels.items(), (None, None)]:
        share = marked.diff(dummy) if call else marked.subs(dict.fromkeys(kernels.values(), 0))
        if kernels and share.has(*kernels.values()):
            raise Refusal(f"each term of the amplitude may have one Bessel function of {t}, as a factor")
        kernel = call and call.func(call.args[0], sp.cancel(call.args[1] / t), evaluate=False)
        for rest, added, power in _terms(share, t):
            gathered[sp.expand_mul(phase + added), power, kernel].append(rest)
    waves = [Wave(sp.Add(*parts), *key) for key, parts in gathered.items()]
    return [wave for wave in waves if wave.amplitude != 0]


def _terms(expr: sp.Expr, t: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    zero, one = sp.S.Zero, sp.S.One
    base, exponent = expr.as_base_exp()
    if not expr.has(t):
        return [(expr, zero, zero)]
    if base == t and exponent.is_Rational:
        return [(one, zero, exponent)]
    if expr.is_Add:
        return [term for part in expr.args for term in _terms(part, t)]
    if expr.is_Mul or (expr.is_Pow and exponent.is_Integer and 0 < exponent <= 6):
        product = [(one, zero, zero)]
        for factor in expr.args if expr.is_Mul else [base] * int(exponent):
            product = [(a * b, p + q, m + n) for a, p, m in product for b, q, n in _terms(factor, t)]
        return product
    if isinstance(expr, sp.sinc):
        return _terms(sp.sin(expr.args[0]) / expr.args[0], t)
    if isinstance(expr, sp.sin | sp.cos | sp.exp) and not (rate := expr.args[0].diff(t)).has(t):
        offset = expr.args[0].subs(t, 0)
        if isinstance(expr, sp.exp):
            return [(sp.exp(offset), -sp.I * rate, zero)]
        weights = (1 / (2 * sp.I), -1 / (2 * sp.I)) if isinstance(expr, sp.sin) else (one / 2, one / 2)
        return [
            (w * sp.exp(s * sp.I * offset), s * rate, zero) for w, s in zip(weights, (1, -1), strict=True)
        ]
    raise Refusal(
        f"the amplitude contains {t} in {expr}; it may do so only as a power, "
        f"or in sin, cos, exp or a Bessel function of {t}*g"
    )


def rough_quantities(expr: sp.Basic, variables: set[sp.Symbol]) -> Iterator[tuple[sp.Expr, bool]]:
    """What must not vanish for the formula to be smooth, and whether a zero is no worse than a pole."""
    if not expr.free_symbols & variables or expr.is_Atom or isinstance(expr, sp.Derivative | sp.Subs):
        return
    if type(expr) in SPELLED_OUT:
        yield from rough_quantities(SPELLED_OUT[type(expr)](*expr.args), variables)
        return
    for quantity, is_pole in _own_quantities(expr, variables):
        if quantity.has(sp.I):
            real, imag = quantity.as_real_imag()
            if not (is_pole or real.is_nonnegative or imag.is_nonzero):
                raise Refusal(f"{expr} may cross its branch cut")
            quantity = real**2 + imag**2
        if quantity.free_symbols & variables:
            yield quantity, is_pole
    # Inside a function or a root, a pole can turn into a jump.
    keeps_poles = expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_integer)
    for argument in expr.args:
        yield from (
            (quantity, bool(is_pole and keeps_poles))
            for quantity, is_pole in rough_quantities(argument, variables)
        )


def _own_quantities(expr: sp.Basic, variables: set[sp.Symbol]) -> list[tuple[sp.Expr, bool]]:
    last = expr.args[-1]
    if isinstance(expr, _SMOOTH):
        return []
    if expr.is_Pow:
        return (
            []
            if expr.exp.is_integer and expr.exp.is_nonnegative
            else [(expr.base, bool(expr.exp.is_integer))]
        )
    if expr.is_Relational:
        return [(expr.lhs - expr.rhs, False)]
    if isinstance(expr, sp.Abs | sp.sign | sp.Heaviside | sp.log | sp.Ci | sp.Chi | sp.Ei):
        return [(expr.args[0], False)]
    if isinstance(expr, sp.expint) and not expr.args[0].free_symbols & variables:
        return [(last, False)]
    if isinstance(expr, sp.floor):
        return [(sp.sin(sp.pi * last), False)]
    if isinstance(expr, sp.Max | sp.Min):
        return [(a - b, False) for i, a in enumerate(expr.args) for b in expr.args[:i]]
    if isinstance(expr, sp.asin | sp.acos | sp.acosh | sp.atanh):
        return [(last - 1, False), (last + 1, False)]
    if isinstance(expr, sp.atan | sp.asinh) and not last.has(sp.I):
        return []
    if isinstance(expr, _BESSEL) and not expr.args[0].free_symbols & variables:
        return [] if isinstance(expr, _BESSEL[:2]) and expr.args[0].is_integer else [(last, False)]
    raise Refusal(f"it is not known here where {expr} is smooth")
