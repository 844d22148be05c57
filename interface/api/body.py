"""The force on a submerged body (Maruo, 1956): which problem the inputs describe, and the check of its answer."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from wakeproof.derivations.errors import InputError, NoReference, brief
from wakeproof.derivations.formulas.arguments import InOneVariable
from wakeproof.derivations.theory.body import Shape, Singularities, Spheroid
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.files import write_whole
from wakeproof.numeric.body.motion import Motion
from wakeproof.numeric.quantities import Number, Numbers, Values, exact, positive
from wakeproof.reading.records import by_samples
from wakeproof.reading.singularities import read_singularities
from wakeproof.verification.problems.body.checking import BodyProblem, warn_if_short, with_check
from wakeproof.verification.problems.body.history import MovingBody
from wakeproof.verification.problems.body.motion import by_formulas
from wakeproof.verification.problems.body.script import script as mpmath_script
from wakeproof.verification.problems.body.shape import prolate_spheroid
from wakeproof.verification.problems.body.steady import SteadyBody
from wakeproof.verification.problems.body.submerged import Submerged
from wakeproof.verification.problems.body.waves import (
    MAX_ROWS,
    BodyInWaves,
    Case,
    Oscillation,
    read_oscillation,
)
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import require_tolerance, solve

MAX_BODY_DIGITS = 60
MAX_HISTORY_DIGITS = 12  # its reference works in double precision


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
    script: Path | str | None = None,
) -> Result:
    """Compute the force that the free surface causes on a submerged body (Maruo, 1956).

    It is steady; or with `times` a history from t = 0; or with a `wavelength` or `frequency` a mean under
    waves. x is forward, y to port and z up. Units are SI. Any other consistent ones serve, if `g` and `rho`
    are given in them. A list may be a number, a sequence, or text such as "0.2,0.3" or "start:stop:step".

    Args:
        sphere: A sphere's radius, in m.
        spheroid: The semi-axes of a prolate spheroid, along and across, in m.
        singularities: The path of a table of sources and doublets, per unit speed.
        volume: Of that table's body, in m³, for the inertia force.
        sources_only: Leave out the doublets, as Maruo's approximation does.
        depth: Of the centre, in m.
        speed: In m/s: a list, or one with `times`.
        radius: Turn to port on a circle of this radius, in m.
        times: In s from the start, as a list.
        motion: Formulas in t by name, in place of `speed`: x, y and z in m; roll, pitch and yaw in radians.
        track: The path of a table of those coordinates in time, in place of `speed`.
        wavelength: Of regular waves, in m, as a list.
        frequency: Of those waves, in radians per second, in place of `wavelength`.
        heading: The direction in which the waves travel, in degrees from x, as a list. The default is 180, a
            head sea.
        wave_amplitude: Half the height of the waves, in m.
        oscillation: For each mode, its amplitude in m or radians and its phase in degrees, as in {"heave":
            (0.2, 40)}.
        g: The acceleration of gravity, in m/s².
        rho: The water's density, in kg/m³.
        tol: The tolerance, relative to the largest component: 1e-9, or 1e-5 in a history.
        digits: Answer from the high-precision reference, to this many digits, as decimal strings. A history
            has at most 12, and a `track` has none.
        check: Run the reference too, and add the column `digits_agreed`.
        script: A file to write, with a program that recomputes a steady force by mpmath alone.

    Returns:
        A `Result` with `resistance`, `side` (to port) and `lift` (without the buoyancy) in N, and their
        errors.

    Example:
        >>> import wakeproof
        >>> forces = wakeproof.body(sphere=1, depth=3, speed=5, g=9.81, rho=1000)
        >>> print(forces.resistance.round(), forces.side)
        [557.] [0.]
    """
    posing = {
        name: value
        for name, value in locals().items()
        if name not in ("times", "tol", "digits", "check", "script")
    }
    problem = body_problem(t=times, **posing)
    in_time = isinstance(problem, MovingBody)
    tol = (1e-5 if in_time else 1e-9) if tol is None else tol
    require_tolerance(tol)
    what, most = ("a body's history", MAX_HISTORY_DIGITS) if in_time else ("a body", MAX_BODY_DIGITS)
    if isinstance(digits, int) and digits > most:
        raise NoReference(f"the reference for {what} gives at most {most} digits, not {brief(digits)}")
    if script is not None:
        write_whole(Path(script), mpmath_script(problem))
    result = solve(problem, tol, digits, False)
    if not digits:
        warn_if_short(problem, result.columns, tol)
    return with_check(problem, result, tol, digits) if check else result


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
        read_body(sphere, spheroid, g=g, **file),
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
    last, described, formulas = float(times.array.max()), dict[str, Any](), None
    if motion:
        coordinates, follows, formulas = by_formulas(motion)
        described["motion"] = {name: str(expr) for name, expr in formulas.items()}
    else:
        (coordinates, follows), described["track"] = by_samples(Path(str(track)), last, g), str(track)
    return MovingBody(
        *shared, times, Motion(coordinates, follows, float(shared[1]), last), described, formulas=formulas
    ).checked()


def read_body(
    sphere: Number | None,
    spheroid: str | Sequence[Number] | None,
    singularities: Path | str | None = None,
    volume: Number | None = None,
    sources_only: bool = False,
    g: Number = GRAVITY,
) -> Shape:
    if sum(given is not None for given in (sphere, spheroid, singularities)) != 1:
        raise InputError("give one of a sphere, a spheroid and a file of singularities")
    if singularities is not None:
        size = Fraction(0) if volume is None else positive(volume, "the volume")
        return Singularities(read_singularities(Path(singularities), sources_only, g), size)
    if volume is not None:
        raise InputError("a volume goes only with a file of singularities")
    if sphere is not None:
        radius = positive(sphere, "the sphere's radius")
        return Spheroid(radius, radius, sources_only)
    return prolate_spheroid(spheroid, sources_only)
