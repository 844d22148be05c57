"""The six verdicts, and what is kept with them."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from wakeproof.derivations.display import Displayed
from wakeproof.verification.witness.program import Program

_WITNESS = {"agrees": " mpmath agrees.", "silent": " mpmath could not tell."}


class Verdict(StrEnum):
    PROVED = "proved"
    CONFIRMED = "confirmed"
    APPROXIMATE = "approximate"
    DEFINITION = "definition"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Judgement(Displayed):
    """A verdict, one or two sentences of evidence, and the details behind them as plain data."""

    verdict: Verdict
    summary: str
    details: dict[str, Any] = field(default_factory=dict)
    program: Program | None = field(default=None, repr=False, compare=False)

    @property
    def script(self) -> str | None:
        """A program that recomputes the counterexample, or else one of the points, with mpmath alone."""
        return self.program.text() if self.program else None

    @property
    def holds(self) -> bool:
        return self.verdict not in (Verdict.REFUTED, Verdict.UNDECIDED)

    @property
    def evidence(self) -> dict[str, Any]:
        return {"summary": self.summary, **self.details}

    def __str__(self) -> str:
        return f"{self.verdict}: {self.summary}{_WITNESS.get(self.details.get('mpmath', ''), '')}"


def undecided(reason: str, **details: Any) -> Judgement:
    return Judgement(Verdict.UNDECIDED, reason[:1].upper() + reason[1:].rstrip(".") + ".", details)
