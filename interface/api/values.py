"""What is the true value of this formula?"""

import math
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError, TheoryWarning, brief
from wakeproof.derivations.formulas.arguments import read_formula, symbols_in
from wakeproof.numeric.quantities import MAX_VALUES, Values, as_text
from wakeproof.verification.accuracy.values import Input, Tabulation, Value
from wakeproof.verification.audit.auditing import Progress
from wakeproof.verification.audit.workers import in_workers
from wakeproof.verification.checker.allowance import FOR_ONE_FORMULA
from wakeproof.verification.checker.cases import with_limits
from wakeproof.verification.checker.evidence import sentence
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import require_digits

_COLUMNS = ("value", "imaginary", "digits", "mpmath_digits", "note")
_WITNESSED = 25  # rows of a closed form, spread over the table
_CHUNK = 4000  # rows of a closed form, for one worker at a time
_WORK = 3  # times that of a check, for each row
_TOP_LEVEL_COMMA = re.compile(r",(?![^()]*\))")


@dataclass(frozen=True)
class Formula:
    """The problem behind a table of values."""

    expr: sp.Expr
    keys: tuple[str, ...]
    main: str = "value"

    @classmethod
    def read(cls, formula: str | sp.Expr, columns: Sequence[str] = ()) -> "Formula":
        expr = read_formula(formula, "the formula", {}, new_symbol=sp.Symbol, held=True)
        for name in (name for name in symbols_in(expr) if name in (*_COLUMNS, *columns)):
            raise InputError(f"a symbol cannot be called {name}, which is a column of the result")
        return cls(with_limits(expr), tuple(sorted(symbols_in(expr))))

    def values(
        self,
        rows: Sequence[Sequence[Input]],
        digits: int,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> list[Value]:
        allowance, symbols = FOR_ONE_FORMULA.within(timeout), symbols_in(self.expr)
        work = allowance.work * (_WORK if timeout is None else 1)
        table = Tabulation(self.expr, [symbols[name] for name in self.keys], digits, work)
        size, stride = (_CHUNK, math.ceil(len(rows) / _WITNESSED)) if table.is_closed else (1, 1)
        chunks = [range(start, min(start + size, len(rows))) for start in range(0, len(rows), size)]
        found, done, report = dict[int, list[Value]](), 0, progress or (lambda *_: None)
        report(0, len(rows))
        for outcome in in_workers(partial(_chunk, table, rows, stride), chunks, allowance):
            stopped = [Value(None, None, 0, outcome.stop, is_settled=False)] * len(chunks[outcome.index])
            found[outcome.index] = [
                Value(own, None, digits) if isinstance(own, str) else Value(*own)
                for part in outcome.parts
                for own in part
            ] or stopped
            report(done := done + len(stopped), len(rows))
        return [own for index in range(len(chunks)) for own in found.pop(index)]

    def lacking(self, texts: Sequence[str], found: Value) -> str:
        place = ", ".join(f"{name} = {text}" for name, text in zip(self.keys, texts, strict=True))
        claim = "the formula has no value" if found.is_settled else "no value was found"
        return f"{claim}{' at ' * bool(place)}{place}: {found.note}"


def _chunk(
    table: Tabulation, rows: Sequence[Sequence[Input]], stride: int, chunk: range
) -> Iterator[list[Any]]:
    own = rows[chunk.start : chunk.stop]
    quick = table.quickly(own)
    yield [
        tuple(table.at(row, witnessed=True))
        if index % stride == 0
        else text or tuple(table.at(row, witnessed=False))
        for index, row, text in zip(chunk, own, quick, strict=True)
    ]


def _inputs(name: str, given: Any) -> Sequence[Input]:
    with suppress(InputError):
        return Values(given, name).fractions()
    listed = _TOP_LEVEL_COMMA.split(given) if isinstance(given, str) else given
    listed = (
        listed.ravel().tolist() if isinstance(listed, np.ndarray) and listed.size <= MAX_VALUES else listed
    )
    listed = listed if isinstance(listed, list | tuple) else [listed]
    if not listed:
        raise InputError(f"the list of values for {name} is empty")
    return [value for item in listed for value in _exact(name, item)]


def _exact(name: str, item: Any) -> Sequence[Input]:
    if isinstance(item, str) and ":" in item:
        return Values(item, name).fractions()
    text = (
        f"{item.real!r} + {item.imag!r}*I"
        if isinstance(item, complex)
        else repr(item)
        if isinstance(item, float)
        else item
    )
    number = read_formula(text, f"the values of {name}", {}, new_symbol=None, held=True)
    if number.free_symbols or number.has(sp.oo, -sp.oo):
        raise InputError(f"{name} must be a finite number, not {brief(item)}")
    return [Fraction(number.p, number.q) if number.is_Rational else number]


def exact_input(name: str, text: str) -> Input:
    return Fraction(text) if abs(Decimal(text).adjusted()) < 400 else _exact(name, text)[0]


def value(
    formula: str | sp.Expr,
    at: Mapping[str, Any] | None = None,
    digits: int = 30,
    *,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Compute the true value of a formula, which may hold integrals, principal values, sums and limits.

    Args:
        formula: Text in SymPy's syntax, or a SymPy expression.
        at: For each symbol's name, its values: a number, a sequence, or text such as "0.1,pi/4" or
            "start:stop:step". Decimals are exact. There is a row for every combination.
        digits: How many are wanted. Only those that are earned are given.
        timeout: The seconds for each row. More time also allows more work.
        progress: Called with the number of rows done, and the total.

    Returns:
        A `Result` with each symbol, the `value` as a decimal string, its `imaginary` part if there is one, its
        `digits`, and the `mpmath_digits` that a second library confirms. A row with no value has a `note`.

    Example:
        >>> import wakeproof
        >>> wakeproof.value("Integral(sin(a*x)/x, (x, 0, oo))", {"a": "-1,2"}, digits=12).value
        ['-1.57079632679', '1.57079632679']
    """
    require_digits(digits or 0)
    problem = Formula.read(formula)
    if not isinstance(at, Mapping | None):
        raise InputError(f"the values must be a dictionary by name, not {brief(at)}")
    given = {str(name): own for name, own in (at or {}).items()}
    for name in (name for name in problem.keys if name not in given):
        raise InputError(f"the symbol {name} has no value; give one, as with --at {name}=1")
    for name in sorted(given.keys() - set(problem.keys)):
        raise InputError(
            f"{brief(name)} is not a symbol of the formula, which has {', '.join(problem.keys) or 'none'}"
        )
    lists = [_inputs(name, given[name]) for name in problem.keys]
    if (count := math.prod(map(len, lists))) > MAX_VALUES:
        raise InputError(f"there are {count} rows; the limit is {MAX_VALUES}")
    found = problem.values(list(product(*lists)), digits, timeout, progress)
    texts = list(product(*[[as_text(x) if type(x) is Fraction else str(x) for x in own] for own in lists]))
    lacking = [index for index, own in enumerate(found) if own.real is None]
    remarks = [sentence(problem.lacking(texts[i], found[i])) + "." for i in lacking[:3]]
    if len(lacking) == len(found) and all(own.is_settled for own in found):
        raise InputError(problem.lacking(texts[0], found[0]))
    columns: dict[str, Any] = dict(zip(problem.keys, zip(*texts, strict=True), strict=True))
    parts = dict(zip(Value._fields, map(list, zip(*found, strict=True)), strict=True))
    columns = {name: list(column) for name, column in columns.items()} | {"value": parts["real"]}
    if any(parts["imaginary"]):
        columns["imaginary"] = [None if own.real is None else own.imaginary or "0" for own in found]
    columns |= {"digits": parts["digits"], "mpmath_digits": parts["confirmed"]}
    if any(parts["note"]):
        columns["note"] = parts["note"]
    if short := [own.digits for own in found if 0 < own.digits < digits]:
        warnings.warn(
            f"{len(short)} of {len(found)} rows have fewer digits than asked, down to {min(short)}",
            TheoryWarning,
            stacklevel=2,
        )
    summary = {"without_value": len(lacking), "unsettled": sum(not own.is_settled for own in found)}
    inputs = {"formula": str(formula), "digits": digits, "timeout": timeout}
    return Result(problem, inputs, columns, not lacking, summary if lacking else {}, tuple(remarks))
