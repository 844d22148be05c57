"""A table of offsets: half-breadths on a grid of stations and waterlines."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wakeproof.derivations.display import Displayed
from wakeproof.derivations.errors import InputError
from wakeproof.numeric.quadrature import Array

MAX_OFFSETS = 10_000_000
_CLOSE = 20  # times nearer to each other than to the next
_TOUCHING = 1e-10  # of the whole extent


@dataclass(frozen=True, eq=False)
class Offsets(Displayed):
    """All in the solver's unit of length."""

    x: Array  # rising from the stern to the bow
    depth: Array  # rising from 0 at the waterline to the keel, or the bottom of a dome
    half_breadth: Array  # a row for each station; zero where there is no hull

    def __post_init__(self) -> None:
        for name in ("x", "depth", "half_breadth"):
            object.__setattr__(self, name, _frozen(getattr(self, name), f"the offsets' {name}"))
        for axis, what, least in ((self.x, "stations", 3), (self.depth, "waterlines", 2)):
            if axis.ndim != 1 or len(axis) < least:
                raise InputError(f"a table of offsets needs a list of at least {least} {what}")
            if (np.diff(axis) <= 0).any():
                raise InputError(
                    f"the {what} must rise, and do not after {axis[np.argmax(np.diff(axis) <= 0)]:g}"
                )
            if (gaps := np.diff(axis)).min() < _TOUCHING * (axis[-1] - axis[0]):
                raise InputError(f"two {what} at {axis[gaps.argmin()]:g} are too close to tell apart")
        if self.depth[0] != 0:
            raise InputError(f"the first waterline must be at depth 0, not {self.depth[0]:g}")
        if self.half_breadth.shape != (shape := (len(self.x), len(self.depth))):
            raise InputError(
                f"{shape[0]} stations and {shape[1]} waterlines need half-breadths of shape {shape}, "
                f"not {self.half_breadth.shape}"
            )
        if self.half_breadth.min() < 0:
            i, j = np.unravel_index(self.half_breadth.argmin(), shape)
            raise InputError(
                f"the hull has a negative half-breadth: {self.half_breadth[i, j]:g} at x = {self.x[i]:g}, "
                f"depth {self.depth[j]:g}"
            )
        if not self.half_breadth.any():
            raise InputError("the hull has no breadth anywhere")

    def trimmed(self) -> "Offsets":
        """Without the empty stations and waterlines beyond the first that closes the hull."""
        stations, waterlines = (np.flatnonzero(self.half_breadth.any(axis=axis)) for axis in (1, 0))
        along, down = slice(max(stations[0] - 1, 0), stations[-1] + 2), slice(waterlines[-1] + 2)
        if len(self.x[along]) < 3:
            along = slice(3) if stations[0] == 0 else slice(-3, None)
        return Offsets(self.x[along], self.depth[down], self.half_breadth[along, down])

    def halved(self, parity: int) -> "Offsets | None":
        """With every other station and waterline; None if too little would be left."""
        along, down = _every_other(self.x, parity), _every_other(self.depth, parity)
        breadths = self.half_breadth[along][:, down]
        return (
            Offsets(self.x[along], self.depth[down], breadths)
            if len(breadths) > 2 and breadths.any()
            else None
        )


def _frozen(given: Any, what: str) -> Array:
    try:
        values = np.array(given, dtype=float) if _count(given, 2) <= MAX_OFFSETS else None
    except OverflowError:
        raise InputError(f"{what} must be finite") from None
    except (TypeError, ValueError):
        raise InputError(f"{what} must be an array of numbers, in rows and columns at most") from None
    if values is None:
        raise InputError(f"{what} has more than the limit of {MAX_OFFSETS} values")
    if not np.isfinite(values).all():
        raise InputError(f"{what} must be finite")
    values.flags.writeable = False
    return values


def _count(given: Any, levels: int) -> int:
    """As far as the limit, and before any copy: a range or a broadcast array takes no room until then."""
    if isinstance(given, str | bytes) or not isinstance(given, Sequence):
        return int(getattr(given, "size", 1))
    if not levels:
        raise ValueError("nested too deeply")
    if isinstance(given, range):
        return len(given[: MAX_OFFSETS + 1])
    total = 0
    for item in given:
        total += 1 if isinstance(item, float | int) else max(1, _count(item, levels - 1))
        if total > MAX_OFFSETS:
            break
    return total


def _every_other(axis: Array, parity: int) -> Array:
    """The ends stay, and so does a close pair, which marks a step."""
    gaps = np.diff(axis)
    paired = np.maximum(gaps[1:], gaps[:-1]) > _CLOSE * np.minimum(gaps[1:], gaps[:-1])
    return np.concatenate([[True], paired | (np.cumsum(~paired) % 2 == parity), [True]])
