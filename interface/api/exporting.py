"""Formulas for other programs."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.api.papers import PaperSource, load_paper
from wakeproof.derivations.errors import InputError, brief, sympy_on
from wakeproof.derivations.export import WRITERS, as_sympy_text, require_format
from wakeproof.derivations.export.latex import statement_latex, to_latex
from wakeproof.derivations.export.routines import Draft, drafts, routine_of
from wakeproof.derivations.formulas.arguments import read_formula, symbols_in
from wakeproof.derivations.formulas.domain import Condition, Domain, parse_domain
from wakeproof.verification.accuracy.accounting import Account, account_for
from wakeproof.verification.accuracy.whole import in_mpmath
from wakeproof.verification.checker.isolation import Stopped, run_isolated

Found = TypeVar("Found")
_SECONDS = 40  # for the search, after which the plain form is measured instead


class Code(str):
    """Exported text. Source code also has the fewest `digits` that it was seen to keep, and `notes` on any loss."""

    accounts: Sequence[Account] = ()

    @property
    def digits(self) -> int | None:
        return _fewest([account.digits for account in self.accounts])

    @property
    def plain_digits(self) -> int | None:
        """What the formula would keep as it was typed."""
        return _fewest([account.plain_digits for account in self.accounts])

    @property
    def notes(self) -> list[str]:
        return [note for account in self.accounts for note in account.notes]


def _fewest(counts: list[int | None]) -> int | None:
    known = [count for count in counts if count is not None]
    return min(known) if known and known == counts else None


def export(
    formula: str | sp.Expr, format: str, name: str = "formula", where: Condition | Iterable[Condition] = ()
) -> Code:
    """Write a formula as text for another program. Code is mended where it would lose digits, and then measured.

    Args:
        formula: Text in SymPy's syntax, or a SymPy expression.
        format: "sympy", "latex", "python", "c", "fortran" or "mpmath".
        name: The name of the exported function.
        where: The ranges of the symbols, such as "1e-8 <= x <= 4": one condition, or a list.

    Returns:
        `Code`, which is text: the formula in SymPy's syntax or LaTeX, or the source of a complete function.

    Example:
        >>> import wakeproof
        >>> print(wakeproof.export("sqrt(g*k)", "latex"))
        \\sqrt{g k}
        >>> code = wakeproof.export("sqrt(1 + x) - 1", "python", where="0 <= x <= 1")
        >>> code.plain_digits < 8 < 14 <= code.digits
        True
    """
    if not isinstance(name, str):
        raise InputError(f"the name must be text, not {brief(name)}")
    require_format(format)
    expr = read_formula(formula, "the formula", {}, unknown_functions=True)
    symbols = symbols_in(expr)
    is_typed = isinstance(formula, str) and format not in ("sympy", "latex") and not expr.has(AppliedUndef)
    typed = read_formula(formula, "the formula", symbols, held=True) if is_typed else None
    domain = parse_domain(where, symbols)
    named = symbols_in(*domain.conditions, *domain.kinds)
    for unknown in sorted(named.keys() - symbols_in(expr, typed).keys()):
        if not any(s.name in symbols for s in domain.around([named[unknown]])[1]):
            raise InputError(f"{unknown} has a condition, but is not a symbol of the formula")
    return export_formulas({name: expr}, format, domain, typed)


def export_formulas(
    formulas: dict[str, sp.Expr], format: str, domain: Domain | None = None, typed: sp.Expr | None = None
) -> Code:
    """Named formulas, one to a line or as the functions of one source file."""
    require_format(format)
    domain = domain or Domain()
    with sympy_on("this formula"):
        if format in ("sympy", "latex"):
            return Code("\n".join(map(to_latex if format == "latex" else as_sympy_text, formulas.values())))
        plain = [] if format == "mpmath" else drafts(formulas)
        if plain:
            WRITERS[format](list(map(routine_of, plain)))  # what cannot be written is refused at once
    if format == "mpmath":
        whole = formulas if typed is None else dict.fromkeys(formulas, typed)
        text, accounts = _isolated(partial(in_mpmath, whole, domain), lambda: in_mpmath(whole, domain, False))
    else:
        accounts = [_account(draft, domain, format, typed if len(plain) == 1 else None) for draft in plain]
        text = WRITERS[format]([routine_of(replace(own.draft, remarks=own.notes)) for own in accounts])
    code = Code(text)
    code.accounts = accounts
    return code


def _account(draft: Draft, domain: Domain, format: str, typed: sp.Expr | None) -> Account:
    own = partial(account_for, draft, domain, format, None if draft.supplied else typed)
    unmeasured = Account(draft, None, notes=("Its digits could not be measured.",))
    return _isolated(own, lambda: _isolated(partial(own, mends=False), lambda: unmeasured))


def _isolated(work: Callable[[], Found], instead: Callable[[], Found]) -> Found:
    try:
        return run_isolated(work, _SECONDS)
    except Stopped as stop:
        warnings.warn(f"part of the work on this formula was left undone: {stop}", stacklevel=5)
        return instead()


def export_claim(paper: PaperSource, label: str | int, format: str, corrected: bool = False) -> Code:
    """Write a paper's formulas with one label as text for another program.

    Args:
        paper: A paper's name, the path of a `.py` file (which is run), or a `Paper`.
        label: The label as it is printed, such as "22".
        format: "sympy", "latex", "python", "c", "fortran" or "mpmath".
        corrected: Give the correction, where there is one, in place of the printed form.

    Returns:
        The formulas in SymPy's syntax or LaTeX, or the source of a function for each.

    Example:
        >>> import wakeproof
        >>> wakeproof.export_claim("examples/cylinder.py", "2", "sympy")
        'g/c**2'
    """
    require_format(format)
    claims = load_paper(paper).labelled(label)
    if not corrected and any(claim.correction is not None for claim in claims):
        warnings.warn(
            f"({label}) has a correction; this is the form as transcribed (see --corrected)", stacklevel=2
        )
    sides = [(c, c.printed) for c in (claim.corrected if corrected else claim for claim in claims)]
    if format == "latex":
        return Code("\n".join(statement_latex(claim, side) for claim, side in sides))
    suffixes = [""] if len(sides) == 1 else [f"_{number}" for number in range(1, len(sides) + 1)]
    formulas = {
        f"eq_{claim.label}{suffix}": claim.unfold(claim.enclose(side))
        for (claim, side), suffix in zip(sides, suffixes, strict=True)
    }
    return export_formulas(formulas, format)
