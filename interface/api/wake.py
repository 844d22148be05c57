"""The water's surface round a thin ship in steady motion."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from wakeproof.derivations.errors import InputError, TheoryWarning
from wakeproof.derivations.theory.constants import GRAVITY
from wakeproof.numeric.hull.formation import Hulls, Places
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, Numbers
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import solve
from wakeproof.verification.problems.table_error import with_table_error, with_tables_errors
from wakeproof.verification.problems.wake.steady import Wake
from wakeproof.verification.problems.wake.tank import TankWake, wake_problem

_HALVES_TOLERANCE = 1e-3
_LEAST_GRID = 5  # values of x or of y; fewer are separate points, and show no wave
_PER_WAVELENGTH = 4


def wake(
    hull: Hulls,
    x: Numbers,
    y: Numbers = 0,
    *,
    speed: Number | None = None,
    froude: Number | None = None,
    asymptotic: int | None = None,
    water_depth: Number | None = None,
    tank_width: Number | None = None,
    places: Places | None = None,
    g: Number = GRAVITY,
    tol: float = 1e-6,
    digits: int | None = None,
    check: bool = False,
) -> Result:
    """Compute the elevation of the water round a thin ship in steady motion, by linear theory.

    Units are SI. Any other consistent ones serve, if `g` is given in them. A list may be a number, a sequence,
    or text such as "0.2,0.3" or "start:stop:step".

    Args:
        hull: A `Hull`, which is copied to each place; or a list, with one for each. L is the first one's length.
        x: In m, forward from midships, as a list.
        y: In m, to port, as a list. The profile along the hull is at 0.
        speed: In m/s.
        froude: The Froude number c/√(gL), in place of `speed`.
        asymptotic: Add the far field behind the stern, to this many terms (at most 5).
        water_depth: In m. The default is deep water.
        tank_width: In m, from wall to wall. The default is no walls.
        places: A pair (x, y) in m for each hull's midships: forward, and to port of the tank's centre line.
        g: The acceleration of gravity, in m/s².
        tol: The tolerance, relative to the largest elevation.
        digits: Answer from the high-precision reference, to this many digits (at most 20), as decimal strings.
        check: Run the reference too, and add the column `digits_agreed`.

    Returns:
        A `Result` with a row for every x at each y: `elevation` (m, upward), `free` (behind the stern, the free
        waves alone) and `error`. A cell that has no value is masked, and is None in `rows()`. For a table of
        offsets, `table_error` is the doubt that its coarseness leaves. The far field is `asymptotic`; inside
        Kelvin's wedge, `transverse` and `divergent` are the two waves' own series. With a floor, walls or
        places, only `free` is given.

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> print(wakeproof.wake(wigley, x=-2, y=0.3, froude=0.3).free.round(7))
        [-0.0021443]
    """
    problem = wake_problem(
        hull,
        x,
        y,
        speed,
        froude,
        g,
        is_grid=True,
        water_depth=water_depth,
        tank_width=tank_width,
        places=places,
    )
    if problem.singular.all():
        raise InputError(problem.singularity())
    far = {} if asymptotic is None else problem.far_field(asymptotic)
    for caution in _cautions(problem):
        warnings.warn(caution, TheoryWarning, stacklevel=2)
    result = solve(problem, tol, digits, check)
    if isinstance(problem, TankWake):
        result = with_tables_errors(result, problem.tank.formation.kinds, max(tol, _HALVES_TOLERANCE))
        nothing = [None] * len(problem) if digits else np.ma.masked_invalid(np.full(len(problem), np.nan))
        result = replace(
            result, columns={"x": result.x, "y": result.y, "elevation": nothing} | result.columns
        )
    else:
        result = with_table_error(result, problem.steady.hull, problem.for_hull, max(tol, _HALVES_TOLERANCE))
    if far:
        whole, free = (
            np.array([cell or 0 for cell in result[name]], float) for name in ("elevation", "free")
        )
        if count := np.count_nonzero(
            np.abs(far["asymptotic"] - free) > np.abs(whole).max() + np.array(result.error, float)
        ):
            message = (
                f"in {count} of {len(problem)} rows the far field is off by more than the largest elevation"
            )
            warnings.warn(f"{message}: they are too near the ship or its track", TheoryWarning, stacklevel=2)
    columns = {
        name: column if name in problem.keys else _without(column, problem.singular)
        for name, column in result.columns.items()
    }
    columns["free"] = _without(columns["free"], ~problem.astern)
    columns |= {name: _without(column, ~np.isfinite(column)) for name, column in far.items()}
    return replace(result, columns=columns, inputs=result.inputs | {"asymptotic": asymptotic})


def _cautions(problem: Wake) -> list[str]:
    found = [problem.singularity()] if problem.singular.any() else []
    if isinstance(problem, TankWake):
        found += problem.tank.cautions()
    for name, values in (("x", problem.x), ("y", problem.y)):
        steps, enough = np.diff(np.unique(values.array)), problem.wavelength / _PER_WAVELENGTH
        if (
            len(steps) + 1 >= _LEAST_GRID
            and np.median(steps) > enough
            and problem.x.array.min() < problem.length / 2
        ):
            found.append(
                f"the grid is too coarse for the waves: they are at most {problem.wavelength:.3g} long, and its step "
                f"in {name} is {np.median(steps):.3g}. Each value is right, but to see them take a step well under "
                f"{enough:.2g}"
            )
    return found


def _without(column: Any, missing: Array) -> Any:
    if not missing.any():
        return column
    if isinstance(column, np.ndarray):
        # NaN beneath the mask, so that a value which is not there cannot pass for one.
        return np.ma.masked_invalid(np.where(missing, np.nan, np.ma.filled(column, np.nan)))
    return [None if is_missing else cell for cell, is_missing in zip(column, missing, strict=True)]
