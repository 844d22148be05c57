"""A transom, however it is raked or padded.

Taken as it stands, its face would be a stern that closes abruptly, and would make waves that a real transom does not.
So each waterline that ends in the face is carried aft at its own breadth, which leaves no sources behind the edge.
"""

import numpy as np

from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.options import Reading

REACH = 0.15  # of the length: no face is sought further forward
_ATHWART = 3.0  # dy/dx of a face, at least: 72° to the course
_WIDENING = 1.4  # a round stern is athwart at its tip too, but goes on widening by more than this
_RAKE = 1.75  # dx/dz, at most: past 60° from the vertical it is the bottom
_LEAST_BREADTH = 0.05  # of the beam; a skeg or a rudder is narrower
_PADDING = 0.25  # of the next spacing: a station of zeros so close only draws the face
_KNUCKLE = 4  # times the next slope; the tip of a round stern has 2.4
_ABRUPT = 10  # times the next change of breadth


def face_edges(x: Array, depth: Array, y: Array, beam: float, is_told: bool = False) -> list[int]:
    """For each waterline that ends in a transom, from the top down, the station at which its side begins."""
    edges: list[int] = []
    fore = aft = np.inf
    # The lesser of the changes with depth, above and below, since at a raked edge one of them is a jump.
    changes = np.pad(np.abs(np.diff(y) / np.diff(depth)), ((0, 0), (1, 1)), "edge")
    flares = np.minimum(changes[:, :-1], changes[:, 1:])
    for level, line, flare in zip(depth, y.T, flares.T, strict=True):
        edge = _edge(x, line, flare, is_told, is_lower=bool(edges))
        if edge is None or (not edges and line[edge] < _LEAST_BREADTH * beam and not is_told):
            break
        slack = 1.01 * min(x[max(edge, 1)] - x[max(edge, 1) - 1], 0.002 * np.ptp(x))
        fore, aft = min(fore, x[edge] - _RAKE * level), min(aft, -x[edge] - _RAKE * level)
        if max(x[edge] - _RAKE * level - fore, -x[edge] - _RAKE * level - aft) > slack:
            # A bottom that rises to the surface begins like a face as deep as one station's width.
            return edges if level > 4 * slack else []
        edges.append(edge)
    return edges


def _edge(x: Array, line: Array, flare: Array, is_told: bool, is_lower: bool) -> int | None:
    if not line.any():
        return None
    edge = first = int(np.flatnonzero(line)[0])
    slopes = np.diff(line) / np.diff(x)
    # The waterlines of a flat bottom are athwart too.
    while edge < len(slopes) - 1 and slopes[edge] > max(_ATHWART, flare[edge] / _RAKE):
        edge += 1
    if edge == len(slopes):
        return None
    is_jump = first > 0 and slopes[first - 1] > _ABRUPT * abs(slopes[first])
    if is_told or edge == 0 or (is_jump and _is_step(x, first)):
        return edge
    is_athwart = slopes[edge - 1] > _ATHWART
    # Near a transom's foot the waterlines widen fast, but still begin with a jump.
    if is_lower and is_athwart and slopes[edge - 1] > _KNUCKLE * abs(slopes[edge]):
        return edge
    return (
        edge if is_athwart and np.interp(x[edge] + line[edge] / 2, x, line) < _WIDENING * line[edge] else None
    )


def with_transom(x: Array, depth: Array, y: Array, reading: Reading, along: float) -> tuple[Array, Array]:
    """The stations and half-breadths of a table or of sections, with the stern open or closed as it should be."""
    if reading.stern == "closed":
        return closed(x, y)
    edges = face_edges(x, depth, y, y.max(), reading.stern == "open")
    if edges and x[edges[0]] - x[y.any(axis=1)][0] > REACH * np.ptp(x):
        edges = []
    if not any(edges):
        if not edges:
            _require_plain_stern(x, y[:, 0], reading, along)
        return x, y
    tell(reading, x[edges[0]] / along)
    y = y.copy()
    start = int(np.flatnonzero(y.any(axis=1))[0])
    start = min(min(edges), start - bool(start and y[start, len(edges) :].any() and not _is_step(x, start)))
    for level, edge in enumerate(edges):
        y[:edge, level] = y[edge, level]
    return x[start:], y[start:]


def _is_step(x: Array, station: int) -> bool:
    return station + 1 < len(x) and x[station] - x[station - 1] < _PADDING * (x[station + 1] - x[station])


def _require_plain_stern(x: Array, waterline: Array, reading: Reading, along: float) -> None:
    """One full spacing from nothing to nearly the whole breadth may be a short run, or a padded transom."""

    def is_abrupt(line: Array) -> bool:
        first = int(np.flatnonzero(line)[0])
        if not 0 < first < len(line) - 2:
            return False
        return bool(line[first] > max(0.3 * line.max(), _ABRUPT * abs(line[first + 1] - line[first])))

    if waterline.any() and is_abrupt(waterline) and not is_abrupt(waterline[::-1]):
        place = x[np.flatnonzero(waterline)[0]] / along
        reading.stop(
            f"its stern closes within one station of x = {place:.6g}; give --stern open if that is a transom"
            " with zeros behind it, or --stern closed"
        )


def tell(reading: Reading, place: float) -> None:
    if not reading.stern:
        reading.assume(f"the stern is a transom at x = {place:.6g}, made upright and left open (--stern)")


def closed(x: Array, y: Array) -> tuple[Array, Array]:
    if not y[0].any():
        return x, y
    return np.append(x[0] - 1e-4 * np.ptp(x), x), np.vstack([np.zeros(y.shape[1]), y])
