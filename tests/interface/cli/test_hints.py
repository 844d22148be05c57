"""The usual slips of a newcomer are answered with what to do instead."""

import re
import sys

import pytest
import sympy as sp

import wakeproof
from wakeproof.cli import app
from wakeproof.cli.output import BAD_INPUT
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.papers import paper_names
from wakeproof.verification.checker.allowance import FOR_EACH_CLAIM
from wakeproof.verification.checker.judging import judge_sides

SIZE = "--length 1 --beam 0.1 --draught 0.0625"
PAPER = """
import wakeproof
paper = wakeproof.Paper("mine")
x = paper.symbol("x", "a number")
paper.number("4", 2 * x, "7.0", at={x: 3})
paper.identity("5", x, x, text="lost")
"""


@pytest.fixture
def say(capsys, tmp_path, monkeypatch):
    """The status and the text of a command, run in this process for speed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    (tmp_path / "mine.py").write_text(PAPER)

    def say(line):
        with pytest.raises((SystemExit, InputError)) as stop:
            app(line.split(), prog_name="wakeproof")
        output, errors = capsys.readouterr()
        if isinstance(stop.value, InputError):
            return BAD_INPUT, str(stop.value)
        return stop.value.code, output or errors

    return say


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"michell --hull wigley {SIZE} --froude 0.3 0.4", "'0.4' stands alone.* commas"),
        (f"michell wigley {SIZE} --speed 1 3/2,2", "commas"),
        ("hull --hull lines.csv --stations 0 1", "commas"),
        (f"start --hull wigley {SIZE} --speed 1 --times 1 2", r"extra argument \(2\).* commas"),
        (f"turn --hull wigley {SIZE} --speed 1 --radius 5 6 7", "commas"),
        ("pressure --width 1 --times 1 --x 1 2", "commas"),
        ("body --sphere 1 --depth 3 --speed 1 2", "commas"),
        ("compare body mine.csv --sphere 1 --depth 3 --speed 1 2", "commas"),
        ("coefficients kochin --hull lines.csv --froude 0.3 0.4", "commas"),
        ("start --times 1 wigley", r"extra argument \(wigley\)$"),
        ("start --hull wigley --froude 0.3", "Give --speed, which is"),
        ("turn --hull wigley --froude=0.3", "Give --speed, which is"),
        ("michell --hull wigley --froude 0.3", "^the hull 'wigley' needs --length, --beam, --draught$"),
        ("michell --hull wigly --froude 0.3", "no file named 'wigly'"),
        ("show mine.py", "give a label.* 4, 5$"),
        ("check J0(x) 1", r"besselj\(0, x\)"),
        ("check K1(2*x) 1", r"besselk\(1, \.\.\.\)"),
        ("check a0(x) 1", r"write a0\*"),
    ],
)
def test_a_refusal_says_what_to_type(say, line, message):
    status, text = say(line)
    assert status == BAD_INPUT
    assert re.search(message, text), text


@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
def test_a_number_is_still_a_hull_when_alone_or_a_file(say, tmp_path):
    assert say(f"michell 1 {SIZE} --froude 0.3")[0] == 0
    (tmp_path / "7").touch()
    assert "one hull at a time" in say("michell --hull wigley 7 --spectrum")[1]


@pytest.mark.parametrize("group", ["", "compare", "coefficients"])
def test_no_summary_is_cut(say, group):
    assert "..." not in say(f"{group} --help")[1].partition("Commands:")[2]


def test_the_help_of_audit_names_the_papers(say):
    text = say("audit --help")[1]
    assert all(name in text for name in paper_names())
    assert "[[" not in text


def test_i_and_e_are_symbols():
    both = wakeproof.check("e^(i*x)", "cos(x) + I*sin(x)").summary
    assert "i is a real symbol; the imaginary unit is I" in both
    assert "e is a real symbol; Euler's number is E" in both
    assert "symbol" not in wakeproof.check("e + i", "i + e").summary
    assert "symbol" not in wakeproof.check("Sum(i, (i, 1, 3))", "7").summary


@pytest.mark.parametrize("declared", [False, True])
def test_an_undeclared_variable_of_integration_is_named(declared):
    paper = wakeproof.Paper("mine")
    k = paper.symbol("k", "wave number", "1/L", "k > 0")
    z = paper.symbol("z", "a time", "T") if declared else sp.Symbol("z")
    paper.define("1", 1 / k, sp.Integral(sp.exp(-k * z), (z, 0, sp.oo)))
    summary = judge_sides(paper.claims[0], None, FOR_EACH_CLAIM).summary
    assert "must be a pure number" in summary
    assert ("z is not declared, so it counts as a pure number" in summary) != declared


def test_an_audit_prints_as_its_command_does(say):
    audit = wakeproof.audit("mine.py", jobs=1)
    assert say("audit mine.py --jobs 1") == (1, f"{audit}\n")
    assert "\n  mine (4) No correction is given.\n" in str(audit)
    assert repr(audit) == "<Audit mine: 2 claims, 1 refuted, 1 undecided>"


def test_an_expansion_prints_as_its_command_does(say):
    text = str(wakeproof.expand("1", "a*s", "s", 0, 1))
    assert say("expand 1 a*s --var s --from 0 --to 1") == (0, f"{text}\n")
    assert text.startswith("s = 0: end point\n    I/(a*t)\n")
    assert text.endswith("Provided that: Ne(a, 0)")
