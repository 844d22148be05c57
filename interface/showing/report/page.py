"""The audit as one HTML page, with its style, font, script and pictures inside it."""

import base64
import gzip
from collections import Counter
from importlib.resources import files
from typing import Any

import jinja2

import wakeproof
from wakeproof.derivations.claims.fault import KINDS
from wakeproof.derivations.claims.paper import Paper
from wakeproof.derivations.export.latex import claim_latex
from wakeproof.showing.mathml import typeset
from wakeproof.showing.notebook import results as markup
from wakeproof.showing.plots.style import claim_plot
from wakeproof.showing.report.errata import ENTRY_HEADINGS, digests, entry_cells, headline, split_figures
from wakeproof.verification.audit.finding import Finding
from wakeproof.verification.checker.verdicts import Verdict

MEANINGS = {
    Verdict.PROVED: "reduced to an identity by computer algebra, and sampling agrees",
    Verdict.CONFIRMED: "holds numerically at points across its domain, edges included",
    Verdict.APPROXIMATE: "offered as an approximation, and its error shrinks as claimed",
    Verdict.DEFINITION: "names something or is taken from elsewhere; its dimensions agree",
    Verdict.REFUTED: "fails, at a point that survives doubling the precision",
    Verdict.UNDECIDED: "no method here settles it",
}


def render_template(name: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: _asset(name).decode()),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    font = base64.b64encode(_asset("stix-two-math.woff2")).decode()
    return environment.get_template(name).render(font=font, **values)


def render_page(papers: list[Paper], findings: list[Finding]) -> str:
    listed = digests(papers, findings)
    firsts: dict[tuple[str, str], str] = {}
    anchors = {}
    for place, finding in enumerate(findings, 1):
        anchors[id(finding)] = f"claim-{place}"
        firsts.setdefault((finding.paper, finding.label), f"claim-{place}")
    return render_template(
        "page.html",
        version=wakeproof.__version__,
        digests=listed,
        headline=headline(listed),
        kinds=KINDS,
        split_figures=split_figures,
        packed=_packed,
        entry_headings=ENTRY_HEADINGS,
        entry_cells=entry_cells,
        meanings=MEANINGS,
        counts=Counter(finding.verdict for finding in findings),
        anchor=lambda finding: anchors[id(finding)],
        first=firsts,
        statement=lambda finding, claim: markup.statement(claim, claim.printed, finding.derived),
        formula=lambda claim, expr: typeset(claim_latex(claim, expr)),
        abbreviation=markup.abbreviation,
        notation=markup.notation,
        dimension=lambda quantity: markup.formula(quantity.dimension),
        picture=_picture,
    )


def _asset(name: str) -> bytes:
    return (files(__package__) / "assets" / name).read_bytes()


def _packed(html: str) -> str:
    """What few readers open is most of the page, so the browser unpacks it only then."""
    return base64.b64encode(gzip.compress(html.encode(), mtime=0)).decode()


def _picture(finding: Finding) -> str:
    assert finding.claim.plot and finding.curves
    return (
        "data:image/svg+xml;base64,"
        + base64.b64encode(claim_plot(finding.claim.plot, finding.curves)).decode()
    )
