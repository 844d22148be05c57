"""A hull's wetted area to many digits, and a polynomial fit to many digits for a formula with no closed form."""

from itertools import pairwise, product

import sympy as sp
from flint import arb, arb_mat, fmpq, fmpq_poly, fmpz_poly

from wakeproof.derivations.formulas.signs import vanishes
from wakeproof.derivations.theory.hulls import HullFormula, Interval, Surface, u, w
from wakeproof.derivations.theory.profiles import Piece, Profile
from wakeproof.numeric.hull.fitting import Fit, Misfit
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.evaluation.balls import precision, size, two_to
from wakeproof.verification.evaluation.evaluator import TwoVariables
from wakeproof.verification.references.hull.kochin import exact
from wakeproof.verification.references.quadrature import integrate

_AREA_WORK = 4e7
_TRIAL_BITS = 60
_DEGREES = (16, 24, 32, 48, 64, 96, 128)


def wetted_area(
    formula: HullFormula, length: sp.Expr, beam: sp.Expr, draught: sp.Expr, bits: int
) -> arb | None:
    """As `numeric.hull.geometry` defines it, to as many of these bits as a bounded effort gives; None for too few."""
    trial = Budget(_AREA_WORK / 4)
    try:
        area = _area(formula, length, beam, draught, _TRIAL_BITS, trial)
        # The work goes as the square of the bits, and a little more.
        affordable = int(_TRIAL_BITS * (_AREA_WORK / max(trial.spent, 1)) ** 0.45)
        if min(bits, affordable) > _TRIAL_BITS:
            area = _area(formula, length, beam, draught, min(bits, affordable), Budget(3 * _AREA_WORK))
    except (Diverges, Unresolved, OverBudget):
        return None
    return area if area.is_finite() else None


def _area(
    formula: HullFormula, length: sp.Expr, beam: sp.Expr, draught: sp.Expr, bits: int, budget: Budget
) -> arb:
    evaluator, total = Evaluator(), arb(0)
    with precision(bits + 64):
        for (i, along), (j, down) in product(enumerate(formula.stations), enumerate(formula.layers)):
            h = formula.cells[i][j]
            ahead = formula.cells[i + 1][j] if i + 1 < len(formula.stations) else sp.S.Zero
            below = formula.cells[i][j + 1] if j + 1 < len(formula.layers) else sp.S.Zero
            if h.has(sp.Max, sp.Min, sp.Piecewise, sp.Heaviside):
                raise Unresolved("the hull's outline is curved")
            faces = [(beam * draught, (h - ahead).subs(u, along[1]), (w, *down))]
            faces.append((beam * length / 2, (h - below).subs(w, down[1]), (u, *along)))
            for scale, step, span in faces:
                if not vanishes(step):
                    total += evaluator.value(scale * sp.Integral(sp.Abs(step), span), {}, bits, budget).real
            stretch = sp.sqrt(1 + (beam / length * h.diff(u)) ** 2 + (beam / (2 * draught) * h.diff(w)) ** 2)
            if h != 0:
                total += _over_cell(
                    evaluator.in_two_variables(length * draught * stretch, u, w, bits, budget),
                    along,
                    down,
                    bits,
                )
    return total


def _over_cell(function: TwoVariables, along: Interval, down: Interval, bits: int) -> arb:
    stations, layers = ([exact(end).real for end in interval] for interval in (along, down))
    halves = [stations[0], sum(stations) / 2, stations[1]]
    return integrate([(lambda x: integrate([(function(x), layers)], bits + 4), halves)], bits).real


