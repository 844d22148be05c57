import pytest
import sympy as sp

import wakeproof

LADDER = {"ladder": [100, 200, 400], "tolerance": 1e-12}


@pytest.fixture
def paper():
    return wakeproof.Paper("test")


def verdicts(paper):
    return [finding.verdict for finding in wakeproof.audit(paper, jobs=1).findings]


def test_a_side_that_diverges_is_refuted_unless_both_do(paper):
    x, a, n = (
        paper.symbol("x", "a variable"),
        paper.symbol("a", "a rate"),
        paper.symbol("n", "large", where="n > 0"),
    )
    growing = sp.Integral(1 / (a + x), (x, 0, sp.oo))
    paper.agreement("1", 1 / a, sp.Integral(sp.exp(-a * x), (x, 0, sp.oo)), [{a: 2}], 10)
    paper.agreement("2", 1 / a, growing, [{a: 2}], 10)
    paper.agreement("3", 2 * growing, growing, [{a: 2}], 10)
    paper.convergence("4", 1 / a + 1 / n, growing, order=1, large=n, at=[{a: 2}], **LADDER)
    assert verdicts(paper) == ["confirmed", "refuted", "undecided", "refuted"]


def test_a_point_with_no_value_hides_no_refutation_and_allows_no_pass(paper):
    a = paper.symbol("a", "a number")
    paper.agreement("1", sp.sin(2 * a) / a, sp.sin(a) * sp.cos(a) / a, [{a: 0}, {a: 2}], 10)
    paper.agreement("2", sp.sin(2 * a) / a, 2 * sp.sin(a) * sp.cos(a) / a, [{a: 0}, {a: 2}], 10)
    assert verdicts(paper) == ["refuted", "undecided"]


def test_an_error_that_oscillates_unexpectedly_is_refuted_only_if_it_is_too_large(paper):
    n = paper.symbol("n", "large", where="n > 0")
    for power in (1, 2):
        for rate in range(1, 9):
            paper.convergence(
                f"{power}-{rate}", sp.sin(rate * n) / n**power, 0, order=2, large=n, at=[{}], **LADDER
            )
    found = verdicts(paper)
    assert found[:8] == ["refuted"] * 8
    assert "refuted" not in found[8:]


def test_rungs_that_near_the_zeros_of_the_error_prove_nothing(paper):
    n = paper.symbol("n", "large", where="n > 0")
    paper.convergence("1", sp.sin(n), 0, order=0.5, large=n, at=[{}], ladder=[10**3, 10**4, 10**5])
    assert verdicts(paper) == ["refuted"]


def test_places_beside_the_rungs_stay_where_the_claim_has_a_meaning(paper):
    n, m = paper.symbol("n", "terms", where="n > 0"), paper.symbol("m", "an index", where="m integer")
    options = {"large": n, "at": [{}], **LADDER}
    for order in (1, 2):
        paper.convergence("sum", sp.Sum(1 / m**2, (m, 1, n)), sp.pi**2 / 6, order=order, **options)
    paper.convergence(
        "edge", sp.Piecewise((1 / n, n <= 400), (1, True)), 0, order=1, where="n <= 400", **options
    )
    assert verdicts(paper) == ["approximate", "refuted", "approximate"]


def test_an_error_beyond_the_range_of_a_float_is_measured(paper):
    n = paper.symbol("n", "large", where="n > 0")
    paper.convergence("1", sp.exp(-n) + sp.exp(-10 * n), sp.exp(10 * n), order=1, large=n, at=[{}], **LADDER)
    paper.convergence("2", sp.exp(-10 * n), 0, order=1, large=n, at=[{}], **LADDER)
    assert verdicts(paper) == ["refuted", "approximate"]


def test_other_units_keep_the_case(paper):
    g, length, speed = (paper.symbol(*own) for own in (("g", "", "L/T^2"), ("l", "", "L"), ("U", "", "L/T")))
    point = paper.in_odd_units({g: 1, length: 1, speed: 0.3})
    assert 1 not in point.values()
    assert (speed / sp.sqrt(g * length)).subs(point) == sp.Rational(3, 10)
    with pytest.raises(wakeproof.InputError, match="no symbol z"):
        paper.in_odd_units({sp.Symbol("z"): 1})
