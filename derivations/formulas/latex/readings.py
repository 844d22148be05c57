"""Every way to read some LaTeX, or the one way if there is no doubt."""

import re
from collections import deque
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from itertools import pairwise

from wakeproof.derivations.formulas.latex.brackets import SIGNS, Cursor, Group, Item, leaves, letters, tree
from wakeproof.derivations.formulas.latex.calculus import ANTIDERIVATIVE
from wakeproof.derivations.formulas.latex.grammar import Grammar, is_argument
from wakeproof.derivations.formulas.latex.names import ACCENTS, COUNTERS, WORDS, cues_in, letter
from wakeproof.derivations.formulas.latex.notation import Choices, Notation, Reading
from wakeproof.derivations.formulas.latex.tidying import THIN, WIDE, tidy
from wakeproof.derivations.formulas.latex.tokens import Token, Unreadable, expand, tokenize, usual_macros

MAX_READINGS = 32
_WRAPPED = re.compile(r"\s*(?:\$\$?(.*?)\$\$?|\\[(\[](.*)\\[)\]])\s*", re.S)


def is_latex(text: object) -> bool:
    """None of these characters has a place in SymPy's syntax."""
    return isinstance(text, str) and bool(re.search(r"\\[A-Za-z,;!({\[ ]|[_^]\{|^\s*[${]", text))


def unwrapped(text: str) -> str:
    wrapped = _WRAPPED.fullmatch(text)
    return (wrapped[1] or wrapped[2] or "") if wrapped else text


def tokens_of(text: str) -> list[Token]:
    text = unwrapped(text)
    if re.search(r"(?<!\\)%", text):
        raise Unreadable("a % would hide the rest of the line; write \\%")
    tokens = [
        token
        for token in tidy(expand(tokenize(text), dict(usual_macros())))
        if token != "&" or "cases" in text
    ]
    while tokens and tokens[-1] in (".", ",", ";", THIN, WIDE):
        tokens.pop()
    return tokens


def notation_in(formulas: Iterable[Sequence[str]], text: str, declared: Collection[str] = ()) -> Notation:
    called: set[str] = set()
    bare: set[str] = set()
    sequences: set[str] = set()
    variables: set[str] = set()
    integrated: set[str] = set()

    def look(items: Sequence[Item], indices: set[str]) -> None:
        cursor = Cursor(items)
        while item := cursor.peek():
            if letter(item) or item in ACCENTS:
                start = cursor.place
                with suppress(Unreadable):
                    name = Grammar(Notation(), Choices()).variable(cursor).removesuffix("_prime")
                    below = [*cursor.items[start : cursor.place]][2:]
                    if letters(below) & indices or (
                        set(leaves(below)) & set(SIGNS) and letters(below) & set(COUNTERS)
                    ):
                        sequences.add(letter(item))
                    look(cursor.scripts()[1], indices)
                    following = cursor.peek()
                    if not (isinstance(following, Group) and following.kind in "(["):
                        bare.add(name.rstrip("_"))
                    elif (
                        following.kind == "(" and is_argument(following) and name not in letters([following])
                    ):
                        called.add(name.rstrip("_"))
            elif isinstance(own := cursor.pop(), Group):
                look(own.items, indices)

    for tokens in formulas:
        integrated |= {letter(b) for a, b in pairwise(tokens) if a in ("d", '"d') and "\\int" in tokens}
        runs = {letter(tokens[i + 3]) for i in range(len(tokens) - 3) if tokens[i] in ("\\sum", "\\prod")}
        if tuple(tokens[:2]) in (("e", "="), ("e", "\\approx")) and not {'"lim', "\\sum", "2"} & set(
            tokens[2:3]
        ):
            variables.add("e")
        with suppress(Unreadable):
            look(tree(tokens), runs)
    sets = (declared, called, bare, variables, sequences, integrated)
    return Notation(*[frozenset(names) for names in (*sets, cues_in(text))])  # type: ignore[arg-type]


def readings(sides: Sequence[Sequence[str]], notation: Notation, is_condition: bool = False) -> list[Reading]:
    """The likeliest first. A choice is made alike on all sides."""
    statement = [token for side in sides for token in side]
    _require_no_bare_word(statement)
    trees = [tree(side) for side in sides]
    found: dict[tuple[str, ...], Reading] = {}
    pending: deque[frozenset[str]] = deque([frozenset()])
    tried, errors = set(pending), []
    while pending and len(found) <= MAX_READINGS and len(tried) <= 20 * MAX_READINGS:
        choices = Choices(pending.popleft())
        grammar = Grammar(notation, choices, statement=statement)
        try:
            texts = tuple(map(grammar.condition if is_condition else grammar.formula, trees))
            own = frozenset(grammar.functions), frozenset(grammar.differentiated)
            found.setdefault(texts, Reading(texts, *own, choices.doubts, choices.second))
        except Unreadable as error:
            errors.append(error)
        for question, doubt in choices.doubts.items():
            # Custom is broken in one place at a time.
            is_second_breach = not doubt.is_open and any(
                not choices.doubts[other].is_open for other in choices.second & choices.doubts.keys()
            )
            if (other := choices.second | {question}) not in tried and not is_second_breach:
                tried.add(other)
                pending.append(other)
    if all(reading.is_remote for reading in found.values()):
        raise errors[0]
    if pending:
        raise Unreadable(f"it can be read in more than {MAX_READINGS} ways")
    return list(found.values())


def sure_reading(text: str, declared: Collection[str] = (), is_condition: bool = False) -> Reading:
    """Of a formula with no document round it."""
    tokens = tokens_of(text)
    likely = [
        r for r in readings([tokens], notation_in([tokens], text, declared), is_condition) if not r.is_remote
    ]
    if len(likely) > 1:
        question = min(likely[1].second - likely[0].second).partition(", after")[0]
        advice = (
            "add --function, or write \\cdot"
            if "a call" in question
            else "add brackets, or write it another way"
        )
        raise Unreadable(f"it is not sure {question} ({advice})")
    if ANTIDERIVATIVE in likely[0].functions:
        raise Unreadable("an integral has no limits")
    return likely[0]


def _require_no_bare_word(tokens: Sequence[str]) -> None:
    """sin x, with no backslash, is not s·i·n·x."""
    depths, depth = [], 0
    for before, token in pairwise(["", *tokens]):
        depth += token == "{" if depth else (before, token) == ("_", "{")
        depths.append(depth)
        depth -= depth > 0 and token == "}"
    spelling = "".join(t if len(t) == 1 and not d else " " for t, d in zip(tokens, depths, strict=True))
    for word in (*WORDS, "sqrt", "const", "lim"):
        if (len(word) > 2 or word == "ln") and word in spelling:
            raise Unreadable(f"'{word}' is written as a product of letters; write \\{word}")
