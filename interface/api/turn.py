"""The resistance of a thin ship on a curved path: Bhattacharyya's (20), and its steady limit on a circle."""

import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

from wakeproof.derivations.errors import InputError, TheoryWarning
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.numeric.hull.hull import Hull, require_hull
from wakeproof.numeric.quantities import Number, Numbers
from wakeproof.reading.tracks import read_track
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import solve
from wakeproof.verification.problems.table_error import with_table_error
from wakeproof.verification.problems.turn.history import TurnHistory, TurnProblem
from wakeproof.verification.problems.turn.ship import TurningShip
from wakeproof.verification.problems.turn.steady import SteadyTurn

_YAW = (
    "yaw is reported because the papers have it, and is no part of a real ship's resistance: a hull that is "
    "symmetric port and starboard cannot feel which way it turns, and the source behind yaw and inertia meets "
    "the boundary condition on one side of the hull only"
)


def turn(
    hull: Hull,
    speed: Number | None = None,
    radius: Numbers | None = None,
    times: Numbers | None = None,
    *,
    parabola: Number | None = None,
    track: Path | str | None = None,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    tol: float | None = None,
    digits: int | None = None,
    check: bool = False,
) -> Result:
    """Compute the resistance of a thin ship on a circle, a parabola or any track, by Bhattacharyya's (20).

    Units are SI. Any other consistent ones serve, if `g` and `rho` are given in them. A list may be a number,
    a sequence, or text such as "0.2,0.3" or "start:stop:step".

    Args:
        hull: A `Hull`, from a formula or from `read_hull`.
        speed: In m/s. A track has its own.
        radius: Of the circle, in m: a list, or one with `times`. A positive radius turns to port.
        times: In s from an impulsive start, as a list. Without them the result is the steady limit on a
            circle.
        parabola: A quarter of the latus rectum, in m, of a parabola that begins at its vertex.
        track: The path of a table of time (s), x and y (m).
        g: The acceleration of gravity, in m/s².
        rho: The water's density, in kg/m³.
        tol: The tolerance, relative to the resistance on a straight course: 1e-6, or 1e-4 in a history. For a
            table of offsets it is 1e-4 and 1e-3.
        digits: Answer from the high-precision reference, to this many digits, as decimal strings. A track has
            none.
        check: Run the reference too, and add the column `digits_agreed`.

    Returns:
        A `Result` with `thickness`, `yaw` and `inertia` in N, and their errors, by `radius` or by `t`. Only
        `thickness` is a real ship's resistance, and a warning says so.

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> print(wakeproof.turn(wigley, 1.2, 3, g=9.81, rho=1000, tol=1e-3).thickness.round(2))
        [0.29]
    """
    problem = turn_problem(hull, speed, radius, times, parabola, track, g, rho)
    usual = problem.table_tolerance if hull.offsets else problem.tolerance
    result = solve(problem, usual if tol is None else tol, digits, check)
    steady = problem.ship.steady
    result = with_table_error(
        result,
        hull,
        lambda half: replace(problem, ship=TurningShip(steady.for_hull(half))),
        20 * usual,
        usual,
    )
    warnings.warn(_YAW, TheoryWarning, stacklevel=2)
    speed, straight = problem.ship.speed, problem.ship.straight[0]
    remark = f"On a straight course at speed {speed:.6g} the resistance is {straight:.7g}."
    return replace(result, summary={"straight": straight}, remarks=(remark,))


def turn_problem(
    hull: Hull,
    speed: Number | None = None,
    radius: Numbers | None = None,
    t: Numbers | None = None,
    parabola: Number | None = None,
    track: Path | str | None = None,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
) -> TurnProblem:
    require_hull(hull)
    if sum(path is not None for path in (radius, parabola, track)) != 1:
        raise InputError("give exactly one of a radius, a parabola and a track")
    if speed is None and track is None:
        raise InputError("give the speed")
    if t is not None:
        return TurnHistory.of(hull, speed, radius, parabola, track, t, g, rho, partial(read_track, g=g))
    if radius is None or speed is None:
        raise InputError("only a circle has a steady limit: give times for a parabola or a track")
    return SteadyTurn.of(TurningShip.of(hull, speed, g, rho), radius)
