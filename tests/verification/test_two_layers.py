"""Arb and mpmath share no code here, so each tests the other on random formulas from the whole vocabulary."""

import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

from wakeproof import InputError
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.derivations.formulas.vocabulary import ARGUMENT_COUNTS, FUNCTIONS
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved
from wakeproof.verification.witness import testimony
from wakeproof.verification.witness.program import Side
from wakeproof.verification.witness.testimony import Answer, Meter

LISTED = ["hyper([{}], [{}], {})", "hyper([{}, {}], [{}], {})", "hyper([], [{}], {})", "({})^({})"]
OPERATED = [
    "Derivative({}, x)",
    "Sum(Subs({}, x, x + k), (k, 0, 2))",
    "Integral(Subs({}, x, x + t/8), (t, 0, 1))",
]
NUMBERS = "0 1 2 3 5 -1 -2 -3 1/2 -1/2 3/2 -5/2 2/7 -4/11 17/5 -23/7 I -2*I 1/3+I/2 -5/4+I -3/7-2*I 2-I/3"
X = sp.Symbol("x")


def calls():
    for name, function in FUNCTIONS.items():
        counts = getattr(function, "nargs", None)
        counts = [ARGUMENT_COUNTS[name]] if name in ARGUMENT_COUNTS else counts
        for count in [2] if counts is sp.S.Naturals0 else sorted(counts):
            if name not in ("hyper", "meijerg"):
                yield f"{name}({', '.join(['{}'] * count)})"


CALLS = [*calls(), *LISTED]
numbers = st.sampled_from(NUMBERS.split())


@st.composite
def formulas(draw, call):
    inner = draw(st.sampled_from(["x"] * 40 + [c.format("x") for c in CALLS if c.count("{}") == 1]))
    text = call.format(*[draw(numbers) for _ in range(call.count("{}") - 1)], inner)
    return draw(st.sampled_from(["{}"] * 9 + OPERATED)).format(text)


def hear(text, at):
    """What mpmath says of Arb's value, or None where the formula has none."""
    try:
        formula, point = (
            parse_formula(text, new_symbol=sp.Symbol, held=True),
            {X: parse_formula(at, held=True)},
        )
        value = Evaluator().value(formula, point, 64, Budget(3e5))
    except (InputError, Unresolved, Diverges, OverBudget):
        return None
    if not value.is_finite() or value.rel_accuracy_bits() < 50:
        return None
    x, y = (mp.mpf(part.mid().str(20, radius=False)) for part in (value.real, value.imag))
    found = f"{mp.nstr(x, 14)} {'-' if y < 0 else '+'} {mp.nstr(abs(y), 14)}*I"
    return testimony.testify(Side("left", formula, found), point, Meter(2e5))


@settings(max_examples=5 * settings.default.max_examples)
@given(st.sampled_from(CALLS).flatmap(formulas), numbers)
def test_the_layers_never_disagree(text, at):
    heard = hear(text, at)
    assert heard is None or heard.answer is not Answer.DISAGREES, heard


def test_the_witness_speaks_for_every_function():
    points = [("2", "3/7"), ("1", "17/5"), ("1/3", "3/7"), ("2", "3")]
    unheard = [
        call
        for call in CALLS
        if not any(
            (heard := hear(call.format(*[order] * (call.count("{}") - 1), "x"), at))
            and heard.answer is Answer.AGREES
            for order, at in points
        )
    ]
    assert not unheard
