"""A formula as the text of an mpmath program. Only names that we choose, and numbers, reach that text."""

import inspect
import keyword
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from wakeproof.derivations.formulas.dependence import Solution, variables_of
from wakeproof.derivations.formulas.held import kind_of, substituted
from wakeproof.derivations.formulas.vocabulary import PrincipalValue
from wakeproof.verification.witness import functions, operators

HELPERS: dict[str, Any] = {
    name: own
    for module in (functions, operators)
    for name, own in vars(module).items()
    if getattr(own, "__module__", None) == module.__name__
}
_ELEMENTARY = """exp log sin cos tan cot sec csc sinc asin acos atan acot asec acsc sinh cosh tanh coth sech csch
    asinh acosh atanh acoth asech acsch sign re im arg floor frac Abs:fabs conjugate:conj ceiling:ceil"""
_SPECIAL = """gamma loggamma digamma factorial zeta polylog lerchphi erf erfc erfi fresnels fresnelc expint li
    besselj bessely besseli besselk hankel1 hankel2 airyai airybi hyper meijerg legendre hermite jacobi
    struveh struvel ber bei ker kei whitm whitw hyperu pcfd pcfu pcfv factorial2:fac2 RisingFactorial:rf
    FallingFactorial:ff Ei:ei Si:si Ci:ci Shi:shi Chi:chi elliptic_k:ellipk elliptic_e:ellipe elliptic_f:ellipf
    elliptic_pi:ellippi chebyshevt:chebyt chebyshevu:chebyu assoc_laguerre:laguerre uppergamma:gammainc
    assoc_legendre:legenp"""
_OURS = "binomial bernoulli euler harmonic fibonacci lucas catalan beta gegenbauer agm"
# By SymPy's name. `{all}` is the arguments as they come.
_CALLS = {
    word.split(":")[0]: f"mp.{word.split(':')[-1]}({{all}})" for word in f"{_ELEMENTARY} {_SPECIAL}".split()
} | {
    **{name: name + "({all})" for name in _OURS.split()},
    "dirichlet_eta": "eta({all})",
    "Heaviside": "heaviside({all})",
    "Mod": "modulo(real({0}), real({1}))",
    "atan2": "mp.atan2(real({0}), real({1}))",
    "erfinv": "mp.erfinv(real({0}))",
    "Min": "min(map(real, [{all}]))",
    "Max": "max(map(real, [{all}]))",
    "KroneckerDelta": "mp.mpf({0} == {1})",
    "LambertW": "mp.lambertw({0}, *map(whole, [{rest}]))",
    "polygamma": "mp.psi(whole({0}), {1})",
    "trigamma": "mp.psi(1, {0})",
    "lowergamma": "mp.gammainc({0}, 0, {1})",
    "laguerre": "mp.laguerre({0}, 0, {1})",
    "jn": "spherical(mp.besselj, {all})",
    "yn": "spherical(mp.bessely, {all})",
    "airyaiprime": "mp.airyai({0}, derivative=1)",
    "airybiprime": "mp.airybi({0}, derivative=1)",
}
_CONSTANTS = {
    sp.pi: "mp.pi",
    sp.E: "mp.e",
    sp.I: "mp.j",
    sp.oo: "mp.inf",
    -sp.oo: "mp.ninf",
    sp.EulerGamma: "mp.euler",
    sp.Catalan: "mp.catalan",
    sp.GoldenRatio: "mp.phi",
    sp.true: "True",
    sp.false: "False",
}
_SMOOTH = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.Abs, sp.re, sp.im, sp.conjugate)
_WAVES = (sp.sin, sp.cos, sp.sinc, sp.Si, sp.Ci, sp.besselj, sp.bessely, sp.jn, sp.yn, sp.hankel1, sp.hankel2)
OPERATORS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, Solution)
_TAKEN = {"mp", "pairwise", "spend", "min", "max", "map", "left", "right", "print", *HELPERS, *keyword.kwlist}


class Unwritable(Exception):
    """mpmath has no way to compute this."""


def work_of(expr: sp.Basic) -> int:
    """Of one evaluation at about 20 digits, in microseconds, with inner operators left to count their own."""
    if isinstance(expr, OPERATORS):
        return 0
    own = 300 if expr.is_Function and f"{type(expr).__name__}" not in _ELEMENTARY else 12 if expr.args else 1
    return own + sum(map(work_of, expr.args))


