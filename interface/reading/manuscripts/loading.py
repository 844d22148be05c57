"""A manuscript, with its macros and the settings that lie beside it."""

import re
import warnings
from collections.abc import Iterable
from pathlib import Path

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.manuscripts.passage import Passage
from wakeproof.files import read_text
from wakeproof.reading.manuscripts.tex import Scanner, read_source


def read_manuscript(path: Path, macros: Iterable[Path] = ()) -> list[Passage]:
    scanner = Scanner(path.parent)
    text = read_source(path)
    for own in macros:
        scanner.scan(own, read_text(own))
    scanner.passages.clear()
    skipped = _settings(scanner, path)
    scanner.scan(path, text)
    for warning in scanner.warnings:
        warnings.warn(warning, stacklevel=3)
    for passage in scanner.passages:
        lines = range(passage.line, passage.last_line + 1) if passage.file == str(path) else ()
        passage.is_skipped |= bool(skipped & {*passage.labels, *map(str, lines)})
    return scanner.passages


def _settings(scanner: Scanner, path: Path) -> set[str]:
    """Obey `paper.wakeproof` or `paper.tex.wakeproof`. Gives the labels and lines that are to be skipped."""
    skipped: set[str] = set()
    for beside in filter(
        Path.is_file, (path.with_suffix(".wakeproof"), path.with_name(f"{path.name}.wakeproof"))
    ):
        for number, line in enumerate(read_text(beside).split("\n"), 1):
            word, _, rest = re.sub(r"^\s*%*\s*wakeproof:|^\s*[%#].*", "", line).strip().partition(" ")
            if word == "skip" and not rest:
                raise InputError(f"{beside}:{number}: here, skip needs a label or a line's number")
            if word == "skip":
                skipped |= set(rest.replace(",", " ").split())
            elif word:
                scanner.obey(word, rest.strip(), f"{beside}:{number}")
    return skipped
