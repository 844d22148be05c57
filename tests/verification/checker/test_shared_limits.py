"""A claim under integral signs is not upheld on its integrand alone."""

from dataclasses import replace

import pytest
from sympy import Integral, Rational, cos, exp, oo, pi, sin, sqrt

import wakeproof
from wakeproof.derivations.claims.claim import Step


@pytest.fixture
def paper():
    paper = wakeproof.Paper("test")
    paper.x, paper.y, paper.R = (paper.symbol(name, "a number") for name in "xyR")
    paper.a = paper.symbol("a", "a number", where="a > 0")
    return paper


def last(paper):
    return wakeproof.audit(paper, jobs=1).findings[-1]


@pytest.mark.parametrize("is_enclosed", [False, True])
@pytest.mark.parametrize(
    ("ends", "verdict", "limits"),
    [
        ((-pi, pi), "proved", "carried"),
        ((-pi, pi / 3), "refuted", "compared"),
        ((0, 2 * pi), "confirmed", "compared"),
    ],
)
def test_the_same_quantity_under_other_limits(paper, is_enclosed, ends, verdict, limits):
    x, first = paper.x, paper.a * sin(paper.x) ** 2
    if is_enclosed:
        paper.define("1", paper.R, Integral(first, (x, -pi, pi)))
    else:
        paper.define("1", paper.R, first, under=[(x, -pi, pi)])
    paper.identity("2", first, paper.a * (1 - cos(x) ** 2), name=paper.R, uses="1", under=[(x, *ends)])
    finding = last(paper)
    assert finding.verdict in (verdict, verdict.replace("proved", "confirmed"))
    assert finding.judgement.evidence["limits"] == limits


def test_a_special_case_under_other_limits_is_neither_upheld_nor_accused(paper):
    x, first = paper.x, exp(-paper.a * paper.x**2)
    paper.define("1", paper.R, first, under=[(x, -oo, oo)])
    folded = 2 * first.subs(paper.a, 1)
    paper.identity("2", folded, 2 * exp(-(x**2)), name=paper.R, uses="1", under=[(x, 0, oo)])
    assert "with `limits`" in last(paper).judgement.summary
    carried = paper.limits_of("1").folded(x, -x)
    paper.identity("3", folded, 2 * exp(-(x**2)), name=paper.R, uses="1", under=[(x, 0, oo)], limits=carried)
    assert last(paper).judgement.holds


def test_a_change_of_variable_is_held_to_the_whole_integral(paper):
    x, y = paper.x, paper.y
    paper.define("1", paper.R, sin(x) * exp(paper.a * cos(x)), under=[(x, 0, pi / 2)])
    for label, end in (("2", 1), ("3", Rational(1, 2))):
        paper.identity(label, exp(paper.a * y), exp(paper.a * y), name=paper.R, uses="1", under=[(y, 0, end)])
    assert [finding.judgement.holds for finding in wakeproof.audit(paper, jobs=1).findings] == [
        True,
        True,
        False,
    ]


def test_integrands_alone_are_named_as_such(paper):
    paper.identity("1", sin(2 * paper.x), 2 * sin(paper.x) * cos(paper.x), under=[(paper.x, 0, 1)])
    assert "Only the integrands were compared" in last(paper).judgement.summary


def test_limits_are_carried_through_each_step(paper):
    x, y, a = paper.x, paper.y, paper.a
    paper.define("1", paper.R, cos(x), under=[(x, -pi, pi), (a, 0, oo)])
    quarter = paper.limits_of("1").folded(x, -x).folded(x, pi - x)
    assert quarter.ranges()[x] == (0, pi / 2)
    assert quarter.changed(x, y, cos(x)).ranges()[y] == (0, 1)
    branches = [quarter.changed(a, y, a - sqrt(a), piece).ranges()[y] for piece in (0, 1)]
    assert branches == [(Rational(-1, 4), 0), (Rational(-1, 4), oo)]


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (lambda limits, x, y: limits.folded(x, 1 - x), "does not reflect"),
        (lambda limits, x, y: limits.changed(x, x, cos(x)), "2 monotonic pieces"),
        (lambda limits, x, y: limits.changed(x, y, 2 * x), "give none for x"),
    ],
)
def test_a_step_that_does_not_apply_is_undecided(paper, step, cause):
    x = paper.x
    paper.define("1", paper.R, cos(x), under=[(x, -1, 1)])
    paper.identity("2", cos(x), cos(x), under=[(x, 0, 1)], limits=step(paper.limits_of("1"), x, paper.y))
    assert last(paper).verdict == "undecided"
    assert cause in last(paper).judgement.summary


def test_a_correction_stands_under_the_carried_limits(paper):
    x = paper.x
    paper.define("1", paper.R, exp(x), under=[(x, 0, 1)])
    paper.identity("2", exp(x), exp(x), under=[(x, 0, 2)], limits="1", correction=exp(x))
    row = last(paper).row()
    assert (row["verdict"], row["correction"]["expression"]) == ("refuted", "Integral(exp(x), (x, 0, 1))")
    assert not last(paper).uncorrected


@pytest.mark.xdist_group("audit")
@pytest.mark.parametrize(
    ("name", "label", "variable", "end"),
    [
        ("chakraborty1980", "22", "psi", lambda _: pi / 3),
        ("maruo1956", "21", "theta", lambda _: pi / 3),
        ("bhattacharyya1958", "19", "tau", lambda t: t / 2),
        ("wehausen1964", "20", "theta", lambda _: pi),
    ],
)
def test_a_changed_limit_in_a_shipped_paper_is_refuted(name, label, variable, end):
    shipped, paper = wakeproof.load_paper(name), wakeproof.Paper(name)
    claim = shipped.labelled(label)[0]
    under = tuple((*sign[:2], end(sign[2])) if sign[0].name == variable else sign for sign in claim.under)
    paper.claims = [replace(claim, under=under, uses=())]
    assert last(paper).verdict == "refuted"
    steps = [claim for claim in shipped.claims if isinstance(claim, Step) and claim.under]
    assert [claim.label for claim in steps if claim.limits is None] == []
