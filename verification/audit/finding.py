"""What an audit keeps of each claim."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from wakeproof.derivations.claims.claim import Claim
from wakeproof.derivations.display import Displayed
from wakeproof.verification.audit.plot_values import Curves
from wakeproof.verification.checker.verdicts import Judgement, Verdict


@dataclass(frozen=True)
class Finding(Displayed):
    """One claim with its verdict."""

    paper: str
    claim: Claim
    judgement: Judgement
    derived: sp.Expr | None = None
    correction: Judgement | None = None  # of the claim's correction, judged when the claim is refuted
    curves: Curves | None = None
    inherits: tuple[str, ...] = ()  # labels of the refuted claims that it rests on
    reaches: tuple[str, ...] = ()  # if it is refuted: labels of the claims that rest on it

    @property
    def label(self) -> str:
        return self.claim.label

    @property
    def verdict(self) -> Verdict:
        return self.judgement.verdict

    @property
    def uncorrected(self) -> bool:
        return self.verdict is Verdict.REFUTED and not (self.correction and self.correction.holds)

    def row(self) -> dict[str, Any]:
        correction = self.correction and {
            "expression": str(self.claim.enclose(self.claim.correction)),
            "verdict": self.correction.verdict,
            "evidence": self.correction.evidence,
        }
        return {
            "paper": self.paper,
            "label": self.label,
            "about": self.claim.about,
            "verdict": self.verdict,
            "text": self.claim.text,
            "printed": str(self.claim.enclose(self.claim.printed)),
            "evidence": self.judgement.evidence,
            "correction": correction,
            "note": self.claim.note,
            "uses": list(self.claim.uses),
            "inherits": list(self.inherits),
            "reaches": list(self.reaches),
        }
