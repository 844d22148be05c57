"""SymPy's functions in Arb, with SymPy's conventions for arguments and branch cuts."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx

from wakeproof.derivations.formulas import special_functions as named
from wakeproof.verification.evaluation import hypergeometric as by_series
from wakeproof.verification.evaluation.balls import UNDEFINED, size, whole_number

_I = acb(0, 1)


class Ball(sp.Function):
    """A real number known to lie within a radius of a middle."""

    is_real = True


class StruveK(sp.Function):
    """Struve's H less Bessel's Y: what is left of it without its oscillation."""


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
    whole = whole_number(k)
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
    whole, point = whole_number(n), acb(1) if x is None else x
    if whole is not None and 0 <= whole <= 1000:
        return point.bernoulli_poly(whole) if x is not None or whole == 1 else acb(arb.bernoulli(whole))
    return -n * ((1 - n).zeta() if point == 1 or (point == 0 and n.real > 1) else (1 - n).zeta(point))


def _euler(n: acb, x: acb | None = None) -> acb:
    if x is None:
        return 2**n * _euler(n, acb(0.5))
    return 2 / (n + 1) * (_bernoulli(n + 1, x) - 2 ** (n + 1) * _bernoulli(n + 1, x / 2))


def _binet(n: acb, sign: int) -> acb:
    power = ((1 + acb(5).sqrt()) / 2) ** n
    return power + sign * n.cos_pi() / power


def _polygamma(order: acb, z: acb) -> acb:
    # Arb and SymPy continue it differently to other orders.
    whole = whole_number(order)
    return z.polygamma(order) if whole is not None and whole >= 0 else UNDEFINED


def _fibonacci(n: acb, x: acb | None = None) -> acb:
    if x is None:
        return _binet(n, -1) / acb(5).sqrt()
    whole = whole_number(n)
    return UNDEFINED if whole is None else (x / 2 / _I).chebyshev_u(n - 1) * _I ** (whole - 1)


def _eta(s: acb, a: acb | None = None) -> acb:
    return s.dirichlet_eta() if a is None else (s.zeta(a / 2) - s.zeta((a + 1) / 2)) / 2**s


def _elliptic_e(z: acb, m: acb | None = None) -> acb:
    if m is None:
        return z.elliptic_e()
    if m == 1 and z.imag.is_zero():
        turns = (z.real / arb.pi() + 0.5).floor()  # either, where it is not sure: E is continuous
        first, last = (
            (z - k * arb.pi()).sin() + 2 * k for k in (turns.lower().ceil(), turns.upper().floor())
        )
        return first.union(last)
    return acb.elliptic_e_inc(z, m)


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
    sp.fibonacci: _fibonacci,
    sp.lucas: lambda n: _binet(n, 1),
    sp.harmonic: _harmonic,
    named.agm: acb.agm,
    sp.erfinv: _on_reals(arb.erfinv),
    sp.LambertW: lambda z, k=acb(0): UNDEFINED if whole_number(k) is None else z.lambertw(whole_number(k)),  # noqa: B008
    sp.chebyshevt: lambda n, x: x.chebyshev_t(n),
    sp.chebyshevu: lambda n, x: x.chebyshev_u(n),
    sp.elliptic_e: _elliptic_e,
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
    sp.dirichlet_eta: _eta,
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
    sp.hyper: by_series.hyper,
    named.hyperu: lambda a, b, z: z.hypgeom_u(a, b),
    named.struveh: by_series.struve_h,
    named.struvel: by_series.struve_l,
    StruveK: by_series.struve_k,
    named.ber: by_series.kelvin(by_series.ber_bei, False),
    named.bei: by_series.kelvin(by_series.ber_bei, True),
    named.ker: by_series.kelvin(by_series.ker_kei, False),
    named.kei: by_series.kelvin(by_series.ker_kei, True),
    named.whitm: by_series.whittaker_m,
    named.whitw: by_series.whittaker_w,
    named.pcfd: lambda order, z: by_series.parabolic_u(-order - 0.5, z),
    named.pcfu: by_series.parabolic_u,
    named.pcfv: by_series.parabolic_v,
}

BY_MPMATH: dict[Any, Callable[..., acb]] = {
    sp.meijerg: lambda *given: by_series.by_mpmath(mpmath.meijerg, *given)
}

# Each function with its work at 192 bits, in the units of `Budget`.
FUNCTIONS: dict[Any, tuple[Callable[..., acb], int]] = {
    function: (method, work)
    for table, work in ((ELEMENTARY, 4), (GAMMA_LIKE, 25), (SPECIAL, 150), (BY_MPMATH, 20_000))
    for function, method in table.items()
}
# These are limits, or differences of large terms, at the orders that occur most.
FUNCTIONS |= {f: (SPECIAL[f], 400) for f in (sp.bessely, sp.hankel1, sp.hankel2, sp.zeta, sp.polylog)}
FUNCTIONS |= {f: (SPECIAL[f], 900) for f in (sp.besselk, named.ker, named.kei, named.whitw, StruveK)}


def _hurwitz_terms(s: acb, a: acb | None = None) -> arb:
    """Of Euler and Maclaurin's sum. Riemann's own function has a reflection formula for the left half-plane."""
    return 30 * (size(s.imag) + (0 if a is None or a == 1 else size(s.real.min(0)) * 4 + size(a.real.min(0))))


def _series_terms(upper: list[acb], lower: list[acb], z: acb) -> arb:
    terms = max((size(parameter) for parameter in upper + lower), default=arb(0))
    if len(upper) == len(lower) + 1 > 2 and not abs(z) < 0.95:
        return terms + (30 if abs(z) < 0.6 * abs(1 - z) else 300) * ctx.prec
    return terms + (size(z).root(len(lower) + 1 - len(upper)) if len(upper) <= len(lower) > 1 else 0)


def _third_kind_terms(n: acb, *rest: acb) -> arb:
    """Outside this region Arb integrates numerically."""
    square = rest[0].sin() ** 2 if len(rest) == 2 and abs(rest[0].real) < 1.5 else acb(1)
    is_plain = all((1 - weight * square).real > 0 for weight in (n, rest[-1], acb(1) - 2**-20))
    return arb(
        0 if is_plain or (n.imag.is_zero() and rest[-1].imag.is_zero() and n.real < 1) else 40 * ctx.prec
    )


def _bessel_terms(order: acb, z: acb) -> arb:
    """The series in z is long, and cancels, until the asymptotic one takes over at |z| of about the order squared."""
    return 4 * size(z) if size(z) > 100 and size(order) ** 2 > size(z) else arb(0)


# For functions whose work grows with their arguments: about how many terms of a series that work is worth.
TERMS: dict[Any, Callable[..., arb]] = {
    **dict.fromkeys((sp.besselj, sp.bessely, sp.besseli, sp.besselk), _bessel_terms),
    sp.hyper: _series_terms,
    sp.elliptic_pi: _third_kind_terms,
    sp.zeta: _hurwitz_terms,
    sp.dirichlet_eta: _hurwitz_terms,
    sp.polygamma: lambda order, z: _hurwitz_terms(order + 1, z) if order != 0 else arb(0),
    sp.trigamma: lambda z: _hurwitz_terms(acb(2), z),
    sp.harmonic: lambda n, *order: _hurwitz_terms(order[0], n + 1) if order else arb(0),
    sp.polylog: lambda s, z: 2 * _hurwitz_terms(1 - s, acb(0.5)) if not abs(z) < 0.5 else size(s.real.min(0)),
    sp.lerchphi: lambda z, s, a: _hurwitz_terms(s, a) + (0 if abs(z) < 0.75 else 60 * ctx.prec),
}

CONSTANTS: dict[sp.Basic, Callable[[], acb]] = {
    sp.pi: acb.pi,
    sp.I: lambda: _I,
    sp.E: lambda: acb(arb.const_e()),
    sp.EulerGamma: lambda: acb(arb.const_euler()),
    sp.Catalan: lambda: acb(arb.const_catalan()),
    sp.GoldenRatio: lambda: (1 + acb(5).sqrt()) / 2,
}
