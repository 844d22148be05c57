"""Formulas as a person would print them: in groups and named parts, with like terms gathered.

Every step is an identity, and is kept only where it shortens the text. `sympy.cse` will not do for the naming: it
names whatever occurs twice, however small, and lifts parts out of the integrals that bind their variables.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import count

import sympy as sp
from sympy.core.function import AppliedUndef

SHORT = 70  # characters: what fits on a line is read more easily as it stands
SMALLEST_PART = 20  # characters: anything less is read faster than its name is looked up
SMALLEST_RADICAL = 12
LEAST_SAVING = 10
LONGEST_IN_PLACE = 24  # characters: a part this short that is used once needs no name
MAX_NAMES = 60  # each costs a pass over the formulas
# None of these is a constant or a function to SymPy, so the text can be read back.
_RADICALS, _PARTS = "rqpw", "ADFGKMRUVWXZ"


@dataclass(frozen=True)
class ShortForm:
    """Expressions, and the names in them. A definition uses only the names before it."""

    expressions: tuple[sp.Expr, ...]
    names: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)

    def written_out(self) -> tuple[sp.Expr, ...]:
        full: dict[sp.Symbol, sp.Expr] = {}
        for name, definition in self.names.items():
            full[name] = definition.xreplace(full)
        return tuple(expr.xreplace(full) for expr in self.expressions)

    def lines(self) -> list[str]:
        """The definitions, as text."""
        return [f"{name} = {definition}" for name, definition in self.names.items()]

    def width(self) -> int:
        return sum(map(width, self.expressions)) + sum(_cost(*item) for item in self.names.items())


def shortened(
    expressions: Iterable[sp.Expr],
    groups: Mapping[sp.Symbol, sp.Expr] | None = None,
    keep: Iterable[sp.Symbol] = (),
    taken: Iterable[str] = (),
) -> ShortForm:
    """The expressions in fewer characters, their definitions included.

    Args:
        expressions: They share the names.
        groups: Products of powers, by name, such as {a: k*L/2}. Each replaces one of its symbols where that helps.
        keep: Symbols that stay in sight: no part that holds one is named.
        taken: Names to avoid, beside those in the expressions.
    """
    given = ShortForm(tuple(sp.sympify(expr, strict=True) for expr in expressions))
    keep = frozenset(keep)
    if all(width(expr) <= SHORT for expr in given.expressions):
        form = ShortForm(tuple(_rebuilt(expr, _without_double_negation) for expr in given.expressions))
    else:
        form = given
        for name, product in (groups or {}).items():
            form = _in_group(form, name, product, keep)
        form = with_parts_named(_mapped(form, gathered), keep, taken)
    if form == given:
        return given
    # The widths that guided the steps were estimates.
    before, after = (sum(map(len, [*map(str, f.expressions), *f.lines()])) for f in (given, form))
    return form if after + len("where ") * len(form.names) < before else given


@lru_cache(maxsize=1 << 15)
def width(expr: sp.Basic) -> int:
    """About how many characters it takes. Printing each candidate would be too slow."""
    if expr.is_Rational:
        return (
            sum(int(abs(n).bit_length() * 0.3) + 1 for n in (expr.p, expr.q)) + (expr.p < 0) - (expr.q == 1)
        )
    if not expr.args:
        return len(str(expr))
    inner = sum(map(width, expr.args))
    if expr.is_Add:
        return inner + 3 * len(expr.args) - 3 - min(_minuses(expr), len(expr.args) - 1)
    if expr.is_Mul:
        return inner + len(expr.args) - 1 + 2 * sum(f.is_Add for f in expr.args) - 2 * (expr.args[0] == -1)
    if expr.is_Pow:
        if abs(expr.exp) == sp.S.Half:
            return width(expr.base) + 6
        return width(expr.base) + 2 * bool(expr.base.args) + (0 if expr.exp == -1 else width(expr.exp) + 2)
    return inner + 2 * len(expr.args) + (0 if isinstance(expr, sp.Tuple) else len(type(expr).__name__))


def _cost(name: sp.Symbol, definition: sp.Expr) -> int:
    return len(f"where {name.name} = ") + width(definition)


def _minuses(total: sp.Expr) -> int:
    return sum(bool(term.as_coeff_Mul()[0].is_negative) for term in total.args)


def _operands(expr: sp.Basic) -> Sequence[sp.Expr]:
    """The parts that may be rewritten alone. Conditions stay, and so does all that binds a variable."""
    if isinstance(expr, sp.Piecewise):
        return [piece.expr for piece in expr.args]
    if isinstance(expr, sp.Subs):
        return list(expr.point)
    is_open = expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function
    return expr.args if is_open and all(isinstance(arg, sp.Expr) for arg in expr.args) else ()


def _with_operands(expr: sp.Expr, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    old = list(_operands(expr))
    new = [change(operand) for operand in old]
    if new == old:
        return expr
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*zip(new, (piece.cond for piece in expr.args), strict=True), evaluate=False)
    return sp.Subs(expr.expr, expr.variables, new) if isinstance(expr, sp.Subs) else expr.func(*new)


def _rebuilt(expr: sp.Expr, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """With each part changed, from the leaves up."""

    @cache
    def visit(part: sp.Expr) -> sp.Expr:
        return change(_with_operands(part, visit))

    return visit(expr)


def _mapped(form: ShortForm, change: Callable[[sp.Expr], sp.Expr]) -> ShortForm:
    return ShortForm(tuple(map(change, form.expressions)), {n: change(d) for n, d in form.names.items()})


def _without_double_negation(expr: sp.Expr) -> sp.Expr:
    """-(-a - b)/c is (a + b)/c, and -(b - a)/c is (a - b)/c."""
    if not expr.is_Mul:
        return expr
    sign, rest = expr.as_coeff_Mul()
    factors = [factor.as_base_exp() for factor in sp.Mul.make_args(rest)]
    sums = [i for i, (base, power) in enumerate(factors) if base.is_Add and power.is_Integer]
    turned = [i for i in sums if _minuses(factors[i][0]) == len(factors[i][0].args)]
    if sign.is_negative != (sum(factors[i][1] for i in turned) % 2 == 1):
        # The product would still open with a minus, which one difference can take up.
        odd = (i for i in sums if i not in turned and factors[i][1] % 2)
        turned += [i for i in odd if 2 * _minuses(factors[i][0]) >= len(factors[i][0].args)][:1]
    for i in turned:
        sign, factors[i] = sign * (-1) ** factors[i][1], (-factors[i][0], factors[i][1])
    return sp.Mul(sign, *[base**power for base, power in factors]) if turned else expr


def gathered(expr: sp.Expr) -> sp.Expr:
    """With common factors outside brackets, one coefficient to like terms, and no double negation."""
    return _rebuilt(expr, lambda part: _collected(part) if part.is_Add else _without_double_negation(part))


def _collected(total: sp.Expr) -> sp.Expr:
    """The factor that is written out most is taken out of its terms, and so on with what is left."""
    done, terms = [], list(sp.Add.make_args(total))
    while len(terms) > 1:
        holders = defaultdict(list)
        for term in terms:
            for factor in sp.Mul.make_args(term.as_coeff_Mul()[1]):
                holders[factor].append(term)
        factor = max(holders, key=lambda f: (len(holders[f]) - 1) * (width(f) + 1))
        like = holders[factor]
        if len(like) < 2:
            break
        inner = sp.Add(*[sp.Mul(*[f for f in sp.Mul.make_args(term) if f != factor]) for term in like])
        content, inner = inner.primitive() if inner.is_Add else (sp.S.One, inner)
        done.append(_without_double_negation(sp.Mul(content, factor, _collected(inner))))
        terms = [term for term in terms if term not in like]
    return min(total, sp.Add(*done, *terms), key=width)


def _in_group(form: ShortForm, name: sp.Symbol, product: sp.Expr, keep: frozenset[sp.Symbol]) -> ShortForm:
    whole = sp.Tuple(*form.expressions)
    if name.name in _spellings([whole]) or not product.free_symbols <= whole.free_symbols:
        return form
    bound = {v for part in whole.atoms(sp.Derivative, sp.Subs, sp.Integral, sp.Sum) for v in part.variables}
    options = [form]
    for symbol in sp.ordered(product.free_symbols - keep - bound):
        rest = product / symbol
        if not rest.has(symbol) and rest.is_nonzero:
            expressions = tuple(expr.xreplace({symbol: name / rest}) for expr in form.expressions)
            options.append(ShortForm(expressions, form.names | {name: product}))
    return min(options, key=lambda option: _mapped(option, gathered).width())


def _spellings(expressions: Iterable[sp.Basic]) -> set[str]:
    whole = sp.Tuple(*expressions)
    return {symbol.name for symbol in whole.atoms(sp.Symbol)} | {f.name for f in whole.atoms(AppliedUndef)}


def _unused(letters: str, taken: set[str]) -> Iterator[str]:
    """A letter that already has subscripts would seem to be one of that family."""
    families = {re.split(r"[_\d]", name)[0] for name in taken}
    yield from (letter for letter in letters if letter not in families)
    stem = next((letter for letter in letters if letter not in families), letters[0])
    yield from (name for n in count(1) if (name := f"{stem}_{n}") not in taken)


def _radical(part: sp.Expr) -> sp.Expr | None:
    """The root of which it is a power."""
    if part.is_Pow and part.exp.is_Rational and part.exp.q > 1 and not part.base.is_Atom:
        return sp.Pow(part.base, sp.Rational(1, 2 if part.exp.q % 2 == 0 else part.exp.q))
    return None


def _occurrences(expressions: Iterable[sp.Expr]) -> Counter[sp.Expr]:
    found: Counter[sp.Expr] = Counter()
    waiting = list(expressions)
    while waiting:
        part = waiting.pop()
        if part.args and width(part) >= SMALLEST_RADICAL:
            if not (part.is_Pow and part.exp == -1):  # the denominator itself is the part to name
                found[_radical(part) or part] += 1
            waiting.extend(_operands(part))
    return found


def _with_name(form: ShortForm, name: sp.Symbol, part: sp.Expr) -> ShortForm:
    is_radical = _radical(part) == part

    @cache
    def change(other: sp.Expr) -> sp.Expr:
        base, power = other.as_base_exp()
        if is_radical and power.is_Rational and base == part.base:
            return name ** (power / part.exp)
        if is_radical and other.is_Add and other == -part.base:
            return -(name ** (1 / part.exp))
        return name if other == part else _with_operands(other, change)

    form = _mapped(form, change)
    # Just before the first definition that uses it, where all that it uses is known.
    items = list(form.names.items())
    place = next((i for i, (_, definition) in enumerate(items) if definition.has(name)), len(items))
    return ShortForm(form.expressions, dict([*items[:place], (name, part), *items[place:]]))


def pruned(form: ShortForm, groups: Container[sp.Symbol] = ()) -> ShortForm:
    """Without the names that nothing uses, or that stand for little and are used once. Groups keep theirs."""
    uses = Counter(
        leaf for expr in form.expressions for leaf in sp.preorder_traversal(expr) if leaf.is_Symbol
    )
    for name, definition in reversed(form.names.items()):
        if uses[name]:
            uses.update(leaf for leaf in sp.preorder_traversal(definition) if leaf.is_Symbol)
    names: dict[sp.Symbol, sp.Expr] = {}
    in_place: dict[sp.Symbol, sp.Expr] = {}
    for name in (name for name in form.names if uses[name]):
        definition = form.names[name].xreplace(in_place)
        is_slight = uses[name] == 1 and width(definition) <= LONGEST_IN_PLACE and name not in groups
        (in_place if is_slight else names)[name] = definition
    return ShortForm(tuple(expr.xreplace(in_place) for expr in form.expressions), names)


def with_parts_named(form: ShortForm, keep: Iterable[sp.Symbol] = (), taken: Iterable[str] = ()) -> ShortForm:
    """Repeated radicals get names, and then the repeated parts that save most."""
    taken = {*taken, *_spellings([*form.expressions, *form.names, *form.names.values()])}
    radicals, parts = _unused(_RADICALS, taken), _unused(_PARTS, taken)
    keep, refused = tuple(keep), set()
    for _ in range(MAX_NAMES):
        found = _occurrences([*form.expressions, *form.names.values()])
        ranks = {
            part: (is_radical, saving)
            for part, times in found.items()
            if (saving := times * (width(part) - 1) - width(part) - len("where r = ")) > 0
            if (is_radical := _radical(part) == part)
            or (width(part) >= SMALLEST_PART and saving >= LEAST_SAVING)
            if part not in refused and not part.has(*keep, sp.Order)
        }
        if not ranks:
            break
        part = max(ranks, key=ranks.__getitem__)
        refused.add(part)
        known = next((name for name, definition in form.names.items() if definition == part), None)
        if known is None:
            form = _with_name(form, sp.Symbol(next(radicals if ranks[part][0] else parts)), part)
    return form
