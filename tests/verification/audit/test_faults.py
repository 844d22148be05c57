"""Refuted claims are counted as faults, and no formula of ours is shown as an author's."""

import pytest
from sympy import Rational, exp, pi

import wakeproof
from wakeproof.derivations.claims.claim import Number
from wakeproof.derivations.papers import paper_names


@pytest.fixture
def paper():
    paper = wakeproof.Paper("test", reliable="Rely on (3).")
    x = paper.symbol("x", "a number", where="x > 0")
    paper.identity("1", 2 * x, x, correction=2 * x)
    paper.identity("2", 4 * x**2, x**2, source="prose", correction=4 * x**2)
    paper.identity("3", x + x, 2 * x)
    paper.table("T", pi * x, x, {1: "3.15", 2: "8.28", 3: "9.42"})
    return paper


def test_declared_faults_gather_their_claims(paper):
    paper.fault("digit", "misprint", "A wrong digit.", {"T": [2]})
    paper.fault("half", "mistake", "A half is lost.", "2 1")
    paper.fault("unfounded", "mistake", "Never shown.", "3")
    audit = wakeproof.audit(paper, jobs=1)
    assert [(row["fault"], row["kind"]) for row in audit.rows()] == [
        *[("half", "mistake")] * 2,
        (None, None),
        ("test (T), last place", "rounding"),
        ("digit", "misprint"),
        (None, None),
    ]
    assert [finding.label for finding in audit.faults["half"]] == ["2", "1"]
    assert "1 fault of consequence and 2 small slips" in str(audit)
    assert "Never shown" not in str(audit)


def test_an_unforeseen_fault_withdraws_the_papers_own_assurance(paper):
    assert "Rely on" not in str(wakeproof.audit(paper, jobs=1))
    paper.fault("all", "mistake", "Everything.", "1 2 T")
    assert "Rely on (3)." in str(wakeproof.audit(paper, jobs=1))


def test_a_statement_of_prose_is_not_shown_as_transcribed(paper, tmp_path):
    page = wakeproof.audit(paper, jobs=1).write_findings(tmp_path / "f.md").read_text("utf-8")
    assert "**(1)** As transcribed:" in page
    assert "**(2)** Our statement of the author's words:" in page


@pytest.mark.parametrize(
    ("printed", "holds"), [("68.0", True), ("68.9", True), ("67.4", False), ("69.1", False)]
)
def test_a_rounded_input_stands_for_any_value_that_gives_it(printed, holds):
    paper = wakeproof.Paper("test")
    t = paper.symbol("t", "a number")
    paper.number("1", 10 * t, printed, rounded={t: "6.8"})
    assert wakeproof.audit(paper, jobs=1).findings[0].judgement.holds is holds


def test_a_counterexample_is_of_ordinary_size():
    example = wakeproof.check("exp(-40*x)", "2*exp(-40*x)", "x > 0").evidence["counterexample"]
    assert 1e-16 < float(example["left"]) == pytest.approx(float(exp(-40 * Rational(example["at"]["x"]))))


@pytest.mark.xdist_group("audit")
@pytest.mark.parametrize("name", paper_names())
def test_a_shipped_paper_keeps_to_one_standard(name):
    paper = wakeproof.load_paper(name)
    wrong = [claim for claim in paper.claims if claim.correction is not None]
    assert [claim.label for claim in wrong if not any(fault.explains(claim) for fault in paper.faults)] == []
    assert [claim.label for claim in wrong if "scan" in claim.note and claim.text == "legible"] == []
    assert [claim.label for claim in paper.claims if isinstance(claim, Number) and claim.within] == []
    assert [own.symbol for own in paper.quantities.values() if len(own.trials) == 1] == []


def test_strict_fails_on_an_undecided_claim(run, tmp_path):
    source = "import wakeproof\npaper = wakeproof.Paper('p')\nx = paper.symbol('x', 'x')\n"
    (tmp_path / "p.py").write_text(source + "paper.identity('1', x, x, text='lost')\n")
    assert [run("audit", "p.py", *flag).returncode for flag in ([], ["--strict"])] == [0, 1]
