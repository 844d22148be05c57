"""From one point at which two sides agree to the region in which they do, and the checker's word on it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import sympy as sp

from wakeproof.derivations.formulas.domain import INTEGER_KINDS, Domain
from wakeproof.derivations.manuscripts.substitutions import Pair
from wakeproof.verification.checker.allowance import Allowance
from wakeproof.verification.checker.cases import cases
from wakeproof.verification.checker.identities import sample_identity
from wakeproof.verification.checker.judging import weakest
from wakeproof.verification.checker.second_opinion import witnessed
from wakeproof.verification.checker.verdicts import Judgement, Verdict
from wakeproof.verification.evaluation.evaluator import Point
from wakeproof.verification.manuscripts.probing import Prober, counted_in, is_within

_EDGES = (-sp.oo, -1, 0, 1, sp.oo)
_INSIDE = [sp.Rational(n, 100) for n in (-231, -43, 47, 237)]
_IN_ORDER = [(sp.Rational(low, 100), sp.Rational(high, 100)) for low, high in ((37, 61), (213, 287))]
_TRIALS = 2  # of each arbitrary function


def checked(pair: Pair, domain: Domain, allowance: Allowance) -> Judgement:
    listed = list(cases(*pair, domain))[:_TRIALS]
    found = [sample_identity(*case[:3], allowance, ("the left side", "the right side")) for case in listed]
    case, judgement = listed[weakest(found)], found[weakest(found)]
    judgement = witnessed(judgement, case.left, case.right, allowance)
    return replace(judgement, summary=f"Take {case.words}. {judgement.summary}") if case.words else judgement


def implied(pair: Pair, stated: Domain) -> Domain:
    """With what goes without saying: a factorial's argument, or a sum's limit, is a natural number."""
    counted = sorted(counted_in(pair), key=str)
    return Domain(tuple(n >= 0 for n in counted), dict.fromkeys(counted, "integer")) & stated


def upheld(
    pair: Pair, point: Point, given: Domain, prober: Prober, allowance: Allowance
) -> tuple[Judgement, Domain]:
    """The verdict in the widest region found, and the conditions that had to be added for it."""
    tried: list[Domain] = []
    for added in _regions(pair, point, given, prober):
        if added not in tried:
            tried.append(added)
            judgement = checked(pair, given & added, replace(allowance, explains=False))
            if judgement.verdict is not Verdict.REFUTED:
                break
    return judgement, tried[-1]


def _orderings(pair: Pair, point: Point, given: Domain, prober: Prober) -> Iterator[sp.Basic]:
    """Conditions such as |t| < a, which no range of one symbol can express."""
    real = [symbol for symbol, value in point.items() if value.is_real and not value.is_Integer]
    for small, large in combinations(sorted(real, key=lambda s: abs(point[s])), 2) if len(real) < 5 else ():
        moved = [
            {**point, small: sp.sign(point[small]) * a, large: sp.sign(point[large]) * b}
            for sizes in _IN_ORDER
            for a, b in (sizes, sizes[::-1])
        ]
        if all(
            is_within(at, given) and bool(prober.agrees(pair, at)) == (abs(at[small]) < abs(at[large]))
            for at in moved
        ):
            yield abs(small) < sp.sign(point[large]) * large


def _regions(pair: Pair, point: Point, given: Domain, prober: Prober) -> Iterator[Domain]:
    point, kinds = dict(point), {}
    bounds: list[sp.Basic] = []

    bounds += _orderings(pair, point, given, prober)
    given &= Domain(tuple(bounds))

    def holds_at(symbol: sp.Symbol, value: sp.Expr) -> bool:
        moved = {**point, symbol: value}
        return not is_within(moved, given) or bool(prober.agrees(pair, moved))

    for symbol, value in point.items():
        if not value.is_real:
            kinds[symbol] = "complex"
            bounds.append(sp.im(symbol) > 0)
        elif value.is_Integer and (
            given.kind(symbol) in INTEGER_KINDS or not holds_at(symbol, value + _INSIDE[2])
        ):
            if given.kind(symbol) not in INTEGER_KINDS or not holds_at(symbol, value + 1):
                kinds[symbol] = "integer" if holds_at(symbol, value + 1) else "odd" if value % 2 else "even"
            least = next((n + 1 for n in (1, 0, -1, -2) if not holds_at(symbol, sp.Integer(n))), None)
            bounds += [symbol >= least] if least is not None else []
        else:
            low = high = sum(bool(value > edge) for edge in _EDGES[1:])
            while low > 0 and holds_at(symbol, _INSIDE[low - 1]):
                low -= 1
            while high < 3 and holds_at(symbol, _INSIDE[high + 1]):
                high += 1
            bounds += [symbol > _EDGES[low]] * (low > 0) + [symbol < _EDGES[high + 1]] * (high < 3)
    yield Domain(tuple(bounds), kinds)
    real = [symbol for symbol, value in point.items() if value.is_real]
    bounds += [s > 0 if point[s] > 0 else s < 0 for s in real if not point[s].is_Integer or s not in kinds]
    yield Domain(tuple(dict.fromkeys(bounds)), kinds)
    if len(real) == 2:
        ((a, b),) = combinations(sorted(real, key=lambda symbol: point[symbol]), 2)
        yield Domain((*dict.fromkeys(bounds), a < b), kinds)
