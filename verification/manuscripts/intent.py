"""Whether a step that fails was meant to hold. Only then is it refuted.

The best sign is a near miss: one slip of the pen, once mended, makes it an identity that says something. Without
that, it must be a step of a calculation: the same symbols on both sides, inside a chain or beside an operator.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, repeat

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.formulas.held import arbitrary_functions, held_product, held_sum, released
from wakeproof.derivations.formulas.latex.brackets import letters
from wakeproof.derivations.manuscripts import prose
from wakeproof.derivations.manuscripts.mends import Mend, mends
from wakeproof.derivations.manuscripts.steps import Step
from wakeproof.derivations.manuscripts.substitutions import (
    OPERATORS,
    Pair,
    Route,
    followed,
    is_name,
    names_of,
)
from wakeproof.verification.evaluation.evaluator import Point
from wakeproof.verification.manuscripts.probing import Prober, symbols_of

_MOST_MENDS = 400  # of one side


def is_imposed(step: Step) -> bool:
    is_special = prose.AT_A_PLACE.search(step.remarks) or step.relation in ("\\coloneqq", "\\eqqcolon")

    is_special = is_special or (not step.place and list(step.sides[0]) in (["i"], ["e"]))  # an index, not √-1
    # "If", "solving" and their kind speak of a chain's first link.
    return bool(
        is_special or prose.DISOWNED.search(step.lead) or (not step.place and prose.IMPOSED.search(step.lead))
    )


def names_a_function(step: Step, pair: Pair) -> bool:
    """As in Si(x) = ...: an author may give a usual name another convention."""
    head = pair[0]
    return (
        not step.place
        and head.is_Function
        and all(a.is_Symbol for a in head.args)
        and pair[1].has(*OPERATORS)
    )


def may_rest_on(step: Step, pair: Pair, route: Route) -> bool:
    """Whether a refutation may trust these other equations to be the ones that the author had in mind."""
    if names_a_function(step, pair) and not is_name(pair[0]) and prose.NAMED.search(step.lead):
        return False
    if not route:
        return bool(step.place) or not (is_name(pair[0]) or is_name(pair[1]))
    is_current = all(r.source.is_unique or r.source.passage.section == step.passage.section for r in route)
    is_general = all(rule.new.free_symbols for rule in route)
    is_consequence = bool(prose.CONSEQUENCE.search(step.lead)) and not any(
        r.source.passage is step.passage for r in route
    )
    is_restated = any(rule.is_rearranged for rule in route) or (not step.place and is_name(pair[0]))
    is_calculation = bool(step.place) or (pair[0].has(*OPERATORS) and pair[1] != 0)
    is_exact = not prose.APPROXIMATED.search(step.lead)
    return is_current and is_general and is_exact and (is_consequence or (is_calculation and not is_restated))


def near_miss(
    step: Step, pair: Pair, route: Route, at: Sequence[Point], prober: Prober
) -> tuple[int, Mend] | None:
    """The side that has the slip, and its mend."""
    compared = followed(pair, route, step.fields)
    symbols = symbols_of(pair) if step.place or any(side.has(*OPERATORS) for side in pair) else []
    order = (0, 1) if pair[1].has(*OPERATORS) and not pair[0].has(*OPERATORS) else (1, 0)
    first, second = (zip(repeat(side), islice(mends(pair[side], symbols), _MOST_MENDS)) for side in order)
    rescaled = [(1, mend) for mend in _rescaled(pair, compared, route, step, at, prober)]
    is_costly = pair[order[0]].has(*OPERATORS)
    for side, mend in chain(rescaled, first, second) if is_costly else chain(first, rescaled, second):
        mended = (mend.whole, pair[1]) if side == 0 else (pair[0], mend.whole)
        if prober.work <= 0:
            break
        if mend.whole.has(sp.zoo, sp.nan) or (
            mend.whole == 0
            and (route or not mended[1 - side].has(*OPERATORS) or arbitrary_functions(*compared))
        ):
            continue
        trial = followed(mended, route, step.fields)
        if all(prober.agrees(trial, point) for point in at) and says_something(mended, route):
            # Many a slip makes a side vanish, so 0 = 0 counts only where terms cancel that are not 0 themselves.
            terms = [followed((term, mended[1 - side]), route, step.fields) for term in mend.whole.args[:1]]
            cancels = mend.whole.is_Add and not prober.agrees(terms[0], at[0])
            if prober.values(trial, at[0]) != (0, 0) or mend.whole == 0 or cancels:
                return side, mend
    return None


def _rescaled(
    pair: Pair, compared: Pair, route: Route, step: Step, at: Sequence[Point], prober: Prober
) -> Iterator[Mend]:
    """The right side, or one term of it, times the simple fraction that would close the gap at one point."""
    values = prober.values(compared, at[0])
    terms = sp.Add.make_args(pair[1])
    for term in dict.fromkeys([pair[1], *terms]) if values and len(at) > 1 else ():
        own = prober.values((compared[0], followed((pair[0], term), route, step.fields)[1]), at[0])
        if values and own and own[1] and abs(ratio := 1 + (values[0] - values[1]) / own[1]) < 1e3:
            factor = sp.Rational(ratio.real).limit_denominator(64)
            if factor and abs(ratio - factor.p / factor.q) < 1e-9:
                new = held_product(factor, term)
                yield Mend(
                    new if term is pair[1] else held_sum(*[t for t in terms if t is not term], new), term, new
                )


def says_something(mended: Pair, route: Route) -> bool:
    """x = -x is one slip from x = x, and one case of a definition is one slip from another."""
    left, right = map(released, mended)
    sources = [rule.source for rule in route if not rule.source.is_differentiated]
    gaps = [released(source.left) - released(source.right) for source in sources]
    return not any(left - right in (gap, -gap) for gap in [sp.S.Zero, *gaps])


def rests_on_decay(pair: Pair) -> bool:
    """The trials of an arbitrary function vanish far out, and the author's function need not."""
    limits = [part for side in pair for part in side.atoms(sp.Limit) if part.args[2].is_infinite]
    return any(call.has(part.args[1]) for part in limits for call in part.args[0].atoms(AppliedUndef))


