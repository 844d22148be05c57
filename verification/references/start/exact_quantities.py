"""The values that `start` gives to the functions of `theory.exact_quantities`, with their errors."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations.theory import exact_quantities as exact
from wakeproof.derivations.theory.hulls import HullFormula, u, w
from wakeproof.derivations.theory.start import memory_factor
from wakeproof.numeric.hull.geometry import Geometry
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import Answer
from wakeproof.numeric.start.history import memory_integral
from wakeproof.numeric.start.motion import Motion, by_law
from wakeproof.numeric.start.oscillation import oscillation_numbers
from wakeproof.verification.references.michell.exact_quantities import kochin_of, steady_resistance

_QUADRATURE_ERROR = 1e-10


def _motion(speed: float, law: sp.Lambda, ramp: float) -> Motion:
    share = sp.lambdify(law.variables, law.expr)
    return by_law(lambda s: share(s) + 0 * s, speed, ramp) if ramp else Motion(None, speed)


def _later_oscillation(*arguments: Any) -> Answer:
    hull, length, beam, draught, g, rho, speed, law, ramp, first, times, _ = arguments
    nu, ages, first = g / speed**2, (times - ramp) * g / speed, int(first)
    geometry, motion = Geometry(HullFormula(hull(u, w))), _motion(speed, law, ramp)
    rows = oscillation_numbers(geometry, nu * length / 2, nu * draught, motion, g, first + 1)
    terms = [(a * np.sin(ages / 4) + b * np.cos(ages / 4)) / ages**n for n, (a, b) in enumerate(rows, 1)]
    values = rho * g * nu / np.pi * (beam * draught / 2) ** 2 * (terms[-2] + terms[-1])
    return values, _QUADRATURE_ERROR * np.abs(values)


def _start(*arguments: Any) -> Answer:
    *ship, speed, law, ramp, times, tol = arguments
    hull, length, beam, draught, g, rho = ship
    factor = memory_factor(rho, g, beam, draught)
    motion = _motion(speed, law, ramp)

    def steady(at: float) -> float:
        return (
            float(steady_resistance(hull, length, beam, draught, g, rho, np.array([at]), tol)[0][0]) / factor
        )

    vessel = Ship(kochin_of(hull), length, draught, g)
    values, errors = memory_integral(vessel, motion, times, tol, tol * steady(speed), steady)
    return factor * values, factor * errors


SOLVERS: dict[type, Callable[..., Answer]] = {
    exact.StartResistance: _start,
    exact.LaterOscillation: _later_oscillation,
}
