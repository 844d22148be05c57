"""One piece of mathematics in a document, with the words that lead to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from wakeproof.derivations.formulas.latex.tokens import Token


@dataclass
class Passage:
    file: str
    line: int
    source: str  # as the author typed it
    environment: str  # "" for inline mathematics
    before: str = ""  # the prose since the last passage
    section: int = 0
    tokens: Sequence[Token] = ()  # with the macros expanded
    obstacle: str = ""  # why there are no tokens
    labels: list[str] = field(default_factory=list)
    assumed: Sequence[str] = ()  # conditions from the author's `wakeproof:` comments
    functions: Sequence[str] = ()
    is_skipped: bool = False

    @property
    def last_line(self) -> int:
        return self.line + self.source.count("\n")
