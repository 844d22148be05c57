"""Wakeproof: the classical papers of linear ship-wave theory, made executable and checked.

The names in `__all__` are the public API. They load on first use, so that the command starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wakeproof.api.auditing import Audit as Audit
    from wakeproof.api.auditing import audit as audit
    from wakeproof.api.auditing import show as show
    from wakeproof.api.body.problem import body as body
    from wakeproof.api.checking import check as check
    from wakeproof.api.coefficients import Formulas as Formulas
    from wakeproof.api.coefficients import kochin_coefficients as kochin_coefficients
    from wakeproof.api.comparing import compare as compare
    from wakeproof.api.expanding import check_expansion as check_expansion
    from wakeproof.api.expanding import expand as expand
    from wakeproof.api.expanding import expand_double as expand_double
    from wakeproof.api.exporting import export as export
    from wakeproof.api.exporting import export_claim as export_claim
    from wakeproof.api.hull_files import read_hull as read_hull
    from wakeproof.api.hulls import Hull as Hull
    from wakeproof.api.hulls import Offsets as Offsets
    from wakeproof.api.michell.fleet import michell_many as michell_many
    from wakeproof.api.michell.problem import michell as michell
    from wakeproof.api.michell.spectrum import free_wave_spectrum as free_wave_spectrum
    from wakeproof.api.papers import load_paper as load_paper
    from wakeproof.api.particulars import particulars as particulars
    from wakeproof.api.plotting import plot as plot
    from wakeproof.api.pressure.problem import pressure as pressure
    from wakeproof.api.result import Result as Result
    from wakeproof.api.start.coefficients import oscillation_coefficients as oscillation_coefficients
    from wakeproof.api.start.problem import start as start
    from wakeproof.api.turn.problem import turn as turn
    from wakeproof.derivations.asymptotics.result import CriticalPoint as CriticalPoint
    from wakeproof.derivations.asymptotics.result import Expansion as Expansion
    from wakeproof.derivations.claims import Plot as Plot
    from wakeproof.derivations.errors import InputError as InputError
    from wakeproof.derivations.errors import TheoryWarning as TheoryWarning
    from wakeproof.derivations.paper import Paper as Paper
    from wakeproof.derivations.vocabulary import PrincipalValue as PrincipalValue
    from wakeproof.verification.finding import Finding as Finding
    from wakeproof.verification.remainders import RemainderCheck as RemainderCheck
    from wakeproof.verification.verdicts import Judgement as Judgement
    from wakeproof.verification.verdicts import Verdict as Verdict

__version__ = "0.1.0"

_EXPORTS = {
    "api.auditing": "Audit audit show",
    "api.body.problem": "body",
    "api.checking": "check",
    "api.coefficients": "Formulas kochin_coefficients",
    "api.comparing": "compare",
    "api.expanding": "check_expansion expand expand_double",
    "api.exporting": "export export_claim",
    "api.hull_files": "read_hull",
    "api.hulls": "Hull Offsets",
    "api.michell.fleet": "michell_many",
    "api.michell.problem": "michell",
    "api.michell.spectrum": "free_wave_spectrum",
    "api.papers": "load_paper",
    "api.particulars": "particulars",
    "api.plotting": "plot",
    "api.pressure.problem": "pressure",
    "api.result": "Result",
    "api.start.coefficients": "oscillation_coefficients",
    "api.start.problem": "start",
    "api.turn.problem": "turn",
    "derivations.asymptotics.result": "CriticalPoint Expansion",
    "derivations.claims": "Plot",
    "derivations.errors": "InputError TheoryWarning",
    "derivations.paper": "Paper",
    "derivations.vocabulary": "PrincipalValue",
    "verification.finding": "Finding",
    "verification.remainders": "RemainderCheck",
    "verification.verdicts": "Judgement Verdict",
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names.split()}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'wakeproof' has no attribute '{name}'")
    return getattr(importlib.import_module(f"wakeproof.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
