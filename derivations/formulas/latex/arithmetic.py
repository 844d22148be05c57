"""The grammar of sums, products and brackets. Each rule gives text in SymPy's syntax, safe to use as a factor."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from wakeproof.derivations.formulas.latex.brackets import (
    AT,
    ROUND,
    SIGNS,
    TIMES,
    Cursor,
    Group,
    Item,
    inside,
    is_group,
    letters,
    shown,
    split,
)
from wakeproof.derivations.formulas.latex.names import RELATIONS, letter
from wakeproof.derivations.formulas.latex.notation import Choices, Notation
from wakeproof.derivations.formulas.latex.tidying import THIN
from wakeproof.derivations.formulas.latex.tokens import Unreadable

RANGED = ("\\int", "\\dashint", "\\sum", "\\prod", '"lim')
COMPARISONS = {"<": "<", ">": ">", "\\le": "<=", "\\ge": ">=", "=": "==", "\\ne": "!="}
_ROUNDINGS = {"\\lvert": "Abs", "\\lfloor": "floor", "\\lceil": "ceiling"}
_ENDS = ("", *SIGNS, *RELATIONS, ",", ";")


def names_in(text: str) -> set[str]:
    """The symbols in a formula's text."""
    return set(re.findall(r"\b[A-Za-z]\w*\b(?!\()", text)) - {"pi", "E", "I", "oo"}


