"""Which program's format a file is in: by its content first, since .dat and .out say nothing, and then by its name."""

import gzip
import re
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple, NoReturn

from wakeproof.reading.hull_files.cad import read_iges, read_step
from wakeproof.reading.hull_files.free_format import leading_numbers, with_decimal_points, words_of
from wakeproof.reading.hull_files.layouts import Deck, Layout
from wakeproof.reading.hull_files.meshes import mesh_kind, read_mesh
from wakeproof.reading.hull_files.michlet import read_deck
from wakeproof.reading.hull_files.options import Reading
from wakeproof.reading.hull_files.panels import read_nemoh, read_wamit
from wakeproof.reading.hull_files.pdstrip import read_pdstrip

Reader = Callable[[Reading], Layout | Deck]

_HEAD = 2**15  # bytes
_BY_SUFFIX: dict[str, Reader] = {
    "gdf": read_wamit,
    "mar": read_nemoh,
    "nem": read_nemoh,
    "igs": read_iges,
    "iges": read_iges,
    "stp": read_step,
    "step": read_step,
}


class _Unread(NamedTuple):
    name: str
    endings: str  # of its path
    content: str = "(?!)"
    instead: str = "export the hull as STL, IGES or STEP"


_AS_MESH = "convert it to STL or OBJ, as meshio, Meshmagick or MeshLab can"
_UNREAD = (
    _Unread(
        "a GHS geometry file",
        ".gf .gf1",
        r"(?m)^\* *\n.+\n *\d+ *\n *-?[\d.]+ *, *\d+",
        "export the hull as STL, or copy its sections to a list of x, y and z, and give --units ft --x-axis aft",
    ),
    _Unread("a Rhino model", ".3dm", r"\A3D Geometry File Format"),
    _Unread(
        "a DELFTship or FREE!ship project",
        ".fbm .ftm .fef",
        r"(?i)\A[\x00-\x20]{0,8}(FREE!ship|DELFTship)([\x01-\x08\x0b-\x1f]|\n\d[\d.+]*\n)",
        "export the hull as STL, IGES or a Michlet deck",
    ),
    _Unread("a Maxsurf design", ".msd"),
    _Unread("a MultiSurf model", ".ms2", r"\AMultiSurf \d"),
    _Unread("an AutoCAD drawing", ".dxf .dwg", r"\AAC10\d\d|\AAutoCAD Binary DXF|(?m:^ *0\nSECTION\n *2\n)"),
    _Unread("a Parasolid model", ".x_t .x_b", r"\A\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    _Unread("an Open CASCADE shape", ".brep", r"(?m)^CASCADE Topology V"),
    _Unread("a CAD program's own model", ".sldprt .sldasm .catpart .ipt .f3d .fcstd .skp .blend .sat .3dxml"),
    _Unread("a PLY mesh", ".ply", r"\Aply\nformat ", _AS_MESH),
    _Unread("an OFF mesh", "", r"\AOFF\n", _AS_MESH),
    _Unread("a VTK mesh", ".vtk .vtu .vtp", r"\A# vtk DataFile|<VTKFile", _AS_MESH),
    _Unread("a Gmsh or Fluent mesh", ".msh", r"\A\$MeshFormat", _AS_MESH),
    _Unread("a Nastran mesh", ".nas .bdf", r"(?m)^BEGIN BULK", _AS_MESH),
    _Unread("a Tecplot mesh", ".tec", r"(?im)^ *ZONE\b.*\bF *= *FEPOINT", _AS_MESH),
    _Unread("a scene for graphics", ".3mf .glb .gltf .wrl .dae .fbx .3ds", r"\AglTF|\A#VRML", _AS_MESH),
    _Unread("a HydroStar mesh", ".hst", r"(?ms)^ *COORDINATES\b.*^ *ENDCOORDINATES", _AS_MESH),
    _Unread("a HAMS mesh", ".pnl", r"Number of Panels, Nodes, X-Symmetry", _AS_MESH),
    _Unread("Nemoh's file of settings", "/nemoh.cal", r"\A-+ Environment -+", "give the mesh that it names"),
    _Unread("Michlet's file of results", "/out.mlt", instead="give its in.mlt, or the offsets in off1.mlt"),
    _Unread("PDSTRIP's file of settings", "/pdstrip.inp", instead="give the file of sections that it names"),
)
_FEET_AND_INCHES = re.compile(
    r"""(?<![\w.-])(?:\d{1,3}([-.])(?:0?\d|1[01])\1[0-7][+-]?(?![\w.-])"""
    r"""|\d{1,3} ?['′][ -]{0,3}\d{1,2}(?: ?\d/\d+)?["″])"""
)


def reader_of(reading: Reading) -> Reader | None:
    """None for a table of any kind. A format that is known but not read stops here."""
    head, name = _head(reading.path), reading.path.name.lower().removesuffix(".gz")
    if reader := _by_content(head):
        return reader
    if mesh_kind(reading.path):
        return read_mesh
    for known in _UNREAD:
        if re.search(known.content, head):
            _refuse(known, reading)
    if kind := _mesh_by_content(head, reading.path):
        return partial(read_mesh, kind=kind)
    for known in _UNREAD:
        if f"/{name}".endswith(tuple(known.endings.split())):
            _refuse(known, reading)
    refuse_feet_and_inches(head, reading)
    return _BY_SUFFIX.get(Path(name).suffix[1:])


def refuse_feet_and_inches(text: str, reading: Reading) -> None:
    found = [match[0] for match in _FEET_AND_INCHES.finditer(text[:_HEAD])]
    if len(found) > max(5, len(re.findall(r"(?<![\d.])\d++\.\d++(?!\.)", text[:_HEAD]))):
        reading.stop(
            f"it is a boatbuilder's table in feet-inches-eighths, such as {max(found)}, which is not read; write each"
            " point as x, half-breadth and height in decimal inches (1-9-4 is 21.5), and give --units in"
        )


def _refuse(known: _Unread, reading: Reading) -> NoReturn:
    reading.stop(f"it is {known.name}, which is not read; {known.instead}")


def _head(path: Path) -> str:
    """Enough of its ASCII to know it by. A pipe can be read only once, and the reader reports any fault."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            data = (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file).read(_HEAD)
    except (OSError, ValueError, EOFError, zlib.error):
        return ""
    text = data.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff").decode("latin-1")
    return re.sub(r"\r\r?\n?", "\n", text)


def _by_content(head: str) -> Reader | None:
    if re.match(r"\s*ISO-10303-21\s*;", head):
        return read_step
    if re.match(r".{72}[SG][ 0]{6}1", head):
        return read_iges
    lines = [words for line in with_decimal_points(head).split("\n") if (words := words_of(line))]
    lines = [words for words in lines if not words[0].startswith(("#", "!", "%"))][:20]
    rows = [leading_numbers(words)[0] for words in lines]
    counts = list(map(len, rows))
    if len(rows) < 6:
        return None
    if re.match(r"\d+ \.?(t|f|true|false)\.? [\d.]", " ".join(lines[0]), re.I) and counts[1] >= 3:
        return read_pdstrip
    if counts[:10] == [1] * 10 or re.search(r"(?i)# *Input File Type", head):
        return read_deck if not any(rows[0]) else None
    is_flag = rows[0][:2] in ([2, 0], [2, 1]) and min(rows[0][2:], default=9) > 3  # counts may follow it
    is_numbered = counts[1:3] == [4, 4] and is_flag and (rows[1][0], rows[2][0]) == (1, 2)
    if is_numbered or (counts[:6] == [1, 1, 3, 3, 3, 3] and rows[0][0] >= 4 and not rows[1][0] % 1):
        return read_nemoh
    for i in (0, 1):
        # After the title come ULEN and GRAV, the two flags of symmetry, and a count.
        is_heading = counts[i : i + 2] == [2, 2] and min(rows[i]) > 0 and set(rows[i + 1]) <= {0, 1}
        is_counted = is_heading and counts[i + 2] in (1, 2) and rows[i + 2][0] >= 1 and not rows[i + 2][0] % 1
        if is_counted and (max(counts[i + 3 :]) > 2 or "ULEN" in head):
            return read_wamit
    return None


def _mesh_by_content(head: str, path: Path) -> str | None:
    if re.match(r"(?i)\s*solid\b.*\s+facet\s+normal", head):
        return "stl"
    if len(re.findall(r"(?m)^v(?:[ \t]+[-+.\d]\S*){3}", head)) >= 3:
        return "obj"
    if head:
        with path.open("rb") as file:
            count = int.from_bytes(file.read(84)[80:], "little")
        if count and path.stat().st_size == 84 + 50 * count:
            return "stl"
    return None
