"""Input of an absurd size is refused before any work, wherever it is given."""

import itertools
import resource
from contextlib import suppress
from fractions import Fraction

import numpy as np
import psutil
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import wakeproof
from wakeproof import Hull, InputError
from wakeproof.cli import app
from wakeproof.derivations.formulas import size_limits as sizes
from wakeproof.numeric.pressure.load import _LACKING
from wakeproof.numeric.quantities import Values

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


@pytest.mark.parametrize(
    "axes", [range(10**9), itertools.count(1), 10**5000], ids=["range", "endless", "number"]
)
def test_a_spheroid_has_two_axes(axes):
    with pytest.raises(InputError, match="two semi-axes"):
        wakeproof.body(spheroid=axes, depth=3, speed=1)
    with pytest.raises(InputError, match="two semi-axes"):
        wakeproof.kochin_coefficients(spheroid=axes)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (range(10**9), "limit of 10000000"),
        (range(10**30), "limit of 10000000"),
        ([range(10**5)] * 10**5, "limit of 10000000"),
        (np.broadcast_to(1.0, (10**5, 10**5)), "limit of 10000000"),
        ([[range(10**9)]], "array of numbers"),
        (itertools.count(), "array of numbers"),
        ([0, 1, 10**400], "finite"),
    ],
    ids=["range", "longer range", "rows", "array", "nested", "endless", "huge"],
)
def test_offsets_are_counted_before_they_are_copied(given, message):
    for table in ((given, [0, 1], np.ones((3, 2))), (range(3), [0, 1], given)):
        with pytest.raises(InputError, match=message):
            wakeproof.Offsets(*table)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"digits": 0}, "digits"),
        ({"g": -1}, "g must be positive"),
        ({"rho": "heavy"}, "density"),
        ({"froude": 1000}, "outside"),
        ({"froude": None, "speed": -1}, "speed"),
        ({"jobs": "two"}, "jobs"),
        ({"reading": {"water": 0}}, "no option 'water'"),
        ({"hulls": itertools.repeat(WIGLEY)}, "limit of 100000"),
        ({"hulls": iter(())}, "one or more"),
        ({"hulls": WIGLEY}, "one or more"),
    ],
)
def test_what_many_hulls_share_is_refused_at_once(given, message):
    with pytest.raises(InputError, match=message):
        wakeproof.michell_many(**{"hulls": [WIGLEY], "froude": 0.5} | given)


def test_many_hulls_may_be_any_iterable():
    alone = float(wakeproof.michell(WIGLEY, 0.5).resistance[0])
    for hulls in (np.array([WIGLEY, WIGLEY]), (WIGLEY for _ in range(2))):
        assert list(wakeproof.michell_many(hulls, 0.5, jobs=1)["resistance"]) == [alone] * 2


@pytest.mark.parametrize(
    "call",
    [
        lambda n: wakeproof.michell(WIGLEY, 0.3, digits=n),
        lambda n: wakeproof.michell(WIGLEY, 0.3, tol=n),
        lambda n: wakeproof.michell(WIGLEY, 0.3, g=Fraction(n + 1, n)),
        lambda n: wakeproof.body(sphere=1, depth=3, speed=1, digits=n),
        lambda n: wakeproof.body(sphere=1, depth=3, times=1, motion=n),
        lambda n: wakeproof.start(WIGLEY, 1, 1, share=n),
        lambda n: wakeproof.compare("michell", "any.csv", require_digits=n),
        lambda n: wakeproof.kochin_coefficients(sphere=n),
        lambda n: Hull(n, 1, 0.1, 0.1),
    ],
)
def test_a_number_too_long_to_print(call):
    with pytest.raises(InputError, match="digits"):
        call(10**5000)


