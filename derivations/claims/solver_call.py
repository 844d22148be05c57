"""A quantity that only a solver can compute, as a function that a claim may use like any other.

The last argument is the one along which a solver takes many at once.
"""

from typing import Any, ClassVar

import sympy as sp


class SolverCall(sp.Function):
    dimension: ClassVar[str] = "M*L/T^2"
    notation: ClassVar[str]
    shown: ClassVar[int] = 1  # how many of the last arguments are typeset
    printed: ClassVar[tuple[int, ...]] = ()  # the arguments that stand on the page, and so can hold a slip
    is_real = True

    @property
    def integrand(self) -> sp.Expr:
        """A factor whose dimension the quantity has, besides its own."""
        return sp.S.One

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        arguments = ", ".join(printer._print(argument) for argument in self.args[-self.shown :])
        call = rf"{self.notation}\left({arguments}\right)"
        return call if exp is None else f"{call}^{{{exp}}}"
