"""Against overflow: each part is written as a mantissa times an exponential, and the exponents are added first.

So cosh k(h - d)/cosh kh becomes exp(-kd) times a quotient near 1.
"""

from collections.abc import Callable

import sympy as sp

from wakeproof.derivations.export import primitives as machine

Scaled = tuple[sp.Expr, sp.Expr]  # the mantissa and the exponent
IsNonnegative = Callable[[sp.Expr], bool]  # over the ranges. Only the digits depend on it, never the value.


def without_overflow(
    expr: sp.Expr, is_nonnegative: IsNonnegative, through_logarithms: bool = False
) -> sp.Expr:
    """`through_logarithms` takes powers and gamma functions into the exponent too, which costs a few digits."""
    return _Scaler(is_nonnegative, through_logarithms).joined(expr)


def _tidy(exponent: sp.Expr) -> sp.Expr:
    return sp.factor_terms(sp.expand_mul(sp.expand_multinomial(exponent)))


class _Scaler:
    def __init__(self, is_nonnegative: IsNonnegative, through_logarithms: bool) -> None:
        self.is_nonnegative, self.through_logarithms = is_nonnegative, through_logarithms

    def joined(self, expr: sp.Expr) -> sp.Expr:
        mantissa, exponent = self.split(expr)
        return sp.factor_terms(mantissa, fraction=False) * sp.exp(_tidy(exponent))

    def split(self, expr: sp.Expr) -> Scaled:
        if expr.is_number or not expr.args or expr.is_Piecewise:
            return expr, sp.S.Zero
        if expr.is_Mul:
            mantissas, exponents = zip(*map(self.split, expr.args), strict=True)
            return sp.Mul(*mantissas), sp.Add(*exponents)
        if expr.is_Add:
            return self._sum([self.split(term) for term in expr.args])
        if expr.is_Pow:
            mantissa, exponent = self.split(expr.base)
            if self.through_logarithms and not expr.exp.is_number and self.is_nonnegative(expr.base):
                return sp.S.One, expr.exp * (exponent + sp.log(mantissa))
            return mantissa**expr.exp, exponent * expr.exp
        if isinstance(expr, sp.log):
            mantissa, exponent = self.split(expr.args[0])
            return sp.log(mantissa) + _tidy(exponent), sp.S.Zero
        arguments = [self.joined(part) if isinstance(part, sp.Expr) else part for part in expr.args]
        return self._call(type(expr), *arguments) or (expr.func(*arguments), sp.S.Zero)

    def _sum(self, terms: list[Scaled]) -> Scaled:
        exponents = list(dict.fromkeys(_tidy(exponent) for _, exponent in terms))
        leading = (e for e in exponents if all(self.is_nonnegative(_tidy(e - other)) for other in exponents))
        top = next(leading, None)
        top = sp.Max(*exponents) if top is None else top
        return sp.Add(*[mantissa * sp.exp(_tidy(exponent - top)) for mantissa, exponent in terms]), top

    def _size_and_sign(self, x: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        signs = (sign for sign in (sp.S.One, sp.S.NegativeOne) if self.is_nonnegative(sign * x))
        sign = next(signs, None)
        return (sp.Abs(x), sp.sign(x)) if sign is None else (sign * x, sign)

    def _call(self, function: type, *arguments: sp.Expr) -> Scaled | None:
        x = arguments[-1]
        if x.has(sp.I):
            real, imag = sp.expand_mul(x).as_independent(sp.I, as_Add=True)
            return (sp.exp(imag), real) if function is sp.exp else None
        if function is sp.exp:
            return sp.S.One, x
        if function in (sp.cosh, sp.sinh):
            size, sign = self._size_and_sign(x)
            return (
                (1 + sp.exp(-2 * size)) if function is sp.cosh else -sign * machine.expm1(-2 * size)
            ) / 2, size
        if function is machine.expm1 and self.is_nonnegative(x):
            return -machine.expm1(-x), x
        if function is sp.besseli:
            return machine.ive(*arguments), sp.Abs(x)
        if function is sp.besselk:
            return machine.kve(*arguments), -x
        if function is sp.erfc:
            return machine.erfcx(x), -(x**2)
        if function is sp.erfi:
            return 2 / sp.sqrt(sp.pi) * machine.dawsn(x), x**2
        if function is sp.expint:
            return machine.scaled_expint(*arguments), -x
        if function is sp.Ei:
            return machine.scaled_ei(x), x
        if self.through_logarithms and all(map(self.is_nonnegative, arguments)):
            return _by_log_gamma(function, *arguments)
        return None


def _by_log_gamma(function: type, *given: sp.Expr) -> Scaled | None:
    a, b = given[0], given[-1]
    quotients = {
        sp.gamma: ([a], []),
        sp.beta: ([a, b], [a + b]),
        sp.rf: ([a + b], [a]),
        sp.binomial: ([a + 1], [b + 1, a - b + 1]),
    }
    if function not in quotients:
        return None
    above, below = (sp.Add(*map(sp.loggamma, part)) for part in quotients[function])
    return sp.S.One, above - below
