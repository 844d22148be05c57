"""What every solver returns: a table, which shows no more digits than its errors allow."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from wakeproof.derivations.display import Displayed
from wakeproof.numeric.quadrature import Array


@dataclass(frozen=True)
class Result(Displayed):
    """A table that remembers its problem. `result["resistance"]`, or `result.resistance`, is a column."""

    problem: Any = field(repr=False)
    inputs: dict[str, Any]
    columns: dict[str, Any]
    passed: bool = True  # False if a check, or a demand for digits, was not met
    summary: dict[str, Any] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()  # the summary, in sentences

    def __getitem__(self, name: str) -> Any:
        return self.columns[name]

    def __getattr__(self, name: str) -> Any:
        if name not in self.__dict__.get("columns", {}):
            raise AttributeError(f"the result has no column '{name}'")
        return self.columns[name]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def rows(self) -> list[dict[str, Any]]:
        lists = [
            column.tolist() if isinstance(column, np.ndarray) else column for column in self.columns.values()
        ]
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*lists, strict=True)]

    def csv(self) -> str:
        text = io.StringIO()
        writer = csv.DictWriter(text, list(self.columns), lineterminator="\n")
        writer.writeheader()
        writer.writerows(self.rows())
        return text.getvalue()

    def cells(self) -> list[list[str]]:
        """As text for reading, with no more digits than the error allows."""
        return [[_shown(name, row, self.problem) for name in self.columns] for row in self.rows()]

    def __str__(self) -> str:
        table = [list(self.columns), *self.cells()]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in table)


def _shown(name: str, row: Mapping[str, Any], problem: Any) -> str:
    value = row[name]
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if name.endswith("error"):
        return f"{value:.1e}"
    if name in problem.keys or not isinstance(row.get("error"), float) or not row["error"] or not value:
        return f"{value:.10g}"
    share = row[f"{name}_error"] / abs(value) if f"{name}_error" in row else None
    if share is None:
        share = row["error"] / abs(value if name in getattr(problem, "parts", ()) else row[problem.main] or 1)
    digits = int(min(15, -np.log10(2 * share))) if share else 15
    if digits > 0 and row.get("table_error"):
        size = abs(value if name in getattr(problem, "parts", ()) else row[problem.main] or 1)
        # That bound adds two changes, each of which is more than the error.
        doubt = abs(value) * row["table_error"] / size / 2
        digits = min(digits, int(np.floor(np.log10(abs(value))) - np.ceil(np.log10(doubt))) + 1)
        if digits <= 0:
            return f"~{value:.0e}"
    return f"{value:#.{digits}g}".replace(".e", "e").rstrip(".") if digits > 0 else "~0"


def as_floats(result: Result, name: str) -> Array:
    """A column as floats, whether it holds them or decimal strings."""
    return np.array([np.nan if cell is None else float(Fraction(cell)) for cell in result[name]])
