"""A formula's text: its syntax tree by Python's grammar, and faults reported at their place in what was typed."""

import ast
import keyword
import re
import warnings
from decimal import Decimal, InvalidOperation
from typing import NoReturn

from wakeproof.derivations.errors import InputError

MAX_LENGTH = 20_000
# Python reserves `lambda`; this stand-in has the same length, so columns stay right.
_LAMBDA = "lambd_"


def require_length(text: str, what: str) -> None:
    if len(text) > MAX_LENGTH:
        raise InputError(f"the {what} has {len(text)} characters; the limit is {MAX_LENGTH}")


class FormulaText:
    def __init__(self, text: str) -> None:
        require_length(text, "formula")
        self._typed = re.sub(r"\s", " ", text).replace("−", "-").strip()
        self._source = re.sub(r"\blambda\b", _LAMBDA, self._typed).replace("^", "**")

    def tree(self) -> ast.expr:
        if not self._typed:
            raise InputError("the formula is empty")
        for column, character in enumerate(self._typed):
            if character == "#" or not character.isprintable():
                self._fail_at(column, f"{character!r} cannot be part of a formula")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return ast.parse(self._source, mode="eval").body
        except SyntaxError as error:
            self._fail_at(self._column((error.offset or len(self._source) + 1) - 1), self._hint(error.msg))
        except (RecursionError, MemoryError):
            raise InputError("the formula is nested too deeply, or has too many terms") from None

    def name(self, node: ast.Name) -> str:
        if node.id.startswith("__"):
            self.fail(node, "a name cannot begin with two underscores")
        return "lambda" if node.id == _LAMBDA else node.id

    def decimal(self, node: ast.Constant) -> Decimal:
        """From the digits typed, which Python's own reading would round."""
        try:
            return Decimal(self._source.encode()[node.col_offset : node.end_col_offset].decode())
        except InvalidOperation:
            self.fail(node, "this is not a decimal number of a usable size")

    def fail(self, node: ast.expr, cause: str) -> NoReturn:
        self._fail_at(self._column(len(self._source.encode()[: node.col_offset].decode())), cause)

    def _fail_at(self, column: int, cause: str) -> NoReturn:
        start = max(0, column - 40)
        excerpt = "".join(c if c.isprintable() else "?" for c in self._typed[start : column + 40])
        raise InputError(f"{cause}, at column {column + 1}\n    {excerpt}\n    {' ' * (column - start)}^")

    def _column(self, source_column: int) -> int:
        position = 0
        for column, character in enumerate(self._typed):
            if position >= source_column:
                return column
            position += 2 if character == "^" else 1
        return len(self._typed)

    def _hint(self, message: str) -> str:
        reserved = [name for name in re.findall(r"\w+", self._source) if keyword.iskeyword(name)]
        if reserved and reserved[0] not in ("and", "or", "not", "True", "False"):
            return f"'{reserved[0]}' is a reserved word; give the symbol another name"
        if "nested" in message or "Exceeds the limit" in message:
            return "too deeply nested, or a number that is too long"
        if "decimal literal" in message or "comma" in message:
            return "an operator is missing (write 2*x, not 2x or 2 x)"
        return message
