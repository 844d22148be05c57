"""The solvers' results, as functions that a claim may use. `references.exact_quantities` gives their values."""

from wakeproof.derivations.claims.solver_call import SolverCall

THICKNESS, YAW, INERTIA = range(3)
CIRCLE, PARABOLA = range(2)

RESISTANCE, LIFT = 0, 2


class _OnBody(SolverCall):
    """The first argument is the component: RESISTANCE or LIFT."""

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


class SteadyResistance(SolverCall):
    """Michell's integral: (hull, length, beam, draught, g, rho, speed). The hull is a Lambda in u and w."""

    notation = r"R_{\mathrm{Michell}}"


class StartResistance(SolverCall):
    """The memory term of Sretenskii's formula: (hull, length, beam, draught, g, rho, speed, law, ramp, time)."""

    notation = r"R_{\mathrm{exact}}"


class LaterOscillation(SolverCall):
    """Two terms of the start's oscillation: (those of StartResistance, with the first power of 1/T before the time)."""

    notation = r"R_{\mathrm{later}}"


class Elevation(SolverCall):
    """Behind a moving pressure: (spectrum, position, g, rho, time, place). The first two are Lambdas in k and in t."""

    dimension = "L"
    notation = r"y_{\mathrm{exact}}"
    shown = 2


class ElevationHistory(Elevation):
    """The same at many times: (spectrum, position, g, rho, following, place, time).

    If `following` is 1, the place is measured from the pressure.
    """


class _Turning(SolverCall):
    @property
    def notation(self) -> str:  # type: ignore[override]
        return rf"R_{{\mathrm{{{('thickness', 'yaw', 'inertia')[self.args[0]]}}}}}"


class SteadyTurn(_Turning):
    """A part of the steady resistance on a circle: (part, hull, length, beam, draught, g, rho, speed, radius)."""


class TurnHistory(_Turning):
    """The same after an impulsive start: (part, hull, length, beam, draught, g, rho, speed, path, size, time).

    The size is a circle's radius, or a quarter of a parabola's latus rectum.
    """

    shown = 2
