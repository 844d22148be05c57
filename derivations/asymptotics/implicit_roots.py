"""Zeros that have no closed form. Each gets a name, an interval that holds no other, and a condition to exist.

The formula is brought to the shape weight · B(y) · (F(y) - level), in which only the weight, the level and the scale
of y hold parameters. Between turning points F takes each value once. Those points are found by a scan at high
precision, which is no proof, and the expansion says so.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import mpmath
import sympy as sp

from wakeproof.derivations.asymptotics.names import NamedRoot, Names, as_mpmath, bisected
from wakeproof.derivations.asymptotics.open_ends import limit_at
from wakeproof.derivations.asymptotics.roots import MAX_ROOTS, Root, RootFinder
from wakeproof.derivations.asymptotics.side import Side
from wakeproof.derivations.asymptotics.taylor import SPELLED_OUT
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts, vanishes

SCANNED = "The stationary points were counted by a numerical scan of the phase's derivatives, not by a proof."
_DIGITS = 60
_SCAN = 400  # points across the range, and as many again towards its ends
_TOUCHING = 1e-25


class _Unfit(Exception):
    pass


class _Separated(NamedTuple):
    scale: sp.Expr  # x = scale * y
    weight: sp.Expr
    top: sp.Expr
    bottom: sp.Expr
    level: sp.Expr


def named_roots(finder: RootFinder, slope: sp.Expr, names: Names) -> tuple[list[Root], bool] | None:
    """And whether a scan counted them. None if they cannot be counted."""
    y = sp.Dummy("y", real=True, **({"positive": True} if finder.facts.sign(finder.lower) in (0, 1) else {}))
    for shape in _separations(finder, slope, y):
        try:
            return _by_scan(finder, slope, shape, y, names), True
        except (
            _Unfit,
            Refusal,
            NameError,
            TypeError,
            ZeroDivisionError,
        ):  # the last three: no value in mpmath
            continue
    rise = finder.inside.sign(slope.diff(finder.variable))
    if not rise or _singular_points(finder, slope):
        return None
    ends = [limit_at(Side(finder.variable, *end, finder.facts), slope) for end in _ends(finder)]
    if ends[0] is None or ends[1] is None:
        return None
    needs = (-rise * ends[0], rise * ends[1])
    return _named(finder, slope, (finder.lower, finder.upper), needs, sp.Integer(rise), names), False


def _ends(finder: RootFinder) -> list[tuple[sp.Expr, int]]:
    return [(finder.lower, 1), (finder.upper, -1)]


def _named(
    finder: RootFinder, slope: sp.Expr, span: Any, needs: Any, rise: sp.Expr, names: Names
) -> list[Root]:
    needs = tuple(need for need in needs if need is not sp.oo)
    if not finder.is_possible(needs):
        return []
    signs = {"positive": span[0].is_nonnegative, "negative": span[1].is_nonpositive}
    symbol = names.fresh(f"{finder.variable.name}_{names.next_point()}", real=True, **signs)
    names.roots[symbol] = NamedRoot(symbol, slope.xreplace({finder.variable: symbol}), *span)
    return [Root(symbol, needs, rise)]


def _separations(finder: RootFinder, slope: sp.Expr, y: sp.Symbol) -> Iterator[_Separated]:
    for scale in dict.fromkeys([sp.S.One, *_scales(slope, finder.variable)]):
        if not scale.is_positive or not all(
            (end / scale).is_number or end.is_infinite for end, _ in _ends(finder)
        ):
            continue
        scaled = slope.subs(finder.variable, scale * y).replace(
            lambda p: p.is_Pow and p.base.is_Add, lambda p: sp.factor_terms(sp.expand_mul(p.base)) ** p.exp
        )
        by_weight: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for term in sp.Add.make_args(sp.expand_mul(scaled)):
            weight, own = sp.factor_terms(term).as_independent(y, as_Add=False)
            number, weight = (
                weight.as_independent(*weight.free_symbols, as_Add=False)
                if weight.free_symbols
                else (weight, sp.S.One)
            )
            by_weight[weight] += number * own
        by_part: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for weight, own in by_weight.items():
            number, own = own.as_independent(y, as_Add=False)
            by_part[own] += number * weight
        if len(by_part) > 2 or any(own.free_symbols - {y} for own in by_part):
            continue
        (top, weight), *rest = sorted(
            by_part.items(), key=lambda item: -sp.count_ops(item[0]) - item[0].has(y)
        )
        bottom, other = rest[0] if rest else (sp.S.One, sp.S.Zero)
        yield _Separated(scale, weight, top, bottom, -other / weight)


def _scales(slope: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """The sizes of x that the formula itself suggests, as 1/h in tanh(hx) and √(g/T) in gx + Tx³."""
    for part in sorted(slope.atoms(sp.Function, sp.Add), key=sp.default_sort_key):
        terms = [
            term.as_coeff_exponent(x)
            for term in ((sp.S.One, part.args[0]) if part.is_Function else part.args)
        ]
        if len(terms) == 2 and terms[0][1] != terms[1][1] and not (ratio := terms[0][0] / terms[1][0]).has(x):
            yield ratio.as_coeff_Mul()[1] ** (1 / (terms[1][1] - terms[0][1]))


def _singular_points(finder: RootFinder, expr: sp.Expr) -> list[sp.Expr]:
    for function in (sp.tan, sp.cot, sp.sec, sp.csc, sp.coth, sp.csch):
        expr = expr.replace(function, SPELLED_OUT[function])
    bases = [p.base for p in expr.atoms(sp.Pow) if not (p.exp.is_Integer and p.exp > 0)]
    bases += [call.args[0] for call in expr.atoms(sp.log, sp.Abs, sp.sign, sp.Heaviside)]
    roots = [root for base in bases for root in finder.zeros(base, "where the phase is singular")]
    return [root.value for root in roots if finder.condition(root) is not sp.false]


def _by_scan(finder: RootFinder, slope: sp.Expr, shape: _Separated, y: sp.Symbol, names: Names) -> list[Root]:
    lower, upper = (end / shape.scale for end, _ in _ends(finder))
    is_endless = lower.is_infinite or upper.is_infinite
    if slope.has(sp.Piecewise, sp.floor) or (is_endless and slope.has(sp.sin, sp.cos, sp.tan, sp.besselj)):
        raise _Unfit
    own, ratio = RootFinder(y, lower, upper, Facts()), sp.factor_terms(shape.top) / shape.bottom
    breaks = sorted({*_singular_points(own, shape.top), *_singular_points(own, 1 / shape.bottom)}, key=float)
    spans: list[tuple[Any, Any]] = []
    roots = [Root(shape.scale * b) for b in breaks if vanishes(slope.subs(finder.variable, shape.scale * b))]
    for left, right in pairwise([lower, *breaks, upper]):
        turning = _turning_points(own, ratio, left, right)
        heights = [
            _limit(ratio, y, left, 1),
            *[_height(ratio, y, at) for at in turning],
            _limit(ratio, y, right, -1),
        ]
        for at, height in zip(turning, heights[1:], strict=False):
            if not (gap := height - shape.level).free_symbols and abs(gap) < _TOUCHING:
                if at.is_Float:
                    raise _Unfit
                roots.append(Root(shape.scale * at))
        spans += zip(pairwise([left, *turning, right]), pairwise(heights), strict=True)
    if finder.facts.sign(shape.weight) is None:
        finder.nonzero.append(shape.weight)
    for (left, right), (first, last) in spans:
        sense = 1 if last > first else -1
        inside = left + 1 if right.is_infinite else right - 1 if left.is_infinite else (left + right) / 2
        rise = (
            sense
            * sp.sign(shape.bottom.subs(y, inside if inside.is_finite else 0))
            * finder.facts.settled_sign(shape.weight)
        )
        needs = (sense * (shape.level - first), sense * (last - shape.level))
        needs = tuple(need if not need.has(sp.oo, -sp.oo) else sp.oo for need in needs)
        span = shape.scale * left, shape.scale * right
        found = _named(finder, slope, span, needs, rise, names)
        roots += [_recognised(root, names) for root in found]
    return roots


def _recognised(root: Root, names: Names) -> Root:
    """In closed form after all, if it is a simple fraction."""
    named = names.roots[root.value]
    if named.gap.free_symbols == {named.symbol} and (value := named.solved({}, 20)).is_real:
        guess = sp.Rational(value).limit_denominator(24)
        if named.lower < guess < named.upper and named.gap.subs(named.symbol, guess) == 0:
            del names.roots[root.value]
            return Root(guess)
    return root


def _height(ratio: sp.Expr, y: sp.Symbol, at: sp.Expr) -> sp.Expr:
    return ratio.evalf(16, subs={y: at}) if at.is_Float else sp.simplify(ratio.subs(y, at))


def _limit(ratio: sp.Expr, y: sp.Symbol, end: sp.Expr, direction: int) -> sp.Expr:
    """SymPy's, if the values on the way there bear it out."""
    limit = limit_at(Side(y, end, direction, Facts()), ratio)
    if limit is None or not limit.is_extended_real:
        raise _Unfit
    function = sp.lambdify(y, ratio, "mpmath")
    with mpmath.workdps(3 * _DIGITS):
        steps = [mpmath.mpf(10) ** -power for power in (2, 4, 6)]
        places = [-direction / h if end.is_infinite else as_mpmath(end) + direction * h for h in steps]
        values = [function(place) for place in places]
        gaps = [
            -int(sp.sign(limit)) * value if limit.is_infinite else abs(value - as_mpmath(limit))
            for value in values
        ]
        is_nearing = gaps[2] < gaps[1] and (limit.is_infinite or gaps[2] < gaps[0] / 2)
        if not (is_nearing or (limit.is_finite and gaps[2] < _TOUCHING)):
            raise _Unfit
    return limit


