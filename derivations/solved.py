"""Exact quantities that only a solver can compute, as functions that a claim may use like any other.

`verification.solved` gives their values. The last argument is the one along which a solver takes many at once.
"""

from typing import Any, ClassVar

import sympy as sp


class Solved(sp.Function):
    dimension: ClassVar[str] = "M*L/T^2"
    notation: ClassVar[str]
    shown: ClassVar[int] = 1  # how many of the last arguments are typeset
    is_real = True

    @property
    def integrand(self) -> sp.Expr:
        """A factor whose dimension the quantity has, besides its own."""
        return sp.S.One

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        arguments = ", ".join(printer._print(argument) for argument in self.args[-self.shown :])
        call = rf"{self.notation}\left({arguments}\right)"
        return call if exp is None else f"{call}^{{{exp}}}"


class SteadyResistance(Solved):
    """Michell's integral: (hull, length, beam, draught, g, rho, speed). The hull is a Lambda in u and w."""

    notation = r"R_{\mathrm{Michell}}"


class StartResistance(Solved):
    """The memory term of Sretenskii's formula: (hull, length, beam, draught, g, rho, speed, law, ramp, time)."""

    notation = r"R_{\mathrm{exact}}"


class Elevation(Solved):
    """Behind a moving pressure: (spectrum, position, g, rho, time, place). The first two are Lambdas in k and in t."""

    dimension = "L"
    notation = r"y_{\mathrm{exact}}"
    shown = 2


class ElevationHistory(Elevation):
    """The same at many times: (spectrum, position, g, rho, following, place, time).

    If `following` is 1, the place is measured from the pressure.
    """


THICKNESS, YAW, INERTIA = range(3)
CIRCLE, PARABOLA = range(2)


class _Turning(Solved):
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
