"""The six verdicts, and what is kept with them."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from wakeproof.derivations.notebook import folded, record, table


class Verdict(StrEnum):
    PROVED = "proved"
    CONFIRMED = "confirmed"
    APPROXIMATE = "approximate"
    DEFINITION = "definition"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Judgement:
    """A verdict, one or two sentences of evidence, and the details behind them as plain data."""

    verdict: Verdict
    summary: str
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def holds(self) -> bool:
        return self.verdict not in (Verdict.REFUTED, Verdict.UNDECIDED)

    @property
    def evidence(self) -> dict[str, Any]:
        return {"summary": self.summary, **self.details}

    def __str__(self) -> str:
        return f"{self.verdict}: {self.summary}"

    def _repr_html_(self) -> str:
        shown = record({"verdict": self.verdict, "evidence": self.summary})
        if not (points := self.details.get("points")):
            return shown
        symbols = list(dict.fromkeys(name for point in points for name in point["at"]))
        keys = [key for key in dict.fromkeys(key for point in points for key in point) if key != "at"]
        rows = [
            [point["at"].get(name, "") for name in symbols] + [point.get(key, "") for key in keys]
            for point in points
        ]
        cells = [["exact" if cell is None else cell for cell in row] for row in rows]
        return shown + folded("The points tested", table(symbols + keys, cells, numbers=True))


def undecided(reason: str, **details: Any) -> Judgement:
    return Judgement(Verdict.UNDECIDED, reason[:1].upper() + reason[1:].rstrip(".") + ".", details)
