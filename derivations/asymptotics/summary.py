"""An expansion as plain text."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wakeproof.derivations.asymptotics.result import Expansion


def summary_lines(expansion: "Expansion") -> Iterator[tuple[str, int]]:
    """Each line with its indent, so that a terminal can wrap it."""
    variables = tuple(getattr(expansion.integral, "variables", ["x"]))
    place = variables[0] if len(variables) == 1 else variables
    for point in expansion.points:
        condition = "" if str(point.condition) == "True" else f", present if {point.condition}"
        yield f"{place} = {point.location}: {point.kind}{condition}", 0
        yield from ((str(term), 4) for term in point.terms)
    if not expansion.points:
        yield "There is no critical point.", 0
    rest = "smaller than any power" if expansion.remainder == 0 else f"O({expansion.remainder})"
    for line in ("", f"Sum: {expansion.expression}", f"Remainder: {rest}", *caveats(expansion)):
        yield line, 0


def caveats(expansion: "Expansion") -> list[str]:
    conditions = ", ".join(map(str, expansion.assumes))
    return [f"Provided that: {conditions}"] * bool(conditions) + list(expansion.notes)
