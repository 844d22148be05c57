"""The bicubic surface of a table of offsets, in u and w and over B/2: its shape, its bluntness and its areas."""

from functools import cached_property, lru_cache

import numpy as np
import sympy as sp

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.profiles import Piece, Profile
from wakeproof.numeric.hull.pieces import AT_ONCE, Pieces
from wakeproof.numeric.quadrature import BELOW_ROUNDING, Array, gauss_panels

_AREA_RULES = ((4, 1), (5, 1), (8, 1), *[(12, 2**k) for k in range(5)])  # nodes and panels
_AREA_WORK = 6e6  # points, for one rule
_OPEN = 1e-4  # of the beam


class TableSurface(Surface):
    """It has the measures of a formula's `Geometry` too."""

    def __init__(self, stations: Array, layers: Array, net: Array, rounding: float = 0) -> None:
        self.rounding = rounding  # of the control values of a waterline, in sum
        self.stations, self.layers, self.net = stations, layers, net
        self.rises = np.diff(net, axis=0)
        self.widest = float(net[::3, ::3].max())

    @cached_property
    def products(self) -> tuple[tuple[Profile, Profile], ...]:
        """In SymPy's numbers, which only a small table can afford."""

        def profiles(pieces: Pieces) -> list[Profile]:
            joints = list(map(sp.Rational, pieces.joints.tolist()))
            return [
                tuple(
                    Piece(a, b, {sp.S.Zero: tuple(map(sp.Rational, powers))})
                    for a, b, powers in zip(joints, joints[1:], rows, strict=False)
                )
                for rows in pieces.coefficients.T.tolist()
            ]

        along = Pieces.of_controls(self.stations, self.net)
        down = Pieces.of_controls(self.layers, np.eye(self.net.shape[1]))
        return tuple(zip(profiles(along), profiles(down), strict=True))

    def __repr__(self) -> str:
        return f"TableSurface({len(self.stations)} stations, {len(self.layers)} waterlines)"

    def breadth(self, along: Array, down: Array) -> Array:
        """At each u (rows) and w (columns)."""
        return Pieces.of_controls(self.layers, Pieces.of_controls(self.stations, self.net).at(along)).at(down)

    @cached_property
    def separated(self) -> tuple[Pieces, Pieces]:
        """∂h/∂u as a sum of products of a profile along the hull and one down it, as few as rounding allows."""
        left, strengths, right = np.linalg.svd(self.rises, full_matrices=False)
        rank = max(1, np.count_nonzero(strengths > 1e-16 * np.sqrt(self.net.size)))
        return (
            Pieces.of_rises(self.stations, (left * strengths)[:, :rank]),
            Pieces.of_controls(self.layers, right[:rank].T),
        )

    def moments(self, a: float, b: float, count: int) -> Array:
        """∬ (∂h/∂u) uᵐ wⁿ exp(i a u - b w) du dw, with any flat bow, for m and n below `count`."""

        def weighted(profiles: Pieces, z: complex) -> Array:
            x, weights = profiles.rule(
                count // 2 + 12, 6 / (abs(z) + 1e-9), BELOW_ROUNDING * 4 / min(z.real, -1e-9)
            )
            return (x ** np.arange(count)[:, None] * np.exp(z * x) * weights) @ profiles.at(x).T

        along = weighted(Pieces.of_rises(self.stations, self.rises), 1j * a) - np.exp(1j * a) * self.net[-1]
        return along @ weighted(Pieces.of_controls(self.layers, np.eye(self.net.shape[1])), -b).T

    @cached_property
    def openings(self) -> tuple[float, float]:
        """The largest breadth at the stern, and at the bow, over the largest breadth."""
        stern, bow = (float(self.net[end, ::3].max()) / self.widest for end in (0, -1))
        return stern * (stern > _OPEN), bow

    @cached_property
    def steepest(self) -> float:
        """The largest |∂h/∂u| from one offset to the next, apart from the taper of a stem."""
        slopes = np.abs(np.diff(self.net[::3, ::3], axis=0)).max(axis=1) / np.diff(self.stations)
        is_tapered = np.diff(self.stations)[-1] < 0.34 * np.diff(self.stations)[-2]
        return float(slopes[: len(slopes) - is_tapered].max())

    @cached_property
    def _cells(self) -> tuple[Array, Array, Array]:
        """Those that have any breadth: a column of control values for each, and their extents in u and in w."""
        stations, layers = (len(joints) - 1 for joints in (self.stations, self.layers))
        blocks = np.array(
            [self.net[i::3, j::3][:stations, :layers] for i in range(4) for j in range(4)]
        ).reshape(16, -1)
        kept = np.flatnonzero(blocks.max(axis=0) > 1e-12)
        along, down = np.diff(self.stations)[kept // layers], np.diff(self.layers)[kept % layers]
        return blocks if len(kept) == blocks.shape[1] else blocks[:, kept], along, down

    @cached_property
    def fullness(self) -> tuple[float, float]:
        """The volume over L B T, and the share of the centre plane that has any breadth."""
        blocks, along, down = self._cells
        return float(blocks.mean(axis=0) @ (along * down)) / 2, float(along @ down) / 2

    def wetted_area(self, length: float, beam: float, draught: float) -> tuple[float, float, float]:
        """The true area of both sides, with flat faces and without the transom; its error; the share that is level."""
        blocks, along, down = self._cells
        along, down = along * (length / beam), down * (2 * draught / beam)  # over B/2, as the breadths are
        areas, errors, waiting = np.zeros(len(along)), np.zeros(len(along)), np.arange(len(along))
        for count, panels in _AREA_RULES:
            if not waiting.size or (errors.any() and len(waiting) * (count * panels) ** 2 > _AREA_WORK):
                break
            found = _areas(blocks, along, down, count, panels) * (beam / 2) ** 2
            # One change alone may be small by chance, so a tenth of the one before it counts too, until it is tiny.
            change = np.abs(found - areas[waiting])
            is_done = change < 1e-14 * found
            errors[waiting], areas[waiting] = (
                np.where(is_done, change, 2 * change + errors[waiting] / 10),
                found,
            )
            if is_done.any():
                left = np.flatnonzero(~is_done)
                waiting, blocks, along, down = waiting[left], blocks.take(left, 1), along[left], down[left]
        flat = beam * length / 2 * _integral(self.stations, self.net[:, -1])
        area = 2 * float(areas.sum()) + flat + beam * draught * _integral(self.layers, self.net[-1])
        return area, 2 * float(errors.sum()) + 3e-14 * area, flat / area


def _integral(joints: Array, controls: Array) -> float:
    return float(Pieces.of_controls(joints, controls[:, None]).transform(np.zeros(1))[0, 0])


@lru_cache(maxsize=len(_AREA_RULES))
def _cell_rule(count: int, panels: int) -> tuple[Array, Array, Array]:
    """What takes a unit cell's 16 control values to its two slopes at each node; and the weights."""
    shares, weights = gauss_panels(count, panels)
    unit, identity = np.array([0.0, 1.0]), np.eye(4)
    values = Pieces.of_controls(unit, identity).at(shares)
    slopes = Pieces.of_rises(unit, np.diff(identity, axis=0)).at(shares)
    return np.kron(slopes, values).T, np.kron(values, slopes).T, np.kron(weights, weights)


def _areas(blocks: Array, along: Array, down: Array, count: int, panels: int) -> Array:
    to_length, to_depth, weights = _cell_rule(count, panels)
    means, at_once = np.empty(len(along)), 1 + AT_ONCE // len(weights)
    for start in range(0, len(along), at_once):
        part = slice(start, start + at_once)
        stretch, other = to_length @ blocks[:, part], to_depth @ blocks[:, part]
        for slope, extent in ((stretch, along), (other, down)):
            slope *= 1 / extent[part]
            slope *= slope
        stretch += other
        stretch += 1
        means[part] = weights @ np.sqrt(stretch, out=stretch)
    return means * along * down
