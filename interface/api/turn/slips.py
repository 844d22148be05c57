"""The usual ways in which a code for the resistance in a turn goes wrong, for `compare` to recognise."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from wakeproof.api.michell import slips as steady_slips
from wakeproof.api.turn.history import TurnHistory
from wakeproof.api.turn.problem import SteadyTurn
from wakeproof.api.turn.ship import TurningShip
from wakeproof.numeric.rules import Array


def alternatives(turn: SteadyTurn | TurnHistory, column: str, truth: Array) -> Iterator[tuple[str, Array]]:
    """What this column would be under the usual other conventions."""
    if column == "inertia":
        return
    for words, g in steady_slips.other_gravities(turn.ship.steady):
        yield (
            words,
            replace(turn, ship=TurningShip(replace(turn.ship.steady, g=g))).fast(turn.tolerance)[column],
        )
    if column == "thickness":
        yield "the sum of the thickness and yaw terms", truth + turn.fast(turn.tolerance)["yaw"]
        yield "the resistance on a straight course", np.full(len(truth), turn.ship.straight[0])


def as_if(turn: SteadyTurn | TurnHistory, column: str, ratio: float) -> str:
    """What would explain a constant ratio to the true values."""
    if column == "thickness":
        return steady_slips.as_if(turn.ship.steady, "resistance", ratio)
    # One of the two sources in these terms does not depend on the beam.
    density, beam = float(turn.rho) * abs(ratio), float(turn.ship.hull.beam) * abs(ratio)
    return f"a density of {density:.6g} or a beam of {beam:.6g}" + ", turning the other way" * (ratio < 0)


def pattern(column: str, fast: Mapping[str, Array], ratio: Array) -> str | None:
    if column == "thickness" and "radius" in fast and len(ratio) > 2 and (ratio < 1).all():
        return "The thickness is too low in every row, as when the sum over harmonics is cut short."
    return None