class Writer:
    """`method` chooses among those of the operators. With `metered`, each function of a variable calls `spend`."""

    def __init__(self, method: int, metered: bool = False, names: dict[sp.Symbol, str] | None = None) -> None:
        self.method, self.metered, self.names = method, metered, {} if names is None else names

    def name(self, symbol: sp.Symbol) -> str:
        if symbol not in self.names:
            name = symbol.name if re.fullmatch(r"[A-Za-z]\w{0,30}", symbol.name, re.ASCII) else "x"
            while name in _TAKEN or name in self.names.values():
                name += "_"
            self.names[symbol] = name
        return self.names[symbol]

    def __call__(self, expr: sp.Basic) -> str:
        if expr.is_Symbol:
            return self.name(expr)
        if expr.is_Rational:
            return str(expr.p) if expr.q == 1 else f"mp.mpf({expr.p})/{expr.q}"
        if expr.is_Atom and expr in _CONSTANTS:
            return _CONSTANTS[expr]
        if isinstance(expr, sp.Tuple):
            return f"[{', '.join(map(self, expr))}]"
        if expr.is_Add:
            return " + ".join(map(self, expr.args)).replace("+ -", "- ")
        if expr.is_Mul or expr.is_Pow:
            return self._product(expr)
        if expr.is_Piecewise:
            pieces = "".join(f"{self(value)} if {self(when)} else " for value, when in expr.args)
            return f"mp.mpmathify({pieces}mp.nan)"
        if isinstance(expr, sp.logic.boolalg.Boolean):
            return self._condition(expr)
        if isinstance(expr, sp.Subs):
            text = self(expr.args[0])
            for variable, value in zip(*expr.args[1:], strict=True):
                text = f"(lambda {self.name(variable)}: {text})(mp.mpmathify({self(value)}))"
            return text
        return self._operator(expr) if isinstance(expr, OPERATORS) else self._call(expr)

    def _tidied(self, expr: sp.Basic) -> str:
        return (
            f"tidy({self(expr)})" if self.method and expr.args and isinstance(expr, sp.Expr) else self(expr)
        )

    def _call(self, expr: sp.Basic) -> str:
        if (name := kind_of(expr).__name__) not in _CALLS or isinstance(expr, sp.core.function.AppliedUndef):
            raise Unwritable(name)
        arguments = list(map(self if isinstance(expr, _SMOOTH) else self._tidied, expr.args))
        return _CALLS[name].format(*arguments, all=", ".join(arguments), rest=", ".join(arguments[1:]))

    def _factor(self, expr: sp.Expr) -> str:
        is_bare = expr.is_Symbol or expr.is_Function or expr in _CONSTANTS or (expr.is_Integer and expr > 0)
        return self(expr) if is_bare or isinstance(expr, OPERATORS) else f"({self(expr)})"

    def _product(self, expr: sp.Expr) -> str:
        text = ""
        for factor in sp.Mul.make_args(expr):
            base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
            sign = "/" if power.is_Rational and power < 0 else "*"
            power = -power if sign == "/" else power
            if sign == "/" and power == 1 and isinstance(base, sp.gamma | sp.factorial):
                sign, part = (
                    "*",
                    f"mp.rgamma({self._tidied(base.args[0] + int(isinstance(base, sp.factorial)))})",
                )
            elif power == sp.S.Half:
                part = f"mp.sqrt({self._tidied(base)})"
            elif power.is_Integer and not base.is_Integer:
                part = self._factor(base) + (f"**{power}" if power != 1 else "")
            else:
                part = self._factor(base) if power == 1 else f"mp.power({self._tidied(base)}, {self(power)})"
            text += sign + part
        return re.sub(r"^\(-1\)\*", "-", text[1:]) if text[0] == "*" else f"mp.one{text}"

    def _condition(self, expr: sp.Basic) -> str:
        if expr.is_Relational:
            gap = f"tidy({self(expr.lhs)} - {self._factor(expr.rhs)})"
            return f"{gap} {expr.rel_op} 0" if expr.rel_op in ("==", "!=") else f"real({gap}) {expr.rel_op} 0"
        if isinstance(expr, sp.And | sp.Or):
            return f"({(' and ' if isinstance(expr, sp.And) else ' or ').join(map(self, expr.args))})"
        if isinstance(expr, sp.Not):
            return f"(not {self(expr.args[0])})"
        raise Unwritable(type(expr).__name__)

    def _function(self, variable: sp.Symbol, body: sp.Basic) -> str:
        meter = f"spend({20 + work_of(body)}) or " if self.metered else ""
        return f"lambda {self.name(variable)}: {meter}{self(body)}"

    def _operator(self, expr: sp.Expr) -> str:
        body, *spans = expr.args
        if isinstance(expr, Solution):
            unknown, condition, branch = spans
            return (
                f"solution({self._function(unknown, body)}, {self._function(unknown, condition)}, {branch})"
            )
        if isinstance(expr, sp.Limit):
            x, point, side = spans
            senses = [int(f"{sign}1") for sign in str(side)]
            counted = any(x in span[1:] for own in body.atoms(sp.Sum, sp.Product) for span in own.limits)
            whole = ", True" * bool(x.is_integer or counted)
            return f"limit({self._function(x, body)}, {self(point)}, {senses}, {self.method}{whole})"
        *inner, (x, *ends) = spans
        if inner:
            body = sp.Expr.__new__(type(expr), body, *inner)
        function = self._function(x, body)
        if isinstance(expr, sp.Derivative):
            place = self(x) if x in body.free_symbols else "0"
            return f"derivative({function}, {place}, {self(ends[0])}, {self.method})"
        if len(ends) != 2:
            raise Unwritable("an indefinite integral")
        arguments = [function, *map(self._end, ends), str(self.method)]
        if isinstance(expr, sp.Integral):
            return f"integral({', '.join([*arguments, *self._hints(expr, body, x)])})"
        return f"{'series' if isinstance(expr, sp.Sum) else 'product'}({', '.join(arguments)})"

    def _end(self, end: sp.Expr) -> str:
        for sense in (sp.oo, -sp.oo):
            if sense * sp.I in sp.Add.make_args(end):
                return f"mp.mpc({self(substituted(end, {sense * sp.I: sp.S.Zero}))}, {self(sense)})"
        return self(end)

    def _hints(self, expr: sp.Integral, body: sp.Expr, x: sp.Symbol) -> Iterable[str]:
        """Where the integrand may be singular or kinked, and the phase of a wave that may go on for ever."""
        inner = {s for part in body.atoms(*OPERATORS[:-1], sp.Subs) for s in variables_of(part)} - {x}
        parts = sorted(
            {p for p in sp.preorder_traversal(body) if p.args and p.has(x)}, key=sp.default_sort_key
        )
        parts = [p for p in parts if not p.free_symbols & inner and not p.has(*OPERATORS)]
        poles = [p.base for p in parts if p.is_Pow and p.exp.is_Integer and p.exp < 0]
        kinks = [p.base for p in parts if p.is_Pow and not p.exp.is_Integer]
        kinks += [p.args[0] for p in parts if isinstance(p, sp.Abs | sp.sign | sp.Heaviside | sp.log)]
        kinks += [p.args[0] - p.args[1] for p in parts if p.is_Relational or isinstance(p, sp.Min | sp.Max)]
        kinks += [sp.sin(sp.pi * p.args[0]) for p in parts if isinstance(p, sp.floor | sp.ceiling | sp.frac)]
        poles += [sp.cos(p.args[0]) for p in parts if isinstance(p, sp.tan | sp.sec)]
        is_principal = isinstance(expr, PrincipalValue)
        named = {"kinks": kinks + poles * (not is_principal), "poles": poles * is_principal}
        for name, quantities in named.items():
            if own := [self._function(x, q) for q in dict.fromkeys(quantities) if q.has(x) and q != x]:
                yield f"{name}=[{', '.join(own)}]"
            elif name == "poles" and x in quantities:
                yield f"poles=[{self._function(x, x)}]"
        phases = [
            p.args[-1] for p in parts if isinstance(p, _WAVES) or (isinstance(p, sp.exp) and p.has(sp.I))
        ]
        if phases and any(end.is_infinite for end in expr.limits[-1][1:]):
            yield f"phase={self._function(x, phases[0])}"


