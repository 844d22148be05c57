"""Run a function in a child process, so that a crash, a hang or a runaway allocation costs only its result."""

import contextlib
import faulthandler
import gc
import math
import os
import pickle
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable
from multiprocessing.connection import Connection, Pipe
from typing import Any, NamedTuple, NoReturn, TypeVar

import psutil

from wakeproof.derivations.errors import InputError
from wakeproof.verification.checker.allowance import Allowance

_POLL_SECONDS = 0.05
# A child must inherit neither the open end of another's pipe, nor an import that unpickling has half done.
_FORKING = threading.Lock()

Result = TypeVar("Result")


class Stopped(Exception):
    """The function gave no result. The message says why, and `kept` is what it last gave to `keep`."""

    kept: Any = None


class _Kept(NamedTuple):
    value: Any
    patience: float  # seconds to wait for more news


_to_parent: list[Connection] = []


def keep(value: Any, patience: float = math.inf) -> None:
    """From an isolated function: a result so far, in case it is stopped. It is, after `patience` without news."""
    for writer in _to_parent[-1:]:
        writer.send_bytes(pickle.dumps((_Kept(value, patience), None)))


def run_isolated(function: Callable[[], Result], seconds: float, memory: int = Allowance.memory) -> Result:
    """An InputError is passed on; any other failure becomes Stopped."""
    with contextlib.closing(stream_isolated(lambda: [function()], seconds, memory)) as results:
        return next(results)


def stream_isolated(
    steps: Callable[[], Iterable[Result]], seconds: float, memory: int
) -> Generator[Result, None, None]:
    """The same for a series of results from one child, with so many seconds for each."""
    require_fork()
    parent = os.getpid()
    with _FORKING, warnings.catch_warnings():
        fill_closed_streams()
        reader, writer = Pipe(duplex=False)
        # The child only computes and writes to its pipe, so other threads' locks do not concern it.
        warnings.simplefilter("ignore", DeprecationWarning)
        child = os.fork()
        (writer if child else reader).close()
    if child == 0:
        _serve(steps, writer, parent, seconds, memory)
    kept, deadline = _Kept(None, math.inf), time.monotonic() + seconds
    try:
        while message := _receive(reader, child, (deadline, seconds, kept.patience), memory):
            with _FORKING:
                result, error = pickle.loads(message)
            if isinstance(error, StopIteration):
                return
            if error is not None:
                raise error
            if isinstance(result, _Kept):
                kept = result
                continue
            yield result
            kept, deadline = _Kept(None, math.inf), time.monotonic() + seconds
    except Stopped as stop:
        stop.kept = kept.value
        raise
    finally:
        reader.close()
        with contextlib.suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)
        status = 0
        with contextlib.suppress(ChildProcessError):  # where SIGCHLD is ignored, the system has reaped it
            status = os.waitpid(child, 0)[1]
    cause = signal.strsignal(os.WTERMSIG(status)) if os.WIFSIGNALED(status) else "it exited"
    crash = Stopped(f"the computation crashed ({cause})")
    crash.kept = kept.value
    raise crash


def fill_closed_streams() -> None:
    """A pipe or a file would otherwise take the number of a closed standard stream, and be written to as that."""
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(spare, True)
    os.close(spare)


def require_fork() -> None:
    if not hasattr(os, "fork"):
        raise InputError("the checker needs a system that can fork: Linux, macOS, or WSL on Windows")


def _receive(reader: Connection, child: int, times: tuple[float, float, float], memory: int) -> bytes:
    """The next message, or none if the child has died."""
    (deadline, seconds, patience), started = times, time.monotonic()
    allowed = psutil.Process().memory_info().rss + memory
    while not reader.poll(_POLL_SECONDS):
        if time.monotonic() > deadline:
            raise Stopped(f"the computation was stopped after {seconds:g} s")
        if time.monotonic() > started + patience:
            raise Stopped(f"a further step was stopped after {patience:g} s")
        with contextlib.suppress(psutil.Error):
            if psutil.Process(child).memory_info().rss > allowed:
                raise Stopped(_out_of_memory(memory))
    try:
        return reader.recv_bytes()
    except (EOFError, OSError):
        return b""


def _serve(
    steps: Callable[[], Iterable[Result]], writer: Connection, parent: int, seconds: float, memory: int
) -> NoReturn:
    try:
        _confine(parent, memory)
        _to_parent.append(writer)
        # A collection would walk through all of SymPy, and so copy every page shared with the parent.
        gc.freeze()
        gc.set_threshold(50_000)
        end: Exception = StopIteration()
        try:
            _expire_after(seconds)
            for result in steps():
                writer.send_bytes(pickle.dumps((result, None)))
                _expire_after(seconds)
        except InputError as error:
            end = error
        except MemoryError:
            end = Stopped(_out_of_memory(memory))
        except BaseException as error:
            cause = f"{type(error).__name__}: {' '.join(str(error).split())[:200]}"
            end = Stopped(f"the computation failed ({cause})")
        writer.send_bytes(pickle.dumps((None, end)))
    finally:
        os._exit(0)


def _expire_after(seconds: float) -> None:
    signal.alarm(min(int(seconds) + 5, 2**30))


def _confine(parent: int, memory: int) -> None:
    """Make sure that the child ends even if its parent is killed, and prints nothing to standard output."""
    import resource

    os.dup2(2, 1)
    faulthandler.disable()  # the parent reports a crash
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
        signal.signal(number, signal.SIG_DFL)
    with contextlib.suppress(ValueError, OSError):
        ceiling = psutil.Process().memory_info().vms + 2 * memory
        resource.setrlimit(resource.RLIMIT_AS, (ceiling, ceiling))
    exit_with(parent)


def exit_with(parent: int) -> None:
    """End this process soon after its parent does."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _out_of_memory(memory: int) -> str:
    return f"the computation needed more than {memory // 2**20} MB of memory"