@dataclass
class Arithmetic(ABC):
    notation: Notation
    choices: Choices
    bound: list[str] = field(default_factory=list)  # the indices of the sums that are open
    variables: list[str] = field(
        default_factory=list
    )  # of the integrals that are open; "" until its d is met
    functions: set[str] = field(default_factory=set)
    differentiated: set[str] = field(default_factory=set)

    @abstractmethod
    def primary(self, cursor: Cursor) -> str: ...

    @abstractmethod
    def differential(self, cursor: Cursor) -> bool: ...

    @abstractmethod
    def between(self, body: str, below: Sequence[Item], above: Sequence[Item]) -> str: ...

    @abstractmethod
    def fraction(self, top: Sequence[Item], bottom: Sequence[Item], cursor: Cursor) -> str: ...

    @contextmanager
    def no_differentials(self) -> Iterator[None]:
        outer, self.variables = self.variables, []
        try:
            yield
        finally:
            self.variables = outer

    def apart(self, items: Sequence[Item]) -> str:
        """A formula that can hold no differential of an integral outside it."""
        with self.no_differentials():
            return self.formula(items)

    def formula(self, items: Sequence[Item]) -> str:
        if len(parts := split(items, "\\over")) == 2:
            return self.fraction(parts[0], parts[1], Cursor(()))
        if len(parts := split(items, "\\choose")) == 2:
            return f"binomial({self.apart(parts[0])}, {self.apart(parts[1])})"
        cursor, before = Cursor(items), list(self.variables)
        terms = [self.term(cursor)]
        while cursor.peek() in SIGNS:
            terms.append(self.term(cursor))
        if cursor.peek():
            raise Unreadable(f"'{shown([cursor.peek()])}' is not expected inside a formula")
        if len(terms) > 1 and self.variables != before:
            raise Unreadable("a differential stands in one term of a sum")
        return f"({' + '.join(terms)})"

    def term(self, cursor: Cursor, stop: Callable[[], bool] = bool) -> str:
        sign = ""
        while cursor.peek() in SIGNS:
            mark = cursor.pop()
            if mark in ("\\pm", "\\mp"):
                mark = "+" if self.choices.first("which sign of ± is meant") == (mark == "\\pm") else "-"
            sign += "-" * (mark == "-")
        return sign + self.product(cursor, stop)

    def product(self, cursor: Cursor, stop: Callable[[], bool] = bool) -> str:
        factors: list[str] = []
        while cursor.peek() not in _ENDS and not (factors and stop()):
            if factors and cursor.accept(*TIMES, "*"):
                factors.append(
                    "-" * cursor.accept("-") + ("1" if self.differential(cursor) else self.factor(cursor))
                )
            elif factors and cursor.accept("/", "\\div"):
                factors.append(f"1/({self.divisor(cursor, factors)})")
            elif factors and cursor.accept(AT):
                if any(item in SIGNS for item in cursor.items[1 : cursor.place]) and len(factors) > 1:
                    raise Unreadable("it is not clear how much the bar of evaluation takes in")
                factors = [self.between("*".join(factors), *cursor.scripts()[:2])]
            else:
                factors.append("1" if self.differential(cursor) else self.factor(cursor))
        if not factors:
            raise Unreadable(
                f"a term is missing before '{cursor.peek()}'" if cursor.peek() else "a term is missing"
            )
        return "*".join(factors)

    def divisor(self, cursor: Cursor, above: list[str]) -> str:
        start = cursor.place
        with self.no_differentials():
            factors = [self.factor(cursor)]
            if cursor.peek() in (*_ENDS, *TIMES, "/", AT) or self.is_at_differential(cursor):
                return factors[0]
            whole = split(cursor.items[start:], *_ENDS, *TIMES, "/")[0]
            is_plain = all(letter(item) or str(item).isdigit() or item in ("_", "^") for item in whole)
            is_customary = is_plain and (not above[-1].isdigit() or letter(cursor.peek()) == "pi")
            if self.choices.first(f"how much of {shown(whole)} is under the slash", not is_customary):
                while cursor.peek() not in (*_ENDS, *TIMES, "/", AT) and not self.is_at_differential(cursor):
                    factors.append(self.factor(cursor))
        return "*".join(factors)

    @staticmethod
    def is_at_differential(cursor: Cursor) -> bool:
        following = cursor.peek(1)
        is_named = letter(following) not in ("", "d") or following in ("\\tilde", "\\bar", "\\hat")
        is_braced = is_group(following, "{") and len(inside(following)) == 1
        return cursor.peek() == '"d' or (cursor.peek() == "d" and (is_named or is_braced))

    def factor(self, cursor: Cursor) -> str:
        is_square = is_group(cursor.peek(), "[")
        is_round = is_group(cursor.peek(), "(")
        before = list(self.variables)
        text = self.primary(cursor)
        while cursor.peek() in ("_", "^", "'", "!"):
            if self.variables != before:
                raise Unreadable("a differential stands under a power")
            if cursor.accept("!"):
                text = f"factorial{'2' * cursor.accept('!')}({text})"
                continue
            below, above, primes = cursor.scripts()
            if primes:
                text = f"Derivative({text}, ({self.only_variable(text)}, {primes}))"
            if below and (is_square or (is_round and (above or "=" in below))):
                text = self.between(text, below, above)
            elif below and is_round and len(below) == 1 and letter(below[0]) in (*self.bound, "n", "k"):
                text = f"rf({text}, {self.apart(below)})"
            elif below:
                raise Unreadable(f"the subscript {shown(below)} is on more than a letter")
            else:
                text = self.raised(text, above)
        return text

    def raised(self, base: str, exponent: Sequence[Item]) -> str:
        if not exponent:
            return base
        if tuple(exponent) == ("\\circ",):
            return f"({base}*pi/180)"
        if tuple(exponent) == ("*",):
            return f"conjugate({base})"
        if tuple(exponent) in (("T",), ('"T',), ("\\top",), ("\\dagger",)):
            raise Unreadable("it has a transpose")
        return f"({base}**{self.apart(exponent)})"

    def only_variable(self, text: str) -> str:
        names = names_in(text)
        if len(names) != 1 and "x" not in names:
            raise Unreadable("the variable of a derivative, or of two limits, is not named")
        if len(names) > 1:
            self.choices.first("whether the unnamed variable is x", is_open="t" in names)
        return "x" if "x" in names else names.pop()

    def number(self, cursor: Cursor) -> str:
        digits = ""
        while True:
            ahead = "".join(str(item) if isinstance(item, str) else "?" for item in cursor.rest[:5])
            is_thousands = re.match(r"\d{3}(?!\d)", ahead) and cursor.is_spaced
            if (re.match(r"\d", ahead) and (not digits or not cursor.is_spaced or is_thousands)) or (
                re.match(r"\.\d", ahead) and "." not in digits
            ):
                digits += str(cursor.pop())
            elif digits.isdigit() and self.is_raised_point(cursor):
                cursor.pop()
                digits += "."
            elif cursor.peek() == Group("{", (",",)) and re.match(r"\?\d", ahead):
                cursor.pop()
                is_grouped = re.match(r"\?\d{3}(?!\d)", ahead) and digits != "0"
                digits += "" if is_grouped and self.choices.first("whether a comma marks thousands") else "."
            else:
                break
        if not re.fullmatch(r"(0|[1-9]\d*)?(\.\d+)?", digits) or not digits:
            raise Unreadable(f"'{digits or cursor.peek()}' is not a number")
        parts = "".join(str(leaf) for ahead in (1, 2) for leaf in inside(cursor.peek(ahead)))
        if (
            cursor.peek() == "\\frac"
            and parts.isdigit()
            and self.choices.first("whether it is a mixed number")
        ):
            return f"({digits} + {self.primary(cursor)})"
        return f"({digits}/100)" if cursor.accept("\\%") else digits

    def is_raised_point(self, cursor: Cursor) -> bool:
        """Older British books print 1·5 for 1.5."""
        is_between_digits = cursor.peek() == "\\cdot" and str(cursor.peek(1)).isdigit()
        return is_between_digits and not self.choices.first("whether · is a decimal point", is_open=False)

    def group(self, group: Group, cursor: Cursor) -> str:
        if group.kind == "{" and len(parts := split(group.items, "\\over")) == 2:
            return self.fraction(parts[0], parts[1], cursor)
        is_sum = (
            group.kind == "{" and len(split(inside(group)[1:], *SIGNS)) > 1 and "\\choose" not in group.items
        )
        if is_sum and [item for item in cursor.items if item != THIN] != [group]:
            raise Unreadable("braces round a sum do not show on the page")
        if group.kind in _ROUNDINGS:
            return f"{_ROUNDINGS[group.kind]}({self.apart(group.items)})"
        if group.kind in ("{", *ROUND):
            if "," in group.items and group.kind != "{":
                raise Unreadable("it has a list, an interval or a vector")
            return self.formula(group.items)
        rows = [split(row, "&") for row in split(group.items, "\\\\") if set(row) - {THIN}]
        if any(len(row) != 2 for row in rows):
            raise Unreadable("a case needs a value and a condition")
        pieces = [f"({self.apart(_unpunctuated(value))}, {self.condition(when)})" for value, when in rows]
        return f"Piecewise({', '.join(pieces)})"

    def condition(self, items: Sequence[Item]) -> str:
        words = [
            item for item in items if isinstance(item, str) and re.match(r'"(if|for|when|other|else)', item)
        ]
        rest = _unpunctuated([item for item in items if item not in words])
        if not rest and any(re.search("other|else", word) for word in words):
            return "True"
        signs = [COMPARISONS[str(item)] for item in rest if item in COMPARISONS]
        if not signs or not letters(rest):
            raise Unreadable(f"'{shown(items)}' is not a comparison")
        sides = [self.apart(side) for side in split(rest, *COMPARISONS)]
        return sides[0] + "".join(f" {sign} {side}" for sign, side in zip(signs, sides[1:], strict=True))


def _unpunctuated(items: Sequence[Item]) -> list[Item]:
    kept = list(items)
    while kept and kept[-1] in (",", ".", ";", THIN):
        kept.pop()
    return kept
