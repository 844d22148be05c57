"""The force on a submerged body (Maruo, 1956): which problem the inputs describe, and the check of its answer."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from flint import arb

from wakeproof.api.body.history import MovingBody
from wakeproof.api.body.motion import by_formulas, by_samples
from wakeproof.api.body.shape import read_body
from wakeproof.api.body.steady import SteadyBody
from wakeproof.api.body.submerged import ERRORS, Submerged
from wakeproof.api.body.waves import MAX_ROWS, BodyInWaves, Case, Oscillation, read_oscillation
from wakeproof.api.one_variable import InOneVariable
from wakeproof.api.quantities import Number, Numbers, Values, brief, exact, positive
from wakeproof.api.result import Result
from wakeproof.api.solving import references, require_tolerance, solve
from wakeproof.defaults import DENSITY, GRAVITY
from wakeproof.derivations.body import COMPONENTS
from wakeproof.derivations.errors import InputError, NoReference, TheoryWarning
from wakeproof.numeric.body.motion import Motion
from wakeproof.numeric.rules import Array
from wakeproof.verification.digits import digits_agreed

MAX_BODY_DIGITS = 60
BodyProblem = SteadyBody | BodyInWaves | MovingBody


def body(
    *,
    sphere: Number | None = None,
    spheroid: str | Sequence[Number] | None = None,
    singularities: Path | str | None = None,
    volume: Number | None = None,
    sources_only: bool = False,
    depth: Number,
    speed: Numbers | None = None,
    radius: Number | None = None,
    times: Numbers | None = None,
    motion: Mapping[str, InOneVariable] | None = None,
    track: Path | str | None = None,
    wavelength: Numbers | None = None,
    frequency: Numbers | None = None,
    heading: Numbers | None = None,
    wave_amplitude: Number | None = None,
    oscillation: Oscillation | None = None,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    tol: float | None = None,
    digits: int | None = None,
    check: bool = False,
) -> Result:
    """The resistance, side force (to port) and lift that the free surface causes, with the centre at `depth`.

    They are steady at each `speed`, on a straight course or turning to port on a circle of `radius`. With `times` they
    are a history from t = 0, of that course, or of a `motion` (x, y, z, roll, pitch and yaw as formulas in t), or of
    a `track` in a file. With a `wavelength` or `frequency` they are means under waves, for an `oscillation` such as
    {"heave": (amplitude, phase in degrees)}. `tol` is 1e-9, or 1e-5 for a history.
    """
    problem = body_problem(
        sphere=sphere,
        spheroid=spheroid,
        singularities=singularities,
        volume=volume,
        sources_only=sources_only,
        depth=depth,
        speed=speed,
        radius=radius,
        t=times,
        motion=motion,
        track=track,
        wavelength=wavelength,
        frequency=frequency,
        heading=heading,
        wave_amplitude=wave_amplitude,
        oscillation=oscillation,
        g=g,
        rho=rho,
    )
    tol = (1e-5 if isinstance(problem, MovingBody) else 1e-9) if tol is None else tol
    require_tolerance(tol)
    if isinstance(digits, int) and digits > MAX_BODY_DIGITS:
        raise NoReference(
            f"the reference for a body gives at most {MAX_BODY_DIGITS} digits, not {brief(digits)}"
        )
    result = solve(problem, tol, digits, False)
    if not digits:
        _warn_if_short(problem, result.columns, tol)
    return _checked(problem, result, tol, digits) if check else result


def body_problem(
    *,
    depth: Number,
    speed: Numbers | None = None,
    radius: Number | None = None,
    t: Numbers | None = None,
    motion: Mapping[str, InOneVariable] | None = None,
    track: Path | str | None = None,
    wavelength: Numbers | None = None,
    frequency: Numbers | None = None,
    heading: Numbers | None = None,
    wave_amplitude: Number | None = None,
    oscillation: Oscillation | None = None,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    sphere: Number | None = None,
    spheroid: str | Sequence[Number] | None = None,
    **file: Any,
) -> BodyProblem:
    shared = (
        read_body(sphere, spheroid, **file),
        exact(depth, "the depth"),
        positive(g, "g"),
        positive(rho, "the density"),
    )
    circle = None if radius is None else positive(radius, "the radius")
    for what, named in (("motion", motion), ("oscillation", oscillation)):
        if not isinstance(named, Mapping) and (isinstance(named, np.ndarray) or named):
            raise InputError(f"the {what} must be a dictionary by name, not {brief(named)}")
    if sum((speed is not None, bool(motion), track is not None)) != 1:
        raise InputError("give one of a speed, a motion as formulas, and a track")
    if oscillation or any(given is not None for given in (wavelength, frequency, heading, wave_amplitude)):
        if speed is None or t is not None or circle:
            raise InputError(
                "waves go with a speed on a straight course: not with a radius, times or a motion"
            )
        if (wavelength is None) == (frequency is None) or wave_amplitude is None:
            raise InputError(
                "waves need an amplitude, which may be 0, and either a wavelength or a frequency"
            )
        if (height := exact(wave_amplitude, "the waves' amplitude")) < 0:
            raise InputError(f"the waves' amplitude must be zero or more, not {wave_amplitude}")
        by, given = ("frequency", frequency) if wavelength is None else ("wavelength", wavelength)
        assert given is not None
        lists = (
            Values(speed, "a speed", least=0, strictly=False),
            Values(given, f"a {by}", least=0),
            Values(180 if heading is None else heading, "a heading"),
        )
        if (count := math.prod(map(len, lists))) > MAX_ROWS:
            raise InputError(f"there are {count} cases in waves; the limit is {MAX_ROWS}")
        cases = tuple(Case(*case) for case in product(*[[own[i] for i in range(len(own))] for own in lists]))
        return BodyInWaves(*shared, cases, by, height, read_oscillation(oscillation or {})).checked()
    if t is None:
        if speed is None:
            raise InputError("a motion needs times")
        return SteadyBody(*shared, Values(speed, "a speed", least=0), circle).checked()
    times = Values(t, "a time", least=0, strictly=False)
    if speed is not None:
        if len(speeds := Values(speed, "a speed", least=0)) > 1:
            raise InputError(f"a history takes one speed, not {len(speeds)}")
        return MovingBody.started(Submerged(*shared), times, speeds[0], circle)
    if circle:
        raise InputError("a radius goes with a speed, not with a motion or a track")
    last, described = float(times.array.max()), dict[str, Any]()
    if motion:
        coordinates, follows, described["motion"] = by_formulas(motion)
    else:
        (coordinates, follows), described["track"] = by_samples(Path(str(track)), last), str(track)
    return MovingBody(
        *shared, times, Motion(coordinates, follows, float(shared[1]), last), described
    ).checked()


def _warn_if_short(problem: BodyProblem, columns: Mapping[str, Array], tol: float) -> None:
    """`solve` has done so for the resistance."""
    for name in ERRORS[1:]:
        if name in columns and (columns[name] > tol * problem.scale(columns)).any():
            warnings.warn(
                f"the {name.split('_')[0]} misses the tolerance {tol:g}; see {name}",
                TheoryWarning,
                stacklevel=3,
            )


def _checked(problem: BodyProblem, result: Result, tol: float, digits: int | None) -> Result:
    """All three components are checked, and the digits are counted from the largest."""
    fast, rows = problem.fast(tol) if digits else result.columns, range(len(problem))
    if isinstance(problem, MovingBody):
        other = problem.second_opinion(tol)
        truths = [{name: arb(other[name][row], other["error"][row]) for name in COMPONENTS} for row in rows]
    else:
        truths = references(problem, list(rows), problem.check_digits, None)
    agreed, passed, scales = [], True, problem.scale(fast)
    for row, truth in enumerate(truths):
        values = {name: arb(float(fast[name][row])) for name in COMPONENTS}
        agreed.append(
            min(digits_agreed(values[name], truth[name], 16, float(scales[row])) for name in COMPONENTS)
        )
        for name, error in zip(COMPONENTS, ERRORS, strict=True):
            if passed and not (values[name] - truth[name]).abs_lower() <= float(
                fast.get(error, fast["error"])[row]
            ):
                message = (
                    f"the reference differs by more than the error estimate in the {name} of row {row + 1}"
                )
                warnings.warn(message, stacklevel=3)
                passed = False
    columns = result.columns | {"digits_agreed": agreed}
    return replace(result, inputs=result.inputs | {"check": True}, columns=columns, passed=passed)
