"""A claim about arbitrary functions is sampled on concrete ones: the trials that each was declared with."""

from collections.abc import Mapping
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.claims.claim import Quantity
from wakeproof.derivations.errors import InputError


def on_trials(
    quantities: Mapping[sp.Basic, Quantity], left: sp.Expr, right: sp.Expr
) -> list[tuple[sp.Expr, sp.Expr]]:
    """The two sides with each trial put in, and their plain derivatives carried out."""
    functions = {call.func for side in (left, right) for call in side.atoms(AppliedUndef)}
    trials = {function: quantities[function].trials for function in functions}
    for function, own in trials.items():
        if not own:
            raise InputError(f"the function {function} has no trials to be sampled on")
    choices = [
        frozenset((function, own[index % len(own)]) for function, own in trials.items())
        for index in range(max(map(len, trials.values()), default=1))
    ]
    return [(_concrete(left, choice), _concrete(right, choice)) for choice in choices]


@lru_cache(16)
def _concrete(side: sp.Expr, choice: frozenset[tuple[sp.Basic, sp.Lambda]]) -> sp.Expr:
    trials = dict(choice)
    # In one pass: an integral that is rebuilt around a pending Subs would lift a Piecewise out of it.
    return side.replace(
        lambda part: part.func in trials or _is_plain_derivative(part),
        lambda part: trials[part.func](*part.args) if part.func in trials else _carried_out(part),
    )


@lru_cache(256)
def _carried_out(derivative: sp.Expr) -> sp.Expr:
    return derivative.doit(deep=False)


def _is_plain_derivative(part: sp.Basic) -> bool:
    """Under an infinite range or a limit, differentiating term by term may be wrong; that is left to numbers."""
    return isinstance(part, sp.Derivative | sp.Subs) and not part.has(sp.oo, -sp.oo, sp.Limit)
