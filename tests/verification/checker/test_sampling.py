from itertools import islice

import pytest
import sympy as sp

from wakeproof import InputError
from wakeproof.derivations.formulas.domain import parse_domain
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.verification.checker.sampling import Sampler
from wakeproof.verification.evaluation import Evaluator

a, b, n = sp.symbols("a b n", real=True)


def points(formula, *where):
    sampler = Sampler([parse_formula(formula)], parse_domain(where), Evaluator())
    return [p for p in map(sampler.draw, [*sampler.essential(), *islice(sampler.further(), 40)]) if p]


@pytest.mark.parametrize(
    "where",
    [["0 < a < b < 1"], ["a^2 + b^2 < 1"], ["1000 < a < 1001", "b > Abs(a)"], ["a*b > 7", "a + b < 0"]],
)
def test_points_satisfy_the_conditions(where):
    drawn = points("a*b", *where)
    assert len(drawn) > 20
    assert all(condition.subs(point) for point in drawn for condition in parse_domain(where).conditions)


def test_signs_zero_and_decades_are_covered():
    values = [point[a] for point in points("a")]
    assert 0 in values
    for sign in (1, -1):
        sizes = [sign * value for value in values if sign * value > 0]
        assert min(sizes) < 1e-5 < 1e5 < max(sizes)


def test_a_closed_edge_is_hit_and_an_open_one_approached():
    values = [point[a] for point in points("a", "1 < a <= pi")]
    assert sp.pi in values
    assert 1 < min(values) < 1.00001


def test_integers_start_at_their_bound():
    values = {point[n] for point in points("n", "n odd", "n > 2")}
    assert min(values) == 3
    assert all(value % 2 == 1 for value in values)


def test_the_same_points_every_time():
    assert points("a + b", "a > b") == points("a + b", "a > b")


def test_an_empty_domain_is_bad_input():
    with pytest.raises(InputError, match="no point"):
        points("a", "a > b", "b > a + 1")
