import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import wakeproof

HEAD = "import wakeproof\npaper = wakeproof.Paper('mine')\nx = paper.symbol('x', 'a number')\n"


@pytest.mark.parametrize(
    ("arguments", "status", "verdict"),
    [
        (["-x^2", "-Abs(x)*x", "--where", "x > 0"], 0, "proved"),
        (["-x^2", "-Abs(x)*x"], 1, "refuted"),
        (
            ["Integral(exp(cos(x))*sin(sin(x))/x, (x, 0, oo))", "pi*(E - 1)/2", "--timeout", "5"],
            3,
            "undecided",
        ),
    ],
)
def test_check(run, arguments, status, verdict):
    done = run("check", *arguments, "--json")
    document = json.loads(done.stdout)
    assert (done.returncode, document["schema"], document["rows"][0]["verdict"]) == (status, 1, verdict)
    assert document["rows"][0]["evidence"]["summary"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "1", "x +* 2"], "right side: invalid syntax, at column 4"),
        (["check", "x", "x", "--timeout", "nan"], "timeout"),
        (["audit", "michell1898"], "chakraborty1980"),
        (["audit", "missing.py"], "cannot read missing.py"),
        (["audit", "--report", "/dev/null/report"], "not a folder"),
        (["show", "chakraborty1980", "99"], "no claim '99'"),
    ],
)
def test_bad_input(run, arguments, message):
    done = run(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "paper.identity('1', x, x", "line 4: '\\(' was never closed"),
        (HEAD + "\npaper.identity('1', x, y)", "line 5: NameError"),
        (HEAD + "paper.identity('1', x, x, uses='0')", "line 4: claim 1 uses '0'"),
        (HEAD, "no claims"),
        ("x = 1", "exactly one Paper"),
    ],
)
def test_a_malformed_paper_gives_the_place_of_the_fault(tmp_path, text, message):
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(wakeproof.InputError, match=message):
        wakeproof.load_paper(tmp_path / "mine.py")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_paper_as_windows_saves_it(tmp_path, encoding):
    text = HEAD + "paper.identity('1', x, x, about='After Erdélyi: c² = gf')\n"
    (tmp_path / "mine.py").write_text(text, encoding=encoding, newline="\r\n")
    assert wakeproof.load_paper(tmp_path / "mine.py").claims[0].about == "After Erdélyi: c² = gf"


@pytest.fixture
def own_imports(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])
    yield
    for name in ("at_once", "later"):
        sys.modules.pop(name, None)


def test_a_paper_imports_its_neighbours(tmp_path, own_imports):
    for name in ("at_once", "later"):
        (tmp_path / f"{name}.py").write_text("two = 2")
    lazily = "def derive():\n    import later\n    return later.two * x\n"
    claim = "import at_once\npaper.number('1', derive, '6.0', at={x: at_once.two + 1})"
    (tmp_path / "mine.py").write_text(HEAD + lazily + claim)
    (finding,) = wakeproof.show(tmp_path / "mine.py", 1)
    assert finding.judgement.holds, finding.judgement


def test_a_neighbour_shadows_no_installed_module(tmp_path, own_imports, monkeypatch):
    monkeypatch.delitem(sys.modules, "colorsys", raising=False)
    (tmp_path / "colorsys.py").write_text("raise SystemExit")
    (tmp_path / "mine.py").write_text(HEAD + "import colorsys\npaper.identity('1', x, x)")
    with pytest.warns(UserWarning, match="'colorsys' comes from .* rename yours"):
        wakeproof.load_paper(tmp_path / "mine.py")


def test_the_example_has_its_mistake_found(run, root):
    done = run("audit", root / "examples/cylinder.py", "--json")
    rows = {row["label"]: row for row in json.loads(done.stdout)["rows"]}
    assert done.returncode == 1
    assert [label for label, row in rows.items() if row["verdict"] == "refuted"] == ["4"]
    assert rows["4"]["evidence"]["explanation"].endswith("multiplied by 1/2")
    assert rows["5"]["inherits"] == ["4"]
    assert rows["4"].keys() >= {"paper", "label", "verdict", "text", "evidence", "correction"}


def test_a_users_text_stays_text_in_the_report(tmp_path):
    hostile = "<script>alert(1)</script>"
    paper = wakeproof.Paper(hostile, summary=hostile)
    x = paper.symbol(hostile, hostile, latex=r"\href{javascript:alert(1)}{x}\text{<script>}")
    paper.identity(hostile, x, 2 * x, about=hostile, note=hostile)
    result = wakeproof.audit(paper)
    page = result.write_report(tmp_path).read_text(encoding="utf-8")
    assert page.count("<script") == 1
    assert "javascript:" not in page
    with pytest.raises(AssertionError, match="refuted"):
        result.assert_sound()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_audit_leaves_no_worker_and_no_file(command, tmp_path, stop):
    stall = "lambda: (open('started', 'w').close(), __import__('time').sleep(200))"
    (tmp_path / "mine.py").write_text(HEAD + f"for label in 'ab': paper.identity(label, {stall}, x)")
    arguments = [*command, "audit", "mine.py", "--report", "out", "--jobs", "2"]
    with (tmp_path / "log").open("w") as log:
        process = subprocess.Popen(arguments, cwd=tmp_path, stderr=log, start_new_session=True)
    while not (tmp_path / "started").exists():
        assert process.poll() is None
        time.sleep(0.1)
    workers = psutil.Process(process.pid).children(recursive=True)
    # A terminal signals the whole group; `kill -9` reaches the parent alone.
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    assert process.wait(60) != 0
    _, alive = psutil.wait_procs(workers, timeout=10)
    assert [worker for worker in alive if worker.status() != psutil.STATUS_ZOMBIE] == []
    assert not (tmp_path / "out").exists()
    assert "Traceback" not in (tmp_path / "log").read_text()


def test_help_needs_no_heavy_import():
    code = "import sys, wakeproof.cli; print(*{'sympy', 'numpy', 'mpmath', 'matplotlib'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, text=True, check=True).stdout
        == "\n"
    )


def test_every_public_name_loads():
    assert all(getattr(wakeproof, name).__name__ == name for name in wakeproof.__all__)
