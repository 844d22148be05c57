"""A display as chains of relations, such as A = B = C, across its rows and apart from its remarks."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from wakeproof.derivations.formulas.latex.brackets import SIGNS, TIMES
from wakeproof.derivations.formulas.latex.names import RELATIONS, WORDS
from wakeproof.derivations.formulas.latex.tidying import THIN, WIDE
from wakeproof.derivations.formulas.latex.tokens import Token

_LAYOUT = re.compile(r"\\(begin|end)\{(align|gather|split|multline|eqnarray|equation|flalign|subeq).*")
_JOINING = re.compile(
    r"(and|for|where|if|as|at|on|in|with|when|or|so|since|then|by|to|is|thus|hence|but|let|i\.e\.)\b"
)
_OPERATORS = (*SIGNS, *TIMES, "/")
_BLANK = (THIN, WIDE, "&")
ROW = "\\\\"


@dataclass
class Chain:
    sides: list[list[Token]] = field(default_factory=lambda: [[]])
    relations: list[Token] = field(default_factory=list)
    is_cut_short: bool = False  # its last side may go on in what follows
    is_listed: bool = False  # a comma stands before it

    def add(self, token: Token) -> None:
        side = self.sides[-1]
        if token not in RELATIONS:
            side.append(token)
        elif set(side) - set(_BLANK) or not self.relations:
            self.relations.append(token)
            self.sides.append([])


def is_remark(token: str) -> bool:
    word = token[1:]
    return (
        token[0] == '"'
        and word not in WORDS
        and bool(_JOINING.match(word.lower()) or re.search(r"[ (:]", word))
    )


def chains_in(tokens: Sequence[Token], is_multline: bool = False) -> tuple[list[Chain], str]:
    """And the words among them."""
    chains, words = [Chain()], []
    for row in _rows(tokens):
        _start_row(chains, row, is_multline)
        depth = nest = 0
        for place, token in enumerate(row):
            chain = chains[-1]
            depth += (token == "{" or token.startswith("\\begin")) - (
                token == "}" or token.startswith("\\end")
            )
            nest += (token in ("(", "[", "\\{")) - (token in (")", "]", "\\}"))
            if depth > 0:
                chain.sides[-1].append(token)
            elif is_remark(token) or token == "\\implies":
                words.append(token[1:])
                chains.append(Chain())
            elif token in (",", ";") and nest <= 0:
                chains.append(Chain(is_listed=True))
            elif token in (WIDE, "&"):
                if _is_break(chain, row[:place], row[place + 1 :], nest):
                    chains.append(Chain())
            elif nest > 0 and token in RELATIONS:
                chain.sides[-1].append(token)
            else:
                chain.add(token)
    for chain in chains:
        chain.sides = [_trimmed(side) for side in chain.sides]
    return [chain for chain in chains if any(chain.sides)], " ".join(words)


def _rows(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    row: list[Token] = []
    depth = 0
    for token in tokens:
        if _LAYOUT.fullmatch(token):
            continue
        depth += (token == "{" or token.startswith("\\begin")) - (token == "}" or token.startswith("\\end"))
        if token == ROW and depth == 0:
            yield _untagged(row)
            row = []
        else:
            row.append(token)
    yield _untagged(row)


def _untagged(row: list[Token]) -> list[Token]:
    """Without a number that was typed by hand, as in `\\dots (2.3)`."""
    marks = "".join("~" if t in (WIDE, "\\dots", ",") else t if len(t) == 1 else "?" for t in row)
    tag = re.search(r"[~.][~.?]*\(\d+(\.\d+)*[a-z]?\)[.~]*$", marks)
    is_tag = tag and all(len(token) == 1 or token in (*_BLANK, "\\dots") for token in row[tag.start() :])
    return row[: tag.start()] if tag and is_tag else row


def _solid(tokens: Sequence[Token]) -> list[Token]:
    return [token for token in tokens if token not in _BLANK]


def _start_row(chains: list[Chain], row: list[Token], is_multline: bool) -> None:
    """A row goes on with the last chain, or starts one."""
    chain, own = chains[-1], _solid(row)
    last = _solid(chain.sides[-1])
    if not own or not last:
        if own and own[0] in RELATIONS and len(chains) > 1 and not chain.relations:
            chains.pop()
        return
    if own[0] in RELATIONS:
        # After "= A, x > 0", the row goes on from the head of the equation, not from its condition.
        if own[0] == "=" and len(chains) > 1 and chain.relations and "=" not in chain.relations:
            chains.append(Chain([[]]))
        return
    if last[-1] in _OPERATORS:
        if own[0] == last[-1]:
            row.remove(own[0])
        return
    relation = next((place for place, token in enumerate(row) if token in RELATIONS), None)
    is_indented = "&" in row[: row.index(own[0])]
    is_aligned = relation is not None and "&" in row[relation - 1 : relation + 2] and not is_indented
    is_open = sum((t in ("(", "[", "\\{")) - (t in (")", "]", "\\}")) for t in last) > 0
    if is_open or (
        own[0] in _OPERATORS and (relation is None or is_indented or own[0] != "-") and not is_aligned
    ):
        return
    if last[-1] != "." and is_multline:
        return
    chain.is_cut_short = (
        last[-1] != "." and not is_remark(own[0]) and (relation is None or (own[0] == "-" and not is_aligned))
    )
    chains.append(Chain())


def _is_break(chain: Chain, before: Sequence[Token], after: Sequence[Token], nest: int) -> bool:
    """Whether a wide space, or a column's edge, parts two statements."""
    left, right = _solid(before), _solid(after)
    if not left or not right or nest > 0 or not chain.relations:
        return False
    return (
        not {left[-1], right[0]} & {*RELATIONS, *TIMES, "+", "/"}
        and left[-1] != "-"
        and (right[0] != "-" or bool(RELATIONS & set(right)))
    )


def _trimmed(side: list[Token]) -> list[Token]:
    while side and side[-1] in (*_BLANK, "."):
        side = side[:-1]
    while side and side[0] in _BLANK:
        side = side[1:]
    return side
