"""Formulas as LaTeX."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from wakeproof.derivations.claims.claim import Approximation, Claim, Inequality, Number
from wakeproof.derivations.claims.figure import Figure

_SPECIAL = {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_OPEN_ENDED = (sp.Limit, sp.Sum, sp.Product, sp.Derivative)  # nothing marks where these stop
_RELATIONS = {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"}


def as_text(name: str) -> str:
    return r"\text{" + re.sub(r"[\\^~{}$&#_%]", lambda m: _SPECIAL.get(m[0], "\\" + m[0]), name) + "}"


class _Printer(LatexPrinter):
    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        # A name is the user's text, and must not become markup.
        return super()._deal_with_super_sub(string, style) if string.isidentifier() else as_text(string)

    def _hprint_Function(self, func: str) -> str:
        return super()._hprint_Function(func) if func.isidentifier() else as_text(func)

    def _print_Figure(self, figure: Figure) -> str:
        return re.sub(r"[eE]\+?(-?\d+)$", r" \\times 10^{\1}", figure.name)

    def _print_ExpBase(self, expr: Any, exp: str | None = None) -> str:
        if sp.count_ops(expr.args[0]) < 5:
            return super()._print_ExpBase(expr, exp)
        return self._do_exponent(rf"\exp\left({self._print(expr.args[0])}\right)", exp)

    def _print_Mul(self, expr: sp.Mul) -> str:
        """Constants first, then a long formula's large factors one by one, not all over one bar."""
        roots = [
            f
            for f in expr.args
            if f.is_Pow and f.exp == sp.S.Half and f.base.is_Symbol and f.base.is_positive
        ]
        if len(roots) > 1:
            joined = sp.Pow(sp.Mul(*[root.base for root in roots]), sp.S.Half, evaluate=False)
            rest = [factor for factor in expr.args if factor not in roots]
            return self._print(sp.Mul(*rest, joined, evaluate=False))
        factors = expr.as_ordered_factors()
        signs = [factor for factor in factors if factor.has(sp.Integral, *_OPEN_ENDED)]
        large = [f for f in factors if f not in signs and sp.count_ops(f) > 4 and sp.denom(f) == 1]
        small = sp.Mul(*[factor for factor in factors if factor not in signs + large])
        is_quotient = not signs and len(large) == 1 and sp.denom(small).is_Add
        if any(sp.denom(sign) != 1 for sign in signs):
            top, bottom = sp.fraction(expr)
            if bottom != 1 and not top.could_extract_minus_sign():
                return rf"\frac{{{self._print(top)}}}{{{self._print(bottom)}}}"
            return super()._print_Mul(expr)
        if not (signs or large) or is_quotient:
            return super()._print_Mul(expr)
        lead = "" if small == 1 else "-" if small == -1 else self._factor(small, last=False)
        rest = large + signs
        texts = [self._factor(f, last=f is rest[-1]) for f in rest]
        # Two numbers side by side would read as one.
        dotted = [
            rf"\cdot {x}" if x[0].isdigit() and (place or lead.strip("-")) else x
            for place, x in enumerate(texts)
        ]
        return " ".join([lead, *dotted]).strip()

    def _factor(self, factor: sp.Expr, last: bool) -> str:
        is_open = factor.has(*_OPEN_ENDED) and not (
            last or factor.is_Function or isinstance(factor, sp.Integral)
        )
        text = self._print(factor)
        return rf"\left({text}\right)" if factor.is_Add or is_open or isinstance(factor, sp.Mod) else text

    def _print_Integral(self, expr: sp.Integral) -> str:
        if any(len(limit) != 3 for limit in expr.limits):
            return super()._print_Integral(expr)
        signs = "".join(
            rf"\int_{{{self._print(a)}}}^{{{self._print(b)}}} " for _, a, b in reversed(expr.limits)
        )
        differentials = "".join(rf"\, d{self._print(variable)}" for variable in expr.variables)
        return signs + self._factor(expr.function, last=True) + differentials


def to_latex(expr: sp.Basic, names: Mapping[sp.Basic, str] | None = None) -> str:
    return _Printer({"symbol_names": dict(names or {}), "imaginary_unit": "i"}).doprint(expr)


def as_typed(latex: str) -> str:
    """As a person would type it: with no needless spaces or braces, and plain brackets round what is not tall."""
    if r"\text" in latex:
        return latex
    # In the argument of a function, SymPy's outer braces do nothing.
    latex = re.sub(r"(\\(?:sin|cos)){(\\left\([^()]*\\right\))}", r"\1\2", latex)
    flat = re.compile(r"\\left\(((?:(?!\\(?:left|right|frac|int|sum|prod|begin|binom)).)*)\\right\)")
    while flat.search(latex):
        latex = flat.sub(r"(\1)", latex)
    latex = re.sub(r"([_^]){([a-z\d])}(?! *\d)", r"\1\2", latex)
    return re.sub(r"(\\[A-Za-z]+ (?=[A-Za-z])|\\ )| ", lambda match: match[1] or "", latex)


def name_latex(name: str) -> str:
    """The name of a result, such as H_series or sin_1. Its words are upright, or they would read as products."""
    if not re.fullmatch(r"[A-Za-z0-9]+(_[A-Za-z0-9]+)*", name):
        return as_text(name)
    head, *tail = (part if len(part) == 1 else as_text(part) for part in name.split("_"))
    return f"{head}_{{{','.join(tail)}}}" if tail else head


def claim_latex(claim: Claim, expr: sp.Basic) -> str:
    """A formula in the notation of a claim's paper."""
    return to_latex(expr, {symbol: q.latex for symbol, q in claim.quantities.items() if q.latex})


def statement_latex(claim: Claim, side: sp.Expr, derived: sp.Expr | None = None) -> str:
    """The claim as an equation with `side` on the right. Where it has no name, a short derived side stands for one."""
    left = claim.name
    if left is None and derived is not None and sp.count_ops(derived) <= 60:
        left = claim.enclose(derived)
    relation = _RELATIONS[claim.relation] if isinstance(claim, Inequality) else "="
    if isinstance(claim, Approximation) or (isinstance(claim, Number) and claim.within):
        relation = r"\approx"
    opening = claim_latex(claim, left) if left is not None else as_text("the derived side")
    right = claim_latex(claim, claim.enclose(side))
    return right if left is None and derived is None else f"{opening} {relation} {right}"
