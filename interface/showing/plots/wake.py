"""Pictures of a ship's wake: from above, or as cuts."""

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LightSource, LinearSegmentedColormap, Normalize

from wakeproof.numeric.hull.formation import Formation, read_places
from wakeproof.numeric.quadrature import Array
from wakeproof.showing.plots.style import Axes, axes
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.wake.steady import Wake
from wakeproof.verification.problems.wake.tank import TankWake

_MOST_CUTS = 6
_SEA = LinearSegmentedColormap.from_list("sea", ["#03122b", "#0a3463", "#1b6a9c", "#6fbcd0", "#f6fcf7"])
_SATURATED = (
    99.5  # the percentile of the height at which the colours end, so that the bow wave does not take them all
)
_PIXELS = 1400  # along the longer side


def draw(result: Result) -> Axes:
    wake = result.problem
    (x, columns), (y, rows) = (np.unique(own.array, return_index=True) for own in (wake.x, wake.y))
    fields: dict[str, Array] = {
        name: np.ma.filled(
            np.ma.array(result[wake.main if name == "elevation" else name], float), np.nan
        ).reshape(len(wake.y), -1)[np.ix_(rows, columns)]
        for name in ("elevation", "asymptotic")
        if name in result.columns
    }
    if min(len(x), len(y)) > _MOST_CUTS:
        return _from_above(wake, x, y, fields["elevation"])
    if len(x) < len(y):
        return _cuts("y, to port", y, "x", x, {name: field.T for name, field in fields.items()})
    drawn = _cuts("x, forward from midships", x, "y", y, fields)
    limits = drawn.get_xlim()
    drawn.axvspan(-wake.length / 2, wake.length / 2, color="0.92", zorder=0, linewidth=0)
    drawn.set_xlim(limits)
    return drawn


def _cuts(label: str, along: Array, name: str, places: Array, fields: dict[str, Array]) -> Axes:
    with axes(label, "elevation") as drawn:
        drawn.axhline(0, color="0.6", linewidth=0.6)
        for place, heights in zip(places, fields["elevation"], strict=True):
            drawn.plot(
                along,
                heights,
                "-",
                marker="." * (len(along) < 30),
                linewidth=1.3,
                label=f"{name} = {place:g}",
            )
        # The far field may be far off near the ship.
        drawn.set_ylim(drawn.get_ylim())
        for index, heights in enumerate(fields.get("asymptotic", [])):
            drawn.plot(along, heights, ":", color="black", linewidth=1, label=None if index else "far field")
        return drawn


def _from_above(wake: Wake, x: Array, y: Array, heights: Array) -> Axes:
    from scipy.interpolate import RectBivariateSpline

    is_whole = not isinstance(wake, TankWake)  # or else only the free waves astern
    top = float(np.nanpercentile(np.abs(heights), _SATURATED)) or 1.0
    shape = float(np.clip(np.ptp(y) / np.ptp(x), 0.2, 1.2))
    across, along = np.linspace(y[0], y[-1], int(_PIXELS * shape)), np.linspace(x[0], x[-1], _PIXELS)
    smooth = RectBivariateSpline(y, x, np.nan_to_num(heights, nan=top * is_whole))(across, along)
    # A low sun, and slopes made steep enough to catch it, show the small waves that colour alone would lose.
    scale, sun = Normalize(-top, top), LightSource(azdeg=40, altdeg=35)
    normals = np.dstack(
        [*[-0.6 / (top * wake.nu) * s for s in np.gradient(smooth, across, along)[::-1]], 1 + 0 * smooth]
    )
    light = normals @ sun.direction / np.linalg.norm(normals, axis=2) - sun.direction[2]
    colours = sun.blend_soft_light(_SEA(scale(smooth))[..., :3], (0.5 + 0.6 * light).clip(0, 1)[..., None])
    if isinstance(wake, TankWake):
        colours[:, along > wake.stern] = 1  # no value, which is not calm water
    with axes("x, forward from midships", "y, to port") as drawn:
        drawn.figure.set_size_inches(9, 0.8 + 7.2 * shape)
        drawn.figure.set_layout_engine("compressed")
        aspect = "equal" if shape == np.ptp(y) / np.ptp(x) else "auto"
        drawn.imshow(colours, origin="lower", extent=(x[0], x[-1], y[0], y[-1]), aspect=aspect)
        drawn.autoscale(False)
        formation = (
            wake.tank.formation
            if isinstance(wake, TankWake)
            else Formation((wake.steady.hull,), read_places(None))
        )
        for hull, place in zip(formation.hulls, formation.places, strict=True):
            stations, (ahead, aside) = np.linspace(-0.5, 0.5, 201) * float(hull.length), map(float, place)
            midships = (hull.offsets.x[0] + hull.offsets.x[-1]) / 2 if hull.offsets else 0
            waterline = hull.half_breadths(stations + midships, np.zeros(1))[:, 0]
            sides = aside - waterline, aside + waterline
            drawn.fill_between(
                ahead + stations, *sides, facecolor="#f4e9d4", edgecolor="#2b2118", linewidth=0.6
            )
        drawn.spines[:].set_visible(False)
        style = {"label": "elevation", "extend": "both", "shrink": 0.8, "aspect": 28, "pad": 0.02}
        drawn.figure.colorbar(ScalarMappable(scale, _SEA), ax=drawn, **style).outline.set_visible(False)
        return drawn
