"""The places in a range where an integrand may be singular, kinked or sharply peaked.

They are the zeros and turning points of what stands under a root, a division, a modulus or a function.
Quadrature starts a new piece at each, so it cannot step over a narrow feature.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp
from flint import acb, arb, ctx

from wakeproof.derivations.formulas.held import substituted
from wakeproof.verification.evaluation.balls import precision, size, two_to
from wakeproof.verification.evaluation.compiler import APPROXIMATED, Formula, Scope, inner_value
from wakeproof.verification.evaluation.waves import Integrand, derivative, varying_parts

MAX_PHASE = 6000  # radians; a function that turns further over the range is not searched for zeros

# A place is computed anew at each precision, because a node may lie 1e-1000 from it.
Place = Callable[[], arb]

_BRANCH_AT_ONE: tuple[type, ...] = (
    sp.asin,
    sp.acos,
    sp.atanh,
    sp.acosh,
    sp.acoth,
    sp.asec,
    sp.acsc,
    sp.asech,
    sp.erfinv,
)
_BRANCH_AT_ONE += (sp.elliptic_k, sp.elliptic_e, sp.hyper, sp.polylog, sp.zeta, sp.li)


def _watched(part: sp.Basic) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """For one part of a formula: the quantities whose zeros matter, and those whose turning points do."""
    last = part.args[-1] if part.args else part
    if part.is_Pow:
        if part.exp.is_Integer and part.exp > 0:
            return [], [part.base] if part.exp > 8 else []
        return [part.base], [part.base, part.exp]
    if part.is_Relational:
        return [part.lhs - part.rhs], []
    if isinstance(part, sp.exp | sp.sin | sp.cos | sp.sinh | sp.cosh):
        return [], [last]
    if isinstance(part, sp.tan | sp.sec):
        return [sp.cos(last)], []
    if isinstance(part, sp.cot | sp.csc):
        return [sp.sin(last)], []
    if isinstance(part, sp.floor | sp.ceiling | sp.frac | sp.Mod):
        turns = part.args[0] / last if isinstance(part, sp.Mod) else last
        return [sp.sin(sp.pi * turns, evaluate=False)], []
    if isinstance(part, sp.Min | sp.Max):
        return [a - b for i, a in enumerate(part.args) for b in part.args[:i]], []
    if isinstance(part, sp.re | sp.im | sp.conjugate | sp.Piecewise) or not isinstance(part, sp.Function):
        return [], []
    arguments = [argument for argument in part.args if isinstance(argument, sp.Expr)]
    return arguments + ([last - 1, last + 1] if isinstance(part, _BRANCH_AT_ONE) else []), arguments


def _factors(expr: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    """The factors that can vanish, each once, so that their zeros are simple."""
    if variable not in expr.free_symbols or isinstance(expr, sp.exp) or expr.has(*APPROXIMATED, sp.Subs):
        return
    if expr.is_Mul:
        for factor in expr.args:
            yield from _factors(factor, variable)
    elif expr.is_Pow or isinstance(expr, sp.Abs):
        yield from _factors(expr.args[0], variable)
    else:
        yield -expr if expr.could_extract_minus_sign() else expr


def watched_quantities(expr: sp.Expr, variable: sp.Symbol, turning_points: bool = True) -> list[sp.Expr]:
    """Turning points come first: they separate close zeros for the search that follows."""
    zeros: list[sp.Expr] = []
    turning: list[sp.Expr] = []
    for part in dict.fromkeys(varying_parts(expr, variable)):
        own_zeros, own_turning = _watched(part)
        zeros += own_zeros
        turning += [q for q in own_turning if variable in q.free_symbols and not q.has(*APPROXIMATED)]
    slopes = [derivative(quantity, variable) for quantity in dict.fromkeys(turning) if turning_points]
    return list(dict.fromkeys(f for quantity in slopes + zeros for f in _factors(quantity, variable)))


class BreakPoints:
    def __init__(self, integrand: Integrand, quantities: list[sp.Expr] | None = None) -> None:
        variable = integrand.variable
        self._roots: list[Formula] = []
        self._searched: list[tuple[Integrand, bool]] = []
        for quantity in watched_quantities(integrand.expr, variable) if quantities is None else quantities:
            slope = derivative(quantity, variable) if quantity.is_polynomial(variable) else variable
            if variable in slope.free_symbols:
                # What does not move with the enclosing variable is searched once, not at each of its nodes.
                outer = integrand.bound[-2:-1]
                shared = bool(outer) and outer[0] not in quantity.free_symbols
                bound = (*integrand.bound[: -2 if shared else -1], variable)
                self._searched.append((Integrand(integrand.compiler, quantity, bound), shared))
            elif slope != 0:
                root = -substituted(quantity, {variable: sp.S.Zero}) / slope
                self._roots.append(integrand.compiler.formula(root, integrand.bound[:-1]))

    def between(self, scope: Scope, lower: arb | None, upper: arb | None) -> list[Place]:
        """The break points strictly inside the range, in order. None is an infinite end."""
        places = [fixed_place(root, scope) for root in self._roots]
        places = [place for place in places if _inside(place(), lower, upper)]
        for quantity, shared in self._searched:
            home = scope.parent if shared else scope
            known = [place().mid() for place in places]
            key = (quantity, *[None if x is None else x.mid() for x in (lower, upper)], *known)
            if key not in home.cache:
                zeros = _zeros(quantity, home, sorted({*_grid(lower, upper), *known}))
                home.cache[key] = [place for place in zeros if _inside(place(), lower, upper)]
            places += home.cache[key]
        ordered = sorted(places, key=lambda place: place().mid())
        return ordered[:1] + [b for a, b in pairwise(ordered) if _before(a(), b())]


def fixed_place(formula: Formula, scope: Scope) -> Place:
    return lambda: formula.constant(scope).real


def _before(a: arb, b: arb) -> bool:
    return bool(b - a > (abs(a) + abs(b)) * two_to(40 - ctx.prec))


def _inside(x: arb, lower: arb | None, upper: arb | None) -> bool:
    return x.is_finite() and (lower is None or _before(lower, x)) and (upper is None or _before(x, upper))


def _grid(lower: arb | None, upper: arb | None) -> list[arb]:
    if lower is not None and upper is not None:
        near = [two_to(-k) for k in (7, 10, 14, 20, 30, 45)]
        shares = [*near, *[arb(k) / 29 for k in range(1, 29)], *[1 - share for share in near]]
        return [(lower + (upper - lower) * share).mid() for share in shares]
    steps = [two_to(k) for k in (*range(-45, -6, 6), *range(-6, 12), *range(12, 60, 4))]
    rising = [] if upper is not None else [((0 if lower is None else lower) + s).mid() for s in steps]
    falling = [] if lower is not None else [((0 if upper is None else upper) - s).mid() for s in steps]
    return rising + falling


def _zeros(quantity: Integrand, scope: Scope, grid: list[arb]) -> Iterator[Place]:
    grid = _refined(quantity, scope, grid)
    values = [inner_value(quantity.formula, scope.child(acb(x))) for x in grid]
    for component in ("real", "imag"):
        parts = [(x, getattr(value, component)) for x, value in zip(grid, values, strict=True)]
        signed = [(x, part) for x, part in parts if not part.contains(0)]
        for (left, at_left), (right, at_right) in pairwise(signed):
            if at_left * at_right < 0:
                root = _Root(quantity.formula, scope, component, left, right)
                if root.isolate(at_left, at_right):
                    yield root


def _refined(quantity: Integrand, scope: Scope, grid: list[arb]) -> list[arb]:
    """Enough points to see every swing of an oscillating quantity; none if it swings without end."""
    turns = [0.0] * (len(grid) - 1)
    for oscillator in quantity.oscillators:
        phases = [inner_value(oscillator.exponent, scope.child(acb(x))).imag for x in grid]
        turns = [sofar + float(size(b - a)) for sofar, (a, b) in zip(turns, pairwise(phases), strict=True)]
    if sum(turns) > MAX_PHASE:
        return []
    cells = zip(pairwise(grid), (1 + int(1.5 * turn) for turn in turns), strict=True)
    return [(a + (b - a) * k / count).mid() for (a, b), count in cells for k in range(count)] + grid[-1:]


@dataclass(eq=False)
class _Root:
    """A simple zero, refined by the secant method to whatever precision is current."""

    formula: Formula
    scope: Scope
    component: str
    older: arb
    newer: arb
    good_to: float = 0

    def _value(self, x: arb) -> arb:
        # Near its zero the quantity has no relative accuracy to raise the precision for.
        return getattr(inner_value(self.formula, self.scope.child(acb(x)), arb(1)), self.component)

    def isolate(self, at_left: arb, at_right: arb) -> bool:
        """Bisect until the secant method is safe. False if the change of sign is a pole or a jump."""
        if self.older < 0 < self.newer and self._value(arb(0)).contains(0):
            self.newer, self.good_to = arb(0), float("inf")
            return True
        swing = size(at_left - at_right)
        for _ in range(24):
            middle = (self.older + (self.newer - self.older) * 0.4999).mid()
            value = self._value(middle)
            if value * at_left > 0:
                self.older, at_left = middle, value
            else:
                self.newer, at_right = middle, value
        return bool(size(at_left - at_right) < swing / 100)

    def __call__(self) -> arb:
        wanted = ctx.prec
        if self.good_to < wanted:
            with precision(wanted + 64):
                a, b = self.older, self.newer
                at_a = self._value(a)
                for _ in range(40):
                    at_b = self._value(b)
                    step = at_b * (b - a) / (at_b - at_a)
                    if not step.is_finite() or at_b.contains(0):
                        break
                    a, at_a, b = b, at_b, (b - step.mid()).mid()
                    if size(step) <= size(b) * two_to(-wanted):
                        break
                self.older, self.newer = (b * (1 + two_to(-wanted // 2))).mid(), b
                self.good_to = wanted
        return self.newer
