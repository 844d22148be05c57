"""A formula as a series on one side of a point, built from the leaves of its tree upward.

The distance from the point is w^q, with q large enough that every root gives whole powers of w. A symbolic or
irrational power, such as x^(λ-1), is carried beside the series as its `shift`.
"""

import itertools
import math
from collections.abc import Mapping
from functools import reduce

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.asymptotics.coefficient import ONE, ZERO, Coefficient
from wakeproof.derivations.asymptotics.series import Series, TooShort
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts

# The sum of w^shift * series over a few shifts. No entry at all is an exact zero.
Shifted = dict[sp.Expr, Series]

SPELLED_OUT = {
    sp.tan: lambda z: sp.sin(z) / sp.cos(z),
    sp.cot: lambda z: sp.cos(z) / sp.sin(z),
    sp.sec: lambda z: 1 / sp.cos(z),
    sp.csc: lambda z: 1 / sp.sin(z),
    sp.tanh: lambda z: sp.sinh(z) / sp.cosh(z),
    sp.coth: lambda z: sp.cosh(z) / sp.sinh(z),
    sp.sech: lambda z: 1 / sp.cosh(z),
    sp.csch: lambda z: 1 / sp.sinh(z),
    sp.acot: lambda z: sp.atan(1 / z),
    sp.ceiling: lambda z: -sp.floor(-z),
    sp.frac: lambda z: z - sp.floor(z),
    sp.sinc: lambda z: sp.sin(z) / z,
}
_PAIRS = {sp.exp: (sp.exp, 1), sp.sin: (sp.cos, -1), sp.sinh: (sp.cosh, 1), sp.cosh: (sp.sinh, 1)}
_PAIRS[sp.cos] = (lambda z: -sp.sin(z), -1)
_BY_DERIVATIVE: tuple[type, ...] = (sp.log, sp.atan, sp.asin, sp.acos, sp.asinh, sp.acosh, sp.atanh)
_BY_DERIVATIVE += (sp.erf, sp.erfc, sp.erfi, sp.fresnelc, sp.fresnels, sp.Si)
_LOGARITHMIC = (sp.bessely, sp.besselk, sp.Ci, sp.Chi, sp.Ei, sp.expint)  # where their argument is zero
_NO_SHIFT = sp.S.Zero
LOG_STEP = sp.Dummy("log_w", negative=True)  # log w, which the coefficients may hold


