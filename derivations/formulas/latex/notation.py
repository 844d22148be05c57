"""What a document has shown of its own notation, and the choices that are left in reading a formula."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Notation:
    declared: frozenset[str] = frozenset()  # said to be arbitrary functions
    called: frozenset[str] = frozenset()  # seen as f(x) or f(x, y)
    bare: frozenset[str] = frozenset()  # seen with no bracket after them
    variables: frozenset[str] = frozenset()  # letters with a usual meaning that are given another
    sequences: frozenset[str] = frozenset()  # letters seen with an index that runs
    integrated: frozenset[str] = frozenset()  # letters seen after a d
    cues: frozenset[str] = frozenset()  # those of `names.SPECIAL` that occur
    is_document: bool = False


@dataclass(frozen=True)
class Doubt:
    """A place with two meanings. If it is not `open`, custom is for the first, and only a refutation asks for more."""

    question: str
    is_open: bool


@dataclass
class Choices:
    second: frozenset[str] = frozenset()  # the questions that are given their second answer
    doubts: dict[str, Doubt] = field(default_factory=dict)

    def first(self, question: str, is_open: bool = True) -> bool:
        self.doubts.setdefault(question, Doubt(question, is_open))
        return question not in self.second


@dataclass(frozen=True)
class Reading:
    texts: tuple[str, ...]  # in SymPy's syntax
    functions: frozenset[str]
    differentiated: frozenset[str]  # bare symbols that stand directly under a derivative
    doubts: Mapping[str, Doubt]
    second: frozenset[str]

    @property
    def is_remote(self) -> bool:
        """Whether it goes against custom somewhere."""
        return any(not self.doubts[question].is_open for question in self.second & self.doubts.keys())
