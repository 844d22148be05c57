"""How many digits of a user's own results are right."""

import math
import warnings
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from flint import arb

from wakeproof.derivations.errors import NoReference, TheoryWarning
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import bits_for, digits_agreed, earned
from wakeproof.verification.problems.solving import MAX_DIGITS, check_digits, references


def significant_figures(text: str) -> int:
    return len(Decimal(text).as_tuple().digits)


def digits_needed(texts: Sequence[str], required: int) -> int:
    return min(MAX_DIGITS, max(17, int(required) + 1, *[significant_figures(text) + 2 for text in texts]))


def correct_digits(
    problem: Any, fast: Mapping[str, Array], name: str, texts: Sequence[str], required: int
) -> list[dict[str, Any]]:
    """The fast value serves where it is much better than the user's. Elsewhere the reference is called."""
    most = digits_needed(texts, required)
    errors = fast.get(f"{name}_error", fast["error"])
    with precision(bits_for(most) + 64):
        theirs = [arb(text) for text in texts]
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
    return judged_rows(texts, truths, most, name)


def judged_rows(texts: Sequence[str], truths: Sequence[arb], most: int, name: str) -> list[dict[str, Any]]:
    with precision(bits_for(most) + 64):
        theirs = [arb(text) for text in texts]
        rows: list[dict[str, Any]] = []
        for text, value, truth in zip(texts, theirs, truths, strict=True):
            error = float(abs(value / truth.mid() - 1))
            true = earned(truth, min(most, significant_figures(text) + 3))[0] or None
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
            stacklevel=4,
        )
    return rows
