"""A hull's closed forms in dimensionless groups and named parts.

The oscillation is bilinear in the derivatives of |H|² and of the start's z (see `start.py`), so each of those gets
a name. They are taken along the edge o = q and across it, not in kx and k. A step across the edge counts for two
along it, so four orders need 16 derivatives of each and not 28.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import product
from math import comb

import sympy as sp

from wakeproof.derivations.formulas.short_form import ShortForm, gathered, pruned, width, with_parts_named
from wakeproof.derivations.formulas.size_limits import working_on
from wakeproof.derivations.theory import kochin, start
from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.start import Orders, c, g, s

a = sp.Symbol("a", real=True)
b, nu, tau = sp.symbols("b nu tau", positive=True)

Derivatives = Callable[[Orders], Sequence[sp.Expr]]  # a real and an imaginary part, to each order
Product = tuple[sp.Expr, sp.Expr, sp.Expr]  # a number, a function of a and a function of b


class _Names(dict[sp.Symbol, sp.Expr]):
    def give(self, name: str, definition: sp.Expr) -> sp.Expr:
        """What to write for it."""
        if definition.as_coeff_Mul()[1].is_Atom:
            return definition
        same = (known for known, its in self.items() if its == definition and known.name[0] == name[0])
        symbol = next(same, sp.Symbol(name))
        self[symbol] = definition
        return symbol

    def by_family(self, letters: str) -> dict[sp.Symbol, sp.Expr]:
        return dict(sorted(self.items(), key=lambda item: letters.index(item[0].name[0])))


def short_kochin(parts: Sequence[sp.Expr], series: sp.Expr, dimensions: Sequence[sp.Expr]) -> ShortForm:
    """P, Q, H and the series, in a = kx L/2 and b = k T."""
    length, _, draught = dimensions
    groups, inverse = {a: kochin.kx * length / 2}, {kochin.kx: 2 * a / length}
    if draught is not sp.oo:
        groups[b], inverse[kochin.k] = kochin.k * draught, b / draught
    real, imag = (gathered(part.xreplace(inverse)) for part in parts)
    whole = sp.Add(*[unit * sp.Symbol(n) for n, unit, x in (("P", 1, real), ("Q", sp.I, imag)) if x != 0])
    form = ShortForm((real, imag, whole, sp.factor_terms(series.xreplace(inverse))), groups)
    return pruned(with_parts_named(form, taken="HLBT"), groups)


def _edge_weights(order: int) -> dict[Orders | None, dict[Orders, sp.Expr]]:
    """`start.weights` over √2 i^(order - 1), by the derivative of z and then of |H|², along the edge and across."""

    def turned(orders: Orders | None) -> Iterator[tuple[Orders | None, int]]:
        # The first derivative is the one along the edge, less the second.
        if orders is None:
            yield None, 1
        else:
            i, j = orders
            yield from (((m, i - m + j), comb(i, m) * (-1) ** (i - m)) for m in range(i + 1))

    found: dict[Orders | None, dict[Orders, sp.Expr]] = defaultdict(lambda: defaultdict(lambda: sp.S.Zero))
    for (of_hull, of_start), weight in start.weights(order).items():
        weight = sp.expand(weight / sp.sqrt(2) / sp.I ** (order - 1))
        for (hull, x), (motion, y) in product(turned(of_hull), turned(of_start)):
            found[motion][hull] += x * y * weight  # type: ignore[index]
    return {
        motion: kept for motion, row in found.items() if (kept := {k: w for k, w in row.items() if w != 0})
    }


def _poles(expr: sp.Expr) -> sp.Expr:
    """The sums below its fraction bar, which sines and exponentials in the hull's formula bring."""
    below = (f for f in sp.Mul.make_args(expr) if f.is_Pow and f.base.is_Add and f.exp.is_negative)
    return sp.Mul(*[f for f in below if f.free_symbols])


def _products(total: sp.Expr) -> list[Product]:
    terms = (term.as_independent(a, b, as_Add=False) for term in sp.Add.make_args(total) if term != 0)
    return [(size, *rest.as_independent(b, as_Add=False)) for size, rest in terms]


def _fewest(products: list[Product]) -> list[Product]:
    """The same sum, with no function of a that is a combination of shorter ones."""
    if len(products) < 2 or any(_poles(along * down) != 1 for _, along, down in products):
        return products
    products = sorted(products, key=lambda term: width(term[1]))
    columns = [sp.expand(along).as_coefficients_dict() for _, along, _ in products]
    monomials = list(sp.ordered(set().union(*columns)))
    shares, pivots = sp.Matrix([[column[m] for column in columns] for m in monomials]).rref()
    downs = shares * sp.Matrix([size * down for size, _, down in products])
    merged = (products[j][1] * sp.factor_terms(sp.expand(downs[i])) for i, j in enumerate(pivots))
    return [term for each in merged for term in _products(each)] if len(pivots) < len(products) else products


