"""Each link of each chain, with the equations and the conditions that stand round it."""

import re
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.domain import Domain, parse_domain
from wakeproof.derivations.formulas.latex.arithmetic import names_in
from wakeproof.derivations.formulas.latex.brackets import SIGNS, TIMES
from wakeproof.derivations.formulas.latex.chains import Chain, chains_in
from wakeproof.derivations.formulas.latex.conditions import conditions_in
from wakeproof.derivations.formulas.latex.notation import Notation, Reading
from wakeproof.derivations.formulas.latex.readings import notation_in, readings
from wakeproof.derivations.formulas.latex.tidying import THIN, tidy
from wakeproof.derivations.formulas.latex.tokens import Token, Unreadable
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.derivations.manuscripts import prose
from wakeproof.derivations.manuscripts.passage import Passage
from wakeproof.derivations.manuscripts.substitutions import Equation

EQUALITIES = ("=", "\\equiv", "\\coloneqq", "\\eqqcolon")
_NEARBY = 4  # so many earlier equations may be rearranged without being cited
_MEANINGS = 3  # so many earlier values of one name are kept


@dataclass
class Step:
    passage: Passage
    line: int
    relation: str = ""
    place: int = 0  # of the link in its chain
    sides: Sequence[Sequence[Token]] = ()
    readings: Sequence[Reading] = ()
    obstacle: str = ""  # why it is unread
    has_unit: bool = False
    head: Sequence[Token] = ()  # the chain's first side
    lead: str = ""  # the sentence that leads to it, and any remark inside the display
    remarks: str = ""
    stated: Domain = field(default_factory=Domain)  # the latest conditions on its symbols
    adjacent: Domain = field(default_factory=Domain)  # those of them that are surely meant for this step
    definitions: Sequence[Equation] = ()  # the latest first
    nearby: Sequence[Equation] = ()
    fields: frozenset[str] = frozenset()  # the symbols that the document differentiates


def expressions(reading: Reading) -> list[sp.Expr]:
    return [
        parse_formula(t, new_symbol=sp.Symbol, held=True, functions=reading.functions) for t in reading.texts
    ]


@dataclass
class _Read:
    passage: Passage
    chains: list[Chain]
    remarks: str = ""
    steps: list[Step] = field(default_factory=list)
    equations: list[Equation] = field(default_factory=list)
    conditions: list[Domain] = field(default_factory=list)


def steps_in(passages: Sequence[Passage]) -> list[Step]:
    found = [_split(passage) for passage in passages]
    sides = [side for read in found for chain in read.chains for side in chain.sides]
    words = " ".join(f"{passage.before} {passage.source}" for passage in passages)
    notation = notation_in([[t for t in p.tokens if t != " "][:3] for p in passages] + sides, words)
    defined = {
        read.chains[0].sides[0][0]
        for read in found
        if read.chains
        and read.chains[0].sides[0]
        and re.search("defin|denot", prose.last_sentence(read.passage.before))
    }
    notation = replace(notation, variables=notation.variables | defined - {"e", "i"}, is_document=True)
    for place, read in enumerate(found):
        own = replace(notation, declared=frozenset(read.passage.functions))
        following = found[place + 1] if place + 1 < len(found) else None
        _mark_continued(read, following)
        for chain in read.chains:
            read.steps += _links(read, chain, own)
            read.equations += _equations(read.passage, chain, own)
        after = following.passage.before if following else ""
        for condition in conditions_in(read.chains, read.passage.before, after, own):
            with suppress(InputError):
                read.conditions.append(parse_domain(condition, new_symbol=sp.Symbol))
    _add_context(found)
    return [step for read in found if not read.passage.is_skipped for step in read.steps or _unread(read)]


def _split(passage: Passage) -> _Read:
    try:
        return _Read(passage, *chains_in(tidy(passage.tokens), passage.environment.startswith("multline")))
    except Unreadable as error:
        return _Read(replace(passage, obstacle=str(error)), [])


