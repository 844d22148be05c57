"""SymPy's own evaluation of a call, but for the cases in which it is wrong."""

from typing import Any

import sympy as sp

_HALF = sp.S.Half


def _gauss(n: sp.Expr, a: sp.Expr, b: sp.Expr, x: sp.Expr) -> sp.Expr:
    """Jacobi's function of any degree, over its value at 1 (DLMF 18.5.7)."""
    return sp.hyper([-n, n + a + b + 1], [a + 1], (1 - x) / 2)


def _laguerre(n: sp.Expr, a: sp.Expr, x: sp.Expr) -> sp.Expr:
    if a.is_Integer and a < 0:
        return (-x) ** -a / sp.rf(n + a + 1, -a) * _laguerre(n + a, -a, x)
    return sp.gamma(n + a + 1) / sp.gamma(n + 1) / sp.gamma(a + 1) * sp.hyper([-n], [a + 1], x)


# SymPy rounds a degree down, or takes the function to be even or odd.
_OF_ANY_DEGREE: dict[tuple[Any, int], Any] = {
    (sp.legendre, 2): lambda n, x: _gauss(n, sp.S.Zero, sp.S.Zero, x),
    (sp.chebyshevt, 2): lambda n, x: _gauss(n, -_HALF, -_HALF, x),
    (sp.chebyshevu, 2): lambda n, x: (n + 1) * _gauss(n, _HALF, _HALF, x),
    (sp.gegenbauer, 3): lambda n, a, x: (
        sp.gamma(2 * a + n) / sp.gamma(2 * a) / sp.gamma(n + 1) * _gauss(n, a - _HALF, a - _HALF, x)
    ),
    (sp.jacobi, 4): lambda n, a, b, x: (
        sp.gamma(a + n + 1) / sp.gamma(a + 1) / sp.gamma(n + 1) * _gauss(n, a, b, x)
    ),
    (sp.laguerre, 2): lambda n, x: _laguerre(n, sp.S.Zero, x),
    (sp.assoc_laguerre, 3): _laguerre,
}


def evaluated_call(function: Any, arguments: list[sp.Expr], evaluate: bool) -> sp.Expr:
    if not arguments:
        return function()
    first, x = arguments[0], arguments[-1]
    if (
        function is sp.gegenbauer
        and arguments[1:-1] == [-1]
        and not (first.is_number and not first.is_Integer)
    ):
        # It gives 0, but these are the coefficients of 1 - 2xt + t².
        return sp.Piecewise((1, sp.Eq(first, 0) | sp.Eq(first, 2)), (-2 * x, sp.Eq(first, 1)), (0, True))
    general = _OF_ANY_DEGREE.get((function, len(arguments)))
    if general and not first.is_integer and (first.is_number or x.could_extract_minus_sign()):
        return general(*arguments)
    if function is sp.acot and x.could_extract_minus_sign() and not x.is_nonzero:
        return sp.Piecewise((sp.pi / 2, sp.Eq(x, 0)), (function(x), True))
    return function(*arguments, evaluate=evaluate and not (function is sp.acoth and x.free_symbols))
