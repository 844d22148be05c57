"""A hull's formula, taken apart into products of a profile along it and a profile down it.

The formula h(u, w) is the half-breadth over B/2, with u = 2x/L (bow at +1) and w = depth/T.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise, product

import sympy as sp

from wakeproof.derivations.asymptotics.roots import RootFinder
from wakeproof.derivations.errors import InputError, Refusal
from wakeproof.derivations.formulas.signs import Facts, vanishes
from wakeproof.derivations.formulas.size_limits import working_on
from wakeproof.derivations.theory.profiles import Piece, Profile

u, w = sp.symbols("u w", real=True)
NAMED_HULLS = {"wigley": (1 - u**2) * (1 - w**2), "strut": 1 - u**2}
MAX_PIECES = 64
# Past these, a closed form is too long to be of use, and the formula is fitted like any other.
MAX_DEGREE, MAX_RATE, MAX_TERMS = 60, 200, 4000

_SWITCHES = (sp.Abs, sp.sign, sp.Heaviside, sp.Max, sp.Min, sp.Piecewise)
_EXPONENTIAL = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)

Interval = tuple[sp.Expr, sp.Expr]
Basis = tuple[int, sp.Expr, int]  # a piece's index, a rate, and a power


@dataclass(frozen=True, eq=False)
class Surface:
    """h = Σ along(u) down(w). All the profiles in one direction have the same pieces."""

    products: tuple[tuple[Profile, Profile], ...]


class HullFormula:
    def __init__(self, expr: sp.Expr) -> None:
        if unknown := sorted(str(symbol) for symbol in expr.free_symbols - {u, w}):
            raise InputError(f"the hull has the unknown symbol '{unknown[0]}'; it may use only u and w")
        if expr.has(sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, sp.oo, -sp.oo):
            raise InputError("the hull must be an explicit, finite formula in u and w")
        self.expr = expr
        with working_on("the hull's formula"):
            self.stations = _intervals(expr, u, -sp.S.One)
            self.layers = _intervals(expr, w, sp.S.Zero)
        # The formula in each rectangle, with every choice that the rectangle settles made.
        self.cells = [[_on_cell(expr, along, down) for down in self.layers] for along in self.stations]

    def each_cell(self) -> Iterator[tuple[Interval, Interval, sp.Expr]]:
        for along, column in zip(self.stations, self.cells, strict=True):
            yield from ((along, down, expr) for down, expr in zip(self.layers, column, strict=True))

    @cached_property
    def surface(self) -> Surface | None:
        """The exact decomposition; None if the formula is not made of polynomials and exponentials."""
        if any(_term_count(expr) > MAX_TERMS for _, _, expr in self.each_cell()):
            return None
        by_depth: dict[Basis, dict[Basis, sp.Expr]] = defaultdict(lambda: defaultdict(lambda: sp.S.Zero))
        for (i, along), (j, down) in product(enumerate(self.stations), enumerate(self.layers)):
            # Depth counts from the layer's top, so that a breadth that starts from nothing does so exactly.
            local = {
                u: (along[0] + along[1] + (along[1] - along[0]) * u) / 2,
                w: down[0] + (down[1] - down[0]) * w / 2,
            }
            for weight, (alpha, m), (beta, n) in _terms(self.cells[i][j].xreplace(local)):
                if max(m, n) > MAX_DEGREE or max(abs(complex(alpha)), abs(complex(beta))) > MAX_RATE:
                    return None
                by_depth[j, beta, n][i, alpha, m] += weight
        shapes: dict[frozenset[tuple[Basis, sp.Expr]], dict[Basis, sp.Expr]] = defaultdict(dict)
        for depth, weights in by_depth.items():
            present = {basis: weight for basis, weight in weights.items() if not vanishes(weight)}
            if present:
                scale = present[min(present, key=sp.default_sort_key)]
                shapes[frozenset((basis, sp.expand(c / scale)) for basis, c in present.items())][depth] = (
                    scale
                )
        pairs = [
            (_profile(dict(along), self.stations, 0), _profile(down, self.layers, 1))
            for along, down in shapes.items()
        ]
        return Surface(tuple(pairs))


def _gaps(expr: sp.Expr) -> list[sp.Expr]:
    """The quantities whose sign picks a branch."""
    gaps = [call.args[0] for call in expr.atoms(sp.Abs, sp.sign, sp.Heaviside)]
    gaps += [relation.lhs - relation.rhs for relation in expr.atoms(sp.core.relational.Relational)]
    gaps += [
        a - b for call in expr.atoms(sp.Max, sp.Min) for i, a in enumerate(call.args) for b in call.args[:i]
    ]
    return gaps


def _features(expr: sp.Expr) -> list[sp.Expr]:
    """What vanishes at a peak or a sharp turn of a part with no closed form, so that a fit cannot step over it."""
    calls = [call for call in expr.atoms(sp.Function, sp.Pow) if not call.has(*_SWITCHES)]
    inner = {
        part
        for call in calls
        if _term_count(call) > MAX_TERMS
        for part in call.args
        if isinstance(part, sp.Expr)
    }
    simple = [
        part for part in inner if part.is_polynomial(u, w) and max(_degree(part, u), _degree(part, w)) <= 2
    ]
    return [gap for part in simple for gap in (part, part.diff(u), part.diff(w))]


@cache
def _zeros(gap: sp.Expr) -> dict[sp.Symbol, list[sp.Expr]] | None:
    """The stations and waterlines on which it vanishes; None if it may do so along some other curve."""
    found: dict[sp.Symbol, list[sp.Expr]] = {u: [], w: []}
    for factor in sp.Mul.make_args(sp.factor(gap) if _term_count(gap) <= MAX_TERMS else gap):
        if len(factor.free_symbols) > 1:
            return None
        for variable in factor.free_symbols:
            finder = RootFinder(variable, sp.S(-1 if variable == u else 0), sp.S.One, Facts())
            try:
                found[variable] += [
                    r.value for r in finder.zeros(factor, "a joint") if finder.condition(r) is sp.true
                ]
            except Refusal:
                return None
    return found


def _intervals(expr: sp.Expr, variable: sp.Symbol, start: sp.Expr) -> list[Interval]:
    joints = {
        joint for gap in _gaps(expr) + _features(expr) for joint in (_zeros(gap) or {}).get(variable, [])
    }
    ordered = sorted({start, *joints, sp.S.One}, key=lambda joint: joint.evalf(30))
    if len(ordered) > MAX_PIECES + 1:
        raise InputError(f"the hull has more than {MAX_PIECES} pieces in {variable}")
    return [(a, b) for a, b in pairwise(ordered) if not vanishes(b - a)]


def _on_cell(expr: sp.Expr, along: Interval, down: Interval) -> sp.Expr:
    middle = {u: sum(along) / 2, w: sum(down) / 2}

    def settled(call: sp.Expr) -> sp.Expr:
        if any(_zeros(gap) is None for gap in _gaps(call)):
            return call
        if isinstance(call, sp.Piecewise):
            return next((value for value, when in call.args if when.xreplace(middle)), sp.nan)
        if isinstance(call, sp.Max | sp.Min):
            return (max if isinstance(call, sp.Max) else min)(
                call.args, key=lambda a: a.xreplace(middle).evalf(30)
            )
        sign = sp.sign(call.args[0].xreplace(middle).evalf(30))
        return sign * call.args[0] if isinstance(call, sp.Abs) else call.func(sign)

    try:
        return expr.replace(lambda part: isinstance(part, _SWITCHES), settled)
    except TypeError:
        raise InputError("the hull's formula compares numbers that are not real") from None


def _term_count(expr: sp.Expr) -> float:
    """A bound on the length of the expanded formula; infinite if it is no sum of polynomials times exponentials."""
    if not expr.free_symbols or expr.is_Symbol:
        return 1
    if expr.is_polynomial(u, w):
        degrees = [_degree(expr, variable) for variable in (u, w)]
        return (degrees[0] + 1) * (degrees[1] + 1) if max(degrees) <= MAX_DEGREE else float("inf")
    if expr.is_Add or expr.is_Mul:
        return float((sp.Add if expr.is_Add else sp.Mul)(*[_term_count(part) for part in expr.args]))
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= MAX_DEGREE:
        inner = _term_count(expr.base)
        return float(sp.binomial(int(inner) + expr.exp - 1, expr.exp)) if inner <= MAX_TERMS else inner
    is_exponential = isinstance(expr, _EXPONENTIAL) or (
        expr.is_Pow and expr.base.is_number and expr.base.is_positive
    )
    is_linear = is_exponential and all(expr.args[-1].diff(variable).is_number for variable in (u, w))
    return 2 if is_linear else float("inf")


def _degree(expr: sp.Expr, variable: sp.Symbol) -> int:
    """A bound on a polynomial's degree, without expanding it."""
    if not expr.has(variable) or expr == variable:
        return int(expr == variable)
    degrees = [_degree(part, variable) for part in expr.args]
    return max(degrees) if expr.is_Add else sum(degrees) if expr.is_Mul else degrees[0] * int(expr.exp)


