"""Is my code right? A user's own results against the true values, and the likely cause of a systematic miss."""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from flint import arb

from wakeproof.api.body import slips as body_slips
from wakeproof.api.body.problem import body_problem
from wakeproof.api.michell import slips as steady_slips
from wakeproof.api.michell.problem import Steady
from wakeproof.api.pressure import slips as surface_slips
from wakeproof.api.pressure.problem import Pressure
from wakeproof.api.solving import MAX_DIGITS, Result, check_digits, references
from wakeproof.api.start import slips as start_slips
from wakeproof.api.start.problem import Start
from wakeproof.api.turn import slips as turning_slips
from wakeproof.api.turn.problem import turn_problem
from wakeproof.derivations.errors import InputError, NoReference, TheoryWarning
from wakeproof.numeric.rules import Array
from wakeproof.tables import Column, read_columns
from wakeproof.verification.digits import bits_for, digits_agreed, earned
from wakeproof.verification.evaluation.balls import precision

_FACTORS = {str(f): float(f) for n in (2, 4, 8, 16, 1000, 10_000) for f in (Fraction(n), Fraction(1, n))}
_FACTORS |= {"-1": -1, "π": math.pi, "1/π": 1 / math.pi, "2π": 2 * math.pi, "1/(2π)": 0.5 / math.pi}
_DENSITIES = (1000, 1025, 1026, 1025.9, 1024, 999.1, 999, 998.2, 998, 997, 1, 1.94, 1.99)
_OTHER_UNITS = ("kn", "kt", "kts", "knot", "knots", "km/h", "mph")


@dataclass(frozen=True)
class Comparable:
    """How to read a user's file for one solver. Each map gives the titles that a column may have."""

    keys: Mapping[str, tuple[str, ...]]  # one of these says which case a row is
    values: Mapping[str, tuple[str, ...]]
    problem: Callable[..., Any]  # takes the key column by its name, and the solver's other arguments
    slips: Any  # has `alternatives`, `as_if` and `pattern`, as `steady_slips` does
    tolerance: float  # the tightest that is worth asking of the fast solver
    every_key: bool = False  # a row needs all the keys, not one of them
    narrowed: Callable[[Mapping[str, Any]], dict[str, Any]] | None = None  # fields that the inputs decide
    on_a_path: "Comparable | None" = None  # what serves instead when the inputs name a path


_PATHS = ("radius", "parabola", "track")
_TURN_PARTS = {
    "thickness": ("Rw", "Rw1", "resistance", "wave resistance", "drag"),
    "yaw": ("Rw2", "yaw resistance"),
    "inertia": ("Ri", "inertia force"),
}

SOLVERS = {
    "michell": Comparable(
        {
            "froude": ("Fr", "Fn", "Froude number", "FrL", "F"),
            "speed": ("U", "V", "c", "velocity", "ship speed"),
        },
        {
            "resistance": ("Rw", "R", "wave resistance", "drag", "wave drag", "force"),
            "coefficient": ("Cw", "resistance coefficient", "wave resistance coefficient", "coeff"),
        },
        Steady.of,
        steady_slips,
        1e-12,
    ),
    "start": Comparable(
        {"t": ("time", "seconds")},
        {
            "resistance": ("R", "total", "total resistance", "drag", "force"),
            "wave": ("Rw", "wave resistance", "wave drag", "memory"),
            "inertia": ("Ri", "inertia force", "added mass force"),
        },
        Start.of,
        start_slips,
        1e-7,
    ),
    "turn": Comparable(
        {"radius": ("R", "h", "turning radius")},
        _TURN_PARTS,
        turn_problem,
        turning_slips,
        1e-7,
        on_a_path=Comparable({"t": ("time", "seconds")}, _TURN_PARTS, turn_problem, turning_slips, 1e-5),
    ),
    "body": Comparable(
        body_slips.KEYS, body_slips.VALUES, body_problem, body_slips, 1e-12, narrowed=body_slips.narrowed
    ),
    "pressure": Comparable(
        {"t": ("time", "seconds"), "x": ("position", "distance")},
        {"elevation": ("y", "eta", "zeta", "η", "ζ", "height", "wave elevation", "surface elevation")},
        partial(Pressure.of, paired=True),
        surface_slips,
        1e-12,
        every_key=True,
    ),
}


