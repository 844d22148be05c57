"""SymPy's functions in Arb, with SymPy's conventions for arguments and branch cuts."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx

from wakeproof.verification.evaluation.balls import UNDEFINED, widen

_I = acb(0, 1)


class Ball(sp.Function):
    """A real number known to lie within a radius of a middle."""

    is_real = True


class Tricomi(sp.Function):
    """Tricomi's U(a, b, z): what is left of a Bessel, Fresnel or sine integral without its oscillation."""


def _integer(value: acb) -> int | None:
    whole = value.unique_fmpz() if value.is_exact() and abs(value) < 2**62 else None
    return None if whole is None else int(whole)


def _on_reals(function: Callable[..., arb]) -> Callable[..., acb]:
    def apply(*arguments: acb) -> acb:
        if not all(argument.imag.contains(0) for argument in arguments):
            return UNDEFINED
        return acb(function(*[argument.real for argument in arguments]))

    return apply


def _floor(z: acb) -> acb:
    return acb(z.real.floor(), z.imag.floor())


def _heaviside(x: arb, at_zero: arb = arb(0.5)) -> arb:  # noqa: B008
    return at_zero if x.is_zero() else (1 + x.sgn()) / 2


def _binomial(n: acb, k: acb) -> acb:
    whole = _integer(k)
    if whole is not None and whole < 0:
        return acb(0)
    if whole is not None and not n.real > k.real:
        return (n - k + 1).rising(k) * (k + 1).rgamma()
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


def _double_factorial(n: acb) -> acb:
    return 2 ** (n / 2) * (n / 2 + 1).gamma() * (2 / acb.pi()) ** ((1 - n.cos_pi()) / 4)


def _harmonic(n: acb, order: acb | None = None) -> acb:
    if order is None or order == 1:
        return (n + 1).digamma() + arb.const_euler()
    return order.zeta() - order.zeta(n + 1)


def _bernoulli(n: acb, x: acb | None = None) -> acb:
    whole, point = _integer(n), acb(1) if x is None else x
    if whole is not None and 0 <= whole <= 1000:
        return point.bernoulli_poly(whole) if x is not None or whole == 1 else acb(arb.bernoulli(whole))
    return -n * (1 - n).zeta(point)


def _euler(n: acb, x: acb | None = None) -> acb:
    if x is None:
        return 2**n * _euler(n, acb(0.5))
    return 2 / (n + 1) * (_bernoulli(n + 1, x) - 2 ** (n + 1) * _bernoulli(n + 1, x / 2))


def _binet(n: acb, sign: int) -> acb:
    power = ((1 + acb(5).sqrt()) / 2) ** n
    return power + sign * n.cos_pi() / power


def _polygamma(order: acb, z: acb) -> acb:
    # Arb and SymPy continue it differently to other orders.
    whole = _integer(order)
    return z.polygamma(order) if whole is not None and whole >= 0 else UNDEFINED


def _hyper(upper: list[acb], lower: list[acb], z: acb) -> acb:
    if (len(upper), len(lower)) == (2, 1):
        (a, b), (c,) = upper, lower
        # With a large parameter, Arb's general method can take minutes where the plain series is quick.
        if abs(z) < 0.95:
            return z.hypgeom(upper, lower)
        if abs(z) < 0.95 * abs(z - 1):
            return (1 - z) ** -a * (z / (z - 1)).hypgeom([a, c - b], lower)
        # Arb must be told when a difference that it sees only as a ball is an integer.
        whole = [gap.contains_integer() for gap in (a - b, a - c, b - c, a + b - c)]
        return z.hypgeom_2f1(a, b, c, False, *whole)
    if (len(upper), len(lower)) == (1, 1):
        return z.hypgeom_1f1(*upper, *lower)
    if (len(upper), len(lower)) == (0, 1):
        return z.hypgeom_0f1(*lower)
    value = z.hypgeom(upper, lower)
    if value.is_finite() or len(upper) != len(lower) + 1:
        return value
    return by_mpmath(mpmath.hyper, upper, lower, z)


