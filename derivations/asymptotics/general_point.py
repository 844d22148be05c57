"""A stationary point by the general formula, in which the derivatives of amplitude and phase are just names.

It serves where the point itself is unwieldy or unknown: a nested radical, the root of an equation, or a point that the
user declares. The series is then worked out in the names, and only the few derivatives are taken at the point.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.asymptotics.gathering import Terms, first_terms
from wakeproof.derivations.asymptotics.integrand import Wave
from wakeproof.derivations.asymptotics.names import Names
from wakeproof.derivations.asymptotics.side import Piece, Side
from wakeproof.derivations.formulas.signs import Facts, vanishes

_INVERSE_FUNCTIONS = (sp.atan, sp.asin, sp.acos, sp.log, sp.asinh, sp.acosh)
_MOST_FACTORED = 1500  # operations; past that, factoring takes longer than it is worth
_STEP = sp.Dummy("w", real=True)


def is_unwieldy(value: sp.Expr) -> bool:
    """Whether it has a root inside a sum, or a sum of symbols inside a root."""
    roots = {power for power in value.atoms(sp.Pow) if not power.exp.is_Integer}
    inner = [call.args[0] for call in value.atoms(*_INVERSE_FUNCTIONS)]
    return any(power.base.is_Add and (power.base.free_symbols or inner) for power in roots) or any(
        part.has(*roots) for argument in inner for part in argument.atoms(sp.Add) if roots
    )


@dataclass
class Place:
    """The point x = `value`, and the derivatives of formulas there."""

    variable: sp.Symbol
    value: sp.Expr
    names: Names
    slope: sp.Expr | None = None  # it vanishes there, which may rid the derivatives of a parameter
    is_real: bool = True
    _series: dict[sp.Expr, list[sp.Expr]] = field(default_factory=dict)
    _known: dict[tuple[sp.Expr, int], sp.Expr] = field(default_factory=dict)

    def __post_init__(self) -> None:
        is_named = self.value in self.names.roots
        self.tag = self.value.name.rpartition("_")[2] if is_named else str(self.names.next_point())
        self.coordinate, self._parameter = self.value, {}
        if is_unwieldy(self.value) or (
            self.value.has(sp.I) and self.value.is_Add and self.value.atoms(sp.Pow)
        ):
            calls = self.value.atoms(*_INVERSE_FUNCTIONS)
            inner = calls.pop().args[0] if len(calls) == 1 else self.value
            name = f"{'u' if inner != self.value else self.variable.name}_{self.tag}"
            self.coordinate = self.names.part(
                name,
                inner if inner.is_number else _as_fraction(inner),
                **{"real" if self.is_real and not inner.has(sp.I) else "complex": True},
            )
            self.value = self.value.xreplace({inner: self.coordinate})
        self._equation: sp.Expr | None = None  # the slope's factor that is zero, if it is a polynomial
        if self.slope is not None and self.coordinate in self.names.parts:
            factors = sp.Mul.make_args(_factored(self._at(self.slope)))
            own = [
                f
                for f in factors
                if f.is_Add and f.is_polynomial(self.coordinate) and vanishes(self.names.written_out(f))
            ]
            self._equation = own[0] if len(own) == 1 else None
        if self._equation is not None:
            self._parameter = self._eliminated(self._equation)

    def _eliminated(self, gap: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
        """A parameter in terms of the point: Kelvin's m is -u/(1 + 2u²)."""
        for symbol in sorted(gap.free_symbols - {self.coordinate}, key=str):
            rate = sp.factor(gap.diff(symbol))
            if not rate.has(symbol) and (rate.is_positive or rate.is_negative):
                return {symbol: sp.factor(-gap.subs(symbol, 0) / rate)}
        return {}

    def _at(self, expr: sp.Expr) -> sp.Expr:
        x, xi = self.variable, sp.Symbol("xi")
        slopes = {
            d: sp.Subs(d.subs(x, xi), xi, self.value) for d in expr.atoms(sp.Derivative) if x in d.variables
        }
        held = {part: sp.Dummy() for part in slopes}
        value = expr.xreplace(held).subs(x, self.value)
        if self.value.has(*_INVERSE_FUNCTIONS):
            value = sp.expand_trig(value)
        return value.xreplace({dummy: slopes[part] for part, dummy in held.items()})

    def derivative(self, expr: sp.Expr, order: int) -> sp.Expr:
        if (expr, order) not in self._known:
            series = self._series.setdefault(expr, [expr])
            while len(series) <= order:
                slope = series[-1].diff(self.variable).replace(sp.DiracDelta, lambda *_: sp.S.Zero)
                series.append(_factored(slope))
            value = self._at(series[order])
            options = [
                _factored(value),
                *([_factored(value.subs(self._parameter))] if self._parameter else []),
            ]
            best = min(
                options[::-1], key=lambda option: sp.count_ops(option) > 1.5 * sp.count_ops(options[0])
            )
            plain, best = self.names.written_out(best), self._reduced(best)
            if plain.is_number and plain.has(sp.I):
                best = min(best, sp.expand(plain), key=sp.count_ops)
            self._known[expr, order] = sp.S.Zero if vanishes(plain) else best
        return self._known[expr, order]

    def _reduced(self, product: sp.Expr) -> sp.Expr:
        """Its factors of lower degree than the point's own equation, where that has no parameter."""
        u, equation = self.coordinate, self._equation
        if equation is None or equation.free_symbols != {u}:
            return product
        pairs = [factor.as_base_exp() for factor in sp.Mul.make_args(product)]
        return sp.Mul(
            *[
                (sp.factor(sp.rem(b, equation, u)) if b.is_Add and n.is_Integer and b.is_polynomial(u) else b)
                ** n
                for b, n in pairs
            ]
        )

    def named(self, letter: str, expr: sp.Expr, order: int) -> sp.Expr:
        value = self.derivative(expr, order)
        unit = sp.I if sp.I in sp.Mul.make_args(value) else sp.S.One
        if isinstance(value / unit, AppliedUndef):
            return value
        marks = {"complex": True} if isinstance(value / unit, sp.Subs) else {}
        return unit * self.names.part(f"{letter}{order}_{self.tag}", value / unit, **marks)

    def curvature_sign(self, phase: sp.Expr, facts: Facts) -> sp.Expr:
        curvature, u = self.derivative(phase, 2), self.coordinate
        slope = _factored(self._at(phase.diff(self.variable)))
        if self._equation is not None and not (rest := _factored(slope / self._equation)).has(self._equation):
            # Only the factor that vanishes need be differentiated. For a quadratic, that gives ±√(b² - 4ac).
            turning = sp.expand(self.names.written_out(self._equation.diff(u)))
            curvature = sp.Mul(
                *sp.Mul.make_args(rest), turning, *sp.Mul.make_args(self.value.diff(u)), evaluate=False
            )
        factors = sp.Mul.make_args(curvature)
        unsure = [factor for factor in factors if not factor.is_positive]
        return sp.Mul(*[facts.settled_sign(self.names.written_out(factor)) for factor in unsure])

    def pieces(
        self, wave: Wave, power: int, lead: sp.Expr, directions: Sequence[int], count: int, sense: int = 1
    ) -> tuple[list[Piece], list[sp.Expr]]:
        """Of sense · phase, which starts as lead · (x - value)^power. The level is the phase's own."""

        def polynomial(letter: str, expr: sp.Expr, orders: range) -> sp.Expr:
            return sp.Add(*[self.named(letter, expr, n) * _STEP**n / math.factorial(n) for n in orders])

        amplitude = polynomial("a", wave.amplitude, range(count))
        phase = lead * _STEP**power + sense * polynomial("g", wave.phase, range(power + 1, power + count))
        level, horizon = self.named("g", wave.phase, 0), sp.Rational(count + 1, power)
        found = [Side(_STEP, sp.S.Zero, d, Facts()).pieces(amplitude, phase, count)[0] for d in directions]
        pieces = [
            replace(piece, level=level, order=piece.order - wave.power)
            for own in found
            for piece in own
            if piece.order < horizon
        ]
        return pieces, [horizon - wave.power]

    def gathered(self, term: sp.Expr) -> sp.Expr:
        """With the derivatives put in and factored, where they are algebraic and that is shorter than their names."""
        parts = {s: v for s, v in self.names.parts.items() if term.has(s) and s != self.coordinate}
        front, rest = sp.sift(sp.Mul.make_args(term), lambda f: isinstance(f, sp.exp), binary=True)
        # The root of the curvature stays outside, as a name.
        for place, factor in enumerate(rest):
            if factor.is_Pow and not factor.exp.is_Integer and factor.exp.is_Rational:
                rest[place] = factor.base ** sp.ceiling(factor.exp)
                front.append(factor.base ** (factor.exp - sp.ceiling(factor.exp)))
        parts = {s: v for s, v in parts.items() if sp.Mul(*rest).has(s)}
        if any(
            call.has(self.coordinate) and not isinstance(call, sp.exp)
            for v in parts.values()
            for call in v.atoms(sp.Function)
        ) or term.has(AppliedUndef):
            return term
        short = sp.Mul(*front) * self._reduced(_factored(sp.Mul(*rest).xreplace(parts)))
        cost = sp.count_ops(term) + sum(map(sp.count_ops, parts.values()))
        return short if sp.count_ops(short) <= cost and not short.has(AppliedUndef) else term


