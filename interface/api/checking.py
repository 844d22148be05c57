"""Is this formula right?"""

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp

from wakeproof.derivations.formulas.arguments import read_formula, symbols_in
from wakeproof.derivations.formulas.domain import INTEGER_KINDS, Condition, parse_domain
from wakeproof.verification.checker.allowance import FOR_ONE_FORMULA
from wakeproof.verification.checker.judging import check_identity
from wakeproof.verification.checker.verdicts import Judgement

_MISTAKEN = {"i": "the imaginary unit is I", "e": "Euler's number is E"}


def check(
    lhs: str | sp.Expr,
    rhs: str | sp.Expr,
    where: Condition | Iterable[Condition] = (),
    timeout: float | None = None,
) -> Judgement:
    """Judge `lhs = rhs` for all values of the symbols that satisfy `where`.

    Args:
        lhs: Text in SymPy's syntax, or a SymPy expression.
        rhs: What it is said to equal.
        where: Conditions such as "a > 0" or "n integer": one, or a list. Symbols are real unless stated.
        timeout: In seconds. It also sets how much work the checker may do.

    Returns:
        A `Judgement`, with its `verdict` and `evidence`.

    Example:
        >>> import wakeproof
        >>> print(wakeproof.check("sqrt(x^2)", "x").verdict)
        refuted
        >>> wakeproof.check("sqrt(x^2)", "x", "x > 0").holds
        True
    """
    allowance = FOR_ONE_FORMULA.within(timeout)
    symbols = symbols_in(lhs, rhs)
    left, right = (_side(side, name, symbols) for side, name in ((lhs, "left"), (rhs, "right")))
    symbols = symbols_in(left, right)
    domain = parse_domain(where, symbols, new_symbol=sp.Symbol)
    # A limit may be taken through the integers, which only the symbol itself can say.
    through = {limit.args[1] for side in (left, right) for limit in side.atoms(sp.Limit)}
    whole = {s: sp.Symbol(s.name, integer=True) for s in through if domain.kind(s) in INTEGER_KINDS}
    judgement = check_identity(left.xreplace(whole), right.xreplace(whole), domain, allowance)
    hints = [
        f"Here {name} is a {'complex' if domain.kind(symbols[name]) == 'complex' else 'real'} symbol; {meant}."
        for name, meant in _MISTAKEN.items()
        if name in symbols and not judgement.holds
    ]
    return replace(judgement, summary=" ".join([judgement.summary, *hints]))


def _side(side: str | sp.Expr, name: str, symbols: dict[str, sp.Symbol]) -> sp.Expr:
    # Symbols without assumptions and calls held back: SymPy may not change what is to be judged.
    return read_formula(side, f"the {name} side", symbols, new_symbol=sp.Symbol, held=True)
