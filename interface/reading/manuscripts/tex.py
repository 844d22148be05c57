"""Find the mathematics of a LaTeX document, with pylatexenc's reader of tokens.

Each formula is cut out by its closing mark, not by its braces, so that an unbalanced brace costs only that formula.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

from pylatexenc.latexwalker import LatexWalker, LatexWalkerError

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.domain import parse_domain
from wakeproof.derivations.formulas.formula_text import MAX_LENGTH
from wakeproof.derivations.formulas.latex import tokens as tex
from wakeproof.derivations.manuscripts.passage import Passage
from wakeproof.files import as_text, read_bytes
from wakeproof.reading.manuscripts import markup

MAX_BYTES = 20 * 2**20  # of a document with all its parts
MAX_INPUTS = 1000
_MARKDOWN = (".md", ".markdown", ".qmd", ".txt")
_DISPLAYS = re.compile(r"(equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|dmath)\*?")
_VERBATIM = re.compile(r"(verbatim|Verbatim|lstlisting|minted|comment|alltt|tikzpicture|filecontents)\*?")
_CLOSERS = {"$": "$", "$$": "$$", "\\(": "\\)", "\\[": "\\]"}
_DIRECTIVE = re.compile(r"%+\s*wakeproof:\s*(\w*)\s*([^\n\r]*)")
_MARK = re.compile(r"[\\$%]")


def read_source(path: Path) -> str:
    text = as_text(read_bytes(path, MAX_BYTES), path)
    suffix = path.suffix.lower()
    if suffix == ".ipynb":
        return markup.from_notebook(text, path)
    return (
        markup.from_rst(text)
        if suffix == ".rst"
        else markup.from_markdown(text)
        if suffix in _MARKDOWN
        else text
    )


@dataclass
class Scanner:
    folder: Path
    macros: dict[str, tex.Macro] = field(default_factory=lambda: dict(tex.usual_macros()))
    passages: list[Passage] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    functions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _open: list[Path] = field(default_factory=list)
    _prose: str = ""
    _section: int = 0
    _skips: bool = False
    _size: int = 0
    _inputs: int = 0

    def scan(self, path: Path, text: str) -> None:
        self._open.append(path.resolve())
        self._size += len(text)
        walker, position, line = LatexWalker(text, tolerant_parsing=True), 0, 1
        while mark := _MARK.search(text, position):
            self._prose += text[position : mark.start()]
            line += text.count("\n", position, mark.start())
            position = self._after(walker, text, mark.start(), path, line)
            line += text.count("\n", mark.start(), position)
        self._open.pop()

    def obey(self, word: str, rest: str, place: str) -> None:
        """One of the author's `wakeproof:` comments."""
        if word == "skip":
            self._skips = True
        elif word == "function" and rest:
            self.functions = [*self.functions, *re.findall(r"\w+", rest)]
        elif word == "assume":
            try:
                parse_domain(rest)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            self.assumed = [*self.assumed, rest]
        else:
            raise InputError(
                f"{place}: a wakeproof comment says 'assume CONDITION', 'function NAME' or 'skip'"
            )

    def _after(self, walker: LatexWalker, text: str, start: int, path: Path, line: int) -> int:
        """Deal with what begins here, and give the place where it ends."""
        if text[start] == "%":
            if found := _DIRECTIVE.match(text, start):
                self.obey(found[1], found[2].strip(), f"{path}:{line}")
            return _end_of(r"[\n\r]", text, start)
        try:
            token = walker.get_token(start)
        except LatexWalkerError:
            return start + 1
        end, name = start + max(1, token.len), f"\\{token.arg}"
        if token.tok.startswith("mathmode") and token.arg in _CLOSERS:
            environment = "display" * (token.arg in ("$$", "\\["))
            return self._formula(text, end, re.escape(_CLOSERS[token.arg]), environment, path, line)
        if token.tok == "begin_environment":
            closer = rf"\\end\s*\{{{re.escape(token.arg)}\}}"
            if _DISPLAYS.fullmatch(token.arg):
                end = _end_of(r"\}", text, end) if token.arg.startswith("alignat") else end
                return self._formula(text, end, self._or_its_macros(closer), token.arg, path, line)
            return _end_of(closer, text, end) if _VERBATIM.fullmatch(token.arg) else end
        if token.tok == "end_environment":
            return len(text) if token.arg == "document" else end
        if name in tex.DEFINERS:
            return self._definition(name, text, end)
        if name in ("\\input", "\\include", "\\subfile", "\\usepackage"):
            return self._input(name, text, end, path, line)
        if name == "\\verb":
            return _end_of(re.escape(text[end : end + 1]), text, end + 1)
        if name == "\\iffalse":
            return _end_of(r"\\(fi|else)\b", text, end)
        body = "".join(self.macros[name].body).strip() if name in self.macros else ""
        if (opened := re.fullmatch(r"\\begin\{([\w*]+)\}", body)) and _DISPLAYS.fullmatch(opened[1]):
            closer = self._or_its_macros(rf"\\end\{{{re.escape(opened[1])}\}}")
            return self._formula(text, end, closer, opened[1], path, line + text.count("\n", start, end))
        self._section += name in ("\\section", "\\subsection", "\\chapter")
        self._prose += ". " if name.endswith(("section", "item")) else " "
        return end

    def _or_its_macros(self, closer: str) -> str:
        own = [
            name for name, macro in self.macros.items() if re.fullmatch(closer, "".join(macro.body).strip())
        ]
        return "|".join([closer, *[rf"{re.escape(name)}(?![A-Za-z])" for name in own]])

    def _formula(self, text: str, start: int, closer: str, environment: str, path: Path, line: int) -> int:
        paragraph = r"|(?P<gap>\n\s*\n)" * (not environment)
        pattern = re.compile(
            rf"(?P<end>{closer})|\\(?:text|mbox|hbox)\{{[^{{}}]*\}}|\\.|%[^\n\r]*{paragraph}", re.S
        )
        found = next((m for m in pattern.finditer(text, start, start + MAX_LENGTH) if m.lastgroup), None)
        is_closed = found is not None and found.lastgroup == "end"
        if not is_closed and not environment:
            return start  # a dollar sign
        source = text[start : found.start()] if found else ""
        for word, rest in _DIRECTIVE.findall(source):
            self.obey(word, rest.strip(), f"{path}:{line}")
        passage = Passage(
            str(path), line, source.replace("\r", " "), environment, self._prose[-2000:], self._section
        )
        passage.labels = re.findall(r"\\(?:label|tag)\*?\{([^{}]*)\}", source)
        passage.assumed, passage.functions = self.assumed, self.functions
        if environment:
            passage.is_skipped, self._skips = self._skips, False
        try:
            if not is_closed:
                raise tex.Unreadable(f"it is not closed within {MAX_LENGTH} characters")
            passage.tokens = tex.expand(
                tex.tokenize(re.sub(r"%[^\n\r]*\r", "", source) if "\\%" not in source else source, line),
                self.macros,
            )
        except tex.Unreadable as error:
            passage.obstacle = str(error)
        except tex.Runaway as error:
            raise InputError(f"{path}:{line}: {error}") from None
        self.passages.append(passage)
        self._prose = ""
        return found.end() if found else start

    def _definition(self, definer: str, text: str, start: int) -> int:
        for length in (300, MAX_LENGTH):
            piece = text[start : start + length]
            stream = tex.Stream(tex.tokenize(piece))
            try:
                tex.define(definer, stream, self.macros)
            except tex.Unreadable:
                continue
            return start + tex.length_before(piece, len(stream.rest))
        return start

    def _input(self, command: str, text: str, start: int, path: Path, line: int) -> int:
        found = re.compile(r"(?:\[[^\]]*\])?\s*(?:\{([^{}\0]*)\}|([\w./-]+))").match(text, start)
        if not found:
            return start
        name, is_package = (found[1] or found[2] or "").strip(), command == "\\usepackage"
        spellings = [f"{name}.sty"] if is_package else [f"{name}.tex", name]
        tried = [
            folder / own for folder in (self._open[0].parent, self._open[-1].parent) for own in spellings
        ]
        inside = [
            own for own in tried if len(name) < 200 and own.resolve().is_relative_to(self.folder.resolve())
        ]
        target = next((own.resolve() for own in inside if own.is_file()), None)
        self._inputs += not is_package
        if target in self._open:
            raise InputError(f"{path}:{line}: {command}{{{name}}} leads back to a file that is being read")
        if self._inputs > MAX_INPUTS or self._size > MAX_BYTES or len(self._open) > 50:
            limits = f"{MAX_INPUTS} inputs, 50 deep, or {MAX_BYTES // 2**20} MB"
            raise InputError(f"{path}:{line}: the document is past the limit of {limits}")
        if target is not None:
            self.scan(self.folder / target.relative_to(self.folder.resolve()), read_source(target))
        elif not is_package:
            why = "was not found" if inside else f"lies outside {self.folder}, and is not read"
            self.warnings.append(f"{path}:{line}: {name} {why}")
        return found.end()


def _end_of(pattern: str, text: str, start: int) -> int:
    found = re.compile(pattern).search(text, start)
    return found.end() if found else len(text)
