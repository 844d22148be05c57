"""What all commands share: results on standard output, progress on standard error."""

import json
import os
import shutil
import sys
import textwrap
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.progress import under_way

SCHEMA = 1
FAILED, BAD_INPUT, UNDECIDED = 1, 2, 3

_HAS_BAR = threading.Event()
Result = TypeVar("Result")

Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
Format = Annotated[
    str | None,
    typer.Option(metavar="F", help="Only export the formula: sympy, latex, python, c, fortran or mpmath."),
]
PlotFile = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", help="Draw it, as .png, .svg or .pdf.")
]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="CONDITION", help="Such as 'a > 0', '0 < x < 1', 'n integer'. Repeatable."),
]


def print_json(inputs: Mapping[str, Any], rows: list[dict[str, Any]], **more: Any) -> None:
    print(
        json.dumps(
            {"schema": SCHEMA, "inputs": inputs, "rows": rows, **more}, indent=2, default=str, allow_nan=False
        )
    )


def print_wrapped(text: str, indent: int = 0) -> None:
    """Wrapped for a terminal; one line each for a pipe, which is easier to search."""
    width = min(shutil.get_terminal_size().columns, 120) if sys.stdout.isatty() else 10**6
    print(
        textwrap.fill(
            text,
            width,
            initial_indent=" " * indent,
            subsequent_indent=" " * (indent + 2),
            break_long_words=False,
        )
    )


def report_long_runs() -> None:
    """Say now and then that a command without a bar is still at work, and how far it is."""

    def report() -> None:
        started = time.monotonic()
        for seconds in chain([3] * os.isatty(2), [10, 20], count(30, 30)):
            time.sleep(max(0, started + seconds - time.monotonic()))
            if not _HAS_BAR.is_set():
                line = ", ".join([f"working: {time.monotonic() - started:.0f} s", *under_way()])
                # Past Python's buffer, whose lock a forked worker could inherit while it is held.
                with suppress(OSError):
                    os.write(2, f"{line}\n".encode())

    threading.Thread(target=report, daemon=True).start()


@contextmanager
def progress(what: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; elsewhere a line for each tenth."""
    if sys.stderr.isatty():
        _HAS_BAR.set()
    if not sys.stderr.isatty():
        tenths: set[int] = set()

        def by_lines(done: int, total: int) -> None:
            if total > 1 and 10 * done // total not in tenths:
                tenths.add(10 * done // total)
                print(f"{what}: {done}/{total}", file=sys.stderr, flush=True)

        yield by_lines
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = (what, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False
    ) as bar:
        task = bar.add_task(what, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def bounded(compute: Callable[[], Result], seconds: float) -> Result:
    """Symbolic work can take any time and memory, so it runs where it can be stopped."""
    from wakeproof.verification.checker.allowance import FOR_ONE_FORMULA
    from wakeproof.verification.checker.isolation import Stopped, run_isolated

    try:
        return run_isolated(compute, FOR_ONE_FORMULA.within(seconds).seconds)
    except Stopped as stop:
        raise InputError(str(stop)) from None


def require_picture(path: Path | None) -> None:
    """Refuse a plot that could not be written, before the work is done."""
    if path:
        from wakeproof.showing.plots.style import picture_format

        picture_format(path)
