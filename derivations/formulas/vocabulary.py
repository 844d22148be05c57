"""The functions and constants that a typed formula may name."""

from typing import Any

import sympy as sp

from wakeproof.derivations.formulas.special_functions import SPECIAL_FUNCTIONS


class PrincipalValue(sp.Integral):
    """An integral taken as Cauchy's principal value at each simple pole inside its range."""

    def doit(self, **hints: Any) -> sp.Expr:
        # SymPy would integrate through the pole as if it were not there.
        return self

    def _latex(self, printer: Any) -> str:
        return r"\operatorname{PV} " + str(printer._print(sp.Integral(*self.args)))

    def _sympystr(self, printer: Any) -> str:
        return "PrincipalValue" + str(printer._print(sp.Integral(*self.args))).removeprefix("Integral")


_FUNCTION_NAMES = """
    exp log sin cos tan cot sec csc sinc asin acos atan acot asec acsc atan2
    sinh cosh tanh coth sech csch asinh acosh atanh acoth asech acsch LambertW
    Abs sign re im arg conjugate floor ceiling frac Mod Min Max Heaviside KroneckerDelta
    gamma loggamma digamma trigamma polygamma beta lowergamma uppergamma
    factorial factorial2 binomial rf ff RisingFactorial FallingFactorial
    harmonic bernoulli euler catalan fibonacci lucas zeta dirichlet_eta polylog lerchphi
    erf erfc erfi erfinv fresnels fresnelc Ei expint Si Ci Shi Chi li
    besselj bessely besseli besselk hankel1 hankel2 jn yn airyai airybi airyaiprime airybiprime
    elliptic_k elliptic_e elliptic_f elliptic_pi hyper meijerg
    legendre assoc_legendre chebyshevt chebyshevu gegenbauer hermite laguerre assoc_laguerre jacobi
"""

FUNCTIONS: dict[str, Any] = {name: getattr(sp, name) for name in _FUNCTION_NAMES.split()}
FUNCTIONS |= {"ln": sp.log, "abs": sp.Abs, "min": sp.Min, "max": sp.Max, "ceil": sp.ceiling}
FUNCTIONS |= {"arcsin": sp.asin, "arccos": sp.acos, "arctan": sp.atan} | SPECIAL_FUNCTIONS

# SymPy itself lets these take other numbers of arguments, and fails only later.
ARGUMENT_COUNTS = {"lerchphi": 3, "KroneckerDelta": 2}

# Spellings of other formulas, each with the names of its arguments.
SHORTHANDS = {
    "sqrt": ("x", "x^(1/2)"),
    "cbrt": ("x", "x^(1/3)"),
    "root": ("x n", "x^(1/n)"),
    "Rational": ("p q", "p/q"),
    "Integer": ("x", "sign(x)*floor(Abs(x))"),
    "S": ("x", "x"),
    "E1": ("x", "expint(1, x)"),
}

# Operators over a variable. The lower-case spellings are not carried out by SymPy either.
OPERATORS: dict[str, Any] = {
    "Integral": sp.Integral,
    "integrate": sp.Integral,
    "PrincipalValue": PrincipalValue,
    "Sum": sp.Sum,
    "summation": sp.Sum,
    "Product": sp.Product,
    "product": sp.Product,
    "Limit": sp.Limit,
    "limit": sp.Limit,
    "Derivative": sp.Derivative,
    "diff": sp.Derivative,
}

CONSTANTS: dict[str, sp.Expr] = {
    "pi": sp.pi,
    "π": sp.pi,
    "E": sp.E,
    "I": sp.I,
    "oo": sp.oo,
    "EulerGamma": sp.EulerGamma,
    "Catalan": sp.Catalan,
    "GoldenRatio": sp.GoldenRatio,
}
