"""The form that stays valid as two stationary points meet (Chester, Friedman and Ursell, 1957).

With the phase written as η + u³/3 - ζu, the pair adds

    2π exp(i t η) Σₖ t^-k [pₖ t^(-1/3) Ai(-t^(2/3) ζ) - i qₖ t^(-2/3) Ai'(-t^(2/3) ζ)].

Away from the caustic this must give back each point's own series, and that fixes pₖ and qₖ, order by order. Beyond
it the points are complex conjugates and the same formulas hold. At it they are 0/0, and the series of the one
degenerate point takes over.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from wakeproof.derivations.asymptotics.coefficient import Coefficient
from wakeproof.derivations.asymptotics.gathering import first_terms
from wakeproof.derivations.asymptotics.general_point import Place
from wakeproof.derivations.asymptotics.integrand import Wave
from wakeproof.derivations.asymptotics.result import CriticalPoint, Expansion
from wakeproof.derivations.asymptotics.roots import Root
from wakeproof.derivations.asymptotics.series import Series
from wakeproof.derivations.asymptotics.side import Piece
from wakeproof.derivations.asymptotics.single import Problem
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts, vanishes

THIRD = sp.Rational(1, 3)


class Jet(NamedTuple):
    """What the formulas need of one stationary point."""

    amplitude: Sequence[sp.Expr]  # its derivatives there, from the 0th to the (2·orders - 2)th
    phase: Sequence[sp.Expr]  # from the 0th to the (2·orders)th


def airy_scale(separation: sp.Expr, rise: sp.Expr) -> sp.Expr:
    """ζ, from the second point less the first, and its phase less the first's. It is real on both sides."""
    return separation**2 * ((3 * rise / (4 * separation**3)) ** 2) ** THIRD


def airy_root(zeta: sp.Expr, rise: sp.Expr) -> sp.Expr:
    """u at the second point, which is ±√ζ."""
    return -3 * rise / (4 * zeta)


def own_series(jet: Jet, orders: int) -> list[sp.Expr]:
    """The coefficients of t^-k in a point's series, without the factor √(2πi / (t g''))."""
    count, curvature = 2 * orders - 1, jet.phase[2]
    amplitude = [Coefficient.of(jet.amplitude[n] / sp.factorial(n)) for n in range(count)]
    unit = Series(
        0, [Coefficient.of(2 * jet.phase[n] / (sp.factorial(n) * curvature)) for n in range(2, count + 2)]
    )
    weights = [
        Coefficient.dot(zip(amplitude[2 * k :: -1], unit.unit_power(-k - sp.S.Half, 2 * k + 1), strict=True))
        for k in range(orders)
    ]
    return [sp.factorial2(2 * k - 1) * (sp.I / curvature) ** k * w.tidy() for k, w in enumerate(weights)]


def airy_coefficients(
    first: Sequence[sp.Expr], second: Sequence[sp.Expr], root: sp.Expr
) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each (pₖ, qₖ), from the two points' `own_series`, each times its dx/du = √(2u/g'')."""
    orders = len(first)
    # The same series for the model itself, with the amplitudes 1 and u.
    model = [
        [
            own_series(Jet([*amplitude, *[0] * 2 * orders], [0, 0, 2 * u, 2, *[0] * 2 * orders]), orders)
            for amplitude in ([sp.S.One], [u, sp.S.One])
        ]
        for u in (-root, root)
    ]
    found: list[tuple[sp.Expr, sp.Expr]] = []
    for k in range(orders):
        left, right = (
            own[k] - sum(p * plain[k - j] + q * times_u[k - j] for j, (p, q) in enumerate(found))
            for own, (plain, times_u) in zip((first, second), model, strict=True)
        )
        found.append((sp.expand_mul((right + left) / 2), sp.expand_mul((right - left) / (2 * root))))
    return found


def meeting_pair(problem: Problem, wave: Wave) -> tuple[Root, Root] | None:
    """The two stationary points that may meet inside the range, whether they are real here or not."""
    wide = problem.with_absent_roots()
    found = wide.stationary_roots(wave)
    if any(root.rise is not None for root in found):
        problem.keep_roots(wave, found)
    roots = [root for root in found if _may_be_inside(wide, root)]
    if all(root.value.is_number for root in roots):
        pairs = [
            pair for pair in combinations(roots, 2) if sp.im(complex(pair[0].value + pair[1].value)) == 0
        ]
        return min(pairs, key=lambda pair: abs(complex(pair[0].value - pair[1].value)), default=None)
    pairs = [pair for pair in combinations(roots, 2) if len(roots) == 2 or _shared_needs(*pair)]
    if len(pairs) != 1:
        return None
    first, second = (problem.names.roots.get(root.value) for root in pairs[0])
    if first is None or second is None:
        return pairs[0] if first is second else None
    is_turning = (
        first.upper == second.lower and first.gap.subs(first.symbol, first.upper).is_finite is not False
    )
    return pairs[0] if is_turning and not first.gap.subs(first.symbol, first.upper).has(sp.nan) else None


