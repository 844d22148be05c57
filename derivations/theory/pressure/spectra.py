"""The spectrum of a pressure: from its shape, and as a sum of waves from its edges."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError, Refusal
from wakeproof.derivations.formulas.branches import branches
from wakeproof.derivations.theory.pressure.elevation import alpha, k

MAX_DEGREE = 60
_WAVY = (sp.sin, sp.cos, sp.sinc, sp.sinh, sp.cosh)


Term = tuple[sp.Expr, sp.Expr, sp.Expr]  # c, n and p in c kⁿ exp(-pk)


class Edge(NamedTuple):
    """The term amplitude · exp(-width k - i place k), whose amplitude is algebraic in k."""

    amplitude: sp.Expr
    place: sp.Expr
    width: sp.Expr


def _exponentials(expr: sp.Expr, variable: sp.Symbol) -> dict[sp.Expr, sp.Expr] | None:
    """Each rate r with its factor in Σ factor · exp(r · variable). None if an exponent is not linear."""
    if any(abs(p.exp) > MAX_DEGREE for p in expr.atoms(sp.Pow) if p.exp.is_number and p.base.has(variable)):
        return None
    expr = expr.replace(sp.sinc, lambda x: sp.sin(x) / x).rewrite(_WAVY, sp.exp)
    # Expansion must not reach into a denominator, or move a decaying exponential there.
    held = {p: sp.Dummy() for p in expr.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0)}
    rates = {}
    for wave in expr.atoms(sp.exp):
        if (rate := wave.exp.diff(variable)).has(variable):
            return None
        rates[sp.Dummy()] = (wave, rate)
    hidden = expr.xreplace(held | {wave: name for name, (wave, _) in rates.items()})
    back = {name: p for p, name in held.items()}
    back |= {name: wave.subs(variable, 0) for name, (wave, _) in rates.items()}
    found: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(hidden.expand()):
        total = sp.Add(*[rates[name][1] * n for name, n in term.as_powers_dict().items() if name in rates])
        found[total.expand()] += term.xreplace(back)
    return {rate: factor for rate, factor in found.items() if factor != 0}


@lru_cache(maxsize=64)
def edges(spectrum: sp.Expr) -> tuple[tuple[Edge, ...], float] | None:
    """The edges, and a wave number beyond which their amplitudes are analytic for |arg k| ≤ π/3.

    None if the spectrum has no such form. A pole on the real axis is refused.
    """
    terms = _exponentials(spectrum, k)
    if terms is None or any(f.has(k) for term in terms.values() for f in term.atoms(sp.Function)):
        return None
    reach = 0.0
    for power in {p for term in terms.values() for p in term.atoms(sp.Pow) if p.has(k) and p.base != k}:
        if power.exp.has(k) or not power.base.is_polynomial(k):
            return None
        factors = [complex(c) for c in sp.Poly(power.base, k).all_coeffs()]
        # A root of anything else might meet its cut.
        if not power.exp.is_Integer and (len(factors) > 3 or factors[0].imag or factors[0].real < 0):
            return None
        reach = max(reach, 2 * float(np.abs(np.roots(factors)).max(initial=0)))
    return tuple(Edge(term, -sp.im(rate), -sp.re(rate)) for rate, term in terms.items()), reach


def powers_of(spectrum: sp.Expr) -> list[Term] | None:
    """As a sum of powers times decaying exponentials, if it is one."""
    terms = []
    for edge in found[0] if (found := edges(spectrum)) else ():
        for term in sp.Add.make_args(edge.amplitude.expand()):
            factor, power = term.as_coeff_exponent(k)
            if factor.has(k) or not (edge.width > 0 and power.is_real and power > -2):
                return None
            terms.append((factor, power, edge.width + sp.I * edge.place))
    return terms


def require_no_pole(spectrum: sp.Expr) -> None:
    """Sampling would miss a pole that lies where the spectrum has otherwise died away."""
    for power in spectrum.atoms(sp.Pow) if not spectrum.has(sp.Piecewise, sp.Heaviside) else ():
        if (
            power.exp.is_number
            and power.exp.is_negative
            and power.base.has(k)
            and power.base.is_polynomial(k)
        ):
            if sp.degree(power.base, k) > 4:
                continue
            for root in (root for root in sp.roots(power.base, k) if root.is_positive):
                near, nearer = (
                    abs(spectrum.subs(k, root + sp.Rational(1, 10**n)).evalf(20)) for n in (20, 30)
                )
                if nearer > 10**9 * near:
                    raise InputError(f"the integral diverges: the spectrum has a pole at k = {float(root):g}")


def spectrum_of(shape: sp.Expr) -> sp.Expr:
    """ψ(k) = ∫ H(α) exp(-ikα) dα."""
    total = sp.S.Zero
    for start, end, expr in branches(shape, alpha, -sp.oo, sp.oo):
        if expr.has(sp.nan):
            raise InputError("the shape is undefined in places: end its Piecewise with (0, True)")
        terms = _exponentials(expr, alpha)
        if terms is not None and all(factor.is_polynomial(alpha) for factor in terms.values()):
            total += sum(_by_parts(factor, rate, start, end) for rate, factor in terms.items())
        else:
            total += _by_sympy(expr, start, end)
    return total


def _by_parts(polynomial: sp.Expr, rate: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    total, whole = sp.S.Zero, rate - sp.I * k
    for place, side in ((start, -1), (end, 1)):
        if not place.is_finite:
            if not (side * sp.re(rate)).is_negative:
                raise InputError("the shape does not die away far from its centre, so its spectrum diverges")
            continue
        for n in range(sp.degree(polynomial, alpha) + 1):
            slope = polynomial.diff(alpha, n).subs(alpha, place) * sp.exp(rate * place)
            total += side * (-1) ** n * slope * sp.exp(-sp.I * k * place) / whole ** (n + 1)
    return total


def _by_sympy(expr: sp.Expr, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    everywhere = start == -sp.oo and end == sp.oo
    if everywhere and expr.is_rational_function(alpha):
        return _by_residues(expr)
    if everywhere and (gaussians := _by_gauss(expr)) is not None:
        return gaussians
    found = sp.integrate(expr * sp.exp(-sp.I * k * alpha), (alpha, start, end), meijerg=True)
    if found.has(sp.Integral, sp.meijerg, sp.exp_polar, sp.oo, sp.nan, sp.zoo):
        raise Refusal(
            f"SymPy finds no spectrum for the shape {expr}; give the spectrum, or polynomial pieces"
        )
    return found


def _by_residues(expr: sp.Expr) -> sp.Expr:
    """The path closes below the axis."""
    top, bottom = (sp.Poly(part, alpha) for part in sp.fraction(sp.cancel(expr)))
    poles = sp.roots(bottom, cubics=False, quartics=bottom.length() == 2)
    if top.degree() >= bottom.degree() or any(pole.is_real for pole in poles):
        raise InputError("the shape has a pole, or does not die away, so its spectrum diverges")
    if sum(poles.values()) < bottom.degree():
        raise Refusal(f"SymPy finds no poles for the shape {expr}; give the spectrum")
    total = sp.S.Zero
    for pole, order in ((pole, order) for pole, order in poles.items() if sp.im(pole) < 0):
        rest = bottom.LC() * sp.Mul(*[(alpha - other) ** n for other, n in poles.items() if other != pole])
        regular = top.as_expr() / rest * sp.exp(-sp.I * k * alpha)
        total += (
            -2 * sp.pi * sp.I * regular.diff(alpha, order - 1).subs(alpha, pole) / sp.factorial(order - 1)
        )
    return total


def _by_gauss(expr: sp.Expr) -> sp.Expr | None:
    """For sums of polynomials times Gaussians. A factor α is i d/dk."""
    total = sp.S.Zero
    for term in sp.Add.make_args(expr.rewrite(_WAVY, sp.exp).expand()):
        waves = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.exp)]
        exponent, factor = sp.Add(*[wave.exp for wave in waves]), term / sp.Mul(*waves)
        if not (factor.is_polynomial(alpha) and exponent.is_polynomial(alpha)):
            return None
        if sp.degree(exponent, alpha) != 2:
            return None
        a, b, c = sp.Poly(exponent, alpha).all_coeffs()
        if not a.is_negative:
            raise InputError("the shape does not die away far from its centre, so its spectrum diverges")
        plain = sp.sqrt(-sp.pi / a) * sp.exp((c - (b - sp.I * k) ** 2 / (4 * a)).expand())
        total += sum(size * sp.I**n * plain.diff(k, n) for (n,), size in sp.Poly(factor, alpha).terms())
    return total