def is_calculation(step: Step, pair: Pair, at: Sequence[Point], prober: Prober) -> bool:
    symbols = pair[0].free_symbols
    if (
        symbols != pair[1].free_symbols
        or any(side.atoms(AppliedUndef) for side in pair)
        or any(map(is_name, pair))
        or names_a_function(step, pair)
    ):
        return False
    if not symbols:
        return not all(
            side.is_Rational and len(tokens) < 4 for side, tokens in zip(pair, step.sides, strict=True)
        )
    names = names_of(pair[0])
    # Another symbol under a derivative may depend on its variable, and symbols may be tied by another equation.
    if any(len(part.expr.free_symbols) > 1 for side in pair for part in side.atoms(sp.Derivative)):
        return False
    if any(
        e.names <= names and not any(side.has(*OPERATORS) for side in (e.left, e.right)) for e in step.nearby
    ):
        return False
    is_named = (
        bool(step.place)
        and bool(letters(step.head))
        and not (len(step.head) == 1 and letters(step.head) <= names)
    )
    has_operator = [side.has(*OPERATORS) for side in pair]
    if not (is_named or any(has_operator)) or (
        prose.APPROXIMATED.search(step.lead) and not all(has_operator)
    ):
        return False
    return all(has_operator) or not _is_asymptotic(pair, at[0], prober)


def _is_asymptotic(pair: Pair, point: Point, prober: Prober) -> bool:
    """Whether the sides draw together as a symbol grows or shrinks: = is often written for ≈."""
    for symbol in point:
        for scale in (sp.Rational(1, 200), sp.Integer(40)):
            values = prober.values(pair, {**point, symbol: point[symbol] * scale})
            if values and abs(values[0] - values[1]) < 0.01 * abs(values[0]):
                return True
    return False
