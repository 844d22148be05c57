"""A submerged body as the user gives it: a sphere, a spheroid, or a file of sources and doublets."""

import math
import warnings
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from wakeproof.derivations.errors import InputError, TheoryWarning, brief
from wakeproof.derivations.formulas.arguments import at_most
from wakeproof.derivations.theory.body import MODES, Shape, Singularities, Singularity, Spheroid
from wakeproof.numeric.quantities import Number, as_text, positive

MAX_ASPECT = 10_000
SHALLOW = 2  # the depth of the centre over the height of the top above it


def prolate_spheroid(spheroid: str | Sequence[Number] | None, sources_only: bool = False) -> Spheroid:
    along, across = (positive(axis, "a semi-axis") for axis in semi_axes(spheroid))
    if not 1 <= along / across <= MAX_ASPECT:
        raise InputError(
            f"the spheroid must be prolate, with A/B from 1 to {MAX_ASPECT}, not {float(along / across):g}"
        )
    return Spheroid(along, across, sources_only)


def semi_axes(spheroid: str | Sequence[Number] | None) -> list[Number]:
    axes = at_most(spheroid.split(",") if isinstance(spheroid, str) else spheroid, 3)
    if len(axes) != 2:
        raise InputError(f"write a spheroid as its two semi-axes, A,B, not {brief(spheroid)}")
    return axes


def warn_if_open(points: list[Singularity]) -> None:
    for mode in sorted({point.mode for point in points}):
        sources = [float(point.source) for point in points if point.mode == mode]
        if abs(net := math.fsum(sources)) > 1e-6 * sum(map(abs, sources)):
            which = f" for {MODES[mode - 1]}" if mode > 1 else ""
            message = f"the sources{which} sum to {net:.3g}, not to zero, so the body is not closed"
            warnings.warn(message, TheoryWarning, stacklevel=6)


def body_inputs(shape: Shape) -> dict[str, Any]:
    if isinstance(shape, Singularities):
        return {"singularities": len(shape.points), "volume": as_text(shape.volume) if shape.volume else None}
    axes = [as_text(shape.along), as_text(shape.across)]
    return ({"spheroid": axes} if shape.focus_squared else {"sphere": axes[0]}) | {
        "sources_only": shape.sources_only
    }


def top_of(shape: Shape) -> Fraction:
    """Of a level body, over its centre."""
    return shape.across if isinstance(shape, Spheroid) else max(point.place[2] for point in shape.points)


def touching(shape: Shape, instant: float | None) -> InputError:
    what = "the body" if isinstance(shape, Spheroid) else "a singularity"
    when = "from the start, t = 0" if not instant else f"at t = {instant:.6g}"
    return InputError(f"{what} touches or leaves the surface {when}; the theory is for a submerged body")


def warn_if_shallow(shape: Shape, clearance: float, instant: float | None = None) -> None:
    """`clearance` is the water over the top. A file's body is taken to reach as far as its singularities suggest."""
    if isinstance(shape, Spheroid):
        thickness = float(shape.across)
    else:
        thickness = _thickness(shape)
        clearance -= max(0.0, thickness - float(top_of(shape)))
    if clearance < (SHALLOW - 1) * thickness:
        when = "" if instant is None else f" at t = {instant:.6g}"
        warnings.warn(
            f"the body is shallow{when}, with less water over it than its half-thickness, {thickness:.3g}; "
            "the approximation weakens, since its singularities are those of unbounded water",
            TheoryWarning,
            stacklevel=5,
        )


def _thickness(shape: Singularities) -> float:
    """Half the height of the points; or the radius of a sphere, or a long body, with their dipole in surge."""
    surge = [point for point in shape.points if point.mode == 1]
    dipole = abs(float(sum(point.source * point.place[0] + point.doublet[0] for point in surge)))
    length, _, height = (
        float(max(x) - min(x)) for x in zip(*[point.place for point in shape.points], strict=True)
    )
    return max(
        height / 2, min((2 * dipole) ** (1 / 3), (4 * dipole / length) ** 0.5 if length else float("inf"))
    )


def warn_if_lacking(shape: Shape, needed: Iterable[int], inertia: bool = True) -> None:
    """A file may not say enough for a motion other than a straight course."""
    if isinstance(shape, Spheroid):
        return
    present = {point.mode for point in shape.points}
    if missing := [MODES[mode - 1] for mode in sorted(set(needed) - present)]:
        message = (
            f"the file has no singularities for {', '.join(missing)}; their part of the force is left out"
        )
        warnings.warn(message, TheoryWarning, stacklevel=5)
    if inertia and not shape.volume:
        message = "with no volume given, the inertia force includes that of the displaced water"
        warnings.warn(message, TheoryWarning, stacklevel=5)
