"""The `wakeproof` command. Heavy imports stay inside the commands, so that `--help` answers at once."""

import atexit
import gc
import os
import signal
import sys
import warnings
from copy import copy
from importlib import import_module
from typing import Annotated

import typer

import wakeproof
from wakeproof.cli import claims, coefficients, expansions, fit, formulas, hulls, manuscripts, wake
from wakeproof.cli.groups import takes_knots
from wakeproof.cli.hints import HintingCommand
from wakeproof.cli.output import BAD_INPUT, report_long_runs
from wakeproof.derivations.errors import InputError
from wakeproof.solvers import SOLVERS

# A formula may begin with a minus sign, which must not be taken for an option.
_FORMULAS = {"ignore_unknown_options": True}

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
app.command(short_help="Judge a manuscript, or the papers, and list their faults.")(claims.audit)
app.command(short_help="Print one claim with its evidence, or export it.")(claims.show)
app.command(short_help="Judge whether two formulas are equal.", context_settings=_FORMULAS)(claims.check)
app.command(short_help="Show how a formula in LaTeX is read.", context_settings=_FORMULAS)(manuscripts.read)
app.command(short_help="Give a formula's true value, to N digits.", context_settings=_FORMULAS)(
    formulas.value
)
app.command(short_help="Write a formula as code that keeps its digits.", context_settings=_FORMULAS)(
    formulas.export
)
app.command(short_help="Expand an oscillatory integral asymptotically.", context_settings=_FORMULAS)(
    expansions.expand
)
app.command(short_help="Show how a hull was read, and its particulars.", cls=HintingCommand)(hulls.hull)
app.command(short_help="Find the steady resistance in a force trace.", cls=HintingCommand)(fit.fit)
compare = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Test your own results against the true values."
)
compare.command("formula", short_help="Any formula.", context_settings=_FORMULAS)(formulas.compare)
for name, gives in SOLVERS.items():
    solver = import_module(f"{__name__}.{name}")
    app.command(name, short_help=gives, cls=HintingCommand)(getattr(solver, name))
    compare.command(name, short_help=gives, cls=HintingCommand)(solver.compare)
coefficients.app.command("wake", short_help="The far field of the wake.", cls=HintingCommand)(
    wake.closed_forms
)
for entry in (*app.registered_commands, *compare.registered_commands, *coefficients.app.registered_commands):
    entry.callback = entry.callback and takes_knots(entry.callback)
app.add_typer(coefficients.app, name="coefficients")
app.add_typer(compare, name="compare")


def _version(wanted: bool) -> None:
    if wanted:
        print(f"wakeproof {wakeproof.__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """The classical papers of linear ship-wave theory, made executable and checked.

    Exit status: 0 done, 1 a check failed, 2 bad input, 3 `check` or `value` is undecided.
    """


def _narrowed(name: str) -> typer.Typer:
    """With the one command that is asked for. Typer takes a fifth of a second to build the options of all."""
    own = copy(app)
    own.registered_commands = [
        entry
        for entry in app.registered_commands
        if name == (entry.name or getattr(entry.callback, "__name__", ""))
    ]
    own.registered_groups = [entry for entry in app.registered_groups if entry.name == name]
    return own if own.registered_commands or own.registered_groups else app


def main() -> None:
    # Importing SymPy makes many objects and no garbage, and a last collection at exit would free nothing of use.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if hasattr(signal, "SIGCHLD"):
        # An ignored one is inherited, and hides how a worker ended.
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:  # it was closed; print would send its messages to standard output
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), "r+"))
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    report_long_runs()
    try:
        _narrowed("".join(sys.argv[1:2]))(prog_name="wakeproof")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except (RecursionError, MemoryError):
        print("error: the input is too large or too deeply nested to work with", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        # The reader has gone, as `head` does; keep Python from complaining as it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
