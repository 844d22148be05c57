"""What the installed Wakeproof offers to programs, as plain data.

Run this file with a release installed, to record it: `python tests/releases/surface.py COMMIT`.
"""

import dataclasses
import enum
import inspect
import json
import shlex
import subprocess
import sys
from pathlib import Path

from typer.main import get_command

import wakeproof
from wakeproof.cli import app

ROOT = Path(__file__).parents[2]
PAPERS = ("bhattacharyya1956", "bhattacharyya1958", "chakraborty1980", "maruo1956", "wehausen1964")
_WIGLEY = "--hull wigley --length 1 --beam 0.1 --draught 0.0625"
_LAUNCH = "--hull examples/launch.csv --length 12 --heights 0:0.9:0.15 --waterline 0.75"
_PRESSURE = "--acceleration 0.25 --width 1 --g 32 --rho 1"
# One for each shape of JSON document. Paths are from the root of the repository.
COMMANDS = [
    "check 'sin(x)^2' '1 - cos(x)^2' --where 'x > 0'",
    "check 'Integral(exp(-a*x), (x, 0, oo))' '2/a' --where 'a > 0'",
    "audit tests/releases/ca67e43/paper.py",
    "show examples/cylinder.py 4",
    "show examples/cylinder.py 4 --format c",
    "expand 1 'x^2' --from 0 --to 1 --check",
    "coefficients kochin --hull strut --terms 1 --format python",
    "coefficients oscillation --terms 1",
    f"hull {_LAUNCH}",
    f"michell {_WIGLEY} --froude 0.4 --check",
    f"michell {_WIGLEY} --froude 0.4 --digits 8",
    f"michell {_WIGLEY} --froude 0.4 --spectrum --angles 30",
    f"michell {_LAUNCH} --froude 0.4",
    f"michell {_LAUNCH} missing.csv --froude 0.4 --jobs 1",
    f"start {_WIGLEY} --speed 1.5 --ramp 1 --times 4 --asymptotic 1 --tol 0.01",
    f"turn {_WIGLEY} --speed 1.5 --radius 3 --tol 0.01",
    f"turn {_WIGLEY} --speed 1.5 --radius 3 --times 0.3 --tol 0.05",
    f"pressure {_PRESSURE} --x 5 --times 10 --parts --corrected --drag --tol 1e-4",
    "body --sphere 1 --depth 3 --speed 5 --radius 10 --tol 1e-3",
    "body --sphere 1 --depth 3 --speed 5 --times 1 --tol 0.01",
    "body --spheroid 4,1 --depth 3 --speed 5 --wavelength 30 --wave-amplitude 0.5 --oscillation heave=0.2 --tol 1e-3",
    f"compare michell examples/my_results.csv {_WIGLEY} --g 9.81",
]


def arguments(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else _default(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def _default(value):
    return "a function" if callable(value) else repr(value)


def _class(kind):
    """Its members. Those of SymPy's and Python's base classes are not ours to keep."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("wakeproof")]
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    members = dict.fromkeys([*fields, *(kind.__members__ if issubclass(kind, enum.Enum) else ())])
    for name, own in (item for base in ours for item in vars(base).items()):
        is_special = name in ("__init__", "__call__", "__getitem__", "__len__", "__iter__")
        if (is_special or not name.startswith("_")) and not name.startswith("default_assumptions"):
            is_method = inspect.isfunction(own) or isinstance(own, classmethod)
            members[name] = arguments(getattr(kind, name)) if is_method else None
    return members


def names():
    """The arguments of each public function, and the members of each class that is public or is returned."""
    hull = wakeproof.Hull("wigley", 1, 0.1, 0.0625)
    paper = wakeproof.Paper("any")
    paper.identity("1", 1, 1)
    launch = {"length": 12, "heights": "0:0.9:0.15", "waterline": 0.75}
    returned = {
        "particulars()": type(wakeproof.particulars(hull)),
        "michell_many()": type(wakeproof.michell_many([hull], 0.5, jobs=1)),
        "read_hull()": type(wakeproof.read_hull(ROOT / "examples/launch.csv", **launch)),
        "plot()": type(wakeproof.plot(wakeproof.michell(hull, 0.5))),
        "Paper.claims[0]": type(paper.claims[0]),
    }
    offered = {name: getattr(wakeproof, name) for name in wakeproof.__all__} | returned
    return {name: _class(own) if isinstance(own, type) else arguments(own) for name, own in offered.items()}


def flags(command=None, path="wakeproof"):
    """For each command, what each flag takes. A positional argument goes by its place."""
    command = command or get_command(app)
    own, place = {}, 0
    for parameter in command.params:
        is_positional = parameter.param_type_name == "argument"
        place += is_positional
        takes = 0 if getattr(parameter, "is_flag", False) else parameter.nargs
        for name in [f"argument {place}"] if is_positional else parameter.opts + parameter.secondary_opts:
            own[name] = {"takes": takes, "repeats": parameter.multiple, "required": parameter.required}
    found = {path: own}
    for name, child in getattr(command, "commands", {}).items():
        found |= flags(child, f"{path} {name}")
    return found


def keys(value, path=""):
    """The path to every key of a JSON document. `[]` stands for any item of a list."""
    if isinstance(value, dict):
        return {
            key for name, own in value.items() for key in {f"{path}.{name}", *keys(own, f"{path}.{name}")}
        }
    return {key for own in value for key in keys(own, f"{path}[]")} if isinstance(value, list) else set()


def _record():
    def document(command):
        line = [sys.executable, "-m", "wakeproof", *shlex.split(command), "--json"]
        return json.loads(subprocess.run(line, cwd=ROOT, capture_output=True, check=False).stdout)

    return {
        "names": names(),
        "flags": flags(),
        "keys": {command: sorted(keys(document(command))) for command in COMMANDS},
        "labels": {name: wakeproof.load_paper(name).labels for name in PAPERS},
    }


if __name__ == "__main__":
    # An entry to a line, so that a reader can find it.
    parts = [
        f'"{part}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in own.items()) + "\n}"
        for part, own in _record().items()
    ]
    (Path(__file__).parent / sys.argv[1] / "surface.json").write_text("{\n" + ",\n".join(parts) + "\n}\n")
