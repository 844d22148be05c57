"""Each public class as HTML."""

from dataclasses import replace
from functools import singledispatch

import numpy as np
import sympy as sp
from markupsafe import Markup

from wakeproof.derivations.asymptotics.result import CriticalPoint, Expansion
from wakeproof.derivations.claims.claim import Claim, Quantity, Step
from wakeproof.derivations.claims.paper import Paper
from wakeproof.derivations.export.latex import claim_latex, statement_latex, to_latex
from wakeproof.numeric.hull.hull import Hull, TableShape
from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.showing.mathml import typeset
from wakeproof.showing.notebook.html import folded, heading, paragraphs, record, table
from wakeproof.verification.audit.finding import Finding
from wakeproof.verification.checker.remainders import RemainderCheck
from wakeproof.verification.checker.verdicts import Judgement
from wakeproof.verification.problems.result import Result

_ROWS_AT_EACH_END = 100  # of a long table in a notebook


@singledispatch
def as_html(result: object) -> Markup:
    return paragraphs([str(result)])


@as_html.register
def _judgement(judgement: Judgement) -> Markup:
    shown = record({"verdict": judgement.verdict, "evidence": judgement.summary})
    if not (points := judgement.details.get("points")):
        return shown
    symbols = list(dict.fromkeys(name for point in points for name in point["at"]))
    keys = [key for key in dict.fromkeys(key for point in points for key in point) if key != "at"]
    rows = [
        [point["at"].get(name, "") for name in symbols] + [point.get(key, "") for key in keys]
        for point in points
    ]
    cells = [["exact" if cell is None else cell for cell in row] for row in rows]
    return shown + folded("The points tested", table(symbols + keys, cells, numbers=True))


@as_html.register
def _finding(finding: Finding) -> Markup:
    fields = claim_fields(finding.claim, finding.derived)
    fields = {
        "verdict": finding.verdict,
        **fields,
        "evidence": finding.judgement.summary,
        "tested": finding.strength,
    }
    if finding.fault:
        fields["fault"] = f"{finding.fault.summary} ({finding.fault.kind})"
    if finding.correction:
        fields["correction"] = statement(finding.claim.corrected, finding.claim.correction, finding.derived)
        fields["its verdict"] = str(finding.correction)
    fields |= {"inherits": ", ".join(finding.inherits), "reaches": ", ".join(finding.reaches)}
    return heading(f"{finding.paper} ({finding.label}) {finding.claim.about}") + record(fields)


@as_html.register
def _point(point: CriticalPoint) -> Markup:
    terms = point.when_present(sp.Add(*point.terms))
    formulas = {"location": point.location, "terms": terms, "order of the rest": point.order}
    return record({"kind": point.kind} | {name: formula(expr) for name, expr in formulas.items()})


@as_html.register
def _expansion(expansion: Expansion) -> Markup:
    conditions = {
        name: Markup(", ").join(map(typeset, own)) for name, own in expansion.conditions_latex().items()
    }
    return record({"expansion": typeset(expansion.statement_latex())} | conditions) + paragraphs(
        expansion.notes
    )


@as_html.register
def _check(check: RemainderCheck) -> Markup:
    fields = {
        "remainder": "shrinks as predicted" if check.passed else "shrinks too slowly",
        "predicted order": f"{check.predicted:g}",
        "measured order": f"{check.measured:.2f}",
        "at": ", ".join(f"{name} = {value}" for name, value in check.at.items()),
    }
    rows = [
        (f"{s.t:g}", s.integral, "below " * (not s.resolved) + f"{s.log_error:.2f}") for s in check.samples
    ]
    return record(fields) + table(("t", "integral", "log10 error"), rows, numbers=True)


@as_html.register
def _offsets(offsets: Offsets) -> Markup:
    rows = ([f"{value:.6g}" for value in row] for row in np.column_stack([offsets.x, offsets.half_breadth]))
    shown = table(["x", *(f"depth {depth:.6g}" for depth in offsets.depth)], rows, numbers=True)
    return folded(f"Half-breadths at {len(offsets.x)} stations and {len(offsets.depth)} waterlines", shown)


@as_html.register
def _hull(hull: Hull) -> Markup:
    fields = Hull.inputs(hull)
    if isinstance(hull.shape, TableShape):
        fields["offsets"] = "{} stations, {} waterlines".format(*hull.shape.offsets.half_breadth.shape)
    else:
        fields["half-breadth over B/2"] = formula(hull.shape.formula.expr)
    return record(fields)


@as_html.register
def _result(result: Result) -> Markup:
    if len(result) <= 2 * _ROWS_AT_EACH_END:
        return table(list(result.columns), result.cells(), numbers=True) + paragraphs(result.remarks)
    first, last = (
        replace(result, columns={name: column[end] for name, column in result.columns.items()}).cells()
        for end in (slice(_ROWS_AT_EACH_END), slice(-_ROWS_AT_EACH_END, None))
    )
    cells = [*first, ["⋮"] * len(result.columns), *last]
    return table(list(result.columns), cells, numbers=True) + paragraphs(
        [f"{len(result)} rows.", *result.remarks]
    )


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
        "formula": claim.provenance,
        "with": Markup("<br>").join(abbreviation(claim, name) for name in claim.given),
        "uses": ", ".join(claim.uses),
        "text": "" if claim.text == "legible" else claim.text,
        "note": claim.note,
    }


@as_html.register
def _claim(claim: Claim) -> Markup:
    fields = claim_fields(claim)
    if claim.correction is not None:
        fields["correction offered"] = statement(claim.corrected, claim.correction)
    return heading(f"({claim.label}) {claim.about}") + record(fields)


@as_html.register
def _paper(paper: Paper) -> Markup:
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
