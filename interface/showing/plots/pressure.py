"""Pictures of the surface under a moving pressure: profiles, histories, or the whole of space and time."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wakeproof.numeric.pressure.passage import passage_of
from wakeproof.numeric.quadrature import Array
from wakeproof.showing.plots.style import Axes, axes
from wakeproof.verification.problems.result import Result, as_floats

_MOST_CURVES = 4
_BESIDE = {"paper": "the paper's y1 + y2 + y3", "corrected": "corrected approximation"}


def draw(result: Result) -> Axes:
    problem, names = result.problem, {"elevation", "drag", *_BESIDE} & result.columns.keys()
    (times, rows), (x, across) = (
        np.unique(keys.array, return_index=True) for keys in (problem.times, problem.x)
    )
    grids = {name: as_floats(result, name).reshape(len(problem.times), -1)[rows][:, across] for name in names}
    passage = passage_of(problem.position, float(times[-1]))
    if min(len(times), len(x)) > _MOST_CURVES:
        instants = np.linspace(times[0], times[-1], 200)
        return _space_time(x, times, grids["elevation"], [passage.place(s) for s in instants], instants)
    if len(x) > len(times):
        with axes("distance from the starting point", "elevation") as drawn:
            _curves(drawn, x, [f"t = {time:g}" for time in times], grids)
            if len(times) == 1 and x[0] <= (place := passage.place(times[0])) <= x[-1]:
                drawn.axvline(place, color="0.5", linewidth=0.7, label="pressure")
            return _finished(drawn)
    with axes("time", "elevation") as drawn:
        _curves(
            drawn, times, [f"x = {place:g}" for place in x], {name: grid.T for name, grid in grids.items()}
        )
        if "drag" in grids:
            right = drawn.twinx()
            right.plot(times, grids["drag"][:, 0], ":", color="0.2")
            drawn.plot([], [], ":", color="0.2", label="drag")
            right.set_ylabel("drag")
            right.spines.right.set_visible(True)
        return _finished(drawn)


def _curves(drawn: Any, along: Array, labels: list[str], grids: Mapping[str, Array]) -> None:
    beside = [name for name in _BESIDE if name in grids and len(labels) == 1]
    labels = [f"exact, {labels[0]}"] if beside else labels
    for label, heights in zip(labels, grids["elevation"], strict=True):
        drawn.plot(
            along, heights, marker="o" if len(along) < 30 else "", markersize=3, linewidth=1.1, label=label
        )
    # The approximations have poles, and must not set the scale.
    low, high = drawn.get_ylim()
    for name in beside:
        if np.isfinite(grids[name]).any():
            drawn.plot(along, grids[name][0], linewidth=0.9, label=_BESIDE[name])
    if beside:
        drawn.set_ylim(low - (high - low) / 4, high + (high - low) / 4)


def _finished(drawn: Any) -> Axes:
    """With room above the waves for the legend."""
    if (count := len(drawn.get_legend_handles_labels()[1])) > 1:
        for each in drawn.figure.axes:
            low, high = each.get_ylim()
            each.set_ylim(low, high + (high - low) * 0.12 * count)
    return drawn


def _space_time(x: Array, times: Array, grid: Array, track: list[float], instants: Array) -> Axes:
    with axes("distance from the starting point", "time") as drawn:
        # The hollow under the pressure must not wash out the waves.
        limit = np.nanpercentile(np.abs(grid), 99.5) or 1
        mesh = drawn.pcolormesh(
            x, times, grid, shading="nearest", cmap="RdBu_r", vmin=-limit, vmax=limit, rasterized=True
        )
        drawn.figure.colorbar(mesh, label="elevation", extend="both")
        drawn.set(xlim=(x[0], x[-1]), ylim=(times[0], times[-1]))
        drawn.plot(track, instants, color="0.1", linewidth=0.7)
        return drawn