def _scaled_derivatives(names: _Names, stem: str, expr: sp.Expr, x: sp.Symbol) -> Callable[[int], sp.Expr]:
    """The names of xᵐ dᵐ/dxᵐ of a sum of waves over a polynomial."""

    @cache
    def plain(of: sp.Expr, m: int) -> sp.Expr:
        return sp.expand(x * plain(of, m - 1).diff(x) - (m - 1) * plain(of, m - 1)) if m else sp.expand(of)

    def tidy(total: sp.Expr) -> sp.Expr:
        waves = sorted((call for call in total.atoms(sp.Function) if call.has(x)), key=sp.default_sort_key)
        weights = sp.collect(total, waves, evaluate=False, exact=True)
        return gathered(sp.Add(*[wave * sp.factor_terms(weight) for wave, weight in weights.items()]))

    top, bottom = expr / _poles(expr), 1 / _poles(expr)

    @cache
    def below(m: int) -> sp.Expr:
        return names.give(f"{'D' if x == a else 'E'}{stem[1:]}{m}", tidy(plain(bottom, m)) if m else bottom)

    @cache
    def named(m: int) -> sp.Expr:
        # Leibniz's rule on expr · bottom = top, as the quotient's own derivatives grow too fast.
        earlier = sp.Add(*[comb(m, j) * below(m - j) * named(j) for j in range(m)])
        return names.give(f"{stem}{m}", (tidy(plain(top, m)) - earlier) / below(0))

    return named


def _of_hull(names: _Names, surface: Surface, draught: sp.Expr) -> Derivatives:
    """Those of 2H/BT, a sum of functions X(a) times functions Y(b), each times aⁱ bʲ."""
    parts = kochin.kochin_parts(
        surface, sp.Integer(2), sp.Integer(2), draught if draught is sp.oo else sp.S.One
    )
    factors = [_fewest(_products(part.xreplace({kochin.kx: a, kochin.k: b}))) for part in parts]
    tables = {}
    for place, letter, x in ((1, "X", a), (2, "Y", b)):
        distinct = list(dict.fromkeys(term[place] for side in factors for term in side))
        for n, expr in enumerate(distinct, 1):
            tables[expr] = _scaled_derivatives(names, f"{letter}{n}_" if distinct[1:] else letter, expr, x)
    if draught is sp.oo:
        tables[1 / b] = lambda m: (-1) ** m * sp.factorial(m)  # with 4/ν for T, b is 1
    return lambda orders: [
        sp.Add(*[size * tables[along](orders[0]) * tables[down](orders[1]) for size, along, down in side])
        for side in factors
    ]


def _of_any_hull(orders: Orders) -> list[sp.Expr]:
    return [(nu / 4) ** sum(orders) * sp.Symbol(f"{n}_{orders[0]}_{orders[1]}", real=True) for n in "PQ"]


def _squared(names: _Names, derivatives: Derivatives) -> Callable[[Orders], sp.Expr]:
    """The names of the derivatives of P² + Q², along the edge and across it."""

    @cache
    def part(side: int, i: int, j: int) -> sp.Expr:
        total = sp.Add(*[comb(i, m) * derivatives((m, i - m + j))[side] for m in range(i + 1)])
        return names.give(f"{'pq'[side]}{i}{j}", gathered(sp.factor_terms(total)))

    @cache
    def squared(orders: Orders) -> sp.Expr:
        i, j = orders
        terms = (
            comb(i, m) * comb(j, n) * part(side, m, n) * part(side, i - m, j - n)
            for side, m, n in product(range(2), range(i + 1), range(j + 1))
        )
        return names.give(f"N{i}{j}", sp.Add(*terms))

    return squared


