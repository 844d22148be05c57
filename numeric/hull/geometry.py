"""A hull's formula in double precision: whether it is a hull at all, how blunt it is, and its areas."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError, sympy_on
from wakeproof.derivations.theory.hulls import HullFormula, u, w
from wakeproof.numeric.quadrature import EPSILON, Array, gauss_panels, tanh_sinh

_NEGLIGIBLE = 1e-11  # of the largest breadth: below this, a breadth is rounding error
_WIDEST = 1e100  # so that its square is far from overflow


def _is_arithmetic(part: sp.Expr) -> bool:
    """Whether it is a sum, a product, a whole power, a variable, or a fraction that fits in doubles."""
    if part.is_Rational:
        return bool(max(abs(part.p), part.q) < 2**53)
    return bool(part.is_Add or part.is_Mul or part in (u, w) or (part.is_Pow and part.exp.is_Integer))


def on_grid(expr: sp.Expr, what: str = "the hull's formula") -> Callable[[Array, Array], Array]:
    """The formula at each u (rows) and w (columns). Where it has no real value, NaN."""
    if all(map(_is_arithmetic, sp.preorder_traversal(expr))):
        function = sp.lambdify((u, w), expr, "math")
    else:
        from wakeproof.numeric.formulas import in_doubles  # which loads SciPy

        function = in_doubles((u, w), expr.replace(sp.DiracDelta, lambda *_: sp.S.Zero), what)

    def values(along: Array, down: Array) -> Array:
        with np.errstate(all="ignore"):
            found = np.asarray(function(*np.meshgrid(along, down, indexing="ij")), dtype=complex)
        real = np.where(np.abs(found.imag) <= 1e-13 * np.abs(found.real), found.real, np.nan)
        return np.broadcast_to(real, (len(along), len(down)))

    return values


@dataclass
class Cell:
    along: tuple[float, float]
    down: tuple[float, float]
    expr: sp.Expr

    def __post_init__(self) -> None:
        self.breadth = on_grid(self.expr)
        self.extent = (self.along[1] - self.along[0], self.down[1] - self.down[0])

    @cached_property
    def slopes(self) -> list[Callable[[Array, Array], Array]]:
        with sympy_on("the hull's slope"):
            return [on_grid(self.expr.diff(variable), "the hull's slope") for variable in (u, w)]

    def places(self, in_length: Array, in_depth: Array) -> tuple[Array, Array]:
        """Shares of the cell as u and w, never quite on its edge, where a formula may be 0/0."""
        inside = [np.clip(shares, 2 * EPSILON, 1 - 2 * EPSILON) for shares in (in_length, in_depth)]
        return self.along[0] + self.extent[0] * inside[0], self.down[0] + self.extent[1] * inside[1]


class Geometry:
    def __init__(self, formula: HullFormula) -> None:
        if any(expr.has(sp.nan) for _, _, expr in formula.each_cell()):
            raise InputError("the hull's Piecewise does not cover all of -1 < u < 1, 0 < w < 1")
        self.cells = [
            Cell((float(a), float(b)), (float(c), float(d)), expr)
            for (a, b), (c, d), expr in formula.each_cell()
        ]
        self._layers = len(formula.layers)
        self.widest = max(-self._least(cell, -1)[0] for cell in self.cells)
        lowest, along, down = min(self._least(cell, 1) for cell in self.cells)
        if lowest < -_NEGLIGIBLE * abs(self.widest):
            raise InputError(
                f"the hull has a negative half-breadth: {lowest:.3g} B/2 at u = {along:.4g}, w = {down:.4g}"
            )
        if self.widest <= 0:
            raise InputError("the hull has no breadth anywhere")
        if self.widest > _WIDEST:
            raise InputError(f"the hull's formula reaches {self.widest:.3g}; the limit is {_WIDEST:g}")

    @staticmethod
    def _least(cell: Cell, sign: int) -> tuple[float, float, float]:
        """The least of sign * breadth and where it is, by closing in on the least of a grid."""
        shares = [(1 - np.cos(np.linspace(0, np.pi, count))) / 2 for count in (257, 65)]
        heights = []
        for _ in range(6):
            along, down = cell.places(*shares)
            values = sign * cell.breadth(along, down)
            worst = np.unravel_index(np.argmin(np.where(np.isfinite(values), values, -np.inf)), values.shape)
            heights.append(abs(values[worst]))
            if (
                not np.isfinite(values[worst])
                or (heights[-1] > 1e6 and heights[-1] > 1e6 * np.median(np.abs(values)))
                or heights[-1] > 50 * heights[0] > 1
            ):
                raise InputError(
                    f"the hull has no finite, real half-breadth at u = {along[worst[0]]:.4g}, w = {down[worst[1]]:.4g}"
                )
            shares = [
                np.linspace(s[max(i - 1, 0)], s[min(i + 1, len(s) - 1)], 13)
                for s, i in zip(shares, worst, strict=True)
            ]
        return float(values[worst]), float(along[worst[0]]), float(down[worst[1]])

    def _faces(
        self, shares: Array
    ) -> tuple[list[tuple[Array, float]], list[tuple[Array, float]], list[Array]]:
        """Steps in breadth across stations and across waterlines, each with its extent; and the stern's breadth."""
        edges, upright, level, stern = np.array([0.0, 1.0]), [], [], []
        for index, cell in enumerate(self.cells):
            aft, fore = cell.breadth(*cell.places(edges, shares))
            ahead = self.cells[index + self._layers : index + self._layers + 1]
            upright.append(
                (np.abs(fore - sum(c.breadth(*c.places(edges, shares))[0] for c in ahead)), cell.extent[1])
            )
            below = self.cells[index + 1 : index + 2] if (index + 1) % self._layers else []
            floor = cell.breadth(*cell.places(shares, edges))[:, 1]
            level.append(
                (
                    np.abs(floor - sum(c.breadth(*c.places(shares, edges))[:, 0] for c in below)),
                    cell.extent[0],
                )
            )
            stern += [aft] if index < self._layers else []
        return upright, level, stern

    @cached_property
    def openings(self) -> tuple[float, float]:
        """The largest breadth at the stern, and the largest flat face elsewhere, over the largest breadth."""
        upright, _, stern = self._faces(np.linspace(0, 1, 65))
        # An edge is sampled 1e-16 inside, where a root has already reached 1e-8 or more.
        found = (
            max(edge.max() for edge in stern) / self.widest,
            max(face.max() for face, _ in upright) / self.widest,
        )
        return found[0] * (found[0] > 1e-4), found[1] * (found[1] > 1e-4)

    @cached_property
    def steepest(self) -> float:
        """The largest |∂h/∂u|."""
        shares = np.linspace(0.001, 0.999, 101)
        return max(
            float(np.nanmax(np.abs(cell.slopes[0](*cell.places(shares, shares))))) for cell in self.cells
        )

    @cached_property
    def fullness(self) -> tuple[float, float]:
        """The volume over L B T, and the share of the centre plane that has any breadth."""
        shares, weights = gauss_panels(16, 8)
        grids = [
            (cell.breadth(*cell.places(shares, shares)), np.prod(cell.extent) / 2) for cell in self.cells
        ]
        volume, profile = (
            sum(weights @ part(h) @ weights * size for h, size in grids) for part in (np.abs, np.sign)
        )
        return float(volume), float(profile)

    def wetted_area(self, length: float, beam: float, draught: float) -> tuple[float, float, float]:
        """The true area of both sides, with flat faces and without the transom; its error; the share that is level."""
        areas = []
        for step in (1 / 8, 1 / 16, 1 / 32, 1 / 64, 1 / 128):
            shares, weights = tanh_sinh(step)
            upright, level, _ = self._faces(shares)
            flat = beam * length / 2 * sum(weights @ face * extent for face, extent in level)
            area = flat + beam * draught * sum(weights @ face * extent for face, extent in upright)
            for cell in self.cells:
                places = cell.places(shares, shares)
                slopes = (np.nan_to_num(slope(*places), posinf=0, neginf=0) for slope in cell.slopes)
                stretch = np.sqrt(
                    1
                    + sum(
                        (s * scale) ** 2
                        for s, scale in zip(slopes, (beam / length, beam / (2 * draught)), strict=True)
                    )
                )
                present = (cell.breadth(*places) > 0) | (
                    cell.expr != 0 and not cell.expr.has(sp.Max, sp.Piecewise)
                )
                area += length * draught * np.prod(cell.extent) * (weights @ (stretch * present) @ weights)
            areas.append(float(area))
            if len(areas) > 1 and abs(areas[-1] - areas[-2]) < 1e-13 * area:
                break
        # A slope that is infinite at an edge is cut off there by rounding.
        edges = max(
            np.nanmax(np.abs(slope(*cell.places(shares[[0, -1]], shares[[0, -1]]))), initial=0)
            for cell in self.cells
            for slope in cell.slopes
        )
        error = 2 * max(abs(areas[-1] - areas[-2]), abs(areas[-1] - areas[-3]) / 4 if len(areas) == 5 else 0)
        return areas[-1], error + areas[-1] * (1e-14 + 1e-14 * min(edges, 1e13)), float(flat / area)
