"""Conditions on symbols, from LaTeX and the words beside it, in the words of `--where`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from wakeproof.derivations.formulas.latex.chains import Chain, chains_in
from wakeproof.derivations.formulas.latex.notation import Notation
from wakeproof.derivations.formulas.latex.readings import readings, sure_reading, tokens_of
from wakeproof.derivations.formulas.latex.tokens import Token, Unreadable

_WORD = "(positive|negative|non-?negative|real|integer|even|odd)"
_SETS = {"R": ["{} real"], "C": ["{} complex"], "Z": ["{} integer"], "N": ["{} integer", "{} >= 0"]}


def _text(side: Sequence[Token], notation: Notation) -> str:
    return readings([side], notation)[0].texts[0]


def conditions_in(chains: Sequence[Chain], before: str, after: str, notation: Notation) -> Iterator[str]:
    """Such as `h > 0`, `x, y \\in [0, 1]`, `n = 0, 1, \\dots` or "integer $n$", in the words of `--where`."""
    listed: list[list[Token]] = []
    for place, chain in enumerate(chains):
        listed = [*(listed if chain.is_listed else []), chain.sides[0]]
        later = [token for other in chains[place + 1 :] if other.is_listed for token in other.sides[0]]
        for first in listed if chain.relations or place + 1 == len(chains) else ():
            with suppress(Unreadable):
                if len(first) <= 12:
                    yield from (
                        _stated(first, chain, later, notation)
                        if chain.relations
                        else _worded(_text(first, notation).strip("()"), before, after)
                    )
        listed = [] if chain.relations else listed


def _worded(name: str, before: str, after: str) -> Iterator[str]:
    said = re.search(rf"((?:{_WORD}s?\s+)+)(?:numbers?\s+|constants?\s+)?$", before)
    said = said or re.match(rf"\s*(?:is|are|be)?\s*(?:an?\s+)?((?:{_WORD}s?\b\s*)+)", after)
    if said and name.isidentifier():
        yield from (f"{name} {word.replace('-', '')}" for word in re.findall(_WORD, said[1]))


def _stated(first: list[Token], chain: Chain, later: Sequence[Token], notation: Notation) -> Iterator[str]:
    signs, last = set(chain.relations), chain.sides[-1]
    if signs <= {"<", ">", "\\le", "\\ge", "\\ne"} and all(len(side) <= 12 for side in chain.sides):
        joined = [
            *first,
            *(t for sign, side in zip(chain.relations, chain.sides[1:], strict=True) for t in (sign, *side)),
        ]
        if not (reading := readings([joined], notation, is_condition=True)[0]).functions:
            yield reading.texts[0]
        return
    name = _text(first, notation).strip("()")
    if signs == {"="} and "\\dots" in later and "".join(last).isdigit():
        yield from (f"{name} integer", f"{name} >= {int(''.join(last))}")
    elif signs == {"\\in"} and last[:1] == ["\\mathbb"]:
        yield from (form.format(name) for form in _SETS.get("".join(last[1:]).strip("{}"), []))
    elif (
        signs == {"\\in"}
        and sum(token == "," for token in last) == 1
        and last[0] in "(["
        and last[-1] in ")]"
    ):
        comma = last.index(",")  # type: ignore[arg-type]
        low, high = _text(last[1:comma], notation), _text(last[comma + 1 : -1], notation)
        yield f"{low} <{'=' * (last[0] == '[')} {name} <{'=' * (last[-1] == ']')} {high}"


def latex_conditions(text: str) -> list[str]:
    if worded := re.fullmatch(rf"(.*?)((?:\s+{_WORD}s?)+)\s*", text):
        names = [sure_reading(name.strip("$ ")).texts[0].strip("()") for name in worded[1].split(",")]
        return [", ".join(names) + worded[2]]
    chains = chains_in(tokens_of(text))[0]
    if len(chains) == 1 and "\\in" not in chains[0].relations:
        return [sure_reading(text, is_condition=True).texts[0]]
    found = list(conditions_in(chains, "", "", Notation()))
    if len(found) < sum(bool(chain.relations) for chain in chains) or not found:
        raise Unreadable(f"'{text[:60]}' is not understood as a condition")
    return found
