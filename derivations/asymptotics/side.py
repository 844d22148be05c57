"""The contribution of one side of a critical point.

At distance w from the point, let the amplitude be w^(λ-1) a(w) and the phase φ₀ + p w^m P(w), with P(0) = 1.
Taking w^m P(w) as the variable, and its coefficients by Lagrange's inversion formula, gives

    exp(i t φ₀) Σₖ Γ(s)/m · (-i p t)^(-s) · [w^k] a(w) P(w)^(-s),     s = (k + λ)/m.

With m = 1 this is integration by parts, with m = 2 Kelvin's formula, and with p imaginary Watson's lemma. A factor
log w in the amplitude differentiates the formula with respect to λ. For another kernel than the exponential, its
Mellin transform takes the place of Γ(s) (-i)^(-s).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import sympy as sp

from wakeproof.derivations.asymptotics.coefficient import ZERO, Coefficient
from wakeproof.derivations.asymptotics.series import Series, TooShort
from wakeproof.derivations.asymptotics.taylor import LOG_STEP, Expander, NeedsRoot, Shifted
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts

MAX_ROOT = 60
_MAX_CANCELLATION = 128

LOG_LARGE = sp.Dummy("log_t", positive=True)  # log t, in the weight of a piece

Transform = Callable[[sp.Expr], sp.Expr]
Result = TypeVar("Result")


@dataclass(frozen=True)
class Piece:
    """weight * exp(i π turn) * t^-order * exp(i t level). A `pole` multiplies a logarithm that must cancel."""

    order: sp.Expr
    level: sp.Expr
    turn: sp.Expr
    weight: Coefficient
    pole: tuple[sp.Expr, Coefficient] | None = None


@dataclass(frozen=True)
class Shape:
    """The phase beside the point: level + slope * distance^power."""

    level: sp.Expr
    slope: sp.Expr
    power: sp.Expr


@dataclass(frozen=True)
class Side:
    variable: sp.Symbol
    point: sp.Expr
    direction: int  # from the point into the range
    facts: Facts

    @property
    def place(self) -> str:
        return f"{self.variable} = {self.point}"

    def expanding(self, length: int, use: Callable[[Expander, int], Result]) -> Result:
        """Call `use` with ever finer or longer series, until they suffice. Its second argument is q."""
        root, spare = 1, 2
        while root <= MAX_ROOT and spare <= _MAX_CANCELLATION:
            count = (length + spare) * root
            try:
                return use(
                    Expander({self.variable: self._leaf(root, count)}, count, self.facts, self.place), root
                )
            except NeedsRoot as need:
                root *= need.order
            except TooShort:
                spare *= 4
        raise Refusal(
            f"the integrand has no usable series at {self.place}: it is too flat, or its roots are too high"
        )

    def _leaf(self, root: int, count: int) -> Series:
        step = Coefficient.of(self.direction)
        if self.point.is_infinite:
            return Series(-root, [step.scaled(-1), *[ZERO] * count])
        if self.point == 0:
            return Series(root, [step, *[ZERO] * count])
        return Series(0, [Coefficient.of(self.point), *[ZERO] * (root - 1), step, *[ZERO] * count])

    def density(self, amplitude: sp.Expr, expander: Expander, root: int) -> Shifted:
        """The amplitude times |dx/dw|."""
        offset = (-root if self.point.is_infinite else root) - 1
        scale = Coefficient.of(root)
        parts = expander.shifted(amplitude).items()
        return {
            shift: Series(series.start + offset, series.terms).times(scale).stripped()
            for shift, series in parts
        }

    def leading_powers(self, amplitude: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
        """Each λ for which the amplitude has a part c * distance^(λ-1), with its c."""

        def use(expander: Expander, root: int) -> list[tuple[sp.Expr, sp.Expr]]:
            parts = self.density(amplitude, expander, root).items()
            if any(not series.terms and series.start < 0 for _, series in parts):
                raise TooShort
            return [((shift + s.start + 1) / root, s.terms[0].tidy() / root) for shift, s in parts if s.terms]

        return self.expanding(2, use)

    def shape(self, phase: sp.Expr) -> Shape:
        def use(expander: Expander, root: int) -> Shape:
            level, slope, power, _ = self._phase(phase, expander)
            return Shape(level, slope, power / root)

        return self.expanding(2, use)

    def _phase(self, phase: sp.Expr, expander: Expander) -> tuple[sp.Expr, sp.Expr, sp.Expr, Series]:
        parts = dict(expander.shifted(phase))
        plain = parts.pop(sp.S.Zero, Series.constant(ZERO, expander.length)).stripped()
        if plain.start < 0:
            raise Refusal(f"the phase is infinite at {self.place}")
        if any(term.expr().has(LOG_STEP) for series in (plain, *parts.values()) for term in series.terms):
            raise Refusal(f"the phase has a logarithmic singularity at {self.place}")
        level = plain[0].tidy()
        rest = Series(1, [plain[power] for power in range(1, plain.stop)]).stripped()
        if rest.terms or not parts:
            parts[sp.S.Zero] = rest
        if len(parts) > 1:
            raise Refusal(f"at {self.place}, the leading power of the phase cannot be told")
        ((shift, series),) = parts.items()
        slope, unit = series.leading()
        return level, slope.tidy(), shift + unit.start, unit

    def pieces(
        self, amplitude: sp.Expr, phase: sp.Expr, count: int, transform: Transform | None = None
    ) -> tuple[list[Piece], list[sp.Expr]]:
        """The terms from `count` coefficients of the amplitude, and the orders at which knowledge ends."""

        def use(expander: Expander, root: int) -> tuple[list[Piece], list[sp.Expr]]:
            level, slope, power, unit = self._phase(phase, expander)
            found: list[Piece] = []
            horizons = []
            for shift, series in self.density(amplitude, expander, root).items():
                known = min(len(series.terms), len(unit.terms))
                if series.terms and known < count * root:
                    raise TooShort
                known = min(known, count * root)
                first = shift + series.start + 1
                given = series.terms[:known], unit, first, Shape(level, slope, power)
                is_plain = transform is None and not any(term.expr().has(LOG_STEP) for term in given[0])
                found += self._terms(*given) if is_plain else self._transformed_terms(*given, transform)
                horizons.append(sp.expand((first + known) / power))
            return found, horizons

        return self.expanding(count + 1, use)

    def _terms(
        self, amplitude: list[Coefficient], unit: Series, first: sp.Expr, shape: Shape
    ) -> Iterator[Piece]:
        size, turn = self._polar(shape.slope)
        for k in range(len(amplitude)):
            order = sp.expand((first + k) / shape.power)
            weight = Coefficient.dot(zip(amplitude[k::-1], unit.unit_power(-order, k + 1), strict=True))
            if not weight.weights:
                continue
            if order.is_Integer and order <= 0:
                if order < 0 or k > 0:
                    raise Refusal(f"the amplitude has a pole of higher order at {self.place}")
                # ∫ from ε of exp(i p t w^m) dw/w is -log ε - (γ + log(-i p t))/m.
                finite = -(sp.EulerGamma + sp.log(size) - sp.I * sp.pi * turn) / shape.power
                yield Piece(
                    order,
                    shape.level,
                    sp.S.Zero,
                    weight * Coefficient.of(sp.expand(finite)),
                    (shape.power, weight),
                )
            elif order.is_Integer:
                factor = sp.gamma(order) / shape.power * (sp.I / shape.slope) ** order
                yield Piece(order, shape.level, sp.S.Zero, weight * Coefficient.of(factor))
            else:
                factor = sp.gamma(order) / shape.power * size**-order
                yield Piece(order, shape.level, turn * order, weight * Coefficient.of(factor))

    def _transformed_terms(
        self,
        amplitude: list[Coefficient],
        unit: Series,
        first: sp.Expr,
        shape: Shape,
        transform: Transform | None,
    ) -> Iterator[Piece]:
        size, turn = self._polar(shape.slope) if transform is None else (shape.slope, sp.S.Zero)
        for k in range(len(amplitude)):
            order = sp.expand((first + k) / shape.power)
            has_logarithm = any(term.expr().has(LOG_STEP) for term in amplitude[: k + 1])
            shift = sp.Dummy() if has_logarithm else sp.S.Zero  # of the order, to differentiate by
            weight = Coefficient.dot(
                zip(amplitude[k::-1], unit.unit_power(-order - shift, k + 1), strict=True)
            ).expr()
            if weight == 0:
                continue
            if not weight.is_polynomial(LOG_STEP):
                raise Refusal(f"the amplitude has a logarithm inside another function, at {self.place}")
            if transform is None and order.is_Integer and order <= 0:
                raise Refusal(f"the amplitude has a logarithm at a pole, at {self.place}")
            factor = (transform or sp.gamma)(order + shift) / shape.power * size**-order
            factor *= sp.exp(shift * (sp.I * sp.pi * turn - sp.log(size) - LOG_LARGE))
            if has_logarithm:
                if factor.has(sp.hyper):
                    raise Refusal(
                        f"the amplitude has a logarithm at {self.place}, where the kernel meets another wave"
                    )
                parts = sp.Poly(weight, LOG_STEP).terms()
                value = sp.Add(*[(own * factor).diff(shift, n) / shape.power**n for (n,), own in parts]).subs(
                    shift, 0
                )
            else:
                value = weight * factor
            yield Piece(
                order, shape.level, turn * order, Coefficient.of(sp.expand_mul(sp.expand_func(value)))
            )

    def _polar(self, slope: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """-i p as size * exp(-i π turn)."""
        if slope.has(sp.I):
            return sp.factor(sp.expand(-sp.I * slope)), sp.S.Zero
        sign = self.facts.sign(slope)
        if sign is None and (settled := self.facts.settled_sign(slope)).is_number:
            sign = int(settled)
        return (sp.Abs(slope), sp.sign(slope) / 2) if sign is None else (sign * slope, sp.Rational(sign, 2))
