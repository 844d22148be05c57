"""Finding a paper: one that ships with Wakeproof, or a user's own Python file."""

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
from wakeproof.derivations.paper import Paper
from wakeproof.derivations.papers import builtin_paper, paper_names
from wakeproof.files import read_text

PaperSource = Paper | Path | str


def load_paper(source: PaperSource) -> Paper:
    """A paper by its name, or from a `.py` file. The file is run as Python code."""
    if isinstance(source, Paper):
        return source
    if source in paper_names():
        return builtin_paper(str(source))
    path = Path(source)
    if path.suffix.lower() != ".py":
        raise InputError(
            f"'{source}' is neither a .py file nor one of the papers: {', '.join(paper_names())}"
        )
    papers = list({id(value): value for value in _run(path).values() if isinstance(value, Paper)}.values())
    if len(papers) != 1:
        raise InputError(
            f"{path} must define exactly one Paper, as in paper = Paper('name'); it has {len(papers)}"
        )
    if not papers[0].claims:
        raise InputError(f"{path}: the paper makes no claims")
    return papers[0]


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


def _run(path: Path) -> dict[str, object]:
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
