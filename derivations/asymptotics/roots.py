"""Every real zero of a formula in a range, in closed form, each with the condition under which it exists.

SymPy's `solve` may return some of the solutions. Here each rule finds all of them or gives up, because a
stationary point that is missed is a term that is dropped.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from wakeproof.derivations.asymptotics.taylor import SPELLED_OUT
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts, vanishes

MAX_ROOTS = 60
_INVERSES = {sp.sinh: sp.asinh, sp.log: sp.exp, sp.asinh: sp.sinh}


@dataclass(frozen=True)
class Root:
    value: sp.Expr
    needs: tuple[sp.Expr, ...] = ()  # it exists where all of these are positive
    rise: sp.Expr | None = None  # for a root that has a name: the sign of the formula's derivative there


class _GivesUp(Exception):
    pass


@dataclass
class RootFinder:
    variable: sp.Symbol
    lower: sp.Expr
    upper: sp.Expr
    facts: Facts
    keeps_absent: bool = False  # also those that have left the real axis

    def __post_init__(self) -> None:
        self.inside = self.facts.within(self.variable, self.lower, self.upper)
        self.nonzero: list[
            sp.Expr
        ] = []  # what has been assumed not to vanish, to keep the count of roots fixed

    def zeros(self, expr: sp.Expr, what: str) -> list[Root]:
        """All zeros strictly inside the range, and perhaps some outside it."""
        try:
            roots = self._zeros(expr, depth=0)
        except _GivesUp:
            raise Refusal(
                f"cannot find {what}: the zeros of {expr} from {self.lower} to {self.upper} have no closed form "
                "that is known here, or there are too many. A narrower range or a --where may help"
            ) from None
        return [root for root in dict.fromkeys(roots) if self.is_possible(root.needs)]

    def is_possible(self, needs: tuple[sp.Expr, ...]) -> bool:
        is_numeric = all(need.is_number for need in needs)
        return (self.keeps_absent and is_numeric) or self.facts.all_positive(needs) is not sp.false

    def condition(self, root: Root) -> sp.Basic:
        """When the root exists and lies strictly inside the range."""
        gaps = [gap for gap in (root.value - self.lower, self.upper - root.value) if not gap.has(sp.oo)]
        return self.facts.all_positive([*root.needs, *(gaps if root.rise is None else ())])

    def _zeros(self, expr: sp.Expr, depth: int) -> list[Root]:
        x = self.variable
        if not expr.has(x):
            if self.facts.sign(expr) is None:
                self.nonzero.append(expr)
            return []
        if isinstance(expr, sp.exp) or expr.is_nonzero:
            return []
        if expr.is_Mul:
            return [root for factor in expr.args for root in self._zeros(factor, depth)]
        if expr.is_Pow or isinstance(expr, sp.Abs | sp.sign):
            return [] if expr.is_Pow and expr.exp.is_negative else self._zeros(expr.args[0], depth)
        if expr.has(sp.Abs, sp.sign, sp.Heaviside, sp.Piecewise, sp.Max, sp.Min):
            return self._by_pieces(expr, depth)
        for function, quotient in SPELLED_OUT.items():
            expr = expr.replace(function, quotient)
        expr = expr.replace(
            lambda call: (
                isinstance(call, sp.sin | sp.cos)
                and call.args[0].is_Add
                and expr.has(call.func(x), sp.cos(x))
            ),
            sp.expand_trig,
        )
        if not expr.is_polynomial(x):
            numerator = sp.factor(sp.numer(sp.together(expr)))
            if (numerator.is_Mul and sum(factor.has(x) for factor in numerator.args) > 1) or numerator.is_Pow:
                return self._zeros(numerator, depth)
            constant, expr = numerator.as_independent(x, as_Add=False)
            if self._zeros(constant, depth) or (not expr.is_Add and (expr.is_Pow or not expr.has(x))):
                return self._zeros(expr, depth)
        try:
            return self._by_kernel(expr)
        except _GivesUp:
            if self.inside.sign(expr):
                return []
            return self._by_monotony(expr, depth)

    def _by_pieces(self, expr: sp.Expr, depth: int) -> list[Root]:
        """The zeros of each smooth branch, where that branch is the one in force."""
        x, found = self.variable, []
        for value, _ in sp.piecewise_fold(expr.rewrite(sp.Piecewise)).args:
            if value == 0:
                raise _GivesUp
            for root in self._zeros(value, depth):
                actual = expr.subs(x, root.value)
                if (
                    actual.has(sp.Abs, sp.sign, sp.Heaviside, sp.Piecewise, sp.Max, sp.Min)
                    and actual.free_symbols
                ):
                    raise _GivesUp
                found += [root] if vanishes(actual) else []
        return found

    def _by_kernel(self, expr: sp.Expr) -> list[Root]:
        """A polynomial in x, or in one function of x that can be inverted."""
        x, y = self.variable, sp.Dummy("y", real=True)
        if expr.is_polynomial(x):
            return self._of_polynomial(expr, x)
        for kernel, rewritten in _in_one_kernel(expr, x, y):
            numerator = sp.numer(sp.together(rewritten))
            if not numerator.has(x) and numerator.is_polynomial(y):
                levels = self._of_polynomial(numerator, y)
                found = [
                    Root(r.value, level.needs + r.needs)
                    for level in levels
                    for r in self._invert(kernel, level.value)
                ]
                if isinstance(kernel, sp.tan):
                    poles = self._invert(sp.cos(kernel.args[0]), sp.S.Zero)
                    found += [pole for pole in poles if vanishes(expr.subs(x, pole.value))]
                return found
        raise _GivesUp

    def _of_polynomial(self, expr: sp.Expr, y: sp.Symbol) -> list[Root]:
        found: list[Root] = []
        for factor in sp.Mul.make_args(sp.factor(expr)):
            base = factor.base if factor.is_Pow else factor
            if not base.has(y):
                self._zeros(base, 0)
                continue
            poly = sp.Poly(base, y)
            self._zeros(poly.LC(), 0)
            if len(poly.terms()) <= 2:
                found += _real_roots_of_power(poly.degree(), -poly.TC() / poly.LC())
            elif poly.degree() == 2:
                a, b, c = (-poly if poly.LC().could_extract_minus_sign() else poly).all_coeffs()
                discriminant = sp.factor(b * b - 4 * a * c)
                if vanishes(discriminant):  # with a surd among its coefficients, a square is not factored
                    found.append(Root(-b / (2 * a)))
                else:
                    found += [
                        Root((-b + s * sp.sqrt(discriminant)) / (2 * a), (discriminant,)) for s in (-1, 1)
                    ]
            elif all(power % 2 == 0 for (power,) in poly.monoms()):
                squares = self._of_polynomial(base.subs(y, sp.sqrt(y)), y)
                found += [
                    Root(r.value, s.needs + r.needs)
                    for s in squares
                    for r in _real_roots_of_power(2, s.value)
                ]
            elif poly.domain.is_QQ or poly.domain.is_ZZ:
                found += map(Root, poly.real_roots())
            else:
                raise _GivesUp
        return [root for root in found if self.is_possible(root.needs)]

    def _invert(self, kernel: sp.Expr, level: sp.Expr) -> list[Root]:
        """Where the kernel takes this value."""
        inner, level = kernel.args[0], _undisguised(level)
        if isinstance(kernel, sp.sin | sp.cos | sp.tan):
            options = self._angles(kernel, level)
        elif isinstance(kernel, sp.cosh):
            options = (
                [Root(sp.S.Zero)]
                if level == 1
                else [Root(s * sp.acosh(level), (level - 1,)) for s in (1, -1)]
            )
        elif isinstance(kernel, sp.exp):
            options = [Root(sp.log(level), (level,))]
        elif kernel.is_Pow:
            options = [Root(level ** (1 / kernel.exp), (level,) if level != 0 else ())]
        elif isinstance(kernel, sp.atan):
            options = [Root(sp.tan(level), (sp.pi / 2 - level, sp.pi / 2 + level))]
        elif type(kernel) in _INVERSES:
            options = [Root(_INVERSES[type(kernel)](level))]
        else:
            raise _GivesUp
        possible = [option for option in options if self.is_possible(option.needs)]
        return [Root(r.value, o.needs + r.needs) for o in possible for r in self._by_kernel(inner - o.value)]

    def _angles(self, kernel: sp.Expr, level: sp.Expr) -> list[Root]:
        x, angle = self.variable, kernel.args[0]
        ends = [angle.subs(x, end) for end in (self.lower, self.upper)]
        needs = () if isinstance(kernel, sp.tan) or level in (1, -1) else (1 - level, 1 + level)
        if not self.is_possible(needs):
            return []
        if angle.diff(x).has(x) or not all(end.is_number and end.is_finite for end in ends):
            raise _GivesUp
        first = {sp.sin: sp.asin, sp.cos: sp.acos, sp.tan: sp.atan}[type(kernel)](level)
        second = {sp.sin: sp.pi - first, sp.cos: -first, sp.tan: sp.pi + first}[type(kernel)]
        turns = range(math.floor(min(ends) / (2 * sp.pi)) - 1, math.ceil(max(ends) / (2 * sp.pi)) + 2)
        if len(turns) > MAX_ROOTS:
            raise _GivesUp
        return [Root(base + 2 * sp.pi * turn, needs) for turn in turns for base in (first, second)]

    def _by_monotony(self, expr: sp.Expr, depth: int) -> list[Root]:
        """Between turning points there is one zero at most, so the signs there tell where the zeros are."""
        x = self.variable
        if depth >= 3 or expr.free_symbols != {x} or not (self.lower.is_number and self.upper.is_number):
            raise _GivesUp
        breaks = [*self._zeros(expr.diff(x), depth + 1), *self._singular(expr, depth)]
        turning = sorted({root.value for root in breaks if self.condition(root) is sp.true}, key=float)
        found = [Root(point) for point in turning if vanishes(expr.subs(x, point))]
        for left, right in pairwise([self.lower, *turning, self.upper]):
            signs = [
                self.facts.sign(sp.limit(expr, x, end, side)) for end, side in ((left, "+"), (right, "-"))
            ]
            if None in signs:
                raise _GivesUp
            if signs[0] == -signs[1] != 0:  # type: ignore[operator]
                guesses = [sp.Rational(k, 12) * unit for unit in (1, sp.pi) for k in range(-48, 49)] + [sp.E]
                zero = next((g for g in guesses if left < g < right and expr.subs(x, g) == 0), None)
                if zero is None:
                    raise _GivesUp
                found.append(Root(zero))
        return found

    def _singular(self, expr: sp.Expr, depth: int) -> list[Root]:
        bases = [p.base for p in expr.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0)]
        bases += [call.args[0] for call in expr.atoms(sp.log)]
        return [root for base in bases for root in self._zeros(base, depth + 1)]


def _undisguised(level: sp.Expr) -> sp.Expr:
    """At 0 and ±1 two roots become one, which would be lost if the level were not seen to be there."""
    return next((sp.Integer(k) for k in (0, 1, -1) if vanishes(level - k)), level)


def _real_roots_of_power(degree: int, level: sp.Expr) -> list[Root]:
    """y^degree = level."""
    if degree == 1 or (level := _undisguised(level)) == 0:
        return [Root(level)]
    if degree % 2 == 0:
        return [Root(sign * level ** sp.Rational(1, degree), (level,)) for sign in (-1, 1)]
    return [Root(sign * (sign * level) ** sp.Rational(1, degree), (sign * level,)) for sign in (-1, 1)]


def _in_one_kernel(expr: sp.Expr, x: sp.Symbol, y: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """Ways to write the formula in y = kernel(x). Those that still contain x have failed."""
    calls = sorted((call for call in expr.atoms(sp.Function) if call.has(x)), key=sp.default_sort_key)
    ways = [(call, expr.xreplace({call: y})) for call in calls]
    for base in {
        power.base for power in expr.atoms(sp.Pow) if power.base.has(x) and not power.exp.is_Integer
    }:
        powers = [power for power in expr.atoms(sp.Pow) if power.base == base]
        if all(power.exp.is_Rational for power in powers):
            order = sp.ilcm(1, *[power.exp.q for power in powers])
            rewritten = expr.xreplace({power: y ** (power.exp * order) for power in powers})
            if not (slope := base.diff(x)).has(x):
                rewritten = rewritten.xreplace({x: (y**order - base.subs(x, 0)) / slope})
            ways.append((sp.Pow(base, sp.Rational(1, order), evaluate=False), rewritten))
    for sine, cosine, square in ((sp.sin, sp.cos, -1), (sp.sinh, sp.cosh, 1)):
        unit = _common_unit([call.args[0] for call in calls if isinstance(call, sine | cosine)])
        if unit is not None:
            angle, s, c = sp.Dummy(real=True), sp.Dummy(), sp.Dummy()
            multiples = {k: k.func(k.args[0] / unit * angle) for k in calls if isinstance(k, sine | cosine)}
            expanded = sp.expand_trig(expr.xreplace(multiples)).xreplace({sine(angle): s, cosine(angle): c})
            ways.append((cosine(unit), sp.expand(expanded.xreplace({s: sp.sqrt(square * (y**2 - 1)), c: y}))))
            ways.append((sine(unit), sp.expand(expanded.xreplace({s: y, c: sp.sqrt(1 + square * y**2)}))))
            if sine is sp.sin:
                secant = sp.sqrt(1 + y**2)
                by_tangent = expanded.xreplace({s: y / secant, c: 1 / secant})
                ways += [(sp.tan(unit), sp.expand(by_tangent * scale)) for scale in (1, secant)]
                ways.append(
                    (sp.tan(unit / 2), expanded.xreplace({s: 2 * y / (1 + y**2), c: (1 - y**2) / (1 + y**2)}))
                )
    exponential = sp.expand(expr.rewrite([sp.sinh, sp.cosh], sp.exp))
    growing = [call for call in exponential.atoms(sp.exp) if call.has(x)]
    if (unit := _common_unit([call.args[0] for call in growing])) is not None:
        ways.append(
            (sp.exp(unit), exponential.xreplace({call: y ** (call.args[0] / unit) for call in growing}))
        )
    return ways


def _common_unit(arguments: list[sp.Expr]) -> sp.Expr | None:
    """The largest formula of which all are small whole multiples."""
    arguments = sorted(arguments, key=sp.default_sort_key)
    ratios = [argument / arguments[0] for argument in arguments]
    if not ratios or not all(ratio.is_Rational and max(abs(ratio.p), ratio.q) <= 12 for ratio in ratios):
        return None
    return arguments[0] / sp.ilcm(1, *[ratio.q for ratio in ratios])
