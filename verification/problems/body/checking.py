"""The check of a body's answer. Unlike the other solvers', it covers three components of the force."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import replace

from flint import arb

from wakeproof.derivations.errors import InputError, TheoryWarning
from wakeproof.derivations.theory.body import COMPONENTS
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.evaluation.digits import digits_agreed
from wakeproof.verification.problems.body.history import MovingBody
from wakeproof.verification.problems.body.steady import SteadyBody
from wakeproof.verification.problems.body.submerged import ERRORS
from wakeproof.verification.problems.body.waves import BodyInWaves
from wakeproof.verification.problems.result import Result
from wakeproof.verification.problems.solving import references

BodyProblem = SteadyBody | BodyInWaves | MovingBody


def warn_if_short(problem: BodyProblem, columns: Mapping[str, Array], tol: float) -> None:
    """`solve` has done so for the resistance."""
    for name in ERRORS[1:]:
        if name in columns and (columns[name] > tol * problem.scale(columns)).any():
            warnings.warn(
                f"the {name.split('_')[0]} misses the tolerance {tol:g}; see {name}",
                TheoryWarning,
                stacklevel=3,
            )


def with_check(problem: BodyProblem, result: Result, tol: float, digits: int | None) -> Result:
    """All three components are checked, and the digits are counted from the largest."""
    fast, rows = problem.fast(tol) if digits else result.columns, range(len(problem))
    if isinstance(problem, MovingBody):
        wanted = max(problem.check_digits - 1, math.ceil(2 - math.log10(tol)))
        try:
            truths = references(replace(problem, spline_is_exact=True), list(rows), wanted, problem.main)
        except InputError as reason:
            other = problem.second_opinion(tol, str(reason))
            truths = [{name: arb(other[name][i], other["error"][i]) for name in COMPONENTS} for i in rows]
    else:
        truths = references(problem, list(rows), problem.check_digits, None)
    agreed, passed, scales = [], True, problem.scale(fast)
    for row, truth in enumerate(truths):
        values = {name: arb(float(fast[name][row])) for name in COMPONENTS}
        agreed.append(
            min(digits_agreed(values[name], truth[name], 16, float(scales[row])) for name in COMPONENTS)
        )
        for name, error in zip(COMPONENTS, ERRORS, strict=True):
            if passed and not (values[name] - truth[name]).abs_lower() <= float(
                fast.get(error, fast["error"])[row]
            ):
                message = (
                    f"the reference differs by more than the error estimate in the {name} of row {row + 1}"
                )
                warnings.warn(message, stacklevel=3)
                passed = False
    columns = result.columns | {"digits_agreed": agreed}
    return replace(result, inputs=result.inputs | {"check": True}, columns=columns, passed=passed)
