"""Formulas for other programs."""

import warnings

import sympy as sp

from wakeproof.api.papers import PaperSource, load_paper
from wakeproof.derivations.errors import InputError, brief
from wakeproof.derivations.export import export_formulas, require_format
from wakeproof.derivations.export.latex import statement_latex
from wakeproof.derivations.formulas.arguments import read_formula


def export(formula: str | sp.Expr, format: str, name: str = "formula") -> str:
    """Write a formula as text for another program.

    Args:
        formula: Text in SymPy's syntax, or a SymPy expression.
        format: "sympy", "latex", "python", "c" or "fortran".
        name: The name of the exported function.

    Returns:
        The formula in SymPy's syntax or LaTeX, or the source of a complete function.

    Example:
        >>> import wakeproof
        >>> print(wakeproof.export("sqrt(g*k)", "latex"))
        \\sqrt{g k}
    """
    if not isinstance(name, str):
        raise InputError(f"the name must be text, not {brief(name)}")
    expr = read_formula(formula, "the formula", {}, unknown_functions=True)
    return export_formulas({name: expr}, format)


def export_claim(paper: PaperSource, label: str | int, format: str, corrected: bool = False) -> str:
    """Write a paper's formulas with one label as text for another program.

    Args:
        paper: A paper's name, the path of a `.py` file (which is run), or a `Paper`.
        label: The label as it is printed, such as "22".
        format: "sympy", "latex", "python", "c" or "fortran".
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
        return "\n".join(statement_latex(claim, side) for claim, side in sides)
    suffixes = [""] if len(sides) == 1 else [f"_{number}" for number in range(1, len(sides) + 1)]
    formulas = {
        f"eq_{claim.label}{suffix}": claim.unfold(claim.enclose(side))
        for (claim, side), suffix in zip(sides, suffixes, strict=True)
    }
    return export_formulas(formulas, format)
