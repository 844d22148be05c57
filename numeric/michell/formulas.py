"""The formulas of Michell's integral, as functions of arrays."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from wakeproof.derivations.theory.michell import FORMULAS


@cache
def formula(name: str) -> Callable[..., Any]:
    # Given NumPy's name in place of the module, SymPy would import all of it, down to its tests and f2py.
    return sp.lambdify(*FORMULAS[name], [np], cse=True)
