"""What a release offered, every later one offers. Each folder here is a release, recorded by `surface.py`."""

import json
import runpy
import shlex
from pathlib import Path

import pytest

import wakeproof

HERE = Path(__file__).parent
surface = runpy.run_path(str(HERE / "surface.py"))
RELEASES = [json.loads(path.read_text("utf-8")) for path in sorted(HERE.glob("*/surface.json"))]


def released(part):
    return [item for release in RELEASES for item in release[part].items()]


def broken_calls(old, new):
    """The ways in which a call written for the old arguments could fail, or mean something else."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and now[name][:2] != (place, kind) and kind != "VAR_KEYWORD":
            yield f"{name} has moved"
        elif default is not None and now[name][2] != default:
            yield f"{name} has another default"
    known = {name for name, *_ in old}
    for name, kind, default in new:
        if name not in known and default is None and not kind.startswith("VAR"):
            yield f"{name} is new, and required"


@pytest.mark.parametrize(
    ("now", "faults"),
    [
        (lambda a, b=1, c=2, *, d=3, e=4: 0, []),
        (lambda a, *, d=3: 0, ["b is gone"]),
        (lambda a, c=2, b=1, *, d=3: 0, ["b has moved"]),
        (lambda a, *, b=1, d=3: 0, ["b has moved"]),
        (lambda a, b=1, *, d=4: 0, ["d has another default"]),
        (lambda a, b=1, *, d=3, e: 0, ["e is new, and required"]),
    ],
)
def test_the_guard_sees_a_break(now, faults):
    assert list(broken_calls(*map(surface["arguments"], (lambda a, b=1, *, d=3: 0, now)))) == faults


@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
def test_names_and_their_arguments():
    names, faults = surface["names"](), []
    for name, old in released("names"):
        members, now = (old, names[name]) if isinstance(old, dict) else ({"": old}, {"": names[name]})
        faults += [f"{name}.{member} is gone" for member in members.keys() - now.keys()]
        for member in (member for member in members.keys() & now.keys() if members[member] is not None):
            faults += [f"{name} {member}: {fault}" for fault in broken_calls(members[member], now[member])]
    assert faults == []


def test_commands_and_their_flags():
    commands = surface["flags"]()
    for command, old in released("flags"):
        for flag, was in old.items():
            now = commands[command][flag]
            assert now["takes"] == was["takes"], (command, flag)
            assert now["repeats"] >= was["repeats"], (command, flag)
        required = {flag for flag, now in commands[command].items() if now["required"]}
        assert required <= {flag for flag, was in old.items() if was["required"]}, command


@pytest.mark.parametrize(("command", "old"), released("keys"), ids=lambda value: str(value)[:40])
def test_json_keys(run, root, tmp_path, command, old):
    for folder in ("examples", "tests"):
        (tmp_path / folder).symlink_to(root / folder)
    document = json.loads(run(*shlex.split(command), "--json").stdout)
    assert document["schema"] == 1
    # SymPy's proof is timed, so a busy machine may confirm what another proves.
    assert set(old) - surface["keys"](document) <= {".rows[].evidence.route"}


@pytest.mark.xdist_group("audit")
def test_the_papers_labels():
    for name, labels in released("labels"):
        assert set(labels) <= set(wakeproof.load_paper(name).labels)


def test_a_stored_paper_keeps_its_verdicts():
    audit = wakeproof.audit(HERE / "ca67e43/paper.py", jobs=1)
    verdicts = " ".join(f"{f.label}:{f.verdict}" for f in audit.findings).replace("proved", "confirmed")
    assert verdicts == (
        "1:definition 2:confirmed 3:approximate 4:refuted 5:approximate 6:confirmed 6:refuted 7:confirmed "
        "8:confirmed 9:confirmed 10:confirmed 11:confirmed 12:approximate 13:undecided"
    )
    assert audit.passed
    assert audit["2"][0].curves.y["speed"][-1] == pytest.approx(2.21471, abs=1e-5)