def _unread(read: _Read) -> list[Step]:
    obstacle = read.passage.obstacle or "it states no equation"
    is_blank = not read.passage.obstacle and not read.chains
    return (
        []
        if is_blank or not read.passage.environment
        else [Step(read.passage, read.passage.line, obstacle=obstacle)]
    )


def _mark_continued(read: _Read, following: _Read | None) -> None:
    """A formula that is broken across two displays is whole in neither."""
    if following and read.chains and following.chains and not re.search(r"\w", following.passage.before):
        first = following.chains[0]
        if first.sides[0] and (first.sides[0][0] in (*SIGNS, *TIMES) or not first.relations):
            read.chains[-1].is_cut_short = True
            first.sides[0] = []


def _without_unit(side: Sequence[Token]) -> Sequence[Token]:
    marks = "".join(
        "u" if re.match(r'"(?![eid]$)', t) else t if len(t) == 1 else "~" if t == THIN else "?" for t in side
    )
    figure = re.fullmatch(r"(-?[\d.~]+(?:\?10\^(?:\d|\{-?\d+\}))?)~?\{*u[u~/^{}\d?-]*", marks)
    if figure or (side[-1:] == ["\\dots"] and re.fullmatch(r"-?\d*\.[\d~]+\?", marks)):
        return side[: figure.end(1) if figure else -1]
    return side


def _links(read: _Read, chain: Chain, notation: Notation) -> Iterator[Step]:
    sides = [_without_unit(side) for side in chain.sides]
    left = 0
    for place, relation in enumerate(chain.relations):
        if relation not in (*EQUALITIES, "\\approx"):
            left = place + 1
            continue
        step = Step(
            read.passage, relation.line, relation, left, (sides[left], sides[place + 1]), head=sides[0]
        )
        step.has_unit = any(len(sides[end]) < len(chain.sides[end]) for end in (left, place + 1))
        try:
            if not all(step.sides) or (chain.is_cut_short and place + 2 == len(sides)):
                raise Unreadable("a side seems to go on outside it")
            step.readings = readings(step.sides, notation)
            left = place + 1
        except Unreadable as error:
            step.obstacle = str(error)
            # A side that cannot be read is stepped over, so that its neighbours are still compared.
            if relation == "\\approx" or "order" in step.obstacle or not _is_readable(sides[left], notation):
                left = place + 1
        yield step


def _is_readable(side: Sequence[Token], notation: Notation) -> bool:
    try:
        return bool(readings([side], notation))
    except Unreadable:
        return False


def _equations(passage: Passage, chain: Chain, notation: Notation) -> Iterator[Equation]:
    """The first side of a chain, set equal to each of the others."""
    sides = chain.sides[: -1 if chain.is_cut_short else None]
    for relation, side in zip(chain.relations, sides[1:], strict=False):
        if relation not in EQUALITIES:
            return
        with suppress(InputError):
            for reading in [
                r for r in readings([sides[0], _without_unit(side)], notation) if not r.is_remote
            ][1::-1]:
                left, right = expressions(reading)
                yield Equation(left, right, passage, relation.line, id(chain))


