"""A formula in one variable, cut where `Piecewise`, `Abs`, `Min` and their like change branch."""

from itertools import combinations, pairwise
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from wakeproof.derivations.errors import Refusal

MAX_BRANCHES = 200
_SWITCHES = (Relational, sp.Abs, sp.sign, sp.Heaviside, sp.Min, sp.Max)


class Branch(NamedTuple):
    start: sp.Expr
    end: sp.Expr
    expr: sp.Expr


def branches(expr: sp.Expr, variable: sp.Symbol, start: sp.Expr, end: sp.Expr) -> list[Branch]:
    """In order, each with a formula that has no switch in it. The variable must be real."""
    switches = [node for node in sp.postorder_traversal(expr) if isinstance(node, _SWITCHES)]
    node = next((node for node in switches if node.has(variable)), None)
    if node is None:
        return [Branch(start, end, expr)]
    in_pairs = isinstance(node, Relational | sp.Min | sp.Max)
    tests = [a - b for a, b in combinations(node.args, 2)] if in_pairs else [node.args[0]]
    cuts = {cut for test in tests for cut in _zeros(test, variable, start, end)}
    found: list[Branch] = []
    for low, high in pairwise([start, *sorted(cuts, key=float), end]):
        inside = (low + high) / 2 if (high - low).is_finite else sp.Max(low + 1, sp.Min(high - 1, 0))
        value = node.subs(variable, inside)
        if isinstance(node, sp.Abs | sp.Min | sp.Max):
            options = (node.args[0], -node.args[0]) if isinstance(node, sp.Abs) else node.args
            value = min(options, key=lambda option: abs(complex(option.subs(variable, inside) - value)))
        for branch in branches(expr.xreplace({node: value}), variable, low, high):
            joined = found and found[-1].expr == branch.expr
            found.append(branch._replace(start=found.pop().start) if joined else branch)
    if len(found) > MAX_BRANCHES:
        raise Refusal(f"a formula may have {MAX_BRANCHES} pieces, not {len(found)}")
    return found


def _zeros(test: sp.Expr, variable: sp.Symbol, start: sp.Expr, end: sp.Expr) -> list[sp.Expr]:
    zeros = sp.solveset(test, variable, sp.Interval.open(start, end))
    if zeros is not sp.S.EmptySet and not isinstance(zeros, sp.FiniteSet):
        shown = text if len(text := str(test)) <= 80 else f"{text[:77]}..."
        raise Refusal(f"cannot list the places where {shown} changes sign; write the pieces with Piecewise")
    return list(zeros)