def _as_fraction(value: sp.Expr) -> sp.Expr:
    top, bottom = sp.fraction(factored := sp.factor(value))
    return min(factored, sp.expand(top) / bottom, key=lambda option: str(option).count("-"))


def _factored(expr: sp.Expr) -> sp.Expr:
    if sp.count_ops(expr) > _MOST_FACTORED or expr.has(sp.Piecewise, sp.CRootOf):
        return expr
    # SymPy would take exp(a + b) apart, and the square of a root for something else than its base.
    calls = {call: sp.Dummy() for call in expr.atoms(sp.exp)}
    factored = sp.factor(sp.together(expr.xreplace(calls)))
    return factored.xreplace({dummy: call for call, dummy in calls.items()})


def general_terms(
    place: Place,
    pieces: Callable[[int], tuple[list[Piece], list[sp.Expr]]],
    wanted: int,
    t: sp.Symbol,
    count: int,
) -> Terms:
    found = first_terms(pieces, wanted, t, count, count + 4)
    kept = {order: own for order, term in found.kept.items() if (own := place.gathered(term)) != 0}
    return replace(found, kept=kept)


def simple_lead(place: Place, phase: sp.Expr, sign: sp.Expr, unit: sp.Expr = sp.S.One) -> sp.Expr:
    """Half the second derivative of unit · phase, with its size named. `sign` may be a formula."""
    curvature = place.derivative(phase, 2)
    size = place.names.part(
        f"g2_{place.tag}",
        sp.Abs(curvature) if sign == sp.sign(curvature) and not sign.is_number else sign * curvature,
        positive=True,
    )
    return unit * size / 2 * (sign if sign.is_number else place.names.part(f"s_{place.tag}", sign, real=True))


def with_unit_signs(term: sp.Expr, names: Names) -> sp.Expr:
    """A name that stands for ±1 is its own sign, its own inverse, and of size 1."""
    signs = [
        s for s in term.free_symbols if s in names.parts and names.parts[s].has(sp.sign) and not s.is_positive
    ]
    for s in (s for s in signs if s.is_real):
        term = term.xreplace({sp.Abs(s): sp.S.One, sp.sign(s): s})
        term = term.replace(
            lambda p, s=s: p.is_Pow and p.base == s and p.exp.is_Integer, lambda p: p.base ** (p.exp % 2)
        )
    return term