def _turning_points(finder: RootFinder, ratio: sp.Expr, left: sp.Expr, right: sp.Expr) -> list[sp.Expr]:
    """The zeros of its derivative. The second derivative's are found first, to part any two that lie close."""
    y = finder.variable
    first, second = (
        sp.lambdify(y, ratio.diff(y, n).replace(sp.DiracDelta, lambda *_: 0), "mpmath", cse=True)
        for n in (1, 2)
    )
    with mpmath.workdps(_DIGITS):
        grid = _grid(as_mpmath(left), as_mpmath(right))
        bends = _sign_changes(second, grid)
        found = _sign_changes(first, sorted([*grid, *bends]))
        found += [bend for bend in bends if abs(first(bend)) < _TOUCHING * abs(first(bend + 1e-3))]
        if len(found) > MAX_ROOTS:
            raise _Unfit
        points = [sp.Float(point, 30) for point in sorted(found)]
    try:
        known = (
            [root.value for root in finder.zeros(ratio.diff(y), "")]
            if points and ratio.is_algebraic_expr(y)
            else []
        )
    except Refusal:
        known = []
    return [
        next((k for k in [sp.S.Zero, *known] if not k.has(sp.CRootOf) and abs(k - p) < 1e-20), p)
        for p in points
    ]


def _grid(left: Any, right: Any) -> list[Any]:
    sizes = [mpmath.mpf(10) ** (12 * mpmath.mpf(k) / _SCAN - 6.003) for k in range(_SCAN)]
    if mpmath.isinf(left) and mpmath.isinf(right):
        return sorted(sign * size for size in sizes for sign in (1, -1))
    if mpmath.isinf(left) or mpmath.isinf(right):
        return sorted(right - size if mpmath.isinf(left) else left + size for size in sizes)
    shares = [*[size / (1 + size) for size in sizes], *[(k + 0.49) / _SCAN for k in range(_SCAN)]]
    return sorted(left + (right - left) * share for share in shares)


def _sign_changes(function: Any, grid: list[Any]) -> list[Any]:
    def is_sure(point: Any, value: Any) -> bool:
        with mpmath.workdps(2 * _DIGITS):
            return bool(abs(function(point) - value) < abs(value) / 2)

    values = [(point, mpmath.mpmathify(function(point))) for point in grid]
    if any(mpmath.im(value) for _, value in values):
        raise _Unfit
    values = [pair for pair in values if pair[1]]
    if any(a[1] * b[1] < 0 for a, b in pairwise(values)):
        # Far out, all that is left of a value may be its rounding.
        values = [pair for pair in values if is_sure(*pair)]
    return [bisected(function, a[0], b[0], 32) for a, b in pairwise(values) if a[1] * b[1] < 0]