def _add_context(found: list[_Read]) -> None:
    fields = frozenset(
        name for read in found for s in read.steps for r in s.readings[:1] for name in r.differentiated
    )
    labelled = {label: read.equations for read in found for label in read.passage.labels}
    counts = Counter(name for name, _ in {(e.name, e.chain) for read in found for e in read.equations})
    for equation in (equation for read in found for equation in read.equations):
        equation.is_unique = counts[equation.name] == 1
    known: dict[str, deque[Equation]] = {}
    recent: deque[Equation] = deque(maxlen=2 * _NEARBY)
    latest: dict[tuple[frozenset[sp.Symbol], bool], Domain] = {}
    for place, read in enumerate(found):
        before, after = _in_sentence(found, place, -1), _in_sentence(found, place, 1)
        lead = prose.last_sentence(" x ".join(other.passage.before for other in [*before[::-1], read]))
        close = [condition for other in (*before, read, *after) for condition in other.conditions]
        for condition in close:
            latest[frozenset(_symbols(condition)), bool(condition.kinds)] = condition
        cited = [
            e
            for label in re.findall(r"[\w:.-]+", lead)
            for e in labelled.get(label, labelled.get(label.rstrip("."), []))
        ]
        local = [e for other in (read, *after, *before) for e in other.equations]
        for step in (step for step in read.steps if step.readings):
            own = _chain_of(read, step)
            names = set().union(
                *[names_in(text) | reading.functions for reading in step.readings for text in reading.texts]
            )
            step.lead, step.remarks, step.fields = (
                f"{lead} {read.remarks}",
                read.remarks,
                fields | set(read.passage.functions),
            )
            step.adjacent = _joined([*close, parse_domain(read.passage.assumed, new_symbol=sp.Symbol)], names)
            step.stated = _joined(list(latest.values()), names) & step.adjacent
            others = [e for e in local if e.chain != own and not _follows(read, e, step)]
            step.definitions = _reached(names, [*others, *cited], known)
            step.nearby = [*cited, *[e for e in others if e.passage.environment], *reversed(recent)][
                : 3 * _NEARBY
            ]
        for equation in read.equations:
            # "At z = 0" does not hold for the rest of the paper, but "g = 9.81" does.
            if equation.name and (
                equation.value.free_symbols or read.passage.environment or equation.value not in (0, 1)
            ):
                known.setdefault(equation.name, deque(maxlen=_MEANINGS)).appendleft(equation)
            if (equation.left.free_symbols and equation.right.free_symbols) or read.passage.environment:
                recent.append(equation)


def _chain_of(read: _Read, step: Step) -> int:
    return next(id(chain) for chain in read.chains if any(sign is step.relation for sign in chain.relations))


def _follows(read: _Read, equation: Equation, step: Step) -> bool:
    """Whether it comes later in the same display, and so may be a consequence of the step."""
    return equation.passage is read.passage and equation.line > step.line and "where" not in read.remarks


def _in_sentence(found: list[_Read], place: int, direction: int) -> list[_Read]:
    """The passages on one side that no full stop parts from this one. Of displays, only one that a "where" brings."""
    near: list[_Read] = []
    while 0 <= place + direction < len(found) and len(near) < 8:
        earlier, later = sorted((place, place + direction))
        gap, other = found[later].passage.before, found[place + direction]
        is_stopped = re.search(r"[.?!](\s+[A-Z\\]|\s*$)|^\s*[A-Z]", gap) or re.search(
            r"\.\s*$", found[earlier].passage.source
        )
        is_named = direction > 0 and (
            near or re.match(r"[\s,]*(where|with|for|if|in which|provided|when|at|on)\b", gap)
        )
        if is_stopped or (not is_named and (direction > 0 or other.passage.environment)):
            break
        if direction > 0 and prose.CONSEQUENCE.search(gap):
            break
        near.append(other)
        place += direction
    return near


def _symbols(domain: Domain) -> set[sp.Symbol]:
    return set(domain.kinds).union(*[condition.free_symbols for condition in domain.conditions])


def _joined(domains: list[Domain], names: set[str]) -> Domain:
    whole = Domain()
    for domain in domains:
        whole &= Domain(
            tuple(c for c in domain.conditions if {s.name for s in c.free_symbols} <= names),
            {symbol: kind for symbol, kind in domain.kinds.items() if symbol.name in names},
        )
    return whole


def _reached(names: set[str], close: list[Equation], known: dict[str, deque[Equation]]) -> list[Equation]:
    """The definitions of those names, and of the names in them."""
    reached: list[Equation] = []
    pending, seen = sorted(names), set(names)
    while pending and len(reached) < 40:
        name = pending.pop(0)
        for equation in [*[e for e in close[::-1] if e.name == name], *known.get(name, ())][:_MEANINGS]:
            reached.append(equation)
            pending += sorted(equation.names - seen)
            seen |= equation.names
    return reached
