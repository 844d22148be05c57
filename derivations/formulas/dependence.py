"""Quantities that an equation fixes, as a dispersion relation fixes the frequency."""

from collections.abc import Iterator, Sequence

import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.domain import Domain
from wakeproof.derivations.formulas.held import held, substituted


class Solution(sp.Expr):
    """(gap, unknown, condition, branch): a real zero of the gap that meets the condition.

    The branches are counted from 0, outward from zero, with a positive one before its mirror image.
    """

    is_commutative = True

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return (self.args[0].free_symbols | self.args[2].free_symbols) - {self.args[1]}

    @property
    def name(self) -> str:
        return self.args[1].name

    def _sympystr(self, printer: object) -> str:
        return self.name


def on_branch(expr: sp.Basic, name: str, branch: int) -> sp.Basic:
    own = [solution for solution in expr.atoms(Solution) if solution.name == name]
    return substituted(expr, {s: Solution(*s.args[:3], sp.Integer(branch)) for s in own})


def solved_for(
    unknowns: Sequence[sp.Symbol], sides: Sequence[sp.Expr], domain: Domain
) -> tuple[list[sp.Expr], Domain]:
    """The sides with each unknown a function of the other symbols, and the conditions that are left."""
    conditions, waiting, formulas = list(domain.conditions), list(unknowns), list(sides)
    for unknown in unknowns:
        if any(unknown in variables_of(part) for side in sides for part in _operators(side)):
            raise InputError(
                f"{unknown} is dependent, so no derivative, limit, integral or sum can be taken in it"
            )
        if domain.kind(unknown) != "real":
            raise InputError(f"{unknown} is dependent, so it must be real, not {domain.kind(unknown)}")
    while waiting:
        unknown, equation = _next_equation(waiting, conditions)
        waiting.remove(unknown)
        conditions.remove(equation)
        own = [c for c in conditions if c.has(unknown) and not c.has(*waiting) and not isinstance(c, sp.Eq)]
        root = sp.Dummy(unknown.name)
        parts = (
            substituted(held(part), {unknown: root}) for part in (equation.lhs - equation.rhs, sp.And(*own))
        )
        solution = {unknown: Solution(next(parts), root, next(parts), sp.S.Zero)}
        conditions = [substituted(c, solution) for c in conditions if c not in own]
        formulas = [substituted(side, solution) for side in formulas]
    return formulas, Domain(tuple(conditions), domain.kinds)


def _next_equation(waiting: list[sp.Symbol], conditions: list[sp.Basic]) -> tuple[sp.Symbol, sp.Eq]:
    equations = [c for c in conditions if isinstance(c, sp.Eq)]
    for unknown in waiting:
        own = [c for c in equations if c.free_symbols & set(waiting) == {unknown}]
        if len(own) == 1:
            return unknown, own[0]
        if own:
            raise InputError(f"{len(own)} equations hold {unknown}; only one can fix it")
    for unknown in (unknown for unknown in waiting if not any(c.has(unknown) for c in equations)):
        raise InputError(f"{unknown} is dependent, but no --where equation holds it")
    names = " and ".join(map(str, waiting))
    raise InputError(f"{names} are fixed only together; write the equations so that one follows from another")


def require_no_hidden_dependence(sides: Sequence[sp.Expr], domain: Domain) -> None:
    """When an equation ties the variable of a derivative to other symbols in it, which of them moves too?"""
    equations = [c for c in domain.conditions if isinstance(c, sp.Eq)]
    for part in (part for side in sides for part in _operators(side)):
        for variable in variables_of(part):
            linked, symbols = Domain(tuple(equations)).around([variable])
            if tied := sorted(map(str, (set(symbols) - {variable}) & part.args[0].free_symbols)):
                equation = next(c for c in linked.conditions if c.has(variable))
                alone = [
                    str(side) for side in equation.args for side in side.free_symbols if side != variable
                ]
                likely = next((name for name in alone if name in tied), tied[0])
                raise InputError(
                    f"{variable} varies in a {type(part).__name__}, but {equation.lhs} = {equation.rhs} ties it to "
                    f"{', '.join(tied)}; say which symbol follows it, as with --dependent {likely}"
                )


def _operators(side: sp.Expr) -> Iterator[sp.Expr]:
    kinds = sp.Derivative | sp.Limit | sp.Integral | sp.Sum | sp.Product
    return (part for part in sp.preorder_traversal(side) if isinstance(part, kinds))


def variables_of(part: sp.Expr) -> list[sp.Symbol]:
    """Of a derivative, a limit, an integral, a sum, a product or a substitution."""
    if isinstance(part, sp.Subs):
        return list(part.args[1])
    return [part.args[1]] if isinstance(part, sp.Limit) else [span[0] for span in part.args[1:]]
