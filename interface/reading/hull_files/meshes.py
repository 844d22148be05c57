"""STL and OBJ files, read by trimesh."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.files import as_text, read_bytes
from wakeproof.numeric.quadrature import Array
from wakeproof.reading.hull_files.layouts import Mesh
from wakeproof.reading.hull_files.options import Reading

MAX_MESH_BYTES = 400 * 2**20
MAX_TRIANGLES = 2_000_000
_PIECE = 2**24  # bytes of a text STL parsed at once, since trimesh holds seven times what it is given
_COORDINATE = rb"[ \t]+[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?!\S)"
_FACE = re.compile(rb"f(?: -?0{0,9}[1-9]\d{0,8}){3,}+\s*")


def mesh_kind(path: Path) -> str | None:
    found = re.search(r"\.(stl|obj)b?(\.gz)?$", path.name.lower())
    return found[1] if found else None


def read_mesh(reading: Reading) -> Mesh:
    reading.refuse("a mesh", "rows", "stations", "heights", "breadths", "sheet")
    path = reading.path
    data = read_bytes(path, MAX_MESH_BYTES)
    stated = int.from_bytes(data[80:84], "little")
    if mesh_kind(path) == "stl" and len(data) == 84 + 50 * stated:
        _require_count(path, stated)
        triangles = _load(data, "stl")
    elif (
        mesh_kind(path) == "stl"
        and b"\0" in data[:400]
        and not re.search(rb"f\0*a\0*c\0*e\0*t", data[:2000].lower())
    ):
        reading.stop(f"a binary STL of {stated} triangles has {84 + 50 * stated} bytes, not {len(data)}")
    else:
        if not data.isascii() or b"\0" in data[:400] or b"\n" not in data[:4000]:
            data = as_text(data, path).encode("ascii", "replace")
        triangles = _text_stl(data, path) if mesh_kind(path) == "stl" else _obj(data, path)
    if triangles is None or not len(triangles):
        reading.stop("it has no triangles that can be read")
    if not np.abs(triangles).max() < 1e30:
        reading.stop("a vertex is not a finite number, or is out of range")
    triangles = triangles[:, :, reading.order]
    sizes = [np.ptp(triangles[:, :, i]) for i in range(3)]
    if not reading.axes and sizes[0] < max(sizes):
        reading.stop(
            "it is not longest in x; name the axes that run along, across and up with --axes, such as --axes yxz"
        )
    return Mesh(triangles, f"a mesh of {len(triangles)} triangles")


def _require_count(path: Path, count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(f"{path} has {count} triangles; the limit is {MAX_TRIANGLES}")


def _load(data: bytes, kind: str) -> Array | None:
    """None if trimesh cannot make sense of it."""
    from trimesh.exchange.obj import load_obj
    from trimesh.exchange.stl import load_stl
    from trimesh.geometry import triangulate_quads

    try:
        with warnings.catch_warnings(action="ignore"):
            loaded: Any = (
                load_stl(io.BytesIO(data))
                if kind == "stl"
                else load_obj(io.BytesIO(data), skip_materials=True)
            )
            parts = loaded["geometry"].values() if "geometry" in loaded else [loaded]
            triangles = np.concatenate(
                [
                    np.asarray(part["vertices"], dtype=float)[triangulate_quads(part["faces"]), :3]
                    for part in parts
                ]
            )
    except Exception:  # trimesh passes on whatever NumPy raises
        return None
    # It cuts every vertex down to the shortest.
    return triangles if triangles.shape[1:] == (3, 3) else None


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
        piece = _load(b"solid\n" + text + b"\nendsolid", "stl")
        if piece is None or len(piece) != text.count(b"endfacet") or not np.isfinite(piece).all():
            _blame_a_vertex(data, rb"vertex", path)
            raise InputError(f"{path}: a facet does not have three vertices")
        pieces.append(piece)
        start = end + 8
    return np.concatenate(pieces) if sum(map(len, pieces)) == count > 0 else None


def _obj(data: bytes, path: Path) -> Array | None:
    # Only vertices and faces matter, and trimesh wants them unindented, with single spaces.
    text = b"\n" + data.replace(b"\r", b"").replace(b"\\\n", b" ").replace(b"\t", b" ")
    for pattern, plain in ((rb"#[^\n]*|/\S*", b""), (rb"\n +", b"\n"), (rb"  +", b" ")):
        text = re.sub(pattern, plain, text)
    _require_count(path, text.count(b"\nf "))
    vertices, faces, count = [], [], 0
    for line in text.split(b"\n"):
        if line.startswith(b"v "):
            vertices.append(line)
        elif line.startswith(b"f "):
            corners = line.split()[1:]
            count += len(corners) - 2
            if not _FACE.fullmatch(line):
                raise InputError(
                    f"{path}: the face '{line[:40].decode()}' is not three or more vertex numbers"
                )
            if b"-" in line:
                # These count back from the vertices so far, where trimesh would count from the last of all.
                numbers = [n if n > 0 else n + len(vertices) + 1 for n in map(int, corners)]
                if min(numbers) < 1:
                    raise InputError(f"{path}: a face names a vertex that is not there")
                line = b"f " + b" ".join(b"%d" % n for n in numbers)
            faces.append(line)
    _require_count(path, count)
    triangles = _load(b"\n".join(vertices + faces), "obj")
    if faces and (triangles is None or len(triangles) != count or not np.isfinite(triangles).all()):
        _blame_a_vertex(data, rb"v", path)
        raise InputError(f"{path}: a face names a vertex that is not there")
    return triangles


def _blame_a_vertex(data: bytes, word: bytes, path: Path) -> None:
    if bad := re.search(rb"(?m)^[ \t]*" + word + rb"(?=[ \t])(?!(?:" + _COORDINATE + rb"){3})[^\r\n]*", data):
        line = data.count(b"\n", 0, bad.start()) + 1
        raise InputError(f"{path}, line {line}: {bad[0].strip()[:60].decode()!r} is not three numbers")
