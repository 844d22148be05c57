"""Quantities sampled in time: a carriage's speed, and a submerged body's track."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from scipy.interpolate import make_interp_spline

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.constants import GRAVITY
from wakeproof.numeric.body.motion import COORDINATES, Coordinates
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number
from wakeproof.numeric.start.motion import Motion, by_record
from wakeproof.reading.tables import Column, read_columns
from wakeproof.reading.units import converted

_DEGREE = 5
_TITLES = {"t": ("time", "seconds"), **dict.fromkeys(COORDINATES, ()), "yaw": ("heading",)}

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


def recorded_motion(path: Path, instants: Array, g: Number = GRAVITY) -> tuple[Motion, float]:
    names = {"time": ("t", "seconds"), "speed": ("U", "V", "c", "velocity", "carriage speed")}
    table = read_columns(path, names, [("time",), ("speed",)])
    table = {name: converted(path, column, name, g) for name, column in table.items()}
    times, speeds = sampled(path, table, list(names), 5, "a record")
    if not speeds.max() > 0:
        raise InputError(f"{path}: the carriage never moves forward")
    if instants.max() > times[-1]:
        raise InputError(f"the time {instants.max():g} is after the record's end, at {times[-1]:g}")
    motion = by_record(times, speeds)
    return motion, float(times[0])


def by_samples(path: Path, last: float, g: Number = GRAVITY) -> tuple[Coordinates, bool]:
    """A quintic spline through the samples, so that the acceleration is smooth."""
    table = read_columns(path, _TITLES, [("t",), COORDINATES])
    kinds = dict(zip(_TITLES, ("time", *["length"] * 3, *["angle"] * 3), strict=True))
    table = {name: converted(path, column, kinds[name], g) for name, column in table.items()}
    columns = sampled(path, table, list(_TITLES), _DEGREE + 1, "a track")
    times, values = columns[0], columns[1:]
    if times[0] != 0:
        raise InputError(f"{path}, line {table['t'].lines[0]}: a track starts at t = 0, not at {times[0]:g}")
    if last > times[-1]:
        raise InputError(f"the time {last:g} is after the track's end, at {times[-1]:g}")
    values[3:] = np.unwrap(values[3:])
    # Less its first value, a constant coordinate has derivatives that are exactly zero.
    start = values[:, :1]
    spline = make_interp_spline(times, values - start, _DEGREE, axis=1)
    follows = "yaw" not in table and bool(np.ptp(values[1]))
    return lambda at, order: spline(at, order) + start * (not order), follows
