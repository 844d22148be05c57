"""The quick ways through Michell's integral and a table, each against the plain way."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeproof.numeric.hull.lofting import loft
from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.hull.pieces import Pieces
from wakeproof.numeric.quadrature import log_trapezoid


@pytest.mark.parametrize("count", [60, 61])
def test_the_gauss_ends_stand_for_the_endless_sums(count):
    """∫ ds/(5 + s)³ = 1/50, with the pole as far from both ends as the solver keeps it."""
    nodes, weights = log_trapezoid(0.08, count, 10)
    fine, rough = weights @ (5 + nodes) ** -3
    assert fine == pytest.approx(1 / 50, rel=1e-14)
    assert rough == pytest.approx(1 / 50, rel=1e-9)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(8, 70), st.integers(0, 3), st.integers(0, 3))
def test_a_run_of_equal_pieces_against_quadrature(equal, before, after):
    random = np.random.default_rng(equal)
    step = 1 / (equal + 6)
    widths = [*random.uniform(0.1, 0.9, before), *[1] * equal, *random.uniform(0.1, 0.9, after)]
    pieces = Pieces(step * np.cumsum([0, *widths]), random.normal(size=(4, len(widths), 2)))
    x, weights = pieces.rule(16, 0.002, 1)
    for z in np.array([-3000, 0, -40, 5, -1e-3]), np.array([300j, -900 + 400j, 0, -2j, -20 - 7j]):
        plain = pieces.at(x) @ (weights[:, None] * np.exp(np.outer(x, z)))
        assert pieces.transform(z) == pytest.approx(plain, rel=1e-12, abs=1e-14)


def test_a_long_table_is_lofted_alike_from_either_end():
    """The seams between its tiles then fall in other places."""
    x, depth = np.cumsum(np.random.default_rng(0).integers(2, 5, 1100)), [0, 1, 2, 4]
    breadths = np.outer(1.5 + np.sin(x / 9), [4, 3, 2.5, 1]).round(3)
    breadths[[0, -1]] = 0
    forward, backward = (
        loft(Offsets(*table))[2] for table in ((x, depth, breadths), (-x[::-1], depth, breadths[::-1]))
    )
    assert forward == pytest.approx(backward[::-1], abs=1e-10)


def test_the_command_loads_nothing_that_a_named_hull_does_not_need():
    code = "import atexit, sys, wakeproof.cli; atexit.register(lambda: print(*sys.modules)); wakeproof.cli.main()"
    line = "michell --hull wigley --length 1 --beam 0.1 --draught 0.0625 --froude 0.3"
    words = subprocess.check_output([sys.executable, "-c", code, *line.split()], text=True).split()
    assert "0.14414001103" in words and "sympy" in words
    unneeded = ("scipy", "joblib", "f2py", "hull_files.loading", ".tank", ".references")
    assert [name for name in words if any(part in name for part in unneeded)] == []
