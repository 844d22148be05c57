"""The values that `pressure` gives to the functions of `theory.exact_quantities`, with their errors."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory import exact_quantities as exact
from wakeproof.derivations.theory.pressure.elevation import k, t
from wakeproof.numeric.pressure.history import elevation
from wakeproof.numeric.pressure.load import load_of
from wakeproof.numeric.pressure.passage import passage_of
from wakeproof.numeric.quadrature import Answer, Array
from wakeproof.verification.evaluation import Unresolved


def _surface(
    spectrum: sp.Lambda, position: sp.Lambda, g: float, rho: float, times: Array, places: Array, *options: Any
) -> Answer:
    try:
        load, passage = load_of(spectrum(k)), passage_of(position(t), times.max())
        values, errors = elevation(load, passage, g, times, places, *options)
    except InputError as reason:
        raise Unresolved(str(reason)) from None
    return values.ravel() / rho, errors.ravel() / rho


def _elevation(*arguments: Any) -> Answer:
    spectrum, position, g, rho, time, places, tol = arguments
    return _surface(spectrum, position, g, rho, np.array([time]), places, tol)


def _elevation_history(*arguments: Any) -> Answer:
    spectrum, position, g, rho, following, place, times, tol = arguments
    return _surface(spectrum, position, g, rho, times, np.array([place]), tol, bool(following))


SOLVERS: dict[type, Callable[..., Answer]] = {
    exact.Elevation: _elevation,
    exact.ElevationHistory: _elevation_history,
}
