import ctypes
import time
from dataclasses import replace

import pytest
import sympy as sp

from wakeproof import Paper
from wakeproof.verification.audit.auditing import audit_claims
from wakeproof.verification.checker.allowance import FOR_EACH_CLAIM

QUICK = replace(FOR_EACH_CLAIM, spare=1e5, proof_seconds=0)


@pytest.fixture
def paper():
    return Paper("test")


def judged(paper, allowance=QUICK, jobs=1):
    return audit_claims([(paper, paper.claims)], allowance, jobs)


def verdicts(paper):
    return [finding.verdict for finding in judged(paper)]


def test_dimensions_are_checked_on_every_kind_of_claim(paper):
    x, t = paper.symbol("x", "length", "L", "x > 0"), paper.symbol("t", "time", "T", "t > 0")
    paper.define("1", x, x + x)
    paper.define("2", x, x * t, correction=2 * x)
    paper.identity("3", sp.sin(t) ** 2, 1 - sp.cos(t) ** 2)
    paper.identity("4", x, t)
    found = judged(paper)
    assert [finding.verdict for finding in found] == ["definition", "refuted", "undecided", "refuted"]
    assert found[1].correction.holds
    assert all("dimension" in finding.judgement.summary for finding in found)


def test_dimensions_decide_where_sampling_cannot_only_if_the_derived_side_is_sound(paper):
    x, t = paper.symbol("x", "length", "L", "x > 0"), paper.symbol("t", "time", "T", "t > 0")
    unknown = sp.Integral(sp.sin(sp.exp(sp.exp(u := sp.Symbol("u")))), (u, 0, 50))
    paper.identity("1", x * unknown, 2 * x * unknown, effort=0.01)
    paper.identity("2", x * unknown, t * unknown, effort=0.01)
    paper.identity("3", (x + t) * unknown, t * unknown, effort=0.01)
    assert verdicts(paper) == ["undecided", "refuted", "undecided"]


def test_approximations_have_their_order_measured(paper):
    x = paper.symbol("x", "argument", where="x > 0")
    hankel = sp.sqrt(2 / (sp.pi * x)) * sp.cos(x - sp.pi / 4)
    paper.approximation("1", sp.cos(x), 1 - x**2 / 2, small=x, order=4)
    paper.approximation("2", sp.cos(x), 1 - x**2 / 2, small=x, order=5)
    paper.approximation("3", sp.cos(x), 1 + x**2 / 2, small=x, order=4)
    paper.approximation("4", sp.besselj(0, x), hankel, large=x, order=1.5)
    paper.approximation("5", sp.besselj(0, x), 2 * hankel, large=x, order=1.5)
    found = judged(paper)
    assert [f.verdict for f in found] == ["approximate", "refuted", "refuted", "approximate", "refuted"]
    assert [f.judgement.details["measured_order"] for f in found] == pytest.approx(
        [4, 4, 2, 1.5, 0.5], abs=0.05
    )


def test_numbers_and_tables_are_held_to_their_printed_places(paper):
    x = paper.symbol("x", "argument")
    for figure in ("3.1416", "3.1415", "3.1", "3.10", "3.1417"):
        paper.number("pi", sp.pi, figure)
    paper.number("rough", sp.pi, "3.2", within=0.02)
    paper.table(
        "table-1", sp.exp(x), x, {0: "1.000", 0.5: "1.694", -20: "2.06e-9"}, corrections={0.5: "1.649"}
    )
    found = judged(paper)
    assert [f.verdict[:3] for f in found] == ["con", "con", "con", "ref", "ref", "app", "con", "ref", "con"]
    assert found[7].correction.holds


def test_limits_inequalities_and_arbitrary_functions(paper):
    x = paper.symbol("x", "argument", where="x > 0")
    f = paper.function("f", "any function", trials=[sp.Lambda(x, sp.exp(x)), sp.Lambda(x, x**3)])
    paper.limit("1", sp.sin(x) / x, 1, x, 0)
    paper.limit("2", sp.sin(x) / x, 1, x, sp.oo)
    paper.inequality("3", sp.tanh(x), "<", x)
    paper.inequality("4", sp.sin(x), ">", 0)
    paper.identity("5", sp.Derivative(x * f(x), x), f(x) + x * f(x).diff(x))
    paper.identity("6", sp.Derivative(x * f(x), x), f(x) + x * f(x))  # true of the first trial alone
    assert verdicts(paper) == ["confirmed", "refuted"] * 3


def test_a_fault_is_inherited_and_a_correction_is_checked(paper):
    x = paper.symbol("x", "argument")
    wrong = paper.identity("1", (x + 1) ** 2, x**2 + 1, correction=x**2 + 2 * x + 1)
    slope = paper.identity("2", wrong.diff(x), 2 * x, uses="1")
    paper.identity("3", slope.diff(x), 3, uses="2", correction=4)
    first, second, third = judged(paper)
    assert (first.uncorrected, first.reaches) == (False, ("2", "3"))
    assert (second.verdict, second.inherits) == ("confirmed", ("1",))
    assert (third.uncorrected, third.inherits) == (True, ("1",))


def test_domains_survive_the_trip_to_a_worker(paper):
    x = paper.symbol("x", "argument", where="x > 0")
    for label in "12":
        paper.identity(label, sp.atan(x) + sp.atan(1 / x), sp.pi / 2)
    assert [finding.verdict for finding in judged(paper, jobs=2)] == ["confirmed"] * 2


def test_a_claim_that_crashes_hangs_or_eats_memory_costs_only_itself(paper):
    def hoard():
        kept = []
        while True:
            kept.append(b"x" * 2**24)

    paper.identity("raises", lambda: 1 / 0, 1)
    paper.identity("crashes", lambda: ctypes.string_at(0), 1)
    paper.identity("hangs", lambda: time.sleep(600), 1)
    paper.identity("hoards", hoard, 1)
    paper.identity("lost", 1, 1, text="lost")
    paper.identity("sound", sp.sqrt(4), 2)
    *broken, sound = judged(paper, replace(QUICK, seconds=5, memory=200 * 2**20), jobs=2)
    assert sound.verdict == "confirmed"
    for finding, reason in zip(
        broken, ["ZeroDivisionError", "crashed", "stopped after", "memory", "lost"], strict=True
    ):
        assert finding.verdict == "undecided"
        assert reason in finding.judgement.summary


def test_narrow_failures_are_not_confirmed(paper):
    x = paper.symbol("x", "argument", where="x > 0")
    paper.inequality("1", sp.besselj(0, x), ">", -0.4)
    paper.inequality("2", (x - 1.4) ** 2, ">", 1e-6)
    paper.inequality("3", sp.sin(x), "<", 1)
    paper.inequality("4", sp.sin(x), "<=", 1)
    paper.approximation("5", x**2 * sp.log(x), 0, small=x, order=2)
    assert verdicts(paper) == ["refuted", "refuted", "undecided", "confirmed", "undecided"]
