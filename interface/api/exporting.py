"""Formulas for other programs."""

import warnings

import sympy as sp

from wakeproof.api.formulas import read_formula
from wakeproof.api.papers import PaperSource, load_paper
from wakeproof.api.quantities import brief
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export import export_formulas, require_format
from wakeproof.derivations.export.latex import statement_latex


def export(formula: str | sp.Expr, format: str, name: str = "formula") -> str:
    """A formula as `sympy` or `latex` text, or as a complete `python`, `c` or `fortran` function."""
    if not isinstance(name, str):
        raise InputError(f"the name must be text, not {brief(name)}")
    expr = read_formula(formula, "the formula", {}, unknown_functions=True)
    return export_formulas({name: expr}, format)


def export_claim(paper: PaperSource, label: str | int, format: str, corrected: bool = False) -> str:
    """The formulas with this label as they are printed, or with `corrected` as they should be."""
    require_format(format)
    claims = load_paper(paper).labelled(label)
    if not corrected and any(claim.correction is not None for claim in claims):
        warnings.warn(
            f"({label}) has a correction; this is the form as transcribed (see --corrected)", stacklevel=2
        )
    sides = [(c, c.correction if corrected and c.correction is not None else c.printed) for c in claims]
    if format == "latex":
        return "\n".join(statement_latex(claim, side) for claim, side in sides)
    suffixes = [""] if len(sides) == 1 else [f"_{number}" for number in range(1, len(sides) + 1)]
    formulas = {
        f"eq_{claim.label}{suffix}": claim.unfold(claim.enclose(side))
        for (claim, side), suffix in zip(sides, suffixes, strict=True)
    }
    return export_formulas(formulas, format)
