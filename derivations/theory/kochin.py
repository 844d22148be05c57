"""The Kochin function of a thin hull in closed form: H(kx, k) = P + iQ = ∬ f_x exp(-k z + i kx x) dx dz.

With a = kx L/2 and b = k T it is (B T/2) Σ U(a) W(b), summed over the products of the hull's surface, where
W = ∫ down(w) exp(-b w) dw, and by parts U = -i a ∫ along(u) exp(i a u) du - along(-1) exp(-i a).
So a flat bow or a step counts as a face of the hull, and a stern that does not close is left open.
"""

from functools import cache
from itertools import islice

import sympy as sp

from wakeproof.derivations.formulas.signs import vanishes
from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.profiles import Profile, end_terms, moment, value_at_start

kx, k = sp.Symbol("kx", real=True), sp.Symbol("k", positive=True)
L, B, T = sp.symbols("L B T", positive=True)


def _tidy_parts(terms: dict[sp.Expr, sp.Expr], waves: dict[sp.Expr, sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    """The real and imaginary parts of Σ amplitude * wave, each over one denominator."""
    real, imag = sp.S.Zero, sp.S.Zero
    for place, amplitude in terms.items():
        x, y = (sp.factor(part) for part in sp.expand_complex(amplitude).as_real_imag())
        c, s = waves[place].as_real_imag()
        real, imag = real + x * c - y * s, imag + x * s + y * c
    return _collected(real), _collected(imag)


def _collected(expr: sp.Expr) -> sp.Expr:
    top, bottom = sp.together(expr).as_numer_denom()
    waves = sorted((call for call in top.atoms(sp.Function) if call.free_symbols), key=sp.default_sort_key)
    return sp.factor_terms(sp.collect(sp.expand(top), waves, sp.factor)) / sp.factor(bottom)


def _along(profile: Profile, a: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    terms = {place: -sp.I * a * amplitude for place, amplitude in end_terms(profile, sp.I * a).items()}
    terms[-sp.S.One] = terms.get(-sp.S.One, 0) - value_at_start(profile)
    return _tidy_parts(terms, {place: sp.exp(sp.I * a * place) for place in terms})


def _down(profile: Profile, b: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    terms = end_terms(profile, -b)
    stand_ins = {place: sp.Function("decay", real=True)(place * b) if place else sp.S.One for place in terms}
    decays = {stand_in: sp.exp(-place * b) for place, stand_in in stand_ins.items() if place}
    real, imag = _tidy_parts(terms, stand_ins)
    return real.xreplace(decays), imag.xreplace(decays)


def kochin_parts(
    surface: Surface, length: sp.Expr = L, beam: sp.Expr = B, draught: sp.Expr = T
) -> tuple[sp.Expr, sp.Expr]:
    """P and Q. At infinite draught the hull is its waterline, all the way down."""
    a, b = sp.Dummy("a", real=True), sp.Dummy("b", positive=True)
    real, imag = sp.S.Zero, sp.S.Zero
    for along, down in surface.products:
        x, y = (sp.factor_terms(part.xreplace({a: kx * length / 2})) for part in _along(along, a))
        if draught is sp.oo:
            c, s = (part / k for part in value_at_start(down).as_real_imag())
        else:
            c, s = (draught * sp.factor_terms(part.xreplace({b: k * draught})) for part in _down(down, b))
        real, imag = real + beam / 2 * x * c - beam / 2 * y * s, imag + beam / 2 * x * s + beam / 2 * y * c
    return real, imag


def series_term(m: int, n: int, length: sp.Expr, beam: sp.Expr, draught: sp.Expr) -> sp.Expr:
    """What multiplies ∬ (∂h/∂u) uᵐ wⁿ du dw in the series of P + iQ."""
    depth = 1 / k if draught is sp.oo else draught * (-k * draught) ** n / sp.factorial(n)
    return beam / 2 * (sp.I * kx * length / 2) ** m / sp.factorial(m) * depth


def kochin_series(
    surface: Surface, terms: int, length: sp.Expr = L, beam: sp.Expr = B, draught: sp.Expr = T
) -> sp.Expr:
    """The first non-vanishing orders of P + iQ, by total degree in kx and k."""

    moduli: dict[sp.Expr, sp.Symbol] = {}  # hidden for a while, so that `expand` leaves denominators alone

    def rectangular(number: sp.Expr) -> sp.Expr:
        changes = {call: sp.expand_complex(call) for call in number.atoms(sp.exp) if call.has(sp.I)}
        for power in (p for p in number.atoms(sp.Pow) if p.base.is_Add and p.exp.is_Integer and p.exp < 0):
            mirror = power.base.xreplace({sp.I: -sp.I})
            changes[power] = (
                mirror * moduli.setdefault(1 / sp.expand(power.base * mirror), sp.Dummy())
            ) ** -power.exp
        return sp.expand(number.xreplace(changes))

    @cache
    def in_length(index: int, m: int) -> sp.Expr:
        along = surface.products[index][0]
        return rectangular((-m * moment(along, m - 1) if m else 0) - (-1) ** m * value_at_start(along))

    @cache
    def in_depth(index: int, n: int) -> sp.Expr:
        down = surface.products[index][1]
        return rectangular(value_at_start(down) * int(n == 0) if draught is sp.oo else moment(down, n))

    def term(m: int, n: int) -> sp.Expr:
        # The moments of a real hull are real, though those of its products need not be.
        total = sp.expand(sp.Add(*[in_length(i, m) * in_depth(i, n) for i in range(len(surface.products))]))
        weight = total.xreplace({sp.I: 0}).xreplace({dummy: value for value, dummy in moduli.items()})
        if vanishes(weight):
            return sp.S.Zero
        return series_term(m, n, length, beam, draught) * sp.factor_terms(weight)

    orders = (sp.Add(*[term(m, degree - m) for m in range(degree + 1)]) for degree in range(2 * terms + 2))
    return sp.Add(*islice((order for order in orders if order != 0), terms))
