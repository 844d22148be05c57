"""The solver behind each function of `derivations.solved`. Each takes its arguments as numbers, and a tolerance."""

from collections.abc import Callable
from functools import partial

from wakeproof.derivations.flow_integrals import FlowIntegral
from wakeproof.numeric.rules import Answer
from wakeproof.verification.body import solved as body
from wakeproof.verification.flows import flow_integral
from wakeproof.verification.michell import solved as michell
from wakeproof.verification.pressure import solved as pressure
from wakeproof.verification.start import solved as start
from wakeproof.verification.turn import solved as turn

SOLVERS: dict[type, Callable[..., Answer]] = {
    **michell.SOLVERS,
    **start.SOLVERS,
    **turn.SOLVERS,
    **pressure.SOLVERS,
    **body.SOLVERS,
    **{kind: partial(flow_integral, kind) for kind in FlowIntegral.__subclasses__()},
}
