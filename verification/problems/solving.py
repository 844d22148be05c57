"""What every solver shares: the fast answer, the answer to N digits, and the check of one against the other."""

import warnings
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, ClassVar, Protocol

import numpy as np
from flint import arb

from wakeproof.derivations.errors import InputError, TheoryWarning, brief
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.evaluation.digits import bits_for, digits_agreed, earned
from wakeproof.verification.problems.result import Result

MAX_DIGITS = 1000
MAX_REFERENCE_ROWS = 10_000
CHECK_DIGITS = 18
TOLERANCE_RANGE = (1e-15, 0.1)
_PARALLEL_FROM = 12  # rows; for fewer, starting the workers costs more than it saves


class FastProblem(Protocol):
    """A solver's inputs, and its answer in double precision."""

    main: ClassVar[str]  # the column that `error` and `digits_agreed` are about
    keys: ClassVar[tuple[str, ...]]  # the columns that say which row is which

    def __len__(self) -> int: ...

    def inputs(self) -> dict[str, Any]: ...

    def fast(self, tolerance: float) -> dict[str, Array]:
        """Every column in double precision, with `error`, a bound on the error of the main one."""

    def scale(self, columns: Mapping[str, Array]) -> Array:
        """What the tolerance is relative to, in each row."""


class Problem(FastProblem, Protocol):
    """With a high-precision reference besides."""

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        """For each row: exact keys as text, and balls. With `only`, other costly columns may be left out."""


def require_tolerance(tol: float) -> None:
    if not (isinstance(tol, float | int) and TOLERANCE_RANGE[0] <= tol <= TOLERANCE_RANGE[1]):
        raise InputError(
            f"the tolerance must be from {TOLERANCE_RANGE[0]:g} to {TOLERANCE_RANGE[1]:g}, not {brief(tol)}"
        )


def require_digits(digits: int | None) -> None:
    if digits is not None and not (isinstance(digits, int) and 1 <= digits <= MAX_DIGITS):
        raise InputError(f"the number of digits must be from 1 to {MAX_DIGITS}, not {brief(digits)}")


def check_digits(problem: Problem) -> int:
    """Enough to judge the fast solver. A problem whose reference is costly may name fewer."""
    return getattr(problem, "check_digits", CHECK_DIGITS)


def solve(problem: Problem, tol: float, digits: int | None, check: bool) -> Result:
    require_tolerance(tol)
    require_digits(digits)
    inputs = problem.inputs() | {"tol": tol, "digits": digits, "check": check}
    balls = []
    if digits or check:
        wanted = max(digits or 0, check_digits(problem) * check)
        balls = references(problem, list(range(len(problem))), wanted, only=None if digits else problem.main)
    fast = fast_columns(problem, tol) if check or not digits else {}
    columns = _in_digits(balls, digits, problem.main) if digits else fast
    if not check:
        return Result(problem, inputs, columns)
    pairs = list(
        zip(map(arb, fast[problem.main].tolist()), [row[problem.main] for row in balls], strict=True)
    )
    columns["digits_agreed"] = [
        digits_agreed(*pair, 16, scale) for pair, scale in zip(pairs, problem.scale(fast), strict=True)
    ]
    within = [
        (value - truth).abs_lower() <= error
        for (value, truth), error in zip(pairs, fast["error"].tolist(), strict=True)
    ]
    if not all(within):
        warnings.warn(
            f"the reference differs by more than the error estimate in row {within.index(False) + 1}",
            stacklevel=3,
        )
    return Result(problem, inputs, columns, all(within))


def references(problem: Problem, rows: list[int], digits: int, only: str | None) -> list[dict[str, Any]]:
    if len(rows) > MAX_REFERENCE_ROWS:
        raise InputError(f"the reference takes at most {MAX_REFERENCE_ROWS} rows at once, not {len(rows)}")
    bits = bits_for(digits)
    if len(rows) < _PARALLEL_FROM:
        return list(tracked(problem.reference(rows, bits, only), "rows", len(rows)))
    from joblib import Parallel, delayed, effective_n_jobs

    count = min(len(rows) // 4, effective_n_jobs(-1))
    results = Parallel(n_jobs=count, return_as="generator")(
        delayed(_packed)(problem, rows[start::count], bits, only) for start in range(count)
    )
    shares = list(tracked(results, "shares of the rows", count))
    return [_unpacked(shares[index % count][index // count]) for index in range(len(rows))]


def _packed(problem: Problem, rows: list[int], bits: int, only: str | None) -> list[dict[str, Any]]:
    """Balls cannot be pickled, but their exact midpoints and radii can."""

    def pack(value: Any) -> Any:
        if not isinstance(value, arb):
            return value
        return (
            tuple(tuple(map(int, part.man_exp())) for part in (value.mid(), value.rad()))
            if value.is_finite()
            else ()
        )

    return [{name: pack(value) for name, value in row.items()} for row in problem.reference(rows, bits, only)]


def _unpacked(row: dict[str, Any]) -> dict[str, Any]:
    return {
        name: (arb(*value) if value else arb.nan()) if isinstance(value, tuple) else value
        for name, value in row.items()
    }


def fast_columns(problem: FastProblem, tolerance: float) -> dict[str, Any]:
    columns = problem.fast(tolerance)
    if not all(np.isfinite(column).all() for column in columns.values()):
        raise InputError("these inputs take the result outside the range of double precision")
    scale = problem.scale(columns)
    short = columns["error"] > tolerance * scale
    if short.any():
        worst = np.max(columns["error"][short] / np.maximum(scale[short], 1e-300))
        rows = f"{short.sum()} of {len(short)} rows"
        message = f"{rows} miss the tolerance {tolerance:g}; the error may reach {worst:.1e}"
        warnings.warn(message, TheoryWarning, stacklevel=4)
    return columns


def _in_digits(rows: list[dict[str, Any]], digits: int, main: str) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    counts = []
    for name in rows[0]:
        cells = [
            earned(row[name], digits) if isinstance(row[name], arb) else (row[name], digits) for row in rows
        ]
        columns[name] = [text or None for text, _ in cells]
        counts.append([count for _, count in cells])
        if min(counts[-1]) < digits:
            message = f"{name} has only {min(counts[-1])} of the {digits} digits asked for"
            warnings.warn(message + (", at worst" if len(rows) > 1 else ""), TheoryWarning, stacklevel=4)
    # Half a unit in the last place printed.
    columns["error"] = [
        text if text in (None, "0") else f"5e{int(Decimal(text).as_tuple().exponent) - 1}"
        for text in columns[main]
    ]
    return columns | {"digits": [min(row) for row in zip(*counts, strict=True)]}
