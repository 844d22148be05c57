"""What a notebook shows: tables and typeset formulas, in which a user's text stays text."""

import pickle
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy as sp

import wakeproof
from wakeproof.derivations.display import Listing
from wakeproof.verification.checker.remainders import Sample

TEXT = "<b>bold</b> & $x$"


def shown(result):
    """The text and the tags. It must be well formed, and keep MathJax off all of it."""
    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>".replace("<br>", "<br/>"))
    tags = {element.tag for element in page.iter()}
    assert all("mathjax_ignore" in part.get("class") for part in page)
    assert "table" in tags
    assert "b" not in tags
    return " ".join(page.itertext()), tags


@pytest.fixture(scope="module")
def paper():
    paper = wakeproof.Paper(TEXT, citation=TEXT, summary=TEXT)
    x, y = paper.symbol("x", TEXT), paper.symbol(TEXT, "a name that is markup")
    paper.define("1", y, x**2, about=TEXT)
    paper.identity("2", x + x, 3 * x, about=TEXT, note=TEXT, correction=2 * x, uses="1", given={y: x**2})
    paper.identity("3", lambda: pytest.fail("derived only to be shown"), x)
    return paper


@pytest.fixture(scope="module")
def wigley():
    return wakeproof.Hull("wigley", 1, 0.1, 0.0625)


def test_every_public_class_of_result_has_a_display():
    classes = [name for name in wakeproof.__all__ if isinstance(getattr(wakeproof, name), type)]
    plain = [name for name in classes if not hasattr(getattr(wakeproof, name), "_repr_html_")]
    assert plain == ["Code", "InputError", "Plot", "PrincipalValue", "TheoryWarning", "Verdict"]


def test_a_paper_and_its_claims(paper):
    for result in (paper, paper.claims[0], paper.labelled("2")):
        text, tags = shown(result)
        assert TEXT in text
        assert "math" in tags
    assert "correction offered" in shown(paper.claims[1])[0]


def test_a_judgement():
    text, _ = shown(wakeproof.check("x + x", "3*x"))
    assert "refuted" in text
    assert "multiplied by 2/3" in text
    assert TEXT in shown(wakeproof.Judgement(wakeproof.Verdict.UNDECIDED, TEXT))[0]


def test_an_audit_and_its_findings(paper):
    verdicts = [
        wakeproof.Judgement(wakeproof.Verdict(name), TEXT) for name in ("definition", "refuted", "proved")
    ]
    findings = [
        wakeproof.Finding(paper.name, paper.claims[0], verdicts[0]),
        wakeproof.Finding(paper.name, paper.claims[1], verdicts[1], correction=verdicts[2]),
    ]
    audit = wakeproof.Audit([paper], findings)
    for result in (audit, audit.errata, audit["2"], findings[1]):
        text, tags = shown(result)
        assert "refuted" in text and "As transcribed" in text
        assert f"proved: {TEXT}" in text
        assert "math" in tags


def test_a_listing_is_still_a_list():
    assert pickle.loads(pickle.dumps(Listing([1]))) == [1]
    assert Listing([1])._repr_html_() is Listing()._repr_html_() is None


def test_a_comparison_gives_its_cause(root, wigley):
    text, _ = shown(wakeproof.compare("michell", root / "examples/my_results.csv", hull=wigley, g=9.81))
    assert "another density: 1000" in text


def test_a_long_result_shows_its_ends(wigley):
    result = wakeproof.free_wave_spectrum(wigley, 0.3, angles="0:80:0.01")
    text, _ = shown(result)
    assert "8001 rows" in text
    assert "79.99" in text
    assert result._repr_html_().count("<tr>") == 202


def test_a_fleet_names_its_failures(wigley):
    text, _ = shown(wakeproof.michell_many([wigley, "<b>.csv"], 0.3, jobs=1))
    assert "error: cannot read <b>.csv" in text


def test_hulls(wigley):
    offsets = wakeproof.Offsets([0, 5, 10], [0, 1], np.outer([0, 0.5, 0], [1, 0.25]))
    table = wakeproof.Hull.from_offsets(offsets, TEXT)
    assert "math" in shown(wigley)[1]
    assert "0.125" in shown(offsets)[0]
    assert TEXT in shown(table)[0]
    assert TEXT in shown(wakeproof.particulars(table))[0]
    assert "volume inf" in shown(wakeproof.particulars(wakeproof.Hull("strut", 1, 0.1, "inf")))[0]


def test_the_parts_of_an_expansion():
    point = wakeproof.CriticalPoint(sp.S.Zero, "end point", (1 / sp.Symbol(TEXT),), sp.Integer(2))
    assert "mfrac" in shown(point)[1]
    check = wakeproof.RemainderCheck({"a": TEXT}, 2.0, 1.0, [Sample(10.0, "0.5", -3.0, False)])
    assert "shrinks too slowly" in shown(check)[0]
    assert "below -3.00" in shown(check)[0]


def test_an_expansion_keeps_its_conditions_and_notes():
    a, t, x = sp.symbols("a t x")
    point = wakeproof.CriticalPoint(sp.S.Zero, "end point", (1 / (a * t),), sp.Integer(2))
    integral = sp.Integral(sp.exp(-a * t * x), (x, 0, 1))
    expansion = wakeproof.Expansion(integral, t, (point,), (a > 0,), (sp.Ne(a, 1),), (TEXT,))
    text, tags = shown(expansion)
    assert "math" in tags
    assert all(part in text for part in ("∼", "where a > 0", "provided that a ≠ 1", TEXT))
    assert all(part in expansion._repr_latex_() for part in (r"a \neq 1", r"bold</b> \& \$x\$"))


def test_closed_forms_have_subscripts_and_upright_names():
    kx = sp.Symbol("kx", real=True)
    formulas = wakeproof.Formulas({"H_series": kx**2, "sin_1": kx, "cos_1_Fr0p3": kx, TEXT: kx})
    assert {"msubsup", "mtext"} <= shown(formulas)[1]
    assert formulas._repr_latex_().splitlines()[:3] == [
        r"$$H_{\text{series}} = k_{x}^{2}$$",
        r"$$\text{sin}_{1} = k_{x}$$",
        r"$$\text{cos}_{1,\text{Fr0p3}} = k_{x}$$",
    ]


def test_a_plot_with_no_path_is_the_same_picture(wigley, tmp_path):
    curve = wakeproof.michell(wigley, [0.3, 0.4])
    picture = wakeproof.plot(curve)
    png, size = picture._repr_png_()
    assert png == wakeproof.plot(curve, tmp_path / "curve.png").read_bytes()
    assert size == {"width": 614}
    assert len(repr(picture)) < 100
