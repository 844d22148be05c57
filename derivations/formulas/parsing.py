"""Formulas from text.

The text is parsed by Python's grammar and the tree is rebuilt node by node from a fixed vocabulary.
Nothing is ever executed, so a formula cannot run code. Decimals are read from their digits, exactly.
"""

import ast
import difflib
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas import held as holding
from wakeproof.derivations.formulas.fields import with_fields
from wakeproof.derivations.formulas.formula_text import FormulaText, require_length
from wakeproof.derivations.formulas.latex.readings import is_latex, sure_reading
from wakeproof.derivations.formulas.safe_calls import evaluated_call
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


def real_symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def parse_formula(
    text: str,
    symbols: Mapping[str, sp.Expr] | None = None,
    *,
    new_symbol: Callable[[str], sp.Expr] | None = real_symbol,
    held: bool = False,
    unknown_functions: bool = False,
    functions: Collection[str] = (),
) -> sp.Expr:
    """Read a formula, in SymPy's syntax or in LaTeX.

    Names are looked up in `symbols`; others go to `new_symbol`, or are refused if that is None.
    `held` keeps SymPy from simplifying it, so that it is judged as typed. `functions` names arbitrary ones,
    which go before the vocabulary; with `unknown_functions`, any name that the vocabulary lacks is one.
    """
    if is_latex(text):
        return parse_latex(text, symbols or {}, new_symbol, held, unknown_functions, functions)
    reader = _Reader(FormulaText(text), symbols or {}, new_symbol, held, unknown_functions, functions)
    with in_time("the formula"):
        return reader.number(reader.text.tree(), 0)


