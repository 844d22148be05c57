"""For `compare michell`: the columns of a file, and the usual ways in which such a code goes wrong."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from wakeproof.derivations.errors import Refusal
from wakeproof.numeric.hull.water import Water
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.problems.causes import Slips, other_gravities
from wakeproof.verification.problems.michell.steady import Steady
from wakeproof.verification.problems.michell.tank import Tank

_KEYS = {
    "froude": ("Fr", "Fn", "Froude number", "FrL", "F"),
    "speed": ("U", "V", "c", "velocity", "ship speed"),
}
_VALUES = {
    "resistance": ("Rw", "R", "wave resistance", "drag", "wave drag", "force"),
    "coefficient": ("Cw", "resistance coefficient", "wave resistance coefficient", "coeff"),
}


def for_inputs(inputs: Mapping[str, Any]) -> Slips:
    return Slips(_KEYS, _VALUES, 1e-12, alternatives, as_if, pattern)


def other_tanks(tank: Tank) -> Iterator[tuple[str, Tank]]:
    depth, width = tank.water.depth, tank.water.width
    for words, g in other_gravities(tank.steady.g):
        yield words, replace(tank, steady=replace(tank.steady, g=g))
    if depth:
        yield "deep water", replace(tank, water=Water(None, width))
    if width:
        yield "water without walls", replace(tank, water=Water(depth, None))
        yield "a tank twice as wide", replace(tank, water=Water(depth, 2 * width))
    if depth and width:
        yield "deep water without walls", replace(tank, water=Water())


def alternatives(problem: Steady | Tank, column: str, truth: Array) -> Iterator[tuple[str, Array]]:
    steady = problem.steady if isinstance(problem, Tank) else problem
    if isinstance(problem, Tank):
        for words, tank in other_tanks(problem):
            with suppress(Refusal):
                yield words, tank.fast(1e-10)[column]
        if len(problem.formation.hulls) > 1:
            yield "the hulls one by one, without interference", truth / problem.fast(1e-10)["interference"]
            if column == "coefficient":
                yield (
                    "the wetted area of one hull",
                    truth * problem.area()[0] / steady.hull.reference_area()[0],
                )
            return
    elif column == "resistance" or steady.by == "speed":
        for words, g in other_gravities(steady.g):
            yield words, replace(steady, g=g).fast(1e-10)[column]
    if column == "resistance":
        return
    hull, (area, _, level) = steady.hull, steady.hull.reference_area()
    length, beam, draught = float(hull.length), float(hull.beam), float(hull.draught or 0)
    volume, profile = hull.shape.geometry.fullness
    areas = {
        "L²": length**2,
        "B²": beam**2,
        "L·B": length * beam,
        "L·T": length * draught,
        "B·T": beam * draught,
    }
    areas["the centre plane's two sides"] = 2 * profile * length * draught
    areas["the volume to the power 2/3"] = (volume * length * beam * draught) ** (2 / 3)
    areas["the wetted area without the flat bottom"] = area * (1 - level)
    for name, other in areas.items():
        if other and abs(other / area - 1) > 1e-9:
            yield (
                f"another reference area: {name} = {other:.6g}, in place of {area:.6g}",
                truth * area / other,
            )


def as_if(problem: Steady | Tank, column: str, ratio: float) -> str:
    steady = problem.steady if isinstance(problem, Tank) else problem
    if column == "resistance":
        density, beam = float(steady.rho) * ratio, float(steady.hull.beam) * abs(ratio) ** 0.5
        return f"a density of {density:.6g} or a beam of {beam:.6g}"
    return f"a reference area of {problem.inputs()['reference_area'] / ratio:.6g}"


def pattern(column: str, fast: Mapping[str, Array], ratio: Array) -> str | None:
    """A cause that shows in how the ratio to the true values varies with the speed."""
    if len(set(fast["froude"])) < 4 or (ratio <= 0).any():
        return None
    power, offset = np.polyfit(np.log(fast["froude"]), np.log(ratio), 1)
    if round(power) and np.abs(np.log(ratio / fast["froude"] ** round(power)) - offset).max() < 0.02:
        return (
            f"The {column} is off by speed to the power {round(power)}: a factor of g/c² or of c is astray."
        )
    if (ratio < 1).all():
        return f"The {column} is too low in every row, as when the integral over angles is cut short of 90°."
    return None