class PartialAt(sp.Subs):
    """SymPy's own Subs takes f_x(0, 0) and f_y(0, 0) to be equal, since it names variables after their values."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PartialAt) and self.args == other.args

    def __hash__(self) -> int:
        return hash(self.args)

    def _hashable_content(self) -> tuple[sp.Basic, ...]:
        return self.args


class NeedsRoot(Exception):
    """A fractional power of w has turned up. Start again with q multiplied by `order`."""

    def __init__(self, order: int) -> None:
        self.order = order


class Expander:
    """`leaves` gives the series of each variable; `place` names the point in refusals."""

    def __init__(self, leaves: Mapping[sp.Symbol, Series], length: int, facts: Facts, place: str) -> None:
        self.variables, self.length, self.facts, self.place = set(leaves), length, facts, place
        self._known: dict[sp.Basic, Shifted] = {
            variable: {_NO_SHIFT: leaf} for variable, leaf in leaves.items()
        }

    def shifted(self, expr: sp.Expr) -> Shifted:
        if expr not in self._known:
            self._known[expr] = self._build(expr)
        return self._known[expr]

    def plain(self, expr: sp.Expr) -> Series:
        parts = self.shifted(expr)
        if parts.keys() - {_NO_SHIFT}:
            raise Refusal(f"at {self.place}, {expr} has a symbolic power inside another function")
        return parts.get(_NO_SHIFT, Series.constant(ZERO, self.length))

    def _build(self, expr: sp.Expr) -> Shifted:
        if not expr.free_symbols & self.variables:
            return {} if expr == 0 else {_NO_SHIFT: Series.constant(Coefficient.of(expr), self.length)}
        if expr.is_Add:
            return _sum([self.shifted(term) for term in expr.args])
        if expr.is_Mul:
            return reduce(_product, [self.shifted(factor) for factor in expr.args])
        if expr.is_Pow and expr.exp.free_symbols & self.variables:
            return self.shifted(sp.exp(expr.exp * sp.log(expr.base), evaluate=False))
        if expr.is_Pow:
            return self._power(expr)
        if type(expr) in SPELLED_OUT:
            return self.shifted(SPELLED_OUT[type(expr)](*expr.args))
        if isinstance(expr, sp.Abs | sp.sign | sp.Heaviside):
            sign = self._sign(expr.args[0])
            return self.shifted(
                {sp.Abs: sign * expr.args[0], sp.sign: sp.S(sign)}.get(type(expr), sp.S(sign + 1) / 2)
            )
        if isinstance(expr, sp.floor):
            centre = self._regular(expr.args[0], expr)[0].tidy()
            if not centre.is_number:
                raise Refusal(f"the value of {expr} beside {self.place} depends on the parameters")
            return self.shifted(
                sp.floor(centre) - int(bool(centre.is_integer) and self._sign(expr.args[0] - centre) < 0)
            )
        if isinstance(expr, sp.Piecewise | sp.Max | sp.Min):
            return self.shifted(self._branch(expr.rewrite(sp.Piecewise)))
        return {_NO_SHIFT: self._function(expr)}

    def _sign(self, expr: sp.Expr) -> int:
        sign = self.facts.sign(self.plain(expr).leading()[0].tidy())
        if sign is None:
            raise Refusal(
                f"the sign of {expr} beside {self.place} depends on the parameters; settle it with --where"
            )
        return sign

    def _branch(self, expr: sp.Piecewise) -> sp.Expr:
        for value, condition in expr.args:
            relations = condition.atoms(sp.core.relational.Relational)
            if condition.xreplace({r: r.func(self._sign(r.lhs - r.rhs), 0) for r in relations}):
                return value
        raise Refusal(f"{expr} has no value beside {self.place}")

    def _power(self, expr: sp.Pow) -> Shifted:
        base = self.shifted(expr.base)
        if len(base) != 1:
            if not (expr.exp.is_Integer and 0 < expr.exp <= 20):
                raise Refusal(f"at {self.place}, the leading power of {expr.base} cannot be told")
            return reduce(_product, [base] * int(expr.exp))
        ((shift, series),) = base.items()
        if expr.exp.is_Integer and 0 < expr.exp <= 4:
            return reduce(_product, [base] * int(expr.exp))
        lead, unit = series.leading()
        whole, rest = sp.expand((unit.start + shift) * expr.exp).as_coeff_Add(rational=True)
        if whole.q != 1:
            raise NeedsRoot(whole.q)
        terms = unit.unit_power(expr.exp, len(unit.terms))
        return {
            rest: Series(int(whole), terms).times(Coefficient.of(self.facts.refined(lead.tidy() ** expr.exp)))
        }

    def _regular(self, argument: sp.Expr, within: sp.Expr) -> Series:
        series = self.plain(argument)
        if series.start < 0 and (series := series.stripped()).start < 0:
            if not series.terms:
                raise TooShort
            raise Refusal(f"{within} has an essential singularity at {self.place}")
        return Series(0, [series[power] for power in range(max(1, series.stop))])

    def _function(self, expr: sp.Expr) -> Series:
        if type(expr) in _PAIRS:
            inner = self._regular(expr.args[0], expr)
            partner, sign = _PAIRS[type(expr)]
            centre = inner[0].tidy()
            return inner.oscillator(expr.func(centre), partner(centre), sign)[0]
        if isinstance(expr, _LOGARITHMIC) and self.plain(expr.args[-1]).stripped().start > 0:
            return self._at_logarithmic_point(expr)
        if isinstance(expr, _BY_DERIVATIVE):
            return self._by_derivative(expr)
        if isinstance(expr, sp.Derivative | sp.Subs):
            variables = sorted(expr.free_symbols & self.variables, key=str)
            return self._composed(expr, expr, {variable: variable for variable in variables})
        slots = {sp.Dummy("xi"): argument for argument in expr.args if argument.free_symbols & self.variables}
        stand_ins = {argument: slot for slot, argument in slots.items()}
        return self._composed(expr, expr.func(*[stand_ins.get(a, a) for a in expr.args]), slots)

    def _by_derivative(self, expr: sp.Expr) -> Series:
        """Functions whose derivative is simpler than they are."""
        (argument,) = expr.args
        inner = self.plain(argument).stripped()
        if any(term.expr().has(LOG_STEP) for term in inner.terms):
            raise Refusal(f"{expr} has a logarithm inside another function, at {self.place}")
        if isinstance(expr, sp.log) and inner.start != 0:
            lead, unit = inner.leading()
            unit = Series(0, unit.terms)
            slope = unit.derivative() * Series(0, unit.unit_power(sp.S.NegativeOne, unit.stop))
            return slope.integral(Coefficient.of(inner.start * LOG_STEP + sp.log(lead.tidy())))
        slope = (self.plain(expr.fdiff()) * self.plain(argument).derivative()).stripped()
        if slope.start < 0:
            if not isinstance(expr, sp.atanh | sp.asinh | sp.acosh):
                raise Refusal(f"{expr} has a logarithmic singularity at {self.place}")
            return self.plain(expr.rewrite(sp.log))
        centre = self._sign(argument) * sp.oo if inner.start < 0 else inner[0].tidy()
        return slope.integral(Coefficient.of(expr.func(centre)))

    def _at_logarithmic_point(self, expr: sp.Expr) -> Series:
        z, log_z = sp.Dummy(positive=True), sp.Dummy()
        *orders, argument = expr.args
        if self._sign(argument) < 0 or not all(order.is_Integer for order in orders):
            raise Refusal(f"{expr} has no series here at {self.place}")
        step = self.plain(argument).stripped().start
        count = self.length // step + 2
        known = expr.func(*orders, z).nseries(z, n=count + 2).removeO().subs(sp.log(z), log_z)
        series = self.plain(
            sp.expand_log(known).xreplace({sp.log(z): log_z}).xreplace({z: argument, log_z: sp.log(argument)})
        )
        return Series(series.start, series.terms[: max(0, count * step - series.start)])

    def _composed(self, expr: sp.Expr, outer: sp.Expr, slots: Mapping[sp.Symbol, sp.Expr]) -> Series:
        """Taylor's formula for `outer`, a function of the slots, with a series in each."""
        inner = [self._regular(argument, expr) for argument in slots.values()]
        centres = {slot: series[0].tidy() for slot, series in zip(slots, inner, strict=True)}
        stop = min(series.stop for series in inner)
        powers = [_powers(Series(1, series.terms[1:]).stripped(), stop) for series in inner]
        total = Series.constant(ZERO, stop)
        derivatives = {(0,) * len(slots): outer}
        for orders in itertools.product(*[range(len(column)) for column in powers]):
            if sum(column[k].start for column, k in zip(powers, orders, strict=True)) >= stop:
                continue
            if orders not in derivatives:
                last = max(i for i, k in enumerate(orders) if k)
                lower = derivatives[(*orders[:last], orders[last] - 1, *orders[last + 1 :])]
                derivatives[orders] = sp.expand(lower.diff(list(slots)[last]))
            value = _at(derivatives[orders], centres)
            if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
                raise Refusal(f"{expr} is not smooth at {self.place}")
            product = reduce(Series.__mul__, [column[k] for column, k in zip(powers, orders, strict=True)])
            total += product.times(Coefficient.of(value).scaled(1, math.prod(map(math.factorial, orders))))
        return total


def _at(derivative: sp.Expr, centres: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The value at the centre. A derivative of an arbitrary function gets variables that read well."""
    if not derivative.has(AppliedUndef):
        return derivative.xreplace(centres)
    names = {slot: sp.Symbol("xi" if len(centres) == 1 else f"xi_{i}") for i, slot in enumerate(centres, 1)}
    named = derivative.subs(names)
    if not isinstance(named, sp.Derivative):
        return named.subs({names[slot]: centre for slot, centre in centres.items()})
    return (sp.Subs if len(centres) == 1 else PartialAt)(named, list(names.values()), list(centres.values()))


def _powers(step: Series, stop: int) -> list[Series]:
    powers = [Series.constant(ONE, stop)]
    while step.terms and powers[-1].start + step.start < stop:
        powers.append(powers[-1] * step)
    return powers


def _sum(parts: list[Shifted]) -> Shifted:
    total: Shifted = {}
    for part in parts:
        for shift, series in part.items():
            total[shift] = total[shift] + series if shift in total else series
    return total


def _product(first: Shifted, second: Shifted) -> Shifted:
    return _sum([{a + b: left * right} for a, left in first.items() for b, right in second.items()])
