"""A formula exported whole to mpmath, integrals and sums included, by the method that is seen to give its value."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export.routines import drafts, safe_comment
from wakeproof.derivations.formulas.domain import Domain
from wakeproof.derivations.formulas.size_limits import in_time
from wakeproof.verification.accuracy.accounting import Account, digits_in
from wakeproof.verification.accuracy.ranges import Ranges, chosen
from wakeproof.verification.accuracy.truth import HUGE, Truth, errors
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.witness.program import OPERATORS, Unwritable, Writer, with_helpers

_POINTS, _COSTLY_POINTS = 200, 4
# The method of the operators, and the digits to spare, in the order tried.
_CLOSED = [(0, 10), (1, 30), (1, 60), (1, 120), (1, 350)]
_OPERATED = [(0, 10), (1, 10), (2, 10), (1, 30)]
_SECONDS = 4  # for mpmath, at one point


def in_mpmath(
    formulas: dict[str, sp.Expr], domain: Domain, measures: bool = True
) -> tuple[str, list[Account]]:
    functions, accounts = [], []
    for draft, expr in zip(drafts(dict.fromkeys(formulas, sp.S.One)), formulas.values(), strict=True):
        name = Writer(0).name(sp.Symbol(draft.name))
        try:
            text, digits, note = (
                _best(name, expr, domain) if measures else (_function(name, expr, 1, 30), None, "")
            )
        except Unwritable as what:
            raise InputError(f"mpmath has no way to compute {what}") from None
        note = note or "Its digits were not measured."
        functions.append(text.replace(":\n", f":\n    # {safe_comment(note)}\n", 1))
        accounts.append(Account(draft, digits, digits, (note,)))
    return with_helpers("\n\n\n".join(functions)).rstrip(), accounts


def _arguments(expr: sp.Expr) -> list[sp.Symbol]:
    return sorted(expr.free_symbols, key=lambda symbol: symbol.name)


def _function(name: str, expr: sp.Expr, method: int, spare: int) -> str:
    write = Writer(method if expr.has(*OPERATORS) else 0, names={sp.Dummy(): name, sp.Dummy(): "result"})
    names = list(map(write.name, _arguments(expr)))
    lines = [f"def {name}({', '.join(names)}):", f"    with mp.extradps({spare}):"]
    lines += [f"        {own} = mp.mpmathify({own})" for own in names]
    return "\n".join([*lines, f"        result = mp.mpmathify({write(expr)})", "    return +result"])


def _best(name: str, expr: sp.Expr, domain: Domain) -> tuple[str, int | None, str]:
    ranges, is_costly = Ranges(_arguments(expr), domain), expr.has(*OPERATORS)
    _function(name, expr, 0, 0)
    rows, truth = _sample(expr, ranges, is_costly)
    if not rows and ranges.is_stated and not is_costly:
        raise InputError(f"the formula has no value for {ranges.describe()}")
    tried: list[tuple[int, int, str, Any]] = []
    for method, spare in _OPERATED if is_costly else _CLOSED:
        text = _function(name, expr, method, spare)
        found = errors(np.array(list(_values(text, name, rows))), truth)
        tried.append((round(float(np.log10(found.clip(1e-15)).sum())), len(tried), text, found))
        if found.max(initial=0) < 1e-15:
            break
    *_, text, found = min(tried)
    if not rows:
        return text, None, ""
    digits, where = digits_in(found.max()), f" for {ranges.describe()}" * bool(ranges.symbols)
    return (
        text,
        digits,
        f"At mp.dps = 15 it keeps {digits} digits or more{where}, as measured at {len(rows)} points.",
    )


def _sample(expr: sp.Expr, ranges: Ranges, is_costly: bool) -> tuple[list[tuple[Any, ...]], Any]:
    points = ranges.draw(_POINTS, seed=1)
    count = len(next(iter(points.values()), [0]))
    if is_costly:
        # Of ordinary size, where mpmath's quadrature can be expected to work.
        oddness = sum((abs(np.log10(abs(x) + 1e-300)).clip(1) for x in points.values()), np.zeros(count))
        points, count = (
            chosen(points, np.argsort(oddness, kind="stable")[: 3 * _COSTLY_POINTS]),
            min(count, 3 * _COSTLY_POINTS),
        )
    rows = list(zip(*[points[symbol].tolist() for symbol in _arguments(expr)], strict=True)) or [()]
    truth = (
        np.array(list(_costly_values(expr, rows))) if is_costly else Truth(points, count)(expr)[: len(rows)]
    )
    kept = np.flatnonzero(abs(truth) < HUGE)
    return [rows[index] for index in kept], truth[kept]


def _costly_values(expr: sp.Expr, rows: list[tuple[Any, ...]]) -> Iterator[complex]:
    evaluator, left = Evaluator(), _COSTLY_POINTS
    for row in rows:
        point = {
            s: sp.Rational(x.real) + sp.I * sp.Rational(x.imag)
            for s, x in zip(_arguments(expr), row, strict=True)
        }
        value = complex(np.nan)
        with suppress(Diverges, Unresolved, OverBudget):
            if left and (ball := evaluator.value(expr, point, 64, Budget(4e6))).rel_accuracy_bits() > 54:
                value, left = complex(ball), left - 1
        yield value


def _values(text: str, name: str, rows: list[tuple[Any, ...]]) -> Iterator[complex]:
    names: dict[str, Any] = {}
    exec(with_helpers(text), names)
    for row in rows:
        try:
            with mp.workdps(15), in_time("mpmath", _SECONDS):
                value = complex(names[name](*row))
        except Exception:  # mpmath gives up with many kinds
            value = complex(np.nan)
        yield value
