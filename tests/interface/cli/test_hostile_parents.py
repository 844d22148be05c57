"""A scheduler or a daemon may start the command with signals ignored or streams closed."""

import json
import subprocess
import sys

import pytest

from wakeproof.numeric.progress import tracked, under_way

IN_PYTHON = """
import os, signal, wakeproof
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
os.close(0), os.close(2)
print(wakeproof.check("sinh(2*x)", "2*sinh(x)*cosh(x)").holds)
"""


@pytest.mark.parametrize("prelude", ["trap '' CHLD; exec", "exec 2>&- <&-"])
def test_the_command_still_decides(command, prelude):
    arguments = [*command, "check", "sinh(2*x)", "2*sinh(x)*cosh(x)", "--json"]
    done = subprocess.run(["bash", "-c", f'{prelude} "$@"', "-", *arguments], capture_output=True, check=True)
    assert json.loads(done.stdout)["rows"][0]["verdict"] in ("proved", "confirmed")


def test_so_does_the_function():
    assert (
        subprocess.run([sys.executable, "-c", IN_PYTHON], capture_output=True, text=True).stdout == "True\n"
    )


def test_a_required_argument_is_required(run):
    done = run("expand", "1", "x", "--from", "0")
    assert done.returncode == 2 and "--to" in done.stderr


def test_nested_loops_say_how_far_they_are():
    seen = [under_way() for _ in tracked("ab", "rows") for _ in tracked(iter("c"), "steps")]
    assert seen == [["rows 0/2", "steps"], ["rows 1/2", "steps"]] and not under_way()
