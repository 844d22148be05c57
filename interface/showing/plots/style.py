"""Figures in one style, for the report and for `--plot`."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import matplotlib
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from wakeproof.derivations.claims.claim import Plot
from wakeproof.derivations.errors import InputError
from wakeproof.files import require_writable, write_whole
from wakeproof.verification.audit.plot_values import Curves

_STYLE: Any = {
    "font.family": "STIXGeneral",
    "font.size": 12,
    "mathtext.fontset": "stix",
    "text.parse_math": False,  # labels are the user's text
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(
        color=["#14557b", "#b3401f", "#3d7a4a", "#7a5aa0"], linestyle=["-", "--", "-.", ":"]
    ),
    "legend.frameon": False,
    "svg.hashsalt": "wakeproof",
}
_FORMATS = ("png", "svg", "pdf")
_DPI, _SCREEN_DPI = 160, 96

Axes: TypeAlias = Any


@dataclass(frozen=True)
class Picture:
    """A plot that a notebook shows. Unlike a Matplotlib figure, it needs no backend to be set up."""

    png: bytes

    def __repr__(self) -> str:
        return "<Picture: a notebook shows it; elsewhere give wakeproof.plot a path>"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        width = int.from_bytes(self.png[16:20])  # in the header of a PNG
        return self.png, {"width": width * _SCREEN_DPI // _DPI}


@contextmanager
def axes(x_label: str, y_label: str) -> Iterator[Axes]:
    with matplotlib.rc_context(_STYLE):
        yield Figure(figsize=(6.4, 3.8), layout="constrained").add_subplot(xlabel=x_label, ylabel=y_label)


def encoded(drawn: Axes, format: str) -> bytes:
    buffer = io.BytesIO()
    with matplotlib.rc_context(_STYLE):
        if len(drawn.get_legend_handles_labels()[1]) > 1:
            drawn.legend()
        drawn.figure.savefig(
            buffer, format=format, dpi=_DPI, metadata={"Date": None} if format == "svg" else None
        )
    return buffer.getvalue()


def picture_format(path: Path) -> str:
    require_writable(path)
    format = path.suffix.lower().lstrip(".")
    if format not in _FORMATS:
        raise InputError(f"cannot draw {path}: the name must end in .png, .svg or .pdf")
    return format


def save(drawn: Axes, path: Path | str) -> Path:
    return write_whole(Path(path), encoded(drawn, picture_format(Path(path))))


def claim_plot(plot: Plot, curves: Curves) -> bytes:
    with axes(plot.x_label or plot.variable.name, plot.y_label) as drawn:
        for name, heights in curves.y.items():
            drawn.plot(curves.x, heights, label=name)
        return encoded(drawn, "svg")