@dataclass(frozen=True)
class Side:
    name: str
    formula: sp.Expr
    found: str  # what the evidence gives for it
    digits: int = 30
    method: int = 0


@dataclass(frozen=True)
class Program:
    """What `--script` writes. It holds only text, so that it can leave the process that made it."""

    lines: tuple[str, ...]

    @classmethod
    def of(cls, sides: Iterable[Side], point: Mapping[sp.Symbol, sp.Expr]) -> "Program":
        lines: list[str] = []
        names: dict[sp.Symbol, str] = {}
        for side in sides:
            write = Writer(side.method, names=names)
            lines += ["", f"mp.dps = {side.digits}", *assignments(write, point), "try:"]
            lines += [f"    {side.name} = mp.nstr({write(side.formula)}, {side.digits - 3})"]
            lines += ["except ArithmeticError as error:", f'    {side.name} = f"no value: {{error}}"']
            lines += [f'print("{side.name:5} =", {side.name})  # Wakeproof gives {side.found}']
        return cls(tuple(lines))

    def text(self) -> str:
        title = "Two formulas at one point, by mpmath alone. Raise mp.dps to see that the values stay."
        return f'"""{title}"""\n\n' + with_helpers("\n".join(self.lines).strip())


def with_helpers(body: str) -> str:
    """A program that needs nothing but mpmath: the imports, the source of each helper that it calls, and itself."""
    sources: dict[str, str] = {}
    waiting = [body]
    while waiting:
        for name in re.findall(r"(?<![.\w])(\w+)(?=[(,]| if )", waiting.pop()):
            if name in HELPERS and name not in sources:
                sources[name] = _without_types(inspect.getsource(HELPERS[name])).rstrip()
                waiting.append(sources[name])
    head = "from itertools import pairwise\n\n" * any("pairwise" in text for text in sources.values())
    helpers = [sources[name] for name in HELPERS if name in sources]
    return "\n\n\n".join([f"{head}from mpmath import mp", *helpers, body]) + "\n"


def assignments(write: Writer, point: Mapping[sp.Symbol, sp.Expr]) -> list[str]:
    return [
        f"{write(symbol)} = {f'mp.mpf({value})' if value.is_Integer else write(value)}"
        for symbol, value in point.items()
    ]


def _without_types(source: str) -> str:
    return re.sub(r": (Any|int|bool|str)(?=[,)]| =)| -> [\w\[\]]+(?=:)", "", source)
