"""The solver behind each function of `theory.exact_quantities` and `theory.flow_integrals`."""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache, lru_cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from wakeproof.derivations.theory.flow_integrals import FlowIntegral


@cache
def solvers() -> dict[type, Callable[..., Any]]:
    """Gathered from the packages beside this file on first use: that takes seconds, and most claims need none."""
    from wakeproof.verification.references.flows import flow_integral

    found: dict[type, Any] = {kind: partial(flow_integral, kind) for kind in FlowIntegral.__subclasses__()}
    for package in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if package.ispkg and find_spec(name := f"{__package__}.{package.name}.exact_quantities"):
            found |= importlib.import_module(name).SOLVERS
    return found


@lru_cache(256)
def solve_exactly(kind: type, fixed: tuple[Any, ...], places: tuple[float, ...], tolerance: float) -> Any:
    """A correction, and often the next claim, asks for the same values again."""
    return solvers()[kind](*fixed, np.array(places), tolerance)
