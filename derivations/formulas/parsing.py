"""Formulas from text.

The text is parsed by Python's grammar and the tree is rebuilt node by node from a fixed vocabulary.
Nothing is ever executed, so a formula cannot run code. Decimals are read from their digits, exactly.
"""

import ast
import difflib
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.formula_text import FormulaText
from wakeproof.derivations.formulas.size_limits import (
    EXPANDED,
    HELD,
    MAX_DEPTH,
    MAX_DERIVATIVE_ORDER,
    Gauge,
    TooLarge,
    digits,
    in_time,
    require_digits,
    require_power,
)
from wakeproof.derivations.formulas.vocabulary import (
    ARGUMENT_COUNTS,
    CONSTANTS,
    FUNCTIONS,
    OPERATORS,
    SHORTHANDS,
)

# SymPy works out gamma(n), legendre(n, x) and their kind on sight, which takes too long past this.
MAX_EAGER_ARGUMENT = 200

_COMPARISONS = {ast.Lt: sp.Lt, ast.LtE: sp.Le, ast.Gt: sp.Gt, ast.GtE: sp.Ge, ast.Eq: sp.Eq, ast.NotEq: sp.Ne}
_LOGIC = {"And": sp.And, "Or": sp.Or, "Not": sp.Not, "Eq": sp.Eq, "Ne": sp.Ne}
_SUMS = {ast.Add: operator.pos, ast.Sub: operator.neg}
_PRODUCTS = {ast.Mult: operator.pos, ast.Div: lambda factor: 1 / factor}


def real_symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def parse_formula(
    text: str,
    symbols: Mapping[str, sp.Expr] | None = None,
    *,
    new_symbol: Callable[[str], sp.Expr] | None = real_symbol,
    held: bool = False,
    unknown_functions: bool = False,
) -> sp.Expr:
    """Read a formula.

    Names are looked up in `symbols`; others go to `new_symbol`, or are refused if that is None.
    `held` keeps SymPy from simplifying function calls, so that they are judged as typed.
    """
    reader = _Reader(FormulaText(text), symbols or {}, new_symbol, held, unknown_functions)
    with in_time("the formula"):
        return reader.number(reader.text.tree(), 0)


def parse_relation(
    text: str, symbols: Mapping[str, sp.Expr], new_symbol: Callable[[str], sp.Expr] | None
) -> sp.Basic:
    """Read a comparison, a chain of them, or several joined by `and`."""
    reader = _Reader(FormulaText(text), symbols, new_symbol)
    with in_time("the condition"):
        return reader.truth(reader.text.tree(), 0)


