"""Pictures of the force on a submerged body: against speed, time, wavelength or heading."""

import numpy as np

from wakeproof.derivations.theory.body import COMPONENTS
from wakeproof.showing.plots.style import Axes, axes
from wakeproof.verification.problems.body.waves import BodyInWaves
from wakeproof.verification.problems.result import Result, as_floats

_LABELS = {"t": "time", "heading": "heading of the waves, in degrees", "frequency": "frequency of the waves"}
_LINES = dict(zip(COMPONENTS, ("-", "-.", "--"), strict=True))
_COLOURS = 4


def draw(result: Result) -> Axes:
    """Along the input that has the most values. If others vary too, each choice of them has its own colour."""
    problem, columns = result.problem, {name: as_floats(result, name) for name in result.columns}
    keys = [problem.by, "heading", "speed"] if isinstance(problem, BodyInWaves) else list(problem.keys)
    along, *others = sorted(keys, key=lambda key: -len(np.unique(columns[key])))
    others = [key for key in others if np.ptp(columns[key])]
    cases, groups = np.unique(
        [0 * columns[along], *[columns[key] for key in others]], axis=1, return_inverse=True
    )
    shown = [name for name in COMPONENTS if name == "resistance" or np.nan_to_num(columns[name]).any()]
    with axes(_LABELS.get(along, along), "mean force" if "heading" in keys else "force") as drawn:
        drawn.axhline(0, color="0.7", linewidth=0.6, linestyle="-")
        for group in range(cases.shape[1]):
            rows = np.flatnonzero(groups == group)
            rows = rows[np.argsort(columns[along][rows])]
            for name in shown:
                colour, x = f"C{group if others else COMPONENTS.index(name)}", columns[along][rows]
                marker = "o" if len(rows) < 30 else ""
                drawn.plot(x, columns[name][rows], _LINES[name], color=colour, marker=marker, markersize=3)
                if f"induced_{name}" in columns:
                    drawn.plot(x, columns[f"induced_{name}"][rows], ":", color=colour, linewidth=1)
        legend = [(name, _LINES[name], "0.2" if others else f"C{COMPONENTS.index(name)}") for name in shown]
        legend += [("induced", ":", "0.2")] * ("induced_lift" in columns)
        for group, case in enumerate(cases[1:].T if others and cases.shape[1] <= _COLOURS else ()):
            legend.append((", ".join(map("{} {:g}".format, others, case)), "s", f"C{group}"))
        for label, look, colour in legend:
            drawn.plot([], [], look, color=colour, label=label, **({"linestyle": ""} if look == "s" else {}))
        # Room to the right of the curves for the legend.
        low, high = drawn.get_xlim()
        drawn.set_xlim(low, high + (high - low) * (0.42 if len(legend) > 2 else 0))
        return drawn
