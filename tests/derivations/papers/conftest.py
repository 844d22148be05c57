"""Second routes to the refutations. They use neither a claim's derived side nor the checker.

A test in `test_<paper>.py` that is marked `refutes(label)` is given that label's claims with a correction.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad

import wakeproof


def pytest_configure(config):
    config.addinivalue_line("markers", "refutes(label): a second route to the errata with this label")


def by_quadrature(integrand, limits):
    variable, *ends = limits
    function = sp.lambdify(variable, integrand)
    return sp.sympify(quad(function, *map(float, ends), limit=200, complex_func=True)[0])


@dataclass(frozen=True)
class Erratum:
    """A refuted claim. Its two sides take numbers for symbols and callables for functions, by name."""

    claim: Any

    def printed(self, **values):
        return self._evaluate(self.claim.printed, values)

    def correction(self, **values):
        return self._evaluate(self.claim.correction, values)

    @property
    def figures(self):
        """Of a quoted number: the printed one and its correction, as text."""
        return str(self.claim.printed), str(self.claim.correction)

    @property
    def points(self):
        """Those that the claim states."""
        stated = self.claim.at if isinstance(self.claim.at, tuple) else [self.claim.at]
        return [{symbol.name: float(value) for symbol, value in point.items()} for point in stated]

    def _evaluate(self, side, values):
        def with_numbers(expr):
            return expr.xreplace(
                {s: sp.sympify(values[s.name]) for s in expr.free_symbols if s.name in values}
            )

        # A value that is given for an abbreviation takes the place of what it stands for.
        side = with_numbers(self.claim.unfold(with_numbers(sp.sympify(side))))
        side = side.replace(
            lambda part: isinstance(part, sp.Function) and type(part).__name__ in values,
            lambda call: sp.sympify(values[type(call).__name__](*call.args)),
        )
        side = side.replace(lambda part: isinstance(part, sp.Subs), lambda part: part.doit())
        number = complex(side.replace(sp.Integral, by_quadrature))
        return number if number.imag else number.real


@pytest.fixture
def errata(request):
    (label,) = request.node.get_closest_marker("refutes").args
    paper = wakeproof.load_paper(request.path.stem.removeprefix("test_"))
    found = [Erratum(claim) for claim in paper.labelled(label) if claim.correction is not None]
    assert found, f"no claim '{label}' has a correction"
    return found


@pytest.fixture
def erratum(errata):
    (only,) = errata
    return only


@pytest.fixture(scope="session")
def gauss():
    """Nodes and weights of Gauss's rule on equal panels."""
    nodes, weights = np.polynomial.legendre.leggauss(12)

    def gauss(low, high, panels):
        edges, width = np.linspace(low, high, panels, endpoint=False, retstep=True)
        return (edges[:, None] + width * (nodes + 1) / 2).ravel(), np.tile(weights * width / 2, panels)

    return gauss
