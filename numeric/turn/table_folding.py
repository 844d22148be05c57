"""A table's surface folded about midships, with all its pieces in one array.

Against a smooth function the slope acts as its projection onto polynomials does, so a panel may span many pieces.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import legvander

from wakeproof.numeric.hull.pieces import Pieces
from wakeproof.numeric.hull.table_kochin import TableKochin
from wakeproof.numeric.hull.transforms import evaluate
from wakeproof.numeric.quadrature import Array, gauss, gauss_panels
from wakeproof.numeric.turn.folding import Folded

_SAME = 1e-13  # joints fore and aft that are nearer than this are mirror images
_BREAKS = np.append(1 - 3.0 ** -np.arange(5), 1)  # the flow of the strut changes quickly at its ends


def fold(slopes: Pieces) -> Pieces:
    """Twice the even part of each profile, and then twice the odd part of each, for 0 ≤ u ≤ 1."""
    joints = np.sort(np.abs([0, *slopes.joints]))
    joints = np.append(joints[:-1][np.diff(joints) > _SAME], 1)
    nodes = gauss(len(slopes.coefficients))[0]
    u = (joints[:-1] + np.diff(joints) / 2 * (1 + nodes[:, None])).ravel()
    fore, aft = (slopes.at(side * u).T.reshape(len(nodes), len(joints) - 1, -1) for side in (1, -1))
    values = np.concatenate([fore + aft, fore - aft], axis=-1)
    return Pieces(joints, np.tensordot(np.linalg.inv(np.vander(nodes, increasing=True)), values, 1))


class TableFolded(Folded):
    def __init__(self, kochin: TableKochin) -> None:
        self.surface, self.kochin, self.pieces = kochin.surface, kochin, fold(kochin.slopes)
        self._table = kochin.surface
        self.joints, self.degree, self.rate = self.pieces.joints, len(self.pieces.coefficients), 0.0
        # A steep piece is short, so it is the integral of a slope that rounding is a share of.
        heights = np.diff(self.joints) @ np.abs(self.pieces.coefficients).sum(axis=0)
        self.sizes = heights.reshape(2, -1).sum(axis=0)

    def on_piece(self, index: int, u: Array) -> Array:
        s = (u - self.joints[index]) / self.pieces.halves[index] - 1
        return evaluate(self.pieces.coefficients[:, index].reshape(self.degree, 2, -1), s)

    def at(self, u: Array) -> Array:
        return self.pieces.at(u).reshape(2, -1, len(u))

    @property
    def breaks(self) -> Array:
        return _BREAKS

    def on_panels(self, nodes: Array) -> Array:
        panels, count = nodes.shape
        s = gauss(count)[0]
        halves = (nodes[:, -1] - nodes[:, 0]) / (2 * s[-1])
        starts = nodes.mean(axis=1) - halves
        cuts = np.union1d(starts[1:], self.joints)
        shares, parts = gauss_panels(count // 2 + 2)
        u, widths = cuts[:-1, None] + np.outer(np.diff(cuts), shares), np.outer(np.diff(cuts), parts)
        panel = np.searchsorted(starts[1:], u.mean(axis=1))
        basis = legvander((u - starts[panel, None]) / halves[panel, None] - 1, count - 1)
        slopes = self.pieces.at(u.ravel()).reshape(-1, *u.shape) * (widths / halves[panel, None])
        moments = np.zeros((panels, len(slopes), count))
        np.add.at(moments, panel, slopes.swapaxes(0, 1) @ basis)
        values = moments * (np.arange(count) + 0.5) @ legvander(s, count - 1).T
        return values.swapaxes(0, 1).reshape(2, -1, nodes.size)

    def factors(self) -> tuple[Callable[[Array], Array], Array, Callable[[Array], Array]]:
        """The products of the Kochin function hold only what waves can see, so these are the surface's own."""
        along, down = self._table.separated
        both = fold(along)
        even = Pieces(both.joints, both.coefficients[..., : along.coefficients.shape[2]])
        return even.at, down.joints, down.at
