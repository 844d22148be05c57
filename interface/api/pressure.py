"""The waves of a moving pressure."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from wakeproof.derivations.formulas.arguments import InOneVariable
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.files import write_whole
from wakeproof.numeric.quantities import Number, Numbers
from wakeproof.verification.problems.pressure.far_waves import CORRECTED, PARTS
from wakeproof.verification.problems.pressure.history import Pressure
from wakeproof.verification.problems.pressure.script import script as mpmath_script
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import solve

pressure_problem = partial(Pressure.of, paired=True)  # for `compare`, whose rows are no grid


def pressure(
    x: Numbers,
    times: Numbers,
    *,
    speed: Number | None = None,
    acceleration: Number | None = None,
    position: InOneVariable | None = None,
    load: Number = 1,
    width: Number | None = None,
    spectrum: InOneVariable | None = None,
    shape: InOneVariable | None = None,
    parts: bool = False,
    corrected: bool = False,
    drag: bool = False,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    tol: float = 1e-9,
    digits: int | None = None,
    check: bool = False,
    script: Path | str | None = None,
) -> Result:
    """Compute the surface of deep water under a moving pressure, in two dimensions.

    Units are SI. Any other consistent ones serve, if `g` and `rho` are given in them. A list may be a number,
    a sequence, or text such as "0.2,0.3" or "start:stop:step". A formula is text, a SymPy expression, or a
    function of a SymPy symbol.

    Args:
        x: In m from the starting point, as a list.
        times: In s from the start, as a list.
        speed: The starting speed, in m/s. The default is 0.
        acceleration: In m/s², of either sign. The default is 0.
        position: The place in m, as a formula in t, in place of `speed` and `acceleration`.
        load: The force per unit span, in N/m. It multiplies the spectrum or the shape.
        width: R in the spectrum exp(-R k), in m.
        spectrum: A formula in the wave number k (1/m), in place of `width`.
        shape: The pressure for a load of one, as a formula in alpha (m), in place of `width`.
        parts: Add Bhattacharyya's y1, y2, y3 and their sum `paper`.
        corrected: Add the corrected approximation.
        drag: Add the wave drag, in N/m.
        g: The acceleration of gravity, in m/s².
        rho: The water's density, in kg/m³.
        tol: The tolerance, relative to the largest elevation.
        digits: Answer from the high-precision reference, to this many digits, as decimal strings.
        check: Run the reference too, and add the column `digits_agreed`.
        script: A file to write, with a program that recomputes the elevation by mpmath alone.

    Returns:
        A `Result` with `t`, `x`, `elevation` (m) and `error`, for every x at each time in turn.

    Example:
        >>> import wakeproof
        >>> waves = wakeproof.pressure(750, 100, acceleration=0.25, width=1, load=625, g=32, rho=1)
        >>> print(waves.elevation.round(4))
        [3.6883]
    """
    problem = Pressure.of(x, times, speed, acceleration, position, load, width, spectrum, shape, g, rho)
    problem = replace(problem, approximations=PARTS * bool(parts) + CORRECTED * bool(corrected), drag=drag)
    if problem.approximations:
        problem.far_waves()
    if script is not None:
        write_whole(Path(script), mpmath_script(problem))
    result = solve(problem, tol, digits, check)
    for name in () if digits else problem.approximations:
        values = problem.approximation(name, result.elevation)
        result.columns[name] = np.where(np.isfinite(values), values.astype(object), np.array(None)).tolist()
    return result
