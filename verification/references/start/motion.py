"""A planned start in Arb: the speed as polynomials in time, which can be followed off the real axis.

The law is cut where its formula switches. Each part is interpolated at Chebyshev points, and halved until the
last coefficients are negligible.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp
from flint import acb, acb_poly, arb, ctx, fmpz_poly

from wakeproof.derivations.errors import NoReference
from wakeproof.derivations.formulas.size_limits import working_on
from wakeproof.derivations.theory.hulls import HullFormula, w
from wakeproof.derivations.theory.start import s
from wakeproof.verification.evaluation import Budget, Evaluator
from wakeproof.verification.evaluation.digits import ball
from wakeproof.verification.references.hull.kochin import exact

_MOST_PIECES = 400


@dataclass(frozen=True)
class Stretch:
    """A part of the past, by its age: the time from then until now."""

    newest: arb
    oldest: arb
    speeds: acb_poly  # both in the age less `newest`
    distances: acb_poly

    def speed(self, age: acb) -> acb:
        return self.speeds(age - self.newest)

    def behind(self, age: acb) -> acb:
        """The distance run since then."""
        return self.distances(age - self.newest)


class Plan:
    """The speed `final` is reached in the time `ramp`, by a `law` in s."""

    def __init__(self, final: Fraction, ramp: Fraction, law: sp.Expr) -> None:
        self.final, self.ramp, self.law = final, ramp, law

    def _parts(self) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        if self.law.has(sp.Integral, sp.Sum, sp.Product):
            raise NoReference("the reference needs a law in closed form, with no integral, sum or product")
        with working_on("the law"):
            formula = HullFormula(self.law.xreplace({s: w}))
        return [(*ends, expr) for _, ends, expr in formula.each_cell()]

    def derivative(self, time: Fraction, order: int) -> arb:
        """The speed or the acceleration, just after any jump. Not a number if it is infinite."""
        if time >= self.ramp:
            return arb(0) if order else ball(self.final)
        share = sp.Rational(time / self.ramp)
        parts = self._parts()
        with working_on("the law"):
            expr = next(expr for _, upper, expr in parts if share < upper).diff(w, order)
            value = expr.subs(w, share)
            if not value.is_finite:
                value = sp.limit(expr, w, share, "+")
        return exact(value).real * ball(self.final / self.ramp**order) if value.is_finite else arb.nan()

    def past(self, time: Fraction, length: arb, duration: arb, accuracy: float) -> list[Stretch]:
        """From now back to the start, in these units of length and time."""
        final, ramp, now = ball(self.final) * duration / length, ball(self.ramp), ball(time)
        pieces = [(arb(0), now - ramp, acb_poly([1]))] if time > self.ramp else []
        reached = sp.Rational(min(time / self.ramp, 1)) if self.ramp else 0
        for lower, upper, expr in reversed(self._parts()):
            if lower < reached:
                fits = _fits(expr, exact(lower).real, exact(sp.Min(upper, reached)).real, accuracy)
                pieces += [(now - b * ramp, now - a * ramp, fit) for a, b, fit in fits]
        found, run = [], acb(0)
        for index, (newest, oldest, fit) in enumerate(pieces):
            newest, oldest = (newest / duration).mid() if index else arb(0), (oldest / duration).mid()
            speeds = fit(acb_poly([1, -2 / (oldest - newest)])) * final
            found.append(Stretch(newest, oldest, speeds, speeds.integral() + run))
            run = found[-1].behind(acb(oldest))
        return found


def _fits(law: sp.Expr, lower: arb, upper: arb, accuracy: float) -> list[tuple[arb, arb, acb_poly]]:
    """Polynomials on [-1, 1] for pieces of the interval, the latest first."""
    function = Evaluator().in_two_variables(law, s, w, ctx.prec, Budget(1e9))(arb(0))
    count = int(accuracy * 0.7) + 8
    angles = [(arb(2 * j + 1) / (2 * count)) for j in range(count)]
    cosines = [[(n * angle).cos_pi() for angle in angles] for n in range(count)]
    waiting, height = [(lower, upper)], 0.0
    found: list[tuple[arb, arb, acb_poly]] = []
    while waiting:
        a, b = waiting.pop()
        values = [function(((a + b + (b - a) * x) / 2).mid()).real for x in cosines[1]]
        height = max(height, *[abs(float(value)) for value in values])
        if not all(value.is_finite() for value in values) or len(found) + len(waiting) > _MOST_PIECES:
            raise NoReference(f"the law is too rough for the reference, near s = {float(a):.6g}")
        if min(map(float, values)) < -1e-15 * height:
            raise NoReference(
                f"the reference needs a ship that never goes astern, as it does by s = {float(b):.6g}"
            )
        terms = [
            sum(map(arb.__mul__, values, row), arb(0)) * (2 if n else 1) / count
            for n, row in enumerate(cosines)
        ]
        negligible = math.exp(-accuracy - 3) * height / float((b - a) / (upper - lower))
        degree = max((n for n, term in enumerate(terms) if abs(float(term)) > negligible), default=0)
        if degree > count - 5:
            waiting += [(a, (a + b) / 2), ((a + b) / 2, b)]
            continue
        parts = [acb_poly(fmpz_poly.chebyshev_t(n)) * terms[n].mid() for n in range(degree + 1)]
        found.append((a, b, sum(parts, acb_poly([]))))
    return found
