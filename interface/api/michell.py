"""The steady wave resistance of a thin ship, and its spectrum."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from wakeproof.api.decks import problem_with_deck
from wakeproof.derivations.errors import InputError, TheoryWarning
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.numeric.hull.formation import Hulls, Places
from wakeproof.numeric.michell.friction import TURBULENT, Friction
from wakeproof.numeric.quantities import Number, Numbers, Values
from wakeproof.verification.problems.michell.steady import Steady
from wakeproof.verification.problems.michell.total import with_total
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import solve
from wakeproof.verification.problems.table_error import with_table_error, with_tables_errors

if TYPE_CHECKING:
    from wakeproof.verification.problems.michell.tank import Tank

_HALVES_TOLERANCE = 1e-5
_ANGLES = "0:89:1"


michell_problem = problem_with_deck


def michell(
    hull: Hulls,
    froude: Numbers | None = None,
    speed: Numbers | None = None,
    *,
    water_depth: Number | None = None,
    tank_width: Number | None = None,
    places: Places | None = None,
    spacing: Numbers | None = None,
    friction: bool = False,
    viscosity: Number | None = None,
    form_factor: Number | None = None,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    tol: float = 1e-10,
    digits: int | None = None,
    check: bool = False,
    script: Path | str | None = None,
) -> Result:
    """Compute the steady wave resistance of a thin ship, by Michell's integral.

    Units are SI. Any other consistent ones serve, if `g` and `rho` are given in them. A list may be a number,
    a sequence, or text such as "0.2,0.3" or "start:stop:step". A hull from a Michlet deck brings the deck's
    speeds, water depth and other hulls, wherever those arguments are not given.

    Args:
        hull: A `Hull`, which is copied to each place; or a list, with one for each. L is the first one's length.
        froude: The Froude numbers c/√(gL), as a list.
        speed: The speeds in m/s, as a list, in place of `froude`.
        water_depth: In m. The default is deep water.
        tank_width: In m, from wall to wall. The default is no walls.
        places: A pair (x, y) in m for each hull's midships: forward, and to port of the tank's centre line.
        spacing: In place of `places`, a list of distances in m between a catamaran's two centre planes.
        friction: Add the ITTC-57 line, a dry transom's hydrostatic drag, and the total.
        viscosity: Kinematic, in m²/s, for `friction`. The default is sea water's at 15 °C, 1.19e-6.
        form_factor: The k by which `friction` is multiplied as 1 + k. The default is 0.
        g: The acceleration of gravity, in m/s².
        rho: The water's density, in kg/m³.
        tol: The tolerance, relative to each resistance.
        digits: Answer from the high-precision reference, to this many digits, as decimal strings.
        check: Run the reference too, and add the column `digits_agreed`.
        script: A file to write, with a program that recomputes the resistance by mpmath alone.

    Returns:
        A `Result` with `froude`, `speed`, `resistance` (N), `coefficient`, and their errors. For a table of
        offsets, `table_error` is the doubt that its coarseness leaves. A floor adds `depth_froude`, and several
        hulls add `interference`. With `friction` come `friction`, `transom` and `total` (N).

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> print(wakeproof.michell(wigley, froude=0.3).resistance.round(6))
        [0.14414]
    """
    problem = michell_problem(hull, froude, speed, g, rho, water_depth, tank_width, places, spacing)
    steady, hulls = (
        (problem, (problem.hull,))
        if isinstance(problem, Steady)
        else (problem.steady, problem.formation.hulls)
    )
    line = Friction.asked(friction, viscosity, form_factor)
    if line and (reynolds := line.least_reynolds(hulls, steady.speeds()[1])) < TURBULENT:
        message = (
            f"the Reynolds number is as low as {reynolds:.3g}, and the ITTC-57 line is for turbulent flow"
        )
        warnings.warn(message, TheoryWarning, stacklevel=2)
    if not isinstance(problem, Steady):
        if script is not None:
            raise InputError("a script is for one hull in deep, open water")
        _caution(problem)
        result = solve(problem, tol, digits, check)
        result = with_tables_errors(result, problem.formation.kinds, max(tol, _HALVES_TOLERANCE))
    else:
        if script is not None:
            from wakeproof.files import write_whole
            from wakeproof.verification.problems.michell.script import script as mpmath_script

            write_whole(Path(script), mpmath_script(problem))
        result = solve(problem, tol, digits, check)
        result = with_table_error(result, problem.hull, problem.for_hull, max(tol, _HALVES_TOLERANCE))
    return with_total(result, steady, hulls, line) if line else result


def _caution(tank: "Tank") -> None:
    for caution in tank.cautions():
        warnings.warn(caution, TheoryWarning, stacklevel=3)


def free_wave_spectrum(
    hull: Hulls,
    froude: Numbers | None = None,
    speed: Numbers | None = None,
    angles: Numbers = _ANGLES,
    *,
    water_depth: Number | None = None,
    tank_width: Number | None = None,
    places: Places | None = None,
    modes: int = 100,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    tol: float = 1e-10,
    digits: int | None = None,
    check: bool = False,
) -> Result:
    """Compute the free-wave spectrum of a thin ship: the integrand of Michell's integral, by angle.

    Units are SI. Any other consistent ones serve, if `g` and `rho` are given in them. A list may be a number,
    a sequence, or text such as "0.2,0.3" or "start:stop:step".

    Args:
        hull: A `Hull`, which is copied to each place; or a list, with one for each. L is the first one's length.
        froude: The Froude numbers c/√(gL), as a list.
        speed: The speeds in m/s, as a list, in place of `froude`.
        angles: In degrees from the course, as a list. Not between walls.
        water_depth: In m. The default is deep water.
        tank_width: In m, from wall to wall. The default is no walls.
        places: A pair (x, y) in m for each hull's midships: forward, and to port of the tank's centre line.
        modes: Between walls, how many modes to list in place of angles.
        g: The acceleration of gravity, in m/s².
        rho: The water's density, in kg/m³.
        tol: The tolerance, relative to the peak of each speed's spectrum.
        digits: Answer from the high-precision reference, to this many digits, as decimal strings.
        check: Run the reference too, and add the column `digits_agreed`.

    Returns:
        A `Result` with a row for each speed and angle: `spectrum` (N per radian), the waves' `amplitude` (m
        per radian), and `error`. Between walls a row is a `mode`, in N and m.

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> len(wakeproof.free_wave_spectrum(wigley, 0.3, angles="0:60:20"))
        4
    """
    from wakeproof.verification.problems.michell.spectrum import Spectrum

    steady = michell_problem(hull, froude, speed, g, rho, water_depth, tank_width, places)
    if not isinstance(steady, Steady):
        from wakeproof.verification.problems.michell.tank_spectrum import TankSpectrum

        if steady.water.width and not (isinstance(angles, str) and angles == _ANGLES):
            raise InputError(
                "between walls the waves have only the angles of their modes; give a number of modes"
            )
        waves = TankSpectrum(steady, Values(angles, "an angle"), modes)
        _caution(steady)
        return with_tables_errors(solve(waves, tol, digits, check), steady.formation.kinds, tol)
    problem = Spectrum(steady, Values(angles, "an angle"))
    result = solve(problem, tol, digits, check)
    return with_table_error(
        result, steady.hull, lambda half: Spectrum(problem.steady.for_hull(half), problem.angles), tol
    )
