"""A track from a table of time, x and y."""

from decimal import Decimal
from pathlib import Path

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.constants import GRAVITY
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number
from wakeproof.numeric.turn.motion import Track, distinct, through_points
from wakeproof.reading.tables import Column, read_columns
from wakeproof.reading.units import converted, factor

LEAST_POINTS, MAX_POINTS = 6, 20_000
_NAMES = {"time": ("t", "seconds"), "x": ("east", "easting"), "y": ("north", "northing")}
_COARSEST = 1e-3  # of the length: numbers with fewer digits than that are taken as meant
_SHARPEST = 45  # degrees between two chords, beyond which no smooth track can be told from a corner
_FAINTEST = 0.5  # degrees, for a corner
_STANDS_OUT = 5  # a corner's curvature over that of the track on either side
_IF_NOISY = "if the points are noisy, smooth them first"


def read_track(path: Path, length: float, instants: Array, g: Number = GRAVITY) -> tuple[Track, float]:
    """The track of a ship of this length, and the file's time at which it begins."""
    table = read_columns(path, _NAMES, [(name,) for name in _NAMES])
    units = [table["x"].unit or table["y"].unit, table["y"].unit or table["x"].unit]
    along, across = (float(factor(unit, "length", g, f"{path}: the track")) for unit in units)
    table["time"] = converted(path, table["time"], "time", g)
    times, x, y = (np.array(table[name].values, dtype=float) for name in _NAMES)
    lines = np.array(table["time"].lines)
    if not LEAST_POINTS <= len(times) <= MAX_POINTS:
        raise InputError(f"{path} has {len(times)} points; a track needs from {LEAST_POINTS} to {MAX_POINTS}")
    if along != across:
        raise InputError(f"{path}: x is in {units[0]} and y in {units[1]}; give both in one unit")
    for line in lines[~(np.abs(times) + np.abs(x) + np.abs(y) < 1e30)][:1]:
        raise InputError(f"{path}, line {line}: a number is out of range")
    for index in np.flatnonzero(np.diff(times) <= 0)[:1] + 1:
        now, before = table["time"].values[index], table["time"].values[index - 1]
        fault = "is repeated" if times[index] == times[index - 1] else f"is not after {before}"
        raise InputError(f"{path}, line {lines[index]}: the time {now} {fault}")
    if instants.max() > times[-1]:
        raise InputError(f"the time {instants.max():g} is after the track's end, at {times[-1]:g}")

    x, y = along * x, along * y
    places = x + 1j * y
    rounding = np.minimum(along * _rounding(table["x"], table["y"]), _COARSEST * length)
    rounding = np.maximum(rounding, 1e-15 * np.abs(places).max())
    kept = distinct(places, rounding)
    if len(kept) < 2:
        raise InputError(f"{path}: the ship never moves")
    _refuse_corners(path, places[kept], rounding[kept], lines[kept])
    track = through_points(times, x, y, rounding)
    grid = track.grid(track.end)
    curvatures = np.abs(track.curvature(grid))
    # The spline's own error must not refuse a turn that is just at the limit.
    if not curvatures.max() * length < 2.002:
        line = lines[np.abs(times - times[0] - grid[curvatures.argmax()]).argmin()]
        raise InputError(
            f"{path}, line {line}: the track turns on a radius of {1 / curvatures.max():.3g},"
            f" under half the length ({length / 2:g}); {_IF_NOISY}"
        )
    return track, float(times[0])


def _rounding(*columns: Column) -> Array:
    """The unit of each row's last digit, whether the file keeps so many decimals or so many figures.

    Zeros at the end may have been dropped, so the longest numbers speak for the rest.
    """
    numbers = [[Decimal(value) for value in column.values] for column in columns]
    digits = [number.as_tuple() for column in numbers for number in column if number]
    finest = min((int(own.exponent) for own in digits), default=0)
    figures = max((len(own.digits) for own in digits), default=1)
    powers = [
        [max(finest, n.adjusted() + 1 - figures) if n else finest for n in column] for column in numbers
    ]
    return 10.0 ** np.max(powers, axis=0).clip(-200, 30)


def _refuse_corners(path: Path, places: Array, rounding: Array, lines: Array) -> None:
    chords = np.diff(places)
    lengths, angles = np.abs(chords), np.abs(np.angle(chords[1:] / chords[:-1]))
    if not angles.size:
        return
    spans = (lengths[1:] + lengths[:-1]) / 2
    blur = 3 * rounding[1:-1] / np.minimum(lengths[1:], lengths[:-1])
    # A corner between two points bends the chords at both, so it is compared with the next but one.
    around = np.pad((angles + blur) / spans, 2, constant_values=0 if len(angles) > 3 else np.inf)
    smooth = _STANDS_OUT * np.maximum(around[:-4], around[4:]) * spans
    for index in np.flatnonzero(angles > np.clip(smooth, np.radians(_FAINTEST), np.radians(_SHARPEST)))[:1]:
        raise InputError(
            f"{path}, line {lines[index + 1]}: the track has a corner of {np.degrees(angles[index]):.3g}°;"
            f" if it is a smooth turn, give more points in it; {_IF_NOISY}"
        )
