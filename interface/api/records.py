"""Quantities sampled in time, from a table."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.rules import Array
from wakeproof.tables import Column

MAX_SAMPLES = 20_000


def sampled(path: Path, table: Mapping[str, Column], names: Sequence[str], least: int, what: str) -> Array:
    """A row for each name, of zeros if the table lacks it. The first is the time, which must rise."""
    lines = table[names[0]].lines
    if not least <= len(lines) <= MAX_SAMPLES:
        raise InputError(f"{path} has {len(lines)} samples; {what} needs from {least} to {MAX_SAMPLES}")
    values = np.array([table[name].values if name in table else [0] * len(lines) for name in names], float)
    for index in np.flatnonzero(~(np.abs(values) < 1e30).all(0))[:1]:
        raise InputError(f"{path}, line {lines[index]}: a number is out of range")
    times = values[0]
    for index in np.flatnonzero(np.diff(times) <= 0)[:1] + 1:
        raise InputError(
            f"{path}, line {lines[index]}: the time {times[index]:g} is not after {times[index - 1]:g}"
        )
    return values
