"""Reading LaTeX, and auditing a manuscript that is written in it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import sympy as sp

from wakeproof.api.auditing import require_jobs
from wakeproof.api.checking import names_given
from wakeproof.derivations.errors import InputError, brief
from wakeproof.derivations.formulas.parsing import parse_latex
from wakeproof.derivations.manuscripts.steps import Step, steps_in
from wakeproof.files import write_whole
from wakeproof.reading.manuscripts.loading import read_manuscript
from wakeproof.showing.notebook.html import table
from wakeproof.showing.report import manuscript as showing
from wakeproof.showing.skeleton import skeleton
from wakeproof.verification.audit.auditing import Progress
from wakeproof.verification.audit.workers import in_workers
from wakeproof.verification.checker.allowance import Allowance
from wakeproof.verification.checker.evidence import sentence
from wakeproof.verification.manuscripts.judging import FOR_EACH_STEP, Ruling, judge_step

_OF_NOTE = ("confirmed", "conditional", "refuted")


def read(latex: str, functions: str | Iterable[str] = ()) -> sp.Expr:
    """Show how a formula in LaTeX is read. If it has two meanings, raise `InputError`.

    Args:
        latex: One formula, with or without dollar signs.
        functions: The names of arbitrary functions.

    Returns:
        The SymPy expression, with nothing worked out.

    Example:
        >>> import wakeproof
        >>> wakeproof.read(r"\\sinh 2kh \\over 2k")
        sinh(2*h*k)/(2*k)
    """
    if not isinstance(latex, str):
        raise InputError(f"LaTeX is text, not {brief(latex)}")
    return parse_latex(latex, {}, sp.Symbol, True, True, names_given(functions, "a function"))


@dataclass(frozen=True)
class ManuscriptAudit:
    judged: list[tuple[Step, Ruling]]

    @property
    def counts(self) -> dict[str, int]:
        return dict(Counter(str(ruling.verdict) for _, ruling in self.judged))

    @property
    def passed(self) -> bool:
        """Whether nothing is refuted. That does not say that the rest is right."""
        return "refuted" not in self.counts

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "file": step.passage.file,
                "line": step.line,
                "verdict": str(ruling.verdict),
                "evidence": {"summary": ruling.summary, **ruling.details},
            }
            for step, ruling in self.judged
        ]

    def lines(self, everything: bool = False) -> list[str]:
        """`file:line: message` for each step that is refuted or conditional, or for every step; then the summary."""
        shown = [pair for pair in self.judged if everything or pair[1].verdict in _OF_NOTE[1:]]
        return [*(showing.message(*pair) for pair in shown), showing.summary(self.counts)]

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def __repr__(self) -> str:
        return f"<ManuscriptAudit: {showing.summary(self.counts)}>"

    def _repr_html_(self) -> str:
        rows = [(s.passage.file, s.line, r.verdict, r.summary) for s, r in self.judged]
        return table(("file", "line", "verdict", "evidence"), rows)

    def write_report(self, folder: Path | str) -> Path:
        """The document's equations, marked, as `index.html` in the folder."""
        return write_whole(Path(folder) / "index.html", showing.render(self.judged, self.counts))

    def write_skeleton(self, path: Path | str) -> Path:
        """The steps that were compared, as a paper file."""
        return write_whole(Path(path), skeleton(Path(path).stem, self.judged))


def audit_manuscript(
    *files: Path | str,
    macros: Path | str | Iterable[Path | str] = (),
    lines: tuple[int, int] | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> ManuscriptAudit:
    """Judge each link of each chain of equalities in some documents.

    Args:
        files: LaTeX, Markdown, reStructuredText or notebooks. Nothing in them is run.
        macros: Files with definitions of macros that the documents use but do not hold.
        lines: The first and the last line to judge, in the named files. The rest still gives the context.
        jobs: The number of workers. The default is one for each core.
        timeout: The seconds for each step. More time also allows more work.
        progress: Called with the number of steps done, and the total.

    Returns:
        A `ManuscriptAudit`, with a row for each step.

    Example:
        >>> import wakeproof
        >>> rows = wakeproof.audit_manuscript("examples/wave_energy.tex", lines=(30, 40)).rows()
        >>> [row["line"] for row in rows if row["verdict"] == "refuted"]
        [35]
    """
    require_jobs(jobs)
    if lines is not None and not 1 <= lines[0] <= lines[1]:
        raise InputError(f"the lines must run upward from 1 or more, not from {lines[0]} to {lines[1]}")
    allowance = FOR_EACH_STEP.within(timeout)
    listed = [Path(own) for own in ([macros] if isinstance(macros, str | Path) else macros)]
    steps = [
        step
        for file in map(Path, dict.fromkeys(files))
        for step in steps_in(read_manuscript(file, listed))
        if lines is None or (step.passage.file == str(file) and lines[0] <= step.line <= lines[1])
    ]
    rulings: dict[int, Ruling] = {}
    for outcome in in_workers(partial(_judged, allowance=allowance), steps, allowance, jobs or -1):
        rulings[outcome.index] = (
            outcome.parts[0] if outcome.parts else Ruling("undecided", f"{sentence(outcome.stop)}.")
        )
        if progress:
            progress(len(rulings), len(steps))
    judged = [(step, rulings[place]) for place, step in enumerate(steps)]
    # Inline mathematics is mostly names and values, so it is listed only where it was checked.
    return ManuscriptAudit([(s, r) for s, r in judged if s.passage.environment or r.verdict in _OF_NOTE])


def _judged(step: Step, allowance: Allowance) -> Iterator[Ruling]:
    yield judge_step(step, allowance)
