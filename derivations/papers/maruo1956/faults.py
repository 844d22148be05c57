"""The faults behind the refuted claims. Both may be the scan's."""

from wakeproof.derivations.papers.maruo1956 import cross_checks as cross_checks
from wakeproof.derivations.papers.maruo1956.symbols import paper

paper.fault(
    "sign-in-lagally",
    "misprint",
    "In (15), the sign before σ(V₀ + ω × rᵢ) must be plus. The scan may be at fault.",
    "15",
    effect="None: (28) has the plus, and (40) needs it.",
)
paper.fault(
    "derivative-in-30",
    "misprint",
    "In (30), the derivative must be in time, not along the normal. The scan may be at fault.",
    "30",
    effect="None: no later formula uses it.",
)
