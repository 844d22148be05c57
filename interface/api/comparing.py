"""Is my code right? A user's own results against the true values, and the likely cause of a systematic miss."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from wakeproof.api.values import Formula, exact_input
from wakeproof.derivations.errors import InputError, brief
from wakeproof.derivations.theory.constants import GRAVITY
from wakeproof.reading.tables import Column, read_columns
from wakeproof.reading.units import require_solvers_unit
from wakeproof.solvers import SOLVERS
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import bits_for
from wakeproof.verification.problems.causes import Slips, likely_cause
from wakeproof.verification.problems.correct_digits import (
    correct_digits,
    digits_needed,
    judged_rows,
    significant_figures,
)
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import MAX_DIGITS

_VALUES = {
    "value": ("result", "f", "y", "real", "re", "output", "computed", "formula"),
    "imaginary": ("imag", "im"),
}


def compare(
    solver: str,
    path: Path | str,
    *,
    require_digits: int | None = None,
    columns: Mapping[str, str] | None = None,
    **inputs: Any,
) -> Result:
    """Count the correct digits in each row of your own results, and look for the cause of a systematic miss.

    Args:
        solver: The name of a solver, such as "michell"; or "formula".
        path: A table with a header row, in the solver's units.
        require_digits: The result's `passed` is false if a row has fewer.
        columns: For a meaning such as "resistance", its title in the file.
        inputs: The solver's own arguments, such as `hull`, but for those that the file gives; or `formula`,
            whose symbols name the columns.

    Returns:
        A `Result` with each `value`, the `true` one, its `relative_error` and its `digits`. Its `summary` has
        the worst row and the likely cause.

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> found = wakeproof.compare("michell", "examples/my_results.csv", hull=wigley, g=9.81)
        >>> print(found.summary["cause"])
        The resistance matches another density: 1000 in place of 1025.
    """
    if solver != "formula" and solver not in SOLVERS:
        raise InputError(
            f"there is no solver '{solver}' to compare with; choose from {', '.join(SOLVERS)}, formula"
        )
    if require_digits is not None and not (
        isinstance(require_digits, Real) and 1 <= require_digits <= MAX_DIGITS
    ):
        raise InputError(f"the digits required must be from 1 to {MAX_DIGITS}, not {brief(require_digits)}")
    if solver == "formula":
        return _with_formula(Path(path), require_digits, columns or {}, inputs)
    slips = import_module(f"wakeproof.verification.problems.{solver}.slips").for_inputs(inputs)
    pose = getattr(import_module(f"wakeproof.api.{solver}"), f"{solver}_problem")
    table = _read(Path(path), slips, columns or {})
    # Of two columns that name the same case, the rounder was the input and the other was derived from it.
    key = min(
        (role for role in slips.keys if role in table),
        key=lambda role: sum(map(significant_figures, table[role].values)),
    )
    keys = list(slips.keys) if slips.every_key else [key]
    for role in (*keys, *[role for role in slips.values if role in table]):
        require_solvers_unit(Path(path), table[role], inputs.get("g") or GRAVITY)
    try:
        problem = pose(**inputs | {role: table[role].values for role in keys})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    fast = problem.fast(slips.tolerance)
    rows: list[dict[str, Any]] = []
    causes: list[str] = []
    for name in (role for role in slips.values if role in table):
        own = correct_digits(problem, fast, name, table[name].values, require_digits or 0)
        rows += [
            {"line": line, **{role: table[role].values[index] for role in keys}, "quantity": name, **row}
            for index, (line, row) in enumerate(zip(table[key].lines, own, strict=True))
        ]
        causes += filter(None, [likely_cause(slips, problem, name, table[name].values, fast)])
    given = problem.inputs() | {"solver": solver, "file": str(path), "require_digits": require_digits}
    return _summed_up(problem, given, rows, keys, causes)


def _summed_up(
    problem: Any, given: dict[str, Any], rows: list[dict[str, Any]], keys: Sequence[str], causes: list[str]
) -> Result:
    worst = max(rows, key=lambda row: (-row["digits"], row["relative_error"] or 0))
    summary = {"worst": worst, "cause": " ".join(causes) or None}
    passed = worst["digits"] >= (given["require_digits"] or 0)
    case = f" ({', '.join(f'{role} {worst[role]}' for role in keys)})" * bool(keys)
    verdict = f"The worst row is line {worst['line']}{case}, with {worst['digits']} correct digit"
    verdict += "s" * (worst["digits"] != 1)
    verdict += f": fewer than the {given['require_digits']} required." if not passed else "."
    by_column = {name: [row[name] for row in rows] for name in worst}
    return Result(problem, given, by_column, passed, summary, (verdict, *causes))


def _with_formula(
    path: Path, required: int | None, chosen: Mapping[str, str], inputs: Mapping[str, Any]
) -> Result:
    if inputs.keys() != {"formula"}:
        raise InputError("to compare with a formula, give formula=... and no other input")
    problem = Formula.read(inputs["formula"], ("line", "quantity", "true", "relative_error"))
    taken = {name.casefold() for name in problem.keys}
    others = {
        role: tuple(title for title in titles if title not in taken) for role, titles in _VALUES.items()
    }
    slips = Slips(
        dict.fromkeys(problem.keys, ()),
        others,
        0,
        lambda *_: iter(()),
        lambda *_: "a wrong constant",
        None,
        True,
    )
    table = _read(path, slips, chosen, by_case=True)
    if "value" not in table:
        raise InputError(f"{path} has no column named value; --column can name another")
    lines, parts = table["value"].lines, [role for role in _VALUES if role in table]
    points = [{name: table[name].values[index] for name in problem.keys} for index in range(len(lines))]
    most = max(digits_needed(table[part].values, required or 0) for part in parts)
    found = problem.values([[exact_input(*item) for item in own.items()] for own in points], most + 4)
    for line, point, own in zip(lines, points, found, strict=True):
        if own.real is None:
            raise InputError(f"{path}, line {line}: {problem.lacking(list(point.values()), own)}")
    if len(parts) == 1 and any(own.imaginary for own in found):
        warnings.warn(
            "only the real part of the formula is compared; add a column named imaginary", stacklevel=3
        )
    rows: list[dict[str, Any]] = []
    causes: list[str] = []
    for place, part in enumerate(parts):
        with precision(bits_for(most) + 64):
            truths = [own.ball(place) for own in found]
        judged = judged_rows(table[part].values, truths, most, part)
        rows += [
            {"line": line, **point, "quantity": part, **row}
            for line, point, row in zip(lines, points, judged, strict=True)
        ]
        true = {part: np.array([float(truth) for truth in truths])}
        causes += filter(
            None, [likely_cause(slips, replace(problem, main=""), part, table[part].values, true)]
        )
    given = {
        "formula": str(inputs["formula"]),
        "solver": "formula",
        "file": str(path),
        "require_digits": required,
    }
    return _summed_up(problem, given, rows, problem.keys, causes)


def _read(path: Path, slips: Slips, chosen: Mapping[str, str], by_case: bool = False) -> dict[str, Column]:
    names = {**slips.keys, **slips.values}
    if unknown := chosen.keys() - names.keys():
        raise InputError(f"a column cannot mean '{min(unknown)}'; choose from {', '.join(names)}")
    keys = [(role,) for role in slips.keys] if slips.every_key else [tuple(slips.keys)]
    return read_columns(path, names, [*keys, tuple(slips.values)], chosen, by_case)
