"""The added mass of a thin hull in surge at high frequency: ∬∬ f_x f_ξ (1/r₁ - 1/r₂), with r₂ to the image.

The kernel depends only on x - ξ and on z - ζ or z + ζ. So the four integrals are two, over correlations of the
hull's profiles, and those are smooth between the differences of the joints.
"""

from collections.abc import Callable, Sequence

import numpy as np

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.profiles import Profile, horner
from wakeproof.numeric.hull.table_inertia import table_added_mass
from wakeproof.numeric.hull.table_surface import TableSurface
from wakeproof.numeric.quadrature import Array, gauss_panels, tanh_sinh

_MOST_INTERVALS = 12


def as_function(profiles: Sequence[Profile], slope: bool) -> tuple[Array, Callable[[Array], Array]]:
    """The joints, and a function that gives every profile, or its slope, as a row."""
    joints = np.array([profiles[0][0].lower, *[piece.upper for piece in profiles[0]]], dtype=float)
    tables = [[piece.in_numbers(complex) for piece in profile] for profile in profiles]

    def values(x: Array) -> Array:
        rows = np.zeros((len(tables), *x.shape), complex)
        which = np.searchsorted(joints[1:-1], x)
        for index in np.unique(which):
            inside, half = which == index, (joints[index + 1] - joints[index]) / 2
            s = (x[inside] - joints[index]) / half - 1
            for row, table in zip(rows, tables, strict=True):
                for rate, polynomial in table[index]:
                    rising = horner([n * c for n, c in enumerate(polynomial)][1:], s)
                    height = (
                        (rate * horner(polynomial, s) + rising) / half if slope else horner(polynomial, s)
                    )
                    row[inside] += height * np.exp(rate * s)
        return rows

    return joints, values


def _correlations(
    joints: Array, values: Callable[[Array], Array], sign: int, step: float
) -> tuple[Array, Array]:
    """Offsets d ≥ 0, and ∫ fᵣ(x) fₛ(d + sign x) dx at each, times its weight."""
    edges = np.unique(np.abs(joints[:, None] - sign * joints).round(14))
    edges = edges[np.unique(np.linspace(0, len(edges) - 1, _MOST_INTERVALS + 1).round().astype(int))]
    shares, weights = tanh_sinh(step)
    offsets = (edges[:-1, None] + np.diff(edges)[:, None] * shares).ravel()
    moved = sign * (joints - offsets[:, None])
    low, high = (np.maximum(joints[0], moved.min(axis=1)), np.minimum(joints[-1], moved.max(axis=1)))
    cuts = np.sort(
        np.concatenate([np.broadcast_to(joints, moved.shape), moved], axis=1).clip(
            low[:, None], high[:, None]
        )
    )
    nodes, parts = gauss_panels(16, max(1, round(1 / (4 * step) / (len(joints) - 1))))
    x = (cuts[:, :-1, None] + np.diff(cuts)[..., None] * nodes).reshape(len(offsets), -1)
    widths = (np.diff(cuts)[..., None] * parts).reshape(x.shape) * np.outer(np.diff(edges), weights).reshape(
        -1, 1
    )
    batches = (slice(start, start + 100) for start in range(0, len(offsets), 100))
    tables = [
        np.einsum("rdx,sdx->drs", values(x[b]) * widths[b], values(offsets[b, None] + sign * x[b]))
        for b in batches
    ]
    return offsets, np.concatenate(tables)


def added_mass_integral(
    surface: Surface, length: float, draught: float, tolerance: float
) -> tuple[float, float]:
    """The integral over (BT/2)², and its error."""
    if isinstance(surface, TableSurface):
        return table_added_mass(surface, length, draught)
    along, down = zip(*surface.products, strict=True)
    in_length, in_depth = as_function(along, slope=True), as_function(down, slope=False)
    found: list[float] = []
    for step in (1 / 4, 1 / 8, 1 / 16, 1 / 32):
        ahead, lengthwise = _correlations(*in_length, 1, step)
        lengthwise = lengthwise + lengthwise.swapaxes(1, 2)
        total = 0.0
        for sign in (1, -1):
            below, depthwise = _correlations(*in_depth, sign, step)
            depthwise = depthwise + depthwise.swapaxes(1, 2) if sign > 0 else -depthwise
            kernel = 1 / np.hypot.outer(ahead * length / 2, below * draught)
            total += float(np.einsum("drs,de,ers->", lengthwise, kernel, depthwise, optimize=True).real)
        found.append(total)
        if len(found) > 1 and abs(found[-1] - found[-2]) < tolerance * abs(total):
            break
    return found[-1], abs(found[-1] - found[-2]) + 1e-12 * abs(found[-1])
