"""Claims and papers as HTML, with their formulas typeset. Nothing is derived or judged here."""

import sympy as sp
from markupsafe import Markup

from wakeproof.derivations.claims.claim import Claim, Quantity, Step
from wakeproof.derivations.claims.paper import Paper
from wakeproof.derivations.export.latex import claim_latex, statement_latex, to_latex
from wakeproof.showing.mathml import typeset
from wakeproof.showing.notebook.html import folded, heading, paragraphs, record, table


def formula(expr: sp.Basic) -> Markup:
    return typeset(to_latex(expr))


def statement(claim: Claim, side: sp.Expr, derived: sp.Expr | None = None) -> Markup:
    if derived is None and isinstance(claim, Step) and isinstance(claim.derived, sp.Basic):
        derived = claim.derived
    return typeset(statement_latex(claim, side, derived))


def abbreviation(claim: Claim, name: sp.Expr) -> Markup:
    return typeset(claim_latex(claim, sp.Eq(name, claim.given[name], evaluate=False)))


def notation(quantity: Quantity) -> Markup:
    return typeset(quantity.latex or to_latex(sp.Symbol(quantity.symbol.name)))


def claim_fields(claim: Claim, derived: sp.Expr | None = None) -> dict[str, str]:
    return {
        "printed": statement(claim, claim.printed, derived),
        "with": Markup("<br>").join(abbreviation(claim, name) for name in claim.given),
        "uses": ", ".join(claim.uses),
        "text": "" if claim.text == "legible" else claim.text,
        "note": claim.note,
    }


def claim_html(claim: Claim) -> Markup:
    fields = claim_fields(claim)
    if claim.correction is not None:
        fields["correction offered"] = statement(claim, claim.correction)
    return heading(f"({claim.label}) {claim.about}") + record(fields)


def paper_html(paper: Paper) -> Markup:
    symbols = [
        (notation(q), q.meaning, formula(q.dimension), ", ".join(q.domain.describe()) or "real")
        for q in paper.quantities.values()
    ]
    claims = [(claim.label, claim.about, statement(claim, claim.printed)) for claim in paper.claims]
    return (
        heading(paper.title)
        + paragraphs([paper.citation, paper.summary])
        + folded("Notation", table(("symbol", "meaning", "dimension", "domain"), symbols))
        + table(("label", "about", "printed"), claims)
    )
