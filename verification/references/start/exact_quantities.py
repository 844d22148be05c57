"""The values that `start` gives to the functions of `theory.exact_quantities`, with their errors."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations.theory import exact_quantities as exact
from wakeproof.derivations.theory.start import memory_factor
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import Answer
from wakeproof.numeric.start.history import memory_integral
from wakeproof.numeric.start.motion import Motion, by_law
from wakeproof.verification.references.michell.exact_quantities import kochin_of, steady_resistance


def _start(*arguments: Any) -> Answer:
    *ship, speed, law, ramp, times, tol = arguments
    hull, length, beam, draught, g, rho = ship
    factor = memory_factor(rho, g, beam, draught)
    share = sp.lambdify(law.variables, law.expr)
    motion = by_law(lambda s: share(s) + 0 * s, speed, ramp) if ramp else Motion(None, speed)

    def steady(at: float) -> float:
        return (
            float(steady_resistance(hull, length, beam, draught, g, rho, np.array([at]), tol)[0][0]) / factor
        )

    vessel = Ship(kochin_of(hull), length, draught, g)
    values, errors = memory_integral(vessel, motion, times, tol, tol * steady(speed), steady)
    return factor * values, factor * errors


SOLVERS: dict[type, Callable[..., Answer]] = {exact.StartResistance: _start}
