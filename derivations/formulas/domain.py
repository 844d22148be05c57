"""Where a claim is made: inequalities between symbols, and the kind of number each one is."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeAlias

import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.formula_text import require_length
from wakeproof.derivations.formulas.latex.conditions import latex_conditions
from wakeproof.derivations.formulas.latex.readings import is_latex
from wakeproof.derivations.formulas.parsing import parse_relation, real_symbol
from wakeproof.derivations.formulas.size_limits import EXPANDED, Gauge, in_time
from wakeproof.derivations.formulas.vocabulary import CONSTANTS

MAX_CONDITIONS = 200
INTEGER_KINDS = ("integer", "even", "odd")
_KINDS = ("complex", "real", *INTEGER_KINDS)  # from the widest
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_WORD = "|".join([*_KINDS, *_SIGNS])
_DECLARATION = re.compile(rf"\s*(\w+(?:\s*,\s*\w+)*)(?:\s+(?:is|are))?((?:\s+(?:{_WORD})s?)+)\s*")

Condition: TypeAlias = str | sp.Basic


@dataclass(frozen=True)
class Domain:
    conditions: tuple[sp.Basic, ...] = ()
    kinds: Mapping[sp.Symbol, str] = field(default_factory=dict)

    def __and__(self, other: "Domain") -> "Domain":
        return Domain(tuple(dict.fromkeys(self.conditions + other.conditions)), {**self.kinds, **other.kinds})

    def kind(self, symbol: sp.Symbol) -> str:
        assumed = (
            kind for kind in ("even", "odd", "integer", "real", "complex") if symbol.assumptions0.get(kind)
        )
        return self.kinds.get(symbol) or next(assumed, "real")

    def around(self, symbols: Iterable[sp.Symbol]) -> tuple["Domain", list[sp.Symbol]]:
        """The conditions that bear on these symbols, and every symbol that those bring in."""
        reached = set(symbols)
        while True:
            kept = [c for c in self.conditions if c.free_symbols & reached]
            wider = reached.union(*[c.free_symbols for c in kept])
            if wider == reached:
                kinds = {s: kind for s, kind in self.kinds.items() if s in reached}
                ordered = sorted(reached, key=sp.default_sort_key)
                return Domain(tuple(dict.fromkeys([*kept, *_assumed_signs(ordered)])), kinds), ordered
            reached = wider

    def signed_symbols(self, symbols: Iterable[sp.Symbol]) -> dict[sp.Symbol, sp.Symbol]:
        """Twins of the symbols that carry what this domain says of each, as SymPy assumptions."""
        signs: dict[sp.Symbol, str] = {}
        bounds = [(c.lts, c.gts, c.rel_op in "<>") for c in self.conditions if hasattr(c, "lts")]
        for _ in bounds:
            for low, high, strict in bounds:
                if high.is_Symbol and (low.is_positive or signs.get(low) == "positive"):
                    signs[high] = "positive"
                elif high.is_Symbol and (low.is_nonnegative or signs.get(low) == "nonnegative"):
                    signs[high] = "positive" if strict else signs.get(high, "nonnegative")
                elif low.is_Symbol and (high.is_negative or (strict and high.is_zero)):
                    signs[low] = "negative"
        return {
            s: sp.Symbol(
                s.name, **s.assumptions0 | dict.fromkeys([self.kind(s), signs.get(s, "finite")], True)
            )
            for s in symbols
        }

    def describe(self) -> list[str]:
        kinds = [f"{symbol} {kind}" for symbol, kind in self.kinds.items() if kind != "real"]
        return kinds + [str(condition) for condition in self.conditions]


def _assumed_signs(symbols: list[sp.Symbol]) -> Iterator[sp.Basic]:
    """SymPy reduces a > 0 to True for a positive symbol, so the condition is restated from the symbol."""
    for symbol in symbols:
        sign = next((sign for word, sign in _SIGNS.items() if symbol.assumptions0.get(word)), None)
        if sign:
            yield sp.Rel(symbol, 0, sign, evaluate=False)


def parse_domain(
    where: Condition | Iterable[Condition],
    symbols: Mapping[str, sp.Symbol] | None = None,
    new_symbol: Callable[[str], sp.Symbol] | None = real_symbol,
) -> Domain:
    """Read conditions such as `a > 0`, `0 < x < 1`, `n integer` or `a, b positive`."""
    symbols = symbols or {}
    relations: list[sp.Basic] = []
    kinds: dict[sp.Symbol, str] = {}
    is_list = isinstance(where, Iterable) and not isinstance(where, str | bytes | sp.Basic)
    conditions = list(islice(where, MAX_CONDITIONS + 1)) if is_list else [where]
    conditions = [
        own for given in conditions for own in (latex_conditions(str(given)) if is_latex(given) else [given])
    ]
    with in_time("the list of conditions" if len(conditions) > 1 else "the condition"):
        for condition in conditions:
            if (declared := _declared(condition, symbols, new_symbol)) is None:
                relations += _relations(condition, symbols, new_symbol)
            for name, symbol, word in declared or ():
                if word in _SIGNS:
                    relations += _relations(f"{name} {_SIGNS[word]} 0", symbols, new_symbol)
                else:
                    kinds[symbol] = _narrower(name, kinds.get(symbol, word), word)
    if max(len(conditions), len(relations)) > MAX_CONDITIONS:
        raise InputError(f"there are more than the limit of {MAX_CONDITIONS} conditions")
    return Domain(tuple(dict.fromkeys(relations)), kinds)


def _declared(
    condition: Condition, symbols: Mapping[str, sp.Symbol], new_symbol: Callable[[str], sp.Symbol] | None
) -> list[tuple[str, sp.Symbol, str]] | None:
    """Each name of `a, b positive integers`, with its symbol and each word. None for any other condition."""
    if not isinstance(condition, str):
        return None
    require_length(condition, "condition")
    # Python's parser normalises the names in a formula, so that the micro sign is the letter mu.
    if (declaration := _DECLARATION.fullmatch(unicodedata.normalize("NFKC", condition))) is None:
        return None
    found = []
    for name in re.split(r"\s*,\s*", declaration[1]):
        if name in symbols:
            symbol = symbols[name]
        elif name in CONSTANTS:
            raise InputError(
                f"'{name}' in the condition '{condition}' is a constant; give the symbol another name"
            )
        elif name.isidentifier() and new_symbol is not None:
            symbol = new_symbol(name)
        else:
            raise InputError(f"'{name}' in the condition '{condition}' is not a known symbol")
        found += [(name, symbol, word.removesuffix("s")) for word in declaration[2].split()]
    return found


def _narrower(name: str, *kinds: str) -> str:
    if set(kinds) == {"even", "odd"}:
        raise InputError(f"{name} cannot be both even and odd")
    return max(kinds, key=_KINDS.index)


def _relations(
    condition: Condition, symbols: Mapping[str, sp.Symbol], new_symbol: Callable[[str], sp.Symbol] | None
) -> list[sp.Basic]:
    if isinstance(condition, str):
        relation = parse_relation(re.sub(r"(?<![<>=!])=(?!=)", "==", condition), symbols, new_symbol)
    elif isinstance(condition, bool):
        relation = sp.true if condition else sp.false
    elif isinstance(condition, sp.Basic):
        Gauge(EXPANDED).admit(relation := condition)
    else:
        raise InputError(f"a condition is text or a SymPy relation, not {type(condition).__name__}")
    if not isinstance(relation, sp.logic.boolalg.Boolean) or relation.is_Symbol:
        raise InputError(f"'{condition}' is not a condition")
    if relation is sp.false:
        raise InputError(f"the condition '{condition}' can never hold")
    return [] if relation is sp.true else sorted(sp.And.make_args(relation), key=sp.default_sort_key)
