"""A claim about arbitrary functions is sampled on concrete ones: the trials that each was declared with."""

from collections.abc import Mapping
from functools import lru_cache

import sympy as sp

from wakeproof.derivations.claims.claim import Quantity
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.held import arbitrary_functions, kind_of, with_distinct_subs


def standard_trials(count: int, number: int = 0) -> list[sp.Lambda]:
    """Smooth functions of so many variables, with no symmetry, and as unlike as can be. Each `number` has its own.

    The first dies away fast and the second slowly; the third oscillates and grows; the last levels off.
    """
    variables = sp.symbols("x y z"[: 2 * count - 1] if count <= 3 else f"x1:{count + 1}", real=True, seq=True)
    shifted = [x - sp.Rational(place + 1, number + 3) for place, x in enumerate(variables)]
    square = sp.Add(*[x**2 / (place + 2) for place, x in enumerate(shifted)])
    slope = sp.Add(*[x * sp.Rational(3 + number, 4 + 3 * place) for place, x in enumerate(shifted)])
    formulas = (
        (2 + sp.Mul(*shifted)) * sp.exp(-square),
        (1 - 2 * slope) / (1 + square) ** (count + 1),
        3 * sp.sin(slope + 1) + sp.Mul(*shifted) / 2,
        sp.tanh(slope) - sp.Rational(2, 5 + number),
    )
    return [sp.Lambda(tuple(variables), formula) for formula in formulas]


def on_trials(
    quantities: Mapping[sp.Basic, Quantity], left: sp.Expr, right: sp.Expr
) -> list[tuple[sp.Expr, sp.Expr]]:
    """The two sides with each trial put in, and their plain derivatives carried out."""
    left, right = with_distinct_subs(left), with_distinct_subs(right)
    trials = {function: quantities[function].trials for function in arbitrary_functions(left, right)}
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
    return kind_of(derivative)(*derivative.args).doit(deep=False)


def _is_plain_derivative(part: sp.Basic) -> bool:
    """Under an infinite range or a limit, differentiating term by term may be wrong; that is left to numbers."""
    return isinstance(part, sp.Derivative | sp.Subs) and not part.has(sp.oo, -sp.oo, sp.Limit)