def to_mpmath(value: Any) -> Any:
    """The midpoint of a ball, or of each ball in a nest of lists."""
    if isinstance(value, list):
        return [to_mpmath(item) for item in value]
    real, imag = (mpmath.mpf(tuple(map(int, part.mid().man_exp()))) for part in (value.real, value.imag))
    return mpmath.mpc(real, imag) if imag else real


def by_mpmath(function: Callable[..., Any], *arguments: Any) -> acb:
    """For what Arb lacks: mpmath at two precisions, with their difference as the radius."""
    values = []
    for bits in (ctx.prec - 24, ctx.prec):
        with mpmath.workprec(bits):
            try:
                value = function(*to_mpmath(list(arguments)))
            except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence):
                return UNDEFINED
            if not mpmath.isfinite(value):
                return UNDEFINED
            values.append(acb(value))
    return widen(values[1], abs(values[1] - values[0]) + abs(values[1]) * arb((1, 24 - ctx.prec)))


def _methods(names: str) -> dict[Any, Callable[..., acb]]:
    pairs = [(name.split(":")[0], name.split(":")[-1]) for name in names.split()]
    return {getattr(sp, ours): getattr(acb, theirs) for ours, theirs in pairs}


def _spherical(bessel: Callable[[acb, acb], acb]) -> Callable[[acb, acb], acb]:
    return lambda n, z: (acb.pi() / 2).sqrt() / z.sqrt() * bessel(z, n + 0.5)


ELEMENTARY: dict[Any, Callable[..., acb]] = _methods(
    "exp sin cos tan cot sec csc sinc asin acos atan sinh cosh tanh coth sech csch asinh acosh atanh"
    " conjugate sign:sgn"
) | {
    sp.log: lambda z, base=None: z.log() if base is None else z.log() / base.log(),
    sp.acot: lambda z: acb.pi() / 2 if z.is_zero() else (1 / z).atan(),
    sp.asec: lambda z: (1 / z).acos(),
    sp.acsc: lambda z: (1 / z).asin(),
    sp.acoth: lambda z: _I * acb.pi() / 2 if z.is_zero() else (1 / z).atanh(),
    sp.asech: lambda z: (1 / z).acosh(),
    sp.acsch: lambda z: (1 / z).asinh(),
    sp.atan2: _on_reals(lambda y, x: arb.nan() if y.is_zero() and x.is_zero() else arb.atan2(y, x)),
    sp.arg: lambda z: UNDEFINED if z.is_zero() else acb(z.arg()),
    sp.Abs: lambda z: acb(abs(z)),
    sp.re: lambda z: acb(z.real),
    sp.im: lambda z: acb(z.imag),
    sp.floor: _floor,
    sp.ceiling: lambda z: -_floor(-z),
    sp.frac: lambda z: z - _floor(z),
    sp.Mod: _on_reals(lambda p, q: p - q * (p / q).floor()),
    sp.Min: _on_reals(lambda *values: reduce(arb.min, values)),
    sp.Max: _on_reals(lambda *values: reduce(arb.max, values)),
    sp.Heaviside: _on_reals(_heaviside),
    Ball: lambda middle, radius: middle + arb(0, radius.real.upper()),
    sp.KroneckerDelta: lambda i, j: acb(1) if i == j else acb(0) if i != j else UNDEFINED,
}

GAMMA_LIKE: dict[Any, Callable[..., acb]] = _methods(
    "gamma loggamma:lgamma digamma erf erfc erfi Ei:ei Si:si Ci:ci Shi:shi Chi:chi li rf:rising elliptic_k"
) | {
    sp.factorial: lambda n: (n + 1).gamma(),
    sp.factorial2: _double_factorial,
    sp.binomial: _binomial,
    sp.ff: lambda x, k: (x - k + 1).rising(k),
    sp.beta: lambda a, b=None: a.gamma() * (b := a if b is None else b).gamma() * (a + b).rgamma(),
    sp.catalan: lambda n: _binomial(2 * n, n) / (n + 1),
    sp.fibonacci: lambda n, *x: UNDEFINED if x else _binet(n, -1) / acb(5).sqrt(),
    sp.lucas: lambda n: _binet(n, 1),
    sp.harmonic: _harmonic,
    sp.erfinv: _on_reals(arb.erfinv),
    sp.LambertW: lambda z, k=acb(0): UNDEFINED if _integer(k) is None else z.lambertw(_integer(k)),  # noqa: B008
    sp.chebyshevt: lambda n, x: x.chebyshev_t(n),
    sp.chebyshevu: lambda n, x: x.chebyshev_u(n),
    sp.elliptic_e: lambda z, m=None: z.elliptic_e() if m is None else acb.elliptic_e_inc(z, m),
}

