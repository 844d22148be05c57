"""What is the next asymptotic term of my integral?"""

from collections.abc import Mapping, Sized

import sympy as sp

from wakeproof.derivations.asymptotics.double import DoubleProblem
from wakeproof.derivations.asymptotics.result import Expansion
from wakeproof.derivations.asymptotics.setting import Span, Where, read_setting
from wakeproof.derivations.asymptotics.single import Problem
from wakeproof.derivations.asymptotics.uniform import expand_uniformly
from wakeproof.derivations.errors import InputError, sympy_on
from wakeproof.derivations.formulas.arguments import FormulaLike, read_formula
from wakeproof.verification.checker.remainders import RemainderCheck, measure_remainder

MAX_TERMS = 100
MAX_DOUBLE_TERMS = 8

_INTEGRAL = "this integrand, range or condition"


def expand(
    amplitude: FormulaLike,
    phase: FormulaLike,
    variable: str | sp.Symbol,
    lower: FormulaLike,
    upper: FormulaLike,
    *,
    large: str | sp.Symbol = "t",
    terms: int = 1,
    where: Where = (),
    uniform: bool = False,
) -> Expansion:
    """Expand ∫ amplitude · exp(i · large · phase) d(variable) as `large` → ∞.

    A case that cannot be done in full raises InputError.

    Args:
        amplitude: A formula, as text or in SymPy. It may call arbitrary functions.
        phase: A formula. It is real for stationary phase, and imaginary for Laplace's method.
        variable: The name of the variable of integration.
        lower: The lower end, which may be "-oo".
        upper: The upper end, which may be "oo".
        large: The name of the large parameter.
        terms: How many non-vanishing orders to keep from each critical point.
        where: Conditions on the parameters, such as "a > 0" or "n integer": one, or a list.
        uniform: Give a stationary point near an end its Fresnel-integral form.

    Returns:
        An `Expansion`, with its critical `points`, its `expression` and its `remainder`.

    Example:
        >>> import wakeproof
        >>> wakeproof.expand(1, "I*x", "x", 0, "oo").expression
        1/t
    """
    with sympy_on(_INTEGRAL):
        given = read_setting(amplitude, phase, [(variable, lower, upper)], large, where, terms, MAX_TERMS)
        problem = Problem(given.amplitude, given.phase, *given.ranges[0], given.large, given.facts)
        return given.finished(expand_uniformly(problem, terms) if uniform else problem.expand(terms))


def expand_double(
    amplitude: FormulaLike,
    phase: FormulaLike,
    first: Span,
    second: Span,
    *,
    large: str | sp.Symbol = "t",
    terms: int = 1,
    where: Where = (),
) -> Expansion:
    """Expand ∬ amplitude · exp(i · large · phase) over a rectangle as `large` → ∞.

    Args:
        amplitude: A formula, as text or in SymPy. It may call arbitrary functions.
        phase: A formula. It is real for stationary phase, and imaginary for Laplace's method.
        first: One range, as (variable, lower, upper).
        second: The other range.
        large: The name of the large parameter.
        terms: How many non-vanishing orders to keep from each critical point.
        where: Conditions on the parameters, such as "a > 0" or "n integer": one, or a list.

    Returns:
        An `Expansion`, as from `expand`.

    Example:
        >>> import wakeproof
        >>> plane = ("x", "-oo", "oo"), ("y", "-oo", "oo")
        >>> wakeproof.expand_double("exp(-x^2 - y^2)", "x^2 - y^2", *plane).expression
        pi/t
    """
    if not all(isinstance(span, Sized) and len(span) == 3 for span in (first, second)):
        raise InputError("each range is (variable, lower, upper)")
    with sympy_on(_INTEGRAL):
        given = read_setting(amplitude, phase, [first, second], large, where, terms, MAX_DOUBLE_TERMS)
        ranges = given.ranges[0], given.ranges[1]
        problem = DoubleProblem(given.amplitude, given.phase, ranges, given.large, given.facts)
        return given.finished(problem.expand(terms))


def check_expansion(expansion: Expansion, at: Mapping[str, FormulaLike] | None = None) -> RemainderCheck:
    """Measure an expansion's remainder against a quadrature, at growing values of the large parameter.

    Args:
        expansion: From `expand` or `expand_double`.
        at: Values of parameters, by name. The others are sampled.

    Returns:
        A `RemainderCheck`, with the `measured` and `predicted` orders.

    Example:
        >>> import wakeproof
        >>> wakeproof.check_expansion(wakeproof.expand("1/(1 + x)", "I*x", "x", 0, "oo")).passed
        True
    """
    values = {
        name: read_formula(value, f"the value of {name}", {}, new_symbol=None)
        for name, value in (at or {}).items()
    }
    return measure_remainder(expansion, values)