def compare(
    solver: str,
    path: Path | str,
    *,
    require_digits: int | None = None,
    columns: Mapping[str, str] | None = None,
    **inputs: Any,
) -> Result:
    """The correct digits in each row of a file. `inputs` are the solver's own arguments, such as `hull`.

    `columns` maps a meaning to its title in the file. `summary` has the worst row and the likely cause.
    """
    if solver not in SOLVERS:
        raise InputError(f"there is no solver '{solver}' to compare with; choose from {', '.join(SOLVERS)}")
    if require_digits is not None and not 1 <= require_digits <= MAX_DIGITS:
        raise InputError(f"the digits required must be from 1 to {MAX_DIGITS}, not {require_digits}")
    spec = SOLVERS[solver]
    spec = replace(spec, **spec.narrowed(inputs)) if spec.narrowed else spec
    if spec.on_a_path and any(inputs.get(name) is not None for name in _PATHS):
        spec = spec.on_a_path
    table = _read(Path(path), spec, columns or {})
    # Of two columns that name the same case, the rounder was the input and the other was derived from it.
    key = min(
        (role for role in spec.keys if role in table),
        key=lambda role: sum(map(_significant, table[role].values)),
    )
    keys = list(spec.keys) if spec.every_key else [key]
    if table[key].unit.lower() in _OTHER_UNITS:
        raise InputError(
            f"{path}: '{table[key].title}' is in {table[key].unit}; use the units of the length and of g"
        )
    try:
        problem = spec.problem(**inputs | {role: table[role].values for role in keys})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    fast = problem.fast(spec.tolerance)
    rows: list[dict[str, Any]] = []
    causes: list[str] = []
    for name in (role for role in spec.values if role in table):
        own = _judged(problem, fast, name, table[name], require_digits or 0)
        rows += [
            {"line": line, **{role: table[role].values[index] for role in keys}, "quantity": name, **row}
            for index, (line, row) in enumerate(zip(table[key].lines, own, strict=True))
        ]
        causes += filter(None, [_likely_cause(spec.slips, problem, name, table[name], fast)])
    worst = max(rows, key=lambda row: (-row["digits"], row["relative_error"] or 0))
    summary = {"worst": worst, "cause": " ".join(causes) or None}
    given = problem.inputs() | {"solver": solver, "file": str(path), "require_digits": require_digits}
    passed = worst["digits"] >= (require_digits or 0)
    case = ", ".join(f"{role} {worst[role]}" for role in keys)
    verdict = f"The worst row is line {worst['line']} ({case}), with {worst['digits']} correct digit"
    verdict += "s" * (worst["digits"] != 1)
    verdict += f": fewer than the {require_digits} required." if not passed else "."
    by_column = {name: [row[name] for row in rows] for name in worst}
    return Result(problem, given, by_column, passed, summary, (verdict, *causes))


def _read(path: Path, spec: Comparable, chosen: Mapping[str, str]) -> dict[str, Column]:
    names = {**spec.keys, **spec.values}
    if unknown := chosen.keys() - names.keys():
        raise InputError(f"a column cannot mean '{min(unknown)}'; choose from {', '.join(names)}")
    keys = [(role,) for role in spec.keys] if spec.every_key else [tuple(spec.keys)]
    return read_columns(path, names, [*keys, tuple(spec.values)], chosen)


def _significant(text: str) -> int:
    return len(Decimal(text).as_tuple().digits)


