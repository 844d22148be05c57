import pytest
import sympy as sp

from wakeproof import InputError, Paper
from wakeproof.derivations.papers import builtin_paper


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda p, x: p.symbol("x", "again"), "twice"),
        (lambda p, x: p.symbol("y", "y", "L", "y > z"), "unknown symbol 'z'"),
        (lambda p, x: p.identity("2", x, sp.Symbol("y")), "y was not declared"),
        (lambda p, x: p.identity("2", x, x, uses="7"), "uses '7'"),
        (lambda p, x: p.identity("2", x, "x"), "expected a SymPy formula"),
        (lambda p, x: p.identity("2", x, x / 3.0), "rounded fraction"),
        (lambda p, x: p.identity("2", x, x, usess="1"), "unknown option"),
        (lambda p, x: p.identity("2", x, x, text="blurred"), "legible"),
        (lambda p, x: p.number("2", x, 3.5), "text that is printed"),
        (lambda p, x: p.approximation("2", x, x, order=1), "small"),
        (lambda p, x: p.labelled("9"), "no claim '9'"),
    ],
)
def test_a_faulty_declaration_names_its_fault(declare, message):
    paper = Paper("test")
    with pytest.raises(InputError, match=message):
        declare(paper, paper.symbol("x", "a length", "L", "x > 0"))


def test_grounds_are_followed_at_any_remove():
    paper = Paper("test")
    for label, uses in {"1": "", "2": "1", "3": "", "4": "2"}.items():
        paper.identity(label, 1, 1, uses=uses)
    assert paper.grounds(paper.claims[-1]) == {"1", "2"}


def test_every_numbered_equation_of_chakraborty_has_a_claim():
    labels = {claim.label for claim in builtin_paper("chakraborty1980").claims}
    assert labels >= {str(number) for number in range(1, 25)}