def _shared_needs(first: Root, second: Root) -> list[sp.Expr]:
    return [need for need in first.needs if need in second.needs]


def _may_be_inside(problem: Problem, root: Root) -> bool:
    if root.value.is_number:
        return bool(problem.lower < complex(root.value).real < problem.upper)
    return problem.finder.condition(root) is not sp.false


def expand_across_caustic(problem: Problem, pair: tuple[Root, Root], terms: int) -> Expansion:
    """The pair gives the orders up to t^-(terms - 1/3); the other points are expanded as usual."""
    phase = problem.waves[0].phase
    if not all(vanishes(wave.phase - phase) or vanishes(wave.phase + phase) for wave in problem.waves):
        raise Refusal("the uniform form needs one phase, or a phase and its opposite")
    own = [root.value for root in pair]
    same, others = sp.sift(
        problem.sites(), lambda site: any(vanishes(site.value - v) for v in own), binary=True
    )
    if any(site.branch or site.pole for site in same):
        raise Refusal(
            "the uniform form needs an amplitude and a phase that are smooth at both stationary points"
        )
    caustic = _caustic(problem, pair)
    problem.assumes[:] = _conditions(problem, pair, caustic)
    own = [_off_the_axis(problem, value, pair) for value in own]
    places = [Place(problem.variable, value, problem.names, is_real=False) for value in own]
    by_wave = [_airy_terms(problem, wave, places, caustic, terms) for wave in problem.waves]
    order = terms + THIRD - max(wave.power for wave in problem.waves)
    location = sp.Tuple(*[place.value for place in places])
    summed = tuple(term for parts in zip(*by_wave, strict=True) if (term := sp.Add(*parts)) != 0)
    points = [CriticalPoint(location, "two stationary points that meet, uniform form", summed, order)]
    points += [point for site in others if (point := problem.named_contribution(site, terms))]
    problem.notes.append(
        "Beyond the caustic the two points are complex, and the amplitude is taken to be analytic."
    )
    return problem.result(points, as_real=False)


def _off_the_axis(problem: Problem, value: sp.Expr, pair: tuple[Root, Root]) -> sp.Expr:
    """A named root under a symbol that is not said to be real, or SymPy would simplify as if it were."""
    roots = problem.names.roots
    if value not in roots:
        return value
    old, symbol = roots.pop(value), sp.Symbol(value.name)
    meeting = old.upper if value == pair[0].value else old.lower
    roots[symbol] = replace(old, symbol=symbol, gap=old.gap.xreplace({value: symbol}), meets_at=meeting)
    return symbol


def _caustic(problem: Problem, pair: tuple[Root, Root]) -> sp.Basic:
    """The condition that the two points are one."""
    if pair[0].value in problem.names.roots:
        return sp.Or(*[sp.Eq(need, 0) for need in _shared_needs(*pair) if not need.has(sp.Float)])
    gaps = _shared_needs(*pair) or [pair[0].value - pair[1].value]
    found = []
    for gap in (gap for gap in gaps if gap.free_symbols):
        radicals = {p: sp.S.Zero for p in pair[0].value.atoms(sp.Pow) if p.base == gap and p.exp.is_positive}
        symbol = min(gap.free_symbols, key=str)
        trials = (
            [radicals]
            if radicals
            else [
                {symbol: value} for value in sp.solve(gap.xreplace({symbol: sp.Symbol("s")}), sp.Symbol("s"))
            ]
        )
        if any(vanishes((pair[0].value - pair[1].value).xreplace(trial)) for trial in trials):
            found.append(sp.Eq(gap, 0))
    return sp.Or(*found)


