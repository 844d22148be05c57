"""The steady wave resistance of a thin ship, and its spectrum."""

from pathlib import Path

from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.files import write_whole
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.quantities import Number, Numbers, Values
from wakeproof.verification.problems.michell.script import script as mpmath_script
from wakeproof.verification.problems.michell.spectrum import Spectrum
from wakeproof.verification.problems.michell.steady import Steady
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import solve
from wakeproof.verification.problems.table_error import with_table_error

_HALVES_TOLERANCE = 1e-5


michell_problem = Steady.of


def michell(
    hull: Hull,
    froude: Numbers | None = None,
    speed: Numbers | None = None,
    *,
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    tol: float = 1e-10,
    digits: int | None = None,
    check: bool = False,
    script: Path | str | None = None,
) -> Result:
    """Compute the steady wave resistance of a thin ship, by Michell's integral.

    Units are SI. Any other consistent ones serve, if `g` and `rho` are given in them. A list may be a number,
    a sequence, or text such as "0.2,0.3" or "start:stop:step".

    Args:
        hull: A `Hull`, from a formula or from `read_hull`.
        froude: The Froude numbers c/√(gL), as a list.
        speed: The speeds in m/s, as a list, in place of `froude`.
        g: The acceleration of gravity, in m/s².
        rho: The water's density, in kg/m³.
        tol: The tolerance, relative to each resistance.
        digits: Answer from the high-precision reference, to this many digits, as decimal strings.
        check: Run the reference too, and add the column `digits_agreed`.
        script: A file to write, with a program that recomputes the resistance by mpmath alone.

    Returns:
        A `Result` with `froude`, `speed`, `resistance` (N), `coefficient`, and their errors. For a table of
        offsets, `table_error` is the doubt that its coarseness leaves.

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> print(wakeproof.michell(wigley, froude=0.3).resistance.round(6))
        [0.14414]
    """
    problem = Steady.of(hull, froude, speed, g, rho)
    if script is not None:
        write_whole(Path(script), mpmath_script(problem))
    result = solve(problem, tol, digits, check)
    return with_table_error(result, hull, problem.for_hull, max(tol, _HALVES_TOLERANCE))


def free_wave_spectrum(
    hull: Hull,
    froude: Numbers | None = None,
    speed: Numbers | None = None,
    angles: Numbers = "0:89:1",
    *,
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
        hull: A `Hull`, from a formula or from `read_hull`.
        froude: The Froude numbers c/√(gL), as a list.
        speed: The speeds in m/s, as a list, in place of `froude`.
        angles: In degrees from the course, as a list.
        g: The acceleration of gravity, in m/s².
        rho: The water's density, in kg/m³.
        tol: The tolerance, relative to the peak of each speed's spectrum.
        digits: Answer from the high-precision reference, to this many digits, as decimal strings.
        check: Run the reference too, and add the column `digits_agreed`.

    Returns:
        A `Result` with a row for each speed and angle: `spectrum` (N per radian), the waves' `amplitude` (m
        per radian), and `error`.

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> len(wakeproof.free_wave_spectrum(wigley, 0.3, angles="0:60:20"))
        4
    """
    problem = Spectrum(Steady.of(hull, froude, speed, g, rho), Values(angles, "an angle"))
    result = solve(problem, tol, digits, check)
    return with_table_error(
        result, hull, lambda half: Spectrum(problem.steady.for_hull(half), problem.angles), tol
    )
