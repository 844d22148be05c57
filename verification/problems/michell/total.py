"""The total resistance: the waves', with friction and a dry transom's drag beside it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from flint import arb

from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.michell.friction import Friction, transom_drag
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.verification.evaluation.digits import earned
from wakeproof.verification.problems.michell.steady import Steady
from wakeproof.verification.problems.result import Result


def with_total(result: Result, steady: Steady, hulls: Sequence[Hull], friction: Friction) -> Result:
    """The new columns are worked out in double precision. Under `digits` they show what that earns."""
    speed = np.repeat(steady.speeds()[1], len(result) // len(steady))
    transom = np.sum([transom_drag(hull, float(steady.rho * steady.g)) for hull in hulls], axis=0)
    parts = {
        "friction": np.array(friction.drag(hulls, speed, float(steady.rho))),
        "transom": np.outer(transom, np.ones(len(speed))),
    }
    waves = np.array([result["resistance"], result["error"]], float)
    parts["total"] = total = waves + parts["friction"] + parts["transom"]
    total[1] += 4 * EPSILON * total[0]
    columns: dict[str, Any] = {name: own[0] for name, own in parts.items()}
    if digits := result.inputs["digits"]:
        columns = {name: _as_text(own, digits) for name, own in parts.items()}
    else:
        columns |= {f"{name}_error": own[1] for name, own in parts.items()}
    return replace(result, columns=result.columns | columns, inputs=result.inputs | vars(friction))


def _as_text(answer: Array, digits: int) -> list[str | None]:
    return [earned(arb(value, error), digits)[0] or None for value, error in answer.T.tolist()]
