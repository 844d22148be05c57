"""SymPy's attempt to reduce a difference to zero. It runs only after sampling agrees, and can only upgrade."""

import importlib
from collections.abc import Callable
from itertools import count

import sympy as sp

from wakeproof.derivations.formulas.dependence import Solution
from wakeproof.derivations.formulas.domain import Domain
from wakeproof.derivations.formulas.held import released
from wakeproof.verification.checker.isolation import Stopped, run_isolated

_IMPORTED_LATE = """physics.units assumptions.wrapper sets.setexpr sets.handlers.issubset tensor.array.expressions
    tensor.array.array_derivatives polys.domains.old_polynomialring"""
_proofs = count()
_SAME = "the sides are the same expression"
_ROUTES: list[tuple[str, Callable[[sp.Expr], sp.Expr]]] = [
    (_SAME, lambda gap: gap),
    ("expanding", lambda gap: sp.expand(gap)),
    ("expanding under the integral signs", lambda gap: sp.expand(_linear(gap))),
    ("carrying out the operations, then expanding", lambda gap: sp.expand(gap.doit())),
    ("rewriting in exponentials", lambda gap: sp.cancel(sp.expand(gap.doit().rewrite(sp.exp)))),
    ("simplifying", lambda gap: sp.simplify(gap.doit())),
    ("expanding special functions", lambda gap: sp.simplify(sp.expand_func(gap.doit()))),
]


def prepare_proofs() -> None:
    """SymPy imports these on first use, which would take half a second in every child."""
    for module in _IMPORTED_LATE.split():
        importlib.import_module(f"sympy.{module}")


def prove(left: sp.Expr, right: sp.Expr, domain: Domain, seconds: float) -> str | None:
    """The route that reduces the two sides to an identity, if one does so in time."""
    if left == right and seconds > 0:
        return _SAME
    if next(_proofs):  # a command's only proof imports just what it needs
        prepare_proofs()

    def attempt() -> str | None:
        if left.has(Solution) or right.has(Solution) or len(left.atoms(sp.Subs) | right.atoms(sp.Subs)) > 1:
            return None  # SymPy knows nothing of the one, and may take two substitutions to be the same
        gap = released(left) - released(right)
        gap = gap.subs(domain.signed_symbols(gap.free_symbols), simultaneous=True)
        return next((name for name, route in _ROUTES if route(gap) == 0), None)

    try:
        return run_isolated(attempt, seconds) if seconds > 0 else None
    except Stopped:
        return None


def _linear(expr: sp.Expr) -> sp.Expr:
    """Each integral as a sum of integrals of single terms, with their constant factors outside."""

    def spread(integral: sp.Integral) -> sp.Expr:
        terms = sp.Add.make_args(sp.expand(integral.function))
        parts = [term.as_independent(*integral.variables, as_Add=False) for term in terms]
        return sp.Add(*[constant * integral.func(rest, *integral.limits) for constant, rest in parts])

    return expr.replace(lambda part: isinstance(part, sp.Integral), spread)