def _of_start(names: _Names, law: sp.Expr) -> Derivatives:
    """The names of τ^(m + n + 1) ∫₀¹ law · lagᵐ (1 - s)ⁿ exp(i phase) ds: the derivatives of z, over i^(m + n)."""
    behind = working_on("the law")(start.distance_behind)(law)
    lag = 1 - s - behind
    if law.atoms(sp.Symbol) <= {s}:  # or the plain name might be one that the law binds
        lag = lag.xreplace(dict.fromkeys(behind.atoms(sp.Dummy), sp.Symbol("r", real=True)))
    if law == s:
        unit = sp.sqrt(tau / sp.pi) / 2
        r = names.give("r", unit)
        calls = {f(n * unit): f(n * r) for f in (sp.fresnelc, sp.fresnels) for n in (1, 2)}
        in_r = (gathered((x * unit).xreplace(calls) / r) for x in start.fresnel_parts(tau))
        fresnel = [names.give(name, x) for name, x in zip("FG", in_r, strict=True)]
        waves = {f(3 * tau / 8): names.give(n, f(3 * tau / 8)) for n, f in (("U", sp.cos), ("V", sp.sin))}
    else:
        law, lag = names.give("v", law), names.give("d", lag)
        phase = names.give("phi", sp.factor_terms(start.start_integrand(law, 1 - s - lag, tau, (0, 0))[1]))

    @cache
    def named(orders: Orders) -> list[sp.Expr]:
        m, n = orders
        amplitude, power = law * lag**m * (1 - s) ** n, m + n + 1
        if law == s and n > 1:
            return [2 * tau * x for x in named((m + 1, n - 2))]  # the lag is (1 - s)²/2
        if law == s:
            parts = [
                gathered(sp.expand(x.xreplace(waves))) for x in start.chirp(amplitude, power, tau, fresnel)
            ]
        else:
            parts = [tau**power * sp.Integral(amplitude * f(phase), (s, 0, 1)) for f in (sp.cos, sp.sin)]
        return [names.give(f"{letter}{m}{n}", x) for letter, x in zip("CS", parts, strict=True)]

    return named


def short_oscillation(
    hull: tuple[Surface, list[sp.Expr]] | None, law: sp.Expr | None, terms: int
) -> ShortForm:
    """sin_1, cos_1, sin_2 and so on, for a surface with its dimensions or for any P + iQ."""
    groups = {nu: g / c**2, tau: g * start.t0 / c}
    scale = sp.sqrt(2) * start.rho * g / sp.pi
    derivatives: Derivatives = _of_any_hull
    of_hull, of_start, sums = _Names(), _Names(), _Names()
    if hull is not None:
        surface, (length, beam, draught) = hull
        depth = 4 / nu if draught is sp.oo else draught
        groups |= {a: nu * length / 8, b: nu * depth / 4}
        scale *= (beam * depth / 2) ** 2
        derivatives = _of_hull(of_hull, surface, draught)
    squared = _squared(of_hull, derivatives)
    motion = None if law is None else _of_start(of_start, law)
    # After an impulsive start the first order has no cosine, so the scale would be used once.
    scale = scale * nu if law is None and terms == 1 else sums.give("K", scale * nu)
    found = []
    for order in range(1, terms + 1):
        real, imag = [], []
        rows = {key: row for key, row in _edge_weights(order).items() if key is None or motion}
        for key, row in rows.items():
            # A derivative in kx/ν is four times one that is scaled by the point, kx = ν/4.
            total = sp.Add(*[weight * 4 ** sum(of) * squared(of) for of, weight in row.items()])
            turn = sp.I ** (order - 1 + (-1 if key is None else sum(key)))
            size, total = sp.expand(total * (sp.I if key is None else 1)).as_content_primitive()
            weight = sums.give(f"A{order}" + ("" if key is None else f"_{key[0]}{key[1]}"), total)
            x, y = (1, 0) if key is None or motion is None else motion(key)
            cosine, sine = turn.as_real_imag()
            real.append(size * weight * (cosine * x - sine * y))
            imag.append(size * weight * (cosine * y + sine * x))
        found += [scale * (c / g) ** order * sp.factor_terms(x) for x in (-sp.Add(*imag), sp.Add(*real))]
    form = ShortForm(tuple(found), groups | of_hull.by_family("DXEYpqN") | of_start | sums)
    return pruned(form, [a, b, tau])


def short_numbers(formulas: Mapping[str, sp.Expr], rates: Mapping[str, sp.Expr]) -> ShortForm:
    """A table's oscillation, in which t₀ may be a symbol. `rates` has g/c by the ending of each speed's names."""
    groups, found = {}, []
    for name, expr in formulas.items():
        ending = max((key for key in rates if name.endswith(key)), key=len)
        own = sp.Symbol(f"tau{ending}", positive=True)
        groups[own] = rates[ending] * start.t0
        # Only inside calls, where all is exact: the rounded numbers outside must keep their digits.
        calls = expr.atoms(sp.Function, sp.Integral)
        found.append(gathered(expr.xreplace({x: x.xreplace({start.t0: own / rates[ending]}) for x in calls})))
    return pruned(with_parts_named(ShortForm(tuple(found), groups)), groups)
