"""Input of an absurd size is refused before any work, wherever it is given."""

import itertools
import resource
from contextlib import suppress

import numpy as np
import psutil
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import wakeproof
from wakeproof import Hull, InputError
from wakeproof.api.quantities import Values
from wakeproof.cli import app

WIGLEY = Hull("wigley", 1, 0.1, 0.0625)
SHIP = "--hull wigley --length 1 --beam 0.1 --draught 0.0625"
SPHERE = "--sphere 1 --depth 3"
FORMULAS = ["9**9**9", "sin(" * 100 + "1" + ")" * 100, "(" * 5000 + "1" + ")" * 5000]


@pytest.fixture(autouse=True)
def capped(no_hang, root, monkeypatch):
    """So that a lost limit fails the test, and does not exhaust the machine."""
    monkeypatch.chdir(root)
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    cap = psutil.Process().memory_info().vms + 2**31
    with suppress(ValueError):  # macOS has no such cap
        resource.setrlimit(
            resource.RLIMIT_AS, (cap if soft == resource.RLIM_INFINITY else min(cap, soft), hard)
        )
    with no_hang():
        yield
    resource.setrlimit(resource.RLIMIT_AS, (soft, hard))


def refusal(command, value=""):
    done = CliRunner().invoke(app, [word.replace("@", value) for word in command.split()])
    assert isinstance(done.exception, InputError), done.output
    assert len(str(done.exception)) < 500
    return str(done.exception)


@pytest.mark.parametrize(
    "command",
    [
        "check @ 1",
        "check 1 @",
        "check x x --where x<@",
        "hull --hull @ --length 1 --beam 0.1 --draught 0.1",
        "michell --hull @ --length 1 --beam 0.1 --draught 0.1 --froude 0.3",
        f"start {SHIP} --speed 1 --times 1 --ramp 1 --law @",
        "pressure --x 1 --times 1 --width 1 --position @",
        "pressure --x 1 --times 1 --speed 1 --shape @",
        "pressure --x 1 --times 1 --speed 1 --spectrum @",
        f"body {SPHERE} --times 1 --motion x=@",
        "coefficients kochin --hull @",
        "coefficients oscillation --law @",
    ],
)
def test_formulas_in_commands(command):
    assert "digits" in refusal(command, FORMULAS[0])
    assert all("nested" in refusal(command, formula) for formula in FORMULAS[1:])


@pytest.mark.parametrize(
    "call",
    [
        lambda formula: wakeproof.expand(formula, "x", "x", 0, 1),
        lambda formula: wakeproof.expand(1, "x", "x", 0, formula),
        lambda formula: wakeproof.expand_double(1, formula, ("x", 0, 1), ("y", 0, 1)),
        lambda formula: wakeproof.export(formula, "c"),
        lambda formula: wakeproof.check(formula, 1),
        lambda formula: Hull(formula, 1, 0.1, 0.1),
    ],
)
def test_formulas_in_python(call):
    tower = sp.Pow(9, sp.Pow(9, 9, evaluate=False), evaluate=False)
    for formula in (*FORMULAS, tower):
        with pytest.raises(InputError, match=r"digits|nested"):
            call(formula)


@pytest.mark.parametrize("formula", FORMULAS, ids=["tower", "calls", "brackets"])
def test_formulas_in_a_paper(formula):
    for dimension, condition in ((formula, "x > 0"), ("L", f"x > {formula}")):
        with pytest.raises(InputError, match=r"digits|nested"):
            wakeproof.Paper("mine").symbol("x", "a distance", dimension, condition)


@pytest.mark.parametrize(
    "command",
    [
        f"michell {SHIP} --froude 0.3 --digits",
        f"start {SHIP} --speed 1 --times 1 --digits",
        f"start {SHIP} --speed 1 --times 1 --asymptotic",
        f"turn {SHIP} --speed 1 --radius 5 --digits",
        "pressure --x 1 --times 1 --speed 1 --width 1 --digits",
        f"body {SPHERE} --speed 1 --digits",
        f"compare michell examples/my_results.csv {SHIP} --require-digits",
        "expand 1 x --from 0 --to 1 --terms",
        "coefficients kochin --hull strut --terms",
        "coefficients oscillation --terms",
    ],
)
def test_digits_and_terms(command):
    assert refusal(f"{command} 10000000").endswith("not 10000000")


@pytest.mark.parametrize(
    "command",
    [
        f"michell {SHIP} --froude @",
        f"start {SHIP} --speed 1 --times @",
        f"turn {SHIP} --speed 1 --radius @",
        f"turn {SHIP} --speed 1 --radius 5 --times @",
        "pressure --speed 1 --width 1 --x 1 --times @",
        "pressure --speed 1 --width 1 --times 1 --x @",
        f"body {SPHERE} --speed @",
        f"body {SPHERE} --speed 1 --times @",
        "hull --hull examples/launch.csv --stations @",
    ],
)
def test_lists_in_commands(command):
    for values in ("1:1e9:1", ",".join(["1:1e6:1"] * 1000)):
        assert "1000000" in refusal(command, values)


@pytest.mark.parametrize(
    "times",
    [range(10**9), range(10**30), np.broadcast_to(1.0, 10**9), [range(10**9)], itertools.count()],
    ids=["range", "longer range", "array", "nested", "endless"],
)
def test_lists_in_python(times):
    with pytest.raises(InputError, match="time"):
        wakeproof.start(WIGLEY, 1, times)


def test_endless_conditions():
    with pytest.raises(InputError, match="limit of 200 conditions"):
        wakeproof.check("x", "x", itertools.repeat("x > 0"))


PIECES = "0 1 9 . e e- e999999999 - / : : , , _ nan inf ٣ ²"


@given(
    st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=9).map("".join)
    | st.lists(st.floats(), max_size=3)
)
def test_any_list_is_finite_or_refused(given):
    with suppress(InputError):
        values = Values(given, "the time")
        assert np.isfinite(values.array).all()
        assert float(values[-1]) == values.array[-1]


def test_a_functions_name_does_not_reach_the_code_that_evaluates_it():
    with pytest.raises(InputError, match="unknown function"):
        Hull(sp.Function("print")(sp.Symbol("u")), 1, 0.1, 0.1)


@pytest.mark.parametrize(
    ("amplitude", "phase", "where"),
    [(1, "ceiling(x)", ()), ("erfinv(2) + I", "x^2", ()), ("a", "x", "Limit(pi, a, 0) > a")],
)
def test_what_sympy_gives_up_on_is_refused(amplitude, phase, where):
    with pytest.raises(InputError):
        wakeproof.expand(amplitude, phase, "x", 0, 1, where=where)


def test_a_range_of_a_double_integral_has_three_parts():
    with pytest.raises(InputError, match="variable, lower, upper"):
        wakeproof.expand_double(1, "x*y", ("x", 0), ("y", 0, 1))
