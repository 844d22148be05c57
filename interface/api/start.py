"""The resistance of a thin ship that starts from rest."""

from dataclasses import replace
from functools import partial
from numbers import Real
from pathlib import Path

import sympy as sp

from wakeproof.derivations.errors import InputError, brief
from wakeproof.derivations.formulas.arguments import require_terms
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.derivations.theory.oscillation import MAX_TERMS
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.quantities import Number, Numbers
from wakeproof.reading.records import recorded_motion
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import solve
from wakeproof.verification.problems.start import tank
from wakeproof.verification.problems.start.history import WHOLE_MOTION, Start
from wakeproof.verification.problems.start.oscillation import expansion, for_open_water
from wakeproof.verification.problems.table_error import with_table_error

_HALVES_TOLERANCES = (2e-3, 1e-4)


start_problem = partial(Start.of, read_record=recorded_motion)


def start(
    hull: Hull,
    speed: Number | None,
    times: Numbers,
    *,
    ramp: Number | None = None,
    law: str | sp.Expr | None = None,
    speed_record: Path | str | None = None,
    water_depth: Number | None = None,
    tank_width: Number | None = None,
    asymptotic: int | None = None,
    share: float = 0.01,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    tol: float | None = None,
    digits: int | None = None,
    check: bool = False,
) -> Result:
    """Compute the resistance of a thin ship at each time after a start from rest, by Sretenskii's formula.

    Units are SI. Any other consistent ones serve, if `g` and `rho` are given in them. A list may be a number,
    a sequence, or text such as "0.2,0.3" or "start:stop:step".

    Args:
        hull: A `Hull`, from a formula or from `read_hull`.
        speed: The final speed, in m/s. It may be None with a record.
        times: In s from the start, as a list.
        ramp: The time to reach the speed, in s. Without it the start is impulsive.
        law: The speed over the final speed, as a formula in s = t/ramp. The default is a constant
            acceleration.
        speed_record: The path of a table of time (s) and speed (m/s), in place of a ramp.
        water_depth: In m. Without it the water is deep.
        tank_width: In m, from wall to wall, with the hull on the centre line. Without it there are no walls.
        asymptotic: Add a column with this many terms of the expansion for long times: only one with a floor or
            walls.
        share: The summary says when the oscillation falls under this share of the steady value.
        g: The acceleration of gravity, in m/s².
        rho: The water's density, in kg/m³.
        tol: The tolerance, relative to the steady resistance: 1e-6; 1e-5 with a floor or walls; 1e-4 for a
            record.
        digits: Answer from the high-precision reference, to this many digits, as decimal strings.
        check: Run the reference too, and add the column `digits_agreed`.

    Returns:
        A `Result` with `t`, `speed`, and `wave`, `inertia`, their sum `resistance` and its `error`, in N. Its
        `summary` has the steady value, the period, and how long the oscillation lasts. With a floor or walls
        it also has `open_water`, the steady value without them, and `decay`, the power of t by which the
        oscillation fades.

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> run = wakeproof.start(wigley, speed=1.5, times=[2, 4], tol=1e-3)
        >>> print(run.resistance.round(2), round(run.summary["period"], 2))
        [0.78 0.76] 3.84
    """
    if not (isinstance(share, Real) and 0 < share < 1):
        raise InputError(f"the share must be between 0 and 1, not {brief(share)}")
    if asymptotic is not None:
        require_terms(asymptotic, MAX_TERMS)
        if speed_record is not None:
            raise InputError(WHOLE_MOTION)
    problem = start_problem(hull, times, speed, ramp, law, speed_record, g, rho, water_depth, tank_width)
    is_open = problem.water.is_unbounded
    if asymptotic and asymptotic > 1 and not is_open:
        raise InputError("with a floor or walls the expansion has only its first term: ask for 1")
    if tol is None:
        tol = 1e-4 if speed_record else 1e-6 if is_open else 1e-5
    tank.warn_near_critical(problem)
    result = solve(problem, tol, digits, check)
    result = with_table_error(
        result,
        hull,
        lambda half: replace(problem, steady=problem.steady.for_hull(half)),
        *_HALVES_TOLERANCES,
    )
    beside = {}
    if asymptotic:
        beside["asymptotic"] = expansion(problem, asymptotic) if is_open else tank.expansion(problem)
    summary, remarks = (for_open_water if is_open else tank.closing_lines)(problem, share)
    return replace(result, columns=result.columns | beside, summary=summary, remarks=remarks)
