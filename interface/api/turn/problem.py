"""The resistance of a thin ship on a curved path: Bhattacharyya's (20), and its steady limit on a circle."""

import warnings
from dataclasses import replace
from pathlib import Path

from wakeproof.api.coarseness import with_table_error
from wakeproof.api.hulls import Hull, require_hull
from wakeproof.api.quantities import Number, Numbers
from wakeproof.api.result import Result
from wakeproof.api.solving import solve
from wakeproof.api.turn.history import TurnHistory
from wakeproof.api.turn.ship import TurningShip
from wakeproof.api.turn.steady import SteadyTurn
from wakeproof.defaults import DENSITY, GRAVITY
from wakeproof.derivations.errors import InputError, TheoryWarning

TurnProblem = SteadyTurn | TurnHistory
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
    """`thickness`, `yaw` and `inertia` on a circle, on a parabola of latus rectum 4 `parabola`, or on a track.

    With `times` it is the history from an impulsive start, and otherwise the steady limit at each radius.
    A positive radius turns to port. `tol` is relative to the resistance on a straight course.
    `digits` answers from the high-precision reference, as decimal strings. `check` sets the fast solver
    against it.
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
        return TurnHistory.of(hull, speed, radius, parabola, track, t, g, rho)
    if radius is None or speed is None:
        raise InputError("only a circle has a steady limit: give times for a parabola or a track")
    return SteadyTurn.of(TurningShip.of(hull, speed, g, rho), radius)
