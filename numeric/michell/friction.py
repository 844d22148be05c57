"""Skin friction and a dry transom's hydrostatic drag, each hull for itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory import friction as theory
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.quadrature import EPSILON, Answer, Array
from wakeproof.numeric.quantities import Number, exact, positive

LEAST_REYNOLDS = 1e3  # the line has a pole at 100
TURBULENT = 5e5
_CIRCLE = np.exp(2j * np.pi * np.arange(20) / 20)  # Cauchy's formula on it has the error 1/21!


@cache
def _formula(function: Any, count: int) -> Any:
    arguments = sp.symbols(f"x:{count}", positive=True)
    return sp.lambdify(arguments, function(*arguments), "numpy")


@dataclass(frozen=True)
class Friction:
    viscosity: float
    form_factor: float

    @classmethod
    def asked(cls, friction: bool, viscosity: Number | None, form_factor: Number | None) -> "Friction | None":
        if not friction:
            if viscosity is not None or form_factor is not None:
                raise InputError("a viscosity or a form factor is for friction, which was not asked for")
            return None
        form = exact(0 if form_factor is None else form_factor, "the form factor")
        if form < 0:
            raise InputError(f"the form factor, the k of 1 + k, must be zero or more, not {form_factor}")
        viscosity = theory.WATER_VISCOSITY if viscosity is None else viscosity
        return cls(float(positive(viscosity, "the viscosity")), float(form))

    def least_reynolds(self, hulls: Sequence[Hull], speed: Array) -> float:
        """Refuses what the line cannot serve."""
        if any(hull.draught is None for hull in hulls):
            raise InputError("a hull of infinite draught has infinite friction")
        least = float(speed.min() * min(hull.length for hull in hulls) / self.viscosity)
        if least < LEAST_REYNOLDS:
            raise InputError(
                f"the Reynolds number is {least:.3g}, and the ITTC-57 line means nothing below {LEAST_REYNOLDS:g}; "
                "the viscosity is the kinematic one"
            )
        return least

    def drag(self, hulls: Sequence[Hull], speed: Array, rho: float) -> Answer:
        total = np.zeros((2, len(speed)))
        for hull in hulls:
            reynolds, (area, error, _) = speed * float(hull.length) / self.viscosity, hull.reference_area()
            own = _formula(theory.friction, 5)(reynolds, self.form_factor, rho, speed, area)
            total += [own, own * (error / area + 30 * EPSILON)]
        return total[0], total[1]


def transom_drag(hull: Hull, weight: float) -> tuple[float, float]:
    """And its error."""
    if not hull.shape.geometry.openings[0] or hull.draught is None:
        return 0.0, 0.0
    kochin = hull.shape.kochin
    slope = np.mean(kochin(np.zeros(len(_CIRCLE)), _CIRCLE) / _CIRCLE).real
    error = 100 * EPSILON * kochin.size + hull.shape.fit.misfit.stern + 6 * getattr(kochin, "lost", 0)
    unit = _formula(theory.transom_drag, 2)(float(hull.beam * hull.draught**2 / 2), weight)
    return float(unit * slope), float(unit * error)
