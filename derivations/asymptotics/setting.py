"""An integral as the user gives it, restated in symbols that carry the signs that its conditions imply."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import sympy as sp

from wakeproof.derivations.asymptotics.result import Expansion
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.arguments import FormulaLike, read_formula, require_terms, symbols_in
from wakeproof.derivations.formulas.domain import Condition, Domain, parse_domain
from wakeproof.derivations.formulas.signs import Facts

Span = tuple[str | sp.Symbol, FormulaLike, FormulaLike]
Where = Condition | Iterable[Condition]


@dataclass
class Setting:
    amplitude: sp.Expr
    phase: sp.Expr
    ranges: list[tuple[sp.Symbol, sp.Expr, sp.Expr]]
    large: sp.Symbol
    facts: Facts
    where: tuple[sp.Basic, ...]
    callers: dict[sp.Symbol, sp.Symbol]  # the caller's own SymPy symbols, for those that stand in for them
    excluded: tuple[sp.Basic, ...]
    stationary: sp.Expr | None

    def finished(self, expansion: Expansion) -> Expansion:
        assumes = tuple(condition for condition in expansion.assumes if condition not in self.excluded)
        return replace(expansion, where=self.where, assumes=assumes).mapped(
            lambda expr: expr.xreplace(self.callers)
        )


def read_setting(
    amplitude: FormulaLike,
    phase: FormulaLike,
    spans: list[Span],
    large: str | sp.Symbol,
    where: Where,
    terms: int,
    most: int,
    stationary: FormulaLike | None = None,
) -> Setting:
    require_terms(terms, most)
    own = symbols_in(amplitude, phase, large, stationary or 0, *[part for span in spans for part in span])
    formulas = [
        read_formula(*pair, own, unknown_functions=True)
        for pair in ((amplitude, "the amplitude"), (phase, "the phase"))
    ]
    ends = [read_formula(end, "the range", own) for span in spans for end in span[1:]]
    ends += [read_formula(stationary, "the stationary point", own)] if stationary is not None else []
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
        (twins[x], restated(a), restated(b))
        for x, a, b in zip(variables, ends[::2], ends[1::2], strict=False)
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
    declared = None if stationary is None else restated(ends[-1])
    if declared is not None and (
        declared.is_infinite
        or -1 in (facts.sign(declared - ranges[0][1]), facts.sign(ranges[0][2] - declared))
    ):
        raise InputError(f"the stationary point {declared} must be finite, and in the range")
    return Setting(formulas[0], formulas[1], ranges, twins[t], facts, conditions, callers, excluded, declared)


def _fixed_values(domain: Domain) -> list[tuple[sp.Symbol, sp.Expr]]:
    equalities = [condition.canonical for condition in domain.conditions if isinstance(condition, sp.Eq)]
    if not all(equality.lhs.is_Symbol for equality in equalities):
        raise InputError("write an equality as symbol = value")
    return [(equality.lhs, equality.rhs) for equality in equalities] * 2
