"""Is this formula right?"""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import sympy as sp

from wakeproof.derivations.errors import InputError, brief
from wakeproof.derivations.formulas.arguments import at_most, read_formula, symbols_in, two_sides
from wakeproof.derivations.formulas.dependence import require_no_hidden_dependence, solved_for
from wakeproof.derivations.formulas.domain import Condition, Domain, parse_domain
from wakeproof.derivations.formulas.held import substituted, transformed
from wakeproof.derivations.formulas.vocabulary import CONSTANTS, OPERATORS
from wakeproof.files import require_writable, write_whole
from wakeproof.verification.checker.allowance import FOR_ONE_FORMULA
from wakeproof.verification.checker.two_formulas import check_identity
from wakeproof.verification.checker.verdicts import Judgement

_MISTAKEN = {"i": "the imaginary unit is I", "e": "Euler's number is E"}


def check(
    lhs: str | sp.Expr,
    rhs: str | sp.Expr | None = None,
    where: Condition | Iterable[Condition] = (),
    timeout: float | None = None,
    *,
    functions: str | Iterable[str] = (),
    dependent: str | Iterable[str] = (),
    script: Path | str | None = None,
) -> Judgement:
    """Judge `lhs = rhs` for all values of the symbols that satisfy `where`.

    Args:
        lhs: Text in SymPy's syntax or in LaTeX, or a SymPy expression.
        rhs: What it is said to equal. Without it, `lhs` is a whole equation, with one `=`.
        where: Conditions such as "a > 0" or "n integer": one, or a list. Symbols are real unless stated.
        timeout: In seconds. It also sets how much work the checker may do.
        functions: The names of arbitrary smooth functions. The identity is tested on several unlike ones.
        dependent: The names of symbols that are functions of the others, each through an equation in `where`.
        script: A file to write, with a program that recomputes the counterexample by mpmath alone.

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
    if script is not None:
        require_writable(Path(script))
    lhs, rhs = two_sides(lhs, rhs)
    declared, symbols = names_given(functions, "a function"), symbols_in(lhs, rhs)
    sides = [
        # Symbols without assumptions, and all else held: SymPy may not change what is to be judged.
        read_formula(side, f"the {name} side", symbols, new_symbol=sp.Symbol, held=True, functions=declared)
        for side, name in ((lhs, "left"), (rhs, "right"))
    ]
    symbols = {s.name: s for side in sides for s in side.atoms(sp.Symbol)} | symbols_in(*sides)
    for name in declared & symbols_in(*sides).keys():
        raise InputError(f"{name} is an arbitrary function, so it needs its arguments, as in {name}(x)")
    domain = parse_domain(where, symbols, new_symbol=sp.Symbol)
    unknowns = [
        symbols.get(name, sp.Symbol(name)) for name in sorted(names_given(dependent, "a dependent symbol"))
    ]
    sides, domain = solved_for(unknowns, sides, domain)
    require_no_hidden_dependence(sides, domain)
    judgement = check_identity(*_with_kinds_of_limits(sides, domain), domain, allowance)
    hints = [
        f"Here {name} is a {'complex' if domain.kind(symbols[name]) == 'complex' else 'real'} symbol; {meant}."
        for name, meant in _MISTAKEN.items()
        if name in symbols_in(*sides) and not judgement.holds
    ]
    if script is not None:
        write_script(judgement, script)
    return replace(judgement, summary=" ".join([judgement.summary, *hints]))


def write_script(judgement: Judgement, path: Path | str) -> None:
    if judgement.script is None:
        warnings.warn(
            f"{path} was not written: the evidence has no value that mpmath can compute", stacklevel=3
        )
        return
    write_whole(Path(path), judgement.script)
    if judgement.details.get("mpmath") == "silent":
        warnings.warn(f"mpmath did not reach these values, so {path} may not show them", stacklevel=3)


def names_given(given: str | Iterable[str], what: str) -> set[str]:
    listed = (
        [given]
        if isinstance(given, str | sp.Basic) or not isinstance(given, Iterable)
        else at_most(given, 100)
    )
    names = {name.strip() for item in listed for name in str(item).split(",")}
    for name in (name for name in names if not name.isidentifier() or name in (*CONSTANTS, *OPERATORS)):
        raise InputError(f"{brief(name)} cannot be the name of {what}")
    return names


def _with_kinds_of_limits(sides: list[sp.Expr], domain: Domain) -> tuple[sp.Expr, sp.Expr]:
    """A limit may be taken through the integers, or in the plane, which only its variable can say."""

    def marked(part: sp.Basic) -> sp.Basic:
        kind = domain.kind(part.args[1]) if isinstance(part, sp.Limit) else "real"
        if kind == "real":
            return part
        x = part.args[1]
        twin = {x: sp.Symbol(x.name, **{"complex" if kind == "complex" else "integer": True})}
        return sp.Limit(substituted(part.args[0], twin), twin[x], *part.args[2:])

    return transformed(sides[0], marked), transformed(sides[1], marked)
