"""One identity as several concrete ones: on each trial of an arbitrary function, and each solution of an equation."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, product
from typing import Any, NamedTuple

import sympy as sp

from wakeproof.derivations.claims.trials import standard_trials
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.dependence import Solution, on_branch
from wakeproof.derivations.formulas.domain import Domain
from wakeproof.derivations.formulas.held import arbitrary_functions, substituted, transformed
from wakeproof.verification.checker.sampling import Request, Sampler
from wakeproof.verification.evaluation import Evaluator

MOST_BRANCHES = 3
_ORDINALS = ("nearest", "second nearest", "third nearest")


class Case(NamedTuple):
    left: sp.Expr
    right: sp.Expr
    domain: Domain
    trials: dict[str, str]  # each arbitrary function, as in {"f(x)": "sin(x)"}
    branches: dict[str, int]  # for each dependent symbol that has several solutions

    @property
    def words(self) -> str:
        named = [f"{call} = {formula}" for call, formula in self.trials.items()]
        named += [
            f"{name} the solution {_ORDINALS[branch]} to zero" for name, branch in self.branches.items()
        ]
        return " and ".join(named)


def cases(left: sp.Expr, right: sp.Expr, domain: Domain) -> Iterator[Case]:
    sides = [with_limits(side) for side in (left, right)]
    solutions = {s.name: s for side in sides for s in sorted(side.atoms(Solution), key=str)}
    counts = {name: _count_branches(solution, domain) for name, solution in solutions.items()}
    for trials, branches in product(_trials(sides), product(*map(range, counts.values()))):
        parts = [
            *[transformed(side, partial(_called, trials=trials)) for side in sides],
            *domain.conditions,
        ]
        for name, branch in zip(counts, branches, strict=True):
            parts = [on_branch(part, name, branch) for part in parts]
        yield Case(
            parts[0],
            parts[1],
            Domain(tuple(parts[2:]), domain.kinds),
            {str(function(*trial.variables)): str(trial.expr) for function, trial in trials.items()},
            {name: branch for name, branch in zip(counts, branches, strict=True) if counts[name] > 1},
        )


def _trials(sides: list[sp.Expr]) -> list[dict[Any, sp.Lambda]]:
    own = {}
    for number, function in enumerate(arbitrary_functions(*sides)):
        counts = {len(call.args) for side in sides for call in side.atoms(function)}
        if len(counts) > 1:
            raise InputError(f"{function} is called with {min(counts)} and with {max(counts)} arguments")
        own[function] = standard_trials(counts.pop(), number)
    return [dict(zip(own, trials, strict=True)) for trials in zip(*own.values(), strict=True)] or [{}]


def _called(part: sp.Basic, trials: dict[Any, sp.Lambda]) -> sp.Basic:
    trial = trials.get(part.func)
    return (
        part if trial is None else substituted(trial.expr, dict(zip(trial.variables, part.args, strict=True)))
    )


def _count_branches(solution: Solution, domain: Domain) -> int:
    for branch in range(MOST_BRANCHES):
        sampler = Sampler([on_branch(solution, solution.name, branch)], domain, Evaluator())
        with suppress(InputError):
            if any(map(sampler.draw, [Request(special=branch > 0), *islice(sampler.further(), 2)])) or (
                not sampler.symbols and sampler.draw(Request()) is not None
            ):
                continue
        if not branch:
            raise InputError(f"no real {solution.name} was found that meets its equation and its conditions")
        return branch
    return MOST_BRANCHES


def with_limits(expr: sp.Expr) -> sp.Expr:
    """A function of infinity, such as atan(oo), is its limit there."""
    infinities = [part for part in _outside_ranges(expr) if part in (sp.oo, -sp.oo)]
    if not infinities or expr.is_Atom:
        return expr
    if len(infinities) == 1 and (expr.is_Function or expr.is_Pow) and not expr.is_Piecewise:
        far = sp.Dummy("t")
        return sp.Limit(_replaced(expr, {sp.oo: far, -sp.oo: -far}), far, sp.oo)
    return (
        substituted(expr, {part: with_limits(part) for part in expr.args})
        if expr.is_Add or expr.is_Mul
        else expr
    )


def _outside_ranges(expr: sp.Basic) -> Iterator[sp.Basic]:
    yield expr
    if not isinstance(expr, sp.Integral | sp.Sum | sp.Product | sp.Limit):
        for part in expr.args:
            yield from _outside_ranges(part)


def _replaced(expr: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    ranged = {part: part for part in expr.atoms(sp.Integral, sp.Sum, sp.Product, sp.Limit)}
    return substituted(expr, ranged | values)
