"""A table's surface folded about midships, with all its pieces in one array."""

import numpy as np

from wakeproof.numeric.folding import Folded
from wakeproof.numeric.pieces import Pieces
from wakeproof.numeric.rules import Array, gauss
from wakeproof.numeric.table_kochin import TableKochin
from wakeproof.numeric.transforms import evaluate

_SAME = 1e-13  # joints fore and aft that are nearer than this are mirror images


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
        self.joints, self.degree, self.rate = self.pieces.joints, len(self.pieces.coefficients), 0.0
        # A steep piece is short, so it is the integral of a slope that rounding is a share of.
        heights = np.diff(self.joints) @ np.abs(self.pieces.coefficients).sum(axis=0)
        self.sizes = heights.reshape(2, -1).sum(axis=0)

    def on_piece(self, index: int, u: Array) -> Array:
        s = (u - self.joints[index]) / self.pieces.halves[index] - 1
        return evaluate(self.pieces.coefficients[:, index].reshape(self.degree, 2, -1), s)

    def at(self, u: Array) -> Array:
        return self.pieces.at(u).reshape(2, -1, len(u))
