"""Is my code right? A user's own results against the true values, and the likely cause of a systematic miss."""

import math
import warnings
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from pathlib import Path
from typing import Any

from flint import arb

from wakeproof.api.body import slips as body
from wakeproof.api.causes import Slips, likely_cause
from wakeproof.api.michell import slips as michell
from wakeproof.api.pressure import slips as pressure
from wakeproof.api.quantities import brief
from wakeproof.api.result import Result
from wakeproof.api.solving import MAX_DIGITS, check_digits, references
from wakeproof.api.start import slips as start
from wakeproof.api.turn import slips as turn
from wakeproof.derivations.errors import InputError, NoReference, TheoryWarning
from wakeproof.numeric.rules import Array
from wakeproof.tables import Column, read_columns
from wakeproof.verification.digits import bits_for, digits_agreed, earned
from wakeproof.verification.evaluation.balls import precision

_OTHER_UNITS = ("kn", "kt", "kts", "knot", "knots", "km/h", "mph")

SOLVERS = {"michell": michell, "start": start, "turn": turn, "pressure": pressure, "body": body}


def compare(
    solver: str,
    path: Path | str,
    *,
    require_digits: int | None = None,
    columns: Mapping[str, str] | None = None,
    **inputs: Any,
) -> Result:
    """The correct digits in each row of a file. `inputs` are the solver's own arguments, such as `hull`.

    `columns` maps a meaning to its title in the file. `summary` has the worst row and the likely cause.
    """
    if solver not in SOLVERS:
        raise InputError(f"there is no solver '{solver}' to compare with; choose from {', '.join(SOLVERS)}")
    if require_digits is not None and not (
        isinstance(require_digits, Real) and 1 <= require_digits <= MAX_DIGITS
    ):
        raise InputError(f"the digits required must be from 1 to {MAX_DIGITS}, not {brief(require_digits)}")
    slips = SOLVERS[solver].for_inputs(inputs)
    table = _read(Path(path), slips, columns or {})
    # Of two columns that name the same case, the rounder was the input and the other was derived from it.
    key = min(
        (role for role in slips.keys if role in table),
        key=lambda role: sum(map(_significant, table[role].values)),
    )
    keys = list(slips.keys) if slips.every_key else [key]
    if table[key].unit.lower() in _OTHER_UNITS:
        raise InputError(
            f"{path}: '{table[key].title}' is in {table[key].unit}; use the units of the length and of g"
        )
    try:
        problem = slips.problem(**inputs | {role: table[role].values for role in keys})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    fast = problem.fast(slips.tolerance)
    rows: list[dict[str, Any]] = []
    causes: list[str] = []
    for name in (role for role in slips.values if role in table):
        own = _judged(problem, fast, name, table[name], require_digits or 0)
        rows += [
            {"line": line, **{role: table[role].values[index] for role in keys}, "quantity": name, **row}
            for index, (line, row) in enumerate(zip(table[key].lines, own, strict=True))
        ]
        causes += filter(None, [likely_cause(slips, problem, name, table[name], fast)])
    worst = max(rows, key=lambda row: (-row["digits"], row["relative_error"] or 0))
    summary = {"worst": worst, "cause": " ".join(causes) or None}
    given = problem.inputs() | {"solver": solver, "file": str(path), "require_digits": require_digits}
    passed = worst["digits"] >= (require_digits or 0)
    case = ", ".join(f"{role} {worst[role]}" for role in keys)
    verdict = f"The worst row is line {worst['line']} ({case}), with {worst['digits']} correct digit"
    verdict += "s" * (worst["digits"] != 1)
    verdict += f": fewer than the {require_digits} required." if not passed else "."
    by_column = {name: [row[name] for row in rows] for name in worst}
    return Result(problem, given, by_column, passed, summary, (verdict, *causes))


def _read(path: Path, slips: Slips, chosen: Mapping[str, str]) -> dict[str, Column]:
    names = {**slips.keys, **slips.values}
    if unknown := chosen.keys() - names.keys():
        raise InputError(f"a column cannot mean '{min(unknown)}'; choose from {', '.join(names)}")
    keys = [(role,) for role in slips.keys] if slips.every_key else [tuple(slips.keys)]
    return read_columns(path, names, [*keys, tuple(slips.values)], chosen)


def _significant(text: str) -> int:
    return len(Decimal(text).as_tuple().digits)


def _judged(
    problem: Any, fast: Mapping[str, Array], name: str, column: Column, required: int
) -> list[dict[str, Any]]:
    """The fast value serves where it is much better than the user's. Elsewhere the reference is called."""
    most = min(MAX_DIGITS, max(17, required + 1, *[_significant(text) + 2 for text in column.values]))
    errors = fast.get(f"{name}_error", fast["error"])
    with precision(bits_for(most) + 64):
        theirs = [arb(text) for text in column.values]
        truths = [
            arb(value, error) for value, error in zip(fast[name].tolist(), errors.tolist(), strict=True)
        ]
        for wanted in sorted({min(most, check_digits(problem)), most}):
            close = [
                i for i, truth in enumerate(truths) if not abs(theirs[i] - truth.mid()) > 30 * truth.rad()
            ]
            try:
                found = references(problem, close, wanted, name) if close else []
            except NoReference as reason:
                warnings.warn(f"{reason}; the fast solver judges alone", TheoryWarning, stacklevel=3)
                break
            for index, row in zip(close, found, strict=True):
                truths[index] = row[name]
        rows: list[dict[str, Any]] = []
        for text, value, truth in zip(column.values, theirs, truths, strict=True):
            error = float(abs(value / truth.mid() - 1))
            true = earned(truth, min(most, _significant(text) + 3))[0] or None
            digits = digits_agreed(value, truth, most)
            rows.append(
                {
                    "value": text,
                    "true": true,
                    "relative_error": error if math.isfinite(error) else None,
                    "digits": digits,
                }
            )
    if any(
        row["digits"] < most and truth.overlaps(value)
        for row, truth, value in zip(rows, truths, theirs, strict=True)
    ):
        warnings.warn(
            f"some values of {name} agree as far as ours are known, so they may have more digits",
            TheoryWarning,
            stacklevel=3,
        )
    return rows
