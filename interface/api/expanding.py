"""What is the next asymptotic term of my integral?"""

from collections.abc import Mapping, Sized

import sympy as sp

from wakeproof.derivations.asymptotics.descent import expand_by_descent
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
    stationary: FormulaLike | None = None,
    descent: bool = False,
) -> Expansion:
    """Expand ∫ amplitude · exp(i · large · phase) d(variable) as `large` → ∞.

    A case that cannot be done in full raises InputError.

    Args:
        amplitude: A formula, as text or in SymPy. It may call arbitrary functions.
        phase: A formula. It is real for stationary phase, imaginary for Laplace's method, and otherwise
            taken by steepest descents.
        variable: The name of the variable of integration.
        lower: The lower end, which may be "-oo".
        upper: The upper end, which may be "oo".
        large: The name of the large parameter.
        terms: How many non-vanishing orders to keep from each critical point.
        where: Conditions on the parameters, such as "a > 0" or "n integer": one, or a list.
        uniform: Give a stationary point near an end its Fresnel-integral form, or two that meet their Airy form.
        stationary: The stationary point of a phase that calls an arbitrary function.
        descent: Use steepest descents on a real phase too, to find terms that are exponentially small.

    Returns:
        An `Expansion`, with its critical `points`, its `expression` and its `remainder`.

    Example:
        >>> import wakeproof
        >>> wakeproof.expand(1, "I*x", "x", 0, "oo").expression
        1/t
    """
    with sympy_on(_INTEGRAL):
        given = read_setting(
            amplitude, phase, [(variable, lower, upper)], large, where, terms, MAX_TERMS, stationary
        )
        integral = given.amplitude, given.phase, *given.ranges[0], given.large, given.facts
        problem = Problem(*integral, declared=given.stationary, kernel_terms=terms + 2)
        if uniform and descent:
            raise InputError("the uniform form and steepest descents cannot be combined")
        if uniform:
            return given.finished(expand_uniformly(problem, terms))
        is_complex = descent or problem.is_complex
        return given.finished(expand_by_descent(problem, terms) if is_complex else problem.expand(terms))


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
