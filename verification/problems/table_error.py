"""How far a table of offsets leaves a result in doubt: it is worked out again from half the stations and waterlines.

Halving at least doubles the error of any surface that converges at all, so the change is at least the error. The
odd and the even half are both tried, since one change may vanish by chance.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wakeproof.numeric.hull.hull import Hull
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import FastProblem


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
    total = np.zeros(len(values))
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
    column = [f"{size:.1e}" for size in total] if result.inputs["digits"] else total
    items = list(result.columns.items())
    items.insert(list(result.columns).index("error") + 1, ("table_error", column))
    return replace(result, columns=dict(items))
