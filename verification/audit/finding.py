"""What an audit keeps of each claim."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from wakeproof.derivations.claims.claim import Agreement, Claim, Convergence, Number
from wakeproof.derivations.claims.fault import Fault
from wakeproof.derivations.display import Displayed
from wakeproof.verification.audit.plot_values import Curves
from wakeproof.verification.checker.verdicts import Judgement, Verdict

_LIMITS = {"carried": "limits carried", "compared": "limits compared", "unchecked": "integrands only"}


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
    fault: Fault | None = None  # if it is refuted

    @property
    def label(self) -> str:
        return self.claim.label

    @property
    def verdict(self) -> Verdict:
        return self.judgement.verdict

    @property
    def uncorrected(self) -> bool:
        return self.verdict is Verdict.REFUTED and not (self.correction and self.correction.holds)

    @property
    def strength(self) -> str:
        """How hard the claim was tested: where, on what, and to how many digits."""
        details = self.judgement.details
        if self.verdict is Verdict.DEFINITION:
            return "dimensions only"
        if self.verdict is Verdict.UNDECIDED:
            return "not settled"
        if isinstance(self.claim, Number):
            return f"within {self.claim.within:.2%}" if self.claim.within else "to its last printed place"
        if self.verdict is Verdict.REFUTED:
            return "one counterexample" + ", repeated by mpmath" * (details.get("mpmath") == "agrees")
        count = len(
            self.claim.at if isinstance(self.claim, Agreement | Convergence) else details.get("points", ())
        )
        points = f"{count} points" if count != 1 else "1 point"
        is_pinned = any(isinstance(condition, sp.Eq) for condition in self.claim.domain.conditions)
        place = "domain with some symbols fixed" if is_pinned else "whole domain"
        if isinstance(self.claim, Agreement | Convergence):
            place, points = points.replace(" ", " stated "), ""
        trials = details.get("trial_functions")
        parts = [
            place,
            points * (count > 1),
            f"{details['digits']} digits" if "digits" in details else "",
            "order of the error" * ("regime" in details),
            f"{trials} trial function{'s' * (trials > 1)}" if trials else "",
            _LIMITS.get(details.get("limits", ""), ""),
        ]
        return ", ".join(filter(None, parts))

    def row(self) -> dict[str, Any]:
        correction = self.correction and {
            "expression": str(self.claim.corrected.whole),
            "verdict": self.correction.verdict,
            "evidence": self.correction.evidence,
        }
        return {
            "paper": self.paper,
            "label": self.label,
            "about": self.claim.about,
            "verdict": self.verdict,
            "text": self.claim.text,
            "printed": str(self.claim.whole),
            "evidence": self.judgement.evidence,
            "correction": correction,
            "note": self.claim.note,
            "uses": list(self.claim.uses),
            "inherits": list(self.inherits),
            "reaches": list(self.reaches),
            "source": self.claim.source,
            "strength": self.strength,
            "fault": self.fault and self.fault.name,
            "kind": self.fault and self.fault.kind,
        }
