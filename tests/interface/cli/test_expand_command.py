import json

import mpmath
import pytest

from wakeproof.derivations.formulas.parsing import parse_formula

BESSEL = [
    "expand",
    "1/pi",
    "-cos(x)",
    "--var",
    "x",
    "--from",
    "0",
    "--to",
    "pi",
    "--large",
    "t",
    "--terms",
    "4",
]


def test_json_check_and_plot(run, tmp_path):
    done = run(*BESSEL, "--check", "--plot", "remainder.png", "--json")
    (row,) = json.loads(done.stdout)["rows"]
    expansion = parse_formula(row["expansion"])
    value = complex(expansion.subs(expansion.free_symbols.pop(), 100))
    assert value == pytest.approx(float(mpmath.besselj(0, 100)), abs=1e-9)
    assert row["check"]["measured_order"] == pytest.approx(row["check"]["predicted_order"], abs=0.05)
    for sample in row["check"]["samples"]:
        assert float(sample["integral"]) == pytest.approx(float(mpmath.besselj(0, sample["t"])), rel=1e-9)
    assert (tmp_path / "remainder.png").read_bytes().startswith(b"\x89PNG")


def test_the_exported_function_runs(run):
    module = {}
    exec(run(*BESSEL, "--format", "python").stdout, module)
    assert module["expansion"](100.0) == pytest.approx(float(mpmath.besselj(0, 100)), abs=1e-9)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (["--terms", "0"], "terms"),
        (["--plot", "a.bmp"], ".png"),
        (["--check", "--at", "q=1"], "not a parameter"),
    ],
)
def test_bad_input(run, extra, message):
    done = run(*BESSEL, *extra)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
