"""From refuted claims to the faults behind them."""

from collections.abc import Sequence
from dataclasses import dataclass

from wakeproof.derivations.claims.claim import Claim, Number
from wakeproof.derivations.claims.fault import Fault, Kind
from wakeproof.derivations.claims.paper import Paper
from wakeproof.verification.audit.finding import Finding


@dataclass(frozen=True)
class FoundFault:
    fault: Fault
    findings: list[Finding]  # the one that shows it best comes first


def fault_of(paper: Paper, finding: Finding) -> Fault:
    """The one that the paper declares. Failing that, each label has a fault of its own."""
    claim = finding.claim
    if declared := next((fault for fault in paper.faults if fault.explains(claim)), None):
        return declared
    kind = _likely_kind(claim, finding)
    name = f"{paper.name} ({claim.label})" + ", last place" * (kind == "rounding")
    about = claim.about.split(", at ")[0] if isinstance(claim, Number) and claim.at else claim.about
    return Fault(name, kind, f"({claim.label}) {about}".strip() + "." * bool(about), small=kind == "rounding")


def _likely_kind(claim: Claim, finding: Finding) -> Kind:
    details = finding.judgement.details
    if isinstance(claim, Number):
        computed = details.get("computed", "I")
        is_near = (
            "I" not in computed
            and abs(float(computed) - claim.printed.value) < 1.5 * claim.printed.last_place
        )
        return "rounding" if is_near else "misprint"
    if claim.text == "reconstructed" and claim.source != "scan":
        return "inferred"
    return "misprint" if "explanation" in details or claim.source == "scan" else "mistake"


def faults_in(paper: Paper, findings: Sequence[Finding]) -> list[FoundFault]:
    """In order of consequence: as the paper declares them, and the small ones last."""
    groups: dict[str, FoundFault] = {fault.name: FoundFault(fault, []) for fault in paper.faults}
    for finding in findings:
        if finding.paper == paper.name and finding.fault:
            groups.setdefault(finding.fault.name, FoundFault(finding.fault, [])).findings.append(finding)
    for group in groups.values():
        labels = list(group.fault.claims)
        group.findings.sort(key=lambda f: labels.index(f.label) if f.label in labels else 0)
    return sorted((group for group in groups.values() if group.findings), key=lambda group: group.fault.small)