@dataclass
class _Reader:
    text: FormulaText
    symbols: Mapping[str, sp.Expr]
    new_symbol: Callable[[str], sp.Expr] | None
    held: bool = False
    unknown_functions: bool = False

    def __post_init__(self) -> None:
        self.gauge = Gauge(HELD if self.held else EXPANDED)

    def fail(self, node: ast.expr, cause: str) -> NoReturn:
        self.text.fail(node, cause)

    @contextmanager
    def blame(self, node: ast.expr, what: str) -> Iterator[None]:
        """SymPy rejects bad arguments with many kinds of exception; give each its place in the text."""
        try:
            yield
        except TooLarge as error:
            self.fail(node, str(error))
        except InputError:
            raise
        except Exception as error:
            reason = re.sub(r"^\S*<lambda>\(\)", "it", " ".join(str(error).split()))
            self.fail(node, f"{what} cannot take these arguments ({reason[:120]})")

    def number(self, node: ast.expr, depth: int) -> sp.Expr:
        if depth > MAX_DEPTH:
            self.fail(node, f"the formula is nested more than {MAX_DEPTH} deep")
        with self.blame(node, "this operation"):
            value = self.build(node, depth + 1)
            if value.has(sp.zoo, sp.nan, sp.AccumBounds):
                self.fail(node, "this has no value (a division by zero, or the like)")
            self.gauge.admit(value)
        return value

    def build(self, node: ast.expr, depth: int) -> sp.Expr:
        match node:
            case ast.Constant(value=int() | float()) if not isinstance(node.value, bool):
                return self.literal(node)
            case ast.Name():
                return self.name(node)
            case ast.UnaryOp(op=ast.USub()):
                return -self.number(node.operand, depth)
            case ast.UnaryOp(op=ast.UAdd()):
                return self.number(node.operand, depth)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return sp.Add(*self.chain(node, _SUMS, depth))
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return sp.Mul(*self.chain(node, _PRODUCTS, depth))
            case ast.BinOp(op=ast.Pow()):
                return _power(self.number(node.left, depth), self.number(node.right, depth))
            case ast.Call(func=ast.Name() as function, keywords=[]):
                with self.blame(node, name := self.text.name(function)):
                    return self.call(node, name, depth)
            case ast.Call(func=ast.Name(id="Limit" | "limit"), keywords=[ast.keyword(arg="dir", value=side)]):
                node.args.append(side)
                return self.limit(node, depth)
            case ast.Constant(value=complex()):
                self.fail(node, "write the imaginary unit as I")
        self.fail(node, "expected a number, a symbol, + - * / ^ or a function call")

    def chain(self, node: ast.expr, signs: Mapping[Any, Any], depth: int) -> list[sp.Expr]:
        """The operands of a + b - c or a * b / c, read in a loop: a long sum is not a deep one."""
        operands = []
        while isinstance(node, ast.BinOp) and type(node.op) in signs:
            operands.append(signs[type(node.op)](self.number(node.right, depth)))
            node = node.left
        operands.append(self.number(node, depth))
        # They may cancel, so only a total far past the limit is refused before it is worked out.
        require_digits(sum(digits(part.as_coeff_Mul(rational=True)[0]) for part in operands) / 25)
        return operands[::-1]

    def literal(self, node: ast.Constant) -> sp.Expr:
        decimal = self.text.decimal(node)
        require_digits(abs(decimal.adjusted()))
        return sp.Rational(*decimal.as_integer_ratio())

    def name(self, node: ast.Name) -> sp.Expr:
        name = self.text.name(node)
        if name in self.symbols:
            return self.symbols[name]
        if name in CONSTANTS:
            return CONSTANTS[name]
        if name in ("nan", "zoo", "inf"):
            self.fail(node, f"'{name}' is not a number (infinity is written oo)")
        if self.new_symbol is None:
            self.fail(node, f"unknown symbol '{name}' (known here: {', '.join(self.symbols) or 'none'})")
        return self.new_symbol(name)

    def call(self, node: ast.Call, name: str, depth: int) -> sp.Expr:
        if name in OPERATORS:
            kind = OPERATORS[name]
            if kind is sp.Limit:
                return self.limit(node, depth)
            return self.derivative(node, depth) if kind is sp.Derivative else self.ranged(node, kind, depth)
        if name == "Subs":
            return self.substituted(node, depth)
        if name == "Piecewise":
            pairs = [self.items(piece, 2, "(value, condition)") for piece in node.args]
            return sp.Piecewise(*[(self.number(v, depth), self.truth(c, depth)) for v, c in pairs])
        if name in ("hyper", "meijerg"):
            if len(node.args) != 3:
                self.fail(node, f"expected {name}(upper parameters, lower parameters, argument)")
            lists = [self.parameters(group, depth) for group in node.args[:-1]]
            return FUNCTIONS[name](*lists, self.number(node.args[-1], depth), evaluate=False)
        arguments = [self.number(argument, depth) for argument in node.args]
        if name == "root" and len(arguments) == 2:
            return _power(arguments[0], 1 / arguments[1])
        if len(arguments) != ARGUMENT_COUNTS.get(name, len(arguments)):
            self.fail(node, f"{name} takes {ARGUMENT_COUNTS[name]} arguments")
        if name in SHORTHANDS:
            return SHORTHANDS[name](*arguments)
        if name in FUNCTIONS and arguments:
            large = any(abs(n) > MAX_EAGER_ARGUMENT for a in arguments for n in a.atoms(sp.Rational))
            if FUNCTIONS[name] is sp.log and len(arguments) == 2 and large and not self.held:
                # Held back, it would keep its base as a second argument, which much of SymPy overlooks.
                return sp.log(arguments[0], evaluate=False) / sp.log(arguments[1])
            return FUNCTIONS[name](*arguments, evaluate=not (self.held or large))
        if not arguments:
            self.fail(node, f"{name}() needs an argument")
        if self.unknown_functions:
            return sp.Function(name)(*arguments)
        self.fail(node, f"unknown function '{name}' ({_instead_of(name, arguments)})")

    def substituted(self, node: ast.Call, depth: int) -> sp.Expr:
        if len(node.args) != 3:
            self.fail(node, "expected Subs(formula, variable, value)")
        variables = [self.variable(item, depth) for item in _listed(node.args[1])]
        values = [self.number(item, depth) for item in _listed(node.args[2])]
        pending = sp.Subs(body := self.number(node.args[0], depth), variables, values)
        if self.held or body.has(*OPERATORS.values(), AppliedUndef):
            return pending
        # Read again with the values in place, so that the limits hold for what they make.
        given = {variable.name: value for variable, value in zip(variables, values, strict=True)}
        names = {name: given.get(getattr(known, "name", name), known) for name, known in self.symbols.items()}
        return replace(self, symbols=given | names).number(node.args[0], depth)

    def parameters(self, node: ast.expr, depth: int) -> list[Any]:
        if not isinstance(node, ast.Tuple | ast.List):
            self.fail(node, "expected a list of parameters")
        return [
            self.parameters(item, depth + 1)
            if isinstance(item, ast.Tuple | ast.List)
            else self.number(item, depth)
            for item in node.elts
        ]

    def items(self, node: ast.expr, count: int, form: str) -> list[ast.expr]:
        if not isinstance(node, ast.Tuple | ast.List) or len(node.elts) != count:
            self.fail(node, f"expected {form}")
        return node.elts

    def variable(self, node: ast.expr, depth: int) -> sp.Symbol:
        symbol = self.number(node, depth)
        if not symbol.is_Symbol:
            self.fail(node, "expected the name of a variable")
        return symbol

    def ranged(self, node: ast.Call, kind: Any, depth: int) -> sp.Expr:
        if len(node.args) < 2:
            self.fail(node, f"expected {kind.__name__}(formula, (variable, from, to))")
        ranges = []
        for argument in node.args[1:]:
            variable, lower, upper = self.items(argument, 3, "(variable, from, to)")
            ranges.append(
                (self.variable(variable, depth), self.number(lower, depth), self.number(upper, depth))
            )
        return kind(self.number(node.args[0], depth + len(ranges)), *ranges)

    def limit(self, node: ast.Call, depth: int) -> sp.Expr:
        sides = [getattr(side, "value", None) for side in node.args[3:]]
        if len(node.args) < 3 or sides not in ([], ["+"], ["-"], ["+-"]):
            self.fail(node, "expected Limit(formula, variable, point), then '+', '-' or '+-' if need be")
        body, variable, point = node.args[:3]
        return sp.Limit(
            self.number(body, depth), self.variable(variable, depth), self.number(point, depth), *sides
        )

    def derivative(self, node: ast.Call, depth: int) -> sp.Expr:
        if len(node.args) < 2:
            self.fail(node, "expected Derivative(formula, variable)")
        flat = [item for a in node.args[1:] for item in _listed(a)]
        variables = [self.number(item, depth) for item in flat]
        if not all(v.is_Symbol or (v.is_Integer and 0 <= v <= MAX_DERIVATIVE_ORDER) for v in variables):
            self.fail(node, f"expected variables, and orders from 0 to {MAX_DERIVATIVE_ORDER}")
        return sp.Derivative(self.number(node.args[0], depth), *variables, evaluate=False)

    def truth(self, node: ast.expr, depth: int) -> sp.Basic:
        if depth > MAX_DEPTH:
            self.fail(node, f"the condition is nested more than {MAX_DEPTH} deep")
        with self.blame(node, "this comparison"):
            match node:
                case ast.Constant(value=bool(value)):
                    return sp.true if value else sp.false
                case ast.Compare(ops=signs) if all(type(sign) in _COMPARISONS for sign in signs):
                    sides = [self.number(side, depth + 1) for side in [node.left, *node.comparators]]
                    links = zip(signs, sides, sides[1:], strict=False)
                    return sp.And(*[_compare(_COMPARISONS[type(sign)], a, b) for sign, a, b in links])
                case ast.BoolOp(op=joint, values=parts):
                    join = sp.And if isinstance(joint, ast.And) else sp.Or
                    return join(*[self.truth(part, depth + 1) for part in parts])
                case ast.BinOp(op=ast.BitAnd() | ast.BitOr() as joint):
                    join = sp.And if isinstance(joint, ast.BitAnd) else sp.Or
                    return join(self.truth(node.left, depth + 1), self.truth(node.right, depth + 1))
                case ast.Call(func=ast.Name(id=name), keywords=[]) if name in _LOGIC:
                    read = self.number if name in ("Eq", "Ne") else self.truth
                    return _LOGIC[name](*[read(argument, depth + 1) for argument in node.args])
        self.fail(node, "expected a condition such as a > 0, 0 < x < 1 or n integer")


def _instead_of(name: str, arguments: list[sp.Expr]) -> str:
    if bessel := re.fullmatch(r"([jyik])_?(\d+)", name.lower()):
        argument = arguments[0] if arguments[0].is_Symbol else "..."
        return f"did you mean bessel{bessel[1]}({bessel[2]}, {argument})?"
    close = difflib.get_close_matches(name, [*FUNCTIONS, *SHORTHANDS, *OPERATORS], 1, 0.7)
    return f"did you mean {close[0]}?" if close else f"for a product, write {name}*(...)"


def _compare(relation: Any, left: sp.Expr, right: sp.Expr) -> sp.Basic:
    if not (left.is_infinite or right.is_infinite):
        return relation(left, right)
    # Every quantity is finite, so x < oo says nothing.
    return relation(*[side if side.is_infinite else 0 for side in (left, right)])


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    require_power(base, exponent)
    return base**exponent


def _listed(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.Tuple) else [node]
