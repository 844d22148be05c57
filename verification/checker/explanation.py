"""The simple reason why two sides differ: a sign, a constant, or a monomial, on the whole or on one term."""

import itertools
import math
from fractions import Fraction

import sympy as sp
from flint import acb

from wakeproof.derivations.formulas.held import held_sum
from wakeproof.verification.checker.comparison import Comparison, Outcome, Sides
from wakeproof.verification.checker.sampling import Request, Sampler
from wakeproof.verification.checker.survey import LEAST_BITS
from wakeproof.verification.evaluation import Budget, Diverges, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.evaluator import Point

_MAX_TERMS = 6
_IRRATIONALS = [
    unit * sp.pi**power * sp.sqrt(root)
    for root, power, unit in itertools.product(
        (1, 2, 3), (0, 1, -1, 2, -2, sp.S.Half, -sp.S.Half, 3 * sp.S.Half, -3 * sp.S.Half), (1, sp.I)
    )
]


def explain(sides: Sides, found: Comparison, sampler: Sampler, budget: Budget) -> tuple[str, sp.Expr] | None:
    """Words for the slip, and the right-hand side with it mended; checked at two more points."""
    if not (isinstance(found.left, acb) and isinstance(found.right, acb)):
        return None
    terms = list(sides.right.args[:_MAX_TERMS]) if sides.right.is_Add else []
    others = [
        point
        for point in (sampler.draw(Request()), sampler.draw(next(sampler.further(), Request())))
        if point
    ]
    for term in [sides.right, *terms, sp.S.One]:
        try:
            factor = _monomial(sides, term, found.point, sampler, budget)
        except (Diverges, Unresolved, OverBudget):
            continue
        if factor is None:
            continue
        others_of_side = [part for part in sp.Add.make_args(sides.right) if part is not term]
        added = (factor if term in sp.Add.make_args(sides.right) else factor - 1) * term
        mended = factor * term if term is sides.right else held_sum(*others_of_side, added)
        trial = Sides(sides.left, mended, sides.evaluator)
        if all(trial.compare(p, LEAST_BITS, budget).outcome is Outcome.AGREE for p in [found.point, *others]):
            return _words(factor, term, sides.right), mended
    return None


def _words(factor: sp.Expr, term: sp.Expr, whole: sp.Expr) -> str:
    if term is not whole and term == 1:
        return f"the two sides differ by {factor - 1}"
    part = "it" if term is whole else f"the term {term}" if len(str(term)) < 60 else "one term"
    if factor == -1:
        return f"{part} has the wrong sign"
    if factor == 0:
        return "it should be 0" if term is whole else f"{part} should not be there"
    return f"{part} should be multiplied by {factor}"


def _monomial(sides: Sides, term: sp.Expr, point: Point, sampler: Sampler, budget: Budget) -> sp.Expr | None:
    def ratio(at: Point) -> complex:
        left, right, part = sides.evaluator.values([sides.left, sides.right, term], at, LEAST_BITS, budget)
        if not all(isinstance(value, acb) for value in (left, right, part)):
            raise Unresolved
        with precision(128):
            value = (left - right + part) / part  # type: ignore[operator]
            return 0j if value.contains(0) and value.rad() < 1e-12 else complex(value)

    base = ratio(point)
    if base == 0:
        return sp.S.Zero
    monomial = sp.S.One
    for symbol, value in point.items():
        candidates = [value * sp.Rational(n, 100) for n in (107, 93, 101, 99)] + [value + 2, value - 2]
        moved = (
            next((v for v in candidates if v * value > 0 and sampler.contains({**point, symbol: v})), None)
            if value.is_real
            else None
        )
        if moved is None:
            continue
        change = abs(ratio({**point, symbol: moved}) / base)
        power = _simple(math.log(change) / math.log(moved / value), 12) if 0 < change < math.inf else None
        if power is None or abs(power) > 12:
            return None
        monomial *= symbol**power
    constant = base / complex(monomial.xreplace(point))
    for irrational in _IRRATIONALS:
        rest = constant / complex(irrational)
        rational = _simple(rest.real, 1000) if abs(rest.imag) < 1e-11 * abs(rest) else None
        if rational and abs(rational.p) < 10**5:
            return rational * irrational * monomial
    return None


def _simple(value: float, largest_denominator: int) -> sp.Rational | None:
    if not math.isfinite(value):
        return None
    near = Fraction(value).limit_denominator(largest_denominator)
    return (
        sp.Rational(near.numerator, near.denominator)
        if abs(value - near) < 1e-11 * max(1, abs(value))
        else None
    )
