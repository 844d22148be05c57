"""Where a formula may change form as one of its symbols varies. The sampler tests at each place and on both sides."""

import itertools
from collections.abc import Iterator

import sympy as sp

from wakeproof.derivations.formulas.held import substituted
from wakeproof.verification.evaluation.break_points import watched_quantities
from wakeproof.verification.evaluation.waves import derivative, exponent_of, varying_parts

_MOST = 6
_MOST_FREQUENCIES = 4


def joints(formulas: list[sp.Expr], symbol: sp.Symbol) -> list[sp.Expr]:
    """Quantities that vanish at those places."""
    found = [q for formula in formulas for integral in _integrals(formula) for q in _of_integral(integral)]
    found += [q for formula in formulas for q in watched_quantities(formula, symbol, turning_points=False)]
    simple = [q for q in found if q.has(symbol) and q.is_polynomial(symbol) and not q.has(sp.I)]
    normal = [-q if q.could_extract_minus_sign() else q for q in simple if q.count_ops() < 12]
    return list(dict.fromkeys(normal))[:_MOST]


def _integrals(formula: sp.Expr) -> list[sp.Integral]:
    return sorted(formula.atoms(sp.Integral), key=sp.default_sort_key)


def _of_integral(integral: sp.Integral) -> Iterator[sp.Expr]:
    """A singular point meets an end of the range; or, on an infinite range, the frequencies cancel."""
    variable, *ends = integral.limits[0]
    for end in (end for end in ends if not end.is_infinite):
        quantities = watched_quantities(integral.function, variable, turning_points=False)
        yield from (substituted(quantity, {variable: end}) for quantity in quantities)
    if not any(end.is_infinite for end in ends):
        return
    exponents = (
        exponent_of(part, variable) for part in dict.fromkeys(varying_parts(integral.function, variable))
    )
    rates = [derivative(w, variable).as_coefficient(sp.I) for w in exponents if w is not None]
    steady = [rate for rate in rates if rate is not None and not rate.has(variable)]
    if 1 < len(steady) <= _MOST_FREQUENCIES:
        for signs in itertools.product((1, -1), repeat=len(steady) - 1):
            yield steady[0] + sum(sign * rate for sign, rate in zip(signs, steady[1:], strict=True))
