"""Names in an expansion: for a point that only an equation fixes, and for a part that would be long to repeat."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import mpmath
import sympy as sp

from wakeproof.derivations.errors import InputError

LONGEST_UNNAMED = 3  # operations
_CONTINUATION_STEPS = 24


@dataclass(frozen=True)
class NamedRoot:
    """The zero of `gap` between `lower` and `upper`, or the complex one that is next to `near`."""

    symbol: sp.Symbol
    gap: sp.Expr
    lower: sp.Expr = -sp.oo
    upper: sp.Expr = sp.oo
    near: sp.Expr | None = None
    meets_at: sp.Expr | None = None  # the end at which it meets another zero, and leaves the real axis

    def mapped(self, change: Callable[[Any], Any]) -> "NamedRoot":
        return replace(self, **{name: change(part) for name, part in vars(self).items() if part is not None})

    @property
    def bounds(self) -> list[sp.Basic]:
        pairs = ((sp.Gt, self.lower), (sp.Lt, self.upper))
        return [
            kind(self.symbol, end.xreplace({f: f.n(8) for f in end.atoms(sp.Float)}), evaluate=False)
            for kind, end in pairs
            if not end.is_infinite
        ]

    def __str__(self) -> str:
        place = " and ".join(map(str, self.bounds))
        about = f", about {self.approximately()}" if self.gap.free_symbols == {self.symbol} else ""
        beyond = ", or its complex continuation" * (self.meets_at is not None)
        return f"{self.symbol} solves {self.gap} = 0{' with ' * bool(place)}{place}{beyond}{about}"

    def approximately(self) -> sp.Expr:
        return sp.N(self.solved({}, 20), 8, chop=1e-15)

    def solved(self, values: Mapping[sp.Symbol, sp.Expr], digits: int) -> sp.Expr:
        """NaN where there is none. Two zeros that are about to meet lose half of the working digits."""
        gap, working = self.gap.xreplace(values), 2 * digits + 20
        function = sp.lambdify(self.symbol, gap, "mpmath")
        with mpmath.workdps(working):
            lower, upper, near, meeting = (
                part if part is None else as_mpmath(part.xreplace(values))
                for part in (self.lower, self.upper, self.near, self.meets_at)
            )
            try:
                root = mpmath.findroot(function, near) if near else bisected(function, lower, upper, digits)
                if root is None and meeting is not None:
                    root = _continued(function, meeting, 1 if meeting == lower else -1)
            except (ValueError, ZeroDivisionError):
                raise InputError(f"{self.symbol} could not be solved for at these values") from None
            return sp.nan if root is None else sp.N(sp.sympify(root), digits)


def as_mpmath(number: sp.Expr) -> Any:
    return mpmath.mpf(float(number)) if number.is_infinite else mpmath.mpmathify(number.evalf(mpmath.mp.dps))


def bisected(function: Callable[[Any], Any], lower: Any, upper: Any, digits: int) -> Any:
    """The zero of a monotonic function, which need have no value at the ends. None if there is none."""

    def place(s: Any) -> Any:
        if mpmath.isinf(lower) and mpmath.isinf(upper):
            return mpmath.sinh(s)
        if mpmath.isinf(lower) or mpmath.isinf(upper):
            return upper - mpmath.exp(-s) if mpmath.isinf(lower) else lower + mpmath.exp(s)
        return lower + (upper - lower) / (1 + mpmath.exp(-s))

    for reach in (1, 2, 4, 8, 16, 32, 2 * digits):
        low, high = mpmath.mpf(-reach), mpmath.mpf(reach)
        first = mpmath.re(function(place(low)))
        if first * mpmath.re(function(place(high))) <= 0:
            break
    else:
        return None
    while high - low > mpmath.mpf(10) ** -(digits + 5):
        middle = (low + high) / 2
        low, high = (middle, high) if first * mpmath.re(function(place(middle))) > 0 else (low, middle)
    return place(low)


def _continued(function: Callable[[Any], Any], meeting: Any, sense: int) -> Any:
    """A zero followed into the complex plane, from where it is double."""
    height = function(meeting)
    if abs(height) < mpmath.eps**0.8:
        return meeting
    step = sense * mpmath.sqrt(-2 * height / mpmath.diff(function, meeting, 2)) / _CONTINUATION_STEPS
    root = meeting
    for k in range(1, _CONTINUATION_STEPS + 1):
        level = height * (1 - (mpmath.mpf(k) / _CONTINUATION_STEPS) ** 2)
        guesses = root + step, root + 1.01 * step
        found = mpmath.findroot(lambda z, level=level: function(z) - level, guesses)
        root, step = found, found - root
    return root


@dataclass
class Names:
    taken: set[str]
    parts: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)  # each uses only those before it
    roots: dict[sp.Symbol, NamedRoot] = field(default_factory=dict)
    points: int = 0

    def fresh(self, name: str, **assumptions: bool | None) -> sp.Symbol:
        while name in self.taken:
            name += "s"
        self.taken.add(name)
        return sp.Symbol(name, **{key: value for key, value in assumptions.items() if value})

    def next_point(self) -> int:
        self.points += 1
        return self.points

    def part(self, name: str, value: sp.Expr, **assumptions: bool) -> sp.Expr:
        """A name for the value, or for a multiple of it. With assumptions, it is named however short it is."""
        if not assumptions and sp.count_ops(value) <= LONGEST_UNNAMED:
            return value
        for symbol, known in self.parts.items():
            for unit in (1,) if assumptions else (1, -1, sp.I, -sp.I):
                if unit * known == value and all(getattr(symbol, f"is_{key}") for key in assumptions):
                    return unit * symbol
        symbol = self.fresh(name, **assumptions)
        self.parts[symbol] = value
        return symbol

    def written_out(self, expr: sp.Basic) -> sp.Basic:
        return written_out(expr, self.parts.items())


def written_out(expr: sp.Basic, parts: Iterable[tuple[sp.Symbol, sp.Expr]]) -> sp.Basic:
    full: dict[sp.Symbol, sp.Expr] = {}
    for symbol, value in needed([expr], parts):
        full[symbol] = value.xreplace(full)
    return expr.xreplace(full)


def needed(
    formulas: Iterable[sp.Basic], parts: Iterable[tuple[sp.Symbol, sp.Expr]]
) -> list[tuple[sp.Symbol, sp.Expr]]:
    """The parts that the formulas use, at first or at second hand."""
    used, kept = set().union(*[formula.free_symbols for formula in formulas]), []
    for symbol, value in reversed(list(parts)):
        if symbol in used:
            used |= value.free_symbols
            kept.append((symbol, value))
    return kept[::-1]
