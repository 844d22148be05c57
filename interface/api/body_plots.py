"""Pictures of the force on a submerged body: against speed, time, wavelength or heading."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from wakeproof.api.body_waves import BodyInWaves
from wakeproof.api.submerged import BodyProblem
from wakeproof.derivations.body import COMPONENTS
from wakeproof.numeric.rules import Array
from wakeproof.report.plots import axes, save

_LABELS = {"t": "time", "heading": "heading of the waves, in degrees", "frequency": "frequency of the waves"}


def draw_body(problem: BodyProblem, columns: Mapping[str, Array], path: Path | str) -> Path:
    """Along the input that has the most values. Each choice of the others has its own curves."""
    in_waves = isinstance(problem, BodyInWaves)
    keys = [problem.by, "heading", "speed"] if isinstance(problem, BodyInWaves) else list(problem.keys)
    along = max(keys, key=lambda key: len(np.unique(columns[key])))
    others = np.array([0 * columns[along], *[columns[key] for key in keys if key != along]]).T
    groups = np.unique(others, axis=0, return_inverse=True)[1]
    with axes(_LABELS.get(along, along), "mean force" if in_waves else "force") as drawn:
        drawn.axhline(0, color="0.7", linewidth=0.6, linestyle="-")
        for group in range(groups.max() + 1):
            rows = np.flatnonzero(groups == group)
            rows = rows[np.argsort(columns[along][rows])]
            for index, name in enumerate(COMPONENTS):
                style = {"color": f"C{index}", "marker": "o" if len(rows) < 30 else "", "markersize": 3}
                induced = f"induced_{name}"
                for shown, look in ((name, ("-", "-.", "--")[index]), (induced, ":")):
                    if shown == "resistance" or np.nan_to_num(columns.get(shown, 0)).any():
                        label = None if group else shown.replace("_", " ")
                        drawn.plot(
                            columns[along][rows], columns[shown][rows], linestyle=look, label=label, **style
                        )
        return save(drawn, path)
