"""In ∂u/∂x the letter u stands for a function, though it is written with no arguments."""

from collections.abc import Collection, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.formulas.held import substituted, transformed


def with_fields(sides: Sequence[sp.Expr], names: Collection[str]) -> list[sp.Expr]:
    """Those symbols as functions of the variables of differentiation, and so too any that must be for a derivative
    to say something."""
    sides = _with_hidden_arguments(sides)
    derivatives = {part for side in sides for part in side.atoms(sp.Derivative)}
    variables = {x for part in derivatives for x, _ in part.variable_count if x.name != "xi_"}
    calls = {call.name: call for side in sides for call in sorted(side.atoms(AppliedUndef), key=str)}
    symbols = {symbol for side in sides for symbol in side.atoms(sp.Symbol)} - variables
    fields = {symbol for symbol in symbols if symbol.name in names and (variables or symbol.name in calls)}
    for part in derivatives:
        own = part.expr.atoms(sp.Symbol)
        if not own & (fields | {x for x, _ in part.variable_count}):
            fields |= own - variables
    ordered = sorted(variables, key=lambda x: (x.name == "t", x.name))
    fields -= {x for part in derivatives for x, _ in part.variable_count}
    values = {s: calls[s.name] if s.name in calls else sp.Function(s.name)(*ordered) for s in fields}
    return [substituted(side, values) for side in sides]


def _with_hidden_arguments(sides: Sequence[sp.Expr]) -> Sequence[sp.Expr]:
    """In du_j/dt, each term of the sequence u is a function of t as well."""
    hidden: dict[str, set[sp.Symbol]] = {}
    for part in (part for side in sides for part in side.atoms(sp.Derivative)):
        if isinstance(part.expr, AppliedUndef) and part.expr.name.endswith("_"):
            hidden.setdefault(part.expr.name, set()).update(
                x for x, _ in part.variable_count if not part.expr.has(x)
            )

    def widened(part: sp.Basic) -> sp.Basic:
        more = hidden.get(part.name) if isinstance(part, AppliedUndef) else None
        return part.func(*part.args, *sorted(more, key=str)) if more else part

    return [transformed(side, widened) for side in sides] if any(hidden.values()) else sides
