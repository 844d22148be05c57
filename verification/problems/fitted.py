"""The result of fitting a force trace, which shows no more digits than its uncertainty allows."""

import math
from typing import NamedTuple

from wakeproof.numeric.fit.steady import Fit
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.problems.result import Result


class FittedTrace(NamedTuple):
    t: Array
    force: Array
    unit: str
    fit: Fit


class FittedResult(Result):
    """Its `problem` is a `FittedTrace`."""

    def cells(self) -> list[list[str]]:
        (row,) = self.rows()
        errors = dict.fromkeys(row, row["uncertainty"]) | {"period": self.summary["period_uncertainty"]}
        return [[_rounded(row[name], error) for name, error in (errors | {"expected_period": None}).items()]]


def _rounded(value: float | None, uncertainty: float | None) -> str:
    """To the place of the uncertainty's second digit, as is usual for a measurement."""
    if value is None or not uncertainty:
        return "" if value is None else f"{value:.4g}"
    places = 1 - math.floor(math.log10(uncertainty))
    return f"{round(value, places):.{max(places, 0)}f}"
