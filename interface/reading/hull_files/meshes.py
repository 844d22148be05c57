"""STL files, read by trimesh, and OBJ files."""

import io
import logging
import re
import warnings
from array import array
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.files import as_text, read_bytes
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.layouts import UNTITLED, Mesh, Titles
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.hull_files.polygons import triangulated

MAX_MESH_BYTES = 400 * 2**20
MAX_TRIANGLES = 2_000_000
_SILENCE = logging.NullHandler()
_PIECE = 2**24  # bytes of a text STL parsed at once, since trimesh holds seven times what it is given
_COORDINATE = rb"[ \t]+[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?!\S)"
_FACE = re.compile(rb"f(?: -?0{0,9}[1-9]\d{0,8}){3,}+\s*")


def mesh_kind(path: Path) -> str | None:
    found = re.search(r"\.(stl|obj)b?(\.gz)?$", path.name.lower())
    return found[1] if found else None


def read_mesh(reading: Reading, kind: str | None = None) -> Mesh:
    reading.refuse("a mesh", "rows", "stations", "heights", "breadths", "sheet")
    path, kind = reading.path, kind or mesh_kind(reading.path)
    data = read_bytes(path, MAX_MESH_BYTES)
    stated = int.from_bytes(data[80:84], "little")
    if kind == "stl" and len(data) == 84 + 50 * stated:
        _require_count(path, stated)
        triangles = _load(data)
    elif kind == "stl" and b"\0" in data[:400] and not re.search(rb"f\0*a\0*c\0*e\0*t", data[:2000].lower()):
        reading.stop(f"a binary STL of {stated} triangles has {84 + 50 * stated} bytes, not {len(data)}")
    else:
        if not data.isascii() or b"\0" in data[:400] or b"\n" not in data[:4000]:
            data = as_text(data, path).encode("ascii", "replace")
        triangles = _text_stl(data, path) if kind == "stl" else _obj(data, path)
    if triangles is None or not len(triangles):
        reading.stop("it has no triangles that can be read")
    return as_mesh(triangles, f"a mesh of {len(triangles)} triangles", reading)


def as_mesh(triangles: Array, layout: str, reading: Reading, titles: Titles = UNTITLED) -> Mesh:
    if not len(triangles):
        reading.stop("its surface has no area")
    if not np.abs(triangles).max() < 1e30:
        reading.stop("a vertex is not a finite number, or is out of range")
    triangles = triangles[:, :, reading.order]
    sizes = [np.ptp(triangles[:, :, i]) for i in range(3)]
    if not reading.axes and sizes[0] < max(sizes):
        reading.stop(
            "it is not longest in x; name the axes that run along, across and up with --axes, such as --axes yxz"
        )
    return Mesh(triangles, layout, titles)


def _require_count(path: Path, count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(f"{path} has {count} triangles; the limit is {MAX_TRIANGLES}")


def _load(data: bytes) -> Array | None:
    """None if trimesh cannot make sense of it."""
    from trimesh.exchange.stl import load_stl

    logging.getLogger("trimesh").addHandler(_SILENCE)  # it logs a traceback for what it recovers from
    try:
        with warnings.catch_warnings(action="ignore"):
            loaded: Any = load_stl(io.BytesIO(data))
            parts = loaded["geometry"].values() if "geometry" in loaded else [loaded]
            return np.concatenate(
                [np.asarray(part["vertices"], dtype=float)[part["faces"]] for part in parts]
            )
    except Exception:  # trimesh passes on whatever NumPy raises
        return None


def _text_stl(data: bytes, path: Path) -> Array | None:
    data = data.lower()
    _require_count(path, count := data.count(b"endfacet"))
    if count and b"endsolid" not in data[data.rindex(b"endfacet") :]:
        raise InputError(f"{path} is cut short: it does not end with endsolid")
    pieces, start = [], 0
    while count and (end := data.rfind(b"endfacet", start, start + _PIECE)) >= 0:
        # Names are of no use here, and may hold the words that trimesh searches for.
        text = data[start : end + 8]
        text = re.sub(rb"solid[^\n]*", b"", text) if b"solid" in text else text
        # Normals are not used, and some programs write one that has no value as -1.#IND.
        if b"#" in text or b"nan" in text or b"inf" in text:
            text = re.sub(rb"normal\b[^\n]*?(?=outer|\n)", b"normal 0 0 0 ", text)
        piece = _load(b"solid\n" + text + b"\nendsolid")
        if piece is None or len(piece) != text.count(b"endfacet") or not np.isfinite(piece).all():
            _blame_a_vertex(data, rb"vertex", path)
            raise InputError(f"{path}: a facet does not have three vertices")
        pieces.append(piece)
        start = end + 8
    return np.concatenate(pieces) if sum(map(len, pieces)) == count > 0 else None


def _obj(data: bytes, path: Path) -> Array | None:
    """Only vertices and faces matter. trimesh would cut a concave face as if it were convex."""
    text = b"\n" + data.replace(b"\r", b"").replace(b"\\\n", b" ").replace(b"\t", b" ")
    for pattern, plain in ((rb"#[^\n]*|/\S*", b""), (rb"\n +", b"\n"), (rb"  +", b" ")):
        text = re.sub(pattern, plain, text)
    _require_count(path, text.count(b"\nf "))
    vertices: list[bytes] = []
    faces: dict[int, array[int]] = defaultdict(lambda: array("q"))  # by their number of corners
    for line in text.split(b"\n"):
        if line.startswith(b"v "):
            vertices.append(line[2:])
        elif line.startswith(b"f "):
            if not _FACE.fullmatch(line):
                raise InputError(
                    f"{path}: the face '{line[:40].decode()}' is not three or more vertex numbers"
                )
            # A negative number counts back from the vertices so far.
            corners = [n - 1 if n > 0 else n + len(vertices) for n in map(int, line.split()[1:])]
            faces[len(corners)].extend(corners)
    _require_count(path, sum(len(own) // size * (size - 2) for size, own in faces.items()))
    if not faces:
        return None
    try:
        points = np.loadtxt(vertices, usecols=(0, 1, 2), ndmin=2) if vertices else np.empty((0, 3))
    except ValueError:
        points = np.full((1, 3), np.nan)
    if len(points) != len(vertices) or not np.isfinite(points).all():
        _blame_a_vertex(data, rb"v", path)
    if any(min(own) < 0 or max(own) >= len(points) for own in faces.values()):
        raise InputError(f"{path}: a face names a vertex that is not there")
    if not np.abs(points).max() < 1e30:
        raise InputError(f"{path}: a vertex is not a finite number, or is out of range")
    try:
        return np.concatenate(
            [triangulated(points[np.reshape(own, (-1, size))]) for size, own in faces.items()]
        )
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _blame_a_vertex(data: bytes, word: bytes, path: Path) -> None:
    if bad := re.search(rb"(?m)^[ \t]*" + word + rb"(?=[ \t])(?!(?:" + _COORDINATE + rb"){3})[^\r\n]*", data):
        line = data.count(b"\n", 0, bad.start()) + 1
        raise InputError(f"{path}, line {line}: {bad[0].strip()[:60].decode()!r} is not three numbers")