def _judged(
    problem: Any, fast: Mapping[str, Array], name: str, column: Column, required: int
) -> list[dict[str, Any]]:
    """The fast value serves where it is much better than the user's. Elsewhere the reference is called."""
    most = min(MAX_DIGITS, max(17, required + 1, *[_significant(text) + 2 for text in column.values]))
    errors = fast.get(f"{name}_error", fast["error"])
    with precision(bits_for(most) + 64):
        theirs = [arb(text) for text in column.values]
        truths = [
            arb(value, error) for value, error in zip(fast[name].tolist(), errors.tolist(), strict=True)
        ]
        for wanted in sorted({min(most, check_digits(problem)), most}):
            close = [
                i for i, truth in enumerate(truths) if not abs(theirs[i] - truth.mid()) > 30 * truth.rad()
            ]
            try:
                found = references(problem, close, wanted, name) if close else []
            except NoReference as reason:
                warnings.warn(f"{reason}; the fast solver judges alone", TheoryWarning, stacklevel=3)
                break
            for index, row in zip(close, found, strict=True):
                truths[index] = row[name]
        rows: list[dict[str, Any]] = []
        for text, value, truth in zip(column.values, theirs, truths, strict=True):
            error = float(abs(value / truth.mid() - 1))
            true = earned(truth, min(most, _significant(text) + 3))[0] or None
            digits = digits_agreed(value, truth, most)
            rows.append(
                {
                    "value": text,
                    "true": true,
                    "relative_error": error if math.isfinite(error) else None,
                    "digits": digits,
                }
            )
    if any(
        row["digits"] < most and truth.overlaps(value)
        for row, truth, value in zip(rows, truths, theirs, strict=True)
    ):
        warnings.warn(
            f"some values of {name} agree as far as ours are known, so they may have more digits",
            TheoryWarning,
            stacklevel=3,
        )
    return rows


def _likely_cause(
    slips: Any, problem: Any, name: str, column: Column, fast: Mapping[str, Array]
) -> str | None:
    truth, theirs = fast[name], np.array(column.values, dtype=float)
    # A force that is truly zero, as at the first instant of a start, says nothing about ratios.
    kept = truth != 0
    if not (kept.any() and theirs[kept].all() and np.isfinite(theirs).all()):
        return None
    candidates = _candidates(slips, problem, name, truth)
    truth, theirs = truth[kept], theirs[kept]
    rounding = np.array([10.0 ** min(300, int(Decimal(text).as_tuple().exponent)) for text in column.values])[
        kept
    ] / np.abs(theirs)

    def miss(predicted: Array) -> Array:
        return np.maximum(np.abs(theirs / predicted - 1) - rounding, 0)

    plain = np.median(miss(truth))
    if plain < 1e-9:
        return None
    # A cause must account for nearly all of the miss, and leave little. One cause is preferred to two.
    allowed = min(plain / 30, 1e-2 if len(truth) > 2 else 2e-4)
    ranked = [
        (np.median(miss(values[kept])), count, words)
        for words, count, values in candidates
        if values[kept].all()
    ]
    ratio = theirs / truth
    scatter = np.median(miss(truth * np.median(ratio))) + np.median(rounding)
    fitting = [
        entry
        for entry in ranked
        if entry[0] <= allowed and (len(truth) < 3 or entry[0] <= 5 * scatter + 1e-9)
    ]
    if fitting:
        best = min(entry[0] for entry in fitting)
        words = min(
            (entry for entry in fitting if entry[0] <= 5 * best + 1e-9),
            key=lambda entry: (entry[1], entry[0]),
        )[2]
        return f"The {name} matches {words}."
    if len(truth) > 1 and np.median(miss(truth * np.median(ratio))) <= allowed:
        constant = float(np.median(ratio))
        return f"The {name} is {constant:.6g} times the true one, as with {slips.as_if(problem, name, constant)}."
    return slips.pattern(name, {key: values[kept] for key, values in fast.items()}, ratio)


def _candidates(slips: Any, problem: Any, name: str, truth: Array) -> Iterator[tuple[str, int, Array]]:
    """Each with its words, the number of separate slips that it supposes, and the values that it would give."""
    others = list(slips.alternatives(problem, name, truth))
    if name == problem.main:
        rho = float(problem.rho)
        densities = [
            (f"another density: {other:g} in place of {rho:g}", other / rho)
            for other in _DENSITIES
            if other != rho
        ]
        yield from ((f"{a}, and {b}", 2, values * scale) for a, scale in densities for b, values in others)
        others += [(words, truth * scale) for words, scale in densities]
    yield from ((f"a constant factor of {words}", 0, truth * factor) for words, factor in _FACTORS.items())
    yield from ((words, 1, values) for words, values in others)
    yield from (
        (f"a factor of {a}, and {b}", 2, values * factor)
        for a, factor in _FACTORS.items()
        for b, values in others
    )