def _terms(expr: sp.Expr) -> Iterator[tuple[sp.Expr, tuple[sp.Expr, int], tuple[sp.Expr, int]]]:
    """Each term's weight, and its rate and power in u and in w."""
    turning = expr.replace(
        lambda part: isinstance(part, _EXPONENTIAL) and bool(part.free_symbols), lambda f: f.rewrite(sp.exp)
    )
    for term in sp.Add.make_args(sp.expand(turning)):
        weight, rest = term.as_independent(u, w, as_Add=False)
        rates, powers = dict.fromkeys((u, w), sp.S.Zero), dict.fromkeys((u, w), 0)
        for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(rest)):
            if base in powers:
                powers[base] += int(power)
                continue
            weight *= base ** power.xreplace({u: 0, w: 0})
            rates = {variable: rate + power.diff(variable) * sp.log(base) for variable, rate in rates.items()}
        yield weight, (rates[u], powers[u]), (rates[w], powers[w])


def _profile(weights: dict[Basis, sp.Expr], intervals: list[Interval], origin: int) -> Profile:
    """The variable of the bases is s + origin."""
    s = sp.Dummy("s")
    sums: list[dict[sp.Expr, sp.Expr]] = [defaultdict(lambda: sp.S.Zero) for _ in intervals]
    for (index, rate, power), weight in sorted(weights.items(), key=sp.default_sort_key):
        sums[index][rate] += weight * sp.exp(rate * origin) * (s + origin) ** power
    return tuple(
        Piece(
            *interval,
            {rate: tuple(reversed(sp.Poly(total, s).all_coeffs())) for rate, total in parts.items()},
        )
        for interval, parts in zip(intervals, sums, strict=True)
    )
