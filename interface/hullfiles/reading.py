"""What the user says about a hull file, and what had to be assumed."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.rules import Array

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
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