TAKERS = {
    "hull": lambda text: wakeproof.michell(Hull(text, 1, 0.1, 0.1), 0.5, tol=1e-4).resistance,
    "law": lambda text: wakeproof.start(WIGLEY, 1, 0.05, ramp=0.1, law=text, tol=1e-2).resistance,
    "spectrum": lambda text: wakeproof.pressure(1, 0.3, speed=1, spectrum=text).elevation,
    "position": lambda text: wakeproof.pressure(1, 0.3, width=1, position=text).elevation,
    "motion": lambda text: wakeproof.body(sphere=1, depth=3, times=0.3, motion={"x": text}).resistance,
    "kochin": wakeproof.kochin_coefficients,
    "oscillation": lambda text: wakeproof.oscillation_coefficients(law=text, terms=1),
}


@pytest.mark.parametrize(
    ("taker", "formula", "message"),
    [
        ("hull", "arg(1e300)", "no breadth"),
        ("hull", "hyper([199], [-1], u)", "no finite, real half-breadth"),
        ("hull", "1e300*(1 - u^2)", r"limit is 1e\+100"),
        ("hull", "(1 - u^2)*floor(2 + u)", "derivative of floor"),
        ("hull", ["wigley"], "must be wigley"),
        ("law", "lerchphi(s/2, 2, 1)", "the law .* SciPy has no lerchphi"),
        ("spectrum", "1e3999", "above 1e308"),
        ("spectrum", "lucas(k)*exp(-k^2)", "mpmath has no lucas"),
        ("position", "1e300", r"limit of 1e\+100"),
        ("position", "1e300*sin(t)", r"limit of 1e\+100"),
        ("position", "1e60", "too short"),
        ("position", "euler(t)", "SciPy has no euler"),
        ("position", "sin(Max(1e30, I))", "not comparable"),
        ("motion", "hyper([199], [-1], t)", "no finite real value"),
        ("motion", "1e400*t", "above 1e308"),
        ("kochin", "(1 - u^2)*(1 + w*Piecewise((-1, u < 1e-1500), (0, True)))", "digits"),
        ("oscillation", "hankel1(3/2, hankel1(3/2, oo))", "the law"),
    ],
)
@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
def test_a_formula_that_cannot_be_computed(taker, formula, message):
    with pytest.raises(InputError, match=message):
        TAKERS[taker](formula)


@pytest.mark.parametrize(
    ("taker", "formula", "plain"),
    [
        ("spectrum", "fresnels(1)*lowergamma(1/3, 1)/(1 + k^2)", "1.06169748658/(1 + k^2)"),
        ("spectrum", "k*csch(k)", "k/sinh(k)"),
        ("position", "elliptic_k(1/2)*sin(t)", "1.85407467730137*sin(t)"),
        ("motion", "t + arg(1e300)", "t"),
    ],
)
def test_special_functions_and_constants(taker, formula, plain):
    assert TAKERS[taker](formula) == pytest.approx(TAKERS[taker](plain), rel=1e-8, abs=0)


def test_the_functions_that_mpmath_lacks():
    for name, function in _LACKING.items():
        arguments = (2, 0.7)[-min(getattr(sp, name).nargs) :]
        assert float(function(*arguments)) == pytest.approx(float(getattr(sp, name)(*arguments)), rel=1e-12)


def test_work_on_a_formula_that_has_been_read_is_stopped(monkeypatch):
    monkeypatch.setattr(sizes, "WORKING_SECONDS", 0.1)
    with pytest.raises(InputError, match="the spectrum is too intricate"):
        TAKERS["spectrum"]("elliptic_pi(3/2, k)*exp(-k^2)")


@pytest.mark.parametrize("value", ["1e308", "-1e308", "1e-320"])
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_compared_value_may_be_wrong_by_any_factor(tmp_path, value):
    (path := tmp_path / "mine.csv").write_text(f"froude,resistance\n0.3,{value}\n0.4,{value}\n")
    result = wakeproof.compare("michell", path, hull=WIGLEY)
    assert list(result["digits"]) == [0, 0]
    assert result.summary["cause"] is None
