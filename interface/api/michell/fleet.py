"""The steady resistance of many hulls, in parallel. One that cannot be read does not stop the rest."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from inspect import signature
from numbers import Integral
from pathlib import Path
from typing import Any, ClassVar

from joblib import Parallel, delayed, effective_n_jobs

from wakeproof.api.hull_files import any_hull, read_hull, refuse_other_units
from wakeproof.api.hulls import Hull
from wakeproof.api.michell.problem import Steady, michell, read_conditions
from wakeproof.api.quantities import Number, Numbers, at_most, brief
from wakeproof.api.result import Result
from wakeproof.api.solving import require_digits, require_tolerance
from wakeproof.defaults import DENSITY, GRAVITY
from wakeproof.derivations.errors import InputError, TheoryWarning
from wakeproof.derivations.notebook import paragraphs
from wakeproof.verification.isolation import exit_with

MAX_HULLS = 100_000


@dataclass(frozen=True)
class Fleet:
    main: ClassVar[str] = Steady.main
    keys: ClassVar[tuple[str, ...]] = ("hull", *Steady.keys)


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
    g: Number = GRAVITY,
    rho: Number = DENSITY,
    tol: float = 1e-10,
    digits: int | None = None,
    check: bool = False,
    jobs: int = -1,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> FleetResult:
    """`michell` for each hull or file. `reading` holds the arguments of `read_hull`, the same for every file."""
    read_conditions(froude, speed, g, rho)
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
    arguments = {
        "froude": froude,
        "speed": speed,
        "g": g,
        "rho": rho,
        "tol": tol,
        "digits": digits,
        "check": check,
    }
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
    calls = (delayed(_solve)(i, hull, reading or {}, arguments, Path.cwd()) for i, hull in enumerate(hulls))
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
    index: int, hull: Hull | Path | str, reading: Mapping[str, Any], arguments: dict[str, Any], folder: Path
) -> tuple[int, Result | str, list[str]]:
    if folder.is_dir():
        os.chdir(folder)
    result: Result | str
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            ship = (
                hull
                if isinstance(hull, Hull)
                else refuse_other_units(any_hull(hull, **reading), arguments["g"])
            )
            result = replace(michell(ship, **arguments), problem=None)
        except InputError as error:
            result = str(error)
        except MemoryError:
            result = "there is not enough memory for it"
    return index, result, list(dict.fromkeys(str(warning.message) for warning in caught))
