"""Tidy tokens as a tree of brackets, and a cursor that walks along one level of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from wakeproof.derivations.formulas.latex.names import RELATIONS, letter
from wakeproof.derivations.formulas.latex.tidying import MAX_NESTING, THIN, WIDE
from wakeproof.derivations.formulas.latex.tokens import Unreadable, spelled

PAIRS = {"{": "}", "(": ")", "[": "]", "\\{": "\\}", "\\lvert": "\\rvert", "\\lfloor": "\\rfloor"}
PAIRS |= {"\\lceil": "\\rceil", "\\begin{cases}": "\\end{cases}", "\\begin{dcases}": "\\end{dcases}"}
ROUND = ("(", "[", "\\{")
SIGNS = ("+", "-", "\\pm", "\\mp")
TIMES = ("\\cdot", "\\times")
AT = "\\at"  # the bar of F|_{x=a}


@dataclass(frozen=True)
class Group:
    kind: str  # the bracket that opens it
    items: tuple["Item", ...]

    def __str__(self) -> str:
        return spelled([self.kind, *map(str, self.items), PAIRS.get(self.kind, "")])


Item: TypeAlias = str | Group


def tree(tokens: Sequence[str]) -> tuple[Item, ...]:
    kinds: list[str] = [""]
    levels: list[list[Item]] = [[]]
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        last = next((item for item in reversed(levels[-1]) if item != THIN), "+")
        if (
            token in ("|", "\\rvert")
            and following in ("_", "^")
            and kinds[-1] != "\\lvert"
            and last not in SIGNS
        ):
            start = max((i for i, item in enumerate(levels[-1]) if item == "\\lnull"), default=None)
            if start is not None:
                levels[-1][start:] = [Group("(", tuple(levels[-1][start + 1 :]))]
            token = AT
        elif token == "|":
            awaits = last in (*SIGNS, *TIMES, "/") or (
                isinstance(last, str) and last[0] == '"' and len(last) > 2
            )
            token = "\\rvert" if kinds[-1] == "\\lvert" and not awaits else "\\lvert"
        if token in PAIRS:
            kinds.append(token)
            levels.append([])
            if len(kinds) > MAX_NESTING:
                raise Unreadable(f"brackets are nested more than {MAX_NESTING} deep")
        elif token in PAIRS.values():
            if PAIRS.get(kinds[-1]) != token:
                raise Unreadable(f"the brackets do not match, at {token}")
            group = Group(kinds.pop(), tuple(item for item in levels.pop() if item != "\\lnull"))
            # Braces round a bracket, or round other braces, do not show on the page.
            solid = [item for item in group.items if item != THIN]
            is_wrapper = group.kind == "{" and len(solid) == 1 and is_group(solid[0], "{")
            levels[-1].append(solid[0] if is_wrapper else group)
        else:
            levels[-1].append(THIN if token == WIDE else str(token))
    if kinds[-1]:
        raise Unreadable(f"a {kinds[-1]} is not closed")
    return tuple(item for item in levels[0] if item != "\\lnull")


def is_group(item: Item, *kinds: str) -> bool:
    return isinstance(item, Group) and item.kind in kinds


def inside(item: Item) -> tuple[Item, ...]:
    """What an argument holds."""
    return (
        tuple(own for own in item.items if own != THIN)
        if isinstance(item, Group) and item.kind == "{"
        else (item,)
    )


def leaves(items: Sequence[Item]) -> Iterator[str]:
    for item in items:
        yield from leaves(item.items) if isinstance(item, Group) else [item]


def letters(items: Sequence[Item]) -> set[str]:
    return {letter(leaf) for leaf in leaves(items)} - {""}


def split(items: Sequence[Item], *marks: str) -> list[tuple[Item, ...]]:
    pieces: list[tuple[Item, ...]] = [()]
    for item in items:
        if item in marks:
            pieces.append(())
        else:
            pieces[-1] += (item,)
    return pieces


def shown(items: Sequence[Item]) -> str:
    text = spelled(map(str, items)).replace('"', "")
    return text if len(text) <= 50 else f"{text[:47]}..."


class Cursor:
    def __init__(self, items: Sequence[Item]) -> None:
        self.items, self.place = items, 0

    @property
    def rest(self) -> list[Item]:
        return [item for item in self.items[self.place :] if item != THIN]

    @property
    def is_spaced(self) -> bool:
        return self.place < len(self.items) and self.items[self.place] == THIN

    def peek(self, ahead: int = 0) -> Item:
        for item in self.items[self.place :]:
            if item != THIN and (ahead := ahead - 1) < 0:
                return item
        return ""

    def pop(self) -> Item:
        while self.place < len(self.items):
            self.place += 1
            if (item := self.items[self.place - 1]) != THIN:
                return item
        raise Unreadable("it ends where more should follow")

    def accept(self, *tokens: str) -> bool:
        return self.peek() in tokens and bool(self.pop())

    def term(self) -> list[Item]:
        """What is left of the product that is being read."""
        return list(split(self.rest, *SIGNS, *RELATIONS)[0])

    def scripts(self) -> tuple[tuple[Item, ...], tuple[Item, ...], int]:
        """The subscript, the superscript, and the number of primes."""
        found: dict[Item, tuple[Item, ...]] = {}
        primes = 0
        while self.peek() in ("_", "^", "'"):
            mark = self.pop()
            script = ("'",) if mark == "'" else self.script()
            while script[:1] == ("'",):
                primes, script = primes + 1, script[1:]
            if script and found.setdefault(mark, script) is not script:
                raise Unreadable(f"there is a second {mark}")
        return found.get("_", ()), found.get("^", ()), primes

    def script(self) -> tuple[Item, ...]:
        first = self.pop()
        if first == "\\frac":
            return first, self.pop(), self.pop()
        if is_group(first, *ROUND) or (str(first).isdigit() and not self.is_spaced and self.is_at_digits()):
            raise Unreadable(f"the script {shown([first, self.peek()])} needs braces")
        return (first, self.pop()) if first in ("\\mathbf", "\\sqrt") else inside(first)

    def is_at_digits(self) -> bool:
        """A digit with no power of its own, as in x^23, where the author will have meant x^{23}."""
        return str(self.peek()).isdigit() and self.peek(1) != "^" and self.items[self.place - 2] == "^"
