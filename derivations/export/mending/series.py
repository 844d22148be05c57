"""A formula as a series in a small positive quantity, with fractional powers and its logarithm.

The series is built from the leaves upward, in exact arithmetic, so that what cancels does so exactly. SymPy gives the
series of each function; those at infinity are from the DLMF. Terms that are exponentially small are dropped.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, reduce

import sympy as sp

from wakeproof.derivations.export import primitives as machine

SMALL, LOG = sp.Dummy("t", positive=True), sp.Dummy("log_t", real=True)
_Z = sp.Dummy("z", positive=True)
_BY_DERIVATIVE = (
    sp.atan,
    sp.asin,
    sp.acos,
    sp.erf,
    sp.erfc,
    sp.erfi,
    sp.Si,
    sp.Shi,
    sp.fresnelc,
    sp.fresnels,
)
_SINGULAR_AT_ZERO = (sp.besselj, sp.bessely, sp.besseli, sp.besselk, sp.Ci, sp.Chi, sp.Ei, sp.expint)
_SPELLED = {
    sp.tan: lambda z: sp.sin(z) / sp.cos(z),
    sp.tanh: lambda z: 1 - 2 * sp.exp(-2 * z) / (1 + sp.exp(-2 * z)),
    sp.sinh: lambda z: (sp.exp(z) - sp.exp(-z)) / 2,
    sp.cosh: lambda z: (sp.exp(z) + sp.exp(-z)) / 2,
    sp.asinh: lambda z: sp.log(z + sp.sqrt(z**2 + 1)),
    sp.acosh: lambda z: sp.log(z + sp.sqrt(z**2 - 1)),
    sp.atanh: lambda z: (sp.log(1 + z) - sp.log(1 - z)) / 2,
    sp.gamma: lambda z: sp.exp(sp.loggamma(z + 1)) / z,
    sp.elliptic_k: lambda m: sp.pi / 2 * sp.hyper([sp.S.Half, sp.S.Half], [1], m),
    sp.elliptic_e: lambda m: sp.pi / 2 * sp.hyper([-sp.S.Half, sp.S.Half], [1], m),
}
_MOST_PRODUCTS = 60_000  # of two coefficients, for one series


class NoSeries(Exception):
    pass


@dataclass(frozen=True)
class Series:
    terms: dict[sp.Rational, sp.Expr]  # by power, rising. A coefficient may hold LOG.
    order: sp.Expr = sp.oo  # the first power that is not known

    @classmethod
    def of(cls, terms: Iterable[tuple[sp.Rational, sp.Expr]], order: sp.Expr = sp.oo) -> "Series":
        gathered = defaultdict(list)
        for power, coefficient in terms:
            if power < order:
                gathered[power].append(coefficient)
        sums = ((power, _expanded(sp.Add(*gathered[power]))) for power in sorted(gathered))
        return cls({power: total for power, total in sums if total != 0}, order)

    @property
    def lowest(self) -> sp.Expr:
        return next(iter(self.terms), self.order)

    def __add__(self, other: "Series") -> "Series":
        return Series.of([*self.terms.items(), *other.terms.items()], min(self.order, other.order))

    def times(self, factor: sp.Expr, shift: sp.Rational = sp.S.Zero) -> "Series":
        return Series.of(((p + shift, factor * c) for p, c in self.terms.items()), self.order + shift)


def _expanded(coefficient: sp.Expr) -> sp.Expr:
    return coefficient if coefficient.is_Rational else sp.expand(coefficient, power_base=False, log=False)


def _constant(value: sp.Expr) -> Series:
    return Series.of([(sp.S.Zero, value)])


class Expander:
    """`depth` is how many powers are kept beyond the lowest, at each step."""

    def __init__(self, depth: int) -> None:
        self.depth, self.products = depth, 0
        self.known: dict[sp.Expr, Series] = {SMALL: Series({sp.S.One: sp.S.One})}

    def __call__(self, expr: sp.Expr) -> Series:
        if expr not in self.known:
            self.known[expr] = self._series(expr)
        return self.known[expr]

    def _series(self, expr: sp.Expr) -> Series:
        if not expr.has(SMALL):
            return _constant(expr)
        if expr.is_Add or expr.is_Mul:
            return reduce(Series.__add__ if expr.is_Add else self._product, map(self, expr.args))
        if expr.is_Pow:
            if expr.exp.has(SMALL):
                return self._exponential(self(expr.exp * sp.log(expr.base)))
            return self._power(self(expr.base), expr.exp)
        if not expr.is_Function or expr.is_Piecewise or any(part.has(SMALL) for part in expr.args[:-1]):
            raise NoSeries
        inner = self(expr.args[-1])
        if isinstance(expr, sp.exp):
            return self._exponential(inner)
        if isinstance(expr, sp.log):
            lead, lowest, rest = self._normalised(inner)
            return self._sum(lambda n: -sp.Rational((-1) ** n, n) if n else sp.log(lead) + lowest * LOG, rest)
        if isinstance(expr, sp.Abs | sp.sign):
            sign = sp.sign(self._normalised(inner)[0])
            return inner.times(sign) if isinstance(expr, sp.Abs) else _constant(sign)
        if inner.lowest < 0 and (far := self._at_infinity(expr)) is not None:
            return far
        if isinstance(expr, machine.Primitive):
            return self(expr.meaning(*expr.args))
        if type(expr) in _SPELLED and len(expr.args) == 1:
            return self(_SPELLED[type(expr)](*expr.args))
        return self._call(expr, inner)

    def _product(self, first: Series, second: Series, most: sp.Expr = sp.oo) -> Series:
        if sp.oo in (first.lowest, second.lowest):
            return Series({})
        lowest = first.lowest + second.lowest
        order = min(first.order + second.lowest, second.order + first.lowest, lowest + self.depth, most)
        pairs = [
            (p + q, a * b) for p, a in first.terms.items() for q, b in second.terms.items() if p + q < order
        ]
        self.products += sum(1 if product.is_Rational else 6 + len(product.args) for _, product in pairs)
        if self.products > _MOST_PRODUCTS:
            raise NoSeries
        return Series.of(pairs, order)

    def _normalised(self, series: Series) -> tuple[sp.Expr, sp.Rational, Series]:
        """As lead · t^lowest · (1 + rest)."""
        if not series.terms:
            raise NoSeries
        lead = sp.factor(series.terms[series.lowest])
        later = Series(dict(list(series.terms.items())[1:]), series.order)
        return lead, series.lowest, later.times(1 / lead, -series.lowest)

    def _sum(self, coefficient: Callable[[int], sp.Expr], small: Series) -> Series:
        """Σ coefficient(n) · smallⁿ."""
        if small.lowest <= 0:
            raise NoSeries
        order = min(small.order, small.lowest + self.depth)
        terms, power, n = [(sp.S.Zero, coefficient(0))], small, 1
        while power.lowest < order:
            weight = coefficient(n)
            terms += [(p, weight * c) for p, c in power.terms.items()]
            power, n = self._product(power, small, order), n + 1
        return Series.of(terms, order)

    def _power(self, base: Series, exponent: sp.Expr) -> Series:
        if exponent.is_Integer and 0 < exponent <= 3:
            return reduce(self._product, [base] * int(exponent))
        lead, lowest, rest = self._normalised(base)
        if not (lowest * exponent).is_Rational:
            raise NoSeries
        whole = self._sum(lambda n: sp.ff(exponent, n) / sp.factorial(n), rest)
        return whole.times(lead**exponent, lowest * exponent)

    def _apart(self, series: Series) -> tuple[sp.Expr, Series]:
        """The constant term, and the rest."""
        return series.terms.get(sp.S.Zero, sp.S.Zero), Series(
            {p: c for p, c in series.terms.items() if p}, series.order
        )

    def _exponential(self, exponent: Series) -> Series:
        if exponent.lowest < 0:
            if not exponent.terms or not sp.factor(exponent.terms[exponent.lowest]).is_negative:
                raise NoSeries
            return Series({})
        constant, rest = self._apart(exponent)
        power = constant.coeff(LOG)
        lead = sp.exp(constant - power * LOG if power.is_Rational else constant)
        return self._sum(lambda n: 1 / sp.factorial(n), rest).times(
            lead, power if power.is_Rational else sp.S.Zero
        )

    def _call(self, call: sp.Expr, inner: Series) -> Series:
        function = call.func(*call.args[:-1], _Z)
        centre, rest = self._apart(inner)
        if isinstance(call, _BY_DERIVATIVE):
            place = centre if inner.lowest >= 0 else sp.sign(inner.terms[inner.lowest]) * sp.oo
            slope = self(call.diff(SMALL))
            if -1 in slope.terms or any(c.has(LOG) for c in slope.terms.values()):
                raise NoSeries
            rise = Series.of(((p + 1, c / (p + 1)) for p, c in slope.terms.items()), slope.order + 1)
            return _constant(function.subs(_Z, place)) + rise
        if inner.lowest < 0:
            raise NoSeries
        if centre == 0 and isinstance(call, _SINGULAR_AT_ZERO):
            known = _near_zero(function, self.depth).xreplace({_Z: call.args[-1]})
            return self(known) + Series({}, inner.lowest * (self.depth - 1))
        return self._sum(lambda n: _derivative(function, n).subs(_Z, centre) / sp.factorial(n), rest)

    def _at_infinity(self, call: sp.Expr) -> Series | None:
        *given, z = call.args
        inverse = self(1 / z)

        def in_inverse(factor: sp.Expr, coefficient: Callable[[int], sp.Expr]) -> Series:
            return self._product(self(factor), self._sum(coefficient, inverse))

        def gauss(sign: int) -> Callable[[int], sp.Expr]:
            return lambda n: sp.rf(sp.S.Half, n // 2) * sign ** (n // 2) * (1 - n % 2)

        def hankel(sign: int) -> Callable[[int], sp.Expr]:
            order, half = given[0], sp.S.Half
            return lambda n: (
                sp.rf(half - order, n) * sp.rf(half + order, n) / ((2 * sign) ** n * sp.factorial(n))
            )

        def stirling(n: int) -> sp.Expr:
            return sp.bernoulli(n + 1) / (n * (n + 1)) if n else sp.log(2 * sp.pi) / 2

        kind = type(call)
        if kind in (machine.ive, machine.kve):  # 10.40.1, 10.40.2
            factor, sign = (
                (1 / sp.sqrt(2 * sp.pi * z), 1) if kind is machine.ive else (sp.sqrt(sp.pi / 2 / z), -1)
            )
            return in_inverse(factor, hankel(sign))
        if kind in (machine.erfcx, machine.dawsn):  # 7.12.1
            return (
                in_inverse(1 / (sp.sqrt(sp.pi) * z), gauss(-1))
                if kind is machine.erfcx
                else in_inverse(1 / (2 * z), gauss(1))
            )
        if kind is machine.scaled_expint:  # 8.20.2
            return in_inverse(1 / z, lambda n: (-1) ** n * sp.rf(given[0], n))
        if kind is machine.scaled_ei:  # 6.12.2
            return in_inverse(1 / z, sp.factorial)
        if kind is sp.loggamma:  # 5.11.1
            return self((z - sp.S.Half) * sp.log(z) - z) + self._sum(stirling, inverse)
        if kind is sp.polygamma and given[0] == 0:  # 5.11.2
            return self(sp.log(z)) + self._sum(lambda n: -sp.bernoulli(n) / n if n else sp.S.Zero, inverse)
        return None


@cache
def _derivative(function: sp.Expr, order: int) -> sp.Expr:
    found = _derivative(function, order - 1).diff(_Z).expand() if order else function
    if found.has(sp.Derivative) or sp.count_ops(found) > 400:
        raise NoSeries
    return found


@cache
def _near_zero(function: sp.Expr, terms: int) -> sp.Expr:
    if function.free_symbols != {_Z}:
        raise NoSeries
    found = sp.series(function, _Z, 0, terms).removeO()
    if found.has(*_SINGULAR_AT_ZERO):
        raise NoSeries
    return found


def nested(terms: list[tuple[sp.Rational, sp.Expr]], small: sp.Expr) -> sp.Expr:
    """The sum of those terms by Horner's rule, with a series of its own for each power of the logarithm."""
    by_logarithm = defaultdict(list)
    for power, coefficient in terms:
        for factor, part in sp.collect(coefficient, LOG, evaluate=False).items():
            by_logarithm[factor].append((power, part if part.is_number else sp.factor(part)))
    total = sp.S.Zero
    for factor, own in by_logarithm.items():
        above, inner = own[-1]
        for power, coefficient in reversed(own[:-1]):
            above, inner = power, coefficient + small ** (above - power) * inner
        total += factor * small**above * inner
    return total.xreplace({LOG: sp.log(small)})
