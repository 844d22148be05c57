"""What is the next asymptotic term of my integral?"""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass, replace

import sympy as sp

from wakeproof.api.formulas import FormulaLike, read_formula, require_terms, symbols_in
from wakeproof.derivations.asymptotics.double import DoubleProblem
from wakeproof.derivations.asymptotics.result import Expansion
from wakeproof.derivations.asymptotics.single import Problem
from wakeproof.derivations.asymptotics.uniform import expand_uniformly
from wakeproof.derivations.domain import Condition, Domain, parse_domain
from wakeproof.derivations.errors import InputError, sympy_on
from wakeproof.derivations.facts import Facts
from wakeproof.verification.remainders import RemainderCheck, measure_remainder

MAX_TERMS = 100
MAX_DOUBLE_TERMS = 8

Span = tuple[str | sp.Symbol, FormulaLike, FormulaLike]
Where = Condition | Iterable[Condition]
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

    Keeps the first `terms` non-vanishing orders from each critical point. With `uniform`, a stationary point
    near an end gets its Fresnel-integral form. A case that cannot be done in full raises InputError.
    """
    with sympy_on(_INTEGRAL):
        given = _read(amplitude, phase, [(variable, lower, upper)], large, where, terms, MAX_TERMS)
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
    """The same for a double integral over a rectangle. Each range is (variable, lower, upper)."""
    if not all(isinstance(span, Sized) and len(span) == 3 for span in (first, second)):
        raise InputError("each range is (variable, lower, upper)")
    with sympy_on(_INTEGRAL):
        given = _read(amplitude, phase, [first, second], large, where, terms, MAX_DOUBLE_TERMS)
        ranges = given.ranges[0], given.ranges[1]
        problem = DoubleProblem(given.amplitude, given.phase, ranges, given.large, given.facts)
        return given.finished(problem.expand(terms))


def check_expansion(expansion: Expansion, at: Mapping[str, FormulaLike] | None = None) -> RemainderCheck:
    """Measure the remainder against a quadrature at growing t. Parameters not fixed by `at` are sampled."""
    values = {
        name: read_formula(value, f"the value of {name}", {}, new_symbol=None)
        for name, value in (at or {}).items()
    }
    return measure_remainder(expansion, values)


@dataclass
class _Given:
    amplitude: sp.Expr
    phase: sp.Expr
    ranges: list[tuple[sp.Symbol, sp.Expr, sp.Expr]]
    large: sp.Symbol
    facts: Facts
    where: tuple[sp.Basic, ...]
    callers: dict[sp.Symbol, sp.Symbol]  # the caller's own SymPy symbols, for those that stand in for them
    excluded: tuple[sp.Basic, ...]

    def finished(self, expansion: Expansion) -> Expansion:
        assumes = tuple(condition for condition in expansion.assumes if condition not in self.excluded)
        return replace(expansion, where=self.where, assumes=assumes).mapped(
            lambda expr: expr.xreplace(self.callers)
        )


def _read(
    amplitude: FormulaLike,
    phase: FormulaLike,
    spans: list[Span],
    large: str | sp.Symbol,
    where: Where,
    terms: int,
    most: int,
) -> _Given:
    require_terms(terms, most)
    own = symbols_in(amplitude, phase, large, *[part for span in spans for part in span])
    formulas = [
        read_formula(*pair, own, unknown_functions=True)
        for pair in ((amplitude, "the amplitude"), (phase, "the phase"))
    ]
    ends = [read_formula(end, "the range", own) for span in spans for end in span[1:]]
    *variables, t = (
        read_formula(name, "the name of a variable", own) for name in [*[s[0] for s in spans], large]
    )
    if not all(symbol.is_Symbol for symbol in [*variables, t]) or len({*variables, t}) <= len(variables):
        raise InputError("the variable and the large parameter must be different symbols")
    if any(end.has(t, sp.I, *variables) for end in ends) or any(f.has(sp.oo, -sp.oo) for f in formulas):
        raise InputError(
            f"the ends must be real and free of {t} and the variable; the integrand must be finite"
        )

    symbols = symbols_in(*formulas, *ends, *variables, t)
    domain = parse_domain(where, symbols)
    if (
        any(condition.has(*variables) for condition in domain.conditions)
        or "complex" in domain.kinds.values()
    ):
        raise InputError("conditions are for real parameters, not for the variable of integration")
    parameters = set(symbols.values()).union(*[c.free_symbols for c in domain.conditions]) - {*variables, t}
    domain, ordered = domain.around(parameters)
    twins = domain.signed_symbols(ordered) | {x: sp.Symbol(x.name, real=True) for x in variables}
    twins[t] = sp.Symbol(t.name, positive=True)
    fixed = _fixed_values(domain)

    def restated(expr: sp.Basic) -> sp.Basic:
        return expr.subs(fixed).subs(twins, simultaneous=True)

    conditions = tuple(c for c in map(restated, domain.conditions) if c is not sp.true)
    if sp.false in conditions:
        raise InputError("the conditions contradict one another")
    facts = Facts(conditions)
    ranges = [
        (twins[x], restated(a), restated(b)) for x, a, b in zip(variables, ends[::2], ends[1::2], strict=True)
    ]
    for x, low, high in ranges:
        if low == high or facts.sign(high - low) != 1:
            raise InputError(
                f"the range of {x} must rise: it is not known that {low} < {high} (a --where may say so)"
            )
    formulas = [
        restated(f).replace(lambda e: isinstance(e, sp.Derivative), lambda e: e.doit()) for f in formulas
    ]
    if any(formula.has(sp.zoo, sp.nan) for formula in formulas):
        raise InputError("the integrand has no value under these conditions")
    callers = {twins[symbol]: symbol for symbol in own.values() if symbol in twins}
    excluded = tuple(condition.canonical for condition in conditions if isinstance(condition, sp.Ne))
    return _Given(formulas[0], formulas[1], ranges, twins[t], facts, conditions, callers, excluded)


def _fixed_values(domain: Domain) -> list[tuple[sp.Symbol, sp.Expr]]:
    equalities = [condition.canonical for condition in domain.conditions if isinstance(condition, sp.Eq)]
    if not all(equality.lhs.is_Symbol for equality in equalities):
        raise InputError("write an equality as symbol = value")
    return [(equality.lhs, equality.rhs) for equality in equalities] * 2
