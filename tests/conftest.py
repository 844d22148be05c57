import multiprocessing
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.register_profile("fuzz", settings.get_profile("seeded"), max_examples=1000)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent.parent


@pytest.fixture(scope="session")
def no_hang():
    """A context that fails the test once it has taken so many seconds of the processor's time."""

    @contextmanager
    def no_hang(seconds=30):
        before = signal.signal(signal.SIGPROF, lambda *_: pytest.fail(f"still running after {seconds} s"))
        signal.setitimer(signal.ITIMER_PROF, seconds)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.signal(signal.SIGPROF, before)

    return no_hang


@pytest.fixture(scope="session")
def command():
    return [sys.executable, "-m", "wakeproof"]


_LAUNCH = """
import os, runpy, sys, threading
os.chdir(folder)
for number, path in enumerate(streams, 1):
    os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), number)
sys.argv = ["wakeproof", *arguments]
try:
    runpy.run_module("wakeproof", run_name="__main__")
finally:
    threading._shutdown()  # as the interpreter would, or this process would wait for joblib's idle workers
"""


@pytest.fixture(scope="session")
def launcher():
    """Forks of a clean process that has imported the heavy libraries, which saves seconds for each command."""
    context = multiprocessing.get_context("forkserver")
    libraries = (
        "sympy sympy.physics.units scipy.interpolate scipy.special matplotlib.figure joblib flint typer"
    )
    context.set_forkserver_preload(libraries.split())
    return context


@pytest.fixture
def run(launcher, tmp_path, tmp_path_factory):
    """Run the command in an empty folder. No input may ever produce a traceback."""
    streams = [tmp_path_factory.mktemp("stream") / name for name in ("out", "err")]

    def run(*arguments):
        given = {"folder": tmp_path, "streams": streams, "arguments": list(map(str, arguments))}
        process = launcher.Process(target=exec, args=(_LAUNCH, given))
        process.start()
        process.join()
        output, errors = (path.read_text("utf-8") for path in streams)
        assert "Traceback" not in errors
        return subprocess.CompletedProcess(arguments, process.exitcode, output, errors)

    return run