def fit_precisely(formula: HullFormula, bits: int) -> Fit | None:
    """Chebyshev interpolation in each cell, split into products by elimination. None where that stalls."""
    degrees, evaluator = [0, 0], Evaluator()
    with precision(bits + 64):
        while max(degrees) < len(_DEGREES):
            counts = [
                _DEGREES[d] if formula.expr.has(variable) else 1
                for d, variable in zip(degrees, (u, w), strict=True)
            ]
            table = _coefficients(formula, counts, bits, evaluator)
            if not table:
                return None
            scale = max(size(c) for row in table for c in row)
            tails = [
                max(size(c) for i, row in enumerate(table) for j, c in enumerate(row) if (i, j)[axis] % n >= n - 2)
                if n > 1 else arb(0)
                for axis, n in enumerate(counts)
            ]  # fmt: skip
            short = [tail > scale * two_to(-bits) for tail in tails]
            if not any(short) or any(
                s and d + 1 == len(_DEGREES) for s, d in zip(short, degrees, strict=True)
            ):
                break
            degrees = [degree + more for degree, more in zip(degrees, short, strict=True)]
        if max(tails) > scale * 1e-18:
            return None
        products, left = _eliminate(table, max(*tails, scale * two_to(-bits)))
        error = float((left + 4 * max(tails)) * counts[0] * counts[1]) + 1e-300
        pairs = [(_profile(x, formula.stations), _profile(z, formula.layers)) for x, z in products]
    return Fit(Surface(tuple(pairs)), Misfit(2 * error, 2 * error, error))


def _coefficients(
    formula: HullFormula, counts: list[int], bits: int, evaluator: Evaluator
) -> list[list[arb]]:
    """One row for each degree of each station's piece. Empty if the formula cannot be evaluated."""
    angles = [[fmpq(2 * j + 1, 2 * n) for j in range(n)] for n in counts]
    analyses = [
        arb_mat(
            [
                [arb.cos_pi_fmpq(m * angle) * (2 - (m == 0)) / len(own) for angle in own]
                for m in range(len(own))
            ]
        )
        for own in angles
    ]
    table: list[list[arb]] = []
    for along, column in zip(formula.stations, formula.cells, strict=True):
        blocks = []
        for down, expr in zip(formula.layers, column, strict=True):
            places = [
                [(exact((a + b) / 2) + exact((b - a) / 2) * arb.cos_pi_fmpq(angle)).real for angle in own]
                for (a, b), own in zip((along, down), angles, strict=True)
            ]
            lines = map(evaluator.in_two_variables(expr, u, w, bits + 16, Budget(1e9)), places[0])
            values = [[line(z).real for z in places[1]] for line in lines]
            if not all(value.is_finite() for row in values for value in row):
                return []
            blocks.append((analyses[0] * arb_mat(values) * analyses[1].transpose()).mid().tolist())
        table += [[c for part in parts for c in part] for parts in zip(*blocks, strict=True)]
    return table


def _eliminate(table: list[list[arb]], floor: arb) -> tuple[list[tuple[list[arb], list[arb]]], arb]:
    """Take out the row and column through the largest entry, until what is left is below the floor."""
    products: list[tuple[list[arb], list[arb]]] = []
    while True:
        pivot, i, j = max(
            ((size(c), i, j) for i, row in enumerate(table) for j, c in enumerate(row)), key=lambda e: e[0]
        )
        if pivot <= floor:
            return products, pivot
        column, row = [(own[j] / table[i][j]).mid() for own in table], table[i]
        products.append((column, row))
        table = [
            [(c - x * z).mid() for c, z in zip(own, row, strict=True)]
            for own, x in zip(table, column, strict=True)
        ]


def _profile(coefficients: list[arb], intervals: list[tuple[sp.Expr, sp.Expr]]) -> Profile:
    count = len(coefficients) // len(intervals)
    pieces = []
    for interval, (start, stop) in zip(
        intervals, pairwise(range(0, len(coefficients) + 1, count)), strict=True
    ):
        powers = sum(
            (c.fmpq() * fmpq_poly(fmpz_poly.chebyshev_t(n)) for n, c in enumerate(coefficients[start:stop])),
            fmpq_poly(),
        ).coeffs()
        pieces.append(
            Piece(*interval, {sp.S.Zero: tuple(sp.Rational(int(c.p), int(c.q)) for c in powers or [fmpq(0)])})
        )
    return tuple(pieces)
