"""From a dozen rows on, a solver's problem travels to worker processes for its reference."""

import numpy as np
import pytest

import wakeproof
from wakeproof.verification.problems import solving

HULL = wakeproof.Hull("(1-u^2)*(1-w)", 1, 0.1, 0.06)
X, DEPTH = np.linspace(-0.5, 0.5, 5), np.linspace(0, 0.06, 4)
TABLE = wakeproof.Offsets(X, DEPTH, 0.05 * np.outer(1 - 4 * X**2, 1 - DEPTH / 0.06))
SOLVERS = {
    "michell": lambda: wakeproof.michell(HULL, [0.4, 0.5]),
    "offsets": lambda: wakeproof.michell(wakeproof.Hull.from_offsets(TABLE), [0.4, 0.5]),
    "start": lambda: wakeproof.start(HULL, speed=1.5, times=[0.5, 1]),
    "turn": lambda: wakeproof.turn(HULL, 1.5, [2, 3]),
    "pressure": lambda: wakeproof.pressure([0, 1], [1], speed=1, width=1),
    "body": lambda: wakeproof.body(sphere=1, depth=3, speed=[4, 5]),
}


@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n == "start")) for n in SOLVERS]
)
def test_workers_give_the_fast_solvers_values_in_order(name):
    """The fast solver runs first, as in `compare`, so that all it keeps must travel too."""
    fast = SOLVERS[name]()
    problem, rows = fast.problem, [0, 1, 1, 0] * (solving._PARALLEL_FROM // 4)
    found = [float(row[problem.main]) for row in solving.references(problem, rows, 5, problem.main)]
    assert found == pytest.approx([getattr(fast, problem.main)[row] for row in rows], rel=1e-4)
