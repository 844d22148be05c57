"""One fault may refute many claims. Like a correction, it counts only where the audit does refute them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import sympy as sp

from wakeproof.derivations.claims.claim import Claim, Number

Kind = Literal["mistake", "misprint", "rounding", "inferred"]
KINDS: dict[Kind, str] = {
    "mistake": "the reasoning is wrong",
    "inferred": "from the prose, where the formula cannot be read",
    "misprint": "a slip of the pen, the printer or the scan",
    "rounding": "the last place, or a rounded figure carried forward",
}


@dataclass(frozen=True)
class Fault:
    name: str
    kind: Kind
    summary: str
    # By label: which entries of a table, or none for every claim. The first label shows the fault best.
    claims: Mapping[str, tuple[sp.Expr, ...]] = field(default_factory=dict)
    effect: str = ""  # on the paper's own example
    picture: str = ""  # the label of a claim with a plot
    small: bool = False  # it changes no conclusion

    def explains(self, claim: Claim) -> bool:
        entries = self.claims.get(claim.label)
        if entries and isinstance(claim, Number):
            return any(value in entries for value in claim.at.values())
        return entries is not None
