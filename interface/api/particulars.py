"""What was read: a hull's dimensions, volume and wetted area, and the assumptions behind them."""

import math
from dataclasses import dataclass, field
from typing import Any

from wakeproof.api.hull_files import FileHull
from wakeproof.derivations.errors import InputError
from wakeproof.numeric.hull.hull import Hull
from wakeproof.showing.notebook.html import paragraphs, record


@dataclass(frozen=True)
class Particulars:
    """`figures` has None for what an infinite draught makes infinite."""

    hull: Hull = field(repr=False)
    figures: dict[str, float | None]
    layout: str | None = None
    assumptions: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Any:
        return self.figures[name]

    def _figures_as_text(self) -> dict[str, str]:
        return {name: f"{math.inf if value is None else value:.6g}" for name, value in self.figures.items()}

    def __str__(self) -> str:
        width = max(map(len, self.figures))
        lines = [f"{self.hull.name}: {self.layout}"] if self.layout else []
        lines += [f"{name:{width}}  {text}" for name, text in self._figures_as_text().items()]
        if self.assumptions:
            lines += ["", "Assumed:", *(f"- {words}" for words in self.assumptions)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        fields = {"hull": self.hull.name, "layout": self.layout or "", **self._figures_as_text()}
        return record(fields) + paragraphs(f"Assumed: {words}" for words in self.assumptions)


def particulars(hull: Hull) -> Particulars:
    """Give a hull's dimensions, volume and wetted area, and the assumptions made in reading it.

    Args:
        hull: A `Hull`, from a formula or from `read_hull`.

    Returns:
        Its `figures` by name, in m, m² and m³, and the `assumptions`. For a mesh or sections the volume and
        the area are the file's own, and `offsets_…` those that the solvers see.

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> round(wakeproof.particulars(wigley)["block_coefficient"], 4)
        0.4444
    """
    if not isinstance(hull, Hull):
        raise InputError("the hull must be a wakeproof.Hull, or come from wakeproof.read_hull")
    length, beam, draught = float(hull.length), float(hull.beam), float(hull.draught or math.inf)
    source = hull.source if isinstance(hull, FileHull) else None
    volume = (source and source.volume) or hull.volume
    figures = {
        "length": length,
        "beam": beam,
        "draught": draught,
        "volume": volume,
        "wetted_area": (source and source.wetted_area) or hull.wetted_area,
        "block_coefficient": volume / (length * beam * draught)
        if hull.draught
        else hull.shape.geometry.fullness[0],
    }
    if source and source.volume:
        figures |= {"offsets_volume": hull.volume, "offsets_wetted_area": hull.wetted_area}
    finite = {name: float(value) if math.isfinite(value) else None for name, value in figures.items()}
    return Particulars(hull, finite, *((source.layout, source.assumptions) if source else ()))
