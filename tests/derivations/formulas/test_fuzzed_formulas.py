"""Any formula or condition is read, or refused with an InputError. None of it runs as code."""

import builtins
from contextlib import suppress

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from wakeproof import InputError
from wakeproof.derivations.formulas import size_limits as sizes
from wakeproof.derivations.formulas.domain import parse_domain
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.derivations.formulas.vocabulary import CONSTANTS, FUNCTIONS, SHORTHANDS

RARE_ATOMS = "199 (-199) 999 1e9 1e-9 1e300 1e3999 (1/3) lambda µ _"
ATOMS = st.sampled_from(["x", "y", "0", "1", "2", "(-1)", "0.5"]) | st.sampled_from(
    [*CONSTANTS, *RARE_ATOMS.split()]
)
NAMES = st.sampled_from([*FUNCTIONS, *SHORTHANDS, "f"])
FORMS = st.sampled_from(
    [
        *["({} + {})", "({} - {})", "({}*{})", "({}/{})", "({})^({})", "(-{})"],
        *["Integral({}, (x, {}, {}))", "Sum({}, (y, {}, {}))", "Product({}, (x, {}, {}))"],
        *["Limit({}, x, {})", "Derivative({}, x, {})", "Subs({}, x, {})", "hyper([{}], [{}], {})"],
        *[
            "Piecewise(({}, x < {}), ({}, True))",
            "Piecewise(({}, {} > {}))",
            "meijerg([[], [{}]], [[{}], []], {})",
        ],
    ]
)


def compounds(inner):
    calls = st.builds(
        lambda name, parts: f"{name}({', '.join(parts)})", NAMES, st.lists(inner, min_size=1, max_size=3)
    )
    return calls | st.builds(str.format, FORMS, inner, inner, inner)


FORMULAS = compounds(st.recursive(ATOMS, compounds, max_leaves=4))
SIGNS = st.sampled_from(["<", "<=", ">", ">=", "=", "==", "!="])
COMPARISONS = st.tuples(ATOMS | FORMULAS, SIGNS, ATOMS | FORMULAS).map(" ".join)
WORDS = "x y x, pi 1 is positive negative nonzero integer integers odd even complex and or"
CONDITIONS = (
    COMPARISONS
    | st.builds(
        str.format, st.sampled_from(["{} and {}", "{} or {}", "Not({})", "({}) & ({})"]), *[COMPARISONS] * 2
    )
    | st.lists(st.sampled_from(WORDS.split()), max_size=4).map(" ".join)
)


@pytest.fixture(scope="module", autouse=True)
def little_patience():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sizes, "READING_SECONDS", 0.3)
        yield


@given(text=FORMULAS, held=st.booleans())
def test_a_formula_has_a_value_and_can_be_printed(no_hang, text, held):
    with no_hang(), suppress(InputError):
        expr = parse_formula(text, held=held, unknown_functions=True)
        assert isinstance(expr, sp.Expr)
        assert not expr.has(sp.nan, sp.zoo)
        sp.sstr(expr, order="none")


@given(where=st.lists(CONDITIONS, min_size=1, max_size=2))
def test_conditions_make_a_domain(no_hang, where):
    with no_hang(), suppress(InputError):
        domain, symbols = parse_domain(where).around(sp.symbols("x y", real=True))
        domain.signed_symbols(symbols)


def test_work_that_no_size_foretells_is_stopped(no_hang):
    with no_hang(), pytest.raises(InputError, match="too intricate"):
        parse_formula("jacobi(199, a, b, x)")


@pytest.mark.parametrize(
    "text",
    [
        "touched()",
        "touched(x)",
        "eval('touched()')",
        "S('touched()')",
        "sin('touched()')",
        "Symbol('touched()')",
        "Limit(x, x, 0, dir=touched())",
        "Limit(x, x, 0, 'touched()')",
        "hyper(['touched()'], [], x)",
        "f'{touched()}'",
        "(lambda: touched())()",
        "[touched() for x in (1,)]",
        "(x := touched())",
        "x.subs(x, touched())",
        "sin(*touched())",
        "x; touched()",
    ],
)
def test_text_is_never_run(monkeypatch, text):
    calls = []
    monkeypatch.setattr(builtins, "touched", lambda *_: calls.append(text), raising=False)
    for read in (parse_formula, lambda text: parse_domain(f"{text} > 0")):
        with pytest.raises(InputError):
            read(text)
    assert not calls
