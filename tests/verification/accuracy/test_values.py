import csv
import io
import json
import subprocess
import sys

import mpmath
import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

import wakeproof
from wakeproof import InputError, value
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import earned


@pytest.mark.parametrize(
    ("formula", "true"),
    [
        ("Integral(cos(x^2), (x, 0, oo))", lambda: mpmath.sqrt(mpmath.pi / 8)),
        ("PrincipalValue(exp(-k)/(k - 1), (k, 0, oo))", lambda: -mpmath.ei(1) / mpmath.e),
        ("Sum((-1)^n/(2*n + 1), (n, 0, oo))", lambda: mpmath.pi / 4),
        ("Limit((1 + 1/x)^x, x, oo)", lambda: +mpmath.e),
        ("exp(1/10^40) - 1", lambda: mpmath.expm1(mpmath.mpf(10) ** -40)),
    ],
)
def test_every_digit_is_right(formula, true):
    (row,) = value(formula, digits=25).rows()
    with mpmath.workdps(60):
        assert mpmath.mpf(row["value"]) == mpmath.mpf(mpmath.nstr(true(), 25))
    assert row["digits"] == 25
    assert row["mpmath_digits"] >= 10


@given(st.decimals(-(10**9), 10**9, places=12).filter(bool), st.integers(1, 25))
def test_the_digits_are_rounded_to_nearest(number, digits):
    with precision(256), mpmath.workdps(80):
        text, count = earned(
            arb(str(number)).exp().sqrt() if abs(number) < 99 else arb(str(number)) / 7, digits
        )
        true = mpmath.exp(mpmath.mpf(str(number)) / 2) if abs(number) < 99 else mpmath.mpf(str(number)) / 7
        assert (
            abs(mpmath.mpf(text) - true) <= 10 ** (mpmath.floor(mpmath.log10(abs(true))) + 1 - count) / 1.999
        )


def test_a_table_keeps_its_other_rows(run):
    done = run("value", "log(x)*y", "--at", "x=-1,0,pi", "--at", "y=1:2:1", "--digits", "5", "--json")
    rows = json.loads(done.stdout)["rows"]
    assert done.returncode == 2
    assert [(row["value"], row["imaginary"]) for row in rows[1:5]] == [
        ("0", "6.2832"),
        *[(None, None)] * 2,
        ("1.1447", "0"),
    ]


@pytest.mark.parametrize(
    ("formula", "at", "cause"),
    [
        ("x + y", {"x": 1}, "symbol y has no value"),
        ("x", {"x": 1, "z": 2}, "'z' is not a symbol"),
        ("x", {"x": []}, "empty"),
        ("Integral(x^a, (x, 0, 1))", {"a": -1}, "at a = -1: .*diverges"),
        ("1/x", {"x": 0}, "no value at x = 0"),
    ],
)
def test_refusals(formula, at, cause):
    with pytest.raises(InputError, match=cause):
        value(formula, at)


def test_compare_tells_symbols_apart_by_case_and_finds_a_factor(tmp_path):
    rows = [f"{t},{T},{2 * mpmath.sin(t) / T}" for t, T in ((1, 2), (2, 5), (3, 7))]
    (tmp_path / "mine.csv").write_text("\n".join(["t,T,result", *rows]))
    found = wakeproof.compare("formula", tmp_path / "mine.csv", formula="2*sin(t)/T", require_digits=14)
    assert found.passed
    found = wakeproof.compare("formula", tmp_path / "mine.csv", formula="sin(t)/T", require_digits=1)
    assert (found.passed, found.summary["cause"]) == (False, "The value matches a constant factor of 2.")


def printed_by(script):
    done = subprocess.run([sys.executable, "-I", script], capture_output=True, text=True, check=True)
    assert "wakeproof" not in script.read_text()
    return list(csv.DictReader(io.StringIO(done.stdout)))


SLOW = pytest.mark.slow
CASES = [
    lambda **own: wakeproof.michell(wakeproof.Hull("wigley", 1, 0.1, 0.0625), [0.2, 0.8], **own),
    lambda **own: wakeproof.michell(wakeproof.Hull("(1 - u^2)*(1 + u/3)", 2, 0.1, "inf"), speed=2, **own),
    lambda **own: wakeproof.pressure([-1, 3], 3, speed=2, acceleration=0.5, width=0.5, **own),
    lambda **own: wakeproof.pressure(1, 1, position="Min(t, 1/2)", spectrum="exp(-k^2)", **own),
    lambda **own: wakeproof.body(sphere=1, depth=3, speed=5, **own),
    pytest.param(lambda **own: wakeproof.body(spheroid=(3, 1), depth=2, speed=5, **own), marks=SLOW),
    pytest.param(lambda **own: wakeproof.body(sphere=1, depth=3, speed=5, radius=4, **own), marks=SLOW),
]


def test_a_script_repeats_the_reference_table(root, tmp_path):
    first = next(csv.DictReader((root / "reference" / "michell.csv").read_text().splitlines()))
    hull = wakeproof.Hull(*[first[name] for name in ("hull", "length", "beam", "draught")])
    wakeproof.michell(hull, first["froude"], g=first["g"], rho=first["rho"], script=tmp_path / "s.py")
    assert float(printed_by(tmp_path / "s.py")[0]["resistance"]) == pytest.approx(
        float(first["resistance"]), rel=1e-9
    )


@pytest.mark.parametrize("solve", CASES)
def test_a_script_repeats_its_solver(solve, tmp_path):
    rows = solve(script=tmp_path / "s.py").rows()
    for row, printed in zip(rows, printed_by(tmp_path / "s.py"), strict=True):
        assert {name: float(text) for name, text in printed.items()} == pytest.approx(
            {name: row[name] for name in printed}, rel=2e-9, abs=1e-20
        )
