"""Functions that a formula does not need, and a machine does: each keeps digits that its plain meaning would lose."""

from collections.abc import Callable
from typing import Any, ClassVar

import sympy as sp

_EVERYWHERE = ("python", "c", "fortran")


class Primitive(sp.Function):
    meaning: ClassVar[Callable[..., sp.Expr]]
    languages: ClassVar[tuple[str, ...]]  # those that have it, or are given it


class Switch(sp.Piecewise):
    """Between two forms of one value. SymPy is not asked for its sign, which can take minutes for a long series."""

    def _eval_template_is_attr(self, _: str) -> None:
        return None


def _primitive(name: str, meaning: Callable[..., sp.Expr], *languages: str) -> Any:
    own = {"meaning": staticmethod(meaning), "languages": languages, "__module__": __name__}
    return sp.FunctionClass(name, (Primitive,), own)


# A number made complex, with +0 for an imaginary part that is zero: the side of a cut that principal values take.
AsComplex = _primitive("AsComplex", lambda x: x, *_EVERYWHERE)
Unsigned = _primitive("Unsigned", lambda x: x, *_EVERYWHERE)  # likewise, -0 made +0
Vanishing = _primitive(
    "Vanishing", lambda _: sp.S.Zero, *_EVERYWHERE
)  # zero, unless the operand has no value

expm1 = _primitive("expm1", lambda x: sp.exp(x) - 1, *_EVERYWHERE)
log1p = _primitive("log1p", lambda x: sp.log(1 + x), *_EVERYWHERE)
hypot = _primitive("hypot", lambda x, y: sp.sqrt(x**2 + y**2), *_EVERYWHERE)
erfcx = _primitive("erfcx", lambda x: sp.exp(x**2) * sp.erfc(x), "python", "fortran")
dawsn = _primitive("dawsn", lambda x: sp.sqrt(sp.pi) / 2 * sp.exp(-(x**2)) * sp.erfi(x), "python")
ive = _primitive("ive", lambda n, x: sp.exp(-sp.Abs(x)) * sp.besseli(n, x), "python")
kve = _primitive("kve", lambda n, x: sp.exp(x) * sp.besselk(n, x), "python")
ellipkm1 = _primitive("ellipkm1", lambda p: sp.elliptic_k(1 - p), "python")
# No library has these. They are spelled out, and so serve only to find an asymptotic series.
scaled_expint = _primitive("scaled_expint", lambda n, x: sp.exp(x) * sp.expint(n, x, evaluate=False))
scaled_ei = _primitive("scaled_ei", lambda x: sp.exp(-x) * sp.Ei(x))


def spelled_out(expr: sp.Expr, language: str = "") -> sp.Expr:
    """With its meaning in place of each primitive that the language lacks."""
    return expr.replace(
        lambda part: isinstance(part, Primitive) and language not in part.languages,
        lambda call: call.meaning(*call.args),
    )
