"""From a step of a manuscript to its verdict."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.domain import Domain
from wakeproof.derivations.formulas.held import arbitrary_functions
from wakeproof.derivations.formulas.latex.notation import Reading
from wakeproof.derivations.manuscripts.steps import Step, expressions
from wakeproof.derivations.manuscripts.substitutions import Pair, Route, followed, is_name, names_of, routes
from wakeproof.verification.checker.allowance import Allowance
from wakeproof.verification.checker.evidence import at_point, sentence
from wakeproof.verification.checker.verdicts import Judgement, Verdict
from wakeproof.verification.evaluation.evaluator import Point
from wakeproof.verification.manuscripts import figures, intent
from wakeproof.verification.manuscripts.probing import FIRST_KINDS, OTHER_KINDS, Prober, points
from wakeproof.verification.manuscripts.regions import checked, implied, upheld

CONDITIONAL, UNREAD = "conditional", "unread"
FOR_EACH_STEP = Allowance(work=6e5, spare=2e4, reserve=1.5, points=6, witness=1e4, seconds=20)
_MOST_ROUTES = 28
_ROUTES_MENDED = 5
_LINES_CLOSE = 12
_PROBING = 1.5  # times the work of the final check


class Compared(NamedTuple):
    sides: list[str]
    where: list[str]
    symbols: set[str]
    functions: set[str]


@dataclass(frozen=True)
class Ruling:
    verdict: str
    summary: str
    details: dict[str, Any] = field(default_factory=dict)
    claim: Compared | None = None


class _Attempt(NamedTuple):
    reading: Reading
    pair: Pair
    route: Route
    compared: Pair

    def ruling(self, verdict: str, summary: str, domain: Domain | None = None, **details: Any) -> Ruling:
        lines = sorted({rule.source.line for rule in self.route})
        used = (
            f" It was checked with line{'s' * (len(lines) > 1)} {', '.join(map(str, lines))} put in."
            * bool(lines)
        )
        read = {"left": str(self.pair[0]), "right": str(self.pair[1]), "uses": lines}
        if domain is None:
            return Ruling(verdict, summary + used, details | read)
        symbols = {
            s.name
            for part in (*self.compared, *domain.conditions)
            for s in part.atoms(sp.Symbol)
            if s.name.isidentifier()
        }
        functions = {function.name for function in arbitrary_functions(*self.compared)}
        claim = Compared(
            list(map(str, self.compared)), domain.describe(), symbols | set(map(str, domain.kinds)), functions
        )
        return Ruling(verdict, summary + used, details | read | {"where": claim.where}, claim)


def judge_step(step: Step, allowance: Allowance) -> Ruling:
    if step.obstacle:
        return Ruling(UNREAD, f"{sentence(step.obstacle)}.")
    try:
        pairs = [(reading, tuple(expressions(reading))) for reading in step.readings]
    except InputError as error:
        return Ruling(UNREAD, f"{sentence(str(error).partition(', at column')[0])}.")
    prober = Prober(_PROBING * allowance.work)
    attempts = [attempt for reading, pair in pairs for attempt in _attempts(step, reading, pair)]
    plain = attempts[0]
    if (place := figures.last_place(step)) and (ruling := _of_figure(step, attempts, place, prober)):
        return ruling
    is_naming = (
        not step.place and is_name(plain.pair[0]) and plain.pair[0].name not in names_of(plain.pair[1])
    )
    if step.relation == "\\approx" or (figures.rounded_inputs(plain.reading.texts) and not is_naming):
        return _of_agreement(step, attempts, prober, allowance) or plain.ruling(
            Verdict.UNDECIDED, "It is an approximation, or has rounded figures, and is not tested."
        )
    ruling = _of_agreement(step, attempts, prober, allowance)
    if ruling is None and (prober.work > 0 or len(attempts) < 4) and not intent.is_imposed(step):
        ruling = _of_failure(step, attempts, replace(prober, work=_PROBING * allowance.work), allowance)
    if ruling is not None:
        return ruling
    if is_naming or step.relation in ("\\coloneqq", "\\eqqcolon") or is_name(plain.pair[1]):
        return plain.ruling(Verdict.DEFINITION, "It names a quantity, or gives it a value.")
    if not _failing(step, plain, prober):
        return plain.ruling(Verdict.UNDECIDED, "Its sides could not be evaluated.")
    return plain.ruling(
        Verdict.UNDECIDED,
        "It is no identity as it stands. It may be a law, a condition, or a step with other grounds.",
    )


def _attempts(step: Step, reading: Reading, pair: Any) -> Iterator[_Attempt]:
    seen = set()
    most = 2 if reading.is_remote else _MOST_ROUTES // (1 + 3 * bool(reading.second))
    is_new = any(
        is_name(s) and not any(s.name in e.names for e in (*step.definitions, *step.nearby)) for s in pair
    )
    for route in islice(routes(pair, step.definitions, step.nearby), 1 if is_new else most):
        # "At t = 0", said long before, would wipe out the terms that are to be checked.
        if any(rule.new == 0 and abs(rule.source.line - step.line) > _LINES_CLOSE for rule in route):
            continue
        # Nor does a field's value at a boundary give its derivative.
        if any(rule.source.name in reading.differentiated and not rule.new.free_symbols for rule in route):
            continue
        # A field may be a constant here, unless it is differentiated here.
        for fields in dict.fromkeys((step.fields | reading.differentiated, reading.differentiated)):
            compared = followed(pair, route, fields)
            if compared not in seen and not any(side.has(sp.zoo, sp.nan) for side in compared):
                seen.add(compared)
                yield _Attempt(reading, pair, route, compared)


def _domains(step: Step, pair: Pair) -> list[Domain]:
    """An earlier condition may no longer be meant."""
    stated, adjacent = implied(pair, step.stated), implied(pair, step.adjacent)
    return [stated] if stated == adjacent else [stated, adjacent]


def _may_agree(attempt: _Attempt) -> bool:
    """Not if each side has a name that the other lacks, nor if one is a bare name that the other lacks."""
    left, right = map(names_of, attempt.compared)
    if intent.rests_on_decay(attempt.compared):
        return False
    if any(is_name(side) and not names_of(side) <= left & right for side in attempt.compared):
        return False
    return left <= right or right <= left or not attempt.route


def _of_agreement(
    step: Step, attempts: list[_Attempt], prober: Prober, allowance: Allowance
) -> Ruling | None:
    for kinds in (FIRST_KINDS, OTHER_KINDS):
        for attempt in attempts:
            is_repeated = attempt.route and not intent.says_something(attempt.pair, attempt.route)
            is_far_fetched = kinds is OTHER_KINDS and (attempt.reading.is_remote or len(attempt.route) > 2)
            if is_repeated or is_far_fetched or not _may_agree(attempt):
                continue
            for domain in _domains(step, attempt.compared):
                for point in points(attempt.compared, domain, kinds):
                    if prober.agrees(attempt.compared, point) and not _is_vacuous(
                        attempt, point, kinds is FIRST_KINDS, prober
                    ):
                        if ruling := _upheld(attempt, point, domain, prober, allowance):
                            return ruling
                        break
    return None


def _is_vacuous(attempt: _Attempt, point: Point, is_ordinary: bool, prober: Prober) -> bool:
    """Out of the way, both sides may just vanish, as binomials do."""
    return not is_ordinary and 0 not in attempt.pair and prober.values(attempt.compared, point) == (0, 0)


def _brief_details(judgement: Judgement) -> dict[str, Any]:
    return {key: value for key, value in judgement.details.items() if key not in ("points", "skipped")}


def _upheld(
    attempt: _Attempt, point: Point, given: Domain, prober: Prober, allowance: Allowance
) -> Ruling | None:
    judgement, added = upheld(
        attempt.compared, point, given, replace(prober, work=allowance.work / 2), allowance
    )
    details = _brief_details(judgement)
    if judgement.verdict is Verdict.REFUTED:
        # A trial of an arbitrary function is all but zero far out, where any two sides would agree.
        if attempt.route or arbitrary_functions(*attempt.compared):
            return None
        # Integers agree by chance, as 2 + 2 and 2·2 do.
        if all(value.is_Integer for value in point.values()) and not prober.agrees(
            attempt.compared,
            {symbol: value + 2 * (place + 1) for place, (symbol, value) in enumerate(point.items())},
        ):
            return None
        summary = f"It holds {at_point(point)}but not everywhere. {judgement.summary}"
        return attempt.ruling(CONDITIONAL, summary, **details)
    if not judgement.holds:
        return attempt.ruling(
            Verdict.UNDECIDED, f"The sides agree {at_point(point)}but no more is settled. {judgement.summary}"
        )
    conditions = added.describe() + ["it is read as shown"] * attempt.reading.is_remote
    if conditions:
        summary = f"It holds if {', '.join(conditions)}. {judgement.summary}"
        return attempt.ruling(CONDITIONAL, summary, given & added, condition=conditions, **details)
    return attempt.ruling(Verdict.CONFIRMED, judgement.summary, given, **details)


def _failing(step: Step, attempt: _Attempt, prober: Prober) -> list[Point]:
    domain = _domains(step, attempt.compared)[0]
    drawn = points(attempt.compared, domain, [*FIRST_KINDS[:2], *OTHER_KINDS[:2]])
    return list(islice((point for point in drawn if prober.agrees(attempt.compared, point) is False), 3))


def _lopsided(step: Step, attempt: _Attempt, prober: Prober) -> list[Point]:
    """Points at which one side alone has a value: a wrong sign often makes an integral diverge."""
    if arbitrary_functions(*attempt.compared):
        return []
    drawn = points(attempt.compared, _domains(step, attempt.compared)[0], FIRST_KINDS[:2])
    return [at for at in drawn if sum(prober.value(side, at) is None for side in attempt.compared) == 1]


def _factors(attempt: _Attempt) -> set[str]:
    return {symbol.name.rstrip("_") for side in attempt.pair for symbol in side.atoms(sp.Symbol)}


def _of_failure(step: Step, attempts: list[_Attempt], prober: Prober, allowance: Allowance) -> Ruling | None:
    likely = [attempt for attempt in attempts if not attempt.reading.is_remote]
    bare = [attempt for attempt in likely if not attempt.route]
    # Where a letter may be a function, a failure with it as a factor shows nothing.
    called = {name.rstrip("_") for attempt in likely for name in attempt.reading.functions}
    widest = max(len(attempt.reading.functions) for attempt in likely)
    trusted = [
        attempt
        for attempt in likely
        if (len(attempt.reading.functions) == widest or not called & _factors(attempt))
        and intent.may_rest_on(step, attempt.pair, attempt.route)
        and _may_agree(attempt)
    ]
    trusted.sort(key=lambda a: len(names_of(a.compared[0]) ^ names_of(a.compared[1])))
    if not trusted:
        return None
    # An arbitrary function may make an integral diverge; any other reading must be seen to fail.
    if not all(
        _failing(step, a, prober)
        or _lopsided(step, a, prober)
        or a.reading.functions > bare[0].reading.functions
        for a in bare
    ):
        return None
    at = _failing(step, bare[0], prober)
    is_calculation = bool(at) and not called and intent.is_calculation(step, bare[0].compared, at, prober)
    for attempt in trusted[:_ROUTES_MENDED]:
        own = _failing(step, attempt, prober) or _lopsided(step, attempt, prober)
        if own and (miss := intent.near_miss(step, attempt.pair, attempt.route, own, prober)):
            side, mend = miss
            words = f" It holds if, on the {('left', 'right')[side]}, {mend.old} is changed to {mend.new}."
            return _refuted(step, attempt, own[0], words, allowance, suggestion=str(mend.whole))
    return _refuted(step, bare[0], at[0], "", allowance) if is_calculation else None


def _refuted(
    step: Step, attempt: _Attempt, point: Point, mend: str, allowance: Allowance, **more: str
) -> Ruling | None:
    """The counterexample is sought close to a point at which both sides have a value."""
    near = [
        bound
        for x, value in point.items()
        for bound in (x > value * 9 / 10, x < value * 11 / 10)
        if value > 0
    ]
    whole = {symbol: "integer" for symbol, value in point.items() if value.is_Integer}
    given = _domains(step, attempt.compared)[0]
    judgement = checked(
        attempt.compared, Domain(tuple(near), whole) & given, replace(allowance, explains=False)
    )
    if judgement.verdict is not Verdict.REFUTED:
        return None
    details = _brief_details(judgement)
    return attempt.ruling(Verdict.REFUTED, judgement.summary + mend, given, **details, **more)


def _of_figure(step: Step, attempts: list[_Attempt], place: float, prober: Prober) -> Ruling | None:
    figure = prober.value(attempts[0].pair[1], {})
    if figure is None:
        return None
    wrong: list[tuple[_Attempt, float]] = []
    for attempt in attempts:
        found = figures.computed(attempt.reading, attempt.route, prober)
        if found and abs(found[0] - figure) <= place + found[1]:
            return attempt.ruling(
                Verdict.CONFIRMED, f"The left side is {found[0]:.8g}, which fits the places printed."
            )
        wrong += [(attempt, found[0])] if found else []
    if not wrong or intent.is_imposed(step):
        return None
    attempt, value = wrong[0]
    is_sure = all(rule.source.is_unique for rule in attempt.route) and not attempt.reading.is_remote
    is_sure &= not (attempt.pair[0].is_Symbol and len(attempt.route) < 2)
    is_converted = (step.has_unit or bool(attempt.route)) and figures.is_in_other_units(
        value, figure.real, place
    )
    is_rough = (
        step.relation == "\\approx" and abs(value - figure) < 0.1 * abs(value) and "." not in step.sides[1]
    )
    if (
        not is_sure
        or is_converted
        or is_rough
        or (step.has_unit and attempt.pair[0].is_Rational and "." not in step.sides[0])
    ):
        return None
    summary = f"The left side is {value:.8g}, not {figure.real:.8g}, and rounding does not explain that."
    return attempt.ruling(Verdict.REFUTED, summary, suggestion=f"{value:.8g}")
