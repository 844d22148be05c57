"""The `console` and `python` blocks of the manual run, and print what they show. `...` stands for any text."""

import doctest
import inspect
import re
import shlex
import shutil
from pathlib import Path

import pytest
import sympy as sp
from typer.main import get_command

import wakeproof
from wakeproof.cli import app
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.derivations.theory.start import oscillation_terms

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "reference/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    pattern = rf"```{language}\n(.*?)```"
    return [
        (page.name, text) for page in PAGES for text in re.findall(pattern, page.read_text("utf-8"), re.S)
    ]


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    for folder in ("examples", "reference"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("page", "block"), blocks("console"), ids=lambda text: text[:50])
def test_commands(run, page, block):
    for example in block.replace("\\\n", "").split("$ ")[1:]:
        line, _, shown = example.partition("\n")
        program, *arguments = shlex.split(line)
        done = run(*arguments)
        assert program == "wakeproof"
        assert done.returncode != 2, done.stderr
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown, done.stdout, flags), done.stdout


@pytest.mark.parametrize(("page", "block"), blocks("python"), ids=lambda text: text[:30])
def test_python(page, block):
    assert "assert" in block
    exec(block, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.S)
    links = re.findall(r'(?:\]\(|src=")([^)"#]*)#?([^)"]*)', text)
    assert [target for target, _ in links if not (page.parent / target).exists()] == []
    assert [
        link for link in links if link[1] and link[1] not in anchors(page.parent / (link[0] or page.name))
    ] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_python_page_has_every_name_and_command():
    page = (ROOT / "docs/python.md").read_text("utf-8")
    rows = "\n".join(line for line in page.splitlines() if line.startswith("|"))
    for name in wakeproof.__all__:
        is_class = isinstance(getattr(wakeproof, name), type)
        assert re.search(rf"^\| `{name}[(`]" if is_class else rf"`{name}\(", rows, re.M), name
    assert set(get_command(app).commands) <= set(re.findall(r"^\| \[`(\w+)", rows, re.M))


@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
@pytest.mark.parametrize("name", [name for name in wakeproof.__all__ if name.islower()])
def test_a_docstring_has_every_argument_and_an_example_that_runs(name):
    function = getattr(wakeproof, name)
    arguments, rest = inspect.getdoc(function).split("\nArgs:\n")[1].split("\nReturns:\n")
    assert re.findall(r"^    (\w+): ", arguments, re.M) == list(inspect.signature(function).parameters)
    example = doctest.DocTestParser().get_doctest(rest, {}, name, None, 0)
    assert f"wakeproof.{name}(" in rest
    assert doctest.DocTestRunner().run(example).failed == 0


def test_the_citation_is_of_this_version():
    assert f'\nversion: "{wakeproof.__version__}"\n' in (ROOT / "CITATION.cff").read_text("utf-8")


def test_the_printed_orders_of_the_oscillation():
    (block,) = [text for page, text in blocks("text") if page == "start.md"]
    printed = [parse_formula(text) for text in re.split(r"A\d =", block)[1:]]
    terms = oscillation_terms(4, lambda orders: sp.Symbol("M{}{}".format(*orders), real=True), None)
    derived = [terms[1][1] * -2, terms[2][0] * -16, terms[3][1] * 192]
    assert [sp.expand(term / sp.sqrt(2)) for term in derived] == printed
