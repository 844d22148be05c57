"""The steady resistance of many hulls, in parallel. One that cannot be read does not stop the rest."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from inspect import signature
from numbers import Integral
from pathlib import Path
from typing import Any

from joblib import Parallel, delayed, effective_n_jobs

from wakeproof.api.hull_files import any_hull, read_hull, refuse_other_units
from wakeproof.api.michell import michell
from wakeproof.derivations.errors import InputError, TheoryWarning, brief
from wakeproof.derivations.formulas.arguments import at_most
from wakeproof.derivations.theory.constants import DENSITY, GRAVITY
from wakeproof.numeric.hull.formation import Places, read_places
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.hull.water import Water
from wakeproof.numeric.michell.friction import Friction
from wakeproof.numeric.quantities import Number, Numbers
from wakeproof.showing.notebook.html import paragraphs
from wakeproof.verification.checker.isolation import exit_with
from wakeproof.verification.problems.michell.steady import Fleet, read_conditions
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import require_digits, require_tolerance

MAX_HULLS = 100_000


@dataclass(frozen=True)
class FleetResult(Result):
    """With a `hull` column. `failures` has the error for each hull that is missing from it."""

    failures: dict[str, str] = field(default_factory=dict)

    def csv(self) -> str:
        # A spreadsheet would run a name that begins like a formula.
        names = ["'" * name.startswith(("=", "+", "-", "@", "\t", "\r")) + name for name in self["hull"]]
        return Result.csv(replace(self, columns=self.columns | {"hull": names}))

    def _repr_html_(self) -> str:
        return super()._repr_html_() + paragraphs(f"error: {message}" for message in self.failures.values())


def michell_many(
    hulls: Iterable[Hull | Path | str],
    froude: Numbers | None = None,
    speed: Numbers | None = None,
    *,
    reading: Mapping[str, Any] | None = None,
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
    jobs: int = -1,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> FleetResult:
    """Run `michell` on many hulls in parallel. One that cannot be read does not stop the rest.

    Units are SI. Any other consistent ones serve, if `g` and `rho` are given in them. A list may be a number,
    a sequence, or text such as "0.2,0.3" or "start:stop:step".

    Args:
        hulls: Each is a `Hull`, or the path of a hull file.
        froude: The Froude numbers c/√(gL), as a list.
        speed: The speeds in m/s, as a list, in place of `froude`.
        reading: Arguments for `read_hull`, the same for every file.
        water_depth: In m. The default is deep water.
        tank_width: In m, from wall to wall. The default is no walls.
        places: A pair (x, y) in m for each hull's midships: forward, and to port of the tank's centre line.
        spacing: In place of `places`, a list of distances in m between a catamaran's two centre planes.
        friction: Add the ITTC-57 line, a dry transom's hydrostatic drag, and the total.
        viscosity: Kinematic, in m²/s, for `friction`.
        form_factor: The k by which `friction` is multiplied as 1 + k.
        g: The acceleration of gravity, in m/s².
        rho: The water's density, in kg/m³.
        tol: The tolerance, relative to each resistance.
        digits: Answer from the high-precision reference, to this many digits, as decimal strings.
        check: Run the reference too, and add the column `digits_agreed`.
        jobs: How many hulls are solved at once; -1 is one for each core.
        progress: Called with the number of hulls done, and the total.

    Returns:
        A `Result` like that of `michell`, with a `hull` column. Its `failures` has the error of each hull
        that is missing.

    Example:
        >>> import wakeproof
        >>> wigley = wakeproof.Hull("wigley", length=1, beam=0.1, draught=0.0625)
        >>> fleet = wakeproof.michell_many([wigley, "missing.csv"], 0.3, jobs=1)
        >>> fleet.hull, list(fleet.failures)
        (['wigley'], ['missing.csv'])
    """
    read_conditions(froude, speed, g, rho)
    Water.of(water_depth, tank_width)
    read_places(places)
    Friction.asked(friction, viscosity, form_factor)
    require_tolerance(tol)
    require_digits(digits)
    if not isinstance(jobs, Integral):
        raise InputError(f"the number of jobs must be a whole number, not {brief(jobs)}")
    if not jobs:
        raise InputError("the number of jobs cannot be 0")
    _require_reading({} if reading is None else reading)
    if not (hulls := at_most(hulls, MAX_HULLS + 1)):
        raise InputError("give a list of one or more hulls")
    if len(hulls) > MAX_HULLS:
        raise InputError(f"there are more than the limit of {MAX_HULLS} hulls")
    solver = partial(michell, froude=froude, speed=speed, g=g, rho=rho, tol=tol, digits=digits, check=check)
    solver = partial(solver, water_depth=water_depth, tank_width=tank_width, places=places, spacing=spacing)
    solver = partial(solver, friction=friction, viscosity=viscosity, form_factor=form_factor)
    parallel = Parallel(
        n_jobs=min(len(hulls), effective_n_jobs(jobs)),
        batch_size=1,
        return_as="generator_unordered",
        initializer=exit_with,
        initargs=(os.getpid(),),
    )
    outcomes: dict[int, tuple[Result | str, list[str]]] = {}
    progress(0, len(hulls))
    # A worker may have started in another folder.
    calls = (delayed(_solve)(i, hull, reading or {}, solver, Path.cwd()) for i, hull in enumerate(hulls))
    for index, *outcome in parallel(calls):
        outcomes[index] = tuple(outcome)
        progress(len(outcomes), len(hulls))

    results, failures = [], {}
    for index, hull in enumerate(hulls):
        name, (result, cautions) = hull.name if isinstance(hull, Hull) else str(hull), outcomes[index]
        for caution in cautions:
            warnings.warn(f"{name}: {caution}", TheoryWarning, stacklevel=2)
        if isinstance(result, str):
            failures[name] = result if str(Path(name)) in result else f"{name}: {result}"
        else:
            results.append((name, result))
    rows = [{"hull": name, **row} for name, result in results for row in result.rows()]
    titles = dict.fromkeys(
        [*Fleet.keys, Fleet.main, *(title for _, result in results for title in result.columns)]
    )
    columns = {title: [row.get(title) for row in rows] for title in titles}
    inputs = {"hulls": [result.inputs for _, result in results]}
    return FleetResult(
        Fleet(), inputs, columns, all(result.passed for _, result in results), failures=failures
    )


def _require_reading(reading: Mapping[str, Any]) -> None:
    if not isinstance(reading, Mapping):
        raise InputError(
            f"the reading must be a dictionary of the arguments of read_hull, not {brief(reading)}"
        )
    _, *known = signature(read_hull).parameters
    for name in (name for name in reading if name not in known):
        raise InputError(f"the reading has no option {brief(name)}; choose from {', '.join(known)}")


def _solve(
    index: int, hull: Hull | Path | str, reading: Mapping[str, Any], solver: partial[Result], folder: Path
) -> tuple[int, Result | str, list[str]]:
    if folder.is_dir():
        os.chdir(folder)
    result: Result | str
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            if not isinstance(hull, Hull):
                hull = refuse_other_units(any_hull(hull, **reading), solver.keywords["g"])
            result = replace(solver(hull), problem=None)
        except InputError as error:
            result = str(error)
        except MemoryError:
            result = "there is not enough memory for it"
    return index, result, list(dict.fromkeys(str(warning.message) for warning in caught))
