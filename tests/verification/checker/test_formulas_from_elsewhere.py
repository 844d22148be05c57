"""Each way in which a formula from a handbook, or from wave theory, could get a wrong verdict."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from flint import acb

import wakeproof
from wakeproof import InputError, check
from wakeproof.derivations.formulas.special_functions import struveh
from wakeproof.verification.evaluation import functions

CORPUS = Path(__file__).parents[3] / "benchmarks" / "identities.jsonl"
CASES = [json.loads(line) for line in CORPUS.read_text().splitlines()]
# The named ones have a cause each; `make corpus` scores the rest.
NAMED = {case["id"]: case for case in CASES if not case["id"].isdigit() and "space" not in case["id"]}
WAVES = ["w^2 = g*k*tanh(k*h)", "g, h, k, w positive"]


@pytest.mark.parametrize("name", sorted(NAMED.keys() - {"typed-times-zero"}))
def test_the_verdict_is_right(name):
    case = NAMED[name]
    declared = {key: case[key] for key in ("functions", "dependent") if key in case}
    judgement = check(case["lhs"], case["rhs"], case["where"], **declared)
    assert judgement.holds if case["true"] else judgement.verdict == "refuted", judgement
    assert case["true"] or judgement.evidence["mpmath"] == "agrees"


def test_zero_times_a_divergent_integral_is_not_upheld():
    assert not check("(a - a)*Integral(1/x, (x, 0, 1))", "0").holds


def test_the_evidence_lists_the_integers():
    judgement = check("cos(pi*n)^2 + 23", "24", ["n integer", "n >= 0"])
    assert {*range(13), 23, 24, 47} <= set(judgement.evidence["integers"]["n"])


def test_a_derivative_across_an_equation_stops_and_asks():
    with pytest.raises(InputError, match="--dependent w"):
        check("Derivative(w, k)", "0", WAVES)
    with pytest.raises(InputError, match="no --where equation holds it"):
        check("Derivative(w, k)", "0", dependent="w")


def test_each_solution_of_the_equation_is_tested():
    judgement = check("w", "sqrt(g*k)", ["w^2 = g*k", "g, k positive"], dependent="w")
    assert judgement.verdict == "refuted"
    assert float(judgement.evidence["counterexample"]["left"]) < 0


def test_a_fault_in_the_evaluator_gives_no_verdict(monkeypatch):
    sound, work = functions.FUNCTIONS[struveh]
    monkeypatch.setitem(functions.FUNCTIONS, struveh, (lambda *given: sound(*given) + acb(1) / 1000, work))
    judgement = check("struveh(1/2, x)", "sqrt(2/(pi*x))*(1 - cos(x))", "1 < x < 2")
    assert judgement.verdict == "undecided"
    assert "two libraries disagree" in judgement.summary


def printed_by(script):
    assert "import" not in script.read_text().replace("from mpmath import", "").replace(
        "from itertools import", ""
    )
    done = subprocess.run([sys.executable, "-I", script], capture_output=True, text=True, check=True)
    return [float(line.split("=")[1]) for line in done.stdout.splitlines()]


def test_the_script_of_a_check_shows_the_counterexample(run, tmp_path):
    sides = ["Integral(sin(3*x)*sin(n*x), (x, 0, pi))", "0"]
    assert (
        run("check", *sides, "--where", "n integer", "--where", "n > 0", "--script", "s.py").returncode == 1
    )
    assert printed_by(tmp_path / "s.py") == pytest.approx([1.5707963267948966, 0])


def test_the_script_of_a_paper_shows_the_counterexample(root, tmp_path):
    wakeproof.show(root / "examples" / "cylinder.py", 4, script=tmp_path / "s.py")
    derived, printed = printed_by(tmp_path / "s.py")
    assert printed == pytest.approx(2 * derived)


def test_a_symbol_cannot_shadow_the_names_of_a_script(tmp_path):
    check("mp + left + integral", "Integral(mp, (x, 0, 1)) + integral", "left > 1", script=tmp_path / "s.py")
    left, right = printed_by(tmp_path / "s.py")
    assert left > right + 1


def test_a_verdict_survives_the_end_of_the_time():
    judgement = check("Sum(besselj(n, n*x), (n, 1, oo))", "x/(1 - x)", "0 < x < 1", timeout=3)
    assert judgement.verdict == "refuted"
