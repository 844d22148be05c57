"""How far a table of offsets leaves a result in doubt: it is worked out again from half the stations and waterlines.

Halving at least doubles the error of any surface that converges at all, so the change is at least the error. The
odd and the even half are both tried, since one change may vanish by chance.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wakeproof.api.hulls import Hull
from wakeproof.api.solving import FastProblem, Result


def with_table_error(
    result: Result, hull: Hull, same_for: Callable[[Hull], FastProblem], tol: float
) -> Result:
    """Adds `table_error` after `error`, if the hull is a table. The halves are solved to the tolerance `tol`."""
    if hull.offsets is None:
        return result
    main = result.problem.main
    values = np.array([value or 0 for value in result[main]], float)
    total = np.zeros(len(values))
    for half in hull.halved:
        if half is None:
            total += np.abs(values)
        else:
            columns = same_for(half).fast(tol)
            total += np.abs(columns[main] - values) + columns["error"]
    items = list(result.columns.items())
    items.insert(list(result.columns).index("error") + 1, ("table_error", total))
    return replace(result, columns=dict(items))
