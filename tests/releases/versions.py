"""Run a short set of tests from a wheel: at the lowest allowed versions, and on the newest Python at hand."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
TESTS = [
    "tests/interface/cli/test_hostile_parents.py",
    "tests/interface/cli/test_hints.py",
    "tests/interface/reading/test_awkward_files.py",
    "tests/interface/test_docs.py::test_a_docstring_has_every_argument_and_an_example_that_runs",
]


def newest_python():
    folders = [*map(Path, os.get_exec_path()), *Path.home().glob(".pyenv/versions/*/bin")]
    found = [
        path for folder in folders for path in folder.glob("python3.*") if re.fullmatch(r"\.\d+", path.suffix)
    ]
    for path in sorted(found, key=lambda path: -int(path.suffix[1:])):
        if subprocess.run([path, "-c", "import ensurepip"], capture_output=True).returncode == 0:
            return path
    return sys.executable


def lowest_versions():
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    return [requirement.split(",")[0].replace(">=", "==") for requirement in wanted]


def passes(python, pins):
    with tempfile.TemporaryDirectory() as folder:
        # A copy, so that the build leaves nothing in the checkout.
        source = shutil.copytree(
            ROOT, f"{folder}/source", ignore=shutil.ignore_patterns(".*", "build", "*.egg-info")
        )
        subprocess.run([python, "-m", "venv", f"{folder}/env"], check=True)
        own = f"{folder}/env/bin/python"
        subprocess.run(
            [own, "-m", "pip", "install", "--quiet", source, "pytest", "hypothesis", *pins], check=True
        )
        return subprocess.run([own, "-m", "pytest", "--quiet", *TESTS], cwd=source).returncode == 0


if __name__ == "__main__":
    runs = {
        "the lowest versions": (sys.executable, lowest_versions()),
        str(newest_python()): (newest_python(), []),
    }
    failed = [name for name, run in runs.items() if not passes(*run)]
    sys.exit(f"failed with {' and with '.join(failed)}" if failed else 0)
