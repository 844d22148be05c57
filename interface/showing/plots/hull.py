"""A hull's lines, drawn from the surface that the solvers use."""

import numpy as np

from wakeproof.numeric.hull.hull import Hull
from wakeproof.showing.plots.style import Axes, axes

_SECTIONS, _WATERLINES = 21, 7


def draw_lines(hull: Hull) -> Axes:
    """The body plan, the waterlines and the profile."""
    length, beam = float(hull.length), float(hull.beam)
    draught = float(hull.draught or hull.beam)
    stern = hull.offsets.x[0] if hull.offsets else -length / 2
    x, depth = stern + np.linspace(0, length, 601), np.linspace(0, draught, 301)
    y = hull.half_breadths(x, depth)
    with axes("half-breadth: aft on the left, forward on the right", "depth") as body:
        figure = body.figure
        figure.set_size_inches(7.5, 8)
        grid = figure.add_gridspec(3, 1, height_ratios=(2.2, 1.2, 1))
        body.set_subplotspec(grid[0])
        closed = np.append(depth, draught) if hull.draught else np.append(depth, np.nan)
        for share in np.linspace(0, 1, _SECTIONS):
            section = np.append(y[round(share * (len(x) - 1))], 0)
            # Along the centre plane there is no hull to draw.
            is_hull = np.convolve(section > 1e-9 * beam, np.ones(3), "same") > 0
            for side in (-1,) * int(share <= 0.5) + (1,) * int(share >= 0.5):
                body.plot(
                    np.where(is_hull, side * section, np.nan), closed, "-", color=f"C{int(side < 0)}", lw=0.8
                )
        body.xaxis.set_major_formatter(lambda value, _: f"{abs(value):g}")
        body.axvline(0, color="0.5", linewidth=0.5)
        body.set(title="Body plan", ylim=(1.04 * draught, 0))
        if 0.1 < draught / beam < 2:
            body.set_aspect("equal")

        plan = figure.add_subplot(grid[1], title="Waterlines", ylabel="half-breadth")
        # The lowest lies just above the keel, where a bottom that is nearly flat has its full breadth.
        for level in np.linspace(0, len(depth) - 4, _WATERLINES).astype(int)[::-1]:
            plan.plot(x, y[:, level], "-", color="C0", linewidth=0.7 if level else 1.6)
        plan.set_ylim(0, None)

        profile = figure.add_subplot(
            grid[2], sharex=plan, title="Profile, shaded by half-breadth", ylabel="depth"
        )
        shades = np.ma.masked_less(y.T, 1e-9 * beam)
        extent = (x[0], x[-1], draught, 0)
        profile.imshow(
            shades, "Blues", extent=extent, aspect="auto", vmin=-0.4 * y.max(), interpolation="nearest"
        )
        profile.set(xlabel="x, with the bow on the right", xlim=(x[0] - length / 50, x[-1] + length / 50))
        profile.set_ylim(1.04 * draught, 0)
        return body
