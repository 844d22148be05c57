"""Numbers as Fortran's list-directed input takes them: a record begins on a new line, and may run over several."""

import io
import re
from array import array
from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.tables import MAX_CELLS

_NUMBER = r"[+-]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eEdD][+-]?\d{1,4})?"
_VALUE = re.compile(rf"(?:([1-9]\d{{0,2}})\*)?({_NUMBER})", re.ASCII)  # 3*0.0 is three zeros
_SEPARATORS = str.maketrans(dict.fromkeys(',;"|\ufeff', " ") | {"−": "-"})
_COMMENTS = ("#", "!", "%", "//")
_DECIMAL_COMMAS = re.compile(
    r"(?m)^[ \t]*+(?:[+-]?\d++(?:,\d++)?[ \t;]++)*?[+-]?\d++,\d++[ \t;]++[+-]?\d++,\d"
)


def words_of(line: str) -> list[str]:
    return line.translate(_SEPARATORS).split()


def leading_numbers(words: list[str]) -> tuple[list[float], str]:
    """The numbers that a line begins with, and the word that ends them."""
    values: list[float] = []
    for word in words:
        found = _VALUE.fullmatch(word)
        if (
            not found
            or len(values) > MAX_CELLS
            or not abs(value := float(found[2].lower().replace("d", "e"))) < 1e30
        ):
            return values, word
        # A program may write a tiny number for zero, and a quotient by it would overflow.
        values += [value if abs(value) >= 1e-30 else 0.0] * int(found[1] or 1)
    return values, ""


def with_decimal_points(text: str) -> str:
    """A program that follows its user's locale writes 1,5 2,5, where Fortran would see four numbers."""
    return re.sub(r"(?<=\d),(?=\d)", ".", text) if _DECIMAL_COMMAS.search(text[:100_000]) else text


class Records:
    """`what` names the record that is wanted, for the message if it is not there."""

    def __init__(self, text: str, reading: Reading, first_line: int = 1) -> None:
        self.reading, self.line = reading, first_line
        self._lines = enumerate(io.StringIO(with_decimal_points(text)), first_line)

    def __iter__(self) -> Iterator[list[str]]:
        """The words of each further line that is neither empty nor a comment."""
        for number, text in self._lines:
            if (words := words_of(text)) and not words[0].startswith(_COMMENTS):
                self.line = number
                yield words

    def stop(self, words: str) -> NoReturn:
        raise InputError(f"{self.reading.path}, line {self.line}: {words}")

    def words(self, what: str) -> list[str]:
        return next(iter(self), None) or self.reading.stop(f"it is cut short, at {what}")

    def row(self, least: int, what: str) -> list[float]:
        """One line, whose numbers may be followed by a remark."""
        values, word = leading_numbers(self.words(what))
        if len(values) < least:
            self.stop(f"{what} should be {least} numbers" + f", and {word[:40]!r} is not one" * bool(word))
        return values

    def take(self, count: int, what: str) -> Array:
        """A record of any number of lines. Fortran would pass over what is left of the last, which hides a slip."""
        values = array("d")
        while len(values) < count:
            found, word = leading_numbers(self.words(what))
            values.extend(found)
            is_remark = found and (len(values) >= count or len(found) % 3 == 0) and not word[:1].isdigit()
            if word and not (is_remark or word.startswith(_COMMENTS)):
                self.stop(f"{word[:40]!r} is not a number, in {what}")
        if len(values) > count:
            self.stop(f"there are more than the {count} numbers of {what}")
        return np.array(values)

    def whole(self, value: float, what: str, least: int, most: int) -> int:
        if value > most:
            self.stop(f"{what} is {value:.10g}; the limit is {most}")
        if value % 1 or value < least:
            self.stop(f"{what} should be a whole number from {least}, not {value:g}")
        return int(value)
