"""Signs of formulas on a domain.

Each inequality is used up by a substitution: a > b becomes a = b + p, and 0 < a < b becomes a = b p/(1 + p),
with p positive. SymPy can then often read a sign from the factors. An inequality that cannot be used so only
makes the domain larger, so an answer is always sound; None means "cannot tell".
"""

from collections.abc import Iterable
from functools import cache

import sympy as sp

# Rising functions: the inverse, and the ends of the range of values.
_RISING = {
    sp.asin: (sp.sin, -sp.pi / 2, sp.pi / 2),
    sp.atan: (sp.tan, -sp.pi / 2, sp.pi / 2),
    sp.acosh: (sp.cosh, 0, sp.oo),
    sp.asinh: (sp.sinh, -sp.oo, sp.oo),
    sp.atanh: (sp.tanh, -sp.oo, sp.oo),
    sp.log: (sp.exp, -sp.oo, sp.oo),
}


class Facts:
    def __init__(self, conditions: Iterable[sp.Basic] = ()) -> None:
        self.conditions = [c for c in conditions if hasattr(c, "lts")]
        self._substitution: dict[sp.Symbol, sp.Expr] = {}
        self._unused: list[sp.Expr] = []
        self._signs: dict[sp.Expr, int | None] = {}
        for condition in self.conditions:
            self._use(condition.gts - condition.lts, strict=condition.rel_op in ("<", ">"))

    def within(self, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> "Facts":
        bounds = [sp.Lt(a, b, evaluate=False) for a, b in ((lower, variable), (variable, upper))]
        return Facts([*self.conditions, *[bound for bound in bounds if not bound.has(sp.oo, -sp.oo)]])

    def free(self, expr: sp.Expr) -> sp.Expr:
        """The formula in variables that are bound by nothing but their sign."""
        return expr.xreplace(self._substitution)

    def _use(self, gap: sp.Expr, strict: bool) -> None:
        numerator, denominator = sp.together(self.free(gap)).as_numer_denom()
        if numerator.is_positive and denominator.is_positive:
            return
        slack = sp.Dummy("p", positive=True) if strict else sp.Dummy("p", nonnegative=True)
        for symbol in sorted(numerator.free_symbols, key=lambda s: (bool(s.is_nonnegative), s.name)):
            slope = numerator.diff(symbol)
            if (
                not denominator.is_positive
                or slope.has(symbol)
                or not (slope.is_positive or slope.is_negative)
            ):
                continue
            root = sp.factor(-numerator.xreplace({symbol: 0}) / slope)
            if not symbol.is_nonnegative or (slope.is_positive and root.is_nonnegative):
                value = root + slack * sp.sign(slope)
            elif slope.is_negative and root.is_positive and symbol.is_positive:
                value = root / (1 + slack)
            else:
                continue
            self._substitute({symbol: value})
            break
        else:
            # p + q < 1 leaves a simplex, which p/(1 + p + q) and q/(1 + p + q) fill.
            bound, used = numerator.as_coeff_Add()
            parts = [term.as_coeff_Mul() for term in sp.Add.make_args(used)]
            is_simplex = all(weight < 0 and part.is_Symbol and part.is_nonnegative for weight, part in parts)
            if strict and is_simplex and bound > 0 and denominator.is_positive:
                self._substitute({part: bound * part / (1 - used) for _, part in parts})
        if strict:
            self._unused.append(gap)

    def _substitute(self, values: dict[sp.Symbol, sp.Expr]) -> None:
        self._substitution = values | {s: v.xreplace(values) for s, v in self._substitution.items()}

    def sign(self, expr: sp.Expr) -> int | None:
        """+1, -1 or 0 all over the domain; None if it varies or cannot be told."""
        if expr not in self._signs:
            self._signs[expr] = None  # two rewritings may lead to one another
            self._signs[expr] = self._find_sign(expr)
        return self._signs[expr]

    def _find_sign(self, expr: sp.Expr) -> int | None:
        if (plain := _plain_sign(expr)) is not None:
            return plain
        if expr.is_number:
            return 0 if vanishes(expr) else None
        if isinstance(expr, sp.sin | sp.cos | sp.tan):
            return self._sign_of_angle(expr)
        if (reduced := positive_form(expr)) != expr:
            return self.sign(reduced)
        if (found := _factored_sign(self.free(expr))) is not None:
            return found
        for gap in self._unused:
            if found := _factored_sign(self.free(sp.cancel(expr / gap))):
                return found
        if expr.is_Mul:
            signs = [self.sign(factor) for factor in expr.args]
            return None if None in signs else int(sp.Mul(*signs))
        if expr.is_Pow and (base := self.sign(expr.base)):
            return (
                base ** abs(int(expr.exp))
                if expr.exp.is_Integer
                else 1
                if base > 0 and expr.exp.is_real
                else None
            )
        return self._sign_of_sum(expr) if expr.is_Add else None

    def _sign_of_sum(self, expr: sp.Add) -> int | None:
        factored = sp.factor(expr)
        is_new = not factored.is_Add and not any(f.is_Add and f in (expr, -expr) for f in factored.args)
        if is_new and (sign := self.sign(factored)) is not None:
            return sign
        if (reduced := _linear_in_root(expr)) != expr and (sign := self.sign(reduced)) is not None:
            return sign
        # a + b√c has the sign of its larger part, which squaring tells.
        roots = [term for term in expr.args if any(p.exp.is_Rational and p.exp.q == 2 for p in _powers(term))]
        if len(roots) != 1:
            return None
        root, rest = self.sign(roots[0]), self.sign(expr - roots[0])
        if root is not None and root == rest:
            return root
        larger = self.sign(sp.expand(roots[0] ** 2 - (expr - roots[0]) ** 2))
        return root if larger == 1 else rest if larger == -1 else None

    def _sign_of_angle(self, call: sp.Expr) -> int | None:
        angle, reach = call.args[0], sp.pi if isinstance(call, sp.sin) else sp.pi / 2
        if self.sign(reach - angle) != 1 or self.sign(reach + angle) != 1:
            return None
        return 1 if isinstance(call, sp.cos) else self.sign(angle)

    def settled_sign(self, expr: sp.Expr) -> sp.Expr:
        """Its sign wherever neither it nor a symbol is zero: a number, or the sign of the factors that decide it."""
        twins = {
            s: sp.Dummy(s.name, real=True, nonzero=True)
            for s in expr.free_symbols
            if s.is_real and not s.is_nonzero
        }
        facts = Facts([condition.xreplace(twins) for condition in self.conditions])
        if sign := self.sign(expr) or facts.sign(expr.xreplace(twins)):
            return sp.Integer(sign)
        essence = facts._essence(_linear_in_root(expr.xreplace(twins)))
        return sp.sign(essence.xreplace({twin: symbol for symbol, twin in twins.items()}))

    def all_positive(self, gaps: Iterable[sp.Expr]) -> sp.Basic:
        """The condition that every one is positive, less what is known already."""
        left: list[sp.Basic] = []
        for gap in gaps:
            # Earlier ones may make later ones real, so they are taken as given.
            known = Facts([*self.conditions, *left]) if left else self
            essence = known._essence(positive_form(gap)) if known.sign(gap) is None else gap
            if (sign := known.sign(essence)) is None:
                left.append(_as_inequality(essence))
            elif sign <= 0:
                return sp.false
        return sp.And(*left)

    def _essence(self, gap: sp.Expr) -> sp.Expr:
        """The factors that decide the sign, wherever none of them vanishes."""
        kept = []
        for factor in sp.Mul.make_args(sp.factor(gap)):
            base, power = factor.as_base_exp()
            if not (power.is_even or (power.is_Rational and power.q == 2)):
                kept.append(self.sign(factor) or (base if power.is_odd else factor))
        return sp.Mul(*kept)

    def refined(self, expr: sp.Expr) -> sp.Expr:
        """Without the moduli and signs that the domain settles."""

        def settled(call: sp.Expr) -> sp.Expr:
            sign = self.sign(call.args[0])
            return call if sign is None else sign * call.args[0] if isinstance(call, sp.Abs) else sp.S(sign)

        return expr.replace(lambda part: isinstance(part, sp.Abs | sp.sign), settled)


def _linear_in_root(expr: sp.Expr) -> sp.Expr:
    """As (a + b√c)/(d + e√c), if √c is its only root."""
    powers = [power for power in expr.atoms(sp.Pow) if power.free_symbols and not power.exp.is_Integer]
    if len({power.base for power in powers}) != 1 or not all((2 * power.exp).is_Integer for power in powers):
        return expr
    root, square = sp.Dummy(), powers[0].base
    parts = sp.together(expr.xreplace({power: root ** (2 * power.exp) for power in powers})).as_numer_denom()
    if sp.count_ops(expr) > 200 or not all(part.is_polynomial(root) for part in parts):
        return expr
    reduced = [sp.Poly(part, root).rem(sp.Poly(root**2 - square, root)) for part in parts]
    top, bottom = (sp.factor(own.nth(0)) + sp.factor(own.nth(1)) * sp.sqrt(square) for own in reduced)
    return top / bottom


def _powers(term: sp.Expr) -> list[sp.Pow]:
    return [factor for factor in sp.Mul.make_args(term) if factor.is_Pow and factor.base.free_symbols]


def _plain_sign(expr: sp.Expr) -> int | None:
    return (
        1 if expr.is_extended_positive else -1 if expr.is_extended_negative else 0 if expr.is_zero else None
    )


def _factored_sign(expr: sp.Expr) -> int | None:
    plain = _plain_sign(expr)
    if plain is not None or sp.count_ops(expr) > 400:
        return plain
    return _plain_sign(sp.factor(sp.together(expr), deep=True))


def _as_inequality(gap: sp.Expr) -> sp.Basic:
    gap = sp.expand(gap)
    negative = sp.Add(*[term for term in sp.Add.make_args(gap) if term.could_extract_minus_sign()])
    return sp.Gt(gap - negative, -negative, evaluate=False).canonical


def positive_form(gap: sp.Expr) -> sp.Expr:
    """A simpler formula with the same sign: acos(a) - 1 becomes cos(1) - a."""
    constant, rest = gap.as_independent(*gap.free_symbols, as_Add=True)
    scale, call = rest.as_independent(*gap.free_symbols, as_Add=False)
    if isinstance(call, sp.acos):
        constant, scale, call = constant + scale * sp.pi / 2, -scale, sp.asin(call.args[0], evaluate=False)
    if type(call) not in _RISING or not (scale.is_real and constant.is_real):
        return gap
    inverse, lowest, highest = _RISING[type(call)]
    threshold = -constant / scale
    if (threshold <= lowest and type(call) is sp.atan) or threshold < lowest:
        return scale
    if (threshold >= highest and type(call) is sp.atan) or threshold > highest:
        return -scale
    return sp.sign(scale) * (call.args[0] - inverse(threshold))


def vanishes(expr: sp.Expr) -> bool:
    """Whether a formula is zero for all values of its symbols, by 60-digit values at unrelated points."""
    if expr.is_Atom:
        return bool(expr.is_zero)
    roots = {root: _approximate(root) for root in expr.atoms(sp.CRootOf)}
    opaque = expr.atoms(sp.Subs, sp.Derivative, sp.core.function.AppliedUndef, sp.Integral)
    expr = expr.xreplace({part: sp.Dummy(real=True) for part in sorted(opaque, key=sp.default_sort_key)})
    symbols = sorted(expr.free_symbols, key=lambda s: (s.name, getattr(s, "dummy_index", 0)))
    for trial in range(3 if symbols else 1):
        point = {symbol: _trial_value(symbol, place, trial) for place, symbol in enumerate(symbols)}
        terms = [term.xreplace(point | roots).evalf(60) for term in sp.Add.make_args(expr)]
        total, scale = abs(sp.Add(*terms)), sum(map(abs, terms))
        if not (total.is_comparable and total.is_finite) or total > (scale if expr.is_Add else 1e-50) * 1e-45:
            return False
    return True


@cache
def _approximate(root: sp.CRootOf) -> sp.Expr:
    return root.eval_approx(70)


def _trial_value(symbol: sp.Symbol, place: int, trial: int) -> sp.Expr:
    negative = symbol.is_nonpositive or (not symbol.is_nonnegative and (trial + place) % 3 == 1)
    if symbol.is_integer:
        size = sp.Integer(
            2 * (17 + 5 * place + 3 * trial) + (1 if symbol.is_odd else 0 if symbol.is_even else trial)
        )
    else:
        size = sp.Rational(sp.prime(100 + 37 * place + 11 * trial), (1009, 401, 3001)[trial]).evalf(70)
    return -size if negative else size
