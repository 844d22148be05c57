"""What the user says about a hull file, and what had to be assumed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Numbers, Values

METRES = {
    "m": 1.0,
    "cm": 0.01,
    "mm": 0.001,
    "ft": 0.3048,
    "in": 0.0254,
    "dm": 0.1,
    "km": 1000.0,
    "yd": 0.9144,
}
AS_THEY_ARE = "same"
EVEN = "even"


@dataclass
class Reading:
    """The fields are those of `wakeproof.read_hull`. None is whatever was not said."""

    path: Path
    length: float | None = None
    beam: float | None = None
    draught: float | None = None
    waterline: float | None = None
    units: tuple[str, ...] | None = None  # along, across and vertically
    scale: float | None = None
    stretch: bool = False
    breadths: str | None = None
    x_axis: str | None = None
    z_axis: str | None = None
    axes: str | None = None
    centreline: float | None = None
    rows: str | None = None
    stations: Array | str | None = None
    heights: Array | str | None = None
    sheet: str | None = None
    stern: str | None = None
    keel: float | None = None
    assumptions: list[str] = field(default_factory=list)

    def assume(self, words: str) -> None:
        self.assumptions.append(words)

    def stop(self, words: str) -> NoReturn:
        raise InputError(f"{self.path}: {words}")

    def refuse(self, layout: str, *names: str) -> None:
        """An option that would be ignored is a sign that the file is not what its user thinks."""
        for name in names:
            if getattr(self, name) is not None:
                self.stop(f"--{name} does not apply to {layout}")

    @property
    def order(self) -> list[int]:
        """Which of the file's coordinates run along, across and vertically."""
        return ["xyz".index(letter) for letter in self.axes or "xyz"]


def read_choice(given: str | None, flag: str, choices: Sequence[str]) -> str | None:
    if given is not None and (given := str(given).strip().lower()) not in choices:
        raise InputError(f"{flag} must be one of {', '.join(choices)}, not '{given}'")
    return given


def read_units(given: str | None) -> tuple[str, ...] | None:
    if given is None:
        return None
    units = tuple(part.strip() for part in str(given).lower().split(","))
    if units != (AS_THEY_ARE,) and not (len(units) in (1, 3) and set(units) <= METRES.keys()):
        raise InputError(
            f"--units must be one or three of {', '.join(METRES)}, or {AS_THEY_ARE}; not '{given}'"
        )
    return units * (3 // len(units))


def read_positions(given: Numbers | None, what: str) -> Array | str | None:
    if given is None:
        return None
    return EVEN if isinstance(given, str) and given.strip().lower() == EVEN else Values(given, what).array