SPECIAL: dict[Any, Callable[..., acb]] = _methods(
    "zeta fresnels:fresnel_s fresnelc:fresnel_c airyai:airy_ai airybi:airy_bi elliptic_f lerchphi:lerch_phi"
) | {
    sp.polygamma: _polygamma,
    sp.trigamma: lambda z: z.polygamma(1),
    sp.lowergamma: lambda s, z: z.gamma_lower(s),
    sp.uppergamma: lambda s, z: z.gamma_upper(s),
    sp.expint: lambda s, z: z.expint(s),
    sp.polylog: lambda s, z: s.zeta() if z == 1 and s.real > 1 else z.polylog(s),
    sp.dirichlet_eta: lambda s, *a: UNDEFINED if a else s.dirichlet_eta(),
    sp.bernoulli: _bernoulli,
    sp.euler: _euler,
    sp.besselj: lambda nu, z: z.bessel_j(nu),
    sp.bessely: lambda nu, z: z.bessel_y(nu),
    sp.besseli: lambda nu, z: z.bessel_i(nu),
    sp.besselk: lambda nu, z: z.bessel_k(nu),
    sp.hankel1: lambda nu, z: z.bessel_j(nu) + _I * z.bessel_y(nu),
    sp.hankel2: lambda nu, z: z.bessel_j(nu) - _I * z.bessel_y(nu),
    sp.jn: _spherical(acb.bessel_j),
    sp.yn: _spherical(acb.bessel_y),
    sp.airyaiprime: lambda z: z.airy_ai(1),
    sp.airybiprime: lambda z: z.airy_bi(1),
    sp.elliptic_pi: lambda n, *rest: (acb.elliptic_pi if len(rest) == 1 else acb.elliptic_pi_inc)(n, *rest),
    sp.legendre: lambda n, x: x.legendre_p(n),
    sp.assoc_legendre: lambda n, m, x: x.legendre_p(n, m),
    sp.gegenbauer: lambda n, a, x: x.gegenbauer_c(n, a),
    sp.hermite: lambda n, x: x.hermite_h(n),
    sp.laguerre: lambda n, x: x.laguerre_l(n),
    sp.assoc_laguerre: lambda n, a, x: x.laguerre_l(n, a),
    sp.jacobi: lambda n, a, b, x: x.jacobi_p(n, a, b),
    sp.hyper: _hyper,
    Tricomi: lambda a, b, z: z.hypgeom_u(a, b),
}

BY_MPMATH: dict[Any, Callable[..., acb]] = {sp.meijerg: lambda *given: by_mpmath(mpmath.meijerg, *given)}

# Each function with its work at 192 bits, in the units of `Budget`.
FUNCTIONS: dict[Any, tuple[Callable[..., acb], int]] = {
    function: (method, work)
    for table, work in ((ELEMENTARY, 4), (GAMMA_LIKE, 25), (SPECIAL, 150), (BY_MPMATH, 20_000))
    for function, method in table.items()
}
# These are limits, or differences of large terms, at the orders that occur most.
FUNCTIONS |= {f: (SPECIAL[f], 400) for f in (sp.bessely, sp.hankel1, sp.hankel2, sp.zeta, sp.polylog)}
FUNCTIONS[sp.besselk] = SPECIAL[sp.besselk], 900

CONSTANTS: dict[sp.Basic, Callable[[], acb]] = {
    sp.pi: acb.pi,
    sp.I: lambda: _I,
    sp.E: lambda: acb(arb.const_e()),
    sp.EulerGamma: lambda: acb(arb.const_euler()),
    sp.Catalan: lambda: acb(arb.const_catalan()),
    sp.GoldenRatio: lambda: (1 + acb(5).sqrt()) / 2,
}
