"""The coefficients of a table of offsets, as numbers, each with only the digits that rounding leaves it."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError, TheoryWarning
from wakeproof.derivations.theory import kochin, start
from wakeproof.numeric.hull.hull import Hull, TableShape
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.numeric.quantities import Number, Numbers, as_text, positive
from wakeproof.numeric.start.oscillation import squared_derivative, table_derivatives
from wakeproof.verification.problems.michell.steady import Steady

USUAL_FROUDE = "0.2,0.3,0.4,0.5"
MAX_SPEEDS = 100


def cases(
    hull: Hull, froude: Numbers | None, speed: Numbers | None, g: Number, rho: Number
) -> dict[str, Steady]:
    """Each speed, by what is added to a coefficient's name: nothing if there is only one."""
    if froude is None and speed is None:
        froude = USUAL_FROUDE
        message = f"a table has no closed form, so these are numbers, at the Froude numbers {froude.replace(',', ', ')}"
        warnings.warn(f"{message}, with g = {g} and a density of {rho}", TheoryWarning, stacklevel=4)
    steady = Steady.of(hull, froude, speed, g, rho)
    if len(steady) > MAX_SPEEDS:
        raise InputError(f"there are {len(steady)} speeds; the limit for coefficients is {MAX_SPEEDS}")
    label = {"froude": "Fr", "speed": "c"}[steady.by]
    found = {}
    for value in map(steady.given.__getitem__, range(len(steady))):
        suffix = f"_{label}{as_text(value)}".replace(".", "p").replace("/", "over")
        found[suffix * (len(steady) > 1)] = Steady.of(hull, **{steady.by: [value]}, g=g, rho=rho)
    return found


def _earned(value: float, error: float) -> sp.Expr:
    digits = min(15, int(math.log10(abs(value) / (2 * error)))) if abs(value) > 20 * error else 0
    return sp.Float(f"{value:.{digits - 1}e}", digits) if digits else sp.S.Zero


def _rounding(hull: Hull, a: float) -> float:
    """Of K at b = 0, or any of its moments in u and w."""
    return 2 * EPSILON * (100 + 2 * a) * hull.shape.kochin.size


def kochin_numbers(hull: Hull, terms: int, speeds: Mapping[str, Steady]) -> dict[str, sp.Expr]:
    """P, Q and H for the transverse wave at each speed, kx = k = g/c²; and the series."""
    assert isinstance(hull.shape, TableShape)
    found: dict[str, sp.Expr] = {}
    for suffix, steady in speeds.items():
        kappa, beta, size = steady.scales(float(steady.wavenumber(0)))
        value, error = size * hull.shape.geometry.moments(kappa, beta, 1)[0, 0], size * _rounding(hull, kappa)
        real, imag = _earned(value.real, error), _earned(value.imag, error)
        found |= {f"P{suffix}": real, f"Q{suffix}": imag, f"H{suffix}": real + sp.I * imag}
    moments = hull.shape.geometry.moments(0, 0, 2 * terms + 2).real
    length, beam, draught = (sp.Rational(x or 0) for x in (hull.length, hull.beam, hull.draught))

    def term(m: int, n: int) -> sp.Expr:
        scale, powers = kochin.series_term(m, n, length, beam, draught).as_coeff_Mul()
        if not 1e-280 < abs(scale) < 1e280:
            raise InputError(f"{terms} terms take the series outside the range of double precision")
        return _earned(float(scale) * moments[m, n], abs(float(scale)) * _rounding(hull, m + n)) * powers

    orders = (sp.Add(*[term(m, degree - m) for m in range(degree + 1)]) for degree in range(len(moments)))
    return found | {"H_series": sp.Add(*islice((order for order in orders if order != 0), terms))}


def oscillation_numbers(
    general: Mapping[str, sp.Expr],
    stand_ins: Mapping[sp.Symbol, start.Orders],
    speeds: Mapping[str, Steady],
    ramp: Number | None,
) -> Iterator[tuple[str, sp.Expr]]:
    """Formulas that are linear in the derivatives of |H|², at each speed. Without a ramp t_0 stays a symbol."""
    count = 1 + max(max(orders) for orders in stand_ins.values())
    weights = {
        name: [(formula.diff(own), orders) for own, orders in stand_ins.items()]
        for name, formula in general.items()
    }
    for suffix, steady in speeds.items():
        shape = steady.hull.shape
        assert isinstance(shape, TableShape)
        kappa, beta, size = steady.scales(float(steady.wavenumber(0)))
        derivatives: Array = size * table_derivatives(shape.geometry, kappa, beta, count)
        slips = (
            size
            * _rounding(steady.hull, kappa + count)
            * np.outer(*[x ** np.arange(count) for x in (kappa, beta)])
        )
        upper = np.abs(derivatives) + slips
        known = {start.g: steady.g, start.rho: steady.rho} | (
            {start.t0: positive(ramp, "the ramp")} if ramp is not None else {}
        )
        values = {symbol: sp.Rational(value) for symbol, value in known.items()}
        values[start.c] = sp.sqrt(sp.Rational(steady.g / steady.wavenumber(0)))
        for name, parts in weights.items():
            sums: dict[sp.Expr, Array] = defaultdict(lambda: np.zeros(2))
            for weight, orders in parts:
                value = squared_derivative(derivatives, orders)
                error = squared_derivative(upper, orders) - squared_derivative(np.abs(derivatives), orders)
                given = weight.xreplace(values)
                for term in sp.Add.make_args(sp.expand(given) if given.free_symbols else given.evalf(20)):
                    number, rest = term.as_independent(start.t0, as_Add=False)
                    sums[rest] += float(number) * value, abs(float(number)) * error
            yield name + suffix, sp.Add(*[_earned(*total) * rest for rest, total in sums.items()])
