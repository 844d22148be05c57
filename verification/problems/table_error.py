"""How far a table of offsets leaves a result in doubt: it is worked out again from half the stations and waterlines.

Halving at least doubles the error of any surface that converges at all, so the change is at least the error. The
odd and the even half are both tried, since one change may vanish by chance.
"""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from wakeproof.derivations.errors import TheoryWarning
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import FastProblem

_COARSE = 0.2  # of the value; the bound is the sum of two changes, each of which is more than the error


def with_table_error(
    result: Result, hull: Hull, same_for: Callable[[Hull], FastProblem], *tolerances: float
) -> Result:
    """Adds `table_error` after `error`, if the hull is a table.

    A half is solved to each tolerance in turn, until its own error is small beside the change. A problem
    may have a `fast_main` that leaves out its other columns.
    """
    if hull.offsets is None:
        return result
    main = result.problem.main
    values = np.array([value or 0 for value in result[main]], float)
    total = np.array(result.columns.get("table_error", np.zeros(len(values))), float)  # that of another hull
    for half in hull.halved:
        if half is None:
            total += np.abs(values)
            continue
        problem = same_for(half)
        for tolerance in tolerances:
            columns = getattr(problem, "fast_main", problem.fast)(tolerance)
            change, error = np.abs(columns[main] - values), columns.get(f"{main}_error", columns["error"])
            if error.max() < change.max() / 2:
                break
        total += change + error
    _warn_if_coarse(result, values, total)
    column = [f"{size:.1e}" for size in total] if result.inputs["digits"] else total
    items = [item for item in result.columns.items() if item[0] != "table_error"]
    items.insert(list(result.columns).index("error") + 1, ("table_error", column))
    return replace(result, columns=dict(items))


def _warn_if_coarse(result: Result, values: Array, errors: Array) -> None:
    """A history passes through zero, so its error is set against its largest value."""
    speeds = [name for name in ("froude", "speed") if name in result.columns]
    shares = errors / np.maximum(np.abs(values) if speeds else np.abs(values).max(), 1e-300)
    if shares.max() > _COARSE and values.any():
        worst = int(shares.argmax())
        case = f" at {speeds[0]} {float(Fraction(result[speeds[0]][worst])):.4g}" if speeds else ""
        warnings.warn(
            f"the table is too coarse for this speed: its spacing leaves {min(shares[worst], 1):.0%} of the "
            f"{result.problem.main} in doubt{case}; more stations and waterlines would help",
            TheoryWarning,
            stacklevel=3,
        )


def with_tables_errors(result: Result, hulls: Iterable[Hull], *tolerances: float) -> Result:
    """The sum for several hulls, in a problem whose `with_hull` puts one in place of another."""
    for hull in hulls:
        result = with_table_error(result, hull, partial(result.problem.with_hull, hull), *tolerances)
    return result
