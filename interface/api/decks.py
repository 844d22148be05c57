"""Michell's problem, with what a hull's input deck says in place of each argument that is not given."""

from typing import TYPE_CHECKING

import numpy as np

from wakeproof.api.hull_files import FileHull
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.numeric.hull.formation import Hulls, Places, read_places
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.quantities import Number, Numbers
from wakeproof.verification.problems.michell.steady import Steady

if TYPE_CHECKING:
    from wakeproof.verification.problems.michell.tank import Tank


def problem_with_deck(
    hull: Hulls,
    froude: Numbers | None = None,
    speed: Numbers | None = None,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    water_depth: Number | None = None,
    tank_width: Number | None = None,
    places: Places | None = None,
    spacing: Numbers | None = None,
) -> "Steady | Tank":
    """Places that are not one for each of the deck's hulls are for copies of its first, and so are spacings."""
    if isinstance(hull, FileHull) and (run := hull.source.run):
        speed = list(run.speeds) if froude is None and speed is None else speed
        water_depth = run.water_depth if water_depth is None else water_depth
        if run.other_hulls and spacing is None:
            places = run.places if places is None else places
            if len(read_places(places)) == len(run.places):
                hull = _hulls(hull, run.other_hulls)
    if isinstance(hull, Hull) and all(own is None for own in (water_depth, tank_width, places, spacing)):
        return Steady.of(hull, froude, speed, g, rho)
    from wakeproof.verification.problems.michell.tank import steady_problem

    return steady_problem(hull, froude, speed, g, rho, water_depth, tank_width, places, spacing)


def _hulls(first: Hull, others: tuple[Offsets, ...]) -> list[Hull]:
    """Hulls that are alike are one object, whose waves are computed once."""
    hulls = [first]
    for number, table in enumerate((offsets.trimmed() for offsets in others), 2):
        twin = next((hull for hull in hulls if hull.offsets and _are_alike(hull.offsets, table)), None)
        hulls.append(twin or Hull.from_offsets(table, f"{first.name}, hull {number}"))
    return hulls


def _are_alike(one: Offsets, other: Offsets) -> bool:
    return all(np.array_equal(values, vars(other)[name]) for name, values in vars(one).items())
