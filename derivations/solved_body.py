"""The forces on a submerged body, as functions that a claim may use. `verification.body.solved` gives their values.

The first argument is the component: RESISTANCE or LIFT.
"""

from wakeproof.derivations.solved import Solved

RESISTANCE, LIFT = 0, 2


class _OnBody(Solved):
    source = ""

    @property
    def notation(self) -> str:  # type: ignore[override]
        return rf"{'RYZ'[self.args[0]]}_{{\mathrm{{{self.source}}}}}"


class SteadyOnBody(_OnBody):
    """On a spheroid: (component, A, B, depth, g, rho, radius, speed). A radius of 0 is a straight course."""

    source = "steady"


class HistoryOnBody(_OnBody):
    """The same after an impulsive start: (component, A, B, depth, g, rho, radius, speed, time)."""

    source = "(21)"


class MeanOnDoublet(_OnBody):
    """(41), for a doublet of moment μ cos ω₁t: (component, μ, depth, g, rho, speed, ω₁)."""

    source = "(41)"


class AverageOnDoublet(_OnBody):
    """(21) for that doublet, averaged over a long time; the arguments are the same."""

    source = r"mean\,(21)"


class SteadyOnSheet(_OnBody):
    """On the sources of a thin submerged hull: (component, hull, length, beam, draught, g, rho, speed).

    The hull is a Lambda in u and w, smooth below w = 1/2 and zero above.
    """

    source = "sheet"


class HistoryOnSheet(_OnBody):
    """With the induced force, after a uniform acceleration: (those of SteadyOnSheet, ramp, time)."""

    source = "sheet"
