"""For `compare turn`: the columns of a file, and the usual ways in which such a code goes wrong."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wakeproof.numeric.quadrature import Array
from wakeproof.verification.problems.causes import TIME, Slips, other_gravities
from wakeproof.verification.problems.michell import slips as michell
from wakeproof.verification.problems.turn.history import TurnProblem
from wakeproof.verification.problems.turn.ship import TurningShip

_VALUES = {
    "thickness": ("Rw", "Rw1", "resistance", "wave resistance", "drag"),
    "yaw": ("Rw2", "yaw resistance"),
    "inertia": ("Ri", "inertia force"),
}


def for_inputs(inputs: Mapping[str, Any]) -> Slips:
    """If the inputs name a path, the file is a history on it."""
    on_a_path = any(inputs.get(name) is not None for name in ("radius", "parabola", "track"))
    keys = {"t": TIME} if on_a_path else {"radius": ("R", "h", "turning radius")}
    return Slips(keys, _VALUES, 1e-5 if on_a_path else 1e-7, alternatives, as_if, pattern)


def alternatives(turn: TurnProblem, column: str, truth: Array) -> Iterator[tuple[str, Array]]:
    if column == "inertia":
        return
    for words, g in other_gravities(turn.ship.steady.g):
        yield (
            words,
            replace(turn, ship=TurningShip(replace(turn.ship.steady, g=g))).fast(turn.tolerance)[column],
        )
    if column == "thickness":
        yield "the sum of the thickness and yaw terms", truth + turn.fast(turn.tolerance)["yaw"]
        yield "the resistance on a straight course", np.full(len(truth), turn.ship.straight[0])


def as_if(turn: TurnProblem, column: str, ratio: float) -> str:
    if column == "thickness":
        return michell.as_if(turn.ship.steady, "resistance", ratio)
    # One of the two sources in these terms does not depend on the beam.
    density, beam = float(turn.rho) * abs(ratio), float(turn.ship.hull.beam) * abs(ratio)
    return f"a density of {density:.6g} or a beam of {beam:.6g}" + ", turning the other way" * (ratio < 0)


def pattern(column: str, fast: Mapping[str, Array], ratio: Array) -> str | None:
    if column == "thickness" and "radius" in fast and len(ratio) > 2 and (ratio < 1).all():
        return "The thickness is too low in every row, as when the sum over harmonics is cut short."
    return None
