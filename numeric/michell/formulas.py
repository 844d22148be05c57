"""The formulas of Michell's integral, as functions of arrays."""

from functools import partial

import numpy as np

from wakeproof.derivations.theory import michell

# Given NumPy's name in place of the module, SymPy would import all of it, down to its tests and f2py.
formula = partial(michell.formula, module=np)
