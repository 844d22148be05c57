"""The checks can fail. A seeded sample of mutants runs here; `make mutate` runs them for every claim."""

import itertools
import random
from dataclasses import replace

import pytest
import sympy as sp

import wakeproof
from wakeproof.derivations.claims.claim import Agreement, Convergence, Step
from wakeproof.derivations.claims.figure import Figure
from wakeproof.derivations.claims.mutants import SLIPS, mutants
from wakeproof.derivations.papers import paper_names
from wakeproof.verification.audit.mutation import try_mutants

x, y = sp.symbols("x y", positive=True)


@pytest.fixture
def paper():
    return wakeproof.Paper("test")


def all_mutants(side, slip):
    return set(mutants(side, slip, {}, random.Random(0)))


def trials_of(claims, **options):
    return [trial for _, trials in sorted(try_mutants(claims, jobs=1, **options)) for trial in trials]


def test_each_slip_is_made_in_every_place():
    side = x**3 + 5 * y
    assert all_mutants(side, "sign") == {-side, 5 * y - x**3, x**3 - 5 * y, (-x) ** 3 + 5 * y}
    assert all_mutants(side, "factor") == {2 * side, 2 * x**3 + 5 * y, x**3 + 10 * y, 8 * x**3 + 5 * y}
    assert all_mutants(side, "exponent") == {x**4 + 5 * y, x**3 + 5 * y**2}
    assert all_mutants(side, "dropped") == {x**3, 5 * y}
    assert all_mutants(side, "swapped") == {y**3 + 5 * x}


def test_the_slips_of_a_figure():
    made = [mutant.name for slip in SLIPS for mutant in all_mutants(Figure("3.50"), slip)]
    assert made == ["-3.50", "7.00", "35.0", "0.50", "5.30", "3.54"]


def test_a_weak_point_or_trial_shows_as_a_survivor(paper):
    a = paper.symbol("a", "a number", where="a > 0")
    f = paper.function("f", "any function", trials=[sp.Lambda(a, sp.cos(a))])
    paper.agreement("1", sp.Integral(1, (x, 0, a)), a, [{a: 1}], 10)
    paper.identity("2", f(a) * (sp.sin(a) ** 2 + sp.cos(a) ** 2), f(a))
    survivors = [trial.mutant for trial in trials_of(paper.claims, each=9) if trial.survived]
    assert survivors == [a**2, f(-a)]


def test_only_a_mutant_that_says_nothing_new_is_excused(paper):
    a = paper.symbol("a", "a number")
    paper.identity("1", sp.sqrt(a**2), sp.sign(a) * a)
    paper.inequality("2", sp.sin(a), "<", 2)
    paper.number("3", sp.Rational(96, 100_000), "0.001")
    trials = trials_of(paper.claims, each=9)
    assert {trial.mutant for trial in trials if trial.excused} == {4, Figure("0.000")}
    assert not any(trial.survived for trial in trials)


@pytest.mark.xdist_group("audit")
@pytest.mark.parametrize("name", paper_names())
def test_no_mutant_of_a_seeded_sample_survives(name):
    steps = [
        claim for claim in wakeproof.load_paper(name).claims if isinstance(claim, Step) and not claim.plot
    ]
    # The costly ones are left to `make mutate`.
    steps = [c for c in steps if not isinstance(c, Convergence) and not c.unfold(c.printed).has(sp.Integral)]
    chance = random.Random(f"mutants of {name}")
    corrected = [claim for claim in steps if claim.correction is not None]
    trials = trials_of(chance.sample(steps, 4) + chance.sample(corrected, min(1, len(corrected))))
    assert [trial for trial in trials if trial.survived] == []
    assert sum(not trial.excused for trial in trials) >= 15


@pytest.mark.xdist_group("audit")
@pytest.mark.parametrize("name", paper_names())
def test_no_symbol_is_hidden_by_its_stated_values(name):
    """At 0 or 1 a wrong power does not show, nor does a swap of equal values."""
    hidden = []
    for claim in wakeproof.load_paper(name).claims:
        if isinstance(claim, Agreement | Convergence):
            side = claim.printed if claim.correction is None else claim.correction
            free = [s for s in side.free_symbols & claim.at[0].keys() if s.name not in ("body", "axis")]
            pinned = {condition.lhs for condition in claim.domain.conditions if condition.is_Equality}
            values = {s: [point[s] for point in claim.at] for s in free if s not in pinned}
            hidden += [(claim.label, s) for s, own in values.items() if set(own) <= {0, 1}]
            pairs = itertools.combinations(values, 2)
            hidden += [(claim.label, a, b) for a, b in pairs if values[a] == values[b]]
    assert hidden == []


def test_the_slips_of_a_wave_and_of_a_limit():
    side = sp.Integral(sp.sin(x), (x, 0, 3))
    assert all_mutants(side, "sine") == {side.replace(sp.sin, sp.cos)}
    assert all_mutants(side, "phase") == {sp.Integral(sp.sin(x + sp.pi / 12), (x, 0, 3))}
    assert all_mutants(side, "limit") == {sp.Integral(sp.sin(x), (x, *ends)) for ends in ((1, 3), (0, 2))}


@pytest.mark.xdist_group("audit")
@pytest.mark.parametrize(
    ("name", "label", "place", "symbol"),
    [
        ("wehausen1964", "conjecture", 0, "M_kk"),
        ("wehausen1964", "36", 1, "M_0"),
        ("bhattacharyya1958", "michell", 0, ""),
    ],
)
def test_one_per_cent_in_an_asymptotic_term_is_refuted(name, label, place, symbol):
    claim, paper = wakeproof.load_paper(name).labelled(label)[place], wakeproof.Paper(name)
    (part,) = [s for s in claim.printed.free_symbols if s.name == symbol] or [claim.printed]
    paper.claims = [replace(claim, printed=claim.printed.xreplace({part: part * 101 / 100}), uses=())]
    assert wakeproof.audit(paper, jobs=1).findings[0].verdict == "refuted"
