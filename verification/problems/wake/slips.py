"""For `compare wake`: the columns of a file, and the usual ways in which such a code goes wrong."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from wakeproof.derivations.errors import Refusal
from wakeproof.numeric.hull.water import Water
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Values
from wakeproof.verification.problems.causes import Slips, other_gravities
from wakeproof.verification.problems.michell.slips import other_tanks
from wakeproof.verification.problems.michell.tank import is_plain
from wakeproof.verification.problems.wake.steady import Wake
from wakeproof.verification.problems.wake.tank import TankWake

_TOLERANCE = 1e-9
_KEYS = {"x": ("along",), "y": ("across",)}
_VALUES = {"elevation": ("z", "eta", "zeta", "η", "ζ", "height", "wave elevation", "surface elevation")}


def for_inputs(inputs: Mapping[str, Any]) -> Slips:
    water = Water.of(inputs.get("water_depth"), inputs.get("tank_width"))
    if not is_plain(inputs.get("hull"), water, inputs.get("places")):
        values = {"free": ("elevation", *_VALUES["elevation"])}
        return Slips(_KEYS, values, 1e-11, in_other_water, as_if, every_key=True)
    return Slips(_KEYS, _VALUES, 1e-11, alternatives, as_if, every_key=True)


def alternatives(wake: Wake, column: str, truth: Array) -> Iterator[tuple[str, Array]]:
    yield "the free waves alone, without the local part", wake.fast(_TOLERANCE, local=False)[column]
    yield "the elevation over the length", truth / wake.length
    yield "the elevation over c²/g", truth * wake.nu
    if wake.steady.by == "speed":
        for words, g in other_gravities(wake.steady.g):
            yield words, replace(wake, steady=replace(wake.steady, g=g)).fast(_TOLERANCE)[column]
    x, half = wake.x.array, wake.length / 2
    for words, forward in {
        "aft from midships": -x,
        "forward from the bow": x + half,
        "aft from the bow": half - x,
        "forward from the stern": x - half,
        "aft from the stern": -x - half,
    }.items():
        yield f"an x measured {words}", replace(wake, x=Values(forward, "x")).fast(_TOLERANCE)[column]


def in_other_water(wake: TankWake, column: str, truth: Array) -> Iterator[tuple[str, Array]]:
    yield "the elevation over the length", truth / wake.length
    yield "the elevation over c²/g", truth * wake.nu
    for words, tank in other_tanks(wake.tank):
        with suppress(Refusal):
            yield words, replace(wake, tank=tank, steady=tank.steady).fast(_TOLERANCE)[column]


def as_if(wake: Wake, column: str, ratio: float) -> str:
    return f"a beam of {float(wake.steady.hull.beam) * abs(ratio):.6g}" + ", and z downward" * (ratio < 0)
