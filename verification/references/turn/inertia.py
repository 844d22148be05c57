"""The first term of Bhattacharyya's (20) in Arb, by another route than the fast solver's.

The potential is in closed form, and is integrated against the slope over the centre plane. It is singular only on
the edges, so the pieces there get the tanh-sinh rule and the others Gauss's. The step is halved until two agree.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from flint import acb_mat, arb, arb_mat

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.turn import FORMULAS, formula
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.verification.references.hull.profiles import Profiles, gauss_nodes
from wakeproof.verification.references.turn.centre_plane import of_pieces, on_panels

_REACH = 3.25  # of the tanh-sinh rule, which then leaves out 1e-17 of a piece


@cache
def precise_formula(name: str) -> Callable[..., Any]:
    arguments, expr = FORMULAS[name]
    pi = sp.Dummy()
    function = sp.lambdify((*arguments, pi), expr.xreplace({sp.pi: pi}), [{"asinh": arb.asinh}], cse=True)
    return lambda *values: function(*values, arb.pi())


def _tanh_sinh(lower: arb, upper: arb, density: int) -> Iterator[tuple[arb, arb]]:
    for index in range(-int(_REACH * density), int(_REACH * density) + 1):
        t = arb(index) / density
        share = 1 / (1 + (-arb.pi() * t.sinh()).exp())
        yield (
            lower + (upper - lower) * share,
            (upper - lower) * arb.pi() * t.cosh() * share * (1 - share) / density,
        )


def _weighted(profiles: Profiles, density: int) -> tuple[list[arb], acb_mat]:
    nodes, rows = [], []
    for piece, ends in enumerate(pairwise(profiles.joints)):
        on_edge = piece in (0, len(profiles.joints) - 2)
        for x, weight in (
            _tanh_sinh(*ends, density) if on_edge else gauss_nodes(*ends, density + profiles.degree)
        ):
            nodes.append(x)
            rows.append([weight * value for value in profiles(piece, x)])
    return nodes, acb_mat(rows)


def _of_table(surface: TableSurface, aspect: float) -> arb:
    """In double precision, since the cells are many. Gauss panels halve towards every edge."""
    along, down = map(of_pieces, surface.separated)
    near, found = 0.5 ** np.arange(1, 42), []
    for count in (7, 10):
        u, du = on_panels(along.cut(np.append(near - 1, 1 - near)), count)
        w, dw = on_panels(down.cut(np.append(near, 1 - near)), count)
        slopes, breadths = (
            (own(x) * dx[..., None]).reshape(x.size, -1) for own, x, dx in ((along, u, du), (down, w, dw))
        )
        terms = formula("potential")(u.reshape(-1, 1), w.ravel(), aspect) * (slopes @ breadths.T)
        found.append(terms.sum())
    return arb(found[1], abs(found[1] - found[0]) + 1e-14 / min(aspect, 1) * np.abs(terms).sum())


def inertia_integral(surface: Surface, aspect: arb, tolerance: float) -> arb:
    """∬ (∂h/∂u) potential du dw, for a draught of `aspect` half-lengths."""
    if isinstance(surface, TableSurface):
        return _of_table(surface, float(aspect))
    along, down = zip(*surface.products, strict=True)
    profiles, potential, found = (
        (Profiles(along, slope=True), Profiles(down)),
        precise_formula("potential"),
        [],
    )
    for density in (6, 10, 16, 26):
        (stations, slopes), (layers, breadths) = (_weighted(own, density) for own in profiles)
        table = acb_mat(arb_mat([[potential(u, w, aspect) for w in layers] for u in stations]))
        found.append((slopes.transpose() * table * breadths).trace().real)
        if len(found) > 1 and abs(found[-1] - found[-2]) < tolerance * abs(found[-1]):
            break
    return found[-1] + arb(0, (abs(found[-1] - found[-2]) + 1e-15 * abs(found[-1])).upper())
