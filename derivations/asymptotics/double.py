"""A double integral over a rectangle, whose sides may be infinite.

At a non-degenerate stationary point the phase is its quadratic part plus a small rest. The amplitude times
exp(i t · rest) is expanded in the scaled distance, and integrated term by term against the Gaussian, whose
moments follow from the inverse Hessian. That holds for saddles as for extrema. Finite edges are integrated by
parts across, which leaves single integrals along them, with stationary points and corners of their own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import sympy as sp

from wakeproof.derivations.asymptotics.coefficient import ZERO, Coefficient
from wakeproof.derivations.asymptotics.gathering import Source, first_terms
from wakeproof.derivations.asymptotics.integrand import rough_quantities
from wakeproof.derivations.asymptotics.result import CriticalPoint, Expansion
from wakeproof.derivations.asymptotics.roots import Root, RootFinder
from wakeproof.derivations.asymptotics.series import Series
from wakeproof.derivations.asymptotics.side import Piece, Side
from wakeproof.derivations.asymptotics.taylor import Expander
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts, vanishes

Range = tuple[sp.Symbol, sp.Expr, sp.Expr]


@dataclass
class DoubleProblem:
    amplitude: sp.Expr
    phase: sp.Expr
    ranges: tuple[Range, Range]
    large: sp.Symbol
    facts: Facts

    def __post_init__(self) -> None:
        self.variables = [variable for variable, _, _ in self.ranges]
        self.finders = [RootFinder(*span, self.facts) for span in self.ranges]
        self.inside = self.facts.within(*self.ranges[0]).within(*self.ranges[1])
        self.gradient = [self.phase.diff(variable) for variable in self.variables]
        self.nonzero: list[sp.Expr] = []

    def expand(self, terms: int) -> Expansion:
        self._require_plain_case()
        points = [self._interior(place, condition, terms) for place, condition in self._stationary_points()]
        points += [point for axis in (0, 1) for point in self._edges(axis, terms)]
        integral = sp.Integral(self.amplitude * sp.exp(sp.I * self.large * self.phase), *self.ranges)
        unbounded = any(end.is_infinite for span in self.ranges for end in span[1:])
        notes = ("The amplitude is taken to fade at infinity, so that nothing comes from there.",) * unbounded
        nonzero = [*self.nonzero, *self.finders[0].nonzero, *self.finders[1].nonzero]
        assumes = tuple(dict.fromkeys(sp.Ne(sp.factor(e), 0) for e in nonzero if self.facts.sign(e) is None))
        return Expansion(integral, self.large, tuple(points), assumes=assumes, notes=notes)

    def _require_plain_case(self) -> None:
        if self.phase.has(sp.I, self.large, sp.core.function.AppliedUndef) or self.amplitude.has(self.large):
            raise Refusal(
                f"a double integral needs an explicit, real phase, and no {self.large} in either formula"
            )
        if any(end.has(*self.variables) for span in self.ranges for end in span[1:]):
            raise Refusal("a double integral must be over a rectangle")
        closed = [sp.Le(a, b) for x, low, high in self.ranges for a, b in ((low, x), (x, high))]
        facts = Facts([*self.facts.conditions, *closed])
        for part in (self.amplitude, self.phase):
            for quantity, _ in rough_quantities(part, set(self.variables)):
                if not facts.sign(quantity):
                    raise Refusal(f"a double integral must be smooth, and {quantity} may vanish in its range")

    def _stationary_points(self) -> list[tuple[tuple[sp.Expr, sp.Expr], sp.Basic]]:
        found: dict[tuple[sp.Expr, sp.Expr], sp.Basic] = {}
        for first in self._factors(self.gradient[0]):
            for second in self._factors(self.gradient[1]):
                for roots in self._common_zeros(first, second):
                    condition = sp.And(
                        *[f.condition(root) for f, root in zip(self.finders, roots, strict=True)]
                    )
                    if condition is not sp.false:
                        found[roots[0].value, roots[1].value] = condition
        return list(found.items())

    def _factors(self, expr: sp.Expr) -> list[sp.Expr]:
        if expr == 0:
            raise Refusal("the phase depends on one variable only, so its stationary points are degenerate")
        bases = [
            factor.as_base_exp()[0] for factor in sp.Mul.make_args(sp.factor(sp.numer(sp.together(expr))))
        ]
        self.nonzero += [base for base in bases if not base.has(*self.variables)]
        return [base for base in bases if base.has(*self.variables) and not self.inside.sign(base)]

    def _common_zeros(self, first: sp.Expr, second: sp.Expr) -> Iterator[tuple[Root, Root]]:
        """Eliminate one variable, solve for the other, and go back."""
        for axis in (0, 1):
            known, other = self.variables[axis], self.variables[1 - axis]
            reduced = self._eliminated(first, second, other)
            if reduced is None:
                continue
            if vanishes(reduced):
                raise Refusal("the phase is stationary along a curve, which is degenerate")
            for root in self.finders[axis].zeros(reduced, "the stationary points"):
                if self.finders[axis].condition(root) is sp.false:
                    continue
                left = [
                    e
                    for e in (first.subs(known, root.value), second.subs(known, root.value))
                    if not vanishes(e)
                ]
                if not left:
                    raise Refusal("the phase is stationary along a line, which is degenerate")
                for partner in self.finders[1 - axis].zeros(
                    min(left, key=sp.count_ops), "the stationary points"
                ):
                    if all(vanishes(expr.subs(other, partner.value)) for expr in left):
                        yield (root, partner) if axis == 0 else (partner, root)
            return
        raise Refusal(f"cannot find the stationary points: where both {first} and {second} vanish")

    def _eliminated(self, first: sp.Expr, second: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
        for one in (first, second):
            if not one.has(variable):
                return one
        for one, other in ((first, second), (second, first)):
            slope = one.diff(variable)
            if not slope.has(variable) and self.inside.sign(slope):
                return other.subs(variable, -one.subs(variable, 0) / slope)
        if first.is_polynomial(variable) and second.is_polynomial(variable):
            return sp.resultant(first, second, variable)
        return None

    def _interior(self, place: tuple[sp.Expr, sp.Expr], condition: sp.Basic, wanted: int) -> CriticalPoint:
        facts = Facts([*self.facts.conditions, *sp.And.make_args(condition)])
        there = dict(zip(self.variables, place, strict=True))
        hessian = sp.hessian(self.phase, self.variables).subs(there).applyfunc(sp.simplify)
        determinant = sp.factor(hessian.det())
        kind = facts.sign(determinant)
        bowl = facts.sign(hessian[0, 0]) if kind == 1 else 0
        if kind == 0:
            raise Refusal(f"the stationary point at {place} is degenerate")
        if kind is None or bowl is None:
            raise Refusal(
                f"the kind of the stationary point at {place} depends on the parameters; state their signs"
            )
        covariance = (sp.I * hessian.inv()).applyfunc(sp.factor)
        scale = Coefficient.of(2 * sp.pi * sp.I**bowl / sp.sqrt(kind * determinant))
        level = sp.simplify(self.phase.subs(there))
        steps = sp.Dummy("X"), sp.Dummy("Y")

        @cache
        def moment(m: int, n: int) -> Coefficient:
            if min(m, n) < 0 or m + n == 0:
                return Coefficient.of(int(m == n == 0))
            if m == 0:
                return (Coefficient.of(covariance[1, 1]) * moment(0, n - 2)).scaled(n - 1)
            along = (Coefficient.of(covariance[0, 0]) * moment(m - 2, n)).scaled(m - 1)
            return along + (Coefficient.of(covariance[0, 1]) * moment(m - 1, n - 1)).scaled(n)

        def mean(polynomial: Coefficient) -> Coefficient:
            pairs = []
            for monomial, weight in polynomial.weights.items():
                m, n = (monomial.as_coeff_exponent(step)[1] for step in steps)
                rest = monomial.xreplace(dict.fromkeys(steps, sp.S.One))
                pairs.append((Coefficient({rest: weight}), moment(int(m), int(n))))
            return Coefficient.dot(pairs)

        def source(count: int) -> tuple[list[Piece], list[sp.Expr]]:
            length = 2 * count + 1
            leaves = {
                x: Series(0, [Coefficient.of(there[x]), Coefficient.of(step), *[ZERO] * length])
                for x, step in zip(self.variables, steps, strict=True)
            }
            expander = Expander(leaves, length + 2, facts, str(place))
            phase = expander.plain(self.phase)
            rest = Series(1, [phase[power] * Coefficient.of(sp.I) for power in range(3, length + 1)])
            product = expander.plain(self.amplitude) * rest.oscillator(sp.S.One, sp.S.One, 1)[0]
            pieces = [
                Piece(sp.Integer(j + 1), level, sp.S.Zero, mean(product[2 * j]) * scale) for j in range(count)
            ]
            return pieces, [sp.Integer(count + 1)]

        name = "saddle" if kind < 0 else "minimum" if bowl > 0 else "maximum"
        return self._point(sp.Tuple(*place), f"stationary point, a {name}", source, wanted, condition)

    def _point(
        self, place: sp.Tuple, kind: str, source: Source, wanted: int, condition: sp.Basic
    ) -> CriticalPoint:
        found = first_terms(source, wanted, self.large, wanted + 1, wanted + 3)
        return CriticalPoint(
            place, kind, tuple(found.kept.values()), found.order, found.neglected, condition=condition
        )

    def _edges(self, axis: int, wanted: int) -> Iterator[CriticalPoint]:
        """The edges across this axis. The corners are taken with those of the first."""
        (across, *ends), (along, low, high) = self.ranges[axis], self.ranges[1 - axis]
        finder = self.finders[1 - axis]
        for end, outward in zip(ends, (-1, 1), strict=True):
            if end.is_infinite:
                continue
            slope = self.phase.subs(across, end).diff(along)
            if vanishes(slope):
                raise Refusal(f"the phase is constant along the edge {across} = {end}")
            spots: list[tuple[sp.Expr, tuple[int, ...], sp.Basic]] = [
                (root.value, (1, -1), finder.condition(root))
                for root in finder.zeros(slope, "the edge's critical points")
            ]
            spots += [(value, (d,), sp.true) for value, d in ((low, 1), (high, -1)) if not value.is_infinite]
            for value, directions, condition in spots:
                place = sp.Tuple(*[end, value][:: 1 - 2 * axis])
                crossing = self.gradient[axis].subs({across: end, along: value})
                if condition is sp.false or (
                    axis == 1 and len(directions) == 1 and not self._is_flat(0, place)
                ):
                    continue
                if vanishes(crossing):
                    if axis == 0 and len(directions) == 1 and not self._is_flat(1, place):
                        continue
                    raise Refusal(f"the phase is stationary at {place}, on the boundary")
                self.nonzero.append(crossing)
                sides = [Side(along, value, direction, self.facts) for direction in directions]
                kind = "corner" if len(directions) == 1 else "stationary point along an edge"
                yield self._point(place, kind, self._by_parts(axis, end, outward, sides), wanted, condition)

    def _is_flat(self, axis: int, place: sp.Tuple) -> bool:
        return vanishes(self.gradient[axis].subs(dict(zip(self.variables, place, strict=True))))

    def _by_parts(self, axis: int, end: sp.Expr, outward: int, sides: list[Side]) -> Source:
        across = self.variables[axis]

        def source(count: int) -> tuple[list[Piece], list[sp.Expr]]:
            pieces: list[Piece] = []
            horizons, amplitude = [], self.amplitude
            for k in range(count):
                quotient = amplitude / (sp.I * self.gradient[axis])
                for side in sides:
                    own, known = side.pieces(
                        outward * quotient.subs(across, end), self.phase.subs(across, end), 2 * (count - k)
                    )
                    pieces += [replace(piece, order=piece.order + k + 1) for piece in own]
                    horizons += [order + k + 1 for order in known]
                amplitude = -quotient.diff(across)
            return pieces, [*horizons, count + 1 + 1 / sides[0].shape(self.phase.subs(across, end)).power]

        return source
