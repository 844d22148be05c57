"""The witness recomputes the values that a verdict's evidence prints. If it finds others, there is no verdict."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import sympy as sp

from wakeproof.derivations.formulas.held import symbols_as_written
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.verification.checker.allowance import Allowance
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.witness.program import Program, Side, Unwritable
from wakeproof.verification.witness.testimony import Answer, Meter, testify

_POINTS = 3


class _Sample(NamedTuple):
    at: Mapping[str, str]
    values: tuple[str, ...]  # of the left side, and of the right if that is compared too
    digits: int = 12


def _samples(details: Mapping[str, Any], is_equation: bool) -> Iterator[_Sample]:
    if "computed" in details:
        yield _Sample(details["at"], (details["computed"],), len(details["printed"]) + 1)
    elif example := details.get("counterexample") or details.get("example"):
        yield _Sample(example["at"], (example["left"], example["right"]), 8 if "regime" in details else 12)
    else:
        for point in details.get("points", [])[:_POINTS]:
            yield _Sample(point["at"], (point["value"],) * (1 + is_equation), point.get("digits") or 12)


def witnessed(
    judgement: Judgement, left: sp.Expr, right: sp.Expr, allowance: Allowance, is_equation: bool = True
) -> Judgement:
    """With `mpmath` in its evidence, and the program that was run."""
    if judgement.verdict is Verdict.UNDECIDED or not allowance.witness:
        return judgement
    is_refuted = judgement.verdict is Verdict.REFUTED
    meter = Meter(allowance.work / 2 if is_refuted else allowance.witness)
    symbols = {str(symbol): symbol for symbol in symbols_as_written(left) | symbols_as_written(right)}
    agreed, program = 0, None
    for sample in _samples(judgement.details, is_equation):
        point = {
            symbols[name]: parse_formula(text, held=True)
            for name, text in sample.at.items()
            if name in symbols
        }
        sides = [Side(*side) for side in zip(("left", "right"), (left, right), sample.values, strict=False)]
        others = sample.values[::-1] if is_refuted else ("", "")
        heard = [
            testify(side, point, meter, other, sample.digits)
            for side, other in zip(sides, others, strict=False)
        ]
        against = next((one for one in heard if one.answer is Answer.DISAGREES), None)
        is_agreed = all(one.answer is Answer.AGREES for one in heard)
        if against or program is None or (is_agreed and not agreed):
            with suppress(Unwritable):
                program = Program.of([one.side for one in heard], point)
        if against:
            place = "".join(f"at {name} = {text}, " for name, text in sample.at.items()).replace(
                ", at ", ", "
            )
            reason = f"{place}the {against.side.name} side is {against.side.found} in Arb and {against.value} in mpmath"
            return replace(
                undecided(f"the two libraries disagree: {reason}", mpmath=Answer.DISAGREES), program=program
            )
        agreed += is_agreed
    details = {
        **judgement.details,
        "mpmath": Answer.AGREES if agreed else Answer.SILENT,
        "mpmath_points": agreed,
    }
    return replace(judgement, details=details, program=program)
