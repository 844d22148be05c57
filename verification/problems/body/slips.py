"""For `compare body`: the columns of a file, and the usual ways in which such a code goes wrong."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.body import Spheroid
from wakeproof.numeric.body.kochin import fast_body
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Values
from wakeproof.verification.problems.body.checking import BodyProblem
from wakeproof.verification.problems.body.history import MovingBody
from wakeproof.verification.problems.causes import TIME, Slips, other_gravities

_KEYS = {
    "speed": ("U", "V", "c", "velocity"),
    "t": TIME,
    "wavelength": ("lambda", "λ"),
    "frequency": ("omega", "ω"),
    "heading": ("alpha", "α", "direction"),
}
_VALUES = {
    "resistance": ("Rw", "R", "wave resistance", "drag", "wave drag"),
    "side": ("side force", "Y", "Fy"),
    "lift": ("vertical force", "Z", "Fz"),
}


def for_inputs(inputs: Mapping[str, Any]) -> Slips:
    """The file gives what the inputs leave open."""
    given = {name for name, value in inputs.items() if value is not None}
    if several := [name for name in sorted(given & _KEYS.keys()) if len(Values(inputs[name], name)) > 1]:
        raise InputError(f"give one {several[0]}: the file says what varies from row to row")
    keys: tuple[str, ...]
    if not given & {"speed", "motion", "track"}:
        keys = ("speed",)
    elif "wave_amplitude" not in given:
        keys = ("t",)
    else:
        keys = ("heading",) if given & {"wavelength", "frequency"} else ("wavelength", "frequency")
    in_time = keys == ("t",)
    if given & set(keys) and not in_time:
        raise InputError("leave out the one of the speed, the wave and the heading that the file has")
    titles = {key: _KEYS[key] for key in keys}
    return Slips(titles, _VALUES, 1e-7 if in_time else 1e-12, alternatives, as_if)


def alternatives(problem: BodyProblem, column: str, truth: Array) -> Iterator[tuple[str, Array]]:
    shape, in_time = problem.shape, isinstance(problem, MovingBody)
    others: list[tuple[str, Any]] = [
        (words, replace(problem, g=g)) for words, g in other_gravities(problem.g)
    ]
    if isinstance(shape, Spheroid):
        words = (
            "the exact singularities" if shape.sources_only else "Maruo's sources alone, without the doublets"
        )
        others.append((words, replace(problem, shape=replace(shape, sources_only=not shape.sources_only))))
        if not in_time:
            others.append(
                ("a depth measured to the top", replace(problem, depth=problem.depth + shape.across))
            )
    tolerance = 1e-6 if in_time else 1e-9
    for words, other in others:
        with suppress(InputError):
            yield words, other.fast(tolerance)[column]
    if column == "lift" and (volume := fast_body(shape).volume):
        yield "the lift and the buoyancy together", truth + float(problem.rho * problem.g) * volume
    own = problem.fast(tolerance)
    apart = {part: own[f"{part}_{column}"] for part in ("inertia", "induced") if f"{part}_{column}" in own}
    yield from ((f"its sum with the {part} force", truth + values) for part, values in apart.items())
    if len(apart) > 1:
        yield "its sum with the inertia and induced forces", truth + sum(apart.values())


def as_if(problem: BodyProblem, column: str, ratio: float) -> str:
    size = (
        f"a density of {float(problem.rho) * abs(ratio):.6g}, or {abs(ratio) ** 0.5:.6g} times the strengths"
    )
    return size + (", and the other sign" if ratio < 0 else "")
