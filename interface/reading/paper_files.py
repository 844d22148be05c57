"""A user's paper, which is a Python file and is run."""

import ast
import contextlib
import importlib
import sys
import traceback
import warnings
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path

from wakeproof.derivations.errors import InputError
from wakeproof.files import read_text


def _open_folder(path: Path, tree: ast.Module) -> None:
    """Let the file import its neighbours. The folder goes last, so that none shadows a dependency of ours.

    It stays on the path, since a derivation may import when its claim is judged.
    """
    folder = str(path.resolve().parent)
    if folder not in sys.path:
        sys.path.append(folder)
    importlib.invalidate_caches()
    for name in sorted(_imports(tree) - {"__main__"}):
        own = PathFinder.find_spec(name, [folder])
        if not (own and own.origin and (found := find_spec(name))):
            continue
        origin = found.origin or "another package"
        if Path(origin).resolve() != Path(own.origin).resolve():
            warnings.warn(
                f"{path}: '{name}' comes from {origin}, not from beside it; rename yours", stacklevel=4
            )


def _imports(tree: ast.Module) -> set[str]:
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names.append(node.module)
    return {name.partition(".")[0] for name in names}


def run_paper_file(path: Path) -> dict[str, object]:
    source = read_text(path)
    namespace: dict[str, object] = {"__name__": "<paper>", "__file__": str(path)}
    try:
        with contextlib.redirect_stdout(sys.stderr):
            tree = ast.parse(source, str(path))
            _open_folder(path, tree)
            exec(compile(tree, str(path), "exec"), namespace)
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
        ]
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError) and not lines:
            lines, cause = [error.lineno], error.msg
        raise InputError(f"{path}{f', line {lines[-1]}' if lines else ''}: {cause}") from None
    return namespace