def _conditions(problem: Problem, pair: tuple[Root, Root], caustic: sp.Basic) -> list[sp.Basic]:
    """That both points stay inside the range. That they are real, and apart, is no longer needed."""
    vanishing = [equation.lhs for equation in caustic.atoms(sp.Eq)]
    if pair[0].value in problem.names.roots:
        vanishing = _shared_needs(*pair)
    found = []
    for root in pair:
        real = Facts([sp.Gt(need, 0) for need in root.needs if need.free_symbols])
        gaps = [need for need in root.needs if need not in vanishing and need.free_symbols]
        if root.value not in problem.names.roots and root.value.free_symbols:
            gaps += [
                g
                for g in (root.value - problem.lower, problem.upper - root.value)
                if not g.has(sp.oo) and not real.sign(g)
            ]
        for gap in gaps:
            condition = problem.facts.all_positive([gap])
            is_surd = any(
                not power.exp.is_Integer and power.free_symbols for power in condition.atoms(sp.Pow)
            )
            found.append(sp.Gt(sp.re(gap, evaluate=False), 0, evaluate=False) if is_surd else condition)
    if sp.false in found:
        raise Refusal("the uniform form needs both stationary points to stay inside the range")

    def is_of_pair(condition: sp.Basic) -> bool:
        gap = condition.lhs - condition.rhs if isinstance(condition, sp.Ne) else None
        if gap is None:
            return False
        return any(
            not sp.denom(sp.cancel(need / gap)).has(*gap.free_symbols) for need in vanishing
        ) or gap.has(*[root.value for root in pair if not root.value.is_number])

    return [*found, *[condition for condition in problem.assumes if not is_of_pair(condition)]]


def _airy_terms(
    problem: Problem, wave: Wave, places: list[Place], caustic: sp.Basic, orders: int
) -> list[sp.Expr]:
    t, names = problem.large, problem.names

    def part(name: str, value: sp.Expr) -> sp.Expr:
        plain = names.written_out(value)
        if not plain.atoms(sp.Function) and sp.count_ops(plain) < 60:
            value = min(value, sp.factor(sp.powsimp(sp.factor(plain))), key=sp.count_ops)
        return names.part(name, value)

    jets = [
        Jet(
            [place.named("a", wave.amplitude, n) for n in range(2 * orders - 1)],
            [place.named("g", wave.phase, n) if n != 1 else sp.S.Zero for n in range(2 * orders + 1)],
        )
        for place in places
    ]
    rise = part("Delta", jets[1].phase[0] - jets[0].phase[0])
    zeta = part("zeta", airy_scale(part("delta", places[1].value - places[0].value), rise))
    root = part("rho", airy_root(zeta, rise))
    stretched = [
        [part(f"c{k}_{place.tag}", stretch * own) for k, own in enumerate(own_series(jet, orders))]
        for place, jet, u in zip(places, jets, (-root, root), strict=True)
        for stretch in [part(f"h_{place.tag}", sp.sqrt(sp.factor(2 * u / jet.phase[2])))]
    ]
    argument, level = -(t ** (2 * THIRD)) * zeta, part("eta", (jets[0].phase[0] + jets[1].phase[0]) / 2)
    front, terms = 2 * sp.pi * sp.exp(sp.I * t * level) * t**wave.power, []
    for k, (p, q) in enumerate(airy_coefficients(stretched[0], stretched[1], root)):
        terms.append(front * part(f"p{k}", p) * t ** (-k - THIRD) * sp.airyai(argument))
        terms.append(-sp.I * front * part(f"q{k}", q) * t ** (-k - 2 * THIRD) * sp.airyaiprime(argument))
    whole = names.written_out(sp.Add(*terms)) if sp.count_ops(terms) < 200 and len(names.parts) < 12 else None
    if caustic is sp.false or (whole is not None and not sp.denom(sp.together(whole)).free_symbols - {t}):
        return terms
    at_caustic = _at_caustic(problem, wave, places[0], caustic, orders)
    ranks = [k + thirds * THIRD - wave.power for k in range(orders) for thirds in (1, 2)]
    return [
        sp.Piecewise((at_caustic.get(rank, 0), caustic), (term, True))
        for rank, term in zip(ranks, terms, strict=True)
    ]


def _at_caustic(
    problem: Problem, wave: Wave, place: Place, caustic: sp.Basic, orders: int
) -> dict[sp.Expr, sp.Expr]:
    """The terms of the one degenerate point, by their order."""
    symbols = sorted(caustic.free_symbols, key=str)
    values = sp.solve(caustic, symbols[0]) if isinstance(caustic, sp.Eq) and len(symbols) == 1 else []
    if len(values) == 1 and place.value not in problem.names.roots:
        given = {symbols[0]: values[0]}
        wave = replace(wave, amplitude=wave.amplitude.subs(given), phase=wave.phase.subs(given))
        place = Place(place.variable, problem.names.written_out(place.value).subs(given), problem.names)
    lead = place.derivative(wave.phase, 3) / 6
    sign = problem.facts.sign(problem.names.written_out(lead)) if lead.is_number else None
    size = problem.names.part(f"b_{place.tag}", (sign or 1) * lead, **{"positive" if sign else "real": True})

    def source(count: int) -> tuple[list[Piece], list[sp.Expr]]:
        return place.pieces(wave, 3, (sign or 1) * size, (1, -1), count)[0], []

    return first_terms(source, 2 * orders, problem.large, 3 * orders - 1, 0).kept
