"""Integrals over a body in a potential flow, for Maruo's theorems. `references.flows` holds the flows.

The arguments are (integrand, rate, body, axis). The integrand is a Lambda whose variables are named for fields of
the flow; a vector among them stands for its component along the axis. With rate 1, the result is differentiated
in time.
"""

from typing import Any, ClassVar

import sympy as sp

from wakeproof.derivations.claims.solver_call import SolverCall

TUMBLING_SPHERE, TUMBLING_SPHEROID, GLIDING_SPHERE, GLIDING_SPHEROID = range(4)
SPHEROID = (sp.S.One, sp.Rational(3, 5))  # its semi-axes; the sphere has radius 1


class FlowIntegral(SolverCall):
    element: ClassVar[str] = r"\, dS"
    printed = (0,)

    @property
    def integrand(self) -> sp.Expr:
        # Only the dimension matters, and the paper declares t.
        return self.args[0].expr / sp.Symbol("t", positive=True) ** self.args[1]

    @property
    def net_integrand(self) -> sp.Expr:
        return self.integrand

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        rate = r"\frac{d}{dt} " if self.args[1] else ""
        text = rf"{rate}{self.notation} \left({printer._print(self.args[0].expr)}\right){self.element}"
        return text if exp is None else rf"\left[{text}\right]^{{{exp}}}"


class OverHull(FlowIntegral):
    dimension, notation = "L^2", r"\int_S"


class OverControl(FlowIntegral):
    dimension, notation = "L^2", r"\int_{S'}"


class InBetween(FlowIntegral):
    dimension, notation, element = "L^3", r"\int_{V_1}", r"\, d\tau"


class InBody(FlowIntegral):
    dimension, notation, element = "L^3", r"\int_V", r"\, d\tau"


class OverSingularities(FlowIntegral):
    dimension, notation, element = "1", r"\sum_i", ""

    @property
    def net_integrand(self) -> sp.Expr:
        """Without the terms that sum to nothing: in a rigid body the sources do, and V₀ is the same for all."""
        terms = sp.Add.make_args(self.integrand.expand())
        return sp.Add(*[term for term in terms if not _is_uniform_source(term)])


def _is_uniform_source(term: sp.Expr) -> bool:
    powers = {str(base): power for base, power in term.as_powers_dict().items() if base.free_symbols}
    return powers.get("sigma") == 1 and powers.keys() <= {"sigma", "V_0"}