def parse_latex(
    text: str,
    symbols: Mapping[str, sp.Expr],
    new_symbol: Callable[[str], sp.Expr] | None,
    held: bool,
    unknown_functions: bool,
    functions: Collection[str],
) -> sp.Expr:
    require_length(text, "formula")
    reading = sure_reading(text, functions)
    expr = parse_formula(
        reading.texts[0], symbols, new_symbol=new_symbol, held=held, functions=reading.functions
    )
    (expr,) = with_fields([expr], {*functions, *reading.differentiated})
    if not unknown_functions and (
        unknown := {call.name for call in expr.atoms(AppliedUndef)} - set(functions)
    ):
        declare = f"; for an arbitrary function, add --function {min(unknown)}" * held
        raise InputError(f"unknown function '{min(unknown)}'{declare}")
    return expr if held else holding.released(expr)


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
    functions: Collection[str] = ()

    def __post_init__(self) -> None:
        self.gauge = Gauge(HELD if self.held else EXPANDED)
        self.sum: Callable[..., sp.Expr] = holding.held_sum if self.held else sp.Add
        self.product: Callable[..., sp.Expr] = holding.held_product if self.held else sp.Mul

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
                return self.negative(self.number(node.operand, depth))
            case ast.UnaryOp(op=ast.UAdd()):
                return self.number(node.operand, depth)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self.sum(*self.chain(node, {ast.Add: _same, ast.Sub: self.negative}, depth))
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                return self.product(*self.chain(node, {ast.Mult: _same, ast.Div: self.inverse}, depth))
            case ast.BinOp(op=ast.Pow()):
                return self.power(self.number(node.left, depth), self.number(node.right, depth))
            case ast.Call(func=ast.Name() as function, keywords=[]):
                with self.blame(node, name := self.text.name(function)):
                    return self.call(node, name, depth)
            case ast.Call(func=ast.Name(id="Limit" | "limit"), keywords=[ast.keyword(arg="dir", value=side)]):
                node.args.append(side)
                return self.limit(node, depth)
            case ast.Constant(value=complex()):
                self.fail(node, "write the imaginary unit as I")
        self.fail(node, "expected a number, a symbol, + - * / ^ or a function call")

    def negative(self, term: sp.Expr) -> sp.Expr:
        return self.product(sp.S.NegativeOne, term)

    def inverse(self, factor: sp.Expr) -> sp.Expr:
        return self.power(factor, sp.S.NegativeOne)

    def power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        require_power(base, exponent)
        return holding.held_power(base, exponent) if self.held else base**exponent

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
        if name in self.functions and node.args:
            return sp.Function(name)(*[self.number(argument, depth) for argument in node.args])
        if name in OPERATORS:
            kind = OPERATORS[name]
            if kind is sp.Limit:
                return self.limit(node, depth)
            return self.derivative(node, depth) if kind is sp.Derivative else self.ranged(node, kind, depth)
        if name == "Subs":
            return self.substituted(node, depth)
        if name == "Piecewise":
            pairs = [self.items(piece, 2, "(value, condition)") for piece in node.args]
            pieces = [(self.number(value, depth), self.truth(when, depth)) for value, when in pairs]
            return sp.Piecewise(*pieces, evaluate=not self.held)
        if name in ("hyper", "meijerg"):
            if len(node.args) != 3:
                self.fail(node, f"expected {name}(upper parameters, lower parameters, argument)")
            lists = [self.parameters(group, depth) for group in node.args[:-1]]
            return self.kept(FUNCTIONS[name](*lists, self.number(node.args[-1], depth), evaluate=False))
        arguments = [self.number(argument, depth) for argument in node.args]
        if len(arguments) != ARGUMENT_COUNTS.get(name, len(arguments)):
            self.fail(node, f"{name} takes {ARGUMENT_COUNTS[name]} arguments")
        if name in SHORTHANDS:
            return self.shorthand(node, name, arguments)
        if name in FUNCTIONS and arguments:
            large = any(abs(n) > MAX_EAGER_ARGUMENT for a in arguments for n in a.atoms(sp.Rational))
            if self.held:
                FUNCTIONS[name](*map(sp.Dummy, "x" * len(arguments)), evaluate=False)  # which counts them
                return holding.held_call(FUNCTIONS[name], *arguments)
            if FUNCTIONS[name] is sp.log and len(arguments) == 2 and large:
                # Held back, it would keep its base as a second argument, which much of SymPy overlooks.
                return sp.log(arguments[0], evaluate=False) / sp.log(arguments[1])
            return evaluated_call(FUNCTIONS[name], arguments, evaluate=not large)
        if not arguments:
            self.fail(node, f"{name}() needs an argument")
        if self.unknown_functions:
            return sp.Function(name)(*arguments)
        declare = f"; for an arbitrary function, add --function {name}" * self.held
        self.fail(node, f"unknown function '{name}' ({_instead_of(name, arguments)}{declare})")

    def kept(self, call: sp.Expr) -> sp.Expr:
        return holding.rebuilt(call, call.args) if self.held else call

    def shorthand(self, node: ast.Call, name: str, arguments: list[sp.Expr]) -> sp.Expr:
        names, text = SHORTHANDS[name][0].split(), FormulaText(SHORTHANDS[name][1])
        arguments += [sp.S.One] * (name == "Rational" and len(arguments) == 1)
        if len(arguments) != len(names):
            self.fail(node, f"{name} takes {len(names)} argument{'s' * (len(names) > 1)}")
        given = dict(zip(names, arguments, strict=True))
        try:
            return replace(self, text=text, symbols=given, functions=()).number(text.tree(), 0)
        except InputError as error:
            self.fail(node, str(error).partition(", at column")[0])

    def substituted(self, node: ast.Call, depth: int) -> sp.Expr:
        if len(node.args) != 3:
            self.fail(node, "expected Subs(formula, variable, value)")
        variables = [self.variable(item, depth) for item in _listed(node.args[1])]
        values = [self.number(item, depth) for item in _listed(node.args[2])]
        body = self.number(node.args[0], depth)
        pending = sp.Subs(sp.S.One if self.held else body, variables, values)  # which checks the lists
        if self.held:
            return holding.Subs(body, variables, values)
        if body.has(*OPERATORS.values(), AppliedUndef):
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
        body = self.number(node.args[0], depth + len(ranges))
        return holding.held_range(kind, body, *ranges) if self.held else kind(body, *ranges)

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
        orders: list[list[sp.Expr]] = []
        for argument in node.args[1:]:
            first, *rest = (self.number(item, depth) for item in _listed(argument) or [node.func])
            if first.is_Integer and orders and len(orders[-1]) == 1 and not rest:
                orders[-1].append(first)
            else:
                orders.append([first, *rest])
        for variable, *order in orders:
            is_whole = all(n.is_Integer and 0 <= n <= MAX_DERIVATIVE_ORDER for n in order if n.is_number)
            if not (variable.is_Symbol and len(order) < 2 and is_whole):
                self.fail(node, f"expected variables, and orders from 0 to {MAX_DERIVATIVE_ORDER}")
        counts = [(variable, *(order or [1])) for variable, *order in orders]
        return sp.Derivative(self.number(node.args[0], depth), *counts, evaluate=False)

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
                    return sp.And(*[self.compare(_COMPARISONS[type(sign)], a, b) for sign, a, b in links])
                case ast.BoolOp(op=joint, values=parts):
                    join = sp.And if isinstance(joint, ast.And) else sp.Or
                    return join(*[self.truth(part, depth + 1) for part in parts])
                case ast.BinOp(op=ast.BitAnd() | ast.BitOr() as joint):
                    join = sp.And if isinstance(joint, ast.BitAnd) else sp.Or
                    return join(self.truth(node.left, depth + 1), self.truth(node.right, depth + 1))
                case ast.Call(func=ast.Name(id=name), keywords=[]) if name in _LOGIC:
                    if name in ("Eq", "Ne"):
                        return self.compare(_LOGIC[name], *[self.number(a, depth + 1) for a in node.args])
                    return _LOGIC[name](*[self.truth(argument, depth + 1) for argument in node.args])
        self.fail(node, "expected a condition such as a > 0, 0 < x < 1 or n integer")

    def compare(self, relation: Any, left: sp.Expr, right: sp.Expr) -> sp.Basic:
        if not (left.is_infinite or right.is_infinite):
            return relation(left, right, evaluate=not self.held)
        # Every quantity is finite, so x < oo says nothing.
        return relation(*[side if side.is_infinite else 0 for side in (left, right)])


def _instead_of(name: str, arguments: list[sp.Expr]) -> str:
    if bessel := re.fullmatch(r"([jyik])_?(\d+)", name.lower()):
        argument = arguments[0] if arguments[0].is_Symbol else "..."
        return f"did you mean bessel{bessel[1]}({bessel[2]}, {argument})?"
    close = difflib.get_close_matches(name, [*FUNCTIONS, *SHORTHANDS, *OPERATORS], 1, 0.7)
    return f"did you mean {close[0]}?" if close else f"for a product, write {name}*(...)"


def _same(part: sp.Expr) -> sp.Expr:
    return part


def _listed(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.Tuple) else [node]
